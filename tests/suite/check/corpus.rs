//! Real translators' files, whose stored values are the independent source.

use super::*;
use crate::support::shared;

fn checked(name: &str) -> Option<Check> {
    Some(
        StepFile::open(shared(&format!("corpus/{name}"))?)
            .unwrap()
            .check(&CheckOptions::default())
            .unwrap(),
    )
}

#[test]
fn sound_files_pass() {
    for (name, values) in [
        ("caxif/as1-tu-203.stp", 63),
        ("caxif/as1_pe_203.stp", 40),
        ("caxif/as1-oc-214.stp", 27),
        ("caxif/s1-tu-203/s1-tu-203.stp", 63),
        ("nist/nist_ctc_01_asme1_ap203.stp", 8),
        ("nist/nist_ctc_03_asme1_ap242-e2.stp", 124),
    ] {
        let Some(check) = checked(name) else { return };
        assert!(check.passed() && check.properties.len() == values, "{name}");
    }
}

#[test]
fn an_assembly_of_referenced_files_has_the_values_that_another_translator_stored() {
    let Some(folder) = shared("corpus/caxif") else { return };
    let (scratch, file) = (
        crate::support::Scratch::default(),
        StepFile::open(folder.join("s1-c5-214/s1-c5-214.stp")).unwrap(),
    );
    let stamp = file.stamp(scratch.path("copy.stp"), &stepproof::StampOptions::default()).unwrap();
    let other = checked("caxif/s1-tu-203/s1-tu-203.stp").unwrap();
    let volume = |code, value: Option<&stepproof::PropertyValue>| match value {
        Some(&stepproof::PropertyValue::Number(volume)) if code == "volume" => volume,
        _ => 0.,
    };
    let ours =
        stamp.written.iter().map(|row| volume(row.code, Some(&row.value))).fold(0., f64::max);
    let theirs =
        other.properties.iter().map(|row| volume(row.code, row.stored.as_ref())).fold(0., f64::max);
    assert!(stamp.is_complete() && (ours / theirs - 1.).abs() < 5e-3, "{ours} and {theirs}");
}
