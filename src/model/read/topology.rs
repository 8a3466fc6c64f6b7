//! Vertices, edges, loops, faces and shells, kept as the file shares them.

use part21::{Fault, Instance};
use rustc_hash::FxHashMap;
use schemas as step;

use super::surfaces::unbounded;
use super::{Reader, unsupported};
use kernel::geometry::{
    Body, EdgeUse, Face, FaceUse, GeometryError, GeometryErrorKind, Loop, Point, PolygonEdges,
    Shell, Surface, Vector,
};

/// A body being read.
pub(super) struct Topology<'r> {
    reader: &'r mut Reader,
    pub(super) body: Body,
    vertices: FxHashMap<u64, usize>,
    edges: FxHashMap<u64, usize>,
    faces: FxHashMap<u64, usize>,
    /// Polygons have no vertices to share, so their corners are matched by position.
    corners: FxHashMap<[u64; 3], usize>,
    polygon_edges: PolygonEdges,
}

/// What a wrapper holds, and whether it keeps its sense; none for what is no wrapper.
type Wrapped<T> = Result<Option<(T, bool)>, Fault>;

impl Reader {
    /// Follows `inner` from one wrapper to the next. Gives the last, and whether its sense is kept.
    fn unwrap<'a, T: part21::Entity<'a>>(
        &mut self,
        outer: T,
        inner: impl Fn(T) -> Wrapped<T> + Copy,
    ) -> Result<(T, bool), GeometryError> {
        let Some((element, forward)) = inner(outer)? else { return Ok((outer, true)) };
        // Nearly all have one wrapper, which can be in no cycle and needs no guard.
        if let Ok(None) = inner(element) {
            return Ok((element, forward));
        }
        let (core, kept) = self.nested(outer.untyped(), |reader| reader.unwrap(element, inner))?;
        Ok((core, kept == forward))
    }

    pub(super) fn unoriented_shell<'a>(
        &mut self,
        shell: step::ConnectedFaceSet<'a>,
    ) -> Result<(step::ConnectedFaceSet<'a>, bool), GeometryError> {
        self.unwrap(shell, |shell| {
            Ok(if let Some(oriented) = shell.cast::<step::OrientedClosedShell>() {
                Some((*oriented.closed_shell_element()?, oriented.orientation()?))
            } else if let Some(oriented) = shell.cast::<step::OrientedOpenShell>() {
                Some((*oriented.open_shell_element()?, oriented.orientation()?))
            } else {
                None
            })
        })
    }

    pub(super) fn unoriented_face<'a>(
        &mut self,
        face: step::Face<'a>,
    ) -> Result<(step::Face<'a>, bool), GeometryError> {
        self.unwrap(face, |face| {
            face.cast::<step::OrientedFace>()
                .map(|face| Ok((face.face_element()?, face.orientation()?)))
                .transpose()
        })
    }

    pub(super) fn unoriented_path<'a>(
        &mut self,
        path: step::Path<'a>,
    ) -> Result<(step::Path<'a>, bool), GeometryError> {
        self.unwrap(path, |path| {
            path.cast::<step::OrientedPath>()
                .map(|path| Ok((path.path_element()?, path.orientation()?)))
                .transpose()
        })
    }

    fn unoriented_edge<'a>(
        &mut self,
        edge: step::Edge<'a>,
    ) -> Result<(step::Edge<'a>, bool), GeometryError> {
        self.unwrap(edge, |edge| {
            edge.cast::<step::OrientedEdge>()
                .map(|edge| Ok((edge.edge_element()?, edge.orientation()?)))
                .transpose()
        })
    }

    /// The curve that an edge or a part of one lies on, and whether it runs the curve's way.
    fn edge_geometry<'a>(
        &mut self,
        edge: step::Edge<'a>,
    ) -> Result<(step::Curve<'a>, bool), GeometryError> {
        if let Some(edge) = edge.cast::<step::EdgeCurve>() {
            return Ok((edge.edge_geometry()?, edge.same_sense()?));
        }
        let part = edge.cast::<step::Subedge>().ok_or_else(|| unsupported(edge.instance()))?;
        self.nested(edge.instance(), |reader| {
            let (parent, forward) = reader.unoriented_edge(part.parent_edge()?)?;
            let (curve, same_sense) = reader.edge_geometry(parent)?;
            Ok((curve, same_sense == forward))
        })
    }

    /// The surface that a face or a part of one lies on, if any, and whether it faces the same way.
    fn face_geometry<'a>(
        &mut self,
        face: step::Face<'a>,
    ) -> Result<Option<(step::Surface<'a>, bool)>, GeometryError> {
        if let Some(face) = face.cast::<step::FaceSurface>() {
            return Ok(Some((face.face_geometry()?, face.same_sense()?)));
        }
        let Some(part) = face.cast::<step::Subface>() else { return Ok(None) };
        self.nested(face.instance(), |reader| {
            let (parent, forward) = reader.unoriented_face(part.parent_face()?)?;
            Ok(reader
                .face_geometry(parent)?
                .map(|(surface, same_sense)| (surface, same_sense == forward)))
        })
    }

    pub(super) fn vertex_position(
        &mut self,
        vertex: step::Vertex<'_>,
    ) -> Result<Point, GeometryError> {
        let vertex =
            vertex.cast::<step::VertexPoint>().ok_or_else(|| unsupported(vertex.instance()))?;
        self.point(vertex.vertex_geometry()?)
    }

    pub(super) fn solid(
        &mut self,
        solid: step::ManifoldSolidBrep<'_>,
    ) -> Result<Body, GeometryError> {
        let mut topology = Topology::new(self, solid.instance());
        topology.body.solid = true;
        for shell in shells_of(solid)? {
            topology.add_shell(shell)?;
        }
        Ok(topology.body)
    }
}

