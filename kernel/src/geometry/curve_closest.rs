//! The parameter of the point of a curve that is closest to a given one.

use std::f64::consts::TAU;

use super::curve::arc_end;
use super::{Curve, Interval, Point, Vector};
use crate::tolerances::ROUNDED_COORDINATE;

/// After a step of this share of the bracket, Newton's next would be lost in rounding.
const CONVERGED: f64 = 1e-9;
/// A bracket of this share that Newton still leaves has its minimum at an end.
const AT_END: f64 = 1e-3;
/// In millimetres, so that rounding does not part a vertex from the end that it lies on.
const LEAST_GAP: f64 = 1e-9;

/// Of a step that turns back on itself.
const MOST_HALVINGS: usize = 8;

/// No edge is shorter than this many millimetres, so ends that are nearer make a whole turn.
const SAME_POINT: f64 = 1e-8;

impl Curve {
    /// The parameter of the closest point, within the domain.
    pub fn closest(&self, point: Point) -> f64 {
        self.closest_within(point, self.domain())
    }

    /// The parameter of the closest point within `range`.
    ///
    /// Lines and circles have a closed form. Otherwise every step of the curve that could hold a
    /// closer point is searched by Newton's method, safeguarded by bisection.
    pub fn closest_within(&self, point: Point, range: Interval) -> f64 {
        match self {
            Self::Line { origin, direction } => {
                range.clamp((point - origin).dot(direction) / direction.norm_squared())
            }
            Self::Circle { frame, .. } => {
                let local = frame.local(point);
                let t = range.low + (local.y.atan2(local.x) - range.low).rem_euclid(TAU);
                if t - range.high > range.low + TAU - t { range.low } else { t.min(range.high) }
            }
            Self::Trimmed { basis, from, to } => {
                let sign = (to - from).signum();
                let own = Interval::new(from + sign * range.low, from + sign * range.high);
                range.clamp((basis.closest_within(point, own) - from) * sign)
            }
            _ if range.is_finite() => self.search(point, range),
            _ => {
                let reach = self.reach(point, 0.);
                self.search(point, Interval::new(range.clamp(reach.low), range.clamp(reach.high)))
            }
        }
    }

    /// A finite range of an unbounded curve outside which it is farther from `point` than at 0,
    /// and than `distance`.
    pub(super) fn reach(&self, point: Point, distance: f64) -> Interval {
        let limit = distance.max(2. * (self.point(0.) - point).norm());
        let end = |sign: f64| {
            let mut doublings = (0..60).map(|power| sign * 2_f64.powi(power));
            doublings.find(|&t| (self.point(t) - point).norm() >= limit).unwrap_or(sign)
        };
        Interval::new(end(-1.), end(1.))
    }

    fn search(&self, point: Point, range: Interval) -> f64 {
        let noise = ROUNDED_COORDINATE * point.coords.amax();
        for end in [range.low, range.high] {
            if (self.point(end) - point).amax() <= noise {
                return end;
            }
        }
        let samples: Vec<_> =
            self.samples(range).into_iter().map(|t| (t, self.point(t) - point)).collect();
        let mut best = (f64::INFINITY, range.low);
        for (t, offset) in &samples {
            if offset.norm() < best.0 {
                best = (offset.norm(), *t);
            }
        }
        for ends in samples.windows(2) {
            self.search_step(point, [ends[0], ends[1]], MOST_HALVINGS, &mut best);
        }
        best.1
    }

    /// Improves on the `best` distance and its parameter. Each end is a parameter with the way from
    /// `point` to the curve there.
    fn search_step(
        &self,
        point: Point,
        ends: [(f64, Vector); 2],
        halvings: usize,
        best: &mut (f64, f64),
    ) {
        let [(low, a), (high, b)] = ends;
        let (step, chord) = (Interval { low, high }, b - a);
        let share = (-a.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0., 1.);
        if (a + chord * share).norm() - 0.5 * chord.norm() >= best.0 {
            return;
        }
        let t = self.descend(point, step, step.at(share.clamp(0.01, 0.99)));
        let distance = (self.point(t) - point).norm();
        if distance < best.0 {
            *best = (distance, t);
        }
        // A step with a hook at an end has another minimum there.
        let turns_back = |share: f64| self.tangent(step.at(share)).1.dot(&chord) < 0.;
        if halvings > 0 && best.0 > LEAST_GAP && [AT_END, 1. - AT_END].into_iter().any(turns_back) {
            let middle = (step.middle(), self.point(step.middle()) - point);
            for half in [[ends[0], middle], [middle, ends[1]]] {
                self.search_step(point, half, halvings - 1, best);
            }
        }
    }

