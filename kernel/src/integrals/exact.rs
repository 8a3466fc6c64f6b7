//! Edges along which the integrand is a polynomial or a trigonometric one, so that a few nodes are
//! exact: lines and circles in a plane, the rulings of a cylinder, and the parallels of elementary
//! surfaces.

use fearless_simd::prelude::*;

use super::ROUNDING;
use super::batch::Batch;
use super::panel::{BoundarySums, Integrator};
use super::quadrature::{CIRCULAR_NODES, SHORTEST_ARC, TWO_NODES, circular_weights};
use super::sums::Deviation;
use crate::geometry::{Course, Curve, Frame, Point, Step, Surface, Tracks, Vector};
use crate::lanes::{LANES, Lanes, Vectors, splat, vectorized};

/// A circle that departs from a parallel by more than this share of its radius is none.
const MAX_DEPARTURE: f64 = 1e-5;
/// A circle that leans by more radians against the parallels is not worth trying.
const MAX_LEAN: f64 = 1e-3;

/// Whether a step follows a circle that is about square to the axis of an elementary surface.
pub(super) fn is_along_parallel(step: &Step, surface: &Surface) -> bool {
    match (step.course, surface) {
        (
            Course::Edge(_, Curve::Circle { frame: own, .. }),
            Surface::Plane { frame }
            | Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. },
        ) => own.z.cross(&frame.z).amax() < MAX_LEAN,
        _ => false,
    }
}