/// The outer shell, then the voids.
pub(super) fn shells_of(
    solid: step::ManifoldSolidBrep<'_>,
) -> Result<Vec<step::ConnectedFaceSet<'_>>, Fault> {
    let mut shells = vec![*solid.outer()?];
    if let Some(hollow) = solid.cast::<step::BrepWithVoids>() {
        for void in hollow.voids()?.iter() {
            shells.push(**void?);
        }
    }
    Ok(shells)
}

impl<'r> Topology<'r> {
    pub(super) fn new(reader: &'r mut Reader, item: Instance<'_>) -> Self {
        let (vertices, edges, faces, corners, polygon_edges) = Default::default();
        let body = Body { label: item.number(), ..Body::default() };
        Self { reader, body, vertices, edges, faces, corners, polygon_edges }
    }

    pub(super) fn add_shell(
        &mut self,
        written: step::ConnectedFaceSet<'_>,
    ) -> Result<(), GeometryError> {
        let (shell, forward) = self.reader.unoriented_shell(written)?;
        let listed = shell.cfs_faces()?;
        self.make_room(listed.len());
        let faces = listed.iter().map(|face| self.face_use(face, shell.number())).collect();
        self.body.shells.push(Shell {
            label: written.number(),
            closed: shell.is::<step::ClosedShell>(),
            forward,
            faces,
        });
        Ok(())
    }

    /// For so many more faces, with the edges and vertices that they usually bring.
    fn make_room(&mut self, faces: usize) {
        let (edges, vertices) = (3 * faces, 2 * faces);
        self.body.faces.reserve(faces);
        self.body.edges.reserve(edges);
        self.body.vertices.reserve(vertices);
        self.faces.reserve(faces);
        self.edges.reserve(edges);
        self.vertices.reserve(vertices);
    }

    /// An open shell of one face.
    pub(super) fn add_lone_face(&mut self, face: step::Face<'_>) {
        let faces = vec![self.face_use(Ok(face), face.number())];
        self.body.shells.push(Shell { label: face.number(), closed: false, forward: true, faces });
    }

    /// A face that cannot be read stays in its place with the reason.
    fn face_use(&mut self, written: Result<step::Face<'_>, Fault>, holder: u64) -> FaceUse {
        match written
            .map_err(GeometryError::from)
            .and_then(|face| self.reader.unoriented_face(face))
        {
            Ok((face, forward)) => FaceUse { face: self.face(face), forward },
            Err(error) => {
                FaceUse { face: self.body.add_face(unread_face(holder, error)), forward: true }
            }
        }
    }

    fn face(&mut self, written: step::Face<'_>) -> usize {
        let label = written.number();
        if let Some(&known) = self.faces.get(&label) {
            return known;
        }
        let face =
            self.read_face(written).unwrap_or_else(|error| unread_face(label, error.at(label)));
        let index = self.body.add_face(face);
        self.faces.insert(label, index);
        index
    }

    fn read_face(&mut self, face: step::Face<'_>) -> Result<Face, GeometryError> {
        let (label, mut loops, mut lost) = (face.number(), Vec::with_capacity(1), None);
        for bound in face.bounds()?.iter() {
            match bound.map_err(GeometryError::from).and_then(|bound| self.bound(bound)) {
                Ok(bound) => loops.push(bound),
                Err(error) => lost = lost.or(Some(error)),
            }
        }
        let has_no_edge = loops.iter().all(|bound| bound.edges.is_empty());
        let (surface_label, surface, same_sense) = match self.reader.face_geometry(face) {
            Ok(Some((entity, same_sense))) => (
                entity.number(),
                unbounded(entity).and_then(|basis| {
                    self.reader.with_trims(has_no_edge, |reader| reader.surface(basis))
                }),
                same_sense,
            ),
            Ok(None) => (label, self.polygon_plane(face, &loops), true),
            Err(error) => (label, Err(error), true),
        };
        let surface = lost.map_or(surface, Err).map_err(|error| error.at(label));
        Ok(Face { label, surface_label, surface, same_sense, loops })
    }

