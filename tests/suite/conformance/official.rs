//! The official schemas: choosing an edition, the shortcuts and the errata.

use std::sync::OnceLock;

use stepproof::StepFile;
use stepproof::conformance::{ConformOptions, Conformance, SchemaSet};

use super::{exchange, summary};
use crate::support::shared;

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
const SPACE: &str =
    "#90=GEOMETRIC_REPRESENTATION_CONTEXT('','',3); #91=CARTESIAN_POINT('',(0.,0.,0.));
    #92=AXIS2_PLACEMENT_3D('',#91,$,$);";

fn schemas() -> Option<&'static SchemaSet> {
    static SCHEMAS: OnceLock<Option<SchemaSet>> = OnceLock::new();
    SCHEMAS.get_or_init(|| Some(SchemaSet::open(shared("schemas")?).unwrap())).as_ref()
}

fn ap242(version: u32) -> String {
    format!("{AP242} {{ 1 0 10303 442 {version} 1 4 }}")
}

/// Checks one rule, with or without shortcuts and errata.
fn conform(schema: &str, data: &str, rule: &str, literal: bool) -> Option<Conformance> {
    let mut options = ConformOptions::default();
    (options.select, options.literal) = (vec![rule.to_owned()], literal);
    Some(
        StepFile::from_bytes(exchange(schema, data))
            .unwrap()
            .conform(schemas()?, &options)
            .unwrap(),
    )
}

#[test]
fn the_header_picks_the_edition() {
    let cases = [
        (ap242(1), "ap242e1", false),
        (ap242(2), "ap242e2", false),
        (ap242(3), "ap242e2", false),
        (ap242(4), "ap242e3", false),
        (ap242(5), "ap242e4", false),
        (ap242(7), "ap242e4", false),
        (ap242(99), "ap242e4", true),
        (AP242.to_owned(), "ap242e4", true),
        ("CONFIG_CONTROL_DESIGN".to_owned(), "ap203e1", false),
        ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }".to_owned(), "ap214e3", false),
        ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 2 }".to_owned(), "ap214e3", true),
        ("IFC4".to_owned(), "ifc4", false),
    ];
    for (declared, file, nearest) in cases {
        let Some(result) = conform(&declared, "#1=A();", "header", false) else { return };
        let used = result.schema.unwrap();
        assert!(used.path.contains(file) && used.nearest == nearest, "{declared}: {used:?}");
    }
    let result = conform("SHIP_DESIGN", "#1=A();", "header", false).unwrap();
    assert!(result.schema.is_none() && result.reason.unwrap().contains("schema add"));
}

#[test]
fn shortcuts_give_what_the_functions_give() {
    let Some(schemas) = schemas() else { return };
    let mut literal = ConformOptions::default();
    literal.literal = true;
    for name in [
        "caxif/io1-cm-214.stp",
        "caxif/rounds/tr9_exd-db.stp",
        "nist/nist_ctc_01_asme1_ap242-e1.stp",
    ] {
        let Some(path) = shared(&format!("corpus/{name}")) else { return };
        let file = StepFile::open(path).unwrap();
        let (mut fast, slow) = (
            file.conform(schemas, &ConformOptions::default()).unwrap(),
            file.conform(schemas, &literal).unwrap(),
        );
        fast.findings.append(&mut fast.errata);
        let [mut found, mut expected] = [&fast, &slow].map(summary);
        found.sort();
        expected.sort();
        assert!(!found.is_empty() && found == expected, "{name}");
        assert_eq!(
            (fast.rules.evaluated, fast.rules.unknown, 0),
            (slow.rules.evaluated, slow.rules.unknown, slow.rules.not_evaluated)
        );
    }
}

/// Run as written, the search from the point would take 2^40 paths.
#[test]
fn every_application_protocol_has_its_shortcuts() {
    let level = |n| {
        format!(
            "#{}=POINT_REPLICA('',#{n},#{}); #{}=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,$,#{n},$,$);",
            n + 2,
            n + 1,
            n + 1
        )
    };
    let ladder: String = (100..180).step_by(2).map(level).collect();
    let data = format!(
        "{SPACE} #100=CARTESIAN_POINT('',(0.,0.,0.)); {ladder} #1=REPRESENTATION('',(#180),#90);"
    );
    let others = ["CONFIG_CONTROL_DESIGN", "AP203_ED2", "AUTOMOTIVE_DESIGN"].map(str::to_owned);
    for schema in [1, 3, 4, 7].map(ap242).iter().chain(&others) {
        let Some(result) = conform(schema, &data, "representation_item.wr1", false) else { return };
        assert_eq!(
            summary(&result),
            ["where-rule #91 representation_item.wr1", "where-rule #92 representation_item.wr1"]
        );
        assert!(
            conform(schema, &data, "compatible_dimension", false).unwrap().unevaluated.is_empty(),
            "{schema}"
        );
        assert!(result.unevaluated.is_empty(), "{schema}");
    }
}

