//! Whether the loops of a face bound one region, and run the right way round it.
//!
//! From a point on each loop a ray is cast along a parameter line. The signed crossings say which
//! other loops hold that point, and on which side of its own loop the face lies.

use smallvec::SmallVec;

use super::super::extremes::{greatest, least};
use super::chain_finder::ChainFinder;

use kernel::geometry::{Boundary, BoundingBox, Course, Face, Interval, Point, Step, Uv, Work};

/// How many points of a loop are tried before it is held to be wrong.
const PROBES: usize = 5;
/// So many chains are quicker to go through than to index.
const FEW_CHAINS: usize = 16;
const MOST_HALVINGS: usize = 30;
/// Off the middle, so that the ray misses the vertices of symmetric faces.
const PROBE_SHARE: f64 = 0.4371;
/// The share of the slack with which an undecided face is tried last: next to none, but not zero,
/// so that halving still ends.
const LAST_SLACK: f64 = 1e-3;

/// Loops are known by their place in the face.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Placement {
    Sound,
    /// These loops run the wrong way.
    Reversed(Vec<usize>),
    /// A loop, and what is wrong with its place.
    Misplaced(usize, &'static str),
    /// The region is sound, but this hole is marked as its outer bound.
    Mislabelled(usize),
    /// The face is nowhere wider than the gaps in its boundary.
    Undecided,
}

pub(super) const UNBOUNDED: &str = "runs round the surface, and nothing closes the face beyond it";

/// A step with its ends in space.
#[derive(Clone, Copy)]
struct Segment<'a> {
    step: Step<'a>,
    ends: [Point; 2],
}

/// A loop without its seams, which cancel.
struct Chain<'a> {
    index: usize,
    segments: Vec<Segment<'a>>,
    /// The range of each parameter at the ends of the segments.
    extent: [Interval; 2],
    /// No segment is halved for a point outside it.
    surroundings: BoundingBox,
}

impl<'a> Chain<'a> {
    fn new(index: usize, segments: Vec<Segment<'a>>) -> Self {
        let (mut extent, mut surroundings) = ([Interval::EMPTY; 2], BoundingBox::EMPTY);
        for segment in &segments {
            segment
                .step
                .uv
                .iter()
                .for_each(|uv| (0..2).for_each(|axis| extent[axis].include(uv[axis])));
            if segment.is_edge() {
                surroundings = surroundings
                    .union(&BoundingBox::of(segment.ends).widened(0.5 * segment.chord()));
            }
        }
        Self { index, segments, extent, surroundings }
    }
}

/// Runs along one parameter, towards higher values if `way` is 1.
#[derive(Clone, Copy)]
struct Ray {
    axis: usize,
    way: f64,
    origin: Uv,
    point: Point,
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Crossed,
    /// Those that may hold the ray's origin. The crossings of any other one cancel.
    Around,
}

struct Crossing {
    chain: usize,
    /// Along the ray; negative behind its origin.
    distance: f64,
    /// 1 where the ray leaves the face, -1 where it enters.
    sign: i32,
}

/// What one ray says of the loop that it starts on.
#[derive(Clone, Copy, PartialEq)]
struct Containment {
    /// Whether the side that the loop gives to the face is the one that it encloses.
    encloses: bool,
    /// How many other loops hold it.
    depth: i32,
}

pub(super) struct Loops<'a, 'b> {
    boundary: &'b Boundary<'a>,
    chains: Vec<Chain<'a>>,
    /// Of a face with many chains.
    finder: Option<ChainFinder>,
    /// A point nearer than this to another edge tells nothing.
    slack: f64,
    work: &'b Work,
}

