//! The sides of a bounded surface, as curves.

use super::{Curve, GeometryError, Point, Surface, Uv};

/// A side on which one parameter is fixed.
pub(super) struct SurfaceSide {
    /// That parameter.
    pub fixed: usize,
    /// Along the other one, as it rises.
    pub curve: Curve,
    /// Whether that is anticlockwise.
    pub forward: bool,
}

impl Surface {
    /// Anticlockwise and without the poles. The domain must be finite.
    pub(super) fn sides(&self) -> Result<Vec<SurfaceSide>, GeometryError> {
        let poles = self.poles();
        [(1, 0, true), (0, 1, true), (1, 1, false), (0, 0, false)]
            .into_iter()
            .filter(|&(fixed, end, _)| !poles[fixed][end])
            .map(|(fixed, end, forward)| {
                Ok(SurfaceSide { fixed, curve: self.side(fixed, end)?, forward })
            })
            .collect()
    }

    fn side(&self, fixed: usize, end: usize) -> Result<Curve, GeometryError> {
        // Another file is likely to have this very spline, and then no search is needed.
        if let Self::Spline(spline) = self {
            return spline.side_curve(fixed, end).map(Curve::spline);
        }
        let domain = self.domain();
        let (range, level) = (domain[1 - fixed], [domain[fixed].low, domain[fixed].high][end]);
        // A corner at each knot, so that every span of the side is looked at.
        let cuts = [vec![range.low], self.breaks(1 - fixed, range), vec![range.high]].concat();
        let corner = |t: f64| Point::from((Uv::ith(fixed, level) + Uv::ith(1 - fixed, t)).push(0.));
        let path = Curve::polyline(cuts.into_iter().map(corner).collect())?;
        Ok(Curve::on_surface(self.clone(), path, Uv::repeat(1.)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Knots, SplineSurface};

    #[test]
    fn the_sides_of_a_rational_spline_lie_on_it_whether_it_is_clamped_or_not() {
        let point = |index: u8| {
            Point::new(f64::from(index / 5), f64::from(index % 5), f64::from(index).sin())
        };
        let weights = (0..20_u8).map(|index| 1.5 + f64::from(index).cos()).collect();
        let knots = [Knots::uniform(2, 4).unwrap(), Knots::quasi_uniform(3, 5).unwrap()];
        let spline = SplineSurface::new(knots, (0..20).map(point).collect(), Some(weights));
        let surface = Surface::spline(spline.unwrap());
        let (domain, sides) = (surface.domain(), surface.sides().unwrap());
        assert_eq!(sides.len(), 4);
        for (SurfaceSide { fixed, curve, .. }, level) in sides.into_iter().zip([0., 1., 1., 0.]) {
            for t in [0., 0.3, 0.8, 1.].map(|share| domain[1 - fixed].at(share)) {
                let uv = Uv::ith(fixed, domain[fixed].at(level)) + Uv::ith(1 - fixed, t);
                assert!((curve.point(t) - surface.point(uv)).norm() < 1e-14, "{uv}");
            }
        }
    }
}
