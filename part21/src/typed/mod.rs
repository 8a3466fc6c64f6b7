//! What generated code rests on: views of entities, typed attributes, selects and lists.

mod debug;
mod decode;
mod list;
mod select;

use std::marker::PhantomData;

pub use decode::{Bits, Decode, Logical, Maybe, Site};
pub use list::List;
pub use select::{Choice, Defined, Members, Select};

use crate::{Dictionary, EntityInfo, Fault, Instance, Value, Values};

/// A typed view of an instance. It derefs to its first supertype, and in the end to [`Instance`],
/// whose [`cast`](Instance::cast) reaches subtypes and the other parts of a complex instance.
pub trait Entity<'a>: Copy {
    /// The dictionary of the entity's schema.
    const DICTIONARY: &'static Dictionary;
    #[doc(hidden)]
    const INDEX: u16;

    /// Unchecked; use [`Instance::cast`].
    #[doc(hidden)]
    fn wrap(instance: Instance<'a>) -> Self;

    /// The untyped instance.
    fn untyped(self) -> Instance<'a>;

    /// The same instance as one of its supertypes.
    fn upcast<Supertype: Entity<'a> + Accepts<Self>>(self) -> Supertype {
        Supertype::wrap(self.untyped())
    }
}

/// An `E` may stand where `Self` is wanted: `Self` is `E`, a supertype of it, or a select.
///
/// A select takes any entity here, since a complex instance is more than its Rust type says. Whether it
/// lists the instance is checked when that is written.
pub trait Accepts<E> {
    #[doc(hidden)]
    const MEMBERS: Option<&'static Members> = None;
}

/// A generated enumeration.
pub trait Enumeration: Copy + Eq + 'static {
    /// The type's name in EXPRESS.
    const NAME: &'static str;
    /// Each item, with its name in upper case.
    const ITEMS: &'static [(Self, &'static str)];

    /// The item's name in upper case.
    fn name(self) -> &'static str {
        Self::ITEMS.iter().find(|(item, _)| *item == self).map_or("", |(_, name)| name)
    }
}

/// An explicit attribute of type `T`, such as `Circle::RADIUS`: the key for reading and writing it.
pub struct Attribute<T> {
    pub(crate) entity: u16,
    pub(crate) position: u16,
    value: PhantomData<fn() -> T>,
}

impl<T> Attribute<T> {
    /// For generated code.
    #[doc(hidden)]
    pub const fn new(entity: u16, position: u16) -> Self {
        Self { entity, position, value: PhantomData }
    }

    /// Its value in `owner` as a supertype `U`, for files of a schema that allows more there.
    pub fn read_as<'a, U: Decode<'a> + Accepts<T>>(
        self,
        owner: Instance<'a>,
    ) -> Result<Option<U>, Fault> {
        Attribute::<U>::new(self.entity, self.position).read_optional(&owner)
    }
}

impl<'a, T: Decode<'a>> Attribute<T> {
    /// For generated code.
    #[doc(hidden)]
    #[inline]
    pub fn read(self, owner: &Instance<'a>) -> Result<T, Fault> {
        let site = Site::new(*owner, self.entity, self.position);
        let text = site.text();
        match text.and_then(|text| T::decode_usual(text, &site)) {
            Some((value, _)) => Ok(value),
            None => T::decode(site.value(text)?, site),
        }
    }

    /// For generated code.
    #[doc(hidden)]
    #[inline]
    pub fn read_optional(self, owner: &Instance<'a>) -> Result<Option<T>, Fault> {
        let site = Site::new(*owner, self.entity, self.position);
        let text = site.text();
        if let Some((value, _)) = text.and_then(|text| T::decode_usual(text, &site)) {
            return Ok(Some(value));
        }
        match site.value(text)? {
            Value::Unset | Value::Derived => Ok(None),
            // Some translators write `.UNSET.` for `$`, but an enumeration may have such an item.
            Value::Enumeration(item) if crate::value::is_unset_word(item.as_bytes()) => {
                Ok(T::decode(Value::Enumeration(item), site).ok())
            }
            value => T::decode(value, site).map(Some),
        }
    }
}

impl<'a> Instance<'a> {
    /// The value of an attribute, by its entity and its position there.
    #[inline(always)]
    pub(crate) fn parameter(self, entity: u16, position: u16) -> Option<Value<'a>> {
        Values::from_rest(self.document, self.parameter_text(entity, position)?).get(0)
    }

    /// The text from that value onwards.
    fn parameter_text(self, entity: u16, position: u16) -> Option<&'a [u8]> {
        let (values, first) = match self.shape().first_parameter(entity) {
            Some(first) => (Values::new(self.document, self.document.body(self.place())), first),
            None => self.record_of(entity)?,
        };
        values.text_at(first + usize::from(position))
    }

    /// The parameters of the record that holds an entity's attributes, and where those start.
    #[inline(never)]
    fn record_of(self, entity: u16) -> Option<(Values<'a>, usize)> {
        let slot = self.shape().slot(entity)?;
        Some((self.parameters(slot)?, slot.first_parameter as usize))
    }

    /// The entity of this instance that derives an attribute, if one does.
    pub(crate) fn deriver(self, entity: u16, position: u16) -> Option<&'static EntityInfo> {
        self.entities().find(|own| own.derives.contains(&(entity, position)))
    }
}
