//! Writing validation properties.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use stepproof::{Family, PropertyValue, Stamp, StampOptions};

use super::pmi::Drawing;
use super::*;
use crate::support::builder::{Angle, Length, Mass, frame, shift};
use crate::support::{Scratch, run};

/// The report, the copy's text, and the strict check of the copy.
fn stamp(text: &str, change: impl FnOnce(&mut StampOptions)) -> (Stamp, String, Check) {
    let (folder, mut options) = (Scratch::default(), StampOptions::default());
    change(&mut options);
    let copy = folder.path("copy.stp");
    let stamp = StepFile::from_bytes(text).unwrap().stamp(&copy, &options).unwrap();
    let mut strict = CheckOptions::default();
    strict.strict = true;
    (
        stamp,
        std::fs::read_to_string(&copy).unwrap(),
        StepFile::open(&copy).unwrap().check(&strict).unwrap(),
    )
}

fn two_pins(length: Length) -> Step {
    let mut step = Step::in_units(length, Angle::Radian);
    let solid = step.cylinder(6., 30.);
    let pin = step.part("pin", &[solid.id]);
    step.assembly("top", &[(pin, shift([0.; 3])), (pin, frame([40., 0., 0.], [0., 0., 1.]))]);
    step
}

fn stored<'c>(check: &'c Check, code: &str, subject: &str) -> &'c PropertyValue {
    check
        .properties
        .iter()
        .find(|row| row.code == code && row.subject == subject)
        .unwrap()
        .stored
        .as_ref()
        .unwrap()
}

fn kinds(check: &Check) -> BTreeSet<&'static str> {
    check.properties.iter().map(|row| row.code).collect()
}

#[test]
fn the_closed_forms_are_written_in_the_files_own_unit() {
    let (report, copy, check) = stamp(&two_pins(Length::Inch).text(), |_| {});
    assert!(report.is_complete());
    assert_passes(&check);
    assert_eq!(
        kinds(&check),
        ["volume", "surface-area", "centroid", "bounding-box", "child-count", "notional-centroid"]
            .into()
    );
    let PropertyValue::Point(centroid) = stored(&check, "centroid", "top") else { panic!() };
    assert!(
        centroid
            .iter()
            .zip([20., 0., 15.])
            .all(|(found, expected)| (found - expected).abs() < 1e-9)
    );
    assert_eq!(stored(&check, "child-count", "top"), &PropertyValue::Number(2.));
    assert_eq!(check.properties.iter().filter(|row| row.subject == "pin in top").count(), 2);
    let first_volume = copy.split("VOLUME_MEASURE(").nth(1).unwrap().split(')').next().unwrap();
    let cubic_inches = 2. * PI * 36. * 30. / 25.4_f64.powi(3);
    assert!((first_volume.parse::<f64>().unwrap() / cubic_inches - 1.).abs() < 1e-9);
}

#[test]
fn every_other_byte_is_kept_and_the_practice_is_named_once() {
    let text = two_pins(Length::Millimetre)
        .text()
        .replace("DATA;\n", "DATA;\n/* kept */ ")
        .replace('\n', "\r\n");
    let (_, copy, _) = stamp(&text, |_| {});
    let (before, after) =
        (text.split_once("FILE_NAME").unwrap().1, copy.split_once("FILE_NAME").unwrap().1);
    assert!(after.starts_with(before.rsplit_once("ENDSEC;").unwrap().0));
    let practice = "'stepproof sample','CAx-IF Rec.Pracs.---Geometric and Assembly Validation Properties---4.6---2023-04-21')";
    assert!(copy.contains(practice), "{}", &copy[..300]);
    let (again, twice, _) = stamp(&copy, |_| {});
    assert!(again.written.is_empty() && again.is_complete() && twice == copy);
}