impl<'a, 'b> Loops<'a, 'b> {
    pub fn new(face: &Face, boundary: &'b Boundary<'a>, slack: f64, work: &'b Work) -> Self {
        let mut edges: SmallVec<[usize; 16]> = face.edge_uses().map(|used| used.edge).collect();
        edges.sort_unstable();
        let is_seam =
            |edge| edges.get(edges.partition_point(|&other| other < edge) + 1) == Some(&edge);
        let segment = |step: &Step<'a>| {
            let ends = match step.course {
                Course::Edge(edge, _) if is_seam(edge) => return None,
                Course::Edge(_, curve) => step.t.map(|t| curve.point(t)),
                Course::Bridge => [Point::origin(); 2],
                Course::Cut => return None,
            };
            Some(Segment { step: *step, ends })
        };
        let chains = boundary.paths.iter().filter_map(|path| {
            let segments: Vec<_> = path.steps.iter().filter_map(segment).collect();
            let has_edge = segments.iter().any(Segment::is_edge);
            has_edge.then_some(Chain::new(path.index, segments))
        });
        let mut loops = Self { boundary, chains: chains.collect(), finder: None, slack, work };
        loops.index_chains();
        loops
    }

    fn index_chains(&mut self) {
        let place = |chain: &Chain<'_>| {
            let winds = (0..2).any(|axis| self.turns(chain, axis) != 0);
            ((!winds).then_some(chain.extent), chain.surroundings)
        };
        self.finder = (self.chains.len() > FEW_CHAINS)
            .then(|| ChainFinder::new(self.chains.iter().map(place)));
    }

    pub fn judge(mut self, face: &Face) -> Placement {
        let mut placement = self.attempt(face);
        // No step of a lens may lead across the rays, though its halves do.
        for _ in 0..2 {
            if placement == Placement::Undecided {
                self.halve_segments();
                placement = self.attempt(face);
            }
        }
        if placement == Placement::Undecided {
            // Within the gaps a loop may run either way, but if it runs the right way that will do.
            self.slack *= LAST_SLACK;
            if self.attempt(face) == Placement::Sound {
                return Placement::Sound;
            }
        }
        placement
    }

    fn halve_segments(&mut self) {
        for index in 0..self.chains.len() {
            let chain = &self.chains[index];
            let segments = chain.segments.iter().flat_map(|segment| self.halves(segment)).collect();
            self.chains[index] = Chain::new(chain.index, segments);
        }
        self.index_chains();
    }

    fn halves(&self, segment: &Segment<'a>) -> [Segment<'a>; 2] {
        let step = &segment.step;
        let t = 0.5 * (step.t[0] + step.t[1]);
        let middle = self.boundary.chart.track(step, t, step.chord_at(t), self.work);
        [1, 0].map(|replaced| {
            let mut half = *segment;
            half.step.uv[replaced] = middle.uv;
            if segment.is_edge() {
                (half.step.t[replaced], half.ends[replaced]) = (t, middle.point);
            }
            half
        })
    }

    fn attempt(&self, face: &Face) -> Placement {
        let chart = &self.boundary.chart;
        let axis = usize::from(chart.periods[1].is_none());
        let is_tube = chart.periods[1 - axis].is_some();
        match chart.poles[axis] {
            _ if chart.periods[axis].is_some() => self.judge_closed(),
            [true, true] if is_tube => self.judge_closed(),
            [_, true] if is_tube => self.judge_open(face, axis, -1.),
            _ => match self.judge_open(face, axis, 1.) {
                // All edges of a patch between two poles run along one parameter.
                Placement::Undecided if !is_tube => self.judge_open(face, 1 - axis, 1.),
                placement => placement,
            },
        }
    }

    /// The rays leave the surface at a side that is not part of the face.
    fn judge_open(&self, face: &Face, axis: usize, way: f64) -> Placement {
        let turns: SmallVec<[i32; 4]> =
            self.chains.iter().map(|c| self.turns(c, 1 - axis)).collect();
        let has_pole = self.boundary.chart.poles[axis] != [false; 2];
        let ring = turns.iter().rposition(|&turns| turns != 0);
        let is_unbounded = turns.iter().any(|turns| turns.abs() > 1)
            || (!has_pole && turns.iter().sum::<i32>() % 2 != 0);
        if let Some(ring) = ring.filter(|_| is_unbounded) {
            return Placement::Misplaced(self.chains[ring].index, UNBOUNDED);
        }
        let answers = (0..self.chains.len()).map(|own| self.settled_containment(own, axis, way));
        let Some(answers) = answers.collect::<Option<SmallVec<[_; 4]>>>() else {
            return Placement::Undecided;
        };
        let loops = || self.chains.iter().map(|chain| chain.index).zip(&answers);
        let extent = |own: usize| self.chains[own].segments.iter().map(Segment::chord).sum::<f64>();
        let outermost = (0..answers.len()).filter(|&own| answers[own].depth == 0);
        let outer = greatest(outermost.map(|own| (extent(own), self.chains[own].index)));
        for (index, answer) in loops() {
            let is_outer = outer.is_some_and(|(_, outer)| outer == index);
            let fault = match answer.depth {
                0 if !is_outer => "lies outside the rest of the face",
                0 | 1 => continue,
                _ => "lies in a hole of the face, or beyond one of its ends",
            };
            return Placement::Misplaced(index, fault);
        }
        let reversed = loops().filter(|(_, answer)| answer.encloses != (answer.depth == 0));
        let reversed: Vec<_> = reversed.map(|(index, _)| index).collect();
        if !reversed.is_empty() {
            return Placement::Reversed(reversed);
        }
        let mut holes = loops().filter(|(_, answer)| answer.depth == 1 && ring.is_none());
        let marked = holes.find(|&(index, _)| face.loops[index].outer);
        marked.map_or(Placement::Sound, |(index, _)| Placement::Mislabelled(index))
    }

    /// On a closed surface a loop may have the face on either side, but all must agree.
    fn judge_closed(&self) -> Placement {
        let sides = Uv::from(self.boundary.chart.domain.map(|range| range.length()));
        let agrees = |own: usize, place: usize| {
            let step = self.chains[own].segments[place].step;
            let axis = (step.uv[1] - step.uv[0]).component_div(&sides).abs().imin();
            let (sign, crossings) = self.cast(own, place, axis, 1., Wanted::Crossed)?;
            let period = self.boundary.chart.periods[axis].unwrap_or(f64::INFINITY);
            let meets_its_match = |way: f64| {
                let ahead =
                    crossings.iter().map(|c| ((way * c.distance).rem_euclid(period), c.sign));
                least(ahead.filter(|(distance, _)| distance.is_finite()))
                    .is_none_or(|c| c.1 != sign)
            };
            Some(meets_its_match(1.) && meets_its_match(-1.))
        };
        let is_wrong = |&own: &usize| {
            let votes = self.probes(own, Segment::chord).filter_map(|place| agrees(own, place));
            // One vote against may come from the order of two distant chords.
            votes.filter(|agrees| !agrees).nth(1).is_some()
        };
        match (0..self.chains.len()).rev().find(is_wrong) {
            Some(own) => Placement::Misplaced(
                self.chains[own].index,
                "disagrees with the rest of the boundary on which side the face lies",
            ),
            None => Placement::Sound,
        }
    }

    /// How often a chain runs round the surface along a parameter.
    fn turns(&self, chain: &Chain<'_>, axis: usize) -> i32 {
        let advance = chain.segments.iter().map(|s| s.step.uv[1][axis] - s.step.uv[0][axis]);
        self.boundary.chart.periods[axis].map_or(0, |p| (advance.sum::<f64>() / p).round() as i32)
    }

    /// The places of a chain's segments of greatest size.
    fn probes(
        &self,
        own: usize,
        size: impl Fn(&Segment<'a>) -> f64,
    ) -> impl Iterator<Item = usize> {
        let numbered = self.chains[own].segments.iter().enumerate();
        let mut sizes: SmallVec<[_; 16]> =
            numbered.filter(|(_, s)| s.is_edge()).map(|(place, s)| (size(s), place)).collect();
        sizes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        sizes.into_iter().take(PROBES).map(|(_, place)| place)
    }

    /// The first answer if it suits a sound face, or else the most frequent one.
    fn settled_containment(&self, own: usize, axis: usize, way: f64) -> Option<Containment> {
        let across = |s: &Segment<'_>| (s.step.uv[1] - s.step.uv[0])[1 - axis].abs();
        let mut answers: SmallVec<[Containment; PROBES]> = SmallVec::new();
        for answer in self.probes(own, across).filter_map(|p| self.containment(own, p, axis, way)) {
            if answers.is_empty() && answer.depth == i32::from(!answer.encloses) {
                return Some(answer);
            }
            answers.push(answer);
        }
        let votes = |answer: &Containment| answers.iter().filter(|other| *other == answer).count();
        answers.iter().copied().max_by_key(|r| (votes(r), r.depth == i32::from(!r.encloses)))
    }

    fn containment(&self, own: usize, place: usize, axis: usize, way: f64) -> Option<Containment> {
        let (sign, mut crossings) = self.cast(own, place, axis, way, Wanted::Around)?;
        crossings.retain(|crossing| crossing.distance > 0.);
        let (mut inside, mut depth) = (sign.max(0), 0);
        for same in crossings.chunk_by(|a, b| a.chain == b.chain) {
            let winding: i32 = same.iter().map(|crossing| crossing.sign).sum();
            if same[0].chain == own { inside += winding } else { depth += winding.abs() }
        }
        Some(Containment { encloses: inside > 0, depth })
    }

    /// The sign with which a line through a segment crosses it, and its other crossings with its own
    /// chain and those that are wanted.
    fn cast(
        &self,
        own: usize,
        place: usize,
        axis: usize,
        way: f64,
        wanted: Wanted,
    ) -> Option<(i32, Vec<Crossing>)> {
        let step = self.chains[own].segments[place].step;
        let t = step.t[0] + PROBE_SHARE * (step.t[1] - step.t[0]);
        let track = self.boundary.chart.track(&step, t, step.chord_at(t), self.work);
        let (across, rate) = ((step.uv[1] - step.uv[0])[1 - axis], track.rate[1 - axis]);
        let tangent = if axis == 0 { track.jet.dv } else { track.jet.du };
        if across * rate * (step.t[1] - step.t[0]) <= 0.
            || across.abs() * tangent.norm() < self.slack
        {
            return None;
        }
        let ray = Ray { axis, way, origin: track.uv, point: track.point };
        let mut crossings = Vec::new();
        for index in self.candidates(&ray, own, wanted) {
            let chain = &self.chains[index];
            self.work.spend(chain.segments.len().div_ceil(64));
            for (other, segment) in chain.segments.iter().enumerate() {
                if (index, other) != (own, place) {
                    self.cross(&ray, index, segment, 0, &mut crossings)?;
                }
            }
        }
        // `placement_of` reports work that has run out.
        self.work.check().ok()?;
        Some((self.sign(&ray, across), crossings))
    }

    /// The chains that a ray's line may cross, in rising order.
    fn candidates(&self, ray: &Ray, own: usize, wanted: Wanted) -> SmallVec<[usize; FEW_CHAINS]> {
        let other = 1 - ray.axis;
        let is_spanned = |extent: [Interval; 2]| {
            let [low, high] =
                [extent[other].low, extent[other].high].map(|end| end - ray.origin[other]);
            match self.boundary.chart.periods[other] {
                Some(period) => (low / period).floor() != (high / period).floor(),
                None => low < 0. && high >= 0.,
            }
        };
        let is_near =
            |surroundings: &BoundingBox| surroundings.distance_to(ray.point) <= self.slack;
        let matters = |extent: [Interval; 2]| {
            is_spanned(extent)
                && (wanted == Wanted::Crossed || extent[ray.axis].contains(ray.origin[ray.axis]))
        };
        let mut found: SmallVec<[usize; FEW_CHAINS]> = match &self.finder {
            Some(finder) => finder.select(matters, is_near).chain([own]).collect(),
            None => (0..self.chains.len()).collect(),
        };
        found.sort_unstable();
        found.dedup();
        found.retain(|&mut index| {
            is_spanned(self.chains[index].extent) || is_near(&self.chains[index].surroundings)
        });
        found
    }

    fn sign(&self, ray: &Ray, across: f64) -> i32 {
        let turn = if ray.axis == 1 { -1. } else { 1. };
        if across * turn * ray.way * self.boundary.sense > 0. { 1 } else { -1 }
    }

    /// Adds the crossings of one segment, which is halved while the ray's origin could lie
    /// between it and its chord. Gives up if the origin is on it.
    fn cross(
        &self,
        ray: &Ray,
        chain: usize,
        segment: &Segment<'a>,
        halvings: usize,
        crossings: &mut Vec<Crossing>,
    ) -> Option<()> {
        let ([start, end], step) = (segment.ends, &segment.step);
        if segment.is_edge() && (start - ray.point).dot(&(end - ray.point)) <= self.slack.powi(2) {
            if segment.chord() <= self.slack || halvings == MOST_HALVINGS {
                return None;
            }
            let halves = self.halves(segment);
            return halves
                .iter()
                .try_for_each(|half| self.cross(ray, chain, half, halvings + 1, crossings));
        }
        let [mut from, mut to] = step.uv.map(|uv| uv - ray.origin);
        let other = 1 - ray.axis;
        if let Some(period) = self.boundary.chart.periods[other] {
            let [first, second] = [from, to].map(|uv| (uv[other] / period).floor());
            if first == second {
                return Some(());
            }
            from[other] -= first.max(second) * period;
            to[other] -= first.max(second) * period;
        } else if (from[other] < 0.) == (to[other] < 0.) {
            return Some(());
        }
        let share = from[other] / (from[other] - to[other]);
        let distance = ray.way * (from + (to - from) * share)[ray.axis];
        crossings.push(Crossing { chain, distance, sign: self.sign(ray, to[other] - from[other]) });
        Some(())
    }
}

impl Segment<'_> {
    fn is_edge(&self) -> bool {
        matches!(self.step.course, Course::Edge(..))
    }

    fn chord(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }
}
