//! The time of `check`, `lint`, `quality` and `show` beside that of `measure`, on one thread and
//! with the reading of the files.
//!
//! `cargo bench --bench commands -- [FOLDER]`; by default the NIST files of `../shared/corpus`.

mod support;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use stepproof::StepFile;

const RUNS: usize = 5;
/// A command may take this many times as long.
const MOST: f64 = 5.;

type Job = fn(&StepFile);

const JOBS: [(&str, Job); 5] = [
    ("measure", |file| drop(black_box(file.measure(&Default::default())))),
    ("check", |file| drop(black_box(file.check(&Default::default())))),
    ("lint", |file| drop(black_box(file.lint(&Default::default())))),
    ("quality", |file| drop(black_box(file.quality(&Default::default())))),
    ("show", |file| drop(black_box(file.show(&Default::default())))),
];

fn main() -> ExitCode {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the first thread pool");
    let nist = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/nist");
    let folder = support::words().first().map_or_else(nist, PathBuf::from);
    let Ok(entries) = std::fs::read_dir(&folder) else {
        eprintln!("skipped: {} is missing", folder.display());
        return ExitCode::from(u8::from(std::env::var_os("CI").is_some()));
    };
    let is_step =
        |path: &PathBuf| path.extension().is_some_and(|end| end == "stp" || end == "step");
    let paths = entries.map(|entry| entry.expect("the folder is read").path());
    let paths: Vec<_> = paths.filter(is_step).collect();
    let times = JOBS.map(|(_, job)| {
        let pass =
            || paths.iter().for_each(|path| job(&StepFile::open(path).expect("a STEP file")));
        support::fastest(RUNS, pass).0
    });
    for ((name, _), seconds) in JOBS.iter().zip(times) {
        println!(
            "{name:8} {} files in {seconds:.3} s, {:.2} times",
            paths.len(),
            seconds / times[0]
        );
    }
    ExitCode::from(u8::from(paths.is_empty() || times.iter().any(|time| *time > MOST * times[0])))
}
