//! Follows the edges of a loop across a surface.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Chart, Course, Path, Step, Work, bad_boundary};
use crate::geometry::curve::conic_steps;
use crate::geometry::subdivision::MAX_PIECES;
use crate::geometry::{
    Body, BoundingBox, Curve, EdgeUse, GeometryError, Interval, Loop, Point, Surface, Uv,
};

/// A foot within this share of the face's size of its point needs no second search.
const TRUSTED_GAP: f64 = 1e-5;
/// The share of a step from a pole at which parameters are steady again.
const OFF_POLE: f64 = 3e-5;
/// Up to this share of a stride, a change of parameters at a pole is rounding.
const POLE_JITTER: f64 = 1e-6;
/// Within this share of the face's size of a pole, the last point is no guide to the next.
const BESIDE_POLE: f64 = 1e-3;
/// A foot farther than this share of the face's size may be a wrong minimum.
const SUSPECT_GAP: f64 = 1e-3;

/// Nearer to the axis than this share of the face's size, the angle about it is mostly rounding.
const CLEAR_OF_AXIS: f64 = 5e-9;
/// The most of a step that is left out beside a pole.
const MOST_LEFT_OUT: f64 = 1e-3;

/// Within this share of the face's size, two points are bridged whatever their parameters.
const NEAR: f64 = 1e-6;
/// Edges that end farther apart than this share of the face's size do not form a loop.
const OPEN: f64 = 0.02;

#[derive(Clone, Copy)]
struct Node {
    t: f64,
    uv: Uv,
    point: Point,
}

/// An edge in a loop, with the points at which its curve starts and ends there.
#[derive(Clone, Copy)]
struct Run {
    used: EdgeUse,
    ends: [Point; 2],
}

pub(super) struct Tracer<'a, 'b> {
    body: &'a Body,
    chart: &'b Chart,
    seams: &'b [usize],
    work: &'b Work,
    size: f64,
    poles: SmallVec<[Point; 2]>,
    /// A change of each parameter above which a step is halved.
    stride: Uv,
    /// A foot that is no farther from its point needs no search of the whole surface.
    trusted_gap: f64,
    steps: Vec<Step<'a>>,
    pub squared_gaps: f64,
}

impl<'a, 'b> Tracer<'a, 'b> {
    pub fn new(
        body: &'a Body,
        chart: &'b Chart,
        seams: &'b [usize],
        bounds: &BoundingBox,
        work: &'b Work,
    ) -> Self {
        let stride = Uv::from_fn(|axis, _| match chart.periods[axis] {
            Some(period) => period / 6.,
            None => chart.domain[axis].length() / 3.,
        });
        let (size, steps) = (bounds.diagonal(), Vec::new());
        let mut poles: SmallVec<[Point; 2]> =
            chart.pole_points().filter(|&pole| bounds.distance_to(pole) <= size).collect();
        poles.dedup_by(|a, b| (*a - *b).norm() <= 0.5 * NEAR * size);
        let trusted_gap = TRUSTED_GAP * size;
        Self { body, chart, seams, work, size, poles, stride, trusted_gap, steps, squared_gaps: 0. }
    }

    /// Adds the path of a loop, unless it has no length. Edges that are listed out of order are
    /// chained by their vertices, into several paths if need be; then the result is true.
    pub fn add_loop(
        &mut self,
        index: usize,
        bound: &Loop,
        paths: &mut Vec<Path<'a>>,
    ) -> Result<bool, GeometryError> {
        let mut runs: SmallVec<[_; 8]> = SmallVec::new();
        bound.oriented_edges().for_each(|used| runs.push(Run::new(self.body, used)));
        let Err(error) = self.check_joints(&runs) else {
            paths.extend(self.path(index, &mut runs)?);
            return Ok(false);
        };
        for mut ring in rings(self.body, &runs).ok_or(error)? {
            self.check_joints(&ring)?;
            paths.extend(self.path(index, &mut ring)?);
        }
        Ok(true)
    }

