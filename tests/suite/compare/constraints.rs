//! Assembly constraints, and references through several levels.

use super::{Case, Script, assert_tells_apart};
use crate::support::builder::{Step, shift};

const CONSTRAINT: &str = "
    first = REPRESENTATIVE_SHAPE_REPRESENTATION('',(@lower),@context)
    SHAPE_DEFINITION_REPRESENTATION(@left_shape,@first)
    second = REPRESENTATIVE_SHAPE_REPRESENTATION('',(@upper),@context)
    SHAPE_DEFINITION_REPRESENTATION(@right_shape,@second)
    link = ITEM_DEFINED_TRANSFORMATION('',$,@lower,@upper)";
const DISTANCE: &str = "
    SURFACE_DISTANCE_ASSEMBLY_CONSTRAINT_WITH_DIMENSION('gap',$,(@lower),(@upper),'',$,@first,@second,@link,(),10.)";
const ANGLE: &str = "
    ANGLE_ASSEMBLY_CONSTRAINT_WITH_DIMENSION('tilt',$,(@lower),(@upper),'',$,@first,@second,@link,0.5)";
const PARALLEL: &str = "
    PARALLEL_ASSEMBLY_CONSTRAINT('',$,(@lower),(@upper),'',$,@first,@second,@link)";
const DESIGNATOR: &str = "MULTI_LEVEL_REFERENCE_DESIGNATOR('','',$,*,*,$,(@outer,@left))";
const HIGHER_USAGE: &str = "SPECIFIED_HIGHER_USAGE_OCCURRENCE('','',$,@root,@block,$,@outer,@left)";

/// Two blocks in a sub-assembly.
pub(super) fn stack() -> Script {
    let mut step = Step::default();
    let solid = step.cuboid([10., 10., 10.]);
    let block = step.part("block", &[solid.id]);
    let (pair, inner) =
        step.assembly("pair", &[(block, shift([0.; 3])), (block, shift([0., 0., 20.]))]);
    let (root, outer) = step.assembly("root", &[(pair, shift([5., 0., 0.]))]);
    let names = [
        ("lower", solid.faces[0]),
        ("upper", solid.faces[1]),
        ("wall", solid.faces[2]),
        ("block", block.definition),
        ("root", root.definition),
        ("context", block.context.id),
        ("left", inner[0].id),
        ("right", inner[1].id),
        ("left_shape", inner[0].shape),
        ("right_shape", inner[1].shape),
        ("left_link", inner[0].link),
        ("right_link", inner[1].link),
        ("outer", outer[0].id),
    ];
    Script::new(step, names)
}

pub(super) fn cases() -> Vec<Case> {
    let case = |name, constraint, from, to| Case(name, [CONSTRAINT, constraint].concat(), from, to);
    let levels = "different_component_identification_via_multi_level_reference";
    vec![
        case("A-CN-AS", PARALLEL, "(@lower),(@upper)", "(@wall),(@upper)"),
        case("missing_assembly_constraint", PARALLEL, PARALLEL, ""),
        case("missing_assembly_constraint", PARALLEL, "@right_shape", "@left_shape"),
        case("different_assembly_constraint_type", PARALLEL, "PARALLEL", "PERPENDICULAR"),
        case("different_length_of_assembly_constraint", DISTANCE, "10.", "10.05"),
        case("different_angle_of_assembly_constraint", ANGLE, "0.5", "0.51"),
        Case(levels, DESIGNATOR.into(), "@left", "@right"),
        Case(levels, HIGHER_USAGE.into(), "@left", "@right"),
    ]
}

#[test]
fn each_criterion_finds_its_change() {
    for case in cases() {
        let [a, b] = case.files(stack);
        assert_tells_apart(case.0, &a, &b);
    }
}
