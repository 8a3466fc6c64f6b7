//! What belongs to an instance although it is the other that refers to it, such as its properties.

use part21::{Choice, Document, Entity, Fault, Instance};
use rustc_hash::FxHashMap;
use schemas as step;

use crate::model::Units;

/// The backward links of one file.
pub(super) struct Attached<'a> {
    by_owner: FxHashMap<Instance<'a>, Vec<Instance<'a>>>,
    holder: FxHashMap<Instance<'a>, step::Representation<'a>>,
    usual_units: Units,
}

fn chosen<'a>(
    choice: Result<impl std::ops::Deref<Target = Choice<'a>>, Fault>,
) -> Option<Instance<'a>> {
    choice.ok()?.instance()
}

fn linked<'a>(entity: Result<impl Entity<'a>, Fault>) -> Option<Instance<'a>> {
    entity.ok().map(Entity::untyped)
}

impl<'a> Attached<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let mut by_owner: FxHashMap<_, Vec<_>> = FxHashMap::default();
        macro_rules! attach {
            ($($entity:ident $read:ident $owner:ident),+) => {$(
                for link in document.all::<step::$entity>() {
                    if let Some(owner) = $read(link.$owner()) {
                        by_owner.entry(owner).or_default().push(link.untyped());
                    }
                }
            )+};
        }
        attach!(
            PropertyDefinition chosen definition,
            PropertyDefinitionRepresentation chosen definition,
            PropertyDefinitionRelationship linked relating_property_definition,
            ShapeAspectRelationship linked relating_shape_aspect,
            ShapeAspect linked of_shape,
            ActionProperty chosen definition,
            ActionPropertyRepresentation linked property,
            ActionRelationship linked relating_action,
            ActionMethodRelationship linked relating_method,
            ProcessProductAssociation linked process,
            ProcessPropertyAssociation linked process,
            AreaInSet linked in_set,
            PresentationSize chosen unit
        );
        // Of a usage only the items count, so that a face may be split among several usages.
        for usage in document.all::<step::ItemIdentifiedRepresentationUsage>() {
            if let Some(owner) = chosen(usage.definition())
                && !usage.is::<step::DraughtingModelItemAssociation>()
            {
                by_owner.entry(owner).or_default().extend(identified_items(usage));
            }
        }
        by_owner.values_mut().for_each(|links| links.retain(|&link| !is_validation(link)));
        let mut holder = FxHashMap::default();
        for representation in document.all::<step::Representation>() {
            for item in representation.items().iter().flat_map(|items| items.iter().flatten()) {
                holder.entry(item.untyped()).or_insert(representation);
            }
        }
        let mut shapes = document.all::<step::ShapeRepresentation>();
        let usual_units = shapes.find_map(|shape| Units::of(*shape).ok());
        let plain = Units { length: 1., angle: 1., uncertainty: None };
        Self { by_owner, holder, usual_units: usual_units.unwrap_or(plain) }
    }

    pub(super) fn to(&self, owner: Instance<'a>) -> Vec<Instance<'a>> {
        self.by_owner.get(&owner).cloned().unwrap_or_default()
    }

    /// The units of a representation, or of one that lists the item.
    pub(super) fn own_units(&self, instance: Instance<'a>) -> Option<Units> {
        Units::of(instance.cast().or_else(|| self.holder.get(&instance).copied())?).ok()
    }

    /// For an instance that no representation is known to hold.
    pub(super) fn usual_units(&self) -> Units {
        self.usual_units
    }
}

fn identified_items(usage: step::ItemIdentifiedRepresentationUsage<'_>) -> Vec<Instance<'_>> {
    let Ok(item) = usage.identified_item() else { return vec![usage.untyped()] };
    let listed = item.get::<step::SetRepresentationItem>();
    match listed.or_else(|| item.get::<step::ListRepresentationItem>()) {
        Some(items) => items.iter().flatten().map(Entity::untyped).collect(),
        None => item.instance().into_iter().collect(),
    }
}

/// Validation properties are about the exchange, and no part of what is exchanged.
fn is_validation(link: Instance<'_>) -> bool {
    let name = link.cast::<step::PropertyDefinition>().and_then(|property| property.name().ok());
    name.is_some_and(|name| name.to_lowercase().replace('_', " ").ends_with("validation property"))
}
