//! Several points of a path at once.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use super::chart::AT_END;
use super::{Chart, Course, Step, Track, Work};
use crate::geometry::jets::{Jets, Meridian};
use crate::geometry::surface_closest::{CONVERGED, LAST_DIGITS, LEAST_STEP, SHORTEST};
use crate::geometry::{Frame, Interval, Surface};
use crate::lanes::{LANES, Lanes, Mask, Vectors, atan2, sin_cos, splat, vectorized};
use crate::tolerances::ROUNDED_COORDINATE;

/// A descent that takes more steps needs the damping that only a single one has.
const MOST_STEPS: usize = 8;

/// A [`Track`] in each lane.
pub(crate) struct Tracks<S: Simd> {
    pub uv: Vectors<S, 2>,
    pub rate: Vectors<S, 2>,
    pub jet: Jets<S>,
    pub point: Vectors<S>,
    pub tangent: Vectors<S>,
}

impl<S: Simd> Tracks<S> {
    #[inline(always)]
    pub fn zeros(simd: S) -> Self {
        let (uv, point) = (Vectors::zeros(simd), Vectors::zeros(simd));
        Self { uv, rate: uv, jet: Jets::zeros(simd), point, tangent: point }
    }

    /// How far the edge is from the surface.
    #[inline(always)]
    pub fn gaps(&self) -> Lanes<S> {
        (self.point - self.jet.point).norm()
    }

    /// Finds the rest from the points and tangents.
    #[inline(always)]
    pub fn project_onto_plane(&mut self, frame: &Frame) {
        let (offset, tangent) = (self.point - frame.origin.coords, self.tangent);
        self.uv = Vectors([offset.component(frame.x), offset.component(frame.y)]);
        self.rate = Vectors([tangent.component(frame.x), tangent.component(frame.y)]);
        self.jet = Jets::planar(frame, self.uv);
    }

    pub fn set_lane(&mut self, lane: usize, track: &Track) {
        self.uv.set_lane(lane, track.uv);
        self.rate.set_lane(lane, track.rate);
        self.jet.set_lane(lane, &track.jet);
        self.point.set_lane(lane, track.point.coords);
        self.tangent.set_lane(lane, track.tangent);
    }

    /// The change of parameters that best matches a displacement of the point, as `Foot::solve`
    /// finds it from `Foot::hessian`; none if that is singular in some lane.
    #[inline(always)]
    fn solve(&self, displacement: Vectors<S>) -> Option<Vectors<S, 2>> {
        let (jet, offset) = (&self.jet, self.jet.point - self.point);
        let metric = Vectors([jet.du.dot(jet.du), jet.du.dot(jet.dv), jet.dv.dot(jet.dv)]);
        let hessian =
            metric + Vectors([offset.dot(jet.duu), offset.dot(jet.duv), offset.dot(jet.dvv)]);
        let is_safe =
            hessian.0[0].simd_gt(0.) & determinant(hessian).simd_gt(determinant(metric) * 0.01);
        let chosen = Vectors::select(is_safe, hessian, metric);
        let (Vectors([uu, uv, vv]), determinant) = (chosen, determinant(chosen));
        let (u, v) = (displacement.dot(jet.du), displacement.dot(jet.dv));
        let change = Vectors([vv * u - uv * v, uu * v - uv * u]) * (1. / determinant);
        determinant.simd_gt(uu * vv * ROUNDED_COORDINATE).all_true().then_some(change)
    }
}

#[inline(always)]
fn determinant<S: Simd>(Vectors([uu, uv, vv]): Vectors<S>) -> Lanes<S> {
    uu * vv - uv * uv
}

#[inline(always)]
fn is_inside<S: Simd>(Vectors([u, v]): Vectors<S, 2>, ranges: &[Interval; 2]) -> Mask<S> {
    let in_u = u.simd_gt(ranges[0].low) & u.simd_lt(ranges[0].high);
    in_u & v.simd_gt(ranges[1].low) & v.simd_lt(ranges[1].high)
}

#[inline(always)]
fn nearest_turns<S: Simd>(angle: Lanes<S>, target: Lanes<S>) -> Lanes<S> {
    angle + ((target - angle) * (1. / TAU)).round_ties_even() * TAU
}

impl Step<'_> {
    /// [`Step::chord_at`] in each lane.
    #[inline(always)]
    pub(crate) fn chords_at<S: Simd>(&self, t: Lanes<S>) -> Vectors<S, 2> {
        let share = (t - self.t[0]) * (1. / (self.t[1] - self.t[0]));
        Vectors::along(self.uv[1] - self.uv[0], share) + self.uv[0]
    }
}

