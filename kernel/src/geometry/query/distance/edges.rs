//! The distance from the strokes of one figure to another.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::bounds::{Aim, Distance, Gap, Ranked, Witness, Work};
use super::cover::{Part, Sheet};
use super::figure::Figure;
use super::hull::Hull;
use super::members::FigureEdge;
use super::stretch::{Course, Stretch};
use super::surface_gap::Gauge;
use crate::geometry::query::{Closest, Locator, Side, Stroke, TrimmedFace};
use crate::geometry::{Interval, Point};

/// Up to this much work, a piece is not left at the goal if halving it would tighten the bound.
const WORK_FOR_TIGHTNESS: u64 = 3_000;

/// The distance from each figure's edges and free curves to all of the other figure.
#[derive(Debug)]
pub struct EdgeDistance {
    /// The bounds that were reached.
    pub distance: Distance,
    /// For each edge of each figure; `None` for one that was not searched.
    pub(super) edges: [Vec<Option<EdgeBound>>; 2],
}

#[derive(Debug, Clone)]
pub(super) struct EdgeBound {
    pub upper: f64,
    /// The other figure's edges that it runs along, if it does so all the way.
    pub along: Option<SmallVec<[usize; 2]>>,
    /// Its worst point that was found, and how far away that may be.
    pub worst: Option<(Point, f64)>,
}

impl EdgeBound {
    /// The bound, if the edge runs along the rim of that face all the way.
    pub fn along_rim_of(&self, face: &TrimmedFace) -> Option<f64> {
        let is_rim = |&edge: &usize| face.side(edge).is_some_and(|side| !side.is_seam);
        self.along.as_ref()?.iter().all(is_rim).then_some(self.upper)
    }
}

impl EdgeDistance {
    /// Only the `sides` that are true are searched. The sides of a mesh's triangles are not edges.
    pub fn new(figures: [&Figure; 2], sides: [bool; 2], limit: f64) -> Self {
        let sources = [0, 1].map(|side| {
            let edges = figures[side].edges.iter().filter(|_| sides[side]);
            edges.map(FigureEdge::exact_stroke).collect()
        });
        let targets = figures.map(|figure| Target { figure, only: None });
        Self::search(sources, targets, limit)
    }

    /// The one edge of the other figure that an edge runs along, and the bound on their distance.
    pub fn companion(&self, side: usize, edge: usize) -> Option<(usize, f64)> {
        let bound = self.edges[side].get(edge)?.as_ref()?;
        match bound.along.as_deref()? {
            &[only] => Some((only, bound.upper)),
            _ => None,
        }
    }

    fn search(sources: [Vec<Option<&Stroke>>; 2], targets: [Target; 2], limit: f64) -> Self {
        let mut distance = Distance::new(limit, sources[0].len() + sources[1].len());
        let searches = [0, 1].map(|side| {
            let target = targets[1 - side];
            let search = move |(element, stroke): (usize, &Option<_>)| {
                let (stroke, work) = ((*stroke)?, Work::default());
                Some(Search { side, element, stroke, target, work, worst: None })
            };
            sources[side].iter().enumerate().filter_map(search)
        });
        // The sides of a mesh's triangles come after the edges, and mostly need no room.
        let room = |strokes: &[Option<_>]| strokes.iter().rposition(Option::is_some);
        let mut edges =
            sources.each_ref().map(|strokes| vec![None; room(strokes).map_or(0, |last| last + 1)]);
        // The bounds of faces rest on those of their edges, which a stray free curve must not loosen.
        let is_free =
            |search: &Search| targets[search.side].figure.edges[search.element].faces.is_empty();
        let (free, of_faces): (Vec<_>, Vec<_>) = searches.into_iter().flatten().partition(is_free);
        for mut searches in [of_faces, free] {
            // A first look at every stroke raises the lower bound, and with it the goal, early.
            for search in &mut searches {
                let middle = search.stroke.middle();
                if search.target.edge_near(middle, limit).is_none() {
                    search.probe(middle, &mut distance);
                }
            }
            for search in &mut searches {
                edges[search.side][search.element] = Some(search.run(&mut distance));
            }
        }
        Self { distance, edges }
    }
}

