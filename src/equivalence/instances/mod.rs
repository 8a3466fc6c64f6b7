//! The schema-driven comparison: of everything under a kind's root entities, whatever its
//! numbering and the order of its sets.

mod attached;
mod attributes;
mod roots;
mod walk;

pub(super) use walk::{Likeness, Walker};

use part21::Instance;

use super::criteria::Kind;
use super::pairing::Pairing;
use super::tally::Tally;
use super::{Difference, DifferenceKind};
use crate::model::entity_name;

pub(super) fn compare(kind: Kind, walker: &mut Walker<'_>) -> Tally {
    let mut tally = Tally::default();
    let roots = walker.documents.map(|document| roots::of(kind, document));
    if roots.iter().all(Vec::is_empty) {
        return tally;
    }
    let [a, b] = walker.without_equals(roots);
    tally.agree();
    let mut pairing = Pairing::new(&a, &b);
    pairing.by_key(|root| Some((root.type_name(), name(*root))));
    pairing.by_key(|root| Some(root.type_name()));
    pairing.by_key(|root| Some(name(*root)).filter(|name| !name.is_empty()));
    for [&a, &b] in pairing.pairs() {
        match walker.roots([a, b]) {
            Likeness::Same => {}
            Likeness::Unknown(reason) => tally.doubt(reason),
            Likeness::Different { at, message } => tally.differ(
                Difference::new(DifferenceKind::Changed, &subject(a), message)
                    .between(trail(at[0], a), trail(at[1], b)),
            ),
        }
    }
    for side in 0..2 {
        for (_, &root) in pairing.free(side) {
            let what = format!("the {}", entity_name(root));
            tally.differ(Difference::one_sided(side, &subject(root), &what, [root.number()]));
        }
    }
    tally
}

/// The instance that differs, and the root if that is another.
fn trail(at: u64, root: Instance<'_>) -> impl Iterator<Item = u64> {
    std::iter::once(at).chain(Some(root.number()).filter(|&root| root != at))
}

pub(super) fn name(instance: Instance<'_>) -> String {
    match instance.attribute("name") {
        Some(part21::Value::Text(text)) => text.decode().trim().to_owned(),
        _ => String::new(),
    }
}

fn subject(root: Instance<'_>) -> String {
    Some(name(root)).filter(|name| !name.is_empty()).unwrap_or_else(|| entity_name(root))
}