#[test]
fn each_schema_gets_the_entities_that_it_has() {
    let in_schema = |name: &str| {
        let text = two_pins(Length::Millimetre).text();
        let declared = text.lines().find(|line| line.starts_with("FILE_SCHEMA")).unwrap();
        let (report, copy, check) =
            stamp(&text.replace(declared, &format!("FILE_SCHEMA(('{name}'));")), |_| {});
        assert!(report.is_complete() && check.passed());
        (
            report.skipped.len(),
            ["INTEGER_REPRESENTATION_ITEM", "COUNT_MEASURE", "GEOMETRIC_VALIDATION_PROPERTIES_MIM"]
                .map(|name| copy.contains(name)),
        )
    };
    assert_eq!(
        in_schema("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"),
        (0, [true, false, false])
    );
    assert_eq!(in_schema("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }"), (0, [false, true, false]));
    assert_eq!(in_schema("CONFIG_CONTROL_DESIGN"), (1, [false, false, true]));
}

#[test]
fn stored_values_stay_unless_they_are_to_be_replaced() {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    let aspect = step.aspect(part, solid.id);
    step.store_mass(aspect, Mass { volume: 1234.5, ..solid.mass });
    let items = [
        step.measure_item("volume measure", 1234.5, 3),
        step.measure_item("curve length measure", 1234.5, 1),
        step.text_item("remark", "ours"),
    ];
    let property = step.store(GEOMETRIC, part.shape, "", &items);
    step.add(format!("ID_ATTRIBUTE('v1',{property})"));
    let (_, _, kept) = stamp(&step.text(), |_| {});
    assert_eq!(
        codes(&kept, PropertyVerdict::Fail),
        ["volume", "volume", "independent-curve-length"]
    );
    assert_eq!(kept.properties.iter().filter(|row| row.code == "volume").count(), 2);
    let (report, copy, replaced) = stamp(&step.text(), |options| options.replace = true);
    assert_eq!((report.removed, report.kept, replaced.failed()), (5, 1, false));
    assert_eq!(replaced.properties.iter().filter(|row| row.code == "volume").count(), 2);
    assert!(!copy.contains("1234.5") && copy.contains("'ours'") && copy.contains("'v1'"));
    let defined: BTreeSet<_> =
        copy.lines().filter_map(|line| line.strip_prefix('#')?.split(['=', ' ']).next()).collect();
    let mut mentioned =
        copy.split('#').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
    assert_eq!(mentioned.find(|number| !defined.contains(number)), None);
}

#[test]
fn a_value_that_cannot_be_measured_is_never_written() {
    let mut step = Step::default();
    let (open_box, sound) = (step.cuboid([10., 20., 30.]), step.sphere(4.));
    step.edit(open_box.shell, format!("{},", open_box.faces[0]), "");
    let parts = [step.part("open", &[open_box.id]), step.part("sound", &[sound.id])];
    step.assembly("top", &parts.map(|part| (part, shift([0.; 3]))));
    let (report, _, check) = stamp(&step.text(), |_| {});
    assert_passes(&check);
    let with_volume: Vec<_> = check
        .properties
        .iter()
        .filter(|row| row.code == "volume")
        .map(|row| &row.subject)
        .collect();
    assert_eq!(with_volume, ["sound"]);
    assert!(!report.is_complete());
    let folder = Scratch::default();
    assert_eq!(
        run(["stamp", &folder.write("in.stp", step.text()), "-o", &folder.path("out.stp")]).status,
        3
    );
}

#[test]
fn the_other_families_are_written_on_request() {
    let mut drawing = Drawing::new();
    let mesh = drawing.step.mesh_cuboid([1., 2., 3.]);
    drawing.step.part("mesh", &[mesh.id]);
    let families = vec![Family::Tessellated, Family::Pmi, Family::Attribute];
    let (report, copy, check) = stamp(&drawing.step.text(), |options| options.families = families);
    assert_passes(&check);
    assert!(
        report.is_complete()
            && !kinds(&check).contains("volume")
            && copy.contains("User Defined Attributes")
    );
    for (code, subject, value) in [
        ("facet-count", "mesh", 12.),
        ("semantic-element-count", "plate", 3.),
        ("face-attribute-count", "plate", 1.),
        ("annotation-segment-count", "annotation 'Position.1'", 2.),
        ("tolerance-annotation-count", "view", 1.),
    ] {
        assert_eq!(stored(&check, code, subject), &PropertyValue::Number(value), "{code}");
    }
    assert!(
        kinds(&check)
            .is_superset(&["affected-area", "datum-references", "view-camera-points"].into())
    );
}

