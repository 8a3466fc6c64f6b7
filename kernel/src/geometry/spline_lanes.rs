//! B-splines at the parameters of several nodes at once.

use fearless_simd::prelude::*;

use super::jets::Jets;
use super::{Knots, SplineCurve, SplineSurface};
use crate::lanes::{ALL_LANES, Lanes, Mask, Vectors, splat, vectorized};

/// Points as (wx, wy, wz, w).
type Homogeneous<S> = Vectors<S, 4>;

/// A span, and where each lane lies in relation to it.
struct Located<S: Simd> {
    span: usize,
    /// The span's own variable.
    local: Lanes<S>,
    /// The derivative of that by the parameter.
    rate: f64,
    /// The set of the lanes that lie in the span.
    within: u64,
}

impl<S: Simd> Located<S> {
    /// The span of the parameter `lead`.
    #[inline(always)]
    fn new(knots: &Knots, is_closed: bool, lead: f64, t: Lanes<S>) -> Self {
        let wrapped = if is_closed { knots.domain().wrap(lead) } else { lead };
        let span = knots.span_at(wrapped);
        let (range, (local, rate)) = (knots.span(span), knots.local(span, wrapped));
        let (beyond_low, beyond_high) = (span == 0, span + 1 == knots.span_count());
        let low = if beyond_low && !is_closed { f64::NEG_INFINITY } else { range.low - wrapped };
        let high = if beyond_high && !is_closed { f64::INFINITY } else { range.high - wrapped };
        let change = t - lead;
        let within = (change.simd_ge(low) & change.simd_le(high)).to_bitmask();
        Self { span, local: change * rate + local, rate, within }
    }
}

/// The point, and the inverse of its weight.
#[inline(always)]
fn projected<S: Simd>(Vectors([x, y, z, w]): Homogeneous<S>) -> (Vectors<S>, Lanes<S>) {
    let inverse = 1. / w;
    (Vectors([x, y, z]) * inverse, inverse)
}

/// A derivative, less what the change of weight does to the point.
#[inline(always)]
fn reduced<S: Simd>(Vectors([x, y, z, w]): Homogeneous<S>, point: Vectors<S>) -> Vectors<S> {
    Vectors([x, y, z]) - point * w
}

impl SplineCurve {
    /// The points with two derivatives, if all lie in one span.
    #[inline(always)]
    pub(super) fn derivatives_in_span<S: Simd>(&self, t: Lanes<S>) -> Option<[Vectors<S>; 3]> {
        let at = Located::new(self.knots(), self.is_closed(), t[0], t);
        let (highest, lower) = self.polynomial(at.span).split_last()?;
        if at.within != ALL_LANES {
            return None;
        }
        let mut value = Vectors::splat(t.token(), *highest);
        let [mut slope, mut half_bend] = [Vectors::zeros(t.token()); 2];
        for &coefficient in lower.iter().rev() {
            half_bend = half_bend * at.local + slope;
            slope = slope * at.local + value;
            value = value * at.local + coefficient;
        }
        let (point, inverse) = projected(value);
        let d1 = reduced(slope, point) * inverse;
        let d2 =
            (reduced(half_bend, point) - d1 * slope.0[3]) * (inverse * (2. * at.rate * at.rate));
        Some([point, d1 * at.rate, d2])
    }
}

impl SplineSurface {
    #[inline(always)]
    fn located<S: Simd>(&self, axis: usize, lead: f64, t: Lanes<S>) -> Located<S> {
        Located::new(&self.knots()[axis], self.closed()[axis], lead, t)
    }

    /// Takes one pass for each patch that holds a node. That is nearly always one.
    pub(super) fn jets<S: Simd>(&self, simd: S, uv: &Vectors<S, 2>, jets: &mut Jets<S>) {
        vectorized!(simd, {
            let (&Vectors([u, v]), mut left) = (uv, ALL_LANES);
            while left != 0 {
                let lead = left.trailing_zeros() as usize;
                let (u, v) = (self.located(0, u[lead], u), self.located(1, v[lead], v));
                let own = self.patch_jets(simd, &u, &v);
                match left {
                    ALL_LANES => *jets = own,
                    _ => jets.replace(Mask::from_bitmask(simd, left), &own),
                }
                left &= !(u.within & v.within | 1 << lead);
            }
        })
    }

