//! Every format says the same, and keeps names from a file as text.
#![cfg(unix)]

use std::collections::HashMap;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::builder::{Mass, Step, shift};
use crate::support::{Scratch, run};

/// Boxes of 10 × 20 × 30 mm, each with its name and the volume that is stored for it.
pub fn boxes(parts: &[(&str, f64)]) -> String {
    let mut step = Step::default();
    for &(name, volume) in parts {
        let solid = step.cuboid([10., 20., 30.]);
        let part = step.part(name, &[solid.id]);
        step.store_mass(part.shape, Mass { volume, ..solid.mass });
    }
    step.text()
}

pub const RIGHT: f64 = 6000.;
pub const WRONG: f64 = 7000.;

/// A formula, markup, quotes, an escape sequence, a line break, a NUL and a right-to-left override.
const HOSTILE: &str = r#"=1+1,"</script><img src=x>&]]>\X\1B[31m\X\0A\X\00\X2\202E\X0\"#;
const HOSTILE_SHOWN: &str = r#"=1+1,"</script><img src=x>&]]>\u{1b}[31m\n\u{0}\u{202e}"#;

fn report_on(text: &str, options: &str) -> String {
    let folder = Scratch::default();
    folder.write("a.stp", text);
    let run = folder.shell(&format!("stepproof check a.stp {options}"));
    assert_eq!((run.status, &*run.stderr), (1, ""));
    run.stdout
}

