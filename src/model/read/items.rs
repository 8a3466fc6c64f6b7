//! Any geometric or topological item, with all that it holds.

use std::sync::Arc;

use part21::{Fault, Instance};
use schemas as step;

use super::topology::Topology;
use super::{Reader, unsupported};
use crate::model::items::{Class, classify, members};
use kernel::geometry::{
    Body, Curve, GeometryError, GeometryErrorKind, Interval, Mesh, Transform, Vector, Vertex,
};

/// What an item amounts to, in millimetres.
#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    /// Solids, and shells that bound none. A free face or bounded surface is a shell of its own.
    pub bodies: Vec<Arc<Body>>,
    pub curves: Vec<FreeCurve>,
    pub points: Vec<Vertex>,
    pub meshes: Vec<MeshPart>,
    /// What was assumed in reading it.
    pub notes: Vec<Fault>,
}

/// A bounded curve, or an edge taken apart from any face.
#[derive(Clone, Debug)]
pub(crate) struct FreeCurve {
    pub label: u64,
    /// For an edge, the label of its curve.
    pub under_edge: Option<u64>,
    pub curve: Curve,
    pub range: Interval,
}

/// One tessellated face, edge, surface set or curve set.
#[derive(Clone, Debug)]
pub(crate) struct MeshPart {
    pub label: u64,
    pub mesh: Mesh,
    /// The normal that the file gives at each of the mesh's points, or none at all. No measure
    /// needs them, so an error in them leaves the mesh usable.
    pub normals: Result<Vec<Vector>, GeometryError>,
    /// Whether its triangles are written one by one. In a strip, a repeated index only turns it.
    pub is_list: bool,
}

impl Geometry {
    /// All the meshes as one.
    pub(crate) fn mesh(&self) -> Mesh {
        let mut whole = Mesh::default();
        self.meshes.iter().for_each(|part| whole.append(&part.mesh));
        whole
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.bodies.append(&mut other.bodies);
        self.curves.append(&mut other.curves);
        self.points.append(&mut other.points);
        self.meshes.append(&mut other.meshes);
        self.notes.append(&mut other.notes);
    }

    /// Unlike what was just read, a copy has no room to spare.
    pub(crate) fn without_spare_room(&self) -> Self {
        let bodies = self.bodies.iter().map(|body| Body::clone(body).into()).collect();
        Self { bodies, ..self.clone() }
    }

    pub(crate) fn transformed(&self, transform: &Transform) -> Self {
        let curve =
            |free: &FreeCurve| FreeCurve { curve: free.curve.transformed(transform), ..*free };
        let point = |free: &Vertex| Vertex { point: transform.point(free.point), ..*free };
        let mesh = |part: &MeshPart| MeshPart {
            label: part.label,
            mesh: part.mesh.transformed(transform),
            normals: part.normals.clone().map(|normals| {
                normals.into_iter().map(|normal| transform.direction(normal)).collect()
            }),
            is_list: part.is_list,
        };
        Self {
            bodies: self.bodies.iter().map(|body| body.transformed(transform).into()).collect(),
            curves: self.curves.iter().map(curve).collect(),
            points: self.points.iter().map(point).collect(),
            meshes: self.meshes.iter().map(mesh).collect(),
            notes: self.notes.clone(),
        }
    }
}

impl Reader {
    pub(crate) fn read(mut self, item: Instance<'_>) -> Result<Geometry, GeometryError> {
        let mut geometry = Geometry::default();
        self.add(item, &mut geometry)?;
        self.notes.sort_by_key(|note| note.instance);
        self.notes.dedup();
        geometry.notes = self.notes;
        Ok(geometry)
    }

    pub(super) fn add(
        &mut self,
        item: Instance<'_>,
        into: &mut Geometry,
    ) -> Result<(), GeometryError> {
        let label = item.number();
        if let Some(point) = item.cast::<step::Point>() {
            into.points
                .push(Vertex { label, point: self.with_trims(true, |own| own.point(point))? });
        } else if let Some(curve) = item.cast::<step::Curve>() {
            let curve = self.with_trims(true, |reader| reader.curve(curve))?;
            let range = curve.domain();
            if !range.is_finite() {
                return Err(GeometryError::new(
                    GeometryErrorKind::Degenerate,
                    "the curve is unbounded",
                )
                .at(label));
            }
            into.curves.push(FreeCurve { label, under_edge: None, curve, range });
        } else if let Some(surface) = item.cast::<step::Surface>() {
            into.bodies.extend(self.free_surface(surface)?.into_iter().map(Arc::new));
        } else if let Some(face) = item.cast::<step::Face>() {
            let mut topology = Topology::new(self, item);
            topology.add_lone_face(face);
            into.bodies.push(topology.body.into());
        } else if let Some(shell) = item.cast::<step::ConnectedFaceSet>() {
            self.add_shell(shell, into)?;
        } else if item.is::<step::TopologicalRepresentationItem>() {
            self.add_wire(item, into)?;
        } else {
            self.nested(item, |reader| reader.add_whole(item, into))?;
        }
        Ok(())
    }

