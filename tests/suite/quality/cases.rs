//! For each criterion a shape that is written with its defect and without it.

use super::shapes::*;
use crate::support::builder::{Id, ORIGIN, Step, X, Xyz, Y, Z, list, real, shift};

/// A written shape.
pub struct Case {
    pub items: Vec<Id>,
    /// The finding must name it.
    pub culprit: Id,
    /// The value that the finding must give, from a closed form.
    pub measured: Option<f64>,
}

fn case(item: Id, culprit: Id) -> Case {
    Case { items: vec![item], culprit, measured: None }
}

impl Case {
    fn measuring(self, value: f64) -> Self {
        Self { measured: Some(value), ..self }
    }
}

fn pick<T>(is_bad: bool, bad: T, good: T) -> T {
    if is_bad { bad } else { good }
}

/// Writes the shape, with the defect if the flag is set.
pub type Writer = fn(&mut Step, bool) -> Case;

pub const ERRORS: &[(&str, Writer)] = &[
    ("open_closed_shell", |step, bad| {
        let solid = step.cuboid(BOX);
        set_faces(step, solid.shell, &solid.faces[usize::from(bad)..]);
        case(solid.id, solid.shell)
    }),
    ("open_edge_loop", |step, bad| {
        let solid = step.cuboid(BOX);
        flip(step, follow(step, solid.faces[2], &[0, 0, 1]), bad);
        case(solid.id, follow(step, solid.faces[2], &[0, 0]))
    }),
    ("disconnected_face_set", |step, bad| {
        let solid = step.cuboid(BOX);
        if bad {
            let other = step.moved(shift([50., 0., 0.]), |step| step.cuboid(BOX));
            discard(step, other.id);
            set_faces(step, solid.shell, &[solid.faces.clone(), other.faces].concat());
        }
        case(solid.id, solid.shell)
    }),
    ("inconsistent_adjacent_face_normals", turned_face),
    ("inconsistent_face_and_closed_shell_normals", turned_face),
    ("inconsistent_face_and_closed_shell_normals", |step, bad| {
        let solid = step.sphere(5.);
        flip(step, solid.faces[0], bad);
        case(solid.id, solid.faces[0])
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        other_sense(step, bad, |s| s.cuboid(BOX))
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        other_sense(step, bad, |s| s.cylinder(5., 9.))
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        other_sense(step, bad, |s| s.seamed_cylinder(5., 9.))
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        other_sense(step, bad, |s| s.spline_cylinder(5., 9.))
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        other_sense(step, bad, |s| s.cone(5., 0., 9.))
    }),
    ("inconsistent_face_and_surface_normals", |step, bad| {
        let solid = step.plate(BOX, &[[5., 5., 2.]]);
        let hole = parts(step, solid.faces[1])[1];
        flip(step, hole, bad);
        case(solid.id, hole)
    }),
    ("inconsistent_face_and_surface_normals", rounded_cylinder),
    // A shallow arc and its chord, both along v.
    ("inconsistent_face_and_surface_normals", |step, bad| {
        let (mut facets, circle) = (Facets::default(), step.circle(ORIGIN, 13.));
        let ends = [[12., -5., 0.], [12., 5., 0.]];
        let [from, to] = ends.map(|end| facets.vertex(step, end));
        let edges =
            [(step.edge(from, to, circle, true), true), facets.edge(step, ends[1], ends[0])];
        let bound = step.bound(&edges);
        let face = flat(step, &[bound]);
        flip(step, face, bad);
        case(step.sheet(&[face]), face)
    }),
    ("inconsistent_edge_and_curve_directions", |step, bad| {
        let solid = step.cuboid(BOX);
        let edge = edge_of(step, solid.faces[0], 0);
        flip(step, edge, bad);
        case(solid.id, edge)
    }),
    ("inconsistent_edge_and_curve_directions", |step, bad| {
        let solid = step.seamed_cylinder(5., 9.);
        let circle = edge_of(step, solid.faces[2], 0);
        flip(step, circle, bad);
        case(solid.id, circle)
    }),
    ("wrongly_placed_loop", |step, bad| drilled(step, &[[pick(bad, 15., 5.), 5., 2.]])),
    ("wrongly_placed_loop", |step, bad| {
        drilled(step, &[[5., 5., 3.], [5., pick(bad, 5., 15.), 1.]])
    }),
    ("wrongly_placed_loop", |step, bad| {
        let solid = drilled(step, &[[5., 5., 2.]]);
        let bound = parts(step, solid.culprit)[usize::from(bad)];
        step.replace(bound, step.record(bound).replace("FACE_BOUND", "FACE_OUTER_BOUND"));
        solid
    }),
    // Among so many holes, the loops are found through an index.
    ("wrongly_placed_loop", |step, bad| perforated(step, [pick(bad, 15., 5.), 17., 0.5])),
    ("wrongly_placed_loop", |step, bad| perforated(step, [4., pick(bad, 6., 17.), 0.3])),
    // Between the rim and its chords, or just beyond the rim.
    ("wrongly_placed_loop", |step, bad| {
        let distance = pick(bad, 10.02, 9.98);
        let centre = [distance * 0.4_f64.cos(), distance * 0.4_f64.sin(), 0.];
        let (rim, hole) = (step.rim(ORIGIN, 10.).0, step.rim(centre, 0.01).0);
        let bounds = [step.bound(&[(rim, true)]), step.bound(&[(hole, false)])];
        let face = flat(step, &bounds);
        case(step.sheet(&[face]), bounds[1])
    }),
    ("intersecting_loops_in_face", |step, bad| drilled(step, &[[pick(bad, 8.001, 7.999), 5., 2.]])),
    ("intersecting_loops_in_face", |step, bad| {
        drilled(step, &[[5., 5., 2.], [5.3, pick(bad, 8.9, 9.), 2.]])
    }),
    ("intersecting_shells_in_solid", |step, bad| hollow(step, [pick(bad, 8., 3.), 3., 3.])),
    // A ball that just breaks through the middle of a face.
    ("intersecting_shells_in_solid", |step, bad| {
        let outer = step.cuboid(BOX).id;
        let ball = step.moved(shift([pick(bad, 7.001, 6.999), 9., 14.]), |step| step.sphere(3.)).id;
        case(with_voids(step, outer, &[ball]), ball)
    }),
    ("wrongly_oriented_void", |step, bad| {
        let solid = hollow(step, [3.; 3]);
        flip(step, parts(step, solid.culprit)[1], bad);
        solid
    }),
    ("wrongly_placed_void", |step, bad| hollow(step, [pick(bad, 30., 3.), 3., 3.])),
    ("wrongly_placed_void", |step, bad| {
        let outer = step.cuboid(BOX).id;
        let balls = [(8., 3.), (pick(bad, 8., 20.), 1.)]
            .map(|(z, radius)| step.moved(shift([5., 9., z]), |step| step.sphere(radius)).id);
        case(with_voids(step, outer, &balls), balls[1])
    }),
    ("solid_with_wrong_number_of_voids", |step, bad| {
        let outer = step.cuboid(BOX).id;
        let [a, b] = [8., 20.].map(|z| step.moved(shift([5., 9., z]), |step| step.sphere(2.)));
        if bad {
            set_faces(step, a.shell, &[a.faces[0], b.faces[0]]);
            discard(step, b.id);
        }
        case(with_voids(step, outer, &[a.id, b.id][..pick(bad, 1, 2)]), outer)
    }),
    ("erroneous_b_spline_curve_definition", |step, bad| {
        curve(step, 2, &ARCH, &[(0., 3), (1., pick(bad, 2, 3))])
    }),
    ("erroneous_b_spline_curve_definition", |step, bad| {
        curve(step, 2, &ZIGZAG, &[(0., 3), (1., 1), (pick(bad, 1., 2.), 1), (3., 3)])
    }),
    ("erroneous_b_spline_surface_definition", |step, bad| {
        surface(step, 2, &ARCH, &[(0., 3), (pick(bad, -1., 1.), 3)])
    }),
    ("inconsistent_curve_transition_code", |step, bad| {
        joined(step, "CONTINUOUS", [1., pick(bad, 0.1, 0.), 0.], [2., 5., 0.])
    }),
    ("inconsistent_curve_transition_code", |step, bad| {
        joined(step, "CONT_SAME_GRADIENT", X, [2., pick(bad, 1., 0.), 0.])
    }),
    ("inconsistent_curve_transition_code", |step, bad| {
        let (line, arc) = (step.segment([1., -1., 0.], X), step.arc(1., 0., 1.));
        let code = pick(bad, "CONT_SAME_GRADIENT_SAME_CURVATURE", "CONT_SAME_GRADIENT");
        composite(step, code, [line, arc])
    }),
    ("inconsistent_surface_transition_code", |step, bad| {
        patches(step, "CONTINUOUS", [[1., pick(bad, 0.1, 0.)], [2., 1.]])
    }),
    ("inconsistent_surface_transition_code", |step, bad| {
        patches(step, "CONT_SAME_GRADIENT", [[1., 0.], [2., pick(bad, 1., 0.)]])
    }),
];

