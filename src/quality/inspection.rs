//! Inspects the shapes that one file holds itself.

use std::collections::BTreeMap;
use std::sync::Arc;

use part21::{Fault, Instance};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::criteria::Criterion;
use super::limits::{ASSUMED_UNCERTAINTY, Limit, Thresholds};
use super::log::Log;
use super::{
    CriterionCount, QualityFinding, QualityOptions, QualityReport, Unexamined, brep, definitions,
    mesh,
};
use crate::model::{BodyId, BodyKind, Geometry, Role, StepFile};
use crate::support::progress::Stage;
use kernel::geometry::{Body, GeometryError};

impl StepFile {
    /// Also gives the number of supplemental items, which are not inspected.
    pub(super) fn own_quality(&self, options: &QualityOptions) -> (QualityReport, usize) {
        let model = self.model();
        let has_extent =
            |id: &BodyId| !matches!(model.body(*id).kind, BodyKind::Point | BodyKind::Cloud);
        let is_shape = |id: &BodyId| matches!(model.body(*id).role, Role::Shape | Role::Unattached);
        let (ids, others): (Vec<_>, Vec<_>) =
            model.body_ids().filter(has_extent).partition(is_shape);
        let inspect = |&id| self.inspect(id, options);
        let inspect = self.progress().counting(Stage::InspectingBodies, ids.len(), inspect);
        let inspected: Vec<_> = ids.par_iter().map(inspect).collect();
        let (mut logs, likenesses): (Vec<_>, Vec<_>) = inspected.into_iter().unzip();
        let mut by_frame: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for ((log, likeness), &id) in logs.iter_mut().zip(likenesses).zip(&ids) {
            let solids = by_frame.entry(model.body(id).representation).or_default();
            solids.extend(likeness.map(|likeness| (log, likeness)));
        }
        for solids in by_frame.values_mut() {
            brep::check_twin_solids(solids, |label| self.read_solid(label));
        }
        let mut scopes = BTreeMap::new();
        for (log, &id) in logs.iter().zip(&ids) {
            let representation = model.body(id).representation;
            log.enter(scopes.entry(representation).or_default(), representation);
        }
        let mut report = self.gather(logs, options);
        report.scopes = scopes.into_values().flatten().collect();
        self.name_products(&mut report.findings);
        report.unexamined.extend(self.missing_shapes());
        report.notes.extend(self.assumed_uncertainty(&ids, options));
        report.notes.extend(self.unopened_files());
        (report, others.len())
    }

    /// The errors in one body, as the likely cause of a value that is wrong or cannot be measured.
    pub(crate) fn solid_errors(&self, body: BodyId) -> Vec<QualityFinding> {
        let mut options = QualityOptions::default();
        options.errors_only = true;
        self.gather(vec![self.inspect(body, &options).0], &options).findings
    }

    fn inspect(&self, id: BodyId, options: &QualityOptions) -> (Log, Option<brep::Likeness>) {
        let info = self.model().body(id);
        let uncertainty = info.units.as_ref().ok().and_then(|units| units.uncertainty);
        let mut log = Log::new(info.label, Thresholds::new(options, uncertainty));
        let geometry = self.read_body_as_written(id).unwrap_or_else(|fault| {
            log.unexamined.push(Unexamined::wholly(&fault, info.label));
            Geometry::default()
        });
        // Without units, reading the body has failed.
        let Ok(units) = info.units else { return (log, None) };
        let (mut reader, mut likeness) = (self.reader(units), None);
        for body in &geometry.bodies {
            likeness = brep::check(&mut log, self, &mut reader, body);
        }
        for free in &geometry.curves {
            brep::check_free_curve(&mut log, free);
        }
        definitions::check(&mut log, &mut reader, self.instance(info.label), &geometry);
        mesh::check(&mut log, &geometry.meshes, info.kind == BodyKind::MeshSolid);
        (log, likeness)
    }

    /// Reads again a solid that has been inspected.
    fn read_solid(&self, label: u64) -> Result<Body, GeometryError> {
        let read = self
            .model()
            .bodies_in(label)
            .first()
            .map(|&id| self.read_body_as_written(id))
            .transpose()?;
        let missing = || Fault::new(self.instance(label), "it holds no solid").into();
        read.and_then(|mut geometry| geometry.bodies.pop())
            .map(Arc::unwrap_or_clone)
            .ok_or_else(missing)
    }

