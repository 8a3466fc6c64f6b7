//! Adaptive quadrature along one smooth stretch of a face's boundary.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::across::Across;
use super::batch::Batch;
use super::quadrature::BATCH_WEIGHTS;
use super::rule::{Rule, batches_of};
use super::seeds::{Piece, add_tracks};
use super::sums::{Deviation, Running, Sums};
use crate::geometry::{Boundary, Course, Curve, Interval, Point, Step, Surface, Tracks, Uv, Work};
use crate::lanes::{LANES, Lanes, Vectors, vectorized};

/// An edge whose rates are within this of a parallel's is integrated as one.
const PARALLEL: f64 = 1e-5;
/// Twice the error of the rule of level 2 on cos 4t over half a turn.
const SECOND_RULE_ERROR: f64 = 2.2e-3;
/// The same for level 3.
const THIRD_RULE_ERROR: f64 = 1e-13;

/// The most halvings within one panel.
const MAX_SPLITS: usize = 60;
/// A piece that sweeps this many times less than the tolerance needs no inner integral.
const IDLE: f64 = 50.;
/// A piece of an edge shorter than this share of the face is bridged, not halved.
const SHORTEST: f64 = 1e-7;
/// A projection so many times as long as its piece jumps, as over a pole or a crack in the surface.
const JUMP: f64 = 4.;

/// What has been summed along part of a boundary.
#[derive(Debug, Default)]
pub(super) struct BoundarySums {
    pub sums: Sums,
    pub error: Deviation,
    pub parametric_area: f64,
    pub gap_area: f64,
    pub perimeter: f64,
    pub is_stalled: bool,
}

impl BoundarySums {
    pub fn add(&mut self, other: &Self, count: f64) {
        self.sums.add_scaled(&other.sums, count);
        self.error = self.error + other.error * count.abs();
        self.parametric_area += other.parametric_area * count;
        self.gap_area += other.gap_area;
        self.perimeter += other.perimeter;
        self.is_stalled |= other.is_stalled;
    }
}

pub(super) struct Integrator<'a, S: Simd> {
    pub boundary: &'a Boundary<'a>,
    pub across: Across<'a, S>,
    pub work: &'a Work,
    pub origin: Point,
    pub radius: f64,
    /// For each panel.
    pub tolerance: Deviation,
    /// How far a computed point may be from the true one through rounding.
    pub precision: f64,
    /// About the greatest length of the derivatives by u and v within the face.
    pub speeds: Uv,
    /// What has been added along the current path.
    pub running: Running<S>,
}

/// The nodes of a piece. The rule of level 2 needs the first batch, and that of level 3 both.
pub(super) type Nodes<S> = [Batch<S>; 2];

