//! Passes plain values, and lists of them, 64 bytes at a time.
//!
//! Plain are well-formed numbers, references, `$`, `*`, `.T.`, `.F.` and strings with no escape:
//! nearly all of a file. Each kind of byte becomes a mask with one bit for each byte of a block, and
//! a byte is sound if the bytes before it allow it. At anything else the strict scanner goes on.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

const BLOCK: usize = 64;

/// Where [`pass_values`] stopped.
pub(super) enum Reached {
    /// After a value, at the parenthesis that closes the list.
    End(usize),
    /// Where it started, or after a comma of the list or of a row within it.
    Value { at: usize, in_row: bool },
}

/// `at` is just inside a list. That may hold rows, which hold no list themselves.
#[inline(always)]
pub(super) fn pass_values<S: Simd>(simd: S, bytes: &[u8], mut at: usize) -> Reached {
    let mut in_row = false;
    while let Some(block) = bytes.get(at..).and_then(|rest| rest.first_chunk::<BLOCK>()) {
        let block = u8x64::load_array_ref(simd, block);
        let numbers = Masks::of_numbers(block);
        // Most blocks hold nothing else, and then the compiler leaves out half of the sums.
        let others = !numbers.any();
        let (sound, masks) =
            match others & others.wrapping_neg() & !block.simd_eq(b';').to_bitmask() {
                0 => (numbers.sound(), numbers),
                _ => {
                    let all = numbers.with_others(block);
                    (all.sound(), all)
                }
            };
        let rows = running_parity(masks.open | masks.close) ^ u64::from(in_row).wrapping_neg();
        let (sound, end) = (sound & !(masks.open & !rows), masks.close & rows);
        let stops = !sound | end;
        let first_stop = stops & stops.wrapping_neg();
        if first_stop & sound != 0 {
            return Reached::End(at + first_stop.trailing_zeros() as usize);
        }
        // With the test first, the place of the next block need not wait for it.
        let Some(comma) = masks.comma.checked_ilog2().filter(|&last| stops << (63 - last) == 0)
        else {
            break;
        };
        (at, in_row) = (at + comma as usize + 1, rows >> comma & 1 == 1);
    }
    Reached::Value { at, in_row }
}

/// Each bit tells whether an odd number of bits are set up to and including its own.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

/// For each start, the first place from there on that is not in `run`. The sum carries it there.
#[inline(always)]
fn past(run: u64, starts: u64) -> u64 {
    run.wrapping_add(starts) & !run
}

#[derive(Clone, Copy, Default)]
struct Masks {
    digit: u64,
    sign: u64,
    point: u64,
    exponent: u64,
    hash: u64,
    truth: u64,
    /// `$` and `*`.
    lone: u64,
    space: u64,
    apostrophe: u64,
    /// What a string may hold as it is.
    printable: u64,
    /// From each opening apostrophe to just before its partner.
    string: u64,
    /// These three leave out what is in strings.
    comma: u64,
    open: u64,
    close: u64,
}

impl Masks {
    #[inline(always)]
    fn of_numbers<S: Simd>(block: u8x64<S>) -> Self {
        Self {
            digit: (block - b'0').simd_le(9).to_bitmask(),
            sign: (block.simd_eq(b'-') | block.simd_eq(b'+')).to_bitmask(),
            point: block.simd_eq(b'.').to_bitmask(),
            exponent: block.simd_eq(b'E').to_bitmask(),
            space: (block.simd_eq(b' ') | (block - b'\t').simd_le(b'\r' - b'\t')).to_bitmask(),
            comma: block.simd_eq(b',').to_bitmask(),
            open: block.simd_eq(b'(').to_bitmask(),
            close: block.simd_eq(b')').to_bitmask(),
            ..Self::default()
        }
    }

    /// The bytes that lists of numbers are made of.
    #[inline(always)]
    fn any(&self) -> u64 {
        let Self { digit, sign, point, exponent, space, comma, open, close, .. } = *self;
        digit | sign | point | exponent | space | comma | open | close
    }

    #[inline(always)]
    fn with_others<S: Simd>(self, block: u8x64<S>) -> Self {
        let apostrophe = block.simd_eq(b'\'').to_bitmask();
        let string = running_parity(apostrophe);
        Self {
            hash: block.simd_eq(b'#').to_bitmask(),
            truth: (block.simd_eq(b'T') | block.simd_eq(b'F')).to_bitmask(),
            lone: (block.simd_eq(b'$') | block.simd_eq(b'*')).to_bitmask(),
            apostrophe,
            printable: ((block - b' ').simd_le(b'~' - b' ') & block.simd_ne(b'\\')).to_bitmask(),
            string,
            comma: self.comma & !string,
            open: self.open & !string,
            close: self.close & !string,
            ..self
        }
    }

    /// The bytes that may follow those before them, in a block that starts where a value may.
    #[inline(always)]
    fn sound(&self) -> u64 {
        let Self { digit, sign, point, space, string, comma, open, close, .. } = *self;
        let starts = past(space, (comma | open) << 1 | 1);
        let whole = digit & (starts | (sign & starts) << 1);
        let past_whole = past(digit, whole);
        let decimal_point = point & past_whole;
        let past_fraction = past(digit, decimal_point << 1);
        let exponent = self.exponent & past_fraction;
        let exponent = exponent | sign & exponent << 1;
        let reference = digit & (self.hash & starts) << 1;
        let power_or_reference = digit & exponent << 1 | reference;
        let past_last_digits = past(digit, power_or_reference);
        // An instance number of many digits may be too large.
        let number = digit & !digit.wrapping_add(reference);
        let long = [1, 2, 4, 8].into_iter().fold(number, |run, shift| run & run << shift);

        let truth = self.truth & (point & starts) << 1;
        let (opening, closing) = (self.apostrophe & string, self.apostrophe & !string);
        let last = point & truth << 1 | self.lone & starts | closing;
        let past_value = past_whole | past_fraction | past_last_digits | (last | close) << 1;
        let outside = (sign | point | self.hash | open) & starts
            | (digit & digit << 1 | whole | digit & decimal_point << 1 | power_or_reference)
                & !long
            | (space | decimal_point | exponent | truth | last)
            | (comma | close) & past(space, past_value);
        outside & !string | opening & starts | string & !opening & self.printable
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::scan::statement::Scanner;

    const LISTS: [&str; 5] = [
        "('a,(b',#12 , .T.,*,$ ,'' ,( #3,.F.,'it''s' ),#123456789012345,#18446744073709551615)",
        "('a string that is longer than what is left of its block, or nearly',\t'#1,',#1)",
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
        let alphabet = b"0.-E,() e#/:'\\T$\n";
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
        let rows = "(1.5,-2.E-3,+7),\n( 'a,)' , #12,.T.,$,*),".repeat(40) + "(0.,0.,0.)";
        let text = format!("{rows}){}", " ".repeat(BLOCK));
        let reached = dispatch!(Level::new(), simd => pass_values(simd, text.as_bytes(), 0));
        assert!(matches!(reached, Reached::End(at) if at == rows.len()));
    }
}
