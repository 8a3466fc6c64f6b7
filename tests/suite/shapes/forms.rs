//! One shape in several forms.

use std::f64::consts::PI;

use super::{compare, compare_within, mesh_cylinder, part, polygons, rectangle, spline_sheet};
use crate::support::builder::{Step, X, Y, Z, frame, shift};

#[test]
fn seams_and_splines_make_no_difference() {
    let turned = |step: &mut Step| {
        step.moved(frame([0.; 3], [0., 0., 1.]), |step| step.spline_cylinder(6., 30.)).id
    };
    let forms = [
        part(|step| vec![step.cylinder(6., 30.).id]),
        part(|step| vec![step.seamed_cylinder(6., 30.).id]),
        part(|step| vec![step.spline_cylinder(6., 30.).id]),
        part(|step| vec![turned(step)]),
    ];
    for (index, a) in forms.iter().enumerate() {
        for b in &forms[index..] {
            let found = compare(a, b);
            found.is("equivalent").measures("G-MD-FA", 0.);
            found.has("pass", &["G-MD-ED", "G-MM-FA", "G-MM-ED", "G-MI-FA", "G-MI-ED"]);
        }
    }
}

#[test]
fn a_torus_is_a_revolved_circle() {
    let revolved = |minor: f64| {
        part(|step| {
            let (section, origin, up) =
                (step.ring_section(20., minor), step.point([0.; 3]), step.direction(Z));
            let axis = step.add(format!("AXIS1_PLACEMENT('',{origin},{up})"));
            let surface = step.add(format!("SURFACE_OF_REVOLUTION('',{section},{axis})"));
            vec![step.ring(surface, 20., minor).id]
        })
    };
    let torus = part(|step| vec![step.torus(20., 4.).id]);
    compare(&torus, &revolved(4.)).is("equivalent").measures("G-MD-FA", 0.);
    compare(&torus, &revolved(4.012)).is("different").measures("G-MD-FA", 0.012);
}

#[test]
fn a_sphere_has_no_poles() {
    let ball = |place| part(|step| vec![step.moved(place, |step| step.sphere(15.)).id]);
    compare(&ball(shift([0.; 3])), &ball(frame([0.; 3], [1., 2., 0.]))).is("equivalent");
    let moved = ball(frame([0.002, 0.006, 0.003], [1., 2., 0.]));
    compare(&ball(shift([0.; 3])), &moved).is("equivalent").measures("G-MD-FA", 0.007);
}

#[test]
fn the_two_caps_within_one_circle_differ() {
    let cap = |upper: bool| {
        part(|step| {
            let (axes, (rim, _)) = (step.axes([0.; 3], Z, X), step.rim([0., 0., 3.], 4.));
            let sphere = step.add(format!("SPHERICAL_SURFACE('',{axes},5.)"));
            let bound = step.bound(&[(rim, upper)]);
            let face = step.face(sphere, true, &[bound]);
            vec![step.sheet(&[face])]
        })
    };
    compare(&cap(true), &cap(false)).has("pass", &["G-MD-ED"]).measures("G-MD-FA", 4_f64.hypot(8.));
}

#[test]
fn splines_with_other_knots_are_one_surface() {
    // Control points that are a product of their abscissae give z = xy / 400 whatever the knots.
    let saddle = |knots: &'static [f64], lift: f64| {
        let knot = |i: usize| knots[i.saturating_sub(3).min(knots.len() - 1)];
        let abscissa = move |i: usize| (knot(i + 1) + knot(i + 2) + knot(i + 3)) / 3.;
        part(|step| vec![spline_sheet(step, knots, |i, j| abscissa(i) * abscissa(j) / 400. + lift)])
    };
    let coarse = saddle(&[0., 40.], 0.);
    compare(&coarse, &saddle(&[0., 3., 17., 18., 40.], 0.))
        .is("equivalent")
        .measures("G-MD-FA", 0.);
    compare(&coarse, &saddle(&[0., 3., 17., 18., 40.], 0.02))
        .has("fail", &["G-MD-FA"])
        .measures("G-MD-FA", 0.02);
}

#[test]
fn a_mesh_is_compared_with_a_solid() {
    let block = part(|step| vec![step.cuboid([10., 20., 30.]).id]);
    let mesh = part(|step| vec![step.mesh_cuboid([10., 20., 30.]).id]);
    compare(&block, &mesh).is("equivalent").has("pass", &["G-MM-FA", "G-MI-FA", "G-MD-ED"]);
    compare(&block, &part(|step| vec![step.faceted_cuboid([10., 20., 30.]).id])).is("equivalent");
    let rod = part(|step| vec![step.cylinder(6., 30.).id]);
    let prism = |sides| part(|step| vec![mesh_cylinder(step, 6., 30., sides)]);
    let sag = |sides: f64| 6. * (1. - (PI / sides).cos());
    compare(&rod, &prism(64)).is("equivalent").measures("G-MD-FA", sag(64.));
    compare(&prism(48), &rod).is("different").measures("G-MD-FA", sag(48.));
    compare_within(&prism(48), &rod, 0.02).is("equivalent");
    compare(&prism(8), &prism(16)).is("different").measures("G-MD-FA", sag(8.));
}

#[test]
fn a_mesh_that_only_shows_a_solid_is_left_out() {
    let with_mesh = |at: f64| {
        part(|step| {
            let mesh = step.moved(shift([at, 0., 0.]), |step| mesh_cylinder(step, 6., 30., 8));
            vec![step.cylinder(6., 30.).id, mesh]
        })
    };
    let rod = part(|step| vec![step.cylinder(6., 30.).id]);
    compare(&rod, &with_mesh(0.)).is("equivalent");
    compare(&rod, &with_mesh(20.)).is("different").measures("G-MD-FA", 20.);
}

#[test]
fn bodies_that_touch_are_paired_one_to_one() {
    let blocks = |order: [f64; 2]| {
        part(|step| {
            order.map(|x| step.moved(shift([x, 0., 0.]), |step| step.cuboid([10.; 3])).id).to_vec()
        })
    };
    let found = compare(&blocks([0., 10.]), &blocks([10., 0.]));
    found.is("equivalent").has("pass", &["G-MM-FA", "G-MM-ED", "G-MI-FA", "G-MI-ED"]);
}

#[test]
fn a_tangent_edge_may_be_anywhere() {
    // A flat strip runs into a cylinder of radius 10; the second one takes over 0.1 mm later.
    let bend = |start: f64| {
        part(|step| {
            let circle = step.axes([0., 0., 10.], Y.map(|value| -value), Z.map(|value| -value));
            let circle = step.add(format!("CIRCLE('',{circle},10.)"));
            let arc = step.trimmed(circle, &step.angle(start / 10.), &step.angle(0.5), true);
            let along = step.direction(Y);
            let along = step.add(format!("VECTOR('',{along},1.)"));
            let wall = step.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{arc},{along})"));
            let end = step.angle(0.5 - start / 10.);
            let wall =
                step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{wall},0.,{end},0.,50.,.T.,.T.)"));
            let flat = polygons(step, &[&rectangle([-20., start], [0., 50.])]);
            vec![flat, step.add(format!("GEOMETRIC_SET('',({wall}))"))]
        })
    };
    compare(&bend(0.), &bend(0.1))
        .has("pass", &["G-MD-FA"])
        .measures("G-MD-FA", 10_f64.hypot(0.1) - 10.);
}
