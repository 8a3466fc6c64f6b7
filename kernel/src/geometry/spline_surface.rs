//! Rational B-spline surfaces.

use std::sync::OnceLock;

use super::knots::{Row, check_controls, horner, weighted};
use super::{
    BoundingBox, GeometryError, Knots, Point, SplineCurve, SurfaceJet, Transform, Uv, Vector,
    Weighted,
};

/// Opposite sides nearer than this share of the way between them make a surface closed.
const CLOSURE: f64 = 1e-4;
/// A side shorter than this share of the longest parallel row is a pole.
const COLLAPSE: f64 = 1e-5;

/// A B-spline surface. The polynomial of each patch is worked out when it is first needed.
#[derive(Debug, Clone)]
pub struct SplineSurface {
    knots: [Knots; 2],
    points: Vec<Point>,
    weights: Option<Vec<f64>>,
    patches: Vec<OnceLock<Box<[Weighted]>>>,
    closed: [bool; 2],
    poles: [[bool; 2]; 2],
}

impl PartialEq for SplineSurface {
    fn eq(&self, other: &Self) -> bool {
        self.knots == other.knots && self.points == other.points && self.weights == other.weights
    }
}

impl SplineSurface {
    /// `points` and `weights` hold one row for each u index, so v runs fastest.
    pub fn new(
        knots: [Knots; 2],
        points: Vec<Point>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, GeometryError> {
        if Some(points.len()) != knots[0].control_count().checked_mul(knots[1].control_count()) {
            return Err(GeometryError::bad_spline("the rows of control points differ in length"));
        }
        check_controls(&points, weights.as_deref())?;
        Ok(Self::from_checked(knots, points, weights))
    }

    fn from_checked(knots: [Knots; 2], points: Vec<Point>, weights: Option<Vec<f64>>) -> Self {
        let patches = vec![OnceLock::new(); knots[0].span_count() * knots[1].span_count()];
        let mut surface =
            Self { knots, points, weights, patches, closed: [false; 2], poles: [[false; 2]; 2] };
        let lengths = [0, 1].map(|axis| surface.longest_row(axis));
        for axis in 0..2 {
            let [low, high] = [0, 1]
                .map(|end| surface.side(axis, end).map(|(point, _)| point).collect::<Vec<_>>());
            let opening = low.iter().zip(&high).map(|(a, b)| (a - b).norm()).fold(0., f64::max);
            surface.poles[axis] = [low, high]
                .map(|side| BoundingBox::of(side).diagonal() < COLLAPSE * lengths[1 - axis]);
            surface.closed[axis] =
                opening < CLOSURE * lengths[axis] && surface.poles[axis] == [false; 2];
        }
        surface
    }

    /// The index of the control point that is `along` on `axis` and `across` on the other.
    fn index(&self, axis: usize, along: usize, across: usize) -> usize {
        let width = self.knots[1].control_count();
        if axis == 0 { along * width + across } else { across * width + along }
    }

    /// The length of the longest of a few control polygons that run along `axis`.
    fn longest_row(&self, axis: usize) -> f64 {
        let last = self.knots[1 - axis].control_count() - 1;
        let length = |across| {
            let point = |along| self.points[self.index(axis, along, across)];
            (1..self.knots[axis].control_count()).map(|i| (point(i) - point(i - 1)).norm()).sum()
        };
        [0, last / 2, last].map(length).into_iter().fold(0., f64::max)
    }

    /// The side on which parameter `axis` is lowest (0) or highest (1).
    pub(super) fn side_curve(&self, axis: usize, end: usize) -> Result<SplineCurve, GeometryError> {
        let (points, weights) = self.side(axis, end).unzip();
        SplineCurve::new(self.knots[1 - axis].clone(), points, self.weights().map(|_| weights))
    }

    /// Its control points and their weights.
    fn side(&self, axis: usize, end: usize) -> impl Iterator<Item = (Point, f64)> {
        let knots = &self.knots[axis];
        let (span, degree) = (end * (knots.span_count() - 1), knots.degree());
        let first = knots.first_control(span);
        let own = &knots.values()[first + 1 + end * degree..][..degree];
        let clamped = own[0] == own[degree - 1];
        let control = move |across| {
            if clamped {
                let index = self.index(axis, first + end * degree, across);
                return (self.points[index], self.control(index).w);
            }
            let mut row: Row = (first..=first + degree)
                .map(|along| self.control(self.index(axis, along, across)))
                .collect();
            knots.to_bezier(span, &mut row);
            let weight = row[end * degree].w;
            (Point::from(row[end * degree].xyz() / weight), weight)
        };
        (0..self.knots[1 - axis].control_count()).map(control)
    }

    fn control(&self, index: usize) -> Weighted {
        weighted(&self.points, self.weights(), index)
    }

    /// Along u and along v.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The control points, with v running fastest.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// One for each control point, if it is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Whether opposite sides meet in u and in v, whatever the file says.
    pub fn closed(&self) -> [bool; 2] {
        self.closed
    }

    pub(super) fn poles(&self) -> [[bool; 2]; 2] {
        self.poles
    }

    /// The indices of the control points that bear on a patch, with v running fastest.
    fn patch_controls(&self, spans: [usize; 2]) -> impl Iterator<Item = usize> {
        let [rows, columns] = [0, 1].map(|axis| {
            let first = self.knots[axis].first_control(spans[axis]);
            first..first + self.knots[axis].degree() + 1
        });
        rows.flat_map(move |i| columns.clone().map(move |j| self.index(0, i, j)))
    }

    /// A box that holds one patch.
    pub fn patch_bounds(&self, spans: [usize; 2]) -> BoundingBox {
        BoundingBox::of(self.patch_controls(spans).map(|index| self.points[index]))
    }

    fn converted(
        &self,
        spans: [usize; 2],
        convert: fn(&Knots, usize, &mut [Weighted]),
    ) -> Vec<Weighted> {
        let width = self.knots[1].degree() + 1;
        let mut net = Vec::with_capacity(width * (self.knots[0].degree() + 1));
        net.extend(self.patch_controls(spans).map(|index| self.control(index)));
        net.chunks_exact_mut(width).for_each(|row| convert(&self.knots[1], spans[1], row));
        for j in 0..width {
            let mut column: Row = net[j..].iter().step_by(width).copied().collect();
            convert(&self.knots[0], spans[0], &mut column);
            net[j..].iter_mut().step_by(width).zip(column).for_each(|(old, new)| *old = new);
        }
        net
    }

    /// The Bézier points of one patch, with v running fastest.
    pub fn bezier(&self, spans: [usize; 2]) -> Vec<Weighted> {
        self.converted(spans, Knots::to_bezier)
    }

    /// The coefficients of one patch in its own variables, with powers of v running fastest.
    #[inline]
    pub(super) fn patch(&self, spans: [usize; 2]) -> &[Weighted] {
        self.patches[spans[0] * self.knots[1].span_count() + spans[1]]
            .get_or_init(|| self.converted(spans, Knots::to_powers).into())
    }

    /// The span that holds a parameter, the span's own variable there, and that variable's rate.
    #[inline(always)]
    pub(super) fn locate(&self, axis: usize, t: f64) -> (usize, f64, f64) {
        let knots = &self.knots[axis];
        let t = if self.closed[axis] { knots.domain().wrap(t) } else { t };
        let span = knots.span_at(t);
        let (s, rate) = knots.local(span, t);
        (span, s, rate)
    }

    /// Taylor coefficients `[i][j]` of total order below `N`, and the rates of the two variables.
    #[inline(always)]
    fn taylor<const N: usize>(&self, uv: Uv) -> ([[Weighted; N]; N], [f64; 2]) {
        let ((u_span, s, u_rate), (v_span, t, v_rate)) =
            (self.locate(0, uv.x), self.locate(1, uv.y));
        let mut sums = [[Weighted::zeros(); N]; N];
        for row in self.patch([u_span, v_span]).rchunks_exact(self.knots[1].degree() + 1) {
            let along_v: [Weighted; N] = horner(row, t);
            for (j, value) in along_v.iter().enumerate() {
                for i in (1..N - j).rev() {
                    sums[i][j] = sums[i][j] * s + sums[i - 1][j];
                }
                sums[0][j] = sums[0][j] * s + value;
            }
        }
        (sums, [u_rate, v_rate])
    }

    pub(super) fn point(&self, uv: Uv) -> Point {
        let ([[value]], _) = self.taylor(uv);
        (value.xyz() / value.w).into()
    }

    pub(super) fn tangents(&self, uv: Uv) -> (Point, [Vector; 2]) {
        let ([[value, dv], [du, _]], rates) = self.taylor(uv);
        let inverse = 1. / value.w;
        let point = value.xyz() * inverse;
        let tangent = |d: Weighted, rate: f64| (d.xyz() - point * d.w) * (rate * inverse);
        (point.into(), [tangent(du, rates[0]), tangent(dv, rates[1])])
    }

    pub(super) fn jet(&self, uv: Uv) -> SurfaceJet {
        let ([[value, v, vv], [u, mixed, _], [uu, _, _]], [u_rate, v_rate]) = self.taylor(uv);
        let inverse = 1. / value.w;
        let point = value.xyz() * inverse;
        let reduced = |d: Weighted| d.xyz() - point * d.w;
        let (du, dv) = (reduced(u) * inverse, reduced(v) * inverse);
        SurfaceJet {
            point: point.into(),
            du: du * u_rate,
            dv: dv * v_rate,
            duu: (reduced(uu) - du * u.w) * (2. * inverse * u_rate * u_rate),
            duv: (reduced(mixed) - du * v.w - dv * u.w) * (inverse * u_rate * v_rate),
            dvv: (reduced(vv) - dv * v.w) * (2. * inverse * v_rate * v_rate),
        }
    }

    pub(super) fn transformed(&self, transform: &Transform) -> Self {
        let points = self.points.iter().map(|&point| transform.point(point)).collect();
        Self::from_checked(self.knots.clone(), points, self.weights.clone())
    }
}
