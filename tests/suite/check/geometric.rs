//! The geometric and tessellated values of one part.

use std::f64::consts::PI;

use stepproof::PropertyVerdict::{Fail, Info, Pass, Unchecked};

use super::*;
use crate::support::builder::{Angle, Length, Mass, ORIGIN, Xyz, shift};

#[test]
fn a_changed_solid_fails_in_any_unit() {
    for length in [Length::Millimetre, Length::Inch, Length::Metre] {
        let file = |height| {
            let mut step = Step::in_units(length, Angle::Radian);
            let solid = step.cylinder(6., height);
            let part = step.part("pin", &[solid.id]);
            let mass =
                Mass { volume: PI * 36. * 30., area: 2. * PI * 6. * 36., centroid: [0., 0., 15.] };
            step.store_mass(part.shape, mass);
            check(&step)
        };
        assert_passes(&file(30.));
        assert_passes(&file(30.05));
        assert_fails(&file(30.1), &["centroid"]);
        assert_fails(&file(30.3), &["volume", "surface-area", "centroid"]);
    }
}

#[test]
fn a_value_on_one_solid_is_of_that_solid_in_either_chain() {
    let mut step = Step::default();
    let (block, ball) =
        (step.cuboid([10., 20., 30.]), step.moved(shift([50., 0., 0.]), |s| s.sphere(5.)));
    let part = step.part("pair", &[block.id, ball.id]);
    let current = step.aspect(part, block.id);
    step.store_mass(current, block.mass);
    let old = step.add(format!("SHAPE_ASPECT('','',{},.F.)", part.shape));
    let property = step.add(format!("PROPERTY_DEFINITION('shape for solid','validation',{old})"));
    let listing = step.representation("SHAPE_REPRESENTATION", &[ball.id]);
    step.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{listing})"));
    step.store_mass(old, ball.mass);
    step.store_mass(part.definition, Mass::sum([block.mass, ball.mass]));
    assert_passes(&check(&step));
    step.edit(listing, ball.id, block.id);
    assert_fails(&check(&step), &["volume", "surface-area", "centroid"]);
}

#[test]
fn old_spellings_and_unnamed_items_are_found() {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    for (heading, name) in [("", "surface_area"), ("area", ""), ("", ""), ("area", "Area")] {
        let item = step.measure_item(name, 2200., 2);
        step.store("Geometric_Validation_Property", part.shape, heading, &[item]);
    }
    let unnamed = [step.point_item("", [5., 10., 15.]), step.measure_item("", 6000., 3)];
    step.store("geometric_validation_property", part.shape, "", &unnamed);
    assert_eq!(
        codes(&check(&step), Pass),
        [&["surface-area"; 4][..], &["centroid", "volume"]].concat()
    );
}

#[test]
fn a_void_counts_in_the_surface_area_but_not_in_the_wetted_area() {
    let mut step = Step::default();
    let solid = step.hollow_cuboid([40., 40., 10.], [20., 20., 4.], [10., 10., 3.]);
    let part = step.part("hollow", &[solid.id]);
    let items = [
        step.measure_item("volume measure", 14400., 3),
        step.measure_item("surface area measure", 4800. + 1120., 2),
        step.measure_item("wetted area measure", 4800., 2),
        step.measure_item("wetted area measure", 4800. + 1120., 2),
    ];
    step.store(GEOMETRIC, part.shape, "", &items);
    assert_eq!(items.map(|item| row(&check(&step), item).verdict), [Pass, Pass, Pass, Fail]);
}

#[test]
fn independent_surfaces_curves_and_points_are_measured_apart() {
    let file = |radius, reach, last: Xyz| {
        let mut step = Step::default();
        let (solid, disc) =
            (step.cuboid([9., 9., 9.]), step.moved(shift([0., 0., radius]), |s| s.disc(radius)));
        let free =
            [step.segment(ORIGIN, [reach, 0., 0.]), step.point([1., 0., 0.]), step.point(last)];
        let set = step.curve_set(&free);
        let part = step.part("mixed", &[solid.id, disc, set]);
        let items = [
            step.measure_item("surface area measure", 486., 2),
            step.measure_item("independent surface area measure", PI * 25., 2),
            step.point_item("surface centre point", [0., 0., 5.]),
            step.measure_item("curve length measure", 8., 1),
            step.point_item("curve centre point", [4., 0., 0.]),
            step.count_item("number of independent points", 2),
            step.point_item("independent points centre point", [2., 1., 0.]),
        ];
        step.store(GEOMETRIC, part.shape, "", &items);
        check(&step)
    };
    assert_passes(&file(5., 8., [3., 2., 0.]));
    assert_fails(
        &file(5.1, 8., [3., 2., 0.]),
        &["independent-surface-area", "independent-surface-centroid"],
    );
    assert_fails(
        &file(5., 8.1, [3., 2., 0.]),
        &["independent-curve-length", "independent-curve-centroid"],
    );
    assert_fails(&file(5., 8., [3., 2., 1.]), &["independent-point-centroid"]);
}

