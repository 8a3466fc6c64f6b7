//! Solids, each with its volume, area and centroid.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use nalgebra::{Point3, Vector3};

use super::{Frame, Id, ORIGIN, Step, X, Xyz, Y, Z, list, real};

/// Properties from closed forms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mass {
    pub volume: f64,
    pub area: f64,
    pub centroid: Xyz,
}

impl Mass {
    pub fn moved(self, frame: Frame) -> Self {
        Self { centroid: (frame * Point3::from(self.centroid)).into(), ..self }
    }

    /// Of several solids together. A negative volume is material taken away.
    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut volume, mut area, mut moment) = (0., 0., Vector3::zeros());
        for part in parts {
            volume += part.volume;
            area += part.area;
            moment += Vector3::from(part.centroid) * part.volume;
        }
        Self { volume, area, centroid: (moment / volume).into() }
    }

    pub(super) fn of_cuboid([x, y, z]: Xyz) -> Self {
        Self {
            volume: x * y * z,
            area: 2. * (x * y + y * z + z * x),
            centroid: [x / 2., y / 2., z / 2.],
        }
    }

    fn of_frustum(bottom: f64, top: f64, height: f64) -> Self {
        let squares = bottom * bottom + bottom * top + top * top;
        Self {
            volume: PI * height * squares / 3.,
            area: PI * (bottom * bottom + top * top + (bottom + top) * height.hypot(bottom - top)),
            centroid: [
                0.,
                0.,
                height * (bottom * bottom + 2. * bottom * top + 3. * top * top) / (4. * squares),
            ],
        }
    }
}

/// A written solid.
#[derive(Clone, Debug)]
pub struct Solid {
    pub id: Id,
    pub shell: Id,
    pub faces: Vec<Id>,
    pub mass: Mass,
}

/// The corners of each side of a cuboid, anticlockwise from outside: bottom, top, then the walls.
pub(super) const CUBOID_SIDES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];

/// Bits 0, 1 and 2 of a corner's index say whether it lies at the far end in x, y and z.
pub(super) fn cuboid_corners(size: Xyz) -> [Xyz; 8] {
    std::array::from_fn(|corner| {
        std::array::from_fn(|axis| if corner >> axis & 1 == 1 { size[axis] } else { 0. })
    })
}