#[test]
fn a_cloud_lies_on_the_true_surface_and_catches_a_change() {
    let cylinder = |radius| {
        let mut step = Step::default();
        let solid = step.spline_cylinder(radius, 30.);
        step.part("pin", &[solid.id]);
        step
    };
    let (_, copy, check) = stamp(&cylinder(6.).text(), |options| {
        (options.families, options.points_per_face) = (vec![], Some(9))
    });
    assert_passes(&check);
    assert_eq!(kinds(&check), ["smooth-sampling-point", "sharp-sampling-point"].into());
    for row in &check.properties {
        let Some(PropertyValue::Point([x, y, z])) = row.stored else { panic!() };
        let (on_wall, on_end) =
            ((x.hypot(y) - 6.).abs() < 1e-9, (z.abs()).min((z - 30.).abs()) < 1e-9);
        assert!(
            if row.code.starts_with("sharp") { on_wall && on_end } else { on_wall != on_end },
            "{row:#?}"
        );
    }
    let original = StepFile::from_bytes(copy).unwrap();
    assert!(
        open(&cylinder(6.05)).check_against(&original, &CheckOptions::default()).unwrap().failed()
    );
}

#[test]
fn ruststep_reads_the_copy() {
    let text = two_pins(Length::Inch).text();
    let (report, copy, _) = stamp(&text, |options| options.points_per_face = Some(1));
    let [before, after] =
        [&text, &copy].map(|text| ruststep::parser::parse(text).unwrap().data[0].entities.len());
    assert_eq!(after, StepFile::from_bytes(copy).unwrap().document().len());
    assert!(after > before + report.written.len());
}

#[test]
fn the_input_is_never_touched() {
    let (folder, text) = (Scratch::default(), two_pins(Length::Millimetre).text());
    let path = folder.write("in.stp", &text);
    assert_eq!(run(["stamp", &path, "-o", &path]).status, 2);
    assert_eq!(run(["stamp", &path, "-o", &folder.path("no/such/folder.stp")]).status, 2);
    assert_eq!(run(["stamp", &path, "-o", &folder.path("out.stp"), "--families", "fea"]).status, 2);
    assert_eq!(run(["stamp", &path, "-o", &folder.path("out.stp"), "--cloud"]).status, 0);
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

/// Open CASCADE takes the last point of a product for its centroid.
#[test]
fn the_centroid_is_linked_after_every_other_point() {
    let last_point = |text: &str| {
        let record = |number: &str| {
            text.lines().find(|line| line.starts_with(&format!("{number}="))).unwrap().to_owned()
        };
        let links =
            text.lines().filter(|line| line.contains("=PROPERTY_DEFINITION_REPRESENTATION("));
        let shown =
            links.map(|link| record(link.rsplit(',').next().unwrap().trim_end_matches([')', ';'])));
        shown
            .rev()
            .find(|shown| ["centroid", "box", "sampling"].iter().any(|word| shown.contains(word)))
            .unwrap()
    };
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    let bare = step.text();
    step.store_mass(part.shape, solid.mass);
    for (text, replace) in [(bare, false), (step.text(), false), (step.text(), true)] {
        let (_, copy, check) =
            stamp(&text, |options| (options.replace, options.points_per_face) = (replace, Some(1)));
        assert_passes(&check);
        assert!(last_point(&copy.replace(" = ", "=")).contains("'centroid'"));
    }
}
