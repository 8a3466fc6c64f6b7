//! The moments of inertia.

use nalgebra::Matrix3;

use super::contents::Item;
use super::sizes::{MomentsIfAny, sum, within};
use super::{Judgement, Outcome, Pair, Shape};
use crate::model::{BoxKind, Geometry, Quantity};
use kernel::geometry::{Transform, Vector};
use kernel::integrals::{Moments, Settings, measure_body};

/// What the accuracy of integration is multiplied by where its error leaves inertia undecided.
const FINER: f64 = 1e-4;

/// The principal axes of a volume.
struct Axes {
    moments: Vector,
    /// To coordinates along them, from the centroid.
    to_local: Transform,
}

impl Axes {
    fn of(volume: &Moments) -> Option<Self> {
        let axes = volume.principal_axes()?;
        let linear = Matrix3::from_rows(&axes.map(|(_, axis)| axis.transpose()));
        let translation = -(linear * volume.centroid()?.value.coords);
        let moments = axes.map(|(moment, _)| moment).into();
        Some(Self { moments, to_local: Transform { linear, translation } })
    }

    /// The share of each moment that a unit of volume can have, anywhere in some geometry.
    fn leverage(&self, geometry: &Geometry) -> Option<Vector> {
        let bounds = BoxKind::Tight.of(geometry, &self.to_local).ok()?;
        let reach = bounds.min.coords.abs().sup(&bounds.max.coords.abs());
        let arm = |axis: usize| reach[(axis + 1) % 3].hypot(reach[(axis + 2) % 3]);
        Some(Vector::from_fn(|axis, _| arm(axis).powi(2) / self.moments[axis].abs()))
    }
}

impl Shape<'_> {
    fn fine_settings(&self) -> Settings {
        let usual = self.files.main().file.integrator().settings();
        Settings { accuracy: FINER * usual.accuracy, ..*usual }
    }

    /// The volume, with exact solids integrated once more and finer; and the share of a moment
    /// about `axes` that its error can have. What is left of that error lies in its own solid.
    fn fine_volume(&self, axes: &Axes) -> Option<(Moments, f64)> {
        let settings = self.fine_settings();
        let (mut volume, mut shares) = (Moments::default(), Vector::zeros());
        for (_, geometry) in self.geometries() {
            for body in geometry.bodies.iter().filter(|body| body.solid) {
                let own = measure_body(body, &settings).volume.ok()?;
                shares += axes.leverage(geometry)? * own.size().error;
                volume += own;
            }
        }
        let is_mesh = |item: &Item<'_>| item.geometry.iter().all(|own| own.bodies.is_empty());
        let enclosed = self.loose_mesh().ok()?.volume;
        let meshes = sum([self.total(Quantity::Volume, is_mesh), Ok(enclosed)]).ok()?;
        let of_meshes = meshes.and_then(|own| own.inertia()).map_or(0., |own| 3. * own.error);
        let anywhere = of_meshes + 3. * settings.accuracy * axes.moments.amax();
        Some((volume + meshes.unwrap_or_default(), shares.max() + anywhere / axes.moments.amin()))
    }
}

impl<'a> Pair<'a> {
    /// Judges the moment about the axis for which it changes by the greatest share. That catches a
    /// change of the least principal moment, and a turn of the axes unless the moments are alike.
    pub(super) fn inertia(&self, outcome: Outcome) -> Outcome {
        let with_size = |shape: &Shape<'a>| -> MomentsIfAny {
            Ok(shape.volume()?.filter(|volume| volume.principal_axes().is_some()))
        };
        let usual = self.with_both(outcome.clone(), "solid", with_size, |outcome, volumes| {
            self.moments_apart(outcome, volumes, None)
        });
        if usual.judgement != Judgement::Undecided || usual.measured.is_none() {
            return usual;
        }
        // An error that is nothing beside a slender part's greatest moment may be much beside its least.
        self.fine_inertia(outcome)
            .filter(|fine| fine.judgement != Judgement::Undecided)
            .unwrap_or(usual)
    }

    fn fine_inertia(&self, outcome: Outcome) -> Option<Outcome> {
        let axes = Axes::of(&self.shapes[0].volume().ok()??)?;
        let [(a, a_share), (b, b_share)] =
            [self.shapes[0].fine_volume(&axes)?, self.shapes[1].fine_volume(&axes)?];
        let fine = self.moments_apart(outcome, [a, b], Some(a_share + b_share));
        if fine.judgement == Judgement::Undecided
            && fine.measured? <= fine.limit?
            && self.skin_share(&axes)? <= self.tolerances.inertia
        {
            let reason = "the error of integration is above the limit, but the faces are too near \
                          each other for the moments to differ";
            return Some(Outcome { bounds: None, ..fine }.because(Judgement::Same, reason));
        }
        Some(fine)
    }

    /// The share of a moment that a skin as thick as the distance between the faces can have.
    fn skin_share(&self, axes: &Axes) -> Option<f64> {
        (self.gaps(Shape::face_gap) == [None, None]).then_some(())?;
        let shape = self.shapes[0];
        let skin = self.face_distance().upper() * shape.area().ok()??.size().value;
        let mut with_faces =
            shape.geometries().filter(|(_, own)| own.bodies.len() + own.meshes.len() > 0);
        let leverage = with_faces
            .try_fold(0_f64, |most, (_, own)| Some(most.max(axes.leverage(own)?.max())))?;
        // Twice the bound for each principal axis holds for every axis between them.
        Some(2. * skin * leverage)
    }

    /// `error_share` is that of any moment, if more is known of it than the volumes say.
    fn moments_apart(
        &self,
        outcome: Outcome,
        volumes: [Moments; 2],
        error_share: Option<f64>,
    ) -> Outcome {
        let no_moment =
            |outcome: Outcome| outcome.because(Judgement::Undecided, "a moment of inertia is zero");
        let [Some((a, a_axes)), Some((b, b_axes))] =
            volumes.map(|own| own.inertia().zip(own.principal_axes()))
        else {
            return no_moment(outcome);
        };
        let values = Some([a_axes, b_axes].map(|axes| axes.map(|(moment, _)| moment).to_vec()));
        let change = b.value - a.value;
        let Some(axis) = most_changed_axis(a_axes, &change) else { return no_moment(outcome) };
        let about = |tensor: Matrix3<f64>| axis.dot(&(tensor * axis)).abs();
        let error = error_share.map_or(3. * (a.error + b.error), |share| share * about(a.value));
        let limit = self.tolerances.inertia * about(a.value);
        within(Outcome { values, ..outcome }, about(change), error, limit)
    }
}

fn most_changed_axis(axes: [(f64, Vector); 3], change: &Matrix3<f64>) -> Option<Vector> {
    let scaled = Matrix3::from_columns(&axes.map(|(moment, axis)| axis / moment.abs().sqrt()));
    let shares = Some(scaled.transpose() * change * scaled).filter(|m| m.sum().is_finite())?;
    let eigen = shares.try_symmetric_eigen(f64::EPSILON, 200)?;
    (scaled * eigen.eigenvectors.column(eigen.eigenvalues.iamax())).try_normalize(0.)
}
