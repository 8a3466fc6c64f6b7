//! Integrals over geometry, each with its error. The method is described in `docs/measuring.md`.

mod across;
mod batch;
mod body;
mod boxes;
mod closure;
mod curve;
mod exact;
mod face;
mod mesh;
mod moments;
mod panel;
mod quadrature;
mod readings;
mod rule;
mod seeds;
mod shares;
mod sums;

pub use body::{BodyMeasures, Note, measure_body, measure_face};
pub use boxes::{curve_box, edge_box, tight_box};
pub use curve::measure_curve;
pub use mesh::{mesh_area, mesh_length, mesh_volume};
pub use moments::{Estimate, Moments};
pub use readings::{Reading, measure_as_meant};
pub use shares::{FaceShare, face_shares};

/// Far below any limit of a check, and well above rounding.
const DEFAULT_ACCURACY: f64 = 1e-9;

/// How hard to work on an integral.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// The relative error aimed at.
    pub accuracy: f64,
    /// The most evaluations of curves and surfaces that one face may take.
    pub face_work: u64,
}

/// An error of this many times the accuracy is far above it.
const FAR_ABOVE: f64 = 1e3;
/// The accuracy that rounding leaves within reach.
const BEST_ACCURACY: f64 = 1e-12;
/// In a power of millimetres. No smaller error matters, even in a size of next to nothing.
const NEGLIGIBLE_ERROR: f64 = 1e-9;

impl Settings {
    /// Whether the error of a size is far above the accuracy.
    pub fn is_missed_by(&self, size: Estimate<f64>) -> bool {
        let accuracy = self.accuracy.max(BEST_ACCURACY);
        // A coarse accuracy has less room: the error may never take half of its digits.
        let limit = (FAR_ABOVE * accuracy).min(accuracy.sqrt());
        size.error > (limit * size.value.abs()).max(NEGLIGIBLE_ERROR)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { accuracy: DEFAULT_ACCURACY, face_work: crate::FACE_WORK }
    }
}

/// The relative rounding error allowed for in a coordinate or a long sum.
const ROUNDING: f64 = 8. * f64::EPSILON;

#[cfg(test)]
mod tests;
