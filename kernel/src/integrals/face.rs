//! The outer integral: round the loops of a face, by Green's theorem.

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::ROUNDING;
use super::across::Across;
use super::batch::Batch;
use super::exact::{is_along_parallel, line_of};
use super::panel::{BoundarySums, Integrator, Nodes};
use super::sums::{Deviation, Running, Sums};
use crate::geometry::{
    Body, Boundary, Course, Face, GeometryError, GeometryErrorKind, Interval, Point, Step, Surface,
    Uv, Work,
};
use crate::lanes::vectorized;

/// An area below this share of the squared perimeter has no sure sign.
const SLIVER: f64 = 1e-6;
/// As a share of the squared size, so that a sliver is not held to its own tiny area.
const LEAST_AREA: f64 = 1e-4;
/// An edge within this share of the face's extent of a break runs along it.
const ALONG_BREAK: f64 = 1e-7;
/// A cut within this share of a step of the crossing leaves no kink that shows.
const AT_CROSSING: f64 = 1e-7;

/// Fewer faces than this are not worth handing to another thread.
const FACES_FOR_A_TASK: usize = 8;

/// What to aim for on one face.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    pub origin: Point,
    /// About the size of the body.
    pub radius: f64,
    /// The error allowed for each unit of area.
    pub tolerance: Deviation,
    /// The face's area, if it is known from an earlier attempt.
    pub area: Option<f64>,
    pub work: u64,
    /// The instruction set. The results do not depend on it.
    pub level: Level,
}

/// The integrals over one face.
#[derive(Debug, Clone)]
pub(super) struct FaceSums {
    pub sums: Sums,
    pub error: Deviation,
    /// The distance by which the errors of the moments were scaled.
    pub radius: f64,
    /// The area of the strips between the face's edges and its surface.
    pub gap_area: f64,
    pub perimeter: f64,
    /// The sum of the squares of the gaps between consecutive edges.
    pub squared_gaps: f64,
    pub reordered_loops: Vec<usize>,
    /// The loops that were taken backwards.
    pub reversed_loops: Vec<usize>,
    /// Whether that was all of them, so that it may be the normal that is wrong.
    pub is_contradictory: bool,
    /// Whether a seam showed that.
    pub is_led_by_seam: bool,
    /// The refinement could not reach the tolerance, so a lower one is of no use.
    pub is_stalled: bool,
}

pub(super) fn integrate_face(
    body: &Body,
    face: &Face,
    target: &Target,
) -> Result<FaceSums, GeometryError> {
    dispatch!(target.level, simd => integrate(simd, body, face, target, &mut Batch::pair(simd)))
}

/// All faces of a body, in parallel.
pub(super) fn integrate_faces(
    body: &Body,
    target: &Target,
) -> Vec<Result<FaceSums, GeometryError>> {
    let faces = body.faces.par_iter().with_min_len(FACES_FOR_A_TASK);
    dispatch!(target.level, simd => {
        let nodes = || Batch::pair(simd);
        faces.map_init(nodes, |nodes, face| integrate(simd, body, face, target, nodes)).collect()
    })
}

fn integrate<S: Simd>(
    simd: S,
    body: &Body,
    face: &Face,
    target: &Target,
    nodes: &mut Nodes<S>,
) -> Result<FaceSums, GeometryError> {
    let work = Work::new(target.work);
    let sums = match Boundary::trace(body, face, &work) {
        Ok(ref boundary) => round_boundary(simd, boundary, target, &work, nodes),
        Err(error) => Err(error),
    };
    sums.map_err(|mut error| {
        if error.label.is_some_and(|label| label != face.label) {
            error.message += &format!(", so the face #{} cannot be measured", face.label);
        }
        error.at(face.label)
    })
}

