//! The greatest distance between two figures, both ways, as a lower and an upper bound.
//!
//! A point that is found at some distance gives the lower bound. The upper one comes from showing,
//! piece by piece, that the other figure covers each edge and face; docs/distances.md has the method.

mod bounds;
mod cells;
mod cover;
mod curve_gap;
mod edges;
mod face_part;
mod faces;
mod facet;
mod figure;
mod hull;
mod members;
mod natural;
mod overlay;
mod parameters;
mod patches;
mod rim;
mod stretch;
mod surface_gap;
mod survey;
mod twins;

pub use bounds::{Distance, Witness};
pub use edges::{EdgeDistance, distance_among};
pub use faces::face_distance;
pub use figure::{Figure, FigureBuilder};
pub use members::{FigureEdge, FigureFace};
pub use natural::with_natural_rims;
pub use parameters::{curve_parameter_gap, surface_parameter_gap};
pub use survey::{Sample, Survey};

/// The cosine of about 45°: curves or faces that slope less against each other run alongside.
pub const ALIGNED: f64 = 0.7;
