//! A surface with the facts about its parameters that tracing asks for again and again.

use super::{Course, Step, Work};
use crate::geometry::bounds::nearest_turn;
use crate::geometry::surface_closest::Foot;
use crate::geometry::surface_points::planar;
use crate::geometry::{Interval, Point, SplineSurface, Surface, SurfaceJet, Uv, Vector};

/// Edges may overhang a bounded surface by this share of its domain.
const OVERHANG: f64 = 1e-3;
/// A foot within this share of the domain of an end may belong at that end.
pub(super) const AT_END: f64 = 1e-3;

/// A face's surface, with what a tracer must know of its parameters.
#[derive(Debug)]
pub struct Chart {
    /// The sheet that the face lies on.
    pub surface: Surface,
    /// The range of each parameter.
    pub domain: [Interval; 2],
    /// Of each parameter that closes on itself.
    pub periods: [Option<f64>; 2],
    /// For each parameter, whether the surface is one point at its low and at its high end.
    pub poles: [[bool; 2]; 2],
    /// A little wider than the domain, so that an edge that strays over a side stays smooth.
    pub(super) limits: [Interval; 2],
}

/// A point of a path.
#[derive(Debug, Clone, Copy)]
pub struct Track {
    /// The parameters on the surface.
    pub uv: Uv,
    /// The derivative of `uv` along the path.
    pub rate: Uv,
    /// The surface there.
    pub jet: SurfaceJet,
    /// The point of the edge itself, which may be off the surface.
    pub point: Point,
    /// The derivative of the curve.
    pub tangent: Vector,
}

impl Chart {
    pub(crate) fn new(surface: Surface) -> Self {
        let (domain, periods, poles) = (surface.domain(), surface.periods(), surface.poles());
        let mut chart = Self { surface, domain, periods, poles, limits: [Interval::ALL; 2] };
        for axis in (0..2).filter(|&axis| periods[axis].is_none()) {
            let margin = |end: usize| match chart.spline().map(|spline| &spline.knots()[axis]) {
                _ if poles[axis][end] || !domain[axis].is_finite() => 0.,
                Some(knots) => 0.1 * knots.span(end * (knots.span_count() - 1)).length(),
                None => OVERHANG * domain[axis].length(),
            };
            chart.limits[axis] =
                Interval { low: domain[axis].low - margin(0), high: domain[axis].high + margin(1) };
        }
        chart
    }

    /// The B-spline whose parameters the surface has.
    pub(super) fn spline(&self) -> Option<&SplineSurface> {
        let mut surface = &self.surface;
        while let Surface::Offset { basis, .. } = surface {
            surface = basis;
        }
        if let Surface::Spline(spline) = surface { Some(spline) } else { None }
    }

    /// The turn of a parameter that is nearest to `target`.
    pub(super) fn nearest(&self, axis: usize, value: f64, target: f64) -> f64 {
        self.periods[axis].map_or(value, |period| nearest_turn(value, target, period))
    }

    pub(super) fn unwrapped(&self, uv: Uv, target: Uv) -> Uv {
        Uv::new(self.nearest(0, uv.x, target.x), self.nearest(1, uv.y, target.y))
    }

    /// The closed-form parameters of a point's projection, in the turn of `seed`.
    #[inline(always)]
    pub(super) fn closed_form(&self, point: Point, seed: Uv) -> Option<Uv> {
        let uv = self.unwrapped(self.surface.closed_form(point)?, seed);
        Some(Uv::new(uv.x, self.limits[1].clamp(uv.y)))
    }

    pub(super) fn descend(&self, point: Point, seed: Uv, work: &Work) -> Foot {
        work.spend(4);
        let foot = self.surface.descend(point, seed, &self.limits);
        match self
            .way_off_pole(point, &foot)
            .map(|seed| self.surface.descend(point, seed, &self.limits))
        {
            Some(other) if other.distance(point) < 0.99 * foot.distance(point) => {
                Foot { uv: self.unwrapped(other.uv, seed), ..other }
            }
            _ => foot,
        }
    }

