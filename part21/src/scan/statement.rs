//! The strict scanner of one statement. It takes spaces between tokens, but no comment.

use fearless_simd::{Level, dispatch};

use super::blocks::{Reached, pass_values};
use super::index::ShortSpelling;
use crate::departure::Kinds;
use crate::search::{self, is, is_within};
use crate::text::{closing_apostrophe, is_plain};
use crate::value::{ascii, is_unset_word, leading_digits, leading_number};
use crate::{DepartureKind, Text};

/// Why the scanner stopped, at [`Scanner::at`].
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Expected(&'static str),
    Nesting,
}

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    pub(super) at: usize,
    pub(super) kinds: Kinds,
    max_nesting: usize,
    /// Whether lists go to [`pass_values`] first. The result is the same.
    pub(super) takes_blocks: bool,
    /// The depths at which a typed value is open, since it holds exactly one value.
    typed_depths: Vec<usize>,
    /// The parts of the last complex instance, each after a `+`.
    parts: Vec<u8>,
    rests_on_digits: bool,
}

/// An instance up to and including its semicolon.
pub(super) struct Scanned {
    pub(super) number: u64,
    /// The offset of its first parenthesis.
    pub(super) body: usize,
    /// Where the name of a simple instance stands.
    pub(super) name: Option<(usize, usize)>,
    /// Whether other digits in its number or values could make it unsound, a number of zero aside.
    pub(super) rests_on_digits: bool,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(bytes: &'a [u8], max_nesting: usize) -> Self {
        let (typed_depths, parts) = (Vec::new(), Vec::new());
        Self {
            bytes,
            at: 0,
            kinds: Kinds::default(),
            max_nesting,
            takes_blocks: true,
            typed_depths,
            parts,
            rests_on_digits: false,
        }
    }

    #[inline]
    pub(super) fn instance(&mut self) -> Result<Scanned, Stop> {
        (self.kinds, self.rests_on_digits) = (Kinds::default(), false);
        self.expect(b'#', "an instance such as #1=NAME(...); or ENDSEC;")?;
        let number = self.instance_number()?;
        if number == 0 {
            self.kinds.add(DepartureKind::ZeroNumber);
        }
        self.expect(b'=', "= after the instance number")?;
        let (name, body) = if self.token_start() == b'(' {
            let body = self.at;
            self.complex_parts()?;
            (None, body)
        } else {
            self.record().map(|(name, body)| (Some(name), body))?
        };
        self.expect(b';', "; after the instance")?;
        Ok(Scanned { number, body, name, rests_on_digits: self.rests_on_digits })
    }

    /// The names of the instance that was scanned last, as [`super::Index::shape`] takes them.
    #[inline]
    pub(super) fn spelling(&self, scanned: &Scanned) -> &[u8] {
        scanned.name.map_or(&self.parts, |(start, end)| &self.bytes[start..end])
    }

    /// The same in a form that is quick to look up, for a simple instance whose name is not long.
    #[inline]
    pub(super) fn short_spelling(&self, scanned: &Scanned) -> Option<ShortSpelling> {
        let (start, end) = scanned.name?;
        ShortSpelling::new(self.bytes[start..].first_chunk()?, end - start)
    }

    fn complex_parts(&mut self) -> Result<(), Stop> {
        self.at += 1;
        self.parts.clear();
        while self.parts.is_empty() || self.token_start() != b')' {
            let ((start, end), _) = self.record()?;
            self.parts.push(b'+');
            self.parts.extend_from_slice(&self.bytes[start..end]);
        }
        self.at += 1;
        Ok(())
    }

    /// `NAME(...)`: where the name stands, and where the parameters start.
    #[inline]
    pub(super) fn record(&mut self) -> Result<((usize, usize), usize), Stop> {
        self.token_start();
        let start = self.at;
        self.keyword("an entity name")?;
        let end = self.at;
        self.expect(b'(', "( after the entity name")?;
        let body = self.at - 1;
        self.parameters()?;
        Ok(((start, end), body))
    }

