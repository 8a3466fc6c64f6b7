//! Adaptive quadrature along one smooth stretch of a face's boundary.

use smallvec::SmallVec;

use super::across::Across;
use super::quadrature::{NESTED_NODES, NESTED_WEIGHTS};
use super::sums::{Deviation, Sums};
use crate::geometry::{Boundary, Course, Curve, Interval, Point, Step, Surface, Track, Uv, Work};

/// The most halvings within one panel, and the deepest.
const MAX_SPLITS: usize = 60;
const MAX_DEPTH: usize = 40;
/// A piece of an edge shorter than this share of the face is bridged, not halved.
const SHORTEST: f64 = 1e-7;

/// What has been summed along part of a boundary.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub sums: Sums,
    pub error: Deviation,
    pub parametric_area: f64,
    pub gap_area: f64,
    pub perimeter: f64,
    pub is_stalled: bool,
}

impl Tally {
    pub fn add(&mut self, other: &Self, count: f64) {
        self.sums.add_scaled(&other.sums, count);
        self.error = self.error + other.error * count.abs();
        self.parametric_area += other.parametric_area * count;
        self.gap_area += other.gap_area;
        self.perimeter += other.perimeter;
        self.is_stalled |= other.is_stalled;
    }
}

pub(super) struct Integrator<'a> {
    pub boundary: &'a Boundary<'a>,
    pub across: Across<'a>,
    pub work: &'a Work,
    pub origin: Point,
    pub radius: f64,
    /// For each panel.
    pub tolerance: Deviation,
    /// How far a computed point may be from the true one through rounding.
    pub precision: f64,
    /// About the greatest length of the derivatives by u and v within the face.
    pub speeds: Uv,
    pub splits_left: usize,
}

/// A stretch of the steps of a panel.
#[derive(Clone, Copy)]
struct Piece {
    t: [f64; 2],
    uv: [Uv; 2],
}

/// The nodes of a piece that have been evaluated so far.
struct Nodes {
    tracks: SmallVec<[Track; 15]>,
    /// The inner integral at each; empty if the piece sweeps no area worth the work.
    inner: SmallVec<[Sums; 15]>,
}

