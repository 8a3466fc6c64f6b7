//! A face's boundary as polylines among its surface's parameters.

use super::interior::Interior;
use super::strips::Strips;
use super::{Boundary, Chart, Course, Step, Work, extent_of};
use crate::geometry::flatten::subdivide;
use crate::geometry::{
    Body, Curve, Face, GeometryError, Interval, Point, Surface, Uv, off_segment,
};
use crate::tolerances::NOISE;

/// A side with less than this share in the window only grazes it.
const GRAZING: f64 = 1e-6;

/// How often a step of an edge is halved at the most.
const MOST_HALVINGS: usize = 20;

/// A corner of an [`Outline`].
#[derive(Debug, Clone, Copy)]
pub struct OutlinePoint {
    /// The parameters on the surface.
    pub uv: Uv,
    /// On the edge, which may be a little off the surface.
    pub point: Point,
    /// The edge that leads to this corner, or from it if it is a chain's first. `None` across a
    /// gap or along a pole.
    pub edge: Option<usize>,
}

/// A face as a polygonal region of parameters, with its corners in space.
#[derive(Debug)]
pub struct Outline {
    /// The region alone, which takes half the room.
    pub interior: Interior,
    /// The loops, cut and moved by whole periods into the window.
    pub chains: Vec<Vec<OutlinePoint>>,
    /// The face's loops that run the wrong way round for its normal, and were taken backwards.
    pub reversed_loops: Vec<usize>,
}

impl std::ops::Deref for Outline {
    type Target = Interior;

    fn deref(&self) -> &Interior {
        &self.interior
    }
}

/// A path's corners, each with whether the side that leads to it is a mere cut.
type Polygon = Vec<(OutlinePoint, bool)>;

impl Outline {
    /// Traces a face so that both the chords in space and those among the parameters stay within
    /// `tolerance` millimetres of its edges.
    pub fn new(body: &Body, face: &Face, tolerance: f64) -> Result<Self, GeometryError> {
        Self::with_tolerances(body, face, [tolerance; 2])
    }

    /// With one tolerance for the chords in space and one for those among the parameters.
    /// [`Interior::contains`] depends on the second alone.
    pub fn with_tolerances(
        body: &Body,
        face: &Face,
        tolerances: [f64; 2],
    ) -> Result<Self, GeometryError> {
        Self::build(body, face, tolerances).map_err(|error| error.at(face.label))
    }

