//! The points of surfaces, with their derivatives.

use super::curve::difference_step;
use super::{Frame, Point, Surface, Uv, Vector};
use crate::tolerances::{ROUNDED_EVALUATION, ROUNDED_SUM};

/// A point of a surface with the first and second derivatives.
#[derive(Debug, Clone, Copy)]
pub struct SurfaceJet {
    /// The position.
    pub point: Point,
    /// The derivative by u.
    pub du: Vector,
    /// The derivative by v.
    pub dv: Vector,
    /// The second derivative by u.
    pub duu: Vector,
    /// The mixed derivative.
    pub duv: Vector,
    /// The second derivative by v.
    pub dvv: Vector,
}

impl Surface {
    /// The point at these parameters.
    pub fn point(&self, uv: Uv) -> Point {
        match self {
            Self::Plane { frame } => planar(frame, uv).point,
            Self::Cylinder { frame, radius } => {
                conical(frame, *radius, 0., uv.x.sin_cos(), uv.y).point
            }
            Self::Torus { frame, major, minor } => {
                toroidal(frame, *major, *minor, uv.x.sin_cos(), uv.y.sin_cos()).point
            }
            Self::Extrusion { curve, direction } => curve.point(uv.x) + direction * uv.y,
            Self::Revolution { curve, origin, axis } => {
                origin + revolved(curve.point(uv.y) - origin, *axis, uv.x.sin_cos())
            }
            Self::Spline(spline) => spline.point(uv),
            _ => self.tangents(uv).0,
        }
    }

    /// The point and the derivatives by u and v.
    pub fn tangents(&self, uv: Uv) -> (Point, [Vector; 2]) {
        match self {
            Self::Plane { frame } => (planar(frame, uv).point, [frame.x, frame.y]),
            Self::Spline(spline) => spline.tangents(uv),
            Self::Offset { basis, distance } => {
                let jet = basis.jet(uv);
                let normal = jet.du.cross(&jet.dv);
                let length = normal.norm();
                if length <= ROUNDED_SUM * (jet.du.norm_squared() + jet.dv.norm_squared()) {
                    let normal = basis.normal(uv).unwrap_or_default();
                    return (jet.point + normal * *distance, [jet.du, jet.dv]);
                }
                let normal = normal / length;
                let turn = |d: Vector| (d - normal * normal.dot(&d)) * (distance / length);
                let du = jet.du + turn(jet.duu.cross(&jet.dv) + jet.du.cross(&jet.duv));
                let dv = jet.dv + turn(jet.duv.cross(&jet.dv) + jet.du.cross(&jet.dvv));
                (jet.point + normal * *distance, [du, dv])
            }
            _ => {
                let jet = self.jet(uv);
                (jet.point, [jet.du, jet.dv])
            }
        }
    }

    /// The unit normal; at a pole, its limit along the other parameter's line.
    pub fn normal(&self, uv: Uv) -> Option<Vector> {
        let normal_at = |uv| {
            let (_, [du, dv]) = self.tangents(uv);
            du.cross(&dv)
                .try_normalize(ROUNDED_EVALUATION * (du.norm_squared() + dv.norm_squared()))
        };
        normal_at(uv).or_else(|| {
            let domain = self.domain();
            let inward = |axis: usize| {
                let range = domain[axis];
                difference_step(range).copysign((range.high - uv[axis]) - (uv[axis] - range.low))
            };
            normal_at(uv + Uv::new(inward(0), inward(1)))
        })
    }

