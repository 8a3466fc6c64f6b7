//! Faces, edges and vertices that are changed, turned over, lost or added.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::groups::Member;
use super::super::{Check, Difference, DifferenceKind, Outcome, Pair, ordered};
use super::bodies::Explained;
use super::words::{
    Change, are_concentric, curve_change, face_noun, radius_of_face, surface_change,
};
use super::{Cause, Effect, differences};
use crate::support::Number;
use kernel::geometry::query::distance::Figure;

/// Of the free curves without a counterpart, so many are held against each other.
const MOST_LEFT_OVER: usize = 64;

/// Elements to which the same has happened, such as the two halves of a hole.
struct Group {
    noun: &'static str,
    words: String,
    difference: Difference,
    follows: [Vec<u64>; 2],
}

struct Gathered {
    groups: Vec<Group>,
    places: FxHashMap<(&'static str, String), usize>,
    explained: Explained,
}

impl Gathered {
    /// `words` follow the element's name; `follows` are the labels of what changes with it.
    fn add(
        &mut self,
        noun: &'static str,
        words: String,
        found: Difference,
        follows: [Vec<u64>; 2],
    ) {
        let place = *self.places.entry((noun, words.clone())).or_insert(self.groups.len());
        if place == self.groups.len() {
            let difference = Difference { a: Vec::new(), b: Vec::new(), ..found.clone() };
            self.groups.push(Group { noun, words, difference, follows: Default::default() });
        }
        let group = &mut self.groups[place];
        let named = [(&mut group.difference.a, found.a), (&mut group.difference.b, found.b)];
        for (side, ((known, labels), follows)) in named.into_iter().zip(follows).enumerate() {
            known.extend(labels.into_iter().filter(|&label| self.explained[side].insert(label)));
            group.follows[side].extend(follows);
        }
    }

    /// From here on, what only follows from a face is not a cause of its own.
    fn settle(&mut self) {
        for group in &self.groups {
            (0..2).for_each(|side| self.explained[side].extend(&group.follows[side]));
        }
    }

    fn is_open(&self, side: usize, member: &Member) -> bool {
        !self.explained[side].contains(&member.label)
    }
}

/// The labels of some edges, and of the faces that they bound.
fn around(figure: &Figure, edges: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let of_edge = |edge: usize| {
        let faces = figure.edges[edge].faces.iter().map(|&face| figure.faces[face].label);
        faces.chain(figure.edges[edge].stroke().map(|stroke| stroke.label))
    };
    edges.into_iter().flat_map(of_edge).collect()
}

/// A face's neighbours and their edges, which end elsewhere once it has changed.
fn around_face(figure: &Figure, face: usize) -> Vec<u64> {
    let edges = || figure.faces[face].sides.iter().map(|side| side.edge);
    let neighbours = edges().flat_map(|edge| &figure.edges[edge].faces);
    let beyond = neighbours.flat_map(|&next| figure.faces[next].sides.iter());
    let mut labels = around(figure, edges());
    labels.extend(beyond.map(|side| side.stroke.label));
    labels.sort_unstable();
    labels.dedup();
    labels
}

fn changed(members: [&Member; 2], size: f64) -> Difference {
    let (labels, points) = (members.map(|one| vec![one.label]), members.map(|one| Some(one.point)));
    Difference::new(DifferenceKind::Redefined, labels, points, String::new()).of_size(size)
}

impl Pair<'_> {
    pub(super) fn element_causes(&self, outcomes: &[Outcome], explained: Explained) -> Vec<Cause> {
        let mut all = Gathered { groups: Vec::new(), places: FxHashMap::default(), explained };
        self.changed_faces(&mut all);
        for found in differences(outcomes, Check::Normal) {
            if found.measured.is_some_and(|angle| angle > FRAC_PI_2) {
                let found = Difference { measured: None, ..found.clone() };
                all.add("face", " is turned over".into(), found, Default::default());
            }
        }
        (0..2).for_each(|side| self.faces_alone(side, &mut all));
        all.settle();
        self.changed_edges(&mut all);
        self.curves_alone(&mut all);
        all.settle();
        for found in differences(outcomes, Check::VertexDistance) {
            let by = Number::rough(found.measured.unwrap_or_default(), "mm");
            all.add(
                "vertex",
                format!(" is moved by {by}"),
                found.clone(),
                self.around_vertex(found),
            );
        }
        all.groups.into_iter().filter_map(|group| self.in_one(group)).collect()
    }

    fn in_one(&self, Group { noun, words, difference, follows }: Group) -> Option<Cause> {
        let side = usize::from(difference.a.is_empty());
        let labels = [&difference.a, &difference.b][side];
        let name = self.shapes[side].files.cite(*labels.first()?);
        let more = match labels.len() - 1 {
            0 => String::new(),
            count => format!(" (with {count} more)"),
        };
        let message = format!("{noun} {name}{more}{words}");
        Some(Cause {
            difference: Difference { message, ..difference },
            effect: Effect::Elements(follows),
        })
    }

