//! What an engineer calls a face, and a change of its surface or of a curve.

use std::f64::consts::PI;

use crate::support::{Number, count};
use kernel::geometry::query::Stroke;
use kernel::geometry::query::distance::{FigureFace, curve_parameter_gap, surface_parameter_gap};
use kernel::geometry::{Curve, SplineSurface, Surface};

/// A cylindrical face that sweeps less than this angle is a fillet, and not half of a hole.
const FILLET_SWEEP: f64 = 0.75 * PI;
/// A net with more than this share of its points moved is another net.
const FEW_POINTS: f64 = 0.5;

pub(super) struct Change {
    /// They follow the element's name.
    pub words: String,
    /// In millimetres.
    pub size: f64,
}

fn resized(name: &str, [a, b]: [f64; 2], limit: f64) -> Option<Change> {
    let size = (a - b).abs();
    let words = || format!(": {name} {} → {}", Number::full(a, ""), Number::full(b, "mm"));
    (size > limit).then(|| Change { words: words(), size })
}

fn moved(size: f64, limit: f64) -> Option<Change> {
    (size > limit)
        .then(|| Change { words: format!(" is moved by {}", Number::rough(size, "mm")), size })
}

pub(super) fn face_noun(face: &FigureFace) -> &'static str {
    match face.surface() {
        _ if face.is_facet() => "tessellated face",
        Surface::Cylinder { .. } if face.parameter_ranges()[0].length() < FILLET_SWEEP => "fillet",
        Surface::Cylinder { frame, .. } => {
            let uv = face.parameters(face.somewhere());
            let radial = face.surface().point(uv) - frame.origin;
            let is_concave = face.outward(uv).is_some_and(|normal| normal.dot(&radial) < 0.);
            if is_concave { "hole" } else { "cylinder" }
        }
        Surface::Cone { .. } => "cone",
        Surface::Sphere { .. } => "sphere",
        Surface::Torus { .. } => "torus",
        _ => "face",
    }
}

pub(super) fn radius_of_face(face: &FigureFace) -> Option<f64> {
    match *face.surface() {
        Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => Some(radius),
        _ => None,
    }
}

/// Whether two cylinders or spheres differ in nothing but their radii.
pub(super) fn are_concentric([a, b]: [&FigureFace; 2], limit: f64) -> bool {
    let growth = radius_of_face(a).zip(radius_of_face(b)).map(|(own, other)| (own - other).abs());
    growth.zip(surface_parameter_gap(a, b)).is_some_and(|(growth, gap)| gap <= growth + limit)
}

pub(super) fn surface_change([a, b]: [&FigureFace; 2], limit: f64) -> Option<Change> {
    let radius = match (a.surface(), b.surface()) {
        (Surface::Spline(a), Surface::Spline(b)) => return moved_control_points([a, b], limit),
        (
            &Surface::Torus { major: p, minor: r, .. },
            &Surface::Torus { major: q, minor: s, .. },
        ) => {
            resized("tube radius", [r, s], limit).or_else(|| resized("ring radius", [p, q], limit))
        }
        _ => radius_of_face(a)
            .zip(radius_of_face(b))
            .and_then(|both| resized("radius", both.into(), limit)),
    };
    let gap = surface_parameter_gap(a, b)?.min(surface_parameter_gap(b, a)?);
    radius.or_else(|| moved(gap, limit))
}

fn moved_control_points([a, b]: [&SplineSurface; 2], limit: f64) -> Option<Change> {
    let shifts = a.points().iter().zip(b.points()).map(|(own, other)| (own - other).norm());
    let shifts: Vec<_> = shifts.filter(|&shift| shift > limit).collect();
    let is_few = shifts.len() as f64 <= FEW_POINTS * a.points().len() as f64;
    let size = shifts.iter().copied().reduce(f64::max)?;
    (a.points().len() == b.points().len() && is_few).then(|| {
        let (points, by) = (count(shifts.len(), "control point"), Number::rough(size, "mm"));
        Change { words: format!(": {points} of its spline moved by up to {by}"), size }
    })
}

fn radius_of_curve(curve: &Curve) -> Option<f64> {
    match curve {
        Curve::Circle { radius, .. } => Some(*radius),
        Curve::Trimmed { basis, .. } => radius_of_curve(basis),
        _ => None,
    }
}

pub(super) fn curve_change([a, b]: [&Stroke; 2], limit: f64) -> Option<Change> {
    let gap = curve_parameter_gap(a, b)?.min(curve_parameter_gap(b, a)?);
    let radii = radius_of_curve(&a.curve).zip(radius_of_curve(&b.curve));
    radii.and_then(|radii| resized("radius", radii.into(), limit)).or_else(|| moved(gap, limit))
}