    /// From just inside a parenthesis to just past its partner.
    #[inline]
    fn parameters(&mut self) -> Result<(), Stop> {
        self.typed_depths.clear();
        let (mut depth, mut may_be_empty) = (1, true);
        loop {
            let first = self.token_start();
            if !(first == b')' && may_be_empty) && self.value_or_opening(first, depth)? {
                (depth, may_be_empty) = (depth + 1, first == b'(');
                if depth > self.max_nesting {
                    return Err(Stop::Nesting);
                }
                if !(first == b'(' && self.takes_blocks && depth < self.max_nesting) {
                    continue;
                }
                match dispatch!(Level::new(), simd => pass_values(simd, self.bytes, self.at)) {
                    Reached::End(at) => self.at = at,
                    Reached::Value { at, in_row } => {
                        (depth, may_be_empty) = (depth + usize::from(in_row), at == self.at);
                        self.at = at;
                        continue;
                    }
                }
            }
            may_be_empty = false;
            loop {
                let in_typed = self.typed_depths.last() == Some(&depth);
                match self.token_start() {
                    b',' if !in_typed => break self.at += 1,
                    b')' => self.at += 1,
                    _ if in_typed => return Err(Stop::Expected(") after a typed value")),
                    _ => return Err(Stop::Expected(", or ) after a value")),
                }
                if in_typed {
                    self.typed_depths.pop();
                }
                depth -= 1;
                if depth == 0 {
                    return Ok(());
                }
            }
        }
    }

