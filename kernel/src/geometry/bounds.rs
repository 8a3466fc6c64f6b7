//! Intervals and axis-aligned boxes.

use super::{Point, Transform, Vector};

/// A closed range of a parameter. Either end may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// Holds nothing, until something is included.
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    /// The range between two values given in any order.
    pub fn new(a: f64, b: f64) -> Self {
        Self { low: a.min(b), high: a.max(b) }
    }

    /// From end to end.
    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// Halfway between the ends.
    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    /// The value at `share` of the way from `low` to `high`.
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.length()
    }

    /// Whether both ends are.
    pub fn is_finite(self) -> bool {
        self.length().is_finite()
    }

    /// The ends count as within.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Unlike `f64::clamp`, this never panics.
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// Grows to hold it.
    pub fn include(&mut self, value: f64) {
        self.low = smaller(self.low, value);
        self.high = larger(self.high, value);
    }

    /// Larger by `margin` on every side; smaller if that is negative.
    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// Brings a value into the range by whole multiples of its length.
    pub fn wrap(self, value: f64) -> f64 {
        if self.contains(value) {
            value
        } else {
            self.low + (value - self.low).rem_euclid(self.length())
        }
    }
}

/// The value nearest to `target` that differs from `value` by whole periods.
pub(super) fn nearest_turn(value: f64, target: f64, period: f64) -> f64 {
    if (target - value).abs() <= 0.5 * period {
        value
    } else {
        value + ((target - value) / period).round() * period
    }
}

/// As `f64::max` where `known` is a number, in one instruction and without a branch.
#[inline(always)]
fn larger(known: f64, other: f64) -> f64 {
    if other > known { other } else { known }
}

#[inline(always)]
fn smaller(known: f64, other: f64) -> f64 {
    if other < known { other } else { known }
}

/// An axis-aligned box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BoundingBox {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Default for BoundingBox {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl BoundingBox {
    /// Holds nothing, until something is included.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The least box around the points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut bounds = Self::EMPTY;
        points.into_iter().for_each(|point| bounds.include(point));
        bounds
    }

    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// Grows to hold it.
    #[inline]
    pub fn include(&mut self, point: Point) {
        for i in 0..3 {
            self.min[i] = smaller(self.min[i], point[i]);
            self.max[i] = larger(self.max[i], point[i]);
        }
    }

    /// The least box around both.
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// Halfway between the corners.
    pub fn centre(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The length of the diagonal; zero for an empty box.
    pub fn diagonal(&self) -> f64 {
        if self.is_empty() { 0. } else { (self.max - self.min).norm() }
    }

    /// Larger by `margin` on every side; smaller if that is negative.
    pub fn widened(&self, margin: f64) -> Self {
        Self { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    /// Zero for a point inside.
    #[inline]
    pub fn distance_to(&self, point: Point) -> f64 {
        let outside = |i: usize| larger(larger(0., self.min[i] - point[i]), point[i] - self.max[i]);
        Vector::new(outside(0), outside(1), outside(2)).norm()
    }

    /// The box around this box after a motion: tight only if the motion keeps the axes.
    pub fn transformed(&self, transform: &Transform) -> Self {
        if self.is_empty() {
            return *self;
        }
        let centre = transform.point(self.centre());
        let half = transform.linear.abs() * (self.max - self.min) * 0.5;
        Self { min: centre - half, max: centre + half }
    }
}

/// The distance of `offset` from the segment between the origin and `chord`.
pub fn off_segment(offset: Vector, chord: Vector) -> f64 {
    let share = offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
    (offset - chord * share.clamp(0., 1.)).norm()
}
