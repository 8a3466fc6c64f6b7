//! The inner integral: across the surface, from the base level to a point of the boundary.

use std::ops::Add;

use fearless_simd::prelude::*;

use super::ROUNDING;
use super::quadrature::{CIRCULAR_TURNS, SHORTEST_ARC, TWO_NODES, circular_weights, gauss};
use super::sums::{Deviation, Running, Sums};
use crate::geometry::{
    Boundary, Interval, Jets, Point, Sections, Surface, Tracks, Uv, Vector, Work,
};
use crate::lanes::{LANES, Lanes, Mask, Vectors, sin_cos, small_sin_cos, splat, vectorized};

/// The Gauss orders that are tried on a free-form surface.
const ORDERS: [usize; 9] = [1, 2, 3, 4, 5, 7, 9, 12, 16];
/// The most halvings for one choice of rules.
const MAX_SPLITS: usize = 40;
/// Two rules are tried at once: one in the lanes below this, and one in the others.
const UPPER: usize = LANES / 2;

/// The shape of the lines along which the inner parameter runs.
#[derive(Clone, Copy)]
enum Lines {
    /// The integrands are cubic at most, so two nodes are exact.
    Straight,
    /// Meridians about this axis: trigonometric polynomials of degree four at most.
    Circular {
        centre: Point,
        axis: Vector,
        /// The meridians' curvature; negative if `du × dv` points towards their centres.
        outwards: f64,
    },
    Free,
}

/// A stretch of the inner parameter on which a rule has proved good enough.
#[derive(Clone, Copy)]
struct Stretch {
    range: Interval,
    /// Of the range before it was made endless; it tells the span of a B-spline.
    middle: f64,
    order: usize,
}

/// A Gauss rule for the lower lanes, and one with at least as many nodes for the upper lanes.
#[derive(Clone, Copy)]
struct Rules {
    nodes: [&'static [(f64, f64)]; 2],
    /// Whether the lanes of a rule each take some of its nodes, and not all.
    is_spread: bool,
}

impl Rules {
    fn rounds(&self) -> usize {
        if self.is_spread { self.nodes[1].len().div_ceil(UPPER) } else { self.nodes[1].len() }
    }

    #[inline(always)]
    fn nodes_and_weights<S: Simd>(&self, simd: S, round: usize) -> [Lanes<S>; 2] {
        let at =
            |half: usize, index: usize| self.nodes[half].get(index).copied().unwrap_or_default();
        let own: [_; LANES] = if self.is_spread {
            std::array::from_fn(|lane| at(lane / UPPER, round * UPPER + lane % UPPER))
        } else {
            std::array::from_fn(|lane| at(lane / UPPER, round))
        };
        [Lanes::from_fn(simd, |lane| own[lane].0), Lanes::from_fn(simd, |lane| own[lane].1)]
    }
}

pub(super) struct Across<'a, S: Simd> {
    boundary: &'a Boundary<'a>,
    work: &'a Work,
    origin: Point,
    radius: f64,
    base: f64,
    lines: Lines,
    stretches: Vec<Stretch>,
    sections: Sections<S>,
    /// The index in [`ORDERS`] at which to start looking.
    rung: usize,
    splits_left: usize,
}

impl<'a, S: Simd> Across<'a, S> {
    pub fn new(boundary: &'a Boundary<'a>, origin: Point, radius: f64, work: &'a Work) -> Self {
        let lines = match &boundary.chart.surface {
            Surface::Plane { .. }
            | Surface::Cylinder { .. }
            | Surface::Cone { .. }
            | Surface::Extrusion { .. } => Lines::Straight,
            Surface::Sphere { frame, radius } | Surface::Torus { frame, minor: radius, .. } => {
                let axis = frame.x.cross(&frame.y);
                let outwards = axis.dot(&frame.z).signum() / radius;
                Lines::Circular { centre: frame.origin, axis, outwards }
            }
            _ => Lines::Free,
        };
        let base = boundary.base();
        Self {
            boundary,
            work,
            origin,
            radius,
            base,
            lines,
            stretches: Vec::new(),
            sections: Sections::new(),
            rung: 2,
            splits_left: 0,
        }
    }

    /// Chooses rules that reach every level in `range` near these values of the outer parameter, and
    /// returns their error.
    pub fn prepare(
        &mut self,
        simd: S,
        outers: &[f64],
        mut range: Interval,
        tolerance: Deviation,
    ) -> Deviation {
        let mut error = Deviation::default();
        if !matches!(self.lines, Lines::Free) {
            return error;
        }
        range.include(self.base);
        self.stretches.clear();
        self.splits_left = MAX_SPLITS;
        let breaks = self.boundary.chart.surface.breaks(self.boundary.inner, range);
        let share = tolerance * (1. / (breaks.len() + 1) as f64);
        let mut low = range.low;
        for high in breaks.into_iter().chain([range.high]) {
            error = error + self.calibrate(simd, outers, Interval { low, high }, share);
            low = high;
        }
        // Nodes that are added later may fall a little outside the range.
        self.stretches[0].range.low = f64::NEG_INFINITY;
        if let Some(last) = self.stretches.last_mut() {
            last.range.high = f64::INFINITY;
        }
        error
    }