    /// Passes a plain value, or the opening of a list or typed value; true for an opening.
    #[inline(always)]
    pub(super) fn value_or_opening(&mut self, first: u8, depth: usize) -> Result<bool, Stop> {
        match first {
            b'#' if self.byte(1).is_ascii_digit() => {
                self.at += 1;
                let start = self.at;
                if self.digits() > 19 {
                    self.at = start;
                    self.instance_number()?;
                }
            }
            b'0'..=b'9' | b'+' | b'-' => self.number()?,
            b'\'' if self.bytes[self.at..].starts_with(b"'',") => self.at += 2,
            b'\'' => self.string()?,
            b'(' => {
                self.at += 1;
                return Ok(true);
            }
            b'.' if self.byte(1).is_ascii_digit() => self.number()?,
            b'.' => self.enumeration()?,
            b'$' | b'*' => self.at += 1,
            b'"' => self.binary()?,
            b'#' | b'@' => self.external()?,
            // In place of a value, and not of a list's first one: so it follows a comma.
            b')' if self.typed_depths.last() != Some(&depth) => {
                self.kinds.add(DepartureKind::TrailingComma);
            }
            _ => {
                self.cased_keyword("a value")?;
                self.expect(b'(', "( after a type name")?;
                self.typed_depths.push(depth + 1);
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn number(&mut self) -> Result<(), Stop> {
        self.at += usize::from(matches!(self.byte(0), b'+' | b'-'));
        let whole = self.digits();
        let has_point = self.byte(0) == b'.';
        self.at += usize::from(has_point);
        let fraction = if has_point { self.digits() } else { 0 };
        if whole == 0 {
            if fraction == 0 {
                return Err(Stop::Expected("a digit"));
            }
            self.kinds.add(DepartureKind::MalformedReal);
        }
        if let letter @ (b'E' | b'e') = self.byte(0) {
            self.at += 1 + usize::from(matches!(self.byte(1), b'+' | b'-'));
            if self.digits() == 0 {
                return Err(Stop::Expected("a digit in the exponent"));
            }
            if letter == b'e' {
                self.kinds.add(DepartureKind::LowerCase);
            }
            if !has_point {
                self.kinds.add(DepartureKind::MalformedReal);
            }
        }
        Ok(())
    }

    /// Passes a run of digits, eight at a time, and returns its length.
    #[inline(always)]
    fn digits(&mut self) -> usize {
        let start = self.at;
        while let Some(&word) = self.bytes.get(self.at..).and_then(|rest| rest.first_chunk()) {
            let count = leading_digits(word);
            if count < 8 {
                self.at += count;
                return self.at - start;
            }
            self.at += 8;
        }
        while self.byte(0).is_ascii_digit() {
            self.at += 1;
        }
        self.at - start
    }

    #[inline]
    fn instance_number(&mut self) -> Result<u64, Stop> {
        let (number, digits) = leading_number(&self.bytes[self.at..]);
        if digits == 0 {
            return Err(Stop::Expected("a number after #"));
        }
        self.rests_on_digits |= digits > 19;
        if digits > 19 && ascii(&self.bytes[self.at..self.at + digits]).parse::<u64>().is_err() {
            return Err(Stop::Expected("an instance number below 2^64"));
        }
        self.at += digits;
        Ok(number)
    }

    #[inline(always)]
    fn string(&mut self) -> Result<(), Stop> {
        let start = self.at + 1;
        let end = closing_apostrophe(self.bytes, start)
            .ok_or(Stop::Expected("an apostrophe that ends this string"))?;
        let content = &self.bytes[start..end];
        if !content.iter().all(|&byte| is_plain(byte)) {
            self.rests_on_digits = true;
            self.kinds.join(Text(content).decode_noting().1);
        }
        self.at = end + 1;
        Ok(())
    }

    #[inline]
    fn enumeration(&mut self) -> Result<(), Stop> {
        self.at += 1;
        let start = self.at;
        self.cased_keyword("an enumeration item")?;
        if is_unset_word(&self.bytes[start..self.at]) {
            self.kinds.add(DepartureKind::UnsetWord);
        }
        self.expect_here(b'.', ". after an enumeration item")
    }

    fn binary(&mut self) -> Result<(), Stop> {
        (self.at, self.rests_on_digits) = (self.at + 1, true);
        if !matches!(self.byte(0), b'0'..=b'3') {
            return Err(Stop::Expected("0, 1, 2 or 3 at the start of a binary"));
        }
        while self.byte(0).is_ascii_hexdigit() {
            if self.byte(0).is_ascii_lowercase() {
                self.kinds.add(DepartureKind::LowerCase);
            }
            self.at += 1;
        }
        self.expect_here(b'"', "a hexadecimal digit or the end of the binary")
    }

    fn external(&mut self) -> Result<(), Stop> {
        self.kinds.add(DepartureKind::ExternalValue);
        self.at += 1;
        if self.digits() > 0 { Ok(()) } else { self.cased_keyword("a number or a name") }
    }

    #[inline]
    fn cased_keyword(&mut self, expected: &'static str) -> Result<(), Stop> {
        let start = self.at;
        self.keyword(expected)?;
        if self.bytes[start..self.at].iter().any(u8::is_ascii_lowercase) {
            self.kinds.add(DepartureKind::LowerCase);
        }
        Ok(())
    }

    #[inline]
    fn keyword(&mut self, expected: &'static str) -> Result<(), Stop> {
        self.at += usize::from(self.byte(0) == b'!');
        if !(self.byte(0).is_ascii_alphabetic() || self.byte(0) == b'_') {
            return Err(Stop::Expected(expected));
        }
        let rest = &self.bytes[self.at..];
        let is_letter = |lane| is_within(lane, b'A', b'Z') | is_within(lane, b'a', b'z');
        let ends = |lane| !(is_letter(lane) | is_within(lane, b'0', b'9') | is(lane, b'_'));
        self.at += search::first(rest, ends).unwrap_or(rest.len());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), Stop> {
        self.token_start();
        self.expect_here(byte, expected)
    }

    #[inline(always)]
    fn expect_here(&mut self, byte: u8, expected: &'static str) -> Result<(), Stop> {
        if self.byte(0) != byte {
            return Err(Stop::Expected(expected));
        }
        self.at += 1;
        Ok(())
    }

    /// Passes white space, and returns the byte after it.
    #[inline(always)]
    pub(super) fn token_start(&mut self) -> u8 {
        loop {
            match self.byte(0) {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                byte => return byte,
            }
        }
    }

    /// 0 past the end, which no rule accepts.
    #[inline(always)]
    fn byte(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(0)
    }
}
