//! Saved views: their cameras, their clipping and what they show.

use std::collections::BTreeSet;

use super::display::AnnotationPairs;
use super::in_file;
use crate::StepFile;
use crate::equivalence::criteria::Method;
use crate::equivalence::instances::{Likeness, Walker};
use crate::equivalence::pairing::Pairing;
use crate::equivalence::tally::{Tallies, Tally};
use crate::equivalence::{CompareLimits, Difference, DifferenceKind};
use crate::geometry::{Frame, Vector};
use crate::model::pmi::{Camera, Pmi, Scene, View};

pub(super) fn compare<'a>(
    files: [&'a StepFile; 2],
    pmi: &[Pmi; 2],
    annotations: &AnnotationPairs,
    walker: &mut Walker<'a>,
    tallies: &mut Tallies,
) {
    let [a, b] = pmi.each_ref().map(|pmi| pmi.views.as_slice());
    if a.is_empty() && b.is_empty() {
        return;
    }
    tallies.with(Method::ViewCount, |tally| {
        tally.assessment.values = Some([a, b].map(|views| vec![views.len() as f64]));
        let message = format!("there are {} in A and {} in B", a.len(), b.len());
        let difference = Difference::new(DifferenceKind::Changed, "saved views", message);
        tally.judge((a.len() != b.len()).then_some(difference));
    });
    let pairing = pair([a, b], pmi, walker.limits);
    for pair in pairing.pairs() {
        tallies.with(Method::MissingViews, Tally::agree);
        tallies.with(Method::Views, |tally| {
            Judging { files, pmi, annotations, views: pair }.judge(walker, tally);
        });
    }
    for side in 0..2 {
        for (_, only) in pairing.free(side) {
            let difference = Difference::one_sided(side, &only.name, "the view", [only.label]);
            for method in [Method::MissingViews, Method::Views] {
                tallies.with(method, |tally| tally.differ(difference.clone()));
            }
        }
    }
}

fn pair<'v>([a, b]: [&'v [View]; 2], pmi: &[Pmi; 2], limits: &CompareLimits) -> Pairing<'v, View> {
    let changes = |a: &View, b: &View| match (&a.camera, &b.camera) {
        (Ok(a), Ok(b)) => camera_changes(a, b, limits).len() as f64,
        _ => 1.,
    };
    let shows = |side: usize, view: &View| {
        view.scene.map_or(0, |scene| pmi[side].scenes[scene].annotations.len())
    };
    let mut pairing = Pairing::new(a, b);
    pairing.by_cost(
        |view| Some(view.name.trim()),
        |a, b| Some(2. * changes(a, b) + f64::from(shows(0, a) != shows(1, b))),
    );
    pairing.by_cost(|_| Some(()), |a, b| Some(changes(a, b)).filter(|&changes| changes == 0.));
    pairing
}

