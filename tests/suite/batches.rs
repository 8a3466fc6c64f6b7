//! Many files in one run, baselines, and where the report goes.
#![cfg(unix)]

use std::fs;

use serde_json::Value;

use crate::formats::{RIGHT, WRONG, boxes};
use crate::support::{Run, Scratch};

/// One file for each exit status, in `in/`.
fn archive() -> Scratch {
    let folder = Scratch::default();
    fs::create_dir_all(folder.path("in/deeper")).unwrap();
    folder.write("in/bare.p21", boxes(&[]));
    folder.write("in/broken.stp", "<html>Not found</html>");
    folder.write("in/deeper/wrong.STEP", boxes(&[("lid", WRONG)]));
    folder.write("in/right one.stp", boxes(&[("lid", RIGHT)]));
    folder
}

fn outcomes(files: &[Value]) -> Vec<String> {
    files
        .iter()
        .map(|file| format!("{} {}", file["exit_status"], file["path"].as_str().unwrap()))
        .collect()
}

fn outcomes_of(run: &Run) -> Vec<String> {
    outcomes(run.json()["files"].as_array().unwrap())
}

fn names_in(folder: &Scratch) -> Vec<String> {
    folder.shell("ls -A").stdout.lines().map(str::to_owned).collect()
}

const OUTCOMES: [&str; 4] =
    ["3 in/bare.p21", "2 in/broken.stp", "1 in/deeper/wrong.STEP", "0 in/right one.stp"];

#[test]
fn a_folder_gives_its_step_files_in_order_and_a_bad_one_stops_no_other() {
    let folder = archive();
    folder.write("in/notes.txt", "not STEP");
    folder.write("in/._right one.stp", "a resource fork");
    folder.shell("ln -s .. in/deeper/up; ln -s nowhere in/dead");
    let run = folder.shell("stepproof check in --format json");
    assert_eq!((run.status, outcomes_of(&run)), (2, OUTCOMES.map(String::from).into()));
    assert!(run.json()["files"][1]["error"].is_string());
    assert!(run.stderr.starts_with("error: in/broken.stp: "), "{}", run.stderr);
    assert!(run.stderr.ends_with("4 files: 1 in error, 1 failed, 1 incomplete, 1 passed\n"));
    for jobs in [1, 5] {
        assert_eq!(
            folder.shell(&format!("stepproof check in --format json -j {jobs}")).stdout,
            run.stdout
        );
    }
}

#[test]
fn an_error_outranks_a_failure_which_outranks_the_incomplete() {
    let folder = archive();
    fs::create_dir(folder.path("empty")).unwrap();
    for (files, status) in [
        ("in/right*", 0),
        ("in/right* in/bare.p21", 3),
        ("in/right* empty", 3),
        ("--files-from /dev/null", 3),
        ("in/deeper in/bare.p21", 1),
        ("missing.stp in/deeper", 2),
    ] {
        assert_eq!(folder.shell(&format!("stepproof check {files}")).status, status, "{files}");
    }
}