    /// The local minimum of the distance that is reached from `t` without leaving `bracket`.
    fn descend(&self, point: Point, mut bracket: Interval, mut t: f64) -> f64 {
        let width = bracket.length();
        let ends = bracket;
        for _ in 0..50 {
            let jet = self.jet(t);
            let offset = jet.point - point;
            let slope = offset.dot(&jet.d1);
            let bend = jet.d1.norm_squared() + offset.dot(&jet.d2);
            *(if slope > 0. { &mut bracket.high } else { &mut bracket.low }) = t;
            let newton = t - slope / bend;
            if bend > 0. && (newton - t).abs() <= CONVERGED * width {
                return ends.clamp(newton);
            }
            t = if bend > 0. && bracket.contains(newton) {
                newton
            } else if bracket.length() < AT_END * width && !ends.contains(newton) {
                return if slope > 0. { bracket.low } else { bracket.high };
            } else {
                bracket.at(if bend > 0. { 0.5 + 0.45 * -slope.signum() } else { 0.5 })
            };
        }
        t
    }

    /// The parameters at which the stretch from `start` to `end` begins and ends.
    ///
    /// On a closed curve `forward` picks the arc, the second parameter is unwrapped, and equal
    /// points mean a whole turn. On an open one the points decide, even against `forward`.
    pub fn span_between(&self, start: Point, end: Point, forward: bool) -> [f64; 2] {
        let domain = self.domain();
        let whole = if forward { [domain.low, domain.high] } else { [domain.high, domain.low] };
        let (from, to) = (self.closest(start), self.closest(end));
        let period = self.period();
        if domain.is_finite() && !matches!(self, Self::Circle { .. } | Self::Ellipse { .. }) {
            // Ends that nearly meet are told apart by direction, not by which is closer.
            let [first, last] = whole.map(|t| self.point(t));
            let opening = (last - first).norm();
            let at_ends = |point: Point, own: Point, t: f64| {
                let gap = (self.point(t) - point).norm();
                (point - own).norm() <= 2. * (gap + opening) + LEAST_GAP
            };
            let extent = (self.point(domain.middle()) - first).norm();
            let is_ring = period.is_some() || (start == end && opening < 0.1 * extent);
            if is_ring {
                match (at_ends(start, first, from), at_ends(end, last, to)) {
                    (true, true) => return whole,
                    (true, false) => return [whole[0], to],
                    (false, true) => return [from, whole[1]],
                    (false, false) => {}
                }
            }
        }
        match period {
            Some(period)
                if (end - start).amax()
                    <= SAME_POINT + ROUNDED_COORDINATE * start.coords.amax() =>
            {
                [from, arc_end(from, from, forward, period)]
            }
            Some(period) => [from, arc_end(from, to, forward, period)],
            None => [from, to],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Knots, SplineCurve};

    #[test]
    fn every_point_of_a_hooked_span_is_found_on_it() {
        for hook in [0.05, 0.12, 0.3, 1.] {
            let points = [(0., 0.), (hook, -0.6 * hook), (-6., -0.3), (-6., -1.)];
            let points = points.map(|(x, y)| Point::new(x, y, 0.)).into();
            let curve = Curve::spline(
                SplineCurve::new(Knots::bezier(3, 4).unwrap(), points, None).unwrap(),
            );
            for point in (0..=400).map(|step| curve.point((f64::from(step) / 400.).powi(2))) {
                let distance = (curve.point(curve.closest(point)) - point).norm();
                assert!(distance < 1e-9, "{hook}: {point} is missed by {distance:e}");
            }
        }
    }
}