fn round_boundary<S: Simd>(
    simd: S,
    boundary: &Boundary,
    target: &Target,
    work: &Work,
    nodes: &mut Nodes<S>,
) -> Result<FaceSums, GeometryError> {
    vectorized!(simd, {
        let survey = Survey::of(boundary, boundary.extent, target.origin);
        let radius = target.radius.max(survey.reach).max(f64::MIN_POSITIVE.sqrt());
        let panels: usize = boundary.paths.iter().map(|path| path.steps.len()).sum();
        let mut integrator = Integrator {
            boundary,
            across: Across::new(boundary, target.origin, radius, work),
            work,
            origin: target.origin,
            radius,
            tolerance: target.tolerance
                * (target.area.unwrap_or(survey.area) / panels.max(4) as f64),
            precision: ROUNDING * (target.origin.coords.amax() + radius),
            speeds: survey.speeds,
            running: Running::nothing(simd),
        };
        let tallies = boundary.paths.iter().map(|path| integrator.path(simd, &path.steps, nodes));
        let tallies = tallies.collect::<Result<SmallVec<[_; 2]>, _>>()?;
        let areas: SmallVec<[_; 8]> = tallies.iter().map(|tally| tally.parametric_area).collect();
        let region = boundary.region(&areas)?;
        let mut total = BoundarySums::default();
        tallies.iter().zip(&region.signs).for_each(|(tally, &sign)| total.add(tally, sign));
        if !region.additions.is_empty() {
            // The face reaches farther than its edges.
            let mut extent = boundary.extent;
            for uv in region.additions.iter().flat_map(|(step, _)| step.uv) {
                (0..2).for_each(|axis| extent[axis].include(uv[axis]));
            }
            let survey = Survey::of(boundary, extent, target.origin);
            integrator.radius = radius.max(survey.reach);
            integrator.speeds = survey.speeds;
            integrator.precision = ROUNDING * (target.origin.coords.amax() + integrator.radius);
            integrator.across = Across::new(boundary, target.origin, integrator.radius, work);
        }
        for (step, count) in &region.additions {
            // An exact rule takes all of a parallel.
            let is_exact = boundary.chart.surface.is_elementary();
            let steps: &[_] = if is_exact { &[*step] } else { &quarters(step) };
            total.add(&integrator.path(simd, steps, nodes)?, *count);
        }
        if !total.sums.is_finite() || !(total.error.area + total.error.flux).is_finite() {
            return Err(GeometryError::new(
                GeometryErrorKind::Degenerate,
                "the integrals over the face are not finite",
            ));
        }
        if total.sums.area()
            < -(total.error.area + total.gap_area + SLIVER * total.perimeter.powi(2))
        {
            return Err(GeometryError::new(
                GeometryErrorKind::BadBoundary,
                "the loops enclose a negative area",
            ));
        }
        let reversed = boundary.paths.iter().zip(&region.signs).filter(|(_, sign)| **sign < 0.);
        Ok(FaceSums {
            sums: total.sums,
            error: total.error,
            radius: integrator.radius,
            gap_area: total.gap_area,
            perimeter: total.perimeter,
            squared_gaps: boundary.squared_gaps,
            reordered_loops: boundary.reordered_loops.clone(),
            reversed_loops: reversed.map(|(path, _)| path.index).collect(),
            is_contradictory: !region.signs.is_empty()
                && region.signs.iter().all(|&sign| sign < 0.),
            is_led_by_seam: !boundary.backward_loops.is_empty(),
            is_stalled: total.is_stalled,
        })
    })
}

/// Rough sizes of the surface within a rectangle of parameters.
#[derive(Default)]
struct Survey {
    /// A low guess at the face's area.
    area: f64,
    /// How far it lies from the origin.
    reach: f64,
    speeds: Uv,
}

impl Survey {
    fn of(boundary: &Boundary, [u, v]: [Interval; 2], origin: Point) -> Self {
        let mut survey = Self::default();
        let surface = &boundary.chart.surface;
        let count =
            if matches!(surface, Surface::Plane { .. } | Surface::Cylinder { .. }) { 1 } else { 3 };
        for (a, b) in [(0.45, 0.55), (0.1, 0.15), (0.85, 0.9)].into_iter().take(count) {
            let (point, [du, dv]) = surface.tangents(Uv::new(u.at(a), v.at(b)));
            survey.area += 0.3 * u.length() * v.length() * du.cross(&dv).norm() / count as f64;
            survey.reach = survey.reach.max((point - origin).norm());
            survey.speeds = survey.speeds.sup(&Uv::new(du.norm(), dv.norm()));
        }
        survey.area = survey.area.max(LEAST_AREA * boundary.bounds.diagonal().powi(2));
        if (survey.area + survey.speeds.sum()).is_finite() { survey } else { Self::default() }
    }
}

fn quarters<'a>(step: &Step<'a>) -> [Step<'a>; 4] {
    [0., 0.25, 0.5, 0.75].map(|t| Step { uv: [step.chord_at(t), step.chord_at(t + 0.25)], ..*step })
}