/// The distance between those edges and curves of each figure that pass a test, both ways.
pub fn distance_among(
    figures: [&Figure; 2],
    passes: fn(&FigureEdge) -> bool,
    limit: f64,
) -> Distance {
    let sources = figures.map(|figure| {
        figure.edges.iter().map(|edge| passes(edge).then(|| edge.stroke()).flatten()).collect()
    });
    let targets = figures.map(|figure| Target { figure, only: Some(passes) });
    EdgeDistance::search(sources, targets, limit).distance
}

/// The accepted edges that a stroke runs along all the way, and the bound on its distance from them.
/// `accept` is given the stroke's parameter, an edge and that edge's parameter.
pub(super) fn follow(
    stroke: &Stroke,
    edges: &Locator<FigureEdge>,
    aim: &Aim,
    accept: impl Fn(f64, usize, f64) -> bool,
) -> Option<(Vec<usize>, f64)> {
    let (mut followed, mut bound, work) = (Vec::new(), 0_f64, Work::default());
    let mut pending = vec![Stretch::new(stroke, stroke.range)];
    while let Some(piece) = pending.pop().filter(|_| work.spent() < aim.work) {
        let accepted = |edge, foot: &Closest| accept(piece.range.middle(), edge, foot.at.x);
        let (edge, foot) = edges.closest_where(piece.middle, aim.goal, accepted)?;
        match piece.beside(edges[edge].stroke()?, &foot, aim, &work) {
            Course::Along(gap) => {
                followed.push(edge);
                bound = bound.max(gap.bound);
                if pending.is_empty() {
                    return Some((followed, bound));
                }
            }
            Course::Past(t) => pending.extend(piece.cut_at(t)),
            Course::Astray(_) => return None,
        }
    }
    None
}

#[derive(Clone, Copy)]
struct Target<'a> {
    figure: &'a Figure,
    /// If it is no more than some of the figure's edges, the test that those pass.
    only: Option<fn(&FigureEdge) -> bool>,
}

impl<'a> Target<'a> {
    fn edge_near(&self, point: Point, reach: f64) -> Option<(usize, &'a Stroke, Closest)> {
        let edges = &self.figure.edges;
        let accept = |edge: usize, _: &Closest| self.only.is_none_or(|passes| passes(&edges[edge]));
        let (edge, foot) = edges.closest_where(point, reach, accept)?;
        Some((edge, edges[edge].stroke()?, foot))
    }

    fn closest(&self, point: Point) -> Option<(u64, Closest)> {
        if self.only.is_some() {
            self.edge_near(point, f64::INFINITY).map(|(_, stroke, foot)| (stroke.label, foot))
        } else {
            self.figure.closest(point)
        }
    }
}

/// The search along one stroke.
struct Search<'a> {
    side: usize,
    element: usize,
    stroke: &'a Stroke,
    target: Target<'a>,
    work: Work,
    worst: Option<(Point, f64)>,
}

