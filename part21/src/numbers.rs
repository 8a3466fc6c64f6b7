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
        // Some translators count in tens.
        let mut numbers = if span <= 12 * entries.len() as u64 {
            Self::Dense { first, places: vec![ABSENT; span as usize + 1] }
        } else {
            Self::Sparse(HashMap::with_capacity(entries.len()))
        };
        let mut repeated = Vec::new();
        for (entry, place) in entries.iter().zip(0..) {
            let slot = match &mut numbers {
                Self::Dense { first, places } => &mut places[(entry.number - *first) as usize],
                Self::Sparse(places) => places.entry(entry.number).or_insert(ABSENT),
            };
            if *slot == ABSENT { *slot = place } else { repeated.push(place) }
        }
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