    /// Whether a face that is cut otherwise in the other shape is also off it, for the most part.
    fn has_left(&self, side: usize, member: &Member) -> bool {
        let samples = &self.survey().0[side][member.element];
        let off = samples.iter().filter(|sample| sample.closest().1.distance > self.limit());
        !self.figures()[side].faces[member.element].is_facet() && 2 * off.count() > samples.len()
    }

    fn changed_faces(&self, all: &mut Gathered) {
        let figures = self.figures();
        // A face that has grown over a lost one is not that face changed.
        let stayed = [0, 1].map(|side| {
            let stayed = self.faces().regrouped(side).filter(|own| !self.has_left(side, own));
            stayed.map(|own| own.element).collect::<FxHashSet<_>>()
        });
        for members in self.faces().main_links() {
            let faces = [0, 1].map(|side| &figures[side].faces[members[side].element]);
            let has_stayed = (0..2).any(|side| stayed[side].contains(&members[side].element));
            let is_other = has_stayed && !are_concentric(faces, self.limit());
            if is_other || faces.iter().any(|face| face.is_facet()) {
                continue;
            }
            if let Some(Change { words, size }) = surface_change(faces, self.limit()) {
                let follows = [0, 1].map(|side| around_face(figures[side], members[side].element));
                all.add(face_noun(faces[0]), words, changed(members, size), follows);
            }
        }
    }

    fn faces_alone(&self, side: usize, all: &mut Gathered) {
        let figure = self.figures()[side];
        let absorbed = self.faces().regrouped(side).filter(|one| self.has_left(side, one));
        let alone = self.faces().unpaired(side).chain(absorbed);
        let mut alone: Vec<_> = alone.filter(|one| all.is_open(side, one)).collect();
        // A hole or a fillet takes its floor and its corners with it.
        alone.sort_by_key(|member| radius_of_face(&figure.faces[member.element]).is_none());
        for member in alone {
            let face = &figure.faces[member.element];
            let radius =
                radius_of_face(face).map(|own| format!(" of radius {}", Number::full(own, "mm")));
            let words = format!("{} is {}", radius.unwrap_or_default(), ["lost", "added"][side]);
            let follows = ordered(side, around_face(figure, member.element), Vec::new());
            let found = Difference::alone(side, "face", member.label, member.point);
            all.add(face_noun(face), words, found, follows);
        }
    }

    fn curve_change(&self, members: [&Member; 2]) -> Option<Change> {
        let [a, b] = [0, 1].map(|side| self.figures()[side].edges[members[side].element].stroke());
        curve_change([a?, b?], self.limit())
    }

    fn changed_edges(&self, all: &mut Gathered) {
        let figures = self.figures();
        for members in self.edges().main_links() {
            let is_open = (0..2).all(|side| all.is_open(side, members[side]));
            if let Some(Change { words, size }) = self.curve_change(members).filter(|_| is_open) {
                let is_free = figures[0].edges[members[0].element].is_free;
                let follows = [0, 1].map(|side| around(figures[side], [members[side].element]));
                all.add(
                    if is_free { "free curve" } else { "edge" },
                    words,
                    changed(members, size),
                    follows,
                );
            }
        }
    }

    fn curves_alone(&self, all: &mut Gathered) {
        let alone = [0, 1].map(|side| {
            let is_free = |member: &&Member| self.figures()[side].edges[member.element].is_free;
            self.edges().unpaired(side).filter(is_free).collect::<Vec<_>>()
        });
        for &own in alone[0].iter().take(MOST_LEFT_OVER) {
            let others = alone[1].iter().take(MOST_LEFT_OVER).filter(|other| all.is_open(1, other));
            let changes =
                others.filter_map(|&other| Some((other, self.curve_change([own, other])?)));
            if let Some((other, change)) = changes.min_by(|a, b| a.1.size.total_cmp(&b.1.size)) {
                all.add(
                    "free curve",
                    change.words,
                    changed([own, other], change.size),
                    Default::default(),
                );
            }
        }
        for (side, alone) in alone.iter().enumerate() {
            for member in alone {
                if all.is_open(side, member) {
                    let found = Difference::alone(side, "curve", member.label, member.point);
                    let words = format!(" is {}", ["lost", "added"][side]);
                    all.add("free curve", words, found, Default::default());
                }
            }
        }
    }

    /// The edges that end at a vertex, and their faces.
    fn around_vertex(&self, found: &Difference) -> [Vec<u64>; 2] {
        let reach = 2. * found.measured.unwrap_or_default();
        [0, 1].map(|side| {
            let figure = self.figures()[side];
            let near =
                found.points[side].iter().flat_map(|&point| figure.edges.within(point, reach));
            around(figure, near.map(|(edge, _)| edge))
        })
    }
}
