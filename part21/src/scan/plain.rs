//! Runs of plain instances: simple ones of an entity that was met before, with plain values.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x32};

use super::blocks::{Reached, pass_values};
use super::index::{Entry, Index, ShortSpelling};
use super::patterns::Pattern;
use crate::value::leading_number;

/// The parameters, and one list in them.
pub(super) const NESTING: usize = 2;
/// Holds the longest number and name that are taken here, with their signs and spaces.
const HEAD: usize = 64;
const MOST_DIGITS: usize = 19;

/// Indexes the plain instances from `at` on that start before `goal`, as the strict scanner would.
/// Returns where it stopped.
pub(super) fn run(text: &[u8], at: usize, goal: usize, index: &mut Index) -> usize {
    dispatch!(Level::new(), simd => {
        let (mut at, mut last) = (at, None);
        while at < goal && let Some((entry, end)) = instance(simd, text, at, index, &mut last) {
            index.entries.push(entry);
            at = end;
            while let Some(b'\n' | b'\r' | b' ') = text.get(at) {
                at += 1;
            }
        }
        at
    })
}

#[derive(Clone, Copy)]
struct Name {
    spelling: ShortSpelling,
    length: usize,
    shape: u32,
}

impl Name {
    /// Like instances often come in runs, and then `last` spares the search.
    #[inline(always)]
    fn at<S: Simd>(simd: S, letters: &[u8; 32], last: Option<Self>, index: &Index) -> Option<Self> {
        if let Some(last) = last
            && ShortSpelling::new(letters, last.length) == Some(last.spelling)
            && letters.get(last.length).is_some_and(|&next| next <= b'(')
        {
            return Some(last);
        }
        let ends = u8x32::load_array_ref(simd, letters).simd_le(b'(').to_bitmask();
        let length = ends.trailing_zeros() as usize;
        let spelling = ShortSpelling::new(letters, length)?;
        Some(Self { spelling, length, shape: index.plain_shape(spelling)? })
    }
}

/// The entry, and the offset past its semicolon.
#[inline(always)]
fn instance<S: Simd>(
    simd: S,
    text: &[u8],
    start: usize,
    index: &mut Index,
    last: &mut Option<Name>,
) -> Option<(Entry, usize)> {
    let head @ [b'#', after_hash @ ..] = text.get(start..)?.first_chunk::<HEAD>()? else {
        return None;
    };
    let (number @ 1.., digits @ ..=MOST_DIGITS) = leading_number(after_hash) else { return None };
    let name = match head[1 + digits..] {
        [b'=', b' ', ..] => digits + 3,
        [b'=', ..] => digits + 2,
        [b' ', b'=', b' ', ..] => digits + 4,
        _ => return None,
    };
    *last = Name::at(simd, head[name..].first_chunk()?, *last, index);
    let Name { length, shape, .. } = (*last)?;
    let body = match head[name + length..] {
        [b'(', ..] => name + length,
        [b' ', b'(', ..] => name + length + 1,
        _ => return None,
    };
    // After an empty name, a point has nothing but numbers.
    let first = start + body + if head[body..].starts_with(b"('',") { 4 } else { 1 };
    let block = text.get(first..)?.first_chunk()?;
    let pattern = Pattern::of(simd, block);
    if let Some(pattern) = &pattern
        && index.patterns.has(simd, pattern)
    {
        return Some((Entry::new(number, start, body, shape), first + pattern.length));
    }
    let Reached::End(close) = pass_values(simd, text, first) else { return None };
    let end = match text[close + 1..] {
        [b';', ..] => close + 2,
        [b' ', b';', ..] => close + 3,
        _ => return None,
    };
    // The pattern ends too soon if a string holds a semicolon.
    if let Some(pattern) = &pattern
        && first + pattern.length == end
    {
        index.patterns.add(pattern);
    }
    Some((Entry::new(number, start, body, shape), end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::scan::data::DataScanner;
    use crate::scan::statement::Scanner;

    const INSTANCES: [&str; 5] = [
        "#12=A2('',(1.5,-20.E-3,0.));",
        "#7 = A2 ( 'n', *, $, ( #3, #45 ), .T. ) ;",
        "#123456789=B('',(-0.1234567890123456,1.2345678901234567E+2,-12345.678901234567),.F.,#9);",
        "#1=B('a;b',#2);",
        "#1=A2(0);",
    ];

    /// Each is met after the instance that it was made from, so its name and pattern may be known.
    #[test]
    fn what_is_taken_as_plain_is_what_the_strict_scanner_takes_without_a_departure() {
        let (alphabet, mut taken) = (b"05.-E,() #=;'\\AT\0\n", 0);
        for sound in INSTANCES.map(str::as_bytes) {
            let padded = |instance: &[u8]| [instance, &[b' '; 2 * HEAD]].concat();
            let (mut index, text) = (Index::default(), padded(&sound.repeat(2)));
            DataScanner { text: &text, limits: &Limits::default() }.sequence(
                0,
                text.len(),
                &mut index,
            );
            for (at, gap) in (0..sound.len()).flat_map(|at| [1, 2].map(|gap| (at, gap))) {
                for (&first, &second) in
                    alphabet.iter().flat_map(|a| alphabet.iter().map(move |b| (a, b)))
                {
                    let mut changed = sound.to_vec();
                    (changed[at], changed[(at + gap) % sound.len()]) = (first, second);
                    let text = padded(&[sound, &changed].concat());
                    index.entries.clear();
                    let end = run(&text, 0, sound.len() + 1, &mut index);
                    let [_, entry] = index.entries[..] else { continue };
                    let (mut strict, shown) =
                        (Scanner::new(&text, NESTING), changed.escape_ascii());
                    (strict.at, strict.takes_blocks) = (entry.start(), false);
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
        assert!(taken > 1000, "only {taken} were taken as plain");
    }
}
