//! One entity instance, and its records.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::scan::MAX_SHAPES;
use crate::shape::{Shape, Slot};
use crate::value::{skip_space, token_length, value_length};
use crate::{Dictionary, Document, Entity, EntityInfo, Fault, Value, Values};

const SHAPE_AT: u32 = u32::BITS;
const SCHEMA_AT: u32 = SHAPE_AT + MAX_SHAPES.ilog2();

/// An entity instance of a [`Document`]. Instances are ordered as in the file.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub(crate) document: &'a Document,
    /// From the lowest bits up: its place, its shape and its schema. In one number, since a pair of
    /// words is passed in registers.
    key: u64,
}

/// A name with its parameters: a simple instance, one part of a complex one, or a header entity.
#[derive(Clone, Debug)]
pub struct Record<'a> {
    pub(crate) name: &'a str,
    pub(crate) parameters: Values<'a>,
}

impl<'a> Record<'a> {
    /// The entity's name, in upper case.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The parameters, in order.
    pub fn parameters(&self) -> Values<'a> {
        self.parameters.clone()
    }
}

impl<'a> Instance<'a> {
    /// By the schema that the document was read with.
    #[inline]
    pub(crate) fn new(document: &'a Document, place: u32) -> Self {
        let shape = document.entry(place).shape() as u64;
        Self { document, key: u64::from(place) | shape << SHAPE_AT }
    }

    #[inline]
    pub(crate) fn place(self) -> u32 {
        self.key as u32
    }

    /// Which of the document's schemas it is seen by: that of the typed view that it came from.
    #[inline]
    pub(crate) fn schema(self) -> u32 {
        (self.key >> SCHEMA_AT) as u32
    }

    #[inline]
    pub(crate) fn with_schema(self, schema: u32) -> Self {
        Self { key: self.key & ((1 << SCHEMA_AT) - 1) | u64::from(schema) << SCHEMA_AT, ..self }
    }

    /// The number after `#`.
    #[inline]
    pub fn number(self) -> u64 {
        self.document.entry(self.place()).number
    }

    /// The line on which the instance starts, counted from 1.
    pub fn line(self) -> u64 {
        self.document.line_at(self.document.entry(self.place()).start())
    }

    /// The place in the file, from 0 to [`Document::len`]: a key for side tables.
    #[inline]
    pub fn index(self) -> usize {
        self.place() as usize
    }

    /// The document that holds the instance.
    pub fn document(self) -> &'a Document {
        self.document
    }

    /// The instance itself; through a typed view, the untyped instance under it.
    #[inline]
    pub fn instance(self) -> Self {
        self
    }

    /// The entity's name in upper case; for a complex instance, its parts joined by `+`.
    ///
    /// Short names of ISO 10303 are spelled out, here and in [`Self::records`], if the file has one
    /// that stands for an entity of the dictionary. A name that the dictionary declares stays.
    pub fn type_name(self) -> &'a str {
        &self.shape().name
    }

    /// The names of its records as the file has them, short or long, in upper case.
    pub fn written_names(self) -> impl Iterator<Item = &'a str> {
        let shape = self.shape();
        shape.written.as_ref().unwrap_or(&shape.name).split('+')
    }

    /// How its record breaks the syntax, if it does. It then has its entity names but no values.
    pub fn malformation(self) -> Option<Fault> {
        self.document.malformation_at(self.document.entry(self.place()).start())
    }

    /// A small number, equal for the instances of one document that are written with the same names.
    #[inline]
    pub fn type_index(self) -> usize {
        (self.key >> SHAPE_AT) as usize % MAX_SHAPES
    }

    /// Whether it is written as a list of parts.
    pub fn is_complex(self) -> bool {
        self.shape().complex
    }

    /// The one record of a simple instance, or the parts of a complex one as written.
    pub fn records(self) -> impl Iterator<Item = Record<'a>> {
        let (shape, mut rest) = (self.shape(), self.document.body(self.place()));
        shape.name.split('+').enumerate().map(move |(part, name)| {
            if shape.complex {
                rest = skip_space(&rest[if part == 0 { 1 } else { value_length(rest) }..]);
                rest = skip_space(&rest[token_length(rest)..]);
            }
            Record { name, parameters: Values::new(self.document, rest) }
        })
    }

    /// Whether it is an `E`, or of a subtype of `E`. `E` may be of any schema.
    #[inline]
    pub fn is<E: Entity<'a>>(self) -> bool {
        self.has_entity(E::DICTIONARY, E::INDEX)
    }

    #[inline]
    fn has_entity(self, dictionary: &'static Dictionary, entity: u16) -> bool {
        self.seen_by(dictionary).shape().is(entity)
    }

    #[inline]
    pub(crate) fn seen_by(self, dictionary: &'static Dictionary) -> Self {
        self.with_schema(self.document.schema_of(dictionary))
    }

    pub(crate) fn dictionary(self) -> &'static Dictionary {
        self.document.schemas.at(self.schema()).dictionary
    }

    /// The instance as an `E`, if it [is](Self::is) one.
    #[inline]
    pub fn cast<E: Entity<'a>>(self) -> Option<E> {
        self.is::<E>().then(|| E::wrap(self.seen_by(E::DICTIONARY)))
    }

    /// The entities that it is, supertypes included, by the dictionary of the typed view that it
    /// came from, or else by the document's.
    pub fn entities(self) -> impl Iterator<Item = &'static EntityInfo> {
        self.shape().slots.iter().map(move |slot| self.dictionary().at(slot.entity))
    }

    /// The explicit attribute of this name, in any letter case, by the same dictionary.
    pub fn attribute(self, name: &str) -> Option<Value<'a>> {
        self.attributes().find(|(_, own, _)| own.eq_ignore_ascii_case(name)).map(|found| found.2)
    }

    /// Each explicit attribute that the dictionary knows: its entity's name, its name and its value.
    pub fn attributes(self) -> impl Iterator<Item = (&'static str, &'static str, Value<'a>)> {
        self.shape().slots.iter().flat_map(move |&slot| {
            let entity = self.dictionary().at(slot.entity);
            let values = self.parameters(slot).into_iter().flatten();
            let named = entity.attributes().iter().zip(values.skip(slot.first_parameter as usize));
            named.map(move |(attribute, value)| (entity.name(), attribute.name(), value))
        })
    }

    #[inline]
    pub(crate) fn shape(self) -> &'a Shape {
        &self.document.schemas.at(self.schema()).shapes[self.type_index()]
    }

    /// The parameters of the record that holds a slot.
    #[inline(always)]
    pub(crate) fn parameters(self, slot: Slot) -> Option<Values<'a>> {
        if self.shape().complex {
            return self.parameters_of_part(slot.record? as usize);
        }
        Some(Values::new(self.document, self.document.body(self.place())))
    }

    #[inline(never)]
    fn parameters_of_part(self, part: usize) -> Option<Values<'a>> {
        self.records().nth(part).map(|record| record.parameters)
    }

    /// The text from the first parenthesis to the last.
    pub(crate) fn body_text(self) -> &'a [u8] {
        let body = self.document.body(self.place());
        &body[..value_length(body)]
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.place() == other.place() && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.place().hash(state);
    }
}

impl PartialOrd for Instance<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Instance<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |instance: &Self| (std::ptr::from_ref(instance.document), instance.place());
        key(self).cmp(&key(other))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{}={}", self.number(), self.type_name())
    }
}
