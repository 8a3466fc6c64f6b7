//! Units, and the defaults of placements.

use std::f64::consts::PI;

use super::*;
use crate::support::builder::{Angle, Length, ORIGIN, X};
use crate::support::run_on;

#[test]
fn one_cube_has_one_volume_in_any_unit() {
    for length in [Length::Millimetre, Length::Metre, Length::Inch] {
        let mut step = Step::in_units(length, Angle::Radian);
        let cube = step.cuboid([25.4; 3]);
        assert_mass(
            &part_of(&mut step, &[cube.id]),
            Mass { volume: 16387.064, area: 3870.96, centroid: [12.7; 3] },
        );
    }
    for (prefix, volume) in [(".CENTI.", 1e3), (".MICRO.", 1e-9), (".KILO.", 1e18)] {
        let mut step = Step::default();
        let (cube, unit) = (step.cuboid([1.; 3]), step.context.length_unit);
        edit(&mut step, unit, ".MILLI.", prefix);
        assert!(
            (part_of(&mut step, &[cube.id])["volume"].as_f64().unwrap() / volume - 1.).abs()
                < 1e-12
        );
    }
}

#[test]
fn the_context_decides_the_unit_of_cone_angles_and_trimming_parameters() {
    for angle in [Angle::Radian, Angle::Degree] {
        let mut step = Step::in_units(Length::Millimetre, angle);
        // One degree, and one radian, are both fit for a cone in either unit.
        let (cone, arc) =
            (step.cone(10., 10. - 100. * 1f64.to_radians().tan(), 100.), step.arc(10., 0., 1.));
        let found = part_of(&mut step, &[cone.id, arc]);
        assert_mass(&found, cone.mass);
        assert_near(&found["curves"]["size"], 10., 1e-12);
    }
}

#[test]
fn a_rounded_degree_still_makes_a_whole_turn() {
    let mut step = Step::in_units(Length::Millimetre, Angle::Degree);
    let circle = step.arc(10., 0., 2. * PI);
    step.part("part", &[circle]);
    let text = step.text().replace(&1f64.to_radians().to_string(), "0.0174533");
    assert_near(
        &measure_text(&text, &MeasureOptions::default())["products"][0]["curves"]["size"],
        20. * PI,
        1e-12,
    );
}

#[test]
fn an_inverted_factor_is_used_as_written_and_pointed_out() {
    let mut step = Step::in_units(Length::Inch, Angle::Radian);
    let (cube, factor) = (step.cuboid([25.4; 3]), references(&step, step.context.length_unit)[0]);
    edit(&mut step, factor, "25.4", 1. / 25.4);
    assert_near(&part_of(&mut step, &[cube.id])["volume"], 25.4f64.powi(-3), 1e-15);
    assert_noted(&measure(&step), "not 25.4");
}

#[test]
fn a_unit_of_angle_that_names_another_si_unit_is_taken_as_the_radian() {
    let mut step = Step::default();
    let (cone, unit) = (step.cone(10., 4., 12.), references(&step, step.context.id)[2]);
    edit(&mut step, unit, ".RADIAN.", ".STERADIAN.");
    assert_mass(&part_of(&mut step, &[cone.id]), cone.mass);
    assert_noted(&measure(&step), "radians are assumed");
}

#[test]
fn a_solid_with_no_product_and_no_units_is_never_a_pass() {
    let mut step = Step::default();
    let cube = step.cuboid([1.; 3]);
    let run = run_on("measure", &step.text(), &[]);
    assert_eq!(run.status, 3);
    assert_refused(&entry(&run.file(), "solids", cube.id), "no product and no units");

    step.context.id = step.add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)");
    assert_refused(&part_of(&mut step, &[cube.id]), "no unit of length");
}

#[test]
fn a_shape_with_units_but_no_product_is_measured_and_said_to_have_none() {
    let mut step = Step::default();
    let cube = step.cuboid([1., 2., 3.]);
    let shape = step.representation("ADVANCED_BREP_SHAPE_REPRESENTATION", &[cube.id]);
    let report = measure(&step);
    assert_mass(&entry(&report, "products", shape), cube.mass);
    assert_noted(&report, "belongs to no product");
}

#[test]
fn an_omitted_reference_direction_has_the_standard_default() {
    // The default is x, or y when the axis lies along x.
    for (axis, start) in
        [([0., 0., 1.], X), (X, [0., 1., 0.]), ([-1., 0., 0.], [0., 1., 0.]), ([0., 1., 0.], X)]
    {
        let mut step = Step::default();
        let (origin, axis) = (step.point(ORIGIN), step.direction(axis));
        let axes = step.add(format!("AXIS2_PLACEMENT_3D('',{origin},{axis},$)"));
        let circle = step.add(format!("CIRCLE('',{axes},1.)"));
        let point = step.add(format!("POINT_ON_CURVE('',{circle},0.)"));
        assert_class(&part_of(&mut step, &[point])["points"], 1., start);
    }
}