impl<S: Simd> Integrator<'_, S> {
    /// Integrates along steps, in panels on which both the edge and the surface are smooth.
    fn path(
        &mut self,
        simd: S,
        steps: &[Step],
        nodes: &mut Nodes<S>,
    ) -> Result<BoundarySums, GeometryError> {
        let surface = &self.boundary.chart.surface;
        let mut cut = Vec::new();
        let steps = if surface.is_elementary() {
            steps
        } else {
            cut.reserve(2 * steps.len());
            steps.iter().for_each(|step| self.cut_at_breaks(step, &mut cut));
            &cut
        };
        let mut tally = BoundarySums::default();
        let runs = steps
            .chunk_by(|before, after| after.smooth && matches!(before.course, Course::Edge(..)));
        // The last rule takes half of a parallel, and a quarter of a turn of other curves.
        let panel_steps = |run: &[Step]| if is_along_parallel(&run[0], surface) { 4 } else { 2 };
        let is_plane = matches!(surface, Surface::Plane { .. });
        if let Surface::Plane { frame } = surface {
            self.lines_in_plane(simd, frame, steps, &mut nodes[0], &mut tally);
        }
        for run in runs.filter(|run| !is_plane || line_of(&run[0]).is_none()) {
            let is_done = self.exactly(simd, run, &mut nodes[0], &mut tally);
            for panel in run.chunks(panel_steps(run)).filter(|_| !is_done) {
                self.panel(simd, panel, nodes, &mut tally);
                self.work.check()?;
            }
        }
        self.work.check()?;
        vectorized!(simd, {
            tally.sums = self.running.total();
            self.running = Running::nothing(simd);
        });
        Ok(tally)
    }

    /// Splits a step wherever it crosses a line along which the surface is not smooth.
    fn cut_at_breaks<'s>(&self, step: &Step<'s>, cut: &mut Vec<Step<'s>>) {
        let chart = &self.boundary.chart;
        let mut crossings: SmallVec<[(f64, Uv); 4]> = SmallVec::new();
        let mut starts_on_break = false;
        for axis in 0..2 {
            let range = Interval::new(step.uv[0][axis], step.uv[1][axis]);
            // An edge that runs along a break crosses it by noise alone.
            let noise = ALONG_BREAK * self.boundary.extent[axis].length();
            if range.length() > 10. * noise {
                for level in chart.surface.breaks(axis, range.widened(noise)) {
                    starts_on_break |= (level - step.uv[0][axis]).abs() <= noise;
                    if range.widened(-noise).contains(level) {
                        crossings.push(self.crossing(step, axis, level));
                    }
                }
            }
        }
        crossings.sort_by(|a, b| (a.0 - step.t[0]).abs().total_cmp(&(b.0 - step.t[0]).abs()));
        let mut from = (step.t[0], step.uv[0]);
        let mut smooth = step.smooth && !starts_on_break;
        for to in crossings.into_iter().chain([(step.t[1], step.uv[1])]) {
            if to.0 != from.0 {
                let t =
                    if matches!(step.course, Course::Edge(..)) { [from.0, to.0] } else { [0., 1.] };
                cut.push(Step { course: step.course, t, uv: [from.1, to.1], smooth });
                (from, smooth) = (to, false);
            }
        }
    }

    /// Where a step reaches `level` in one parameter, by safeguarded Newton steps.
    fn crossing(&self, step: &Step, axis: usize, level: f64) -> (f64, Uv) {
        let change = step.uv[1][axis] - step.uv[0][axis];
        let width = step.t[1] - step.t[0];
        let mut bracket = step.t;
        let mut t = step.t[0] + width * (level - step.uv[0][axis]) / change;
        let mut seed = step.chord_at(t);
        if !matches!(step.course, Course::Edge(..)) {
            return (t, seed);
        }
        for _ in 0..12 {
            let track = self.boundary.chart.track(step, t, seed, self.work);
            let miss = level - track.uv[axis];
            let advance = miss / track.rate[axis];
            if advance.abs() <= AT_CROSSING * width.abs() {
                return (t, track.uv);
            }
            bracket[usize::from(miss * change < 0.)] = t;
            let bracket = Interval::new(bracket[0], bracket[1]);
            (t, seed) = match t + advance {
                next if bracket.contains(next) => (next, track.uv + track.rate * advance),
                _ => (bracket.middle(), step.chord_at(bracket.middle())),
            };
        }
        (t, self.boundary.chart.track(step, t, seed, self.work).uv)
    }
}
