//! Small differences in large faces are found, and the bounds hold the true distance.

use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{compare, part, polygons, rectangle, spline_sheet};
use crate::support::assert_at;
use crate::support::builder::{Frame, Step, Z, frame};

/// The value of a uniform cubic basis function at its middle knot, squared.
const PEAK: f64 = 4. / 9.;

fn square(size: f64) -> String {
    part(|step| vec![polygons(step, &[&rectangle([0., size], [0., size])])])
}

#[test]
fn one_bumped_control_point_is_found() {
    let knots: Vec<f64> = (0..=9).map(|i| 50. * f64::from(i)).collect();
    let bumped = |height: f64| {
        part(|step| {
            vec![spline_sheet(
                step,
                &knots,
                |i, j| if (i, j) == (4, 7) { height / PEAK } else { 0. },
            )]
        })
    };
    for flat in [square(450.), bumped(0.)] {
        compare(&flat, &bumped(0.0095)).is("equivalent").measures("G-MD-FA", 0.0095);
        let found = compare(&flat, &bumped(0.0105));
        found.is("different").measures("G-MD-FA", 0.0105);
        assert_at(
            &found.criterion("G-MD-FA")["findings"][0]["b"]["point"],
            [150., 300., 0.0105],
            1.,
        );
    }
}

#[test]
fn a_pit_of_a_fifth_of_a_millimetre_in_a_metre_is_found() {
    let knots = [0., 371., 371.05, 371.1, 371.15, 371.2, 1000.];
    let pitted = part(|step| {
        vec![spline_sheet(step, &knots, |i, j| if (i, j) == (4, 4) { -0.03 / PEAK } else { 0. })]
    });
    let one_patch = part(|step| vec![spline_sheet(step, &[0., 1000.], |_, _| 0.)]);
    for flat in [square(1000.), one_patch] {
        compare(&flat, &pitted).is("different").measures("G-MD-FA", 0.03);
        compare(&pitted, &flat).is("different").measures("G-MD-FA", 0.03);
    }
}

#[test]
fn a_bare_surface_ends_where_its_parameters_do() {
    let bare = |size: f64| part(|step| vec![spline_sheet(step, &[0., 40., size], |_, _| 0.)]);
    compare(&square(100.), &bare(100.)).is("equivalent").has("pass", &["G-MD-ED", "G-MI-ED"]);
    compare(&square(100.), &bare(99.98))
        .has("fail", &["G-MD-FA"])
        .measures("G-MD-FA", 0.02_f64.hypot(0.02));
}

/// A disc of radius 500 with holes, each `[x, y, radius]`.
fn disc(holes: &[[f64; 3]]) -> String {
    part(|step| {
        let (rim, _) = step.rim([0.; 3], 500.);
        let mut bounds = vec![step.bound(&[(rim, true)])];
        for &[x, y, radius] in holes {
            let (rim, _) = step.rim([x, y, 0.], radius);
            bounds.push(step.bound(&[(rim, false)]));
        }
        let plane = step.plane([0.; 3], Z, [1., 0., 0.]);
        let face = step.face(plane, true, &bounds);
        vec![step.sheet(&[face])]
    })
}

#[test]
fn a_pinhole_is_found_though_no_point_of_its_own_shape_is_astray() {
    let found = compare(&disc(&[]), &disc(&[[123., -45., 0.1]]));
    found.is("different").has("pass", &["G-MD-ED"]).measures("G-MD-FA", 0.1);
    assert_at(&found.criterion("G-MD-FA")["findings"][0]["a"]["point"], [123., -45., 0.], 1e-3);
    compare(&disc(&[[499.9, 0., 0.015]]), &disc(&[])).is("different").measures("G-MD-FA", 0.015);
    compare(&disc(&[]), &disc(&[[123., -45., 0.008]])).is("equivalent").measures("G-MD-FA", 0.008);
}

#[test]
fn a_small_face_that_is_missing_among_its_coplanar_neighbours_is_found() {
    let cuts = [0., 61., 61.1, 100.];
    let tiles = |skip: Option<usize>| {
        let all = (0..9).filter(|&i| Some(i) != skip);
        let all: Vec<_> = all
            .map(|i| rectangle([cuts[i / 3], cuts[i / 3 + 1]], [cuts[i % 3], cuts[i % 3 + 1]]))
            .collect();
        part(|step| vec![polygons(step, &all.iter().map(|tile| &tile[..]).collect::<Vec<_>>())])
    };
    compare(&square(100.), &tiles(None)).is("equivalent");
    for whole in [square(100.), tiles(None)] {
        compare(&whole, &tiles(Some(4))).is("different").measures("G-MD-FA", 0.05);
    }
}

