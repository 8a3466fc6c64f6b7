//! Sums over assemblies. Each node is summed once, and its moments are moved to each of its places.

use part21::Fault;

use super::{Measurer, Measures};
use crate::model::{BodyId, BodyKind, Node};

impl Measurer<'_> {
    /// For each node, the measures of its own bodies and of all below it, in its own frame.
    pub(crate) fn totals(self) -> Vec<Measures> {
        let model = self.file.model();
        self.prepare(&self.shape_bodies());
        let mut totals: Vec<Measures> = Vec::with_capacity(model.nodes.len());
        for node in &model.nodes {
            let mut total = self.own(&node.bodies);
            total.leave_gap(self.gap(node).as_ref());
            for occurrence in &node.children {
                match (&totals[occurrence.child.0], &occurrence.placement) {
                    (child, Ok(placement)) => total.add(child, Some(placement)),
                    (child, Err(fault)) => total.leave_gap((!child.is_empty()).then_some(fault)),
                }
            }
            total.refuse_overflow(self.file.instance(node.label));
            totals.push(total);
        }
        totals
    }

    /// The bodies that are part of any node's shape.
    pub(super) fn shape_bodies(self) -> Vec<BodyId> {
        let model = self.file.model();
        model.body_ids().filter(|&id| model.body(id).role == crate::model::Role::Shape).collect()
    }

    /// The sum over bodies of one node. Beside an exact solid, tessellated ones only show it.
    pub(crate) fn own(self, bodies: &[BodyId]) -> Measures {
        let kind = |id: BodyId| self.file.model().body(id).kind;
        let has_exact_solid = bodies.iter().any(|&id| kind(id) == BodyKind::Solid);
        let mut sum = Measures::default();
        for &id in bodies {
            if has_exact_solid && kind(id) == BodyKind::MeshSolid {
                sum.add_as_mesh(self.body(id));
            } else {
                sum.add(self.body(id), None);
            }
        }
        sum
    }

    /// Why part of a node's own shape or some of its children may be missing from the model.
    pub(crate) fn gap(self, node: &Node) -> Option<Fault> {
        let elsewhere =
            node.external.first().filter(|_| node.bodies.is_empty() && node.children.is_empty());
        let elsewhere = || {
            let file = elsewhere?;
            Some(Fault::new(
                self.file.instance(file.label),
                format!("the shape lies in another file, '{}'", file.name),
            ))
        };
        node.faults.first().or(self.file.model().faults.first()).cloned().or_else(elsewhere)
    }
}
