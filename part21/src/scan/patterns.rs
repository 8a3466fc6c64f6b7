//! The patterns of the short parameter lists that were found plain.
//!
//! Whether values are plain does not depend on which digits they have. Most instances differ from an
//! earlier one in nothing else, and are then settled by one comparison.

use std::num::NonZero;

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x64};

const PLACE_BITS: u32 = 9;

/// Each place holds the latest pattern that belongs there. It is empty until one is added.
#[derive(Default)]
pub(super) struct Patterns(Vec<[u8; 64]>);

/// The text up to and including a semicolon, with `0` for each digit, and then zero bytes.
pub(super) struct Pattern<S: Simd> {
    bytes: u8x64<S>,
    pub length: usize,
    place: usize,
}

impl<S: Simd> Pattern<S> {
    /// None if the block has no semicolon.
    #[inline(always)]
    pub(super) fn of(simd: S, block: &[u8; 64]) -> Option<Self> {
        let block = u8x64::load_array_ref(simd, block);
        let semicolons = NonZero::new(block.simd_eq(b';').to_bitmask())?.get();
        let within = semicolons ^ (semicolons - 1);
        let is_digit = (block - b'0').simd_le(9);
        let bytes = is_digit.select(u8x64::splat(simd, b'0'), block);
        let bytes = mask8x64::from_bitmask(simd, within).select(bytes, u8x64::splat(simd, 0));
        let letters = block.simd_eq(b'T').to_bitmask();
        let key = (!is_digit.to_bitmask() ^ letters) & within;
        let place = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - PLACE_BITS);
        Some(Self {
            bytes,
            length: semicolons.trailing_zeros() as usize + 1,
            place: place as usize,
        })
    }
}

impl Patterns {
    #[inline(always)]
    pub(super) fn has<S: Simd>(&self, simd: S, pattern: &Pattern<S>) -> bool {
        let Some(known) = self.0.get(pattern.place) else { return false };
        u8x64::load_array_ref(simd, known).simd_eq(pattern.bytes).all_true()
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, pattern: &Pattern<S>) {
        self.0.resize(1 << PLACE_BITS, [0; 64]);
        self.0[pattern.place] = pattern.bytes.into();
    }
}
