//! Quadrature rules; over -1..1 unless they say otherwise.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI};
use std::ops::{Add, Mul, Sub};
use std::sync::OnceLock;

use crate::lanes::LANES;

/// The highest order of a Gauss–Legendre rule.
pub(super) const MAX_ORDER: usize = 16;

/// The nodes and weights of the Gauss–Legendre rule of this order, in falling order of node.
pub(super) fn gauss(order: usize) -> &'static [(f64, f64)] {
    static RULES: [OnceLock<Vec<(f64, f64)>>; MAX_ORDER + 1] =
        [const { OnceLock::new() }; MAX_ORDER + 1];
    RULES[order].get_or_init(|| (0..order).map(|index| legendre_root(order, index)).collect())
}

/// A root of a Legendre polynomial by Newton's method, and its weight.
fn legendre_root(order: usize, index: usize) -> (f64, f64) {
    let n = order as f64;
    let mut x = (PI * (index as f64 + 0.75) / (n + 0.5)).cos();
    let mut slope = 1.;
    for _ in 0..6 {
        let (mut lower, mut value) = (1., x);
        for k in (2..=order).map(|k| k as f64) {
            (lower, value) = (value, ((2. * k - 1.) * x * value - (k - 1.) * lower) / k);
        }
        slope = n * (x * value - lower) / (x * x - 1.);
        x -= value / slope;
    }
    (x, 2. / ((1. - x * x) * slope * slope))
}

/// The nodes of the Gauss rule over 0..1 that is exact for cubics. Each weighs a half.
pub(super) const TWO_NODES: [f64; 2] = [0.211_324_865_405_187_13, 0.788_675_134_594_812_9];

/// Eight angles evenly spread round a circle, counted from the middle of an arc. They fix the even
/// part of a trigonometric polynomial of degree four, and the odd part adds nothing over the arc.
pub(super) const CIRCULAR_NODES: [f64; LANES] = {
    let step = FRAC_PI_4;
    [0., step, -step, 2. * step, -2. * step, 3. * step, -3. * step, PI]
};

/// The sine and cosine of each.
pub(super) const CIRCULAR_TURNS: [(f64, f64); LANES] = {
    let r = FRAC_1_SQRT_2;
    [(0., 1.), (r, r), (-r, r), (1., 0.), (-1., 0.), (r, -r), (-r, -r), (0., -1.)]
};

/// On a shorter arc, the values far round the circle would cost digits.
pub(super) const SHORTEST_ARC: f64 = 1.;

/// The weights of [`CIRCULAR_NODES`] that integrate such a polynomial exactly over an arc, given
/// also the sine and cosine of half of it.
#[inline(always)]
pub(super) fn circular_weights<T>(arc: T, (sin, cos): (T, T)) -> [T; LANES]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let (double_sin, double_cos) = (sin * cos * 2., (cos - sin) * (cos + sin));
    // What the frequencies from zero to four add to the weight of the middle node.
    let (zero, one, two) = (arc * 0.125, sin * 0.5, double_sin * 0.25);
    let three = (double_sin * cos + double_cos * sin) * (1. / 6.);
    let four = double_sin * double_cos * 0.125;
    let (even, slant) = (zero + two + four, (one - three) * FRAC_1_SQRT_2);
    let (near, across, far) = (zero - four + slant, zero - two + four, zero - four - slant);
    [even + one + three, near, near, across, across, far, far, even - one - three]
}

/// The nodes of the Gauss–Patterson rules. Each rule uses the nodes of the one before, and as many
/// again plus one.
pub(super) const NESTED_NODES: [f64; 15] = mirrored(
    [
        0.,
        0.774_596_669_241_483_4,
        0.434_243_749_346_802_6,
        0.960_491_268_708_020_3,
        0.223_386_686_428_966_9,
        0.621_102_946_737_226_4,
        0.888_459_232_872_257,
        0.993_831_963_212_755,
    ],
    -1.,
);

