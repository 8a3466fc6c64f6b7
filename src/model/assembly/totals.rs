//! Sums over assemblies. Each node is summed once, and its moments are moved to each of its places.

use rayon::prelude::*;

use super::{Assembly, BodyRef, NodeRef, Scope};
use crate::model::MassProperties;
use crate::model::integrator::kept;
use crate::support::progress::Stage;

impl Assembly<'_> {
    /// Of a node's own bodies and of all below it, in its own frame.
    pub(crate) fn total(&self, node: NodeRef, scope: Scope) -> &MassProperties {
        &kept(&self.sums(scope).totals, || self.totals(scope))[self.index(node)]
    }

    /// Measures bodies ahead of their use, in parallel.
    pub(crate) fn prepare(&self, bodies: impl IntoIterator<Item = BodyRef>) {
        let mut bodies = Vec::from_iter(bodies);
        bodies.sort();
        bodies.dedup();
        let measure = |&body| _ = self.properties(body);
        let measure =
            self.main().progress().counting(Stage::MeasuringBodies, bodies.len(), measure);
        bodies.par_iter().with_max_len(16).for_each(measure);
    }

    /// The bodies of every node, once for each that holds them.
    pub(crate) fn shape_bodies(&self, scope: Scope) -> impl Iterator<Item = BodyRef> {
        self.nodes.iter().flat_map(move |&node| self.bodies(node, scope))
    }

    fn totals(&self, scope: Scope) -> Vec<MassProperties> {
        self.prepare(self.shape_bodies(scope));
        let mut totals: Vec<MassProperties> = Vec::with_capacity(self.nodes.len());
        for &at in &self.nodes {
            let (file, node) = (self.file(at.file), self.node(at));
            let locate = |fault| self.locate(at.file, fault);
            let mut total = self.integrator(at.file).own(&scope.bodies(file, node));
            total.map_faults(locate);
            total.leave_gap(self.gap(at).as_ref());
            for child in self.children(at, scope) {
                let below = &totals[self.index(child.node)];
                match self.placement(&child) {
                    Ok(placement) => total.add(below, Some(&placement)),
                    Err(fault) => total.leave_gap((!below.is_empty()).then_some(&fault)),
                }
            }
            total.refuse_overflow(file.instance(node.label), locate);
            totals.push(total);
        }
        totals
    }
}
