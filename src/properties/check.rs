//! Judging all the stored values of a file.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::against::Pairing;
use super::causes::Causes;
use super::judge::Judgement;
use super::kinds::Kind;
use super::recompute::{Missing, Question, Recomputer};
use super::referenced::Files;
use super::rule::{Matter, Reading, Rule};
use super::stored::{Stored, StoredProperty};
use super::subject::{Description, Subject};
use super::{
    Check, CheckOptions, CheckedProperty, Family, PropertyValue, PropertyVerdict, ReferenceCycle,
};
use crate::StepFile;

/// The code of a row whose kind is unknown.
pub(super) const MALFORMED: &str = "malformed-property";

impl StepFile {
    /// Recomputes each stored validation property, and judges it.
    ///
    /// ```
    /// use stepproof::{CheckOptions, StepFile};
    ///
    /// let check = StepFile::open("examples/assembly.stp")?.check(&CheckOptions::default())?;
    /// for property in &check.properties {
    ///     println!("{} of {}: {:?}", property.name, property.subject, property.verdict);
    /// }
    /// assert!(check.passed());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the files that it refers to form a cycle.
    pub fn check(&self, options: &CheckOptions) -> Result<Check, ReferenceCycle> {
        run(self, None, options)
    }

    /// Judges the values that `original` stores by the geometry of this file, which a translator
    /// made from it.
    ///
    /// # Errors
    /// If the files that this one refers to form a cycle.
    pub fn check_against(
        &self,
        original: &Self,
        options: &CheckOptions,
    ) -> Result<Check, ReferenceCycle> {
        run(self, Some(original), options)
    }
}

/// One stored value on its way to a row.
struct Case<'c, 'a> {
    property: &'c StoredProperty<'a>,
    stored: &'c Stored<'a>,
    /// In the file whose geometry is measured.
    subject: &'c Result<Subject, Missing>,
    description: &'c Description,
    judgement: Judgement,
    reading: Option<Reading>,
}

/// Values that are of the same things, and must therefore agree under one reading.
#[derive(PartialEq, Eq, Hash)]
struct Kin<'c>(&'c Subject, Family, Result<Matter, Option<Reading>>);

fn run(
    file: &StepFile,
    original: Option<&StepFile>,
    options: &CheckOptions,
) -> Result<Check, ReferenceCycle> {
    let properties = StoredProperty::all(original.unwrap_or(file));
    let recomputer = Recomputer::new(file, Files::follow(file, &options.folders)?);
    let pairing = original.map(|original| Pairing::new(original, &recomputer));
    let locate = |property| match &pairing {
        Some(pairing) => pairing.locate(property),
        None => recomputer.subjects.locate(property),
    };
    let located: Vec<_> = properties.iter().map(locate).collect();
    let judge = Judge { recomputer: &recomputer, options };
    let mut cases = Vec::new();
    for (property, (subject, description)) in properties.iter().zip(&located) {
        cases.extend(property.values.iter().map(|stored| {
            let judgement = judge.value(property.family, stored, subject, None);
            Case { property, stored, subject, description, judgement, reading: None }
        }));
    }
    judge.reconsider(&mut cases);
    let mut causes = Causes::new(&recomputer);
    let present: BTreeSet<Family> = cases
        .iter()
        .filter(|case| case.stored.kind.is_some())
        .map(|case| case.property.family)
        .collect();
    let required = BTreeSet::from_iter(options.require.iter().copied());
    Ok(Check {
        properties: cases.into_iter().map(|case| case.row(&mut causes)).collect(),
        missing_families: required.difference(&present).copied().collect(),
        limits: options.tolerances,
        strict: options.strict,
        against: pairing.map(|pairing| pairing.round_trip()),
        referenced_files: recomputer
            .shapes
            .files
            .referenced_paths()
            .map(|path| path.display().to_string())
            .collect(),
        notes: file
            .model()
            .faults
            .iter()
            .chain(&file.model().notes)
            .map(ToString::to_string)
            .collect(),
    })
}

struct Judge<'j, 'f> {
    recomputer: &'j Recomputer<'f>,
    options: &'j CheckOptions,
}