impl Integrator<'_> {
    /// Adds the integrals along consecutive steps of one smooth curve.
    pub fn panel(&mut self, steps: &[Step], tally: &mut Tally) {
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let piece = Piece { t: [first.t[0], last.t[1]], uv: [first.uv[0], last.uv[1]] };
        self.splits_left = MAX_SPLITS;
        self.refine(steps, piece, tally, 0);
    }

    /// Climbs the nested rules until two agree, and halves the piece if none do.
    fn refine(&mut self, steps: &[Step], piece: Piece, tally: &mut Tally, depth: usize) {
        let is_straight = matches!(
            steps[0].course,
            Course::Bridge | Course::Cut | Course::Edge(_, Curve::Line { .. })
        );
        let is_exact = is_straight && matches!(self.boundary.chart.surface, Surface::Plane { .. });
        let first_level = if is_straight { 1 } else { 2 };
        let mut nodes = Nodes { tracks: SmallVec::new(), inner: SmallVec::new() };
        self.add_tracks(steps, piece, first_level, &mut nodes);
        let (sweep, noise) = self.sweep(piece, &nodes.tracks);
        let limit = self.tolerance + noise;
        let is_idle = (sweep.area * 50.).is_within(self.tolerance);
        let inner_error = if is_idle {
            sweep.area
        } else {
            let outer = nodes.tracks[0].uv[1 - self.boundary.inner];
            self.across.prepare(outer, sweep.levels, limit * (0.5 / sweep.width)) * sweep.width
        };
        let mut coarse = None;
        for level in first_level..NESTED_WEIGHTS.len() {
            self.add_tracks(steps, piece, level, &mut nodes);
            if !is_idle {
                let new = &nodes.tracks[nodes.inner.len()..];
                nodes.inner.extend(new.iter().map(|track| self.across.integrate(track)));
            }
            let (sums, drift) = self.rule(piece, level, &nodes);
            let error = match coarse {
                _ if is_exact => Deviation::default(),
                Some(coarse) => sums.deviation(&coarse, self.radius) + drift,
                None => sums.deviation(&self.rule(piece, level - 1, &nodes).0, self.radius) + drift,
            };
            let is_good = error.is_within(limit);
            let is_last = level + 1 == NESTED_WEIGHTS.len();
            if is_good || (is_last && (self.splits_left == 0 || depth >= MAX_DEPTH)) {
                tally.sums.add_scaled(&sums, 1.);
                tally.error = tally.error + error + inner_error + noise;
                tally.is_stalled |= !is_good;
                return self.add_lengths(&steps[0], piece, level, &nodes.tracks, tally);
            }
            coarse = Some(sums);
        }
        self.splits_left -= 1;
        let length = nodes.tracks[0].tangent.norm() * (piece.t[1] - piece.t[0]).abs();
        if matches!(steps[0].course, Course::Edge(..))
            && length < SHORTEST * self.boundary.bounds.diagonal()
        {
            // The projection jumps here, as it does over a pole or a crack in the surface.
            let bridge = Step { course: Course::Bridge, t: [0., 1.], uv: piece.uv, smooth: false };
            return self.refine(&[bridge], Piece { t: bridge.t, ..piece }, tally, depth + 1);
        }
        let (t, uv) = (0.5 * (piece.t[0] + piece.t[1]), nodes.tracks[0].uv);
        self.refine(steps, Piece { t: [piece.t[0], t], uv: [piece.uv[0], uv] }, tally, depth + 1);
        self.refine(steps, Piece { t: [t, piece.t[1]], uv: [uv, piece.uv[1]] }, tally, depth + 1);
    }

    fn add_tracks(&self, steps: &[Step], piece: Piece, level: usize, nodes: &mut Nodes) {
        let (middle, half) = (0.5 * (piece.t[0] + piece.t[1]), 0.5 * (piece.t[1] - piece.t[0]));
        for index in nodes.tracks.len()..NESTED_WEIGHTS[level].len() {
            let t = middle + half * NESTED_NODES[index];
            let step = steps
                .iter()
                .find(|step| (step.t[1] - t) * half >= 0.)
                .unwrap_or(&steps[steps.len() - 1]);
            let seed = if index == 0 || self.boundary.chart.surface.is_elementary() {
                step.chord_at(t)
            } else {
                seed_from(piece, &nodes.tracks, index)
            };
            nodes.tracks.push(self.boundary.chart.track(step, t, seed, self.work));
        }
    }

    /// How much of the surface lies between a piece and the base, and what rounding may do to it.
    fn sweep(&self, piece: Piece, tracks: &[Track]) -> (Sweep, Deviation) {
        let (inner, outer) = (self.boundary.inner, 1 - self.boundary.inner);
        let mut levels = Interval::new(piece.uv[0][inner], piece.uv[1][inner]);
        let mut width = (piece.uv[1][outer] - piece.uv[0][outer]).abs();
        let duration = (piece.t[1] - piece.t[0]).abs();
        for track in tracks {
            levels.include(track.uv[inner]);
            width = width.max(track.rate[outer].abs() * duration);
        }
        let base = self.boundary.base();
        let height = (levels.high - base).max(base - levels.low);
        let jet = &tracks[0].jet;
        let (across, along) = if inner == 1 { (jet.dv, jet.du) } else { (jet.du, jet.dv) };
        let depth = height * across.norm().max(self.speeds[inner]);
        let breadth = along.norm().max(self.speeds[outer]);
        let area = Deviation::of_area(depth * width * breadth, self.radius);
        let noise = self.precision * (width * breadth + tracks[0].tangent.norm() * duration);
        (
            Sweep { levels, width, area },
            Deviation::of_area(noise, self.radius) + area * super::ROUNDING,
        )
    }

    /// The sums by one of the nested rules, and the error that a jump of the path would explain.
    ///
    /// The outer parameter's change is known exactly. What the rule misses of it is made up for at
    /// the middle node, so that an error in the path's derivative meets only the variation of the
    /// inner integral, not its size.
    fn rule(&self, piece: Piece, level: usize, nodes: &Nodes) -> (Sums, Deviation) {
        let outer = 1 - self.boundary.inner;
        let (half, turn) = (0.5 * (piece.t[1] - piece.t[0]), self.boundary.turn());
        let mut missed = piece.uv[1][outer] - piece.uv[0][outer];
        let mut sums = Sums::default();
        for (index, (track, weight)) in nodes.tracks.iter().zip(NESTED_WEIGHTS[level]).enumerate() {
            let advance = weight * half * track.rate[outer];
            missed -= advance;
            if let Some(inner) = nodes.inner.get(index) {
                sums.add_scaled(inner, advance * turn);
            }
            // The strip between the surface and the edge makes the shell watertight.
            let gap = track.point - track.jet.point;
            if gap.amax() > self.precision {
                let on_surface = track.jet.du * track.rate.x + track.jet.dv * track.rate.y;
                let normal = gap.cross(&(track.tangent + on_surface)) * (0.5 * weight * half);
                sums.add_piece(track.point - gap * 0.5 - self.origin, normal, 0.);
            }
        }
        let [middle, after, before, ..] = &nodes.inner[..] else {
            return (sums, Deviation::default());
        };
        sums.add_scaled(middle, missed * turn);
        let variation =
            after.deviation(middle, self.radius) + before.deviation(middle, self.radius);
        // No node sees how the inner integral changes within a jump of the outer parameter.
        let jump = (10. * missed.abs() / self.boundary.extent[outer].length()).min(1.);
        let size = middle.deviation(&Sums::default(), self.radius);
        (sums, (variation + size * jump) * missed.abs())
    }

    fn add_lengths(
        &self,
        step: &Step,
        piece: Piece,
        level: usize,
        tracks: &[Track],
        tally: &mut Tally,
    ) {
        let (inner, outer) = (self.boundary.inner, 1 - self.boundary.inner);
        let half = 0.5 * (piece.t[1] - piece.t[0]);
        let middle = tracks[0].uv[inner];
        let mut area = (middle - self.boundary.base()) * (piece.uv[1][outer] - piece.uv[0][outer]);
        let (mut length, mut gap_area) = (0., 0.);
        for (track, weight) in tracks.iter().zip(NESTED_WEIGHTS[level]) {
            area += (track.uv[inner] - middle) * track.rate[outer] * weight * half;
            let run = track.tangent.norm() * weight * half.abs();
            length += run;
            gap_area += run * (track.point - track.jet.point).norm();
        }
        tally.parametric_area += area * self.boundary.turn();
        match step.course {
            Course::Edge(..) => {
                tally.perimeter += length;
                tally.gap_area += gap_area;
            }
            Course::Bridge => tally.gap_area += length * length,
            Course::Cut => {}
        }
    }
}

