//! The cost of comparing two files, beside that of measuring both.
//!
//! `cargo bench --bench compare -- [A B]...`; eight pairs of NIST files if none is named. Everything
//! runs on one thread, and each time includes reading the files.

mod support;

use std::path::{Path, PathBuf};

use stepproof::{CompareOptions, MeasureOptions, StepFile};
use support::fastest;

/// Each time is the least of this many runs.
const RUNS: usize = 5;

const NIST_PAIRS: [[&str; 2]; 8] = [
    ["ctc_01_asme1_ap203", "ctc_01_asme1_ap242-e1"],
    ["ctc_02_asme1_ap203", "ctc_02_asme1_ap242-e2"],
    ["ctc_02_asme1_ap203", "ctc_02_asme1_rc"],
    ["ctc_03_asme1_rc", "ctc_03_asme1_ap242-e2"],
    ["ctc_05_asme1_ap203", "ctc_05_asme1_ap242-e1"],
    ["ftc_06_asme1_rd", "ftc_06_asme1_ap242-e2"],
    ["ftc_09_asme1_rd", "ftc_09_asme1_ap242-e1"],
    ["ftc_11_asme1_rb", "ftc_11_asme1_ap242-e2"],
];

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the first thread pool");
    let nist = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/nist");
    let mut paths: Vec<PathBuf> = support::words().into_iter().map(Into::into).collect();
    if paths.is_empty() {
        paths.extend(
            NIST_PAIRS.as_flattened().iter().map(|name| nist.join(format!("nist_{name}.stp"))),
        );
    }
    for pair in paths.as_chunks::<2>().0 {
        let names =
            pair.each_ref().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
        match pair.each_ref().map(std::fs::read) {
            [Ok(a), Ok(b)] => race(&names.join(" "), &[a, b]),
            [Err(error), _] | [_, Err(error)] => println!("skipped: {}: {error}", names.join(" ")),
        }
    }
}

fn race(name: &str, texts: &[Vec<u8>; 2]) {
    let read = || texts.clone().map(|text| StepFile::from_bytes(text).expect("the file is read"));
    let (measuring, _) =
        fastest(RUNS, || read().map(|file| file.measure(&MeasureOptions::default())));
    let (comparing, verdict) = fastest(RUNS, || {
        let [a, b] = read();
        a.compare(&b, &CompareOptions::default()).verdict
    });
    let (ratio, [measuring, comparing]) =
        (comparing / measuring, [measuring, comparing].map(|time| 1e3 * time));
    println!(
        "{name:56} measure {measuring:7.1} ms  compare {comparing:7.1} ms  {ratio:4.1} times  {verdict:?}"
    );
}