#[test]
fn items_that_use_each_other_are_in_the_same_representations() {
    let data = format!(
        "{SPACE} #1=POINT_REPLICA('',#2,$); #2=POINT_REPLICA('',#3,$); #3=POINT_REPLICA('',#1,$);
         #4=REPRESENTATION('',(#2,#92),#90); #5=POINT_REPLICA('',#5,$);"
    );
    for literal in [false, true] {
        let Some(result) = conform(&ap242(7), &data, "representation_item.wr1", literal) else {
            return;
        };
        assert_eq!(summary(&result), ["where-rule #5 representation_item.wr1"]);
    }
}

#[test]
fn a_negative_first_weight_is_found_despite_misprinted_initializers() {
    let data = "#1=(BOUNDED_SURFACE()B_SPLINE_SURFACE(1,1,((#91,#91),(#91,#91)),.UNSPECIFIED.,.F.,.F.,.F.)BEZIER_SURFACE()
        GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE(((W,1.),(1.,1.)))REPRESENTATION_ITEM('')SURFACE());";
    for schema in [ap242(1), ap242(7), "CONFIG_CONTROL_DESIGN".to_owned()] {
        for (weight, findings) in [("(1.", 0), ("(-1.", 1)] {
            let data = format!("{SPACE} {}", data.replace("(W", weight));
            let Some(result) = conform(&schema, &data, "rational_b_spline_surface.wr2", false)
            else {
                return;
            };
            assert_eq!((result.findings.len(), result.rules.evaluated), (findings, 1), "{schema}");
        }
    }
}

#[test]
fn an_erratum_excuses_only_what_is_sound() {
    let (ap214, ap242) = ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }", &ap242(1)[..]);
    // The schema, the rule, the data, and what stands for `~` in a sound file and in a faulty one.
    let cases = [
        (ap242, "advanced_brep_shape_representation",
         "#1=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#2),#90); #2=BREP_WITH_VOIDS('',#3,(#4)); #3=CLOSED_SHELL('',(#6));
          #4=ORIENTED_CLOSED_SHELL('',*,#5,.F.); #5=CLOSED_SHELL('',(#7)); #6=ADVANCED_FACE('',(),$,.T.); #7=~('',(),$,.T.);",
         "ADVANCED_FACE", "FACE_SURFACE"),
        (ap242, "surface_style_rendering_with_properties.wr1",
            "#1=SURFACE_STYLE_RENDERING_WITH_PROPERTIES($,$,(~)); #2=SURFACE_STYLE_TRANSPARENT(0.); #3=SURFACE_STYLE_TRANSPARENT(1.);",
            "#2",
            "#2,#3",
        ),
        (
            ap242,
            "unequally_disposed_geometric_tolerance.wr1",
            "#1=UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE('',$,$,$,#2); #2=LENGTH_MEASURE_WITH_UNIT(~,$);",
            "LENGTH_MEASURE(1.)",
            "DESCRIPTIVE_MEASURE('a')",
        ),
        (
            ap242,
            "item_identified_representation_usage.wr1",
            "#1=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,$,#2,SET_REPRESENTATION_ITEM((#91,#92))); #2=REPRESENTATION('',(~),#90);",
            "#92",
            "#91",
        ),
        (
            ap214,
            "annotation_occurrence.wr2",
            "#1=ANNOTATION_OCCURRENCE('',(),#91); #2=~('',(#1),#90);",
            "DRAUGHTING_MODEL",
            "REPRESENTATION",
        ),
        (
            ap214,
            "draughting_annotation_occurrence.wr7",
            "#1=DRAUGHTING_ANNOTATION_OCCURRENCE('',(),#91);",
            "",
            "",
        ),
        (
            ap214,
            "subtype_mandatory_founded_item.wr1",
            "#1=~;",
            "FILL_AREA_STYLE('',())",
            "FOUNDED_ITEM()",
        ),
        (
            ap214,
            "application_protocol_definition_required.wr1",
            "#1=APPLICATION_CONTEXT(''); #2=APPLICATION_PROTOCOL_DEFINITION('','~',2010,#1);",
            "automotive_design",
            "other",
        ),
        (
            ap214,
            "mapped_item.wr1",
            "#1=MAPPED_ITEM('',#2,#92); #2=REPRESENTATION_MAP(#92,#3); #3=REPRESENTATION('',(~),#90); #4=REPRESENTATION('',(#1),#90);",
            "#92",
            "#92,#1",
        ),
    ];
    for (schema, rule, data, sound, faulty) in cases {
        let counts = |filling, literal| {
            let result =
                conform(schema, &format!("{SPACE} {}", data.replace('~', filling)), rule, literal)?;
            Some((result.findings.len(), result.errata.len()))
        };
        let Some(excused) = counts(sound, false) else { return };
        assert_eq!((excused, counts(sound, true)), ((0, 1), Some((1, 0))), "{rule}");
        assert!(faulty.is_empty() || counts(faulty, false) == Some((1, 0)), "{rule}");
    }
}
