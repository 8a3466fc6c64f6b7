//! Passes lists of well-formed numbers, and lists of such lists, 64 bytes at a time.
//!
//! These are most of a file. Each kind of byte becomes a mask with one bit for each byte of a block,
//! and a byte is sound if the bytes before it allow it. At anything else the strict scanner goes on.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

const BLOCK: usize = 64;

/// Where [`pass_numbers`] stopped.
pub(super) enum Reached {
    /// After a value, at the parenthesis that closes the list.
    End(usize),
    /// Where it started, or after a comma of the list or of a row within it.
    Value { at: usize, in_row: bool },
}

/// `at` is just inside a list.
#[inline]
pub(super) fn pass_numbers(bytes: &[u8], at: usize) -> Reached {
    dispatch!(Level::new(), simd => pass_blocks(simd, bytes, at))
}

#[inline(always)]
fn pass_blocks<S: Simd>(simd: S, bytes: &[u8], mut at: usize) -> Reached {
    let mut in_row = false;
    while let Some(block) = bytes.get(at..).and_then(|rest| rest.first_chunk::<BLOCK>()) {
        let masks = Masks::of(u8x64::load_array_ref(simd, block));
        let rows = running_parity(masks.open | masks.close) ^ u64::from(in_row).wrapping_neg();
        let (sound, end) = (masks.sound() & !(masks.open & !rows), masks.close & rows);
        let stops = !sound | end;
        let first_stop = stops & stops.wrapping_neg();
        if first_stop & sound != 0 {
            return Reached::End(at + first_stop.trailing_zeros() as usize);
        }
        let Some(comma) = (masks.comma & first_stop.wrapping_sub(1)).checked_ilog2() else { break };
        (at, in_row) = (at + comma as usize + 1, rows >> comma & 1 == 1);
    }
    Reached::Value { at, in_row }
}

/// Each bit tells whether an odd number of bits are set up to and including its own.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

struct Masks {
    digit: u64,
    sign: u64,
    point: u64,
    exponent: u64,
    comma: u64,
    open: u64,
    close: u64,
    space: u64,
}

impl Masks {
    #[inline(always)]
    fn of<S: Simd>(block: u8x64<S>) -> Self {
        Self {
            digit: (block - b'0').simd_le(9).to_bitmask(),
            sign: (block.simd_eq(b'-') | block.simd_eq(b'+')).to_bitmask(),
            point: block.simd_eq(b'.').to_bitmask(),
            exponent: block.simd_eq(b'E').to_bitmask(),
            comma: block.simd_eq(b',').to_bitmask(),
            open: block.simd_eq(b'(').to_bitmask(),
            close: block.simd_eq(b')').to_bitmask(),
            space: (block.simd_eq(b' ') | block.simd_eq(b'\n') | block.simd_eq(b'\r')).to_bitmask(),
        }
    }

    /// The bytes that may follow those before them, in a block that starts where a value may.
    #[inline(always)]
    fn sound(&self) -> u64 {
        let Self { digit, sign, point, exponent, comma, open, close, space } = *self;
        // A bit added at the start of a run of digits is carried to the byte after it.
        let past_digits = |starts: u64| digit.wrapping_add(starts) & !digit;
        let starts = (comma | open | space) << 1 | 1;
        let past_whole = past_digits(digit & (starts | (sign & starts) << 1));
        (space | open) & starts
            | sign & (starts | exponent << 1)
            | digit & !(close << 1)
            | point & past_whole
            | exponent & past_digits(point << 1)
            | (comma | close) & (digit | point | close) << 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scan::statement::Scanner;

    const LISTS: [&str; 3] = [
        "(1.5,-20.E-3,+7,\r\n 0.25E+10,12345678901234567890.123456789,3.,4E0)",
        "((1,2),(-3.5,4.E2),\n(0.,0.),(5.125,-6.25),( 7,8),((9),1),(2,3),(4,5),(6,7),(8,9),())",
        "(1.,2.)",
    ];

    fn verdict(list: &[u8], takes_blocks: bool, nesting: usize) -> (bool, usize, Vec<String>) {
        let text = [b"#1=A(", list, b");", &[b'?'; BLOCK]].concat();
        let mut scanner = Scanner::new(&text, nesting);
        scanner.takes_blocks = takes_blocks;
        let is_sound = scanner.instance().is_ok();
        (is_sound, scanner.at, scanner.kinds.iter().map(|kind| format!("{kind:?}")).collect())
    }

    #[test]
    fn any_two_changed_bytes_are_judged_as_the_strict_scanner_does() {
        let alphabet = b"0.-E,() e#/:";
        for list in LISTS.map(str::as_bytes) {
            for (at, gap) in (0..list.len()).flat_map(|at| [1, 2].map(|gap| (at, gap))) {
                for (&first, &second) in
                    alphabet.iter().flat_map(|a| alphabet.iter().map(move |b| (a, b)))
                {
                    let mut changed = list.to_vec();
                    (changed[at], changed[(at + gap) % list.len()]) = (first, second);
                    for nesting in [2, 3, 64] {
                        let (blocks, strict) =
                            (verdict(&changed, true, nesting), verdict(&changed, false, nesting));
                        assert_eq!(blocks, strict, "{}", changed.escape_ascii());
                    }
                }
            }
        }
    }

    #[test]
    fn well_formed_rows_are_passed_to_their_end() {
        let rows = "(1.5,-2.E-3,+7),\n".repeat(40) + "(0.,0.,0.)";
        let text = format!("{rows}){}", " ".repeat(BLOCK));
        assert!(matches!(pass_numbers(text.as_bytes(), 0), Reached::End(at) if at == rows.len()));
    }
}
