//! The parameters of the point of a surface that is closest to a given one.

use std::f64::consts::PI;

use super::bounds::nearest_turn;
use super::surface_points::{conical, toroidal};
use super::{Curve, Interval, Point, SplineSurface, Surface, SurfaceJet, Uv, Vector};
use crate::tolerances::{NOISE, ROUNDED_COORDINATE, ROUNDED_SUM};

/// The square of a shorter length would lose digits to underflow.
pub(super) const SHORTEST: f64 = 1e-100;
/// A step below this share of the coordinates moves only their last digits.
pub(super) const LAST_DIGITS: f64 = 4e-15;
/// In millimetres; the same near the origin.
pub(super) const LEAST_STEP: f64 = 1e-15;
/// After a step of this share of the reach, Newton's next would be lost in rounding.
pub(super) const CONVERGED: f64 = 1e-10;

/// Where a descent ended.
#[derive(Debug, Clone, Copy)]
pub(super) struct Foot {
    pub uv: Uv,
    pub jet: SurfaceJet,
}

impl Surface {
    /// The parameters of the closest point, within the domain.
    ///
    /// Elementary surfaces have a closed form. Others are searched by Newton's method from the
    /// best samples of every part that could hold a closer point. At a pole, u is arbitrary.
    pub fn closest(&self, point: Point) -> Uv {
        let domain = self.domain();
        let uv = self.closed_form(point).unwrap_or_else(|| self.search(point, 0.).uv);
        let periods = self.periods();
        Uv::from_fn(|axis, _| match periods[axis] {
            Some(_) => domain[axis].wrap(uv[axis]),
            None => domain[axis].clamp(uv[axis]),
        })
    }

    /// The locally closest point that is reached from `seed`; in a closed direction the result is
    /// the turn nearest to the seed.
    pub fn closest_near(&self, point: Point, seed: Uv) -> Uv {
        let Some(uv) = self.closed_form(point) else {
            return self.descend(point, seed, &self.limits()).uv;
        };
        let (periods, domain) = (self.periods(), self.domain());
        Uv::from_fn(|axis, _| match periods[axis] {
            Some(period) => nearest_turn(uv[axis], seed[axis], period),
            None => domain[axis].clamp(uv[axis]),
        })
    }

    /// The domain, without ends in the closed directions.
    pub(super) fn limits(&self) -> [Interval; 2] {
        let (domain, periods) = (self.domain(), self.periods());
        [0, 1].map(|axis| if periods[axis].is_some() { Interval::ALL } else { domain[axis] })
    }

