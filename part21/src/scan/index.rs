//! What the scanner keeps of each instance.

use rustc_hash::FxHashMap;

use super::patterns::Patterns;
use crate::departure::{Kinds, Noted};
use crate::value::ascii;
use crate::{DepartureKind, long_name};

const START_BITS: u32 = 36;
const HEAD_BITS: u32 = 8;
pub(crate) const MAX_SHAPES: usize = 1 << (64 - START_BITS - HEAD_BITS);
pub(super) const MAX_TEXT: u64 = 1 << START_BITS;
pub(super) const MAX_HEAD: usize = (1 << HEAD_BITS) - 1;

/// An instance in 16 bytes.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) number: u64,
    packed: u64,
}

impl Entry {
    /// `head` is the distance from `#` to the first parenthesis, or 0 if the body is a tidied copy.
    #[inline]
    pub(super) fn new(number: u64, start: usize, head: usize, shape: u32) -> Self {
        let packed = start as u64 | (head as u64) << START_BITS;
        Self { number, packed: packed | u64::from(shape) << (START_BITS + HEAD_BITS) }
    }

    #[inline]
    pub(crate) fn start(self) -> usize {
        (self.packed & (MAX_TEXT - 1)) as usize
    }

    #[inline]
    fn head(self) -> usize {
        (self.packed >> START_BITS) as usize & MAX_HEAD
    }

    #[inline]
    pub(crate) fn shape(self) -> usize {
        (self.packed >> (START_BITS + HEAD_BITS)) as usize
    }
}

/// The names with which an instance is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ShapeKey {
    /// Upper case; the parts of a complex instance joined by `+`.
    pub(crate) name: String,
    pub(crate) complex: bool,
}

/// A name padded with zeros to one size, so that it is hashed and compared without a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShortSpelling(u128, u128);

impl ShortSpelling {
    /// The first `length` bytes, if there are so many.
    #[inline]
    pub(super) fn new(bytes: &[u8; 32], length: usize) -> Option<Self> {
        const MASKS: [[u8; 32]; 2] = [[0xff; 32], [0; 32]];
        let mask = &MASKS.as_flattened()[bytes.len().checked_sub(length)?..];
        let half = |bytes: &[u8], at| bytes[at..].first_chunk().copied().map(u128::from_ne_bytes);
        Some(Self(half(bytes, 0)? & half(mask, 0)?, half(bytes, 16)? & half(mask, 16)?))
    }
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) entries: Vec<Entry>,
    pub(crate) shapes: Vec<ShapeKey>,
    pub(crate) noted: Vec<Noted>,
    shape_numbers: FxHashMap<ShapeKey, u32>,
    /// By names as written, so that the usual instance costs one look-up and no allocation.
    spellings: FxHashMap<Box<[u8]>, (u32, Kinds)>,
    short_spellings: FxHashMap<ShortSpelling, (u32, Kinds)>,
    pub(super) patterns: Patterns,
    copies: Vec<u8>,
    /// From an instance's start in the text to its body in `copies`.
    copied: FxHashMap<usize, usize>,
}

impl Index {
    /// Sized so that a small file's tables seldom have to grow.
    pub(super) fn with_room_for(text: &[u8]) -> Self {
        let mut index = Self::default();
        let shapes = (text.len() / 64).min(100);
        index.entries.reserve((text.len() / 40).min(1 << 16));
        index.shapes.reserve(shapes);
        index.shape_numbers.reserve(shapes);
        index.short_spellings.reserve(shapes);
        index
    }

    #[inline]
    pub(crate) fn body<'a>(&'a self, text: &'a [u8], entry: Entry) -> &'a [u8] {
        match entry.head() {
            0 => self.copy(entry),
            head => &text[entry.start() + head..],
        }
    }

    #[cold]
    fn copy(&self, entry: Entry) -> &[u8] {
        &self.copies[self.copied[&entry.start()]..]
    }

    #[inline]
    pub(crate) fn note(&mut self, kinds: Kinds, offset: usize, instance: Option<u64>) {
        if !kinds.is_empty() {
            self.noted.push(Noted { kinds, offset, instance });
        }
    }

    pub(super) fn keep_copy(&mut self, start: usize, body: &[u8]) {
        self.copied.insert(start, self.copies.len());
        self.copies.extend_from_slice(body);
    }

    /// Gives an instance another body, in which the reader has mended something.
    pub(crate) fn mend(&mut self, place: u32, body: &[u8], kind: DepartureKind) {
        let entry = self.entries[place as usize];
        self.entries[place as usize] =
            Entry::new(entry.number, entry.start(), 0, entry.shape() as u32);
        self.keep_copy(entry.start(), body);
        self.note(kind.into(), entry.start(), Some(entry.number));
    }

    /// The shape of a spelling, in which each part of a complex instance follows a `+`.
    /// None when there are more shapes than an entry can tell apart.
    #[inline(always)]
    pub(super) fn shape<'a>(
        &mut self,
        short: Option<ShortSpelling>,
        spelling: impl Fn() -> &'a [u8],
    ) -> Option<(u32, Kinds)> {
        let known = match &short {
            Some(short) => self.short_spellings.get(short),
            None => self.spellings.get(spelling()),
        };
        known.copied().or_else(|| self.new_spelling(short, spelling()))
    }

    #[cold]
    fn new_spelling(
        &mut self,
        short: Option<ShortSpelling>,
        spelling: &[u8],
    ) -> Option<(u32, Kinds)> {
        let parts = spelling.strip_prefix(b"+");
        let written = ascii(parts.unwrap_or(spelling));
        let key = ShapeKey { name: written.to_ascii_uppercase(), complex: parts.is_some() };
        let mut kinds = Kinds::default();
        if key.name != written {
            kinds.add(DepartureKind::LowerCase);
        }
        let parts = key.name.split('+');
        let long_parts = parts.clone().map(|part| long_name(part).unwrap_or(part));
        if key.complex && !parts.is_sorted() && !long_parts.is_sorted() {
            kinds.add(DepartureKind::UnsortedComplex);
        }
        let found = (self.shape_number(key)?, kinds);
        match short {
            Some(short) => self.short_spellings.insert(short, found),
            None => self.spellings.insert(spelling.into(), found),
        };
        Some(found)
    }

    fn shape_number(&mut self, key: ShapeKey) -> Option<u32> {
        if let Some(&number) = self.shape_numbers.get(&key) {
            return Some(number);
        }
        let number = (self.shapes.len() < MAX_SHAPES).then_some(self.shapes.len() as u32)?;
        self.shapes.push(key.clone());
        self.shape_numbers.insert(key, number);
        Some(number)
    }

    /// Adds the index of the next stretch of the text.
    pub(super) fn append(&mut self, next: Self) -> Option<()> {
        let shapes: Option<Vec<u32>> =
            next.shapes.into_iter().map(|key| self.shape_number(key)).collect();
        let shapes = shapes?;
        self.entries.extend(next.entries.iter().map(|entry| {
            Entry::new(entry.number, entry.start(), entry.head(), shapes[entry.shape()])
        }));
        self.noted.extend(next.noted);
        let base = self.copies.len();
        self.copied.extend(next.copied.into_iter().map(|(start, body)| (start, base + body)));
        self.copies.extend(next.copies);
        Some(())
    }
}
