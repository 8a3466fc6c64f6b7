//! Compares the shapes of a plan, and gathers what is found.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Assemblies;
use super::plan::Job;
use crate::equivalence::causes::Reach;
use crate::equivalence::counterparts::Match;
use crate::equivalence::criteria::{AssemblyCheck, Check, Method};
use crate::equivalence::result::{
    Assessment, CriterionVerdict as Verdict, Difference, DifferenceKind,
};
use crate::equivalence::shape::{
    self, Cause, Compared, Effect, Judgement, Outcome, Shape, Tolerances,
};
use crate::equivalence::tally::{Tallies, TestTally, on_side};
use crate::model::pairing::ComponentPair;
use crate::support::progress::Stage;
use kernel::geometry::Transform;

const COMPONENT_SHAPE: Method = Method::Assembly(AssemblyCheck::ComponentShape);
/// What two parts must pass to have the same shape. Edges count only where there are no faces.
const SAME_SHAPE: [Check; 5] =
    [Check::FaceDistance, Check::PointDistance, Check::Normal, Check::Volume, Check::EdgeDistance];
const MATCHING: [Check; 3] = [Check::MissingFace, Check::MissingEdge, Check::PointDistance];

/// The elements that are each other's.
pub(super) struct Matched {
    pub matches: Vec<Match>,
    pub is_partial: bool,
}

/// Which checks a job runs.
struct Needs<'t> {
    tallies: &'t Tallies,
    component_shapes: bool,
    matches: bool,
}

impl<'f> Assemblies<'f> {
    pub(super) fn compare_shapes(&self, pairs: &[ComponentPair], tallies: &mut Tallies) -> Matched {
        let needs = Needs {
            tallies,
            component_shapes: self.is_assembly()
                && tallies.wants(|method| method == COMPONENT_SHAPE),
            matches: tallies.wants(Method::needs_matches),
        };
        if !(needs.component_shapes
            || needs.matches
            || tallies.wants(|method| matches!(method, Method::Shape(_))))
        {
            return Matched { matches: Vec::new(), is_partial: true };
        }
        let plan = self.plan(pairs);
        let mut done = self.run(plan.jobs, &needs, true);
        let placed = done.len();
        if needs.component_shapes || needs.matches {
            done.extend(self.run(self.jobs_in_own_frames(pairs, &done), &needs, false));
        }
        for (job, compared) in &done[..placed] {
            for outcome in &compared.outcomes {
                tallies.with(Method::Shape(outcome.check), |tally| {
                    tally.absorb(tally_of(outcome, job))
                });
            }
        }
        self.blame(&done, placed, tallies);
        if let Some(gap) = &plan.gap {
            tallies.doubt(|method| matches!(method, Method::Shape(_)), gap);
        }
        tallies.with(COMPONENT_SHAPE, |tally| self.judge_components(pairs, &done, tally));
        let outcomes = done.iter().flat_map(|(_, compared)| &compared.outcomes);
        let is_open =
            |one: &Outcome| MATCHING.contains(&one.check) && one.judgement == Judgement::Undecided;
        let is_partial = plan.gap.is_some() || outcomes.into_iter().any(is_open);
        Matched {
            matches: done.into_iter().flat_map(|(_, compared)| compared.matches).collect(),
            is_partial,
        }
    }