/// The weights of the rules with 1, 3, 7 and 15 nodes, which are exact to degree 1, 5, 11 and 23.
pub(super) const NESTED_WEIGHTS: [&[f64]; 4] = [
    &[2.],
    &[8. / 9., 5. / 9., 5. / 9.],
    &mirrored::<4, 7>(
        [
            0.450_916_538_658_474_1,
            0.268_488_089_868_333_4,
            0.401_397_414_775_962_2,
            0.104_656_226_026_467_27,
        ],
        1.,
    ),
    &mirrored::<8, 15>(
        [
            0.225_510_499_798_206_7,
            0.134_415_255_243_784_22,
            0.200_628_529_376_989_02,
            0.051_603_282_997_079_74,
            0.219_156_858_401_587_5,
            0.171_511_909_136_391_4,
            0.092_927_195_315_124_54,
            0.017_001_719_629_940_26,
        ],
        1.,
    ),
];

/// The nested nodes in two batches: the first seven, with the middle one again, and the other eight.
pub(super) const BATCH_NODES: [[f64; LANES]; 2] = batched(&NESTED_NODES);
/// The weights of those, for each rule.
pub(super) const BATCH_WEIGHTS: [[[f64; LANES]; 2]; 4] = {
    let [one, three, seven, fifteen] = NESTED_WEIGHTS;
    [batched(one), batched(three), batched(seven), batched(fifteen)]
};

/// The batch and the lane of a nested node.
pub(super) const fn place_of(node: usize) -> (usize, usize) {
    if node < LANES - 1 { (0, node) } else { (1, node + 1 - LANES) }
}

const fn batched(values: &[f64]) -> [[f64; LANES]; 2] {
    let (mut batches, mut node) = ([[0.; LANES]; 2], 0);
    while node < values.len() {
        let (batch, lane) = place_of(node);
        batches[batch][lane] = values[node];
        node += 1;
    }
    batches
}

/// The first value, then each other one followed by itself times `sign`.
const fn mirrored<const HALF: usize, const N: usize>(half: [f64; HALF], sign: f64) -> [f64; N] {
    let mut all = [half[0]; N];
    let mut index = 1;
    while index < HALF {
        all[2 * index - 1] = half[index];
        all[2 * index] = sign * half[index];
        index += 1;
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_exact(rule: &[(f64, f64)], degree: i32) {
        for power in 0..=degree {
            let sum: f64 = rule.iter().map(|(x, weight)| weight * x.powi(power)).sum();
            let exact = if power % 2 == 0 { 2. / f64::from(power + 1) } else { 0. };
            assert!((sum - exact).abs() < 2e-15, "{} nodes, power {power}: {sum}", rule.len());
        }
    }

    #[test]
    fn rules_integrate_polynomials_up_to_their_degree() {
        for order in 1..=MAX_ORDER {
            assert_exact(gauss(order), 2 * order as i32 - 1);
        }
        for (weights, degree) in NESTED_WEIGHTS.into_iter().zip([1, 5, 11, 23]) {
            let rule: Vec<_> = NESTED_NODES.into_iter().zip(weights.iter().copied()).collect();
            assert_exact(&rule, degree);
        }
        assert_exact(&TWO_NODES.map(|share| (2. * share - 1., 1.)), 3);
    }

    #[test]
    fn eight_nodes_integrate_frequencies_up_to_four_over_any_arc() {
        for (angle, (sin, cos)) in CIRCULAR_NODES.into_iter().zip(CIRCULAR_TURNS) {
            assert!((sin - angle.sin()).abs().max((cos - angle.cos()).abs()) < 5e-16, "{angle}");
        }
        for end in [1., -2.5, PI, 2. * PI, -9.] {
            for frequency in [1., 2., 3., 4.] {
                let wave = |t: f64| 1. + (frequency * t + 0.3).cos();
                let exact = end + ((frequency * end + 0.3).sin() - 0.3_f64.sin()) / frequency;
                let nodes = CIRCULAR_NODES.iter().zip(circular_weights(end, (0.5 * end).sin_cos()));
                let sum: f64 = nodes.map(|(node, weight)| weight * wave(0.5 * end + node)).sum();
                assert!((sum - exact).abs() < 1e-14, "frequency {frequency} to {end}: {sum}");
            }
        }
    }
}