    /// The foot on an elementary surface, not yet brought into the domain.
    #[inline(always)]
    pub(super) fn closed_form(&self, point: Point) -> Option<Uv> {
        let (frame, major) = match self {
            Self::Plane { frame } => return Some(frame.local(point).xy()),
            Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. } => (frame, 0.),
            Self::Torus { frame, major, .. } => (frame, *major),
            _ => return None,
        };
        let local = frame.local(point);
        let out = local.xy().norm();
        let v = match self {
            Self::Cylinder { .. } => local.z,
            Self::Cone { radius, slope, .. } => {
                (local.z + slope * (out - radius)) / (1. + slope * slope)
            }
            _ => local.z.atan2(out - major),
        };
        Some(Uv::new(local.y.atan2(local.x), v))
    }

    /// The jet at `uv`, which is the closed-form foot of `point`. The point's own coordinates give
    /// the sines and cosines, unless it is on the axis or the middle of the tube.
    #[inline(always)]
    pub(super) fn jet_below(&self, point: Point, uv: Uv) -> SurfaceJet {
        let turn = |rise: f64, run: f64| {
            let length = (rise * rise + run * run).sqrt();
            (length > SHORTEST).then(|| ((rise / length, run / length), length))
        };
        let (frame, radius, slope, major) = match self {
            Self::Cylinder { frame, radius } => (frame, *radius, 0., None),
            Self::Cone { frame, radius, slope } => (frame, *radius, *slope, None),
            Self::Sphere { frame, radius } => (frame, *radius, 0., Some(0.)),
            // The foot on a degenerate one may have been held at a pole.
            Self::Torus { frame, major, minor } if major > minor => {
                (frame, *minor, 0., Some(*major))
            }
            _ => return self.jet(uv),
        };
        let local = frame.local(point);
        let Some((u, out)) = turn(local.y, local.x) else { return self.jet(uv) };
        let Some(major) = major else { return conical(frame, radius, slope, u, uv.y) };
        let Some((v, _)) = turn(local.z, out - major) else { return self.jet(uv) };
        toroidal(frame, major, radius, u, v)
    }

    /// Searches the whole surface, or until a foot is within `enough`.
    pub(super) fn search(&self, point: Point, enough: f64) -> Foot {
        let seeds = match self {
            Self::Spline(spline) => return self.search_patches(spline, point, enough),
            Self::Extrusion { curve, direction } => extrusion_seeds(curve, *direction, point),
            Self::Revolution { curve, origin, axis } => {
                revolution_seeds(curve, *origin, *axis, point)
            }
            Self::Offset { basis, .. } => {
                let mut seeds = vec![basis.closest(point)];
                seeds.extend(self.best_sample(point, self.domain(), 8));
                seeds
            }
            Self::Trimmed { basis, from, to } => {
                let middle = (from + to) * 0.5;
                let uv = basis.closest_near(point, basis.closest(point));
                let periods = basis.periods();
                let own = Uv::from_fn(|axis, _| {
                    let t = periods[axis]
                        .map_or(uv[axis], |period| nearest_turn(uv[axis], middle[axis], period));
                    (t - from[axis]) * (to[axis] - from[axis]).signum()
                });
                [own].into_iter().chain(self.best_sample(point, self.domain(), 4)).collect()
            }
            _ => vec![self.closest(point)],
        };
        let limits = self.limits();
        let noise = ROUNDED_SUM * point.coords.amax();
        let mut feet = seeds.into_iter().map(|seed| self.descend(point, seed, &limits));
        let first = feet.next().unwrap_or_else(|| self.descend(point, Uv::zeros(), &limits));
        feet.fold(first, |best, foot| {
            if foot.distance(point) < best.distance(point) - noise { foot } else { best }
        })
    }

    /// The closest of `count` by `count` points spread over a rectangle, if that is finite.
    fn best_sample(&self, point: Point, ranges: [Interval; 2], count: usize) -> Option<Uv> {
        let share = |i: usize| (i as f64 + 0.5) / count as f64;
        (0..count * count)
            .filter(|_| ranges[0].is_finite() && ranges[1].is_finite())
            .map(|i| Uv::new(ranges[0].at(share(i / count)), ranges[1].at(share(i % count))))
            .map(|uv| ((self.point(uv) - point).norm_squared(), uv))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, uv)| uv)
    }

    fn search_patches(&self, spline: &SplineSurface, point: Point, enough: f64) -> Foot {
        let [u_knots, v_knots] = spline.knots();
        let mut patches: Vec<_> = (0..u_knots.span_count())
            .flat_map(|i| (0..v_knots.span_count()).map(move |j| [i, j]))
            .map(|spans| {
                let bounds = spline.patch_bounds(spans);
                (bounds.distance_to(point), (bounds.centre() - point).norm_squared(), spans)
            })
            .collect();
        patches.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let limits = self.limits();
        let count = u_knots.degree().max(v_knots.degree()).clamp(2, 6);
        let from_patch = |[i, j]: [usize; 2]| {
            let seed = self.best_sample(point, [u_knots.span(i), v_knots.span(j)], count);
            self.descend(point, seed.unwrap_or_default(), &limits)
        };
        let mut best = from_patch(patches[0].2);
        let noise = NOISE * spline.patch_bounds(patches[0].2).diagonal();
        for &(bound, _, spans) in &patches[1..] {
            if best.distance(point) <= enough.max(bound + noise) {
                break;
            }
            let foot = from_patch(spans);
            if foot.distance(point) < best.distance(point) {
                best = foot;
            }
        }
        best
    }

    /// Damped Newton descent of the distance, within `limits`.
    pub(super) fn descend(&self, point: Point, seed: Uv, limits: &[Interval; 2]) -> Foot {
        let clamped = |uv: Uv| Uv::new(limits[0].clamp(uv.x), limits[1].clamp(uv.y));
        let foot_at = |uv| Foot { uv, jet: self.jet(uv) };
        let noise = LAST_DIGITS * point.coords.amax() + LEAST_STEP;
        let reach = self.domain().map(|range| 0.25 * range.length());
        let mut foot = foot_at(clamped(seed));
        for _ in 0..40 {
            let mut step = newton_step(&foot, point, limits);
            step /= (step.x.abs() / reach[0]).max(step.y.abs() / reach[1]).max(1.);
            step = clamped(foot.uv + step) - foot.uv;
            let (along_u, along_v) = (foot.jet.du * step.x, foot.jet.dv * step.y);
            let tiny = |axis: usize, moved: &Vector| {
                moved.amax() <= noise || step[axis].abs() <= CONVERGED * reach[axis].min(1e3)
            };
            if tiny(0, &along_u) && tiny(1, &along_v) {
                foot.uv += step;
                foot.jet.point += along_u + along_v;
                break;
            }
            let is_better = |trial: &Foot| trial.distance(point) <= foot.distance(point) + noise;
            // In a narrow curved valley a good step lands on the wall, and must slide back down.
            let slide = |trial: Foot| foot_at(clamped(trial.uv + trial.steepest_step(point)));
            let mut trials =
                (0..8).map(|halvings| foot_at(foot.uv + step / f64::from(1 << halvings)));
            let better = trials.find_map(|trial| match is_better(&trial) {
                false if foot.is_sheared() => Some(slide(slide(slide(trial)))).filter(is_better),
                accepted => accepted.then_some(trial),
            });
            match better {
                Some(better) => foot = better,
                None => break,
            }
        }
        foot
    }
}

