//! Bodies and voids that are lost, added, doubled or of another kind.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::bodies::pieces;
use super::super::contents::Item;
use super::super::{Check, Difference, DifferenceKind, Outcome, Pair, ordered};
use super::{Cause, Effect, differences};
use crate::model::BodyKind;
use crate::support::count;
use kernel::geometry::{Body, Point};

/// The labels of each shape's faces and edges that a cause has been found for.
pub(super) type Explained = [FxHashSet<u64>; 2];

impl Item<'_> {
    fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.geometry.iter().flat_map(|geometry| &geometry.bodies).map(AsRef::as_ref)
    }

    fn face_labels(&self) -> Vec<u64> {
        let parts = self.geometry.iter().flat_map(|geometry| &geometry.meshes);
        let parts = parts.filter(|part| !part.mesh.triangles.is_empty()).map(|part| part.label);
        self.bodies().flat_map(|body| &body.faces).map(|face| face.label).chain(parts).collect()
    }

    fn element_labels(&self) -> Vec<u64> {
        let edges = self.bodies().flat_map(|body| &body.edges).map(|edge| edge.label);
        self.face_labels().into_iter().chain(edges).collect()
    }
}

impl Pair<'_> {
    pub(super) fn body_causes(&self, outcomes: &[Outcome]) -> (Vec<Cause>, Explained) {
        let whole = |difference: Difference| Cause { difference, effect: Effect::Shape };
        let mut causes: Vec<_> =
            differences(outcomes, Check::DoubledBodies).iter().cloned().map(whole).collect();
        causes.extend(self.changed_kinds());
        let mut explained = Explained::default();
        for (side, explained) in explained.iter_mut().enumerate() {
            for (difference, labels) in self.bodies_alone(side) {
                explained.extend(&labels);
                let effect = Effect::Elements(ordered(side, labels, Vec::new()));
                causes.push(Cause { difference, effect });
            }
        }
        causes.extend(self.lost_mesh(differences(outcomes, Check::DisplayMesh)));
        (causes, explained)
    }

    /// The bodies of A whose faces are those of another kind of body in B, or of more pieces.
    fn changed_kinds(&self) -> Vec<Cause> {
        let [a, b] = self.shapes;
        let owners = self.shapes.map(|shape| {
            let items = shape.items.iter().enumerate();
            let faces = items.flat_map(|(index, item)| {
                item.face_labels().into_iter().map(move |label| (label, index))
            });
            faces.collect::<FxHashMap<_, _>>()
        });
        let mut partners = vec![BTreeSet::new(); a.items.len()];
        for [own, other] in self.faces().main_links() {
            if let Some((&own, &other)) = owners[0].get(&own.label).zip(owners[1].get(&other.label))
            {
                partners[own].insert(other);
            }
        }
        let sheets = self.shapes.map(|shape| shape.bodies().map(pieces).sum::<usize>());
        let lost: FxHashSet<_> = self.faces().unpaired(0).map(|member| member.label).collect();
        let change = |(item, partners): (&Item<'_>, &BTreeSet<usize>)| {
            let partners: Vec<_> = partners.iter().map(|&index| &b.items[index]).collect();
            let own: usize = item.bodies().map(pieces).sum();
            let others: usize = partners.iter().flat_map(|other| other.bodies()).map(pieces).sum();
            let has_replaced = |kind| {
                b.count_of(item.kind) < a.count_of(item.kind) && b.count_of(kind) > a.count_of(kind)
            };
            let other_kind =
                partners.iter().find(|other| other.kind != item.kind && has_replaced(other.kind));
            let result = match other_kind {
                Some(other) => format!("a {}", other.noun()),
                None if others > own && sheets[1] > sheets[0] => count(
                    others,
                    if item.kind == BodyKind::Solid { "piece" } else { "loose piece" },
                ),
                None => return None,
            };
            let message =
                format!("{} {} has become {result}", item.noun(), a.files.cite(item.label));
            let labels = [vec![item.label], partners.iter().map(|other| other.label).collect()];
            let difference = Difference::new(DifferenceKind::Redefined, labels, [None; 2], message);
            // A face that is lost on the way is a cause of its own.
            let kept = item.element_labels().into_iter().filter(|label| !lost.contains(label));
            let others = partners.iter().flat_map(|other| other.element_labels());
            Some(Cause { difference, effect: Effect::Elements([kept.collect(), others.collect()]) })
        };
        a.items.iter().zip(&partners).filter_map(change).collect()
    }

    /// The bodies and voids that only one shape has, each with its faces and edges.
    fn bodies_alone(&self, side: usize) -> Vec<(Difference, Vec<u64>)> {
        let (shape, other) = (self.shapes[side], self.shapes[1 - side]);
        let alone: FxHashMap<_, _> =
            self.faces().unpaired(side).map(|member| (member.label, member.point)).collect();
        let named = |noun: &str, label: u64, point: Point| {
            let message =
                format!("{noun} {} is {}", shape.files.cite(label), ["lost", "added"][side]);
            Difference { message, ..Difference::alone(side, noun, label, point) }
        };
        // Where a body touches another, some of its faces seem to be there still.
        let difference = |noun: &str, label: u64, faces: &[u64]| {
            let points: Vec<_> = faces.iter().filter_map(|face| alone.get(face)).collect();
            let &&point = points.first().filter(|_| 2 * points.len() > faces.len())?;
            Some(named(noun, label, point))
        };
        // Where it lies on another, all do.
        let without_copy = self.only_other_bodies(side).unwrap_or_default();
        let mut is_more = FxHashMap::default();
        let mut found = Vec::new();
        for item in &shape.items {
            let is_more = *is_more
                .entry(item.kind)
                .or_insert_with(|| shape.count_of(item.kind) > other.count_of(item.kind));
            let by_copies =
                || Some(named(item.noun(), item.label, *without_copy.get(&item.label)?));
            let whole = difference(item.noun(), item.label, &item.face_labels()).or_else(by_copies);
            if let Some(whole) = whole.filter(|_| is_more) {
                found.push((whole, item.element_labels()));
                continue;
            }
            for body in item.bodies().filter(|body| body.solid) {
                for void in body.shells.iter().skip(1) {
                    let faces = || void.faces.iter().map(|used| &body.faces[used.face]);
                    let mut labels: Vec<_> = faces().map(|face| face.label).collect();
                    let Some(lost) = difference("void", void.label, &labels) else { continue };
                    let edges = faces().flat_map(|face| face.edge_uses());
                    labels.extend(edges.map(|used| body.edges[used.edge].label));
                    labels.push(item.label);
                    found.push((lost, labels));
                }
            }
        }
        found
    }

    fn lost_mesh(&self, differences: &[Difference]) -> Option<Cause> {
        let first = differences.first()?;
        let lost = differences.iter().filter(|one| one.kind == DifferenceKind::Removed).count();
        let message = match (self.shapes[1].display_meshes.is_empty(), lost) {
            (true, _) => "the mesh beside the exact faces is lost".into(),
            (_, 0) => "the mesh has left the exact faces".into(),
            _ => format!(
                "the mesh beside the exact faces has lost all or part of {}",
                count(lost, "face")
            ),
        };
        let labels = [
            differences.iter().flat_map(|one| &one.a).copied().collect(),
            differences.iter().flat_map(|one| &one.b).copied().collect(),
        ];
        Some(Cause {
            difference: Difference { message, ..first.clone() },
            effect: Effect::Elements(labels),
        })
    }
}
