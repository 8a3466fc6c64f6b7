//! Parameters, decoded on demand from text that the scanner has accepted.

use std::fmt;

use crate::search::{self, is, is_within};
use crate::text::closing_apostrophe;
use crate::{Document, Instance, Text};

/// One parameter, or one member of a list. These are all the forms that ISO 10303-21 has.
#[derive(Clone, Debug)]
pub enum Value<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `12`. One too large for `i64` is read as a real.
    Integer(i64),
    /// `1.5E3`
    Real(f64),
    /// `'text'`
    Text(Text<'a>),
    /// `.METRE.` without its dots, in the file's letter case.
    Enumeration(&'a str),
    /// `"0FF"` without its quotes: the count of unused bits, then hexadecimal digits.
    Binary(&'a str),
    /// `#15`
    Reference(Reference<'a>),
    /// Edition 3's names for what the file does not hold: `@7`, `@PI` or `#ORIGIN`.
    External(&'a str),
    /// `(1,2)`
    List(Values<'a>),
    /// `LENGTH_MEASURE(2.)`: the type's name in the file's letter case, and its one value.
    Typed(&'a str, Values<'a>),
}

impl Value<'_> {
    /// The form in words, for messages.
    pub fn describe(&self) -> String {
        match self {
            Self::Unset => "$".into(),
            Self::Derived => "*".into(),
            Self::Integer(value) => format!("the integer {value}"),
            Self::Real(value) => format!("the real {value:?}"),
            Self::Text(_) => "a string".into(),
            Self::Enumeration(item) => format!(".{item}."),
            Self::Binary(_) => "a binary".into(),
            Self::Reference(reference) => match reference.instance() {
                Some(instance) => format!("#{} ({})", reference.number, instance.type_name()),
                None => format!("#{}", reference.number),
            },
            Self::External(name) => format!("the external value {name}"),
            Self::List(_) => "a list".into(),
            Self::Typed(name, _) => format!("a value of type {name}"),
        }
    }
}

/// The use of an instance number as a value.
#[derive(Clone, Copy)]
pub struct Reference<'a> {
    pub(crate) document: &'a Document,
    number: u64,
}

impl<'a> Reference<'a> {
    /// The number after `#`.
    pub fn number(self) -> u64 {
        self.number
    }

    /// The instance of that number, if the file has one.
    #[inline]
    pub fn instance(self) -> Option<Instance<'a>> {
        self.document.get(self.number)
    }
}

impl fmt::Debug for Reference<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{}", self.number)
    }
}

/// The values between a pair of parentheses. Cheap to clone.
#[derive(Clone)]
pub struct Values<'a> {
    document: &'a Document,
    /// From the next value, or the closing parenthesis, onwards.
    rest: &'a [u8],
}

impl<'a> Values<'a> {
    /// `text` starts at the opening parenthesis.
    #[inline]
    pub(crate) fn new(document: &'a Document, text: &'a [u8]) -> Self {
        Self { document, rest: skip_space(&text[1..]) }
    }

    /// Whether no value is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rest[0] == b')'
    }

    /// `rest` starts at a value.
    #[inline]
    pub(crate) fn from_rest(document: &'a Document, rest: &'a [u8]) -> Self {
        Self { document, rest }
    }

    /// The text from the value at `position` onwards.
    #[inline(always)]
    pub(crate) fn text_at(mut self, position: usize) -> Option<&'a [u8]> {
        self.pass(position);
        (!self.is_empty()).then_some(self.rest)
    }

    /// Passes the next value if `read` takes its text. That may also give its length.
    #[inline(always)]
    pub(crate) fn next_by<T>(
        &mut self,
        read: impl FnOnce(&'a [u8]) -> Option<(T, Option<usize>)>,
    ) -> Option<T> {
        let (value, length) = read(self.rest)?;
        self.advance(length.unwrap_or_else(|| value_length(self.rest)));
        Some(value)
    }

    /// The value at `position`, without passing over it as `nth` must.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<Value<'a>> {
        let mut values = self.clone();
        values.pass(position);
        (!values.is_empty()).then(|| values.head().0)
    }

    #[inline(always)]
    fn pass(&mut self, count: usize) {
        for _ in 0..count {
            if self.is_empty() {
                return;
            }
            self.advance(value_length(self.rest));
        }
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) {
        self.rest = &self.rest[length..];
        if let [b',', b'!'..=u8::MAX, ..] = self.rest {
            return self.rest = &self.rest[1..];
        }
        self.rest = skip_space(self.rest);
        if self.rest[0] == b',' {
            self.rest = skip_space(&self.rest[1..]);
        }
    }

    /// The next value, and its length unless finding that needs a search.
    #[inline(always)]
    fn head(&self) -> (Value<'a>, Option<usize>) {
        let (document, rest) = (self.document, self.rest);
        match rest[0] {
            b'#' if rest[1].is_ascii_digit() => {
                let (number, digits) = leading_number(&rest[1..]);
                (Value::Reference(Reference { document, number }), Some(1 + digits))
            }
            b'0'..=b'9' | b'+' | b'-' => number(rest),
            b'(' => (Value::List(Self::new(document, rest)), None),
            _ => self.rare_head(),
        }
    }

    fn rare_head(&self) -> (Value<'a>, Option<usize>) {
        let (document, rest) = (self.document, self.rest);
        match rest[0] {
            b'.' if rest[1].is_ascii_digit() => number(rest),
            b'\'' => {
                let length = value_length(rest);
                (Value::Text(Text(&rest[1..length - 1])), Some(length))
            }
            b'$' => (Value::Unset, Some(1)),
            b'*' => (Value::Derived, Some(1)),
            first => {
                let length = token_length(rest);
                let token = ascii(&rest[..length]);
                match first {
                    b'.' => (Value::Enumeration(&token[1..length - 1]), Some(length)),
                    b'"' => (Value::Binary(&token[1..length - 1]), Some(length)),
                    b'#' | b'@' => (Value::External(token), Some(length)),
                    _ => (
                        Value::Typed(token, Self::new(document, skip_space(&rest[length..]))),
                        None,
                    ),
                }
            }
        }
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        if self.is_empty() {
            return None;
        }
        let (value, length) = self.head();
        self.advance(length.unwrap_or_else(|| value_length(self.rest)));
        Some(value)
    }

    fn nth(&mut self, position: usize) -> Option<Value<'a>> {
        self.pass(position);
        self.next()
    }

    fn count(mut self) -> usize {
        std::iter::from_fn(|| (!self.is_empty()).then(|| self.pass(1))).count()
    }
}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

