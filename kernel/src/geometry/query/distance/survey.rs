//! Points inside every face, each with its counterpart on the other figure.

use super::ALIGNED;
use super::figure::Figure;
use super::members::FigureFace;
use crate::geometry::query::{Closest, Element};
use crate::geometry::{Point, Surface, Uv, angle_between};

/// No face gets more samples than this.
const MAX_SAMPLES: usize = 400;

/// A point inside a face.
#[derive(Debug)]
pub struct Sample {
    /// The parameters on the surface.
    pub uv: Uv,
    /// The position.
    pub point: Point,
    /// Of the other figure's faces within the limit, the one most like this one; otherwise the closest.
    pub counterpart: (usize, Closest),
    /// The closest face, in the rare case that it is not the counterpart.
    closer: Option<Box<(usize, Closest)>>,
    /// The angle between the normals that the two shells give, and its cosine.
    turn: Option<[f64; 2]>,
}

/// The samples of each face of each figure. There are none if the other figure has no face.
#[derive(Debug)]
pub struct Survey(pub [Vec<Box<[Sample]>>; 2]);

impl Survey {
    /// Samples the faces of each figure against the other.
    pub fn new(figures: [&Figure; 2], limit: f64) -> Self {
        Self([0, 1].map(|side| {
            let of_face = |face: &FigureFace| {
                sample_points(face)
                    .into_iter()
                    .filter_map(|uv| Sample::new(face, uv, figures[1 - side], limit, f64::INFINITY))
                    .collect()
            };
            figures[side].faces.iter().map(of_face).collect()
        }))
    }
}

fn sample_points(face: &FigureFace) -> Vec<Uv> {
    if let Some([a, b, c]) = face.triangle() {
        // A little off the middle, where a mesh that is cut otherwise may have a corner.
        return vec![face.parameters(a + (b - a) * 0.31 + (c - a) * 0.36)];
    }
    face.interior_points(match face.surface() {
        Surface::Plane { .. } => 4,
        _ if face.is_elementary() => 6,
        _ => face.tiles().len().clamp(9, MAX_SAMPLES),
    })
}

impl Sample {
    /// The point of `face` at `uv`, and how it lies to `other`, if that is within `reach`.
    pub fn new(face: &FigureFace, uv: Uv, other: &Figure, limit: f64, reach: f64) -> Option<Self> {
        let (point, normal) = (face.point(uv), face.outward(uv));
        let is_wild = !face.is_facet() && !face.is_elementary();
        let foot_on = |index: usize| {
            // On the very same surface there is nothing to search for, however wild it is.
            let other = &other.faces[index];
            let is_same = is_wild
                && !other.is_facet()
                && other.surface() == face.surface()
                && other.contains(uv);
            let foot = if is_same {
                Closest::new(point, point, uv, false)
            } else {
                other.closest_within(point, limit)?
            };
            Some((index, foot))
        };
        let near = other.faces.tree().select(|bounds| bounds.distance_to(point) <= limit);
        let mut near: Vec<_> = near.into_iter().filter_map(foot_on).collect();
        if near.is_empty() {
            near.push(other.faces.closest_where(point, reach, |_, _| true)?);
        }
        let normal_at = |(index, foot): (usize, Closest)| other.faces[index].outward(foot.at);
        // Where bodies touch, several faces are as close as each other.
        let unlikeness = |candidate: (usize, Closest)| {
            let alignment = normal.zip(normal_at(candidate)).map_or(0., |(a, b)| a.dot(&b));
            let (own, others) = (face.bounds(), other.faces[candidate.0].bounds());
            let misfit = (own.min - others.min).norm() + (own.max - others.max).norm();
            let facing = if alignment > ALIGNED {
                0.
            } else if alignment < -ALIGNED {
                4.
            } else {
                8.
            };
            facing + 2. * f64::from(u8::from(candidate.1.on_rim)) + misfit / (misfit + face.size())
        };
        let closest = near.iter().copied().min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))?;
        let counterpart =
            near.into_iter().min_by(|&a, &b| unlikeness(a).total_cmp(&unlikeness(b)))?;
        let closer = (closest.0 != counterpart.0).then(|| closest.into());
        let turn =
            normal.zip(normal_at(counterpart)).map(|(a, b)| [angle_between(a, b), a.dot(&b)]);
        Some(Self { uv, point, counterpart, closer, turn })
    }

    /// The closest face of the other figure.
    pub fn closest(&self) -> (usize, Closest) {
        *self.closer.as_deref().unwrap_or(&self.counterpart)
    }

    /// The cosine of the angle between the two normals.
    pub fn alignment(&self) -> Option<f64> {
        self.turn.map(|[_, cosine]| cosine)
    }

    /// That angle itself.
    pub fn angle(&self) -> Option<f64> {
        self.turn.map(|[angle, _]| angle)
    }
}
