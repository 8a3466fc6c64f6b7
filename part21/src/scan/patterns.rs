//! Instances that differ from an earlier one only in their digits.
//!
//! Nearly all do, and their syntax is then as sound as that one's. So one comparison settles each.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask8x64, u8x64};

use super::index::Entry;
use super::statement::Scanned;
use crate::value::leading_number;

const PLACE_BITS: u32 = 9;

/// The text from the start of an instance on. One that does not end within it has no pattern.
type Window = [[u8; 64]; 2];

/// Each place holds the latest pattern that belongs there.
#[derive(Default)]
pub(super) struct Patterns {
    /// One more than the index of the pattern, or zero. Empty until one is added.
    places: Vec<u16>,
    patterns: Vec<Pattern>,
}

/// The range that each byte may be in.
#[repr(align(64))]
struct Pattern {
    lowest: Window,
    leeway: Window,
    /// The distance from `#` to the first parenthesis.
    head: usize,
    shape: u32,
}

impl Patterns {
    /// Indexes the instances from `at` on that start before `goal`, as the strict scanner would, for
    /// as long as their patterns are known. Returns where it stopped.
    pub(super) fn run(
        &self,
        text: &[u8],
        at: usize,
        goal: usize,
        entries: &mut Vec<Entry>,
    ) -> usize {
        dispatch!(Level::new(), simd => {
            let mut at = at;
            while at < goal && let Some((entry, length)) = self.instance(simd, text, at) {
                entries.push(entry);
                at += length;
                while let Some(b'\n' | b'\r' | b' ') = text.get(at) {
                    at += 1;
                }
            }
            at
        })
    }

    #[inline(always)]
    fn instance<S: Simd>(&self, simd: S, text: &[u8], start: usize) -> Option<(Entry, usize)> {
        let window = window(text, start)?;
        let (place, length) = place_and_length(simd, window)?;
        let pattern = self.patterns.get(usize::from(*self.places.get(place)?).checked_sub(1)?)?;
        let mut excess = u8x64::splat(simd, 0);
        for ((bytes, lowest), leeway) in window.iter().zip(&pattern.lowest).zip(&pattern.leeway) {
            excess |= (load(simd, bytes) - load(simd, lowest)).saturating_sub(load(simd, leeway));
        }
        let number = leading_number(&window[0][1..]).0;
        let is_alike = excess.simd_eq(0).all_true() && number > 0;
        is_alike.then_some((Entry::new(number, start, pattern.head, pattern.shape), length))
    }

    /// Learns the instance `start..end`, which departs from nothing.
    pub(super) fn add(&mut self, text: &[u8], [start, end]: [usize; 2], own: &Scanned, shape: u32) {
        let (Some(window), Some((name, _)), false) =
            (window(text, start), own.name, own.rests_on_digits)
        else {
            return;
        };
        let (name, head) = (name - start, own.body - start);
        let found = dispatch!(Level::new(), simd => {
            // The first semicolon may be in a string.
            let (place, length) = place_and_length(simd, window).filter(|own| start + own.1 == end)?;
            let mut pattern = Pattern { lowest: *window, leeway: *window, head, shape };
            for (half, bytes) in window.iter().enumerate() {
                let (block, at) = (load(simd, bytes), u8x64::from_fn(simd, |at| (64 * half + at) as u8));
                let is_free = is_digit(block) & (at - name as u8).simd_ge((head - name) as u8);
                let leeway = is_free.select(u8x64::splat(simd, 9), u8x64::splat(simd, 0));
                pattern.lowest[half] = is_free.select(u8x64::splat(simd, b'0'), block).into();
                pattern.leeway[half] =
                    at.simd_lt(length as u8).select(leeway, u8x64::splat(simd, u8::MAX)).into();
            }
            Some((place, pattern))
        });
        let Some((place, pattern)) = found else { return };
        self.places.resize(1 << PLACE_BITS, 0);
        match usize::from(self.places[place]).checked_sub(1) {
            Some(known) => self.patterns[known] = pattern,
            None => {
                self.patterns.push(pattern);
                self.places[place] = self.patterns.len() as u16;
            }
        }
    }
}

#[inline(always)]
fn window(text: &[u8], start: usize) -> Option<&Window> {
    text.get(start..)?.as_chunks().0.first_chunk()
}

