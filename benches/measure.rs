//! Reading and measuring at scale, on files that are generated here.
//!
//! `cargo bench --bench measure -- [reading] [threads] [size] [instances] [nesting]`; all but `size`,
//! which needs 1.1 GB of disk, if none is named. `-- generate MEGABYTES FILE` only writes a file.

mod support;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use stepproof::StepFile;
use support::builder::{HEAD, ORIGIN, Step, TAIL, shift};
use support::command::{self, Cost};
use support::models::{self, Form, part, place};
use support::{MEGABYTE, fastest};

/// It writes its input to the path that it is given.
type Benchmark = fn(&Path);

fn main() -> ExitCode {
    if let Some(status) = command::stand_in() {
        return status;
    }
    let words = support::words();
    if let [command, megabytes, path] = &words[..]
        && command == "generate"
    {
        write_parts(Path::new(path), megabytes.parse().expect("a number of megabytes"));
        return ExitCode::SUCCESS;
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let benchmarks: [(&str, Benchmark); 5] = [
        ("reading", reading),
        ("threads", threads),
        ("size", size),
        ("instances", instances),
        ("nesting", nesting),
    ];
    for (name, benchmark) in benchmarks {
        if words.iter().any(|word| word == name) || (words.is_empty() && name != "size") {
            println!("{name}");
            benchmark(&folder.path().join("generated.stp"));
        }
    }
    ExitCode::SUCCESS
}

/// Writes an assembly of distinct parts, without holding its text.
fn write_parts(path: &Path, megabytes: f64) {
    let mut file = File::create(path).expect("the file is created");
    let mut write = |text: &str| {
        file.write_all(text.as_bytes()).expect("the file is written");
        text.len() as f64
    };
    let (mut step, mut parts, mut bytes) = (Step::default(), Vec::new(), write(HEAD));
    while bytes < megabytes * MEGABYTE {
        parts.push((part(&mut step, parts.len(), Form::Original), place(parts.len())));
        bytes += write(&step.drain());
    }
    step.assembly("root", &parts);
    write(&(step.drain() + TAIL));
}

fn megabytes(path: &Path) -> f64 {
    path.metadata().expect("the file is there").len() as f64 / MEGABYTE
}

/// Runs `stepproof measure`, prints its time and peak memory, and returns the time.
fn measure(label: &str, path: &Path, jobs: u8) -> f64 {
    let (_, Cost { seconds, megabytes: peak }) =
        fastest(3, || command::cost("measure", &[&path], jobs, 1));
    let size = megabytes(path);
    println!(
        "  {label}: {size:.2} MB in {seconds:.3} s ({:.0} MB/s), peak memory {peak:.0} MB ({:.2} times the file)",
        size / seconds,
        peak / size
    );
    seconds
}

fn reading(path: &Path) {
    write_parts(path, 20.);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let (ours, ()) =
        fastest(40, || drop(one_thread.install(|| StepFile::open(path)).expect("we read it")));
    let (theirs, ()) = fastest(2, || {
        let text = std::fs::read_to_string(path).expect("the file is there");
        drop(ruststep::parser::parse(&text).expect("ruststep reads it"));
    });
    let size = megabytes(path);
    println!(
        "  one thread: {:.0} MB/s; ruststep {:.1} MB/s; {:.1} times as fast",
        size / ours,
        size / theirs,
        theirs / ours
    );
}

fn threads(path: &Path) {
    write_parts(path, 100.);
    let (one, two) = (measure("one thread", path, 1), measure("two threads", path, 2));
    println!("  two threads are {:.2} times as fast", one / two);
}

fn size(path: &Path) {
    let [small, large] = [100., 1000.].map(|megabytes| {
        write_parts(path, megabytes);
        measure("two threads", path, 2)
    });
    println!("  ten times the size takes {:.1} times as long", large / small);
}

fn instances(path: &Path) {
    for count in [10_000, 100_000] {
        std::fs::write(path, models::instances(count, Form::Original))
            .expect("the file is written");
        measure(&format!("{count} instances"), path, 2);
    }
}

fn nesting(path: &Path) {
    for (label, turns) in [("shifted", false), ("turned", true)] {
        let mut step = Step::default();
        let mut node = part(&mut step, 0, Form::Original);
        for level in 1..=30 {
            let second = if turns { place(level) } else { shift([200., 0., 0.]) };
            node = step
                .assembly(&format!("level {level}"), &[(node, shift(ORIGIN)), (node, second)])
                .0;
        }
        std::fs::write(path, step.text()).expect("the file is written");
        measure(&format!("30 levels that double, {label}"), path, 2);
    }
}
