//! The time of `check` beside that of `measure`, from the bytes of each file to its result.
//!
//! `cargo bench --bench check -- [FOLDER]`; the folder is `../shared/corpus/nist` if none is named.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use stepproof::{CheckOptions, MeasureOptions, StepFile};

const ROUNDS: usize = 5;

/// The least of several runs, which is the one that other work disturbed least.
fn time(bytes: &[u8], job: impl Fn(&StepFile)) -> Duration {
    let run = |_| {
        let (bytes, start) = (bytes.to_vec(), Instant::now());
        job(&StepFile::from_bytes(bytes).expect("a STEP file"));
        start.elapsed()
    };
    (0..ROUNDS).map(run).min().unwrap_or_default()
}

fn print_row(name: &str, [measure, check]: [Duration; 2]) {
    let [measure, check] = [measure, check].map(|time| 1e3 * time.as_secs_f64());
    println!("{name:40} {measure:10.1} {check:10.1} {:6.2}", check / measure);
}

fn main() -> std::io::Result<()> {
    let folder = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let folder = PathBuf::from(folder.unwrap_or("../shared/corpus/nist".into()));
    if !folder.is_dir() {
        println!("skipped: {} is missing", folder.display());
        return Ok(());
    }
    let mut paths: Vec<_> = folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "stp"));
    paths.sort();
    println!("{:40} {:>10} {:>10} {:>6}", "file", "measure ms", "check ms", "ratio");
    let mut total = [Duration::ZERO; 2];
    for path in paths {
        let bytes = std::fs::read(&path)?;
        let times = [
            time(&bytes, |file| _ = black_box(file.measure(&MeasureOptions::default()))),
            time(&bytes, |file| _ = black_box(file.check(&CheckOptions::default()))),
        ];
        total = [total[0] + times[0], total[1] + times[1]];
        print_row(&path.file_name().unwrap_or_default().to_string_lossy(), times);
    }
    print_row("all", total);
    Ok(())
}
