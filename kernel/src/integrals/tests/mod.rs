//! The integrator against closed forms.

mod arcs;
mod cubics;
mod faults;
mod gaps;
mod shapes;

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix3, Rotation3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use shapes::{Case, circle, frame};

use super::*;
use crate::geometry::{
    Curve, Frame, Interval, Mesh, Outline, Point, Surface, Transform, Uv, Vector,
};

/// The values must be within their stated errors, and those errors within the accuracy.
fn miss(case: &Case, accuracy: f64) -> Option<String> {
    let measures = measure_body(&case.body, &Settings { accuracy, ..Settings::default() });
    let (solid, skin) = match (measures.volume, measures.area) {
        (Ok(solid), Ok(skin)) => (solid, skin),
        (Err(error), _) | (_, Err(error)) => return Some(format!("{}: {error}", case.name)),
    };
    let (volume, area, centroid) = (solid.size(), skin.size(), solid.centroid()?);
    let checks = [
        ("volume", (volume.value - case.volume).abs(), volume.error, case.volume),
        ("area", (area.value - case.area).abs(), area.error, case.area),
        ("centroid", (centroid.value - case.centroid).norm(), centroid.error, case.area.sqrt()),
    ];
    let wrong = checks.into_iter().find(|&(_, off, error, scale)| {
        !(off <= error + 1e-14 * scale && error <= accuracy * scale)
    });
    let wrong = wrong.map(|(what, off, error, scale)| {
        format!("{what} is off by {:e}, stated {:e}", off / scale, error / scale)
    });
    let reversal = measures.notes.into_iter().find(|note| note.message.contains("backwards"));
    let wrong = wrong.or(reversal.map(|note| note.message))?;
    Some(format!("{} at {accuracy:e}: {wrong}", case.name))
}

fn moved(case: &Case, transform: &Transform) -> Case {
    Case {
        name: case.name,
        body: case.body.transformed(transform),
        volume: case.volume * transform.scale().powi(3),
        area: case.area * transform.scale().powi(2),
        centroid: transform.point(case.centroid),
    }
}

fn turned(axis_angle: [f64; 3], scale: f64, translation: [f64; 3]) -> Transform {
    let linear = Rotation3::new(Vector::from(axis_angle)).into_inner() * scale;
    Transform { linear, translation: translation.into() }
}

fn volume_of(body: &crate::geometry::Body) -> Moments {
    measure_body(body, &Settings::default()).volume.unwrap()
}

