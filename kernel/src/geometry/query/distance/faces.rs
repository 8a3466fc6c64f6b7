//! The distance from the faces of one figure to those of another.

use std::collections::BinaryHeap;

use super::bounds::{Distance, Ranked, Witness, Work};
use super::cells::Cell;
use super::cover::Sheet;
use super::edges::{EdgeBound, EdgeDistance};
use super::face_part::{FacePart, Memory, Region};
use super::figure::Figure;
use super::hull::Hull;
use super::members::FigureFace;
use super::patches::{Patch, patches};
use super::survey::{Sample, Survey};
use crate::geometry::query::grid::middle;
use crate::geometry::query::{Closest, Element, Side, Stroke, TrimmedFace};
use crate::geometry::{Curve, Point, Uv};

/// Below this share of the limit, the exact peak of a distance is of no interest.
const WORTH_CLIMBING: f64 = 1e-3;
/// A step must gain this share of the height, or a level ridge would be followed without end.
const LEAST_RISE: f64 = 1e-7;
/// A step of this share of the height changes it by a few millionths at a peak.
const AT_PEAK: f64 = 2e-3;
/// As a share of the face's size. A finer outline would take millions of corners.
const FINEST_OUTLINE: f64 = 1e-7;

/// A triangle within this share of the goal of an edge is not worth covering.
const HUGGING: f64 = 0.25;

/// The directions in which a point is moved uphill, and how many steps it may try.
const COMPASS: [[f64; 2]; 8] =
    [[1., 0.], [-1., 0.], [0., 1.], [0., -1.], [1., 1.], [-1., -1.], [1., -1.], [-1., 1.]];
const MAX_CLIMB: usize = 48;

/// Searches the `sides` that are true; `edges` and `survey` are of the same figures.
pub fn face_distance(
    figures: [&Figure; 2],
    sides: [bool; 2],
    edges: &EdgeDistance,
    survey: &Survey,
    limit: f64,
) -> Distance {
    let mut distance = Distance::new(limit, figures[0].faces.len() + figures[1].faces.len());
    let search = |side: usize, element: usize| Search {
        side,
        element,
        face: &figures[side].faces[element],
        own: figures[side],
        other: figures[1 - side],
        own_edges: &edges.edges[side],
        other_edges: &edges.edges[1 - side],
        samples: &survey.0[side][element],
        work: Work::default(),
    };
    let mut open = Vec::new();
    let mut is_settled = figures.map(|figure| vec![false; figure.faces.len()]);
    let aim = distance.aim();
    for (exact, mesh) in [(0, 1), (1, 0)].into_iter().filter(|_| sides == [true; 2]) {
        let patches = patches(figures[exact], figures[mesh], &survey.0[mesh], &aim);
        for patch in &patches {
            search(exact, patch.face).take_patch(patch, |own| search(mesh, own), &mut distance);
            is_settled[exact][patch.face] = true;
            patch.triangles.iter().for_each(|&triangle| is_settled[mesh][triangle] = true);
        }
        // The very peak may lie on a neighbouring face, and then the farthest point is beside it.
        let peaks = patches.iter().filter_map(|patch| patch.peaks[0]);
        let highest = peaks.max_by(|a, b| a.gap.total_cmp(&b.gap));
        if let Some(peak) = highest.filter(|peak| peak.gap > WORTH_CLIMBING * limit) {
            let triangle = search(mesh, peak.triangle);
            let sample = &triangle.samples[0];
            triangle.climb(sample.point, sample.closest().1.distance, &mut distance);
        }
    }
    for side in (0..2).filter(|&side| sides[side]) {
        let unsettled = (0..figures[side].faces.len()).filter(|&face| !is_settled[side][face]);
        for search in unsettled.map(|face| search(side, face)) {
            match search.twin_gap(&aim) {
                Some(gap) => distance.settle(side, search.face.label, gap, &search.work),
                None => open.push(search),
            }
        }
    }
    let climb = |distance: &mut Distance| {
        if let Some(worst) = distance.worst.filter(|worst| worst.distance > WORTH_CLIMBING * limit)
        {
            search(worst.side, worst.element).climb(worst.points[0], worst.distance, distance);
        }
    };
    open.iter().for_each(|search| search.look(&mut distance));
    climb(&mut distance);
    let before = distance.lower();
    open.iter().for_each(|search| search.run(&mut distance));
    if distance.lower() > before {
        climb(&mut distance);
    }
    distance
}

