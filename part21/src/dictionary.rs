//! The tables that describe a schema's entities at run time.

/// The entities of a schema, for access by name. Generated code holds one as `DICTIONARY`.
#[derive(Debug)]
pub struct Dictionary {
    entities: &'static [EntityInfo],
    /// Further names of entities, from `USE … AS`.
    aliases: &'static [(&'static str, u16)],
}

/// One entity of a [`Dictionary`].
#[derive(Debug)]
pub struct EntityInfo {
    name: &'static str,
    pub(crate) lineage: &'static [u16],
    attributes: &'static [AttributeInfo],
    /// Inherited attributes that this entity derives, as (entity, position).
    pub(crate) derives: &'static [(u16, u16)],
}

/// One explicit attribute of an [`EntityInfo`].
#[derive(Debug)]
pub struct AttributeInfo {
    name: &'static str,
    type_name: &'static str,
    optional: bool,
    unordered: bool,
}

impl Dictionary {
    /// For generated code. The entities are in lower case and sorted by name.
    #[doc(hidden)]
    pub const fn new(entities: &'static [EntityInfo]) -> Self {
        Self { entities, aliases: &[] }
    }

    /// For generated code.
    #[doc(hidden)]
    pub const fn with_aliases(self, aliases: &'static [(&'static str, u16)]) -> Self {
        Self { aliases, ..self }
    }

    /// The dictionary of no schema, for reading without typed views.
    pub fn empty() -> &'static Self {
        static EMPTY: Dictionary = Dictionary::new(&[]);
        &EMPTY
    }

    /// Every entity, sorted by name.
    pub fn entities(&self) -> &'static [EntityInfo] {
        self.entities
    }

    /// The entity of this name, in any letter case.
    pub fn entity(&self, name: &str) -> Option<&'static EntityInfo> {
        self.position(name).map(|index| self.at(index))
    }

    /// The supertypes of `entity` at any depth and then itself, in the order of its parameters.
    pub fn lineage(&self, entity: &EntityInfo) -> impl Iterator<Item = &'static EntityInfo> {
        entity.lineage.iter().map(|&index| self.at(index))
    }

    pub(crate) fn position(&self, name: &str) -> Option<u16> {
        let lower = name.to_ascii_lowercase();
        let found = self.entities.binary_search_by(|entity| entity.name.cmp(&lower));
        let alias = || {
            self.aliases
                .iter()
                .find(|(alias, _)| alias.eq_ignore_ascii_case(name))
                .map(|alias| alias.1)
        };
        found.ok().map(|index| index as u16).or_else(alias)
    }

    #[inline]
    pub(crate) fn at(&self, index: u16) -> &'static EntityInfo {
        &self.entities[usize::from(index)]
    }
}

impl EntityInfo {
    /// For generated code.
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        lineage: &'static [u16],
        attributes: &'static [AttributeInfo],
        derives: &'static [(u16, u16)],
    ) -> Self {
        Self { name, lineage, attributes, derives }
    }

    /// The name, in lower case. It is `schema.name` if another schema's entity has the name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name as a file writes it.
    pub(crate) fn keyword(&self) -> String {
        self.name.rsplit('.').next().unwrap_or(self.name).to_ascii_uppercase()
    }

    /// The explicit attributes that the entity itself declares, in order.
    pub fn attributes(&self) -> &'static [AttributeInfo] {
        self.attributes
    }
}

impl AttributeInfo {
    /// For generated code.
    #[doc(hidden)]
    pub const fn required(name: &'static str, type_name: &'static str) -> Self {
        Self { name, type_name, optional: false, unordered: false }
    }

    /// For generated code.
    #[doc(hidden)]
    pub const fn optional(name: &'static str, type_name: &'static str) -> Self {
        Self { name, type_name, optional: true, unordered: false }
    }

    /// For generated code.
    #[doc(hidden)]
    pub const fn unordered(self) -> Self {
        Self { unordered: true, ..self }
    }

    /// The name, in lower case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The entity or defined type of the value, or of its members; empty for a simple type such as `REAL`.
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// Whether the value is a `SET` or a `BAG`, whose order means nothing.
    pub fn is_unordered(&self) -> bool {
        self.unordered
    }

    /// Whether `$` is allowed.
    pub fn is_optional(&self) -> bool {
        self.optional
    }
}
