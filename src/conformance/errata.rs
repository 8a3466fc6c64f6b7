//! Rules of the published schemas that fail sound files.
//!
//! Each has a test of what the rule can only have meant. A violation that fails that test too
//! stays a finding, so an erratum hides no fault of the file.

use rustc_hash::FxHashSet;

use super::editions::Identity;
use super::eval::{Machine, Value};

pub(super) struct Erratum {
    pub rule: &'static str,
    /// Protocols and editions.
    pub schemas: &'static [(u16, u8)],
    pub explanation: &'static str,
    /// Whether the instance at fault is sound; it is `?` if the finding has none.
    is_sound: fn(&mut Facts, &Value) -> bool,
}

pub(super) const ERRATA: &[Erratum] = &[
    Erratum {
        rule: "surface_style_rendering_with_properties.wr1",
        schemas: &[(203, 2), (214, 3), (242, 1), (242, 2), (242, 3), (242, 4)],
        explanation: "The rule means to allow a single property, but then both sides of its XOR are TRUE.",
        is_sound: |facts, style| facts.elements(style, "properties").len() == 1,
    },
    Erratum {
        rule: "unequally_disposed_geometric_tolerance.wr1",
        schemas: &[(242, 1)],
        explanation: "The rule tests an attribute of another entity. Edition 2 tests the displacement.",
        is_sound: |facts, tolerance| {
            facts.get(tolerance, "displacement.value_component").as_real().is_some()
        },
    },
    Erratum {
        rule: "item_identified_representation_usage.wr1",
        schemas: &[(242, 1)],
        explanation: "The identified item may be a list or set, but the rule is FALSE for every one. Edition 3 \
                      tests each element.",
        is_sound: |facts, usage| {
            let (items, used) =
                (facts.elements(usage, "identified_item"), facts.get(usage, "used_representation"));
            !items.is_empty()
                && items
                    .iter()
                    .all(|item| facts.representations(item).iter().any(|one| one.same(&used)))
        },
    },
    Erratum {
        rule: "annotation_occurrence.wr2",
        schemas: &[(203, 2), (214, 3)],
        explanation: "The select that the rule names is missing or incomplete in this long form, so it forbids \
                      annotation even in a draughting model.",
        is_sound: |facts, annotation| {
            let allowed = [
                "draughting_model",
                "presentation_area",
                "presentation_view",
                "shape_representation",
                "symbol_representation",
            ];
            facts
                .representations(annotation)
                .iter()
                .all(|one| allowed.iter().any(|entity| facts.is(one, entity)))
        },
    },
    Erratum {
        rule: "draughting_annotation_occurrence.wr7",
        schemas: &[(214, 3)],
        explanation: "The rule is about text, but has lost a NOT, and so forbids every other kind of annotation.",
        is_sound: |facts, annotation| !facts.is(annotation, "annotation_text_occurrence"),
    },
    Erratum {
        rule: "subtype_mandatory_founded_item.wr1",
        schemas: &[(214, 3)],
        explanation: "The schema makes every style a founded item, but the rule lists only the three older subtypes.",
        is_sound: |facts, item| {
            facts.0.shape_of(item).is_some_and(|shape| facts.0.shapes[shape].entities.len() > 1)
        },
    },
    Erratum {
        rule: "application_protocol_definition_required.wr1",
        schemas: &[(214, 3)],
        explanation: "The rule wants the schema's name with _LF, but the schema is called automotive_design.",
        is_sound: |facts, _| {
            let name = facts.0.texts.value("automotive_design");
            let definitions = facts.extent("application_protocol_definition");
            definitions
                .iter()
                .any(|one| facts.get(one, "application_interpreted_model_schema_name").same(&name))
        },
    },
    Erratum {
        rule: "mapped_item.wr1",
        schemas: &[(203, 1), (214, 3)],
        explanation: "The rule also climbs from an item to its users, and so sees a circle wherever two \
                      representations share a placement.",
        is_sound: |facts, item| !facts.maps_itself(item),
    },
];

/// Why a violation of `rule` by `instance` is the schema's mistake, if it is.
pub(super) fn excuse(
    machine: &mut Machine,
    schema: &Identity,
    rule: &str,
    instance: &Value,
) -> Option<&'static str> {
    let edition = schema.protocol().zip(schema.edition)?;
    let erratum =
        ERRATA.iter().find(|erratum| erratum.rule == rule && erratum.schemas.contains(&edition))?;
    (erratum.is_sound)(&mut Facts(machine), instance).then_some(erratum.explanation)
}

/// Asks about instances by name. What the schema lacks is `?`, or empty.
struct Facts<'m, 's>(&'m mut Machine<'s>);

impl Facts<'_, '_> {
    fn is(&self, value: &Value, entity: &str) -> bool {
        self.0.schema.find_entity(entity).is_some_and(|entity| self.0.is_a(value, entity))
    }

    /// `path` is names of attributes with dots between.
    fn get(&mut self, owner: &Value, path: &str) -> Value {
        let step = |owner: Value, name| {
            self.0.attribute_named(&owner, None, self.0.schema.names.find(name)?).ok()
        };
        path.split('.').try_fold(owner.clone(), step).unwrap_or_default()
    }

    fn elements(&mut self, owner: &Value, path: &str) -> Vec<Value> {
        match self.get(owner, path) {
            Value::Aggregate(aggregate, _) => aggregate.elements().to_vec(),
            _ => Vec::new(),
        }
    }

    fn extent(&self, entity: &str) -> Vec<Value> {
        let places = self
            .0
            .schema
            .find_entity(entity)
            .map(|entity| self.0.population.extent(&self.0.shapes, entity));
        places.into_iter().flatten().map(Value::Instance).collect()
    }

    fn representations(&mut self, item: &Value) -> Vec<Value> {
        self.0.representations_of(item).map(|found| found.elements().to_vec()).unwrap_or_default()
    }

    /// Whether a representation that holds the mapped item is mapped, at any depth, by that item.
    fn maps_itself(&mut self, item: &Value) -> bool {
        let source = self.get(item, "mapping_source.mapped_representation");
        let (mut pending, mut seen) = (vec![item.clone()], FxHashSet::default());
        while let Some(inner) = pending.pop() {
            for holder in self.representations(&inner) {
                if holder.same(&source) {
                    return true;
                }
                if let Value::Instance(place) = holder
                    && seen.insert(place)
                {
                    pending.extend(
                        self.users(place, "representation_map")
                            .flat_map(|map| self.users(map, "mapped_item"))
                            .map(Value::Instance),
                    );
                }
            }
        }
        false
    }

    fn users(&self, place: u32, entity: &str) -> impl Iterator<Item = u32> {
        let users = self.0.population.uses(place).iter().map(|found| found.user);
        users.filter(move |&user| self.is(&Value::Instance(user), entity))
    }
}