enum Finding<'a> {
    Along(usize, f64),
    Within(f64),
    /// The bound so far, and the pieces to go on with.
    Open(f64, [Stretch<'a>; 2]),
}

impl<'a> Search<'a> {
    fn run(&mut self, distance: &mut Distance) -> EdgeBound {
        let (upper, along) = self.bound(distance);
        let upper = distance.ease(upper, |distance| self.bound(distance).0);
        distance.settle(self.side, self.stroke.label, upper, &self.work);
        EdgeBound { upper, along, worst: self.worst }
    }

    /// Cuts the worst piece until all are settled or the work runs out.
    fn bound(&mut self, distance: &mut Distance) -> (f64, Option<SmallVec<[usize; 2]>>) {
        let spent = self.work.spent();
        let (mut upper, mut along) = (0_f64, Some(SmallVec::new()));
        let mut pending = BinaryHeap::new();
        pending.push(Ranked(f64::INFINITY, Stretch::new(self.stroke, self.stroke.range)));
        while let Some(Ranked(bound, piece)) = pending.pop() {
            let is_spent = bound.is_finite() && self.work.spent() > spent + distance.aim().work;
            let finding =
                if is_spent { Finding::Within(bound) } else { self.examine(&piece, distance) };
            match finding {
                Finding::Along(edge, gap) => {
                    upper = upper.max(gap);
                    along
                        .iter_mut()
                        .filter(|edges| edges.last() != Some(&edge))
                        .for_each(|edges| edges.push(edge));
                }
                Finding::Within(gap) => (upper, along) = (upper.max(gap.min(bound)), None),
                Finding::Open(gap, pieces) => {
                    pending.extend(pieces.map(|piece| Ranked(gap.min(bound), piece)))
                }
            }
        }
        (upper, along)
    }

    fn note(&mut self, point: Point, gap: f64) {
        if self.worst.is_none_or(|(_, worst)| gap > worst) {
            self.worst = Some((point, gap));
        }
    }

    /// The distance of a point of the stroke.
    fn probe(&mut self, point: Point, distance: &mut Distance) -> f64 {
        self.work.spend(2 * Work::QUERY);
        let Some((label, closest)) = self.target.closest(point) else { return f64::INFINITY };
        let (side, element, labels) = (self.side, self.element, [self.stroke.label, label]);
        let points = [point, closest.point];
        distance.see(Witness { side, element, labels, points, distance: closest.distance });
        self.note(point, closest.distance);
        closest.distance
    }

    fn probe_peak(&mut self, point: Point, peak: f64, distance: &mut Distance) {
        self.note(point, peak);
        if distance.is_news(self.side, self.element, peak) {
            self.probe(point, distance);
        }
    }

    fn examine(&mut self, piece: &Stretch<'a>, distance: &mut Distance) -> Finding<'a> {
        let aim = distance.aim();
        self.work.spend(Work::QUERY);
        let mut past = None;
        if let Some((edge, other, foot)) = self.target.edge_near(piece.middle, aim.goal) {
            match piece.beside(other, &foot, &aim, &self.work) {
                Course::Along(gap) => {
                    self.probe_peak(self.stroke.curve.point(gap.at), gap.peak, distance);
                    return Finding::Along(edge, gap.bound);
                }
                Course::Past(t) => past = Some((t, foot.distance)),
                Course::Astray(Some(t)) => _ = self.probe(self.stroke.curve.point(t), distance),
                Course::Astray(None) => {}
            }
        }
        let radius = piece.radius(&self.work);
        if let Some((t, gap)) = past {
            return Finding::Open(gap + radius, piece.cut_at(t));
        }
        let bound = self.probe(piece.middle, distance) + radius;
        let is_tight = radius <= 0.03 * aim.goal
            || distance.is_beyond()
            || self.work.spent() > WORK_FOR_TIGHTNESS;
        if (bound <= distance.aim().goal && is_tight) || piece.is_atom() || !bound.is_finite() {
            return Finding::Within(bound);
        }
        if let Some((gap, peak)) = self.cover(piece, &aim) {
            self.probe_peak(peak.at, peak.peak, distance);
            return Finding::Within(gap.min(bound));
        }
        let touches = |end| self.target.edge_near(end, 0.01 * aim.goal).is_some();
        Finding::Open(bound, piece.trimmed(0.04 * aim.goal, touches))
    }

    /// The bound if faces lie over all of the piece.
    fn cover(&self, piece: &Stretch<'a>, aim: &Aim) -> Option<(f64, Gap<Point>)> {
        let figure = self.target.figure;
        if self.target.only.is_some() {
            return None;
        }
        let (seed, foot) = figure.faces.closest_where(piece.middle, aim.goal, |_, _| true)?;
        let peak = Gap { bound: 0., peak: 0., at: piece.middle };
        let mut part =
            PieceOnFaces { piece, hull: piece.hull(), figure, aim, work: &self.work, peak };
        let sheet = Sheet::grow(figure, &[seed], &mut part, aim)?;
        // The closest point may be on the rim of its face only because the sheet goes on there.
        let is_under = !foot.on_rim
            || foot.distance <= sheet.bound() + figure.faces[seed].gap + aim.negligible;
        is_under.then_some((sheet.bound(), part.peak))
    }
}

struct PieceOnFaces<'a> {
    piece: &'a Stretch<'a>,
    hull: Hull,
    figure: &'a Figure,
    aim: &'a Aim,
    work: &'a Work,
    peak: Gap<Point>,
}

impl Part for PieceOnFaces<'_> {
    fn hull(&self) -> &Hull {
        &self.hull
    }

    fn gap_to(&mut self, face: usize) -> Option<f64> {
        let gap = Gauge::new(&self.figure.faces[face], self.aim, self.work).of_piece(self.piece);
        if gap.peak > self.peak.peak && gap.bound.is_finite() {
            self.peak = gap;
        }
        Some(gap.bound).filter(|bound| bound.is_finite())
    }

    fn known_overhang(&self, _: &Side) -> Option<f64> {
        None
    }

    fn overhang(&mut self, _: &Side, _: &[Interval], _: f64) -> Option<f64> {
        None
    }
}
