//! Boxes around assemblies.
//!
//! The box of a turned part is not its turned box, so parts must be looked at where they stand.
//! Only those that could stick out of the box found so far are, and only while the work stays in
//! proportion to the file; past that, the box still holds everything but is not known to be tight.

use std::rc::Rc;

use part21::Fault;
use rustc_hash::FxHashMap;

use super::Measurer;
use crate::geometry::{BoundingBox, Flaw, Transform};
use crate::measure::{curve_box, edge_box, tight_box};
use crate::model::{BodyId, Geometry, NodeId, fault_of};

/// Elements that may be looked at again in any file, beside one for every four instances.
const FREE_WORK: u64 = 200_000;
/// Elements whose geometry is kept for the next place that needs it.
const KEPT_ELEMENTS: u64 = 50_000;

/// What a box is drawn around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoxKind {
    Tight,
    /// Edges, vertices, free curves and points, and meshes; a face may bulge beyond it.
    Edges,
}

/// A box that holds all of a node's shape, in the node's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub bounds: BoundingBox,
    /// Whether it is known to be the least such box.
    pub is_least: bool,
}

impl BoxKind {
    /// The box of geometry in the frame that `transform` leads to.
    pub(crate) fn of(
        self,
        geometry: &Geometry,
        transform: &Transform,
    ) -> Result<BoundingBox, Flaw> {
        let meshes = geometry.meshes.iter().flat_map(|part| part.mesh.points.iter().copied());
        let points = geometry.points.iter().map(|free| free.point).chain(meshes);
        let mut bounds = BoundingBox::of(points.map(|point| transform.point(point)));
        for free in &geometry.curves {
            bounds = bounds.union(&curve_box(&free.curve, free.range, transform));
        }
        let of_body = if self == Self::Tight { tight_box } else { edge_box };
        geometry
            .bodies
            .iter()
            .try_fold(bounds, |bounds, body| Ok(bounds.union(&of_body(body, transform)?)))
    }
}

/// A body or a node in the frame of the box being found.
#[derive(Clone, Copy)]
enum Piece {
    Body(BodyId),
    Node(NodeId),
}

struct Search<'f> {
    measurer: Measurer<'f>,
    kind: BoxKind,
    nodes: Vec<Result<Extent, Fault>>,
    kept: FxHashMap<BodyId, Rc<Geometry>>,
    kept_elements: u64,
    work_left: u64,
}

impl Measurer<'_> {
    /// For each node, the box of its own bodies and of all below it.
    pub(crate) fn extents(self, kind: BoxKind) -> Vec<Result<Extent, Fault>> {
        self.prepare(&self.shape_bodies());
        let work_left = FREE_WORK + self.file.document().len() as u64 / 4;
        let mut search = Search {
            measurer: self,
            kind,
            nodes: Vec::new(),
            kept: FxHashMap::default(),
            kept_elements: 0,
            work_left,
        };
        for id in self.file.model().node_ids() {
            let mut found = Extent { bounds: BoundingBox::EMPTY, is_least: true };
            let gap = self.gap(self.file.model().node(id)).map_or(Ok(()), Err);
            let result = gap.and_then(|()| search.descend(id, &Transform::IDENTITY, &mut found));
            search.nodes.push(result.map(|()| found));
        }
        search.nodes
    }
}

fn keeps_axes(transform: &Transform) -> bool {
    transform.linear.iter().filter(|entry| entry.abs() > 1e-14 * transform.scale()).count() == 3
}

fn holds(outer: &BoundingBox, inner: &BoundingBox) -> bool {
    let noise = 1e-13 * inner.min.coords.amax().max(inner.max.coords.amax());
    inner.is_empty()
        || (0..3).all(|axis| {
            outer.min[axis] - noise <= inner.min[axis] && inner.max[axis] <= outer.max[axis] + noise
        })
}

impl Search<'_> {
    /// The box of a piece in its own frame.
    fn own(&self, piece: Piece) -> Result<Extent, Fault> {
        match piece {
            Piece::Node(id) => self.nodes[id.0].clone(),
            Piece::Body(id) => {
                let bounds =
                    self.measurer.body(id).bounds.clone().unwrap_or(Ok(BoundingBox::EMPTY))?;
                Ok(Extent { bounds, is_least: self.kind == BoxKind::Tight })
            }
        }
    }

    fn descend(
        &mut self,
        id: NodeId,
        transform: &Transform,
        found: &mut Extent,
    ) -> Result<(), Fault> {
        let node = self.measurer.file.model().node(id);
        let bodies = node.bodies.iter().map(|&body| (Piece::Body(body), Ok(Transform::IDENTITY)));
        let children =
            node.children.iter().map(|child| (Piece::Node(child.child), child.placement.clone()));
        let mut open = Vec::new();
        for (piece, placement) in bodies.chain(children) {
            let own = self.own(piece)?;
            if own.bounds.is_empty() {
                continue;
            }
            let placed = *transform * placement?;
            let around = own.bounds.transformed(&placed);
            if own.is_least && keeps_axes(&placed) {
                found.bounds = found.bounds.union(&around);
            } else {
                open.push((piece, placed, around));
            }
        }
        // The outermost go first, so that the others are likely to lie within the box by then.
        let all = open.iter().fold(BoundingBox::EMPTY, |all, (.., around)| all.union(around));
        let depth =
            |around: &BoundingBox| (around.min - all.min).inf(&(all.max - around.max)).min();
        open.sort_by(|a, b| depth(&a.2).total_cmp(&depth(&b.2)));
        for (piece, placed, around) in open {
            if !holds(&found.bounds, &around) && !self.look_at(piece, &placed, found)? {
                *found = Extent { bounds: found.bounds.union(&around), is_least: false };
            }
        }
        Ok(())
    }

    /// False if no work is left for it.
    fn look_at(
        &mut self,
        piece: Piece,
        placed: &Transform,
        found: &mut Extent,
    ) -> Result<bool, Fault> {
        let file = self.measurer.file;
        let elements = match piece {
            Piece::Node(id) => {
                (file.model().node(id).bodies.len() + file.model().node(id).children.len()) as u64
            }
            Piece::Body(id) => {
                let counts = self.measurer.body(id).counts;
                1 + counts.faces
                    + counts.edges
                    + counts.curves
                    + (counts.facets + counts.segments) / 16
            }
        };
        let Some(left) = self.work_left.checked_sub(elements) else { return Ok(false) };
        self.work_left = left;
        match piece {
            Piece::Node(id) => self.descend(id, placed, found)?,
            Piece::Body(id) => {
                let bounds = self.kind.of(&*self.geometry(id, elements)?, placed);
                let item = file.instance(file.model().body(id).label);
                found.bounds = found.bounds.union(&bounds.map_err(|flaw| fault_of(flaw, item))?);
            }
        }
        Ok(true)
    }

    fn geometry(&mut self, id: BodyId, elements: u64) -> Result<Rc<Geometry>, Fault> {
        if let Some(kept) = self.kept.get(&id) {
            return Ok(kept.clone());
        }
        if self.kept_elements + elements > KEPT_ELEMENTS {
            (self.kept, self.kept_elements) = Default::default();
        }
        let geometry = Rc::new(self.measurer.file.read_body(id)?);
        self.kept_elements += elements;
        self.kept.insert(id, geometry.clone());
        Ok(geometry)
    }
}
