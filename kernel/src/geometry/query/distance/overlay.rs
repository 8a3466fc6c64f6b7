//! The distance from a triangle to a mesh.
//!
//! The distance from one triangle is convex, so over a convex polygon it is greatest at a corner.
//! A triangle is cut along the sides of those that lie over it, and each piece is held against one.
//! The bound holds wherever the cuts are made.

use smallvec::SmallVec;

use super::bounds::{Distance, Work};
use super::faces::Search;
use crate::geometry::query::Element;
use crate::geometry::{BoundingBox, Point, Vector};

/// A point of a plane, and its unit normal.
pub(super) type Wall = (Point, Vector);

/// The corners of a convex polygon, in turn.
struct Piece(SmallVec<[Point; 6]>);

impl Piece {
    fn middle(&self) -> Point {
        (self.0.iter().map(|corner| corner.coords).sum::<Vector>() / self.0.len() as f64).into()
    }

    /// The parts on either side of a wall, if both are thicker than `least`.
    fn cut(&self, (origin, normal): Wall, least: f64) -> Option<[Self; 2]> {
        let height = |corner: &Point| (corner - origin).dot(&normal);
        let reaches = |sign: f64| self.0.iter().any(|corner| sign * height(corner) > least);
        if !reaches(1.) || !reaches(-1.) {
            return None;
        }
        let mut parts = [Self(SmallVec::new()), Self(SmallVec::new())];
        for (from, to) in self.0.iter().zip(self.0.iter().cycle().skip(1)) {
            let (own, next) = (height(from), height(to));
            parts[usize::from(own > 0.)].0.push(*from);
            if (own > 0.) != (next > 0.) {
                let crossing = from + (to - from) * (own / (own - next));
                parts.iter_mut().for_each(|part| part.0.push(crossing));
            }
        }
        Some(parts)
    }

    fn halves(&self) -> Option<[Self; 2]> {
        let bounds = BoundingBox::of(self.0.iter().copied());
        self.cut((bounds.centre(), Vector::ith((bounds.max - bounds.min).imax(), 1.)), 0.)
    }
}

impl Search<'_> {
    /// The bound for a triangle, if only triangles are closest to it and half of its work is enough.
    pub(super) fn over_facets(&self, distance: &mut Distance) -> Option<f64> {
        let own = self.face.facet()?;
        self.other.faces[self.samples.first()?.closest().0].facet()?;
        let allowed = self.work.spent() + distance.aim().work / 2;
        let (mut upper, mut pending) = (0_f64, vec![Piece(own.corners().into_iter().collect())]);
        while let Some(piece) = pending.pop() {
            let middle = own.parameters(piece.middle());
            let nearest = self.closest(middle).filter(|_| self.work.spent() <= allowed)?;
            self.see(middle, nearest, distance);
            let facet = self.other.faces[nearest.0].facet()?;
            self.work.spend(Work::QUERY);
            let (gap, farthest) = piece.0.iter().try_fold((0., piece.0[0]), |worst, &corner| {
                let gap = facet.closest_within(corner, f64::INFINITY)?.distance;
                Some(if gap > worst.0 { (gap, corner) } else { worst })
            })?;
            let aim = distance.aim();
            // Within the limit, a piece that may hold the worst point is cut to find that.
            let known = if distance.is_beyond() { aim.goal } else { distance.lower() };
            let mut walls = facet.walls().take_while(|_| gap > known.max(aim.negligible));
            if let Some(parts) = walls.find_map(|wall| piece.cut(wall, aim.negligible)) {
                pending.extend(parts);
                continue;
            }
            self.probe(own.parameters(farthest), gap, distance);
            if gap <= distance.aim().goal {
                upper = upper.max(gap);
            } else {
                pending.extend(piece.halves()?);
            }
        }
        Some(upper)
    }
}
