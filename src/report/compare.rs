//! A [`Comparison`] as a report.

use super::{Cell, Mark, MarkKind, Report, Reportable, Row, Side, Status, Table, Verdict};
use crate::equivalence::{
    Comparison, CriterionResult, CriterionVerdict, Difference, Equivalence, Whereabouts,
};

const CRITERIA: &[&str] = &["ID", "Criterion", "Measured", "Limit"];
const DIFFERENCES: &[&str] = &["ID", "Of", "Difference", "Measured"];
/// How many instances of one file a row names.
const NAMED_INSTANCES: usize = 4;

impl Reportable for Comparison {
    const COMMAND: &'static str = "compare";
    const COLUMNS: &'static [&'static str] =
        &["ID", "Criterion", "Of", "Difference", "Measured", "Limit"];
    const SHOWS_SHAPE: bool = true;

    fn report(&self) -> Report {
        let (status, label) = match self.verdict {
            Equivalence::Equivalent => (Status::Pass, "equivalent"),
            Equivalence::Different => (Status::Fail, "different"),
            Equivalence::Inconclusive => (Status::Incomplete, "inconclusive"),
        };
        let judged = || self.criteria.iter().filter(|one| verdict(one) != Verdict::Info);
        let (deciding, others): (Vec<_>, Vec<_>) = judged().partition(|one| one.decides);
        let differences = deciding.iter().chain(&others).flat_map(|criterion| {
            criterion.findings.iter().map(move |finding| difference_row(criterion, finding))
        });
        let differences = Table::new("Differences", DIFFERENCES, differences).grouped();
        let [deciding, others] = [deciding, others].map(|rows| rows.into_iter().map(criterion_row));
        Report::new(status, conclusion(self))
            .label(label)
            .setting("criteria", &self.selection)
            .setting("distance", format!("{} mm", self.limits.distance_mm))
            .distance_limit(self.limits.distance_mm)
            .notes(&self.notes)
            .notes(listing(self, CriterionVerdict::NotApplicable, "not applicable"))
            .notes(listing(self, CriterionVerdict::NotRun, "not run"))
            .table(Table::new("Criteria that decide", CRITERIA, deciding))
            .table(Table::new("Criteria that are only reported", CRITERIA, others))
            .table(differences)
    }
}

fn ids(comparison: &Comparison, keep: impl Fn(&CriterionResult) -> bool) -> Vec<&'static str> {
    comparison.criteria.iter().filter(|one| keep(one)).map(|one| one.id).collect()
}

fn listing(comparison: &Comparison, verdict: CriterionVerdict, words: &str) -> Option<String> {
    let ids = ids(comparison, |one| one.assessment.verdict == verdict);
    (!ids.is_empty()).then(|| format!("{words}: {}", ids.join(", ")))
}

fn conclusion(comparison: &Comparison) -> String {
    let deciding =
        |verdict| ids(comparison, |one| one.decides && one.assessment.verdict == verdict);
    let [failed, open, passed] =
        [CriterionVerdict::Fail, CriterionVerdict::Inconclusive, CriterionVerdict::Pass]
            .map(deciding);
    let total = failed.len() + open.len() + passed.len();
    match (failed.len(), open.len(), total) {
        (0, 0, 0) => "neither file has data for the criteria that decide".into(),
        (0, 0, 1) => format!("{} passes", passed[0]),
        (0, 0, _) => format!("all {total} criteria that decide and apply pass"),
        (0, _, _) => format!("{} could not be settled", open.join(", ")),
        _ => format!("by {}", failed.join(", ")),
    }
}

fn verdict(criterion: &CriterionResult) -> Verdict {
    match criterion.assessment.verdict {
        CriterionVerdict::NotRun | CriterionVerdict::NotApplicable => Verdict::Info,
        CriterionVerdict::Pass => Verdict::Pass,
        _ if !criterion.decides => Verdict::Warning,
        CriterionVerdict::Inconclusive => Verdict::Unchecked,
        CriterionVerdict::Fail => Verdict::Fail,
    }
}

fn criterion_row(criterion: &CriterionResult) -> Row {
    let found = &criterion.assessment;
    let cells = [
        criterion.id.into(),
        criterion.title.into(),
        Cell::rough(found.measured, found.unit),
        Cell::rough(found.limit, found.unit),
    ];
    let label = match found.verdict {
        CriterionVerdict::Inconclusive => "inconclusive",
        CriterionVerdict::Fail if !criterion.decides => "differs",
        _ => verdict(criterion).word(),
    };
    let bounds = found.bounds.filter(|_| found.verdict == CriterionVerdict::Inconclusive);
    let bounds = bounds.map(|bounds| bounds.map(|bound| Cell::rough(bound, found.unit)));
    let omitted = Some(criterion.findings_omitted).filter(|&count| count > 0);
    Row::new(criterion.id, verdict(criterion), cells)
        .label(label)
        .notes(found.reason.as_ref().filter(|_| found.verdict != CriterionVerdict::Pass))
        .notes(bounds.map(|[least, most]| format!("it lies between {least} and {most}")))
        .notes(omitted.map(|count| format!("{count} more differences are not listed")))
}

fn difference_row(criterion: &CriterionResult, finding: &Difference) -> Row {
    let cells = [
        criterion.id.into(),
        finding.subject.as_str().into(),
        finding.message.as_str().into(),
        Cell::rough(finding.measured, criterion.assessment.unit),
    ];
    let sides = [(Side::A, "A", &finding.a), (Side::B, "B", &finding.b)];
    let places: Vec<_> = sides.iter().filter_map(|(_, name, at)| place(name, at)).collect();
    let first = finding.a.instances.first();
    let row = Row::new(criterion.id, verdict(criterion), cells)
        .label(if criterion.decides { "fail" } else { "differs" })
        .about(format!("{} {:?}", finding.subject, finding.kind).trim())
        .at(first.map(|first| first.instance), first.map(|first| first.line))
        .notes((!places.is_empty()).then(|| places.join("; ")));
    sides.into_iter().fold(row, |row, (side, _, at)| {
        let mark = at.point.map(|point| Mark { kind: MarkKind::Defect, side, point, frame: None });
        row.showing(side, at.instances.iter().map(|one| one.instance)).marks(mark)
    })
}

/// As in "B: #15 (line 26) at (1, 2, 3)".
fn place(name: &str, at: &Whereabouts) -> Option<String> {
    let named = at.instances.iter().take(NAMED_INSTANCES);
    let named = named.map(|one| format!("#{} (line {})", one.instance, one.line));
    let more = at.instances.len().checked_sub(NAMED_INSTANCES).filter(|&more| more > 0);
    let more = more.map(|more| format!("and {more} more"));
    let point = at.point.map(|point| format!("at {}", Cell::from(point)));
    let words: Vec<_> = named.chain(more).chain(point).collect();
    (!words.is_empty()).then(|| format!("{name}: {}", words.join(" ")))
}
