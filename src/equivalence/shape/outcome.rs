//! What is asked of two shapes, and the answers.

use crate::geometry::Point;

/// One question about two shapes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Check {
    SolidCentroid,
    SurfaceCentroid,
    CurveCentroid,
    Volume,
    Area,
    Inertia,
    CurveLength,
    BoundingBox,
    ClosedShellCount,
    /// Points, curves and surfaces.
    GeometricCount,
    /// Vertices, edges, loops, faces and face sets.
    TopologicalCount,
    /// Points and curves.
    WireGeometricCount,
    /// Vertices, edges, loops and edge sets.
    WireTopologicalCount,
    FaceMismatch,
    EdgeMismatch,
    MissingFace,
    MissingEdge,
    PointDistance,
    EdgeDistance,
    FaceDistance,
    BoundaryDistance,
    CloudDistance,
    CurveDefinition,
    SurfaceDefinition,
    Normal,
}

/// How far two shapes may differ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tolerances {
    /// In millimetres.
    pub distance: f64,
    /// Between normals, in radians.
    pub angle: f64,
    /// This and the next three are shares of the first shape's value.
    pub volume: f64,
    pub area: f64,
    pub length: f64,
    pub inertia: f64,
    /// A share of the diagonal; the limit is never less than `distance`.
    pub centroid: f64,
    /// The diagonal of the whole model, if the first shape is only a part of it.
    pub model_diagonal: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judgement {
    Same,
    Different,
    /// Something could not be examined, or the bounds straddle the limit.
    Undecided,
    /// Neither shape has anything for this check.
    NoData,
}

/// The answer to one [`Check`], in millimetres and radians.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub check: Check,
    pub judgement: Judgement,
    /// The size of the difference. For a distance it is the lower bound, which a point attains.
    pub measured: Option<f64>,
    /// The true size lies between these.
    pub bounds: Option<[f64; 2]>,
    /// Absolute, in the measure of `measured`.
    pub limit: Option<f64>,
    /// Each shape's own value: a size, a centroid, two corners, counts or principal moments.
    pub values: Option<[Vec<f64>; 2]>,
    pub reason: Option<String>,
    /// The worst first.
    pub differences: Vec<Difference>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DifferenceKind {
    Split,
    Merged,
    Compound,
    Removed,
    Added,
    Apart,
    Redefined,
    Turned,
}

/// Elements that differ, by their instance numbers in each file.
#[derive(Debug, Clone)]
pub(crate) struct Difference {
    pub kind: DifferenceKind,
    pub a: Vec<u64>,
    pub b: Vec<u64>,
    /// Where, on each shape as it was placed.
    pub points: [Option<Point>; 2],
    pub measured: Option<f64>,
    pub message: String,
}

/// Faces, edges, free curves or free points that take each other's place.
#[derive(Debug, Clone)]
pub(crate) struct Match {
    pub a: Vec<u64>,
    pub b: Vec<u64>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Compared {
    pub outcomes: Vec<Outcome>,
    /// Filled when `MissingFace`, `MissingEdge` or `PointDistance` is wanted.
    pub matches: Vec<Match>,
}