    fn gather(&self, logs: Vec<Log>, options: &QualityOptions) -> QualityReport {
        let line = |label: u64| self.document().get(label).map(Instance::line);
        let mut uncertainties: Vec<_> =
            logs.iter().map(|log| log.shared(Limit::Uncertainty)).collect();
        uncertainties.sort_by(f64::total_cmp);
        uncertainties.dedup();
        let (bodies, mut all) = (logs.len(), Log::new(0, Thresholds::new(options, None)));
        logs.into_iter().for_each(|log| all.absorb(log));
        let Log { mut findings, mut unexamined, examined, .. } = all;
        findings.sort_by(QualityFinding::precedence);
        // Bodies may share a curve or a face.
        let mut seen = FxHashSet::default();
        findings
            .retain(|finding| seen.insert((finding.kind, finding.instances.clone(), finding.site)));
        for finding in &mut findings {
            finding.lines =
                finding.instances.iter().map(|&label| line(label).unwrap_or(0)).collect();
        }
        for entry in &mut unexamined {
            entry.line = entry.line.or_else(|| line(entry.instance));
        }
        let count = |&criterion: &Criterion| CriterionCount {
            criterion: criterion.name(),
            examined: examined[criterion as usize],
            findings: findings.iter().filter(|finding| finding.kind == criterion).count(),
            unexamined: unexamined
                .iter()
                .filter(|u| u.criteria.contains(&criterion.name()))
                .count(),
        };
        let criteria = Criterion::ALL.iter().filter(|&&c| options.wants(c)).map(count).collect();
        let (unread, referenced_files, notes, scopes) = Default::default();
        QualityReport {
            findings,
            unexamined,
            criteria,
            bodies,
            uncertainties,
            deny_warnings: options.deny_warnings,
            unread,
            referenced_files,
            notes,
            scopes,
        }
    }

    fn name_products(&self, findings: &mut [QualityFinding]) {
        let model = self.model();
        let products = model.nodes.iter().rev().filter(|node| node.product.is_some());
        let held = products
            .flat_map(|node| node.bodies.iter().map(|&id| (model.body(id).label, node.name())));
        let names: FxHashMap<_, _> = held.collect();
        for finding in findings {
            finding.product = names.get(&finding.body).copied().unwrap_or_default().into();
        }
    }

    /// Broken links, and the files that products name besides a shape of their own, which may be
    /// only a stand-in. An assembly with components of its own is whole without its file.
    fn missing_shapes(&self) -> impl Iterator<Item = Unexamined> {
        let nodes = || self.model().nodes.iter();
        let faults = self.model().faults.iter().chain(nodes().flat_map(|node| &node.faults));
        let elsewhere = nodes()
            .filter(|node| !node.external.is_empty() && !node.bodies.is_empty())
            .map(|node| {
                let message =
                    format!("the shape of {} is in another file; inspect that one", node.name());
                Unexamined::wholly(&Fault::new(self.instance(node.label), message), node.label)
            });
        faults.map(|fault| Unexamined::wholly(fault, fault.instance)).chain(elsewhere)
    }

    fn unopened_files(&self) -> impl Iterator<Item = String> {
        let nodes = self.model().nodes.iter();
        let assemblies = nodes.filter(|node| node.bodies.is_empty() && !node.children.is_empty());
        assemblies.flat_map(|node| &node.external).map(|file| {
            format!("'{}' is not inspected: the product that names it has components", file.name)
        })
    }

    fn assumed_uncertainty(&self, ids: &[BodyId], options: &QualityOptions) -> Option<String> {
        // A body without units is reported as not examined.
        let is_unstated = |&id: &BodyId| {
            self.model().body(id).units.as_ref().is_ok_and(|u| u.uncertainty.is_none())
        };
        (ids.iter().any(is_unstated) && !options.sets_uncertainty()).then(|| {
            format!("a representation states no uncertainty; {ASSUMED_UNCERTAINTY} mm was assumed")
        })
    }
}
