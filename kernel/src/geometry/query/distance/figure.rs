//! Faces, edges, free curves and meshes as one set of points.

use std::borrow::Cow;
use std::sync::Arc;

use super::facet::Welder;
use super::members::{EdgeForm, ExactFace, FaceForm, FigureEdge, FigureFace, Source};
use super::natural::{is_collapsed, with_natural_rims};
use crate::geometry::query::sharp::crease;
use crate::geometry::query::{Closest, Locator, Stroke};
use crate::geometry::{Body, BoundingBox, Curve, GeometryError, Interval, Mesh, Point};
use crate::tolerances::{NOISE, WRITTEN_DIGITS};

/// Everything whose distance from another figure is wanted.
#[derive(Debug)]
pub struct Figure {
    /// Its faces, indexed by place.
    pub faces: Locator<FigureFace>,
    /// Indexed as the faces' sides are; the free curves come last.
    pub edges: Locator<FigureEdge>,
    /// Why some faces are left out.
    pub face_flaws: Vec<GeometryError>,
    /// Why some edges are left out.
    pub edge_flaws: Vec<GeometryError>,
    /// Why some free curves are left out.
    pub curve_flaws: Vec<GeometryError>,
}

/// Gathers the parts of a [`Figure`].
#[derive(Debug, Default)]
pub struct FigureBuilder {
    faces: Vec<FigureFace>,
    edges: Vec<FigureEdge>,
    curves: Vec<FigureEdge>,
    face_flaws: Vec<GeometryError>,
    edge_flaws: Vec<GeometryError>,
    curve_flaws: Vec<GeometryError>,
}

impl FigureBuilder {
    /// Adds its faces and edges.
    pub fn add_body(&mut self, body: &Arc<Body>) {
        let body = match with_natural_rims(body) {
            Cow::Borrowed(_) => body.clone(),
            Cow::Owned(with_rims) => Arc::new(with_rims),
        };
        let (first_edge, strokes) = (self.edges.len(), body.strokes());
        for (place, forward) in body.forward_faces().into_iter().enumerate() {
            let (face, source) =
                (&body.faces[place], Source { body: body.clone(), face: place, first_edge });
            let has_no_area =
                |share| face.surface.as_ref().is_ok_and(|own| is_collapsed(own, share));
            match source.trimmed(None, |edge| strokes[edge].clone()) {
                // Nothing is missing with such a face.
                Ok(_) if face.has_natural_rim() && has_no_area(NOISE) => {}
                Err(_) if has_no_area(WRITTEN_DIGITS) => {}
                Ok(trimmed) => {
                    let form = FaceForm::Exact(ExactFace { trimmed, forward, source }.into());
                    self.faces.push(FigureFace { label: face.label, form });
                }
                Err(error) => self.face_flaws.push(error),
            }
        }
        let forms = strokes.into_iter().map(|stroke| form_of(stroke, &mut self.edge_flaws));
        self.edges.extend(forms.map(|form| FigureEdge::new(form, false)));
    }

    /// Adds a free curve.
    pub fn add_curve(&mut self, label: u64, curve: Curve, range: Interval) {
        let form = form_of(Stroke::new(label, curve, range).map(Arc::new), &mut self.curve_flaws);
        self.curves.push(FigureEdge::new(form, true));
    }

    /// Adds the triangles of some meshes, joined wherever they share a point. Each has its mesh's label.
    pub fn add_triangles<'a>(&mut self, meshes: impl IntoIterator<Item = (u64, &'a Mesh)>) {
        let mut welder = Welder::new(self.edges.len());
        for (label, mesh) in meshes {
            let forms = welder.facets(label, mesh).map(|facet| FaceForm::Facet(facet.into()));
            self.faces.extend(forms.map(|form| FigureFace { label, form }));
        }
        let forms = welder.edges.into_iter().map(EdgeForm::Facet);
        self.edges.extend(forms.map(|form| FigureEdge::new(form, false)));
    }

    /// Indexes what was added.
    pub fn build(self) -> Figure {
        let Self { faces, mut edges, curves, face_flaws, edge_flaws, curve_flaws } = self;
        edges.extend(curves);
        for (index, face) in faces.iter().enumerate() {
            if let Some(facet) = face.facet() {
                facet.edges().into_iter().for_each(|(edge, _)| edges[edge].faces.push(index));
                continue;
            }
            for side in face.sides.iter() {
                edges[side.edge].faces.push(index);
                edges[side.edge].is_seam |= side.is_seam;
            }
        }
        let (faces, edges) = (faces.into_iter().collect(), edges.into_iter().collect());
        Figure { faces, edges, face_flaws, edge_flaws, curve_flaws }
    }
}

fn form_of(stroke: Result<Arc<Stroke>, GeometryError>, flaws: &mut Vec<GeometryError>) -> EdgeForm {
    stroke.map_err(|error| flaws.push(error)).map_or(EdgeForm::Unread, EdgeForm::Exact)
}

impl Figure {
    /// Whether an edge is a free curve, or anything but a join of two faces within `angle`.
    pub fn is_sharp(&self, edge: usize, angle: f64) -> bool {
        let faces = match self.edges[edge].faces[..] {
            [only] if self.edges[edge].is_seam => [only, only],
            [first, second] => [first, second],
            _ => return true,
        };
        crease(faces.map(|face| &*self.faces[face]), edge) > angle
    }

    /// A box that holds it.
    pub fn bounds(&self) -> BoundingBox {
        self.faces.tree().bounds().union(&self.edges.tree().bounds())
    }

    /// Whether a face or an edge is within `reach` of a point.
    pub fn is_near(&self, point: Point, reach: f64) -> bool {
        self.faces.closest_where(point, reach, |_, _| true).is_some()
            || self.edges.closest_where(point, reach, |_, _| true).is_some()
    }

    /// The label and closest point of the closest face or edge.
    pub fn closest(&self, point: Point) -> Option<(u64, Closest)> {
        let on_face = self.faces.closest(point).map(|(i, closest)| (self.faces[i].label, closest));
        let reach = on_face.map_or(f64::INFINITY, |(_, closest)| closest.distance * (1. - NOISE));
        let on_edge = self.edges.closest_where(point, reach, |_, _| true);
        on_edge.and_then(|(i, closest)| Some((self.edges[i].stroke()?.label, closest))).or(on_face)
    }
}
