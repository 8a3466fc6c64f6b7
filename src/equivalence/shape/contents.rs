//! The placed bodies that make up one side of a comparison.

use std::sync::{Arc, OnceLock};

use part21::Fault;

use super::sizes::LooseMesh;
use crate::model::pairing::{PlacedBody, Source, Sources};
use crate::model::{BodyId, BodyKind, Geometry, MeshPart, Quantity};
use crate::support::Unread;
use kernel::geometry::query::distance::{Figure, FigureBuilder};
use kernel::geometry::{Body, Curve, GeometryError, Interval, Point, Transform, Vertex};
use kernel::integrals::Moments;

/// How many of a mesh's points are tried to tell whether it only shows the exact geometry.
const MESH_PROBES: usize = 200;
/// How near to that geometry they must be, as a share of its size.
const MESH_NEARNESS: f64 = 1e-3;

/// Some bodies of one model, each in its place.
pub(crate) struct Shape<'f> {
    pub(super) files: &'f Sources<'f>,
    pub(super) items: Vec<Item<'f>>,
    /// The meshes that only show the exact geometry, and are no part of `items`.
    pub(super) display_meshes: Vec<Item<'f>>,
    figure: OnceLock<Figure>,
    pub(super) loose_mesh: OnceLock<LooseMesh>,
}

pub(super) struct Item<'f> {
    pub source: Source<'f>,
    pub id: BodyId,
    pub kind: BodyKind,
    pub label: u64,
    /// `None` for a body that stays where it is.
    pub placement: Option<Transform>,
    /// As placed, with labels for instance numbers.
    pub geometry: Result<Geometry, Unread>,
}

impl Item<'_> {
    pub const MESHES: [BodyKind; 2] = [BodyKind::Mesh, BodyKind::MeshSolid];

    pub fn is_mesh(&self) -> bool {
        Self::MESHES.contains(&self.kind)
    }

    fn add_to(&self, builder: &mut FigureBuilder) {
        let Ok(geometry) = &self.geometry else { return };
        geometry.bodies.iter().for_each(|body| builder.add_body(body));
        for (label, curve, range) in free_curves(geometry) {
            builder.add_curve(label, curve, range);
        }
    }

    /// As placed; `None` if it has nothing of the class.
    pub fn moments(&self, quantity: Quantity) -> Result<Option<Moments>, Unread> {
        let measures = self.source.file.integrator().body(self.id);
        let placed = |own: Moments| self.placement.map_or(own, |to| own.transformed(&to));
        let own = measures.has(quantity).then(|| measures.get(quantity)).transpose();
        own.map(|own| own.map(placed)).map_err(|fault| self.source.locate(&fault))
    }

    /// Whether it is a mesh whose points lie on exact geometry.
    fn shows(&self, exact: &Figure) -> bool {
        let Some(geometry) = self.geometry.as_ref().ok().filter(|_| self.is_mesh()) else {
            return false;
        };
        let of_meshes = geometry.meshes.iter().flat_map(|part| part.mesh.points.iter().copied());
        let points: Vec<Point> =
            of_meshes.chain(geometry.points.iter().map(|free| free.point)).collect();
        let is_near = |&point| exact.is_near(point, mesh_nearness(exact));
        points.iter().step_by(points.len() / MESH_PROBES + 1).all(is_near)
    }
}

/// How near to exact geometry the points of a mesh that shows it are.
pub(super) fn mesh_nearness(exact: &Figure) -> f64 {
    MESH_NEARNESS * exact.bounds().diagonal()
}

fn strips(part: &MeshPart) -> impl Iterator<Item = (u64, Curve, Interval)> {
    let points = |strip: &Vec<u32>| strip.iter().map(|&i| part.mesh.points[i as usize]).collect();
    let curves = part.mesh.strips.iter().flat_map(move |strip| Curve::polyline(points(strip)));
    curves.map(|curve| (part.label, curve.clone(), curve.domain()))
}

/// Each with its label and range. The line strips of a mesh with triangles only mark its edges.
fn free_curves(geometry: &Geometry) -> impl Iterator<Item = (u64, Curve, Interval)> {
    let is_wire = geometry.meshes.iter().all(|part| part.mesh.triangles.is_empty());
    let exact = geometry.curves.iter().map(|free| (free.label, free.curve.clone(), free.range));
    exact.chain(geometry.meshes.iter().filter(move |_| is_wire).flat_map(strips))
}

fn figure_of<'a>(items: impl Iterator<Item = &'a Item<'a>> + Clone) -> Figure {
    let mut builder = FigureBuilder::default();
    items.clone().for_each(|item| item.add_to(&mut builder));
    let parts = items.flat_map(|item| &item.geometry).flat_map(|geometry| &geometry.meshes);
    builder.add_triangles(parts.map(|part| (part.label, &part.mesh)));
    builder.build()
}

