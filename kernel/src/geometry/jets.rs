//! Curves and surfaces at the parameters of several nodes at once.

use fearless_simd::prelude::*;

use super::{Curve, CurveJet, Frame, Surface, SurfaceJet};
use crate::lanes::{LANES, Lanes, Mask, Vectors, sin_cos, splat, vectorized};

/// A [`SurfaceJet`] in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Jets<S: Simd> {
    pub point: Vectors<S>,
    pub du: Vectors<S>,
    pub dv: Vectors<S>,
    pub duu: Vectors<S>,
    pub duv: Vectors<S>,
    pub dvv: Vectors<S>,
}

/// Angles as their sines and cosines.
pub(super) type Turns<S> = (Lanes<S>, Lanes<S>);

impl<S: Simd> Jets<S> {
    #[inline(always)]
    pub fn zeros(simd: S) -> Self {
        let zero = Vectors::zeros(simd);
        Self { point: zero, du: zero, dv: zero, duu: zero, duv: zero, dvv: zero }
    }

    #[inline(always)]
    pub(super) fn planar(frame: &Frame, Vectors([u, v]): Vectors<S, 2>) -> Self {
        let simd = u.token();
        Self {
            point: Vectors::along(frame.x, u) + Vectors::along(frame.y, v) + frame.origin.coords,
            du: Vectors::splat(simd, frame.x),
            dv: Vectors::splat(simd, frame.y),
            ..Self::zeros(simd)
        }
    }

    #[inline(always)]
    pub(super) fn replace(&mut self, mask: Mask<S>, by: &Self) {
        self.point = Vectors::select(mask, by.point, self.point);
        self.du = Vectors::select(mask, by.du, self.du);
        self.dv = Vectors::select(mask, by.dv, self.dv);
        self.duu = Vectors::select(mask, by.duu, self.duu);
        self.duv = Vectors::select(mask, by.duv, self.duv);
        self.dvv = Vectors::select(mask, by.dvv, self.dvv);
    }

    pub(super) fn set_lane(&mut self, lane: usize, jet: &SurfaceJet) {
        self.point.set_lane(lane, jet.point.coords);
        self.du.set_lane(lane, jet.du);
        self.dv.set_lane(lane, jet.dv);
        self.duu.set_lane(lane, jet.duu);
        self.duv.set_lane(lane, jet.duv);
        self.dvv.set_lane(lane, jet.dvv);
    }
}

/// What a cylinder, cone, sphere or torus turns about its axis.
#[derive(Clone, Copy)]
pub(super) enum Meridian {
    Line { radius: f64, slope: f64 },
    Circle { major: f64, minor: f64 },
}

impl Meridian {
    #[inline(always)]
    pub fn of(surface: &Surface) -> Option<(&Frame, Self)> {
        match *surface {
            Surface::Cylinder { ref frame, radius } => {
                Some((frame, Self::Line { radius, slope: 0. }))
            }
            Surface::Cone { ref frame, radius, slope } => {
                Some((frame, Self::Line { radius, slope }))
            }
            Surface::Sphere { ref frame, radius } => {
                Some((frame, Self::Circle { major: 0., minor: radius }))
            }
            Surface::Torus { ref frame, major, minor } => {
                Some((frame, Self::Circle { major, minor }))
            }
            _ => None,
        }
    }

    /// `known_v` spares the sine and cosine of v on a circle.
    #[inline(always)]
    pub fn turned<S: Simd>(
        self,
        frame: &Frame,
        (sin, cos): Turns<S>,
        v: Lanes<S>,
        known_v: Option<Turns<S>>,
    ) -> Jets<S> {
        let (simd, zero) = (v.token(), splat(v.token(), 0.));
        let (radius, height) = match self {
            Self::Line { radius, slope } => {
                ([v * slope + radius, splat(simd, slope), zero], [v, splat(simd, 1.), zero])
            }
            Self::Circle { major, minor } => {
                let (sin, cos) = if let Some(known) = known_v { known } else { sin_cos(v) };
                let (up, out) = (sin * minor, cos * minor);
                ([out + major, -up, -out], [up, out, -up])
            }
        };
        let out = Vectors::along(frame.x, cos) + Vectors::along(frame.y, sin);
        let round = Vectors::along(frame.y, cos) - Vectors::along(frame.x, sin);
        Jets {
            point: out * radius[0] + Vectors::along(frame.z, height[0]) + frame.origin.coords,
            du: round * radius[0],
            dv: out * radius[1] + Vectors::along(frame.z, height[1]),
            duu: out * -radius[0],
            duv: round * radius[1],
            dvv: out * radius[2] + Vectors::along(frame.z, height[2]),
        }
    }
}

