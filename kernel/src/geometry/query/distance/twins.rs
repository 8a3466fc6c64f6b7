//! Faces that the other figure has all over again.

use super::bounds::Aim;
use super::cover::inward;
use super::edges::{EdgeBound, follow};
use super::faces::Search;
use super::figure::Figure;
use super::members::FigureFace;
use super::surface_gap::by_definition;
use crate::geometry::query::{Element, Side};

/// The rim of a face of the other figure, for edges to be held against.
struct Rim<'a> {
    face: &'a FigureFace,
    figure: &'a Figure,
    /// What is known of those edges.
    bounds: &'a [Option<EdgeBound>],
    aim: &'a Aim,
    /// Whether an edge may be followed afresh.
    may_follow: bool,
}

impl Rim<'_> {
    /// The first edge of it that a side runs along, if it runs along it all the way, and how near.
    fn beside(&self, side: &Side) -> Option<(usize, f64)> {
        let bound = self.bounds.get(side.edge)?.as_ref()?;
        let first = *bound.along.as_ref().filter(|_| bound.upper <= self.aim.goal)?.first()?;
        // Where faces are not sewn, or bodies touch, it may have been seen along a neighbour's edge.
        let afresh = || {
            self.may_follow.then_some(())?;
            let is_own = |_, edge, _| self.face.side(edge).is_some_and(|own| !own.is_seam);
            let (edges, gap) = follow(&side.stroke, &self.figure.edges, self.aim, is_own)?;
            Some((*edges.first()?, gap))
        };
        bound.along_rim_of(self.face).map(|gap| (first, gap)).or_else(afresh)
    }

    /// How far the rim of `face` gets from it, if each of its edges runs along it.
    fn gap_of(&self, face: &FigureFace) -> Option<f64> {
        let mut sides = face.sides.iter().filter(|side| !side.is_seam);
        sides.try_fold(0_f64, |gap, side| Some(gap.max(self.beside(side)?.1)))
    }
}

/// Whether two faces are defined alike, number for number.
fn are_identical(a: &FigureFace, b: &FigureFace) -> bool {
    let is_same = |(a, b): (&Side, &Side)| {
        (a.turn, a.stroke.range, &a.stroke.curve) == (b.turn, b.stroke.range, &b.stroke.curve)
    };
    (a.window, a.same_sense(), a.sides.len()) == (b.window, b.same_sense(), b.sides.len())
        && a.surface() == b.surface()
        && a.sides.iter().zip(b.sides.iter()).all(is_same)
}

impl Search<'_> {
    /// This needs no closest point, which a folded or pinched spline may hide.
    fn has_copy(&self) -> bool {
        let (own, others) = (self.face.bounds(), &self.other.faces);
        let around = others.tree().select(|bounds| bounds.union(&own) == *bounds);
        around.into_iter().any(|other| are_identical(self.face, &others[other]))
    }

    /// The bound, if a face has the same surface and the same rim, and lies on the same side of it.
    pub(super) fn twin_gap(&self, aim: &Aim) -> Option<f64> {
        let negligible = aim.negligible;
        if let Some(corners) = self.face.triangle() {
            // The distance from a triangle is convex, so it is greatest at a corner.
            let other = self.other.faces[self.samples.first()?.counterpart.0].triangle()?;
            let gap = |gap: f64, corner| {
                Some(gap.max(other.closest_within(corner, negligible)?.distance))
            };
            return corners.into_iter().try_fold(0., gap);
        }
        if self.has_copy() {
            return Some(0.);
        }
        let side = self.face.sides.iter().find(|side| !side.is_seam)?;
        let &edge = self.own_edges.get(side.edge)?.as_ref()?.along.as_ref()?.first()?;
        // Edges that coincide do not tell a face from the sliver between them, but its samples do.
        let may_follow = self.samples.iter().all(|own| own.closest().1.distance <= aim.goal);
        let aim = &Aim { goal: negligible, ..*aim };
        let gap = |other: &FigureFace| {
            let surfaces = by_definition(self.face, other).filter(|&gap| gap <= negligible)?;
            let theirs =
                Rim { face: other, figure: self.other, bounds: self.own_edges, aim, may_follow };
            let own = Rim {
                face: self.face,
                figure: self.own,
                bounds: self.other_edges,
                aim,
                may_follow,
            };
            let gap = surfaces.max(theirs.gap_of(self.face)?).max(own.gap_of(other)?);
            let (edge, _) = theirs.beside(side)?;
            let stroke = &other.side(edge)?.stroke;
            let (t, foot) =
                (stroke.range.middle(), side.closest_within(stroke.middle(), negligible)?);
            let facing = inward(self.face, side.edge, foot.at.x)?.dot(&inward(other, edge, t)?);
            (gap <= negligible && facing > 0.9).then_some(gap)
        };
        let (at_edge, sample) = (&self.other.edges[edge].faces, self.samples.first());
        let over_sample =
            sample.map(|own| own.counterpart.0).filter(|face| !at_edge.contains(face));
        at_edge
            .iter()
            .copied()
            .take(8)
            .chain(over_sample)
            .find_map(|other| gap(&self.other.faces[other]))
    }
}