struct Sweep {
    /// The range of the inner parameter along the piece.
    levels: Interval,
    /// About how far the outer parameter moves.
    width: f64,
    area: Deviation,
}

/// A guess at the parameters of a node, by a cubic through the evaluated nodes nearest to it.
fn seed_from(piece: Piece, tracks: &[Track], index: usize) -> Uv {
    /// For each node but the first, two earlier ones; the same twice where only one is near.
    const NEIGHBOURS: [[usize; 2]; 15] = [
        [0, 0],
        [0, 0],
        [0, 0],
        [0, 1],
        [0, 2],
        [3, 1],
        [4, 2],
        [0, 3],
        [0, 4],
        [3, 1],
        [4, 2],
        [1, 5],
        [2, 6],
        [1, 5],
        [2, 6],
    ];
    let half = 0.5 * (piece.t[1] - piece.t[0]);
    let (x, [a, b]) = (NESTED_NODES[index], NEIGHBOURS[index]);
    let (from, to) = (&tracks[a], &tracks[b]);
    if a == b {
        // A parabola from the middle node to the end of the piece.
        let slope = from.rate * (half * x.signum());
        let end = piece.uv[usize::from(x > 0.)];
        return from.uv + slope * x.abs() + (end - from.uv - slope) * (x * x);
    }
    let width = NESTED_NODES[b] - NESTED_NODES[a];
    let s = (x - NESTED_NODES[a]) / width;
    let chord = to.uv - from.uv;
    let [start, end] = [from, to].map(|track| track.rate * (half * width) - chord);
    from.uv + chord * s + (start * (1. - s) - end * s) * (s * (1. - s))
}
