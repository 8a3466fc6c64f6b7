//! Free curves and points.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use super::*;
use crate::support::builder::{ORIGIN, X, Xyz, Z, list};

/// The `curves` of a part that holds one curve, given by its record.
fn curve(write: impl FnOnce(&mut Step) -> String) -> Value {
    let mut step = Step::default();
    let record = write(&mut step);
    let curve = step.add(record);
    let set = step.curve_set(&[curve]);
    part_of(&mut step, &[set])["curves"].take()
}

fn trimmed(basis: Id, from: f64, to: f64) -> String {
    format!(
        "TRIMMED_CURVE('',{basis},(PARAMETER_VALUE({from:?})),(PARAMETER_VALUE({to:?})),.T.,.PARAMETER.)"
    )
}

fn conic(step: &mut Step, entity: &str, sizes: &str) -> Id {
    let axes = step.axes(ORIGIN, Z, X);
    step.add(format!("{entity}('',{axes},{sizes})"))
}

fn points(step: &mut Step, points: &[Xyz]) -> String {
    list(points.iter().map(|&point| step.point(point)))
}

/// By Simpson's rule, for lengths that have no closed form.
fn integral(of: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let width = (to - from) / 2000.;
    (0..2000)
        .map(|i| from + width * f64::from(i))
        .map(|t| width * (of(t) + 4. * of(t + width / 2.) + of(t + width)) / 6.)
        .sum()
}

#[test]
fn conics() {
    let ellipse = curve(|step| format!("ELLIPSE('',{},5.,3.)", step.axes([1., 2., 3.], Z, X)));
    assert_class(
        &ellipse,
        integral(|t| (5. * t.sin()).hypot(3. * t.cos()), 0., 2. * PI),
        [1., 2., 3.],
    );
    let parabola = curve(|step| trimmed(conic(step, "PARABOLA", "2."), 0., 1.));
    assert_near(&parabola["size"], 2. * (SQRT_2 + 1f64.asinh()), 1e-9);
    let hyperbola = curve(|step| trimmed(conic(step, "HYPERBOLA", "2.,3."), -1., 1.));
    assert_near(
        &hyperbola["size"],
        integral(|t| (2. * t.sinh()).hypot(3. * t.cosh()), -1., 1.),
        1e-9,
    );
}

#[test]
fn the_sense_of_a_trimmed_circle_picks_the_arc() {
    for (sense, length, centre) in [(".T.", 5. * PI, 20. / PI), (".F.", 15. * PI, -20. / (3. * PI))]
    {
        let by_parameters =
            curve(|step| trimmed(step.circle(ORIGIN, 10.), 0., FRAC_PI_2).replace(".T.", sense));
        let by_points = curve(|step| {
            let (circle, from, to) =
                (step.circle(ORIGIN, 10.), step.point([10., 0., 0.]), step.point([0., 10., 0.]));
            format!("TRIMMED_CURVE('',{circle},({from}),({to}),{sense},.CARTESIAN.)")
        });
        assert_class(&by_parameters, length, [centre, centre, 0.]);
        assert_class(&by_points, length, [centre, centre, 0.]);
    }
}

#[test]
fn trimming_points_outrank_parameters_that_disagree_and_it_is_said() {
    let mut step = Step::default();
    let (circle, from, to) =
        (step.circle(ORIGIN, 10.), step.point([10., 0., 0.]), step.point([0., 10., 0.]));
    let arc = step.add(format!("TRIMMED_CURVE('',{circle},({from},PARAMETER_VALUE(0.)),({to},PARAMETER_VALUE(90.)),.T.,.PARAMETER.)"));
    assert_near(&part_of(&mut step, &[arc])["curves"]["size"], 5. * PI, 1e-9);
    assert_noted(&measure(&step), "disagree");
}

#[test]
fn splines_whose_form_implies_their_knots() {
    let straight = [0., 1., 2., 3., 4.].map(|x| [x, 0., 0.]);
    // An unclamped quadratic starts and ends halfway between its outer control points.
    for (entity, length) in
        [("BEZIER_CURVE", 4.), ("QUASI_UNIFORM_CURVE", 4.), ("UNIFORM_CURVE", 3.)]
    {
        let found = curve(|step| {
            format!("{entity}('',2,{},.UNSPECIFIED.,.F.,.F.)", points(step, &straight))
        });
        assert_class(&found, length, [2., 0., 0.]);
    }
    let quarter = curve(|step| {
        format!(
            "(BEZIER_CURVE() BOUNDED_CURVE() B_SPLINE_CURVE(2,{},.CIRCULAR_ARC.,.F.,.F.) CURVE() GEOMETRIC_REPRESENTATION_ITEM() \
             RATIONAL_B_SPLINE_CURVE((1.,{},1.)) REPRESENTATION_ITEM(''))",
            points(step, &[X, [1., 1., 0.], [0., 1., 0.]]),
            0.5 * SQRT_2
        )
    });
    assert_class(&quarter, FRAC_PI_2, [2. / PI, 2. / PI, 0.]);
}

