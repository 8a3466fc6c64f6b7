//! From untyped values to Rust types. Lenient where the meaning is beyond doubt.

use std::borrow::Cow;

use super::{Entity, Enumeration};
use crate::value::leading_number;
use crate::{Dictionary, Document, Fault, Instance, Reference, Value, Values};

/// Below 2⁵³, up to which a real holds every whole number.
const LARGEST_EXACT: f64 = 9e15;

pub(super) type Usual<T> = Option<(T, Option<usize>)>;

/// A type that an attribute can have.
pub trait Decode<'a>: Sized {
    #[doc(hidden)]
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault>;

    /// A short cut from the text to what `decode` would give, and its length if that is known.
    /// None leaves the value to `decode`.
    #[doc(hidden)]
    #[inline]
    fn decode_usual(_text: &'a [u8], _site: &Site<'a>) -> Usual<Self> {
        None
    }
}

/// The attribute that is being read, for generated code.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    owner: Instance<'a>,
    entity: u16,
    position: u16,
}

impl<'a> Site<'a> {
    #[inline]
    pub(super) fn new(owner: Instance<'a>, entity: u16, position: u16) -> Self {
        Self { owner, entity, position }
    }

    #[inline]
    pub(super) fn document(self) -> &'a Document {
        self.owner.document
    }

    /// The text from the attribute's value onwards.
    #[inline]
    pub(super) fn text(&self) -> Option<&'a [u8]> {
        self.owner.parameter_text(self.entity, self.position)
    }

    pub(super) fn value(self, text: Option<&'a [u8]>) -> Result<Value<'a>, Fault> {
        let value = text.and_then(|text| Values::from_rest(self.document(), text).get(0));
        value.ok_or_else(|| self.missing())
    }

    #[cold]
    fn missing(self) -> Fault {
        self.owner.malformation().unwrap_or_else(|| self.fault("is missing"))
    }

    #[cold]
    fn fault(self, problem: &str) -> Fault {
        let entity = self.owner.dictionary().at(self.entity);
        let attribute = entity.attributes()[usize::from(self.position)].name();
        Fault::new(self.owner, format!("{}.{attribute} {problem}", entity.name()))
    }

    #[cold]
    pub(super) fn mismatch(self, value: &Value<'_>, expected: &str) -> Fault {
        if let Value::Derived = value
            && let Some(deriver) = self.owner.deriver(self.entity, self.position)
        {
            let problem = format!("is derived in {}, so the file holds no value", deriver.name());
            return self.fault(&problem);
        }
        self.fault(&format!("holds {}; expected {expected}", value.describe()))
    }

    #[inline]
    pub(super) fn follow(self, reference: Reference<'a>) -> Result<Instance<'a>, Fault> {
        match reference.instance() {
            Some(target) if !reference.document.is_ambiguous(reference.number()) => {
                Ok(target.with_schema(self.owner.schema()))
            }
            _ => Err(self.broken(reference)),
        }
    }

    #[cold]
    fn broken(self, reference: Reference<'a>) -> Fault {
        let number = reference.number();
        let problem = match (reference.instance(), reference.document.external(number)) {
            (Some(_), _) => "is defined twice, differently".into(),
            (None, Some(resource)) => format!("lies in another file, <{resource}>"),
            (None, None) => "does not exist".into(),
        };
        self.fault(&format!("refers to #{number}, which {problem}"))
    }

    /// For a value of another form: one that is needlessly typed is unwrapped, any other refused.
    #[cold]
    pub(super) fn otherwise<T: Decode<'a>>(
        self,
        value: Value<'a>,
        expected: &str,
    ) -> Result<T, Fault> {
        match &value {
            Value::Typed(_, inner) => T::decode(inner.get(0).unwrap_or(Value::Unset), self),
            _ => Err(self.mismatch(&value, expected)),
        }
    }

    /// The item of `E` that `value` names.
    pub fn item<E: Enumeration + Decode<'a>>(self, value: Value<'a>) -> Result<E, Fault> {
        if let Value::Enumeration(written) = value
            && let Some(found) =
                E::ITEMS.iter().find(|(_, name)| name.eq_ignore_ascii_case(written))
        {
            return Ok(found.0);
        }
        self.otherwise(value, &format!("an item of {}", E::NAME))
    }

    fn entity(
        self,
        value: Value<'a>,
        dictionary: &'static Dictionary,
        entity: u16,
    ) -> Result<Instance<'a>, Fault> {
        if let Value::Reference(reference) = value {
            let target = self.follow(reference)?.seen_by(dictionary);
            if target.shape().is(entity) {
                return Ok(target);
            }
        }
        let name = dictionary.at(entity).name();
        Err(self.mismatch(&value, &format!("a known kind of {name}")))
    }
}

/// The instance that a sound reference at the start of `text` leads to, if it is of this entity.
fn referred<'a>(
    text: &[u8],
    document: &'a Document,
    dictionary: &'static Dictionary,
    entity: u16,
) -> Option<(Instance<'a>, usize)> {
    let (number, digits) = leading_number(text.strip_prefix(b"#")?);
    let target = document.get(number).filter(|_| digits > 0 && !document.is_ambiguous(number))?;
    let target = target.seen_by(dictionary);
    target.shape().is(entity).then_some((target, 1 + digits))
}

