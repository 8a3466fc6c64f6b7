//! The angle between normals at matching points.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use super::{Difference, DifferenceKind, Judgement, Outcome, Pair, Shape, ordered};
use kernel::geometry::Uv;
use kernel::geometry::query::distance::{FigureFace, Sample};

/// The greater principal curvature.
fn curvature(face: &FigureFace, uv: Uv) -> f64 {
    let jet = face.surface().jet(uv);
    let area = jet.du.cross(&jet.dv);
    let [l, m, n] = [jet.duu, jet.duv, jet.dvv].map(|second| second.dot(&area) / area.norm());
    let (e, f, g) = (jet.du.norm_squared(), jet.du.dot(&jet.dv), jet.dv.norm_squared());
    let mean = 0.5 * (l * g - 2. * m * f + n * e) / area.norm_squared();
    let gaussian = (l * n - m * m) / area.norm_squared();
    mean.abs() + (mean * mean - gaussian).max(0.).sqrt()
}

impl Pair<'_> {
    pub(super) fn normals(&self, outcome: Outcome) -> Outcome {
        let (figures, gaps) = (self.figures(), self.gaps(Shape::face_gap));
        if figures.iter().any(|figure| figure.faces.is_empty()) {
            return outcome.unless(&gaps);
        }
        let mut greatest = None::<f64>;
        let mut turned = BTreeMap::new();
        for side in (0..2).filter(|side| gaps[1 - side].is_none()) {
            for (element, samples) in self.survey().0[side].iter().enumerate() {
                for sample in samples {
                    let Some(angle) = self.angle_at(side, element, sample) else { continue };
                    greatest = Some(greatest.unwrap_or(0.).max(angle));
                    if angle > self.tolerances.angle {
                        let (other, foot) = sample.counterpart;
                        let labels = ordered(
                            side,
                            figures[side].faces[element].label,
                            figures[1 - side].faces[other].label,
                        );
                        let found = (angle, ordered(side, sample.point, foot.point));
                        let worst = turned.entry(labels).or_insert(found);
                        *worst = if angle > worst.0 { found } else { *worst };
                    }
                }
            }
        }
        let Some(greatest) = greatest else {
            return outcome
                .because(Judgement::Undecided, "no face has matching points")
                .unless(&gaps);
        };
        let differences = turned.into_iter().map(|(labels, (angle, points))| {
            let message =
                if angle > FRAC_PI_2 { "the face is turned over" } else { "the normals differ" };
            Difference::new(
                DifferenceKind::Turned,
                labels.map(|label| vec![label]),
                points.map(Some),
                message.into(),
            )
            .of_size(angle)
        });
        let has_facets =
            figures.iter().any(|figure| figure.faces.iter().any(|face| face.is_facet()));
        let reason =
            has_facets.then(|| "a triangle is only checked for the side that it faces".into());
        let (measured, limit) = (Some(greatest), Some(self.tolerances.angle));
        Outcome { measured, limit, reason, ..outcome }.listing(differences.collect()).unless(&gaps)
    }

    /// The angle at a sample, less what the faces turn by within the distance limit.
    /// `None` if it has no matching point.
    fn angle_at(&self, side: usize, element: usize, sample: &Sample) -> Option<f64> {
        let ((index, foot), limit) = (sample.counterpart, self.limit());
        let (face, other) =
            (&self.figures()[side].faces[element], &self.figures()[1 - side].faces[index]);
        let is_matched =
            || foot.distance <= limit || self.faces().are_paired(ordered(side, element, index));
        let angle = sample.angle()?;
        if foot.on_rim || !is_matched() {
            return None;
        }
        // So near an edge, the matching point may as well be on the face across it.
        if angle > self.tolerances.angle
            && (face.is_rim_near(sample.point, limit) || other.is_rim_near(foot.point, limit))
        {
            return None;
        }
        if face.is_facet() || other.is_facet() {
            return Some(if angle > FRAC_PI_2 { angle } else { 0. });
        }
        let bend = curvature(face, sample.uv).max(curvature(other, foot.at));
        Some(if angle > FRAC_PI_2 { angle } else { (angle - bend * limit).max(0.) })
    }
}