/// The origin and direction of the line that a step follows, and its parameters there.
pub(super) fn line_of(step: &Step) -> Option<(Point, Vector, [f64; 2])> {
    let Course::Edge(_, &Curve::Line { origin, direction }) = step.course else { return None };
    Some((origin, direction, step.t))
}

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
        if matches!(steps[0].course, Course::Cut) {
            return self.along_parallel(simd, &steps[0], batch, tally);
        }
        vectorized!(simd, {
            let (boundary, first, last) = (self.boundary, &steps[0], &steps[steps.len() - 1]);
            let (inner, outer, duration) =
                (boundary.inner, 1 - boundary.inner, last.t[1] - first.t[0]);
            let (change, weight) = match (first.course, &boundary.chart.surface) {
                (Course::Edge(_, Curve::Line { .. }), Surface::Cylinder { .. }) => {
                    let shares = Lanes::from_fn(simd, |lane| TWO_NODES[lane % 2]);
                    (shares * duration, splat(simd, duration / LANES as f64))
                }
                (_, surface)
                    if duration.abs() >= SHORTEST_ARC && is_along_parallel(first, surface) =>
                {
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
            let gaps = batch.tracks.gaps();
            let departure = self.departure(first, &batch.tracks, gaps, speed, duration);
            if departure > MAX_DEPARTURE {
                return false;
            }
            self.complete(simd, batch, true);
            let advance = weight * batch.tracks.rate.0[outer] * boundary.turn();
            let magnitude = (batch.inner.areas() * advance).abs().reduce_sum();
            let perimeter = speed * duration.abs();
            // The rule takes in what is of first order in the departure.
            let neglected = 10.
                * departure
                * departure
                * (magnitude + perimeter * self.bend_radius(first, speed));
            let noise = 2. * self.precision * perimeter + ROUNDING * magnitude;
            let error = Deviation::of_area(neglected + noise, self.radius);
            let is_good = error.is_within(self.tolerance);
            if is_good {
                batch.add_to(&mut self.running, advance, weight);
                tally.error = tally.error + error;
                tally.parametric_area +=
                    ((batch.tracks.uv.0[inner] - boundary.base()) * advance).reduce_sum();
                tally.gap_area += perimeter * gaps.reduce_sum() / LANES as f64;
                tally.perimeter += perimeter;
            }
            is_good
        })
    }

    /// Adds the integrals along those steps of a plane face that follow lines. Each takes two lanes.
    pub fn lines_in_plane(
        &mut self,
        simd: S,
        frame: &Frame,
        steps: &[Step],
        batch: &mut Batch<S>,
        tally: &mut BoundarySums,
    ) {
        let (boundary, mut lines) = (self.boundary, steps.iter().filter_map(line_of));
        vectorized!(simd, {
            while let Some(first) = lines.next() {
                let mut weight = splat(simd, 0.);
                for pair in 0..LANES / 2 {
                    // Lanes that are left over repeat the first edge, and weigh nothing.
                    let own = if pair == 0 { Some(first) } else { lines.next() };
                    let (origin, direction, [from, to]) = own.unwrap_or(first);
                    for (lane, share) in (2 * pair..).zip(TWO_NODES) {
                        let t = from + (to - from) * share;
                        batch.tracks.point.set_lane(lane, origin.coords + direction * t);
                        batch.tracks.tangent.set_lane(lane, direction);
                        weight[lane] = own.map_or(0., |_| 0.5 * (to - from));
                    }
                }
                self.work.spend(LANES);
                batch.tracks.project_onto_plane(frame);
                self.complete(simd, batch, true);
                let (tracks, inner) = (&batch.tracks, boundary.inner);
                let advance = weight * tracks.rate.0[1 - inner] * boundary.turn();
                let lengths = tracks.tangent.norm() * weight.abs();
                let noise = lengths * (2. * self.precision)
                    + (batch.inner.areas() * advance).abs() * ROUNDING;
                batch.add_to(&mut self.running, advance, weight);
                tally.error = tally.error + Deviation::of_area(noise.reduce_sum(), self.radius);
                tally.parametric_area +=
                    ((tracks.uv.0[inner] - boundary.base()) * advance).reduce_sum();
                tally.gap_area += (lengths * tracks.gaps()).reduce_sum();
                tally.perimeter += lengths.reduce_sum();
            }
        })
    }

    /// Adds a cut along a parallel of an elementary surface, such as one round a pole.
    fn along_parallel(
        &mut self,
        simd: S,
        step: &Step,
        batch: &mut Batch<S>,
        tally: &mut BoundarySums,
    ) -> bool {
        let (boundary, [from, to]) = (self.boundary, step.uv);
        let (surface, angle) = (&boundary.chart.surface, to.x - from.x);
        let is_round = surface.is_elementary() && boundary.chart.periods[0].is_some();
        if !(is_round && boundary.inner == 1 && from.y == to.y && angle.abs() >= SHORTEST_ARC) {
            return false;
        }
        vectorized!(simd, {
            let t = Lanes::load_array(simd, CIRCULAR_NODES) * (1. / angle) + 0.5;
            boundary.chart.tracks(simd, step, t, self.work, &mut batch.tracks);
            self.complete(simd, batch, true);
            let weights = circular_weights(angle, (0.5 * angle).sin_cos());
            let advance = Lanes::load_array(simd, weights) * boundary.turn();
            let magnitude = (batch.inner.areas() * advance).abs().reduce_sum();
            let reach = self.speeds.x.max(batch.tracks.jet.du.lane(0).norm()) * angle.abs();
            let noise = 2. * self.precision * reach + ROUNDING * magnitude;
            batch.add_to(&mut self.running, advance, splat(simd, 0.));
            tally.error = tally.error + Deviation::of_area(noise, self.radius);
            tally.parametric_area += (from.y - boundary.base()) * angle * boundary.turn();
        });
        true
    }

    /// The radius that a departure is a share of.
    fn bend_radius(&self, step: &Step, speed: f64) -> f64 {
        match (step.course, &self.boundary.chart.surface) {
            (Course::Edge(_, Curve::Line { .. }), Surface::Cylinder { radius, .. }) => *radius,
            _ => speed,
        }
    }

    /// How far a circle is from lying in the plane or being a parallel, as a share of its radius; or
    /// the angle by which a line goes round a cylinder.
    #[inline(always)]
    fn departure(
        &self,
        step: &Step,
        tracks: &Tracks<S>,
        gaps: Lanes<S>,
        radius: f64,
        duration: f64,
    ) -> f64 {
        let Vectors([round, across]) = tracks.rate;
        let reach = match (step.course, &self.boundary.chart.surface) {
            (Course::Edge(_, Curve::Line { .. }), _) => {
                return (round * duration).abs().reduce_max();
            }
            (_, Surface::Plane { .. }) => return gaps.reduce_max() / radius,
            (_, Surface::Torus { .. }) => (tracks.jet.dv.norm() / radius).max(1.),
            _ => tracks.jet.dv.norm() / radius,
        };
        (round.abs() - 1.).abs().max(across.abs() * reach).reduce_max()
    }
}
