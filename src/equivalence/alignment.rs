//! What of two models is each other's, as found by comparing structure and shape.

use rustc_hash::FxHashMap;

use super::counterparts::{Counterparts, Match};
use crate::model::pairing::{Component, ComponentUse, Sources};
use kernel::geometry::Transform;

pub(super) struct Alignment<'f> {
    pub products: Vec<[&'f Component<'f>; 2]>,
    pub occurrences: Vec<[&'f ComponentUse<'f>; 2]>,
    /// Faces, edges, free curves and free points.
    pub matches: Vec<Match>,
    /// All of the above, by instance.
    pub counterparts: Counterparts<'f>,
    places: [FxHashMap<u64, Transform>; 2],
}

impl<'f> Alignment<'f> {
    /// Each pair of products comes with one of its places in each model.
    pub(super) fn new(
        files: &'f [Sources<'f>; 2],
        placed: &[([&'f Component<'f>; 2], [Transform; 2])],
        occurrences: Vec<[&'f ComponentUse<'f>; 2]>,
        matches: Vec<Match>,
        is_partial: bool,
    ) -> Self {
        let (mut structure, mut places) = (Vec::new(), <[FxHashMap<_, _>; 2]>::default());
        for (products, at) in placed {
            let [a, b] = products.map(Component::labels);
            for (side, labels) in [&a, &b].into_iter().enumerate() {
                labels.iter().for_each(|&label| _ = places[side].entry(label).or_insert(at[side]));
            }
            structure.push(Match::of([a, b]));
        }
        structure.extend(occurrences.iter().map(|[a, b]| Match::one_to_one(a.label, b.label)));
        let counterparts = Counterparts::new(files, structure.iter().chain(&matches), is_partial);
        let products = placed.iter().map(|&(products, _)| products).collect();
        Self { products, occurrences, matches, counterparts, places }
    }

    pub(super) fn files(&self) -> &'f [Sources<'f>; 2] {
        self.counterparts.files
    }

    /// From a product's frame to that of its whole model, for one of its places.
    pub(super) fn place(&self, side: usize, product: Option<u64>) -> Transform {
        product.and_then(|label| self.places[side].get(&label).copied()).unwrap_or_default()
    }
}
