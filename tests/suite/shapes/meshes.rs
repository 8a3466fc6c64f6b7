//! Exact faces against the triangles that stand for them, and meshes against each other.

use std::f64::consts::{PI, TAU};

use stepproof::{CheckOptions, PropertyVerdict, StepFile};

use super::{compare, mesh_cylinder, part, polygons, rectangle, spline_sheet};
use crate::support::builder::{Id, Step, Xyz, Z, list};

fn triangles(step: &mut Step, points: &[Xyz], corners: &[[usize; 3]]) -> Id {
    let (all, count) = (step.coordinates_list(points), points.len());
    let corners = list(corners.iter().map(|corners| list(corners.map(|i| i + 1))));
    let face = step.add(format!("TRIANGULATED_FACE('',{all},{count},(),$,(),{corners})"));
    step.add(format!("TESSELLATED_SHELL('',({face}),$)"))
}

#[test]
fn a_spline_is_as_far_from_its_mesh_as_the_chords_say() {
    let rod = part(|step| vec![step.spline_cylinder(6., 30.).id]);
    for (sides, verdict) in [(128, "equivalent"), (64, "equivalent"), (48, "different")] {
        let prism = part(|step| vec![mesh_cylinder(step, 6., 30., sides)]);
        compare(&rod, &prism)
            .is(verdict)
            .measures("G-MD-FA", 6. * (1. - (PI / sides as f64).cos()));
    }
}

#[test]
fn a_pit_between_the_corners_of_a_mesh_is_found() {
    let knots = [0., 371., 371.05, 371.1, 371.15, 371.2, 1000.];
    let pitted = part(|step| {
        vec![spline_sheet(step, &knots, |i, j| if (i, j) == (4, 4) { -0.09 } else { 0. })]
    });
    let corners = [[0., 0., 0.], [1e3, 0., 0.], [1e3, 1e3, 0.], [0., 1e3, 0.]];
    let flat = part(|step| vec![triangles(step, &corners, &[[0, 1, 2], [0, 2, 3]])]);
    compare(&pitted, &flat).is("different").measures("G-MD-FA", 0.09 * 4. / 9.);
}

#[test]
fn a_mesh_must_have_the_holes_of_its_face_and_no_others() {
    const SIDES: usize = 200;
    let disc = |hole: Option<f64>| {
        part(|step| {
            let (rim, inner) =
                (step.rim([0.; 3], 10.).0, hole.map(|radius| step.rim([1., 0.5, 0.], radius).0));
            let mut bounds = vec![step.bound(&[(rim, true)])];
            bounds.extend(inner.map(|inner| step.bound(&[(inner, false)])));
            let plane = step.plane([0.; 3], Z, [1., 0., 0.]);
            let face = step.face(plane, true, &bounds);
            vec![step.sheet(&[face])]
        })
    };
    let fan = |kept: usize| {
        let corner = |i: usize| (TAU * i as f64 / SIDES as f64).sin_cos();
        let rim = (0..SIDES).map(corner).map(|(sin, cos)| [10. * cos, 10. * sin, 0.]);
        let points: Vec<_> = rim.chain([[0.; 3]]).collect();
        let corners: Vec<_> = (0..kept).map(|i| [i, (i + 1) % SIDES, SIDES]).collect();
        part(|step| vec![triangles(step, &points, &corners)])
    };
    let half = PI / SIDES as f64;
    compare(&disc(None), &fan(SIDES)).is("equivalent").measures("G-MD-FA", 10. * (1. - half.cos()));
    compare(&disc(Some(0.05)), &fan(SIDES)).has("fail", &["G-MD-FA"]);
    compare(&disc(None), &fan(SIDES - 1)).is("different").measures("G-MD-FA", 10. * half.sin());
}

#[test]
fn a_sliver_is_settled_by_its_corners() {
    let strip = part(|step| vec![polygons(step, &[&rectangle([0., 10.], [0., 0.001])])]);
    let folded = |end: f64| {
        let points = [[0., 0., 0.], [end, 0., 0.], [10., 0.001, 0.], [0., 0.001, 0.002]];
        part(|step| vec![triangles(step, &points, &[[0, 1, 2], [0, 2, 3], [0, 3, 1]])])
    };
    compare(&strip, &folded(10.)).has("pass", &["G-MD-FA"]).measures("G-MD-FA", 0.002);
    compare(&strip, &folded(10.05)).has("fail", &["G-MD-FA"]).measures("G-MD-FA", 0.05);
}

#[test]
fn two_meshes_of_one_rod_are_told_apart_close_to_the_limit() {
    // Some corners of 64 lie over the middles of 48 sides.
    for (radius, verdict) in [(4.65, "pass"), (4.69, "fail")] {
        let [fine, coarse] =
            [64, 48].map(|sides| part(|step| vec![mesh_cylinder(step, radius, 300., sides)]));
        compare(&fine, &coarse)
            .has(verdict, &["G-MD-FA"])
            .measures("G-MD-FA", radius * (1. - (PI / 48.).cos()));
    }
}

#[test]
fn meshes_with_the_same_corners_differ_where_their_diagonals_cross() {
    for (twist, verdict) in [(0.0099, "pass"), (0.0101, "fail"), (2., "fail")] {
        let points = [[0., 0., 0.], [10., 0., twist], [10., 10., 0.], [0., 10., twist]];
        let [a, b] = [[[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]]
            .map(|corners| part(|step| vec![triangles(step, &points, &corners)]));
        let apart = twist / (1. + 2. * (twist / 10.).powi(2)).sqrt();
        compare(&a, &b).has(verdict, &["G-MD-FA"]).measures("G-MD-FA", apart);
    }
}

#[test]
fn a_missing_triangle_counts_by_the_circle_that_fits_in_it() {
    let outer = [[-30., -20., 0.], [90., -20., 0.], [-30., 70., 0.]];
    let whole = part(|step| vec![triangles(step, &outer, &[[0, 1, 2]])]);
    let holed = |radius: f64| {
        let inner = [[0., 0., 0.], [4. * radius, 0., 0.], [0., 3. * radius, 0.]];
        let ring = [[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4], [2, 0, 3], [2, 3, 5]];
        part(|step| vec![triangles(step, &[outer, inner].concat(), &ring)])
    };
    compare(&whole, &holed(0.0099)).has("pass", &["G-MD-FA"]);
    compare(&whole, &holed(0.0101)).has("fail", &["G-MD-FA"]).measures("G-MD-FA", 0.0101);
}

#[test]
fn sampling_points_are_judged_against_a_mesh_that_stands_alone() {
    let mut step = Step::default();
    let mesh = step.mesh_cuboid([10., 20., 30.]);
    let block = step.part("block", &[mesh.id]);
    let smooth = [([5., 5., 30.], 0.), ([5., 5., 30.5], 0.5)];
    // The diagonal of a flat face is not sharp.
    let sharp = [([4., 0., 0.], 0.), ([5., 10., 30.], 5.)];
    for (heading, points) in [("smooth sampling points", smooth), ("sharp sampling points", sharp)]
    {
        let items = points.map(|(at, _)| step.point_item("sampling point", at));
        step.store("geometric validation property", block.shape, heading, &items);
        let check =
            StepFile::from_bytes(step.text()).unwrap().check(&CheckOptions::default()).unwrap();
        for (item, (_, distance)) in items.into_iter().zip(points) {
            let row = check.properties.iter().find(|row| row.item == Some(item.0)).unwrap();
            assert!((row.deviation.unwrap() - distance).abs() < 1e-9, "{row:#?}");
            assert_eq!(row.verdict == PropertyVerdict::Pass, distance == 0.);
        }
    }
}
