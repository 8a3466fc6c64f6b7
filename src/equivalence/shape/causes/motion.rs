//! A shape that is the other one shifted, turned, mirrored or scaled.

use nalgebra::Matrix3;

use super::super::{Difference, DifferenceKind, Pair, Shape};
use super::{Cause, Effect};
use crate::model::pairing::{displacement, rotation};
use crate::support::{Number, coordinate};
use kernel::geometry::query::distance::Figure;
use kernel::geometry::{Point, Transform, Vector};

/// About how many faces, and how many edges, of each shape a motion is tried on.
const PROBES: usize = 64;
/// A mesh or a refitted spline changes the area by less than this, and so the scale taken from it.
const SAME_SCALE: f64 = 1e-4;
/// A motion from the moments may miss by this share of how far apart it finds the shapes.
const ROUGH_GUESS: f64 = 2e-3;
/// A normal whose greatest component is above this lies along an axis.
const ALONG_AXIS: f64 = 1. - 1e-6;

fn probes(figure: &Figure) -> Vec<Point> {
    let faces = figure.faces.iter().step_by(figure.faces.len() / PROBES + 1);
    let edges = figure.edges.iter().step_by(figure.edges.len() / PROBES + 1);
    let middles = edges.filter_map(|edge| Some(edge.stroke()?.middle()));
    faces.map(|face| face.somewhere()).chain(middles).collect()
}

/// A length that grows with the shape, and its centroid.
fn size_and_centre(shape: &Shape<'_>) -> Option<(f64, Point)> {
    let area = shape.area().ok()?.map(|area| (area, area.size().value.sqrt()));
    let length = || shape.free_length().ok()?.map(|length| (length, length.size().value));
    let (moments, size) = area.or_else(length)?;
    Some((size, moments.centroid()?.value))
}

/// The turns and mirrors that keep the coordinate axes, the plainest first.
fn of_axes() -> impl Iterator<Item = Matrix3<f64>> {
    let orders = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]];
    let permutations =
        orders.into_iter().map(|order| Matrix3::from_columns(&order.map(|i| Vector::ith(i, 1.))));
    permutations.flat_map(|permutation| signs().map(move |signs| permutation * signs))
}

fn signs() -> impl Iterator<Item = Matrix3<f64>> {
    let sign = |bits: usize, axis: usize| if bits >> axis & 1 == 1 { -1. } else { 1. };
    let diagonal = move |bits| Matrix3::from_diagonal(&Vector::from_fn(|axis, _| sign(bits, axis)));
    [0, 1, 2, 4, 3, 5, 6, 7].into_iter().map(diagonal)
}