    #[inline(always)]
    fn patch_jets<S: Simd>(&self, simd: S, u: &Located<S>, v: &Located<S>) -> Jets<S> {
        // Taylor coefficients: the second derivatives by one variable are halved.
        let [mut value, mut by_u, mut by_uu, mut by_v, mut by_uv, mut by_vv] =
            [Homogeneous::zeros(simd); 6];
        for row in self.patch([u.span, v.span]).rchunks_exact(self.knots()[1].degree() + 1) {
            let mut first = Vectors::splat(simd, row[row.len() - 1]);
            let (mut own, mut second) =
                (first * v.local + row[row.len() - 2], Vectors::zeros(simd));
            for &coefficient in row[..row.len() - 2].iter().rev() {
                second = second * v.local + first;
                first = first * v.local + own;
                own = own * v.local + coefficient;
            }
            by_uu = by_uu * u.local + by_u;
            by_u = by_u * u.local + value;
            value = value * u.local + own;
            by_uv = by_uv * u.local + by_v;
            by_v = by_v * u.local + first;
            by_vv = by_vv * u.local + second;
        }
        let (point, inverse) = projected(value);
        let (du, dv) = (reduced(by_u, point) * inverse, reduced(by_v, point) * inverse);
        let (u_weight, v_weight) = (by_u.0[3], by_v.0[3]);
        Jets {
            point,
            du: du * u.rate,
            dv: dv * v.rate,
            duu: (reduced(by_uu, point) - du * u_weight) * (inverse * (2. * u.rate * u.rate)),
            duv: (reduced(by_uv, point) - du * v_weight - dv * u_weight)
                * (inverse * (u.rate * v.rate)),
            dvv: (reduced(by_vv, point) - dv * v_weight) * (inverse * (2. * v.rate * v.rate)),
        }
    }
}

/// In each lane, one polynomial piece of a line of constant parameter on a surface.
pub(crate) struct Sections<S: Simd> {
    /// From the highest power down: each coefficient, and its derivative by the fixed parameter.
    coefficients: Vec<[Homogeneous<S>; 2]>,
    near: f64,
    local: f64,
    rate: f64,
}

impl<S: Simd> Sections<S> {
    pub fn new() -> Self {
        Self { coefficients: Vec::new(), near: 0., local: 0., rate: 0. }
    }

    /// Takes the lines on which parameter `1 - along` is `fixed`, within the span that holds `near`.
    /// Returns the set of the lanes that share a patch with the lane `lead`; the others copy that.
    #[inline(always)]
    pub fn cut(
        &mut self,
        spline: &SplineSurface,
        along: usize,
        near: f64,
        fixed: Lanes<S>,
        lead: usize,
    ) -> u64 {
        let (simd, at) = (fixed.token(), spline.located(1 - along, fixed[lead], fixed));
        let is_within = Mask::from_bitmask(simd, at.within);
        let local = is_within.select(at.local, splat(simd, at.local[lead]));
        let span;
        (self.near, (span, self.local, self.rate)) = (near, spline.locate(along, near));
        let width = spline.knots()[1].degree() + 1;
        let (patch, stride, step) = match along {
            0 => (spline.patch([span, at.span]), width, 1),
            _ => (spline.patch([at.span, span]), 1, width),
        };
        let (degree, fixed_degree) =
            (spline.knots()[along].degree(), spline.knots()[1 - along].degree());
        self.coefficients.resize(degree + 1, [Vectors::zeros(simd); 2]);
        for (power, coefficient) in self.coefficients.iter_mut().rev().enumerate() {
            let line = &patch[power * stride..];
            let mut slope = Vectors::splat(simd, line[fixed_degree * step]);
            let mut value = slope * local + line[(fixed_degree - 1) * step];
            for index in (0..fixed_degree - 1).rev() {
                slope = slope * local + value;
                value = value * local + line[index * step];
            }
            *coefficient = [value, slope * at.rate];
        }
        at.within | 1 << lead
    }

    /// The points at `t`, and the cross product of the derivatives by the fixed parameter and by `t`.
    #[inline(always)]
    pub fn normals(&self, t: Lanes<S>) -> [Vectors<S>; 2] {
        let local = (t - self.near) * self.rate + self.local;
        let [mut value, mut across, mut along] = [Homogeneous::zeros(t.token()); 3];
        let (highest, next, lower) =
            (&self.coefficients[0], &self.coefficients[1], &self.coefficients[2..]);
        // One coordinate at a time, so that its sums stay in registers.
        for axis in 0..4 {
            let mut slope = highest[0].0[axis];
            let mut own = slope * local + next[0].0[axis];
            let mut side = highest[1].0[axis] * local + next[1].0[axis];
            for [coefficient, side_slope] in lower {
                slope = slope * local + own;
                own = own * local + coefficient.0[axis];
                side = side * local + side_slope.0[axis];
            }
            (value.0[axis], across.0[axis], along.0[axis]) = (own, side, slope);
        }
        let (point, inverse) = projected(value);
        let across = reduced(across, point) * inverse;
        [point, across.cross(reduced(along, point) * (inverse * self.rate))]
    }
}
