//! Whether analytic curves and surfaces keep their kind and their parameters.

use super::groups::{Member, Pairing};
use super::{Difference, DifferenceKind, Judgement, Outcome, Pair};
use crate::geometry::query::distance::{curve_parameter_gap, surface_parameter_gap};
use crate::geometry::{Curve, Surface};

/// A kind's name with its article, and whether it is analytic.
type Kind = (&'static str, bool);

fn curve_kind(curve: &Curve) -> Kind {
    match curve {
        Curve::Line { .. } => ("a line", true),
        Curve::Circle { .. } => ("a circle", true),
        Curve::Ellipse { .. } => ("an ellipse", true),
        Curve::Hyperbola { .. } => ("a hyperbola", true),
        Curve::Parabola { .. } => ("a parabola", true),
        Curve::Trimmed { basis, .. } => curve_kind(basis),
        Curve::Polyline(_) => ("a polyline", false),
        Curve::Spline(_) => ("a B-spline", false),
        Curve::Composite { .. } => ("a composite curve", false),
        Curve::Offset { .. } => ("an offset curve", false),
        Curve::OnSurface { .. } => ("a curve on a surface", false),
    }
}

fn surface_kind(surface: &Surface) -> Kind {
    match surface {
        Surface::Plane { .. } => ("a plane", true),
        Surface::Cylinder { .. } => ("a cylinder", true),
        Surface::Cone { .. } => ("a cone", true),
        Surface::Sphere { .. } => ("a sphere", true),
        Surface::Torus { .. } => ("a torus", true),
        Surface::Trimmed { basis, .. } => surface_kind(basis),
        Surface::Extrusion { .. } => ("an extruded curve", false),
        Surface::Revolution { .. } => ("a revolved curve", false),
        Surface::Spline(_) => ("a B-spline", false),
        Surface::Offset { .. } => ("an offset surface", false),
    }
}

impl Pair<'_> {
    pub(super) fn curve_definitions(&self, outcome: Outcome) -> Outcome {
        let figures = self.figures();
        self.definitions(outcome, self.edges(), |elements| {
            let [a, b] = [0, 1].map(|side| figures[side].edges[elements[side]].stroke.as_deref());
            let (a, b) = (a?, b?);
            // The parameters of the longer one would magnify the rounding of the shorter one's.
            let gap = curve_parameter_gap(a, b).zip(curve_parameter_gap(b, a));
            Some(([a, b].map(|stroke| curve_kind(&stroke.curve)), gap.map(|(a, b)| a.min(b))))
        })
    }

    pub(super) fn surface_definitions(&self, outcome: Outcome) -> Outcome {
        let figures = self.figures();
        self.definitions(outcome, self.faces(), |elements| {
            let [a, b] = [0, 1].map(|side| &figures[side].faces[elements[side]]);
            let gap = surface_parameter_gap(a, b).zip(surface_parameter_gap(b, a));
            let kinds = [a, b].map(|face| surface_kind(face.surface()));
            (!a.is_facet && !b.is_facet).then_some((kinds, gap.map(|(a, b)| a.min(b))))
        })
    }

    /// `define` gives the kinds of two paired elements, and how far their parameters set them apart.
    fn definitions(
        &self,
        outcome: Outcome,
        pairing: &Pairing,
        define: impl Fn([usize; 2]) -> Option<([Kind; 2], Option<f64>)>,
    ) -> Outcome {
        let (mut differences, mut any_analytic) = (Vec::new(), false);
        for members in pairing.main_links() {
            let Some(([(a, a_is_analytic), (b, b_is_analytic)], gap)) =
                define(members.map(|member| member.element))
            else {
                continue;
            };
            if !a_is_analytic && !b_is_analytic {
                continue;
            }
            any_analytic = true;
            if a != b {
                differences.push(redefined(members, format!("{a} has become {b}")));
            } else if let Some(gap) = gap.filter(|&gap| gap > self.limit()) {
                differences
                    .push(redefined(members, format!("{a} has other parameters")).of_size(gap));
            }
        }
        if !any_analytic {
            return outcome
                .because(Judgement::NoData, "no analytic element has a counterpart")
                .unless(&pairing.gaps);
        }
        pairing.judged(outcome, differences)
    }
}

fn redefined(members: [&Member; 2], message: String) -> Difference {
    let (labels, points) =
        (members.map(|member| vec![member.label]), members.map(|member| Some(member.point)));
    Difference::new(DifferenceKind::Redefined, labels, points, message)
}
