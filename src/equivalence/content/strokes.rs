//! A drawing as straight strokes, and the largest distance between two drawings.

use rustc_hash::FxHashMap;

use crate::model::{FreeCurve, Geometry};
use kernel::geometry::query::BoxTree;
use kernel::geometry::{BoundingBox, Mesh, Point};

/// The share of the limit by which a stroke may stray from the curve that it stands for.
const SAG: f64 = 0.02;
/// In millimetres. It keeps the strokes few where the limit is zero.
const LEAST_SAG: f64 = 1e-6;
/// How often a stroke is halved at the most, in bounding a distance.
const HALVINGS: u32 = 16;

type Stroke = [Point; 2];

/// Curves, and the outlines of fills. A point is a stroke of no length.
#[derive(Clone, Default)]
pub(super) struct Strokes {
    strokes: Vec<Stroke>,
    pub has_fill: bool,
    /// How far the strokes may be from what is drawn.
    pub sag: f64,
}

/// The largest distance of one drawing from another.
pub(super) struct Farthest {
    /// It is attained at `points`: on the drawing that is measured, and on the other.
    pub lower: f64,
    pub upper: f64,
    pub points: [Point; 2],
}

impl Strokes {
    pub(super) fn add(&mut self, geometry: &Geometry, limit: f64) {
        geometry
            .curves
            .iter()
            .for_each(|curve| self.add_curve(curve, (SAG * limit).max(LEAST_SAG)));
        geometry.meshes.iter().for_each(|part| self.add_mesh(&part.mesh));
        self.strokes.extend(geometry.points.iter().map(|vertex| [vertex.point; 2]));
    }

    fn add_curve(&mut self, free: &FreeCurve, sag: f64) {
        let flattened = free.curve.flatten(free.range, sag);
        self.sag = self.sag.max(flattened.sag);
        self.strokes.extend(flattened.points.windows(2).map(|ends| [ends[0], ends[1]]));
    }

    /// The outline of triangles is the sides that only one has, so that the cut plays no part.
    fn add_mesh(&mut self, mesh: &Mesh) {
        self.strokes.extend(mesh.segments());
        if mesh.triangles.is_empty() {
            return;
        }
        self.has_fill = true;
        let sides = || mesh.facets().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let keys: Vec<_> = mesh.welded_sides().map(|[a, b]| [a.min(b), a.max(b)]).collect();
        let mut uses: FxHashMap<_, u32> = FxHashMap::default();
        uses.reserve(keys.len());
        keys.iter().for_each(|key| *uses.entry(key).or_default() += 1);
        let before = self.strokes.len();
        let lone = sides().zip(&keys).filter(|(_, key)| uses[key] == 1);
        self.strokes.extend(lone.map(|(side, _)| side));
        if self.strokes.len() == before {
            // Drawn from both sides, or closed.
            self.strokes.extend(sides());
        }
    }

    pub(super) fn len(&self) -> usize {
        self.strokes.len()
    }

    pub(super) fn compacted(mut self) -> Self {
        self.strokes.shrink_to_fit();
        self
    }

    pub(super) fn bounds(&self) -> BoundingBox {
        BoundingBox::of(self.strokes.iter().flatten().copied())
    }

    /// Bounds the distance until it is known on which side of `limit` it lies. None if either is empty.
    pub(super) fn farthest_from(&self, other: &Self, limit: f64) -> Option<Farthest> {
        let (first, _) = (self.strokes.first()?, other.strokes.first()?);
        let mut farthest = Farthest { lower: 0., upper: 0., points: [first[0]; 2] };
        if self.strokes == other.strokes {
            return Some(farthest);
        }
        let tree = BoxTree::new(other.strokes.iter().map(|&stroke| BoundingBox::of(stroke)));
        let mut pending: Vec<_> = self.strokes.iter().map(|&stroke| (stroke, 0)).collect();
        let mut nearest = 0_usize;
        while let Some(([from, to], depth)) = pending.pop() {
            // The distance from a stroke is convex, so it is largest at an end.
            let bound_from =
                |index: usize| other.distance_to(index, from).max(other.distance_to(index, to));
            // Both drawings usually go on alike, and most strokes change neither bound.
            let hints = [nearest.checked_sub(1).unwrap_or(other.len() - 1), nearest];
            if let Some(hint) = hints.into_iter().find(|&hint| bound_from(hint) <= farthest.lower) {
                nearest = hint;
                continue;
            }
            let middle = nalgebra::center(&from, &to);
            nearest = other.nearest(&tree, middle, hints);
            let foot = nearest_on(&other.strokes[nearest], middle);
            if (foot - middle).norm() > farthest.lower {
                (farthest.lower, farthest.points) = ((foot - middle).norm(), [middle, foot]);
            }
            let upper = bound_from(nearest);
            let enough = if farthest.lower > limit {
                1.01 * farthest.lower
            } else {
                0.5 * (farthest.lower + limit)
            };
            if upper > enough && depth < HALVINGS && (to - from).norm() > LEAST_SAG.max(SAG * limit)
            {
                pending.extend([([from, middle], depth + 1), ([middle, to], depth + 1)]);
            } else {
                farthest.upper = farthest.upper.max(upper);
            }
        }
        Some(Farthest { upper: farthest.upper.max(farthest.lower), ..farthest })
    }

    fn distance_to(&self, index: usize, point: Point) -> f64 {
        (nearest_on(&self.strokes[index], point) - point).norm()
    }

    /// The stroke that was nearest to the point before, or the next one, rules out most others.
    fn nearest(&self, tree: &BoxTree, point: Point, [next, before]: [usize; 2]) -> usize {
        let distance_to = |index: usize| self.distance_to(index, point);
        let mut nearest = if distance_to(next) < distance_to(before) { next } else { before };
        tree.nearest(point, distance_to(nearest), |index, reach| {
            let distance = distance_to(index);
            if distance < reach {
                nearest = index;
            }
            distance.min(reach)
        });
        nearest
    }
}

fn nearest_on([from, to]: &Stroke, point: Point) -> Point {
    let along = to - from;
    let share = (point - from).dot(&along) / along.norm_squared();
    if share > 0. { from + along * share.min(1.) } else { *from }
}
