//! What all instances of one entity, or of one combination of entities, have in common.

use std::sync::OnceLock;

use wide::i16x16;

use crate::scan::{Entry, ShapeKey};
use crate::{Dictionary, short_names};

const FIRST: usize = 16;

pub(crate) struct Shape {
    /// Upper case; the parts of a complex instance joined by `+`, in the order written.
    pub(crate) name: Box<str>,
    /// The same with the short names that the file has, if it has any.
    pub(crate) written: Option<Box<str>>,
    pub(crate) complex: bool,
    /// One for each entity of the dictionary that such an instance is.
    pub(crate) slots: Box<[Slot]>,
    /// The entities of the first slots, to search at once.
    first_entities: [i16; FIRST],
    /// The first parameter of each, which spares a look at the slot. None in a complex instance.
    first_parameters: [Option<u8>; FIRST],
}

/// Where an entity's own attributes stand in an instance.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) entity: u16,
    /// None when a complex instance leaves out the part of one of its supertypes.
    pub(crate) record: Option<u32>,
    pub(crate) first_parameter: u32,
}

impl Shape {
    fn new(key: &ShapeKey, dictionary: &Dictionary, has_short_names: bool) -> Self {
        let name: Box<str> = match has_short_names {
            true => short_names::spelled_out(&key.name, dictionary).into(),
            false => key.name.as_str().into(),
        };
        let slots = if key.complex {
            complex_slots(&name, dictionary)
        } else {
            simple_slots(&name, dictionary)
        };
        let written = (*name != key.name).then(|| key.name.as_str().into());
        let first_entities =
            std::array::from_fn(|index| slots.get(index).map_or(-1, |slot| slot.entity as i16));
        let first_parameters = std::array::from_fn(|index| {
            slots.get(index).filter(|_| !key.complex)?.first_parameter.try_into().ok()
        });
        Self {
            name,
            written,
            complex: key.complex,
            slots: slots.into(),
            first_entities,
            first_parameters,
        }
    }

    #[inline]
    pub(crate) fn is(&self, entity: u16) -> bool {
        self.among_first(entity) != 0 || (self.slots.len() > FIRST && self.later(entity).is_some())
    }

    #[inline]
    pub(crate) fn slot(&self, entity: u16) -> Option<Slot> {
        match self.among_first(entity) {
            0 => self.later(entity),
            found => self.slots.get(found.trailing_zeros() as usize).copied(),
        }
    }

    /// Where an entity's attributes start in a simple instance, if that is at hand.
    #[inline]
    pub(crate) fn first_parameter(&self, entity: u16) -> Option<usize> {
        let first = self.first_parameters.get(self.among_first(entity).trailing_zeros() as usize);
        first?.map(usize::from)
    }

    #[inline]
    fn among_first(&self, entity: u16) -> u32 {
        i16x16::from(self.first_entities).simd_eq(i16x16::splat(entity as i16)).to_bitmask()
    }

    #[cold]
    fn later(&self, entity: u16) -> Option<Slot> {
        self.slots.iter().skip(FIRST).copied().find(|slot| slot.entity == entity)
    }
}

/// A document's shapes by the schema that it was read with, then by each other that was asked for.
pub(crate) struct Schemas {
    pub(crate) dictionary: &'static Dictionary,
    pub(crate) shapes: Vec<Shape>,
    next: OnceLock<Box<Self>>,
}

impl Schemas {
    pub(crate) fn new(keys: &[ShapeKey], dictionary: &'static Dictionary) -> Self {
        let has_short_names = short_names::are_used(keys, dictionary);
        let shapes = keys.iter().map(|key| Shape::new(key, dictionary, has_short_names)).collect();
        Self { dictionary, shapes, next: OnceLock::new() }
    }

    /// Adds the schema if it is new.
    #[inline]
    pub(crate) fn position(&self, dictionary: &'static Dictionary, keys: &[ShapeKey]) -> u32 {
        if std::ptr::eq(self.dictionary, dictionary) { 0 } else { self.later(dictionary, keys) }
    }

    #[cold]
    fn later(&self, dictionary: &'static Dictionary, keys: &[ShapeKey]) -> u32 {
        let next = self.next.get_or_init(|| Box::new(Self::new(keys, dictionary)));
        1 + next.position(dictionary, keys)
    }

    #[inline]
    pub(crate) fn at(&self, position: u32) -> &Self {
        if position == 0 { self } else { self.after(position) }
    }

    #[cold]
    fn after(&self, position: u32) -> &Self {
        self.next.get().expect("a position is that of a schema that was added").at(position - 1)
    }
}

/// The places of all instances, sorted by shape and then as in the file.
pub(crate) struct PlacesByShape {
    places: Vec<u32>,
    /// Where each shape's places start, and lastly their count.
    starts: Vec<usize>,
}

impl PlacesByShape {
    pub(crate) fn new(entries: &[Entry], shapes: usize) -> Self {
        let mut starts = vec![0; shapes + 1];
        entries.iter().for_each(|entry| starts[entry.shape()] += 1);
        (0..shapes).for_each(|shape| starts[shape + 1] += starts[shape]);
        let mut places = vec![0; entries.len()];
        for (place, entry) in entries.iter().enumerate().rev() {
            starts[entry.shape()] -= 1;
            places[starts[entry.shape()]] = place as u32;
        }
        Self { places, starts }
    }

    pub(crate) fn of(&self, shape: usize) -> &[u32] {
        &self.places[self.starts[shape]..self.starts[shape + 1]]
    }
}

fn simple_slots(name: &str, dictionary: &Dictionary) -> Vec<Slot> {
    let lineage = dictionary.entity(name).map_or(&[][..], |entity| entity.lineage);
    let mut next = 0;
    let slot = |&entity: &u16| {
        let first_parameter = next;
        next += dictionary.at(entity).attributes().len() as u32;
        Slot { entity, record: Some(0), first_parameter }
    };
    lineage.iter().map(slot).collect()
}

fn complex_slots(name: &str, dictionary: &Dictionary) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    for (part, record) in name.split('+').zip(0..) {
        let Some(part) = dictionary.position(part) else { continue };
        for &entity in dictionary.at(part).lineage {
            let record = (entity == part).then_some(record);
            match slots.iter_mut().find(|slot| slot.entity == entity) {
                Some(slot) => slot.record = slot.record.or(record),
                None => slots.push(Slot { entity, record, first_parameter: 0 }),
            }
        }
    }
    slots
}
