//! Every statement of EXPRESS, and the budgets.

use super::{assert_each, truth};

/// The truth of `condition` about `f`, which has these locals and statements.
#[track_caller]
fn run(locals: &str, body: &str, condition: &str) -> String {
    truth(
        &format!("FUNCTION f : GENERIC; LOCAL {locals} END_LOCAL; {body} END_FUNCTION;"),
        condition,
    )
}

/// Asserts what the statements leave in the list `log`.
#[track_caller]
fn assert_logs(body: &str, expected: &str) {
    let locals = "log : LIST OF GENERIC := []; n : INTEGER := 0;";
    assert_eq!(
        run(locals, &format!("{body} RETURN (log);"), &format!("f = {expected}")),
        "TRUE",
        "{body}"
    );
}

#[test]
fn if_takes_else_unless_true() {
    for (condition, expected) in
        [("TRUE", "[1]"), ("FALSE", "[2]"), ("UNKNOWN", "[2]"), ("?", "[2]")]
    {
        assert_logs(
            &format!("IF {condition} THEN log := log + 1; ELSE log := log + 2; END_IF;"),
            expected,
        );
    }
}

#[test]
fn case_runs_the_first_label_that_is_equal() {
    for (selector, expected) in
        [("1", "['a']"), ("3", "['b', 'c']"), ("9", "['z']"), ("?", "['z']"), ("large", "[]")]
    {
        let body = format!(
            "CASE {selector} OF 1 : log := log + 'a'; 2, 1 + 2, 1 : BEGIN log := log + 'b'; log := log + 'c'; END;
             large : ; OTHERWISE : log := log + 'z'; END_CASE;"
        );
        assert_logs(&body, expected);
    }
}

#[test]
fn repeat_controls() {
    for (control, expected) in [
        ("i := 1 TO 3", "[1, 2, 3]"),
        ("i := 5 TO 1 BY -2", "[5, 3, 1]"),
        ("i := 0 TO 1 BY 0.5", "[0, 0.5, 1]"),
        ("i := 2 TO 1", "[]"),
        ("i := 1 TO ?", "[]"),
        ("i := 1 TO 3 BY 0", "[]"),
        ("i := 1 TO SIZEOF(log) + 2", "[1, 2]"),
        ("i := 1 TO 9 WHILE i < 3", "[1, 2]"),
        ("i := 1 TO 9 WHILE UNKNOWN", "[]"),
        ("i := 1 TO 9 UNTIL i = 3", "[1, 2, 3]"),
        ("i := 1 TO 2 UNTIL UNKNOWN", "[1, 2]"),
    ] {
        assert_logs(&format!("REPEAT {control}; log := log + i; END_REPEAT;"), expected);
    }
    assert_logs("REPEAT n := 7 TO 7; ; END_REPEAT; log := [n];", "[0]");
}

#[test]
fn escape_skip_and_return() {
    assert_logs(
        "REPEAT; n := n + 1; IF n = 3 THEN ESCAPE; END_IF; log := log + n; END_REPEAT;",
        "[1, 2]",
    );
    assert_logs(
        "REPEAT UNTIL n = 4; n := n + 1; IF NOT ODD(n) THEN SKIP; END_IF; log := log + n; END_REPEAT;",
        "[1, 3]",
    );
    assert_logs(
        "REPEAT i := 1 TO 2; REPEAT j := 1 TO 9; ESCAPE; END_REPEAT; log := log + i; END_REPEAT;",
        "[1, 2]",
    );
    assert_logs("REPEAT i := 1 TO 9; IF i = 2 THEN RETURN ([i]); END_IF; END_REPEAT;", "[2]");
    assert_eq!(run("", ";", "EXISTS(f)"), "FALSE");
}

#[test]
fn insert_and_remove() {
    assert_logs("INSERT(log, 2, 0); INSERT(log, 1, 0); INSERT(log, 3, 2);", "[1, 2, 3]");
    assert_logs("log := [1, 2, 3]; REMOVE(log, 2);", "[1, 3]");
    for call in ["REMOVE(log, 0);", "REMOVE(log, 2);", "INSERT(log, 1, 2);"] {
        assert!(
            run("log : LIST OF INTEGER := [1];", call, "f").contains("outside the list"),
            "{call}"
        );
    }
}

#[test]
fn an_alias_is_its_target() {
    assert_logs(
        "log := [1, 2]; n := 2; ALIAS last FOR log[n]; n := 1; last := last * 10; END_ALIAS;",
        "[1, 20]",
    );
    assert_logs("ALIAS all FOR log; all := all + 1; log := log + all[1]; END_ALIAS;", "[1, 1]");
}