#[test]
fn lists_of_files_are_read_as_shells_and_windows_write_them() {
    let folder = archive();
    let windows = "\u{feff}\"in/right one.stp\"\r\n\r\nin/deeper \r\n";
    folder.write("utf8.txt", windows);
    folder
        .write("utf16.txt", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.write("nul.txt", "in/right one.stp\0in/deeper\0");
    for list in ["utf8.txt", "utf16.txt", "- < nul.txt"] {
        let run = folder.shell(&format!("stepproof check --format json --files-from {list}"));
        assert_eq!(outcomes_of(&run), [OUTCOMES[3], OUTCOMES[2]], "{list}");
    }
}

#[test]
fn json_lines_of_several_runs_join_into_a_baseline() {
    let folder = archive();
    let lines = folder
        .shell("for f in in/*; do stepproof check \"$f\" --format jsonl; done | tee old.jsonl");
    let files: Vec<Value> =
        lines.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(outcomes(&files), OUTCOMES);
    assert_eq!(folder.shell("stepproof check ./in --baseline old.jsonl").status, 0);
    folder.write("in/new.stp", boxes(&[("lid", WRONG)]));
    assert_eq!(folder.shell("stepproof check in --baseline old.jsonl").status, 1);
}

#[test]
fn a_baseline_excuses_its_own_problems_and_no_others() {
    let folder = Scratch::default();
    folder.write("old.stp", boxes(&[("lid", WRONG), ("base", RIGHT)]));
    folder.shell("stepproof check old.stp --format json -o old.json");
    for (case, parts, status) in [
        ("renumbered", &[("base", RIGHT), ("lid", WRONG)][..], 0),
        ("mended", &[("lid", RIGHT)], 0),
        ("another part", &[("lid", RIGHT), ("base", WRONG)], 1),
        ("once more", &[("lid", WRONG), ("lid", WRONG)], 1),
        ("properties lost", &[], 3),
    ] {
        folder.write("new.stp", boxes(parts));
        let run = folder.shell("stepproof check new.stp --baseline old.json");
        assert_eq!(run.status, status, "{case}: {}", run.stdout);
    }
    let known =
        folder.shell("stepproof check old.stp --baseline old.json --format json -o old.json");
    assert_eq!(known.status, 0);
    assert!(
        folder.shell("stepproof check old.stp --baseline old.json").stdout.contains("known fail")
    );
}

#[test]
fn a_baseline_excuses_no_missing_file_and_must_be_of_the_same_command() {
    let folder = archive();
    folder.shell("stepproof check typo.stp --format json -o typo.json; : > empty.json");
    assert_eq!(folder.shell("stepproof check typo.stp --baseline typo.json").status, 2);
    for baseline in ["typo.json", "empty.json", "in/bare.p21", "absent.json"] {
        let run = folder.shell(&format!("stepproof measure in/right* --baseline {baseline}"));
        assert!(
            run.status == 2 && run.stderr.starts_with(&format!("error: {baseline}: ")),
            "{run:?}"
        );
    }
}

#[test]
fn two_folders_are_paired_by_name_and_a_file_without_a_partner_fails() {
    let folder = archive();
    folder.shell(
        "mkdir a b; cp in/right* a/1.stp; cp a/1.stp b; cp a/1.stp a/2.stp; cp a/1.stp b/3.stp",
    );
    let run = folder.shell("stepproof compare a b --format json");
    assert_eq!(outcomes_of(&run), ["0 a/1.stp", "1 a/2.stp", "1 a/3.stp"]);
    assert_eq!(
        folder.shell("stepproof compare a/1.stp b/1.stp --format json").json()["verdict"],
        "equivalent"
    );
    assert_eq!(folder.shell("stepproof compare a b/1.stp").status, 2);
}

#[test]
fn a_closed_pipe_is_quiet_and_no_pass() {
    let folder = archive();
    folder.write("list", "in/right one.stp\n".repeat(100));
    for (command, status) in
        [("check --files-from list", 3), ("explain", 0), ("completions bash", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            folder.command(&format!("exec stepproof {command}")).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(status), &b""[..]), "{command}");
    }
}

#[test]
fn an_input_is_never_written_over() {
    let (folder, text) = (Scratch::default(), boxes(&[("lid", RIGHT)]));
    folder.write("a.stp", &text);
    folder.shell("ln -s a.stp soft; ln a.stp hard");
    for command in [
        "check a.stp -o soft",
        "check . -o hard",
        "check hard -o a.stp",
        "stamp a.stp --replace -o soft",
    ] {
        assert_eq!(folder.shell(&format!("stepproof {command}")).status, 2, "{command}");
        assert_eq!([folder.read("a.stp"), folder.read("hard")], [&*text; 2]);
    }
}

#[test]
fn a_report_keeps_the_link_and_the_mode_of_the_file_that_it_replaces() {
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", RIGHT)]));
    let script = "touch old; chmod 640 old; ln -s old link; umask 022
        stepproof check a.stp -o link && stepproof check a.stp -o new && ls -l link new old | cut -c1-10";
    assert_eq!(
        folder.shell(script).stdout.lines().skip(1).collect::<Vec<_>>(),
        ["-rw-r--r--", "-rw-r-----"]
    );
    assert!(fs::symlink_metadata(folder.path("link")).unwrap().is_symlink());
    assert!(folder.read("old").contains("PASS"));
}

#[test]
fn a_full_disk_leaves_the_old_output_and_nothing_else() {
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", RIGHT)]));
    folder.write("out", "the old output");
    for command in
        ["check a.stp --format html -o", "stamp a.stp --replace -o", "compare a.stp a.stp --part62"]
    {
        // A cap on the size of files makes writing fail part of the way, as a full disk does.
        let run = folder.shell(&format!("trap '' XFSZ; ulimit -f 1; stepproof {command} out"));
        assert!(run.status == 2 && run.stderr.contains("cannot write out"), "{command}: {run:?}");
        assert_eq!(folder.read("out"), "the old output");
        assert_eq!(names_in(&folder), ["a.stp", "out"]);
    }
}

#[test]
fn a_kill_leaves_the_old_output() {
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", RIGHT)]));
    folder.write("out", "the old output");
    folder.shell("mkfifo stall");
    // One thread reaches the pipe only after some files are in the report, and waits there.
    let command = "exec stepproof check a.stp a.stp a.stp a.stp stall -j 1 -o out";
    let mut child = folder.command(command).spawn().unwrap();
    let _stall = fs::File::create(folder.path("stall")).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("out"), "the old output");
    if cfg!(target_os = "linux") {
        assert_eq!(names_in(&folder), ["a.stp", "out", "stall"]);
    }
}