impl Judge<'_, '_> {
    fn value(
        &self,
        family: Family,
        stored: &Stored<'_>,
        subject: &Result<Subject, Missing>,
        reading: Option<Reading>,
    ) -> Judgement {
        let against = |kind: &'static Kind, value: &PropertyValue| {
            let answer = subject.as_ref().map_err(Clone::clone).and_then(|subject| {
                let question = Question::new(kind, subject, stored.unit.unwrap_or(1.));
                let is_upper = stored.is_upper;
                self.recomputer.answer(&Question {
                    reading,
                    stored: Some(value),
                    is_upper,
                    ..question
                })
            });
            Judgement::of(kind, value, answer, &self.options.tolerances)
        };
        let malformed = |fault| Judgement::without_value(PropertyVerdict::Fail, format!("{fault}"));
        match (stored.kind, &stored.value) {
            (None, Err(fault)) if stored.item.is_none() => malformed(fault),
            (None, _) => Judgement::unchecked(stored.unknown_name(family)),
            (Some(kind), _) if kind.rule == Rule::Nothing => {
                Judgement::without_value(PropertyVerdict::Info, None)
            }
            (Some(Kind { rule: Rule::Unsupported(why), .. }), _) => Judgement::unchecked(why),
            (Some(kind), Ok(value)) => against(kind, value),
            (Some(kind), Err(fault)) => {
                let mut judgement = malformed(fault);
                if let Some(presumed) = stored.presumed.as_ref().map(|value| against(kind, value)) {
                    let agrees = presumed.verdict == PropertyVerdict::Pass;
                    judgement.hints.extend(
                        agrees.then(|| "in the unit of its context, the number agrees".into()),
                    );
                    judgement.computed = presumed.computed;
                }
                judgement
            }
        }
    }

    /// Gives failures a second look, among their kin.
    fn reconsider(&self, cases: &mut [Case<'_, '_>]) {
        let mut groups = FxHashMap::<_, Vec<&mut Case<'_, '_>>>::default();
        for case in cases {
            if let (Some(kind), Ok(subject), Ok(_)) =
                (case.stored.kind, case.subject, &case.stored.value)
            {
                let class =
                    kind.rule.matter().map(Matter::class).ok_or(kind.readings.first().copied());
                groups.entry(Kin(subject, kind.family, class)).or_default().push(case);
            }
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(|group| group[0].stored.item);
        for mut group in groups {
            if !self.options.strict {
                self.try_readings(&mut group);
            }
            excuse_centres_of_nothing(&mut group);
        }
    }

    /// A reading is taken for all of the group or for none, and only if more values agree under it.
    fn try_readings(&self, group: &mut [&mut Case<'_, '_>]) {
        if group.iter().all(|case| case.judgement.verdict != PropertyVerdict::Fail) {
            return;
        }
        let is_pass = |judgement: &&Judgement| judgement.verdict == PropertyVerdict::Pass;
        let readings_of =
            |case: &Case<'_, '_>| case.stored.kind.map_or(&[][..], |kind| kind.readings);
        let mut most = group.iter().map(|case| &case.judgement).filter(is_pass).count();
        let mut best = None;
        for reading in BTreeSet::from_iter(group.iter().flat_map(|case| readings_of(case))) {
            let again = |case: &&mut Case<'_, '_>| match readings_of(case).contains(reading) {
                true => self.value(case.property.family, case.stored, case.subject, Some(*reading)),
                false => case.judgement.clone(),
            };
            let judgements: Vec<_> = group.iter().map(again).collect();
            let passes = judgements.iter().filter(is_pass).count();
            if passes > most {
                (most, best) = (passes, Some((*reading, judgements)));
            }
        }
        let Some((reading, judgements)) = best else { return };
        for (case, judgement) in group.iter_mut().zip(judgements) {
            if judgement.computed != case.judgement.computed {
                (case.judgement, case.reading) = (judgement, Some(reading));
            }
        }
    }
}

/// Exporters that store a size of zero store some centre with it.
fn excuse_centres_of_nothing(group: &mut [&mut Case<'_, '_>]) {
    let is_nothing = group.iter().any(|case| {
        case.judgement.verdict == PropertyVerdict::Pass
            && case.stored.value == Ok(PropertyValue::Number(0.))
    });
    for case in group.iter_mut().filter(|_| is_nothing) {
        if case.judgement.verdict == PropertyVerdict::Fail && case.judgement.computed.is_none() {
            case.judgement =
                Judgement::without_value(PropertyVerdict::Info, case.judgement.reason.take());
        }
    }
}

impl Case<'_, '_> {
    fn row(self, causes: &mut Causes<'_, '_>) -> CheckedProperty {
        let Judgement {
            verdict,
            computed,
            deviation,
            limit,
            error,
            slack,
            light,
            reason,
            mut hints,
        } = self.judgement;
        let (definition, kind) = (self.property.definition, self.stored.kind);
        let is_judged =
            kind.is_none_or(|kind| !matches!(kind.rule, Rule::Nothing | Rule::Unsupported(_)));
        let malformed = is_judged && (kind.is_none() || self.stored.value.is_err());
        let is_amiss = matches!(verdict, PropertyVerdict::Fail | PropertyVerdict::Unchecked);
        if let (Some(kind), Ok(subject), true) = (kind, self.subject, is_amiss && !malformed) {
            hints.extend(causes.of(kind, subject));
        }
        CheckedProperty {
            definition: definition.number(),
            item: self.stored.item.map(|item| item.number()),
            line: self.stored.item.unwrap_or(definition.instance()).line(),
            family: self.property.family,
            name: self.stored.name.clone(),
            code: kind.map_or(MALFORMED, |kind| kind.code),
            subject: self.description.words.clone(),
            product: self.description.product,
            elements: self.description.elements.clone(),
            stored: self.stored.value.clone().ok(),
            computed,
            unit: kind.map_or("", |kind| kind.rule.form().unit()),
            deviation,
            limit,
            error,
            slack,
            verdict,
            light,
            reading: self.reading.map(Reading::name),
            malformed,
            reason,
            hints,
        }
    }
}
