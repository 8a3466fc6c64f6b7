//! Properties that are at fault themselves, and ratios that give a fault away.

use stepproof::PropertyVerdict::{Fail, Unchecked};

use super::*;
use crate::support::builder::Part;

fn block() -> (Step, Part) {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    (step, part)
}

fn judged(item: impl FnOnce(&mut Step) -> Id) -> CheckedProperty {
    let (mut step, part) = block();
    let item = item(&mut step);
    step.store(GEOMETRIC, part.shape, "", &[item]);
    check(&step).properties.remove(0)
}

#[test]
fn a_wrong_or_missing_unit_fails_even_if_the_number_agrees() {
    let measure = |value: &str, unit: String| {
        format!("MEASURE_REPRESENTATION_ITEM('volume measure',{value},{unit})")
    };
    let plain_length = judged(|step| {
        step.add(measure("VOLUME_MEASURE(6000.)", step.context.length_unit.to_string()))
    });
    assert_says(&plain_length, "not a length to the power 3");
    assert_says(&plain_length, "the number agrees");
    let others = [
        judged(|step| step.add(measure("VOLUME_MEASURE(6000.)", "$".into()))),
        judged(|step| {
            step.add("VALUE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(6000.))")
        }),
        judged(|step| step.measure_item("volume measure", 6000., 2)),
        judged(|step| step.point_item("volume measure", [6000., 0., 0.])),
        judged(|step| step.text_item("centre point", "5, 10, 15")),
        judged(|step| step.add("CARTESIAN_POINT('centre point',(5.,10.))")),
        judged(|step| step.add("INTEGER_REPRESENTATION_ITEM('number of independent points',0.5)")),
        judged(|step| step.point_item("bounding box corner point", [0.; 3])),
        judged(|_| Id(99_999)),
    ];
    for row in others.iter().chain([&plain_length]) {
        assert!(
            row.verdict == Fail && row.malformed && row.stored.is_none() && row.reason.is_some(),
            "{row:#?}"
        );
    }
}

#[test]
fn a_complex_measure_is_read() {
    let row = judged(|step| {
        let element = step.add(format!("DERIVED_UNIT_ELEMENT({},2.)", step.context.length_unit));
        let unit = step.add(format!("AREA_UNIT(({element}))"));
        step.add(format!(
            "(AREA_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM() MEASURE_WITH_UNIT(AREA_MEASURE(2200.),{unit}) \
             REPRESENTATION_ITEM('surface area measure'))"
        ))
    });
    assert_eq!(row.verdict, PropertyVerdict::Pass);
}

#[test]
fn an_unknown_name_is_unchecked_with_what_may_be_meant() {
    for (name, advice) in [
        ("volume mesure", "the nearest name is 'volume measure'"),
        ("number of children", "one of the assembly family"),
        ("sampling point", "which kind"),
        ("mass", "no geometric property is named 'mass'"),
    ] {
        let row = judged(|step| step.measure_item(name, 6000., 3));
        assert!(row.verdict == Unchecked && row.malformed, "{row:#?}");
        assert_says(&row, advice);
    }
    let (mut step, part) = block();
    let item = step.measure_item("volume measure", 6000., 3);
    step.store("geometry validation property", part.shape, "volume", &[item]);
    assert_says(row(&check(&step), item), "no known family");
}

#[test]
fn a_property_without_a_value_or_a_target_is_never_a_pass() {
    let (mut step, part) = block();
    step.add(format!("PROPERTY_DEFINITION('{GEOMETRIC}','',{})", part.shape));
    step.store(GEOMETRIC, part.shape, "volume", &[]);
    let bare = step.add(format!("SHAPE_ASPECT('','',{},.F.)", part.shape));
    for target in [bare, Id(99_999), part.origin] {
        let item = step.measure_item("volume measure", 0., 3);
        step.store(GEOMETRIC, target, "volume", &[item]);
    }
    let verdicts: Vec<_> = check(&step).properties.iter().map(|row| row.verdict).collect();
    assert_eq!(verdicts, [Fail, Fail, Unchecked, Unchecked, Unchecked]);
}

#[test]
fn telltale_ratios_are_named() {
    for (ratio, words) in [
        (25.4_f64.powi(3), "times 25.4³"),
        (25.4_f64.powi(-2), "divided by 25.4²"),
        (25.4, "inches and millimetres"),
        (1e-9, "divided by 1000³"),
        (1e6, "times 1000²"),
        (1000., "1000"),
        (-1., "opposite sign"),
    ] {
        assert_says(&judged(|step| step.measure_item("volume measure", 6000. * ratio, 3)), words);
    }
    assert_says(
        &judged(|step| step.point_item("centre point", [0.005, 0.01, 0.015])),
        "divided by 1000",
    );
    assert_says(
        &judged(|step| step.point_item("centre point", [5., -10., 15.])),
        "y has the opposite sign",
    );
    assert!(judged(|step| step.measure_item("volume measure", 6000. * 1.12, 3)).hints.is_empty());
}