#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &[u8; 64]) -> u8x64<S> {
    u8x64::load_array_ref(simd, bytes)
}

#[inline(always)]
fn is_digit<S: Simd>(block: u8x64<S>) -> mask8x64<S> {
    (block - b'0').simd_le(9)
}

/// Of the text up to and including the first semicolon. The place does not depend on its digits.
#[inline(always)]
fn place_and_length<S: Simd>(simd: S, window: &Window) -> Option<(usize, usize)> {
    const SPREAD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xc2b2_ae3d_27d4_eb4f];
    let (mut semicolons, mut marks) = (0_u128, 0_u128);
    for (half, bytes) in window.iter().enumerate() {
        let block = load(simd, bytes);
        // This bit tells a plus from a minus, true from false, and most names from each other.
        let is_marked = (block & 2).simd_eq(0) & !is_digit(block);
        semicolons |= u128::from(block.simd_eq(b';').to_bitmask()) << (64 * half);
        marks |= u128::from(is_marked.to_bitmask()) << (64 * half);
    }
    let within = semicolons ^ semicolons.checked_sub(1)?;
    let key = marks & within ^ (semicolons & within);
    let key = (key as u64).wrapping_mul(SPREAD[0]) ^ ((key >> 64) as u64).wrapping_mul(SPREAD[1]);
    Some(((key >> (u64::BITS - PLACE_BITS)) as usize, semicolons.trailing_zeros() as usize + 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::scan::Index;
    use crate::scan::data::DataScanner;
    use crate::scan::statement::Scanner;

    const INSTANCES: [&str; 9] = [
        "#12=A2('',(1.5,-20.E-3,0.));",
        "#7 = A2 ( 'n', *, $, ( #3, #45 ), .T. ) ;",
        "#123456789=B('',(-0.1234567890123456,1.2345678901234567E+2,-12345.678901234567),.F.,#9);",
        "#1=B('a;b',#2);",
        "#1=A2(0,C3(4.),.D5.);",
        "#1=(A2(1)B(2));",
        "#1=B(\"0FF\");",
        "#1=B('\\X2\\00E9\\X0\\');",
        "#10000000000000000000=B(#10000000000000000000);",
    ];

    /// Each is met after the instance that it was made from, so its pattern may be known.
    #[test]
    fn what_fits_a_pattern_is_what_the_strict_scanner_takes_without_a_departure() {
        let (alphabet, mut taken) = (b"059.-E,() #=;'\\AT\0\n", 0);
        for sound in INSTANCES.map(str::as_bytes) {
            let padded = |instance: &[u8]| [instance, &[b' '; size_of::<Window>()]].concat();
            let (mut index, text, limits) = (Index::default(), padded(sound), Limits::default());
            DataScanner { text: &text, limits: &limits }.sequence(0, text.len(), &mut index);
            for (at, gap) in (0..sound.len()).flat_map(|at| [1, 2].map(|gap| (at, gap))) {
                for (&first, &second) in
                    alphabet.iter().flat_map(|a| alphabet.iter().map(move |b| (a, b)))
                {
                    let mut changed = sound.to_vec();
                    (changed[at], changed[(at + gap) % sound.len()]) = (first, second);
                    let (text, mut entries) = (padded(&changed), Vec::new());
                    let end = index.patterns.run(&text, 0, 1, &mut entries);
                    let [entry] = entries[..] else { continue };
                    let (mut strict, shown) =
                        (Scanner::new(&text, limits.nesting), changed.escape_ascii());
                    strict.takes_blocks = false;
                    let scanned = strict.instance().unwrap_or_else(|_| panic!("{shown}"));
                    assert!(
                        strict.kinds.is_empty() && text[strict.at..end].trim_ascii().is_empty(),
                        "{shown}"
                    );
                    assert_eq!(
                        (entry.number, index.body(&text, entry)),
                        (scanned.number, &text[scanned.body..]),
                        "{shown}"
                    );
                    assert_eq!(
                        index.shapes[entry.shape()].name.as_bytes(),
                        strict.spelling(&scanned),
                        "{shown}"
                    );
                    taken += 1;
                }
            }
        }
        assert!(taken > 1000, "only {taken} fitted a pattern");
    }
}