    /// A face of polygons needs no surface: it lies in the plane of the largest.
    fn polygon_plane(
        &self,
        face: step::Face<'_>,
        loops: &[Loop],
    ) -> Result<Surface, GeometryError> {
        for bound in face.bounds()?.iter() {
            if !bound?.bound()?.is::<step::PolyLoop>() {
                return Err(unsupported(face.instance()));
            }
        }
        let start = |used: EdgeUse| {
            self.body.vertices[self.body.edges[used.edge].vertices[usize::from(!used.forward)]]
                .point
        };
        let area = |polygon: &[Point]| {
            polygon
                .windows(2)
                .map(|side| (side[0] - polygon[0]).cross(&(side[1] - polygon[0])))
                .sum::<Vector>()
                .norm()
        };
        let polygons =
            loops.iter().map(|bound| bound.oriented_edges().map(start).collect::<Vec<_>>());
        Surface::plane_through(
            &polygons.max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or_default(),
        )
    }

    fn bound(&mut self, bound: step::FaceBound<'_>) -> Result<Loop, GeometryError> {
        let (bound_label, outer) = (bound.number(), bound.is::<step::FaceOuterBound>());
        Ok(Loop {
            bound_label,
            outer,
            forward: bound.orientation()?,
            ..self.read_loop(bound.bound()?)?
        })
    }

    pub(super) fn read_loop(&mut self, written: step::Loop<'_>) -> Result<Loop, GeometryError> {
        let label = written.number();
        if let Some(path) = written.cast::<step::Path>() {
            let mut edges = Vec::new();
            for edge in path.edge_list()?.iter() {
                edges.push(self.edge_use(*edge?)?);
            }
            if edges.is_empty() {
                return Err(GeometryError::new(
                    GeometryErrorKind::Unreadable,
                    "the loop has no edge",
                )
                .at(label));
            }
            Ok(Loop::new(label, edges))
        } else if let Some(lone) = written.cast::<step::VertexLoop>() {
            Ok(Loop {
                vertex: Some(self.vertex(lone.loop_vertex()?)?),
                ..Loop::new(label, Vec::new())
            })
        } else if let Some(polygon) = written.cast::<step::PolyLoop>() {
            let corners: Vec<_> = polygon
                .polygon()?
                .iter()
                .map(|point| self.corner(point?))
                .collect::<Result<_, _>>()?;
            Ok(self.body.polygon_loop(label, &corners, &mut self.polygon_edges))
        } else {
            Err(unsupported(written.instance()))
        }
    }

    pub(super) fn edge_use(&mut self, written: step::Edge<'_>) -> Result<EdgeUse, GeometryError> {
        let (edge, forward) = self.reader.unoriented_edge(written)?;
        Ok(EdgeUse { label: written.number(), edge: self.edge(edge)?, forward })
    }

    fn edge(&mut self, edge: step::Edge<'_>) -> Result<usize, GeometryError> {
        let label = edge.number();
        if let Some(&known) = self.edges.get(&label) {
            return Ok(known);
        }
        let vertices = [self.vertex(edge.edge_start()?)?, self.vertex(edge.edge_end()?)?];
        let (curve_label, curve, same_sense) = match self.reader.edge_geometry(edge) {
            Ok((curve, same_sense)) => (curve.number(), self.reader.curve(curve), same_sense),
            Err(error) => (label, Err(error), true),
        };
        let index = self.body.add_edge(label, curve_label, curve, vertices, same_sense);
        self.edges.insert(label, index);
        Ok(index)
    }

    fn vertex(&mut self, vertex: step::Vertex<'_>) -> Result<usize, GeometryError> {
        let label = vertex.number();
        if let Some(&known) = self.vertices.get(&label) {
            return Ok(known);
        }
        let index = self.body.add_vertex(label, self.reader.vertex_position(vertex)?);
        self.vertices.insert(label, index);
        Ok(index)
    }

    fn corner(&mut self, written: step::CartesianPoint<'_>) -> Result<usize, GeometryError> {
        let point = self.reader.cartesian_point(written)?;
        let position = [point.x, point.y, point.z].map(|value| (value + 0.).to_bits());
        Ok(*self
            .corners
            .entry(position)
            .or_insert_with(|| self.body.add_vertex(written.number(), point)))
    }
}

fn unread_face(label: u64, error: GeometryError) -> Face {
    Face { label, surface_label: label, surface: Err(error), same_sense: true, loops: Vec::new() }
}
