//! What cannot be measured is refused with its instance and cause.

use super::*;
use crate::support::builder::{ORIGIN, X, Z, shift};
use crate::support::run_on;

/// A cylinder whose wall has another surface; `#SELF` stands for that.
fn with_wall(record: impl FnOnce(&mut Step) -> String) -> (Value, Id) {
    let mut step = Step::default();
    let record = record(&mut step);
    let wall = step.add(&record);
    step.replace(wall, record.replace("#SELF", &wall.to_string()));
    let solid = step.turned(wall, [6., 6.], 30., false);
    (part_of(&mut step, &[solid.id]), wall)
}

#[test]
fn what_is_unsupported_is_refused_by_name() {
    let (found, wall) = with_wall(|step| {
        format!("DUPIN_CYCLIDE_SURFACE('',{},5.,1.,0.5)", step.axes(ORIGIN, Z, X))
    });
    assert_refused(
        &found,
        &format!("{wall} (line {}): dupin_cyclide_surface is not supported", wall.0 + 7),
    );
    assert_refused(&with_wall(|_| "VENDOR_SURFACE('')".into()).0, "VENDOR_SURFACE");

    let mut step = Step::default();
    let (cube, unknown) = (step.cuboid([1.; 3]), step.add("VENDOR_SOLID('',1.)"));
    assert_refused(&part_of(&mut step, &[cube.id, unknown]), "VENDOR_SOLID");
}

#[test]
fn bad_numbers_are_refused() {
    for (radius, words) in [
        ("-6.", "radius"),
        ("1.E200", "out of range"),
        ("1.E999", "finite"),
        ("'six'", "a string"),
        ("$", "$"),
    ] {
        assert_refused(
            &with_wall(|step| {
                format!("CYLINDRICAL_SURFACE('',{},{radius})", step.axes(ORIGIN, Z, X))
            })
            .0,
            words,
        );
    }
    for (degree, words) in
        [("4000000000", "limit on spline degree"), ("-1", "degree"), ("3", "degree")]
    {
        let record = |step: &mut Step| {
            format!(
                "BEZIER_SURFACE('',{degree},1,(({0},{0}),({0},{0})),.UNSPECIFIED.,.F.,.F.,.F.)",
                step.point(X)
            )
        };
        assert_refused(&with_wall(record).0, words);
    }
}

#[test]
fn cycles_are_refused() {
    assert_refused(&with_wall(|_| "OFFSET_SURFACE('',#SELF,1.,.F.)".into()).0, "defined by itself");

    let mut step = Step::in_units(
        crate::support::builder::Length::Inch,
        crate::support::builder::Angle::Radian,
    );
    let (cube, inch) = (step.cuboid([1.; 3]), step.context.length_unit);
    step.replace(
        references(&step, inch)[0],
        format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.),{inch})"),
    );
    assert_refused(&part_of(&mut step, &[cube.id]), "does not end");

    let mut step = Step::default();
    let cube = step.cuboid([1.; 3]);
    let part = step.part("part", &[cube.id]);
    let (root, _) = step.assembly("root", &[(part, shift(X))]);
    let item = step.mapped_item(root.origin, root.representation, part.origin);
    edit(&mut step, part.representation, "(#", format!("({item},#"));
    assert_refused(&product(&step, root), "contains itself");
    assert_refused(&product(&step, part), "contains itself");
}

#[test]
fn long_chains_stop_at_the_limit() {
    let mut step = Step::default();
    let (mut curve, cube) = (step.segment(ORIGIN, X), step.cuboid([1.; 3]));
    let mut node = step.part("cube", &[cube.id]);
    for _ in 0..300 {
        curve = step.trimmed(curve, "0.", "1.", true);
        node = step.assembly("level", &[(node, shift(X))]).0;
    }
    let wire = step.part("wire", &[curve]);
    for part in [wire, node] {
        assert_refused(&product(&step, part), "--max-reference-depth");
    }
    assert_eq!(run_on("measure", &step.text(), &["--max-reference-depth", "400"]).status, 0);
}

#[test]
fn curves_that_double_at_each_level_are_refused() {
    let mut step = Step::default();
    let mut curve = step.segment(ORIGIN, X);
    for _ in 0..100 {
        let segment = step.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{curve})"));
        curve = step.add(format!("COMPOSITE_CURVE('',({segment},{segment}),.F.)"));
    }
    assert_refused(&part_of(&mut step, &[curve]), "repeated too often");
}

#[test]
fn a_file_without_shapes_is_incomplete_and_a_bad_accuracy_is_bad_usage() {
    let text = Step::default().text();
    assert_eq!(run_on("measure", &text, &[]).status, 3);
    for accuracy in ["0", "1", "nan"] {
        assert_eq!(run_on("measure", &text, &["--accuracy", accuracy]).status, 2);
    }
}

#[test]
fn no_missing_instance_changes_a_total_unnoticed() {
    let mut step = Step::default();
    let solid = step.cylinder(2., 3.);
    let part = step.part("part", &[solid.id]);
    let (pair, _) = step.mapped_assembly("pair", &[(part, shift(X))]);
    let (root, _) = step.assembly("root", &[(pair, shift(Z)), (part, shift(X))]);
    let (text, whole) = (step.text(), product(&step, root));
    let is_referred_to =
        |id: Id| text.contains(&format!("{id},")) || text.contains(&format!("{id})"));
    for id in (1..root.definition.0 + 30)
        .map(Id)
        .filter(|&id| is_referred_to(id) && id != root.definition)
    {
        let report = measure_text(
            &text.replace(&format!("\n{id}="), "\n#99999="),
            &MeasureOptions::default(),
        );
        let found = entry(&report, "products", root.definition);
        let same = ["volume", "area", "centroid"].iter().all(|name| found[name] == whole[name]);
        assert!(same || found["complete"] == false, "without {id}={}: {found}", step.record(id));
    }
}
