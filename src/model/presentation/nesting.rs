//! The items within an item, which take its styles unless they have their own.

use part21::{Choice, Entity, Fault, Instance, List};
use rustc_hash::FxHashSet;
use schemas as step;

use crate::model::items::members;

fn listed<'a, E: Entity<'a> + part21::Decode<'a>>(
    list: Result<List<'a, E>, Fault>,
) -> Vec<Instance<'a>> {
    list.iter().flat_map(List::iter).flatten().map(Entity::untyped).collect()
}

fn one<'a>(entity: Result<impl Entity<'a>, Fault>) -> Vec<Instance<'a>> {
    entity.into_iter().map(Entity::untyped).collect()
}

/// The shells of a solid, the faces of a shell, the members of a set. What cannot be read is left
/// to the reader of geometry to report.
pub(super) fn parts_of(item: Instance<'_>) -> Vec<Instance<'_>> {
    if let Some(solid) = item.cast::<step::ManifoldSolidBrep>() {
        let voids = item.cast::<step::BrepWithVoids>().map(|solid| listed(solid.voids()));
        [one(solid.outer()), voids.unwrap_or_default()].concat()
    } else if let Some(shell) = item.cast::<step::OrientedClosedShell>() {
        one(shell.closed_shell_element())
    } else if let Some(shell) = item.cast::<step::OrientedOpenShell>() {
        one(shell.open_shell_element())
    } else if let Some(shell) = item.cast::<step::ConnectedFaceSet>() {
        listed(shell.cfs_faces())
    } else if let Some(face) = item.cast::<step::OrientedFace>() {
        one(face.face_element())
    } else if let Some(edge) = item.cast::<step::OrientedEdge>() {
        one(edge.edge_element())
    } else if let Some(edges) = item.cast::<step::ConnectedEdgeSet>() {
        listed(edges.ces_edges())
    } else if let Some(path) = item.cast::<step::Path>() {
        listed(path.edge_list())
    } else if let Some(solid) = item.cast::<step::TessellatedSolid>() {
        listed(solid.items())
    } else if let Some(shell) = item.cast::<step::TessellatedShell>() {
        listed(shell.items())
    } else if let Some(wire) = item.cast::<step::TessellatedWire>() {
        let items = wire.items().into_iter().flat_map(|items| items.iter().flatten());
        items.filter_map(|item| Choice::instance(&item)).collect()
    } else {
        members(item).ok().flatten().into_iter().flatten().flatten().collect()
    }
}

/// The edges that bound an item, if it is a face.
pub(super) fn edges_of(item: Instance<'_>) -> Vec<Instance<'_>> {
    let bounds = item.cast::<step::Face>().and_then(|face| face.bounds().ok());
    let loops = bounds.iter().flat_map(List::iter).flatten().filter_map(|bound| bound.bound().ok());
    loops.flat_map(|ring| parts_of(ring.untyped())).flat_map(parts_of).collect()
}

/// The faces, edges, curves and points that an item consists of; itself, if it is one.
pub(crate) fn leaves(item: Instance<'_>) -> Vec<Instance<'_>> {
    let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![item], FxHashSet::default());
    while let Some(item) = pending.pop() {
        let parts = parts_of(item);
        if parts.is_empty() {
            leaves.push(item);
        }
        pending.extend(parts.into_iter().filter(|&part| seen.insert(part)));
    }
    leaves
}
