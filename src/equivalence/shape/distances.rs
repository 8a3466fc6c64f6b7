//! The distances between faces, between edges and between open boundaries.

use rustc_hash::FxHashSet;

use super::{Difference, DifferenceKind, Judgement, NAMES, Outcome, Pair, Shape, ordered};
use crate::model::BodyKind;
use kernel::geometry::Point;
use kernel::geometry::query::distance::distance_among;
use kernel::geometry::query::distance::{Distance, Figure, FigureEdge, Witness};

/// The label and a point of each edge that passes a test.
fn edges_of(figure: &Figure, passes: fn(&FigureEdge) -> bool) -> Vec<(u64, Point)> {
    let strokes = figure.edges.iter().filter(|edge| passes(edge)).filter_map(FigureEdge::stroke);
    strokes.map(|stroke| (stroke.label, stroke.middle())).collect()
}

impl Pair<'_> {
    pub(super) fn faces_apart(&self, outcome: Outcome) -> Outcome {
        let (figures, gaps) = (self.figures(), self.gaps(Shape::face_gap));
        if figures.iter().any(|figure| figure.faces.is_empty()) {
            let faces = figures.map(|figure| {
                figure.faces.iter().map(|face| (face.label, face.somewhere())).collect()
            });
            return unopposed(outcome, "face", faces, &gaps);
        }
        let mut outcome = self.apart(outcome, "face", self.face_distance()).unless(&gaps);
        let edges = self.edge_distance().distance.lower();
        if let Some(reason) =
            outcome.reason.as_mut().filter(|_| edges > self.limit() && gaps == [None, None])
        {
            *reason += &format!("; edges or curves are up to {edges:.4} mm apart");
        }
        if outcome.reason.is_none()
            && self.shapes.iter().any(|shape| !shape.display_meshes.is_empty())
        {
            outcome.reason = Some("a mesh that only shows the exact faces was left out".into());
        }
        outcome
    }

    pub(super) fn edges_apart(&self, outcome: Outcome) -> Outcome {
        let gaps = self.gaps(|shape| shape.edge_gap().or_else(|| shape.face_gap()));
        let figures = self.figures();
        let edges = figures.map(|figure| edges_of(figure, |edge| edge.exact_stroke().is_some()));
        let is_empty = |figure: &&Figure| figure.faces.is_empty() && figure.edges.is_empty();
        if figures.iter().any(is_empty) || edges.iter().all(Vec::is_empty) {
            return unopposed(outcome, "edge", edges, &gaps);
        }
        self.apart(outcome, "edge", &self.edge_distance().distance).unless(&gaps)
    }

    pub(super) fn boundaries_apart(&self, outcome: Outcome) -> Outcome {
        // A face that is missing leaves a boundary where there is none.
        if let Some(gap) = self.gaps(Shape::face_gap).into_iter().flatten().next() {
            return outcome.because(Judgement::Undecided, gap);
        }
        let edges = self.figures().map(|figure| edges_of(figure, FigureEdge::is_boundary));
        if edges.iter().any(Vec::is_empty) {
            return unopposed(outcome, "open edge", edges, &[None, None]);
        }
        let distance = distance_among(self.figures(), FigureEdge::is_boundary, self.limit());
        self.apart(outcome, "open edge", &distance)
    }

    /// A curve that is drawn on a face stays on that face however it changes, so only curves count.
    pub(super) fn free_curves_apart(&self, outcome: Outcome) -> Outcome {
        let has_curves = self.shapes.iter().any(|shape| shape.free_curves().next().is_some());
        let gaps = self.gaps(|shape| {
            let flaw = || shape.figure().curve_flaws.first().map(|error| shape.fault(error));
            let unread = shape.unread(&[BodyKind::Curve, BodyKind::Mesh]);
            unread.or_else(|| has_curves.then(flaw).flatten())
        });
        if !has_curves || gaps != [None, None] {
            return outcome.unless(&gaps);
        }
        let curves = self.figures().map(|figure| edges_of(figure, |edge| edge.is_free));
        if curves.iter().any(Vec::is_empty) {
            return unopposed(outcome, "free curve", curves, &gaps);
        }
        let distance = distance_among(self.figures(), |edge| edge.is_free, self.limit());
        self.apart(outcome, "free curve", &distance)
    }

    pub(super) fn apart(&self, outcome: Outcome, noun: &str, distance: &Distance) -> Outcome {
        let mut beyond: Vec<_> = distance.beyond.values().collect();
        beyond.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        // The triangles of one mesh, or the points of one cloud, share a label.
        let mut seen = FxHashSet::default();
        beyond.retain(|witness| seen.insert((witness.side, witness.labels[0])));
        let differences = beyond.into_iter().map(|witness| difference(noun, witness)).collect();
        let bounds = [distance.lower(), distance.upper()];
        let outcome = Outcome { differences, ..outcome }.bounded(bounds[0], bounds, self.limit());
        match distance.open.first().filter(|_| outcome.judgement == Judgement::Undecided) {
            Some(&(side, label)) => {
                let more = match distance.open.len() - 1 {
                    0 => String::new(),
                    count => format!(" and {count} more"),
                };
                let reason = format!(
                    "the bounds lie on both sides of the limit for {noun} {} of {}{more}",
                    self.shapes[side].files.cite(label),
                    NAMES[side]
                );
                outcome.because(Judgement::Undecided, reason)
            }
            None => outcome,
        }
    }
}

fn difference(noun: &str, &Witness { side, labels, points, distance, .. }: &Witness) -> Difference {
    let message = format!("the {noun} of {} is away from {}", NAMES[side], NAMES[1 - side]);
    let labels = ordered(side, vec![labels[0]], vec![labels[1]]);
    let points = ordered(side, Some(points[0]), Some(points[1]));
    Difference::new(DifferenceKind::Apart, labels, points, message).of_size(distance)
}

/// The outcome where at most one shape has any elements, so that there is no distance.
pub(super) fn unopposed(
    outcome: Outcome,
    noun: &str,
    elements: [Vec<(u64, Point)>; 2],
    gaps: &[Option<String>; 2],
) -> Outcome {
    let Some(side) = (0..2).find(|&side| !elements[side].is_empty() && gaps[1 - side].is_none())
    else {
        return outcome.unless(gaps);
    };
    let mut seen = FxHashSet::default();
    let distinct = elements[side].iter().filter(|(label, _)| seen.insert(*label));
    let differences = distinct.map(|&(label, point)| Difference::alone(side, noun, label, point));
    outcome
        .listing(differences.collect())
        .because(Judgement::Different, format!("{} has no {noun}", NAMES[1 - side]))
}
