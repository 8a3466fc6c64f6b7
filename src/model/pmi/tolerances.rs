//! The content of a geometric tolerance's frame.

use part21::{Fault, Instance};
use schemas as step;

use super::links::instance_of;
use super::terms::{Term, words};

/// One compartment of a frame that names a datum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DatumReference {
    /// As in `A`, or `A-B` for a common datum.
    pub label: String,
    /// Sorted.
    pub modifiers: Vec<String>,
}

/// The geometric characteristic, such as "flatness".
pub(super) fn characteristic(tolerance: Instance<'_>) -> &'static str {
    let kinds = [
        (tolerance.is::<step::StraightnessTolerance>(), "straightness"),
        (tolerance.is::<step::FlatnessTolerance>(), "flatness"),
        (tolerance.is::<step::RoundnessTolerance>(), "roundness"),
        (tolerance.is::<step::CylindricityTolerance>(), "cylindricity"),
        (tolerance.is::<step::LineProfileTolerance>(), "line profile"),
        (tolerance.is::<step::SurfaceProfileTolerance>(), "surface profile"),
        (tolerance.is::<step::PositionTolerance>(), "position"),
        (tolerance.is::<step::ParallelismTolerance>(), "parallelism"),
        (tolerance.is::<step::PerpendicularityTolerance>(), "perpendicularity"),
        (tolerance.is::<step::AngularityTolerance>(), "angularity"),
        (tolerance.is::<step::ConcentricityTolerance>(), "concentricity"),
        (tolerance.is::<step::CoaxialityTolerance>(), "coaxiality"),
        (tolerance.is::<step::SymmetryTolerance>(), "symmetry"),
        (tolerance.is::<step::CircularRunoutTolerance>(), "circular runout"),
        (tolerance.is::<step::TotalRunoutTolerance>(), "total runout"),
    ];
    kinds.into_iter().find_map(|(is, name)| is.then_some(name)).unwrap_or("geometric tolerance")
}

/// The magnitude and the modifiers.
pub(super) fn terms(tolerance: step::GeometricTolerance<'_>) -> Result<Vec<Term>, Fault> {
    let mut terms = Vec::new();
    if let Some(magnitude) = tolerance.magnitude()? {
        terms.push(Term::measure("magnitude", magnitude.instance())?);
    }
    if let Some(modified) = tolerance.cast::<step::GeometricToleranceWithModifiers>() {
        let modifiers = modified.modifiers()?.to_vec()?;
        terms.extend(modifiers.into_iter().map(|modifier| Term::word("modifier", modifier)));
    }
    if let Some(modified) = tolerance.cast::<step::ModifiedGeometricTolerance>() {
        terms.extend(condition(modified.modifier()?).map(|words| Term::text("modifier", words)));
    }
    if let Some(capped) = tolerance.cast::<step::GeometricToleranceWithMaximumTolerance>() {
        terms.push(Term::measure("maximum", capped.maximum_upper_tolerance()?.instance())?);
    }
    if let Some(unequal) = tolerance.cast::<step::UnequallyDisposedGeometricTolerance>() {
        terms.push(Term::measure("displacement", unequal.displacement()?.instance())?);
    }
    if let Some(per_unit) = tolerance.cast::<step::GeometricToleranceWithDefinedUnit>() {
        terms.push(Term::measure("unit size", instance_of(&*per_unit.unit_size()?)?)?);
    }
    if let Some(per_area) = tolerance.cast::<step::GeometricToleranceWithDefinedAreaUnit>() {
        terms.push(Term::word("unit area", per_area.area_type()?));
        if let Some(second) = per_area.second_unit_size()? {
            terms.push(Term::measure("second unit size", instance_of(&second)?)?);
        }
    }
    Ok(terms)
}

/// A material condition in the words of AP242, which has none for the default.
fn condition(condition: step::LimitCondition) -> Option<String> {
    use step::GeometricToleranceModifier::{LeastMaterialRequirement, MaximumMaterialRequirement};
    match condition {
        step::LimitCondition::MaximumMaterialCondition => Some(words(MaximumMaterialRequirement)),
        step::LimitCondition::LeastMaterialCondition => Some(words(LeastMaterialRequirement)),
        _ => None,
    }
}

/// In order of precedence.
pub(super) fn datums(tolerance: Instance<'_>) -> Result<Vec<DatumReference>, Fault> {
    let Some(referring) = tolerance.cast::<step::GeometricToleranceWithDatumReference>() else {
        return Ok(Vec::new());
    };
    let mut ranked = Vec::new();
    for entry in referring.datum_system()?.iter() {
        let entry = entry?;
        if let Some(system) = entry.cast::<step::DatumSystem>() {
            for compartment in system.constituents()?.iter() {
                ranked.push((0, compartment_reference(*compartment?)?));
            }
        } else {
            let single = entry.cast::<step::DatumReference>();
            let single = single.ok_or_else(|| entry.unexpected("a datum system or reference"))?;
            let modified = single.cast::<step::ReferencedModifiedDatum>();
            let modifier = modified.map(|modified| modified.modifier()).transpose()?;
            let label = single.referenced_datum()?.identification()?.into_owned();
            let modifiers = modifier.and_then(condition).into_iter().collect();
            ranked.push((single.precedence()?, DatumReference { label, modifiers }));
        }
    }
    ranked.sort_by_key(|(precedence, _)| *precedence);
    Ok(ranked.into_iter().map(|(_, reference)| reference).collect())
}

fn compartment_reference(
    compartment: step::GeneralDatumReference<'_>,
) -> Result<DatumReference, Fault> {
    let mut modifiers = datum_modifiers(compartment)?;
    let label = match compartment.base()?.get::<step::CommonDatumList>() {
        None => datum_label(compartment)?,
        Some(elements) => {
            let mut labels = Vec::new();
            for element in elements.to_vec()? {
                let label = datum_label(*element)?;
                modifiers.extend(datum_modifiers(*element)?.iter().map(|m| format!("{label} {m}")));
                labels.push(label);
            }
            labels.join("-")
        }
    };
    modifiers.sort();
    Ok(DatumReference { label, modifiers })
}

fn datum_label(reference: step::GeneralDatumReference<'_>) -> Result<String, Fault> {
    let base = reference.base()?;
    let datum = base.cast::<step::Datum>().ok_or_else(|| base.unexpected("a datum"))?;
    Ok(datum.identification()?.into_owned())
}

fn datum_modifiers(reference: step::GeneralDatumReference<'_>) -> Result<Vec<String>, Fault> {
    let listed = reference.modifiers()?.into_iter().flat_map(|modifiers| modifiers.iter());
    let described = listed.map(|modifier| {
        let modifier = modifier?;
        if let Some(valued) = modifier.cast::<step::DatumReferenceModifierWithValue>() {
            let size = Term::measure("", valued.modifier_value()?.instance())?.value;
            return Ok(format!("{} {size:.6}", words(valued.modifier_type()?)));
        }
        let simple = modifier.get::<step::SimpleDatumReferenceModifier>();
        simple.map(words).ok_or_else(|| modifier.unexpected("a modifier"))
    });
    described.collect()
}