    /// The point and its derivatives. The second ones are difference quotients on an offset surface.
    pub fn jet(&self, uv: Uv) -> SurfaceJet {
        let (u, v, zero) = (uv.x, uv.y, Vector::zeros());
        match self {
            Self::Plane { frame } => planar(frame, uv),
            Self::Cylinder { frame, radius } => conical(frame, *radius, 0., u.sin_cos(), v),
            Self::Cone { frame, radius, slope } => conical(frame, *radius, *slope, u.sin_cos(), v),
            Self::Sphere { frame, radius } => {
                toroidal(frame, 0., *radius, u.sin_cos(), v.sin_cos())
            }
            Self::Torus { frame, major, minor } => {
                toroidal(frame, *major, *minor, u.sin_cos(), v.sin_cos())
            }
            Self::Extrusion { curve, direction } => {
                let jet = curve.jet(u);
                let point = jet.point + direction * v;
                SurfaceJet { point, du: jet.d1, dv: *direction, duu: jet.d2, duv: zero, dvv: zero }
            }
            Self::Revolution { curve, origin, axis } => {
                let (jet, turn) = (curve.jet(v), u.sin_cos());
                let [arm, dv, dvv] =
                    [jet.point - origin, jet.d1, jet.d2].map(|own| revolved(own, *axis, turn));
                let du = axis.cross(&arm);
                let (duu, duv) = (axis.cross(&du), axis.cross(&dv));
                SurfaceJet { point: origin + arm, du, dv, duu, duv, dvv }
            }
            Self::Spline(spline) => spline.jet(uv),
            Self::Offset { .. } => {
                let (point, [du, dv]) = self.tangents(uv);
                let [[duu, duv], [_, dvv]] = [0, 1].map(|axis| {
                    let size = difference_step(self.domain()[axis]);
                    let step = Uv::ith(axis, size);
                    let (after, before) = (self.tangents(uv + step).1, self.tangents(uv - step).1);
                    [0, 1].map(|i| (after[i] - before[i]) / (2. * size))
                });
                SurfaceJet { point, du, dv, duu, duv, dvv }
            }
            Self::Trimmed { basis, from, to } => {
                let sign = (to - from).map(f64::signum);
                let jet = basis.jet(from + sign.component_mul(&uv));
                let duv = jet.duv * (sign.x * sign.y);
                SurfaceJet { du: jet.du * sign.x, dv: jet.dv * sign.y, duv, ..jet }
            }
        }
    }
}

#[inline]
pub(super) fn planar(frame: &Frame, uv: Uv) -> SurfaceJet {
    let (point, zero) = (frame.origin + (frame.x * uv.x + frame.y * uv.y), Vector::zeros());
    SurfaceJet { point, du: frame.x, dv: frame.y, duu: zero, duv: zero, dvv: zero }
}

/// An angle as its sine and cosine.
type Turn = (f64, f64);

#[inline]
fn revolved(vector: Vector, axis: Vector, (sin, cos): Turn) -> Vector {
    vector * cos + axis.cross(&vector) * sin + axis * (axis.dot(&vector) * (1. - cos))
}

/// A meridian, given by its radius and height with two derivatives each, and turned.
#[inline]
fn turned(frame: &Frame, (sin, cos): Turn, radius: [f64; 3], height: [f64; 3]) -> SurfaceJet {
    let (out, round) = (frame.x * cos + frame.y * sin, frame.y * cos - frame.x * sin);
    SurfaceJet {
        point: frame.origin + out * radius[0] + frame.z * height[0],
        du: round * radius[0],
        dv: out * radius[1] + frame.z * height[1],
        duu: out * -radius[0],
        duv: round * radius[1],
        dvv: out * radius[2] + frame.z * height[2],
    }
}

#[inline]
pub(super) fn conical(frame: &Frame, radius: f64, slope: f64, u: Turn, v: f64) -> SurfaceJet {
    turned(frame, u, [radius + slope * v, slope, 0.], [v, 1., 0.])
}

#[inline]
pub(super) fn toroidal(frame: &Frame, major: f64, minor: f64, u: Turn, v: Turn) -> SurfaceJet {
    let (up, out) = (minor * v.0, minor * v.1);
    turned(frame, u, [major + out, -up, -out], [up, out, -up])
}
