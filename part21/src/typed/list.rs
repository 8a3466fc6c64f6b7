//! Aggregates.

use std::fmt;
use std::marker::PhantomData;

use super::debug::Plain;
use super::decode::Usual;
use super::{Decode, Site};
use crate::{Fault, Value, Values};

/// A `LIST`, `SET`, `BAG` or `ARRAY`, whose members are decoded as they are visited.
pub struct List<'a, T> {
    values: Values<'a>,
    site: Site<'a>,
    member: PhantomData<fn() -> T>,
}

impl<'a, T: Decode<'a>> List<'a, T> {
    /// The members, in the order written.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Result<T, Fault>> + use<'a, T> {
        let (site, mut values) = (self.site, self.values.clone());
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if values.is_empty() {
                    return None;
                }
                let usual = values.next_by(|text| T::decode_usual(text, &site));
                usual.map(Ok).or_else(|| values.next().map(|value| T::decode(value, site)))
            },
        )
    }

    /// All the members, or the first fault.
    pub fn to_vec(&self) -> Result<Vec<T>, Fault> {
        self.iter().collect()
    }

    /// The count of members. It takes a pass over the list.
    pub fn len(&self) -> usize {
        self.values.clone().count()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

impl<'a, T> Decode<'a> for List<'a, T> {
    #[inline]
    fn decode_usual(text: &'a [u8], &site: &Site<'a>) -> Usual<Self> {
        let values = text.starts_with(b"(").then(|| Values::new(site.document(), text))?;
        Some((Self { values, site, member: PhantomData }, None))
    }

    #[inline]
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        match value {
            Value::List(values) => Ok(Self { values, site, member: PhantomData }),
            other => site.otherwise(other, "a list"),
        }
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), site: self.site, member: PhantomData }
    }
}

impl<T> fmt::Debug for List<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Plain(Value::List(self.values.clone())).fmt(formatter)
    }
}
