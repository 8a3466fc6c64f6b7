//! Real translators' files, whose stored values are the independent source.

use stepproof::{PropertyValue, StampOptions};

use super::*;
use crate::support::{Scratch, shared};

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

/// The expected values are sums of the volumes that Open CASCADE finds in the parts' own files.
#[test]
fn references_are_followed_through_two_levels_of_files() {
    let Some(path) = shared("corpus/caxif/s1-c5-214/s1-c5-214.stp") else { return };
    let (folder, file) = (Scratch::default(), StepFile::open(path).unwrap());
    let stamp = file.stamp(folder.path("copy.stp"), &StampOptions::default()).unwrap();
    assert!(stamp.is_complete());
    for (name, expected) in [
        ("FOOT", 2. * 2403.676),
        ("MAINBODY", 72809.02 + 69499.63),
        ("TAIL", 2. * 82452.38 + 17671.57),
    ] {
        let row = stamp.written.iter().find(|row| row.code == "volume" && row.subject == name);
        let PropertyValue::Number(volume) = row.unwrap().value else { panic!("{row:?}") };
        assert!((volume / expected - 1.).abs() < 1e-5, "{name}: {volume}");
    }
}
