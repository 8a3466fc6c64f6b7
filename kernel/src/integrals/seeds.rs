//! The points of a path at the nodes of the nested rules, and the guesses that they are found from.

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::quadrature::{BATCH_NODES, NESTED_NODES, place_of};
use crate::geometry::{Chart, Course, Step, Uv, Work};
use crate::lanes::{LANES, Lanes, Vectors, vectorized};

/// A stretch of the steps of a panel.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub steps: &'a [Step<'a>],
    pub t: [f64; 2],
    pub uv: [Uv; 2],
}

impl Piece<'_> {
    pub fn course(&self) -> Course<'_> {
        self.steps[0].course
    }

    /// Given the surface's parameters halfway.
    pub fn halves(self, middle: Uv) -> [Self; 2] {
        let Self { steps, t: [start, end], uv: [from, to] } = self;
        let t = 0.5 * (start + end);
        [
            Self { steps, t: [start, t], uv: [from, middle] },
            Self { steps, t: [t, end], uv: [middle, to] },
        ]
    }
}

/// Finds the tracks of one batch, after those of any before it.
pub(super) fn add_tracks<S: Simd>(
    simd: S,
    chart: &Chart,
    piece: &Piece,
    batch: usize,
    nodes: &mut [Batch<S>; 2],
    work: &Work,
) {
    vectorized!(simd, {
        let (middle, half) = (0.5 * (piece.t[0] + piece.t[1]), 0.5 * (piece.t[1] - piece.t[0]));
        let t = Lanes::load_array(simd, BATCH_NODES[batch]) * half + middle;
        let mut chords = piece.steps[0].chords_at(t);
        for step in &piece.steps[1..] {
            chords =
                Vectors::select(((t - step.t[0]) * half).simd_gt(0.), step.chords_at(t), chords);
        }
        let own = (0..NESTED_NODES.len()).filter(|&node| place_of(node).0 == batch);
        nodes[batch].tracks.uv = chords;
        if batch > 0 && !chart.surface.is_elementary() {
            for node in own.clone() {
                let seed = seed_from(piece, nodes, node);
                nodes[batch].tracks.uv.set_lane(place_of(node).1, seed);
            }
        }
        if chart.tracks(simd, &piece.steps[0], t, work, &mut nodes[batch].tracks) {
            return;
        }
        for node in own {
            let lane = place_of(node).1;
            let is_chord_enough = node == 0 || chart.surface.is_elementary();
            let seed =
                if is_chord_enough { chords.lane(lane) } else { seed_from(piece, nodes, node) };
            let track = chart.track(&piece.steps[0], t[lane], seed, work);
            nodes[batch].tracks.set_lane(lane, &track);
            if node == 0 {
                nodes[batch].tracks.set_lane(LANES - 1, &track);
            }
        }
    })
}

/// A guess at the parameters of a node, by a cubic through the evaluated nodes nearest to it.
fn seed_from<S: Simd>(piece: &Piece, nodes: &[Batch<S>; 2], index: usize) -> Uv {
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
    // All neighbours are in the first batch.
    let known = &nodes[0].tracks;
    let (from, from_rate) = (known.uv.lane(a), known.rate.lane(a));
    if a == b {
        // A parabola from the middle node to the end of the piece.
        let slope = from_rate * (half * x.signum());
        let end = piece.uv[usize::from(x > 0.)];
        return from + slope * x.abs() + (end - from - slope) * (x * x);
    }
    let width = NESTED_NODES[b] - NESTED_NODES[a];
    let s = (x - NESTED_NODES[a]) / width;
    let chord = known.uv.lane(b) - from;
    let [start, end] = [from_rate, known.rate.lane(b)].map(|rate| rate * (half * width) - chord);
    from + chord * s + (start * (1. - s) - end * s) * (s * (1. - s))
}
