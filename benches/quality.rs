//! The time of `quality` against that of `measure`, each with the reading of its files.
//!
//! `cargo bench --bench quality -- [FOLDER]`; by default the NIST files of `../shared/corpus`.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use stepproof::{MeasureOptions, QualityOptions, StepFile};

const ROUNDS: usize = 5;
/// `quality` may take this many times as long.
const TARGET: f64 = 5.;

/// The seconds of the quickest of several passes over all files.
fn seconds(paths: &[PathBuf], job: impl Fn(&StepFile)) -> f64 {
    let pass = |_| {
        let start = Instant::now();
        paths.iter().for_each(|path| job(&StepFile::open(path).expect("a STEP file")));
        start.elapsed().as_secs_f64()
    };
    (0..ROUNDS).map(pass).fold(f64::INFINITY, f64::min)
}

/// Prints both times, and gives their ratio.
fn ratio(paths: &[PathBuf]) -> f64 {
    let reading = seconds(paths, |file| {
        black_box(file);
    });
    let measure = seconds(paths, |file| drop(black_box(file.measure(&MeasureOptions::default()))));
    let quality = seconds(paths, |file| drop(black_box(file.quality(&QualityOptions::default()))));
    println!(
        "{} files, threads: {}: measure {measure:.3} s, quality {quality:.3} s, ratio {:.2} ({:.2} without the {reading:.3} s of reading)",
        paths.len(),
        rayon::current_num_threads(),
        quality / measure,
        (quality - reading) / (measure - reading),
    );
    quality / measure
}

fn main() -> ExitCode {
    let named = std::env::args().skip(1).find(|word| !word.starts_with('-')).map(PathBuf::from);
    let folder = named
        .unwrap_or_else(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/nist"));
    let Ok(entries) = std::fs::read_dir(&folder) else {
        eprintln!("skipped: {} is missing", folder.display());
        return ExitCode::from(u8::from(std::env::var_os("CI").is_some()));
    };
    let is_step =
        |path: &PathBuf| path.extension().is_some_and(|end| end == "stp" || end == "step");
    let paths: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_step).collect();
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let worst = alone.install(|| ratio(&paths)).max(ratio(&paths));
    ExitCode::from(u8::from(paths.is_empty() || worst > TARGET))
}
