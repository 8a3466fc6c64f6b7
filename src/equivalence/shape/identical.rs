//! Shapes whose definitions are the same number for number. They need no search.

use super::definitions::{curve_kind, surface_kind};
use super::{Check, Judgement, Match, Outcome, Pair, Shape};
use crate::model::Geometry;
use kernel::geometry::{Body, Edge, Face, Loop, Shell, Surface};
use kernel::integrals::mesh_volume;

fn all_alike<T>(a: &[T], b: &[T], are_alike: impl Fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_alike(a, b))
}

fn same_loop(a: &Loop, b: &Loop) -> bool {
    (a.outer, a.forward, a.vertex) == (b.outer, b.forward, b.vertex)
        && all_alike(&a.edges, &b.edges, |a, b| (a.edge, a.forward) == (b.edge, b.forward))
}

/// What could not be read is the same as nothing else.
fn same_body(a: &Body, b: &Body) -> bool {
    let same_shell =
        |a: &Shell, b: &Shell| (a.closed, a.forward, &a.faces) == (b.closed, b.forward, &b.faces);
    let same_edge = |a: &Edge, b: &Edge| {
        a.curve.is_ok()
            && (a.vertices, a.same_sense, a.span, &a.curve)
                == (b.vertices, b.same_sense, b.span, &b.curve)
    };
    let same_face = |a: &Face, b: &Face| {
        a.surface.is_ok()
            && (a.same_sense, &a.surface) == (b.same_sense, &b.surface)
            && all_alike(&a.loops, &b.loops, same_loop)
    };
    a.solid == b.solid
        && all_alike(&a.vertices, &b.vertices, |a, b| a.point == b.point)
        && all_alike(&a.shells, &b.shells, same_shell)
        && all_alike(&a.edges, &b.edges, same_edge)
        && all_alike(&a.faces, &b.faces, same_face)
}

fn same_geometry(a: &Geometry, b: &Geometry) -> bool {
    all_alike(&a.bodies, &b.bodies, |a, b| same_body(a, b))
        && all_alike(&a.curves, &b.curves, |a, b| (a.range, &a.curve) == (b.range, &b.curve))
        && all_alike(&a.points, &b.points, |a, b| a.point == b.point)
        && all_alike(&a.meshes, &b.meshes, |a, b| a.mesh == b.mesh)
}

/// Whether a face has no edges, and yet ends somewhere.
fn is_bare_patch(face: &Face) -> bool {
    face.edge_uses().next().is_none()
        && !matches!(face.surface, Ok(Surface::Sphere { .. } | Surface::Torus { .. }))
}

fn is_open(body: &Body) -> bool {
    let mut uses = vec![0_usize; body.edges.len()];
    body.faces.iter().flat_map(Face::edge_uses).for_each(|used| uses[used.edge] += 1);
    uses.contains(&1) || body.faces.iter().any(is_bare_patch)
}

impl Shape<'_> {
    pub(super) fn is_identical_to(&self, other: &Self) -> bool {
        all_alike(&self.items, &other.items, |a, b| match (&a.geometry, &b.geometry) {
            (Ok(own), Ok(others)) => a.kind == b.kind && same_geometry(own, others),
            _ => false,
        })
    }

    fn face_labels(&self) -> impl Iterator<Item = u64> {
        let exact = self.bodies().flat_map(|body| &body.faces).map(|face| face.label);
        let parts = self.geometries().flat_map(|(_, geometry)| &geometry.meshes);
        exact.chain(parts.filter(|part| !part.mesh.triangles.is_empty()).map(|part| part.label))
    }

    /// The rim of a bare patch has the label of its face.
    fn edge_labels(&self) -> impl Iterator<Item = u64> {
        let of_faces = self.bodies().flat_map(|body| {
            let rims = body.faces.iter().filter(|face| is_bare_patch(face)).map(|face| face.label);
            body.edges.iter().map(|edge| edge.label).chain(rims)
        });
        of_faces.chain(self.free_curves().map(|(label, ..)| label))
    }

    fn has_open_edge(&self) -> bool {
        let is_open_mesh = |geometry: &Geometry| {
            let mesh = geometry.mesh();
            !mesh.triangles.is_empty() && mesh_volume(&mesh).is_err()
        };
        self.bodies().any(is_open) || self.geometries().any(|(_, geometry)| is_open_mesh(geometry))
    }

    fn has_analytic_curve(&self) -> bool {
        let mut of_edges = self.bodies().flat_map(|body| &body.edges).flat_map(|edge| &edge.curve);
        of_edges.any(|curve| curve_kind(curve).1)
            || self.free_curves().any(|(_, curve, _)| curve_kind(&curve).1)
    }

    fn has_analytic_surface(&self) -> bool {
        let mut surfaces = self.bodies().flat_map(|body| &body.faces).flat_map(|own| &own.surface);
        surfaces.any(|surface| surface_kind(surface).1)
    }
}

impl Pair<'_> {
    /// The outcome for identical shapes of a check that would otherwise search them.
    pub(super) fn by_definition(&self, check: Check) -> Option<Outcome> {
        use Check::*;
        let shape = self.shapes[0];
        let has_data = match check {
            FaceMismatch | MissingFace | FaceDistance | Normal => {
                shape.face_labels().next().is_some()
            }
            EdgeMismatch | MissingEdge | EdgeDistance => shape.edge_labels().next().is_some(),
            FreeCurveDistance => shape.free_curves().next().is_some(),
            BoundaryDistance => shape.has_open_edge(),
            CurveDefinition => shape.has_analytic_curve(),
            SurfaceDefinition => shape.has_analytic_surface(),
            _ => return None,
        };
        let (outcome, judgement) = (Outcome::new(check), Judgement::Same);
        Some(match check {
            _ if !has_data => outcome,
            FaceDistance | EdgeDistance | FreeCurveDistance | BoundaryDistance => {
                outcome.bounded(0., [0.; 2], self.limit())
            }
            Normal => {
                let (measured, limit) = (Some(0.), Some(self.tolerances.angle));
                Outcome { judgement, measured, limit, ..outcome }
            }
            _ => Outcome { judgement, ..outcome },
        })
    }

    pub(super) fn identical_faces(&self) -> Vec<Match> {
        in_order(self.shapes.map(Shape::face_labels))
    }

    pub(super) fn identical_edges(&self) -> Vec<Match> {
        in_order(self.shapes.map(Shape::edge_labels))
    }
}

fn in_order([a, b]: [impl Iterator<Item = u64>; 2]) -> Vec<Match> {
    a.zip(b).map(|(a, b)| Match::one_to_one(a, b)).collect()
}
