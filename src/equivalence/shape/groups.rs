//! Faces or edges in groups that take each other's place.

use std::collections::BTreeMap;

use super::{Difference, DifferenceKind, Judgement, Match, Outcome, ordered};
use kernel::DisjointSets;
use kernel::geometry::{BoundingBox, Point};

/// Groups of more members than this are not searched for members that coincide.
const MAX_COINCIDENT: usize = 64;
/// An element that lies on no other may be paired with one that is this share of its size away.
const REACH: f64 = 0.1;

/// No sighting that is farther from an element of this size can link it.
pub(super) fn reach(size: f64, limit: f64) -> f64 {
    (REACH * size).max(limit)
}

/// The members of A and of B in each connected part of a graph whose links lead from A to B.
pub(super) fn linked_groups(
    counts: [usize; 2],
    links: impl Iterator<Item = [usize; 2]>,
) -> Vec<[Vec<usize>; 2]> {
    let mut components = DisjointSets::new(counts[0] + counts[1]);
    links.for_each(|[a, b]| components.join(a, counts[0] + b));
    let mut groups: BTreeMap<_, [Vec<usize>; 2]> = BTreeMap::new();
    for index in 0..counts[0] + counts[1] {
        let side = usize::from(index >= counts[0]);
        groups.entry(components.leader(index)).or_default()[side].push(index - side * counts[0]);
    }
    groups.into_values().collect()
}

/// The name of a kind of curve or surface with its article, and whether it is analytic.
pub(super) type Kind = (&'static str, bool);

/// A face, a tessellated face, an edge or a free curve.
#[derive(Debug, Clone)]
pub(super) struct Member {
    pub label: u64,
    /// Its index in the figure; for a tessellated face, that of its first triangle.
    pub element: usize,
    pub bounds: BoundingBox,
    /// A point of it.
    pub point: Point,
    /// A point that does not depend on how it is numbered or which way it runs.
    pub centre: Point,
    /// The kind of its curve or surface.
    pub kind: Kind,
}

/// A point of one member that runs alongside a member of the other shape.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub side: usize,
    pub from: usize,
    pub to: usize,
    pub distance: f64,
    /// Whether the point is farther than the limit from the other's rim.
    pub is_deep: bool,
}

#[derive(Debug)]
pub(super) struct ElementPairing {
    noun: &'static str,
    pub members: [Vec<Member>; 2],
    groups: Vec<[Vec<usize>; 2]>,
    /// The group of each member.
    group_of: [Vec<usize>; 2],
    /// How many sightings link each pair of members.
    links: BTreeMap<[usize; 2], usize>,
    pub gaps: [Option<String>; 2],
    /// Why there is nothing to pair.
    pub void: Option<&'static str>,
}

impl ElementPairing {
    /// Members that lie on each other are linked first. Those that are left over are then linked to
    /// left-over ones nearby, so that a face that has only moved a little is still itself.
    pub fn new(
        noun: &'static str,
        members: [Vec<Member>; 2],
        sightings: &[Sighting],
        limit: f64,
        gaps: [Option<String>; 2],
    ) -> Self {
        let counts = [members[0].len(), members[1].len()];
        let mut is_linked = counts.map(|count| vec![false; count]);
        let mut links = BTreeMap::new();
        let ends = |seen: &Sighting| ordered(seen.side, seen.from, seen.to);
        for [a, b] in
            sightings.iter().filter(|seen| seen.is_deep && seen.distance <= limit).map(ends)
        {
            (is_linked[0][a], is_linked[1][b]) = (true, true);
            *links.entry([a, b]).or_default() += 1;
        }
        for seen in sightings {
            let [a, b] = ends(seen);
            let size = members[0][a].bounds.diagonal().min(members[1][b].bounds.diagonal());
            if !is_linked[0][a] && !is_linked[1][b] && seen.distance <= reach(size, limit) {
                *links.entry([a, b]).or_default() += 1;
            }
        }
        let groups = linked_groups(counts, links.keys().copied()).into_iter();
        let groups: Vec<_> = groups
            .flat_map(|group| one_to_one(&members, &group, limit).unwrap_or_else(|| vec![group]))
            .collect();
        let mut group_of = counts.map(|count| vec![0; count]);
        for (index, group) in groups.iter().enumerate() {
            (0..2).for_each(|side| {
                group[side].iter().for_each(|&member| group_of[side][member] = index)
            });
        }
        Self { noun, members, groups, group_of, links, gaps, void: None }
    }

    /// The member that an element of a figure is, or is a triangle of.
    pub fn member_of(members: &[Member], element: usize) -> usize {
        members.partition_point(|member| member.element <= element).saturating_sub(1)
    }

    /// Whether two faces of the figures are in one group.
    pub fn are_paired(&self, elements: [usize; 2]) -> bool {
        let [a, b] = [0, 1]
            .map(|side| self.group_of[side][Self::member_of(&self.members[side], elements[side])]);
        a == b
    }