#[inline]
fn number<'a>(text: &[u8]) -> (Value<'a>, Option<usize>) {
    let sign = usize::from(matches!(text[0], b'+' | b'-'));
    let (whole, digits) = leading_number(&text[sign..]);
    let length = sign + digits;
    if !matches!(text[length], b'.' | b'E' | b'e') {
        let integer = match digits {
            ..19 if text[0] == b'-' => Some(-(whole as i64)),
            ..19 => Some(whole as i64),
            _ => ascii(&text[..length]).parse().ok(),
        };
        if let Some(integer) = integer {
            return (Value::Integer(integer), Some(length));
        }
    }
    match fast_float2::parse_partial(text) {
        Ok((real, length)) => (Value::Real(real), Some(length)),
        Err(_) => (Value::Real(f64::NAN), None),
    }
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// How many of eight bytes are digits, up to the first that is none.
#[inline(always)]
pub(crate) fn leading_digits(word: [u8; 8]) -> usize {
    // A digit becomes 0 to 9; adding 0x76 to anything larger sets the byte's top bit.
    let values = u64::from_le_bytes(word) ^ (EACH_BYTE * 0x30);
    let others = (values | ((values & (EACH_BYTE * 0x7f)) + EACH_BYTE * 0x76)) & (EACH_BYTE * 0x80);
    others.trailing_zeros() as usize / 8
}

/// The value of the leading digits, modulo 2^64, and their count.
#[inline]
pub(crate) fn leading_number(text: &[u8]) -> (u64, usize) {
    // Without a loop, whose end the processor would often guess wrong.
    if let Some(&word) = text.first_chunk()
        && let count @ 1..8 = leading_digits(word)
    {
        let digits = (u64::from_le_bytes(word) & (EACH_BYTE * 0x0f)) << (64 - 8 * count);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        return ((fours & 0xffff) * 10_000 + (fours >> 32), count);
    }
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(value, count): (u64, _), digit| {
        (value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), count + 1)
    })
}

#[inline]
pub(crate) fn skip_space(mut text: &[u8]) -> &[u8] {
    while let [0..=b' ', rest @ ..] = text {
        text = rest;
    }
    text
}

/// Whether an enumeration item is the word that some translators write for `$`.
#[inline]
pub(crate) fn is_unset_word(item: &[u8]) -> bool {
    item.eq_ignore_ascii_case(b"UNSET")
}

pub(crate) fn ascii(token: &[u8]) -> &str {
    std::str::from_utf8(token).unwrap_or_default()
}

#[inline]
pub(crate) fn token_length(text: &[u8]) -> usize {
    let ends = |lane| is_within(lane, 0, b' ') | is(lane, b',') | is_within(lane, b'(', b')');
    search::first(text, ends).unwrap_or(text.len())
}

/// The length of the value, or of the record, at the start of `text`.
#[inline(always)]
pub(crate) fn value_length(text: &[u8]) -> usize {
    match text {
        [b'\'', b'\'', b',', ..] => 2,
        [b'\'', ..] => past_string(text, 0),
        [b'(' | b'A'..=b'Z' | b'a'..=b'z' | b'!' | b'_', ..] => past_parentheses(text),
        _ => token_length(text),
    }
}

#[inline]
fn past_string(text: &[u8], opening: usize) -> usize {
    closing_apostrophe(text, opening + 1).map_or(text.len(), |closing| closing + 1)
}

fn past_parentheses(text: &[u8]) -> usize {
    let (mut at, mut depth) = (0, 0);
    // The apostrophe and both parentheses are neighbours in ASCII.
    while let Some(step) = search::first(&text[at..], |lane| is_within(lane, b'\'', b')')) {
        at += step + 1;
        match text[at - 1] {
            b'(' => depth += 1,
            b')' if depth == 1 => return at,
            b')' => depth -= 1,
            _ => at = past_string(text, at - 1),
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leading_digits_have_their_value_at_any_length() {
        for digits in ["9999999999", "1203004567", "0000000001"] {
            for count in 0..=digits.len() {
                for rest in ["", ",", ",#12345678", "/99999999", ":00000000", "é12345678"] {
                    let (text, value) =
                        (digits[..count].to_owned() + rest, digits[..count].parse());
                    assert_eq!(leading_number(text.as_bytes()), (value.unwrap_or(0), count));
                }
            }
        }
    }
}