pub const WARNINGS: &[(&str, Writer)] = &[
    ("gap_between_vertex_and_edge", loose_vertex),
    ("gap_between_vertex_and_base_surface", loose_vertex),
    ("gap_between_edge_and_base_surface", raised_cap),
    ("gap_between_faces_related_to_an_edge", raised_cap),
    // The edge leaves the plane by half the height of its middle control point.
    ("gap_between_edge_and_base_surface", |step, bad| {
        let mut facets = Facets::default();
        let corners = [ORIGIN, [2., 0., 0.], [1., 3., 0.]];
        let bound = facets.bound(step, &corners);
        let (edge, arch) = (
            facets.edge(step, corners[0], corners[1]).0,
            spline(step, 2, &ARCH, &[(0., 3), (1., 3)]),
        );
        move_point(step, parts(step, arch)[1], [0.3, -1., pick(bad, 0.02, 0.)]);
        let ends = parts(step, edge);
        step.replace(edge, format!("EDGE_CURVE('',{},{},{arch},.T.)", ends[0], ends[1]));
        let face = flat(step, &[bound]);
        case(step.sheet(&[face]), edge).measuring(0.01)
    }),
    ("gap_between_adjacent_edges_in_loop", |step, bad| {
        let (sheet, faces) = polygons(step, &[&SQUARE]);
        let start = follow(step, edge_of(step, faces[0], 0), &[2, 0]);
        move_point(step, start, [0., pick(bad, 0.01, 0.), 0.]);
        case(sheet, follow(step, faces[0], &[0, 0])).measuring(0.01)
    }),
    ("gap_between_pcurves_related_to_an_edge", pcurves),
    ("free_edge", |step, bad| {
        let solid = step.cuboid(BOX);
        let sheet = step.sheet(&solid.faces[usize::from(bad)..]);
        discard(step, solid.id);
        case(sheet, parts(step, sheet)[0])
    }),
    ("non_manifold_at_edge", |step, bad| {
        let fins: [&[Xyz]; 3] = [&[ORIGIN, X, Y], &[X, ORIGIN, Z], &[X, ORIGIN, [0., -1., 0.]]];
        let (sheet, faces) = polygons(step, &fins[..pick(bad, 3, 2)]);
        case(sheet, edge_of(step, faces[0], 0))
    }),
    ("non_manifold_at_vertex", |step, bad| {
        let (sheet, faces) =
            polygons(step, &[&[ORIGIN, X, Y], &[ORIGIN, pick(bad, [-1., 0., 0.], Y), Z]]);
        case(sheet, parts(step, edge_of(step, faces[0], 0))[0])
    }),
    ("short_length_edge", |step, bad| {
        let (sheet, faces) = polygons(step, &[&[ORIGIN, X, [1., pick(bad, 1.5e-6, 0.5), 0.], Y]]);
        case(sheet, edge_of(step, faces[0], 1)).measuring(1.5e-6)
    }),
    ("short_length_curve", |step, bad| {
        let arc = step.arc(pick(bad, 1e-6, 1.), 0., 1.5);
        case(step.curve_set(&[arc]), arc).measuring(1.5e-6)
    }),
    ("small_area_face", |step, bad| {
        let solid = step.cuboid(pick(bad, [1.5e-6, 1.5e-6, 1.], BOX));
        case(solid.id, solid.faces[0]).measuring(2.25e-12)
    }),
    ("entirely_narrow_face", |step, bad| {
        let solid = step.cuboid([10., 20., pick(bad, 1.5e-6, 1e-3)]);
        case(solid.id, solid.faces[2]).measuring(1.5e-6)
    }),
    ("small_volume_solid", |step, bad| {
        let solid = step.cuboid([pick(bad, 1.5e-6, 1e-3); 3]);
        case(solid.id, solid.id).measuring(3.375e-18)
    }),
    ("entirely_narrow_solid", |step, bad| {
        let solid = step.cuboid([10., 20., pick(bad, 1.5e-6, 1e-3)]);
        case(solid.id, solid.id).measuring(1.5e-6)
    }),
    ("multiply_defined_vertices", |step, bad| {
        let (sheet, edge) = unsewn(step, bad);
        case(sheet, parts(step, edge)[0])
    }),
    ("multiply_defined_edges", |step, bad| {
        let (sheet, edge) = unsewn(step, bad);
        case(sheet, edge)
    }),
    // Without the defect, the halves of a ball share their rim, their surface and their area.
    ("multiply_defined_faces", |step, bad| {
        let (axes, rim) = (step.axes(ORIGIN, Z, X), step.rim(ORIGIN, 5.).0);
        let sphere = step.add(format!("SPHERICAL_SURFACE('',{axes},5.)"));
        let faces = [true, bad].map(|is_upper| {
            let bound = step.bound(&[(rim, is_upper)]);
            step.face(sphere, true, &[bound])
        });
        case(step.sheet(&faces), faces[1])
    }),
    ("multiply_defined_solids", |step, bad| {
        let first = step.cylinder(5., 9.).id;
        let second =
            step.moved(shift([pick(bad, 5e-7, 1e-4), 0., 0.]), |step| step.seamed_cylinder(5., 9.));
        Case { items: vec![first, second.id], culprit: second.id, measured: None }
    }),
    ("g1_discontinuous_curve", |step, bad| {
        curve(step, 1, &bent(bad), &BENT_KNOTS).measuring(0.1_f64.atan())
    }),
    ("g1_discontinuous_surface", |step, bad| {
        surface(step, 1, &bent(bad), &BENT_KNOTS).measuring(0.1_f64.atan())
    }),
    ("g1_discontinuity_between_adjacent_faces", |step, bad| kinked(step, pick(bad, 0.03, 0.))),
    ("g1_discontinuity_between_adjacent_faces", |step, bad| kinked(step, pick(bad, 0.03, 1.))),
    ("indistinct_curve_knots", |step, bad| {
        curve(step, 2, &ZIGZAG, &close_knots(bad)).measuring(1e-7)
    }),
    ("indistinct_surface_knots", |step, bad| {
        surface(step, 2, &ZIGZAG, &close_knots(bad)).measuring(1e-7)
    }),
    ("excessively_high_degree_curve", |step, bad| bezier(step, pick(bad, 12, 11), curve)),
    ("excessively_high_degree_surface", |step, bad| bezier(step, pick(bad, 12, 11), surface)),
    // With the defect, two sides run straight on through a corner.
    ("zero_surface_normal", |step, bad| {
        let rows = [[ORIGIN, pick(bad, [-1., 0., 0.], Y)], [X, [1., 1., 1.]]];
        let patch = ruled(step, 1, &rows, &[(0., 2), (1., 2)]);
        case(geometric_set(step, patch), patch).measuring(0.)
    }),
    ("zero_surface_normal", |step, bad| {
        let rows = [[ORIGIN, Y], [X, pick(bad, [-0.7, 1., 0.], Y)]];
        let patch = ruled(step, 1, &rows, &[(0., 2), (1., 2)]);
        case(geometric_set(step, patch), patch)
    }),
    ("self_intersecting_curve", |step, bad| {
        // Without the defect it is a closed drop.
        let end = [pick(bad, 1., 0.), 0.];
        curve(step, 3, &[[0., 0.], [3., 2.], [-2., 2.], end], &[(0., 4), (1., 4)])
    }),
    ("self_intersecting_loop", |step, bad| {
        let corners =
            [ORIGIN, [4., 0., 0.], [4., 4., 0.], [2., pick(bad, -1., 0.001), 0.], [0., 4., 0.]];
        let (sheet, faces) = polygons(step, &[&corners]);
        case(sheet, follow(step, faces[0], &[0, 0]))
    }),
];