#[test]
fn a_spike_thinner_than_the_limit_is_found() {
    let spiked =
        [[0., 0.], [10., 0.], [10., 4.], [13., 4.001], [10., 4.002], [10., 10.], [0., 10.]];
    compare(&part(|step| vec![polygons(step, &[&spiked])]), &square(10.)).measures("G-MD-FA", 3.);
}

#[test]
fn bounds_on_both_sides_of_the_limit_are_inconclusive() {
    // The faces are 0.002 mm apart, but one file draws the rim of the hole 0.012 mm above its face.
    let washer = |height: f64, growth: f64| {
        part(|step| {
            let (outer, _) = step.rim([0.; 3], 1. + growth);
            let (inner, _) = step.rim([0., 0., height], 0.05 - growth);
            let bounds = [step.bound(&[(outer, true)]), step.bound(&[(inner, false)])];
            let plane = step.plane([0.; 3], Z, [1., 0., 0.]);
            let face = step.face(plane, true, &bounds);
            vec![step.sheet(&[face])]
        })
    };
    compare(&washer(0., 0.), &washer(0., 0.002)).has("pass", &["G-MD-FA"]);
    let found = compare(&washer(0.012, 0.), &washer(0., 0.002));
    found.has("inconclusive", &["G-MD-FA"]).measures("G-MD-FA", 0.002);
    assert!(found.criterion("G-MD-FA")["bounds"][1].as_f64() >= Some(0.012));
}

/// The greatest distance from a corner of one placed box to the other.
fn corner_distance(size: [f64; 3], from: Frame, to: Frame) -> f64 {
    let distance = |bits: usize| {
        let corner = Point3::from([0, 1, 2].map(|axis| size[axis] * (bits >> axis & 1) as f64));
        let local = to.inverse() * (from * corner);
        (local.coords - local.coords.sup(&Vector3::zeros()).inf(&size.into())).norm()
    };
    (0..8).map(distance).fold(0., f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 18, rng_seed: RngSeed::Fixed(62), failure_persistence: None, ..ProptestConfig::default() })]

    /// Between convex bodies the greatest distance is that of a corner.
    #[test]
    fn the_bounds_hold_the_distance_between_two_boxes(
        by in prop::array::uniform3(-1.0..1.0f64),
        turn in prop::array::uniform3(-0.03..0.03f64),
        scale in -3.0..0.5f64,
        form in 0..3usize,
    ) {
        let (size, scale) = ([10., 20., 30.], 10_f64.powf(scale));
        let home = frame([100., -50., 7.], [0.3, 0.2, 0.1]);
        let away = home * frame(by.map(|value| value * scale), turn.map(|value| value * scale));
        let write = [Step::cuboid, Step::faceted_cuboid, Step::mesh_cuboid][form];
        let a = part(|step| vec![step.moved(home, |step| step.cuboid(size)).id]);
        let b = part(|step| vec![step.moved(away, |step| write(step, size)).id]);
        let truth = corner_distance(size, home, away).max(corner_distance(size, away, home));
        let verdict = if truth > 0.01 { "fail" } else { "pass" };
        compare(&a, &b).has(verdict, &["G-MD-FA"]).measures("G-MD-FA", truth);
    }
}

/// Each edge of such a face also runs along an edge of a neighbour.
#[test]
fn faces_that_were_never_sewn_are_settled_by_their_own_rims() {
    let pair = |nudge: f64| {
        part(|step| {
            let wave = |i: usize, j: usize| nudge + if i == 0 { 0. } else { (i * j) as f64 };
            let front = spline_sheet(step, &[0., 40., 100.], wave);
            let half_turn = frame([0., 100., 0.], [0., 0., std::f64::consts::PI]);
            vec![front, step.moved(half_turn, |step| spline_sheet(step, &[0., 40., 100.], wave))]
        })
    };
    let found = compare(&pair(0.), &pair(1e-8));
    found.is("equivalent").measures("G-MD-FA", 1e-8);
    let upper = found.criterion("G-MD-FA")["bounds"][1].as_f64().unwrap();
    assert!(upper < 2e-8, "{upper}");
}