impl<S: Simd> Integrator<'_, S> {
    /// Adds the integrals along consecutive steps of one smooth curve.
    pub fn panel(
        &mut self,
        simd: S,
        steps: &[Step],
        nodes: &mut Nodes<S>,
        tally: &mut BoundarySums,
    ) {
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let piece = Piece { steps, t: [first.t[0], last.t[1]], uv: [first.uv[0], last.uv[1]] };
        if matches!(first.course, Course::Bridge) && self.skip_rounding(&piece, tally) {
            return;
        }
        if let Err(miss) = self.attempt(simd, &piece, nodes, false, tally) {
            self.refine(simd, piece, miss, nodes, tally);
        }
    }

    /// Most bridges span nothing but rounding, and only add to the error.
    fn skip_rounding(&self, piece: &Piece, tally: &mut BoundarySums) -> bool {
        let inner = self.boundary.inner;
        let length = (piece.uv[1] - piece.uv[0]).abs().dot(&self.speeds);
        let depth = (piece.uv[0][inner] - self.boundary.base()).abs() * self.speeds[inner];
        let area = Deviation::of_area(2. * length * depth, self.radius);
        let is_rounding = length <= 1e3 * self.precision && (area * IDLE).is_within(self.tolerance);
        if is_rounding {
            tally.error = tally.error + area;
        }
        is_rounding
    }

    /// Halves pieces until the rules are good enough for each. The worst goes first, so that a jump
    /// cannot use up the halvings while larger errors wait.
    fn refine(
        &mut self,
        simd: S,
        whole: Piece,
        miss: Miss,
        nodes: &mut Nodes<S>,
        tally: &mut BoundarySums,
    ) {
        let mut open: SmallVec<[_; 4]> = smallvec![(whole, miss)];
        for _ in 0..MAX_SPLITS {
            let worst = (0..open.len()).max_by(|&a, &b| open[a].1.size.total_cmp(&open[b].1.size));
            let Some((piece, miss)) = worst.map(|place| open.swap_remove(place)) else { return };
            // A bridge has no strip. One that matters is halved further, unless the projection jumps.
            let strip = Deviation { area: 0., flux: miss.gap * miss.length * self.radius };
            let jumps = (piece.uv[1] - piece.uv[0]).abs().dot(&self.speeds) > JUMP * miss.length;
            if matches!(piece.course(), Course::Edge(..))
                && miss.length < SHORTEST * self.boundary.bounds.diagonal()
                && (jumps || strip.is_within(self.tolerance))
            {
                let bridge = Step::straight(Course::Bridge, piece.uv[0], piece.uv[1]);
                self.panel(simd, &[bridge], nodes, tally);
                tally.error = tally.error + strip;
                continue;
            }
            for half in piece.halves(miss.middle) {
                let miss = self.attempt(simd, &half, nodes, false, tally).err();
                open.extend(miss.map(|miss| (half, miss)));
            }
        }
        for (piece, _) in open {
            _ = self.attempt(simd, &piece, nodes, true, tally);
        }
    }

    /// Climbs the nested rules until two agree, and adds the result. If none do, it is added only
    /// if the attempt is final.
    fn attempt(
        &mut self,
        simd: S,
        piece: &Piece,
        nodes: &mut Nodes<S>,
        is_final: bool,
        tally: &mut BoundarySums,
    ) -> Result<(), Miss> {
        vectorized!(simd, {
            add_tracks(simd, &self.boundary.chart, piece, 0, nodes, self.work);
            let tracks = &nodes[0].tracks;
            let (sweep, noise) = self.sweep(piece, tracks);
            let limit = self.tolerance + noise;
            let is_idle = (sweep.area * IDLE).is_within(self.tolerance);
            let (mut known, mut inner_error) = (None, sweep.area * 2.);
            if !is_idle {
                inner_error = self.prepare_inner(simd, &sweep, tracks, limit);
                known = self.known_rule(piece, tracks, sweep.area, limit);
            }
            self.complete(simd, &mut nodes[0], !is_idle);
            let (mut coarse, mut size) = (None, 0.);
            for level in known.map_or(2, |(level, _)| level)..=3 {
                if level == 3 {
                    add_tracks(simd, &self.boundary.chart, piece, 1, nodes, self.work);
                    self.complete(simd, &mut nodes[1], !is_idle);
                }
                let rule = Rule::new(simd, self.boundary, piece, level, nodes);
                let error = if let Some((_, error)) = known {
                    error
                } else {
                    let coarse = match coarse {
                        Some(coarse) => coarse,
                        None => Rule::new(simd, self.boundary, piece, 1, nodes),
                    };
                    rule.deviation(&coarse, nodes, self.radius) + self.drift(&nodes[0], rule.unseen)
                };
                let is_good = error.is_within(limit);
                if is_good || (is_final && level == 3) {
                    rule.add_to(&mut self.running, nodes);
                    tally.error = tally.error + error + inner_error + noise;
                    tally.is_stalled |= !is_good;
                    self.add_lengths(simd, piece, level, nodes, tally);
                    return Ok(());
                }
                (coarse, size) = (Some(rule), error.flux + error.area * self.radius);
            }
            let tracks @ Tracks { uv, tangent, .. } = &nodes[0].tracks;
            let length = tangent.lane(0).norm() * (piece.t[1] - piece.t[0]).abs();
            Err(Miss { size, middle: uv.lane(0), length, gap: tracks.gaps().reduce_max() })
        })
    }

    /// Finds the integrands at the tracks of a batch; the inner integrals only if they are wanted.
    #[inline(always)]
    pub fn complete(&mut self, simd: S, batch: &mut Batch<S>, with_inner: bool) {
        batch.has_inner = with_inner;
        if with_inner {
            self.across.integrate(simd, &batch.tracks, &mut batch.inner);
        }
        batch.find_strip(simd, self.origin, self.precision);
    }

    /// Chooses the inner rules at the middle of a piece, and near its ends too if it is wide.
    fn prepare_inner(
        &mut self,
        simd: S,
        sweep: &Sweep,
        tracks: &Tracks<S>,
        limit: Deviation,
    ) -> Deviation {
        let outer = 1 - self.boundary.inner;
        let outers = [0, 5, 6].map(|node| tracks.uv.0[outer][node]);
        let count = if sweep.width > 0.2 * self.boundary.extent[outer].length() { 3 } else { 1 };
        self.across.prepare(simd, &outers[..count], sweep.levels, limit * (0.5 / sweep.width))
            * sweep.width
    }

    /// The lowest rule that is good enough, and a bound on its error, where the integrand is known
    /// to be a polynomial of degree eleven or a trigonometric one of degree four: along a cubic or a
    /// conic in a plane, and along a parallel of an elementary surface.
    #[inline(always)]
    fn known_rule(
        &self,
        piece: &Piece,
        tracks: &Tracks<S>,
        size: Deviation,
        limit: Deviation,
    ) -> Option<(usize, Deviation)> {
        let surface = &self.boundary.chart.surface;
        let is_plane = matches!(surface, Surface::Plane { .. });
        match piece.course() {
            Course::Bridge if is_plane => return Some((2, Deviation::default())),
            Course::Edge(_, Curve::Spline(spline))
                if is_plane && spline.weights().is_none() && spline.knots().degree() <= 3 =>
            {
                // Only the second moments of the strip have a higher degree.
                let length = tracks.tangent.norm().reduce_max() * (piece.t[1] - piece.t[0]).abs();
                let flux = tracks.gaps().reduce_max() * length.powi(4) / self.radius.powi(2);
                let error = Deviation { area: 0., flux };
                return error.is_within(limit).then_some((2, error));
            }
            Course::Edge(_, Curve::Circle { .. } | Curve::Ellipse { .. }) if is_plane => {}
            Course::Edge(_, Curve::Circle { .. })
                if surface.is_elementary() && is_parallel(tracks) => {}
            _ => return None,
        }
        // The error of each rule falls with a power of the angle.
        let share = (piece.t[1] - piece.t[0]).abs() / PI;
        let bounds =
            [(2, SECOND_RULE_ERROR * share.powi(12)), (3, THIRD_RULE_ERROR * share.powi(24))];
        bounds
            .into_iter()
            .map(|(level, bound)| (level, size * bound))
            .find(|(_, error)| error.is_within(limit))
    }

    /// How much of the surface lies between a piece and the base, and what rounding may do to it.
    #[inline(always)]
    fn sweep(&self, piece: &Piece, tracks: &Tracks<S>) -> (Sweep, Deviation) {
        let (inner, outer) = (self.boundary.inner, 1 - self.boundary.inner);
        let mut levels = Interval::new(piece.uv[0][inner], piece.uv[1][inner]);
        levels.include(tracks.uv.0[inner].reduce_min());
        levels.include(tracks.uv.0[inner].reduce_max());
        let duration = (piece.t[1] - piece.t[0]).abs();
        let moved = (tracks.uv.0[outer] - piece.uv[0][outer]).abs();
        let width = moved.max(tracks.rate.0[outer].abs() * duration).reduce_max();
        let width = width.max((piece.uv[1][outer] - piece.uv[0][outer]).abs());
        let base = self.boundary.base();
        let height = (levels.high - base).max(base - levels.low);
        let speeds =
            self.speeds.sup(&Uv::new(tracks.jet.du.lane(0).norm(), tracks.jet.dv.lane(0).norm()));
        let area = Deviation::of_area(height * speeds[inner] * width * speeds[outer], self.radius);
        let noise =
            self.precision * (width * speeds[outer] + tracks.tangent.lane(0).norm() * duration);
        (
            Sweep { levels, width, area },
            Deviation::of_area(noise, self.radius) + area * super::ROUNDING,
        )
    }

    /// The error that a jump or kink of the path would explain.
    #[inline(always)]
    fn drift(&self, batch: &Batch<S>, unseen: Uv) -> Deviation {
        // Where an edge leaves the surface over a side, only the strip beside it has the kink.
        let gap = batch.tracks.gaps().reduce_max();
        let strip = Deviation { area: 0., flux: gap * unseen.dot(&self.speeds) * self.radius };
        if !batch.has_inner {
            return strip;
        }
        let unseen = unseen[1 - self.boundary.inner];
        let [area, flux] = batch.inner.deviations_from_first(self.radius);
        let [after, before, size] =
            [1, 2, LANES - 1].map(|lane| Deviation { area: area[lane], flux: flux[lane] });
        // No node sees how the inner integral changes within a jump of the outer parameter.
        let jump = (10. * unseen / self.boundary.extent[1 - self.boundary.inner].length()).min(1.);
        (after + before + size * jump) * unseen + strip
    }

    #[inline(always)]
    fn add_lengths(
        &self,
        simd: S,
        piece: &Piece,
        level: usize,
        nodes: &Nodes<S>,
        tally: &mut BoundarySums,
    ) {
        let (inner, outer) = (self.boundary.inner, 1 - self.boundary.inner);
        let half = 0.5 * (piece.t[1] - piece.t[0]);
        let middle = nodes[0].tracks.uv.0[inner][0];
        let mut area = (middle - self.boundary.base()) * (piece.uv[1][outer] - piece.uv[0][outer]);
        let (mut length, mut gap_area) = (0., 0.);
        for (Batch { tracks, .. }, weights) in
            batches_of(level, nodes).iter().zip(&BATCH_WEIGHTS[level])
        {
            let weight = Lanes::load_array_ref(simd, weights) * half;
            area += ((tracks.uv.0[inner] - middle) * tracks.rate.0[outer] * weight).reduce_sum();
            let run = tracks.tangent.norm() * weight.abs();
            length += run.reduce_sum();
            gap_area += (run * tracks.gaps()).reduce_sum();
        }
        tally.parametric_area += area * self.boundary.turn();
        match piece.course() {
            Course::Edge(..) => {
                tally.perimeter += length;
                tally.gap_area += gap_area;
            }
            Course::Bridge => tally.gap_area += length * length,
            Course::Cut => {}
        }
    }
}

#[inline(always)]
fn is_parallel<S: Simd>(tracks: &Tracks<S>) -> bool {
    let Vectors([round, across]) = tracks.rate;
    let is_level = (across.abs() * tracks.jet.dv.norm()).simd_lt(tracks.tangent.norm() * PARALLEL);
    ((round.abs() - 1.).abs().simd_lt(PARALLEL) & is_level).all_true()
}

struct Sweep {
    /// The range of the inner parameter along the piece.
    levels: Interval,
    /// About how far the outer parameter moves.
    width: f64,
    area: Deviation,
}

/// A piece on which no two rules agree.
struct Miss {
    /// Of the error, in the unit of a volume.
    size: f64,
    middle: Uv,
    length: f64,
    /// Between the edge and the surface.
    gap: f64,
}
