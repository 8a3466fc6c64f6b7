//! The boundary representation, with its topology as the file wrote it.

use rustc_hash::FxHashMap;

use super::{Curve, GeometryError, Interval, Point, Surface, Transform};

/// A solid, or a set of shells that bound none. Its items refer to each other by index.
#[derive(Debug, Clone, Default)]
pub struct Body {
    /// What the reader calls it.
    pub label: u64,
    /// If so, the first shell is the outer one and the others are voids.
    pub solid: bool,
    /// For a solid, the outer one and then its voids.
    pub shells: Vec<Shell>,
    /// Each once, however many shells use it.
    pub faces: Vec<Face>,
    /// Each once, however many loops use it.
    pub edges: Vec<Edge>,
    /// Each once, however many edges use it.
    pub vertices: Vec<Vertex>,
}

/// Faces that are joined at their edges.
#[derive(Debug, Clone)]
pub struct Shell {
    /// What the reader calls it.
    pub label: u64,
    /// Whether the file says that it is closed.
    pub closed: bool,
    /// False if the shell is used with all its faces turned over, as a void should be.
    pub forward: bool,
    /// In the order in which they were listed.
    pub faces: Vec<FaceUse>,
}

/// A face in a shell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FaceUse {
    /// An index into [`Body::faces`].
    pub face: usize,
    /// Whether the shell takes the face's normal as it is.
    pub forward: bool,
}

/// A region of a surface. With no edges, it is all of a bounded surface.
#[derive(Debug, Clone)]
pub struct Face {
    /// What the reader calls it.
    pub label: u64,
    /// The label of its surface.
    pub surface_label: u64,
    /// Also holds the reason if one of the face's loops could not be read.
    pub surface: Result<Surface, GeometryError>,
    /// Whether the face's normal is the surface's.
    pub same_sense: bool,
    /// What bounds it; none for a whole closed surface.
    pub loops: Vec<Loop>,
}

/// One bound of a face: edges, or a lone vertex.
#[derive(Debug, Clone)]
pub struct Loop {
    /// What the reader calls it.
    pub label: u64,
    /// The label of its use as a bound of the face.
    pub bound_label: u64,
    /// Whether the file calls it the outer bound.
    pub outer: bool,
    /// The bound's orientation: false if the face runs through `edges` backwards.
    pub forward: bool,
    /// As listed in the file. Empty for a vertex loop.
    pub edges: Vec<EdgeUse>,
    /// For a loop of one point, an index into [`Body::vertices`].
    pub vertex: Option<usize>,
    /// Whether it was added along the sides of a face that is all of its surface.
    pub is_natural_rim: bool,
}

/// An edge in a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EdgeUse {
    /// What the reader calls it.
    pub label: u64,
    /// An index into [`Body::edges`].
    pub edge: usize,
    /// Whether the edge is run from its first vertex to its second.
    pub forward: bool,
}

/// A stretch of a curve between two vertices.
#[derive(Debug, Clone)]
pub struct Edge {
    /// What the reader calls it.
    pub label: u64,
    /// The label of its curve.
    pub curve_label: u64,
    /// Its curve, or why there is none.
    pub curve: Result<Curve, GeometryError>,
    /// Its start and end, as indices into [`Body::vertices`].
    pub vertices: [usize; 2],
    /// Whether the file says that the edge runs the way of its curve.
    pub same_sense: bool,
    /// The curve's parameter at each vertex, unwrapped; falling if the edge runs against it.
    pub span: [f64; 2],
}

/// A point at which edges end.
#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    /// What the reader calls it.
    pub label: u64,
    /// Where it lies.
    pub point: Point,
}

/// The edges made for the sides of polygons so far, so that neighbours share them.
#[derive(Debug, Default)]
pub struct PolygonEdges(FxHashMap<[usize; 2], usize>);

impl Edge {
    /// The parameters of its curve that it covers.
    pub fn range(&self) -> Interval {
        Interval::new(self.span[0], self.span[1])
    }
}

impl Loop {
    /// A forward loop of edges that is not marked as the outer one.
    pub fn new(label: u64, edges: Vec<EdgeUse>) -> Self {
        Self {
            label,
            bound_label: label,
            outer: false,
            forward: true,
            edges,
            vertex: None,
            is_natural_rim: false,
        }
    }

    /// The edges in the order and direction in which the face runs through them.
    pub fn oriented_edges(&self) -> impl DoubleEndedIterator<Item = EdgeUse> + '_ {
        let count = self.edges.len();
        (0..count).map(move |i| {
            let used = self.edges[if self.forward { i } else { count - 1 - i }];
            EdgeUse { forward: used.forward == self.forward, ..used }
        })
    }
}

impl Face {
    pub(super) fn has_natural_rim(&self) -> bool {
        self.loops.iter().any(|own| own.is_natural_rim)
    }

