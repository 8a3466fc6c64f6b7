//! The EXPRESS front end: on schemas of our own, on the official ones, and beside espr.

mod espr_agrees;
mod espr_outline;
mod outline;
mod parsing;
mod resolving;

use std::io::Write;
use std::path::Path;

use stepproof_codegen::Error;
use stepproof_codegen::resolve::Schema;
use stepproof_codegen::syntax::Source;

/// Every construct of both editions.
const EVERYTHING: &str = include_str!("everything.exp");

fn resolve(text: &str) -> Result<Schema, Error> {
    Schema::parse(vec![Source::new("test.exp", text)])
}

/// The files of `../shared/schemas`. Without them the test is skipped, or fails when `CI` is set.
fn official_sources() -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/schemas");
    let Ok(entries) = std::fs::read_dir(&folder) else {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", folder.display());
        // Written past the harness, which hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/schemas is missing");
        return Vec::new();
    };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "exp"));
    paths.sort();
    paths.iter().map(|path| Source::read(path).unwrap()).collect()
}
