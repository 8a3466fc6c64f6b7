//! The triangles of meshes. There may be millions, and most are settled by their corners, so one
//! becomes a trimmed face, and its sides strokes, only when a search needs that.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::overlay::Wall;
use crate::geometry::query::{Closest, Element, Side, Stroke, TrimmedFace};
use crate::geometry::{BoundingBox, Frame, Mesh, Point, Uv};
use crate::tolerances::NOISE;

#[derive(Debug)]
pub(super) struct Facet {
    label: u64,
    /// Along the longest side, so that the parameters' rectangle fits the triangle closely.
    pub frame: Frame,
    /// Anticlockwise about the frame's z.
    corners: [Point; 3],
    /// In rising order of index, each with the [`Side::turn`] of its use.
    edges: [(Arc<MeshEdge>, f64); 3],
    trimmed: OnceLock<Box<TrimmedFace>>,
}

/// A side of one or more triangles.
#[derive(Debug)]
pub(super) struct MeshEdge {
    label: u64,
    /// In the figure.
    index: usize,
    ends: [Point; 2],
    stroke: OnceLock<Arc<Stroke>>,
}

/// Joins triangles wherever they share a point.
#[derive(Default)]
pub(super) struct Welder {
    first_edge: usize,
    /// In the order of their indices.
    pub edges: Vec<Arc<MeshEdge>>,
    vertices: FxHashMap<[u64; 3], usize>,
    edge_between: FxHashMap<[usize; 2], usize>,
}

impl Welder {
    /// The edges are numbered from `first_edge` on.
    pub fn new(first_edge: usize) -> Self {
        Self { first_edge, ..Self::default() }
    }

    /// Leaves out a triangle that is so thin that it adds nothing to its neighbours.
    pub fn facets<'a>(&'a mut self, label: u64, mesh: &'a Mesh) -> impl Iterator<Item = Facet> {
        self.vertices.reserve(mesh.points.len().min(3 * mesh.triangles.len()));
        self.edge_between.reserve(3 * mesh.triangles.len() / 2);
        mesh.facets().filter_map(move |corners| {
            let frame = frame_of(corners)?;
            let vertices = corners.map(|corner| (self.vertex(corner), corner));
            let mut edges = [0, 1, 2].map(|i| self.edge(label, vertices[i], vertices[(i + 1) % 3]));
            edges.sort_unstable_by_key(|(edge, _)| edge.index);
            Some(Facet { label, frame, corners, edges, trimmed: OnceLock::new() })
        })
    }

    fn vertex(&mut self, point: Point) -> usize {
        let next = self.vertices.len();
        let position = [point.x, point.y, point.z].map(|value| (value + 0.).to_bits());
        *self.vertices.entry(position).or_insert(next)
    }

    /// The edge between two vertices, and 1 if it runs from the first to the second; else -1.
    fn edge(
        &mut self,
        label: u64,
        from: (usize, Point),
        to: (usize, Point),
    ) -> (Arc<MeshEdge>, f64) {
        let ([start, end], turn) = if from.0 < to.0 { ([from, to], 1.) } else { ([to, from], -1.) };
        let place = *self.edge_between.entry([start.0, end.0]).or_insert_with(|| {
            let (index, ends) = (self.first_edge + self.edges.len(), [start.1, end.1]);
            self.edges.push(Arc::new(MeshEdge { label, index, ends, stroke: OnceLock::new() }));
            self.edges.len() - 1
        });
        (self.edges[place].clone(), turn)
    }
}

fn frame_of([a, b, c]: [Point; 3]) -> Option<Frame> {
    let sides = [b - a, c - b, a - c].into_iter();
    let longest = sides.max_by(|p, q| p.norm_squared().total_cmp(&q.norm_squared()))?;
    let normal = (b - a).cross(&(c - a));
    let has_area = normal.norm() > NOISE * longest.norm_squared();
    Frame::new(a, Some(normal), Some(longest)).ok().filter(|_| has_area)
}

impl MeshEdge {
    pub fn stroke(&self) -> &Arc<Stroke> {
        self.stroke.get_or_init(|| Arc::new(Stroke::segment(self.label, self.ends)))
    }
}

impl Element for MeshEdge {
    fn bounds(&self) -> BoundingBox {
        self.ends.bounds()
    }

    /// As on a stroke, a foot that just meets an end is on the rim.
    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        let foot = self.ends.closest_within(point, reach)?;
        Some(Closest { on_rim: foot.at.x <= 0. || foot.at.x >= 1., ..foot })
    }
}

impl Facet {
    pub fn trimmed(&self) -> &TrimmedFace {
        self.trimmed.get_or_init(|| {
            let sides = self.edges.iter().map(|(edge, turn)| Side {
                edge: edge.index,
                stroke: edge.stroke().clone(),
                is_seam: false,
                turn: *turn,
            });
            TrimmedFace::triangle(self.label, self.frame, self.corners, sides.collect()).into()
        })
    }

    /// The ends of its first edge, and then the corner opposite.
    pub fn corners(&self) -> [Point; 3] {
        let [a, b] = self.edges[0].0.ends;
        let [c, d] = self.edges[1].0.ends;
        [a, b, if c == a || c == b { d } else { c }]
    }

    /// The index and the turn of each edge.
    pub fn edges(&self) -> [(usize, f64); 3] {
        self.edges.each_ref().map(|(edge, turn)| (edge.index, *turn))
    }

    /// The planes that stand upright on its sides.
    pub fn walls(&self) -> impl Iterator<Item = Wall> {
        let sides = self.edges.iter().map(|(edge, _)| edge.ends);
        sides.map(|[from, to]| (from, self.frame.z.cross(&(to - from)).normalize()))
    }

    pub fn parameters(&self, point: Point) -> Uv {
        self.frame.local(point).xy()
    }

    pub fn point(&self, uv: Uv) -> Point {
        self.frame.point(uv.x, uv.y, 0.)
    }

    /// The closest point of its sides, if that is within `reach`.
    pub fn closest_on_rim(&self, point: Point, reach: f64) -> Option<Closest> {
        let feet = self.edges.iter().filter_map(|(edge, _)| edge.closest_within(point, reach));
        let foot = feet.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        Some(Closest { at: self.parameters(foot.point), on_rim: true, ..foot })
    }
}

impl Element for Facet {
    fn bounds(&self) -> BoundingBox {
        self.corners.bounds()
    }

    /// Unlike that of bare corners, it has the parameters of the plane, and loses no digits on a sliver.
    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        let at = self.parameters(point);
        let foot = Closest::new(point, self.point(at), at, false);
        let [a, b, c] = self.corners.map(|corner| self.parameters(corner));
        let is_left = |from: Uv, to: Uv| (to - from).perp(&(at - from)) >= 0.;
        if is_left(a, b) && is_left(b, c) && is_left(c, a) {
            return foot.within(reach);
        }
        self.closest_on_rim(point, reach)
    }
}
