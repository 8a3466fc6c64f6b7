//! The criteria for solids and sheets.

mod chain_finder;
mod edges;
mod faces;
mod gaps;
mod normals;
mod pcurves;
mod placement;
mod shells;
mod twins;
mod voids;

use smallvec::SmallVec;

use super::criteria::Criterion;
use super::limits::Limit;
use super::log::{Log, Violation};
use super::strand::Strand;
use crate::model::Reader;
use crate::model::StepFile;
use crate::model::read::kinds::{is_written_shell, lists_voids};
pub(super) use edges::check_free_curve;
use kernel::geometry::{Body, Edge, GeometryError, GeometryErrorKind, Point, Vector};
use kernel::integrals::{FaceShare, Settings, face_shares};
pub(super) use twins::{Likeness, check_twin_solids};

/// Sizes are only held against limits, and signs against zero.
const ACCURACY: f64 = 1e-6;

/// A body with what several checks need of it.
struct Brep<'a> {
    body: &'a Body,
    /// For each edge that has a curve. `check_edges` reports the others.
    strands: Vec<Option<Strand<'a>>>,
    /// The faces that use each edge, once for each use.
    users: Vec<SmallVec<[usize; 2]>>,
    /// Whether an edge only stands for a pole or an apex.
    is_pole: Vec<bool>,
    /// Where each edge is held against its faces.
    stations: Vec<Vec<(f64, Point)>>,
    /// `check_face_size` reports the errors.
    shares: Vec<Result<FaceShare, GeometryError>>,
    face_work: u64,
}

/// Inspects one body. For a solid, gives what tells whether another may be its twin.
pub(super) fn check(
    log: &mut Log,
    file: &StepFile,
    reader: &mut Reader,
    body: &Body,
) -> Option<Likeness> {
    let brep = Brep::new(body, log.shared(Limit::Joint), file.limits().face_work);
    brep.check_edges(log);
    let mut faces = brep.check_faces(log);
    let mut volumes = Vec::with_capacity(body.shells.len());
    let mut joinings = Vec::with_capacity(body.shells.len());
    for shell in &body.shells {
        let joining = brep.joining(shell);
        // The sides of a free surface are not edges that anything else could share.
        if is_written_shell(file.instance(shell.label)) {
            brep.check_shell(log, shell, &joining);
            let folds = brep.check_meetings(log, shell, &joining, &faces.sides);
            brep.find_complements(shell, &folds, &mut faces.placements);
            brep.check_pcurves(log, file, reader, shell, &joining);
        }
        joinings.push(joining);
    }
    brep.report_placements(log, file, &faces.placements);
    for (index, joining) in joinings.iter().enumerate() {
        volumes.push(brep.check_shell_normals(log, index, joining, &faces.placements));
    }
    if lists_voids(file.instance(body.label)) {
        brep.check_voids(log, &joinings, &volumes);
    }
    brep.check_twins(log);
    body.solid.then(|| brep.check_size(log, &volumes)).flatten()
}

impl<'a> Brep<'a> {
    fn new(body: &'a Body, pole_size: f64, face_work: u64) -> Self {
        let strand = |edge: &'a Edge| {
            let curve = edge.curve.as_ref().ok().filter(|_| edge.range().is_finite())?;
            Some(Strand::new(curve, edge.range())).filter(|strand| strand.length.is_finite())
        };
        let strands: Vec<_> = body.edges.iter().map(strand).collect();
        let mut users = vec![SmallVec::new(); body.edges.len()];
        for (index, face) in body.faces.iter().enumerate() {
            face.edge_uses().for_each(|used| users[used.edge].push(index));
        }
        let edges = || body.edges.iter().zip(&strands).zip(&users);
        let is_pole = edges().map(|((edge, strand), users)| {
            let has_no_size = match &edge.curve {
                Ok(_) => strand.as_ref().is_some_and(|strand| strand.length <= pole_size),
                Err(error) => error.kind == GeometryErrorKind::Degenerate,
            };
            has_no_size && edge.vertices[0] == edge.vertices[1] && users.len() == 1
        });
        let stations = edges().map(|((_, strand), users)| {
            let surfaces = users.iter().flat_map(|&face: &usize| &body.faces[face].surface);
            strand.as_ref().map(|strand| gaps::stations(strand, surfaces)).unwrap_or_default()
        });
        let (is_pole, stations) = (is_pole.collect(), stations.collect());
        let shares = face_shares(body, &Settings { accuracy: ACCURACY, face_work });
        Self { body, strands, users, is_pole, stations, shares, face_work }
    }

    fn check_size(&self, log: &mut Log, volumes: &[Option<f64>]) -> Option<Likeness> {
        use Criterion::{NarrowSolid, SmallSolid, TwinSolids};
        let label = self.body.label;
        let Some(volumes) = volumes.iter().copied().collect::<Option<Vec<_>>>() else {
            log.skip(
                label,
                &[SmallSolid, NarrowSolid, TwinSolids],
                "the solid has no volume to go by",
            );
            return None;
        };
        let (outer, voids) = volumes.split_first()?;
        let volume = (outer.abs() - voids.iter().map(|void| void.abs()).sum::<f64>()).abs();
        let area: f64 = self.shares.iter().flatten().map(|share| share.area).sum();
        let moments = self.shares.iter().flatten().map(|share| share.centroid.coords * share.area);
        let centroid = Point::from(moments.sum::<Vector>() / area.max(f64::MIN_POSITIVE));
        let defect = |message| Violation::new([label], message).at(centroid);
        log.measure(SmallSolid, volume, || defect("the solid is tiny"));
        let thickness = if area > 0. { 2. * volume / area } else { 0. };
        log.measure(NarrowSolid, thickness, || defect("the solid is thin throughout"));
        Some(Likeness { centroid, volume, area })
    }
}
