//! The schema-driven comparison.

use stepproof::CriterionVerdict::{Fail, Inconclusive, Pass};

use super::content::SHEET;
use super::{
    Case, Script, assert_finds_change_and_loss, assert_tells_apart, block, compare, verdict,
};
use crate::support::builder::{Angle, Length, Step};

const HISTORY: &str = "
    boss = SOLID_WITH_CIRCULAR_PROTRUSION('boss','',@solid,@origin,5.,0.,3.)
    shell = SHELLED_SOLID('shell','',@boss,(@top,@wall),1.5)
    PROCEDURAL_SOLID_REPRESENTATION_SEQUENCE('',(@boss,@shell),(),'')";

const MECHANISM: &str = "
    base = KINEMATIC_LINK('base')
    lid = KINEMATIC_LINK('lid')
    hinge = KINEMATIC_JOINT('hinge',@base,@lid)
    topology = KINEMATIC_TOPOLOGY_STRUCTURE('',(@hinge),@context)
    pair = REVOLUTE_PAIR_WITH_RANGE('hinge',*,$,@origin,@origin,@hinge,*,*,*,*,*,*,0.,1.5)
    first = RIGID_LINK_REPRESENTATION('',(@origin),@context,@base)
    second = RIGID_LINK_REPRESENTATION('',(@origin),@context,@lid)
    related = PAIR_REPRESENTATION_RELATIONSHIP('','','',@first,@second,@pair)
    MECHANISM_REPRESENTATION('box',(@related),@context,@topology)";

const PROCESS: &str = "
    drill = PROCESS_OPERATION('drill',$,'','')
    ream = PROCESS_OPERATION('ream',$,'','')
    SEQUENTIAL_METHOD('',$,@drill,@ream,1.)
    plan = PRODUCT_DEFINITION_PROCESS('plan',$,@drill,'P1')
    PROCESS_PRODUCT_ASSOCIATION('','',@definition,@plan)";

/// The instance `@owner` on the top face, with a property that holds a size of 4 mm.
fn sized(owner: &str, property: &str, representation: &str) -> String {
    format!(
        "owner = {owner}
         GEOMETRIC_ITEM_SPECIFIC_USAGE('','',@owner,@representation,@top)
         property = PROPERTY_DEFINITION('{property}','',@owner)
         size = MEASURE_REPRESENTATION_ITEM('size',LENGTH_MEASURE(4.),@unit)
         sizes = {representation}('',(@size),@context)
         PROPERTY_DEFINITION_REPRESENTATION(@property,@sizes)"
    )
}

