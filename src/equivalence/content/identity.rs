//! Part numbers, versions, creators and approvals of paired products.

use std::collections::BTreeMap;

use schemas as step;

use super::in_file;
use crate::StepFile;
use crate::equivalence::alignment::Alignment;
use crate::equivalence::criteria::{Identity, Method};
use crate::equivalence::tally::{Tallies, Tally};
use crate::equivalence::{Difference, DifferenceKind};
use crate::model::identification::{Identification, Signatures};

pub(super) fn compare(files: [&StepFile; 2], alignment: &Alignment, tallies: &mut Tallies) {
    for (method, tally) in tallies.iter_mut() {
        let Method::Identity(identity) = method else { continue };
        let signatures = (identity == Identity::Approval)
            .then(|| files.map(|file| Signatures::of(file.document())));
        for nodes in &alignment.products {
            let nodes = [0, 1].map(|side| files[side].model().node(nodes[side]));
            let products = [0, 1].map(|side| {
                let definition = files[side].instance(nodes[side].label);
                let read = definition.cast::<step::ProductDefinition>().map(Identification::of);
                read.transpose().map_err(|fault| tally.doubt(in_file(side, &fault))).ok()
            });
            let [Some(a), Some(b)] = products else { continue };
            let pair = Pair {
                name: nodes[0].name(),
                definitions: nodes.map(|node| node.label),
                products: [a, b],
            };
            match &signatures {
                Some(signatures) => pair.compare_signatures(signatures, tally),
                None if identity == Identity::Version => {
                    pair.compare_label("version", |one| (&one.version, one.formation), tally);
                }
                None => {
                    pair.compare_label("part number", |one| (&one.number, one.product), tally);
                    pair.compare_label("name", |one| (&one.name, one.product), tally);
                }
            }
        }
        for (side, signatures) in signatures.iter().flatten().enumerate() {
            signatures.faults.iter().take(1).for_each(|fault| tally.doubt(in_file(side, fault)));
        }
    }
}

struct Pair<'a> {
    name: &'a str,
    definitions: [u64; 2],
    /// None for a shape that is no product's.
    products: [Option<Identification>; 2],
}

impl Pair<'_> {
    fn compare_label(
        &self,
        what: &str,
        label: impl Fn(&Identification) -> (&String, u64),
        tally: &mut Tally,
    ) {
        let labels = self.products.each_ref().map(|product| product.as_ref().map(&label));
        let [a, b] = labels.map(|label| label.map_or("", |(text, _)| text));
        if !(a.is_empty() && b.is_empty()) {
            let [at_a, at_b] = labels.map(|label| label.map(|(_, instance)| instance));
            tally.judge((a != b).then(|| {
                let message = format!("the {what} is '{a}' in A and '{b}' in B");
                Difference::new(DifferenceKind::Changed, self.name, message).between(at_a, at_b)
            }));
        }
    }

    fn compare_signatures(&self, signatures: &[Signatures; 2], tally: &mut Tally) {
        let given: [BTreeMap<_, _>; 2] = [0, 1].map(|side| {
            let items = self.products[side]
                .iter()
                .map(|one| [one.product, one.formation, self.definitions[side]]);
            let signed = items.flat_map(|items| signatures[side].on(items));
            signed.map(|(words, assignment)| (words.to_lowercase(), (words, *assignment))).collect()
        });
        for side in 0..2 {
            for (key, &(words, assignment)) in &given[side] {
                let only =
                    || Difference::one_sided(side, self.name, &format!("'{words}'"), [assignment]);
                tally.judge((!given[1 - side].contains_key(key)).then(only));
            }
        }
    }
}
