//! The loops of a face, traced among the parameters of its surface.
//!
//! Each loop becomes one continuous path, unwrapped where the surface is closed. Gaps between
//! edges and the passage over a pole become straight bridges. [`Boundary::region`] then says which
//! part of the surface the paths enclose; [`Outline`] is the same as polylines.

mod chart;
mod interior;
mod outline;
mod region;
mod seams;
mod sheet;
mod strips;
mod trace;
mod tracks;

pub use region::Region;

use std::cell::Cell;

pub use chart::{Chart, Track};
pub use interior::Interior;
pub use outline::{Outline, OutlinePoint};
pub use sheet::sheet_of;
pub(crate) use tracks::Tracks;

use super::{Body, BoundingBox, Curve, Face, GeometryError, GeometryErrorKind, Interval, Uv};

/// A bridge across this share of the domain leads from one pole to the other.
const POLE_TO_POLE: f64 = 0.99;

/// A short stretch of a path.
#[derive(Debug, Clone, Copy)]
pub struct Step<'a> {
    /// What it follows.
    pub course: Course<'a>,
    /// The parameters of the edge's curve at both ends; 0 and 1 on a straight course.
    pub t: [f64; 2],
    /// The surface's parameters at its start and end.
    pub uv: [Uv; 2],
    /// Whether it carries on from the step before along the same smooth piece of curve.
    pub smooth: bool,
}

/// What a [`Step`] follows.
#[derive(Debug, Clone, Copy)]
pub enum Course<'a> {
    /// The projection of an edge onto the surface.
    Edge(usize, &'a Curve),
    /// Straight across a gap or along a pole.
    Bridge,
    /// Straight through the face, for bookkeeping: it bounds nothing.
    Cut,
}

impl<'a> Step<'a> {
    pub(crate) fn straight(course: Course<'a>, from: Uv, to: Uv) -> Self {
        Self { course, t: [0., 1.], uv: [from, to], smooth: false }
    }

    /// The point at `t` on the chord between the ends.
    pub fn chord_at(&self, t: f64) -> Uv {
        self.uv[0] + (self.uv[1] - self.uv[0]) * ((t - self.t[0]) / (self.t[1] - self.t[0]))
    }
}

/// One loop of edges.
#[derive(Debug, Clone)]
pub struct Path<'a> {
    /// Its place among the face's loops.
    pub index: usize,
    /// Never empty.
    pub steps: Vec<Step<'a>>,
    /// How often it runs round the surface in u and in v.
    pub winding: [i32; 2],
}

/// A face's loops as paths.
#[derive(Debug)]
pub struct Boundary<'a> {
    /// The surface, and how its parameters are used.
    pub chart: Chart,
    /// 1 if the face's normal is that of the chart's surface, else -1.
    pub sense: f64,
    /// The loops as they run among the parameters.
    pub paths: Vec<Path<'a>>,
    /// The parameter along which integrals and rays cross the face. No path winds in it.
    pub inner: usize,
    /// The range of the ends of the steps, or the domain if there are none.
    pub extent: [Interval; 2],
    /// The box of the edges' ends and middles.
    pub bounds: BoundingBox,
    /// The sum of the squares of the gaps between consecutive edges.
    pub squared_gaps: f64,
    /// The loops whose edges are not listed in the order in which they join.
    pub reordered_loops: Vec<usize>,
    /// The loops that, on a closed surface, put their own seams outside the face.
    pub backward_loops: Vec<usize>,
    only_seams: bool,
}

/// Counts evaluations against the limit for one face.
#[derive(Debug)]
pub struct Work {
    limit: u64,
    spent: Cell<u64>,
}

impl Work {
    /// Allows this many evaluations.
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: Cell::new(0) }
    }

    /// Counts evaluations as made.
    #[inline]
    pub fn spend(&self, evaluations: usize) {
        self.spent.set(self.spent.get() + evaluations as u64);
    }

    /// Fails once more are spent than allowed.
    pub fn check(&self) -> Result<(), GeometryError> {
        if self.spent.get() > self.limit {
            return Err(GeometryError::new(
                GeometryErrorKind::Unsupported,
                format!("past the limit on work for one face ({})", self.limit),
            ));
        }
        Ok(())
    }
}

const NOTHING_ENCLOSED: &str = "the loops run round the surface but enclose no part of it";

fn bad_boundary(message: impl Into<String>) -> GeometryError {
    GeometryError::new(GeometryErrorKind::BadBoundary, message)
}

impl<'a> Boundary<'a> {
    /// Follows the loops of a face across its surface.
    pub fn trace(body: &'a Body, face: &Face, work: &Work) -> Result<Self, GeometryError> {
        let mut bounds = BoundingBox::EMPTY;
        for used in face.edge_uses() {
            let edge = &body.edges[used.edge];
            let curve = edge.curve.as_ref().map_err(|error| error.clone().at(edge.label))?;
            edge.vertices.iter().for_each(|&vertex| bounds.include(body.vertices[vertex].point));
            if !matches!(curve, Curve::Line { .. }) {
                bounds.include(curve.point(edge.range().middle()));
            }
        }
        let (surface, same_sense) = sheet_of(body, face)?;
        let chart = Chart::new(surface);
        let seams = seams_of(face);
        let mut tracer = trace::Tracer::new(body, &chart, &seams, &bounds, work);
        let mut paths = Vec::with_capacity(face.loops.len());
        let mut reordered_loops = Vec::new();
        for (index, bound) in face.loops.iter().enumerate() {
            if tracer.add_loop(index, bound, &mut paths).map_err(|error| error.at(bound.label))? {
                reordered_loops.push(index);
            }
        }
        let squared_gaps = tracer.squared_gaps;
        let mut boundary = Self {
            extent: chart.domain,
            chart,
            sense: if same_sense { 1. } else { -1. },
            paths,
            inner: 1,
            bounds,
            squared_gaps,
            reordered_loops,
            backward_loops: Vec::new(),
            only_seams: face.edge_uses().count() == 2 * seams.len(),
        };
        boundary.gather_paths();
        boundary.inner = boundary.choose_inner();
        boundary.backward_loops = boundary.find_backward_loops(&seams);
        boundary.cut_pinches()?;
        boundary.cut_inner_windings()?;
        Ok(boundary)
    }

