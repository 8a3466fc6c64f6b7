//! How far a part of a face or of a stroke gets from the surface of another face.

use super::parameters::{spline_surface_gap, surface_parameter_gap};
use super::piece::Piece;
use super::tally::{Aim, Gap, Work};
use crate::geometry::query::TrimmedFace;
use crate::geometry::query::grid::{
    CURVED, Grid, Rectangle, curve_nodes, halves_along, middle, surface_nodes,
};
use crate::geometry::{Interval, Point, Surface, Uv, Vector};

/// How often a tile is halved for a bound that misses the goal although its nodes meet it.
const MAX_HALVINGS: usize = 6;

/// The bound for all of a face from the definitions alone, where they are alike.
pub(super) fn by_definition(face: &TrimmedFace, other: &TrimmedFace) -> Option<f64> {
    match (face.surface(), other.surface()) {
        (a, b) if a == b => Some(0.),
        (Surface::Spline(a), Surface::Spline(b)) => spline_surface_gap(a, b),
        _ => surface_parameter_gap(face, other),
    }
}

/// The bound over some smooth rectangles of a face; infinite as soon as the goal is out of reach.
pub(super) fn surface_gap(
    face: &TrimmedFace,
    tiles: &[Rectangle],
    other: &TrimmedFace,
    aim: &Aim,
    work: &Work,
) -> Gap<Uv> {
    let nodes = surface_nodes(face.surface()).map(|nodes| nodes.max(least_nodes(other)));
    sampled(tiles.iter().copied(), nodes, |uv| face.surface().point(uv), other, aim, work)
}

/// The bound over a piece of a stroke.
pub(super) fn piece_gap(piece: &Piece, other: &TrimmedFace, aim: &Aim, work: &Work) -> Gap<Uv> {
    let curve = &piece.stroke.curve;
    let steps = piece.stroke.steps_within(piece.range).map(|step| [step, Interval::new(0., 0.)]);
    let nodes = [curve_nodes(curve).max(least_nodes(other)), 1];
    sampled(steps, nodes, |at| curve.point(at.x), other, aim, work)
}

fn least_nodes(other: &TrimmedFace) -> usize {
    if matches!(other.surface(), Surface::Plane { .. }) { 2 } else { CURVED }
}

fn sampled(
    tiles: impl Iterator<Item = Rectangle>,
    nodes: [usize; 2],
    point: impl Fn(Uv) -> Point,
    other: &TrimmedFace,
    aim: &Aim,
    work: &Work,
) -> Gap<Uv> {
    let mut gap = Gap { bound: 0., peak: 0., at: Uv::zeros() };
    let mut walker = Walker::new(other, aim.goal);
    let cost = if other.is_elementary() { 2 } else { 8 };
    let mut pending = Vec::new();
    for (index, tile) in tiles.enumerate() {
        if index == 0 {
            // Most faces that are tried are nowhere near: two points show that.
            for at in [Uv::new(tile[0].low, tile[1].low), middle(tile)] {
                let peak = walker.offset(point(at)).norm();
                work.spend(cost);
                if peak > aim.goal {
                    return Gap { bound: f64::INFINITY, peak, at };
                }
            }
        }
        pending.push((tile, 0));
        while let Some((part, halvings)) = pending.pop() {
            let grid = Grid::new(part, nodes, |uv| walker.offset(point(uv)));
            work.spend(cost * grid.len());
            let ((peak, at), [u_sag, v_sag]) = (grid.peak(), grid.sags());
            if peak > gap.peak {
                (gap.peak, gap.at) = (peak, at);
            }
            if peak + u_sag + v_sag <= aim.goal {
                gap.bound = gap.bound.max(peak + u_sag + v_sag);
            } else if peak <= aim.goal && halvings < MAX_HALVINGS {
                let halves = halves_along(part, usize::from(v_sag > u_sag));
                pending.extend(halves.map(|half| (half, halvings + 1)));
            } else {
                return Gap { bound: f64::INFINITY, ..gap };
            }
        }
    }
    gap
}

/// Follows a moving point over a surface.
struct Walker<'a> {
    other: &'a TrimmedFace,
    limits: [Interval; 2],
    last: Option<Uv>,
    goal: f64,
}

impl<'a> Walker<'a> {
    fn new(other: &'a TrimmedFace, goal: f64) -> Self {
        Self { other, limits: other.surface().limits(), last: None, goal }
    }

    /// The vector from the surface to a point. Beyond its ends a spline goes on along its tangents,
    /// since what lies out there is a matter for the face's edges.
    fn offset(&mut self, point: Point) -> Vector {
        let surface = self.other.surface();
        if self.other.is_elementary() {
            return point - surface.point(self.other.parameters(point));
        }
        let from = |seed: Uv| {
            let foot = surface.descend(point, seed, &self.limits);
            let offset = point - foot.jet.point;
            let is_at_end = (0..2).any(|i| !self.limits[i].widened(-1e-12).contains(foot.uv[i]));
            let normal = is_at_end.then(|| surface.normal(foot.uv)).flatten();
            (foot.uv, normal.map_or(offset, |normal| normal * normal.dot(&offset)), offset.norm())
        };
        let near = self.last.map(from).filter(|&(.., distance)| distance <= self.goal);
        let (uv, offset, _) = near.unwrap_or_else(|| from(self.other.parameters(point)));
        self.last = Some(uv);
        offset
    }
}
