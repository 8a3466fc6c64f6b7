//! Placements, in all the ways that translators write them.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};

use super::*;
use crate::support::builder::{Angle, Frame, Length, ORIGIN, Usage, frame, shift};
use crate::support::run_on;

type Assemble = fn(&mut Step, &str, &[(Part, Frame)]) -> (Part, Vec<Usage>);
const WAYS: [Assemble; 2] = [Step::assembly, Step::mapped_assembly];

fn cube(step: &mut Step) -> (Part, Mass) {
    let solid = step.cuboid([10.; 3]);
    (step.part("cube", &[solid.id]), solid.mass)
}

fn turned() -> Frame {
    frame([100., 0., 0.], [0., 0., FRAC_PI_2])
}

/// One cube at [`turned`], which puts its centroid at (95, 5, 5).
fn one_cube(assemble: Assemble) -> (Step, Part, Part, Usage) {
    let mut step = Step::default();
    let (cube, _) = cube(&mut step);
    let (root, usages) = assemble(&mut step, "root", &[(cube, turned())]);
    (step, root, cube, usages[0])
}

const PLACED: Mass = Mass { volume: 1000., area: 600., centroid: [95., 5., 5.] };

#[test]
fn a_cube_placed_twice_through_a_turned_sub_assembly() {
    for (inner, outer) in WAYS.into_iter().flat_map(|inner| WAYS.map(|outer| (inner, outer))) {
        let mut step = Step::default();
        let (cube, _) = cube(&mut step);
        let (pair, usages) =
            inner(&mut step, "pair", &[(cube, shift(ORIGIN)), (cube, shift([20., 0., 0.]))]);
        let (root, _) = outer(&mut step, "root", &[(pair, turned())]);
        let report = measure(&step);
        assert_mass(
            &entry(&report, "products", root.definition),
            Mass { volume: 2000., area: 1200., centroid: [95., 15., 5.] },
        );
        assert_at(&entry(&report, "instances", usages[1].id)["centroid"], [25., 5., 5.], 1e-9);
        assert_eq!(report["solids"].as_array().unwrap().len(), 1);
        // Two cubes of side 10 and mass 1000, 10 either side of the centroid along y.
        let (own, apart) = (2e5 / 6., 2e5);
        assert_at(&report["products"][0]["inertia"]["tensor"][0], [own + apart, 0., 0.], 1e-6);
        assert_at(&report["products"][0]["inertia"]["tensor"][1], [0., own, 0.], 1e-6);
    }
}

#[test]
fn each_placement_is_in_the_unit_of_its_own_context() {
    for assemble in WAYS {
        let mut step = Step::default();
        let (cube, _) = cube(&mut step);
        let origin = references(&step, cube.origin)[0];
        step.replace(origin, "CARTESIAN_POINT('',(5.,5.,5.))");
        step.set_units(Length::Metre, Angle::Degree);
        let (root, _) = assemble(&mut step, "root", &[(cube, turned())]);
        assert_mass(&product(&step, root), Mass { centroid: [100., 0., 0.], ..PLACED });
    }
}

#[test]
fn swapped_representations_and_items_give_the_same_place() {
    for (swap_sides, swap_items) in [(true, true), (true, false), (false, true)] {
        let (mut step, root, _, usage) = one_cube(Step::assembly);
        let transformation = references(&step, usage.link)[2];
        for (id, _) in [(usage.link, swap_sides), (transformation, swap_items)]
            .into_iter()
            .filter(|(_, swap)| *swap)
        {
            let [first, second, ..] = references(&step, id)[..] else { unreachable!() };
            edit(&mut step, id, format!("{first},{second}"), format!("{second},{first}"));
        }
        assert_mass(&product(&step, root), PLACED);
        assert_noted(&measure(&step), if swap_sides { "rep_1 is the assembly" } else { "swapped" });
    }
}

#[test]
fn a_mapped_item_counts_once_however_it_is_tied_to_its_usage() {
    // The usage does not name its mapped item.
    let (mut step, root, _, usage) = one_cube(Step::mapped_assembly);
    step.replace(Id(usage.shape.0 + 2), "DIRECTION('',(1.,0.,0.))");
    assert_mass(&product(&step, root), PLACED);
    // There is no usage.
    step.replace(usage.id, "DIRECTION('',(1.,0.,0.))");
    assert_mass(&product(&step, root), PLACED);
    // A relationship places it as well.
    let (mut step, root, cube, _) = one_cube(Step::assembly);
    let target = step.placement(turned());
    let item = step.mapped_item(cube.origin, cube.representation, target);
    edit(&mut step, root.representation, "(#", format!("({item},#"));
    assert_mass(&product(&step, root), PLACED);
}

#[test]
fn a_mapped_item_may_scale_and_mirror_a_shape_that_is_no_product() {
    let mut step = Step::default();
    let (solid, origin) = (step.cuboid([1., 2., 3.]), step.placement(shift(ORIGIN)));
    let shape = step.representation("SHAPE_REPRESENTATION", &[solid.id, origin]);
    let target = operator(&mut step, [10., 0., 0.], 2., true);
    let item = step.mapped_item(origin, shape, target);
    assert_mass(
        &part_of(&mut step, &[item]),
        Mass { volume: 48., area: 88., centroid: [11., -2., 3.] },
    );
}

