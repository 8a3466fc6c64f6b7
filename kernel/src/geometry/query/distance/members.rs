//! The faces and edges of a figure, which are those of a body or those of a mesh.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::cover::Continuation;
use super::facet::{Facet, MeshEdge};
use crate::geometry::query::{Closest, Element, Stroke, TrimmedFace};
use crate::geometry::{Body, BoundingBox, GeometryError, Point, Uv, Vector};

/// A face of a [`super::Figure`]. Its own methods are quick on a triangle of a mesh; for those of
/// [`TrimmedFace`], the triangle is first made into one.
#[derive(Debug)]
pub struct FigureFace {
    /// What the reader calls it, or its mesh.
    pub label: u64,
    pub(super) form: FaceForm,
}

#[derive(Debug)]
pub(super) enum FaceForm {
    Exact(Box<ExactFace>),
    Facet(Box<Facet>),
}

#[derive(Debug)]
pub(super) struct ExactFace {
    pub trimmed: TrimmedFace,
    /// Whether its shell uses it with its own normal.
    pub forward: bool,
    pub source: Source,
}

/// Where a face is defined.
#[derive(Debug)]
pub(super) struct Source {
    pub body: Arc<Body>,
    pub face: usize,
    /// The index in the figure of the body's first edge.
    pub first_edge: usize,
}

/// An edge or free curve of a [`super::Figure`].
#[derive(Debug)]
pub struct FigureEdge {
    form: EdgeForm,
    /// The faces that it bounds; none for a free curve.
    pub faces: SmallVec<[usize; 2]>,
    /// Whether a face lies on both sides of it.
    pub is_seam: bool,
    /// Whether it is a free curve.
    pub is_free: bool,
    pub(super) continuations: OnceLock<Box<[Continuation]>>,
}

#[derive(Debug)]
pub(super) enum EdgeForm {
    Exact(Arc<Stroke>),
    Facet(Arc<MeshEdge>),
    Unread,
}

impl Source {
    /// `stroke` gives that of an edge of the body.
    pub fn trimmed(
        &self,
        tolerance: Option<f64>,
        stroke: impl Fn(usize) -> Result<Arc<Stroke>, GeometryError>,
    ) -> Result<TrimmedFace, GeometryError> {
        let in_figure = |edge| Ok((self.first_edge + edge, stroke(edge)?));
        TrimmedFace::build(&self.body, &self.body.faces[self.face], tolerance, in_figure)
    }
}

impl FigureFace {
    pub(super) fn facet(&self) -> Option<&Facet> {
        if let FaceForm::Facet(facet) = &self.form { Some(facet) } else { None }
    }

    /// Whether it is a triangle of a mesh.
    pub fn is_facet(&self) -> bool {
        self.facet().is_some()
    }

    /// The corners, if it is a facet.
    pub(super) fn triangle(&self) -> Option<[Point; 3]> {
        self.facet().map(Facet::corners)
    }

    /// The same face with an outline that is within `tolerance` of its edges; none for a facet,
    /// whose own is exact.
    pub(super) fn refined(&self, tolerance: f64) -> Result<Option<TrimmedFace>, GeometryError> {
        let FaceForm::Exact(exact) = &self.form else { return Ok(None) };
        let Source { body, first_edge, .. } = &exact.source;
        let stroke = |edge| match self.side(first_edge + edge) {
            Some(side) => Ok(side.stroke.clone()),
            None => Stroke::of_edge(&body.edges[edge]).map(Arc::new),
        };
        exact.source.trimmed(Some(tolerance), stroke).map(Some)
    }

    /// The point of its surface with these parameters.
    pub(super) fn point(&self, uv: Uv) -> Point {
        self.facet().map_or_else(|| self.surface().point(uv), |facet| facet.point(uv))
    }

    /// The parameters of a point on or near it.
    pub(super) fn parameters(&self, point: Point) -> Uv {
        match &self.form {
            FaceForm::Exact(exact) => exact.trimmed.parameters(point),
            FaceForm::Facet(facet) => facet.parameters(point),
        }
    }

    /// The unit normal that its shell gives it.
    pub fn outward(&self, uv: Uv) -> Option<Vector> {
        match &self.form {
            FaceForm::Exact(exact) if exact.forward => exact.trimmed.normal(uv),
            FaceForm::Exact(exact) => exact.trimmed.normal(uv).map(|normal| -normal),
            FaceForm::Facet(facet) => Some(facet.frame.z),
        }
    }

    /// The diagonal of its box.
    pub fn size(&self) -> f64 {
        self.bounds().diagonal()
    }

    /// Whether its boundary comes within `reach` of a point.
    pub fn is_rim_near(&self, point: Point, reach: f64) -> bool {
        match &self.form {
            FaceForm::Exact(exact) => exact.trimmed.closest_side(point, reach).is_some(),
            FaceForm::Facet(facet) => facet.closest_on_rim(point, reach).is_some(),
        }
    }
}

impl std::ops::Deref for FigureFace {
    type Target = TrimmedFace;

    fn deref(&self) -> &TrimmedFace {
        match &self.form {
            FaceForm::Exact(exact) => &exact.trimmed,
            FaceForm::Facet(facet) => facet.trimmed(),
        }
    }
}

impl Element for FigureFace {
    fn bounds(&self) -> BoundingBox {
        self.facet().map_or_else(|| TrimmedFace::bounds(self), Facet::bounds)
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        match &self.form {
            FaceForm::Exact(exact) => exact.trimmed.closest_within(point, reach),
            FaceForm::Facet(facet) => facet.closest_within(point, reach),
        }
    }
}

impl FigureEdge {
    /// With no faces as yet.
    pub(super) fn new(form: EdgeForm, is_free: bool) -> Self {
        let (faces, continuations) = Default::default();
        Self { form, faces, is_seam: false, is_free, continuations }
    }

    /// `None` if it could not be read.
    pub fn stroke(&self) -> Option<&Stroke> {
        match &self.form {
            EdgeForm::Exact(stroke) => Some(stroke),
            EdgeForm::Facet(edge) => Some(edge.stroke()),
            EdgeForm::Unread => None,
        }
    }

    /// The same, and `None` for a side of a mesh's triangle.
    pub fn exact_stroke(&self) -> Option<&Stroke> {
        if let EdgeForm::Exact(stroke) = &self.form { Some(stroke) } else { None }
    }

    /// Whether it is where a set of faces ends.
    pub fn is_boundary(&self) -> bool {
        self.faces.len() == 1 && !self.is_seam
    }
}

impl Element for FigureEdge {
    fn bounds(&self) -> BoundingBox {
        match &self.form {
            EdgeForm::Exact(stroke) => stroke.bounds(),
            EdgeForm::Facet(edge) => edge.bounds(),
            EdgeForm::Unread => BoundingBox::EMPTY,
        }
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        match &self.form {
            EdgeForm::Exact(stroke) => stroke.closest_within(point, reach),
            EdgeForm::Facet(edge) => edge.closest_within(point, reach),
            EdgeForm::Unread => None,
        }
    }
}
