//! One of the nested rules, fitted to a piece of a path.

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::panel::Nodes;
use super::quadrature::{BATCH_NODES, BATCH_WEIGHTS};
use super::seeds::Piece;
use super::sums::{Deviation, Running};
use crate::geometry::{Boundary, Uv};
use crate::lanes::{Lanes, splat};

#[derive(Clone, Copy)]
pub(super) struct Rule<S: Simd> {
    level: usize,
    /// For each batch, how much of the outer parameter and of the curve's each node stands for.
    shares: [[Lanes<S>; 2]; 2],
    /// How much of each parameter's course the nodes miss.
    pub unseen: Uv,
}

impl<S: Simd> Rule<S> {
    /// The outer parameter's change is known exactly. What the rule misses of it is made up for at
    /// the middle node, so that an error in the path's derivative meets only the variation of the
    /// inner integral, not its size.
    #[inline(always)]
    pub fn new(
        simd: S,
        boundary: &Boundary,
        piece: &Piece,
        level: usize,
        nodes: &Nodes<S>,
    ) -> Self {
        let (inner, outer) = (boundary.inner, 1 - boundary.inner);
        let (half, turn) = (0.5 * (piece.t[1] - piece.t[0]), boundary.turn());
        let mut shares = [[splat(simd, 0.); 2]; 2];
        // The swing is the same test by parts, for one at one end that is undone at the other.
        let [mut advances, mut swings, mut climbs] = [splat(simd, 0.); 3];
        for (index, Batch { tracks, .. }) in batches_of(level, nodes).iter().enumerate() {
            let weight = Lanes::load_array(simd, BATCH_WEIGHTS[level][index]);
            let advance = weight * half * tracks.rate.0[outer];
            let moved = tracks.uv.0[outer] - piece.uv[0][outer];
            advances += advance;
            swings += advance * Lanes::load_array(simd, BATCH_NODES[index]) + weight * moved;
            climbs += weight * half * tracks.rate.0[inner];
            shares[index] = [advance * turn, weight * half];
        }
        let change = piece.uv[1] - piece.uv[0];
        let missed = change[outer] - advances.reduce_sum();
        shares[0][0] += Lanes::load_array(simd, BATCH_WEIGHTS[0][0]) * (0.5 * missed * turn);
        let mut unseen = Uv::repeat((change[inner] - climbs.reduce_sum()).abs());
        unseen[outer] = missed.abs() + (change[outer] - swings.reduce_sum()).abs();
        Self { level, shares, unseen }
    }

    #[inline(always)]
    pub fn add_to(&self, sums: &mut Running<S>, nodes: &Nodes<S>) {
        for (batch, &[advance, weight]) in batches_of(self.level, nodes).iter().zip(&self.shares) {
            batch.add_to(sums, advance, weight);
        }
    }

    /// How far its sums are from those of a coarser rule.
    #[inline(always)]
    pub fn deviation(&self, coarse: &Self, nodes: &Nodes<S>, radius: f64) -> Deviation {
        let mut difference = *self;
        for (own, other) in difference.shares.iter_mut().zip(&coarse.shares) {
            *own = [own[0] - other[0], own[1] - other[1]];
        }
        let mut sums = Running::nothing(self.shares[0][0].token());
        difference.add_to(&mut sums, nodes);
        sums.total().size(radius)
    }
}

/// The batches that hold the nodes of a rule.
pub(super) fn batches_of<S: Simd>(level: usize, nodes: &Nodes<S>) -> &[Batch<S>] {
    if level < 3 { &nodes[..1] } else { nodes }
}
