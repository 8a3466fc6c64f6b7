//! `UNIQUE`, `INVERSE`, `WHERE` and global rules, and what their findings say.

use stepproof::StepFile;
use stepproof::conformance::{ConformOptions, Conformance, SchemaSet};

use super::{conform, conform_text, exchange, summary};

const PIPES: &str = "
    ENTITY pipe; tag : OPTIONAL STRING; bore, wall : REAL;
    DERIVE outside : REAL := bore + 2 * wall;
    INVERSE run : line FOR pipes;
    UNIQUE by_tag : tag;
    WHERE
      thin : (wall > 0) AND (* a remark *)
        (outside < 2 * bore);
      tag <> 'scrap';
    END_ENTITY;
    ENTITY bend SUBTYPE OF (pipe); radius : REAL; WHERE gentle : 1 / radius < 1; END_ENTITY;
    ENTITY line; pipes : SET OF pipe; END_ENTITY;
    RULE stock FOR (pipe, line);
      LOCAL widest : REAL := 100; END_LOCAL;
      widest := widest / 2;
    WHERE
      fits : SIZEOF(QUERY(p <* pipe | p.bore > widest)) = 0;
      single : SIZEOF(line) = 1;
    END_RULE;";

fn values(result: &Conformance) -> Vec<String> {
    result.findings[0]
        .values
        .iter()
        .map(|value| format!("{} = {}", value.expression, value.value))
        .collect()
}

#[test]
fn only_false_violates() {
    let result = conform(PIPES, "#1=PIPE($,10.,1.); #2=PIPE($,10.,1.); #3=LINE((#1,#2));");
    assert!(result.conforms(), "{result:#?}");
    // Two WHERE rules and a UNIQUE rule on each pipe, and two global ones; no pipe has a tag.
    assert_eq!((result.rules.evaluated, result.rules.unknown), (8, 4));
}

#[test]
fn a_finding_has_the_rule_and_the_values_that_broke_it() {
    let result = conform(PIPES, "#3=LINE((#7));\n#7=BEND('a',10.,6.,5.);");
    assert_eq!(summary(&result), ["where-rule #7 pipe.thin"]);
    assert_eq!(result.findings[0].line, Some(9));
    assert_eq!(
        result.findings[0].rule_text.as_deref(),
        Some("thin : (wall > 0) AND (outside < 2 * bore);")
    );
    assert_eq!(values(&result), ["outside = 22.0", "2 * bore = 20.0"]);
    assert_eq!(
        summary(&conform(PIPES, "#1=PIPE('scrap',9.,1.); #3=LINE((#1));")),
        ["where-rule #1 pipe.2"]
    );
}

#[test]
fn unique_rules_span_subtypes_and_name_each_instance() {
    let result = conform(
        PIPES,
        "#1=PIPE('a',9.,1.); #2=BEND('a',9.,1.,5.); #3=PIPE('b',9.,1.); #4=LINE((#1,#2,#3));",
    );
    assert_eq!(summary(&result), ["unique-rule #1 pipe.by_tag", "unique-rule #2 pipe.by_tag"]);
    assert_eq!(values(&result), ["tag = 'a'"]);
}

#[test]
fn inverse_attributes_count_their_users() {
    let result =
        conform(PIPES, "#1=PIPE($,9.,1.); #2=PIPE($,9.,1.); #3=LINE((#1)); #4=LINE((#1));");
    assert_eq!(
        summary(&result),
        ["inverse-count #1 pipe.run", "inverse-count #2 pipe.run", "global-rule stock.single"]
    );
}

#[test]
fn a_global_rule_names_the_instances_that_it_forbids() {
    let result = conform(
        PIPES,
        "#1=PIPE($,60.,1.); #2=PIPE($,9.,1.); #3=PIPE($,70.,1.); #4=LINE((#1,#2,#3));",
    );
    assert_eq!(summary(&result), ["global-rule #1 stock.fits", "global-rule #3 stock.fits"]);
    assert_eq!(values(&result), ["#1 = PIPE(tag: ?, bore: 60.0, wall: 1.0)"]);
}

