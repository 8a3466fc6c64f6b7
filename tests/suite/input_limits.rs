//! Past each limit on input, the refusal is quick and names the limit.
#![cfg(target_os = "linux")]

use crate::formats::{RIGHT, boxes};
use crate::support::builder::{Step, X, shift};
use crate::support::{Run, Scratch};

/// Runs with 512 MiB of address space and 20 seconds of processor time.
fn capped(folder: &Scratch, arguments: &str) -> Run {
    folder.shell(&format!("ulimit -v 524288; ulimit -t 20; stepproof {arguments} --jobs 1"))
}

#[track_caller]
fn assert_refused(run: &Run, status: i32, words: &[&str]) {
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(
        run.status == status && words.iter().all(|word| said.contains(word)),
        "{}: {said}",
        run.status
    );
}

fn holding(text: &str) -> Scratch {
    let folder = Scratch::default();
    folder.write("a.stp", text);
    folder
}

#[test]
fn a_file_past_the_size_limit_is_not_read() {
    let folder = holding(&boxes(&[("lid", RIGHT)]));
    std::fs::File::create(folder.path("huge.stp")).unwrap().set_len(5 << 30).unwrap();
    for command in [
        "check huge.stp",
        "check huge.stp --format html",
        "compare a.stp huge.stp",
        "check a.stp --max-file-size 1K",
    ] {
        assert_refused(&capped(&folder, command), 2, &["file size limit", "--max-file-size"]);
    }
    assert_eq!(capped(&folder, "check a.stp --max-file-size 1M").status, 0);
}

#[test]
fn a_compression_bomb_is_refused_in_less_memory_than_the_limit() {
    let folder = holding(&boxes(&[("lid", RIGHT)]));
    folder.shell("gzip -k a.stp; head -c 4194304 /dev/zero | gzip > piece.gz");
    folder.write("bomb.stpZ", std::fs::read(folder.path("piece.gz")).unwrap().repeat(1000));
    for command in
        ["check bomb.stpZ --max-inflated-size 600M", "check a.stp.gz --max-inflated-size 1K"]
    {
        assert_refused(
            &capped(&folder, command),
            2,
            &["inflated size limit", "--max-inflated-size"],
        );
    }
    let size = folder.read("a.stp").len();
    assert_eq!(capped(&folder, &format!("check a.stp.gz --max-inflated-size {size}")).status, 0);
}

#[test]
fn deep_parentheses_are_refused_until_the_limit_is_raised() {
    let nested = |depth: usize| {
        let record = format!("DATA;\n#9000=X({}{});\n", "(".repeat(depth), ")".repeat(depth));
        holding(&boxes(&[("lid", RIGHT)]).replace("DATA;\n", &record))
    };
    assert_refused(
        &capped(&nested(1_000_000), "check a.stp"),
        2,
        &["line 8", "nesting limit", "--max-nesting"],
    );
    assert_eq!(capped(&nested(5000), "check a.stp --max-nesting 6000").status, 0);
}

#[test]
fn a_deep_assembly_is_refused_until_the_limit_is_raised() {
    let mut step = Step::default();
    let solid = step.cuboid([1., 2., 3.]);
    let mut part = step.part("leaf", &[solid.id]);
    for level in 0..1000 {
        part = step.assembly(&format!("level {level}"), &[(part, shift(X))]).0;
    }
    let folder = holding(&step.text());
    assert_refused(
        &capped(&folder, "measure a.stp"),
        3,
        &["reference depth (256)", "--max-reference-depth"],
    );
    assert_eq!(capped(&folder, "measure a.stp --max-reference-depth 1100 --format html").status, 0);
}

fn chain_of_curves(length: usize) -> Scratch {
    let mut step = Step::default();
    let mut curve = step.line([0.; 3], X);
    for _ in 0..length {
        curve = step.trimmed(curve, "0.", "1.", true);
    }
    let set = step.curve_set(&[curve]);
    step.part("wire", &[set]);
    holding(&step.text())
}

#[test]
fn a_long_chain_of_curves_is_refused() {
    let run = capped(&chain_of_curves(50_000), "measure a.stp");
    assert_refused(&run, 3, &["reference depth (256)"]);
}

#[test]
fn a_chain_within_the_limit_is_measured_however_small_the_shell_makes_the_stack() {
    let folder = chain_of_curves(1000);
    for (which, depth) in [("-S", 1100), ("-S", 10_000), ("", 1100)] {
        let command = format!("stepproof measure a.stp --jobs 1 --max-reference-depth {depth}");
        let run = folder.shell(&format!("ulimit {which} -s 256; {command}"));
        assert_eq!(run.status, 0, "{which} {depth}: {}", run.stderr);
    }
}

#[test]
fn a_spline_of_too_high_a_degree_is_refused() {
    let mut step = Step::default();
    let solid = step.spline_cylinder(5., 10.);
    step.part("pin", &[solid.id]);
    let run = capped(&holding(&step.text()), "measure a.stp --max-spline-degree 1");
    assert_refused(&run, 3, &["spline degree (1)", "--max-spline-degree"]);
    let absurd = step.text().replace("B_SPLINE_SURFACE(2,1", "B_SPLINE_SURFACE(2000000000,1");
    assert_refused(&capped(&holding(&absurd), "measure a.stp"), 3, &["spline degree (31)"]);
}

#[test]
fn a_face_that_takes_too_much_work_is_left_unchecked() {
    let mut step = Step::default();
    let solid = step.spline_cylinder(5., 10.);
    let part = step.part("pin", &[solid.id]);
    step.store_mass(part.shape, solid.mass);
    let folder = holding(&step.text());
    for command in ["check a.stp", "measure a.stp", "compare a.stp a.stp"] {
        let run = capped(&folder, &format!("{command} --max-face-work 10"));
        assert_refused(&run, 3, &["work for one face (10)", "--max-face-work"]);
    }
    assert_eq!(capped(&folder, "check a.stp").status, 0);
}