pub const MESHES: &[(&str, Writer)] = &[
    ("triangle_edge_in_free_edge_loop", |step, bad| {
        on_mesh(step, "SOLID", &TIPS, &[&TETRAHEDRON[usize::from(bad)..]])
    }),
    ("non_manifold_at_triangle_edge", |step, bad| {
        on_mesh(step, "SHELL", &TIPS, &[&[[1, 2, 3], [2, 1, 4], [2, 1, 5]][..pick(bad, 3, 2)]])
    }),
    ("non_manifold_at_triangle_vertex", |step, bad| {
        on_mesh(step, "SHELL", &TIPS, &[&[[1, 2, 3], [1, pick(bad, 5, 3), 4]]])
    }),
    ("inconsistent_normals_of_adjacent_triangles", |step, bad| {
        on_mesh(step, "SHELL", &TIPS, &[&[[1, 2, 3], pick(bad, [1, 2, 4], [2, 1, 4])]])
    }),
    ("inconsistent_normals_of_adjacent_faces", |step, bad| {
        on_mesh(step, "SHELL", &TIPS, &[&[[1, 2, 3]], &[pick(bad, [1, 2, 4], [2, 1, 4])]])
    }),
    ("gap_in_triangulated_face", |step, bad| {
        on_mesh(step, "SHELL", &cracked(bad), &[&[[1, 2, 3], [5, 4, 6]]]).measuring(0.005)
    }),
    ("gap_in_triangulated_shell_or_solid", |step, bad| {
        on_mesh(step, "SHELL", &cracked(bad), &[&[[1, 2, 3]], &[[5, 4, 6]]]).measuring(0.005)
    }),
    ("inconsistent_triangle_normal_and_normal_at_vertex", |step, bad| {
        let shell = on_mesh(step, "SHELL", &TIPS, &[&[[1, 2, 3]]]);
        let normal = format!(",((0.,0.6,{})),$", pick(bad, -0.8, 0.8));
        step.replace(shell.culprit, step.record(shell.culprit).replace(",(),$", &normal));
        shell.measuring((-0.8_f64).acos())
    }),
    ("short_triangle_edge", |step, bad| sliver(step, [pick(bad, 0., 0.5), 1.5e-6, 0.])),
    ("short_height_triangle", |step, bad| sliver(step, [0.5, pick(bad, 1.5e-6, 1e-3), 0.])),
];

