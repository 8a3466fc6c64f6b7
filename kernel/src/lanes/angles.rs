//! Sines, cosines and angles in lanes, by Taylor series on reduced ranges.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, PI};

use fearless_simd::prelude::*;

use super::{LANES, Lanes, splat};

/// A right angle as a sum. The first term is so short that its multiples are exact.
const RIGHT_ANGLE: [f64; 3] = {
    let short = f64::from_bits(FRAC_PI_2.to_bits() >> 24 << 24);
    [short, FRAC_PI_2 - short, 6.123_233_995_736_766e-17]
};
/// Up to this angle, taking off those terms loses no digit.
const LARGEST_REDUCED: f64 = 1e5;

/// `1/first!`, `-1/(first + 2)!`, `1/(first + 4)!` and so on.
const fn factorial_series(first: usize) -> [f64; 8] {
    let (mut terms, mut factorial, mut n) = ([0.; 8], 1., 1);
    while n < first + 15 {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(2) {
            terms[(n - first) / 2] =
                if (n - first).is_multiple_of(4) { 1. } else { -1. } / factorial;
        }
        n += 1;
    }
    terms
}

/// Of an even count of coefficients, in rising order. They are taken in pairs to halve the chain.
#[inline(always)]
fn polynomial<S: Simd>(coefficients: &[f64], x: Lanes<S>) -> Lanes<S> {
    let (square, mut sum) = (x * x, splat(x.token(), 0.));
    for pair in coefficients.rchunks_exact(2) {
        sum = sum * square + (x * pair[1] + pair[0]);
    }
    sum
}

/// For angles up to half a right angle.
#[inline(always)]
pub(crate) fn small_sin_cos<S: Simd>(angle: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    const SINE: [f64; 8] = factorial_series(3);
    const COSINE: [f64; 8] = factorial_series(2);
    let square = angle * angle;
    (angle - angle * square * polynomial(&SINE, square), 1. - square * polynomial(&COSINE, square))
}

#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(angle: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    if angle.abs().simd_le(LARGEST_REDUCED).any_false() {
        let (mut sin, mut cos) = (angle, angle);
        for lane in 0..LANES {
            (sin[lane], cos[lane]) = angle[lane].sin_cos();
        }
        return (sin, cos);
    }
    let count = (angle * FRAC_2_PI).round_ties_even();
    let [first, second, third] = RIGHT_ANGLE;
    let (sin, cos) = small_sin_cos(angle - count * first - count * second - count * third);
    // From -2 to 2 right angles, with their sine and cosine.
    let count = count - (count * 0.25).round_ties_even() * 4.;
    let (turn_sin, turn_cos) = (count * (2. - count.abs()), 1. - count.abs());
    (sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin)
}

/// The angle of the point (x, y), as [`f64::atan2`] gives it.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
    const SERIES: [f64; 10] = {
        let (mut terms, mut n) = ([0.; 10], 0);
        while n < terms.len() {
            terms[n] = if n.is_multiple_of(2) { 1. } else { -1. } / (2 * n + 3) as f64;
            n += 1;
        }
        terms
    };
    let simd = y.token();
    let is_steep = y.abs().simd_gt(x.abs());
    let (rise, run) = (is_steep.select(x, y).abs(), is_steep.select(y, x).abs());
    // The angle is counted from the nearest multiple of an eighth of π.
    let (mut start, mut slope) = (splat(simd, 0.), splat(simd, 0.));
    for (from_slope, angle, own_slope) in
        [(0.199, FRAC_PI_8, 0.414_213_562_373_095_03), (0.668, FRAC_PI_4, 1.)]
    {
        let is_beyond = rise.simd_gt(run * from_slope);
        start = is_beyond.select(splat(simd, angle), start);
        slope = is_beyond.select(splat(simd, own_slope), slope);
    }
    let rest = (rise - run * slope) / run.simd_eq(0.).select(splat(simd, 1.), run + rise * slope);
    let square = rest * rest;
    let angle = start + (rest - rest * square * polynomial(&SERIES, square));
    let angle = is_steep.select(FRAC_PI_2 - angle, angle);
    x.is_sign_negative().select(PI - angle, angle).copysign(y)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn assert_as_scalars<S: Simd>(simd: S, angle: f64) {
        let (sin, cos) = sin_cos(splat(simd, angle));
        assert!((sin[3] - angle.sin()).abs().max((cos[3] - angle.cos()).abs()) < 3e-16, "{angle}");
        for radius in [0., 1e-200, 3., 1e200] {
            let (y, x) = (radius * angle.sin(), radius * angle.cos());
            let own = atan2(splat(simd, y), splat(simd, x))[3];
            assert!((own - y.atan2(x)).abs() <= 3. * f64::EPSILON * own.abs(), "{y} over {x}");
        }
    }

    #[test]
    fn angles_agree_with_the_scalar_functions() {
        for step in [1e-9, 1e-3, FRAC_PI_8, 17.3, 1e7] {
            for index in -7000..=7000 {
                dispatch!(Level::new(), simd => assert_as_scalars(simd, step * f64::from(index)));
            }
        }
    }
}
