//! Curves, surfaces and trimmed faces; integrals with their errors; distances; display meshes.
//!
//! It knows no file format. It serves the `stepproof` crate, and its API may change in any release.

mod disjoint_sets;
pub mod display;
pub mod geometry;
pub mod integrals;
mod lanes;
mod spare_room;
mod tolerances;

pub use disjoint_sets::DisjointSets;

/// The highest degree of a B-spline. Above it, evaluating one loses too many digits.
pub const HIGHEST_DEGREE: usize = 31;
/// The default bound on the evaluations of curves and surfaces that one face may take.
pub const FACE_WORK: u64 = 100_000_000;
