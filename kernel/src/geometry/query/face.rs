//! A trimmed face, ready for queries.

use std::sync::{Arc, OnceLock};

use super::grid::{Grid, Rectangle, between, middle, surface_cuts, surface_nodes};
use super::{BoxTree, Closest, Element, Locator, Stroke};
use crate::geometry::{
    Body, BoundingBox, Face, Frame, GeometryError, Interior, Interval, Outline, Point, Surface, Uv,
};
use crate::geometry::{Curve, GeometryErrorKind, Vector};
use crate::tolerances::NOISE;

/// In millimetres, for the outline of a face that has no size.
const LEAST_TOLERANCE: f64 = 1e-9;
/// An edge that is nearer than this angle to the normal has no inward side.
const LEAST_SINE: f64 = 1e-3;
/// Within this share of the face's size, no other tile can hold a closer point.
const ON_SURFACE: f64 = 1e-11;

/// The chord tolerance of the outline, as a share of the face's size. Nearer to an edge than
/// that, the edge itself says what is inside.
const COARSENESS: f64 = 2e-3;

/// Between the corners of an outline, an edge may be this much farther from the surface.
const GAP_MARGIN: f64 = 1.5;

/// No face is cut into more smooth pieces than this.
const MAX_TILES: usize = 4_000_000;

/// One use of an edge by a face.
#[derive(Debug, Clone)]
pub struct Side {
    /// Its index in the body, or in a figure of several bodies.
    pub edge: usize,
    /// The edge's curve and range.
    pub stroke: Arc<Stroke>,
    /// Whether the face lies on both sides of it.
    pub is_seam: bool,
    /// 1 if the face lies to the left of the curve, seen from where its normal points; else -1.
    pub turn: f64,
}

impl Element for Side {
    fn bounds(&self) -> BoundingBox {
        self.stroke.bounds()
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        self.stroke.closest_within(point, reach)
    }
}

/// A face as a set of points: a region of its surface, and its edges.
#[derive(Debug)]
pub struct TrimmedFace {
    /// What the reader calls it.
    pub label: u64,
    /// The edges, a seam once.
    pub sides: Locator<Side>,
    pub(super) outline: Interior,
    /// Holds the parameters of the whole face.
    pub(super) window: Rectangle,
    /// How far the edges were seen to be from the surface, with a margin.
    pub(super) gap: f64,
    /// Within this distance of an edge the outline may be wrong.
    band: f64,
    tiles: OnceLock<Box<[Rectangle]>>,
    /// Over the tiles. An elementary surface needs none.
    tile_tree: OnceLock<Box<BoxTree>>,
    bounds: BoundingBox,
}

impl Body {
    /// Each edge as a stroke.
    pub fn strokes(&self) -> Vec<Result<Arc<Stroke>, GeometryError>> {
        self.edges.iter().map(|edge| Stroke::of_edge(edge).map(Arc::new)).collect()
    }

    /// Each face, ready for queries; `strokes` are the body's own.
    pub fn trimmed_faces(
        &self,
        strokes: &[Result<Arc<Stroke>, GeometryError>],
    ) -> Vec<Result<TrimmedFace, GeometryError>> {
        let stroke = |edge: usize| Ok((edge, strokes[edge].clone()?));
        self.faces.iter().map(|face| TrimmedFace::build(self, face, None, stroke)).collect()
    }
}

impl TrimmedFace {
    /// For all faces of a body, [`Body::trimmed_faces`] is quicker.
    pub fn new(body: &Body, face: &Face) -> Result<Self, GeometryError> {
        let stroke = |edge: usize| Ok((edge, Arc::new(Stroke::of_edge(&body.edges[edge])?)));
        Self::build(body, face, None, stroke)
    }

    /// The corners run anticlockwise in the plane of `frame`, and the sides in the order of their edges.
    pub(super) fn triangle(
        label: u64,
        frame: Frame,
        corners: [Point; 3],
        sides: Locator<Side>,
    ) -> Self {
        let outline = Interior::triangle(frame, corners.map(|corner| frame.local(corner).xy()));
        let gaps =
            corners.map(|corner| (outline.surface.point(frame.local(corner).xy()) - corner).norm());
        let gap = GAP_MARGIN * gaps.into_iter().fold(0., f64::max);
        let (window, bounds) = (outline.window, corners.bounds().widened(gap));
        let (tiles, tile_tree) = Default::default();
        Self { label, sides, outline, window, gap, band: gap, tiles, tile_tree, bounds }
    }

