//! How far the vertices of one model's mesh are from the exact shape of the other.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::scene::Source;
use crate::model::Geometry;
use kernel::geometry::query::distance::{Figure, FigureBuilder};
use kernel::geometry::query::{Closest, Element, Locator};
use kernel::geometry::{BoundingBox, Point, Transform};

/// A distance below this share of the limit has the colour of zero, which is shorter to write.
const UNSEEN_SHARE: f64 = 1e-3;

/// A whole model, ready for closest points.
pub(super) struct Target(Locator<PlacedFigure>);

struct PlacedFigure {
    figure: Arc<Figure>,
    transform: Transform,
    inverse: Transform,
    bounds: BoundingBox,
}

impl Target {
    /// `None` if a part of the model is missing, which would make the other seem far from it.
    pub(super) fn new(source: &Source) -> Option<Self> {
        if source.layout.is_partial {
            return None;
        }
        let figures =
            source.bodies.iter().map(|(id, (geometry, _))| Some((id, Arc::new(figure(geometry)?))));
        let figures: FxHashMap<_, _> = figures.collect::<Option<_>>()?;
        let placed = source.layout.places.iter().map(|place| PlacedFigure {
            figure: figures[&place.body].clone(),
            transform: place.transform,
            inverse: place.transform.inverse(),
            bounds: source.bodies[&place.body].1.transformed(&place.transform),
        });
        Some(Self(placed.collect()))
    }

    /// For points of this model's mesh, their distances from `other`, to three digits.
    pub(super) fn distances_to(
        &self,
        other: &Self,
        points: &[Point],
        limit: f64,
    ) -> Vec<Option<f64>> {
        let distance = |&point: &Point| {
            let mut distance = other.closest(point)?.distance;
            // The mesh cuts the corners of a face, which must not look like a difference.
            if distance > limit {
                distance = other.closest(self.closest(point)?.point)?.distance;
            }
            if distance < UNSEEN_SHARE * limit {
                Some(0.)
            } else {
                format!("{distance:.2e}").parse().ok()
            }
        };
        points.par_iter().with_min_len(64).map(distance).collect()
    }

    fn closest(&self, point: Point) -> Option<Closest> {
        self.0.closest(point).map(|(_, closest)| closest)
    }
}

fn figure(geometry: &Geometry) -> Option<Figure> {
    let mut builder = FigureBuilder::default();
    geometry.bodies.iter().for_each(|body| builder.add_body(body));
    builder.add_triangles(geometry.meshes.iter().map(|part| (part.label, &part.mesh)));
    Some(builder.build()).filter(|figure| figure.face_flaws.is_empty())
}

impl Element for PlacedFigure {
    fn bounds(&self) -> BoundingBox {
        self.bounds
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        let (_, closest) = self.figure.closest(self.inverse.point(point))?;
        let distance = closest.distance * self.transform.scale();
        let point = self.transform.point(closest.point);
        (distance <= reach).then_some(Closest { point, distance, ..closest })
    }
}