impl Step {
    /// A `manifold_solid_brep` of faces written before.
    pub fn solid(&mut self, faces: Vec<Id>, mass: Mass) -> Solid {
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(&faces)));
        let id = self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
        Solid { id, shell, faces, mass: mass.moved(self.pose) }
    }

    /// A box from the origin to `size`. Its faces are the bottom, the top and the four walls.
    pub fn cuboid(&mut self, size: Xyz) -> Solid {
        self.plate(size, &[])
    }

    /// A box with holes along z, each `[x, y, radius]`. Their faces follow the box's six.
    pub fn plate(&mut self, size: Xyz, holes: &[Xyz]) -> Solid {
        let faces = self.plate_faces(size, holes);
        let taken = holes.iter().map(|&[x, y, radius]| Mass {
            volume: -PI * radius * radius * size[2],
            area: 2. * PI * radius * (size[2] - radius),
            centroid: [x, y, size[2] / 2.],
        });
        self.solid(faces, Mass::sum(taken.chain([Mass::of_cuboid(size)])))
    }

    fn plate_faces(&mut self, size: Xyz, holes: &[Xyz]) -> Vec<Id> {
        let corners = cuboid_corners(size);
        let vertices = corners.map(|corner| self.vertex(corner));
        let rims: Vec<[Id; 2]> = holes
            .iter()
            .map(|&[x, y, radius]| [0., size[2]].map(|z| self.rim([x, y, z], radius).0))
            .collect();
        let mut edges = [[None; 8]; 8];
        let mut faces = Vec::new();
        for (index, side) in CUBOID_SIDES.into_iter().enumerate() {
            let around = [0, 1, 2, 3].map(|step| {
                let (from, to) = (side[step], side[(step + 1) % 4]);
                let (low, high) = (from.min(to), from.max(to));
                let edge = *edges[low][high].get_or_insert_with(|| {
                    let line = self.line(corners[low], corners[high]);
                    self.edge(vertices[low], vertices[high], line, true)
                });
                (edge, from < to)
            });
            let mut bounds = vec![self.bound(&around)];
            if index < 2 {
                bounds.extend(rims.iter().map(|rim| self.bound(&[(rim[index], index == 0)])));
            }
            let plane = self.plane_through(side.map(|corner| corners[corner]));
            faces.push(self.face(plane, true, &bounds));
        }
        for (&[x, y, radius], &[bottom, top]) in holes.iter().zip(&rims) {
            let surface = self.cylindrical_surface([x, y, 0.], radius);
            let bounds = [self.bound(&[(bottom, false)]), self.bound(&[(top, true)])];
            faces.push(self.face(surface, false, &bounds));
        }
        faces
    }

    pub(super) fn plane_through(&mut self, corners: [Xyz; 4]) -> Id {
        let [a, b, c, _] = corners.map(Vector3::from);
        self.plane(a.into(), (b - a).cross(&(c - b)).into(), (b - a).into())
    }

    /// A box with a box-shaped void of size `void` at `at`.
    pub fn hollow_cuboid(&mut self, size: Xyz, void: Xyz, at: Xyz) -> Solid {
        let mut solid = self.cuboid(size);
        let place = super::shift(at);
        let inner = self.moved(place, |step| step.plate_faces(void, &[]));
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(&inner)));
        let reversed = self.add(format!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"));
        self.replace(solid.id, format!("BREP_WITH_VOIDS('',{},({reversed}))", solid.shell));
        let taken = Mass::of_cuboid(void).moved(self.pose * place);
        solid.mass = Mass::sum([solid.mass, Mass { volume: -taken.volume, ..taken }]);
        solid.faces.extend(inner);
        solid
    }

    /// A whole circle about z as an edge, and its vertex.
    pub fn rim(&mut self, centre: Xyz, radius: f64) -> (Id, Id) {
        let vertex = self.vertex([centre[0] + radius, centre[1], centre[2]]);
        let circle = self.circle(centre, radius);
        (self.edge(vertex, vertex, circle, true), vertex)
    }

    /// The flat face within a rim at height `z`, facing up or down.
    pub fn cap(&mut self, rim: Id, z: f64, up: bool) -> Id {
        let (plane, bound) = (self.plane([0., 0., z], Z, X), self.bound(&[(rim, up)]));
        self.face(plane, up, &[bound])
    }

    pub fn cylindrical_surface(&mut self, base: Xyz, radius: f64) -> Id {
        let axes = self.axes(base, Z, X);
        self.add(format!("CYLINDRICAL_SURFACE('',{axes},{})", self.length(radius)))
    }

    /// A cylinder on the xy plane, without a seam edge. Its faces are the wall, the bottom and the top.
    pub fn cylinder(&mut self, radius: f64, height: f64) -> Solid {
        let wall = self.cylindrical_surface(ORIGIN, radius);
        self.turned(wall, [radius, radius], height, false)
    }

    /// A cylinder whose wall is one loop with a seam edge.
    pub fn seamed_cylinder(&mut self, radius: f64, height: f64) -> Solid {
        let wall = self.cylindrical_surface(ORIGIN, radius);
        self.turned(wall, [radius, radius], height, true)
    }

    /// A cylinder whose wall is a rational B-spline surface.
    pub fn spline_cylinder(&mut self, radius: f64, height: f64) -> Solid {
        let square = [
            [1., 0.],
            [1., 1.],
            [0., 1.],
            [-1., 1.],
            [-1., 0.],
            [-1., -1.],
            [0., -1.],
            [1., -1.],
            [1., 0.],
        ];
        let points = list(
            square
                .map(|[x, y]| list([0., height].map(|z| self.point([x * radius, y * radius, z])))),
        );
        let weights = list(
            (0..9).map(|row| list([if row % 2 == 0 { 1. } else { FRAC_1_SQRT_2 }; 2].map(real))),
        );
        let wall = self.add(format!(
            "(BOUNDED_SURFACE() B_SPLINE_SURFACE(2,1,{points},.UNSPECIFIED.,.T.,.F.,.F.) \
             B_SPLINE_SURFACE_WITH_KNOTS((3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.) \
             GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({weights}) REPRESENTATION_ITEM('') SURFACE())"
        ));
        self.turned(wall, [radius, radius], height, true)
    }

    /// A cone on the xy plane that narrows upwards; with `top` 0 it ends in its apex.
    pub fn cone(&mut self, bottom: f64, top: f64, height: f64) -> Solid {
        let axes = self.axes(ORIGIN, [0., 0., -1.], X);
        let semi_angle = self.angle((bottom - top).atan2(height));
        let wall =
            self.add(format!("CONICAL_SURFACE('',{axes},{},{semi_angle})", self.length(bottom)));
        self.turned(wall, [bottom, top], height, false)
    }

    /// A cylinder or cone about z with the given bottom and top radii, on any surface of that shape that faces outwards.
    pub fn turned(&mut self, wall: Id, [bottom, top]: [f64; 2], height: f64, seam: bool) -> Solid {
        let (lower, start) = self.rim(ORIGIN, bottom);
        let upper = (top > 0.).then(|| self.rim([0., 0., height], top));
        let bounds = match upper {
            Some((upper, end)) if seam => {
                let line = self.line([bottom, 0., 0.], [top, 0., height]);
                let seam = self.edge(start, end, line, true);
                vec![self.bound(&[(lower, true), (seam, true), (upper, false), (seam, false)])]
            }
            Some((upper, _)) => vec![self.bound(&[(lower, true)]), self.bound(&[(upper, false)])],
            None => vec![self.bound(&[(lower, true)]), self.vertex_bound([0., 0., height])],
        };
        let mut faces = vec![self.face(wall, true, &bounds), self.cap(lower, 0., false)];
        faces.extend(upper.map(|(upper, _)| self.cap(upper, height, true)));
        self.solid(faces, Mass::of_frustum(bottom, top, height))
    }

    /// A sphere about the origin: one face, bounded by a vertex.
    pub fn sphere(&mut self, radius: f64) -> Solid {
        let axes = self.axes(ORIGIN, Z, X);
        let surface = self.add(format!("SPHERICAL_SURFACE('',{axes},{})", self.length(radius)));
        let bound = self.vertex_bound([0., 0., -radius]);
        let face = self.face(surface, true, &[bound]);
        self.solid(
            vec![face],
            Mass {
                volume: 4. / 3. * PI * radius.powi(3),
                area: 4. * PI * radius * radius,
                centroid: ORIGIN,
            },
        )
    }

    /// A ring about z: one face with two seam edges.
    pub fn torus(&mut self, major: f64, minor: f64) -> Solid {
        let axes = self.axes(ORIGIN, Z, X);
        let surface = self.add(format!(
            "TOROIDAL_SURFACE('',{axes},{},{})",
            self.length(major),
            self.length(minor)
        ));
        self.ring(surface, major, minor)
    }

    /// A ring on any surface of that shape that faces outwards.
    pub fn ring(&mut self, surface: Id, major: f64, minor: f64) -> Solid {
        let (equator, vertex) = self.rim(ORIGIN, major + minor);
        let section = self.ring_section(major, minor);
        let meridian = self.edge(vertex, vertex, section, true);
        let bound =
            self.bound(&[(equator, true), (meridian, true), (equator, false), (meridian, false)]);
        let face = self.face(surface, true, &[bound]);
        let area = 4. * PI * PI * major * minor;
        self.solid(vec![face], Mass { volume: area * minor / 2., area, centroid: ORIGIN })
    }

    /// The circle in the xz plane that sweeps a ring; it starts outermost and rises.
    pub fn ring_section(&mut self, major: f64, minor: f64) -> Id {
        let axes = self.axes([major, 0., 0.], Y.map(|value| -value), X);
        self.add(format!("CIRCLE('',{axes},{})", self.length(minor)))
    }
}
