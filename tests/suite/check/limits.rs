//! Profiles, limit files, flags and the exit status.

use super::*;
use crate::support::builder::Mass;
use crate::support::{Scratch, run, run_on};

/// A block whose stored volume is too large by this share of itself.
fn block(excess: f64) -> String {
    let mut step = Step::default();
    let solid = step.cuboid([10., 20., 30.]);
    let part = step.part("block", &[solid.id]);
    step.store_mass(part.shape, Mass { volume: 6000. / (1. - excess), ..solid.mass });
    step.text()
}

#[test]
fn the_profiles_have_their_published_limits() {
    assert_eq!([0.0049, 0.0051].map(|excess| run_on("check", &block(excess), &[]).status), [0, 1]);
    for (excess, light, status) in
        [(0.009, "green", 0), (0.011, "yellow", 1), (0.099, "yellow", 1), (0.101, "red", 1)]
    {
        let run = run_on("check", &block(excess), &["--profile", "interop"]);
        assert_eq!(
            (run.file()["properties"][0]["light"].as_str(), run.status),
            (Some(light), status)
        );
    }
    assert!(run_on("check", &block(0.), &[]).file()["properties"][0].get("light").is_none());
}

#[test]
fn flags_outrank_the_file_which_outranks_the_profile() {
    let folder = Scratch::default();
    let limits = folder.write("limits.toml", "profile = \"interop\"\nvolume_percent = 3\n");
    let lenient = run_on("check", &block(0.02), &["--limits", &limits]);
    assert_eq!((lenient.status, &lenient.file()["limits"]["area_percent"]), (0, &1.0.into()));
    assert_eq!(
        run_on("check", &block(0.02), &["--limits", &limits, "--volume-percent", "1.5"]).status,
        1
    );
    assert_eq!(
        run_on("check", &block(0.02), &["--limits", &limits, "--profile", "industry"]).status,
        0
    );
}

#[test]
fn a_bad_limit_is_refused_with_its_line() {
    let folder = Scratch::default();
    for (line, words) in [
        ("volume = 1", "unknown field `volume`"),
        ("point_mm = -1", "0 or more"),
        ("point_mm = nan", "finite"),
        ("profile = \"lax\"", "lax"),
    ] {
        let limits = folder.write("limits.toml", format!("# agreed\n{line}\n"));
        let run = run_on("check", &block(0.), &["--limits", &limits]);
        assert!(
            run.status == 2 && run.stderr.contains("line 2") && run.stderr.contains(words),
            "{run:#?}"
        );
    }
    assert_eq!(run_on("check", &block(0.), &["--area-percent", "inf"]).status, 2);
}

#[test]
fn a_verdict_that_the_numerical_error_could_reverse_is_unchecked() {
    let run = run_on("check", &block(0.), &["--volume-percent", "0"]);
    let volume = &run.file()["properties"][0];
    assert!(volume["reason"].as_str().unwrap().contains("numerical error"), "{volume:#}");
    assert_eq!((&volume["verdict"], run.status), (&"unchecked".into(), 3));
}

#[test]
fn a_file_without_stored_values_is_no_pass() {
    let mut step = Step::default();
    let solid = step.sphere(4.);
    step.part("ball", &[solid.id]);
    let folder = Scratch::default();
    let run = run(["check", &folder.write("bare.stp", step.text())]);
    assert!(run.status == 3 && run.stdout.contains("stores no validation property"), "{run:#?}");
    assert_eq!(run_on("check", &step.text(), &["--require", "geometric"]).status, 1);
}

#[test]
fn a_required_family_must_be_there() {
    assert_eq!(run_on("check", &block(0.), &["--require", "geometric"]).status, 0);
    let run = run_on("check", &block(0.), &["--require", "pmi,geometric,assembly"]);
    assert_eq!(
        (run.status, &run.file()["missing_families"]),
        (1, &serde_json::json!(["assembly", "pmi"]))
    );
    assert_eq!(run_on("check", &block(0.), &["--require", "geometry"]).status, 2);
}

#[test]
fn the_table_gives_the_instance_and_line_of_a_failure() {
    let (folder, text) = (Scratch::default(), block(0.2));
    let (index, record) =
        text.lines().enumerate().find(|(_, line)| line.contains("'volume measure'")).unwrap();
    let run = run(["check", &folder.write("block.stp", &text)]);
    let row = run.stdout.lines().find(|line| line.contains("7500 mm³")).unwrap();
    let instance = record.split(['=', ' ']).next().unwrap();
    for part in
        ["fail", "block", "6000 mm³", "20 %", "0.5 %", instance, &format!("line {}", index + 1)]
    {
        assert!(row.to_lowercase().contains(part), "no {part} in {row}");
    }
}
