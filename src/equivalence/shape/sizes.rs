//! Volume, area, length, centroids and the box.

use super::contents::Item;
use super::{
    Check, Difference, DifferenceKind, Judgement, NAMES, Outcome, Pair, Shape, unexamined,
};
use crate::model::{BodyKind, BoxKind, Quantity};
use crate::support::Unread;
use kernel::geometry::query::distance::with_natural_rims;
use kernel::geometry::{Body, BoundingBox, Curve, Interval, Mesh, Point, Transform};
use kernel::integrals::{Moments, measure_curve, mesh_area, mesh_volume};

/// Faces that are no more millimetres apart than this are the same faces.
const COINCIDENT: f64 = 1e-6;
/// Integrals over the same faces differ by rounding alone, which is far below this share of a limit.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// `None` if the shape has nothing of the class.
pub(super) type MomentsIfAny = Result<Option<Moments>, Unread>;

/// The triangles that the file does not call a solid. If they enclose nothing, they are a free surface.
#[derive(Clone, Copy)]
pub(super) struct LooseMesh {
    pub volume: Option<Moments>,
    free_area: Option<Moments>,
}

pub(super) fn sum(parts: impl IntoIterator<Item = MomentsIfAny>) -> MomentsIfAny {
    let parts: Vec<_> = parts.into_iter().collect::<Result<_, _>>()?;
    Ok(parts.into_iter().flatten().reduce(|sum, part| sum + part))
}

impl Shape<'_> {
    pub(super) fn total(
        &self,
        quantity: Quantity,
        counts: impl Fn(&Item<'_>) -> bool,
    ) -> MomentsIfAny {
        sum(self.items.iter().filter(|item| counts(item)).map(|item| item.moments(quantity)))
    }

    pub(super) fn loose_mesh(&self) -> Result<LooseMesh, Unread> {
        self.unread(&[BodyKind::Mesh]).map_or(Ok(()), Err)?;
        Ok(*self.loose_mesh.get_or_init(|| {
            let mut mesh = Mesh::default();
            let loose = self.geometries().filter(|&(kind, _)| kind == BodyKind::Mesh);
            loose.flat_map(|(_, own)| &own.meshes).for_each(|part| mesh.append(&part.mesh));
            let volume = mesh_volume(&mesh).ok();
            let is_open = volume.is_none() && !mesh.triangles.is_empty();
            LooseMesh { volume, free_area: is_open.then(|| mesh_area(&mesh)) }
        }))
    }

    pub(super) fn volume(&self) -> MomentsIfAny {
        let enclosed = self.loose_mesh()?.volume;
        sum([self.total(Quantity::Volume, |_| true), Ok(enclosed)])
    }

    pub(super) fn free_area(&self) -> MomentsIfAny {
        let open = self.loose_mesh()?.free_area;
        sum([self.total(Quantity::FreeArea, |_| true), Ok(open)])
    }

    pub(super) fn area(&self) -> MomentsIfAny {
        let loose = self.total(Quantity::MeshArea, |item| item.kind == BodyKind::Mesh);
        sum([self.total(Quantity::Area, |_| true), self.total(Quantity::FreeArea, |_| true), loose])
    }

    pub(super) fn free_length(&self) -> MomentsIfAny {
        let is_wire = |item: &Item<'_>| {
            let mut parts = item.geometry.iter().flat_map(|geometry| &geometry.meshes);
            item.kind == BodyKind::Mesh && parts.all(|part| part.mesh.triangles.is_empty())
        };
        sum([self.total(Quantity::FreeLength, |_| true), self.total(Quantity::MeshLength, is_wire)])
    }

    fn length_of(&self, label: u64, curve: &Curve, range: Interval) -> MomentsIfAny {
        let length = measure_curve(curve, range, self.files.main().file.integrator().settings());
        length.map(Some).map_err(|error| self.fault(&error.at(label)))
    }

    /// Of the edges and free curves.
    fn length(&self) -> MomentsIfAny {
        use BodyKind::*;
        self.unread(&[Solid, Surface, Curve, Mesh])
            .or_else(|| self.loop_gap())
            .map_or(Ok(()), Err)?;
        let of_body = |body: &Body| {
            sum(with_natural_rims(body).edges.iter().map(|edge| {
                let curve = edge
                    .curve
                    .as_ref()
                    .map_err(|error| self.fault(&error.clone().at(edge.label)))?;
                self.length_of(edge.label, curve, edge.range())
            }))
        };
        let free =
            self.free_curves().map(|(label, curve, range)| self.length_of(label, &curve, range));
        sum(self.bodies().map(of_body).chain(free))
    }

    /// Of those alone that are not seams or between faces that are tangent within `angle`.
    fn sharp_length(&self, angle: f64) -> MomentsIfAny {
        let figure = self.figure();
        let edges = figure.edges.iter().enumerate();
        let strokes = edges.filter_map(|(index, edge)| {
            edge.exact_stroke().filter(|_| figure.is_sharp(index, angle))
        });
        sum(strokes.map(|stroke| self.length_of(stroke.label, &stroke.curve, stroke.range)))
    }

    fn bounds(&self) -> Result<Option<BoundingBox>, Unread> {
        let of_item = |item: &Item<'_>| match (
            &item.source.file.integrator().body(item.id).bounds,
            item.placement,
        ) {
            (Some(own), None) => own.clone().map_err(|fault| item.source.locate(&fault)),
            _ => {
                let geometry = item.geometry.as_ref().map_err(Unread::clone)?;
                BoxKind::Tight
                    .of(geometry, &Transform::IDENTITY)
                    .map_err(|error| self.fault(&error))
            }
        };
        let all = self.items.iter().try_fold(BoundingBox::EMPTY, |all, item| {
            Ok::<_, Unread>(all.union(&of_item(item)?))
        })?;
        Ok(Some(all).filter(|all| !all.is_empty()))
    }

    /// The bodies of some kinds, each once.
    pub(super) fn labels(&self, kinds: &[BodyKind]) -> Vec<u64> {
        let items = self.items.iter().filter(|item| kinds.contains(&item.kind));
        let mut labels: Vec<_> = items.map(|item| item.label).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
    }
}