#[test]
fn closed_forms_are_met_within_the_stated_error_at_every_accuracy() {
    let cases = shapes::all();
    let accuracies = [1e-3, 1e-5, 1e-7, 1e-9, 1e-10];
    let misses: Vec<_> =
        cases.iter().flat_map(|case| accuracies.map(|a| miss(case, a))).flatten().collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

proptest! {
    #![proptest_config(Config { cases: 6, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_motion_a_scale_or_a_mirror_changes_nothing(
        turn in prop::array::uniform3(-2.0..2.0),
        shift in prop::array::uniform3(-100.0..100.0),
        scale in prop::sample::select(vec![1., -1., 25.4, 0.1]),
    ) {
        let transform = turned(turn, scale, shift);
        let misses: Vec<_> = shapes::all().iter().filter_map(|case| miss(&moved(case, &transform), 1e-9)).collect();
        prop_assert!(misses.is_empty(), "{misses:#?}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_sphere_may_be_split_anywhere(normal in prop::array::uniform3(-1.0..1.0), height in -0.99..0.99) {
        for surface in [Surface::sphere(Frame::WORLD, 1.).unwrap(), shapes::spline_sphere(1.)] {
            let body = shapes::split(&surface, shapes::section(1., normal, height));
            let cap = measure_face(&body, &body.faces[0], &Settings::default()).unwrap();
            prop_assert!((cap.size().value / (TAU * (1. - height)) - 1.).abs() < 1e-9);
            let case = Case { name: "sphere", body, volume: 4. / 3. * PI, area: 4. * PI, centroid: Point::origin() };
            prop_assert_eq!(miss(&case, 1e-9), None);
        }
    }

    #[test]
    fn a_torus_may_be_split_anywhere(u in 0.0..7.0, v in 0.0..7.0, radius in 0.01..1.9) {
        for surface in [Surface::torus(Frame::WORLD, 3., 1.).unwrap(), shapes::spline_torus(3., 1.)] {
            let path = circle(frame([u, v, 0.], [0., 0., 1.]), radius);
            let body = shapes::split(&surface, Curve::on_surface(surface.clone(), path, Uv::repeat(1.)));
            let case = Case { name: "torus", body, volume: 6. * PI * PI, area: 12. * PI * PI, centroid: Point::origin() };
            prop_assert_eq!(miss(&case, 1e-9), None);
        }
    }
}

#[test]
fn outlines_hold_as_much_of_the_surface_as_the_faces_measure() {
    const CELLS: usize = 60;
    for case in shapes::all() {
        let mut area = 0.;
        for face in &case.body.faces {
            let outline = Outline::new(&case.body, face, 1e-3).unwrap();
            let [u, v] = outline.window;
            let share = |i: usize| (i as f64 + 0.5) / CELLS as f64;
            for uv in
                (0..CELLS * CELLS).map(|i| Uv::new(u.at(share(i / CELLS)), v.at(share(i % CELLS))))
            {
                let (_, [du, dv]) = outline.surface.tangents(uv);
                let cell = du.cross(&dv).norm() * u.length() * v.length() / (CELLS * CELLS) as f64;
                area += if outline.contains(uv) { cell } else { 0. };
            }
            let mut corners = outline.chains.iter().flatten();
            assert!(
                corners.all(|c| (outline.surface.point(c.uv) - c.point).norm() < 1e-6),
                "{}",
                case.name
            );
        }
        assert!((area / case.area - 1.).abs() < 0.01, "{}: {area} for {}", case.name, case.area);
    }
}

#[test]
fn a_cylinder_has_two_equal_moments_of_inertia() {
    let (r, h) = (6., 30.);
    let transform = turned([0.3, -1.1, 0.7], 1., [50., 0., -9.]);
    let moments = volume_of(&shapes::cylinder(r, h).transformed(&transform));
    let volume = PI * r * r * h;
    let [(about_axis, axis), (second, _), (third, _)] = moments.principal_axes().unwrap();
    assert!((about_axis / (volume * r * r / 2.) - 1.).abs() < 1e-12);
    for across in [second, third] {
        assert!((across / (volume * (3. * r * r + h * h) / 12.) - 1.).abs() < 1e-12);
    }
    assert!(axis.cross(&transform.direction(Vector::z())).norm() < 1e-12);
}

#[test]
fn moments_are_added_and_moved_like_their_bodies() {
    let ball = volume_of(&shapes::all()[0].body);
    let placed = |x: f64| ball.transformed(&turned([0.2, 0.4, x], 2., [x, 0., 0.]));
    let pair = placed(-40.) + Moments::default() + placed(60.);
    let (r, mass) = (30_f64, 2. * 4. / 3. * PI * 30_f64.powi(3));
    let expected = Matrix3::from_diagonal(&Vector::new(0., 1., 1.)) * (mass * 50. * 50.)
        + Matrix3::identity() * (0.4 * mass * r * r);
    let inertia = pair.inertia().unwrap();
    assert!((pair.centroid().unwrap().value - Point::new(10., 0., 0.)).norm() < 1e-10);
    assert!((inertia.value - expected).amax() <= inertia.error);
    assert!(inertia.error < 1e-8 * expected.amax());
}

#[test]
fn the_tight_box_holds_what_bulges_beyond_the_edges() {
    let transform = turned([0.3, -1.1, 0.7], 1., [5., 6., 7.]);
    let axis = transform.direction(Vector::z());
    let ring = |radius: f64| axis.map(|c| radius * (1. - c * c).sqrt());
    for case in shapes::all() {
        let (low, high) = match case.name {
            name if name.contains("sphere") => (Vector::repeat(-15.), Vector::repeat(15.)),
            name if name.contains("torus ") => {
                (-ring(20.).add_scalar(6.), ring(20.).add_scalar(6.))
            }
            name if name.starts_with("cone") => (
                (axis * 30. - ring(6.)).inf(&Vector::zeros()),
                (axis * 30. + ring(6.)).sup(&Vector::zeros()),
            ),
            _ => continue,
        };
        let bounds = tight_box(&case.body, &transform).unwrap();
        let off = [bounds.min - low, bounds.max - high]
            .map(|c| (c.coords - transform.translation).amax());
        assert!(off[0].max(off[1]) < 1e-8, "{}: {off:?}", case.name);
    }
}

#[test]
fn a_box_leaves_out_the_peaks_that_are_trimmed_away() {
    for surface in [Surface::sphere(Frame::WORLD, 5.).unwrap(), shapes::spline_sphere(5.)] {
        let mut cap = shapes::split(&surface, shapes::section(5., [0., 1., 0.], 3.));
        cap.faces.truncate(1);
        let edges = edge_box(&cap, &Transform::IDENTITY).unwrap();
        let tight = tight_box(&cap, &Transform::IDENTITY).unwrap();
        assert!((edges.max - Point::new(4., 3., 4.)).norm() < 1e-12);
        assert!((tight.max - Point::new(4., 5., 4.)).norm() < 1e-9);
        assert!((tight.min - Point::new(-4., 3., -4.)).norm() < 1e-9);
    }
}

#[test]
fn curves_have_their_closed_form_lengths() {
    let corners = vec![Point::origin(), Point::new(3., 4., 0.), Point::new(3., 4., 2.)];
    let slope = Curve::line(Point::origin(), Vector::new(1., 0.75, 0.)).unwrap();
    let helix =
        Curve::on_surface(Surface::cylinder(Frame::WORLD, 1.).unwrap(), slope, Uv::repeat(1.));
    let cases = [
        (circle(Frame::WORLD, 2.), 1., 2.),
        (circle(Frame::WORLD, 2.).offset(-1., Vector::z()).unwrap(), 1., 3.),
        (Curve::parabola(Frame::WORLD, 1.).unwrap(), 3., 3. * 10_f64.sqrt() + 3_f64.asinh()),
        (Curve::polyline(corners).unwrap(), 1.5, 6.),
        (helix, 40., 50.),
    ];
    for (curve, end, expected) in cases {
        for accuracy in [1e-3, 1e-6, 1e-9, 1e-12] {
            let settings = Settings { accuracy, ..Settings::default() };
            let length = measure_curve(&curve, Interval::new(0., end), &settings).unwrap().size();
            assert!((length.value - expected).abs() <= length.error, "{curve:?}: {length:?}");
            assert!(length.error <= accuracy * expected, "{curve:?}: {length:?}");
        }
    }
    let arc = measure_curve(&circle(Frame::WORLD, 2.), Interval::new(0., PI), &Settings::default());
    assert!((arc.unwrap().centroid().unwrap().value - Point::new(0., 4. / PI, 0.)).norm() < 1e-12);
}

fn tetrahedron() -> Mesh {
    let points = [[0., 0., 0.], [2., 0., 0.], [0., 2., 0.], [0., 0., 2.]].map(Point::from).into();
    let triangles = vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    Mesh { points, triangles, strips: vec![vec![1, 0, 2]] }
}

#[test]
fn a_mesh_has_volume_area_and_length() {
    let mesh = tetrahedron();
    let solid = mesh_volume(&mesh).unwrap();
    assert!((solid.size().value - 4. / 3.).abs() < 1e-14);
    assert!((solid.centroid().unwrap().value - Point::new(0.5, 0.5, 0.5)).norm() < 1e-14);
    assert!((solid.inertia().unwrap().value[(0, 0)] - 0.4).abs() < 1e-14);
    assert!((mesh_area(&mesh).size().value - (6. + 12_f64.sqrt())).abs() < 1e-14);
    assert_eq!(mesh_length(&mesh).size().value, 4.);
}

#[test]
fn the_instruction_set_changes_no_digit() {
    for Case { name, body, .. } in shapes::all() {
        let body = body.transformed(&turned([0.3, -1.1, 0.7], 1., [5., -3., 2.]));
        let best = body::first_target(&body, &body.faces, &Settings::default());
        let plain = face::Target { level: fearless_simd::Level::baseline(), ..best };
        for face in &body.faces {
            let digits = |target| format!("{:?}", face::integrate_face(&body, face, target));
            assert_eq!(digits(&best), digits(&plain), "{name}");
        }
    }
}
