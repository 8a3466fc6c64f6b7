//! From instance number to place in the file.

use std::collections::HashMap;

use crate::scan::Entry;

const ABSENT: u32 = u32::MAX;

pub(crate) enum Numbers {
    /// For numbers that lie close together, as nearly all files have them.
    Dense { first: u64, places: Vec<u32> },
    /// The default hasher, since the file chooses the keys.
    Sparse(HashMap<u64, u32>),
}

impl Numbers {
    /// The index, and the places of the instances whose number was already taken.
    pub(crate) fn new(entries: &[Entry]) -> (Self, Vec<u32>) {
        let widened = |(low, high): (u64, u64), entry: &Entry| {
            (low.min(entry.number), high.max(entry.number))
        };
        let (first, last) = entries.iter().fold((u64::MAX, 0), widened);
        let span = last.saturating_sub(first);
        let (numbered, mut repeated) =
            (entries.iter().map(|entry| entry.number).zip(0..), Vec::new());
        let mut enter = |slot: &mut u32, place| match *slot {
            ABSENT => *slot = place,
            _ => repeated.push(place),
        };
        // Some translators count in tens.
        let numbers = if span <= 12 * entries.len() as u64 {
            let mut places = vec![ABSENT; span as usize + 1];
            numbered
                .for_each(|(number, place)| enter(&mut places[(number - first) as usize], place));
            Self::Dense { first, places }
        } else {
            let mut places = HashMap::with_capacity(entries.len());
            numbered
                .for_each(|(number, place)| enter(places.entry(number).or_insert(ABSENT), place));
            Self::Sparse(places)
        };
        (numbers, repeated)
    }

    #[inline(always)]
    pub(crate) fn place(&self, number: u64) -> Option<u32> {
        let place = match self {
            Self::Dense { first, places } => {
                places.get(usize::try_from(number.checked_sub(*first)?).ok()?)
            }
            Self::Sparse(places) => sparse_place(places, number),
        };
        place.copied().filter(|&place| place != ABSENT)
    }
}

#[inline(never)]
fn sparse_place(places: &HashMap<u64, u32>, number: u64) -> Option<&u32> {
    places.get(&number)
}
