//! The sides of an outline, indexed for a ray along the inner parameter.

use std::ops::RangeInclusive;

use crate::geometry::{Interval, Uv};
use crate::spare_room::free_spare_room;

const SIDES_TO_A_STRIP: usize = 4;
const MOST_STRIPS: usize = 256;
/// How many segments are tried for the one that a side of the rim is.
const LOOK_AHEAD: usize = 4;

/// Its ends have the outer parameter first. The weight is what it adds to the winding below it, if
/// it runs the way of that parameter.
pub(super) type Segment = ([Uv; 2], f64);

/// Where a segment ends, and what leads there from the end before it, if anything does.
#[derive(Debug, Clone, Copy)]
struct End {
    at: Uv,
    /// A whole number.
    weight: f32,
    is_of_rim: bool,
}

/// A comparison keeps one for each face. So segments that join share their ends, and a side of the
/// rim that is a segment too, as most are, is held once.
#[derive(Debug)]
pub(super) struct Strips {
    range: Interval,
    ends: Vec<End>,
    /// First, where each strip starts in this list and where the last stops. Then for each strip,
    /// the place of the second end of each segment that reaches into it.
    places: Vec<u32>,
}

impl Strips {
    /// `range` is that of the outer parameter.
    pub fn new(
        range: Interval,
        mut segments: Vec<Segment>,
        rim: impl Iterator<Item = [Uv; 2]>,
    ) -> Self {
        let mut ends: Vec<End> = Vec::new();
        let mut add = |([from, to], weight): Segment, is_of_rim| {
            if ends.last().is_none_or(|last| last.at != from) {
                ends.push(End { at: from, weight: 0., is_of_rim: false });
            }
            ends.push(End { at: to, weight: weight as f32, is_of_rim });
        };
        let mut next = 0;
        for side in rim {
            let ahead = segments[next..].iter().take(LOOK_AHEAD).position(|own| own.0 == side);
            let weight = ahead.map_or(0., |passed| {
                next += passed + 1;
                std::mem::take(&mut segments[next - 1].1)
            });
            add((side, weight), true);
        }
        segments.into_iter().filter(|own| own.1 != 0.).for_each(|own| add(own, false));
        free_spare_room(&mut ends);
        let count = (ends.len() / SIDES_TO_A_STRIP).clamp(1, MOST_STRIPS);
        let reach = |place: usize| -> RangeInclusive<usize> {
            let own = Interval::new(ends[place - 1].at.x, ends[place].at.x);
            strip_of(own.low, range, count)..=strip_of(own.high, range, count)
        };
        let seconds = (1..ends.len()).filter(|&place| ends[place].weight != 0.);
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

    /// The sides of the rim, as they were given.
    pub fn rim(&self) -> impl Iterator<Item = [Uv; 2]> {
        self.ends.windows(2).filter(|pair| pair[1].is_of_rim).map(|pair| [pair[0].at, pair[1].at])
    }

    /// The level and the weight of each segment at `x`.
    pub fn crossings(&self, x: f64) -> impl Iterator<Item = (f64, f64)> {
        let strip = strip_of(x, self.range, self.places[0] as usize - 1);
        let places = &self.places[self.places[strip] as usize..self.places[strip + 1] as usize];
        places.iter().filter_map(move |&place| {
            let (a, end) = (self.ends[place as usize - 1].at, self.ends[place as usize]);
            let (b, weight) = (end.at, f64::from(end.weight));
            let (a, b, weight) = if a.x < b.x { (a, b, weight) } else { (b, a, -weight) };
            (a.x <= x && x < b.x).then(|| (a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x), weight))
        })
    }
}

fn strip_of(x: f64, range: Interval, count: usize) -> usize {
    (((x - range.low) / range.length() * count as f64) as usize).min(count - 1)
}
