//! Shows that a sheet of faces lies over all of a part of a face or a stroke.
//!
//! Each face of the sheet has its surface within the goal of the whole part. If then no edge at
//! which the sheet ends runs over the part, the sheet covers each connected bit of it wholly or not
//! at all, and one point tells which.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::bounds::Aim;
use super::edges::follow;
use super::figure::Figure;
use super::hull::Hull;
use super::members::FigureFace;
use crate::geometry::query::Side;
use crate::geometry::{Interval, Vector};

/// Faces carry on from each other if they bend by less than about 70°.
const LEAST_OPPOSITION: f64 = 0.35;

/// What lies across an edge from one of its faces.
#[derive(Debug, Clone)]
pub(super) struct Continuation {
    from: usize,
    faces: SmallVec<[usize; 1]>,
    /// The width of the crack, where the faces do not share the edge.
    gap: f64,
    /// The cosine of half the bend. Over the bend, a point is that much nearer to both surfaces
    /// than to either face.
    flatness: f64,
}

/// Something for a sheet to cover.
pub(super) trait Part {
    fn hull(&self) -> &Hull;

    /// A bound within the goal on its distance from the face's surface.
    fn gap_to(&mut self, face: usize) -> Option<f64>;

    /// What [`Part::overhang`] would give, if that is known without work.
    fn known_overhang(&self, side: &Side) -> Option<f64>;

    /// How far it may reach beyond the side's stretches that come within `clearance`, if that is
    /// within the goal.
    fn overhang(&mut self, side: &Side, near: &[Interval], clearance: f64) -> Option<f64>;
}

/// The faces over a part.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    /// With the bound on the distance from each one's surface.
    pub faces: FxHashMap<usize, f64>,
    /// How far the part may reach beyond the sheet's edges.
    pub overhang: f64,
    /// Whether any of its edges runs along the part's rim.
    pub meets_rim: bool,
    flatness: f64,

    refused: FxHashSet<usize>,
    pending: Vec<usize>,
}

impl Sheet {
    /// Grows a sheet from some faces across their edges, until none runs over the part.
    pub fn grow(figure: &Figure, seeds: &[usize], part: &mut impl Part, aim: &Aim) -> Option<Self> {
        let mut sheet = Self { flatness: 1., ..Self::default() };
        if !seeds.iter().all(|&seed| sheet.take(seed, part)) {
            return None;
        }
        let bounds = part.hull().bounds();
        while let Some(index) = sheet.pending.pop() {
            let face = &figure.faces[index];
            let clearance = sheet.faces[&index] + face.gap + aim.negligible;
            for side in face.sides.tree().overlapping(&bounds.widened(clearance)) {
                let overhang =
                    sheet.pass(figure, index, &face.sides[side], clearance, part, aim)?;
                sheet.overhang = sheet.overhang.max(overhang);
            }
        }
        Some(sheet).filter(|sheet| sheet.bound() <= aim.goal)
    }

    pub fn bound(&self) -> f64 {
        self.faces.values().map(|gap| gap / self.flatness).fold(self.overhang, f64::max)
    }

    fn take(&mut self, face: usize, part: &mut impl Part) -> bool {
        if !self.faces.contains_key(&face) && !self.refused.contains(&face) {
            if let Some(gap) = part.gap_to(face) {
                self.faces.insert(face, gap);
                self.pending.push(face);
            } else {
                self.refused.insert(face);
            }
        }
        self.faces.contains_key(&face)
    }

    /// The overhang at one side of one face, after taking in what lies across it if need be.
    fn pass(
        &mut self,
        figure: &Figure,
        face: usize,
        side: &Side,
        clearance: f64,
        part: &mut impl Part,
        aim: &Aim,
    ) -> Option<f64> {
        if side.is_seam {
            return Some(0.);
        }
        if let Some(overhang) = part.known_overhang(side) {
            self.meets_rim = true;
            return Some(overhang);
        }
        let near = part.hull().near_parts(&side.stroke, clearance);
        if near.is_empty() {
            return Some(0.);
        }
        match figure.continuation(side.edge, face, aim) {
            Some(across) if across.faces.iter().all(|&next| self.take(next, part)) => {
                self.flatness = self.flatness.min(across.flatness);
                Some(across.gap)
            }
            _ => {
                self.meets_rim = true;
                part.overhang(side, &near, clearance)
            }
        }
    }
}

/// The direction from a point of an edge into a face.
pub(super) fn inward(face: &FigureFace, edge: usize, t: f64) -> Option<Vector> {
    let side = face.side(edge)?;
    face.inward(side, t, face.parameters(side.stroke.curve.point(t)))
}

impl Figure {
    fn continuation(&self, edge: usize, from: usize, aim: &Aim) -> Option<&Continuation> {
        let faces = &self.edges[edge].faces;
        let find = || faces.iter().filter_map(|&from| self.across(edge, from, aim)).collect();
        self.edges[edge].continuations.get_or_init(find).iter().find(|across| across.from == from)
    }

    fn across(&self, edge: usize, from: usize, aim: &Aim) -> Option<Continuation> {
        let (stroke, faces) = (self.edges[edge].stroke()?, &self.edges[edge].faces);
        // The cosine of the bend.
        let opposition = |t: f64, face: usize, other_edge: usize, other_t: f64| {
            let own = inward(&self.faces[from], edge, t);
            let other = inward(&self.faces[face], other_edge, other_t);
            own.zip(other).map_or(-1., |(own, other)| -own.dot(&other))
        };
        let flatness = |opposition: f64| (0.5 + 0.5 * opposition).sqrt();
        if faces.len() > 1 {
            let along = [0.1, 0.5, 0.9].map(|share| stroke.range.at(share));
            let least =
                |face| along.iter().map(|&t| opposition(t, face, edge, t)).fold(1., f64::min);
            // An edge of very many faces is no place for a sheet to go on.
            let others = faces.iter().take(8).filter(|&&face| face != from);
            let (least, next) =
                others.map(|&face| (least(face), face)).max_by(|a, b| a.0.total_cmp(&b.0))?;
            let across =
                Continuation { from, faces: [next].into(), gap: 0., flatness: flatness(least) };
            return (least > LEAST_OPPOSITION).then_some(across);
        }
        // Faces that were never sewn together each have an edge of their own.
        let least = Cell::new(1_f64);
        let accept = |t: f64, other: usize, other_t: f64| {
            let candidate = &self.edges[other];
            if other == edge || !candidate.is_boundary() {
                return false;
            }
            let own = opposition(t, candidate.faces[0], other, other_t);
            if own > LEAST_OPPOSITION {
                least.set(least.get().min(own));
            }
            own > LEAST_OPPOSITION
        };
        let (others, gap) = follow(stroke, &self.edges, &aim.for_cracks(), accept)?;
        let faces = others.iter().map(|&other| self.edges[other].faces[0]).collect();
        Some(Continuation { from, faces, gap, flatness: flatness(least.get()) })
    }
}
