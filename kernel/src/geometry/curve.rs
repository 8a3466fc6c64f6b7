//! Curves and their evaluation, with the parameters of ISO 10303-42 (angles in radians).

use std::f64::consts::{FRAC_PI_4, TAU};
use std::sync::Arc;

use super::error::positive;
use super::frame::unit;
use super::knots::breaks_within;
use super::spline_curve::CLOSURE;
use super::{Frame, GeometryError, Interval, Point, SplineCurve, Surface, Transform, Uv, Vector};
use crate::tolerances::{ROUNDED_EVALUATION, SAME_PARAMETER, WHOLE_PERIOD, WRITTEN_DIGITS};

/// Near the cube root of the rounding error, where a central difference is most exact.
const DIFFERENCE_STEP: f64 = 1e-6;

/// A curve in space; cheap to clone. Build one through the checking constructors.
///
/// A replica is [`Curve::transformed`]. A two-dimensional curve is one in the plane z = 0.
#[derive(Debug, Clone, PartialEq)]
pub enum Curve {
    /// `origin + t * direction`; the direction need not be of unit length.
    Line {
        /// The point at t = 0.
        origin: Point,
        /// The way from there to the point at t = 1.
        direction: Vector,
    },
    /// t is the angle from the frame's x towards its y.
    Circle {
        /// Its centre and axes.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// `radii` lie along the frame's x and y.
    Ellipse {
        /// Its centre and axes.
        frame: Frame,
        /// Along the frame's x and y.
        radii: [f64; 2],
    },
    /// `(radii[0] cosh t, radii[1] sinh t)`.
    Hyperbola {
        /// Its centre and axes.
        frame: Frame,
        /// Along the frame's x and y.
        radii: [f64; 2],
    },
    /// `focal * (t², 2t)`.
    Parabola {
        /// Its apex and axes.
        frame: Frame,
        /// The distance from the apex to the focus.
        focal: f64,
    },
    /// Point `i` is at `t = i`.
    Polyline(Arc<[Point]>),
    /// A B-spline, rational or not.
    Spline(Arc<SplineCurve>),
    /// The basis from `from` to `to`, which may be the lower; `t` runs from 0 to their distance.
    Trimmed {
        /// What it is a part of.
        basis: Arc<Curve>,
        /// The parameter of the basis at its start.
        from: f64,
        /// The parameter of the basis at its end.
        to: f64,
    },
    /// Segment `i` takes up `breaks[i]..breaks[i + 1]`, over which its own domain is spread evenly.
    Composite {
        /// In the order in which they are run through.
        segments: Arc<[Curve]>,
        /// The parameters at which segments start, and the last one ends.
        breaks: Arc<[f64]>,
    },
    /// The basis moved by `distance` along `reference × tangent`.
    Offset {
        /// What it keeps its distance from.
        basis: Arc<Curve>,
        /// It may be negative.
        distance: f64,
        /// The offset is across both this and the tangent.
        reference: Vector,
    },
    /// The surface at the x and y of `path`, each times its `scale`.
    OnSurface {
        /// What it lies on.
        surface: Arc<Surface>,
        /// Its x and y are the surface's parameters.
        path: Arc<Curve>,
        /// The factors from those coordinates to the parameters.
        scale: Uv,
    },
}

/// A point of a curve with the first and second derivative.
#[derive(Debug, Clone, Copy)]
pub struct CurveJet {
    /// The position.
    pub point: Point,
    /// The first derivative.
    pub d1: Vector,
    /// The second derivative.
    pub d2: Vector,
}

impl Curve {
    /// Fails for a direction of no length.
    pub fn line(origin: Point, direction: Vector) -> Result<Self, GeometryError> {
        unit(direction).map(|_| Self::Line { origin, direction })
    }

    /// Fails unless the radius is positive.
    pub fn circle(frame: Frame, radius: f64) -> Result<Self, GeometryError> {
        Ok(Self::Circle { frame, radius: positive("radius", radius)? })
    }

    /// Fails unless both semi-axes are positive.
    pub fn ellipse(frame: Frame, a: f64, b: f64) -> Result<Self, GeometryError> {
        Ok(Self::Ellipse { frame, radii: [positive("semi-axis", a)?, positive("semi-axis", b)?] })
    }

