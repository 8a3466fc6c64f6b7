//! `conform` with all rules on: its speed on a real file, and how it grows with the instances.
//!
//! `cargo bench --bench conform`. It needs the official schemas and the corpus in `../shared`.

mod support;

use std::path::Path;

use stepproof::StepFile;
use stepproof::conformance::{ConformOptions, SchemaSet};
use support::builder::{Step, shift};
use support::models::{self, Form};

const REAL_FILE: &str = "corpus/nist/nist_ctc_02_asme1_ap242-e1.stp";
const RUNS: usize = 3;

fn main() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let Ok(real) = std::fs::read_to_string(shared.join(REAL_FILE)) else {
        return eprintln!("skipped: ../shared/{REAL_FILE} is missing");
    };
    let folder = shared.join("schemas");
    let (seconds, instances) = best(&real, || SchemaSet::open(&folder).unwrap());
    println!(
        "{REAL_FILE}: {instances} instances in {seconds:.3} s, choosing and loading the schema included"
    );

    let models = [
        ("copies of the real file", [copies(&real, 1), copies(&real, 10)]),
        ("parts of one assembly", [assembly(300), assembly(3000)]),
        ("holes in one plate", [1000, 10_000].map(|count| models::holes(count, Form::Original))),
    ];
    for schema in ["ap242e1_mim_lf.exp", "ap242e4_mim_lf.exp"] {
        let schemas = SchemaSet::open(folder.join(schema)).unwrap();
        for (name, texts) in &models {
            let [(small, few), (large, many)] =
                texts.each_ref().map(|text| best(text, || &schemas));
            println!(
                "{schema}, {name}: {few} instances in {small:.3} s, {many} in {large:.3} s, {:.1} times the time",
                large / small
            );
        }
    }
}

/// The least time to get the schemas, read the file and check it, and the count of its instances.
fn best<S: std::borrow::Borrow<SchemaSet>>(text: &str, schemas: impl Fn() -> S) -> (f64, usize) {
    support::fastest(RUNS, || {
        let file = StepFile::from_bytes(text).unwrap();
        let result = file.conform(schemas().borrow(), &ConformOptions::default()).unwrap();
        assert!(
            result.rules.evaluated > 0 && result.unevaluated.is_empty(),
            "{:?}",
            result.unevaluated
        );
        result.instances
    })
}

/// The data section several times over, each copy with a last digit of its own on every number.
fn copies(text: &str, count: usize) -> String {
    let (start, end) =
        (text.find("DATA;").unwrap() + "DATA;".len(), text.rfind("ENDSEC;").unwrap());
    let mut result = text[..start].to_owned();
    for copy in 0..count {
        let mut pieces = text[start..end].split('#');
        result.extend(pieces.next());
        for piece in pieces {
            let (number, rest) =
                piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
            result += &format!("#{number}{copy}{rest}");
        }
    }
    result + &text[end..]
}

fn assembly(parts: usize) -> String {
    let mut step = Step::default();
    let part = |index| {
        let solid = step.cylinder(2., 10.).id;
        (step.part(&format!("pin {index}"), &[solid]), shift([5. * index as f64, 0., 0.]))
    };
    let children: Vec<_> = (0..parts).map(part).collect();
    step.assembly("pins", &children);
    step.text()
}
