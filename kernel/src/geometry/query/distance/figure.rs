//! Faces, edges, free curves and meshes as one set of points.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cover::Continuation;
use super::natural::{is_collapsed, with_natural_rims};
use crate::geometry::query::sharp::crease;
use crate::geometry::query::{Closest, Element, Locator, Stroke, TrimmedFace};
use crate::geometry::{
    Body, BoundingBox, Curve, Face, Frame, GeometryError, Interval, Mesh, Point,
};
use crate::geometry::{PolygonEdges, Surface, Uv, Vector};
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

/// A face of a [`Figure`].
#[derive(Debug)]
pub struct FigureFace {
    /// Its surface and region.
    pub trimmed: TrimmedFace,
    /// Whether it is a triangle of a mesh.
    pub is_facet: bool,
    /// Its corners, if so.
    corners: Option<Box<[Point; 3]>>,
    /// Whether its shell uses it with its own normal.
    forward: bool,
    source: Source,
}

/// Where a face of a [`Figure`] is defined.
#[derive(Debug)]
struct Source {
    body: Arc<Body>,
    face: usize,
    /// The index in the figure of the body's first edge.
    first_edge: usize,
}

/// An edge or free curve of a [`Figure`].
#[derive(Debug)]
pub struct FigureEdge {
    /// `None` if it could not be read.
    pub stroke: Option<Arc<Stroke>>,
    /// The faces that it bounds; none for a free curve.
    pub faces: SmallVec<[usize; 2]>,
    /// Whether a face lies on both sides of it.
    pub is_seam: bool,
    /// Whether it is a side of a mesh's triangle.
    pub is_facet: bool,
    /// Whether it is a free curve.
    pub is_free: bool,
    pub(super) continuations: OnceLock<Box<[Continuation]>>,
}

/// Gathers the parts of a [`Figure`].
#[derive(Debug, Default)]
pub struct FigureBuilder {
    /// Each with whether its faces are facets.
    bodies: Vec<(Arc<Body>, bool)>,
    curves: Vec<Result<Arc<Stroke>, GeometryError>>,
}

impl FigureBuilder {
    /// Adds its faces and edges.
    pub fn add_body(&mut self, body: &Arc<Body>) {
        let body = match with_natural_rims(body) {
            Cow::Borrowed(_) => body.clone(),
            Cow::Owned(with_rims) => Arc::new(with_rims),
        };
        self.bodies.push((body, false));
    }

    /// Adds a free curve.
    pub fn add_curve(&mut self, label: u64, curve: Curve, range: Interval) {
        self.curves.push(Stroke::new(label, curve, range).map(Arc::new));
    }

    /// Adds the triangles of some meshes, joined wherever they share a point. Each has its mesh's label.
    pub fn add_triangles<'a>(&mut self, meshes: impl IntoIterator<Item = (u64, &'a Mesh)>) {
        let (mut body, mut vertices) = (Body::default(), FxHashMap::default());
        let mut edges = PolygonEdges::default();
        for (label, mesh) in meshes {
            for corners in mesh.facets() {
                let Some(frame) = facet_frame(corners) else { continue };
                let corners = corners.map(|point| {
                    let key = [point.x, point.y, point.z].map(|c| (c + 0.).to_bits());
                    *vertices.entry(key).or_insert_with(|| body.add_vertex(label, point))
                });
                let loops = vec![body.polygon_loop(label, &corners, &mut edges)];
                let (surface_label, surface) = (label, Ok(Surface::plane(frame)));
                body.add_face(Face { label, surface_label, surface, same_sense: true, loops });
            }
        }
        self.bodies.push((Arc::new(body), true));
    }

    /// Indexes what was added.
    pub fn build(self) -> Figure {
        let (mut faces, [mut face_flaws, mut edge_flaws, mut curve_flaws]) =
            <(Vec<_>, [Vec<_>; 3])>::default();
        faces.reserve_exact(self.bodies.iter().map(|(body, _)| body.faces.len()).sum());
        let mut strokes = Vec::new();
        for &(ref body, is_facet) in &self.bodies {
            let first_edge = strokes.len();
            strokes.append(&mut body.strokes());
            for (face, forward) in body.forward_faces().into_iter().enumerate() {
                let source = Source { body: body.clone(), face, first_edge };
                let face = &body.faces[face];
                let has_no_area =
                    |share| face.surface.as_ref().is_ok_and(|own| is_collapsed(own, share));
                match source.trimmed(None, |edge| strokes[edge].clone()) {
                    // Nothing is missing with such a face.
                    Ok(_) if face.has_natural_rim() && has_no_area(NOISE) => {}
                    Err(_) if has_no_area(WRITTEN_DIGITS) => {}
                    Ok(trimmed) => {
                        let corners =
                            is_facet.then(|| corners_of(&trimmed)).flatten().map(Box::new);
                        faces.push(FigureFace { trimmed, is_facet, corners, forward, source });
                    }
                    Err(error) => face_flaws.push(error),
                }
            }
        }
        let first_curve = strokes.len();
        strokes.extend(self.curves);
        let edge = |(index, stroke): (usize, Result<_, _>)| {
            let is_free = index >= first_curve;
            let flaws = if is_free { &mut curve_flaws } else { &mut edge_flaws };
            FigureEdge {
                stroke: stroke.map_err(|error| flaws.push(error)).ok(),
                faces: SmallVec::new(),
                is_seam: false,
                is_facet: false,
                is_free,
                continuations: OnceLock::new(),
            }
        };
        let mut edges: Vec<_> = strokes.into_iter().enumerate().map(edge).collect();
        for (index, face) in faces.iter().enumerate() {
            for side in face.trimmed.sides.iter() {
                let edge = &mut edges[side.edge];
                edge.faces.push(index);
                edge.is_seam |= side.is_seam;
                edge.is_facet = face.is_facet;
            }
        }
        let (faces, edges) = (faces.into_iter().collect(), edges.into_iter().collect());
        Figure { faces, edges, face_flaws, edge_flaws, curve_flaws }
    }
}