    fn build(body: &Body, face: &Face, tolerances: [f64; 2]) -> Result<Self, GeometryError> {
        let work = Work::new(crate::FACE_WORK / 10);
        let boundary = Boundary::trace(body, face, &work)?;
        let (mut polygons, mut areas) = (Vec::new(), Vec::new());
        for path in &boundary.paths {
            let mut builder = OutlineBuilder {
                boundary: &boundary,
                tolerances,
                work: &work,
                polygon: Vec::new(),
                area: 0.,
            };
            path.steps.iter().try_for_each(|step| builder.add(step))?;
            polygons.push(builder.polygon);
            areas.push(builder.area * boundary.turn());
        }
        let region = boundary.region(&areas)?;
        let mut sides = Vec::new();
        for (polygon, &sign) in polygons.iter().zip(&region.signs) {
            sides.extend(polygon.windows(2).map(|pair| ([pair[0].0.uv, pair[1].0.uv], sign)));
        }
        sides.extend(region.additions.iter().map(|(step, count)| (step.uv, *count)));
        let extent = extent_of(sides.iter().flat_map(|(ends, _)| *ends));
        let outer_paths: Vec<_> =
            (0..areas.len()).filter(|&i| areas[i] * region.signs[i] > 0.).collect();
        let is_plain = region.additions.is_empty()
            && boundary.paths.iter().all(|path| path.winding == [0; 2])
            && polygons.iter().flatten().all(|(_, is_cut)| !is_cut);
        let window = [0, 1].map(|axis| match (boundary.chart.periods[axis], &outer_paths[..]) {
            (Some(period), &[only]) if is_plain => {
                let own = extent_of(polygons[only].iter().map(|(corner, _)| corner.uv))[axis];
                Interval { low: own.low, high: own.high.min(own.low + period) }
            }
            (Some(period), _) => {
                let low = boundary.extent[axis].low;
                Interval { low, high: low + period }
            }
            (None, _) => extent[axis],
        });
        let reversed = boundary.paths.iter().zip(&region.signs).filter(|(_, sign)| **sign < 0.);
        let (inner, turn) = (boundary.inner, boundary.turn());
        let Chart { surface, periods, .. } = boundary.chart;
        let outer = 1 - inner;
        let mut clipper = Clipper { surface: &surface, window, periods, chains: Vec::new() };
        polygons.iter().for_each(|polygon| clipper.add_chains(polygon));
        let (chains, outer_first) = (clipper.chains, |uv: Uv| Uv::new(uv[outer], uv[inner]));
        let segments = sides.into_iter().flat_map(|(ends, count)| {
            let [a, b] = ends.map(outer_first);
            let shifts = shifts(window[outer], periods[outer], Interval::new(a.x, b.x));
            let moved = move |shift| [a, b].map(|end| Uv::new(end.x + shift, end.y));
            shifts.filter(move |_| a.x != b.x).map(move |shift| (moved(shift), count * turn))
        });
        let rim = chains.iter().flat_map(|chain| chain.windows(2));
        let rim = rim.map(|pair| [pair[0].uv, pair[1].uv].map(outer_first));
        let strips = Strips::new(window[outer], segments.collect(), rim);
        let (same_sense, depth) = (boundary.sense > 0., extent[inner]);
        Ok(Self {
            interior: Interior { surface, same_sense, window, periods, inner, depth, strips },
            chains,
            reversed_loops: reversed.map(|(path, _)| path.index).collect(),
        })
    }
}

/// Cuts polygons into the chains that lie within a window.
struct Clipper<'a> {
    surface: &'a Surface,
    window: [Interval; 2],
    periods: [Option<f64>; 2],
    chains: Vec<Vec<OutlinePoint>>,
}

impl Clipper<'_> {
    fn add_chains(&mut self, polygon: &Polygon) {
        let extent = extent_of(polygon.iter().map(|(corner, _)| corner.uv));
        let [in_u, in_v] =
            [0, 1].map(|axis| shifts(self.window[axis], self.periods[axis], extent[axis]));
        for shift in in_u.flat_map(|u| in_v.clone().map(move |v| Uv::new(u, v))) {
            let mut joined = false;
            for pair in polygon.windows(2) {
                let [from, to] =
                    [pair[0].0, pair[1].0].map(|c| OutlinePoint { uv: c.uv + shift, ..c });
                let Some([start, end]) = self.clip(from, to).filter(|_| !pair[1].1) else {
                    joined = false;
                    continue;
                };
                match self.chains.last_mut() {
                    Some(chain) if joined && chain[chain.len() - 1].uv == start.uv => {
                        chain.push(end)
                    }
                    _ => self.chains.push(vec![start, end]),
                }
                joined = true;
            }
        }
    }

    /// The part of a side that is within the window, if it has any length.
    fn clip(&self, from: OutlinePoint, to: OutlinePoint) -> Option<[OutlinePoint; 2]> {
        let mut shares = Interval::new(0., 1.);
        for axis in 0..2 {
            let window = generous(self.window[axis]);
            let (start, change) = (from.uv[axis], to.uv[axis] - from.uv[axis]);
            if !(window.contains(start) && window.contains(to.uv[axis])) {
                let own =
                    Interval::new((window.low - start) / change, (window.high - start) / change);
                shares = Interval { low: shares.low.max(own.low), high: shares.high.min(own.high) };
            }
        }
        let at = |share: f64| {
            let uv = if share == 1. { to.uv } else { from.uv.lerp(&to.uv, share) };
            let uv = Uv::new(self.window[0].clamp(uv.x), self.window[1].clamp(uv.y));
            let point = match share {
                0. => from.point,
                1. => to.point,
                _ => self.surface.point(uv),
            };
            OutlinePoint { uv, point, edge: to.edge }
        };
        (shares.length() > GRAZING).then(|| [at(shares.low), at(shares.high)])
    }
}