impl Foot {
    pub(super) fn distance(&self, point: Point) -> f64 {
        (self.jet.point - point).norm()
    }

    fn metric(&self) -> [f64; 3] {
        [self.jet.du.norm_squared(), self.jet.du.dot(&self.jet.dv), self.jet.dv.norm_squared()]
    }

    /// Minus the gradient of half the squared distance from `point`.
    fn pull(&self, point: Point) -> Uv {
        let offset = point - self.jet.point;
        Uv::new(offset.dot(&self.jet.du), offset.dot(&self.jet.dv))
    }

    /// Whether the two derivatives are nearly parallel.
    fn is_sheared(&self) -> bool {
        let [uu, uv, vv] = self.metric();
        uv * uv > 0.99 * uu * vv
    }

    /// The step down the gradient to the lowest point of the tangent plane on that line.
    fn steepest_step(&self, point: Point) -> Uv {
        let pull = self.pull(point);
        let stiffness = (self.jet.du * pull.x + self.jet.dv * pull.y).norm_squared();
        pull * (pull.norm_squared() / stiffness.max(f64::MIN_POSITIVE))
    }

    /// The Hessian `[uu, uv, vv]` of half the squared distance from `point`, or the surface's
    /// metric where that is not safely positive.
    pub(super) fn hessian(&self, point: Point) -> [f64; 3] {
        let (jet, offset) = (&self.jet, self.jet.point - point);
        let metric = self.metric();
        let [uu, uv, vv] = [
            metric[0] + offset.dot(&jet.duu),
            metric[1] + offset.dot(&jet.duv),
            metric[2] + offset.dot(&jet.dvv),
        ];
        let determinant = metric[0] * metric[2] - metric[1] * metric[1];
        if uu > 0. && uu * vv - uv * uv > 0.01 * determinant { [uu, uv, vv] } else { metric }
    }