impl Source {
    /// `stroke` gives that of an edge of the figure.
    fn trimmed(
        &self,
        tolerance: Option<f64>,
        stroke: impl Fn(usize) -> Result<Arc<Stroke>, GeometryError>,
    ) -> Result<TrimmedFace, GeometryError> {
        TrimmedFace::build(&self.body, &self.body.faces[self.face], tolerance, |edge| {
            Ok((self.first_edge + edge, stroke(self.first_edge + edge)?))
        })
    }
}

/// A frame along the longest side, so that the parameters' rectangle fits the triangle closely.
/// `None` if the triangle is so thin that it adds nothing to its neighbours.
fn facet_frame([a, b, c]: [Point; 3]) -> Option<Frame> {
    let longest = [b - a, c - b, a - c].into_iter().max_by(|p, q| p.norm().total_cmp(&q.norm()))?;
    let normal = (b - a).cross(&(c - a));
    let has_area = normal.norm() > NOISE * longest.norm_squared();
    Frame::new(a, Some(normal), Some(longest)).ok().filter(|_| has_area)
}

fn corners_of(facet: &TrimmedFace) -> Option<[Point; 3]> {
    let [first, second, _] = facet.sides.first_chunk()?;
    let ([a, b], [c, d]) = (first.stroke.ends(), second.stroke.ends());
    let off_first = |point: Point| (point - a).cross(&(b - a)).norm_squared();
    Some([a, b, if off_first(c) > off_first(d) { c } else { d }])
}

impl Figure {
    /// Whether an edge is a free curve, or anything but a join of two faces within `angle`.
    pub fn is_sharp(&self, edge: usize, angle: f64) -> bool {
        let faces = match self.edges[edge].faces[..] {
            [only] if self.edges[edge].is_seam => [only, only],
            [first, second] => [first, second],
            _ => return true,
        };
        crease(faces.map(|face| &self.faces[face].trimmed), edge) > angle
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
        on_edge
            .and_then(|(i, closest)| Some((self.edges[i].stroke.as_ref()?.label, closest)))
            .or(on_face)
    }
}

impl FigureFace {
    /// The same face, with an outline that is within `tolerance` of its edges.
    pub(super) fn refined(&self, tolerance: f64) -> Result<TrimmedFace, GeometryError> {
        let Source { body, first_edge, .. } = &self.source;
        self.source.trimmed(Some(tolerance), |edge| match self.side(edge) {
            Some(side) => Ok(side.stroke.clone()),
            None => Stroke::of_edge(&body.edges[edge - first_edge]).map(Arc::new),
        })
    }

    /// The corners, if it is a facet.
    pub(super) fn triangle(&self) -> Option<[Point; 3]> {
        self.corners.as_deref().copied()
    }

    /// The unit normal that its shell gives it.
    pub fn outward(&self, uv: Uv) -> Option<Vector> {
        self.normal(uv).map(|normal| if self.forward { normal } else { -normal })
    }
}

impl FigureEdge {
    /// Whether it is where a set of faces ends.
    pub fn is_boundary(&self) -> bool {
        self.faces.len() == 1 && !self.is_seam
    }
}

impl std::ops::Deref for FigureFace {
    type Target = TrimmedFace;

    fn deref(&self) -> &TrimmedFace {
        &self.trimmed
    }
}

impl Element for FigureFace {
    fn bounds(&self) -> BoundingBox {
        self.trimmed.bounds()
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        self.trimmed.closest_within(point, reach)
    }
}

impl Element for FigureEdge {
    fn bounds(&self) -> BoundingBox {
        self.stroke.as_ref().map_or(BoundingBox::EMPTY, Element::bounds)
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        self.stroke.as_ref()?.closest_within(point, reach)
    }
}
