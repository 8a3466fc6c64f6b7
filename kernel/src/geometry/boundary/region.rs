//! Decides which part of a surface the paths of a face enclose.
//!
//! The face is where the paths wind once round a point, after two kinds of path are added: one
//! along a pole if the others run round the surface, and one round the whole of a closed surface
//! if the face is the complement of what they enclose.

use smallvec::{SmallVec, smallvec};

use super::{Boundary, Course, NOTHING_ENCLOSED, Path, Step, bad_boundary};
use crate::geometry::{GeometryError, Uv};
use crate::tolerances::NOISE;

/// A cover within this share of the squared length of the paths is a whole number of turns.
const WHOLE_COVER: f64 = 1e-8;

/// How the paths of a face add up to it.
#[derive(Debug)]
pub struct Region {
    /// For each path 1, or -1 if it runs the wrong way round for the face's normal.
    pub signs: SmallVec<[f64; 4]>,
    /// Straight steps to add to the paths, each with the number of times that it counts.
    pub additions: Vec<(Step<'static>, f64)>,
    /// Whether the whole of the surface is among the additions.
    pub whole: bool,
}

impl Boundary<'_> {
    /// `areas` holds `turn() * ∮ (inner - base()) d(outer)` for each path.
    pub fn region(&self, areas: &[f64]) -> Result<Region, GeometryError> {
        let mut region =
            Region { signs: smallvec![1.; areas.len()], additions: Vec::new(), whole: false };
        if self.paths.is_empty() {
            if !self.chart.domain.iter().all(|range| range.is_finite()) {
                return Err(bad_boundary("the face has no edges, and its surface is unbounded"));
            }
            self.add_whole(&mut region, 1.);
        } else if self.chart.is_closed() {
            self.orient_by_seams(areas, &mut region.signs);
            let cap = self.add_cap(&mut region)?;
            let area: f64 = areas.iter().zip(&region.signs).map(|(area, sign)| area * sign).sum();
            let wholes = self.missing_wholes(area + cap);
            self.add_whole(&mut region, wholes);
        } else if self.paths.iter().any(|path| path.winding != [0; 2]) {
            self.orient_band(areas, &mut region)?;
        } else {
            self.orient_nested(areas, &mut region.signs);
        }
        Ok(region)
    }

    /// A loop that its seam contradicts is taken backwards. Beside it, other loops are holes.
    fn orient_by_seams(&self, areas: &[f64], signs: &mut [f64]) {
        if self.backward_loops.is_empty() {
            return;
        }
        for ((path, &area), sign) in self.paths.iter().zip(areas).zip(signs) {
            let is_island = path.winding == [0; 2] && area > path.negligible_area();
            if is_island || self.backward_loops.contains(&path.index) {
                *sign = -1.;
            }
        }
    }

    /// A step across the whole range of the outer parameter, and the area that it adds.
    fn crossing(&self, level: f64) -> (Step<'static>, f64) {
        let (inner, outer) = (self.inner, 1 - self.inner);
        let range = self.chart.domain[outer];
        let at = |t: f64| Uv::ith(inner, level) + Uv::ith(outer, t);
        let area = self.turn() * (level - self.base()) * range.length();
        (Step::straight(Course::Cut, at(range.low), at(range.high)), area)
    }

    fn add_whole(&self, region: &mut Region, count: f64) {
        if count != 0. {
            let range = self.chart.domain[self.inner];
            region.additions.push((self.crossing(range.high).0, count * self.turn()));
            region.additions.push((self.crossing(range.low).0, -count * self.turn()));
            region.whole = true;
        }
    }

    /// Balances the windings by a path along a pole, and returns the area that this adds.
    fn add_cap(&self, region: &mut Region) -> Result<f64, GeometryError> {
        let windings = self.paths.iter().map(|path| f64::from(path.winding[1 - self.inner]));
        let winding: f64 = windings.zip(&region.signs).map(|(turns, sign)| turns * sign).sum();
        if winding == 0. {
            return Ok(0.);
        }
        let range = self.chart.domain[self.inner];
        let pole = match self.chart.poles[self.inner] {
            [true, true] if winding * self.turn() > 0. => range.low,
            [_, true] => range.high,
            [true, false] => range.low,
            [false, false] => {
                return Err(bad_boundary(NOTHING_ENCLOSED));
            }
        };
        let (step, area) = self.crossing(pole);
        region.additions.push((step, -winding));
        Ok(-winding * area)
    }