    /// Fails unless both semi-axes are positive.
    pub fn hyperbola(frame: Frame, a: f64, b: f64) -> Result<Self, GeometryError> {
        Ok(Self::Hyperbola { frame, radii: [positive("semi-axis", a)?, positive("semi-axis", b)?] })
    }

    /// Fails for a focal distance of zero.
    pub fn parabola(frame: Frame, focal: f64) -> Result<Self, GeometryError> {
        positive("size of the focal distance", focal.abs()).map(|_| Self::Parabola { frame, focal })
    }

    /// Fails for fewer than two points.
    pub fn polyline(points: Vec<Point>) -> Result<Self, GeometryError> {
        if points.len() < 2 {
            return Err(GeometryError::degenerate("a polyline has fewer than two points"));
        }
        Ok(Self::Polyline(points.into()))
    }

    /// With the parameters of its knots.
    pub fn spline(spline: SplineCurve) -> Self {
        Self::Spline(Arc::new(spline))
    }

    /// The part from `from` to `to`. On a closed curve `forward` picks the arc, and equal
    /// parameters mean all of it. For trimming by points see [`Curve::span_between`].
    pub fn trimmed(self, from: f64, to: f64, forward: bool) -> Result<Self, GeometryError> {
        if !(to - from).is_finite() {
            return Err(GeometryError::degenerate("a trimming parameter is not finite"));
        }
        let [from, to] = match self.period() {
            Some(period) => [from, arc_end(from, to, forward, period)],
            None => [from, to].map(|t| self.domain().clamp(t)),
        };
        Ok(Self::Trimmed { basis: Arc::new(self), from, to })
    }

    /// A bounded curve run backwards.
    pub fn reversed(self) -> Self {
        let domain = self.domain();
        Self::Trimmed { basis: Arc::new(self), from: domain.high, to: domain.low }
    }

    /// Bounded segments end to end, each with whether it is run forwards.
    pub fn composite(
        segments: impl IntoIterator<Item = (Curve, bool)>,
    ) -> Result<Self, GeometryError> {
        Self::reparametrised(segments.into_iter().map(|(segment, forward)| {
            let length = segment.domain().length();
            (segment, forward, length)
        }))
    }

    /// Like [`Curve::composite`], with the length of the range that each segment takes up.
    pub fn reparametrised(
        segments: impl IntoIterator<Item = (Curve, bool, f64)>,
    ) -> Result<Self, GeometryError> {
        let (mut kept, mut breaks) = (Vec::new(), vec![0.]);
        for (segment, forward, length) in segments {
            if !(length + segment.domain().length()).is_finite() {
                return Err(GeometryError::degenerate(
                    "a segment of a composite curve is unbounded",
                ));
            }
            let start = breaks[kept.len()];
            if start + length > start {
                breaks.push(start + length);
                kept.push(if forward { segment } else { segment.reversed() });
            }
        }
        if kept.is_empty() {
            return Err(GeometryError::degenerate(
                "a composite curve has no segment of any length",
            ));
        }
        Ok(Self::Composite { segments: kept.into(), breaks: breaks.into() })
    }

    /// For a two-dimensional offset curve, `reference` is z.
    pub fn offset(self, distance: f64, reference: Vector) -> Result<Self, GeometryError> {
        Ok(Self::Offset { basis: Arc::new(self), distance, reference: unit(reference)? })
    }

    /// `scale` turns the coordinates of `path` into the surface's parameters; see
    /// [`Surface::parameter_kinds`].
    pub fn on_surface(surface: Surface, path: Curve, scale: Uv) -> Self {
        Self::OnSurface { surface: Arc::new(surface), path: Arc::new(path), scale }
    }

    /// The parameters that it has.
    pub fn domain(&self) -> Interval {
        match self {
            Self::Line { .. } | Self::Hyperbola { .. } | Self::Parabola { .. } => Interval::ALL,
            Self::Circle { .. } | Self::Ellipse { .. } => Interval::new(0., TAU),
            Self::Polyline(points) => Interval::new(0., (points.len() - 1) as f64),
            Self::Spline(spline) => spline.knots().domain(),
            Self::Trimmed { from, to, .. } => Interval::new(0., (to - from).abs()),
            Self::Composite { breaks, .. } => Interval::new(0., breaks[breaks.len() - 1]),
            Self::Offset { basis, .. } | Self::OnSurface { path: basis, .. } => basis.domain(),
        }
    }