    /// The outline is within `tolerance` of the edges, if one is given. For each of the body's
    /// edges, `stroke` gives the index that its sides have, and its stroke.
    pub(super) fn build(
        body: &Body,
        face: &Face,
        tolerance: Option<f64>,
        stroke: impl Fn(usize) -> Result<(usize, Arc<Stroke>), GeometryError>,
    ) -> Result<Self, GeometryError> {
        let mut sides = Vec::new();
        let mut rim = BoundingBox::EMPTY;
        for (index, bound) in face.loops.iter().enumerate() {
            for used in bound.oriented_edges() {
                let ((edge, stroke), span) = (stroke(used.edge)?, body.edges[used.edge].span);
                let turn = if (span[0] <= span[1]) == used.forward { 1. } else { -1. };
                rim = rim.union(&stroke.bounds());
                sides.push((index, Side { edge, stroke, is_seam: false, turn }));
            }
        }
        let tolerance = tolerance.unwrap_or(COARSENESS * rim.diagonal()).max(LEAST_TOLERANCE);
        // Few corners show how far a line or circle is from an elementary surface, so a parallel
        // needs no more of them than a straight edge.
        let is_simple = |(_, side): &(_, Side)| side.stroke.is_elementary();
        let is_simple =
            face.surface.as_ref().is_ok_and(Surface::is_elementary) && sides.iter().all(is_simple);
        let in_space = if is_simple { f64::INFINITY } else { tolerance };
        // The sides of a spline need no tracing, and on a thin one that could not tell them apart.
        let is_bare = matches!(face.surface, Ok(Surface::Spline(_))) && face.has_natural_rim();
        let bare =
            is_bare.then(|| Face { loops: Vec::new(), surface: face.surface.clone(), ..*face });
        let outline =
            Outline::with_tolerances(body, bare.as_ref().unwrap_or(face), [in_space, tolerance])?;
        for (_, side) in sides.iter_mut().filter(|(i, _)| outline.reversed_loops.contains(i)) {
            side.turn = -side.turn;
        }
        sides.sort_by_key(|(_, side)| side.edge);
        sides.dedup_by(|(_, second), (_, first)| {
            first.is_seam |= first.edge == second.edge;
            first.edge == second.edge
        });
        let corners = outline.chains.iter().flatten();
        let gaps = corners.map(|corner| (outline.surface.point(corner.uv) - corner.point).norm());
        let gap = GAP_MARGIN * gaps.fold(0., f64::max);
        let is_polygon = matches!(outline.surface, Surface::Plane { .. })
            && sides.iter().all(|(_, side)| matches!(side.stroke.curve, Curve::Line { .. }));
        let tolerance = if is_polygon { 0. } else { tolerance };
        let mut trimmed = Self {
            label: face.label,
            sides: sides.into_iter().map(|(_, side)| side).collect(),
            window: padded_window(&outline, tolerance).map_err(|error| error.at(face.label))?,
            outline: outline.interior,
            gap,
            band: 2. * tolerance + gap,
            tiles: OnceLock::new(),
            tile_tree: OnceLock::new(),
            bounds: rim.widened(gap),
        };
        // The rim holds a face that is ruled and has no apex.
        trimmed.bounds = match trimmed.surface() {
            Surface::Plane { .. } | Surface::Cylinder { .. } => trimmed.bounds,
            surface if surface.is_elementary() => {
                trimmed.tile_boxes().fold(trimmed.bounds, |all, own| all.union(&own))
            }
            _ => trimmed.bounds.union(&trimmed.tile_tree().bounds()),
        };
        if trimmed.bounds.is_empty() || !trimmed.bounds.diagonal().is_finite() {
            return Err(GeometryError::degenerate("the face has no finite extent").at(face.label));
        }
        Ok(trimmed)
    }

    /// The surface that all parameters refer to.
    pub fn surface(&self) -> &Surface {
        &self.outline.surface
    }

    /// Whether the face's normal is that of [`TrimmedFace::surface`].
    pub fn same_sense(&self) -> bool {
        self.outline.same_sense
    }

    /// The ranges of u and of v that it lies within.
    pub fn parameter_ranges(&self) -> [Interval; 2] {
        self.outline.window
    }

    /// The diagonal of its box.
    pub fn size(&self) -> f64 {
        self.bounds.diagonal()
    }

    /// The use of one of the body's edges.
    pub fn side(&self, edge: usize) -> Option<&Side> {
        self.sides.binary_search_by_key(&edge, |side| side.edge).ok().map(|side| &self.sides[side])
    }