#[test]
fn a_rule_that_errs_is_neither_a_pass_nor_a_violation() {
    let result = conform(PIPES, "#1=BEND($,9.,1.,0.); #2=BEND($,9.,1.,0.); #3=LINE((#1,#2));");
    assert!(result.findings.is_empty() && !result.conforms());
    let [skipped] = &result.unevaluated[..] else { panic!("{result:#?}") };
    assert_eq!(
        (skipped.rule.as_str(), skipped.count, skipped.instance),
        ("bend.gentle", 2, Some(1))
    );
    assert_eq!(result.rules.not_evaluated, 2);
}

#[test]
fn one_runaway_instance_does_not_cost_the_others_their_verdict() {
    let schema = "ENTITY link; next : OPTIONAL link; n : INTEGER;
        DERIVE depth : INTEGER := NVL(next.depth, 0) + 1;
        WHERE short : depth < 2; ends : settles(n); END_ENTITY;
        FUNCTION settles(n : INTEGER) : BOOLEAN; REPEAT WHILE n = 0; ; END_REPEAT; RETURN (n > 0); END_FUNCTION;";
    let mut options = ConformOptions::default();
    options.max_steps = Some(100_000);
    let result = conform_text(
        schema,
        &exchange("S", "#1=LINK(#1,0); #2=LINK($,-1); #3=LINK(#2,1);"),
        &options,
    );
    assert_eq!(summary(&result), ["where-rule #2 link.ends", "where-rule #3 link.short"]);
    assert_eq!(result.rules.not_evaluated, 2);
}

#[test]
fn select_and_ignore_take_codes_and_rules() {
    let text = exchange("S", "#1=BEND('scrap',9.,-1.,0.5); #2=BOLT();");
    let run = |select: &[&str], ignore: &[&str]| {
        let mut options = ConformOptions::default();
        options.select = select.iter().map(|&name| name.into()).collect();
        options.ignore = ignore.iter().map(|&name| name.into()).collect();
        conform_text(PIPES, &text, &options)
    };
    assert_eq!(
        summary(&run(&["unknown-entity", "Bend.Gentle"], &[])),
        ["where-rule #1 bend.gentle", "unknown-entity #2"]
    );
    assert_eq!(summary(&run(&["pipe"], &["pipe.thin", "inverse-count"])), ["where-rule #1 pipe.2"]);
    assert_eq!(summary(&run(&[], &["where-rule", "stock", "pipe.run"])), ["unknown-entity #2"]);
    assert!(run(&["stock.fits"], &[]).conforms());
    assert!(run(&["stock.fit"], &[]).reason.unwrap().contains("`stock.fit` is no code"));
}

#[test]
fn rules_see_across_schemas() {
    let express = "SCHEMA top; USE FROM base (disc AS wheel); REFERENCE FROM base (wide);
          ENTITY cart; on : wheel; WHERE rolls : wide(on) AND (TYPEOF(on) = ['BASE.DISC', 'TOP.WHEEL']); END_ENTITY;
        END_SCHEMA;
        SCHEMA base; ENTITY disc; size : REAL; END_ENTITY;
          FUNCTION wide(d : disc) : BOOLEAN; RETURN (d.size > 1); END_FUNCTION;
        END_SCHEMA;";
    let file = StepFile::from_bytes(exchange(
        "TOP",
        "#1=WHEEL(2.); #2=CART(#1); #3=WHEEL(1.); #4=CART(#3);",
    ))
    .unwrap();
    let result = file
        .conform(&SchemaSet::from_text("two.exp", express).unwrap(), &ConformOptions::default())
        .unwrap();
    assert_eq!(summary(&result), ["where-rule #4 cart.rolls"]);
}
