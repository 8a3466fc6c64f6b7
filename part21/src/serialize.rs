//! Instances and values through serde.
//!
//! An instance is `{"id", "entity", "attributes"}`, with attributes by name; or, if the dictionary
//! does not know all of it, `{"id", "entity", "parameters"}` with one list for each record. A
//! reference is `{"ref": 15}` and is not followed, since instances may form cycles.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Choice, Instance, Value, Values};

impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("id", &self.number())?;
        map.serialize_entry("entity", self.type_name())?;
        let records: Vec<Values> = self.records().map(|record| record.parameters()).collect();
        let attributes = Attributes(self.attributes().collect());
        if attributes.0.len() == records.iter().map(|values| values.clone().count()).sum::<usize>()
        {
            map.serialize_entry("attributes", &attributes)?;
        } else {
            map.serialize_entry("parameters", &records)?;
        }
        map.end()
    }
}

struct Attributes<'a>(Vec<(&'static str, &'static str, Value<'a>)>);

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(entity, name, value)| {
            // Two supertypes may each have an attribute of one name.
            let shared = self.0.iter().filter(|other| other.1 == *name).count() > 1;
            (if shared { format!("{entity}.{name}") } else { (*name).to_owned() }, value)
        }))
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unset => serializer.serialize_none(),
            Self::Derived => serializer.collect_map([("derived", true)]),
            Self::Integer(integer) => serializer.serialize_i64(*integer),
            Self::Real(real) => serializer.serialize_f64(*real),
            Self::Text(text) => serializer.serialize_str(&text.decode()),
            Self::Enumeration(item) => {
                serializer.collect_map([("item", item.to_ascii_uppercase())])
            }
            Self::Binary(digits) => serializer.collect_map([("binary", digits)]),
            Self::Reference(reference) => serializer.collect_map([("ref", reference.number())]),
            Self::External(name) => serializer.collect_map([("external", name)]),
            Self::List(values) => values.serialize(serializer),
            Self::Typed(name, inner) => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry("type", &name.to_ascii_uppercase())?;
                map.serialize_entry("value", &inner.get(0))?;
                map.end()
            }
        }
    }
}

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Some formats need the length first.
        self.clone().collect::<Vec<_>>().serialize(serializer)
    }
}

impl Serialize for Choice<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value().serialize(serializer)
    }
}