    /// How often all of a closed surface must be added to make `area` a part of it.
    fn missing_wholes(&self, area: f64) -> f64 {
        let sides = Uv::from(self.chart.domain.map(|range| range.length()));
        let share = area / (sides.x * sides.y);
        let steps = self.paths.iter().flat_map(|path| &path.steps);
        let length: f64 = steps.map(|s| (s.uv[1] - s.uv[0]).component_div(&sides).norm()).sum();
        if (share - share.round()).abs() > WHOLE_COVER * length * length {
            return -share.floor();
        }
        // The paths enclose nothing or everything: a sliver, or seams alone.
        let is_crossed = (0..2).any(|axis| self.extent[axis].length() > 0.999 * sides[axis]);
        f64::from(u8::from(self.only_seams || is_crossed)) - share.round()
    }

    /// On a tube or a cone, the face lies between two paths that run round it, or one and the pole.
    fn orient_band(&self, areas: &[f64], region: &mut Region) -> Result<(), GeometryError> {
        let winding = |index: usize| self.paths[index].winding[1 - self.inner];
        let (wound, holes): (Vec<_>, Vec<_>) = (0..areas.len()).partition(|&i| winding(i) != 0);
        if let [first, second] = wound[..]
            && winding(first) == winding(second)
        {
            region.signs[second] = -1.;
        }
        let cap = self.add_cap(region)?;
        if cap + wound.iter().map(|&i| areas[i] * region.signs[i]).sum::<f64>() < 0. {
            wound.iter().for_each(|&i| region.signs[i] *= -1.);
            region.additions.iter_mut().for_each(|(_, count)| *count *= -1.);
        }
        for hole in holes {
            if areas[hole] > self.paths[hole].negligible_area() {
                region.signs[hole] = -1.;
            }
        }
        Ok(())
    }

    /// The largest path runs anticlockwise, those within it clockwise, and so on inwards.
    fn orient_nested(&self, areas: &[f64], signs: &mut [f64]) {
        let is_definite = |i: usize| areas[i].abs() > self.paths[i].negligible_area();
        let largest = areas.iter().fold(0., |largest: f64, area| largest.max(area.abs()));
        let mut anticlockwise = (0..areas.len()).filter(|&i| areas[i] > 0. && is_definite(i));
        if anticlockwise.next().is_some_and(|i| areas[i] == largest)
            && anticlockwise.next().is_none()
        {
            return;
        }
        let extents: Vec<_> = self.paths.iter().map(Path::extent).collect();
        for index in (0..areas.len()).filter(|&i| is_definite(i)) {
            let depth = (0..areas.len())
                .filter(|&other| areas[other].abs() > areas[index].abs())
                .filter(|&other| {
                    let centre = Uv::from(extents[other].map(|range| range.middle()));
                    let own = Uv::from(extents[index].map(|range| range.middle()));
                    let own = self.chart.unwrapped(own, centre);
                    (0..2).all(|axis| extents[other][axis].contains(own[axis]))
                        && self.paths[other]
                            .surrounds(&self.paths[index], |uv| self.chart.unwrapped(uv, centre))
                })
                .count();
            if (areas[index] > 0.) != depth.is_multiple_of(2) {
                signs[index] = -1.;
            }
        }
    }
}

impl Path<'_> {
    /// An area below which the path is a sliver with no direction.
    fn negligible_area(&self) -> f64 {
        let [u, v] = self.extent();
        NOISE * u.length() * v.length()
    }

    /// Whether some of a few points of another path lie within this one's chords.
    fn surrounds(&self, other: &Path, moved: impl Fn(Uv) -> Uv) -> bool {
        let probes = other.steps.iter().step_by(other.steps.len().div_ceil(7));
        let votes = probes.map(|step| {
            let probe = moved((step.uv[0] + step.uv[1]) * 0.5);
            let crossings = self.steps.iter().filter(|Step { uv: [a, b], .. }| {
                (a.x <= probe.x) != (b.x <= probe.x)
                    && a.y + (b.y - a.y) * (probe.x - a.x) / (b.x - a.x) > probe.y
            });
            if crossings.count() % 2 == 1 { 2 } else { -1 }
        });
        votes.sum::<i32>() > 0
    }
}