#[test]
fn a_closed_unclamped_spline() {
    let square =
        [[1., 1., 0.], [-1., 1., 0.], [-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]];
    let found = curve(|step| {
        let (controls, counts, knots) =
            (points(step, &square), list([1; 9]), list((0..9).map(|knot| format!("{knot}."))));
        format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',2,{controls},.UNSPECIFIED.,.T.,.F.,{counts},{knots},.UNIFORM_KNOTS.)"
        )
    });
    // Four parabolic arcs, each from the middle of one side to the middle of the next.
    assert_class(&found, 4. * integral(|t| 2. * t.hypot(1. - t), 0., 1.), ORIGIN);
}

#[test]
fn polylines_and_composite_curves() {
    let corner = [ORIGIN, [4., 0., 0.], [4., 4., 0.]];
    assert_class(
        &curve(|step| format!("POLYLINE('',{})", points(step, &corner))),
        8.,
        [3., 1., 0.],
    );
    assert_class(&curve(|step| trimmed(step.polyline(&corner), 0.5, 1.5)), 4., [3.5, 0.5, 0.]);
    let composite = |step: &mut Step| {
        let (first, second) =
            (step.segment(corner[0], corner[1]), step.segment(corner[2], corner[1]));
        let first = step
            .add(format!("REPARAMETRISED_COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{first},10.)"));
        let second = step.add(format!("COMPOSITE_CURVE_SEGMENT(.DISCONTINUOUS.,.F.,{second})"));
        format!("COMPOSITE_CURVE('',({first},{second}),.F.)")
    };
    assert_class(&curve(composite), 8., [3., 1., 0.]);
    let middle = curve(|step| {
        let record = composite(step);
        trimmed(step.add(record), 5., 10.5)
    });
    assert_class(&middle, 4., [3.5, 0.5, 0.]);
}

#[test]
fn offsets_and_replicas() {
    // The offset is along the reference direction crossed with the tangent: inwards here.
    let inner = curve(|step| {
        format!("OFFSET_CURVE_3D('',{},2.,.F.,{})", step.circle(ORIGIN, 10.), step.direction(Z))
    });
    assert_class(&inner, 16. * PI, ORIGIN);
    let replica = curve(|step| {
        format!(
            "CURVE_REPLICA('',{},{})",
            step.segment(ORIGIN, [0., 4., 0.]),
            operator(step, Z, 3., true)
        )
    });
    assert_class(&replica, 12., [0., -6., 1.]);
}

#[test]
fn wireframe_models_count_each_edge_once() {
    let mut step = Step::default();
    let (rim, _) = step.rim([0., 0., 2.], 5.);
    let (bound, set) = (
        step.bound(&[(rim, true), (rim, false)]),
        step.add(format!("CONNECTED_EDGE_SET('',({rim}))")),
    );
    let shell = step.add(format!("WIRE_SHELL('',({}))", references(&step, bound)[0]));
    for record in [
        format!("EDGE_BASED_WIREFRAME_MODEL('',({set}))"),
        format!("SHELL_BASED_WIREFRAME_MODEL('',({shell}))"),
    ] {
        let model = step.add(record);
        assert_class(&part_of(&mut step, &[model])["curves"], 10. * PI, [0., 0., 2.]);
    }
}

#[test]
fn points_of_every_kind() {
    let mut step = Step::default();
    let (line, wall, parent) =
        (step.line(ORIGIN, [8., 0., 0.]), step.cylindrical_surface(ORIGIN, 2.), step.point(X));
    let moved = operator(&mut step, Z, 2., false);
    let kinds = [
        ("CARTESIAN_POINT('',(1.,2.,3.))".into(), [1., 2., 3.]),
        (format!("CYLINDRICAL_POINT('',*,2.,{FRAC_PI_2},5.)"), [0., 2., 5.]),
        (format!("SPHERICAL_POINT('',*,2.,{FRAC_PI_2},{PI})"), [-2., 0., 0.]),
        (format!("POINT_ON_CURVE('',{line},0.25)"), [2., 0., 0.]),
        (format!("POINT_ON_SURFACE('',{wall},{PI},7.)"), [-2., 0., 7.]),
        (format!("POINT_REPLICA('',{parent},{moved})"), [2., 0., 1.]),
    ];
    for (record, at) in kinds {
        let point = step.add(record);
        let set = step.curve_set(&[point]);
        assert_class(&part_of(&mut step, &[set])["points"], 1., at);
    }
}

#[test]
fn supplemental_geometry_annotation_and_whole_lines_are_left_out() {
    let mut step = Step::default();
    let curves = [1., 10., 100.].map(|length| step.segment(ORIGIN, [length, 0., 0.]));
    let [own, supplemental, drawn] = curves.map(|curve| step.curve_set(&[curve]));
    step.add(format!("ANNOTATION_CURVE_OCCURRENCE('',(),{drawn})"));
    let line = step.line(ORIGIN, X);
    let part = step.part("part", &[own, drawn, line]);
    let construction = step.representation("CONSTRUCTIVE_GEOMETRY_REPRESENTATION", &[supplemental]);
    step.add(format!(
        "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('','',{},{construction})",
        part.representation
    ));
    assert_class(&product(&step, part)["curves"], 1., [0.5, 0., 0.]);
    assert_noted(&measure(&step), "the line is unbounded");
}
