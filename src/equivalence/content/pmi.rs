//! The criteria that rest on the PMI of both files.

use std::collections::BTreeMap;

use part21::Instance;

use super::attributes::{Attributes, text};
use super::definitions::{self, Definition, sorted};
use super::{display, figures, in_file, views};
use crate::StepFile;
use crate::equivalence::alignment::Alignment;
use crate::equivalence::counterparts::Counterparts;
use crate::equivalence::criteria::{Method, Semantic};
use crate::equivalence::instances::Walker;
use crate::equivalence::tally::{Tallies, Tally};
use crate::equivalence::{Difference, DifferenceKind};
use crate::model::pmi::{Element, ElementKind, Links, Pmi};

fn reads_pmi(method: Method) -> bool {
    matches!(
        method,
        Method::Definition(_)
            | Method::Display(_)
            | Method::PmiCount
            | Method::MissingPmi
            | Method::Views
            | Method::ViewCount
            | Method::MissingViews
            | Method::Attributes
    )
}

pub(super) fn compare<'a>(
    files: [&'a StepFile; 2],
    alignment: &Alignment,
    walker: &mut Walker<'a>,
    tallies: &mut Tallies,
) {
    if !tallies.wants(reads_pmi) {
        return;
    }
    let counterparts = &alignment.counterparts;
    let links = files.map(|file| Links::of(file.document()));
    let pmi = [0, 1].map(|side| Pmi::read(files[side], &links[side]));
    if tallies.wants(|method| matches!(method, Method::Definition(_) | Method::MissingPmi)) {
        let elements = [0, 1].map(|side| {
            let define = |element| {
                definition(element, side, files[side], (&pmi[side], &links[side]), counterparts)
            };
            pmi[side].elements.iter().map(define).collect()
        });
        definitions::compare(&elements, Some(Method::MissingPmi), walker, tallies);
    }
    if tallies.wants(|method| method == Method::Attributes) {
        let attributes = [0, 1].map(|side| {
            let (file, pmi, links) = (files[side], &pmi[side], &links[side]);
            Attributes { side, file, pmi, links, counterparts }.definitions()
        });
        definitions::compare(&attributes, None, walker, tallies);
    }
    let draws = |method| matches!(method, Method::Display(_) | Method::MissingPmi | Method::Views);
    let annotations =
        tallies.wants(draws).then(|| display::compare(files, &pmi, alignment, walker, tallies));
    views::compare(files, &pmi, &annotations.unwrap_or_default(), walker, tallies);
    tallies.with(Method::PmiCount, |tally| compare_counts(&pmi, tally));
    for (side, pmi) in pmi.iter().enumerate() {
        for (_, tally) in tallies.iter_mut().filter(|(method, _)| reads_pmi(*method)) {
            pmi.faults.iter().take(1).for_each(|fault| tally.doubt(in_file(side, fault)));
        }
    }
}

fn family(kind: ElementKind) -> &'static str {
    match kind {
        ElementKind::Size => "size dimension",
        ElementKind::Location => "location dimension",
        ElementKind::Tolerance => "tolerance",
        ElementKind::Datum => "datum",
        ElementKind::DatumFeature => "datum feature",
        ElementKind::DatumTarget => "datum target",
        ElementKind::Note => "note",
    }
}

pub(super) fn semantic(element: &Element) -> Semantic {
    match element.kind {
        ElementKind::Size | ElementKind::Location => Semantic::Dimension,
        ElementKind::Tolerance => Semantic::Tolerance,
        ElementKind::Datum | ElementKind::DatumFeature => Semantic::Datum,
        ElementKind::DatumTarget => Semantic::DatumTarget,
        ElementKind::Note if element.items.as_ref().is_ok_and(Vec::is_empty) => {
            Semantic::DrawingNote
        }
        ElementKind::Note => Semantic::ElementNote,
    }
}

fn definition<'a>(
    element: &Element,
    side: usize,
    file: &'a StepFile,
    (pmi, links): (&Pmi, &Links<'a>),
    counterparts: &Counterparts,
) -> Definition<'a> {
    let mut terms = element.terms.clone().unwrap_or_default();
    for (datum, place) in element.datums.iter().flatten().zip(1..) {
        let words = [std::slice::from_ref(&datum.label), &datum.modifiers].concat();
        terms.push(text(&format!("datum {place}"), &words.join(" ")));
    }
    let rows = element.lower_rows.iter().filter_map(|&row| pmi.element(row));
    terms.extend(rows.map(|row| text("lower row", &row.name)));
    let faults =
        [element.terms.as_ref().err(), element.datums.as_ref().err(), element.items.as_ref().err()];
    let linked = element.items.iter().flatten().map(|item| file.instance(item.label));
    Definition {
        instance: file.instance(element.label),
        method: Method::Definition(semantic(element)),
        family: family(element.kind),
        name: element.name.trim().into(),
        owner: element.owner.and_then(|owner| counterparts.of(side, owner)),
        terms: if element.kind == ElementKind::Note { terms } else { sorted(terms) },
        links: linked.chain(target_placements(element, file, links)).collect(),
        fault: faults.into_iter().flatten().next().cloned(),
    }
}

/// Where a datum target lies, which is among its parameters.
fn target_placements<'a>(
    element: &Element,
    file: &'a StepFile,
    links: &Links<'a>,
) -> Vec<Instance<'a>> {
    let properties = links.properties(file.instance(element.label));
    let properties = properties.iter().filter(|_| element.kind == ElementKind::DatumTarget);
    let parameters = properties.flat_map(|property| links.representations(property.instance()));
    let items = parameters
        .filter_map(|listed| listed.items().ok())
        .flat_map(|items| items.iter().flatten());
    items.map(|item| item.instance()).filter(|item| item.is::<schemas::Placement>()).collect()
}

fn compare_counts(pmi: &[Pmi; 2], tally: &mut Tally) {
    let mut counts: BTreeMap<String, [usize; 2]> = BTreeMap::new();
    for (side, pmi) in pmi.iter().enumerate() {
        let semantic = pmi.elements.iter().map(|element| match element.kind {
            ElementKind::Tolerance => format!("{} tolerance", element.name),
            kind => family(kind).to_owned(),
        });
        let drawn =
            pmi.annotations.iter().map(|one| format!("drawn {}", figures::class(one, pmi).noun()));
        semantic.chain(drawn).for_each(|kind| counts.entry(kind).or_default()[side] += 1);
    }
    if !counts.is_empty() {
        tally.assessment.values =
            Some([0, 1].map(|side| vec![counts.values().map(|both| both[side] as f64).sum()]));
    }
    for (kind, [a, b]) in counts {
        let message = || format!("there are {a} in A and {b} in B");
        tally.judge((a != b).then(|| Difference::new(DifferenceKind::Changed, &kind, message())));
    }
}