    /// The edges of all loops, as the face runs through them.
    pub fn edge_uses(&self) -> impl Iterator<Item = EdgeUse> + '_ {
        self.loops.iter().flat_map(Loop::oriented_edges)
    }
}

impl Body {
    /// For each face, whether the last shell to use it takes its normal as it is.
    pub fn forward_faces(&self) -> Vec<bool> {
        let mut forward = vec![true; self.faces.len()];
        for shell in &self.shells {
            shell.faces.iter().for_each(|used| forward[used.face] = used.forward == shell.forward);
        }
        forward
    }

    /// Adds it, and gives its index.
    pub fn add_vertex(&mut self, label: u64, point: Point) -> usize {
        self.vertices.push(Vertex { label, point });
        self.vertices.len() - 1
    }

    /// Adds an edge between two vertices that were added before, and finds its span.
    pub fn add_edge(
        &mut self,
        label: u64,
        curve_label: u64,
        curve: Result<Curve, GeometryError>,
        vertices: [usize; 2],
        same_sense: bool,
    ) -> usize {
        let [start, end] = vertices.map(|vertex| self.vertices[vertex].point);
        let span = curve.as_ref().map_or([0.; 2], |c| c.span_between(start, end, same_sense));
        self.edges.push(Edge { label, curve_label, curve, vertices, same_sense, span });
        self.edges.len() - 1
    }

    /// Adds it, and gives its index.
    pub fn add_face(&mut self, face: Face) -> usize {
        self.faces.push(face);
        self.faces.len() - 1
    }

    /// A loop of straight edges through vertices that were added before.
    pub fn polygon_loop(&mut self, label: u64, corners: &[usize], made: &mut PolygonEdges) -> Loop {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let uses = sides.filter_map(|(&from, &to)| {
            let vertices = [from.min(to), from.max(to)];
            let [origin, end] = vertices.map(|vertex| self.vertices[vertex].point);
            let curve = Ok(Curve::line(origin, end - origin).ok()?);
            let edge = *made.0.entry(vertices).or_insert_with(|| {
                let (curve_label, span) = (label, [0., 1.]);
                self.edges.push(Edge {
                    label,
                    curve_label,
                    curve,
                    vertices,
                    same_sense: true,
                    span,
                });
                self.edges.len() - 1
            });
            Some(EdgeUse { label, edge, forward: from < to })
        });
        Loop::new(label, uses.collect())
    }

    /// A loop with one new edge for all of each bounded curve, given with its label and whether
    /// it is run forwards. This is how a curve-bounded surface becomes a face.
    pub fn curve_loop(
        &mut self,
        label: u64,
        curves: Vec<(u64, Curve, bool)>,
    ) -> Result<Loop, GeometryError> {
        if let Some((label, ..)) = curves.iter().find(|(_, curve, _)| !curve.domain().is_finite()) {
            return Err(GeometryError::degenerate("a boundary curve is unbounded").at(*label));
        }
        let (first, count) = (self.vertices.len(), curves.len());
        let mut uses = Vec::with_capacity(count);
        for (index, (label, curve, same_sense)) in curves.into_iter().enumerate() {
            let Interval { low, high } = curve.domain();
            let span = if same_sense { [low, high] } else { [high, low] };
            let vertices =
                [self.add_vertex(label, curve.point(span[0])), first + (index + 1) % count];
            uses.push(EdgeUse { label, edge: self.edges.len(), forward: true });
            let curve = Ok(curve);
            self.edges.push(Edge { label, curve_label: label, curve, vertices, same_sense, span });
        }
        Ok(Loop::new(label, uses))
    }

    /// The outer loop along the sides of a bounded surface, leaving out its poles.
    pub fn natural_loop(&mut self, label: u64, surface: &Surface) -> Result<Loop, GeometryError> {
        let [u, v] = surface.domain();
        if !(u.is_finite() && v.is_finite()) {
            return Err(GeometryError::degenerate("the surface is unbounded").at(label));
        }
        let sides =
            surface.sides()?.into_iter().map(|side| (label, side.curve, side.forward)).collect();
        Ok(Loop { outer: true, ..self.curve_loop(label, sides)? })
    }

    /// The moved body. After a mirror its faces still point out of the material.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let mut body = self.clone();
        for vertex in &mut body.vertices {
            vertex.point = transform.point(vertex.point);
        }
        for curve in body.edges.iter_mut().flat_map(|edge| &mut edge.curve) {
            *curve = curve.transformed(transform);
        }
        let mirror = transform.is_mirror();
        for face in &mut body.faces {
            if let Ok(surface) = &mut face.surface {
                *surface = surface.transformed(transform);
            }
            face.same_sense ^= mirror;
            face.loops.iter_mut().for_each(|bound| bound.forward ^= mirror);
        }
        body
    }
}
