//! The sizes of units, in millimetres and radians.

use part21::{Fault, Instance};
use schemas as step;

use crate::support::{FaultLog, OrRecord};

/// How many units may go into the definition of one. It stops a cycle.
const DEFINITION_SIZE: usize = 64;

/// Units whose size is known by name, to tell when a file's factor is wrong.
const KNOWN_SIZES: [(&str, f64); 5] =
    [("inch", 25.4), ("foot", 304.8), ("feet", 304.8), ("millimetre", 1.), ("degree", DEGREE)];
const DEGREE: f64 = std::f64::consts::PI / 180.;
/// A named unit within this share of its usual size has only been rounded, to five digits or so.
const ROUNDED_SIZE: f64 = 1e-4;
/// A unit of angle within this share of the degree is the degree, as in 0.0174533.
const ROUNDED_DEGREE: f64 = 1e-5;

/// The units of a representation context.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    /// Millimetres in one unit of length.
    pub length: f64,
    /// Radians in one unit of angle; 1 if the context names none.
    pub angle: f64,
    /// The distance in millimetres within which the sender takes points to be the same.
    pub uncertainty: Option<f64>,
}

/// The size and dimension of a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UnitSize {
    /// To millimetres, radians, grams and the other SI units without a prefix.
    pub factor: f64,
    pub length_power: f64,
    pub angle_power: f64,
    /// Whether anything but length and plane angle goes into it.
    pub other: bool,
}

impl Units {
    /// The units of a representation. It is a fault if there is no unit of length.
    pub(crate) fn of(representation: step::Representation<'_>) -> Result<Self, Fault> {
        // The model has noted and recorded what is amiss with the contexts of shapes.
        Self::of_context(representation.context_of_items()?, &mut Vec::new(), &FaultLog::default())
    }

    /// Adds to `notes` what was assumed or looks wrong, and to `log` what it was read without.
    pub(super) fn of_context(
        context: step::RepresentationContext<'_>,
        notes: &mut Vec<Fault>,
        log: &FaultLog,
    ) -> Result<Self, Fault> {
        let fault = |message| Fault::new(context.instance(), message);
        let no_length = || fault("the context has no unit of length, so no size is known");
        let assigned = context.cast::<step::GlobalUnitAssignedContext>().ok_or_else(no_length)?;
        let (mut length, mut angle, mut unknown) = (None, None, Vec::new());
        for unit in assigned.units()?.iter() {
            let unit = unit?;
            let unit = unit.instance().ok_or_else(|| unit.unexpected("a unit"))?;
            let (slot, size) = if unit.is::<step::LengthUnit>() {
                (&mut length, UnitSize::of(unit)?.of_length(1., unit)?)
            } else if unit.is::<step::PlaneAngleUnit>() && !unit.is::<step::SiUnit>() {
                (&mut angle, UnitSize::of(unit)?.of_angle(unit)?)
            } else {
                // Some translators leave out, or get wrong, the part that says what the unit is for.
                let Ok(size) = UnitSize::of(unit).map_err(|fault| unknown.push(fault)) else {
                    continue;
                };
                match (size.length_power, size.angle_power, size.other) {
                    (1., 0., false) => (&mut length, size.factor),
                    (0., 1., false) => (&mut angle, size.of_angle(unit)?),
                    _ => continue,
                }
            };
            if slot.replace(size).is_some_and(|earlier| earlier != size) {
                return Err(fault("the context has two different units for one quantity"));
            }
            notes.extend(misnamed(unit, size));
        }
        let length = length.ok_or_else(no_length)?;
        if angle.is_none() {
            // Any unit that could not be read may be the one of angle.
            unknown.into_iter().for_each(|fault| log.record(fault));
            notes.push(fault("the context has no unit of angle; radians are assumed"));
        }
        Ok(Self { length, angle: angle.unwrap_or(1.), uncertainty: uncertainty(context, log) })
    }
}

/// The smallest uncertainty of length.
fn uncertainty(context: step::RepresentationContext<'_>, log: &FaultLog) -> Option<f64> {
    let millimetres = uncertainties(context).into_iter().filter_map(|one| one.or_record(log)?);
    millimetres.filter(|&distance| distance > 0.).reduce(f64::min)
}

/// Each in millimetres, or none if it is no length.
fn uncertainties(context: step::RepresentationContext<'_>) -> Vec<Result<Option<f64>, Fault>> {
    let millimetres = |measure: step::UncertaintyMeasureWithUnit<'_>| {
        let (value, unit) = (measure.value_component()?, measure.unit_component()?);
        let value = value.number().ok_or_else(|| value.unexpected("a number"))?;
        let unit = unit.instance().ok_or_else(|| unit.unexpected("a unit"))?;
        Ok(UnitSize::of(unit)?.of_length(1., unit).probe().map(|size| value * size))
    };
    match context.cast::<step::GlobalUncertaintyAssignedContext>().map(|own| own.uncertainty()) {
        Some(Ok(listed)) => listed.iter().map(|measure| millimetres(measure?)).collect(),
        Some(Err(fault)) => vec![Err(fault)],
        None => Vec::new(),
    }
}

