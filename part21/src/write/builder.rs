//! One instance: a new one, or one in the place of another.

use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use super::change::Change;
use super::makeup::Makeup;
use super::{Encode, Id, Output, WriteError, Writer};
use crate::{Attribute, Dictionary, Entity, Instance};

/// An instance of `E` that is being written; see [`Writer::build`] and [`Edit::replace`](super::Edit::replace).
#[must_use = "nothing is written until `add` is called"]
pub struct Builder<'w, E> {
    draft: Draft<'w>,
    entity: PhantomData<fn() -> E>,
}

impl<'w, E> Builder<'w, E> {
    pub(super) fn new(target: Target<'w>, dictionary: &'static Dictionary) -> Self {
        let draft = Draft {
            target,
            dictionary,
            mixes_schemas: false,
            entities: BTreeSet::new(),
            values: BTreeMap::new(),
        };
        Self { draft, entity: PhantomData }
    }

    /// Makes the instance an `Other` too: a complex instance, unless one is a subtype of the other.
    /// If it is of another schema, [`add`](Self::add) fails.
    pub fn and<'a, Other: Entity<'a>>(mut self) -> Self {
        self.draft.include(Other::DICTIONARY, Other::INDEX);
        self
    }

    /// Sets an attribute of the entity or of a supertype, such as `RepresentationItem::NAME`.
    pub fn set<T>(mut self, attribute: Attribute<T>, value: impl Encode<T>) -> Self {
        value.encode(self.draft.blank((attribute.entity, attribute.position)));
        self
    }

    /// Writes the instance, with `*` for derived attributes and `$` for optional ones that are not set.
    pub fn add(self) -> Result<Id<E>, WriteError> {
        self.draft.add().map(|(number, makeup)| Id::new(number, makeup))
    }
}

/// Where a builder's instance goes.
pub(super) enum Target<'w> {
    New(&'w mut Writer),
    /// The instance is none if it is of another document than the changes.
    InPlaceOf(Option<Instance<'w>>, &'w mut BTreeMap<u32, Change>),
}

/// A builder without its type, so that this code is compiled once and not for each entity.
struct Draft<'w> {
    target: Target<'w>,
    dictionary: &'static Dictionary,
    mixes_schemas: bool,
    /// With all their supertypes.
    entities: BTreeSet<u16>,
    /// By entity and position.
    values: BTreeMap<(u16, u16), Output>,
}

impl Draft<'_> {
    fn include(&mut self, dictionary: &'static Dictionary, entity: u16) {
        if std::ptr::eq(dictionary, self.dictionary) {
            self.entities.extend(dictionary.at(entity).lineage);
        } else {
            self.mixes_schemas = true;
        }
    }

    fn blank(&mut self, key: (u16, u16)) -> &mut Output {
        self.values.remove(&key);
        self.values.entry(key).or_default()
    }

    fn add(self) -> Result<(u64, Option<Makeup>), WriteError> {
        let body = self.body()?;
        let number = match self.target {
            Target::New(writer) => {
                let number = writer.last_number.checked_add(1);
                let number =
                    number.ok_or_else(|| WriteError("no instance number is left".into()))?;
                writer.last_number = number;
                writer.data += &format!("#{number}={body};\n");
                number
            }
            Target::InPlaceOf(instance, changes) => {
                let instance = instance.ok_or_else(WriteError::of_another_document)?;
                changes.insert(instance.place(), Change::Replace(body));
                instance.number()
            }
        };
        Ok((number, Makeup::new(self.dictionary, self.entities.iter().copied())))
    }

    fn body(&self) -> Result<String, WriteError> {
        let dictionary = self.dictionary;
        let is_known = |&(entity, position): &(u16, u16)| {
            let entity = dictionary.entities().get(usize::from(entity));
            entity.is_some_and(|entity| usize::from(position) < entity.attributes().len())
        };
        if self.mixes_schemas || !self.values.keys().all(is_known) {
            return Err(WriteError("an entity or attribute is of another schema".into()));
        }
        let foreign = self.values.keys().find(|(entity, _)| !self.entities.contains(entity));
        if let Some(&attribute) = foreign {
            return Err(self.error(attribute, "is not an attribute of this instance"));
        }
        let covers_all =
            |entity: &&u16| dictionary.at(**entity).lineage.len() == self.entities.len();
        if let Some(&leaf) = self.entities.iter().find(covers_all) {
            return self.record(leaf, dictionary.at(leaf).lineage);
        }
        // Upper case sorts otherwise than the dictionary's lower case, because of `_`.
        let mut parts: Vec<u16> = self.entities.iter().copied().collect();
        parts.sort_by_key(|&part| dictionary.at(part).keyword());
        let records: Result<String, _> =
            parts.iter().map(|&part| self.record(part, &[part])).collect();
        Ok(format!("({})", records?))
    }

    fn record(&self, named: u16, owners: &[u16]) -> Result<String, WriteError> {
        let dictionary = self.dictionary;
        let attributes = owners.iter().flat_map(|&owner| {
            (0..dictionary.at(owner).attributes().len() as u16)
                .map(move |position| (owner, position))
        });
        let parameters: Result<Vec<&str>, _> = attributes.map(|key| self.parameter(key)).collect();
        Ok(format!("{}({})", dictionary.at(named).keyword(), parameters?.join(",")))
    }

    fn parameter(&self, key: (u16, u16)) -> Result<&str, WriteError> {
        let dictionary = self.dictionary;
        let derived =
            self.entities.iter().any(|&entity| dictionary.at(entity).derives.contains(&key));
        match self.values.get(&key).filter(|output| output.text != "$") {
            Some(_) if derived => Err(self.error(key, "is derived in this instance")),
            Some(output) => match output.problem() {
                Some(problem) => Err(self.error(key, problem)),
                None => Ok(&output.text),
            },
            None if derived => Ok("*"),
            None if dictionary.at(key.0).attributes()[usize::from(key.1)].is_optional() => Ok("$"),
            None => Err(self.error(key, "must be set")),
        }
    }

    fn error(&self, key: (u16, u16), problem: &str) -> WriteError {
        attribute_error(self.dictionary, key, problem)
    }
}

pub(super) fn attribute_error(
    dictionary: &Dictionary,
    (entity, position): (u16, u16),
    problem: &str,
) -> WriteError {
    let entity = dictionary.at(entity);
    let attribute = entity.attributes()[usize::from(position)].name();
    WriteError(format!("{}.{attribute} {problem}", entity.name()))
}