    /// Solves `hessian * step = pull` for the parameters that are not held.
    pub(super) fn solve([uu, uv, vv]: [f64; 3], pull: Uv, held: [bool; 2]) -> Uv {
        let determinant = uu * vv - uv * uv;
        let alone = |pull: f64, stiffness: f64| if stiffness > 0. { pull / stiffness } else { 0. };
        match held {
            [false, false] if determinant > ROUNDED_COORDINATE * uu * vv => {
                Uv::new(vv * pull.x - uv * pull.y, uu * pull.y - uv * pull.x) / determinant
            }
            [true, true] => Uv::zeros(),
            [false, _] if held[1] || uu > vv => Uv::new(alone(pull.x, uu), 0.),
            _ => Uv::new(0., alone(pull.y, vv)),
        }
    }
}

fn newton_step(foot: &Foot, point: Point, limits: &[Interval; 2]) -> Uv {
    let pull = foot.pull(point);
    let hessian = foot.hessian(point);
    let leaves = |direction: Uv| {
        [0, 1].map(|axis| {
            (foot.uv[axis] <= limits[axis].low && direction[axis] < 0.)
                || (foot.uv[axis] >= limits[axis].high && direction[axis] > 0.)
        })
    };
    let free = Foot::solve(hessian, pull, [false; 2]);
    match leaves(free) {
        [false, false] => free,
        [true, true] => Foot::solve(hessian, pull, leaves(pull)),
        held => Foot::solve(hessian, pull, held),
    }
}

/// The parameters of the few samples of a curve that are local minima of `distance`, best first.
fn best_on_curve(curve: &Curve, near: Point, distance: impl Fn(Point) -> f64) -> Vec<f64> {
    let domain = curve.domain();
    let range = if domain.is_finite() { domain } else { curve.reach(near, 0.) };
    let coarse = curve.samples(range);
    let parts = 24_usize.div_ceil(coarse.len()).max(2);
    let samples: Vec<_> = coarse
        .windows(2)
        .flat_map(|ends| {
            let step = Interval::new(ends[0], ends[1]);
            (0..parts).map(move |i| step.at((i as f64 + 0.5) / parts as f64))
        })
        .map(|t| (distance(curve.point(t)), t))
        .collect();
    let is_minimum = |i: usize| {
        [i.wrapping_sub(1), i + 1]
            .iter()
            .all(|&j| samples.get(j).is_none_or(|s| s.0 >= samples[i].0))
    };
    let mut minima: Vec<_> = (0..samples.len()).filter(|&i| is_minimum(i)).collect();
    minima.sort_by(|&a, &b| samples[a].0.total_cmp(&samples[b].0));
    minima.iter().take(4).map(|&i| samples[i].1).collect()
}

fn extrusion_seeds(curve: &Curve, direction: Vector, point: Point) -> Vec<Uv> {
    let height = |u| (point - curve.point(u)).dot(&direction) / direction.norm_squared();
    let best = best_on_curve(curve, point, |on| (point - on).cross(&direction).norm());
    best.into_iter().map(|u| Uv::new(u, height(u))).collect()
}

fn revolution_seeds(curve: &Curve, origin: Point, axis: Vector, point: Point) -> Vec<Uv> {
    let meridian = |p: Point| Uv::new((p - origin).cross(&axis).norm(), (p - origin).dot(&axis));
    let angle = |v| {
        let (from, to) = (axis.cross(&(curve.point(v) - origin)), axis.cross(&(point - origin)));
        from.cross(&to).dot(&axis).atan2(from.dot(&to)).rem_euclid(2. * PI)
    };
    let target = meridian(point);
    let best = best_on_curve(curve, point, |on| (meridian(on) - target).norm());
    best.into_iter().map(|v| Uv::new(angle(v), v)).collect()
}