    /// Raises the order until two rules agree, and keeps the better one.
    fn calibrate(
        &mut self,
        simd: S,
        outers: &[f64],
        range: Interval,
        tolerance: Deviation,
    ) -> Deviation {
        vectorized!(simd, {
            // With one value of the outer parameter, the nodes of each rule can share its lanes.
            let is_spread = outers.len() == 1;
            let outer = |lane: usize| outers.get(if is_spread { 0 } else { lane % UPPER });
            let end = |lane| outer(lane).map_or(range.low, |_| range.high);
            let ends = [splat(simd, range.low), Lanes::from_fn(simd, end)];
            let lanes = Lanes::from_fn(simd, |lane| *outer(lane).unwrap_or(&outers[0]));
            let signs = Lanes::from_fn(simd, |lane| if lane < UPPER { -1. } else { 1. });
            let mut rung = self.rung;
            loop {
                let (mut both, orders) = (Sums::zeros(simd), [ORDERS[rung], ORDERS[rung + 1]]);
                let rules = Rules { nodes: orders.map(gauss), is_spread };
                self.add_free(simd, &mut both, lanes, ends, range.middle(), rules);
                let mut gains = Running::nothing(simd);
                gains.add_nodes(&both, signs);
                let (error, area) = if is_spread {
                    (gains.total().size(self.radius), both.areas().split().1.reduce_sum())
                } else {
                    let errors = (0..outers.len()).map(|lane| gains.lane(lane).size(self.radius));
                    (errors.fold(Deviation::default(), Add::add), both.areas()[UPPER])
                };
                let noise = Deviation::of_area(16. * ROUNDING * area.abs(), self.radius);
                let is_last = rung + 2 == ORDERS.len();
                let is_spent = self.splits_left == 0 || self.work.check().is_err();
                if error.is_within(tolerance + noise) || (is_last && is_spent) {
                    let is_easy = (error * 100.).is_within(tolerance);
                    self.rung = rung.saturating_sub(usize::from(is_easy)).min(5);
                    self.stretches.push(Stretch {
                        range,
                        middle: range.middle(),
                        order: orders[1],
                    });
                    return error;
                }
                if is_last {
                    self.splits_left -= 1;
                    let [low, high] =
                        [range.low, range.high].map(|end| Interval::new(end, range.middle()));
                    let first = self.calibrate(simd, outers, low, tolerance * 0.7);
                    return first + self.calibrate(simd, outers, high, tolerance * 0.7);
                }
                rung += 1;
            }
        })
    }

    /// The integrals from the base to points of the boundary, for each unit of the outer parameter.
    pub fn integrate(&mut self, simd: S, tracks: &Tracks<S>, sums: &mut Sums<Lanes<S>>) {
        vectorized!(simd, {
            let inner = self.boundary.inner;
            let (level, jet) = (tracks.uv.0[inner], &tracks.jet);
            let height = level - self.base;
            match self.lines {
                Lines::Straight => {
                    let (r, weight) = (jet.point - self.origin.coords, height * 0.5);
                    for (node, share) in TWO_NODES.into_iter().enumerate() {
                        let back = height * share;
                        let (r, normal) =
                            (r - jet.dv * back, (jet.du - jet.duv * back).cross(jet.dv));
                        if node == 0 {
                            *sums = Sums::of_piece(
                                r,
                                normal * (weight * self.boundary.sense),
                                normal.norm() * weight,
                            );
                        } else {
                            self.add(sums, r, normal, weight);
                        }
                    }
                }
                Lines::Circular { centre, axis, outwards } => {
                    *sums = Sums::zeros(simd);
                    let mut nodes = [[height; 3]; MOST_ON_ARC];
                    let count = nodes_on_arcs(height, &mut nodes);
                    self.work.spend(count * LANES);
                    for &[sin, versine, weight] in &nodes[..count] {
                        let point = jet.point + jet.dv * sin + jet.dvv * versine;
                        let dv = jet.dv * (1. - versine) + jet.dvv * sin;
                        let du = Vectors::splat(simd, axis).cross(point - centre.coords);
                        let normal = du.cross(dv) * weight;
                        // Unlike the normal's length, this stays a polynomial beyond the axis.
                        let area = normal.dot(jet.dv * sin - jet.dvv * (1. - versine)) * outwards;
                        sums.add_piece(
                            point - self.origin.coords,
                            normal * self.boundary.sense,
                            area,
                        );
                    }
                }
                Lines::Free => {
                    *sums = Sums::zeros(simd);
                    for index in 0..self.stretches.len() {
                        let Stretch { range, middle, order } = self.stretches[index];
                        let ends = [
                            splat(simd, range.clamp(self.base)),
                            level.max(range.low).min(range.high),
                        ];
                        let rules = Rules { nodes: [gauss(order); 2], is_spread: false };
                        self.add_free(simd, sums, tracks.uv.0[1 - inner], ends, middle, rules);
                    }
                }
            }
        })
    }

