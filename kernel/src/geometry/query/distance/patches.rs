//! A face and the triangles that stand for it, settled both ways at once.
//!
//! The triangles keep near the face's surface and all face one way. Their outer sides run once along
//! each edge of the face, with the triangles on the face's side. So they lie over the face and over
//! nothing else, and no triangle need be held against an edge.

use std::collections::BTreeMap;

use super::bounds::{Aim, Work};
use super::figure::Figure;
use super::members::FigureFace;
use super::stretch::Stretch;
use super::surface_gap::gap_of_facet;
use super::survey::Sample;
use crate::geometry::query::grid::Grid;
use crate::geometry::query::{Closest, Element, Side, Stroke};
use crate::geometry::{Interval, Point, off_segment};

/// A triangle whose normal has a lesser cosine with the face's might fold over it.
const LEAST_FACING: f64 = 0.2;

/// A point of a triangle, and how far from the face it was seen to be.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub triangle: usize,
    pub point: Point,
    pub gap: f64,
}

pub(super) struct Patch {
    pub face: usize,
    /// In rising order.
    pub triangles: Vec<usize>,
    /// On the distance, both ways.
    pub bound: f64,
    /// Where it is farthest from the surface, and from the rim.
    pub peaks: [Option<Peak>; 2],
}

/// The faces of `exact` that triangles of `mesh` cover within the goal. `samples` are the mesh's.
pub(super) fn patches(
    exact: &Figure,
    mesh: &Figure,
    samples: &[Box<[Sample]>],
    aim: &Aim,
) -> Vec<Patch> {
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (triangle, samples) in samples.iter().enumerate() {
        let Some(sample) = samples.first().filter(|_| mesh.faces[triangle].is_facet()) else {
            continue;
        };
        let (face, foot) = sample.counterpart;
        if !exact.faces[face].is_facet() && foot.distance <= aim.goal {
            groups.entry(face).or_default().push(triangle);
        }
    }
    let patch = |(face, triangles)| {
        let patch = Patch { face, triangles, bound: 0., peaks: [None; 2] };
        Proof { face: &exact.faces[face], mesh, samples, aim, patch }.run()
    };
    groups.into_iter().filter_map(patch).collect()
}

struct Proof<'a> {
    face: &'a FigureFace,
    mesh: &'a Figure,
    samples: &'a [Box<[Sample]>],
    aim: &'a Aim,
    patch: Patch,
}

