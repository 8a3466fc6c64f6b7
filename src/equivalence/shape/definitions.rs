//! Whether analytic curves and surfaces keep their kind and their parameters.

use super::groups::{ElementPairing, Kind, Member};
use super::{Difference, DifferenceKind, Judgement, Outcome, Pair};
use kernel::geometry::query::distance::{curve_parameter_gap, surface_parameter_gap};
use kernel::geometry::{Curve, Surface};

pub(super) const MESH: Kind = ("a mesh", false);

pub(super) fn curve_kind(curve: &Curve) -> Kind {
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

pub(super) fn surface_kind(surface: &Surface) -> Kind {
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
            let [a, b] = [0, 1].map(|side| figures[side].edges[elements[side]].stroke());
            // Carried over the longer one, the rounding of the shorter one's parameters would grow.
            Some(curve_parameter_gap(a?, b?)?.min(curve_parameter_gap(b?, a?)?))
        })
    }

    pub(super) fn surface_definitions(&self, outcome: Outcome) -> Outcome {
        let figures = self.figures();
        self.definitions(outcome, self.faces(), |elements| {
            let [a, b] = [0, 1].map(|side| &figures[side].faces[elements[side]]);
            Some(surface_parameter_gap(a, b)?.min(surface_parameter_gap(b, a)?))
        })
    }

    /// `gap` says how far the parameters of two elements of one kind set them apart.
    fn definitions(
        &self,
        outcome: Outcome,
        pairing: &ElementPairing,
        gap: impl Fn([usize; 2]) -> Option<f64>,
    ) -> Outcome {
        let (mut differences, mut any_analytic) = (Vec::new(), false);
        for members in pairing.main_links() {
            let [(a, a_is_analytic), (b, b_is_analytic)] = members.map(|member| member.kind);
            if !a_is_analytic && !b_is_analytic {
                continue;
            }
            any_analytic = true;
            if a != b {
                differences.push(redefined(members, format!("{a} has become {b}")));
            } else if let Some(gap) =
                gap(members.map(|member| member.element)).filter(|&gap| gap > self.limit())
            {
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
