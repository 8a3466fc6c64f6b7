//! Small shapes, and ways to spoil them.

use crate::support::builder::{Id, Mass, ORIGIN, Step, X, Xyz, Z, list, real};

pub const BOX: Xyz = [10., 20., 30.];

/// The instances that a record refers to, in its order.
pub fn parts(step: &Step, id: Id) -> Vec<Id> {
    let number = |text: &str| text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    step.record(id).split('#').skip(1).filter_map(number).map(Id).collect()
}

/// Follows one reference after another, each by its place in the record.
pub fn follow(step: &Step, id: Id, places: &[usize]) -> Id {
    places.iter().fold(id, |id, &place| parts(step, id)[place])
}

/// The edge at a place in the first loop of a face.
pub fn edge_of(step: &Step, face: Id, place: usize) -> Id {
    follow(step, face, &[0, 0, place, 0])
}

/// Turns over the flag that ends a record, if asked to.
pub fn flip(step: &mut Step, id: Id, really: bool) {
    let (start, flag) = step.record(id).rsplit_once(',').expect("several parameters");
    let flag = if (flag == ".T.)") != really { ".T.)" } else { ".F.)" };
    step.replace(id, format!("{start},{flag}"));
}

pub fn move_point(step: &mut Step, point: Id, to: Xyz) {
    step.replace(point, format!("CARTESIAN_POINT('',{})", list(to.map(real))));
}

pub fn set_faces(step: &mut Step, shell: Id, faces: &[Id]) {
    step.replace(shell, format!("CLOSED_SHELL('',{})", list(faces)));
}

/// Takes away a solid whose faces are used elsewhere, with its shell.
pub fn discard(step: &mut Step, solid: Id) {
    for id in [parts(step, solid)[0], solid] {
        step.replace(id, "APPLICATION_CONTEXT('unused')");
    }
}

pub fn solid(step: &mut Step, faces: &[Id]) -> Id {
    step.solid(faces.to_vec(), Mass::default()).id
}

/// A solid with the shells of other solids as its voids.
pub fn with_voids(step: &mut Step, outer: Id, voids: &[Id]) -> Id {
    let mut turned = |&void: &Id| {
        let shell = parts(step, void)[0];
        step.replace(void, format!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"));
        void
    };
    let voids = list(voids.iter().map(&mut turned).collect::<Vec<_>>());
    step.replace(outer, format!("BREP_WITH_VOIDS('',{},{voids})", parts(step, outer)[0]));
    outer
}

/// Makes planar faces that share their vertices and straight edges.
#[derive(Default)]
pub struct Facets {
    vertices: Vec<(Xyz, Id)>,
    edges: Vec<([Id; 2], Id)>,
}

impl Facets {
    pub fn vertex(&mut self, step: &mut Step, at: Xyz) -> Id {
        if !self.vertices.iter().any(|known| known.0 == at) {
            self.vertices.push((at, step.vertex(at)));
        }
        self.vertices.iter().find(|known| known.0 == at).expect("just added").1
    }

    pub fn edge(&mut self, step: &mut Step, from: Xyz, to: Xyz) -> (Id, bool) {
        let ends = [from, to].map(|at| self.vertex(step, at));
        if let Some(known) = self.edges.iter().find(|e| e.0 == ends || e.0 == [ends[1], ends[0]]) {
            return (known.1, known.0 == ends);
        }
        let line = step.line(from, to);
        let edge = step.edge(ends[0], ends[1], line, true);
        self.edges.push((ends, edge));
        (edge, true)
    }

    pub fn bound(&mut self, step: &mut Step, corners: &[Xyz]) -> Id {
        let side = |i: usize| self.edge(step, corners[i], corners[(i + 1) % corners.len()]);
        let edges: Vec<_> = (0..corners.len()).map(side).collect();
        step.bound(&edges)
    }

    /// Its normal is that of its first three corners.
    pub fn face(&mut self, step: &mut Step, corners: &[Xyz]) -> Id {
        let [a, b, c] = [0, 1, 2].map(|i| nalgebra::Vector3::from(corners[i]));
        let plane = step.plane(corners[0], (b - a).cross(&(c - b)).into(), (b - a).into());
        let bound = self.bound(step, corners);
        step.face(plane, true, &[bound])
    }
}

/// A sheet of polygons, with its faces.
pub fn polygons(step: &mut Step, polygons: &[&[Xyz]]) -> (Id, Vec<Id>) {
    let mut facets = Facets::default();
    let faces: Vec<_> = polygons.iter().map(|corners| facets.face(step, corners)).collect();
    (step.sheet(&faces), faces)
}

/// A face of the xy plane.
pub fn flat(step: &mut Step, bounds: &[Id]) -> Id {
    let plane = step.plane(ORIGIN, Z, X);
    step.face(plane, true, bounds)
}

/// A B-spline curve with a control point at each `[x, y]`.
pub fn spline(step: &mut Step, degree: usize, points: &[[f64; 2]], knots: &[(f64, usize)]) -> Id {
    let points = list(points.iter().map(|&[x, y]| step.point([x, y, 0.])));
    let (values, counts) = (list(knots.iter().map(|k| real(k.0))), list(knots.iter().map(|k| k.1)));
    step.add(format!(
        "B_SPLINE_CURVE_WITH_KNOTS('',{degree},{points},.UNSPECIFIED.,.F.,.U.,{counts},{values},.UNSPECIFIED.)"
    ))
}

/// A B-spline surface that joins the two points of each row by a straight line along v.
pub fn ruled(step: &mut Step, degree: usize, rows: &[[Xyz; 2]], knots: &[(f64, usize)]) -> Id {
    let points = list(rows.iter().map(|row| list(row.map(|point| step.point(point)))));
    let (values, counts) = (list(knots.iter().map(|k| real(k.0))), list(knots.iter().map(|k| k.1)));
    step.add(format!(
        "B_SPLINE_SURFACE_WITH_KNOTS('',{degree},1,{points},.UNSPECIFIED.,.F.,.F.,.U.,{counts},(2,2),{values},(0.,1.),.UNSPECIFIED.)"
    ))
}

/// The same as [`spline`], drawn out along z.
pub fn wall(step: &mut Step, degree: usize, points: &[[f64; 2]], knots: &[(f64, usize)]) -> Id {
    let rows: Vec<_> = points.iter().map(|&[x, y]| [[x, y, 0.], [x, y, 5.]]).collect();
    ruled(step, degree, &rows, knots)
}

pub fn geometric_set(step: &mut Step, element: Id) -> Id {
    step.add(format!("GEOMETRIC_SET('',({element}))"))
}

/// A tessellated solid or shell, with its faces. Triangles count their points from 1.
pub fn mesh(step: &mut Step, kind: &str, points: &[Xyz], faces: &[&[[usize; 3]]]) -> (Id, Vec<Id>) {
    let (count, points) = (points.len(), step.coordinates_list(points));
    let mut face = |triangles: &&[[usize; 3]]| {
        let triangles = list(triangles.iter().map(list));
        step.add(format!("TRIANGULATED_FACE('',{points},{count},(),$,(),{triangles})"))
    };
    let faces: Vec<_> = faces.iter().map(&mut face).collect();
    (step.add(format!("TESSELLATED_{kind}('',{},$)", list(&faces))), faces)
}