    /// The length of the domain if the curve is closed; it may then be evaluated anywhere.
    pub fn period(&self) -> Option<f64> {
        let closed = match self {
            Self::Line { .. } | Self::Hyperbola { .. } | Self::Parabola { .. } => false,
            Self::Circle { .. } | Self::Ellipse { .. } => true,
            Self::Spline(spline) => spline.is_closed(),
            Self::Offset { basis, .. } | Self::OnSurface { path: basis, .. } => {
                return basis.period();
            }
            Self::Trimmed { basis, from, to } => {
                basis.period().is_some_and(|period| (to - from).abs() >= period * WHOLE_PERIOD)
            }
            Self::Polyline(_) | Self::Composite { .. } => {
                let [start, a, b, end] =
                    [0., 0.3, 0.6, 1.].map(|share| self.point(self.domain().at(share)));
                (end - start).norm() < CLOSURE * ((a - start).norm() + (b - start).norm())
            }
        };
        closed.then(|| self.domain().length())
    }

    /// Brings a parameter of a closed polyline or composite curve into its domain.
    fn wrapped(&self, t: f64) -> f64 {
        let domain = self.domain();
        let beyond = !domain.widened(SAME_PARAMETER * domain.length()).contains(t);
        if beyond && self.period().is_some() { domain.wrap(t) } else { t }
    }

    /// The segment of a composite curve at `t`, its own parameter, and the rate of that.
    fn segment<'a>(&self, segments: &'a [Curve], breaks: &[f64], t: f64) -> (&'a Curve, f64, f64) {
        let t = self.wrapped(t);
        let index = breaks[1..segments.len()].partition_point(|&start| start <= t);
        let domain = segments[index].domain();
        let rate = domain.length() / (breaks[index + 1] - breaks[index]);
        (&segments[index], domain.low + (t - breaks[index]) * rate, rate)
    }

    /// The point at these parameters.
    #[inline]
    pub fn point(&self, t: f64) -> Point {
        match self {
            Self::Line { origin, direction } => origin + direction * t,
            Self::Circle { frame, radius } => {
                let (sin, cos) = t.sin_cos();
                frame.origin + frame.x * (radius * cos) + frame.y * (radius * sin)
            }
            Self::Spline(spline) => spline.point(t),
            _ => self.tangent(t).0,
        }
    }

    /// The point and the first derivative. At a corner, the derivative is that of one side.
    pub fn tangent(&self, t: f64) -> (Point, Vector) {
        match self {
            Self::Line { origin, direction } => (origin + direction * t, *direction),
            Self::Circle { frame, radius } => {
                let (sin, cos) = t.sin_cos();
                let (x, y) = (radius * cos, radius * sin);
                (frame.origin + frame.x * x + frame.y * y, frame.y * x - frame.x * y)
            }
            Self::Spline(spline) => spline.tangent(t),
            Self::Trimmed { basis, from, to } => {
                let sign = (to - from).signum();
                let (point, d1) = basis.tangent(from + sign * t);
                (point, d1 * sign)
            }
            Self::Composite { segments, breaks } => {
                let (segment, t, rate) = self.segment(segments, breaks, t);
                let (point, d1) = segment.tangent(t);
                (point, d1 * rate)
            }
            Self::Offset { basis, distance, reference } => {
                let jet = basis.jet(t);
                let (side, turn) = (reference.cross(&jet.d1), reference.cross(&jet.d2));
                let length = side.norm().max(f64::MIN_POSITIVE);
                let side = side / length;
                let side_rate = (turn - side * side.dot(&turn)) / length;
                (jet.point + side * *distance, jet.d1 + side_rate * *distance)
            }
            Self::OnSurface { surface, path, scale } => {
                let (at, rate) = path.tangent(t);
                let (point, [du, dv]) = surface.tangents(at.coords.xy().component_mul(scale));
                (point, du * (rate.x * scale.x) + dv * (rate.y * scale.y))
            }
            _ => {
                let jet = self.jet(t);
                (jet.point, jet.d1)
            }
        }
    }

