//! Shapes that lie in other files.

use serde_json::Value;

use super::*;
use crate::support::builder::{Mass, Part, frame, shift};
use crate::support::{Run, Scratch, run};

fn stub(step: &mut Step, name: &str, file: &str) -> Part {
    let part = step.part(name, &[]);
    let kind = step.add("DOCUMENT_TYPE('geometry')");
    let document = step.add(format!("DOCUMENT_FILE('{file}','',$,{kind},'',$)"));
    step.add(format!("APPLIED_DOCUMENT_REFERENCE({document},'',({}))", part.definition));
    part
}

fn pin(height: f64) -> String {
    let mut step = Step::default();
    let solid = step.cylinder(6., height);
    step.part("pin", &[solid.id]);
    step.text()
}

/// A block of its own with three values, and a pin from `file`, which the last five need.
fn top(file: &str) -> String {
    let mut step = Step::default();
    let (solid, pin_mass) = (step.cuboid([10., 10., 10.]), Step::default().cylinder(6., 30.).mass);
    let (block, pin) = (step.part("block", &[solid.id]), stub(&mut step, "pin", file));
    step.store_mass(block.shape, solid.mass);
    let place = frame([50., 0., 0.], [0., 0., 0.6]);
    let (top, _) = step.assembly("top", &[(block, shift([0.; 3])), (pin, place)]);
    step.store_mass(top.shape, Mass::sum([solid.mass, pin_mass.moved(place)]));
    let corners =
        [[0., -6., 0.], [56., 10., 30.]].map(|at| step.point_item("bounding box corner point", at));
    step.store(GEOMETRIC, top.shape, "bounding box", &corners);
    step.text()
}

/// A file that only passes its product on to another.
fn relay(file: &str) -> String {
    let mut step = Step::default();
    let inner = stub(&mut step, "inner", file);
    step.assembly("pin", &[(inner, shift([0.; 3]))]);
    step.text()
}

fn check_file(path: &str, options: &[&str]) -> Run {
    run(["check", path, "--format", "json"].iter().chain(options))
}

#[track_caller]
fn assert_unchecked(run: &Run, words: &str) {
    let file = run.file();
    let (own, needing) = file["properties"].as_array().unwrap().split_at(3);
    assert!(own.iter().all(|row| row["verdict"] == "pass"), "{own:#?}");
    let says = |row: &Value| {
        row["verdict"] == "unchecked" && row["reason"].as_str().unwrap().contains(words)
    };
    assert!(run.status == 3 && needing.iter().all(says), "{needing:#?}");
}

#[test]
fn references_are_followed_in_and_below_the_folder() {
    let folder = Scratch::default();
    std::fs::create_dir(folder.path("parts")).unwrap();
    let path = folder.write("top.stp", top("parts/relay.stp"));
    folder.write("parts/relay.stp", relay(r"C:\\sender\\PIN.STP"));
    folder.write("parts/pin.stp", pin(30.));
    assert_eq!(check_file(&path, &[]).status, 0);
    folder.write("parts/pin.stp", pin(33.));
    assert_eq!(check_file(&path, &[]).status, 1);
}

#[test]
fn a_missing_or_unreadable_file_leaves_unchecked_what_needs_it() {
    let folder = Scratch::default();
    let path = folder.write("top.stp", top("pin.stp"));
    assert_unchecked(&check_file(&path, &[]), "'pin.stp' was not found");
    folder.write("pin.stp", "<html>");
    assert_unchecked(&check_file(&path, &[]), "'pin.stp' cannot be read");
    folder.write("pin.stp", relay("deeper.stp"));
    assert_unchecked(&check_file(&path, &[]), "'deeper.stp' was not found");
}

#[test]
fn a_file_outside_the_folder_is_read_only_if_its_folder_is_named() {
    let folder = Scratch::default();
    std::fs::create_dir(folder.path("sent")).unwrap();
    let outside = folder.write("pin.stp", pin(30.));
    let path = folder.write("sent/top.stp", top("../pin.stp"));
    assert_unchecked(&check_file(&path, &[]), "outside");
    assert_eq!(check_file(&path, &["--search", &folder.path("")]).status, 0);
    folder.write("sent/top.stp", top(&outside.replace('\\', "/")));
    assert_unchecked(&check_file(&path, &[]), "--search");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.path("sent/pin.stp")).unwrap();
        assert_unchecked(&check_file(&path, &[]), "outside");
    }
}

#[test]
fn a_url_is_never_followed() {
    let folder = Scratch::default();
    let url = format!("file://{}", folder.write("pin.stp", pin(30.)).replace('\\', "/"));
    assert_unchecked(&check_file(&folder.write("top.stp", top(&url)), &[]), "URL");
}

#[test]
fn a_cycle_is_an_error() {
    let folder = Scratch::default();
    folder.write("relay.stp", relay("top.stp"));
    let run = check_file(&folder.write("top.stp", top("relay.stp")), &[]);
    assert_eq!(run.status, 2);
    assert!(
        run.file()["error"].as_str().unwrap().contains("top.stp → relay.stp → top.stp"),
        "{run:#?}"
    );
}
