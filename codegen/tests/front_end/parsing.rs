//! Text to trees, and errors of syntax.

use stepproof_codegen::syntax::{self, Declaration, Names, Source};

use super::outline::Outline;
use super::{EVERYTHING, resolve};

fn constant(expression: &str) -> String {
    format!("SCHEMA s; CONSTANT c : REAL := {expression}; END_CONSTANT; END_SCHEMA;")
}

#[test]
fn expressions_bind_as_the_standard_says() {
    let cases = [
        ("a - b - c", "(Subtract (Subtract a b) c)"),
        ("a + b * c ** d", "(Add a (Multiply b (Power c d)))"),
        ("-a ** 2", "(Power (Minus a) 2)"),
        ("NOT a AND b OR c = d", "(Equal (Or (And (Not a) b) c) d)"),
        ("a + b IN c * d", "(In (Add a b) (Multiply c d))"),
        (r"f(A)\e.x[1][2:3] || g()", r"(Combine (f a)\e.x(at 1)(at 2 3) (g))"),
        ("QUERY(x<*y|x<1)", "(query x y (Less x 1))"),
        ("[1.E2,-2:3]", "(aggregate (element 100) (element (Minus 2) 3))"),
        ("'it''s' + '' + \"0000004100000042\"", "(Add (Add 'it's' '') 'AB')"),
        ("a(* x (* y *) *)--z *)\n+ %01", "(Add a %01)"),
    ];
    for (text, expected) in cases {
        let mut names = Names::default();
        let schemas = syntax::parse(&Source::new("", constant(text)), 0, &mut names).unwrap();
        let Declaration::Constant(parsed) = &schemas[0].declarations[0] else { panic!("{text}") };
        assert_eq!(Outline(&names).expr(&parsed.value), expected);
    }
}

#[test]
fn words_of_edition_2_are_names_in_edition_1() {
    let schema = "SCHEMA s; TYPE extensible = REAL; END_TYPE; TYPE t = extensible; END_TYPE;
        ENTITY with; based_on, renamed, length : t; END_ENTITY; END_SCHEMA;";
    assert_eq!(resolve(schema).unwrap().attributes.len(), 3);
}

#[test]
fn any_encoding_and_line_ending_is_read() {
    let text = "SCHEMA s; -- café\nENTITY e;\nEND_ENTITY;\nEND_SCHEMA;\n";
    let marked = format!("\u{feff}{text}");
    let encodings: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\n").into(),
    ];
    for bytes in encodings {
        assert_eq!(Source::from_bytes("", bytes).text(), text);
    }
}

#[test]
fn an_error_shows_file_line_and_source() {
    let error =
        resolve("SCHEMA s;\nENTITY e;\n  size REAL;\nEND_ENTITY;\nEND_SCHEMA;").unwrap_err();
    let expected = "test.exp:3: expected `:`, found the keyword `REAL`\n  |\n3 |   size REAL;\n  |        ^^^^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn errors_name_their_cause() {
    let cases = [
        (String::new(), "expected `SCHEMA`, found the end of the file"),
        ("SCHEMA s; (* (* *) END_SCHEMA;".to_owned(), "this remark is never closed"),
        (constant("'abc"), "this string is never closed"),
        (constant("\"0041\""), "8 hex digits"),
        (constant("99999999999999999999"), "too large"),
        (constant("1 < 2 < 3"), "cannot be chained"),
        (constant("1 + é"), "found `é`"),
        ("SCHEMA s; TYPE t = SELECT; END_TYPE; END_SCHEMA;".to_owned(), "a list of items"),
    ];
    for (text, expected) in cases {
        let error = resolve(&text).unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let deep = |opening: &str| opening.repeat(100_000);
    let declarations = [
        format!("CONSTANT c : REAL := {}", deep("(")),
        format!("CONSTANT c : REAL := {}", deep("NOT ")),
        format!("CONSTANT c : REAL := {}", deep("[a[")),
        format!("TYPE t = {}", deep("SET OF ")),
        format!("ENTITY e SUPERTYPE OF {}", deep("(ONEOF")),
        format!("PROCEDURE p; {}", deep("BEGIN ")),
        deep("PROCEDURE p; "),
    ];
    for declaration in declarations {
        assert!(
            resolve(&format!("SCHEMA s; {declaration}"))
                .unwrap_err()
                .message()
                .contains("levels deep")
        );
    }
    resolve(&constant(&format!("{} a{}", deep("1 + "), deep(".b")))).unwrap();
}

#[test]
fn a_schema_cut_or_damaged_anywhere_gives_no_panic() {
    let errors = (0..EVERYTHING.len()).step_by(3).filter(|&at| {
        let (head, tail) = EVERYTHING.split_at(at);
        drop(resolve(&format!("{head}{}", &tail[1..])));
        resolve(head).is_err()
    });
    assert_eq!(
        errors.count(),
        EVERYTHING.len().div_ceil(3) - usize::from((EVERYTHING.len() - 1).is_multiple_of(3))
    );
}