    /// The point and two derivatives. The second is a difference quotient on an offset curve.
    pub fn jet(&self, t: f64) -> CurveJet {
        let planar = |frame: &Frame, x: [f64; 3], y: [f64; 3]| CurveJet {
            point: frame.origin + frame.x * x[0] + frame.y * y[0],
            d1: frame.x * x[1] + frame.y * y[1],
            d2: frame.x * x[2] + frame.y * y[2],
        };
        let elliptic = |frame, a: f64, b: f64| {
            let (sin, cos) = t.sin_cos();
            planar(frame, [a * cos, -a * sin, -a * cos], [b * sin, b * cos, -b * sin])
        };
        match self {
            Self::Line { origin, direction } => {
                CurveJet { point: origin + direction * t, d1: *direction, d2: Vector::zeros() }
            }
            Self::Circle { frame, radius } => elliptic(frame, *radius, *radius),
            Self::Ellipse { frame, radii: [a, b] } => elliptic(frame, *a, *b),
            Self::Hyperbola { frame, radii: [a, b] } => {
                let (sinh, cosh) = (t.sinh(), t.cosh());
                planar(frame, [a * cosh, a * sinh, a * cosh], [b * sinh, b * cosh, b * sinh])
            }
            Self::Parabola { frame, focal: f } => {
                planar(frame, [f * t * t, 2. * f * t, 2. * f], [2. * f * t, 2. * f, 0.])
            }
            Self::Polyline(points) => {
                let t = self.wrapped(t);
                let index = (t as usize).min(points.len() - 2);
                let d1 = points[index + 1] - points[index];
                CurveJet { point: points[index] + d1 * (t - index as f64), d1, d2: Vector::zeros() }
            }
            Self::Spline(spline) => spline.jet(t),
            Self::Trimmed { basis, from, to } => {
                let sign = (to - from).signum();
                let jet = basis.jet(from + sign * t);
                CurveJet { d1: jet.d1 * sign, ..jet }
            }
            Self::Composite { segments, breaks } => {
                let (segment, t, rate) = self.segment(segments, breaks, t);
                let CurveJet { point, d1, d2 } = segment.jet(t);
                CurveJet { point, d1: d1 * rate, d2: d2 * (rate * rate) }
            }
            Self::Offset { .. } => {
                let (point, d1) = self.tangent(t);
                let step = difference_step(self.domain());
                let d2 = (self.tangent(t + step).1 - self.tangent(t - step).1) / (2. * step);
                CurveJet { point, d1, d2 }
            }
            Self::OnSurface { surface, path, scale } => {
                let path = path.jet(t);
                let [at, a, b] =
                    [path.point.coords, path.d1, path.d2].map(|v| v.xy().component_mul(scale));
                let s = surface.jet(at);
                let bend = s.duu * (a.x * a.x) + s.duv * (2. * a.x * a.y) + s.dvv * (a.y * a.y);
                let d1 = s.du * a.x + s.dv * a.y;
                CurveJet { point: s.point, d1, d2: bend + s.du * b.x + s.dv * b.y }
            }
        }
    }

    /// The parameters strictly within `range` at which the curve is not smooth, in rising order.
    pub fn breaks(&self, range: Interval) -> Vec<f64> {
        self.divided(range, &Self::breaks, |_, _| 1)
    }

    /// Rising parameters strictly within a finite `range`: the breaks, and enough others that the
    /// curve turns little from one to the next.
    pub fn steps(&self, range: Interval) -> Vec<f64> {
        self.divided(range, &Self::steps, |curve, piece| match curve {
            Self::Line { .. } | Self::Polyline(_) => 1,
            Self::Spline(spline) => {
                let knots = spline.knots();
                let for_short_splines = 4_usize.div_ceil(knots.span_count());
                if knots.degree() == 1 { 1 } else { for_short_splines.max(knots.degree() / 2) }
            }
            Self::OnSurface { .. } => 8,
            _ => conic_steps(piece),
        })
    }