    /// The face's own unit normal.
    pub fn normal(&self, uv: Uv) -> Option<Vector> {
        self.surface().normal(uv).map(|normal| if self.same_sense() { normal } else { -normal })
    }

    /// Whether the face holds the point of its surface that has these parameters.
    pub fn contains(&self, uv: Uv) -> bool {
        self.holds(uv, self.surface().point(uv))
    }

    fn holds(&self, uv: Uv, point: Point) -> bool {
        let by_edge = || {
            let (side, closest) = self.closest_side(point, self.band)?;
            let inward = self.inward(side, closest.at.x, uv).filter(|_| !closest.on_rim)?;
            let depth = inward.dot(&(point - closest.point));
            // An edge that lies over the point, not beside it, belongs to another turn of the face.
            (depth.abs() + self.gap >= 0.5 * closest.distance).then_some(depth >= 0.)
        };
        // A face without edges is all of its surface.
        self.sides.is_empty() || by_edge().unwrap_or_else(|| self.outline.contains(uv))
    }

    /// The unit vector that leads from an edge into the face, near the parameters `uv`.
    pub(super) fn inward(&self, side: &Side, t: f64, uv: Uv) -> Option<Vector> {
        (self.normal(uv)?.cross(&side.stroke.direction(t)) * side.turn).try_normalize(LEAST_SINE)
    }

    /// The closest point of the boundary within `reach`. Seams bound nothing.
    pub fn closest_side(&self, point: Point, reach: f64) -> Option<(&Side, Closest)> {
        let found = self.sides.closest_where(point, reach, |side, _| !self.sides[side].is_seam);
        found.map(|(side, closest)| (&self.sides[side], closest))
    }

    /// The parameters of a point on or near the face.
    pub fn parameters(&self, point: Point) -> Uv {
        if self.is_elementary() {
            return self.surface().closest_near(point, middle(self.window));
        }
        let mut best = middle(self.window);
        let enough = self.gap + NOISE * self.size();
        self.tile_tree().nearest(point, f64::INFINITY, |tile, reach| {
            let foot = self.foot_from(tile, point);
            if foot.distance >= reach {
                return reach;
            }
            best = foot.at;
            if foot.distance <= enough { -1. } else { foot.distance }
        });
        best
    }

    /// Whether the distance from a point has only one local minimum, and that in closed form.
    pub(super) fn is_elementary(&self) -> bool {
        self.surface().is_elementary()
    }

    /// The smooth, little curved pieces of the window that the face reaches into.
    pub(super) fn tiles(&self) -> &[Rectangle] {
        self.tiles.get_or_init(|| tiles(&self.outline, self.window))
    }

    fn tile_boxes(&self) -> impl Iterator<Item = BoundingBox> {
        self.tiles().iter().map(|&tile| Grid::of_surface(self.surface(), tile).bounds())
    }

    fn tile_tree(&self) -> &BoxTree {
        self.tile_tree.get_or_init(|| BoxTree::new(self.tile_boxes()).into())
    }

    /// The local minimum of the distance that is reached from the best node of a tile.
    fn foot_from(&self, tile: usize, point: Point) -> Closest {
        let ([u, v], surface) = (self.tiles()[tile], self.surface());
        let [rows, columns] = surface_nodes(surface).map(|nodes| nodes / 2);
        let share = |i: usize, count: usize| (i as f64 + 0.5) / count as f64;
        let seeds = (0..rows * columns)
            .map(|i| Uv::new(u.at(share(i / columns, rows)), v.at(share(i % columns, columns))))
            .map(|uv| ((surface.point(uv) - point).norm_squared(), uv));
        let seed = seeds.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(middle([u, v]), |(_, uv)| uv);
        let limits = surface.limits();
        let mut foot = surface.descend(point, seed, &limits);
        // A step that lands on a pole loses its way, which it cannot do within the tile.
        let is_at_pole = |axis: usize| {
            let ends = [limits[axis].low, limits[axis].high].into_iter().zip(surface.poles()[axis]);
            ends.into_iter().any(|(end, is_pole)| {
                is_pole && (foot.uv[axis] - end).abs() <= NOISE * limits[axis].length()
            })
        };
        if (0..2).any(|axis| limits[axis].is_finite() && is_at_pole(axis)) {
            let again = surface.descend(point, surface.descend(point, seed, &[u, v]).uv, &limits);
            foot = if again.distance(point) < foot.distance(point) { again } else { foot };
        }
        Closest::new(point, foot.jet.point, foot.uv, false)
    }

