//! Records that the dictionary helps to read.

use crate::shape::Shape;
use crate::value::{skip_space, token_length, value_length};
use crate::{Dictionary, Document, Instance, Value};

/// The part of a complex instance that has two attributes, of which only the first is optional.
fn part_with_prefix(shape: &Shape, dictionary: &Dictionary) -> Option<usize> {
    shape.slots.iter().filter(|_| shape.complex).find_map(|slot| {
        let [first, second] = dictionary.at(slot.entity).attributes() else { return None };
        let has_types = !(first.type_name().is_empty() || second.type_name().is_empty());
        let fits = has_types && first.is_optional() && !second.is_optional();
        slot.record.filter(|_| fits).map(|record| record as usize)
    })
}

/// The place and the mended body of each instance with a part such as `SI_UNIT(.METRE.)`: its one
/// value can only be the required one, so the `$` before it was left out.
pub(crate) fn with_omitted_values(document: &Document) -> Vec<(u32, Vec<u8>)> {
    let shapes = document.schemas.shapes.iter();
    let parts: Vec<_> = shapes.map(|own| part_with_prefix(own, document.dictionary())).collect();
    let mend = |instance: Instance<'_>| {
        let part = parts[instance.type_index()]?;
        let mut values = instance.records().nth(part)?.parameters();
        let is_lone_item = matches!((values.next()?, values.next()), (Value::Enumeration(_), None));
        is_lone_item.then(|| (instance.place(), with_unset_first(instance.body_text(), part)))
    };
    let shapes = (0..parts.len()).filter(|&shape| parts[shape].is_some());
    let places = shapes.flat_map(|shape| document.places_by_shape().of(shape));
    places.filter_map(|&place| mend(Instance::new(document, place))).collect()
}

fn with_unset_first(body: &[u8], part: usize) -> Vec<u8> {
    let mut rest = skip_space(&body[1..]);
    for _ in 0..part {
        rest = skip_space(&rest[value_length(rest)..]);
    }
    let values = &skip_space(&rest[token_length(rest)..])[1..];
    [&body[..body.len() - values.len()], b"$,", values, b";"].concat()
}
