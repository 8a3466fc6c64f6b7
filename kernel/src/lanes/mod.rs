//! Eight numbers or vectors at a time, one for each node of a rule.
//!
//! The code is compiled for several instruction sets, of which one is chosen at run time. The count
//! of lanes is fixed and no product is fused with a sum, so all of them give the same digits.
//! A function that computes with lanes is `vectorized!` or `#[inline(always)]`, and leaves that to
//! no closure; otherwise it would be compiled without the wider instructions.

mod angles;

use std::ops::{Add, Mul, Sub};

pub(crate) use angles::{atan2, sin_cos, small_sin_cos};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use nalgebra::{SVector, Vector3};

pub(crate) const LANES: usize = 8;
/// The set of all lanes. In such a set, each lane is a bit.
pub(crate) const ALL_LANES: u64 = (1 << LANES) - 1;

pub(crate) type Lanes<S> = f64x8<S>;
pub(crate) type Mask<S> = mask64x8<S>;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// Compiles the body of a function for the instruction set that `simd` stands for.
macro_rules! vectorized {
    ($simd:expr, $body:block) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// A vector in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<S: Simd, const N: usize = 3>(pub [Lanes<S>; N]);

/// Changes each component of some [`Vectors`] to an expression of its index.
macro_rules! each {
    ($vectors:expr, $index:ident => $component:expr) => {{
        let mut result = $vectors;
        for ($index, component) in result.0.iter_mut().enumerate() {
            *component = $component;
        }
        result
    }};
}

impl<S: Simd, const N: usize> Vectors<S, N> {
    #[inline(always)]
    pub fn zeros(simd: S) -> Self {
        Self([splat(simd, 0.); N])
    }

    #[inline(always)]
    pub fn splat(simd: S, vector: SVector<f64, N>) -> Self {
        each!(Self::zeros(simd), i => splat(simd, vector[i]))
    }

    /// A multiple of one vector in each lane.
    #[inline(always)]
    pub fn along(vector: SVector<f64, N>, factor: Lanes<S>) -> Self {
        each!(Self([factor; N]), i => factor * vector[i])
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, chosen: Self, other: Self) -> Self {
        each!(chosen, i => mask.select(chosen.0[i], other.0[i]))
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> SVector<f64, N> {
        SVector::from(std::array::from_fn::<_, N, _>(|i| self.0[i][lane]))
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, vector: SVector<f64, N>) {
        for (component, &value) in self.0.iter_mut().zip(vector.as_slice()) {
            component[lane] = value;
        }
    }
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn dot(self, Self([a, b, c]): Self) -> Lanes<S> {
        let Self([x, y, z]) = self;
        x * a + y * b + z * c
    }

    /// The product with the same vector in each lane.
    #[inline(always)]
    pub fn component(self, axis: Vector3<f64>) -> Lanes<S> {
        let Self([x, y, z]) = self;
        x * axis.x + y * axis.y + z * axis.z
    }

    #[inline(always)]
    pub fn cross(self, Self([a, b, c]): Self) -> Self {
        let Self([x, y, z]) = self;
        Self([y * c - z * b, z * a - x * c, x * b - y * a])
    }

    #[inline(always)]
    pub fn norm(self) -> Lanes<S> {
        self.dot(self).sqrt()
    }

    /// The size of the largest component.
    #[inline(always)]
    pub fn amax(self) -> Lanes<S> {
        let Self([x, y, z]) = self;
        x.abs().max(y.abs()).max(z.abs())
    }
}

impl<S: Simd, const N: usize> Add for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        each!(self, i => self.0[i] + other.0[i])
    }
}

impl<S: Simd, const N: usize> Sub for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        each!(self, i => self.0[i] - other.0[i])
    }
}

impl<S: Simd, const N: usize> Add<SVector<f64, N>> for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: SVector<f64, N>) -> Self {
        each!(self, i => self.0[i] + other[i])
    }
}

impl<S: Simd, const N: usize> Sub<SVector<f64, N>> for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: SVector<f64, N>) -> Self {
        each!(self, i => self.0[i] - other[i])
    }
}

impl<S: Simd, const N: usize> Mul<Lanes<S>> for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Lanes<S>) -> Self {
        each!(self, i => self.0[i] * factor)
    }
}

impl<S: Simd, const N: usize> Mul<f64> for Vectors<S, N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        each!(self, i => self.0[i] * factor)
    }
}
