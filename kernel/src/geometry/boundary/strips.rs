//! The sides of an outline, indexed for a ray along the inner parameter.

use std::ops::RangeInclusive;

use crate::geometry::{Interval, Uv};
use crate::spare_room::free_spare_room;

const SIDES_TO_A_STRIP: usize = 4;
const MOST_STRIPS: usize = 256;

/// Its ends have the outer parameter first. The weight is what it adds to the winding below it, if
/// it runs the way of that parameter.
pub(super) type Segment = ([Uv; 2], f64);

/// A comparison keeps one for each face, so segments that join share their ends.
#[derive(Debug)]
pub(super) struct Strips {
    range: Interval,
    /// Each with the weight of the segment that leads to it, or zero if none does.
    ends: Vec<(Uv, f64)>,
    /// First, where each strip starts in this list and where the last stops. Then for each strip,
    /// the place of the second end of each segment that reaches into it.
    places: Vec<u32>,
}

impl Strips {
    /// `range` is that of the outer parameter.
    pub fn new(range: Interval, segments: impl Iterator<Item = Segment>) -> Self {
        let mut ends: Vec<(Uv, f64)> = Vec::new();
        for ([from, to], weight) in segments {
            if ends.last().is_none_or(|&(last, _)| last != from) {
                ends.push((from, 0.));
            }
            ends.push((to, weight));
        }
        free_spare_room(&mut ends);
        let count = (ends.len() / SIDES_TO_A_STRIP).clamp(1, MOST_STRIPS);
        let reach = |place: usize| -> RangeInclusive<usize> {
            let own = Interval::new(ends[place - 1].0.x, ends[place].0.x);
            strip_of(own.low, range, count)..=strip_of(own.high, range, count)
        };
        let seconds = (1..ends.len()).filter(|&place| ends[place].1 != 0.);
        let mut stops = vec![0; count + 1];
        seconds.clone().flat_map(reach).for_each(|strip| stops[strip] += 1);
        stops[0] += count as u32 + 1;
        (0..count).for_each(|strip| stops[strip + 1] += stops[strip]);
        let mut places = vec![0; stops[count] as usize];
        for place in seconds.rev() {
            for strip in reach(place) {
                stops[strip] -= 1;
                places[stops[strip] as usize] = place as u32;
            }
        }
        places[..=count].copy_from_slice(&stops);
        Self { range, ends, places }
    }

    /// The level and the weight of each segment at `x`.
    pub fn crossings(&self, x: f64) -> impl Iterator<Item = (f64, f64)> {
        let strip = strip_of(x, self.range, self.places[0] as usize - 1);
        let places = &self.places[self.places[strip] as usize..self.places[strip + 1] as usize];
        places.iter().filter_map(move |&place| {
            let ((a, _), (b, weight)) = (self.ends[place as usize - 1], self.ends[place as usize]);
            let (a, b, weight) = if a.x < b.x { (a, b, weight) } else { (b, a, -weight) };
            (a.x <= x && x < b.x).then(|| (a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x), weight))
        })
    }
}

fn strip_of(x: f64, range: Interval, count: usize) -> usize {
    (((x - range.low) / range.length() * count as f64) as usize).min(count - 1)
}
