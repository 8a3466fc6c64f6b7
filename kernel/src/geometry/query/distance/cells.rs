//! Rectangles of a face's parameters, with the part of its outline that runs through each.

use crate::geometry::query::TrimmedFace;
use crate::geometry::query::grid::{CURVED, Grid, Rectangle, halves_along, middle, overlap};
use crate::geometry::{Interval, Uv};

use super::bounds::Work;
use super::hull::Hull;
use crate::tolerances::{NOISE, ROUNDED_EVALUATION};

/// A rectangle that holds part of a face.
#[derive(Debug)]
pub(super) struct Cell {
    pub rectangle: Rectangle,
    /// Its smooth pieces.
    pub tiles: Vec<Rectangle>,
    /// In the order of the outline.
    segments: Vec<[Uv; 2]>,
}

/// The part of a segment that is within a rectangle and not merely along its side.
fn clip([start, end]: [Uv; 2], rectangle: Rectangle) -> Option<[Uv; 2]> {
    let mut shares = Interval::new(0., 1.);
    for (axis, range) in rectangle.into_iter().enumerate() {
        let (own, inner) =
            (Interval::new(start[axis], end[axis]), range.widened(-NOISE * range.length()));
        if own.high < inner.low || own.low > inner.high {
            return None;
        }
        if own.low < range.low || own.high > range.high {
            let share = |t: f64| (t - start[axis]) / (end[axis] - start[axis]);
            shares = overlap(shares, Interval::new(share(range.low), share(range.high)))?;
        }
    }
    let at = |share: f64| if share == 1. { end } else { start + (end - start) * share };
    Some([at(shares.low), at(shares.high)])
}

impl Cell {
    pub fn whole(face: &TrimmedFace) -> Option<Self> {
        let segments: Vec<_> = face.outline.rim().collect();
        Self::new(face, face.outline.window, face.tiles(), &segments)
    }

    /// `None` if the face has no part in the rectangle.
    fn new(
        face: &TrimmedFace,
        rectangle: Rectangle,
        tiles: &[Rectangle],
        segments: &[[Uv; 2]],
    ) -> Option<Self> {
        let segments: Vec<_> = segments.iter().filter_map(|&ends| clip(ends, rectangle)).collect();
        if segments.is_empty() && !face.outline.contains(middle(rectangle)) {
            return None;
        }
        let within =
            |&[u, v]: &Rectangle| Some([overlap(u, rectangle[0])?, overlap(v, rectangle[1])?]);
        let tiles: Vec<_> = tiles.iter().filter_map(within).collect();
        (!tiles.is_empty()).then_some(Self { rectangle, tiles, segments })
    }

    /// Whether it is too small to cut.
    pub fn is_atom(&self) -> bool {
        self.rectangle.iter().any(|range| {
            range.length() <= ROUNDED_EVALUATION * (range.low.abs() + range.high.abs())
        })
    }

    /// The halves that hold part of the face. A cell is cut across its bend while that is more
    /// than `flat`, and then across its length.
    pub fn halves(&self, face: &TrimmedFace, flat: f64, work: &Work) -> impl Iterator<Item = Self> {
        let surface = face.surface();
        let grid = Grid::new(self.rectangle, [3; 2], |uv| surface.point(uv).coords);
        work.spend(CURVED * CURVED + self.segments.len() / 8);
        let (sags, lengths) = (grid.sags(), grid.lengths());
        let bent = usize::from(sags[1] > sags[0]);
        let is_sliver = lengths[1 - bent] > 64. * lengths[bent];
        let axis = if sags[bent] > flat && !is_sliver {
            bent
        } else {
            usize::from(lengths[1] > lengths[0])
        };
        let halves = halves_along(self.rectangle, axis);
        halves.map(|half| Self::new(face, half, &self.tiles, &self.segments)).into_iter().flatten()
    }

    pub fn hull(&self, face: &TrimmedFace, work: &Work) -> Hull {
        let (centre, [du, dv]) = face.surface().tangents(middle(self.rectangle));
        let [u, v] = self.rectangle.map(Interval::length);
        let is_long_in_u = du.norm() * u > dv.norm() * v;
        let mut hull =
            if is_long_in_u { Hull::new(centre, du, dv) } else { Hull::new(centre, dv, du) };
        for &tile in &self.tiles {
            let grid = Grid::of_surface(face.surface(), tile);
            work.spend(grid.len());
            hull.include(&grid);
        }
        hull
    }

    /// A point in each connected part of the face that the cell holds.
    pub fn anchors(&self, face: &TrimmedFace, work: &Work) -> Vec<Uv> {
        if self.segments.is_empty() {
            return vec![middle(self.rectangle)];
        }
        let rates = Uv::from(face.surface().tangents(middle(self.rectangle)).1.map(|d| d.norm()));
        let extent = |[start, end]: &[Uv; 2]| (end - start).component_mul(&rates).abs();
        let mut anchors = Vec::new();
        // Each part is bounded by at least one unbroken run of the outline.
        for run in self.segments.chunk_by(|a, b| a[1] == b[0]) {
            work.spend(self.segments.len() / 8);
            let centrality =
                |i: usize| extent(&run[i]).norm() * (1 + i.min(run.len() - 1 - i)) as f64;
            let best = (0..run.len()).max_by(|&i, &j| centrality(i).total_cmp(&centrality(j)));
            let segment = &run[best.unwrap_or(0)];
            let beside = self.beside(segment, extent(segment).imin());
            anchors.extend(beside.filter(|&uv| face.outline.contains(uv)));
        }
        anchors
    }

    /// The middles of the free stretches on each side of a segment, along one parameter.
    fn beside(&self, segment: &[Uv; 2], axis: usize) -> impl Iterator<Item = Uv> {
        let (start, across) = (segment[0].lerp(&segment[1], 0.47), 1 - axis);
        let mut free = self.rectangle[axis];
        let noise = NOISE * free.length();
        for [a, b] in &self.segments {
            if (a[across] < start[across]) != (b[across] < start[across]) {
                let share = (start[across] - a[across]) / (b[across] - a[across]);
                let at = a[axis] + (b[axis] - a[axis]) * share;
                if at < start[axis] - noise {
                    free.low = free.low.max(at);
                } else if at > start[axis] + noise {
                    free.high = free.high.min(at);
                }
            }
        }
        let steps = [free.low, free.high].map(|end| 0.5 * (end - start[axis]));
        steps
            .into_iter()
            .filter(move |step| step.abs() > noise)
            .map(move |step| start + Uv::ith(axis, step))
    }
}
