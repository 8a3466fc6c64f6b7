//! Which instances of two models stand for the same thing.

use std::collections::BTreeSet;

use part21::Instance;
use rustc_hash::FxHashMap;
use schemas as step;
use smallvec::SmallVec;

use crate::model::pairing::{Group, Source, Sources};
use crate::model::presentation::leaves_of;
use crate::support::{FaultLog, OrRecord};
use kernel::DisjointSets;

/// Paired products, occurrences, faces, edges, curves and points. Pairs that share an instance are
/// one group, as when one part of A has several copies in B.
pub(super) struct Counterparts<'f> {
    pub files: &'f [Sources<'f>; 2],
    /// By label.
    groups: [FxHashMap<u64, Group>; 2],
    /// Whether some geometry could not be paired for want of reading or settling it.
    pub is_partial: bool,
    /// Why a solid, shell or set may lack some of its elements.
    pub logs: [FaultLog; 2],
}

/// The labels of things in A and in B that take each other's place.
#[derive(Debug, Clone)]
pub(super) struct Match {
    pub a: SmallVec<[u64; 1]>,
    pub b: SmallVec<[u64; 1]>,
}

impl Match {
    pub(super) fn one_to_one(a: u64, b: u64) -> Self {
        Self { a: [a].into(), b: [b].into() }
    }

    pub(super) fn of(labels: [Vec<u64>; 2]) -> Self {
        let [a, b] = labels.map(|labels| SmallVec::from_slice(&labels));
        Self { a, b }
    }
}

impl<'f> Counterparts<'f> {
    pub(super) fn new<'m>(
        files: &'f [Sources<'f>; 2],
        matches: impl Iterator<Item = &'m Match> + Clone,
        is_partial: bool,
    ) -> Self {
        let count = matches.clone().map(|matched| matched.a.len() + matched.b.len()).sum();
        let (mut sets, mut groups) = (DisjointSets::new(count), <[FxHashMap<_, _>; 2]>::default());
        for Match { a, b } in matches {
            let mut first = None;
            for (side, labels) in [a, b].into_iter().enumerate() {
                for &label in labels {
                    let next = groups[0].len() + groups[1].len();
                    let member = *groups[side].entry(label).or_insert(next);
                    sets.join(member, *first.get_or_insert(member));
                }
            }
        }
        for member in groups.iter_mut().flat_map(FxHashMap::values_mut) {
            *member = sets.leader(*member);
        }
        let mut counterparts = Self { files, groups, is_partial, logs: Default::default() };
        for (side, files) in files.iter().enumerate() {
            files.iter().for_each(|source| counterparts.add_placements(side, source));
        }
        counterparts
    }

    /// Lets whatever places an occurrence stand for it, since styles name occurrences that way.
    /// The model reports a link that cannot be read.
    fn add_placements(&mut self, side: usize, source: Source<'_>) {
        for placement in source.file.document().all::<step::ContextDependentShapeRepresentation>() {
            let usage =
                placement.represented_product_relation().and_then(|shape| shape.definition());
            let usage = usage.probe().and_then(|usage| usage.instance());
            let Some(group) = usage.and_then(|usage| self.of(side, source.label(usage.number())))
            else {
                continue;
            };
            let relation = placement.representation_relation().map(|relation| relation.number());
            for number in relation.into_iter().chain([placement.number()]) {
                self.groups[side].entry(source.label(number)).or_insert(group);
            }
        }
    }

    pub(super) fn of(&self, side: usize, label: u64) -> Option<Group> {
        self.groups[side].get(&label).copied()
    }

    /// The group of an instance; for a solid, shell or set, those of its elements.
    pub(super) fn within(&self, side: usize, instance: Instance<'_>) -> BTreeSet<Group> {
        let source = self.files[side].holding(instance);
        let group = |one: &Instance<'_>| self.of(side, source.label(one.number()));
        if let Some(group) = group(&instance) {
            return BTreeSet::from([group]);
        }
        let log = FaultLog::default();
        let groups = leaves_of(instance, &log).iter().filter_map(group).collect();
        log.unread().iter().for_each(|fault| self.logs[side].record(source.locate(fault)));
        groups
    }
}
