//! Points, directions, frames and transformations.

use part21::{Choice, Instance, List};
use schemas as step;

use super::{Reader, unsupported};
use kernel::geometry::{Frame, GeometryError, GeometryErrorKind, Point, Transform, Uv, Vector};

/// A second axis that leans less than this against the frame's own is square to it but for
/// rounding, and makes no mirror.
const LEAST_MIRRORING: f64 = 1e-12;
/// A scale beyond these shrinks any part to rounding, or swells rounding to the size of a part.
const SCALES: std::ops::Range<f64> = 1e-12..1e12;

/// Two or three numbers; the third is zero if it is left out.
#[inline(always)]
pub(super) fn triple(numbers: &List<'_, f64>) -> Result<Vector, GeometryError> {
    let (mut vector, mut count) = (Vector::zeros(), 0);
    for number in numbers.iter() {
        if count < 3 {
            vector[count] = number?;
        }
        count += 1;
    }
    if (2..=3).contains(&count) {
        return Ok(vector);
    }
    Err(GeometryError::new(GeometryErrorKind::Unreadable, format!("it has {count} coordinates")))
}

/// Not normalised.
pub(super) fn direction(direction: step::Direction<'_>) -> Result<Vector, GeometryError> {
    let ratios =
        triple(&direction.direction_ratios()?).map_err(|error| error.at(direction.number()))?;
    match ratios.amax() {
        0. => Err(GeometryError::new(GeometryErrorKind::Degenerate, "a direction has no length")
            .at(direction.number())),
        largest => Ok(ratios / largest),
    }
}

fn optional(written: Option<step::Direction<'_>>) -> Result<Option<Vector>, GeometryError> {
    written.map(direction).transpose()
}

/// The instance that a select holds.
pub(super) fn chosen<'a>(choice: &Choice<'a>) -> Result<Instance<'a>, GeometryError> {
    Ok(choice.instance().ok_or_else(|| choice.unexpected("an instance"))?)
}

impl Reader {
    #[inline(always)]
    pub(super) fn coordinates(&self, numbers: &List<'_, f64>) -> Result<Point, GeometryError> {
        let written = triple(numbers)?;
        self.length(written.amax())?;
        Ok((written * self.units.length).into())
    }

    pub(crate) fn cartesian_point(
        &self,
        point: step::CartesianPoint<'_>,
    ) -> Result<Point, GeometryError> {
        let found = match point.coordinates() {
            Ok(numbers) => self.coordinates(&numbers),
            Err(fault) => self.turned_point(point.instance())?.ok_or_else(|| fault.into()),
        };
        found.map_err(|error| error.at(point.number()))
    }

    /// A point in polar, cylindrical or spherical coordinates.
    fn turned_point(&self, point: Instance<'_>) -> Result<Option<Point>, GeometryError> {
        let (radius, turn, z) = if let Some(point) = point.cast::<step::CylindricalPoint>() {
            (point.r()?, point.theta()?, point.z()?)
        } else if let Some(point) = point.cast::<step::PolarPoint>() {
            (point.r()?, point.theta()?, 0.)
        } else if let Some(point) = point.cast::<step::SphericalPoint>() {
            let (sin, cos) = (point.theta()? * self.units.angle).sin_cos();
            (point.r()? * sin, point.phi()?, point.r()? * cos)
        } else {
            return Ok(None);
        };
        let (radius, (sin, cos)) = (self.length(radius)?, (turn * self.units.angle).sin_cos());
        Ok(Some(Point::new(radius * cos, radius * sin, self.length(z)?)))
    }

    pub(super) fn point(&mut self, point: step::Point<'_>) -> Result<Point, GeometryError> {
        if let Some(point) = point.cast::<step::CartesianPoint>() {
            return self.cartesian_point(point);
        }
        self.nested(point.instance(), |reader| {
            if let Some(point) = point.cast::<step::PointOnCurve>() {
                let curve = reader.curve(point.basis_curve()?)?;
                Ok(curve.point(reader.curve_parameter(&curve, point.point_parameter()?)?))
            } else if let Some(point) = point.cast::<step::PointOnSurface>() {
                let basis = super::surfaces::unbounded(point.basis_surface()?)?;
                let surface = reader.surface(basis)?;
                let written = Uv::new(point.point_parameter_u()?, point.point_parameter_v()?);
                let parameters = reader.surface_parameters(basis, &surface)?;
                Ok(surface.point(parameters.own(written, reader.trims_bound)?))
            } else if let Some(point) = point.cast::<step::PointReplica>() {
                Ok(reader
                    .operator(point.transformation()?)?
                    .point(reader.point(point.parent_pt()?)?))
            } else if let Some(point) = point.cast::<step::EvaluatedDegeneratePcurve>() {
                reader.cartesian_point(point.equivalent_point()?)
            } else if let Some(point) = point.cast::<step::DegeneratePcurve>() {
                let curve =
                    reader.curve_on_surface(point.basis_surface()?, point.reference_to_curve()?)?;
                Ok(curve.point(curve.domain().clamp(0.)))
            } else {
                Err(unsupported(point.instance()))
            }
        })
    }

