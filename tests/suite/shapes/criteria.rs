//! Each criterion fires on the difference that it is for, and not on a copy in other units.

use std::f64::consts::PI;

use super::{compare, part, part_in, polygons, rectangle};
use crate::support::assert_near;
use crate::support::builder::{Angle, Id, Length, Step, X, Xyz, Z, frame, list, real, shift};

const CLOUD: &str = "mismatch_of_point_cloud_and_related_geometry";
const BOUNDARY: &str = "mismatch_of_arcwise_connected_surfaces_boundary";
const SHELLS: &str = "different_number_of_closed_shell";
const COUNTS: [&str; 2] =
    ["different_number_of_geometric_elements", "different_number_of_topological_elements"];
const WIRE_COUNTS: [&str; 2] = [
    "different_number_of_geometric_elements_wireframe_model",
    "different_number_of_topological_elements_wireframe_model",
];

fn plate(holes: &[Xyz]) -> String {
    part(|step| vec![step.plate([40., 30., 5.], holes).id])
}

fn cuboid(size: Xyz) -> String {
    part(|step| vec![step.cuboid(size).id])
}

fn sheet(outlines: &[&[[f64; 2]]]) -> String {
    part(|step| vec![polygons(step, outlines)])
}

fn wires(write: impl FnOnce(&mut Step) -> Vec<Id>) -> String {
    part(|step| {
        let elements = write(step);
        vec![step.curve_set(&elements)]
    })
}

fn cloud(step: &mut Step, points: &[Xyz]) -> Id {
    let rows = list(points.iter().map(|point| list(point.map(|value| step.length(value)))));
    step.add(format!("POINT_CLOUD_DATASET('',{rows})"))
}

#[test]
fn none_fires_on_the_same_shape_in_other_units() {
    let everything = |step: &mut Step| {
        let free = [
            step.segment([0., 0., 9.], [5., 0., 9.]),
            step.arc(50., 0., 1.),
            step.point([1., 2., 30.]),
        ];
        vec![
            step.plate([40., 30., 5.], &[[10., 10., 3.]]).id,
            step.moved(shift([0., 0., -20.]), |step| step.cone(9., 3., 12.)).id,
            step.moved(shift([0., 0., 20.]), |step| step.disc(4.)),
            step.curve_set(&free),
            cloud(step, &[[20., 20., 5.], [40., 3., 1.]]),
        ]
    };
    let inches = part_in(Step::in_units(Length::Inch, Angle::Degree), everything);
    let all = [
        "G-CE-SO", "G-CE-SU", "G-CE-CU", "G-VO-SO", "G-AR-SO", "G-IN-MO", "G-LE-ED", "G-VO-BB",
        "G-CO-EL", "G-MM-FA", "G-MM-ED", "G-MI-FA", "G-MI-ED", "G-MD-PO", "G-MD-ED", "G-MD-FA",
        "G-DE-AC", "G-DE-AS", "G-ND-SU", CLOUD, BOUNDARY, SHELLS,
    ];
    compare(&part(everything), &inches)
        .is("equivalent")
        .has("pass", &all)
        .has("pass", &COUNTS)
        .has("pass", &WIRE_COUNTS);
}

#[test]
fn a_criterion_without_data_is_not_a_pass() {
    let absent = ["G-CE-SU", "G-CE-CU", "G-MD-PO", CLOUD, BOUNDARY, WIRE_COUNTS[0], WIRE_COUNTS[1]];
    compare(&plate(&[]), &plate(&[])).has("not_applicable", &absent);
}

#[test]
fn a_longer_block_differs_in_every_size() {
    let found = compare(&cuboid([10., 20., 30.]), &cuboid([12., 20., 30.]));
    found.has("fail", &["G-VO-SO", "G-AR-SO", "G-CE-SO", "G-IN-MO", "G-LE-ED", "G-VO-BB"]);
    found.measures("G-VO-SO", 1200.).measures("G-AR-SO", 200.).measures("G-CE-SO", 1.);
    found.measures("G-LE-ED", 8.).measures("G-VO-BB", 2.).measures("G-MD-FA", 2.);
    found.has("pass", &["G-CO-EL"]);
    assert_eq!(found.criterion(COUNTS[1])["values"][0], serde_json::json!([8., 12., 6., 6., 1.]));
}

#[test]
fn inertia_tells_a_turned_block() {
    let turned = |angle: f64| {
        let centred = |step: &mut Step| {
            step.moved(shift([-5., -10., -15.]), |step| step.cuboid([10., 20., 30.]))
        };
        part(|step| vec![step.moved(frame([0.; 3], [0., 0., angle]), centred).id])
    };
    let found = compare(&turned(0.), &turned(PI / 2.));
    found.has("pass", &["G-VO-SO", "G-AR-SO", "G-CE-SO"]).has("fail", &["G-IN-MO"]);
    found.measures("G-IN-MO", 6000. * (20. * 20. - 10. * 10.) / 12.);
}

