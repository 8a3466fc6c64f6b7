//! What an edit does to one instance, and to which bytes.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use super::builder::attribute_error;
use super::{Output, WriteError};
use crate::Instance;
use crate::scan::Tidied;
use crate::users::references;
use crate::value::{skip_space, token_length, value_length};

/// Bytes of the file, and what takes their place.
pub(super) type Splice = (Range<usize>, String);

/// A parameter, by its record and its position there.
pub(super) type Parameter = (usize, usize);

#[derive(Debug)]
pub(super) enum Change {
    Set(BTreeMap<Parameter, String>),
    /// With all that follows `=`.
    Replace(String),
    Remove,
}

/// Where an attribute stands in an instance, provided that it may take `value`.
pub(super) fn settable(
    instance: Instance<'_>,
    key: (u16, u16),
    value: &Output,
) -> Result<Parameter, WriteError> {
    let dictionary = instance.dictionary();
    let entity = dictionary.entities().get(usize::from(key.0));
    let attribute = entity.and_then(|entity| entity.attributes().get(usize::from(key.1)));
    let attribute =
        attribute.ok_or_else(|| WriteError("the attribute is of another schema".into()))?;
    let error = |problem: &str| attribute_error(dictionary, key, problem);
    let slot = instance.shape().slot(key.0);
    let slot = slot.ok_or_else(|| error("is not an attribute of this instance"))?;
    if instance.deriver(key.0, key.1).is_some() {
        return Err(error("is derived in this instance"));
    }
    if let Some(problem) = value.problem() {
        return Err(error(problem));
    }
    if value.text == "$" && !attribute.is_optional() {
        return Err(error("must be set"));
    }
    if instance.document.departs(instance.place(), crate::DepartureKind::OmittedValue) {
        return Err(error("is in a record that lacks a value, so replace the whole instance"));
    }
    let record = slot.record.filter(|_| instance.parameter(key.0, key.1).is_some());
    let record = record.ok_or_else(|| error("is missing, so replace the whole instance"))?;
    Ok((record as usize, slot.first_parameter as usize + usize::from(key.1)))
}

impl Change {
    /// The splices, and the numbers that the instance refers to afterwards.
    pub(super) fn apply(&self, instance: Instance<'_>) -> io::Result<(Vec<Splice>, Vec<u64>)> {
        let text = &instance.document.text;
        let start = instance.document.entry(instance.place()).start();
        match (self, instance.document.layout.malformed.get(&start)) {
            (Self::Remove, Some(malformed)) => {
                return Ok((vec![(start..malformed.end, String::new())], Vec::new()));
            }
            (Self::Replace(records), Some(malformed)) => {
                let whole = format!("#{}={records};\n", instance.number());
                let targets = references(records.as_bytes()).collect();
                return Ok((vec![(start..malformed.end, whole)], targets));
            }
            _ => {}
        }
        let statement = Tidied::at(text, start).filter(|tidied| text[tidied.end - 1] == b';');
        let statement = statement.ok_or_else(|| {
            io::Error::other(format!("{instance:?} has a scope, and cannot be changed or removed"))
        })?;
        let (bytes, end) = (&statement.bytes, statement.end);
        let in_file = |span: &Range<usize>| {
            statement.trace(text, span.start)..statement.trace(text, span.end - 1) + 1
        };
        let body = bytes.iter().position(|&byte| byte == b'(').unwrap_or(0);
        Ok(match self {
            Self::Remove => {
                let endings = [&b"\r\n"[..], b"\n"];
                let line_break = endings.into_iter().find(|ending| text[end..].starts_with(ending));
                (vec![(start..end + line_break.map_or(0, <[u8]>::len), String::new())], Vec::new())
            }
            Self::Replace(records) => {
                let whole = format!("#{}={records};", instance.number());
                (vec![(start..end, whole)], references(records.as_bytes()).collect())
            }
            Self::Set(values) => {
                let (mut splices, mut changed) = (Vec::new(), bytes.clone());
                for (&parameter, value) in values.iter().rev() {
                    let span = locate(bytes, body, instance.is_complex(), parameter);
                    splices.push((in_file(&span), value.clone()));
                    changed.splice(span, value.bytes());
                }
                (splices, references(&changed[body..]).collect())
            }
        })
    }
}

/// The bytes of a parameter that a statement has. `body` is the offset of its first parenthesis.
fn locate(
    statement: &[u8],
    body: usize,
    is_complex: bool,
    (record, position): Parameter,
) -> Range<usize> {
    let past =
        |at: usize, length: usize| statement.len() - skip_space(&statement[at + length..]).len();
    let past_value = |at: usize| past(at, value_length(&statement[at..]));
    let mut at = body;
    if is_complex {
        at = (0..record).fold(past(at, 1), |at, _| past_value(at));
        at = past(at, token_length(&statement[at..]));
    }
    at = (0..position).fold(past(at, 1), |at, _| past(past_value(at), 1));
    at..at + value_length(&statement[at..])
}