#[test]
fn the_corners_of_a_box_are_judged_in_either_order() {
    let verdicts = |top: f64| {
        let mut step = Step::default();
        let (ring, ball) =
            (step.torus(20., 5.), step.moved(shift([0., 0., 20.]), |s| s.sphere(10.)));
        let part = step.part("round", &[ring.id, ball.id]);
        let corners = [[25., 25., top], [-25., -25., -5.]]
            .map(|at| step.point_item("bounding box corner point", at));
        step.store(GEOMETRIC, part.shape, "bounding box", &corners);
        corners.map(|corner| row(&check(&step), corner).verdict)
    };
    assert_eq!(verdicts(30.), [Pass, Pass]);
    assert_eq!(verdicts(31.), [Fail, Pass]);
    assert_eq!(verdicts(4.), [Fail, Pass]);
}

#[test]
fn a_box_may_lie_between_that_of_the_edges_and_the_true_one() {
    let mut step = Step::default();
    let ball = step.sphere(10.);
    let part = step.part("ball", &[ball.id]);
    let corners = [[-4., -4., -10.], [4., 4., 10.]]
        .map(|at| step.point_item("bounding box corner point", at));
    step.store(GEOMETRIC, part.shape, "bounding box", &corners);
    assert_passes(&check(&step));
}

#[test]
fn sampling_points_lie_on_trimmed_faces_and_sharp_edges() {
    let mut step = Step::default();
    let (plate, pin) = (
        step.plate([40., 30., 5.], &[[20., 15., 4.]]),
        step.moved(shift([90., 0., 0.]), |s| s.seamed_cylinder(6., 30.)),
    );
    let part = step.part("plate", &[plate.id, pin.id]);
    // With the distance of each: in the hole, the plane of the top face is not the face.
    let smooth =
        [([5., 5., 5.], 0.), ([24., 15., 2.], 0.), ([21., 15., 5.], 3.), ([5., 5., 5.03], 0.03)];
    // The seam of the pin's wall is not sharp.
    let sharp =
        [([20., 19., 5.], 0.), ([7., 0., 0.], 0.), ([7., 2., 0.], 2.), ([96., 0., 10.], 10.)];
    for (heading, points) in [("smooth sampling points", smooth), ("sharp sampling points", sharp)]
    {
        let items = points.map(|(at, _)| step.point_item("sampling point", at));
        step.store(GEOMETRIC, part.shape, heading, &items);
        let check = check(&step);
        for (item, (_, distance)) in items.into_iter().zip(points) {
            let row = row(&check, item);
            assert!((row.deviation.unwrap() - distance).abs() < 1e-9, "{row:#?}");
            assert_eq!(row.verdict, if distance == 0. { Pass } else { Fail });
        }
    }
}

/// A block and a hidden ball, with the volume of `volume_of` and the centroid of `centroid_of`.
fn with_hidden_ball(volume_of: usize, centroid_of: usize) -> Step {
    let mut step = Step::default();
    let (block, ball) =
        (step.cuboid([10., 10., 10.]), step.moved(shift([50., 0., 0.]), |s| s.sphere(5.)));
    let part = step.part("pair", &[block.id, ball.id]);
    step.hide(ball.id);
    let masses = [block.mass, Mass::sum([block.mass, ball.mass]), ball.mass];
    step.store_mass(
        part.shape,
        Mass { centroid: masses[centroid_of].centroid, ..masses[volume_of] },
    );
    step
}

#[test]
fn hidden_geometry_counts_only_as_a_named_reading() {
    let visible = check_strictly(&with_hidden_ball(0, 0));
    assert_passes(&visible);
    let all = check(&with_hidden_ball(1, 1));
    assert_passes(&all);
    assert!(all.properties.iter().all(|row| row.reading == Some("hidden geometry included")));
    assert_fails(&check_strictly(&with_hidden_ball(1, 1)), &["volume", "surface-area", "centroid"]);
}

#[test]
fn readings_are_not_mixed_and_no_other_subset_is_tried() {
    assert_fails(&check(&with_hidden_ball(1, 0)), &["centroid"]);
    assert_fails(&check(&with_hidden_ball(2, 2)), &["volume", "surface-area", "centroid"]);
}

#[test]
fn sheets_in_the_area_are_a_reading() {
    let mut step = Step::default();
    let (block, disc) = (step.cuboid([10., 10., 10.]), step.disc(5.));
    let part = step.part("both", &[block.id, disc]);
    let [volume, area, _] =
        step.store_mass(part.shape, Mass { area: 600. + PI * 25., ..block.mass });
    let lenient = check(&step);
    assert_passes(&lenient);
    assert_eq!(
        [volume, area].map(|item| row(&lenient, item).reading),
        [None, Some("sheets in the area")]
    );
    assert_fails(&check_strictly(&step), &["surface-area"]);
}

