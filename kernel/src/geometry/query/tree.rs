//! A tree of boxes.

use smallvec::SmallVec;

use crate::geometry::{BoundingBox, Point};
use crate::spare_room::free_spare_room;

const LEAF_SIZE: usize = 3;

/// Finds, among many boxes, those near a point or another box. Boxes keep the index they came with.
#[derive(Debug, Clone, Default)]
pub struct BoxTree {
    /// In depth-first order, so a node's first child follows it.
    nodes: Vec<Node>,
    items: Vec<(BoundingBox, usize)>,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    bounds: BoundingBox,
    items: [usize; 2],
    second_child: usize,
}

impl BoundingBox {
    /// Whether the boxes share a point.
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..3).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }
}

impl BoxTree {
    /// Empty boxes are never found.
    pub fn new(boxes: impl IntoIterator<Item = BoundingBox>) -> Self {
        let items = boxes.into_iter().zip(0..).filter(|(bounds, _)| !bounds.is_empty()).collect();
        let mut tree = Self { nodes: Vec::new(), items };
        if !tree.items.is_empty() {
            free_spare_room(&mut tree.items);
            tree.nodes.reserve_exact(1);
            tree.build(0, tree.items.len());
            free_spare_room(&mut tree.nodes);
        }
        tree
    }

    fn build(&mut self, start: usize, end: usize) {
        let items = &mut self.items[start..end];
        let bounds = items.iter().fold(BoundingBox::EMPTY, |all, (bounds, _)| all.union(bounds));
        let index = self.nodes.len();
        self.nodes.push(Node { bounds, items: [start, end], second_child: 0 });
        if items.len() > LEAF_SIZE {
            let centres = BoundingBox::of(items.iter().map(|(bounds, _)| bounds.centre()));
            let axis = (centres.max - centres.min).imax();
            let key = |(bounds, _): &(BoundingBox, usize)| bounds.min[axis] + bounds.max[axis];
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
            self.build(start, start + half);
            self.nodes[index].second_child = self.nodes.len();
            self.build(start + half, end);
        }
    }

    /// The box around all the boxes.
    pub fn bounds(&self) -> BoundingBox {
        self.nodes.first().map_or(BoundingBox::EMPTY, |root| root.bounds)
    }

    /// The boxes that share a point with `bounds`, in rising order.
    pub fn overlapping(&self, bounds: &BoundingBox) -> Vec<usize> {
        self.select(|other| other.overlaps(bounds))
    }

    /// The boxes that pass a test, in rising order. A box around one that passes must pass too.
    pub fn select(&self, passes: impl Fn(&BoundingBox) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        let mut pending: SmallVec<[usize; 32]> = (0..self.nodes.len().min(1)).collect();
        while let Some(index) = pending.pop() {
            let Node { bounds, items: [start, end], second_child } = self.nodes[index];
            if !passes(&bounds) {
                continue;
            }
            if second_child == 0 {
                let items = self.items[start..end].iter();
                found.extend(items.filter(|(bounds, _)| passes(bounds)).map(|(_, item)| item));
            } else {
                pending.push(index + 1);
                pending.push(second_child);
            }
        }
        found.sort_unstable();
        found
    }

    /// Visits the boxes within `reach` of a point, roughly the nearest first. `visit` is given a
    /// box and the reach so far, and returns the new reach.
    pub fn nearest(&self, point: Point, mut reach: f64, mut visit: impl FnMut(usize, f64) -> f64) {
        let Some(root) = self.nodes.first() else { return };
        let mut pending = SmallVec::<[(f64, usize); 32]>::new();
        pending.push((root.bounds.distance_to(point), 0));
        while let Some((distance, index)) = pending.pop() {
            let Node { items: [start, end], second_child, .. } = self.nodes[index];
            if distance > reach {
                continue;
            }
            if second_child == 0 {
                for (bounds, item) in &self.items[start..end] {
                    if bounds.distance_to(point) <= reach {
                        reach = visit(*item, reach);
                    }
                }
            } else {
                let ranked = |child: usize| (self.nodes[child].bounds.distance_to(point), child);
                let (a, b) = (ranked(index + 1), ranked(second_child));
                let (near, far) = if a.0 <= b.0 { (a, b) } else { (b, a) };
                if far.0 <= reach {
                    pending.push(far);
                }
                pending.push(near);
            }
        }
    }
}