const SQUARE: [Xyz; 4] = [ORIGIN, X, [1., 1., 0.], Y];
const ARCH: [[f64; 2]; 3] = [[0., 0.], [1., 1.], [2., 0.]];
const ZIGZAG: [[f64; 2]; 5] = [[0., 0.], [1., 1.], [2., 0.], [3., 1.], [4., 0.]];
const BENT_KNOTS: [(f64, usize); 3] = [(0., 2), (1., 1), (2., 2)];
const TIPS: [Xyz; 5] = [ORIGIN, X, Y, Z, [0., -1., -1.]];
const TETRAHEDRON: [[usize; 3]; 4] = [[1, 3, 2], [1, 2, 4], [2, 3, 4], [3, 1, 4]];

type Spline = fn(&mut Step, usize, &[[f64; 2]], &[(f64, usize)]) -> Case;

fn curve(step: &mut Step, degree: usize, points: &[[f64; 2]], knots: &[(f64, usize)]) -> Case {
    let curve = spline(step, degree, points, knots);
    case(step.curve_set(&[curve]), curve)
}

fn surface(step: &mut Step, degree: usize, points: &[[f64; 2]], knots: &[(f64, usize)]) -> Case {
    let surface = wall(step, degree, points, knots);
    case(geometric_set(step, surface), surface)
}