#[test]
fn assignment_copies_and_follows_the_declared_type() {
    let cases = [
        (
            "a, b : LIST OF INTEGER := [1, 2];",
            "b := a; b[1] := 9; RETURN (a + b);",
            "f = [1, 2, 9, 2]",
        ),
        ("s : SET OF INTEGER;", "s := [1, 1]; s := s + 1 + 2; RETURN (s);", "f = [2, 1]"),
        (
            "a : ARRAY [-1:1] OF INTEGER;",
            "a[-1] := 5; a[1] := a[-1] + 1; RETURN (a);",
            "(f[1] = 6) AND NOT EXISTS(f[0])",
        ),
        ("a : ARRAY [0:2] OF INTEGER;", "a := [7 : 0]; a[2] := 9; RETURN (a);", "f[0] + f[2] = 16"),
        (
            "m : LIST OF ARRAY [0:1] OF REAL;",
            "m := [[1, 2] : 2]; m[2][0] := 5; RETURN (m);",
            "f[1][0] + f[2][0] = 6",
        ),
        (
            "g : gap;",
            "g := 2; RETURN (g);",
            "('S.SPAN' IN TYPEOF(f)) AND NOT ('INTEGER' IN TYPEOF(f))",
        ),
        (
            "s : spot := origin;",
            r"s.x := 4; s\spot.y := 1; RETURN (s);",
            "(f.sum = 5) AND (origin.x = 0)",
        ),
        (
            "t : trail := trail([origin], ?, small);",
            "t.stops[1].y := 3; RETURN (t);",
            "f.stops[1].y = 3",
        ),
    ];
    for (locals, body, condition) in cases {
        assert_eq!(run(locals, body, condition), "TRUE", "{body}");
    }
    assert!(
        run("a : ARRAY [0:1] OF INTEGER;", "a[2] := 1;", "f").contains("outside the aggregate")
    );
    assert!(run("", "dozen := 1;", "f").contains("cannot be assigned"));
}

#[test]
fn functions_and_procedures() {
    let declarations = "
        FUNCTION factorial(n : INTEGER) : INTEGER;
          IF n <= 1 THEN RETURN (1); END_IF; RETURN (n * factorial(n - 1));
        END_FUNCTION;
        FUNCTION moved(s : spot) : REAL; s.x := s.x + 1; RETURN (s.x); END_FUNCTION;
        PROCEDURE raise(VAR total : INTEGER; step : INTEGER);
          total := total + step; step := 0; RETURN; total := 0;
        END_PROCEDURE;
        FUNCTION raised : LIST OF INTEGER;
          LOCAL pair : LIST OF INTEGER := [1, 5]; END_LOCAL; raise(pair[1], pair[2]); RETURN (pair);
        END_FUNCTION;
        FUNCTION outer(base : INTEGER) : INTEGER;
          FUNCTION inner(n : INTEGER) : INTEGER; calls := calls + 1; RETURN (base * n + offset); END_FUNCTION;
          CONSTANT offset : INTEGER := 100; END_CONSTANT;
          LOCAL calls : INTEGER := 0; END_LOCAL;
          IF base > 1 THEN RETURN (outer(base - 1) + inner(1) + calls); END_IF; RETURN (inner(2));
        END_FUNCTION;";
    let expressions = "factorial(10) = 3628800
        (moved(spot[1]) = 2) AND (spot[1].x = 1)
        raised = [6, 5]
        outer(2) = 205";
    assert_each(declarations, "TRUE", expressions);
}

#[test]
fn a_runaway_rule_is_stopped() {
    assert!(run("", "REPEAT; ; END_REPEAT;", "f").contains("step budget"));
    assert!(run("", "RETURN ([0 : 1000000000000]);", "f").contains("step budget"));
    assert!(run("a : ARRAY [0:1000000000000] OF REAL;", "a[0] := 1;", "f").contains("step budget"));
    assert!(
        run("s : STRING := 'a';", "REPEAT; s := s + s; END_REPEAT;", "f").contains("step budget")
    );
    assert!(
        run("l : LIST OF REAL := [1];", "REPEAT; l := l + l; END_REPEAT;", "f")
            .contains("step budget")
    );
    assert!(run("g : GENERIC;", "REPEAT; g := [g]; END_REPEAT;", "f").contains("levels deep"));
    let deep = format!("RETURN ({}f{});", "-(1 + ".repeat(60), ")".repeat(60));
    assert!(run("", &deep, "f").contains("levels deep"));
    assert!(
        truth("CONSTANT a : INTEGER := b; b : INTEGER := a; END_CONSTANT;", "a = 1")
            .contains("levels deep")
    );
}