impl<'f> Shape<'f> {
    pub(crate) fn of(files: &'f Sources<'f>, bodies: &[PlacedBody<'f>]) -> Self {
        let item = |&PlacedBody { source, id, placement }| {
            let body = source.file.model().body(id);
            let placement = Some(placement).filter(|own| *own != Transform::IDENTITY);
            let placed = |geometry: Geometry| match &placement {
                Some(placement) => geometry.transformed(placement),
                None => geometry.without_spare_room(),
            };
            let geometry = match source.file.read_body(id) {
                Ok(geometry) => Ok(labelled(placed(geometry), source)),
                Err(fault) => Err(source.locate(&fault)),
            };
            Item {
                source,
                id,
                kind: body.kind,
                label: source.label(body.label),
                placement,
                geometry,
            }
        };
        let items = bodies.iter().map(item).collect();
        let (display_meshes, figure, loose_mesh) = Default::default();
        let mut shape = Self { files, items, display_meshes, figure, loose_mesh };
        shape.leave_out_display_meshes();
        shape
    }

    fn leave_out_display_meshes(&mut self) {
        if !self.items.iter().any(Item::is_mesh) || self.items.iter().all(Item::is_mesh) {
            return;
        }
        let exact = figure_of(self.items.iter().filter(|item| !item.is_mesh()));
        (self.display_meshes, self.items) =
            std::mem::take(&mut self.items).into_iter().partition(|item| item.shows(&exact));
        if !self.items.iter().any(Item::is_mesh) {
            self.figure = exact.into();
        }
    }

    pub(super) fn figure(&self) -> &Figure {
        self.figure.get_or_init(|| figure_of(self.items.iter()))
    }

    pub(super) fn geometries(&self) -> impl Iterator<Item = (BodyKind, &Geometry)> + Clone {
        self.items.iter().filter_map(|item| Some((item.kind, item.geometry.as_ref().ok()?)))
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.geometries().flat_map(|(_, geometry)| &geometry.bodies).map(Arc::as_ref)
    }

    pub(super) fn free_curves(&self) -> impl Iterator<Item = (u64, Curve, Interval)> {
        self.geometries().flat_map(|(_, geometry)| free_curves(geometry))
    }

    pub(super) fn free_points(&self) -> impl Iterator<Item = Vertex> {
        let is_free =
            |kind, geometry: &Geometry| kind != BodyKind::Cloud && geometry.meshes.is_empty();
        let free = self.geometries().filter(move |&(kind, geometry)| is_free(kind, geometry));
        free.flat_map(|(_, geometry)| geometry.points.iter().copied())
    }

    pub(super) fn cloud_points(&self) -> impl Iterator<Item = Vertex> {
        let clouds = self.geometries().filter(|&(kind, _)| kind == BodyKind::Cloud);
        clouds.flat_map(|(_, geometry)| geometry.points.iter().copied())
    }

    /// Why a body of one of these kinds could not be read.
    pub(super) fn unread(&self, kinds: &[BodyKind]) -> Option<Unread> {
        let mut items = self.items.iter().filter(|item| kinds.contains(&item.kind));
        items.find_map(|item| item.geometry.as_ref().err()).cloned()
    }

    pub(super) fn fault(&self, error: &GeometryError) -> Unread {
        // An error comes from a body, so there is one.
        let (source, number) = self.files.find(error.label.unwrap_or(self.items[0].label));
        let body = self.files.find(self.items[0].label);
        let (source, number) =
            if source.file.document().get(number).is_some() { (source, number) } else { body };
        source.locate(&Fault::new(source.file.instance(number), &error.message))
    }

    /// Why a face is missing from the figure.
    pub(super) fn face_gap(&self) -> Option<Unread> {
        use BodyKind::*;
        let error = || self.figure().face_flaws.first().map(|error| self.fault(error));
        self.unread(&[Solid, Surface, MeshSolid, Mesh]).or_else(error)
    }

    /// Why an edge or a free curve is missing from the figure.
    pub(super) fn edge_gap(&self) -> Option<Unread> {
        use BodyKind::*;
        let error = || {
            let Figure { edge_flaws, curve_flaws, .. } = self.figure();
            edge_flaws.first().or(curve_flaws.first()).map(|error| self.fault(error))
        };
        self.unread(&[Solid, Surface, Curve, Mesh]).or_else(error).or_else(|| self.loop_gap())
    }

    /// A face that could not be read may have lost loops, and their edges with them.
    pub(super) fn loop_gap(&self) -> Option<Unread> {
        let mut faces = self.bodies().flat_map(|body| &body.faces);
        faces.find_map(|face| face.surface.as_ref().err()).map(|error| self.fault(error))
    }
}

/// Puts labels for instance numbers, so that bodies of several files can be one shape.
fn labelled(mut geometry: Geometry, source: Source<'_>) -> Geometry {
    let relabel = |number: &mut u64| *number = source.label(*number);
    let of_error = |error: &mut GeometryError| error.label.iter_mut().for_each(relabel);
    geometry.curves.iter_mut().for_each(|free| relabel(&mut free.label));
    geometry.points.iter_mut().for_each(|free| relabel(&mut free.label));
    geometry.meshes.iter_mut().for_each(|part| relabel(&mut part.label));
    for body in geometry.bodies.iter_mut().map(Arc::make_mut) {
        relabel(&mut body.label);
        body.shells.iter_mut().for_each(|shell| relabel(&mut shell.label));
        body.vertices.iter_mut().for_each(|vertex| relabel(&mut vertex.label));
        for edge in &mut body.edges {
            [&mut edge.label, &mut edge.curve_label].into_iter().for_each(relabel);
            edge.curve.as_mut().err().into_iter().for_each(of_error);
        }
        for face in &mut body.faces {
            [&mut face.label, &mut face.surface_label].into_iter().for_each(relabel);
            face.surface.as_mut().err().into_iter().for_each(of_error);
            for ring in &mut face.loops {
                [&mut ring.label, &mut ring.bound_label].into_iter().for_each(relabel);
                ring.edges.iter_mut().for_each(|used| relabel(&mut used.label));
            }
        }
    }
    geometry
}