fn bezier(step: &mut Step, degree: usize, write: Spline) -> Case {
    let points: Vec<_> = (0..=degree).map(|i| [i as f64, (i % 2) as f64]).collect();
    write(step, degree, &points, &[(0., degree + 1), (1., degree + 1)]).measuring(12.)
}

fn bent(bad: bool) -> [[f64; 2]; 3] {
    [[0., 0.], [1., 0.], [2., pick(bad, 0.1, 0.001)]]
}

fn close_knots(bad: bool) -> [(f64, usize); 4] {
    [(0., 3), (1., 1), (pick(bad, 1. + 1e-7, 1.001), 1), (2., 3)]
}

fn turned_face(step: &mut Step, bad: bool) -> Case {
    let solid = step.cuboid(BOX);
    flip(step, solid.faces[0], bad);
    flip(step, parts(step, solid.faces[0])[0], bad);
    case(solid.id, solid.faces[0])
}

fn other_sense(
    step: &mut Step,
    bad: bool,
    write: fn(&mut Step) -> crate::support::builder::Solid,
) -> Case {
    let solid = write(step);
    flip(step, solid.faces[0], bad);
    case(solid.id, solid.faces[0])
}

/// A cylinder of radius 5 whose upper edge has a blend of radius 1.
fn rounded_cylinder(step: &mut Step, bad: bool) -> Case {
    let [foot, shoulder, top] =
        [(0., 5.), (8., 5.), (9., 4.)].map(|(z, radius)| step.rim([0., 0., z], radius).0);
    let (tube, axes) = (step.cylindrical_surface(ORIGIN, 5.), step.axes([0., 0., 8.], Z, X));
    let ring = step.add(format!("TOROIDAL_SURFACE('',{axes},4.,1.)"));
    let [wall, blend] = [(tube, foot, shoulder, true), (ring, shoulder, top, !bad)].map(
        |(surface, low, high, sense)| {
            let bounds = [step.bound(&[(low, true)]), step.bound(&[(high, false)])];
            step.face(surface, sense, &bounds)
        },
    );
    let faces = [wall, blend, step.cap(foot, 0., false), step.cap(top, 9., true)];
    case(solid(step, &faces), blend)
}

