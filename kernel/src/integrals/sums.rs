//! The surface integrals from which area, volume and moments follow.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use nalgebra::Matrix3;

use super::moments::Integrals;
use crate::geometry::Vector;
use crate::lanes::{LANES, Lanes, Mask, Vectors, splat};

const AREA: usize = 0;
/// `∫ r dA`.
const AREA_MOMENT: usize = 1;
/// `∫ n dA`.
const NORMAL: usize = 4;
/// `∫ x nx dA` and likewise for y and z: each is the volume of a closed shell.
const VOLUMES: usize = 7;
/// `∫ r (r·n) dA`.
const FIRST: usize = 10;
/// `∫ r rᵀ (r·n) dA`, as xx, yy, zz, xy, yz, zx.
const SECOND: usize = 13;
const COUNT: usize = 19;

/// Integrals over part of a surface, with r counted from the body's origin.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums<T = f64>([T; COUNT]);

/// A size of a difference between [`Sums`], in the units of area and of `∫ r·n dA`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Deviation {
    pub area: f64,
    pub flux: f64,
}

/// Sums over nodes. Their lanes are added up only when the total is wanted.
pub(super) type Running<S> = Sums<f64x4<S>>;

impl<S: Simd> Running<S> {
    #[inline(always)]
    pub fn nothing(simd: S) -> Self {
        Self([f64x4::splat(simd, 0.); COUNT])
    }

    #[inline(always)]
    pub fn add_nodes(&mut self, nodes: &Sums<Lanes<S>>, weights: Lanes<S>) {
        for (sum, &term) in self.0.iter_mut().zip(&nodes.0) {
            let (low, high) = (term * weights).split();
            *sum += low + high;
        }
    }

    /// Of the nodes in this lane and in the one that is half of the lanes above it.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Sums {
        Sums(std::array::from_fn(|index| self.0[index][lane]))
    }

    #[inline(always)]
    pub fn total(&self) -> Sums {
        let mut total = Sums::default();
        for (total, sum) in total.0.iter_mut().zip(&self.0) {
            *total = sum.reduce_sum();
        }
        total
    }
}

impl<S: Simd> Sums<Lanes<S>> {
    #[inline(always)]
    pub fn zeros(simd: S) -> Self {
        Self([splat(simd, 0.); COUNT])
    }

    /// Of a piece of surface at `r` with this vector area and this signed area.
    #[inline(always)]
    pub fn of_piece(r: Vectors<S>, normal: Vectors<S>, area: Lanes<S>) -> Self {
        let (Vectors([x, y, z]), Vectors([nx, ny, nz])) = (r, normal);
        let volumes = [x * nx, y * ny, z * nz];
        let flux = volumes[0] + volumes[1] + volumes[2];
        let (fx, fy, fz) = (flux * x, flux * y, flux * z);
        #[rustfmt::skip]
        let terms = [
            area, area * x, area * y, area * z,
            nx, ny, nz,
            volumes[0], volumes[1], volumes[2],
            fx, fy, fz,
            fx * x, fy * y, fz * z, fx * y, fy * z, fz * x,
        ];
        Self(terms)
    }

    #[inline(always)]
    pub fn add_piece(&mut self, r: Vectors<S>, normal: Vectors<S>, area: Lanes<S>) {
        for (sum, term) in self.0.iter_mut().zip(&Self::of_piece(r, normal, area).0) {
            *sum += *term;
        }
    }

    /// The [`Sums::size`] of each lane less the first: the area and the flux. In the last lane, that
    /// of the first itself.
    #[inline(always)]
    pub fn deviations_from_first(&self, radius: f64) -> [Lanes<S>; 2] {
        let simd = self.0[0].token();
        let is_last = Mask::from_bitmask(simd, 1 << (LANES - 1));
        let mut changes = self.0;
        for change in &mut changes {
            *change = is_last.select(splat(simd, 0.), *change) - change[0];
        }
        let mut largest = [splat(simd, 0.); 3];
        for (largest, range) in
            largest.iter_mut().zip([AREA_MOMENT..NORMAL, FIRST..SECOND, SECOND..COUNT])
        {
            for change in &changes[range] {
                *largest = largest.max(change.abs());
            }
        }
        let (flux, inverse) =
            (changes[VOLUMES] + changes[VOLUMES + 1] + changes[VOLUMES + 2], 1. / radius);
        let moments = largest[1].max(largest[2] * inverse) * inverse;
        [changes[AREA].abs().max(largest[0] * inverse), flux.abs().max(moments)]
    }

    #[inline(always)]
    pub fn areas(&self) -> Lanes<S> {
        self.0[AREA]
    }
}

impl Sums {
    #[inline(always)]
    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        for (sum, &term) in self.0.iter_mut().zip(&other.0) {
            *sum += factor * term;
        }
    }

    /// Of a difference; `radius` brings the moments to the scale of the sizes.
    #[inline(always)]
    pub fn size(&self, radius: f64) -> Deviation {
        let largest = |from: usize, to: usize| {
            let sizes = self.0[from..to].iter().map(|own| own.abs());
            sizes.fold(0., |largest, own| if own > largest { own } else { largest })
        };
        let flux = self.flux().abs();
        Deviation {
            area: largest(AREA, AREA_MOMENT).max(largest(AREA_MOMENT, NORMAL) / radius),
            flux: flux
                .max(largest(FIRST, SECOND) / radius)
                .max(largest(SECOND, COUNT) / (radius * radius)),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|sum| sum.is_finite())
    }

    fn vector(&self, start: usize) -> Vector {
        Vector::from_column_slice(&self.0[start..start + 3])
    }

    pub fn area(&self) -> f64 {
        self.0[AREA]
    }

    fn flux(&self) -> f64 {
        self.0[VOLUMES] + self.0[VOLUMES + 1] + self.0[VOLUMES + 2]
    }

    pub fn volume(&self) -> f64 {
        self.flux() / 3.
    }

    /// The area of an opening that would explain why `∮ n dA` is not zero, or why the volumes from
    /// x, y and z differ.
    pub fn leak(&self, radius: f64) -> f64 {
        let volumes = self.vector(VOLUMES);
        self.vector(NORMAL).norm().max((volumes.max() - volumes.min()) / radius)
    }

    pub fn of_area(&self) -> Integrals {
        Integrals { size: self.area(), first: self.vector(AREA_MOMENT), second: Matrix3::zeros() }
    }

    /// By the divergence theorem, since `div(r f) = (3 + k) f` for a monomial f of degree k.
    pub fn of_volume(&self) -> Integrals {
        let [xx, yy, zz, xy, yz, zx] = std::array::from_fn(|i| self.0[SECOND + i] / 5.);
        let second = Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz);
        Integrals { size: self.volume(), first: self.vector(FIRST) / 4., second }
    }
}

impl Deviation {
    /// What an error of this much area may do at a distance of `radius`.
    pub fn of_area(area: f64, radius: f64) -> Self {
        Self { area, flux: area * radius }
    }

    pub fn is_within(self, limit: Self) -> bool {
        !(self.area > limit.area || self.flux > limit.flux)
    }
}

impl std::ops::Add for Deviation {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { area: self.area + other.area, flux: self.flux + other.flux }
    }
}

impl std::ops::Mul<f64> for Deviation {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { area: self.area * factor, flux: self.flux * factor }
    }
}