struct Judging<'r, 'a> {
    files: [&'a StepFile; 2],
    pmi: &'r [Pmi; 2],
    annotations: &'r AnnotationPairs,
    views: [&'r View; 2],
}

impl<'a> Judging<'_, 'a> {
    fn judge(&self, walker: &mut Walker<'a>, tally: &mut Tally) {
        let [a, b] = self.views;
        let mut changes = Vec::new();
        if a.name.trim() != b.name.trim() {
            changes.push(format!("it is named '{}' in B", b.name));
        }
        match [&a.camera, &b.camera] {
            [Ok(a), Ok(b)] => {
                changes.extend(camera_changes(a, b, walker.limits).into_iter().map(String::from))
            }
            [Err(fault), _] => tally.doubt(in_file(0, fault)),
            [_, Err(fault)] => tally.doubt(in_file(1, fault)),
        }
        let scenes =
            [0, 1].map(|side| self.views[side].scene.map(|scene| &self.pmi[side].scenes[scene]));
        if let [Some(first), Some(second)] = scenes {
            changes.extend(self.annotation_change([first, second]));
            match self.geometry([first, second], walker) {
                Likeness::Same => {}
                Likeness::Unknown(reason) => tally.doubt(reason),
                Likeness::Different { .. } => changes.push("it shows other geometry".into()),
            }
        }
        tally.judge((!changes.is_empty()).then(|| {
            Difference::new(DifferenceKind::Changed, &a.name, changes.join("; "))
                .between([a.label], [b.label])
        }));
    }

    fn annotation_change(&self, scenes: [&Scene; 2]) -> Option<String> {
        let [a, b] = [0, 1].map(|side| {
            let (pmi, scene) = (&self.pmi[side], scenes[side]);
            let hidden =
                scene.hidden.iter().filter_map(|&label| Some(pmi.annotation(label)?.label));
            let hidden: BTreeSet<_> = hidden.collect();
            let listed = scene.annotations.iter().map(|&index| pmi.annotations[index].label);
            listed.filter(|label| !hidden.contains(label)).collect::<BTreeSet<_>>()
        });
        let shared = a
            .iter()
            .filter(|label| self.annotations.get(label).is_some_and(|other| b.contains(other)));
        let shared = shared.count();
        let [only_a, only_b] = [a, b].map(|shown| shown.len() - shared);
        (only_a + only_b > 0)
            .then(|| format!("annotations shown: {only_a} only in A, {only_b} only in B"))
    }

    /// Only paired geometry counts: helper geometry has no counterpart to be compared with.
    fn geometry(&self, scenes: [&Scene; 2], walker: &mut Walker<'a>) -> Likeness {
        let owners = [0, 1].map(|side| self.files[side].instance(self.views[side].label));
        let lists: [fn(&Scene) -> Vec<u64>; 2] =
            [|scene| [&scene.shown[..], &scene.styled].concat(), |scene| scene.hidden.clone()];
        Likeness::all(lists.map(|list| {
            let paired = [0, 1].map(|side| {
                let items =
                    list(scenes[side]).into_iter().map(|label| self.files[side].instance(label));
                items.filter(|&item| !walker.counterparts.within(side, item).is_empty()).collect()
            });
            walker.links(owners, paired)
        }))
    }
}

fn camera_changes(a: &Camera, b: &Camera, limits: &CompareLimits) -> Vec<&'static str> {
    let near = |a: f64, b: f64| (a - b).abs() <= limits.distance_mm;
    let parallel = |a: Vector, b: Vector| (a - b).norm() <= limits.angle_degrees.to_radians();
    let same_plane = |a: &Frame, b: &Frame| parallel(a.z, b.z) && near(a.local(b.origin).z, 0.);
    let planes_within = |own: &Camera, other: &Camera| {
        own.section_planes.iter().all(|a| other.section_planes.iter().any(|b| same_plane(a, b)))
    };
    let clips_alike =
        |(a, b): (&Option<f64>, &Option<f64>)| a.zip(*b).map_or(a == b, |(a, b)| near(a, b));
    let checks = [
        (a.is_perspective == b.is_perspective, "the kind of projection differs"),
        (near((a.frame.origin - b.frame.origin).norm(), 0.), "the camera stands elsewhere"),
        (parallel(a.frame.z, b.frame.z) && parallel(a.frame.x, b.frame.x), "the camera is turned"),
        (
            near((a.projection_point - b.projection_point).norm(), 0.),
            "the projection point differs",
        ),
        (near(a.view_plane_distance, b.view_plane_distance), "the view plane differs"),
        (near(a.window[0], b.window[0]) && near(a.window[1], b.window[1]), "the window differs"),
        (
            a.depth_clipping.iter().zip(&b.depth_clipping).all(clips_alike),
            "the depth clipping differs",
        ),
        (planes_within(a, b) && planes_within(b, a), "the section planes differ"),
    ];
    checks.into_iter().filter(|(same, _)| !same).map(|(_, change)| change).collect()
}
