//! The faces of a B-rep, each with points that tell which surface it lies on.

use kernel::geometry::query::{Element, TrimmedFace};
use kernel::geometry::{Point, Uv, Vector};
use part21::Fault;

use super::patch::{Patch, Spot};
use crate::model::{BodyId, StepFile, fault_of};

/// Points inside a face, besides those of its edges.
const INNER_POINTS: usize = 16;
/// Steps along each edge.
const EDGE_STEPS: u32 = 8;
/// The cosine above which two normals point the same way.
const SAME_WAY: f64 = 0.9;

pub(super) struct Face {
    pub trimmed: TrimmedFace,
    is_turned_over: bool,
    /// The normals point out of the material.
    pub inner: Vec<Spot>,
    /// The shadows of its edges on its surface.
    rim: Vec<Point>,
}

#[derive(Default)]
pub(super) struct Solid {
    pub faces: Vec<Face>,
}

impl Face {
    fn new(trimmed: TrimmedFace, is_turned_over: bool) -> Self {
        let mut face = Self { trimmed, is_turned_over, inner: Vec::new(), rim: Vec::new() };
        let surface = face.trimmed.surface();
        let spot = |uv| Some(Spot { point: surface.point(uv), normal: face.normal(uv)? });
        let inner =
            face.trimmed.interior_points(INNER_POINTS).into_iter().filter_map(spot).collect();
        let edges = face.trimmed.sides.iter().flat_map(|side| {
            let shares = (0..=EDGE_STEPS).map(|step| f64::from(step) / f64::from(EDGE_STEPS));
            shares.map(|share| side.stroke.curve.point(side.stroke.range.at(share)))
        });
        let rim = edges.map(|point| surface.point(face.trimmed.parameters(point))).collect();
        (face.inner, face.rim) = (inner, rim);
        face
    }

    /// Out of the material.
    pub(super) fn normal(&self, uv: Uv) -> Option<Vector> {
        self.trimmed.normal(uv).map(|normal| if self.is_turned_over { -normal } else { normal })
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.inner.iter().map(|spot| spot.point).chain(self.rim.iter().copied())
    }

    pub(super) fn is_within(&self, point: Point, reach: f64) -> bool {
        self.trimmed.bounds().distance_to(point) <= reach
            && self.trimmed.closest_within(point, reach).is_some()
    }

    /// Whether its material is on the side of the patch where a feature that `adds` or not has it.
    pub(super) fn faces_like(&self, patch: &Patch, adds: bool) -> bool {
        let sign = if adds { -1. } else { 1. };
        let agrees =
            |spot: &Spot| sign * patch.foot(spot.point).normal.dot(&spot.normal) > SAME_WAY;
        !self.inner.is_empty() && self.inner.iter().all(agrees)
    }

    /// Whether all of it lies on the patch's surface, and some of it on the patch.
    pub(super) fn lies_on(&self, patch: &Patch, adds: bool, limit: f64) -> bool {
        self.points().all(|point| patch.foot(point).offset.abs() <= limit)
            && self.faces_like(patch, adds)
            && (self.inner.iter().any(|spot| patch.foot(spot.point).is_within)
                || patch.spots().any(|spot| self.is_within(spot.point, limit)))
    }
}

impl Solid {
    /// All the bodies as one. It is a fault if any face cannot be used.
    pub(super) fn read(file: &StepFile, bodies: &[BodyId]) -> Result<Self, Fault> {
        let mut solid = Self::default();
        for &id in bodies {
            for body in file.read_body(id)?.bodies {
                let item = file.instance(file.model().body(id).label);
                let faces = body.trimmed_faces(&body.strokes());
                for (face, forward) in faces.into_iter().zip(body.forward_faces()) {
                    solid
                        .faces
                        .push(Face::new(face.map_err(|error| fault_of(error, item))?, !forward));
                }
            }
        }
        Ok(solid)
    }

    pub(super) fn label(&self, face: usize) -> u64 {
        self.faces[face].trimmed.label
    }

    /// The nearest face, and its nearest point.
    pub(super) fn closest(&self, point: Point) -> Option<(usize, Point)> {
        let mut best = None;
        let mut reach = f64::INFINITY;
        for (index, face) in self.faces.iter().enumerate() {
            if let Some(closest) = face.trimmed.closest_within(point, reach) {
                (best, reach) = (Some((index, closest.point)), closest.distance);
            }
        }
        best
    }
}
