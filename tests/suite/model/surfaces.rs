//! Surfaces that bound no solid.

use std::f64::consts::PI;

use super::*;
use crate::support::builder::{Angle, Length, ORIGIN, X, Z, list};

/// The `surfaces` of a part that holds one surface in a geometric set.
fn surface(mut step: Step, write: impl FnOnce(&mut Step) -> String) -> Value {
    let record = write(&mut step);
    let surface = step.add(record);
    let set = step.add(format!("GEOMETRIC_SET('',({surface}))"));
    part_of(&mut step, &[set])["surfaces"].take()
}

fn rectangle(step: &mut Step, [left, right]: [f64; 2]) -> Id {
    let plane = step.plane(ORIGIN, Z, X);
    step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{plane},{left:?},{right:?},0.,10.,.T.,.T.)"))
}

fn boundary(step: &mut Step, entity: &str, curve: Id, sense: &str) -> Id {
    let segment = step.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{sense},{curve})"));
    step.add(format!("{entity}('',({segment}),.F.)"))
}

#[test]
fn open_shells_are_kept_apart_from_solids() {
    let mut step = Step::default();
    let (disc, cube) = (step.disc(5.), step.cuboid([2., 2., 2.]));
    let found = part_of(&mut step, &[disc, cube.id]);
    assert_class(&found["surfaces"], 25. * PI, ORIGIN);
    assert_mass(&found, cube.mass);

    let faces = step.add(format!("CONNECTED_FACE_SET('',({}))", cube.faces[1]));
    let model = step.add(format!("FACE_BASED_SURFACE_MODEL('',({faces}))"));
    let found = part_of(&mut step, &[model]);
    assert_class(&found["surfaces"], 4., [1., 1., 2.]);
    assert!(found["volume"].is_null() && found["complete"] == true);
}

#[test]
fn spline_surfaces_whose_form_implies_their_knots() {
    for (entity, area) in
        [("BEZIER_SURFACE", 8.), ("QUASI_UNIFORM_SURFACE", 8.), ("UNIFORM_SURFACE", 3.)]
    {
        let found = surface(Step::default(), |step| {
            let rows = list(
                [0., 1., 2., 3., 4.].map(|x| list([0., 1., 2.].map(|y| step.point([x, y, 0.])))),
            );
            format!("{entity}('',2,2,{rows},.UNSPECIFIED.,.F.,.F.,.F.)")
        });
        assert_class(&found, area, [2., 1., 0.]);
    }
}

#[test]
fn a_patch_with_a_collapsed_side_is_a_triangle() {
    let found = surface(Step::default(), |step| {
        let rows = list(
            [[ORIGIN, [0., 3., 0.]], [[6., 0., 0.]; 2]]
                .map(|row| list(row.map(|at| step.point(at)))),
        );
        format!("BEZIER_SURFACE('',1,1,{rows},.UNSPECIFIED.,.F.,.F.,.F.)")
    });
    assert_class(&found, 9., [2., 1., 0.]);
}

#[test]
fn trimming_parameters_are_in_the_units_of_the_context() {
    let found = surface(Step::in_units(Length::Inch, Angle::Degree), |step| {
        format!(
            "RECTANGULAR_TRIMMED_SURFACE('',{},0.,180.,0.,2.,.T.,.T.)",
            step.cylindrical_surface(ORIGIN, 10.)
        )
    });
    assert_class(&found, 10. * PI * 50.8, [0., 20. / PI, 25.4]);
}

#[test]
fn composite_surfaces_and_replicas() {
    let found = surface(Step::default(), |step| {
        let patches = [[0., 2.], [2., 6.]].map(|range| {
            let parent = rectangle(step, range);
            list(
                [step.add(format!("SURFACE_PATCH({parent},.CONTINUOUS.,.DISCONTINUOUS.,.T.,.T.)"))],
            )
        });
        format!("RECTANGULAR_COMPOSITE_SURFACE('',{})", list(patches))
    });
    assert_class(&found, 60., [3., 5., 0.]);
    let found = surface(Step::default(), |step| {
        format!("SURFACE_REPLICA('',{},{})", rectangle(step, [0., 2.]), operator(step, Z, 2., true))
    });
    assert_class(&found, 80., [2., -10., 1.]);
}

#[test]
fn a_curve_bounded_surface_with_an_implicit_outer_boundary() {
    let found = surface(Step::default(), |step| {
        let (basis, circle) = (rectangle(step, [0., 20.]), step.circle([10., 5., 0.], 3.));
        let curve = step.add(format!("SURFACE_CURVE('',{circle},({basis}),.CURVE_3D.)"));
        format!(
            "CURVE_BOUNDED_SURFACE('',{basis},({}),.T.)",
            boundary(step, "BOUNDARY_CURVE", curve, ".F.")
        )
    });
    assert_class(&found, 200. - 9. * PI, [10., 5., 0.]);
}

#[test]
fn a_surface_bounded_in_its_own_parameters() {
    let found = surface(Step::in_units(Length::Inch, Angle::Degree), |step| {
        let wall = step.cylindrical_surface(ORIGIN, 10.);
        let corners = ["0.,0.", "180.,0.", "180.,2.", "0.,2.", "0.,0."]
            .map(|uv| step.add(format!("CARTESIAN_POINT('',({uv}))")));
        let path = step.add(format!("POLYLINE('',{})", list(corners)));
        let context = step.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))");
        let holder = step.add(format!("DEFINITIONAL_REPRESENTATION('',({path}),{context})"));
        let curve = step.add(format!("BOUNDED_PCURVE('',{wall},{holder})"));
        format!(
            "CURVE_BOUNDED_SURFACE('',{wall},({}),.F.)",
            boundary(step, "OUTER_BOUNDARY_CURVE", curve, ".T.")
        )
    });
    assert_class(&found, 10. * PI * 50.8, [0., 20. / PI, 25.4]);
}
