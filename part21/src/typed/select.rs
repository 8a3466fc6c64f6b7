//! Selects, and the defined types that they tell apart.

use super::{Decode, Entity, Site};
use crate::{Fault, Instance, Value};

/// A generated select type. It derefs to [`Choice`].
pub trait Select {}

/// A defined type or an enumeration, as a member of a select.
pub trait Defined<'a> {
    /// What it reads as.
    type Value: Decode<'a>;
    /// Its name in upper case, and then those of the types that are defined from it.
    const NAMES: &'static [&'static str];
}

/// The value of a select: an instance, or a value with the name of its type.
///
/// Membership is not enforced, since editions of one schema differ most in what their selects list.
#[derive(Clone, Debug)]
pub struct Choice<'a> {
    value: Value<'a>,
    instance: Option<Instance<'a>>,
    site: Site<'a>,
}

impl<'a> Choice<'a> {
    /// The instance, if the value is one.
    pub fn instance(&self) -> Option<Instance<'a>> {
        self.instance
    }

    /// The value as an `E`, if it is one.
    pub fn cast<E: Entity<'a>>(&self) -> Option<E> {
        self.instance?.cast()
    }

    /// Whether the value is an `E`.
    pub fn is<E: Entity<'a>>(&self) -> bool {
        self.cast::<E>().is_some()
    }

    /// The value, if it is a well-formed `D` or of a type defined from `D`.
    pub fn get<D: Defined<'a>>(&self) -> Option<D::Value> {
        let Value::Typed(name, inner) = &self.value else { return None };
        D::NAMES.iter().find(|known| known.eq_ignore_ascii_case(name))?;
        D::Value::decode(inner.get(0)?, self.site).ok()
    }

    /// The value as a finite number, whatever its type, or with none.
    pub fn number(&self) -> Option<f64> {
        f64::decode(self.value.clone(), self.site).ok()
    }

    /// The name of the entity or type, as written; none for a value that lacks its type.
    pub fn type_name(&self) -> Option<&'a str> {
        match self.value {
            Value::Typed(name, _) => Some(name),
            _ => self.instance.map(Instance::type_name),
        }
    }

    /// The untyped value.
    pub fn value(&self) -> Value<'a> {
        self.value.clone()
    }

    /// A fault that says that the value is not the `expected` one, for a member that cannot be used.
    pub fn unexpected(&self, expected: &str) -> Fault {
        self.site.mismatch(&self.value, expected)
    }
}

impl<'a> Decode<'a> for Choice<'a> {
    fn decode(value: Value<'a>, site: Site<'a>) -> Result<Self, Fault> {
        let instance = match value {
            Value::Reference(reference) => Some(site.follow(reference)?),
            Value::Unset | Value::Derived => return Err(site.mismatch(&value, "a value")),
            _ => None,
        };
        Ok(Self { value, instance, site })
    }
}
