//! Edges for a face that is all of its surface, since a sheet must be seen to end somewhere.

use std::borrow::Cow;

use crate::geometry::{Body, GeometryError, Loop, Surface};

/// Whether a surface is a spline that has shrunk to a curve or a point, as at the tip of a wing,
/// to within a `share` of its coordinates.
pub(super) fn is_collapsed(surface: &Surface, share: f64) -> bool {
    let Surface::Spline(spline) = surface else { return false };
    let (points, width) = (spline.points(), spline.knots()[1].control_count());
    let noise = share * points.iter().map(|own| own.coords.amax()).fold(0., f64::max);
    let all_at = |first: fn(usize, usize) -> usize| {
        (0..points.len()).all(|index| (points[index] - points[first(index, width)]).norm() <= noise)
    };
    all_at(|index, width| index % width) || all_at(|index, width| index - index % width)
}

/// Gives each face that has no edges one along every open side of its surface.
pub fn with_natural_rims(body: &Body) -> Cow<'_, Body> {
    let mut body = Cow::Borrowed(body);
    for index in 0..body.faces.len() {
        let face = &body.faces[index];
        let (label, forward) = (face.label, face.same_sense);
        let Some(surface) =
            face.surface.as_ref().ok().filter(|_| face.edge_uses().next().is_none())
        else {
            continue;
        };
        let surface = surface.clone();
        let body = body.to_mut();
        match rims(body, label, &surface) {
            Ok(loops) => {
                let loops =
                    loops.into_iter().map(|bound| Loop { forward, is_natural_rim: true, ..bound });
                body.faces[index].loops.extend(loops);
            }
            Err(error) => body.faces[index].surface = Err(error.at(label)),
        }
    }
    body
}

fn rims(body: &mut Body, label: u64, surface: &Surface) -> Result<Vec<Loop>, GeometryError> {
    if !surface.domain().iter().all(|range| range.is_finite()) {
        return Ok(Vec::new());
    }
    let periods = surface.periods();
    let open = surface.sides()?.into_iter().filter(|side| periods[side.fixed].is_none());
    let sides: Vec<_> = open.map(|side| (label, side.curve, side.forward)).collect();
    // Round a closed surface, each side is a loop by itself.
    let length = if periods == [None; 2] { 4 } else { 1 };
    sides.chunks(length).map(|sides| body.curve_loop(label, sides.to_vec())).collect()
}
