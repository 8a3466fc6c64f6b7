//! Which parameters of its surface a face holds.

use super::extent_of;
use super::strips::Strips;
use crate::geometry::{Frame, Interval, Surface, Uv};

/// A share of the window that no round parameter is a multiple of.
const NUDGE: f64 = 1.234e-11;

/// A face as a polygonal region of parameters.
#[derive(Debug)]
pub struct Interior {
    /// The surface whose parameters these are; see [`super::sheet_of`].
    pub surface: Surface,
    /// Whether the face's normal is that of `surface`.
    pub same_sense: bool,
    /// A rectangle that holds the face once. Its sides may cut through the face.
    pub window: [Interval; 2],
    pub(super) periods: [Option<f64>; 2],
    pub(super) inner: usize,
    /// The range of the inner parameter outside which no path winds round a point.
    pub(super) depth: Interval,
    pub(super) strips: Strips,
}

impl Interior {
    /// The corners run anticlockwise in the plane of `frame`.
    pub(crate) fn triangle(frame: Frame, [a, b, c]: [Uv; 3]) -> Self {
        let (window, sides) = (extent_of([a, b, c]), [[a, b], [b, c], [c, a]]);
        // A side that runs the way of u has the face above it.
        let strips =
            Strips::new(window[0], sides.map(|side| (side, -1.)).into(), sides.into_iter());
        let (surface, periods) = (Surface::plane(frame), [None; 2]);
        Self { surface, same_sense: true, window, periods, inner: 1, depth: window[1], strips }
    }

    /// Whether the face holds the point with these parameters, in whichever turn they are given.
    pub fn contains(&self, uv: Uv) -> bool {
        let (inner, outer) = (self.inner, 1 - self.inner);
        let range = self.window[outer];
        // The nudges keep round parameters off the joints of paths, and off poles.
        let mut x = uv[outer] + NUDGE * range.length();
        if let Some(period) = self.periods[outer] {
            x = range.low + (x - range.low).rem_euclid(period);
        }
        let y = uv[inner] + NUDGE * self.depth.length().copysign(self.depth.middle() - uv[inner]);
        // The weights over a point add up to zero, so turns may be counted from any level.
        let turns = |height: f64| {
            self.periods[inner].map_or(f64::from(u8::from(height > 0.)), |p| (height / p).ceil())
        };
        self.strips.crossings(x).map(|(level, weight)| weight * turns(level - y)).sum::<f64>() > 0.5
    }

    /// The sides of the outline's chains, in their order.
    pub(crate) fn rim(&self) -> impl Iterator<Item = [Uv; 2]> {
        let in_order = |end: Uv| if self.inner == 1 { end } else { end.yx() };
        self.strips.rim().map(move |ends| ends.map(in_order))
    }
}
