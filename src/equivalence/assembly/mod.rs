//! Pairs the components of two files, and judges their structure and their placed shapes.

mod components;
pub(super) mod constraints;
mod plan;
mod shapes;
mod structure;
mod totals;
mod tree;

use super::CompareLimits;
use super::alignment::Alignment;
use super::criteria::Method;
use super::tally::Tallies;
use crate::StepFile;
use crate::measurement::BoxKind;
use crate::model::NodeId;
use components::Pair;
pub(super) use tree::OccurrenceId;
use tree::{Component, Tree, Use};

/// The share of the model's diagonal within which two centroids may be those of one component.
const NEAR: f64 = 1e-3;

struct Assemblies<'f> {
    trees: [Tree<'f>; 2],
    /// Where pairing starts: at the lone roots, or else at the tops.
    roots: [usize; 2],
    limits: &'f CompareLimits,
    /// Of the first model's box.
    diagonal: f64,
    nearness: f64,
}

/// Judges the criteria of shape and of assembly, but for constraints, and says what is each other's.
pub(super) fn compare(
    files: [&StepFile; 2],
    limits: &CompareLimits,
    tallies: &mut Tallies,
) -> Alignment {
    let assemblies = Assemblies::new(files, limits);
    let Some(pairs) = assemblies.pair_components() else {
        let reason = "the assemblies share their parts too differently to be paired";
        tallies.iter_mut().for_each(|(_, tally)| tally.doubt(reason));
        return assemblies
            .alignment(&[], shapes::Matched { matches: Vec::new(), is_partial: true });
    };
    if assemblies.is_assembly() && tallies.wants(|method| matches!(method, Method::Assembly(_))) {
        assemblies.compare_totals(&pairs, tallies);
        assemblies.compare_structure(&pairs, tallies);
    }
    let matched = assemblies.compare_shapes(&pairs, tallies);
    assemblies.alignment(&pairs, matched)
}

impl<'f> Assemblies<'f> {
    fn new(files: [&'f StepFile; 2], limits: &'f CompareLimits) -> Self {
        let (a, b) = rayon::join(|| Tree::new(files[0]), || Tree::new(files[1]));
        let roots = a.lone_root().zip(b.lone_root()).map_or([a.top(), b.top()], Into::into);
        let diagonal = diagonal(&a, roots[0]);
        let nearness = limits.distance_mm.max(NEAR * diagonal);
        Self { trees: [a, b], roots, limits, diagonal, nearness }
    }

    /// Whether either file holds more than one part.
    fn is_assembly(&self) -> bool {
        self.trees.iter().any(|tree| match tree.components[tree.top()].uses.as_slice() {
            [root] => tree.child(root).is_assembly(),
            roots => roots.len() > 1,
        })
    }

    fn centroid_limit(&self) -> f64 {
        self.limits.distance_mm.max(self.limits.centroid_percent / 100. * self.diagonal)
    }

    fn components(&self, indices: [usize; 2]) -> [&Component<'f>; 2] {
        [0, 1].map(|side| &self.trees[side].components[indices[side]])
    }

    fn uses(&self, pair: &Pair, places: [usize; 2]) -> [&Use<'f>; 2] {
        [0, 1].map(|side| &self.components(pair.components)[side].uses[places[side]])
    }

    fn alignment(&self, pairs: &[Pair], matched: shapes::Matched) -> Alignment {
        let mut alignment = Alignment::default();
        for pair in pairs {
            if let [Some(a), Some(b)] = self.components(pair.components).map(|one| one.node) {
                alignment.add_products(pair.components.map(NodeId), [a, b], pair.places);
            }
            for [a, b] in pair.uses.iter().map(|&places| self.uses(pair, places)) {
                if let Some(occurrences) = a.occurrence.zip(b.occurrence) {
                    alignment.occurrences.push(occurrences.into());
                    alignment.counterparts.join(&[a.label], &[b.label]);
                }
            }
        }
        alignment.add_matches(matched.matches, matched.is_partial);
        for (side, tree) in self.trees.iter().enumerate() {
            alignment.counterparts.add_placements(side, tree.file.document());
        }
        alignment
    }
}

/// That of the least box where it can be found, since a larger one would loosen the centroid limit.
fn diagonal(tree: &Tree<'_>, root: usize) -> f64 {
    let component = &tree.components[root];
    if !component.is_assembly() {
        return component.whole.bounds.diagonal();
    }
    let extents = tree.file.measurer().extents(BoxKind::Tight);
    let of = |index: usize| match &extents[index] {
        Ok(extent) => extent.bounds,
        Err(_) => tree.components[index].whole.bounds,
    };
    if component.node.is_some() {
        return of(root).diagonal();
    }
    component
        .uses
        .iter()
        .fold(component.own.bounds, |all, used| all.union(&of(used.child)))
        .diagonal()
}