/// With room for rounding.
fn generous(window: Interval) -> Interval {
    window.widened(NOISE * window.length())
}

/// The shifts by whole periods that bring part of a range into the window.
fn shifts(
    window: Interval,
    period: Option<f64>,
    range: Interval,
) -> impl Iterator<Item = f64> + Clone {
    let window = generous(window);
    let (period, turns) = period.map_or((0., 0..=0), |period| {
        let first = ((window.low - range.high) / period).ceil() as i32;
        (period, first..=((window.high - range.low) / period).floor() as i32)
    });
    turns.map(move |turn| f64::from(turn) * period)
}

/// Turns the steps of one path into a polygon, and sums its area by Simpson's rule.
struct OutlineBuilder<'a> {
    boundary: &'a Boundary<'a>,
    tolerances: [f64; 2],
    work: &'a Work,
    polygon: Polygon,
    area: f64,
}

impl OutlineBuilder<'_> {
    fn add(&mut self, step: &Step) -> Result<(), GeometryError> {
        let corner = |end: usize| match step.course {
            Course::Edge(edge, curve) => {
                OutlinePoint { uv: step.uv[end], point: curve.point(step.t[end]), edge: Some(edge) }
            }
            _ => {
                let point = self.boundary.chart.surface.point(step.uv[end]);
                OutlinePoint { uv: step.uv[end], point, edge: None }
            }
        };
        let ends = [corner(0), corner(1)];
        if self.polygon.is_empty() {
            self.polygon.push((ends[0], false));
        }
        subdivide((*step, ends), MOST_HALVINGS, &mut |(step, ends), may_halve| {
            self.keep_or_halve(&step, ends, may_halve && self.work.check().is_ok())
        });
        self.work.check()
    }

    fn keep_or_halve<'s>(
        &mut self,
        step: &Step<'s>,
        [from, to]: [OutlinePoint; 2],
        may_halve: bool,
    ) -> Option<[(Step<'s>, [OutlinePoint; 2]); 2]> {
        let chart = &self.boundary.chart;
        let track_at = |share: f64| {
            let t = step.t[0] + share * (step.t[1] - step.t[0]);
            (t, chart.track(step, t, step.chord_at(t), self.work))
        };
        let (t, middle) = track_at(0.5);
        let is_near = |track: &super::Track| {
            let on_surface = |d: Uv| track.jet.du * d.x + track.jet.dv * d.y;
            off_segment(track.point - from.point, to.point - from.point) <= self.tolerances[0]
                && off_segment(on_surface(track.uv - from.uv), on_surface(to.uv - from.uv))
                    <= self.tolerances[1]
        };
        // An S-shaped piece has its middle on its chord, so the quarters are looked at too.
        let bends_evenly = matches!(
            (step.course, &chart.surface),
            (Course::Edge(_, Curve::Line { .. } | Curve::Circle { .. }), Surface::Plane { .. })
        );
        let is_flat = !may_halve
            || self.tolerances == [f64::INFINITY; 2]
            || !matches!(step.course, Course::Edge(..))
            || (is_near(&middle)
                && (bends_evenly || is_near(&track_at(0.25).1) && is_near(&track_at(0.75).1)));
        if is_flat {
            let (inner, outer) = (self.boundary.inner, 1 - self.boundary.inner);
            let base = self.boundary.base();
            let under = |a: Uv, b: Uv| (0.5 * (a[inner] + b[inner]) - base) * (b[outer] - a[outer]);
            let halves = under(from.uv, middle.uv) + under(middle.uv, to.uv);
            self.area += (4. * halves - under(from.uv, to.uv)) / 3.;
            self.polygon.push((to, matches!(step.course, Course::Cut)));
            return None;
        }
        let corner = OutlinePoint { uv: middle.uv, point: middle.point, edge: to.edge };
        let first = Step { t: [step.t[0], t], uv: [from.uv, corner.uv], ..*step };
        let second = Step { t: [t, step.t[1]], uv: [corner.uv, to.uv], ..*step };
        Some([(first, [from, corner]), (second, [corner, to])])
    }
}
