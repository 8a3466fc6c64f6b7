//! Pairs edges with edges, and free curves with free curves, by where their points lie.

use super::Pair;
use super::definitions::curve_kind;
use super::groups::{ElementPairing, Member, Sighting, reach};
use kernel::geometry::query::distance::{ALIGNED, Figure, FigureEdge};
use kernel::geometry::query::{Closest, Element, Stroke};

/// Where an edge is looked at, as shares of its range.
const SHARES: [f64; 5] = [0.11, 0.31, 0.52, 0.69, 0.89];

/// Seams and the sides of triangles are no part of the shape, and are not paired.
fn stroke_of(edge: &FigureEdge) -> Option<&Stroke> {
    edge.exact_stroke().filter(|_| !edge.is_seam)
}

fn members(figure: &Figure) -> Vec<Member> {
    let member = |(element, edge): (usize, &FigureEdge)| {
        let stroke = stroke_of(edge)?;
        let (bounds, point) = (stroke.bounds(), stroke.middle());
        Some(Member {
            label: stroke.label,
            element,
            bounds,
            point,
            centre: bounds.centre(),
            kind: curve_kind(&stroke.curve),
        })
    };
    figure.edges.iter().enumerate().filter_map(member).collect()
}

impl Pair<'_> {
    pub(super) fn pair_edges(&self) -> ElementPairing {
        let figures = self.figures();
        let members = figures.map(members);
        let mut sightings = Vec::new();
        for side in 0..2 {
            for (from, member) in members[side].iter().enumerate() {
                let seen = self.seen_from(side, member.element).into_iter();
                sightings.extend(seen.map(|(other, distance, is_deep)| {
                    let to = ElementPairing::member_of(&members[1 - side], other);
                    Sighting { side, from, to, distance, is_deep }
                }));
            }
        }
        let is_mesh = |side: usize| {
            members[side].is_empty() && figures[side].faces.iter().any(|face| face.is_facet())
        };
        let void = (0..2).any(is_mesh).then_some("a mesh has no edges");
        let gaps = self.gaps(|shape| shape.edge_gap().or_else(|| shape.face_gap()));
        let mut pairing = ElementPairing::new("edge", members, &sightings, self.limit(), gaps);
        pairing.void = void;
        pairing
    }

    /// The other shape's edges that run alongside points of an edge: each with its distance, and
    /// whether the point is clear of its ends.
    fn seen_from(&self, side: usize, edge: usize) -> Vec<(usize, f64, bool)> {
        let (own, others, limit) =
            (&self.figures()[side].edges[edge], &self.figures()[1 - side].edges, self.limit());
        let like = |other: usize| {
            stroke_of(&others[other])
                .filter(|_| others[other].faces.is_empty() == own.faces.is_empty())
        };
        let Some(stroke) = stroke_of(own) else { return Vec::new() };
        let is_tiny = |stroke: &Stroke| stroke.bounds().diagonal() <= 2. * limit;
        if is_tiny(stroke) {
            // It lies along all its neighbours, so only its size tells its counterpart from them.
            let found = others
                .closest_where(stroke.middle(), limit, |other, _| like(other).is_some_and(is_tiny));
            return found.map(|(other, foot)| (other, foot.distance, true)).into_iter().collect();
        }
        let companion = self.edge_distance().companion(side, edge);
        if let Some((other, gap)) =
            companion.filter(|&(other, gap)| gap <= limit && like(other).is_some())
        {
            return vec![(other, gap, true)];
        }
        let range = stroke.range;
        let near_end = |t: f64, sign: f64| {
            range.clamp(t + sign * 3. * limit / stroke.curve.tangent(t).1.norm())
        };
        let along = SHARES
            .map(|share| range.at(share))
            .into_iter()
            .chain([near_end(range.low, 1.), near_end(range.high, -1.)]);
        let sighting = |t: f64| {
            let is_alongside = |other: usize, foot: &Closest| {
                like(other).is_some_and(|other| {
                    other.direction(foot.at.x).dot(&stroke.direction(t)).abs() > ALIGNED
                })
            };
            let reach = reach(stroke.bounds().diagonal(), limit);
            let (other, foot) = others.closest_where(stroke.curve.point(t), reach, is_alongside)?;
            let is_deep = like(other)?.ends().iter().all(|end| (end - foot.point).norm() > limit);
            (!foot.on_rim).then_some((other, foot.distance, is_deep))
        };
        along.filter_map(sighting).collect()
    }
}
