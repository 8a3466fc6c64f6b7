//! Finds, among the many loops of a face, the few that a ray must be held against.

use kernel::geometry::query::BoxTree;
use kernel::geometry::{BoundingBox, Interval, Point};

pub(super) struct ChainFinder {
    /// Among the parameters.
    extents: BoxTree,
    /// In space.
    surroundings: BoxTree,
    winding: Vec<usize>,
}

impl ChainFinder {
    /// Each chain has its extent, unless it winds round the surface, and its surroundings.
    pub fn new(chains: impl Iterator<Item = (Option<[Interval; 2]>, BoundingBox)> + Clone) -> Self {
        let flat = |[u, v]: [Interval; 2]| {
            BoundingBox::of([Point::new(u.low, v.low, 0.), Point::new(u.high, v.high, 0.)])
        };
        let extents = chains.clone().map(|(extent, _)| extent);
        Self {
            extents: BoxTree::new(extents.clone().map(|own| own.map_or(BoundingBox::EMPTY, flat))),
            surroundings: BoxTree::new(chains.map(|(_, surroundings)| surroundings)),
            winding: extents
                .enumerate()
                .filter(|(_, own)| own.is_none())
                .map(|(index, _)| index)
                .collect(),
        }
    }

    /// The chains that wind or pass either test, some twice. What holds one that passes must pass too.
    pub fn select(
        &self,
        by_extent: impl Fn([Interval; 2]) -> bool,
        by_surroundings: impl Fn(&BoundingBox) -> bool,
    ) -> impl Iterator<Item = usize> {
        let extent =
            |flat: &BoundingBox| [0, 1].map(|axis| Interval::new(flat.min[axis], flat.max[axis]));
        let found = [
            self.extents.select(|flat| by_extent(extent(flat))),
            self.surroundings.select(by_surroundings),
        ];
        found.into_iter().flatten().chain(self.winding.iter().copied())
    }
}