    /// The closest of the local minima of the distance that lie within the face.
    fn closest_inside(&self, point: Point, reach: f64) -> Option<Closest> {
        let mut best = None;
        let enough = ON_SURFACE * self.size();
        self.tile_tree().nearest(point, reach, |tile, reach| {
            let foot = self.foot_from(tile, point).within(reach);
            best = foot.filter(|foot| self.holds(foot.at, foot.point)).or(best);
            best.map_or(reach, |foot| foot.distance - enough)
        });
        best
    }

    /// The closest point of an edge, or of the edge's shadow on the surface if that is closer.
    fn closest_on_rim(&self, point: Point, reach: f64) -> Option<Closest> {
        let (side, on_edge) = self.sides.closest_where(point, reach + self.gap, |_, _| true)?;
        let (at, on_rim) = (self.parameters(on_edge.point), !self.sides[side].is_seam);
        let shadow = Closest::new(point, self.surface().point(at), at, on_rim);
        let is_closer = shadow.distance < on_edge.distance
            && (shadow.point - on_edge.point).norm() <= 2. * self.gap;
        if is_closer { shadow } else { Closest { at, on_rim, ..on_edge } }.within(reach)
    }
}

impl Element for TrimmedFace {
    fn bounds(&self) -> BoundingBox {
        self.bounds
    }

    fn closest_within(&self, point: Point, reach: f64) -> Option<Closest> {
        if self.is_elementary() {
            let at = self.parameters(point);
            let foot = Closest::new(point, self.surface().point(at), at, false);
            if foot.distance > reach + self.gap {
                return None;
            }
            if self.holds(at, foot.point) {
                return foot.within(reach);
            }
            return self.closest_on_rim(point, reach);
        }
        let Some(inside) = self.closest_inside(point, reach) else {
            return self.closest_on_rim(point, reach);
        };
        // An edge that is only off the surface does not outbid the surface.
        self.closest_on_rim(point, inside.distance * (1. - NOISE) - self.gap).or(Some(inside))
    }
}

/// The outline's window, with room for what its chords cut off.
fn padded_window(outline: &Interior, tolerance: f64) -> Result<Rectangle, GeometryError> {
    let (surface, window) = (&outline.surface, outline.window);
    if !window.iter().all(|range| range.is_finite() && range.length() > 0.) {
        return Err(GeometryError::new(
            GeometryErrorKind::BadBoundary,
            "the loops enclose no part of the surface",
        ));
    }
    let (rates, limits, periods) =
        (surface.tangents(middle(window)).1, surface.limits(), surface.periods());
    let padded = [0, 1].map(|axis| {
        let length = window[axis].length();
        let room = periods[axis].map_or(length, |period| 0.5 * (period - length).max(0.));
        let range = window[axis].widened((2. * tolerance / rates[axis].norm()).min(room));
        Interval { low: limits[axis].clamp(range.low), high: limits[axis].clamp(range.high) }
    });
    let [rows, columns] = [0, 1].map(|axis| surface.breaks(axis, padded[axis]).len() + 1);
    if rows.saturating_mul(columns) > MAX_TILES {
        let message = format!("the face covers more than {MAX_TILES} patches");
        return Err(GeometryError::new(GeometryErrorKind::Unsupported, message));
    }
    Ok(padded)
}

fn tiles(outline: &Interior, window: Rectangle) -> Box<[Rectangle]> {
    let surface = &outline.surface;
    let cuts = [0, 1].map(|axis| surface_cuts(surface, axis, window[axis]));
    let width = cuts[1].len() - 1;
    let mut on_boundary = vec![false; (cuts[0].len() - 1) * width];
    for pair in outline.rim() {
        let [rows, columns] = [0, 1].map(|axis| {
            // The padding of the window is as wide as an edge strays from its chords.
            let stray = (window[axis].length() - outline.window[axis].length())
                .max(4. * COARSENESS * window[axis].length());
            let range = Interval::new(pair[0][axis], pair[1][axis]).widened(stray);
            let inner = &cuts[axis][1..cuts[axis].len() - 1];
            inner.partition_point(|&t| t < range.low)..=inner.partition_point(|&t| t <= range.high)
        });
        for row in rows {
            on_boundary[row * width..][columns.clone()].fill(true);
        }
    }
    let all = between(&cuts[0]).flat_map(|u| between(&cuts[1]).map(move |v| [u, v]));
    all.zip(on_boundary)
        .filter(|&(tile, on_boundary)| on_boundary || outline.contains(middle(tile)))
        .map(|(tile, _)| tile)
        .collect()
}