impl Proof<'_> {
    fn run(mut self) -> Option<Patch> {
        let facing = self.facing()?;
        self.is_one_layer().then_some(())?;
        let mut bound = self.rim_gap(facing)? + self.face.gap;
        for index in 0..self.patch.triangles.len() {
            (bound <= self.aim.goal).then_some(())?;
            let triangle = self.patch.triangles[index];
            let (corners, near) =
                (self.mesh.faces[triangle].triangle()?, self.sample(triangle).counterpart.1.at);
            let gap = gap_of_facet(corners, self.face, near, self.aim)?;
            self.note(0, Peak { triangle, point: gap.at, gap: gap.peak });
            bound = bound.max(gap.bound);
        }
        (bound <= self.aim.goal).then_some(Patch { bound, ..self.patch })
    }

    fn sample(&self, triangle: usize) -> &Sample {
        &self.samples[triangle][0]
    }

    fn holds(&self, triangle: usize) -> bool {
        self.patch.triangles.binary_search(&triangle).is_ok()
    }

    fn note(&mut self, which: usize, peak: Peak) {
        if self.patch.peaks[which].is_none_or(|known| peak.gap > known.gap) {
            self.patch.peaks[which] = Some(peak);
        }
    }

    /// 1 if all triangles have the face's own normal, and -1 if all have the opposite one.
    fn facing(&self) -> Option<f64> {
        let first = self.sample(self.patch.triangles[0]);
        let sign = first.alignment()?.signum();
        let is_alike = |&triangle: &usize| {
            self.sample(triangle).alignment().is_some_and(|cosine| cosine * sign > LEAST_FACING)
        };
        let normal = self.mesh.faces[self.patch.triangles[0]].outward(first.uv)?;
        let own = normal.dot(&self.face.normal(first.counterpart.1.at)?).signum();
        self.patch.triangles.iter().all(is_alike).then_some(own)
    }

    /// On a closed surface, the rim alone does not tell one layer of triangles from two.
    fn is_one_layer(&self) -> bool {
        let first = self.patch.triangles[0];
        let near = self.mesh.faces.within(self.sample(first).point, 2. * self.aim.goal);
        near.into_iter().all(|(other, foot)| other == first || foot.on_rim || !self.holds(other))
    }

    /// The bound on the distance between the outer sides and the face's edges.
    fn rim_gap(&mut self, facing: f64) -> Option<f64> {
        let (mesh, face) = (self.mesh, self.face);
        let (mut followed, mut bound) = (vec![Vec::new(); face.sides.len()], 0_f64);
        for index in 0..self.patch.triangles.len() {
            let triangle = self.patch.triangles[index];
            for (edge, turn) in mesh.faces[triangle].facet()?.edges() {
                let users = mesh.edges[edge].faces.iter();
                let mut across = users.filter(|&&other| other != triangle && self.holds(other));
                match (across.next(), across.next()) {
                    (Some(&other), None)
                        if mesh.faces[other].facet()?.edges().contains(&(edge, -turn)) => {}
                    (None, _) => {
                        let side = mesh.faces[triangle].side(edge)?;
                        let (edge, range) = self.stretch_beside(side, facing)?;
                        let gap = chord_gap(&face.sides[edge].stroke, range, side.stroke.ends());
                        self.note(1, Peak { triangle, point: side.stroke.middle(), gap });
                        followed[edge].push(range);
                        bound = bound.max(gap);
                    }
                    _ => return None,
                }
            }
        }
        let edges = face.sides.iter().zip(followed).filter(|(side, _)| !side.is_seam);
        Some(bound + edges.map(|(side, ranges)| misfit(&side.stroke, ranges)).fold(0., f64::max))
    }

    /// The side of the face that an outer side of a triangle follows, and the range that it spans.
    fn stretch_beside(&self, outer: &Side, facing: f64) -> Option<(usize, Interval)> {
        let (sides, goal) = (&self.face.sides, self.aim.goal);
        let range = |edge: usize, middle: &Closest| {
            let Side { stroke, turn, is_seam, .. } = &sides[edge];
            let mut ends = outer.stroke.ends();
            if outer.turn * facing * turn < 0. {
                ends.reverse();
            }
            let foot = |end: Point| Some(stroke.closest_within(end, goal)?.at.x);
            let (mut low, mut high, t) = (foot(ends[0])?, foot(ends[1])?, middle.at.x);
            // Where a closed edge starts, it also ends.
            let is_at = |end: Point, t: f64| (stroke.curve.point(t) - end).norm() <= goal;
            if low > t && is_at(ends[0], stroke.range.low) {
                low = stroke.range.low;
            }
            if high < t && is_at(ends[1], stroke.range.high) {
                high = stroke.range.high;
            }
            (!is_seam && low < t && t < high).then_some(Interval { low, high })
        };
        let feet = sides.within(outer.stroke.middle(), goal).into_iter();
        let found =
            feet.filter_map(|(edge, foot)| Some((foot.distance, edge, range(edge, &foot)?)));
        found.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, edge, range)| (edge, range))
    }
}

/// How far a stretch of a stroke and a chord between points near its ends can be from each other.
fn chord_gap(stroke: &Stroke, range: Interval, [start, end]: [Point; 2]) -> f64 {
    let of_step = |step| {
        let grid = Grid::of_curve(&stroke.curve, step);
        grid.points().map(|point| off_segment(point - start, end - start)).fold(0., f64::max)
            + grid.sag()
    };
    let ends = [range.low, range.high].map(|t| stroke.curve.point(t));
    let at_ends = [start, end].map(|own| (own - ends[0]).norm().min((own - ends[1]).norm()));
    stroke.steps_within(range).map(of_step).chain(at_ends).fold(0., f64::max)
}

/// The size of the largest stretch of a stroke that the ranges leave out, or take twice.
fn misfit(stroke: &Stroke, mut ranges: Vec<Interval>) -> f64 {
    ranges.sort_by(|a, b| a.low.total_cmp(&b.low));
    let ends = [stroke.range.low].into_iter().chain(ranges.iter().map(|range| range.high));
    let starts = ranges.iter().map(|range| range.low).chain([stroke.range.high]);
    let size = |(end, start)| {
        2. * Stretch::new(stroke, Interval::new(end, start)).radius(&Work::default())
    };
    ends.zip(starts).filter(|(end, start)| end != start).map(size).fold(0., f64::max)
}
