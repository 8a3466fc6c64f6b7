//! Free surfaces, curves and points, and shapes made of facets.

use super::solids::{CUBOID_SIDES, cuboid_corners};
use super::{Id, Mass, ORIGIN, Solid, Step, Xyz, list, real};

impl Step {
    /// A `shell_based_surface_model` of one open shell.
    pub fn sheet(&mut self, faces: &[Id]) -> Id {
        let shell = self.add(format!("OPEN_SHELL('',{})", list(faces)));
        self.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    }

    /// A free disc about the origin that faces up.
    pub fn disc(&mut self, radius: f64) -> Id {
        let (rim, _) = self.rim(ORIGIN, radius);
        let face = self.cap(rim, 0., true);
        self.sheet(&[face])
    }

    /// A `geometric_curve_set` of free curves and points.
    pub fn curve_set(&mut self, elements: &[Id]) -> Id {
        self.add(format!("GEOMETRIC_CURVE_SET('',{})", list(elements)))
    }

    pub fn polyline(&mut self, points: &[Xyz]) -> Id {
        let points = list(points.iter().map(|&point| self.point(point)));
        self.add(format!("POLYLINE('',{points})"))
    }

    /// A curve between two parameters, given as they are written.
    pub fn trimmed(&mut self, curve: Id, from: &str, to: &str, forwards: bool) -> Id {
        let sense = super::boolean(forwards);
        self.add(format!("TRIMMED_CURVE('',{curve},(PARAMETER_VALUE({from})),(PARAMETER_VALUE({to})),{sense},.PARAMETER.)"))
    }

    /// A straight free curve.
    pub fn segment(&mut self, from: Xyz, to: Xyz) -> Id {
        let line = self.line(from, to);
        self.trimmed(line, &real(0.), &real(1.), true)
    }

    /// An arc about z at the origin, anticlockwise between two angles.
    pub fn arc(&mut self, radius: f64, from: f64, to: f64) -> Id {
        let circle = self.circle(ORIGIN, radius);
        self.trimmed(circle, &self.angle(from), &self.angle(to), true)
    }

    /// A box as a `faceted_brep`.
    pub fn faceted_cuboid(&mut self, size: Xyz) -> Solid {
        let corners = cuboid_corners(size);
        let points = corners.map(|corner| self.point(corner));
        let faces = CUBOID_SIDES.map(|side| {
            let polygon =
                self.add(format!("POLY_LOOP('',{})", list(side.map(|corner| points[corner]))));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{polygon},.T.)"));
            let plane = self.plane_through(side.map(|corner| corners[corner]));
            self.add(format!("FACE_SURFACE('',({bound}),{plane},.T.)"))
        });
        let solid = self.solid(faces.to_vec(), Mass::of_cuboid(size));
        self.replace(solid.id, format!("FACETED_BREP('',{})", solid.shell));
        solid
    }

    pub fn coordinates_list(&mut self, points: &[Xyz]) -> Id {
        let rows = list(points.iter().map(|&point| self.coordinates(point)));
        self.add(format!("COORDINATES_LIST('',{},{rows})", points.len()))
    }

    /// A box as a `tessellated_solid` of six faces with two triangles each. Its `shell` is its list of coordinates.
    pub fn mesh_cuboid(&mut self, size: Xyz) -> Solid {
        let points = self.coordinates_list(&cuboid_corners(size));
        let faces = CUBOID_SIDES.map(|side| {
            let indices = list(side.map(|corner| corner + 1));
            self.add(format!("TRIANGULATED_FACE('',{points},4,(),$,{indices},((1,2,3),(1,3,4)))"))
        });
        let id = self.add(format!("TESSELLATED_SOLID('',{},$)", list(faces)));
        Solid {
            id,
            shell: points,
            faces: faces.to_vec(),
            mass: Mass::of_cuboid(size).moved(self.pose),
        }
    }
}
