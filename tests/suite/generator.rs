//! The generator's output, and `schema generate`.

use codegen::Generator;

use crate::support::{Scratch, run, shared};

fn of(name: &str) -> Generator {
    Generator::new().file(format!("snapshots/{name}.exp"))
}

#[test]
fn small_schemas_match_their_snapshots() {
    let outputs = [
        ("entities", of("entities")),
        ("types", of("types")),
        ("names", of("names")),
        ("subset_with_serde", of("types").only(["finish", "Positive_Length"]).serde(true)),
    ];
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        for (name, generator) in outputs {
            insta::assert_snapshot!(name, generator.generate().unwrap());
        }
    });
}

#[test]
fn the_order_of_the_files_changes_nothing() {
    let forwards = of("entities").file("snapshots/types.exp").generate().unwrap();
    assert_eq!(forwards, of("types").file("snapshots/entities.exp").generate().unwrap());
}

#[test]
fn a_filter_keeps_dependencies_and_the_whole_dictionary() {
    let source = of("entities").only(["kit"]).generate().unwrap();
    assert!(source.contains("pub struct Kit<") && source.contains("pub struct Item<"));
    assert!(!source.contains("pub struct Bolt<") && source.contains("\"bolt\""));
    let unknown = of("entities").only(["nut"]).generate().unwrap_err();
    assert_eq!(unknown.message(), "no entity or type is called `nut`");
}

#[test]
fn one_name_in_two_schemas_is_refused() {
    let twice =
        "SCHEMA a; ENTITY x; END_ENTITY; END_SCHEMA;\nSCHEMA b; ENTITY x; END_ENTITY; END_SCHEMA;";
    let error = Generator::new().text("twice.exp", twice).generate().unwrap_err();
    assert_eq!((error.file(), error.line()), ("twice.exp", Some(2)));
}

#[test]
fn the_command_writes_what_a_build_script_gets() {
    let folder = Scratch::default();
    let out = folder.path("entities.rs");
    assert_eq!(run(["schema", "generate", "snapshots/types.exp", "-o", &out]).status, 0);
    assert_eq!(std::fs::read_to_string(&out).unwrap(), of("types").generate().unwrap());

    let broken =
        folder.write("broken.exp", "SCHEMA a;\nENTITY x; y : nothing; END_ENTITY;\nEND_SCHEMA;");
    let refused = run(["schema", "generate", &broken, "-o", &out]);
    assert_eq!(refused.status, 2);
    assert!(
        refused.stderr.contains("broken.exp:2") && refused.stderr.contains("y : nothing"),
        "{refused:?}"
    );
    assert_eq!(std::fs::read_to_string(&out).unwrap(), of("types").generate().unwrap());
}

#[test]
fn each_official_long_form_generates_a_view_for_every_entity() {
    let Some(folder) = shared("schemas") else { return };
    let sources = std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap();
    let rows = sources.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    for row in rows.filter(|row| !row[0].contains("short_form")) {
        let source = Generator::new().file(folder.join(row[0])).generate().unwrap();
        assert_eq!(source.matches("part21::Entity<'a>").count().to_string(), row[5], "{}", row[0]);
    }
}
