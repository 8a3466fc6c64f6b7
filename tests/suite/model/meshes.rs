//! Tessellated shapes.

use super::*;
use crate::support::builder::{ORIGIN, list, shift};

const SQUARE: [[f64; 3]; 4] = [ORIGIN, [2., 0., 0.], [2., 2., 0.], [0., 2., 0.]];

#[test]
fn strips_alternate_and_fans_do_not() {
    let mut step = Step::default();
    let solid = step.mesh_cuboid([3., 4., 5.]);
    for (index, &face) in solid.faces.iter().enumerate() {
        let rows = if index % 2 == 0 { "((1,2,4,3)),()" } else { "(),((1,2,3,4))" };
        edit(&mut step, face, "((1,2,3),(1,3,4))", rows);
        edit(&mut step, face, "TRIANGULATED", "COMPLEX_TRIANGULATED");
    }
    let found = part_of(&mut step, &[solid.id]);
    assert_mass(&found, solid.mass);
    assert_eq!(found["counts"]["facets"], 12);
}

#[test]
fn shells_wires_and_point_sets() {
    let mut step = Step::default();
    let points = step.coordinates_list(&SQUARE);
    let face =
        step.add(format!("TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,3),(1,3,4),(1,1,2)))"));
    let edge = step.add(format!("TESSELLATED_EDGE('',{points},$,(1,2,3))"));
    let records = [
        format!("TESSELLATED_SHELL('',({face}),$)"),
        format!("TESSELLATED_WIRE('',({edge}),$)"),
        format!("TESSELLATED_POINT_SET('',{points},(2,4))"),
    ];
    let items = records.map(|record| step.add(record));
    let found = part_of(&mut step, &items);
    assert_class(&found["mesh_facets"], 4., [1., 1., 0.]);
    assert_class(&found["mesh_segments"], 4., [1.5, 0.5, 0.]);
    assert_class(&found["mesh_points"], 2., [1., 1., 0.]);
    assert_eq!((&found["counts"]["facets"], &found["counts"]["segments"]), (&3.into(), &2.into()));
}

#[test]
fn a_repositioned_set_is_moved() {
    let mut step = Step::default();
    let (points, place) = (step.coordinates_list(&SQUARE), step.placement(shift([0., 0., 7.])));
    let triangles =
        step.add(format!("TRIANGULATED_SURFACE_SET('',{points},4,(),(),((1,2,3),(1,3,4)))"));
    let set = step.add(format!(
        "(GEOMETRIC_REPRESENTATION_ITEM() REPOSITIONED_TESSELLATED_ITEM({place}) REPRESENTATION_ITEM('') \
         TESSELLATED_GEOMETRIC_SET(({triangles})) TESSELLATED_ITEM())"
    ));
    assert_class(&part_of(&mut step, &[set])["mesh_facets"], 4., [1., 1., 7.]);
}

#[test]
fn a_mesh_beside_an_exact_solid_does_not_count_twice() {
    let mut step = Step::default();
    let (exact, mesh) = (step.cuboid([3., 4., 5.]), step.mesh_cuboid([3., 4., 5.]));
    let found = part_of(&mut step, &[exact.id, mesh.id]);
    assert_mass(&found, exact.mass);
    assert_class(&found["mesh_facets"], exact.mass.area, exact.mass.centroid);
}

#[test]
fn a_brep_whose_faces_are_meshes() {
    let mut step = Step::default();
    let (mesh, bound) = (step.mesh_cuboid([3., 4., 5.]), step.vertex_bound(ORIGIN));
    let faces =
        list(mesh.faces.iter().map(|facets| {
            step.add(format!("TESSELLATED_FACE_SURFACE('',({bound}),{facets},.T.)"))
        }));
    let shell = step.add(format!("TESSELLATED_CLOSED_SHELL('',{faces})"));
    let solid = step.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    assert_mass(&part_of(&mut step, &[solid]), mesh.mass);
}

#[test]
fn many_meshes_may_share_one_long_list() {
    let mut step = Step::default();
    let points = step
        .coordinates_list(&Vec::from_iter((0..302).map(|i| [f64::from(i), f64::from(i % 2), 0.])));
    let triangle = |i: u32| {
        step.add(format!("TRIANGULATED_SURFACE_SET('',{points},3,(),{},((1,2,3)))", list(i..i + 3)))
    };
    let items: Vec<_> = (1..=300).map(triangle).collect();
    assert_class(&part_of(&mut step, &items)["mesh_facets"], 300., [150.5, 0.5, 0.]);
}

#[test]
fn a_point_cloud() {
    let mut step = Step::default();
    let cloud = step.add("POINT_CLOUD_DATASET('',((2.,0.,0.),(0.,0.,2.)))");
    assert_class(&part_of(&mut step, &[cloud])["mesh_points"], 2., [1., 0., 1.]);
}

#[test]
fn an_open_mesh_or_a_bad_index_gives_no_volume() {
    for (rows, words) in [
        ("((1,2,3))", "open"),
        ("((1,2,3),(1,3,5))", "index 5"),
        ("((0,2,3))", "index 0"),
        ("((1,2))", "three corners"),
    ] {
        let mut step = Step::default();
        let solid = step.mesh_cuboid([3., 4., 5.]);
        edit(&mut step, solid.faces[0], "((1,2,3),(1,3,4))", rows);
        assert_refused(&part_of(&mut step, &[solid.id]), words);
    }
}