    /// Moves each path by whole periods next to the first one, and finds their extent.
    fn gather_paths(&mut self) {
        let Some(first) = self.paths.first() else { return };
        let mut extent = first.extent();
        let centre = extent.map(Interval::middle);
        for path in &mut self.paths[1..] {
            let own = path.extent();
            let shift = Uv::from_fn(|axis, _| {
                self.chart.nearest(axis, own[axis].middle(), centre[axis]) - own[axis].middle()
            });
            path.steps.iter_mut().flat_map(|step| &mut step.uv).for_each(|uv| *uv += shift);
            for axis in 0..2 {
                extent[axis].include(own[axis].low + shift[axis]);
                extent[axis].include(own[axis].high + shift[axis]);
            }
        }
        self.extent = extent;
    }

    /// Crossing a closed surface along its seam makes the seam add nothing, there or not.
    fn choose_inner(&self) -> usize {
        let Some(spline) = self.chart.spline() else {
            return if self.chart.periods[0].is_none() && self.chart.periods[1].is_some() {
                0
            } else {
                1
            };
        };
        let winds = [0, 1].map(|axis| self.paths.iter().any(|path| path.winding[axis] != 0));
        if winds[0] != winds[1] {
            return usize::from(winds[0]);
        }
        let cost = |axis: usize| {
            let (knots, range) = (&spline.knots()[axis], self.extent[axis]);
            let spans = knots.span_at(range.high).abs_diff(knots.span_at(range.low)) + 1;
            spans * (knots.degree() + 2)
        };
        usize::from(cost(1) <= cost(0))
    }

    /// Both poles of a horn torus are one point, through which a loop may pass. Each such passage
    /// is led along the poles to one common line, on which they cancel.
    fn cut_pinches(&mut self) -> Result<(), GeometryError> {
        let (inner, outer) = (self.inner, 1 - self.inner);
        if self.chart.poles[inner] != [true; 2] || self.chart.periods[outer].is_none() {
            return Ok(());
        }
        let across = POLE_TO_POLE * self.chart.domain[inner].length();
        let (mut line, mut balance) = (None, 0.);
        for path in &mut self.paths {
            for index in (0..path.steps.len()).rev() {
                let Step { course, uv: [from, to], .. } = path.steps[index];
                if matches!(course, Course::Bridge) && (to - from)[inner].abs() > across {
                    balance += (to - from)[inner].signum();
                    let line = Uv::ith(outer, *line.get_or_insert(from[outer]));
                    let [start, end] = [from, to].map(|uv| line + Uv::ith(inner, uv[inner]));
                    let detour = [
                        Step::straight(Course::Bridge, from, start),
                        Step::straight(Course::Cut, start, end),
                        Step::straight(Course::Bridge, end, to),
                    ];
                    let detour = detour.into_iter().filter(|step| step.uv[0] != step.uv[1]);
                    path.steps.splice(index..=index, detour);
                }
            }
        }
        if balance == 0. { Ok(()) } else { Err(bad_boundary(NOTHING_ENCLOSED)) }
    }

    /// Closes each path that winds in the inner direction by a detour to one common line and back
    /// along it. The detours cancel on the surface.
    fn cut_inner_windings(&mut self) -> Result<(), GeometryError> {
        let (inner, outer) = (self.inner, 1 - self.inner);
        if self.paths.iter().map(|path| path.winding[inner]).sum::<i32>() != 0 {
            return Err(bad_boundary(NOTHING_ENCLOSED));
        }
        let mut line = None;
        for path in self.paths.iter_mut().filter(|path| path.winding[inner] != 0) {
            let (start, end) = (path.steps[0].uv[0], path.steps[path.steps.len() - 1].uv[1]);
            let detour = Uv::ith(outer, *line.get_or_insert(start[outer]) - start[outer]);
            let home = start + Uv::ith(outer, end[outer] - start[outer]);
            let corners = [end, end + detour, home + detour, home];
            path.steps.extend(corners.windows(2).map(|c| Step::straight(Course::Cut, c[0], c[1])));
            path.winding[inner] = 0;
        }
        Ok(())
    }

    /// The sign that makes `∮ inner d(outer)` the area on the face's side of a path.
    pub fn turn(&self) -> f64 {
        if self.inner == 1 { -self.sense } else { self.sense }
    }

    /// The value of the inner parameter from which areas are counted.
    pub fn base(&self) -> f64 {
        self.extent[self.inner].low
    }
}

impl Path<'_> {
    fn extent(&self) -> [Interval; 2] {
        extent_of(self.steps.iter().flat_map(|step| step.uv))
    }
}

fn extent_of(points: impl IntoIterator<Item = Uv>) -> [Interval; 2] {
    let mut extent = [Interval::EMPTY; 2];
    for uv in points {
        extent[0].include(uv.x);
        extent[1].include(uv.y);
    }
    extent
}

/// The edges that the face uses twice, in rising order.
fn seams_of(face: &Face) -> Vec<usize> {
    let mut edges: smallvec::SmallVec<[_; 16]> = face.edge_uses().map(|used| used.edge).collect();
    edges.sort_unstable();
    edges.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
}