#[test]
fn centroids_of_free_surfaces_and_curves_are_judged_apart() {
    let model = |disc: f64, wire: f64| {
        part(|step| {
            let segment = step.segment([wire, 0., 9.], [wire, 5., 9.]);
            vec![
                step.moved(shift([disc, 0., 0.]), |step| step.disc(4.)),
                step.curve_set(&[segment]),
            ]
        })
    };
    compare(&model(0., 0.), &model(1., 0.))
        .has("fail", &["G-CE-SU"])
        .has("pass", &["G-CE-CU"])
        .measures("G-CE-SU", 1.);
    compare(&model(0., 0.), &model(0., 2.))
        .has("pass", &["G-CE-SU"])
        .has("fail", &["G-CE-CU"])
        .measures("G-CE-CU", 2.);
}

#[test]
fn a_void_is_another_shell() {
    let hollow =
        part(|step| vec![step.hollow_cuboid([40., 40., 10.], [20., 20., 4.], [10., 10., 3.]).id]);
    let found = compare(&cuboid([40., 40., 10.]), &hollow);
    found.has("fail", &[SHELLS, "G-CO-EL", "G-MI-FA"]).has("fail", &COUNTS).measures("G-MD-FA", 5.);
}

#[test]
fn a_lost_hole_is_named() {
    let (with, without) = (plate(&[[10., 10., 3.]]), plate(&[]));
    let found = compare(&with, &without);
    found.has("fail", &["G-MI-FA", "G-MI-ED"]).has("pass", &["G-MM-FA", "G-MM-ED", SHELLS]);
    found.measures("G-MD-FA", 3.);
    assert_eq!(found.findings("G-MI-FA"), [("removed", 1, 0)]);
    assert_eq!(found.findings("G-MI-ED"), [("removed", 1, 0); 2]);
    assert_eq!(compare(&without, &with).findings("G-MI-FA"), [("added", 0, 1)]);
}

#[test]
fn faces_and_edges_are_split_merged_or_compound() {
    let cut_at = |x: f64| sheet(&[&rectangle([0., x], [0., 10.]), &rectangle([x, 20.], [0., 10.])]);
    let whole = sheet(&[&rectangle([0., 20.], [0., 10.])]);
    let split = compare(&whole, &cut_at(8.));
    split
        .is("equivalent")
        .has("fail", &["G-MM-FA", "G-MM-ED", "G-LE-ED"])
        .has("pass", &["G-MI-FA", "G-MD-ED", BOUNDARY]);
    assert_eq!(split.findings("G-MM-FA"), [("split", 1, 2)]);
    assert_eq!(split.findings("G-MM-ED"), [("split", 1, 2); 2]);
    let reason = split.criterion("G-LE-ED")["reason"].as_str().expect("a reason");
    assert!(reason.contains("60.000 mm long in A and 60.000 mm in B"), "{reason}");
    assert_eq!(compare(&cut_at(8.), &whole).findings("G-MM-FA"), [("merged", 2, 1)]);
    let compound = compare(&cut_at(8.), &cut_at(8.1));
    assert_eq!(compound.is("equivalent").findings("G-MM-FA"), [("compound", 2, 2)]);
    assert_eq!(compound.findings("G-MM-ED"), [("compound", 2, 2); 2]);
    compare(&cut_at(8.), &cut_at(8.004)).has("pass", &["G-MM-FA", "G-MM-ED", "G-MI-ED"]);
}

#[test]
fn free_points_are_measured_both_ways() {
    let points = |at: &[Xyz]| wires(|step| at.iter().map(|&at| step.point(at)).collect());
    let one = points(&[[1., 2., 3.]]);
    compare(&one, &points(&[[1., 2., 3.004]])).is("equivalent").measures("G-MD-PO", 0.004);
    compare(&one, &points(&[[1., 2., 3.], [4., 6., 3.]]))
        .has("fail", &["G-MD-PO"])
        .measures("G-MD-PO", 5.);
}

#[test]
fn a_wireframe_is_compared_by_its_curves() {
    let arc = wires(|step| vec![step.arc(10., 0., 1.)]);
    let halves = wires(|step| vec![step.arc(10., 0., 0.4), step.arc(10., 0.4, 1.)]);
    compare(&arc, &halves)
        .is("equivalent")
        .has("pass", &["G-MD-ED", "G-LE-ED"])
        .has("fail", &WIRE_COUNTS);
    let chord =
        wires(|step| vec![step.segment([10., 0., 0.], [10. * 1_f64.cos(), 10. * 1_f64.sin(), 0.])]);
    compare(&arc, &chord)
        .is("different")
        .has("fail", &["G-MD-ED"])
        .measures("G-MD-ED", 10. * (1. - 0.5_f64.cos()));
    let broken = wires(|step| vec![step.arc(10., 0., 0.4), step.arc(10., 0.405, 1.)]);
    compare(&arc, &broken).has("fail", &["G-MD-ED"]).measures("G-MD-ED", 0.025);
}