    /// Each member with the one on which most of it was seen to lie.
    pub fn main_links(&self) -> Vec<[&Member; 2]> {
        let mut best = [0, 1].map(|side| vec![(0, None); self.members[side].len()]);
        let alone = self.groups.iter().filter_map(|[a, b]| match (&a[..], &b[..]) {
            (&[a], &[b]) => Some(([a, b], usize::MAX)),
            _ => None,
        });
        for (link, count) in self.links.iter().map(|(&link, &count)| (link, count)).chain(alone) {
            for side in 0..2 {
                best[side][link[side]] = best[side][link[side]].max((count, Some(link)));
            }
        }
        let mut links: Vec<_> = best.into_iter().flatten().filter_map(|(_, link)| link).collect();
        links.sort_unstable();
        links.dedup();
        links.into_iter().map(|[a, b]| [&self.members[0][a], &self.members[1][b]]).collect()
    }

    fn labels(&self, group: &[Vec<usize>; 2]) -> [Vec<u64>; 2] {
        [0, 1].map(|side| {
            group[side].iter().map(|&member| self.members[side][member].label).collect()
        })
    }

    fn paired(&self) -> impl Iterator<Item = &[Vec<usize>; 2]> {
        self.groups.iter().filter(|[a, b]| !a.is_empty() && !b.is_empty())
    }

    pub fn matches(&self) -> Vec<Match> {
        self.paired().map(|group| Match::of(self.labels(group))).collect()
    }

    /// The members of one shape that have counterparts, but not one to one.
    pub fn regrouped(&self, side: usize) -> impl Iterator<Item = &Member> {
        let groups = self.paired().filter(|[a, b]| a.len() + b.len() > 2);
        groups.flat_map(move |group| &group[side]).map(move |&member| &self.members[side][member])
    }

    /// The members of one shape for which the other is known to have nothing.
    pub fn unpaired(&self, side: usize) -> impl Iterator<Item = &Member> {
        let is_known = self.void.is_none() && self.gaps[1 - side].is_none();
        let alone = self.groups.iter().filter(move |group| is_known && group[1 - side].is_empty());
        alone.map(move |group| &self.members[side][group[side][0]])
    }

    pub fn judged(&self, outcome: Outcome, differences: Vec<Difference>) -> Outcome {
        match self.void {
            Some(reason) => outcome.because(Judgement::NoData, reason),
            None if self.groups.is_empty() => outcome,
            None => outcome.listing(differences),
        }
        .unless(&self.gaps)
    }

    pub fn mismatches(&self, outcome: Outcome) -> Outcome {
        let noun = self.noun;
        let difference = |group: &[Vec<usize>; 2]| {
            let (kind, message) = match (group[0].len(), group[1].len()) {
                (1, 1) => return None,
                (1, n) => (DifferenceKind::Split, format!("one {noun} is split into {n}")),
                (n, 1) => (DifferenceKind::Merged, format!("{n} {noun}s are merged into one")),
                (n, m) => {
                    (DifferenceKind::Compound, format!("{n} {noun}s are cut differently, into {m}"))
                }
            };
            let points = [0, 1].map(|side| Some(self.members[side][group[side][0]].point));
            Some(Difference::new(kind, self.labels(group), points, message))
        };
        self.judged(outcome, self.paired().filter_map(difference).collect())
    }

    pub fn missing(&self, outcome: Outcome) -> Outcome {
        let of_side = |side: usize| {
            self.unpaired(side)
                .map(move |own| Difference::alone(side, self.noun, own.label, own.point))
        };
        self.judged(outcome, (0..2).flat_map(of_side).collect())
    }
}

/// A group as pairs, if each member has a double in the other shape. Where bodies touch, members
/// of one shape coincide, and what is seen from one cannot tell them apart.
fn one_to_one(
    members: &[Vec<Member>; 2],
    [a, b]: &[Vec<usize>; 2],
    limit: f64,
) -> Option<Vec<[Vec<usize>; 2]>> {
    if a.len() != b.len() || !(2..=MAX_COINCIDENT).contains(&a.len()) {
        return None;
    }
    let mut left = b.clone();
    let pair = |&own: &usize| {
        let is_double = |&other: &usize| {
            let (p, q) = (&members[0][own], &members[1][other]);
            let offsets =
                [p.centre - q.centre, p.bounds.min - q.bounds.min, p.bounds.max - q.bounds.max];
            offsets.iter().all(|offset| offset.amax() <= limit)
        };
        let is_alike =
            |other: &usize| is_double(other) && members[0][own].kind == members[1][*other].kind;
        let place = left.iter().position(is_alike).or_else(|| left.iter().position(is_double))?;
        Some([vec![own], vec![left.remove(place)]])
    };
    a.iter().map(pair).collect()
}
