//! Which items are hidden wherever they are shown.

use part21::{Document, Instance};
use rustc_hash::FxHashSet;
use schemas as step;

/// The instances that an `invisibility` hides, directly or through styles, layers and
/// representations. What is hidden in only one view or one instance is left out.
pub(super) fn hidden_instances(document: &Document) -> FxHashSet<u64> {
    let mut pending: Vec<Instance<'_>> = document
        .all::<step::Invisibility>()
        .filter(|invisibility| !invisibility.is::<step::ContextDependentInvisibility>())
        .filter_map(|invisibility| invisibility.invisible_items().ok())
        .flat_map(|items| items.iter().flatten().filter_map(|item| item.instance()))
        .collect();
    let mut hidden = FxHashSet::default();
    while let Some(instance) = pending.pop() {
        if hidden.insert(instance.number()) {
            pending.extend(hidden_with(instance).unwrap_or_default());
        }
    }
    hidden
}

fn hidden_with(instance: Instance<'_>) -> Option<Vec<Instance<'_>>> {
    if instance.is::<step::ContextDependentOverRidingStyledItem>() {
        None
    } else if let Some(styled) = instance.cast::<step::StyledItem>() {
        let item = styled.item().ok()?;
        match item.get::<step::SetRepresentationItem>() {
            Some(set) => Some(set.iter().flatten().map(|item| item.instance()).collect()),
            None => Some(vec![item.instance()?]),
        }
    } else if let Some(layer) = instance.cast::<step::PresentationLayerAssignment>() {
        Some(
            layer
                .assigned_items()
                .ok()?
                .iter()
                .flatten()
                .filter_map(|item| item.instance())
                .collect(),
        )
    } else if let Some(callout) = instance.cast::<step::DraughtingCallout>() {
        Some(callout.contents().ok()?.iter().flatten().filter_map(|item| item.instance()).collect())
    } else if let Some(shape) = instance.cast::<step::ShapeRepresentation>() {
        Some(shape.items().ok()?.iter().flatten().map(|item| item.instance()).collect())
    } else {
        Some(super::items::members(instance).ok()??.into_iter().flatten().collect())
    }
}
