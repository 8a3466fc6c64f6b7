//! A bounded stretch of a curve, ready for queries.

use super::grid::{Grid, between};
use super::{BoxTree, Closest, Element};
use crate::geometry::{BoundingBox, Curve, Edge, GeometryError, Interval, Point, Uv, Vector};
use crate::tolerances::ROUNDED_COORDINATE;

/// Ends within this share of its size make a stroke closed.
const CLOSURE: f64 = 1e-4;

/// An edge or a free curve.
#[derive(Debug, Clone)]
pub struct Stroke {
    /// What the reader calls it.
    pub label: u64,
    /// What it is a stretch of.
    pub curve: Curve,
    /// A finite range of the curve's parameters.
    pub range: Interval,
    /// The ends of its smooth, nearly straight steps.
    pub(super) cuts: Vec<f64>,
    /// Over the steps; empty where the closest point has a closed form.
    tree: BoxTree,
    bounds: BoundingBox,
}

impl Stroke {
    /// Fails for a stretch that is unbounded, or too large to compute with.
    pub fn new(label: u64, curve: Curve, range: Interval) -> Result<Self, GeometryError> {
        if !range.is_finite() {
            return Err(GeometryError::degenerate("the curve is unbounded").at(label));
        }
        let cuts = curve.samples(range);
        let boxes = between(&cuts).map(|step| Grid::of_curve(&curve, step).bounds());
        let (bounds, tree) = if matches!(curve, Curve::Line { .. } | Curve::Circle { .. }) {
            (boxes.fold(BoundingBox::EMPTY, |all, step| all.union(&step)), BoxTree::default())
        } else {
            let tree = BoxTree::new(boxes);
            (tree.bounds(), tree)
        };
        if bounds.is_empty() || !bounds.diagonal().is_finite() {
            return Err(
                GeometryError::degenerate("the curve is too large to compute with").at(label)
            );
        }
        Ok(Self { label, curve, range, cuts, tree, bounds })
    }

    /// From one point at 0 to another at 1.
    pub(super) fn segment(label: u64, ends: [Point; 2]) -> Self {
        let curve = Curve::Line { origin: ends[0], direction: ends[1] - ends[0] };
        let (range, cuts, tree) = (Interval::new(0., 1.), vec![0., 1.], BoxTree::default());
        Self { label, curve, range, cuts, tree, bounds: ends.bounds() }
    }

    /// Fails also for an edge with no curve.
    pub fn of_edge(edge: &Edge) -> Result<Self, GeometryError> {
        let curve = edge.curve.clone().map_err(|error| error.at(edge.label))?;
        Self::new(edge.label, curve, edge.range())
    }

    /// At the low and at the high parameter.
    pub fn ends(&self) -> [Point; 2] {
        [self.range.low, self.range.high].map(|t| self.curve.point(t))
    }

    /// The point halfway through its range.
    pub fn middle(&self) -> Point {
        self.curve.point(self.range.middle())
    }

    /// The unit tangent, or zero where the curve stands still.
    pub fn direction(&self, t: f64) -> Vector {
        self.curve.tangent(t).1.try_normalize(0.).unwrap_or_default()
    }

    /// Whether the closest point has a closed form.
    pub(super) fn is_elementary(&self) -> bool {
        self.tree.bounds().is_empty()
    }

    pub(super) fn is_closed(&self) -> bool {
        let [start, end] = self.ends();
        (end - start).norm() <= CLOSURE * self.bounds.diagonal()
    }

    /// The parts of its steps that are within a range.
    pub(super) fn steps_within(&self, range: Interval) -> impl Iterator<Item = Interval> {
        let inner = &self.cuts[1..self.cuts.len() - 1];
        let first = inner.partition_point(|&cut| cut <= range.low);
        let last = inner.partition_point(|&cut| cut < range.high).max(first);
        between(&self.cuts[first..last + 2]).map(move |step| Interval {
            low: step.low.max(range.low),
            high: step.high.min(range.high),
        })
    }

    /// The steps that may reach into a box, in rising order.
    pub(super) fn steps_near(&self, bounds: &BoundingBox) -> Vec<Interval> {
        if self.is_elementary() {
            return between(&self.cuts).collect();
        }
        self.tree.overlapping(bounds).into_iter().map(|step| self.step(step)).collect()
    }

    fn step(&self, step: usize) -> Interval {
        Interval { low: self.cuts[step], high: self.cuts[step + 1] }
    }

    fn closest_in(&self, point: Point, range: Interval) -> Closest {
        let t = self.curve.closest_within(point, range);
        let on_rim = t <= self.range.low || t >= self.range.high;
        Closest::new(point, self.curve.point(t), Uv::new(t, 0.), on_rim)
    }
}

impl Element for Stroke {
    fn bounds(&self) -> BoundingBox {
        self.bounds
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        if let Curve::Circle { frame, radius } = &self.curve {
            // The whole circle is no farther, and its distance takes no trigonometry.
            let local = frame.local(point);
            let nearest = Uv::new(local.xy().norm() - radius, local.z).norm();
            if nearest > reach + ROUNDED_COORDINATE * (radius + point.coords.amax()) {
                return None;
            }
        }
        if self.is_elementary() {
            return self.closest_in(point, self.range).within(reach);
        }
        let mut best = None;
        self.tree.nearest(point, reach, |step, reach| {
            best = self.closest_in(point, self.step(step)).within(reach).or(best);
            best.map_or(reach, |closest| closest.distance)
        });
        best
    }
}
