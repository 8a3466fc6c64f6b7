//! Free points, point clouds and vertices.

use super::distances::unopposed;
use super::groups::linked_groups;
use super::{Judgement, Match, NAMES, Outcome, Pair, Shape};
use crate::model::BodyKind;
use kernel::geometry::query::distance::{Distance, Witness};
use kernel::geometry::query::{Closest, Locator};
use kernel::geometry::{Body, Point, Vertex};

/// Measures the points of one side; `closest` gives the label and closest point of what is opposite.
fn measure(
    distance: &mut Distance,
    side: usize,
    points: impl Iterator<Item = Vertex>,
    closest: impl Fn(Point) -> Option<(u64, Closest)>,
) {
    for (element, Vertex { label, point }) in points.enumerate() {
        if let Some((other, foot)) = closest(point) {
            let (labels, points) = ([label, other], [point, foot.point]);
            distance.see(Witness { side, element, labels, points, distance: foot.distance });
        }
    }
}

/// The vertices that are farther than `limit` from where one of their edges ends.
fn stray_vertices(body: &Body, limit: f64) -> impl Iterator<Item = Vertex> {
    let mut is_stray = vec![false; body.vertices.len()];
    for edge in &body.edges {
        let Ok(curve) = &edge.curve else { continue };
        for (vertex, t) in edge.vertices.into_iter().zip(edge.span) {
            is_stray[vertex] |= (curve.point(t) - body.vertices[vertex].point).norm() > limit;
        }
    }
    body.vertices.iter().zip(is_stray).filter_map(|(&vertex, is_stray)| is_stray.then_some(vertex))
}

impl Shape<'_> {
    fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.bodies().flat_map(|body| body.vertices.iter().copied())
    }
}

impl Pair<'_> {
    /// A vertex on its edges only says how they are cut. One that is off them must be so in both.
    pub(super) fn vertices_apart(&self, outcome: Outcome) -> Outcome {
        let gaps = self.gaps(|shape| {
            shape.unread(&[BodyKind::Solid, BodyKind::Surface]).or_else(|| shape.loop_gap())
        });
        if self.shapes.iter().any(|shape| shape.vertices().next().is_none()) {
            return outcome.unless(&gaps);
        }
        let mut distance = Distance::new(self.limit(), 0);
        for side in (0..2).filter(|side| !self.is_identical && gaps[1 - side].is_none()) {
            let bodies = self.shapes[side].bodies();
            let mut strays = bodies.flat_map(|body| stray_vertices(body, self.limit())).peekable();
            if strays.peek().is_some() {
                let other: Locator<Vertex> = self.shapes[1 - side].vertices().collect();
                let closest = |point| other.closest(point).map(|(i, foot)| (other[i].label, foot));
                measure(&mut distance, side, strays, closest);
            }
        }
        self.apart(outcome, "vertex", &distance).unless(&gaps)
    }

    /// The points of clouds count too where both shapes have one.
    pub(super) fn point_distance(&self, outcome: Outcome) -> Outcome {
        let gaps = self.gaps(|shape| shape.unread(&[BodyKind::Point, BodyKind::Cloud]));
        let with_clouds = self.shapes.iter().all(|shape| shape.cloud_points().next().is_some());
        let sets: [Locator<Vertex>; 2] = self.shapes.map(|shape| {
            shape.free_points().chain(shape.cloud_points().take_while(|_| with_clouds)).collect()
        });
        if sets.iter().any(|set| set.is_empty()) {
            let points = sets.map(|set| set.iter().map(|free| (free.label, free.point)).collect());
            return unopposed(outcome, "point", points, &gaps);
        }
        let mut distance = Distance::new(self.limit(), 0);
        for side in (0..2).filter(|side| gaps[1 - side].is_none()) {
            let other = &sets[1 - side];
            let closest = |point| other.closest(point).map(|(i, foot)| (other[i].label, foot));
            measure(&mut distance, side, sets[side].iter().copied(), closest);
        }
        self.apart(outcome, "point", &distance).unless(&gaps)
    }

    pub(super) fn cloud_distance(&self, outcome: Outcome) -> Outcome {
        let unread = self.gaps(|shape| shape.unread(&[BodyKind::Cloud]));
        let has_cloud = self.shapes.map(|shape| shape.cloud_points().next().is_some());
        if has_cloud == [false; 2] {
            return outcome.unless(&unread);
        }
        let gaps = self.gaps(|shape| shape.face_gap().or_else(|| shape.edge_gap()));
        let (mut distance, mut is_measured) = (Distance::new(self.limit(), 0), false);
        for side in (0..2).filter(|&side| has_cloud[side] && gaps[1 - side].is_none()) {
            let other = self.shapes[1 - side].figure();
            if other.faces.is_empty() && other.edges.is_empty() {
                if !has_cloud[1 - side] {
                    let reason = format!("{} has no face or curve", NAMES[1 - side]);
                    return outcome.because(Judgement::Different, reason);
                }
                continue;
            }
            measure(&mut distance, side, self.shapes[side].cloud_points(), |point| {
                other.closest(point)
            });
            is_measured = true;
        }
        let outcome = if is_measured { self.apart(outcome, "cloud", &distance) } else { outcome };
        outcome.unless(&gaps).unless(&unread)
    }

    /// The free points that are within the limit of each other.
    pub(super) fn point_matches(&self) -> Vec<Match> {
        let sets: [Locator<Vertex>; 2] = self.shapes.map(|shape| shape.free_points().collect());
        let links = (0..2).flat_map(|side| {
            let (other, limit) = (&sets[1 - side], self.limit());
            sets[side].iter().enumerate().filter_map(move |(index, free)| {
                let (found, _) = other.closest_where(free.point, limit, |_, _| true)?;
                Some(super::ordered(side, index, found))
            })
        });
        let groups = linked_groups([sets[0].len(), sets[1].len()], links).into_iter();
        let paired = groups.filter(|group| group.iter().all(|members| !members.is_empty()));
        let labels =
            |side: usize, members: &[usize]| members.iter().map(|&i| sets[side][i].label).collect();
        paired.map(|[a, b]| Match::of([labels(0, &a), labels(1, &b)])).collect()
    }
}
