//! Surfaces and their domains, with the parameters of ISO 10303-42 (angles in radians).

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use super::curve::arc_end;
use super::error::positive;
use super::frame::unit;
use super::knots::breaks_within;
use super::{Curve, Frame, GeometryError, Interval, Point, SplineSurface, Transform, Uv, Vector};
use crate::tolerances::{NOISE, WHOLE_PERIOD};

/// An end of a profile within this share of its radius of the axis is a pole.
const ON_AXIS: f64 = 1e-5;

/// A surface; cheap to clone. Build one through the checking constructors.
///
/// Its normal is along `du × dv`. A replica is [`Surface::transformed`].
#[derive(Debug, Clone, PartialEq)]
pub enum Surface {
    /// u and v are lengths along the frame's x and y.
    Plane {
        /// Its origin and axes.
        frame: Frame,
    },
    /// u is the angle about the frame's z, and v the length along it.
    Cylinder {
        /// Its origin and axes.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// At height v along the axis the radius is `radius + v * slope`; it ends at its apex.
    Cone {
        /// Its origin and axes.
        frame: Frame,
        /// At v = 0.
        radius: f64,
        /// How much the radius grows with v.
        slope: f64,
    },
    /// u is the longitude and v the latitude.
    Sphere {
        /// Its origin and axes.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// If `major < minor`, the part between the two points on the axis: apple-shaped for a
    /// positive `major` and lemon-shaped for a negative one.
    Torus {
        /// Its origin and axes.
        frame: Frame,
        /// From the axis to the middle of the tube.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
    /// `curve(u) + v * direction`.
    Extrusion {
        /// What is swept.
        curve: Arc<Curve>,
        /// The way that one unit of v leads.
        direction: Vector,
    },
    /// `curve(v)` turned by u about the unit vector `axis` through `origin`.
    Revolution {
        /// What is swept.
        curve: Arc<Curve>,
        /// A point of the axis.
        origin: Point,
        /// Its direction, of unit length.
        axis: Vector,
    },
    /// A B-spline, rational or not.
    Spline(Arc<SplineSurface>),
    /// The basis moved by `distance` along its normal.
    Offset {
        /// What it keeps its distance from.
        basis: Arc<Surface>,
        /// Along the normal of the basis.
        distance: f64,
    },
    /// The basis between two corners; each parameter runs from 0 to their distance.
    Trimmed {
        /// What it is a part of.
        basis: Arc<Surface>,
        /// The parameters of the basis at its first corner.
        from: Uv,
        /// Those at the opposite corner.
        to: Uv,
    },
}

/// What a parameter measures, and so which unit a file gives it in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParameterKind {
    /// In millimetres.
    Length,
    /// In radians.
    Angle,
    /// It has no unit.
    Number,
}

impl Curve {
    /// A line's parameter is a number, since its direction carries the unit.
    pub fn parameter_kind(&self) -> ParameterKind {
        match self {
            Self::Circle { .. } | Self::Ellipse { .. } => ParameterKind::Angle,
            Self::Trimmed { basis, .. }
            | Self::Offset { basis, .. }
            | Self::OnSurface { path: basis, .. } => basis.parameter_kind(),
            _ => ParameterKind::Number,
        }
    }
}

impl Surface {
    /// The plane of the frame's x and y.
    pub fn plane(frame: Frame) -> Self {
        Self::Plane { frame }
    }

    /// The plane of a polygon, with the normal that makes it run anticlockwise.
    pub fn plane_through(polygon: &[Point]) -> Result<Self, GeometryError> {
        let no_area = || GeometryError::degenerate("a polygon has no area");
        let first = *polygon.first().ok_or_else(no_area)?;
        let normal = polygon.windows(2).map(|p| (p[0] - first).cross(&(p[1] - first))).sum();
        let mean = polygon.iter().map(|point| point - first).sum::<Vector>() / polygon.len() as f64;
        Frame::new(first + mean, Some(normal), None).map(Self::plane).map_err(|_| no_area())
    }

    /// Fails unless the radius is positive.
    pub fn cylinder(frame: Frame, radius: f64) -> Result<Self, GeometryError> {
        Ok(Self::Cylinder { frame, radius: positive("radius", radius)? })
    }

    /// Fails for a radius or angle that makes no cone.
    pub fn cone(frame: Frame, radius: f64, semi_angle: f64) -> Result<Self, GeometryError> {
        if semi_angle == 0. {
            return Self::cylinder(frame, radius);
        }
        if !(semi_angle.abs() < FRAC_PI_2 && radius.is_finite()) {
            let degrees = semi_angle.to_degrees();
            return Err(GeometryError::degenerate(format!(
                "a cone's semi-angle is {degrees} degrees"
            )));
        }
        Ok(Self::Cone { frame, radius, slope: semi_angle.tan() })
    }

    /// Fails unless the radius is positive.
    pub fn sphere(frame: Frame, radius: f64) -> Result<Self, GeometryError> {
        Ok(Self::Sphere { frame, radius: positive("radius", radius)? })
    }

    /// Some translators write the inner part of a degenerate torus with a negative major radius.
    pub fn torus(frame: Frame, major: f64, minor: f64) -> Result<Self, GeometryError> {
        let minor = positive("minor radius", minor)?;
        if major <= -minor {
            // Such a torus is the ordinary one, half a turn on and inside out.
            let frame = Frame { x: -frame.x, y: -frame.y, z: -frame.z, ..frame };
            return Ok(Self::Torus { frame, major: -major, minor });
        }
        Ok(Self::Torus { frame, major, minor })
    }

    /// The outer or inner part of a torus that crosses its axis, with the normal pointing out of it.
    pub fn degenerate_torus(
        frame: Frame,
        major: f64,
        minor: f64,
        outer: bool,
    ) -> Result<Self, GeometryError> {
        Self::torus(frame, if outer { major } else { -major }, minor)
    }

    /// The curve swept along a direction, which must have some length.
    pub fn extrusion(curve: Curve, direction: Vector) -> Result<Self, GeometryError> {
        unit(direction).map(|_| Self::Extrusion { curve: Arc::new(curve), direction })
    }

    /// The curve turned about an axis, which must have some length.
    pub fn revolution(curve: Curve, origin: Point, axis: Vector) -> Result<Self, GeometryError> {
        Ok(Self::Revolution { curve: Arc::new(curve), origin, axis: unit(axis)? })
    }

    /// With the parameters of its knots.
    pub fn spline(spline: SplineSurface) -> Self {
        Self::Spline(Arc::new(spline))
    }

    /// The surface at this distance along the normal.
    pub fn offset(self, distance: f64) -> Self {
        Self::Offset { basis: Arc::new(self), distance }
    }

    /// The part between two corners. In a closed direction `forward` picks the arc.
    pub fn trimmed(self, from: Uv, mut to: Uv, forward: [bool; 2]) -> Result<Self, GeometryError> {
        for (axis, period) in self.periods().into_iter().enumerate() {
            if let Some(period) = period {
                to[axis] = arc_end(from[axis], to[axis], forward[axis], period);
            }
            positive("trimmed parameter range", (to[axis] - from[axis]).abs())?;
        }
        Ok(Self::Trimmed { basis: Arc::new(self), from, to })
    }

    /// Whether it is a plane, cylinder, cone, sphere or torus.
    #[inline]
    pub fn is_elementary(&self) -> bool {
        use Surface::{Cone, Cylinder, Plane, Sphere, Torus};
        matches!(self, Plane { .. } | Cylinder { .. } | Cone { .. } | Sphere { .. } | Torus { .. })
    }

    /// The area of all of a sphere or a ring.
    pub fn closed_area(&self) -> Option<f64> {
        match *self {
            Self::Sphere { radius, .. } => Some(4. * PI * radius * radius),
            Self::Torus { major, minor, .. } if major >= minor => Some(TAU * TAU * major * minor),
            _ => None,
        }
    }

    /// What u and v are measured in.
    pub fn parameter_kinds(&self) -> [ParameterKind; 2] {
        use ParameterKind::{Angle, Length, Number};
        match self {
            Self::Plane { .. } => [Length, Length],
            Self::Cylinder { .. } | Self::Cone { .. } => [Angle, Length],
            Self::Sphere { .. } | Self::Torus { .. } => [Angle, Angle],
            Self::Extrusion { curve, .. } => [curve.parameter_kind(), Number],
            Self::Revolution { curve, .. } => [Angle, curve.parameter_kind()],
            Self::Spline(_) => [Number, Number],
            Self::Offset { basis, .. } | Self::Trimmed { basis, .. } => basis.parameter_kinds(),
        }
    }

    /// The factors by which the parameters grow when the surface is scaled.
    pub(super) fn parameter_stretch(&self, scale: f64) -> Uv {
        self.parameter_kinds().map(|k| if k == ParameterKind::Length { scale } else { 1. }).into()
    }

    /// The parameters that it has.
    pub fn domain(&self) -> [Interval; 2] {
        let turn = Interval::new(0., TAU);
        match self {
            Self::Plane { .. } => [Interval::ALL; 2],
            Self::Cylinder { .. } => [turn, Interval::ALL],
            Self::Cone { radius, slope, .. } => {
                [turn, Interval::new(-radius / slope, f64::INFINITY.copysign(*slope))]
            }
            Self::Sphere { .. } => [turn, Interval::new(-FRAC_PI_2, FRAC_PI_2)],
            Self::Torus { major, minor, .. } => {
                let end = if major < minor { (-major / minor).acos() } else { PI };
                [turn, Interval::new(-end, end)]
            }
            Self::Extrusion { curve, .. } => [curve.domain(), Interval::ALL],
            Self::Revolution { curve, .. } => [turn, curve.domain()],
            Self::Spline(spline) => spline.knots().each_ref().map(|knots| knots.domain()),
            Self::Offset { basis, .. } => basis.domain(),
            Self::Trimmed { from, to, .. } => {
                [0, 1].map(|axis| Interval::new(0., (to[axis] - from[axis]).abs()))
            }
        }
    }

    /// The length of the domain in each closed direction, along which evaluation wraps round.
    pub fn periods(&self) -> [Option<f64>; 2] {
        match self {
            Self::Plane { .. } => [None; 2],
            Self::Cylinder { .. } | Self::Cone { .. } | Self::Sphere { .. } => [Some(TAU), None],
            Self::Torus { major, minor, .. } => {
                [Some(TAU), (*major > minor * (1. + NOISE)).then_some(TAU)]
            }
            Self::Extrusion { curve, .. } => [curve.period(), None],
            Self::Revolution { curve, .. } => {
                [Some(TAU), curve.period().filter(|_| self.poles()[1] == [false; 2])]
            }
            Self::Spline(spline) => [0, 1]
                .map(|axis| spline.closed()[axis].then(|| spline.knots()[axis].domain().length())),
            Self::Offset { basis, .. } => basis.periods(),
            Self::Trimmed { basis, from, to } => [0, 1].map(|axis| {
                let length = (to[axis] - from[axis]).abs();
                basis.periods()[axis].filter(|period| length >= period * WHOLE_PERIOD)
            }),
        }
    }

    /// `[axis][end]`: whether the side on which that parameter is lowest (0) or highest (1) is a
    /// single point.
    pub fn poles(&self) -> [[bool; 2]; 2] {
        let in_v = match self {
            Self::Plane { .. } | Self::Cylinder { .. } | Self::Extrusion { .. } => [false; 2],
            Self::Cone { slope, .. } => [*slope > 0., *slope < 0.],
            Self::Sphere { .. } => [true; 2],
            Self::Torus { .. } => [self.periods()[1].is_none(); 2],
            Self::Revolution { curve, origin, axis } => {
                let domain = curve.domain();
                let radius = |share| (curve.point(domain.at(share)) - origin).cross(axis).norm();
                let limit = ON_AXIS * radius(0.3).max(radius(0.6));
                [0., 1.].map(|end| domain.is_finite() && radius(end) < limit)
            }
            Self::Spline(spline) => return spline.poles(),
            Self::Offset { basis, .. } => return basis.poles(),
            Self::Trimmed { basis, from, to } => {
                let (poles, domain) = (basis.poles(), basis.domain());
                let on_pole = |axis: usize, t: f64| {
                    let near = |end: f64| (t - end).abs() <= NOISE * (to[axis] - from[axis]).abs();
                    (poles[axis][0] && near(domain[axis].low))
                        || (poles[axis][1] && near(domain[axis].high))
                };
                return [0, 1].map(|axis| [on_pole(axis, from[axis]), on_pole(axis, to[axis])]);
            }
        };
        [[false; 2], in_v]
    }

    /// The parameters of one point on each pole.
    pub fn pole_parameters(&self) -> impl Iterator<Item = Uv> + use<> {
        let (poles, domain) = (self.poles(), self.domain());
        [(0, 0), (0, 1), (1, 0), (1, 1)]
            .into_iter()
            .filter(move |&(axis, end)| poles[axis][end])
            .map(move |(axis, end)| {
                let level = if end == 0 { domain[axis].low } else { domain[axis].high };
                Uv::ith(axis, level) + Uv::ith(1 - axis, domain[1 - axis].low)
            })
    }

    /// The values of one parameter strictly within `range` at which the surface is not smooth.
    pub fn breaks(&self, axis: usize, range: Interval) -> Vec<f64> {
        match self {
            // A trim may reach past the points at which these cross their axis.
            Self::Cone { .. } | Self::Torus { .. } if self.periods()[axis].is_none() => {
                let Interval { low, high } = self.domain()[axis];
                let turns: &[f64] =
                    if low.is_finite() && high.is_finite() { &[-TAU, 0., TAU] } else { &[0.] };
                let mut ends: Vec<_> =
                    turns.iter().flat_map(|turn| [low + turn, high + turn]).collect();
                ends.retain(|&end| range.widened(-NOISE * range.length()).contains(end));
                ends.dedup();
                ends
            }
            Self::Extrusion { curve, .. } if axis == 0 => curve.breaks(range),
            Self::Revolution { curve, .. } if axis == 1 => curve.breaks(range),
            Self::Spline(spline) => {
                breaks_within(spline.knots()[axis].breaks(), self.periods()[axis], range)
            }
            Self::Offset { basis, .. } => basis.breaks(axis, range),
            Self::Trimmed { basis, from, to } => {
                let (start, sign) = (from[axis], (to[axis] - from[axis]).signum());
                let own = Interval::new(start + sign * range.low, start + sign * range.high);
                let mut breaks: Vec<_> =
                    basis.breaks(axis, own).iter().map(|t| (t - start) * sign).collect();
                breaks.sort_by(f64::total_cmp);
                breaks
            }
            _ => Vec::new(),
        }
    }

    /// The moved surface. Parameters that are lengths grow with the scale; after a mirror the
    /// normal points to the other side.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let scale = transform.scale();
        let placed = |frame: &Frame| frame.transformed(transform);
        let mirror = if transform.is_mirror() { -1. } else { 1. };
        match self {
            Self::Plane { frame } => Self::Plane { frame: placed(frame) },
            Self::Cylinder { frame, radius } => {
                Self::Cylinder { frame: placed(frame), radius: radius * scale }
            }
            Self::Cone { frame, radius, slope } => {
                Self::Cone { frame: placed(frame), radius: radius * scale, slope: *slope }
            }
            Self::Sphere { frame, radius } => {
                Self::Sphere { frame: placed(frame), radius: radius * scale }
            }
            Self::Torus { frame, major, minor } => {
                Self::Torus { frame: placed(frame), major: major * scale, minor: minor * scale }
            }
            Self::Extrusion { curve, direction } => Self::Extrusion {
                curve: Arc::new(curve.transformed(transform)),
                direction: transform.vector(*direction),
            },
            Self::Revolution { curve, origin, axis } => Self::Revolution {
                curve: Arc::new(curve.transformed(transform)),
                origin: transform.point(*origin),
                axis: transform.direction(*axis) * mirror,
            },
            Self::Spline(spline) => Self::spline(spline.transformed(transform)),
            Self::Offset { basis, distance } => {
                basis.transformed(transform).offset(distance * scale * mirror)
            }
            Self::Trimmed { basis, from, to } => {
                let [from, to] =
                    [from, to].map(|c| c.component_mul(&self.parameter_stretch(scale)));
                Self::Trimmed { basis: Arc::new(basis.transformed(transform)), from, to }
            }
        }
    }
}