impl<'a, E: Entity<'a>> Decode<'a> for E {
    #[inline]
    fn decode_usual(text: &'a [u8], site: &Site<'a>) -> Usual<Self> {
        let (target, length) = referred(text, site.document(), E::DICTIONARY, E::INDEX)?;
        Some((E::wrap(target), Some(length)))
    }

    #[inline]
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        site.entity(value, E::DICTIONARY, E::INDEX).map(E::wrap)
    }
}

/// A real such as `0.` or `-1.0`, as most in directions are, and its length.
#[inline(always)]
fn lone_digit(text: &[u8]) -> Option<(f64, usize)> {
    let sign = usize::from(text.first() == Some(&b'-'));
    let (digit, length) = match text[sign..] {
        [digit @ b'0'..=b'9', b'.', b',' | b')', ..] => (digit, 2),
        [digit @ b'0'..=b'9', b'.', b'0', b',' | b')', ..] => (digit, 3),
        [digit @ b'0'..=b'9', b'.', b'E', b'0', b',' | b')', ..] => (digit, 4),
        _ => return None,
    };
    Some((f64::from(digit - b'0') * [1., -1.][sign], sign + length))
}

#[inline(never)]
fn leading_real(text: &[u8]) -> Option<(f64, usize)> {
    let (real, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    // An integer has no negative zero.
    let may_be_integer_zero = real.to_bits() == (-0_f64).to_bits() && text[2] != b'.';
    (real.is_finite() && !may_be_integer_zero).then_some((real, length))
}

impl<'a> Decode<'a> for f64 {
    #[inline]
    fn decode_usual(text: &'a [u8], _: &Site<'a>) -> Usual<Self> {
        let (real, length) = lone_digit(text).or_else(|| leading_real(text))?;
        Some((real, Some(length)))
    }

    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Real(real) if real.is_finite() => Ok(real),
            Value::Integer(integer) => Ok(integer as f64),
            other => site.otherwise(other, "a finite number"),
        }
    }
}

impl<'a> Decode<'a> for i64 {
    #[inline]
    fn decode_usual(text: &'a [u8], _: &Site<'a>) -> Usual<Self> {
        let (number, digits) = leading_number(text);
        let is_whole = (1..19).contains(&digits) && matches!(text[digits], b',' | b')');
        is_whole.then_some((number as i64, Some(digits)))
    }

    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Integer(integer) => Ok(integer),
            Value::Real(real) if real.fract() == 0. && real.abs() < LARGEST_EXACT => {
                Ok(real as i64)
            }
            other => site.otherwise(other, "an integer"),
        }
    }
}

impl<'a> Decode<'a> for Cow<'a, str> {
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Text(text) => Ok(text.decode()),
            // Many translators leave names unset.
            Value::Unset => Ok(Cow::Borrowed("")),
            Value::Enumeration(item) if crate::value::is_unset_word(item.as_bytes()) => {
                Ok(Cow::Borrowed(""))
            }
            other => site.otherwise(other, "a string"),
        }
    }
}

/// EXPRESS's three truth values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    Unknown,
    /// `.T.`
    True,
}

impl<'a> Decode<'a> for Logical {
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Enumeration("T" | "t") => Ok(Self::True),
            Value::Enumeration("F" | "f") => Ok(Self::False),
            Value::Enumeration("U" | "u") => Ok(Self::Unknown),
            other => site.otherwise(other, ".T., .F. or .U."),
        }
    }
}

impl<'a> Decode<'a> for bool {
    #[inline]
    fn decode_usual(text: &'a [u8], _: &Site<'a>) -> Usual<Self> {
        let [b'.', letter, b'.', ..] = *text else { return None };
        matches!(letter, b'T' | b'F').then_some((letter == b'T', Some(3)))
    }

    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Enumeration("T" | "t") => Ok(true),
            Value::Enumeration("F" | "f") => Ok(false),
            other => site.otherwise(other, ".T. or .F."),
        }
    }
}

/// A `BINARY` value, first bit first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(pub Vec<bool>);

impl<'a> Decode<'a> for Bits {
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        let Value::Binary(digits) = value else { return site.otherwise(value, "a binary") };
        let mut digits = digits.chars().filter_map(|digit| digit.to_digit(16));
        let unused = digits.next().unwrap_or(0) as usize;
        let bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
        Ok(Self(bits.skip(unused).collect()))
    }
}

/// A member of an `ARRAY OF OPTIONAL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Maybe<T>(pub Option<T>);

impl<'a, T: Decode<'a>> Decode<'a> for Maybe<T> {
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::Unset => Ok(Self(None)),
            value => T::decode(value, site).map(|member| Self(Some(member))),
        }
    }
}

/// An attribute whose type the schema leaves open.
impl<'a> Decode<'a> for Value<'a> {
    fn decode(value: Value<'a>, _: Site<'a>) -> Result<Self, Fault> {
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_digit_is_read_as_any_other_real() {
        for written in ["0.", "-0.", "1.0", "-7.E0", "9.E0"] {
            let (real, length) = lone_digit(format!("{written},1").as_bytes()).unwrap();
            assert_eq!(
                (real.to_bits(), length),
                (written.parse::<f64>().unwrap().to_bits(), written.len())
            );
        }
        for other in ["1.05,", "1.E01,", "1.0E2,", "10.,", "1,", "-", ""] {
            assert_eq!(lone_digit(other.as_bytes()), None, "{other}");
        }
    }
}