    /// An item that holds others.
    fn add_whole(&mut self, item: Instance<'_>, into: &mut Geometry) -> Result<(), GeometryError> {
        if let Some(solid) = item.cast::<step::ManifoldSolidBrep>() {
            if solid.outer()?.is::<step::TessellatedClosedShell>() {
                return self.tessellated_brep(solid, into);
            }
            into.bodies.push(self.solid(solid)?.into());
        } else if let Some(replica) = item.cast::<step::SolidReplica>() {
            let mut parent = Geometry::default();
            self.add(replica.parent_solid()?.instance(), &mut parent)?;
            parent.bodies.iter_mut().for_each(|body| Arc::make_mut(body).label = item.number());
            into.append(parent.transformed(&self.transform(replica.transformation()?.instance())?));
        } else if item.is::<step::TessellatedItem>() {
            self.tessellated(item, into)?;
        } else if let Some(cloud) = item.cast::<step::PointCloudDataset>() {
            let points = self.rows(&cloud.point_coordinates()?)?;
            into.points
                .extend(points.into_iter().map(|point| Vertex { label: item.number(), point }));
        } else {
            for member in members(item)?.ok_or_else(|| unsupported(item))? {
                let member = member?;
                if !matches!(classify(member), Class::Aside | Class::Unbounded) {
                    self.add(member, into)?;
                }
            }
        }
        Ok(())
    }

    fn add_shell(
        &mut self,
        shell: step::ConnectedFaceSet<'_>,
        into: &mut Geometry,
    ) -> Result<(), GeometryError> {
        if shell.is::<step::TessellatedClosedShell>() || shell.is::<step::TessellatedOpenShell>() {
            return self.tessellated_faces(shell, into);
        }
        let mut topology = Topology::new(self, shell.instance());
        topology.add_shell(shell)?;
        into.bodies.push(topology.body.into());
        Ok(())
    }

    /// Edges become curves, each once however often it is used; a lone vertex becomes a point.
    fn add_wire(&mut self, item: Instance<'_>, into: &mut Geometry) -> Result<(), GeometryError> {
        let vertex = match item.cast::<step::VertexShell>() {
            Some(shell) => Some(shell.vertex_shell_extent()?.loop_vertex()?),
            None => item.cast::<step::Vertex>(),
        };
        if let Some(vertex) = vertex {
            into.points
                .push(Vertex { label: vertex.number(), point: self.vertex_position(vertex)? });
            return Ok(());
        }
        let path = item.cast::<step::Path>().map(|path| self.unoriented_path(path)).transpose()?;
        let mut topology = Topology::new(self, item);
        if let Some(edge) = item.cast::<step::Edge>() {
            topology.edge_use(edge)?;
        } else if let Some((path, _)) = path {
            path.edge_list()?.iter().try_for_each(|edge| topology.edge_use(*edge?).map(drop))?;
        } else if let Some(bound) = item.cast::<step::Loop>() {
            topology.read_loop(bound)?;
        } else if let Some(set) = item.cast::<step::ConnectedEdgeSet>() {
            set.ces_edges()?.iter().try_for_each(|edge| topology.edge_use(edge?).map(drop))?;
        } else if let Some(shell) = item.cast::<step::WireShell>() {
            shell
                .wire_shell_extent()?
                .iter()
                .try_for_each(|bound| topology.read_loop(bound?).map(drop))?;
        } else {
            return Err(unsupported(item));
        }
        for edge in topology.body.edges {
            into.curves.push(FreeCurve {
                label: edge.label,
                under_edge: Some(edge.curve_label),
                range: edge.range(),
                curve: edge.curve?,
            });
        }
        Ok(())
    }
}
