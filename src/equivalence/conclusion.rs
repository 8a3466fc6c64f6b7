//! From tallies to the result of each criterion, and from those to the verdict.

use super::criteria::{CRITERIA, Criterion, Method, Test};
use super::shape::Check;
use super::tally::{Tallies, Tally};
use super::{
    Assessment, CompareOptions, CriterionResult, CriterionVerdict as Verdict, Difference,
    Equivalence, IsoResult,
};
use crate::StepFile;

/// How many differences are listed for one test.
const MOST_FINDINGS: usize = 1000;

pub(super) fn results(
    files: [&StepFile; 2],
    options: &CompareOptions,
    mut tallies: Tallies,
) -> Vec<CriterionResult> {
    // Without faces, the curves are the shape.
    let mut has_no_faces = false;
    tallies.with(Method::Shape(Check::FaceDistance), |faces| {
        has_no_faces = faces.verdict() == Verdict::NotApplicable
    });
    let decides = |criterion: &Criterion, test: &Test| {
        let stands_in = has_no_faces
            && options.has_default()
            && test.method == Method::Shape(Check::EdgeDistance);
        options.decides(criterion, test) || (stands_in && !options.ignores(criterion, test))
    };
    let result = |criterion: &Criterion| {
        let mut result =
            unjudged(criterion, criterion.tests.iter().any(|test| decides(criterion, test)));
        for test in criterion.tests {
            let tally = tallies.take(test.method);
            let is_run = decides(criterion, test) || options.runs(criterion, test);
            result.add(
                test,
                if is_run { tally } else { Tally::not_run() },
                criterion.tests.len() > 1,
            );
        }
        result.findings.iter_mut().for_each(|finding| add_lines(finding, files));
        result
    };
    CRITERIA.iter().map(result).collect()
}

pub(super) fn verdict(criteria: &[CriterionResult]) -> Equivalence {
    match criteria.iter().filter(|one| one.decides).map(|one| one.assessment.verdict).max() {
        Some(Verdict::Fail) => Equivalence::Different,
        Some(Verdict::Pass) => Equivalence::Equivalent,
        _ => Equivalence::Inconclusive,
    }
}

fn unjudged(criterion: &Criterion, decides: bool) -> CriterionResult {
    CriterionResult {
        id: criterion.id,
        iso: criterion.iso_names().collect(),
        title: criterion.title,
        category: criterion.category,
        decides,
        assessment: Tally::not_run().assessment,
        parts: Vec::new(),
        findings: Vec::new(),
        findings_omitted: 0,
    }
}

impl CriterionResult {
    fn add(&mut self, test: &Test, Tally { mut assessment, mut findings }: Tally, is_part: bool) {
        assessment.unit = test.method.quantity().unit();
        findings.sort_by(|a, b| b.measured.unwrap_or(0.).total_cmp(&a.measured.unwrap_or(0.)));
        self.findings_omitted += findings.len().saturating_sub(MOST_FINDINGS);
        let listed = findings.into_iter().take(MOST_FINDINGS);
        self.findings.extend(listed.map(|finding| Difference { iso: test.iso, ..finding }));
        if let Some(iso) = test.iso.filter(|_| is_part) {
            self.parts.push(IsoResult { iso, assessment: assessment.clone() });
            assessment = Assessment::worse(std::mem::take(&mut self.assessment), assessment);
        }
        self.assessment = assessment;
    }
}

fn add_lines(finding: &mut Difference, files: [&StepFile; 2]) {
    for (at, file) in [&mut finding.a, &mut finding.b].into_iter().zip(files) {
        at.instances.retain_mut(|place| {
            file.document().get(place.instance).map(|found| place.line = found.line()).is_some()
        });
    }
}
