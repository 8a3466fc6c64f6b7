//! Runs the commands that the README, the pages in `docs/` and `--help` show.
//!
//! In a `sh` fence, each line that calls stepproof, or makes a file with `printf`, is run in a
//! scratch folder with a copy of `examples/`. It must exit with 0, or as its comment says:
//! `# exits 1`. In a `console` fence the commands follow `$ `, and each line shown below one must
//! be in its output, in that order; a line of only `…` stands for output left out.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Scratch, run, shared};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug, PartialEq)]
struct Shown {
    command: String,
    /// A transcript need not state one.
    status: Option<i32>,
    output: Vec<String>,
}

fn commands_in(page: &str) -> Vec<Shown> {
    let (mut shown, mut fence, mut takes_output) = (Vec::<Shown>::new(), None, false);
    for line in page.replace("\\\n", " ").lines().map(str::trim) {
        if let Some(language) = line.strip_prefix("```") {
            (fence, takes_output) = (fence.xor(Some(language)), false);
            continue;
        }
        let (command, usual_status) = match (fence, line.strip_prefix("$ ")) {
            (Some("sh" | "bash"), _) => (line, Some(0)),
            (Some("console"), Some(command)) => (command, None),
            _ => {
                if let Some(last) =
                    shown.last_mut().filter(|_| takes_output && !matches!(line, "" | "…"))
                {
                    last.output.push(line.to_owned());
                }
                continue;
            }
        };
        let command = command.replace("cargo run --release -- ", "stepproof ");
        let is_ours = ["stepproof ", "printf "].iter().any(|start| command.starts_with(start))
            || command.contains("| stepproof ");
        takes_output = is_ours && fence == Some("console");
        if is_ours {
            let stated =
                command.split_once("# exits ").and_then(|(_, rest)| rest.get(..1)?.parse().ok());
            shown.push(Shown { command, status: stated.or(usual_status), output: Vec::new() });
        }
    }
    shown
}

/// What is wrong with one command that a page shows.
fn fault_of(shown: &Shown, folder: &Scratch) -> Option<String> {
    let run = folder.shell(&format!("cd repository && {{ {}\n}} 2>&1", shown.command));
    if !shown.status.map_or(matches!(run.status, 0 | 1 | 3), |status| status == run.status) {
        return Some(format!("`{}` exits {}:\n{}", shown.command, run.status, run.stdout));
    }
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut printed = run.stdout.lines().map(squeezed);
    let missing = shown.output.iter().find(|line| !printed.any(|found| found == squeezed(line)))?;
    Some(format!("`{}` does not print `{missing}`:\n{}", shown.command, run.stdout))
}

/// A stand-in for the repository, with `../shared` beside it if the real one has that.
fn checkout() -> Scratch {
    let folder = Scratch::default();
    let examples = walkdir::WalkDir::new(Path::new(ROOT).join("examples")).into_iter();
    for entry in examples.filter_entry(|entry| entry.file_name() != "target").flatten() {
        let copy =
            Path::new(&folder.path("repository")).join(entry.path().strip_prefix(ROOT).unwrap());
        if entry.file_type().is_dir() {
            fs::create_dir_all(copy).unwrap();
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
    std::os::unix::fs::symlink(Path::new(ROOT).join("../shared"), folder.path("shared")).unwrap();
    folder
}

fn pages() -> Vec<PathBuf> {
    let docs =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([Path::new(ROOT).join("README.md")]);
    pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

#[test]
fn the_commands_on_every_page_work() {
    let (mut faults, mut total) = (Vec::new(), 0);
    for page in pages().iter().filter(|page| page.exists()) {
        let folder = checkout();
        let mut has_skipped = false;
        for shown in commands_in(&fs::read_to_string(page).unwrap()) {
            // A later command may need the schema or the file that a skipped one makes.
            has_skipped |= shown.command.contains("../shared") && shared("schemas").is_none();
            if !has_skipped {
                total += 1;
                faults.extend(
                    fault_of(&shown, &folder).map(|fault| format!("{}: {fault}", page.display())),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(total > 0, "no page shows a command");
}

#[test]
fn the_help_of_every_command_has_examples_that_parse() {
    let overview = run(["--help"]).stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let folder = Scratch::default();
    for name in
        names.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help")
    {
        let help = run([name, "--help"]).stdout;
        let examples: Vec<_> =
            help.lines().filter(|line| line.starts_with("  stepproof ")).collect();
        assert!(!examples.is_empty(), "`{name} --help` has no example");
        for example in examples {
            let command = example.split(['>', '|']).next().unwrap();
            let stderr = folder.shell(command).stderr;
            assert!(!stderr.contains("For more information"), "{command}: {stderr}");
        }
    }
}

#[test]
fn commands_are_found_in_fences_with_their_status_and_output() {
    let page = "stepproof prose\n```text\nstepproof FILE\n```\n```sh\ncargo test\n\
        cargo run --release -- check a \\\n--all # exits 1\n```\n```console\n$ stepproof b\n…\n  PASS\n```\nmore";
    let expected = [
        Shown {
            command: "stepproof check a  --all # exits 1".into(),
            status: Some(1),
            output: vec![],
        },
        Shown { command: "stepproof b".into(), status: None, output: vec!["PASS".into()] },
    ];
    assert_eq!(commands_in(page), expected);
}