/// The search over one face.
pub(super) struct Search<'a> {
    side: usize,
    element: usize,
    pub face: &'a FigureFace,
    pub own: &'a Figure,
    pub other: &'a Figure,
    pub own_edges: &'a [Option<EdgeBound>],
    pub other_edges: &'a [Option<EdgeBound>],
    pub samples: &'a [Sample],
    pub work: Work,
}

impl Search<'_> {
    pub fn see(&self, uv: Uv, (other, closest): (usize, Closest), distance: &mut Distance) {
        distance.see(Witness {
            side: self.side,
            element: self.element,
            labels: [self.face.label, self.other.faces[other].label],
            points: [self.face.point(uv), closest.point],
            distance: closest.distance,
        });
    }

    pub fn closest(&self, uv: Uv) -> Option<(usize, Closest)> {
        self.work.spend(2 * Work::QUERY);
        self.other.faces.closest(self.face.point(uv))
    }

    /// Tries a point of the face that may be as far away as `gap`.
    pub fn probe(&self, uv: Uv, gap: f64, distance: &mut Distance) {
        if distance.is_news(self.side, self.element, gap)
            && let Some(closest) = self.closest(uv)
        {
            self.see(uv, closest, distance);
        }
    }

    fn own_edges(&self) -> impl Iterator<Item = (&Side, &EdgeBound)> {
        // The sides of a triangle are not searched.
        let sides = if self.face.is_facet() { &[] } else { &self.face.sides[..] };
        sides.iter().filter_map(|side| Some((side, self.own_edges.get(side.edge)?.as_ref()?)))
    }

    /// Tries the samples, and the worst point of each edge.
    fn look(&self, distance: &mut Distance) {
        self.samples.iter().for_each(|sample| self.see(sample.uv, sample.closest(), distance));
        for (point, gap) in self.own_edges().filter_map(|(_, bound)| bound.worst) {
            if distance.is_news(self.side, self.element, gap) {
                self.probe(self.face.parameters(point), gap, distance);
            }
        }
    }

    /// Tries the ends and middles of the edges.
    fn look_along_rim(&self, gap: f64, distance: &mut Distance) {
        if !distance.is_news(self.side, self.element, gap) {
            return;
        }
        for stroke in self.face.sides.iter().map(|side| &side.stroke) {
            for share in [0., 0.5, 1.] {
                if distance.is_news(self.side, self.element, gap) {
                    let point = stroke.curve.point(stroke.range.at(share));
                    self.probe(self.face.parameters(point), gap, distance);
                }
            }
        }
    }

    /// Takes the bound of a patch on this face, and tries the points where it may be attained.
    fn take_patch(&self, patch: &Patch, search: impl Fn(usize) -> Self, distance: &mut Distance) {
        self.look(distance);
        self.look_along_rim(patch.bound, distance);
        patch.triangles.iter().for_each(|&triangle| search(triangle).look(distance));
        for peak in patch.peaks.iter().flatten() {
            let triangle = search(peak.triangle);
            triangle.probe(triangle.face.parameters(peak.point), peak.gap, distance);
            triangle.look_along_rim(patch.bound, distance);
        }
        distance.settle(self.side, self.face.label, patch.bound, &self.work);
    }

    /// Moves a point uphill by a pattern search, sliding along the rim where it meets it.
    fn climb(&self, start: Point, mut height: f64, distance: &mut Distance) {
        let mut uv = self.face.parameters(start);
        let mut step = Uv::from(self.face.window.map(|range| range.length() / 16.));
        let limits = self.face.surface().limits();
        let rates = Uv::from(self.face.surface().tangents(uv).1.map(|rate| rate.norm()));
        for _ in 0..MAX_CLIMB {
            let around = COMPASS.map(|way| uv + step.component_mul(&Uv::from(way)));
            let higher = around.into_iter().find_map(|next| {
                let mut next = Uv::new(limits[0].clamp(next.x), limits[1].clamp(next.y));
                if !self.face.contains(next) {
                    next = self.face.closest_within(self.face.point(next), f64::INFINITY)?.at;
                }
                Some((next, self.closest(next)?))
                    .filter(|(_, (_, foot))| foot.distance > height * (1. + LEAST_RISE))
            });
            match higher {
                Some((next, closest)) => {
                    self.see(next, closest, distance);
                    (uv, height) = (next, closest.1.distance);
                }
                None if step.dot(&rates) < AT_PEAK * height => break,
                None => step *= 0.3,
            }
        }
    }

    fn run(&self, distance: &mut Distance) {
        let upper = self.bound(distance);
        let upper = distance.ease(upper, |distance| self.bound(distance));
        if self.face.is_facet() {
            self.look_along_rim(upper, distance);
        }
        distance.settle(self.side, self.face.label, upper, &self.work);
    }

    /// The bound for a triangle that hugs a straight edge of a face, as those of a sliver do. The
    /// distance from a segment is convex, so it is greatest at a corner.
    fn along_straight_edge(&self, reach: f64) -> Option<f64> {
        let (corners, edges) = (self.face.triangle()?, &self.other.edges);
        let is_straight = |edge: usize, _: &Closest| {
            let is_line = |stroke: &Stroke| matches!(stroke.curve, Curve::Line { .. });
            !edges[edge].faces.is_empty() && edges[edge].stroke().is_some_and(is_line)
        };
        let (edge, _) = edges.closest_where(self.samples.first()?.point, reach, is_straight)?;
        let gap =
            |gap: f64, corner| Some(gap.max(edges[edge].closest_within(corner, reach)?.distance));
        corners.into_iter().try_fold(0., gap)
    }

    /// No point of the face is farther away than this.
    fn anywhere(&self) -> f64 {
        let bounds = self.face.bounds();
        let reach =
            |point: Point| (point - bounds.min).abs().sup(&(bounds.max - point).abs()).norm();
        let by_sample = self.samples.iter().map(|sample| reach(sample.closest().1.point));
        by_sample.fold(f64::INFINITY, f64::min)
    }

    fn bound(&self, distance: &mut Distance) -> f64 {
        // It is listed already, and cannot hold the worst point.
        if distance.beyond.contains_key(&(self.side, self.element))
            && self.anywhere() <= distance.aim().goal
        {
            return self.anywhere();
        }
        let of_triangle = self.over_facets(distance);
        let hugging = || self.along_straight_edge(HUGGING * distance.aim().goal);
        if let Some(gap) = of_triangle.or_else(hugging) {
            return gap;
        }
        let mut memory = Memory::default();
        let whole = self.cover_whole(&mut memory, distance);
        let mut upper = whole.unwrap_or_else(|| self.subdivide(&mut memory, distance));
        // Where the rims are apart at all, a thin spike may reach out much farther than that.
        if memory.overhang > distance.aim().negligible {
            let rim = self.own_edges().filter(|(side, _)| !side.is_seam);
            upper = rim.map(|(_, bound)| bound.upper).fold(upper, f64::max);
        }
        upper
    }

    /// The bound if the samples' counterparts, and what they carry on into, cover the whole face.
    fn cover_whole(&self, memory: &mut Memory, distance: &mut Distance) -> Option<f64> {
        let anchors: Vec<_> =
            self.samples.iter().map(|sample| (sample.uv, sample.counterpart)).collect();
        let region =
            Region { face: self.face, tiles: None, hull: Hull::of_box(self.face.bounds()) };
        let is_deep =
            |sheet: &Sheet| anchors.iter().any(|&(uv, _)| self.is_deeper(uv, sheet.overhang));
        self.cover(region, &anchors, is_deep, memory, distance)
    }

    fn is_deeper(&self, uv: Uv, depth: f64) -> bool {
        !self.face.is_rim_near(self.face.point(uv), depth)
    }

    /// The bound if a sheet covers a region. Each anchor is a point of the region with the closest
    /// point of a face; `are_deep` says whether they are too far in to be in an overhang.
    fn cover(
        &self,
        region: Region,
        anchors: &[(Uv, (usize, Closest))],
        are_deep: impl Fn(&Sheet) -> bool,
        memory: &mut Memory,
        distance: &mut Distance,
    ) -> Option<f64> {
        let (aim, &(anchor, _)) = (distance.aim(), anchors.first()?);
        if anchors.iter().any(|(_, (_, foot))| foot.distance > aim.goal) {
            return None;
        }
        let seeds: Vec<_> = anchors.iter().map(|&(_, (face, _))| face).collect();
        let mut part = FacePart::new(self, region, anchor, &seeds, aim, memory);
        let sheet = Sheet::grow(self.other, &seeds, &mut part, &aim);
        let sheet = sheet.filter(|sheet| !(part.is_steep && sheet.meets_rim));
        for (point, peak) in part.peaks {
            if distance.is_news(self.side, self.element, peak)
                && let Some(on_face) = self.face.closest_within(point, f64::INFINITY)
            {
                self.probe(on_face.at, peak, distance);
            }
        }
        let sheet = sheet.filter(are_deep)?;
        // A foot on the rim of a face is beside the sheet, unless the sheet goes on there.
        let is_under = |&(uv, (face, foot)): &(Uv, (usize, Closest))| {
            let clearance = sheet.faces[&face] + self.other.faces[face].gap + aim.negligible;
            !foot.on_rim
                || (foot.distance <= clearance && self.is_deeper(uv, sheet.overhang + clearance))
        };
        anchors.iter().all(is_under).then(|| {
            memory.overhang = memory.overhang.max(sheet.overhang);
            sheet.bound()
        })
    }

    /// Halves the worst cell until all are covered or within the goal, or the work runs out.
    fn subdivide(&self, memory: &mut Memory, distance: &mut Distance) -> f64 {
        let anywhere = self.anywhere();
        if anywhere <= distance.aim().goal {
            return anywhere;
        }
        self.look_along_rim(f64::INFINITY, distance);
        let tolerance = (0.01 * distance.aim().goal).max(FINEST_OUTLINE * self.face.size());
        let Ok(refined) = self.face.refined(tolerance) else { return anywhere };
        let face = refined.as_ref().unwrap_or(self.face);
        let Some(whole) = Cell::whole(face) else { return anywhere };
        let allowed = self.work.spent();
        let mut upper = 0_f64;
        let mut pending = BinaryHeap::from([Ranked(anywhere, whole)]);
        while let Some(Ranked(bound, cell)) = pending.pop() {
            let aim = distance.aim();
            if bound <= aim.goal || self.work.spent() > allowed + aim.work || cell.is_atom() {
                return upper.max(bound);
            }
            for half in cell.halves(face, aim.goal / 8., &self.work) {
                match self.examine(face, &half, memory, distance) {
                    Ok(covered) => upper = upper.max(covered),
                    Err(own) => pending.push(Ranked(bound.min(own + tolerance), half)),
                }
            }
        }
        upper
    }

    /// The bound if the cell is covered; otherwise the distance of its middle plus its radius.
    fn examine(
        &self,
        face: &TrimmedFace,
        cell: &Cell,
        memory: &mut Memory,
        distance: &mut Distance,
    ) -> Result<f64, f64> {
        let hull = cell.hull(face, &self.work);
        let centre = middle(cell.rectangle);
        let at_centre = self.closest(centre).ok_or(f64::INFINITY)?;
        let bound = at_centre.1.distance + hull.radius_about(face.surface().point(centre));
        if distance.is_news(self.side, self.element, at_centre.1.distance) && face.contains(centre)
        {
            self.see(centre, at_centre, distance);
        }
        if bound <= distance.aim().goal {
            return Err(bound);
        }
        let mut anchors = Vec::new();
        for uv in cell.anchors(face, &self.work) {
            let closest = if uv == centre { at_centre } else { self.closest(uv).ok_or(bound)? };
            if distance.is_news(self.side, self.element, closest.1.distance) && face.contains(uv) {
                self.see(uv, closest, distance);
            }
            anchors.push((uv, closest));
        }
        let region = Region { face, tiles: Some(&cell.tiles), hull };
        let are_deep =
            |sheet: &Sheet| anchors.iter().all(|&(uv, _)| self.is_deeper(uv, sheet.overhang));
        self.cover(region, &anchors, are_deep, memory, distance).ok_or(bound)
    }
}