    /// Adds one node, given `du × dv` there.
    #[inline(always)]
    fn add(&self, sums: &mut Sums<Lanes<S>>, r: Vectors<S>, normal: Vectors<S>, weight: Lanes<S>) {
        sums.add_piece(r, normal * (weight * self.boundary.sense), normal.norm() * weight);
    }

    /// Adds the integrals between two levels in the stretch round `near`.
    fn add_free(
        &mut self,
        simd: S,
        sums: &mut Sums<Lanes<S>>,
        outer: Lanes<S>,
        [from, to]: [Lanes<S>; 2],
        near: f64,
        rules: Rules,
    ) {
        vectorized!(simd, {
            let (inner, surface) = (self.boundary.inner, &self.boundary.chart.surface);
            let (middle, half) = ((from + to) * 0.5, (to - from) * 0.5);
            let mut left = from.simd_ne(to).to_bitmask();
            self.work.spend(rules.rounds() * left.count_ones() as usize);
            while left != 0 {
                let mut own = left;
                if let Surface::Spline(spline) = surface {
                    own &= self.sections.cut(
                        spline,
                        inner,
                        near,
                        outer,
                        left.trailing_zeros() as usize,
                    );
                }
                let width = Mask::from_bitmask(simd, own).select(half, splat(simd, 0.));
                for round in 0..rules.rounds() {
                    let [node, weight] = rules.nodes_and_weights(simd, round);
                    let (t, weight) = (middle + half * node, width * weight);
                    let [point, normal] = if let Surface::Spline(_) = surface {
                        let [point, normal] = self.sections.normals(t);
                        [point, normal * if inner == 1 { 1. } else { -1. }]
                    } else if let Surface::Revolution { .. } = surface {
                        let (mut jets, mut uv) = (Jets::zeros(simd), Vectors([outer; 2]));
                        uv.0[inner] = t;
                        surface.jets(simd, &uv, &mut jets);
                        [jets.point, jets.du.cross(jets.dv)]
                    } else {
                        let [mut points, mut normals] = [Vectors::zeros(simd); 2];
                        for lane in (0..LANES).filter(|&lane| weight[lane] != 0.) {
                            let uv = Uv::ith(inner, t[lane]) + Uv::ith(1 - inner, outer[lane]);
                            let (point, [du, dv]) = surface.tangents(uv);
                            points.set_lane(lane, point.coords);
                            normals.set_lane(lane, du.cross(&dv));
                        }
                        [points, normals]
                    };
                    self.add(sums, point - self.origin.coords, normal, weight);
                }
                left &= !own;
            }
        })
    }
}

const MOST_ON_ARC: usize = 9;

/// Fills in a rule for arcs that end at the angle zero: the sine, the versine and the weight of each
/// node. Returns their count.
#[inline(always)]
fn nodes_on_arcs<S: Simd>(arc: Lanes<S>, nodes: &mut [[Lanes<S>; 3]; MOST_ON_ARC]) -> usize {
    let longest = arc.abs().reduce_max();
    if longest >= SHORTEST_ARC {
        let (sin, cos) = sin_cos(arc * 0.5);
        let weights = circular_weights(arc, (sin, cos));
        for (index, &(node_sin, node_cos)) in CIRCULAR_TURNS.iter().enumerate() {
            let versine = 1. - (cos * node_cos + sin * node_sin);
            nodes[index] = [cos * node_sin - sin * node_cos, versine, weights[index]];
        }
        return weights.len();
    }
    // This order takes the error below 1e-14 for frequencies up to four.
    let rule = gauss((5. + 3.2 * longest).ceil().min(MOST_ON_ARC as f64) as usize);
    for (own, &(node, weight)) in nodes.iter_mut().zip(rule) {
        // Half angles keep the digits of a short arc on a large circle.
        let (sin, cos) = small_sin_cos(arc * (-0.25 * (1. + node)));
        *own = [sin * cos * 2., sin * sin * 2., arc * (0.5 * weight)];
    }
    rule.len()
}