    /// Cuts `range` at the breaks, and each piece into `parts` equal ones.
    fn divided(
        &self,
        range: Interval,
        of_basis: &dyn Fn(&Self, Interval) -> Vec<f64>,
        parts: impl Fn(&Self, Interval) -> usize,
    ) -> Vec<f64> {
        let breaks = match self {
            Self::Spline(spline) => breaks_within(spline.knots().breaks(), self.period(), range),
            Self::Polyline(points) => {
                let corners: Vec<_> = (0..points.len()).map(|i| i as f64).collect();
                breaks_within(&corners, self.period(), range)
            }
            Self::Trimmed { basis, from, to } => {
                let sign = (to - from).signum();
                let own = Interval::new(from + sign * range.low, from + sign * range.high);
                let mut cuts: Vec<_> =
                    of_basis(basis, own).iter().map(|t| (t - from) * sign).collect();
                cuts.sort_by(f64::total_cmp);
                return cuts;
            }
            Self::Composite { segments, breaks } => {
                let mut cuts = vec![0.];
                for (segment, ends) in segments.iter().zip(breaks.windows(2)) {
                    let domain = segment.domain();
                    let spread = |t: f64| {
                        Interval::new(ends[0], ends[1]).at((t - domain.low) / domain.length())
                    };
                    cuts.extend(of_basis(segment, domain).into_iter().map(spread));
                    cuts.push(ends[1]);
                }
                return breaks_within(&cuts, self.period(), range);
            }
            Self::Offset { basis, .. } => return of_basis(basis, range),
            Self::OnSurface { path, .. } => of_basis(path, range),
            _ => Vec::new(),
        };
        let mut cuts = Vec::with_capacity(breaks.len());
        let mut low = range.low;
        for (index, &high) in breaks.iter().chain([&range.high]).enumerate() {
            let piece = Interval { low, high };
            let count = parts(self, piece);
            cuts.extend((1..count).map(|i| piece.at(i as f64 / count as f64)));
            cuts.extend(breaks.get(index));
            low = high;
        }
        cuts
    }

    /// [`Curve::steps`] with both ends of the range.
    pub fn samples(&self, range: Interval) -> Vec<f64> {
        [range.low].into_iter().chain(self.steps(range)).chain([range.high]).collect()
    }

    /// The moved curve, with the same parameters.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let scale = transform.scale();
        let moved = |curve: &Curve| curve.transformed(transform);
        match self {
            Self::Line { origin, direction } => Self::Line {
                origin: transform.point(*origin),
                direction: transform.vector(*direction),
            },
            Self::Circle { frame, radius } => {
                Self::Circle { frame: frame.transformed(transform), radius: radius * scale }
            }
            Self::Ellipse { frame, radii } => Self::Ellipse {
                frame: frame.transformed(transform),
                radii: radii.map(|radius| radius * scale),
            },
            Self::Hyperbola { frame, radii } => Self::Hyperbola {
                frame: frame.transformed(transform),
                radii: radii.map(|radius| radius * scale),
            },
            Self::Parabola { frame, focal } => {
                Self::Parabola { frame: frame.transformed(transform), focal: focal * scale }
            }
            Self::Polyline(points) => {
                Self::Polyline(points.iter().map(|&point| transform.point(point)).collect())
            }
            Self::Spline(spline) => Self::spline(spline.transformed(transform)),
            Self::Trimmed { basis, from, to } => {
                Self::Trimmed { basis: Arc::new(moved(basis)), from: *from, to: *to }
            }
            Self::Composite { segments, breaks } => Self::Composite {
                segments: segments.iter().map(moved).collect(),
                breaks: breaks.clone(),
            },
            Self::Offset { basis, distance, reference } => Self::Offset {
                basis: Arc::new(moved(basis)),
                distance: distance * if transform.is_mirror() { -scale } else { scale },
                reference: transform.direction(*reference),
            },
            Self::OnSurface { surface, path, scale: factors } => Self::OnSurface {
                surface: Arc::new(surface.transformed(transform)),
                path: path.clone(),
                scale: factors.component_mul(&surface.parameter_stretch(scale)),
            },
        }
    }
}

/// Into how many steps a piece of a conic is cut.
pub(super) fn conic_steps(piece: Interval) -> usize {
    ((piece.length() / FRAC_PI_4 - WRITTEN_DIGITS).ceil() as usize).clamp(1, 64)
}

/// Where an arc from `from` ends, unwrapped. An arc of no length is a whole turn.
pub(super) fn arc_end(from: f64, to: f64, forward: bool, period: f64) -> f64 {
    let sign = if forward { 1. } else { -1. };
    let sweep = ((to - from) * sign).rem_euclid(period);
    // A whole turn whose length was rounded up when it was written is still a whole turn.
    let noise = if (to - from).abs() > 0.5 * period { WRITTEN_DIGITS } else { ROUNDED_EVALUATION };
    from + sign * if sweep <= noise * period { period } else { sweep }
}

/// A step for central differences over this domain.
pub(super) fn difference_step(domain: Interval) -> f64 {
    DIFFERENCE_STEP * if domain.is_finite() { domain.length() } else { 1. }
}
