//! Plane faces that end at a cubic, along which one rule is taken to be exact.

use super::shapes::frame;
use super::{turned, volume_of};
use crate::geometry::{Body, Curve, Knots, Point, SplineCurve, Surface, Vector};

/// Of unit height, over the region between the x axis and the curve (t³, t - t³).
fn prism() -> Body {
    let cubic = |z: f64| {
        let points = [(0., 0.), (0., 1. / 3.), (0., 2. / 3.), (1., 0.)];
        let points = points.map(|(x, y)| Point::new(x, y, z)).into();
        Curve::spline(SplineCurve::new(Knots::bezier(3, 4).unwrap(), points, None).unwrap())
    };
    let mut body = Body::empty_solid();
    let mut line =
        |from: Vector, along: Vector| body.edge(Curve::line(from.into(), along).unwrap(), 0., 1.);
    let [low_line, high_line] = [0., 1.].map(|z| line(Vector::z() * z, Vector::x()));
    let [first, last] = [0., 1.].map(|x| line(Vector::x() * x, Vector::z()));
    let [low, high] = [0., 1.].map(|z| body.edge(cubic(z), 0., 1.));
    let plane = |z: f64, normal| Surface::plane(frame([0., 0., z], normal));
    body.face(plane(0., [0., 0., -1.]), true, &[&[low, -low_line]]);
    body.face(plane(1., [0., 0., 1.]), true, &[&[high_line, -high]]);
    body.face(plane(0., [0., -1., 0.]), true, &[&[low_line, last, -high_line, -first]]);
    let wall = Surface::extrusion(cubic(0.), Vector::z()).unwrap();
    body.face(wall, false, &[&[first, high, -last, -low]]);
    body
}

#[test]
fn a_prism_under_a_cubic_has_its_volume_centroid_and_inertia() {
    let (area, first, second) = (0.25, Vector::new(2. / 21., 4. / 105., 0.), 1. / 20. + 1. / 120.);
    let centroid = Point::from(first / area + Vector::z() * 0.5);
    let polar = second - first.norm_squared() / area;
    for rotation in [[0.; 3], [0.3, -1.1, 0.7], [2., 0.4, -0.9]] {
        let transform = turned(rotation, 1., [3., -4., 5.]);
        let solid = volume_of(&prism().transformed(&transform));
        let (axis, inertia) = (transform.direction(Vector::z()), solid.inertia().unwrap());
        let (volume, centre) = (solid.size(), solid.centroid().unwrap());
        assert!((volume.value - area).abs() <= volume.error && volume.error < 1e-9 * area);
        assert!((centre.value - transform.point(centroid)).norm() <= centre.error);
        assert!((axis.dot(&(inertia.value * axis)) - polar).abs() <= inertia.error);
        assert!((inertia.value.trace() - 2. * (polar + area / 12.)).abs() < 1e-12);
    }
}
