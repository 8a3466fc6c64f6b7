//! Edges that lie off their surfaces.

use super::volume_of;
use crate::geometry::{Body, Knots, Point, PolygonEdges, SplineSurface, Surface};

/// A unit cube, but for the surface of one wall, which stands out by `gap` and starts at `height`.
fn cube_with_short_wall(gap: f64, height: f64) -> Body {
    let (mut body, mut edges) = (Body::empty_solid(), PolygonEdges::default());
    let corner =
        |index: usize| Point::from([1, 2, 4].map(|bit| f64::from(u8::from(index & bit != 0))));
    (0..8).for_each(|index| _ = body.add_vertex(0, corner(index)));
    let sides =
        [[1, 3, 7, 5], [0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [3, 2, 6, 7], [2, 0, 4, 6]];
    for side in sides {
        let bound = body.polygon_loop(0, &side, &mut edges);
        body.face_of(Surface::plane_through(&side.map(corner)).unwrap(), true, vec![bound]);
    }
    let points =
        [(0., height), (0., 1.), (1., height), (1., 1.)].map(|(y, z)| Point::new(1. + gap, y, z));
    let knots = [(); 2].map(|()| Knots::bezier(1, 2).unwrap());
    body.faces[0].surface = SplineSurface::new(knots, points.into(), None).map(Surface::spline);
    body
}

/// The upright edges leave the wall over its lower side, and only the strips beside them show where.
#[test]
fn the_stated_error_holds_wherever_an_edge_leaves_its_surface() {
    for (gap, step) in
        [1e-2, 1e-4].into_iter().flat_map(|gap| (10..90).map(move |step| (gap, step)))
    {
        let height = 0.0101 * f64::from(step);
        // An edge is followed for a tenth of a span beyond the surface. From there the strip slants.
        let end = height - 0.1 * (1. - height);
        let exact = 1. + gap * (1. - 0.5 * end);
        let volume = volume_of(&cube_with_short_wall(gap, height)).size();
        let off = (volume.value - exact).abs();
        assert!(off <= volume.error && volume.error < 1e-9, "{gap}, {height}: {off:e}, {volume:?}");
    }
}