fn drilled(step: &mut Step, holes: &[Xyz]) -> Case {
    let solid = step.plate(BOX, holes);
    case(solid.id, solid.faces[0])
}

/// A plate with a grid of 24 holes, and another one.
fn perforated(step: &mut Step, last: Xyz) -> Case {
    let hole = |index: u8| [2. * f64::from(1 + index % 4), 2. * f64::from(1 + index / 4), 0.7];
    drilled(step, &(0..24).map(hole).chain([last]).collect::<Vec<_>>())
}

fn hollow(step: &mut Step, at: Xyz) -> Case {
    let solid = step.hollow_cuboid(BOX, [4.; 3], at);
    case(solid.id, solid.id)
}

fn composite(step: &mut Step, code: &str, curves: [Id; 2]) -> Case {
    let segments = [(code, curves[0]), ("DISCONTINUOUS", curves[1])]
        .map(|(code, curve)| step.add(format!("COMPOSITE_CURVE_SEGMENT(.{code}.,.T.,{curve})")));
    let curve = step.add(format!("COMPOSITE_CURVE('',{},.F.)", list(segments)));
    case(step.curve_set(&[curve]), segments[0])
}

fn joined(step: &mut Step, code: &str, from: Xyz, to: Xyz) -> Case {
    let curves = [step.segment(ORIGIN, X), step.segment(from, to)];
    composite(step, code, curves)
}

fn patches(step: &mut Step, code: &str, second: [[f64; 2]; 2]) -> Case {
    let [a, b] = [(code, [[0., 0.], [1., 0.]]), ("DISCONTINUOUS", second)].map(|(code, points)| {
        let surface = wall(step, 1, &points, &[(0., 2), (1., 2)]);
        step.add(format!("SURFACE_PATCH({surface},.{code}.,.DISCONTINUOUS.,.T.,.T.)"))
    });
    let surface = step.add(format!("RECTANGULAR_COMPOSITE_SURFACE('',(({a}),({b})))"));
    case(geometric_set(step, surface), a)
}