#[test]
fn a_lost_solid_fails_unless_the_file_says_that_there_is_none() {
    let file = |volume| {
        let mut step = Step::default();
        let part = step.part("empty", &[]);
        step.store_mass(part.shape, Mass { volume, area: volume, centroid: ORIGIN });
        check(&step).properties.iter().map(|row| row.verdict).collect::<Vec<_>>()
    };
    assert_eq!(file(5.), [Fail, Fail, Fail]);
    assert_eq!(file(0.), [Pass, Pass, Info]);
}

#[test]
fn a_face_that_cannot_be_measured_leaves_its_solid_unchecked() {
    let mut step = Step::default();
    let solid = step.cylinder(6., 30.);
    let part = step.part("pin", &[solid.id]);
    let items = step.store_mass(part.shape, solid.mass);
    let wall = solid.faces[0];
    let surface = step.record(wall).rsplit(',').nth(1).unwrap().to_owned();
    let unknown = step.add("SURFACE('')");
    step.edit(wall, format!(",{surface},"), format!(",{unknown},"));
    let check = check(&step);
    for row in items.map(|item| row(&check, item)) {
        assert_eq!((row.verdict, &row.computed), (Unchecked, &None));
        assert_says(row, &wall.to_string());
    }
    assert!(!check.passed() && !check.failed());
}

#[test]
fn the_errors_of_a_solid_are_shown_as_the_likely_cause() {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    let [volume, ..] = step.store_mass(part.shape, solid.mass);
    step.edit(solid.shell, format!("{},", solid.faces[0]), "");
    let check = check(&step);
    assert_eq!(row(&check, volume).verdict, Unchecked);
    assert_says(row(&check, volume), "likely cause: open_closed_shell");
}

#[test]
fn a_changed_mesh_fails() {
    let file = |height: f64, has_top: bool| {
        let mut step = Step::default();
        let mesh = step.mesh_cuboid([10., 20., height]);
        if !has_top {
            step.edit(mesh.id, format!("{},", mesh.faces[1]), "");
        }
        let points = step.coordinates_list(&[ORIGIN, [0., 0., height], [10., 0., height]]);
        let wire = step.add(format!("TESSELLATED_CURVE_SET('',{points},((1,2,3)))"));
        let part = step.part("mesh", &[mesh.id, wire]);
        let items = [
            step.count_item("number of facets", 12),
            step.measure_item("tessellated surface area", 2200., 2),
            step.point_item("tessellated surface centre point", [5., 10., 15.]),
            step.count_item("number of segments", 2),
            step.measure_item("tessellated curve length", 40., 1),
            step.point_item("tessellated curve centre point", [1.25, 0., 18.75]),
            step.point_item("bounding box corner point", ORIGIN),
            step.point_item("bounding box corner point", [10., 20., 30.]),
        ];
        step.store(TESSELLATED, part.shape, "", &items);
        check(&step)
    };
    assert_passes(&file(30., true));
    assert_fails(&file(30., false), &["facet-count", "facet-area", "facet-centroid"]);
    assert_fails(
        &file(31., true),
        &["facet-area", "facet-centroid", "segment-length", "segment-centroid", "mesh-box"],
    );
}

#[test]
fn composite_and_fea_values_are_judged_only_where_they_are_plain_geometry() {
    let file = |radius| {
        let mut step = Step::default();
        let ply = step.disc(radius);
        let part = step.part("ply", &[ply]);
        for (family, heading, power) in [
            ("composite validation property", "surface area", 2),
            ("FEA validation property", "surface area", 2),
            ("composite validation property", "sum of all ply surface areas", 2),
            ("composite validation property", "volume", 3),
        ] {
            let item = step.measure_item(
                if power == 2 { "surface area measure" } else { "volume measure" },
                PI * 25.,
                power,
            );
            step.store(family, part.shape, heading, &[item]);
        }
        check(&step).properties.iter().map(|row| row.verdict).collect::<Vec<_>>()
    };
    assert_eq!(file(5.), [Pass, Pass, Unchecked, Unchecked]);
    assert_eq!(file(6.), [Fail, Fail, Unchecked, Unchecked]);
}

#[test]
fn one_solid_may_stand_for_all_only_if_no_other_has_values() {
    let mut step = Step::default();
    let (block, ball) =
        (step.cuboid([10., 10., 10.]), step.moved(shift([50., 0., 0.]), |s| s.sphere(5.)));
    let part = step.part("lumps", &[block.id, ball.id]);
    let first = step.aspect(part, block.id);
    step.store_mass(first, Mass::sum([block.mass, ball.mass]));
    assert_passes(&check(&step));
    assert_eq!(check(&step).properties[0].reading, Some("one solid for all"));
    assert_fails(&check_strictly(&step), &["volume", "surface-area", "centroid"]);
    let second = step.aspect(part, ball.id);
    step.store_mass(second, ball.mass);
    assert_fails(&check(&step), &["volume", "surface-area", "centroid"]);
}