    /// A descent that runs into a pole cannot turn there. This finds a seed on the line that leaves
    /// the pole most nearly towards the point.
    fn way_off_pole(&self, point: Point, foot: &Foot) -> Option<Uv> {
        let level = |axis: usize, end: usize| [self.domain[axis].low, self.domain[axis].high][end];
        let is_on = |axis: usize, end: usize| {
            self.poles[axis][end] && {
                let way =
                    (foot.uv[axis] - level(axis, end)) * [foot.jet.du, foot.jet.dv][axis].norm();
                let is_near =
                    (foot.uv[axis] - level(axis, end)).abs() < AT_END * self.domain[axis].length();
                is_near && way.abs() < 10. * foot.distance(point)
            }
        };
        let (axis, end) =
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(|&(a, e)| is_on(a, e))?;
        let (offset, inward) = (
            point
                - self
                    .surface
                    .point(Uv::ith(axis, level(axis, end)) + Uv::ith(1 - axis, foot.uv[1 - axis])),
            if end == 0 { 1. } else { -1. },
        );
        let seeds = (0..12).map(|i| {
            let uv = Uv::ith(axis, level(axis, end))
                + Uv::ith(1 - axis, self.domain[1 - axis].at((f64::from(i) + 0.5) / 12.));
            let leaving = self.surface.tangents(uv).1[axis] * inward;
            let ahead = offset.dot(&leaving) / leaving.norm();
            (ahead, uv + Uv::ith(axis, inward * ahead / leaving.norm()))
        });
        seeds.filter(|seed| seed.0 > 0.).max_by(|a, b| a.0.total_cmp(&b.0)).map(|seed| seed.1)
    }

    /// The point at `t` of a step, or of the smooth curve that it is part of; `seed` is near it.
    pub fn track(&self, step: &Step, t: f64, seed: Uv, work: &Work) -> Track {
        work.spend(1);
        let Course::Edge(_, curve) = step.course else {
            let (uv, rate) = (step.chord_at(t), step.uv[1] - step.uv[0]);
            let jet = self.surface.jet(uv);
            let tangent = jet.du * rate.x + jet.dv * rate.y;
            return Track { uv, rate, jet, point: jet.point, tangent };
        };
        let (point, tangent) = curve.tangent(t);
        if let Surface::Plane { frame } = &self.surface {
            let (uv, rate) = (frame.local(point).xy(), frame.local_vector(tangent).xy());
            return Track { uv, rate, jet: planar(frame, uv), point, tangent };
        }
        let foot = match self.closed_form(point, seed) {
            Some(uv) => Foot { uv, jet: self.surface.jet_below(point, uv) },
            None => self.descend(point, seed, work),
        };
        let Foot { uv, ref jet } = foot;
        let held = [0, 1].map(|a| uv[a] <= self.limits[a].low || uv[a] >= self.limits[a].high);
        let pull = Uv::new(tangent.dot(&jet.du), tangent.dot(&jet.dv));
        let rate = Foot::solve(foot.hessian(point), pull, held);
        Track { uv, rate, jet: foot.jet, point, tangent }
    }

    /// Whether the surface has no side at all, so that a loop bounds two regions of it.
    pub(crate) fn is_closed(&self) -> bool {
        let is_shut = |axis: usize| self.periods[axis].is_some() || self.poles[axis] == [true; 2];
        is_shut(0) && is_shut(1) && self.periods != [None; 2]
    }

    /// How far a point is from the axis, on a surface whose profile may touch that.
    pub(super) fn off_axis(&self, point: Point) -> Option<f64> {
        match &self.surface {
            Surface::Torus { frame, .. } => Some(frame.local(point).xy().norm()),
            Surface::Revolution { origin, axis, .. } => Some((point - origin).cross(axis).norm()),
            _ => None,
        }
    }

    /// The points of the sides that are poles.
    pub(super) fn pole_points(&self) -> impl Iterator<Item = Point> {
        self.surface.pole_parameters().map(|uv| self.surface.point(uv))
    }
}