fn records(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The data of the 3D view.
fn scene_of(page: &str) -> Value {
    let (_, data) = page.split_once("<script type=\"application/json\">").expect("a view");
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn text_shows_a_failure_with_its_values_and_place() {
    let file = boxes(&[("lid", WRONG)]);
    let line = 1 + file.lines().position(|line| line.contains("volume measure")).unwrap();
    let text = report_on(&file, "");
    let row = text.lines().find(|row| row.starts_with("  FAIL ")).unwrap();
    for part in ["lid", "7000 mm³", "6000 mm³", &format!("line {line}")] {
        assert!(row.contains(part), "{part} in {text}");
    }
    assert!(text.lines().last().unwrap().starts_with("  FAIL: "), "{text}");
}

#[test]
fn text_counts_repeats_unless_all_rows_are_asked_for() {
    let file = boxes(&[("lid", WRONG); 20]);
    let failures = |text: &str| text.lines().filter(|row| row.starts_with("  FAIL ")).count();
    let folded = report_on(&file, "");
    assert!(folded.contains(&format!("{} more", 20 - failures(&folded))), "{folded}");
    assert_eq!(failures(&report_on(&file, "--all")), 20);
}

#[test]
fn colour_follows_the_flag_and_the_environment() {
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", RIGHT)]));
    for (command, is_coloured) in [
        ("stepproof check a.stp", false),
        ("stepproof check a.stp --color always", true),
        ("CLICOLOR_FORCE=1 stepproof check a.stp", true),
        ("CLICOLOR_FORCE=1 NO_COLOR=1 stepproof check a.stp", false),
        ("CLICOLOR_FORCE=1 stepproof check a.stp --color never", false),
    ] {
        assert_eq!(folder.shell(command).stdout.contains('\x1b'), is_coloured, "{command}");
    }
}

#[test]
fn csv_has_a_record_for_each_row_and_for_the_file() {
    let records = records(&report_on(&boxes(&[("lid", WRONG)]), "--format csv"));
    let verdicts: Vec<_> = records.iter().map(|record| &*record["verdict"]).collect();
    assert_eq!(verdicts, ["fail", "pass", "pass", "fail"]);
    assert_eq!((records[0]["stored"].parse(), &*records[0]["unit"]), (Ok(WRONG), "mm³"));
    assert!((records[0]["recomputed"].parse::<f64>().unwrap() - RIGHT).abs() < 1e-6);
    assert_eq!(records[3]["code"], "file");
}

#[test]
fn junit_has_a_case_of_its_own_name_for_each_row_and_unread_file() {
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", WRONG), ("lid", RIGHT)]));
    folder.write("b.stp", "not STEP");
    folder.write("c.stp", boxes(&[]));
    let xml = folder.shell("stepproof check . --format junit").stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let tagged =
        |tag: &'static str| document.descendants().filter(move |node| node.has_tag_name(tag));
    let counts = tagged("testsuite").map(|suite| {
        ["tests", "failures", "errors", "skipped"]
            .map(|name| suite.attribute(name).unwrap())
            .join(" ")
    });
    assert_eq!(counts.collect::<Vec<_>>(), ["6 1 0 0", "1 0 1 0", "1 0 0 1"]);
    assert_eq!(["failure", "error", "skipped"].map(|tag| tagged(tag).count()), [1; 3]);
    let names: std::collections::HashSet<_> =
        tagged("testcase").take(6).map(|case| case.attribute("name")).collect();
    assert_eq!(names.len(), 6);
}

#[test]
fn a_hostile_name_stays_text_in_every_format() {
    let file = boxes(&[(HOSTILE, WRONG)]);
    let [text, csv, xml, page, json] = ["text", "csv", "junit", "html", "json"]
        .map(|format| report_on(&file, &format!("--format {format}")));
    for report in [&text, &csv, &xml, &page] {
        assert!(!report.contains(['\x1b', '\0', '\u{202e}']), "{report}");
    }
    assert!(text.contains(HOSTILE_SHOWN), "{text}");

    let fields: Vec<_> = records(&csv).into_iter().flat_map(HashMap::into_values).collect();
    assert!(fields.iter().any(|field| field.contains(HOSTILE_SHOWN)), "{csv}");
    assert!(!fields.iter().any(|field| field.starts_with('=')), "{csv}");

    let document = roxmltree::Document::parse(&xml).unwrap();
    assert!(
        document
            .descendants()
            .filter_map(|node| node.attribute("name"))
            .any(|name| name.contains(HOSTILE_SHOWN))
    );

    assert!(page.contains("&lt;/script&gt;&lt;img src=x&gt;") && !page.contains("<img"));
    let json: Value = serde_json::from_str(&json).unwrap();
    assert!(
        json["files"][0]["baseline_keys"][0].as_str().unwrap().contains("\x1b[31m\n\0\u{202e}")
    );
}

#[test]
fn a_hostile_path_stays_text_in_reports_and_errors() {
    let folder = Scratch::default();
    folder.write("=<b>\x1b[2J\n.stp", boxes(&[("lid", RIGHT)]));
    folder.write("@<b>\x1b[2J.stp", "ISO-10303-21;\x1b[2J");
    for format in ["text", "csv", "junit", "html"] {
        let run = folder.shell(&format!("stepproof check *.stp --format {format}"));
        assert!(run.stderr.contains(r"@<b>\u{1b}[2J.stp"), "{}", run.stderr);
        assert!(!(run.stderr + &run.stdout).contains('\x1b'), "{format}");
        match format {
            "csv" => {
                assert!(records(&run.stdout).iter().all(|record| record["file"].starts_with('\'')))
            }
            "junit" | "html" => {
                assert!(run.stdout.contains("=&lt;b&gt;") && !run.stdout.contains("=<b>"))
            }
            _ => {}
        }
    }
}

#[test]
fn a_page_names_the_verdict_first_then_the_tool_the_time_the_file_and_the_limits() {
    let (folder, file) = (Scratch::default(), boxes(&[("lid", WRONG)]));
    folder.write("a.stp", &file);
    let page = folder
        .shell("SOURCE_DATE_EPOCH=86400 stepproof check a.stp --format html --volume-percent 0.25")
        .stdout;
    let digest: String = Sha256::digest(&file).iter().map(|byte| format!("{byte:02x}")).collect();
    let mut rest = page.split_once("<body>").unwrap().1;
    for part in [
        "<h1>fail</h1>",
        env!("CARGO_PKG_VERSION"),
        "1970-01-02T00:00:00Z",
        &digest,
        "0.25 %",
        "<table>",
    ] {
        rest =
            rest.split_once(part).unwrap_or_else(|| panic!("{part} is missing or out of order")).1;
    }
    assert!(!page.contains("src=") && !page.contains("href=") && !page.contains("://"));
}

#[test]
fn the_display_mesh_has_the_area_of_each_kind_of_solid() {
    let mut step = Step::default();
    let solids = [
        step.plate([60., 40., 5.], &[[15., 20., 8.], [45., 20., 4.]]),
        step.cylinder(10., 30.),
        step.seamed_cylinder(10., 30.),
        step.spline_cylinder(10., 30.),
        step.cone(15., 0., 30.),
        step.sphere(20.),
        step.torus(20., 5.),
        step.faceted_cuboid([10., 20., 30.]),
    ];
    step.part("all", &solids.each_ref().map(|solid| solid.id));
    let folder = Scratch::default();
    folder.write("a.stp", step.text());
    let model =
        scene_of(&folder.shell("stepproof measure a.stp --format html").stdout)["models"][0].take();
    for solid in solids {
        let placed = model["placed"].as_array().unwrap().iter();
        let placed = placed
            .clone()
            .find(|placed| numbers(&placed["ids"]).contains(&(solid.id.0 as f64)))
            .unwrap();
        let mut area = 0.;
        for patch in model["bodies"][placed["body"].as_u64().unwrap() as usize]["patches"]
            .as_array()
            .unwrap()
        {
            let points = numbers(&patch["points"]);
            for corners in numbers(&patch["triangles"]).chunks(3) {
                let [a, b, c] = [0, 1, 2].map(|i| {
                    nalgebra::Vector3::from_row_slice(&points[3 * corners[i] as usize..][..3])
                });
                area += (b - a).cross(&(c - a)).norm() / 2. * numbers(&placed["matrix"])[0].powi(2);
            }
        }
        assert!(
            (area / solid.mass.area - 1.).abs() < 0.005,
            "{}: {area} for {}",
            solid.id,
            solid.mass.area
        );
    }
}

#[test]
fn the_view_of_a_pair_has_the_true_distances() {
    let folder = Scratch::default();
    for (name, radius) in [("a.stp", 5.), ("b.stp", 5.25)] {
        let mut step = Step::default();
        let plate = step.plate([60., 40., 5.], &[[15., 20., radius], [45., 20., 8.]]);
        step.part("plate", &[plate.id]);
        folder.write(name, step.text());
    }
    let scene = scene_of(&folder.shell("stepproof compare a.stp b.stp --format html").stdout);
    let faces = scene["models"][0]["placed"][0]["distances"].as_array().unwrap();
    let largest: Vec<_> =
        faces.iter().map(|face| numbers(face).into_iter().fold(0., f64::max)).collect();
    // The bottom, the top and the wall of the first hole are apart; the walls and the other hole are not.
    assert_eq!(largest, [0.25, 0.25, 0., 0., 0., 0., 0.25, 0.]);
}

#[test]
fn the_page_of_an_assembly_of_a_billion_parts_stays_small() {
    let mut step = Step::default();
    let cylinder = step.cylinder(1., 2.);
    let mut part = step.part("pin", &[cylinder.id]);
    for level in 0..30 {
        let children = [(part, shift([0.; 3])), (part, shift([3., f64::from(level), 0.]))];
        part = step.assembly(&format!("level {level}"), &children).0;
    }
    let folder = Scratch::default();
    folder.write("a.stp", step.text());
    let page = folder.shell("stepproof measure a.stp --format html").stdout;
    assert!(
        page.contains("the 3D view leaves out") && page.len() < 5 << 20,
        "{} bytes",
        page.len()
    );
}

#[test]
fn the_committed_json_schema_is_current() {
    let committed =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/report.schema.json"));
    let is_current = committed.unwrap() == run(["json-schema"]).stdout;
    assert!(is_current, "run `cargo run -- json-schema > docs/report.schema.json`");
}

#[test]
fn explain_knows_every_listed_code_and_the_codes_in_reports() {
    let listing = run(["explain"]).stdout;
    let listed = listing
        .lines()
        .filter(|line| line.starts_with("  "))
        .filter_map(|line| line.trim().split("  ").next());
    let listed: Vec<_> = listed.collect();
    for code in listed.iter().step_by(10) {
        assert!(run(["explain", code]).stdout.contains(&format!("{code}: ")), "{code}");
    }
    let folder = Scratch::default();
    folder.write("a.stp", boxes(&[("lid", WRONG)]));
    for command in
        ["check a.stp --require pmi", "measure a.stp", "compare a.stp a.stp", "quality a.stp"]
    {
        for record in records(&folder.shell(&format!("stepproof {command} --format csv")).stdout) {
            assert!(record["code"] == "file" || listed.contains(&&*record["code"]), "{record:?}");
        }
    }
}

#[test]
fn explain_takes_other_spellings_and_suggests_near_ones() {
    assert!(run(["explain", "g_md_fa"]).stdout.starts_with("G-MD-FA: "));
    assert!(
        run(["explain", "mismatch_of_arcwise_connected_surfaces"]).stdout.contains("G-MD-FA: ")
    );
    assert!(run(["explain", "volume", "measure"]).stdout.contains("`stepproof check`"));
    let unknown = run(["explain", "G-MD-FX"]);
    assert!(unknown.status == 2 && unknown.stderr.contains("G-MD-FA"), "{unknown:?}");
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = run(["completions", shell]).stdout;
        assert!(script.contains("compare") && script.contains("files-from"), "{shell}");
    }
}