    pub(super) fn vector(&self, vector: step::Vector<'_>) -> Result<Vector, GeometryError> {
        Ok(direction(vector.orientation()?)?.normalize() * self.length(vector.magnitude()?)?)
    }

    /// The origin, axis and reference direction of a placement.
    fn axes(
        &self,
        placement: Instance<'_>,
    ) -> Result<(Point, Option<Vector>, Option<Vector>), GeometryError> {
        let (location, axis, reference) = if let Some(axes) =
            placement.cast::<step::Axis2Placement3d>()
        {
            (axes.location()?, axes.axis()?, axes.ref_direction()?)
        } else if let Some(axes) = placement.cast::<step::Axis2Placement2d>() {
            (axes.location()?, None, axes.ref_direction()?)
        } else if let Some(axes) = placement.cast::<step::Axis1Placement>() {
            (axes.location()?, axes.axis()?, None)
        } else {
            let message =
                format!("a {} stands where a placement is needed", super::entity_name(placement));
            return Err(
                GeometryError::new(GeometryErrorKind::Unreadable, message).at(placement.number())
            );
        };
        Ok((self.cartesian_point(location)?, optional(axis)?, optional(reference)?))
    }

    pub(crate) fn frame(&self, placement: Instance<'_>) -> Result<Frame, GeometryError> {
        let (origin, axis, reference) = self.axes(placement)?;
        Frame::new(origin, axis, reference).map_err(|error| error.at(placement.number()))
    }

    /// The frame of something that looks the same when it is turned about its axis.
    pub(super) fn round_frame(&mut self, placement: Instance<'_>) -> Result<Frame, GeometryError> {
        let (origin, axis, reference) = self.axes(placement)?;
        Frame::new(origin, axis, reference).or_else(|_| {
            self.assume(
                placement,
                "the reference direction is parallel to the axis; the default is assumed",
            );
            Frame::new(origin, axis, None)
        })
    }

    /// The motion from the origin to a placement, or that of a transformation operator.
    pub(crate) fn transform(&self, item: Instance<'_>) -> Result<Transform, GeometryError> {
        match item.cast::<step::CartesianTransformationOperator>() {
            Some(operator) => self.operator(operator),
            None => Ok(self.frame(item)?.to_world()),
        }
    }

    /// Unlike a placement, an operator may scale, and its second axis may make it a mirror.
    pub(super) fn operator(
        &self,
        operator: step::CartesianTransformationOperator<'_>,
    ) -> Result<Transform, GeometryError> {
        let origin = self.cartesian_point(operator.local_origin()?)?;
        let (mut x, mut y, mut z) =
            (optional(operator.axis1()?)?, optional(operator.axis2()?)?, None);
        if let Some(spatial) = operator.cast::<step::CartesianTransformationOperator3d>() {
            z = optional(spatial.axis3()?)?;
            y = y.or(Some(Vector::y()));
        } else if x.is_none() {
            x = y.map(|y| y.cross(&Vector::z()));
        }
        let mut frame = Frame::new(origin, z, x).map_err(|error| error.at(operator.number()))?;
        if y.is_some_and(|y| y.dot(&frame.y) < -LEAST_MIRRORING) {
            frame.y = -frame.y;
        }
        let scale = operator.scale()?.unwrap_or(1.);
        if !SCALES.contains(&scale) {
            return Err(GeometryError::new(
                GeometryErrorKind::Degenerate,
                format!("the scale is {scale:e}"),
            )
            .at(operator.number()));
        }
        Ok(frame.to_world() * Transform::scaling(scale))
    }
}
