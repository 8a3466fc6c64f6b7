//! `schema diff`: each kind of change, and what it breaks.

use crate::support::{Run, Scratch, run};

const OLD: &str = "SCHEMA first;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
TYPE size = REAL; WHERE wr1 : SELF > 0; END_TYPE;
TYPE thing = SELECT (bolt, size); END_TYPE;
ENTITY item SUPERTYPE OF (bolt ANDOR nut); name : STRING; END_ENTITY;
ENTITY bolt SUBTYPE OF (item); span : size; tint : OPTIONAL colour; END_ENTITY;
ENTITY nut SUBTYPE OF (item); fits : SET [1:4] OF bolt; WHERE wr1 : 'FIRST.ITEM' IN TYPEOF(SELF); END_ENTITY;
ENTITY spare; END_ENTITY;
FUNCTION twice(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION;
END_SCHEMA;";

fn diff(new: &str, options: &[&str]) -> Run {
    let folder = Scratch::default();
    let (old, new) = (folder.write("old.exp", OLD), folder.write("new.exp", new));
    run(["schema", "diff", &old, &new].iter().chain(options))
}

#[test]
fn each_change_is_listed_with_what_it_breaks() {
    for (from, to, expected) in [
        ("ENTITY spare; END_ENTITY;", "", "removed entity spare files code"),
        ("END_SCHEMA", "ENTITY washer; END_ENTITY; END_SCHEMA", "added entity washer"),
        ("ENTITY spare;", "ENTITY spare ABSTRACT SUPERTYPE;", "changed entity spare files"),
        ("ENTITY spare;", "ENTITY spare SUBTYPE OF (item);", "changed entity spare files"),
        ("bolt ANDOR nut", "ONEOF (bolt, nut)", "changed entity item files"),
        (
            "ENTITY spare;",
            "ENTITY spare; note : OPTIONAL STRING;",
            "added attribute spare.note files",
        ),
        ("ENTITY spare;", "ENTITY spare; DERIVE one : INTEGER := 1;", "added attribute spare.one"),
        ("tint : OPTIONAL colour;", "", "removed attribute bolt.tint files code"),
        ("tint :", "hue :", "changed attribute bolt.hue code"),
        ("OPTIONAL colour", "colour", "changed attribute bolt.tint files code"),
        ("span : size", "span : OPTIONAL size", "changed attribute bolt.span code"),
        (
            "span : size; tint : OPTIONAL colour;",
            "tint : OPTIONAL colour; span : size;",
            "changed entity bolt files",
        ),
        ("[1:4]", "[0:?]", "changed attribute nut.fits"),
        ("[1:4]", "[2:4]", "changed attribute nut.fits files"),
        ("OF bolt", "OF item", "changed attribute nut.fits code"),
        ("OF bolt", "OF thing", "changed attribute nut.fits code"),
        ("(red, green)", "(red, green, blue)", "changed enumeration colour"),
        ("(red, green)", "(red)", "changed enumeration colour files code"),
        ("(bolt, size)", "(item, size)", "changed select thing"),
        ("(bolt, size)", "(nut, size)", "changed select thing files"),
        ("size = REAL", "size = INTEGER", "changed type size files code"),
        ("SELF > 0", "SELF > 1", "changed rule size.wr1 files"),
        ("WHERE wr1 : SELF > 0;", "", "removed rule size.wr1"),
        ("name : STRING;", "name : STRING; UNIQUE ur1 : name;", "added rule item.ur1 files"),
        (
            "END_SCHEMA",
            "RULE few FOR (nut); WHERE wr1 : SIZEOF(nut) < 9; END_RULE; END_SCHEMA",
            "added rule few files",
        ),
        ("2 * x", "3 * x", "changed function twice files"),
    ] {
        let done = diff(&OLD.replace(from, to), &["--format", "json"]);
        let line = |change: &serde_json::Value| {
            let words = ["change", "kind", "name"].map(|key| change[key].as_str().unwrap());
            let breaks = ["files", "code"]
                .into_iter()
                .filter(|what| change[format!("breaks_{what}")] == true);
            words.into_iter().chain(breaks).collect::<Vec<_>>().join(" ")
        };
        let found: Vec<String> =
            done.json()["changes"].as_array().unwrap().iter().map(line).collect();
        assert_eq!((found, done.status), (vec![expected.to_owned()], 1), "{from} to {to}");
    }
}

#[test]
fn layout_letter_case_and_the_name_of_the_schema_are_no_change() {
    let restyled =
        OLD.to_uppercase().replace("FIRST", "SECOND").replace("; ", ";\n  (* remark *) ");
    assert_eq!(diff(&restyled, &[]).status, 0);
}

#[test]
fn only_breaking_lets_an_addition_pass_and_still_lists_it() {
    let done = diff(&OLD.replace("red,", "red, blue,"), &["--only-breaking"]);
    assert!(done.status == 0 && done.stdout.contains("gains blue"), "{done:?}");
    assert_eq!(diff(&OLD.replace("red,", ""), &["--only-breaking"]).status, 1);
}