#[test]
fn an_unsewn_edge_is_a_boundary_but_no_distance() {
    let (left, right) = (rectangle([0., 8.], [0., 10.]), rectangle([8., 20.], [0., 10.]));
    let unsewn = part(|step| vec![polygons(step, &[&left]), polygons(step, &[&right])]);
    let found = compare(&sheet(&[&rectangle([0., 20.], [0., 10.])]), &unsewn);
    found.is("equivalent").has("fail", &[BOUNDARY]).measures(BOUNDARY, 5.).measures("G-MD-FA", 0.);
}

#[test]
fn a_cloud_is_measured_against_the_other_shape() {
    let scan =
        |z: f64| part(|step| vec![cloud(step, &[[5., 5., 5.], [10., 11., z], [40., 3., 1.]])]);
    compare(&scan(5.004), &plate(&[])).has("pass", &[CLOUD]).measures(CLOUD, 0.004);
    // Over a hole, the rim is closest.
    compare(&plate(&[[10., 10., 3.]]), &scan(5.)).has("fail", &[CLOUD]).measures(CLOUD, 2.);
    compare(&scan(5.), &scan(5.5)).is("different");
}

#[test]
fn definitions_keep_their_kind_and_parameters() {
    let wider = compare(&plate(&[[10., 10., 3.]]), &plate(&[[10., 10., 3.03]]));
    wider.has("fail", &["G-DE-AC", "G-DE-AS"]).has("pass", &["G-MI-FA", "G-MI-ED"]);
    assert_eq!(wider.findings("G-DE-AS").len(), 1);
    assert_near(&wider.criterion("G-DE-AS")["findings"][0]["measured"], 0.03, 1e-9);
    let rod = part(|step| vec![step.seamed_cylinder(6., 30.).id]);
    let spline = part(|step| vec![step.spline_cylinder(6., 30.).id]);
    compare(&rod, &spline).is("equivalent").has("fail", &["G-DE-AS"]).has("pass", &["G-DE-AC"]);
    let line = wires(|step| vec![step.segment([0.; 3], [9., 0., 0.])]);
    let polyline = wires(|step| vec![step.polyline(&[[0.; 3], [4., 0., 0.], [9., 0., 0.]])]);
    compare(&line, &polyline).is("equivalent").has("fail", &["G-DE-AC"]);
}

#[test]
fn normals_tell_a_face_that_is_turned_over_or_tilted() {
    let disc =
        |turn: Xyz| part(|step| vec![step.moved(frame([0.; 3], turn), |step| step.disc(0.2))]);
    let over = compare(&disc([0.; 3]), &disc([PI, 0., 0.]));
    over.is("different").has("pass", &["G-MD-FA"]).has("fail", &["G-ND-SU"]);
    assert_near(&over.criterion("G-ND-SU")["measured"], PI, 1e-9);
    let tilted = compare(&disc([0.; 3]), &disc([0.03, 0., 0.]));
    tilted.has("pass", &["G-MD-FA"]).has("fail", &["G-ND-SU"]);
    assert_near(&tilted.criterion("G-ND-SU")["measured"], 0.03, 1e-9);
    compare(&disc([0.; 3]), &disc([0.01, 0., 0.])).has("pass", &["G-ND-SU"]);
}

#[test]
fn a_small_radius_may_move_within_the_limit_without_turning() {
    let pin = |x: f64| {
        part(|step| vec![step.moved(shift([x, 0., 0.]), |step| step.cylinder(0.1, 2.)).id])
    };
    compare(&pin(0.), &pin(0.004)).is("equivalent");
}

#[test]
fn a_face_that_cannot_be_read_is_neither_a_pass_nor_a_difference() {
    let rod = |radius: f64| {
        part(|step| {
            let axes = step.axes([0.; 3], Z, X);
            let wall = step.add(format!("CYLINDRICAL_SURFACE('',{axes},{})", real(radius)));
            vec![step.turned(wall, [6., 6.], 30., false).id]
        })
    };
    for (a, b) in [(6., -6.), (-6., 6.), (-6., -6.)] {
        compare(&rod(a), &rod(b))
            .is("inconclusive")
            .has("inconclusive", &["G-MD-FA", "G-MI-FA", "G-ND-SU", "G-VO-SO"]);
    }
}