fn loose_vertex(step: &mut Step, bad: bool) -> Case {
    let solid = step.seamed_cylinder(5., 9.);
    let vertex = parts(step, edge_of(step, solid.faces[1], 0))[0];
    move_point(step, parts(step, vertex)[0], [pick(bad, 5.01, 5. + 5e-7), 0., 0.]);
    case(solid.id, vertex).measuring(0.01)
}

fn raised_cap(step: &mut Step, bad: bool) -> Case {
    let solid = step.cylinder(5., 9.);
    move_point(
        step,
        follow(step, solid.faces[2], &[1, 0, 0]),
        [0., 0., pick(bad, 9.01, 9. + 5e-7)],
    );
    case(solid.id, solid.faces[2]).measuring(0.01)
}

/// A cylinder whose lower rim has parameter curves, that on the wall with parameters of its own.
fn pcurves(step: &mut Step, bad: bool) -> Case {
    let solid = step.cylinder(5., 9.);
    let edge = edge_of(step, solid.faces[1], 0);
    let context = step.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))");
    let [start, centre] = [[-6.5, pick(bad, 0.01, 0.)], [0., 0.]]
        .map(|at| step.add(format!("CARTESIAN_POINT('',{})", list(at.map(real)))));
    let along = step.add("DIRECTION('',(1.,0.))");
    let (vector, axes) = (
        step.add(format!("VECTOR('',{along},3.)")),
        step.add(format!("AXIS2_PLACEMENT_2D('',{centre},{along})")),
    );
    let paths =
        [step.add(format!("LINE('',{start},{vector})")), step.add(format!("CIRCLE('',{axes},5.)"))];
    let pcurves = [0, 1].map(|i| {
        let surface = *parts(step, solid.faces[i]).last().expect("a surface");
        let holder = step.add(format!("DEFINITIONAL_REPRESENTATION('',({}),{context})", paths[i]));
        step.add(format!("PCURVE('',{surface},{holder})"))
    });
    let [vertex, _, circle] = parts(step, edge)[..] else { panic!("an edge has three parts") };
    let curve = step.add(format!("SURFACE_CURVE('',{circle},{},.CURVE_3D.)", list(pcurves)));
    step.replace(edge, format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"));
    case(solid.id, edge).measuring(0.01)
}

/// Two triangles with an edge each where they meet, or one for both; and the second one's edge.
fn unsewn(step: &mut Step, bad: bool) -> (Id, Id) {
    let mut facets = Facets::default();
    let first = facets.face(step, &[ORIGIN, X, Y]);
    let second = pick(bad, Facets::default(), facets).face(step, &[X, ORIGIN, Z]);
    (step.sheet(&[first, second]), edge_of(step, second, 0))
}

fn kinked(step: &mut Step, rise: f64) -> Case {
    let (sheet, faces) = polygons(step, &[&[ORIGIN, X, Y], &[X, ORIGIN, [0., -1., rise]]]);
    case(sheet, edge_of(step, faces[0], 0)).measuring(0.03_f64.atan())
}

fn on_mesh(step: &mut Step, kind: &str, points: &[Xyz], faces: &[&[[usize; 3]]]) -> Case {
    let (item, faces) = mesh(step, kind, points, faces);
    case(item, faces[0])
}

/// Two triangles that face each other across the x axis. Without the crack, rounding parts them.
fn cracked(bad: bool) -> [Xyz; 6] {
    let y = pick(bad, -0.005, -1e-7);
    [ORIGIN, X, Y, [0., y, 0.], [1., y, 0.], [0., -1., 0.]]
}

fn sliver(step: &mut Step, tip: Xyz) -> Case {
    on_mesh(step, "SHELL", &[ORIGIN, X, tip], &[&[[1, 2, 3]]]).measuring(1.5e-6)
}
