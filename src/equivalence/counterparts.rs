//! Which instances of two files stand for the same thing.

use std::collections::BTreeSet;

use part21::{Document, Instance};
use rustc_hash::FxHashMap;
use schemas as step;

use crate::model::presentation::leaves;

/// Elements that take each other's place share a number.
pub(super) type Group = usize;

/// Paired products, occurrences, faces, edges, curves and points. Pairs that share an instance are
/// one group, as when one part of A has several copies in B.
#[derive(Default)]
pub(super) struct Counterparts {
    member: [FxHashMap<u64, usize>; 2],
    /// For each member, one nearer to the leader of its group.
    leader: Vec<usize>,
    /// Whether some geometry could not be paired for want of reading or settling it.
    pub is_partial: bool,
}

impl Counterparts {
    pub(super) fn join(&mut self, a: &[u64], b: &[u64]) {
        let mut first = None;
        for (side, &label) in [a, b]
            .iter()
            .enumerate()
            .flat_map(|(side, labels)| labels.iter().map(move |label| (side, label)))
        {
            let next = self.leader.len();
            let member = *self.member[side].entry(label).or_insert(next);
            if member == next {
                self.leader.push(next);
            }
            let [own, other] = [member, *first.get_or_insert(member)].map(|one| self.group(one));
            self.leader[own.max(other)] = own.min(other);
            self.leader[member] = own.min(other);
        }
    }

    /// Lets whatever places an occurrence stand for it, since styles name occurrences that way.
    pub(super) fn add_placements(&mut self, side: usize, document: &Document) {
        for placement in document.all::<step::ContextDependentShapeRepresentation>() {
            let usage =
                placement.represented_product_relation().and_then(|shape| shape.definition());
            let usage = usage.ok().and_then(|usage| usage.instance());
            let Some(&member) = usage.and_then(|usage| self.member[side].get(&usage.number()))
            else {
                continue;
            };
            let relation = placement.representation_relation().map(|relation| relation.number());
            for label in relation.into_iter().chain([placement.number()]) {
                self.member[side].entry(label).or_insert(member);
            }
        }
    }

    fn group(&self, mut member: usize) -> Group {
        while self.leader[member] != member {
            member = self.leader[member];
        }
        member
    }

    pub(super) fn of(&self, side: usize, label: u64) -> Option<Group> {
        self.member[side].get(&label).map(|&member| self.group(member))
    }

    /// The group of an instance; for a solid, shell or set, those of its elements.
    pub(super) fn within(&self, side: usize, instance: Instance<'_>) -> BTreeSet<Group> {
        match self.of(side, instance.number()) {
            Some(group) => BTreeSet::from([group]),
            None => {
                leaves(instance).iter().filter_map(|leaf| self.of(side, leaf.number())).collect()
            }
        }
    }
}