impl Chart {
    /// [`Chart::track`] in each lane, with the seeds in `tracks.uv`. False if the points need to be
    /// taken one by one: at a pole or a side, or on a surface that has no way to take them together.
    pub(crate) fn tracks<S: Simd>(
        &self,
        simd: S,
        step: &Step,
        t: Lanes<S>,
        work: &Work,
        tracks: &mut Tracks<S>,
    ) -> bool {
        vectorized!(simd, {
            let Course::Edge(_, curve) = step.course else {
                work.spend(LANES);
                let rate = step.uv[1] - step.uv[0];
                (tracks.uv, tracks.rate) = (step.chords_at(t), Vectors::splat(simd, rate));
                self.surface.jets(simd, &tracks.uv, &mut tracks.jet);
                tracks.point = tracks.jet.point;
                tracks.tangent = tracks.jet.du * rate.x + tracks.jet.dv * rate.y;
                return true;
            };
            if matches!(self.surface, Surface::Offset { .. } | Surface::Trimmed { .. }) {
                return false;
            }
            work.spend(LANES);
            [tracks.point, tracks.tangent, _] = curve.derivatives::<S, false>(t);
            if let Surface::Plane { frame } = &self.surface {
                tracks.project_onto_plane(frame);
                return true;
            }
            if let Some((frame, meridian)) = Meridian::of(&self.surface) {
                self.project(frame, meridian, tracks);
            } else if !self.descend_together(simd, work, tracks) {
                return false;
            }
            let Some(rate) = tracks.solve(tracks.tangent) else { return false };
            tracks.rate = rate;
            is_inside(tracks.uv, &self.limits).all_true()
        })
    }

    /// The closed-form feet. The points' own coordinates give the sines and cosines, unless one is
    /// on the axis or the middle of the tube.
    #[inline(always)]
    fn project<S: Simd>(&self, frame: &Frame, meridian: Meridian, tracks: &mut Tracks<S>) {
        let (offset, Vectors([u_seed, v_seed])) = (tracks.point - frame.origin.coords, tracks.uv);
        let (x, y, z) =
            (offset.component(frame.x), offset.component(frame.y), offset.component(frame.z));
        let (u, out) = (nearest_turns(atan2(y, x), u_seed), (x * x + y * y).sqrt());
        let (v, v_turns) = match meridian {
            Meridian::Line { radius, slope } => {
                ((z + (out - radius) * slope) * (1. / (1. + slope * slope)), None)
            }
            Meridian::Circle { major, .. } => {
                let run = out - major;
                let (v, length) = (atan2(z, run), (z * z + run * run).sqrt());
                let v = if self.periods[1].is_some() { nearest_turns(v, v_seed) } else { v };
                (v, length.simd_gt(SHORTEST).all_true().then_some((z / length, run / length)))
            }
        };
        let u_turns =
            if out.simd_gt(SHORTEST).all_true() { (y / out, x / out) } else { sin_cos(u) };
        (tracks.uv, tracks.jet) = (Vectors([u, v]), meridian.turned(frame, u_turns, v, v_turns));
    }

    /// Newton's method as in `Surface::descend`, but undamped. It gives up unless each step brings
    /// every foot nearer, and keeps it clear of the poles and limits.
    fn descend_together<S: Simd>(&self, simd: S, work: &Work, tracks: &mut Tracks<S>) -> bool {
        vectorized!(simd, {
            work.spend(4 * LANES);
            let clear = [0, 1].map(|axis| {
                let (Interval { low, high }, limits) = (self.domain[axis], self.limits[axis]);
                let (margin, [is_low_pole, is_high_pole]) =
                    (AT_END * (high - low), self.poles[axis]);
                Interval {
                    low: if is_low_pole { low + margin } else { limits.low },
                    high: if is_high_pole { high - margin } else { limits.high },
                }
            });
            let reach = self.domain.map(|range| 0.25 * range.length());
            let noise = tracks.point.amax() * LAST_DIGITS + LEAST_STEP;
            let mut farthest = splat(simd, f64::INFINITY);
            for _ in 0..MOST_STEPS {
                self.surface.jets(simd, &tracks.uv, &mut tracks.jet);
                let offset = tracks.point - tracks.jet.point;
                let Some(step @ Vectors([u, v])) = tracks.solve(offset) else { return false };
                let (along_u, along_v) = (tracks.jet.du * u, tracks.jet.dv * v);
                let is_tiny = (along_u.amax().simd_le(noise)
                    | u.abs().simd_le(CONVERGED * reach[0].min(1e3)))
                    & (along_v.amax().simd_le(noise)
                        | v.abs().simd_le(CONVERGED * reach[1].min(1e3)));
                let distance = offset.norm();
                tracks.uv = tracks.uv + step;
                let is_short = u.abs().simd_le(reach[0]) & v.abs().simd_le(reach[1]);
                let is_sound = (distance.simd_le(farthest) | is_tiny)
                    & is_short
                    & is_inside(tracks.uv, &clear);
                if is_sound.any_false() {
                    return false;
                }
                if is_tiny.all_true() {
                    tracks.jet.point = tracks.jet.point + (along_u + along_v);
                    return true;
                }
                farthest = distance + noise;
            }
            false
        })
    }
}
