//! The nodes of the outer integral that are evaluated together.

use fearless_simd::prelude::*;

use super::sums::{Running, Sums};
use crate::geometry::{Point, Tracks};
use crate::lanes::{Lanes, Vectors, vectorized};

/// It is filled in place again and again, since a copy costs as much as an evaluation.
pub(super) struct Batch<S: Simd> {
    pub tracks: Tracks<S>,
    /// The inner integral at each node, if `has_inner`.
    pub inner: Sums<Lanes<S>>,
    pub has_inner: bool,
    /// For each unit of the curve's parameter, if `has_strip`.
    strip: Sums<Lanes<S>>,
    has_strip: bool,
}

impl<S: Simd> Batch<S> {
    /// Room for the nodes of any rule.
    pub fn pair(simd: S) -> [Self; 2] {
        let (inner, strip) = (Sums::zeros(simd), Sums::zeros(simd));
        let empty = |_| Self {
            tracks: Tracks::zeros(simd),
            inner,
            has_inner: false,
            strip,
            has_strip: false,
        };
        std::array::from_fn(empty)
    }

    /// The strip between the surface and the edge makes the shell watertight. A gap up to
    /// `precision` is rounding.
    pub fn find_strip(&mut self, simd: S, origin: Point, precision: f64) {
        vectorized!(simd, {
            let Tracks { rate: Vectors([u, v]), jet, point, tangent, .. } = &self.tracks;
            let gap = *point - jet.point;
            let is_wide = gap.amax().simd_gt(precision);
            self.has_strip = is_wide.any_true();
            if self.has_strip {
                let normal = gap.cross(*tangent + jet.du * *u + jet.dv * *v) * 0.5;
                let normal = Vectors::select(is_wide, normal, Vectors::zeros(simd));
                let r = *point - gap * 0.5 - origin.coords;
                self.strip = Sums::of_piece(r, normal, Lanes::splat(simd, 0.));
            }
        })
    }

    /// Adds the inner integrals for this much of the outer parameter at each node, and the strip for
    /// this much of the curve's.
    #[inline(always)]
    pub fn add_to(&self, sums: &mut Running<S>, advance: Lanes<S>, weight: Lanes<S>) {
        if self.has_inner {
            sums.add_nodes(&self.inner, advance);
        }
        if self.has_strip {
            sums.add_nodes(&self.strip, weight);
        }
    }
}
