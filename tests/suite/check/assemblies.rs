//! The values of assemblies and instances.

use std::f64::consts::FRAC_PI_2;

use super::*;
use crate::support::builder::{Angle, Frame, Length, Mass, Part, Usage, frame, shift};

type Assemble = fn(&mut Step, &str, &[(Part, Frame)]) -> (Part, Vec<Usage>);

/// A block twice in a bracket, which stands turned in the top assembly. The stored values are
/// those with the second block at x = 40.
fn nested(assemble: Assemble, second_at: f64) -> Step {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let block = step.part("block", &[solid.id]);
    let (bracket, blocks) = assemble(
        &mut step,
        "bracket",
        &[(block, shift([0.; 3])), (block, shift([second_at, 0., 0.]))],
    );
    step.store_centroid(blocks[0].shape, [5., 10., 15.]);
    step.store_centroid(blocks[1].shape, [45., 10., 15.]);
    let notional = step.point_item("centre point", [30., 10., 10.]);
    step.store(ASSEMBLY, bracket.shape, "notional solids centroid", &[notional]);
    step.store_counts(ASSEMBLY, bracket.definition, &[("number of children", 2)]);
    let (top, brackets) =
        assemble(&mut step, "top", &[(bracket, frame([0., 0., 100.], [0., 0., FRAC_PI_2]))]);
    step.store_centroid(brackets[0].shape, [-10., 25., 115.]);
    step.store_mass(top.shape, Mass { volume: 12000., area: 4400., centroid: [-10., 25., 115.] });
    let notional = step.point_item("centre point", [-10., 10., 110.]);
    step.store(ASSEMBLY, top.shape, "notional solids centroid", &[notional]);
    step
}

#[test]
fn a_moved_instance_fails_with_all_that_holds_it() {
    for assemble in [Step::assembly as Assemble, Step::mapped_assembly] {
        assert_passes(&check(&nested(assemble, 40.)));
        assert_fails(
            &check(&nested(assemble, 41.)),
            &["centroid", "notional-centroid", "centroid", "centroid"],
        );
    }
}

#[test]
fn a_lost_child_fails() {
    let file = |children: usize| {
        let mut step = Step::default();
        let solid = step.sphere(3.);
        let ball = step.part("ball", &[solid.id]);
        let (top, _) = step.assembly("top", &vec![(ball, shift([0.; 3])); children]);
        let count = step.add("VALUE_REPRESENTATION_ITEM('number of children',COUNT_MEASURE(3.))");
        step.store(ASSEMBLY, top.definition, "number of children", &[count]);
        check(&step)
    };
    assert_passes(&file(3));
    assert_fails(&file(2), &["child-count"]);
}

#[test]
fn the_notional_point_is_in_the_files_unit_or_else_in_millimetres() {
    let file = |ten: f64| {
        let mut step = Step::in_units(Length::Inch, Angle::Radian);
        let child = step.part("child", &[]);
        let (top, _) = step.assembly("top", &[(child, shift([5., 0., 0.]))]);
        let notional = step.point_item("centre point", [ten + 5., ten, ten]);
        step.store(ASSEMBLY, top.shape, "notional solids centroid", &[notional]);
        step
    };
    assert_passes(&check_strictly(&file(254.)));
    assert_eq!(check(&file(10.)).properties[0].reading, Some("notional point in millimetres"));
    assert_fails(&check_strictly(&file(10.)), &["notional-centroid"]);
    assert_fails(&check(&file(100.)), &["notional-centroid"]);
}

#[test]
fn boxes_and_sampling_points_follow_turned_instances_and_leave_out_hidden_solids() {
    let mut step = Step::default();
    let (pin, far) = (step.cylinder(6., 30.), step.moved(shift([500., 0., 0.]), |s| s.sphere(1.)));
    let part = step.part("pin", &[pin.id, far.id]);
    step.hide(far.id);
    let (top, _) = step.assembly("top", &[(part, frame([100., 0., 0.], [0., 0., 0.7]))]);
    let corners = [[94., -6., 0.], [106., 6., 30.]]
        .map(|at| step.point_item("bounding box corner point", at));
    step.store(GEOMETRIC, top.shape, "bounding box", &corners);
    let points = [[100., 6., 9.], [0., 6., 9.]].map(|at| step.point_item("sampling point", at));
    step.store(GEOMETRIC, top.shape, "smooth sampling points", &points);
    let check = check_strictly(&step);
    assert_fails(&check, &["smooth-sampling-point"]);
    assert!(corners.iter().all(|&corner| row(&check, corner).deviation.unwrap() < 1e-9));
}

#[test]
fn an_assembly_that_doubles_at_each_level_is_checked_without_unfolding_it() {
    let mut step = Step::default();
    let solid = step.cuboid([1., 1., 1.]);
    let mut part = step.part("cube", &[solid.id]);
    for level in 0..40 {
        part = step
            .assembly(
                &format!("level {level}"),
                &[(part, shift([0.; 3])), (part, shift([2., 0., 0.]))],
            )
            .0;
    }
    let count = 2_f64.powi(40);
    step.store_mass(
        part.shape,
        Mass { volume: count, area: 6. * count, centroid: [40.5, 0.5, 0.5] },
    );
    assert_passes(&check(&step));
    let point = step.point_item("sampling point", [0.5, 0.5, 1.]);
    step.store(GEOMETRIC, part.shape, "smooth sampling points", &[point]);
    assert_says(row(&check(&step), point), "too many parts");
}