fn misnamed(unit: Instance<'_>, size: f64) -> Option<Fault> {
    let name = unit.cast::<step::ConversionBasedUnit>()?.name().probe()?.to_lowercase();
    let (_, usual) = KNOWN_SIZES.iter().find(|(known, _)| name.starts_with(known))?;
    ((size / usual - 1.).abs() > ROUNDED_SIZE).then(|| {
        Fault::new(
            unit,
            format!("the unit '{name}' has the size {size}, not {usual}; it is used as written"),
        )
    })
}

impl UnitSize {
    const ONE: Self = Self { factor: 1., length_power: 0., angle_power: 0., other: false };

    /// Of a named or derived unit.
    pub(crate) fn of(unit: Instance<'_>) -> Result<Self, Fault> {
        let size = Self::within(unit, &mut { DEFINITION_SIZE })?;
        if size.factor.is_normal() && size.factor > 0. {
            return Ok(size);
        }
        Err(Fault::new(unit, format!("the unit has the size {}", size.factor)))
    }

    /// The factor, if this is a length to the given power; otherwise a fault of `unit`.
    pub(crate) fn of_length(self, power: f64, unit: Instance<'_>) -> Result<f64, Fault> {
        if (self.length_power, self.angle_power, self.other) == (power, 0., false) {
            return Ok(self.factor);
        }
        let power = if power == 1. { String::new() } else { format!(" to the power {power}") };
        Err(Fault::new(unit, format!("the unit is not a length{power}")))
    }

    fn of_angle(self, unit: Instance<'_>) -> Result<f64, Fault> {
        if (self.length_power, self.angle_power, self.other) != (0., 1., false) {
            return Err(Fault::new(unit, "the unit is not a plane angle"));
        }
        // Files round the degree, and 360 of them must still be a whole turn.
        Ok(if (self.factor / DEGREE - 1.).abs() < ROUNDED_DEGREE { DEGREE } else { self.factor })
    }

    fn within(unit: Instance<'_>, allowance: &mut usize) -> Result<Self, Fault> {
        *allowance = allowance
            .checked_sub(1)
            .ok_or_else(|| Fault::new(unit, "the unit's definition does not end"))?;
        if let Some(converted) = unit.cast::<step::ConversionBasedUnit>() {
            let measure = converted.conversion_factor()?;
            let (value, base) = (measure.value_component()?, measure.unit_component()?);
            let value = value.number().ok_or_else(|| value.unexpected("a number"))?;
            let base =
                Self::within(base.instance().ok_or_else(|| base.unexpected("a unit"))?, allowance)?;
            Ok(Self { factor: value * base.factor, ..base })
        } else if let Some(si) = unit.cast::<step::SiUnit>() {
            let factor = si.prefix()?.map_or(1., prefix_factor);
            Ok(match si.name()? {
                step::SiUnitName::Metre => {
                    Self { factor: 1000. * factor, length_power: 1., ..Self::ONE }
                }
                step::SiUnitName::Radian => Self { factor, angle_power: 1., ..Self::ONE },
                _ => Self { factor, other: true, ..Self::ONE },
            })
        } else if let Some(derived) = unit.cast::<step::DerivedUnit>() {
            derived.elements()?.iter().try_fold(Self::ONE, |product, element| {
                let element = element?;
                Ok(product.times(
                    Self::within(element.unit()?.instance(), allowance)?,
                    element.exponent()?,
                ))
            })
        } else {
            Err(Fault::new(
                unit,
                format!("the size of a {} is not known", super::entity_name(unit)),
            ))
        }
    }

    fn times(self, base: Self, exponent: f64) -> Self {
        Self {
            factor: self.factor * base.factor.powf(exponent),
            length_power: self.length_power + base.length_power * exponent,
            angle_power: self.angle_power + base.angle_power * exponent,
            other: self.other || base.other,
        }
    }
}

fn prefix_factor(prefix: step::SiPrefix) -> f64 {
    use step::SiPrefix::*;
    match prefix {
        Exa => 1e18,
        Peta => 1e15,
        Tera => 1e12,
        Giga => 1e9,
        Mega => 1e6,
        Kilo => 1e3,
        Hecto => 1e2,
        Deca => 1e1,
        Deci => 1e-1,
        Centi => 1e-2,
        Milli => 1e-3,
        Micro => 1e-6,
        Nano => 1e-9,
        Pico => 1e-12,
        Femto => 1e-15,
        Atto => 1e-18,
        _ => f64::NAN,
    }
}
