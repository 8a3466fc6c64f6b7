//! How the time and memory of each command grow with a file ten times as large, on one thread.
//!
//! `cargo bench --bench scaling -- [parts] [instances] [bodies] [holes]`; all if none is named.
//! It fails if a figure is past its limit.

mod support;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use support::command::{self, Cost, cost};
use support::models::{self, Form};

const MOST_GROWTH: f64 = 12.;
/// The memory of `compare`, over that of measuring each of its files, added up.
const MOST_TO_COMPARE: f64 = 1.2;
/// A machine's speed drifts, so the two sizes are timed in turns, and the median round counts.
const ROUNDS: usize = 5;

type Model = fn(usize, Form) -> String;

/// Each with the count that makes a file of about 4 MB.
const MODELS: [(&str, Model, usize); 4] = [
    ("parts", models::parts, 60),
    ("instances", models::instances, 6000),
    ("bodies", models::bodies, 1500),
    ("holes", models::holes, 3000),
];

fn main() -> ExitCode {
    if let Some(status) = command::stand_in() {
        return status;
    }
    let (words, folder) = (support::words(), tempfile::tempdir().expect("a temporary folder"));
    let mut misses = 0;
    for (name, model, count) in MODELS {
        if words.is_empty() || words.iter().any(|word| word == name) {
            println!("{count} and {} {name}", 10 * count);
            misses += table(&[count, 10 * count].map(|count| write(folder.path(), model, count)));
        }
    }
    println!("{misses} figures are past their limits");
    ExitCode::from(u8::from(misses > 0))
}

/// The original and the translation.
fn write(folder: &Path, model: Model, count: usize) -> [PathBuf; 2] {
    [("original", Form::Original), ("translated", Form::Translated)].map(|(name, form)| {
        let path = folder.join(format!("{name}-{count}.stp"));
        std::fs::write(&path, model(count, form)).expect("the file is written");
        path
    })
}

/// Prints a row for each command, and counts the figures that are past their limits.
fn table(sizes: &[[PathBuf; 2]; 2]) -> usize {
    let mut misses = 0;
    let mut judged = |ratio: f64, limit: f64| {
        misses += usize::from(ratio > limit);
        format!("{ratio:5.2} times{}", if ratio > limit { " (too much)" } else { "" })
    };
    let costs = |name: &str, forms: &[usize]| {
        // The small file is run ten times over, or else it alone would fit between disturbances.
        let sizes = [(&sizes[0], 10), (&sizes[1], 1)];
        let mut rounds = [(); ROUNDS].map(|()| {
            sizes.map(|(paths, repeats)| {
                let files: Vec<_> = forms.iter().map(|&form| &paths[form]).collect();
                cost(name, &files, 1, repeats)
            })
        });
        let growth = |[small, large]: &[Cost; 2]| large.seconds / small.seconds;
        rounds.sort_by(|a, b| growth(a).total_cmp(&growth(b)));
        rounds[ROUNDS / 2]
    };
    let measuring = [costs("measure", &[0]), costs("measure", &[1])];
    let rows: [(&str, &str, &[usize]); 7] = [
        ("measure", "", &[0]),
        ("check", "", &[0]),
        ("quality", "", &[0]),
        ("lint", "", &[0]),
        ("show", "", &[0]),
        ("compare", "with itself", &[0, 0]),
        ("compare", "translated", &[0, 1]),
    ];
    for (name, how, forms) in rows {
        let [small, large] = if name == "measure" { measuring[0] } else { costs(name, forms) };
        let Cost { seconds, megabytes } = large;
        let time = judged(seconds / small.seconds, MOST_GROWTH);
        let memory = judged(megabytes / small.megabytes, MOST_GROWTH);
        print!("  {name:7} {how:11} {seconds:7.3} s, {time}; {megabytes:4.0} MB, {memory}");
        if name == "compare" {
            let both: f64 = forms.iter().map(|&form| measuring[form][1].megabytes).sum();
            print!("; {} that of measuring both", judged(megabytes / both, MOST_TO_COMPARE));
        }
        println!();
    }
    misses
}
