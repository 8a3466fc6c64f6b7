//! A face, or a cell of one, as something for a sheet to cover.

use rustc_hash::FxHashMap;

use super::ALIGNED;
use super::bounds::{Aim, Gap, Work};
use super::cover::Part;
use super::faces::Search;
use super::hull::Hull;
use super::members::FigureFace;
use super::rim::intrusion;
use super::surface_gap::{Gauge, by_definition};
use crate::geometry::query::grid::Rectangle;
use crate::geometry::query::{Side, TrimmedFace};
use crate::geometry::{Interval, Point, Uv};

/// What has been worked out about a face, for all of its cells.
#[derive(Default)]
pub(super) struct Memory {
    /// For faces of the other figure, the bound from their definitions.
    defined: FxHashMap<usize, Option<f64>>,
    /// For those faces, the bound on their own distance from this one's surface.
    returned: FxHashMap<usize, Option<f64>>,
    /// For edges of the other figure, how far they intrude and the clearance that holds for.
    intrusions: FxHashMap<usize, (Option<f64>, f64)>,
    /// The greatest overhang of any sheet.
    pub overhang: f64,
}

/// A cell of a face, or all of it.
pub(super) struct Region<'a> {
    pub face: &'a TrimmedFace,
    /// `None` for the whole face.
    pub tiles: Option<&'a [Rectangle]>,
    pub hull: Hull,
}

pub(super) struct FacePart<'a> {
    search: &'a Search<'a>,
    region: Region<'a>,
    /// A point of the region.
    anchor: Point,
    seeds: &'a [usize],
    aim: Aim,
    memory: &'a mut Memory,
    /// Where the region was seen to be farthest from each surface, and how far.
    pub peaks: Vec<(Point, f64)>,
    /// Whether a face of the sheet stands steeply against it. Its rim then says nothing of which
    /// side of an edge it is on.
    pub is_steep: bool,
}

impl<'a> FacePart<'a> {
    pub fn new(
        search: &'a Search<'a>,
        region: Region<'a>,
        anchor: Uv,
        seeds: &'a [usize],
        aim: Aim,
        memory: &'a mut Memory,
    ) -> Self {
        let anchor = region.face.surface().point(anchor);
        Self { search, region, anchor, seeds, aim, memory, peaks: Vec::new(), is_steep: false }
    }

    /// Whether another face runs alongside where it is closest to `near`.
    fn is_aligned(&self, other: &TrimmedFace, near: Point) -> bool {
        let (face, foot) = (self.region.face, other.parameters(near));
        let normals =
            face.normal(face.parameters(other.surface().point(foot))).zip(other.normal(foot));
        normals.is_some_and(|(own, other)| own.dot(&other).abs() > ALIGNED)
    }

    fn gauge(
        &self,
        from: &FigureFace,
        tiles: Option<&[Rectangle]>,
        to: &TrimmedFace,
    ) -> Gap<Point> {
        let gauge = Gauge::new(to, &self.aim, &self.search.work);
        match from.triangle().filter(|_| tiles.is_none()) {
            Some(corners) => gauge.of_triangle(corners),
            None => gauge.of_tiles(from, tiles.unwrap_or_else(|| from.tiles())),
        }
    }

    /// A face that keeps near this one's surface is near wherever it lies over it. That serves for
    /// an elementary surface, which has no detail to hide between the other face's nodes.
    fn returned_gap(&mut self, index: usize) -> Option<f64> {
        let (face, other) = (self.search.face, &self.search.other.faces[index]);
        if !face.is_elementary() || face.is_facet() || (other.is_elementary() && !other.is_facet())
        {
            return None;
        }
        if let Some(&known) = self.memory.returned.get(&index) {
            return known;
        }
        let gap = self.gauge(other, None, face);
        let gap = (gap.bound.is_finite() && self.is_aligned(other, other.somewhere()))
            .then_some(gap.bound);
        self.memory.returned.insert(index, gap);
        gap
    }
}

impl Part for FacePart<'_> {
    fn hull(&self) -> &Hull {
        &self.region.hull
    }

    fn gap_to(&mut self, index: usize) -> Option<f64> {
        let (face, other) = (self.search.face, &self.search.other.faces[index]);
        self.search.work.spend(Work::QUERY);
        let defined =
            *self.memory.defined.entry(index).or_insert_with(|| by_definition(face, other));
        let shortcut =
            defined.filter(|&gap| gap <= self.aim.negligible).or_else(|| self.returned_gap(index));
        if shortcut.is_some() {
            return shortcut;
        }
        let is_aligned = self.is_aligned(other, self.anchor);
        if !is_aligned && !self.seeds.contains(&index) {
            return None;
        }
        self.is_steep |= !is_aligned;
        let gap = self.gauge(face, self.region.tiles, other);
        if gap.bound.is_finite() || self.peaks.is_empty() {
            self.peaks.push((gap.at, gap.peak));
        }
        Some(defined.map_or(gap.bound, |defined| defined.min(gap.bound)))
            .filter(|&gap| gap <= self.aim.goal)
    }

    fn known_overhang(&self, side: &Side) -> Option<f64> {
        let bound = self.search.other_edges.get(side.edge)?.as_ref()?;
        bound.along_rim_of(self.search.face).filter(|&gap| gap <= self.aim.goal)
    }

    fn overhang(&mut self, side: &Side, near: &[Interval], clearance: f64) -> Option<f64> {
        if self.is_steep {
            return None;
        }
        let (face, stroke) = (self.search.face, &side.stroke);
        let within = |stretches: &[Interval]| {
            let aim = Aim { work: self.search.work.spent() + self.aim.work / 4, ..self.aim };
            intrusion(face, stroke, stretches, clearance, &aim, &self.search.work)
        };
        let known = self.memory.intrusions.get(&side.edge);
        let known = known.filter(|(depth, held_for)| depth.is_none() || clearance <= *held_for);
        let whole = known.map_or_else(|| within(&[stroke.range]), |&(depth, _)| depth);
        if known.is_none() {
            self.memory.intrusions.insert(side.edge, (whole, clearance));
        }
        whole.or_else(|| self.region.tiles.and_then(|_| within(near)))
    }
}
