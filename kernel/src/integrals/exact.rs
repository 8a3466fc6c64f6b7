//! Edges along which the integrand is a polynomial or a trigonometric one, so that a few nodes are
//! exact: lines and circles in a plane, and the parallels of the other elementary surfaces.

use fearless_simd::prelude::*;

use super::ROUNDING;
use super::batch::Batch;
use super::panel::{BoundarySums, Integrator};
use super::quadrature::{CIRCULAR_NODES, SHORTEST_ARC, TWO_NODES, circular_weights};
use super::sums::Deviation;
use crate::geometry::{Course, Curve, Step, Surface, Tracks};
use crate::lanes::{LANES, Lanes, Vectors, splat, vectorized};

/// A circle that departs from a parallel by more than this share of its radius is none.
const MAX_DEPARTURE: f64 = 1e-5;
/// A circle that leans by more radians against the parallels is not worth trying.
const MAX_LEAN: f64 = 1e-3;

impl<S: Simd> Integrator<'_, S> {
    /// Adds the integrals along consecutive steps of one edge, if an exact rule is good enough.
    /// Its nodes may lie beyond the edge's ends.
    pub fn exactly(
        &mut self,
        simd: S,
        steps: &[Step],
        batch: &mut Batch<S>,
        tally: &mut BoundarySums,
    ) -> bool {
        vectorized!(simd, {
            let (boundary, first, last) = (self.boundary, &steps[0], &steps[steps.len() - 1]);
            let (inner, outer, duration) =
                (boundary.inner, 1 - boundary.inner, last.t[1] - first.t[0]);
            let (change, weight) = match (first.course, &boundary.chart.surface) {
                (Course::Edge(_, Curve::Line { .. }), Surface::Plane { .. }) => {
                    let shares = Lanes::from_fn(simd, |lane| TWO_NODES[lane % 2]);
                    (shares * duration, splat(simd, duration / LANES as f64))
                }
                (
                    Course::Edge(_, Curve::Circle { frame: own, .. }),
                    Surface::Plane { frame }
                    | Surface::Cylinder { frame, .. }
                    | Surface::Cone { frame, .. }
                    | Surface::Sphere { frame, .. }
                    | Surface::Torus { frame, .. },
                ) if duration.abs() >= SHORTEST_ARC && own.z.cross(&frame.z).amax() < MAX_LEAN => {
                    let weights = circular_weights(duration, (0.5 * duration).sin_cos());
                    let change = Lanes::load_array(simd, CIRCULAR_NODES) + 0.5 * duration;
                    (change, Lanes::load_array(simd, weights))
                }
                _ => return false,
            };
            batch.tracks.uv = Vectors::splat(simd, first.uv[0]);
            if !boundary.chart.tracks(
                simd,
                first,
                change + first.t[0],
                self.work,
                &mut batch.tracks,
            ) {
                return false;
            }
            let speed = batch.tracks.tangent.lane(0).norm();
            let gaps = (batch.tracks.point - batch.tracks.jet.point).norm();
            let departure = self.departure(first, &batch.tracks, gaps, speed);
            if departure > MAX_DEPARTURE {
                return false;
            }
            self.complete(simd, batch, true);
            let advance = weight * batch.tracks.rate.0[outer] * boundary.turn();
            let magnitude = (batch.inner.areas() * advance).abs().reduce_sum();
            let perimeter = speed * duration.abs();
            // The rule takes in what is of first order in the departure.
            let neglected = 10. * departure * departure * (magnitude + perimeter * speed);
            let noise = 2. * self.precision * perimeter + ROUNDING * magnitude;
            let error = Deviation::of_area(neglected + noise, self.radius);
            let is_good = error.is_within(self.tolerance);
            if is_good {
                batch.add_to(simd, &mut tally.sums, advance, weight);
                tally.error = tally.error + error;
                tally.parametric_area +=
                    ((batch.tracks.uv.0[inner] - boundary.base()) * advance).reduce_sum();
                tally.gap_area += perimeter * gaps.reduce_sum() / LANES as f64;
                tally.perimeter += perimeter;
            }
            is_good
        })
    }

    /// How far a circle is from lying in the plane or being a parallel, as a share of its radius.
    #[inline(always)]
    fn departure(&self, step: &Step, tracks: &Tracks<S>, gaps: Lanes<S>, radius: f64) -> f64 {
        let Vectors([round, across]) = tracks.rate;
        let reach = match (step.course, &self.boundary.chart.surface) {
            (Course::Edge(_, Curve::Line { .. }), _) => return 0.,
            (_, Surface::Plane { .. }) => return gaps.reduce_max() / radius,
            (_, Surface::Torus { .. }) => (tracks.jet.dv.norm() / radius).max(1.),
            _ => tracks.jet.dv.norm() / radius,
        };
        (round.abs() - 1.).abs().max(across.abs() * reach).reduce_max()
    }
}