    fn run(
        &self,
        jobs: Vec<Job<'f>>,
        needs: &Needs<'_>,
        is_placed: bool,
    ) -> Vec<(Job<'f>, Compared)> {
        let tolerances = Tolerances::new(self.limits, self.is_assembly().then_some(self.diagonal));
        let compare = |job: Job<'f>| {
            let has_faces = self.has_faces(&job);
            let wanted = |check| {
                let for_sameness =
                    SAME_SHAPE.contains(&check) && !(has_faces && check == Check::EdgeDistance);
                (is_placed && needs.tallies.wants(|method| method == Method::Shape(check)))
                    || (for_sameness
                        && self.is_assembly()
                        && (needs.component_shapes || needs.matches))
                    || (needs.matches && MATCHING.contains(&check))
            };
            let [a, b] = [0, 1].map(|side| Shape::of(self.trees[side].files, &job.shapes[side]));
            let compared =
                shape::compare([&a, &b], &tolerances, &wanted, self.may_have_causes(&job));
            (job, compared)
        };
        let progress = self.trees[0].files.assembly.main().progress();
        let compare = progress.counting(Stage::ComparingShapes, jobs.len(), compare);
        jobs.into_par_iter().map(compare).collect()
    }

    /// Not where the shapes only differ since a component has moved or is missing.
    fn may_have_causes(&self, job: &Job<'f>) -> bool {
        job.relative == Transform::IDENTITY
            && (job.parts.is_some()
                || !self.is_assembly()
                || job.shapes.iter().all(|own| !own.is_empty()))
    }

    /// The first `placed` jobs are those of the plan, and the others are of parts in their own frames.
    fn blame(&self, done: &[(Job<'f>, Compared)], placed: usize, tallies: &mut Tallies) {
        if let Some(scale) = self.scale_of_all(done) {
            return tallies.blame(scale, Reach::Model);
        }
        let mut told = FxHashSet::default();
        for (job, compared) in done {
            for cause in &compared.causes {
                let difference = finding(&cause.difference, job);
                let reach = match &cause.effect {
                    // The parts in their own frames say what is their shape, and what their place.
                    _ if job.parts.is_none() && done.len() > placed => continue,
                    Effect::Scale(_) | Effect::Shape => Reach::Part,
                    Effect::Elements(labels) => Reach::Elements([0, 1].map(|side| {
                        // That the part has another shape follows too.
                        let part = job.parts.and_then(|parts| self.components(parts)[side].label());
                        labels[side].iter().copied().chain(part).collect()
                    })),
                };
                if told.insert((&job.subject, &cause.difference.message)) {
                    tallies.blame(difference, reach);
                }
            }
        }
    }

    /// The cause, if all the parts that have faces are scaled by one factor.
    fn scale_of_all(&self, done: &[(Job<'f>, Compared)]) -> Option<Difference> {
        let scaled = |(job, compared): &(Job<'f>, Compared)| match compared.causes.first()? {
            Cause { difference, effect: Effect::Scale(factor) } => {
                Some((factor.clone(), finding(difference, job)))
            }
            _ => None,
        };
        if let [only] = done
            && (only.0.parts.is_none() || !self.is_assembly())
        {
            return scaled(only).map(|(_, difference)| difference);
        }
        let is_part =
            |job: &Job<'f>| job.parts.is_some() && self.may_have_causes(job) && self.has_faces(job);
        let mut parts = done.iter().filter(|(job, _)| is_part(job)).map(scaled);
        let (factor, _) = parts.next()??;
        let [a, b] = self.components(self.roots);
        let message = format!("every part is scaled by {factor}");
        let difference = Difference::new(DifferenceKind::Changed, a.name(), message)
            .between(a.label(), b.label());
        parts.all(|other| other.is_some_and(|other| other.0 == factor)).then_some(difference)
    }

    fn has_faces(&self, job: &Job<'f>) -> bool {
        let mut counts = job.shapes.iter().flatten().map(|body| body.properties().counts);
        counts.any(|counts| counts.faces + counts.facets > 0)
    }

    /// Paired components whose own bodies are to have one shape.
    fn shaped<'p>(&self, pairs: &'p [ComponentPair]) -> impl Iterator<Item = &'p ComponentPair> {
        pairs.iter().filter(|pair| {
            let [a, b] = self.components(pair.components);
            pair.components != self.roots && a.is_assembly() == b.is_assembly()
        })
    }

    /// For each pair of parts, the job that says whether they have one shape: one in which they
    /// coincide, however they stand, or else the one in their own frames.
    fn telling<'d>(
        &self,
        done: &'d [(Job<'f>, Compared)],
    ) -> FxHashMap<[usize; 2], (&'d Job<'f>, TestTally)> {
        let mut telling: FxHashMap<_, (&Job<'f>, TestTally)> = FxHashMap::default();
        for (job, compared) in done {
            let Some(parts) = job.parts else { continue };
            let has_faces = self.has_faces(job);
            let counts = |one: &&Outcome| {
                SAME_SHAPE.contains(&one.check) && !(has_faces && one.check == Check::EdgeDistance)
            };
            let mut tally = TestTally::default();
            compared
                .outcomes
                .iter()
                .filter(counts)
                .for_each(|one| tally.absorb(tally_of(one, job)));
            let is_settled =
                telling.get(&parts).is_some_and(|(_, known)| known.verdict() == Verdict::Pass);
            if !is_settled
                && (tally.verdict() == Verdict::Pass || job.relative == Transform::IDENTITY)
            {
                telling.insert(parts, (job, tally));
            }
        }
        telling
    }

    fn jobs_in_own_frames(
        &self,
        pairs: &[ComponentPair],
        done: &[(Job<'f>, Compared)],
    ) -> Vec<Job<'f>> {
        let telling = self.telling(done);
        let is_open = |pair: &&ComponentPair| {
            let has_bodies =
                self.components(pair.components).iter().any(|one| !one.bodies.is_empty());
            has_bodies && !telling.contains_key(&pair.components)
        };
        let job = |pair: &ComponentPair| {
            self.part_job(pair.components, Transform::IDENTITY, pair.places[0])
        };
        self.shaped(pairs).filter(is_open).map(job).collect()
    }

    fn judge_components(
        &self,
        pairs: &[ComponentPair],
        done: &[(Job<'f>, Compared)],
        tally: &mut TestTally,
    ) {
        let telling = self.telling(done);
        for pair in self.shaped(pairs) {
            let [a, b] = self.components(pair.components);
            if let Some(gap) = [a, b]
                .iter()
                .enumerate()
                .find_map(|(side, one)| Some(on_side(side, one.gap.as_ref()?)))
            {
                tally.doubt(gap);
                continue;
            }
            let Some((_, found)) = telling.get(&pair.components) else { continue };
            match found.verdict() {
                Verdict::Fail => {
                    let worst = found
                        .findings
                        .iter()
                        .find(|one| one.a.point.is_some())
                        .or(found.findings.first());
                    let cause = worst.map_or(String::new(), |worst| format!(": {}", worst.message));
                    let points =
                        [worst.and_then(|one| one.a.point), worst.and_then(|one| one.b.point)];
                    let difference = Difference::new(
                        DifferenceKind::Changed,
                        a.name(),
                        format!("the shapes differ in their own frames{cause}"),
                    );
                    tally.differ(
                        difference
                            .between(a.label(), b.label())
                            .at(points.map(|point| point.map(Into::into))),
                    );
                }
                Verdict::Inconclusive => tally
                    .doubt(found.assessment.reason.as_deref().unwrap_or("a shape is not settled")),
                _ => tally.agree(),
            }
        }
    }
}

fn tally_of(outcome: &Outcome, job: &Job<'_>) -> TestTally {
    let verdict = match outcome.judgement {
        Judgement::Same => Verdict::Pass,
        Judgement::Different => Verdict::Fail,
        Judgement::Undecided => Verdict::Inconclusive,
        Judgement::NoData => Verdict::NotApplicable,
    };
    let Outcome { measured, bounds, limit, values, reason, .. } = outcome.clone();
    let mut assessment = Assessment { verdict, measured, bounds, limit, values, reason, unit: "" };
    if is_distance(outcome.check) && job.slack > 0. {
        allow_for(job.slack, &mut assessment);
    }
    let findings = outcome.differences.iter().map(|found| finding(found, job));
    TestTally { assessment, findings: findings.collect() }
}

fn finding(found: &shape::Difference, job: &Job<'_>) -> Difference {
    Difference::new(kind(found.kind), &job.subject, &found.message)
        .between(found.a.iter().copied(), found.b.iter().copied())
        .at(found.points.map(|point| point.map(|point| job.place.point(point))))
        .measuring(found.measured)
}

fn is_distance(check: Check) -> bool {
    use Check::*;
    matches!(
        check,
        PointDistance
            | EdgeDistance
            | FaceDistance
            | BoundaryDistance
            | CloudDistance
            | FreeCurveDistance
            | VertexDistance
    )
}

/// Widens the bounds of a distance by how far the placements differ.
fn allow_for(slack: f64, assessment: &mut Assessment) {
    let (Some([lower, upper]), Some(limit)) = (assessment.bounds, assessment.limit) else { return };
    let [lower, upper] = [(lower - slack).max(0.), upper + slack];
    assessment.bounds = Some([lower, upper]);
    if assessment.verdict == Verdict::Pass && upper > limit {
        assessment.verdict = Verdict::Inconclusive;
        assessment.reason =
            Some("a small difference of placements could take it over the limit".into());
    }
}

fn kind(kind: shape::DifferenceKind) -> DifferenceKind {
    match kind {
        shape::DifferenceKind::Split => DifferenceKind::Split,
        shape::DifferenceKind::Merged => DifferenceKind::Merged,
        shape::DifferenceKind::Compound => DifferenceKind::Compound,
        shape::DifferenceKind::Removed => DifferenceKind::Removed,
        shape::DifferenceKind::Added => DifferenceKind::Added,
        shape::DifferenceKind::Apart => DifferenceKind::Apart,
        shape::DifferenceKind::Redefined => DifferenceKind::Changed,
        shape::DifferenceKind::Turned => DifferenceKind::Turned,
    }
}