    fn path(&mut self, index: usize, runs: &mut [Run]) -> Result<Option<Path<'a>>, GeometryError> {
        // A seam lies on two sides of the surface; only the edge before it tells which is meant.
        let first = runs.iter().position(|run| self.seams.binary_search(&run.used.edge).is_err());
        if let Some(first @ 1..) = first {
            runs.rotate_left(first);
        }
        self.steps.reserve(2 * runs.len() + 8);
        let mut last = None;
        for run in &*runs {
            last = self.edge(run, last)?;
        }
        let (Some(start), Some(last)) = (self.steps.first().map(|step| step.uv[0]), last) else {
            return Ok(None);
        };
        let end = self.chart.unwrapped(start, last.uv);
        self.bridge(last.uv, end);
        let turns = |axis: usize| self.chart.periods[axis].map(|p| (end[axis] - start[axis]) / p);
        let winding = [0, 1].map(|axis| turns(axis).map_or(0, |turns| turns.round() as i32));
        if self.steps.iter().any(|step| !step.uv[1].sum().is_finite()) {
            return Err(bad_boundary("the loop cannot be projected onto the surface"));
        }
        Ok(Some(Path { index, steps: std::mem::take(&mut self.steps), winding }))
    }

    fn check_joints(&mut self, runs: &[Run]) -> Result<(), GeometryError> {
        let mut squared_gaps = 0.;
        for (index, before) in runs.iter().enumerate() {
            let after = runs.get(index + 1).unwrap_or(&runs[0]);
            let gap = (before.ends[1] - after.ends[0]).norm();
            if gap > OPEN * self.size && before.vertex(self.body, 1) != after.vertex(self.body, 0) {
                let [a, b] = [before, after].map(|run| self.body.edges[run.used.edge].label);
                return Err(bad_boundary(format!(
                    "the loop is open: edge #{a} ends {gap:.3e} mm from the start of edge #{b}"
                )));
            }
            squared_gaps += gap * gap;
        }
        self.squared_gaps += squared_gaps;
        Ok(())
    }

    /// Adds the steps of one edge, and returns the last node so far.
    fn edge(
        &mut self,
        &Run { used, ends }: &Run,
        mut last: Option<Node>,
    ) -> Result<Option<Node>, GeometryError> {
        let edge = &self.body.edges[used.edge];
        let range = edge.range();
        let (Ok(curve), true) = (&edge.curve, range.length() > 0.) else { return Ok(last) };
        if self.poles.is_empty() {
            let [from, to] = edge.span;
            let span = if used.forward { [from, to] } else { [to, from] };
            return self.stretch(used.edge, curve, span, Some(ends), last).map(Some);
        }
        let mut cuts: SmallVec<[f64; 4]> = SmallVec::from_slice(&edge.span);
        for &pole in &self.poles {
            let t = curve.closest_within(pole, range);
            if range.widened(-NEAR * range.length()).contains(t)
                && self.is_at_pole(curve.point(t), NEAR)
            {
                cuts.push(t);
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        if (edge.span[0] < edge.span[1]) != used.forward {
            cuts.reverse();
        }
        for ends in cuts.windows(2) {
            last = Some(self.stretch(used.edge, curve, [ends[0], ends[1]], None, last)?);
        }
        Ok(last)
    }

    /// Adds the steps of a part of an edge that crosses no pole, and returns its last node. The
    /// points at its `ends` may be known.
    fn stretch(
        &mut self,
        edge: usize,
        curve: &'a Curve,
        [from, to]: [f64; 2],
        ends: Option<[Point; 2]>,
        previous: Option<Node>,
    ) -> Result<Node, GeometryError> {
        let range = Interval::new(from, to);
        let (mut samples, breaks): (SmallVec<[f64; 10]>, _) = match curve {
            Curve::Line { .. } => (SmallVec::from_slice(&[range.low, range.high]), Vec::new()),
            Curve::Circle { .. } => {
                let count = conic_steps(range);
                let inside = (1..count).map(|index| range.at(index as f64 / count as f64));
                ([range.low].into_iter().chain(inside).chain([range.high]).collect(), Vec::new())
            }
            _ => (curve.samples(range).into(), curve.breaks(range)),
        };
        if from > to {
            samples.reverse();
        }
        let at_pole = self.stop_short_of_poles(curve, &mut samples);
        let [start, end] =
            ends.unwrap_or_else(|| [0, samples.len() - 1].map(|end| curve.point(samples[end])));
        let mut node = self.first_node(curve, [samples[0], samples[1]], start, previous);
        if at_pole[0] {
            node = self.steadied(curve, node, samples[1]);
        }
        if let Some(previous) = previous {
            self.bridge(previous.uv, node.uv);
        }
        let course = Course::Edge(edge, curve);
        for (index, &t) in samples.iter().enumerate().skip(1) {
            let smooth = index > 1 && breaks.binary_search_by(|b| b.total_cmp(&node.t)).is_err();
            let is_last = index + 1 == samples.len();
            let mut next = self.node_at(t, if is_last { end } else { curve.point(t) }, node.uv);
            if at_pole[1] && is_last {
                next = self.steadied(curve, next, node.t);
            }
            node = self.advance(course, curve, [node, next], smooth, 0)?;
        }
        Ok(node)
    }

    fn is_at_pole(&self, point: Point, reach: f64) -> bool {
        self.poles.iter().any(|pole| (pole - point).norm() <= reach * self.size)
    }

    /// On a pole one parameter is arbitrary, so an edge is followed only to just before it.
    /// Returns whether it was for each end.
    fn stop_short_of_poles(&self, curve: &Curve, samples: &mut [f64]) -> [bool; 2] {
        let last = samples.len() - 1;
        [(0, 1), (last, last - 1)].map(|(end, next)| {
            let at_pole =
                !self.poles.is_empty() && self.is_at_pole(curve.point(samples[end]), NEAR);
            if at_pole {
                let at = |share: f64| samples[end] + (samples[next] - samples[end]) * share;
                // An edge that is tangent to the axis, as on a horn torus, is slow to leave it.
                let hugs_axis = |share: f64| {
                    let distance = self.chart.off_axis(curve.point(at(share)));
                    distance.is_some_and(|distance| distance < CLEAR_OF_AXIS * self.size)
                };
                let mut share = 0.2 * NEAR;
                while 2. * share < MOST_LEFT_OUT && hugs_axis(share) {
                    share *= 2.;
                }
                samples[end] = at(share);
            }
            at_pole
        })
    }

    /// So near a pole, rounding shows in the parameters. It is far less in those of two points
    /// farther in, which are extrapolated.
    fn steadied(&mut self, curve: &Curve, node: Node, towards: f64) -> Node {
        let [near, far] = [OFF_POLE, 2. * OFF_POLE]
            .map(|share| self.node(curve, node.t + (towards - node.t) * share, node.uv).uv);
        let uv = near * 2. - far;
        let is_noise = (0..2).all(|axis| {
            (uv[axis] - node.uv[axis]).abs() < POLE_JITTER * self.stride[axis].min(1e3)
        });
        if is_noise { Node { uv, ..node } } else { node }
    }

    fn first_node(
        &mut self,
        curve: &Curve,
        [t, next]: [f64; 2],
        point: Point,
        previous: Option<Node>,
    ) -> Node {
        let near = previous.map_or(Uv::zeros(), |node| node.uv);
        if let Some(uv) = self.chart.closed_form(point, near) {
            return Node { t, uv, point };
        }
        if previous.is_some() && !self.is_at_pole(point, BESIDE_POLE) {
            return self.node_at(t, point, near);
        }
        // The inside of the edge is clear of the seams and poles on which its end may lie.
        let inside = self.search(curve.point(0.75 * t + 0.25 * next));
        let node = self.node_at(t, point, inside);
        Node { uv: self.chart.unwrapped(node.uv, previous.map_or(inside, |_| near)), ..node }
    }

    fn search(&mut self, point: Point) -> Uv {
        let patches = self.chart.spline().map_or(1, |spline| spline.points().len());
        self.work.spend(50 + patches);
        let foot = self.chart.surface.search(point, self.trusted_gap);
        match &self.chart.surface {
            // A gap this wide is more likely a wrong minimum than a fault of the model.
            Surface::Spline(spline)
                if foot.distance(point) > self.trusted_gap.max(SUSPECT_GAP * self.size) =>
            {
                self.work.spend(MAX_PIECES);
                let descend = |seed| self.chart.descend(point, seed, self.work);
                spline.search_by_halving(point, foot, self.trusted_gap, descend).uv
            }
            _ => foot.uv,
        }
    }

    fn node(&mut self, curve: &Curve, t: f64, seed: Uv) -> Node {
        self.node_at(t, curve.point(t), seed)
    }

    #[inline(always)]
    fn node_at(&mut self, t: f64, point: Point, seed: Uv) -> Node {
        self.work.spend(1);
        let uv = self.chart.closed_form(point, seed).unwrap_or_else(|| self.descend(point, seed));
        Node { t, uv, point }
    }

    fn descend(&mut self, point: Point, seed: Uv) -> Uv {
        let mut foot = self.chart.descend(point, seed, self.work);
        if foot.distance(point) > self.trusted_gap {
            let best = self.search(point);
            let best = self.chart.descend(point, best, self.work);
            if best.distance(point) < 0.5 * foot.distance(point) {
                foot = best;
            }
            self.trusted_gap = self.trusted_gap.max(3. * foot.distance(point));
        }
        self.chart.unwrapped(foot.uv, seed)
    }

    /// Adds steps from one node to the next, halving until the parameters change little. Returns
    /// the second node, in the turn that the path arrives in.
    #[inline(always)]
    fn advance(
        &mut self,
        course: Course<'a>,
        curve: &Curve,
        [from, to]: [Node; 2],
        smooth: bool,
        depth: usize,
    ) -> Result<Node, GeometryError> {
        let to = Node { uv: self.chart.unwrapped(to.uv, from.uv), ..to };
        let change = (to.uv - from.uv).abs();
        if !(change.x > self.stride.x || change.y > self.stride.y) {
            self.steps.push(Step { course, t: [from.t, to.t], uv: [from.uv, to.uv], smooth });
            return Ok(to);
        }
        self.halve(course, curve, [from, to], smooth, depth)
    }

    #[cold]
    fn halve(
        &mut self,
        course: Course<'a>,
        curve: &Curve,
        [from, to]: [Node; 2],
        smooth: bool,
        depth: usize,
    ) -> Result<Node, GeometryError> {
        if depth > 40 || (depth > 2 && (to.point - from.point).norm() <= NEAR * self.size) {
            self.bridge(from.uv, to.uv);
            return Ok(to);
        }
        self.work.check()?;
        let middle = self.node(curve, 0.5 * (from.t + to.t), from.uv);
        let middle = self.advance(course, curve, [from, middle], smooth, depth + 1)?;
        // Seen from nearer, the end may fall on another side of a seam or a fold.
        let to = self.node(curve, to.t, middle.uv);
        self.advance(course, curve, [middle, to], true, depth + 1)
    }

    fn bridge(&mut self, from: Uv, to: Uv) {
        if from != to {
            self.steps.push(Step::straight(Course::Bridge, from, to));
        }
    }
}

impl Run {
    #[inline]
    fn new(body: &Body, used: EdgeUse) -> Self {
        let edge = &body.edges[used.edge];
        let at = |end: usize| match &edge.curve {
            Ok(curve) => curve.point(edge.span[end]),
            Err(_) => body.vertices[edge.vertices[end]].point,
        };
        Self { used, ends: [at(usize::from(!used.forward)), at(usize::from(used.forward))] }
    }

    /// At its start (0) or its end (1).
    fn vertex(&self, body: &Body, end: usize) -> usize {
        body.edges[self.used.edge].vertices[end ^ usize::from(!self.used.forward)]
    }
}

/// Edges chained into rings by their vertices, if each vertex has just one edge that leaves it.
fn rings(body: &Body, runs: &[Run]) -> Option<Vec<Vec<Run>>> {
    let mut leaving: FxHashMap<_, _> = runs.iter().map(|run| (run.vertex(body, 0), *run)).collect();
    if leaving.len() < runs.len() {
        return None;
    }
    let mut rings = Vec::new();
    for start in runs.iter().map(|run| run.vertex(body, 0)) {
        let (mut ring, mut at) = (Vec::new(), start);
        while let Some(run) = leaving.remove(&at) {
            at = run.vertex(body, 1);
            ring.push(run);
        }
        if at != start {
            return None;
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    Some(rings)
}
