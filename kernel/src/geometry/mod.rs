//! Curves, surfaces and bodies in millimetres and radians. Knows nothing of STEP.
//!
//! Topological items carry a `label`, which the reader sets to their instance number.

mod body;
mod boundary;
mod bounds;
mod curve;
mod curve_closest;
mod error;
mod flatten;
mod frame;
mod jets;
mod knots;
mod mesh;
pub mod query;
mod sides;
mod spline_curve;
mod spline_lanes;
mod spline_surface;
mod subdivision;
mod surface;
mod surface_closest;
mod surface_points;

pub use body::{Body, Edge, EdgeUse, Face, FaceUse, Loop, PolygonEdges, Shell, Vertex};
pub(crate) use boundary::Tracks;
pub use boundary::{
    Boundary, Chart, Course, Interior, Outline, OutlinePoint, Path, Region, Step, Track, Work,
    sheet_of,
};
pub use bounds::{BoundingBox, Interval, off_segment};
pub use curve::{Curve, CurveJet};
pub use error::{GeometryError, GeometryErrorKind};
pub use flatten::{Chord, Flattened};
pub use frame::{Frame, Transform, angle_between};
pub(crate) use jets::Jets;
pub use knots::Knots;
pub use mesh::Mesh;
pub use spline_curve::SplineCurve;
pub(crate) use spline_lanes::Sections;
pub use spline_surface::SplineSurface;
pub use surface::{ParameterKind, Surface};
pub use surface_points::SurfaceJet;

/// A position in space.
pub type Point = nalgebra::Point3<f64>;
/// A displacement in space.
pub type Vector = nalgebra::Vector3<f64>;
/// A position or displacement among a surface's parameters; index 0 is u and 1 is v.
pub type Uv = nalgebra::Vector2<f64>;
/// A control point as (wx, wy, wz, w).
pub type Weighted = nalgebra::Vector4<f64>;