impl Pair<'_> {
    /// The turns and mirrors that take the principal axes of A to those of B.
    fn of_principal_axes(&self) -> Vec<Matrix3<f64>> {
        let axes = self.shapes.map(|shape| {
            let axes = shape.volume().ok()??.principal_axes()?;
            Some(Matrix3::from_columns(&axes.map(|(_, axis)| axis)))
        });
        let [Some(a), Some(b)] = axes else { return Vec::new() };
        signs().map(|signs| b * signs * a.transpose()).collect()
    }

    /// Guesses motions from the moments, and keeps one that takes points of each shape to the other.
    pub(super) fn motion(&self) -> Option<Cause> {
        let [(a_size, a_centre), (b_size, b_centre)] =
            [size_and_centre(self.shapes[0])?, size_and_centre(self.shapes[1])?];
        let scale = Some(b_size / a_size).filter(|own| (own - 1.).abs() > SAME_SCALE).unwrap_or(1.);
        let (figures, limit) = (self.figures(), self.limit());
        let points = figures.map(probes);
        let apart = |side: usize| {
            let feet = points[side].iter().filter_map(|&point| figures[1 - side].closest(point));
            feet.map(|(_, foot)| foot.distance).fold(0., f64::max)
        };
        let unmoved = apart(0).max(apart(1));
        if !scale.is_normal() || unmoved <= limit {
            return None;
        }
        let travel =
            |motion: &Transform| displacement([motion, &Transform::IDENTITY], &figures[0].bounds());
        let fits = |motion: &Transform| {
            let reach = (ROUGH_GUESS * travel(motion).min(unmoved)).max(limit * scale.max(1.));
            let lands = |side: usize, motion: Transform, reach: f64| {
                points[side]
                    .iter()
                    .all(|&point| figures[1 - side].is_near(motion.point(point), reach))
            };
            lands(0, *motion, reach) && lands(1, motion.inverse(), reach / scale)
        };
        let motion = |turn: Matrix3<f64>| {
            let linear = turn * scale;
            Transform { linear, translation: b_centre - linear * a_centre }
        };
        let mut found = of_axes().chain(self.of_principal_axes()).map(motion).filter(fits);
        let first = found.next()?;
        // A symmetric part that is mirrored is also turned.
        let turned = first.is_mirror().then(|| found.find(|other| !other.is_mirror())).flatten();
        let mut message = self.in_words(&first, b_centre - a_centre)?;
        if let Some(turned) = turned {
            message +=
                &format!(", or {}, which is the same for this shape", turn_in_words(&turned));
        }
        let kind = if scale == 1. { DifferenceKind::Apart } else { DifferenceKind::Redefined };
        let labels =
            self.shapes.map(|shape| shape.items.iter().take(1).map(|own| own.label).collect());
        let difference = Difference::new(kind, labels, [Some(a_centre), Some(b_centre)], message);
        let effect =
            if scale == 1. { Effect::Shape } else { Effect::Scale(factor_in_words(scale)) };
        Some(Cause { difference: difference.of_size(travel(&first)), effect })
    }

    /// `shift` is that of the centroid. It is not told where a mirror, or a turn or scale about the
    /// origin, explains it.
    fn in_words(&self, motion: &Transform, shift: Vector) -> Option<String> {
        let (scale, mut words) = (motion.scale(), Vec::new());
        if (scale - 1.).abs() > SAME_SCALE {
            words.push(format!("scaled by {}", factor_in_words(scale)));
        }
        if motion.is_mirror() {
            // For a plain mirror this is twice the outer product of its normal.
            let change = Matrix3::identity() - motion.linear / scale;
            let axis = change.diagonal().imax();
            let is_plain =
                change[(axis, axis)] > 2. * ALONG_AXIS && change.trace() < 2. / ALONG_AXIS;
            let place = if is_plain { [" in x", " in y", " in z"][axis] } else { "" };
            words.push(format!("mirrored{place}"));
        } else if turn(motion) > self.limit() / self.figures()[0].bounds().diagonal() {
            words.push(turn_in_words(motion));
        }
        if !motion.is_mirror()
            && shift.norm() > self.limit()
            && (words.is_empty() || motion.translation.norm() > scale.max(1.) * self.limit())
        {
            let [x, y, z] = [shift.x, shift.y, shift.z].map(coordinate);
            words.push(format!(
                "shifted by {} along ({x}, {y}, {z})",
                Number::rough(shift.norm(), "mm")
            ));
        }
        (!words.is_empty()).then(|| format!("the part is {}", words.join(" and ")))
    }
}

fn turn(motion: &Transform) -> f64 {
    let unscaled = Transform { linear: motion.linear / motion.scale(), ..*motion };
    rotation([&unscaled, &Transform::IDENTITY])
}

fn turn_in_words(motion: &Transform) -> String {
    format!("turned by {}°", Number::rough(turn(motion).to_degrees(), ""))
}

fn factor_in_words(scale: f64) -> String {
    let (over, factor) = if scale < 1. { ("1/", scale.recip()) } else { ("", scale) };
    let step = 10_f64.powf(factor.log10().round()) * SAME_SCALE;
    format!("{over}{}", Number::full((factor / step).round() * step, ""))
}