fn cases() -> Vec<Case> {
    let case = |name, script: &str, from, to| Case(name, script.to_owned(), from, to);
    let resized = |name, script| Case(name, script, "(4.)", "(4.5)");
    let aspect = |name: &str| format!("SHAPE_ASPECT('{name}','',@shape,.T.)");
    let hole = "(CHARACTERIZED_OBJECT('',$) FEATURE_DEFINITION() INSTANCED_FEATURE() ROUND_HOLE() SHAPE_ASPECT('','',@shape,.T.))";
    let parameters = "space = ELEMENTARY_SPACE(.ES_REALS.)
        width = UNBOUND_VARIATIONAL_PARAMETER('width',@space,'width',$,MATHS_REAL(40.))";
    let joint = sized(&aspect(""), "", "REPRESENTATION")
        + "\nother = SHAPE_ASPECT('','',@shape,.T.)\nASSEMBLY_JOINT('glued','',@owner,@other,'','',@shape,.T.)";
    let secrecy = "level = SECURITY_CLASSIFICATION_LEVEL('secret')
        class = SECURITY_CLASSIFICATION('','',@level)
        APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT(@class,(@formation))";
    vec![
        case("G-DE-PA", parameters, "40.", "41."),
        case("G-DE-GC", "PGC_WITH_DIMENSION('',$,(@top),(@bottom),10.,.F.)", "10.", "11."),
        case("G-DE-GC", "PARALLEL_GEOMETRIC_CONSTRAINT('',$,(@top),(@bottom))", "@top", "@wall"),
        case("G-DE-FF", HISTORY, "0.,3.", "0.,3.5"),
        case("G-DE-HT", HISTORY, "(@boss,@shell)", "(@shell,@boss)"),
        case("D-DE-DL", SHEET, "'r1'", "'r2'"),
        resized("D-DE-SC", sized(&aspect(""), "", "SURFACE_TEXTURE_REPRESENTATION")),
        resized("D-DE-WS", sized(&aspect(""), "weld symbol", "REPRESENTATION")),
        resized("I-DE-DM", sized(&aspect(""), "revision marker", "REPRESENTATION")),
        case("I-DE-IP", secrecy, "secret", "unclassified"),
        case("I-DE-IP", "INFORMATION_RIGHT('copyright','Works','','')", "Works", "Plant"),
        case("M-DE-PP", PROCESS, "'P1'", "'P2'"),
        case("M-DE-PO", PROCESS, "@drill,@ream", "@ream,@drill"),
        resized("M-DE-MA", sized(hole, "", "SHAPE_REPRESENTATION_WITH_PARAMETERS")),
        Case("M-DE-MA", sized(hole, "", "REPRESENTATION"), "@top", "@bottom"),
        Case("M-DE-MR", joint, "@top", "@wall"),
        resized("M-DE-WF", sized(&aspect("fillet weld"), "", "REPRESENTATION")),
        resized("M-DE-ME", sized(&aspect("measurement point"), "", "REPRESENTATION")),
        case("K-DE-KI", MECHANISM, "1.5", "1.6"),
        case("K-DE-KI", MECHANISM, "REVOLUTE", "PRISMATIC"),
    ]
}

#[test]
fn each_kind_is_told_apart_by_one_value_and_has_nothing_to_say_without_data() {
    assert_finds_change_and_loss(cases());
}

fn history_verdict(a: &str, b: &str) -> stepproof::CriterionVerdict {
    verdict(&compare(a, b, &["G-DE-HT"]), "G-DE-HT")
}

#[test]
fn the_order_of_a_set_and_the_units_play_no_part() {
    let a = block().run(HISTORY);
    assert_eq!(
        history_verdict(&a, &block().run(&HISTORY.replace("@top,@wall", "@wall,@top"))),
        Pass
    );
    let in_metres = || Script::on_block(Step::in_units(Length::Metre, Angle::Degree));
    let converted = HISTORY.replace("5.,0.,3.", "0.005,0.,0.003").replace("1.5", "0.0015");
    assert_eq!(history_verdict(&a, &in_metres().run(&converted)), Pass);
    assert_eq!(history_verdict(&a, &in_metres().run(HISTORY)), Fail);
}

#[test]
fn the_order_within_an_undeclared_entity_is_not_guessed_at() {
    let script = "step = SOME_NEW_OPERATION('',(@top,@wall))
        PROCEDURAL_REPRESENTATION_SEQUENCE('',(@step),(),'')";
    let [a, b] =
        [script, &script.replace("@top,@wall", "@wall,@top")].map(|script| block().run(script));
    assert_eq!(history_verdict(&a, &b), Inconclusive);
}

#[test]
fn cycles_and_doubling_references_end() {
    let file = |last: &str| {
        let mut step = Step::default();
        let first = step.add("X()");
        let top = (0..60).fold(first, |inner, _| {
            step.add(format!("BOOLEAN_RESULT('',.UNION.,{inner},{inner})"))
        });
        step.replace(first, format!("BOOLEAN_RESULT('',.{last}.,{top},{top})"));
        step.add(format!("PROCEDURAL_REPRESENTATION_SEQUENCE('',({top}),(),'')"));
        step.text()
    };
    assert_tells_apart("G-DE-HT", &file("UNION"), &file("DIFFERENCE"));
}
