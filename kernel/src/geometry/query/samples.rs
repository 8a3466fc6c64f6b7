//! Points inside a face.

use super::grid::{between, middle};
use super::{Side, TrimmedFace};
use crate::geometry::{Interval, Point, Uv};

/// A stretch below this share of the window is a crossing counted twice.
const THINNEST: f64 = 1e-8;

/// Spreads points evenly, and keeps them off the round shares at which faces are split.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

impl TrimmedFace {
    /// The parameters of about `count` points spread over the inside of the face; the same ones
    /// every time. Empty only for a face that has next to no width.
    pub fn interior_points(&self, count: usize) -> Vec<Uv> {
        let rows = (count as f64).sqrt().ceil().max(1.) as usize;
        let mut points = self.scattered(rows, count);
        if points.is_empty() {
            points = self.scattered(8 * rows, count);
        }
        if points.is_empty() {
            let size = self.size();
            let beside = |side| {
                let mut depths = (3..9).map(|power| size * 0.1_f64.powi(power));
                depths.find_map(|depth| self.beside(side, 0.43, depth))
            };
            points = self.sides.iter().filter_map(beside).take(count.max(1)).collect();
        }
        points
    }

    /// One point of the face, inside it if it has any width.
    pub fn somewhere(&self) -> Point {
        let inside = self.interior_points(1).first().map(|&uv| self.surface().point(uv));
        let on_rim = || self.sides.first().map(|side| side.stroke.middle());
        inside.or_else(on_rim).unwrap_or_else(|| self.surface().point(middle(self.window)))
    }

    /// The point of the face that is `depth` in from a `share` of the way along a side.
    pub fn beside(&self, side: &Side, share: f64, depth: f64) -> Option<Uv> {
        let t = side.stroke.range.at(share);
        let on_edge = side.stroke.curve.point(t);
        let start = self.parameters(on_edge);
        let uv = self.surface().closest_near(on_edge + self.inward(side, t, start)? * depth, start);
        self.contains(uv).then_some(uv)
    }

    /// Points at even steps along the stretches of some lines of constant v.
    fn scattered(&self, rows: usize, count: usize) -> Vec<Uv> {
        let range = self.outline.window[1];
        let heights = (0..rows).map(|row| range.at((row as f64 + 0.473) / rows as f64));
        let mut total = 0.;
        let mut stretches = Vec::new();
        for v in heights {
            for stretch in self.stretches(v) {
                let rate = self.surface().tangents(Uv::new(stretch.middle(), v)).1[0].norm();
                total += stretch.length() * rate;
                stretches.push((total, stretch, v));
            }
        }
        let (count, mut start, mut taken) = (count.max(1), 0., 0);
        let mut points = Vec::with_capacity(count);
        for (row, (end, stretch, v)) in stretches.into_iter().enumerate() {
            let share = ((end / total * count as f64).round() as usize).min(count) - taken;
            let offset = 0.3 + 0.4 * (row as f64 * GOLDEN + 0.37).fract();
            let along = (0..share).map(|i| stretch.at((i as f64 + offset) / share as f64));
            if end > start {
                points.extend(along.map(|u| Uv::new(u, v)).filter(|&uv| self.contains(uv)));
            }
            (start, taken) = (end, taken + share);
        }
        points
    }

    /// The ranges of u over which the line at `v` is inside the outline.
    fn stretches(&self, v: f64) -> Vec<Interval> {
        let range = self.outline.window[0];
        let mut cuts = vec![range.low, range.high];
        for [a, b] in self.outline.rim() {
            if (a.y < v) != (b.y < v) {
                cuts.push(a.x + (b.x - a.x) * (v - a.y) / (b.y - a.y));
            }
        }
        cuts.sort_by(f64::total_cmp);
        between(&cuts)
            .filter(|stretch| stretch.length() > THINNEST * range.length())
            .filter(|stretch| self.outline.contains(Uv::new(stretch.middle(), v)))
            .collect()
    }
}
