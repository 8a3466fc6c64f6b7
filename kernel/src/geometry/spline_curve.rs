//! Rational B-spline curves.

use super::knots::{check_controls, horner, weighted};
use super::{CurveJet, GeometryError, Knots, Point, Transform, Vector, Weighted};

/// Ends nearer than this share of the length between them make a spline closed.
pub(super) const CLOSURE: f64 = 1e-5;

/// A B-spline curve, with the polynomial of each span worked out once.
#[derive(Debug, Clone, PartialEq)]
pub struct SplineCurve {
    knots: Knots,
    points: Vec<Point>,
    weights: Option<Vec<f64>>,
    coefficients: Vec<Weighted>,
    closed: bool,
}

impl SplineCurve {
    /// Fails unless the knots, points and weights fit together.
    pub fn new(
        knots: Knots,
        points: Vec<Point>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, GeometryError> {
        if points.len() != knots.control_count() {
            return Err(GeometryError::bad_spline(
                "the knots do not suit the number of control points",
            ));
        }
        check_controls(&points, weights.as_deref())?;
        Ok(Self::from_checked(knots, points, weights))
    }

    fn from_checked(knots: Knots, points: Vec<Point>, weights: Option<Vec<f64>>) -> Self {
        let order = knots.degree() + 1;
        let mut coefficients = Vec::with_capacity(order * knots.span_count());
        for span in 0..knots.span_count() {
            let first = knots.first_control(span);
            let controls = (first..first + order).map(|i| weighted(&points, weights.as_deref(), i));
            coefficients.extend(controls);
            knots.to_powers(span, &mut coefficients[span * order..]);
        }
        let domain = knots.domain();
        let length: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        let mut curve = Self { knots, points, weights, coefficients, closed: false };
        let opening = (curve.point(domain.low) - curve.point(domain.high)).norm();
        curve.closed = opening < CLOSURE * length;
        curve
    }

    /// With the degree.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// One for each control point, if it is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Whether the ends meet, whatever the file says.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    #[inline(always)]
    fn taylor<const N: usize>(&self, t: f64) -> ([Weighted; N], f64) {
        let t = if self.closed { self.knots.domain().wrap(t) } else { t };
        let span = self.knots.span_at(t);
        let (s, rate) = self.knots.local(span, t);
        (horner(self.polynomial(span), s), rate)
    }

    /// The coefficients of one span in its own variable.
    #[inline(always)]
    pub(super) fn polynomial(&self, span: usize) -> &[Weighted] {
        let order = self.knots.degree() + 1;
        &self.coefficients[span * order..][..order]
    }

    pub(super) fn point(&self, t: f64) -> Point {
        let ([value], _) = self.taylor(t);
        (value.xyz() / value.w).into()
    }

    pub(super) fn tangent(&self, t: f64) -> (Point, Vector) {
        let ([value, first], rate) = self.taylor(t);
        let inverse = 1. / value.w;
        let point = value.xyz() * inverse;
        (point.into(), (first.xyz() - point * first.w) * (rate * inverse))
    }

    pub(super) fn jet(&self, t: f64) -> CurveJet {
        let ([value, first, second], rate) = self.taylor(t);
        let point = value.xyz() / value.w;
        let d1 = (first.xyz() - point * first.w) / value.w;
        let d2 = (second.xyz() - d1 * first.w - point * second.w) * (2. / value.w);
        CurveJet { point: point.into(), d1: d1 * rate, d2: d2 * (rate * rate) }
    }

    pub(super) fn transformed(&self, transform: &Transform) -> Self {
        let points = self.points.iter().map(|&point| transform.point(point)).collect();
        Self::from_checked(self.knots.clone(), points, self.weights.clone())
    }
}