#[test]
fn related_representations_are_one_shape_from_either_side() {
    for swap in [false, true] {
        let mut step = Step::default();
        let (solid, part) = (step.cuboid([1., 2., 3.]), step.part("part", &[]));
        for _twice in 0..2 {
            let mut sides = [
                part.representation,
                step.representation("ADVANCED_BREP_SHAPE_REPRESENTATION", &[solid.id]),
            ];
            sides.rotate_left(swap.into());
            step.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{})", sides[0], sides[1]));
        }
        assert_mass(&product(&step, part), solid.mass);
    }
}

#[test]
fn the_box_of_turned_parts_is_tight() {
    let mut step = Step::default();
    let solid = step.cylinder(5., 10.);
    let (part, turn) = (step.part("roller", &[solid.id]), frame(ORIGIN, [0., 0., FRAC_PI_4]));
    let (pair, _) = step.assembly("pair", &[(part, turn), (part, shift([20., 0., 0.]))]);
    let (root, _) = step.assembly("root", &[(pair, turn)]);
    let bounds = &product(&step, root)["bounding_box"];
    assert_at(&bounds["min"], [-5., -5., 0.], 1e-9);
    assert_at(&bounds["max"], [5. + 10. * SQRT_2, 5. + 10. * SQRT_2, 10.], 1e-9);
    assert_eq!(bounds["tight"], true);
}

#[test]
fn nesting_that_doubles_is_not_expanded() {
    let mut step = Step::default();
    let (mut node, mut mass) = cube(&mut step);
    for level in 1..=60 {
        let places = [shift(ORIGIN), frame([1., 2., 3.], [0.1 * f64::from(level), 0.7, 0.])];
        node = step.assembly("level", &places.map(|place| (node, place))).0;
        mass = Mass::sum(places.map(|place| mass.moved(place)));
    }
    let found = product(&step, node);
    assert_near(&found["volume"], 1000. * 2f64.powi(60), 1e-12);
    assert_at(&found["centroid"], mass.centroid, 1e-9);
    assert_eq!(found["counts"]["solids"], 1u64 << 60);
}

#[test]
fn no_total_leaves_out_what_could_not_be_placed_or_found() {
    let (mut step, root, _, usage) = one_cube(Step::assembly);
    step.replace(Id(usage.shape.0 + 1), "DIRECTION('',(1.,0.,0.))");
    step.replace(usage.link, "DIRECTION('',(1.,0.,0.))");
    assert_refused(&product(&step, root), "no placement");

    let (mut step, root, cube, usage) = one_cube(Step::assembly);
    edit(&mut step, usage.id, format!("{},$", cube.definition), "#99999,$");
    assert_refused(&product(&step, root), "#99999");

    let (mut step, root, cube, _) = one_cube(Step::assembly);
    let elsewhere = step.part("elsewhere", &[]);
    let (top, _) = step.assembly("top", &[(root, turned()), (elsewhere, turned())]);
    assert_near(&product(&step, top)["volume"], 1000., 1e-12);
    let kind = step.add("DOCUMENT_TYPE('geometry')");
    let file = step.add(format!("DOCUMENT_FILE('other.stp','',$,{kind},'',$)"));
    step.add(format!(
        "APPLIED_DOCUMENT_REFERENCE({file},'',({},{}))",
        elsewhere.definition, cube.definition
    ));
    assert_refused(&product(&step, top), "another file, 'other.stp'");
    assert_mass(&product(&step, root), PLACED);
}

#[test]
fn solids_are_hidden_through_styles_and_layers_but_still_count() {
    let mut step = Step::default();
    let solids = [(); 4].map(|()| step.cuboid([1.; 3]).id);
    let [styled, in_one_view] =
        [0, 2].map(|index| step.add(format!("STYLED_ITEM('',(),{})", solids[index])));
    let layer = step.add(format!("PRESENTATION_LAYER_ASSIGNMENT('1','',({}))", solids[1]));
    let view = step.representation("DRAUGHTING_MODEL", &[in_one_view]);
    step.add(format!("INVISIBILITY(({styled},{layer}))"));
    step.add(format!("CONTEXT_DEPENDENT_INVISIBILITY(({in_one_view}),{view})"));
    assert_near(&part_of(&mut step, &solids)["volume"], 4., 1e-12);
    let report = measure(&step);
    assert_eq!(
        solids.map(|id| entry(&report, "solids", id)["hidden"] == true),
        [true, true, false, false]
    );
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let mut step = Step::default();
    let solids: Vec<_> =
        super::solids::SHAPES.iter().cycle().take(48).map(|write| write(&mut step).id).collect();
    let parts: Vec<_> = solids
        .chunks(4)
        .map(|items| (step.part("part", items), frame([1., 2., 3.], [0.3, 0.2, 0.1])))
        .collect();
    step.assembly("root", &parts);
    let [one, four] =
        ["1", "4"].map(|jobs| run_on("measure", &step.text(), &["--jobs", jobs]).file());
    assert_eq!(one["exit_status"], 0);
    for list in ["solids", "products", "instances"] {
        assert_eq!(one[list], four[list]);
    }
}