#[inline(always)]
fn revolved<S: Simd>(vector: Vectors<S>, axis: Vectors<S>, (sin, cos): Turns<S>) -> Vectors<S> {
    vector * cos + axis.cross(vector) * sin + axis * (axis.dot(vector) * (1. - cos))
}

impl Surface {
    /// [`Surface::jet`] in each lane.
    pub(crate) fn jets<S: Simd>(&self, simd: S, uv: &Vectors<S, 2>, jets: &mut Jets<S>) {
        vectorized!(simd, {
            match (self, Meridian::of(self)) {
                (Self::Plane { frame }, _) => *jets = Jets::planar(frame, *uv),
                (Self::Spline(spline), _) => spline.jets(simd, uv, jets),
                (Self::Extrusion { curve, direction }, _) => {
                    let [point, du, duu] = curve.derivatives::<S, true>(uv.0[0]);
                    let point = point + Vectors::along(*direction, uv.0[1]);
                    let dv = Vectors::splat(simd, *direction);
                    *jets = Jets { point, du, dv, duu, ..Jets::zeros(simd) };
                }
                (Self::Revolution { curve, origin, axis }, _) => {
                    let [point, d1, d2] = curve.derivatives::<S, true>(uv.0[1]);
                    let (axis, turns) = (Vectors::splat(simd, *axis), sin_cos(uv.0[0]));
                    let (arm, dv) =
                        (revolved(point - origin.coords, axis, turns), revolved(d1, axis, turns));
                    let (du, dvv) = (axis.cross(arm), revolved(d2, axis, turns));
                    let (duu, duv) = (axis.cross(du), axis.cross(dv));
                    *jets = Jets { point: arm + origin.coords, du, dv, duu, duv, dvv };
                }
                (_, Some((frame, meridian))) => {
                    *jets = meridian.turned(frame, sin_cos(uv.0[0]), uv.0[1], None);
                }
                _ => (0..LANES).for_each(|lane| jets.set_lane(lane, &self.jet(uv.lane(lane)))),
            }
        })
    }
}

impl Curve {
    /// [`Curve::jet`] in each lane. The second derivative means nothing unless it is asked for.
    #[inline(always)]
    pub(super) fn derivatives<S: Simd, const SECOND: bool>(
        &self,
        mut t: Lanes<S>,
    ) -> [Vectors<S>; 3] {
        let (simd, mut curve, mut way) = (t.token(), self, 1.);
        while let Self::Trimmed { basis, from, to } = curve {
            let sign = (to - from).signum();
            (curve, t, way) = (basis, t * sign + *from, way * sign);
        }
        let conic = match *curve {
            Self::Circle { ref frame, radius } => Some((frame, [radius; 2])),
            Self::Ellipse { ref frame, radii } => Some((frame, radii)),
            _ => None,
        };
        let zero = Vectors::zeros(simd);
        let [point, d1, d2] = if let Some((frame, [a, b])) = conic {
            let ((sin, cos), x, y) = (sin_cos(t), frame.x * a, frame.y * b);
            let arm = Vectors::along(x, cos) + Vectors::along(y, sin);
            [arm + frame.origin.coords, Vectors::along(y, cos) - Vectors::along(x, sin), zero - arm]
        } else if let Self::Line { origin, direction } = *curve {
            [Vectors::along(direction, t) + origin.coords, Vectors::splat(simd, direction), zero]
        } else if let Self::Spline(spline) = curve
            && let Some(found) = spline.derivatives_in_span(t)
        {
            found
        } else {
            let mut found = [zero; 3];
            for lane in 0..LANES {
                let CurveJet { point, d1, d2 } = if SECOND {
                    curve.jet(t[lane])
                } else {
                    let (point, d1) = curve.tangent(t[lane]);
                    CurveJet { point, d1, d2: d1 }
                };
                found
                    .iter_mut()
                    .zip([point.coords, d1, d2])
                    .for_each(|(all, own)| all.set_lane(lane, own));
            }
            found
        };
        [point, d1 * way, d2]
    }
}
