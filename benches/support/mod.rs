//! What the benchmarks share. Each uses only some of it.
#![allow(dead_code, unused_imports)]

#[path = "../../tests/suite/support/builder/mod.rs"]
pub mod builder;
pub mod command;
pub mod models;

use std::time::Instant;

pub const MEGABYTE: f64 = 1e6;

/// The seconds and the result of the fastest run, which is the one that other work disturbed least.
pub fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let timed = |_| {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    (0..runs).map(timed).min_by(|a, b| a.0.total_cmp(&b.0)).expect("at least one run")
}

/// The arguments, without the flags that cargo adds.
pub fn words() -> Vec<String> {
    std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect()
}
