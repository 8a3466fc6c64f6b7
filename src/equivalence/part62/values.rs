//! Units, and the numbers that criteria hold.

use part21::{AnyId, Builder, Id, Writer};
use schemas as step;

use super::{Sheet, Written};
use crate::equivalence::criteria::Quantity;

/// Millimetres and radians.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub context: AnyId,
    length: AnyId,
    area: AnyId,
    volume: AnyId,
    angle: AnyId,
    /// The schema wants the turn of a placement in a unit that depends on the context.
    turn: AnyId,
}

impl Units {
    pub(super) fn write(writer: &mut Writer) -> Written<Self> {
        use step::{RepresentationContext as Context, SiUnit, SiUnitName};
        let length = (writer.build::<step::LengthUnit>().and::<SiUnit>())
            .set(SiUnit::PREFIX, step::SiPrefix::Milli)
            .set(SiUnit::NAME, SiUnitName::Metre)
            .add()?;
        let angle = writer.build::<step::PlaneAngleUnit>().and::<SiUnit>();
        let angle = angle.set(SiUnit::NAME, SiUnitName::Radian).add()?.any();
        let context = (writer.build::<step::GeometricRepresentationContext>())
            .and::<step::GlobalUnitAssignedContext>()
            .set(Context::CONTEXT_IDENTIFIER, "equivalence")
            .set(Context::CONTEXT_TYPE, "3D")
            .set(step::GeometricRepresentationContext::COORDINATE_SPACE_DIMENSION, 3)
            .set(step::GlobalUnitAssignedContext::UNITS, [length.any(), angle])
            .add()?;
        let (area, volume) = (power(writer, length, 2.)?, power(writer, length, 3.)?);
        Ok(Self {
            context: context.any(),
            length: length.any(),
            area,
            volume,
            angle,
            turn: turn(writer)?,
        })
    }
}

fn power(
    writer: &mut Writer,
    base: Id<step::LengthUnit<'static>>,
    exponent: f64,
) -> Written<AnyId> {
    use step::{DerivedUnit, DerivedUnitElement as Element};
    let element = writer
        .build::<Element>()
        .set(Element::UNIT, base)
        .set(Element::EXPONENT, exponent)
        .add()?;
    Ok(writer.build::<DerivedUnit>().set(DerivedUnit::ELEMENTS, [element]).add()?.any())
}

fn turn(writer: &mut Writer) -> Written<AnyId> {
    use step::DimensionalExponents as Exponents;
    let all = [
        Exponents::LENGTH_EXPONENT,
        Exponents::MASS_EXPONENT,
        Exponents::TIME_EXPONENT,
        Exponents::ELECTRIC_CURRENT_EXPONENT,
        Exponents::THERMODYNAMIC_TEMPERATURE_EXPONENT,
        Exponents::AMOUNT_OF_SUBSTANCE_EXPONENT,
        Exponents::LUMINOUS_INTENSITY_EXPONENT,
    ];
    let none =
        all.into_iter().fold(writer.build::<Exponents>(), |none, each| none.set(each, 0.)).add()?;
    let unit = writer.build::<step::ContextDependentUnit>().set(step::NamedUnit::DIMENSIONS, none);
    Ok(unit.set(step::ContextDependentUnit::NAME, "radian of rotation").add()?.any())
}

/// A number that a criterion holds.
#[derive(Clone, Copy)]
pub(super) enum Amount {
    Of(Quantity, f64),
    Turn(f64),
}

impl Amount {
    fn set_on<'w, E>(self, item: Builder<'w, E>, units: Units) -> Builder<'w, E> {
        use step::MeasureWithUnit as Measure;
        let value = Measure::VALUE_COMPONENT;
        let (item, unit) = match self {
            Self::Turn(turn) => (item.set(value, step::ContextDependentMeasure(turn)), units.turn),
            Self::Of(Quantity::Area, area) => {
                (item.set(value, step::AreaMeasure(area)), units.area)
            }
            Self::Of(Quantity::Volume, volume) => {
                (item.set(value, step::VolumeMeasure(volume)), units.volume)
            }
            Self::Of(Quantity::Angle, angle) => {
                (item.set(value, step::PlaneAngleMeasure(angle)), units.angle)
            }
            Self::Of(_, length) => (item.set(value, step::LengthMeasure(length)), units.length),
        };
        item.set(Measure::UNIT_COMPONENT, unit)
    }
}

impl Sheet<'_> {
    /// The value above which there is a difference.
    pub(super) fn threshold(&mut self, amount: Amount) -> Written<AnyId> {
        self.limit::<step::ShapeDataQualityLowerValueLimit>("threshold", "minimum", amount)
    }

    /// The most by which a measured value is off.
    pub(super) fn accuracy(
        &mut self,
        amount: Amount,
    ) -> Written<Id<step::ShapeMeasurementAccuracy<'static>>> {
        use step::ShapeMeasurementAccuracy as Accuracy;
        let range =
            self.limit::<step::ShapeDataQualityUpperValueLimit>("accuracy", "maximum", amount)?;
        (self.writer.build::<Accuracy>())
            .set(Accuracy::DESCRIPTION, "the gap between the bounds of the measured value")
            .set(Accuracy::RANGE, range)
            .add()
    }

    fn limit<E: part21::Entity<'static>>(
        &mut self,
        name: &str,
        end: &str,
        amount: Amount,
    ) -> Written<AnyId> {
        let end =
            self.writer.build::<step::TypeQualifier>().set(step::TypeQualifier::NAME, end).add()?;
        let limit = amount.set_on(self.writer.build::<E>(), self.units);
        let limit = limit.set(step::RepresentationItem::NAME, name);
        let limit = limit.set(step::QualifiedRepresentationItem::QUALIFIERS, [end]).add()?.any();
        self.criteria.push(limit);
        Ok(limit)
    }

    /// How far the geometry was approximated for measuring: not at all.
    pub(super) fn no_approximation(
        &mut self,
        name: &str,
    ) -> Written<Id<step::MeasureRepresentationItem<'static>>> {
        let item = self
            .writer
            .build::<step::MeasureRepresentationItem>()
            .and::<step::LengthMeasureWithUnit>();
        Amount::Of(Quantity::Length, 0.)
            .set_on(item, self.units)
            .set(step::RepresentationItem::NAME, name)
            .add()
    }
}