impl<'a> Pair<'a> {
    /// Judges two values if both shapes have one; `noun` is what a shape without one lacks.
    pub(super) fn with_both<T>(
        &self,
        outcome: Outcome,
        noun: &str,
        value: impl Fn(&Shape<'a>) -> Result<Option<T>, Unread>,
        judge: impl FnOnce(Outcome, [T; 2]) -> Outcome,
    ) -> Outcome {
        let lacks = |side: usize| format!("{} has no {noun}", NAMES[side]);
        match self.shapes.map(value) {
            [Err(fault), _] => outcome.because(Judgement::Undecided, unexamined(0, &fault)),
            [_, Err(fault)] => outcome.because(Judgement::Undecided, unexamined(1, &fault)),
            [Ok(None), Ok(None)] => outcome,
            [Ok(None), _] => outcome.because(Judgement::Different, lacks(0)),
            [_, Ok(None)] => outcome.because(Judgement::Different, lacks(1)),
            [Ok(Some(a)), Ok(Some(b))] => self.excused(judge(outcome, [a, b])),
        }
    }

    /// The error of integration cannot set apart what is integrated over the same faces.
    fn excused(&self, outcome: Outcome) -> Outcome {
        let is_over_faces = matches!(
            outcome.check,
            Check::Volume
                | Check::Area
                | Check::Inertia
                | Check::SolidCentroid
                | Check::SurfaceCentroid
        );
        let agrees = outcome
            .measured
            .zip(outcome.limit)
            .is_some_and(|(value, limit)| value <= NEGLIGIBLE_SHARE * limit);
        let coincide = || {
            self.is_identical
                || (self.gaps(Shape::face_gap) == [None, None]
                    && self.face_distance().upper() <= COINCIDENT)
        };
        if outcome.judgement == Judgement::Undecided && is_over_faces && agrees && coincide() {
            let reason = "the error of integration is above the limit, but the faces coincide";
            return Outcome { bounds: None, ..outcome }.because(Judgement::Same, reason);
        }
        outcome
    }

    pub(super) fn size(
        &self,
        outcome: Outcome,
        noun: &str,
        share: f64,
        measure: impl Fn(&Shape<'a>) -> MomentsIfAny,
    ) -> Outcome {
        self.with_both(outcome, noun, measure, |outcome, moments| {
            let [a, b] = moments.map(|moments| moments.size());
            let outcome = Outcome { values: Some([vec![a.value], vec![b.value]]), ..outcome };
            within(outcome, (a.value - b.value).abs(), a.error + b.error, share * a.value.abs())
        })
    }

    pub(super) fn length(&self, outcome: Outcome) -> Outcome {
        let has_only_facets = |shape: &Shape| {
            let mut parts = shape.geometries().flat_map(|(_, geometry)| &geometry.meshes);
            parts.any(|part| !part.mesh.triangles.is_empty())
                && shape.bodies().next().is_none()
                && shape.free_curves().next().is_none()
        };
        if self.shapes.into_iter().any(has_only_facets) {
            return outcome.because(Judgement::NoData, "a mesh has no edges");
        }
        let first = self.shapes[0].length();
        let length = |shape: &Shape<'a>| {
            if self.is_identical || std::ptr::eq(shape, self.shapes[0]) {
                first.clone()
            } else {
                shape.length()
            }
        };
        let outcome = self.size(outcome, "edge or curve", self.tolerances.length, length);
        if outcome.judgement != Judgement::Different || outcome.values.is_none() {
            return outcome;
        }
        let [Ok(a), Ok(b)] = self.shapes.map(|shape| shape.sharp_length(self.tolerances.angle))
        else {
            return outcome;
        };
        let [a, b] = [a, b].map(|moments| moments.unwrap_or_default().size().value);
        let reason = format!(
            "seams and split faces add edges; the sharp edges and free curves alone are {a:.3} mm long in A and {b:.3} mm in B"
        );
        outcome.because(Judgement::Different, reason)
    }

    pub(super) fn centroid(
        &self,
        outcome: Outcome,
        noun: &str,
        measure: impl Fn(&Shape<'a>) -> MomentsIfAny,
    ) -> Outcome {
        let centroid =
            |shape: &Shape<'a>| Ok(measure(shape)?.and_then(|moments| moments.centroid()));
        self.with_both(outcome, noun, centroid, |outcome, [a, b]| {
            // Without a box the limit is the strictest, and the criterion of the box says why.
            let own =
                || self.shapes[0].bounds().ok().flatten().map_or(0., |bounds| bounds.diagonal());
            let diagonal = self.tolerances.model_diagonal.unwrap_or_else(own);
            let limit = (self.tolerances.centroid * diagonal).max(self.limit());
            let values = Some([a, b].map(|centroid| centroid.value.iter().copied().collect()));
            let outcome = within(
                Outcome { values, ..outcome },
                (a.value - b.value).norm(),
                a.error + b.error,
                limit,
            );
            self.marked(outcome, [a.value, b.value], "the centroids are apart")
        })
    }

    pub(super) fn bounding_box(&self, outcome: Outcome) -> Outcome {
        self.with_both(outcome, "geometry", Shape::bounds, |outcome, [a, b]| {
            let values =
                Some([a, b].map(|own| own.min.iter().chain(own.max.iter()).copied().collect()));
            let (low, high) = ((a.min - b.min).amax(), (a.max - b.max).amax());
            let outcome = within(Outcome { values, ..outcome }, low.max(high), 0., self.limit());
            let corners = if low > high { [a.min, b.min] } else { [a.max, b.max] };
            self.marked(outcome, corners, "the corners of the boxes are apart")
        })
    }

    /// Adds the two points to an outcome that is a difference.
    fn marked(&self, mut outcome: Outcome, points: [Point; 2], message: &str) -> Outcome {
        use BodyKind::*;
        if outcome.judgement == Judgement::Different {
            let kinds: &[_] = match outcome.check {
                Check::SolidCentroid => &[Solid, MeshSolid],
                Check::SurfaceCentroid => &[Surface, Mesh],
                Check::CurveCentroid => &[Curve],
                _ => &[],
            };
            let labels = self.shapes.map(|shape| shape.labels(kinds));
            let apart =
                Difference::new(DifferenceKind::Apart, labels, points.map(Some), message.into());
            outcome.differences.push(Difference { measured: outcome.measured, ..apart });
        }
        outcome
    }
}

pub(super) fn within(outcome: Outcome, difference: f64, error: f64, limit: f64) -> Outcome {
    outcome.bounded(difference, [(difference - error).max(0.), difference + error], limit)
}
