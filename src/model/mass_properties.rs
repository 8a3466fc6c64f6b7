//! All that is measured of one shape.

use std::borrow::Cow;
use std::convert::identity;
use std::sync::Arc;

use part21::{Fault, Instance};
use schemars::JsonSchema;
use serde::Serialize;

use super::{BodyKind, BoxKind, Geometry, fault_of};
use kernel::geometry::{BoundingBox, GeometryError, Transform};
use kernel::integrals::{
    Moments, Note, Reading, Settings, measure_as_meant, measure_curve, mesh_area, mesh_length,
    mesh_volume,
};

/// The classes of geometry, which are measured apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Of solids. A tessellated solid counts in a node that has no other.
    Volume,
    /// Of those solids, voids included.
    Area,
    /// Of their outer shells.
    WettedArea,
    /// Of surfaces that bound no solid.
    FreeArea,
    /// Of curves that bound no face.
    FreeLength,
    FreePoints,
    /// Of all triangles.
    MeshArea,
    /// Of all line strips.
    MeshLength,
    /// Of tessellated point sets and vertices, and of point clouds.
    MeshPoints,
}

impl Quantity {
    const OF_SOLIDS: [Self; 3] = [Self::Volume, Self::Area, Self::WettedArea];
}

/// How many elements a shape has. One that is placed twice counts twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Counts {
    /// Exact and tessellated solids.
    pub solids: u64,
    /// Open and closed shells.
    pub shells: u64,
    /// Faces, and bounded surfaces that stand alone.
    pub faces: u64,
    /// The bounds of those faces.
    pub loops: u64,
    /// The edges of those faces.
    pub edges: u64,
    /// The vertices of those faces.
    pub vertices: u64,
    /// Free curves and edges.
    pub curves: u64,
    /// Free points.
    pub points: u64,
    /// Triangles, degenerate ones included.
    pub facets: u64,
    /// Segments of line strips.
    pub segments: u64,
}

impl Counts {
    fn of(geometry: &Geometry) -> Self {
        let bodies = |count: fn(&kernel::geometry::Body) -> usize| {
            geometry.bodies.iter().map(|body| count(body)).sum::<usize>() as u64
        };
        let meshes = geometry.meshes.iter().map(|part| &part.mesh);
        Self {
            solids: bodies(|body| body.solid.into()),
            shells: bodies(|body| body.shells.len()),
            faces: bodies(|body| body.faces.len()),
            loops: bodies(|body| body.faces.iter().map(|face| face.loops.len()).sum()),
            edges: bodies(|body| body.edges.len()),
            vertices: bodies(|body| body.vertices.len()),
            curves: geometry.curves.len() as u64,
            points: geometry.points.len() as u64,
            facets: meshes.clone().map(|mesh| mesh.triangles.len() as u64).sum(),
            segments: meshes.map(|mesh| mesh.segments().count() as u64).sum(),
        }
    }

    fn fields(&mut self) -> [&mut u64; 10] {
        let Self {
            solids,
            shells,
            faces,
            loops,
            edges,
            vertices,
            curves,
            points,
            facets,
            segments,
        } = self;
        [solids, shells, faces, loops, edges, vertices, curves, points, facets, segments]
    }

    fn add(&mut self, mut other: Self) {
        self.fields()
            .into_iter()
            .zip(other.fields())
            .for_each(|(sum, part)| *sum = sum.saturating_add(*part));
    }
}

/// The sizes, moments and counts of a body, of an item, or of a node with all below it.
#[derive(Clone, Debug, Default)]
pub(crate) struct MassProperties {
    /// Only the classes that occur, since a file may have a million bodies of one point each.
    quantities: Vec<(Quantity, Result<Moments, Fault>)>,
    /// Why something of an unknown class is missing, which leaves no quantity whole.
    pub gap: Option<Fault>,
    pub counts: Counts,
    /// The tight box of a body or item. A node has none here; see [`super::Assembly::extent`].
    pub bounds: Option<Result<BoundingBox, Fault>>,
    /// What was assumed for a body or item.
    pub notes: Vec<Fault>,
    /// None for a sound shape.
    readings: Option<Box<Readings>>,
}

/// The faults of a shape that were given their one sensible reading.
#[derive(Clone, Debug, Default)]
struct Readings {
    /// The first that each quantity rests on.
    first: Vec<(Quantity, Fault)>,
    /// The rest is kept for a body or item only.
    notes: Vec<Fault>,
    /// Each with the place of its body in the geometry.
    of_bodies: Vec<(usize, Reading)>,
    turns_mesh: bool,
}

impl MassProperties {
    /// Zero if there is nothing of the class.
    pub(crate) fn get(&self, quantity: Quantity) -> Result<Moments, Fault> {
        match &self.gap {
            Some(gap) => Err(gap.clone()),
            None => self.own(quantity).cloned().unwrap_or_else(|| Ok(Moments::default())),
        }
    }

    /// Whether there is anything of the class, measured or not.
    pub(crate) fn has(&self, quantity: Quantity) -> bool {
        self.own(quantity).is_some()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.quantities.is_empty() && self.gap.is_none()
    }

    /// The first reason why anything is unmeasured.
    pub(crate) fn fault(&self) -> Option<&Fault> {
        self.gap
            .as_ref()
            .or_else(|| self.quantities.iter().find_map(|(_, value)| value.as_ref().err()))
    }

    /// The first fault on whose reading a quantity rests.
    pub(crate) fn reading(&self, quantity: Quantity) -> Option<&Fault> {
        let first = &self.readings.as_ref()?.first;
        first.iter().find(|(own, _)| *own == quantity).map(|(_, fault)| fault)
    }

    /// Those of the notes that give a fault its reading.
    pub(crate) fn reading_notes(&self) -> &[Fault] {
        self.readings.as_ref().map_or(&[], |readings| &readings.notes)
    }

    /// Applies the readings to the geometry that was measured.
    pub(super) fn amend(&self, geometry: &mut Geometry) {
        let Some(readings) = &self.readings else { return };
        for (body, reading) in &readings.of_bodies {
            reading.amend(Arc::make_mut(&mut geometry.bodies[*body]));
        }
        if readings.turns_mesh {
            geometry.meshes.iter_mut().for_each(|part| part.mesh.turn_over());
        }
    }

    fn rest_on(&mut self, quantity: Quantity, fault: &Fault) {
        if self.reading(quantity).is_none() {
            self.readings.get_or_insert_default().first.push((quantity, fault.clone()));
        }
    }

    fn note_reading(&mut self, quantities: &[Quantity], fault: Fault) -> &mut Readings {
        quantities.iter().for_each(|&quantity| self.rest_on(quantity, &fault));
        self.notes.push(fault.clone());
        let readings = self.readings.get_or_insert_default();
        readings.notes.push(fault);
        readings
    }

    fn own(&self, quantity: Quantity) -> Option<&Result<Moments, Fault>> {
        self.quantities.iter().find(|(own, _)| *own == quantity).map(|(_, value)| value)
    }

    fn include(&mut self, quantity: Quantity, value: Result<Moments, Fault>) {
        match (self.quantities.iter_mut().find(|(own, _)| *own == quantity), value) {
            (None, value) => {
                self.quantities.reserve_exact(1);
                self.quantities.push((quantity, value));
            }
            (Some((_, Ok(sum))), Ok(part)) => *sum += part,
            (Some((_, sum @ Ok(_))), fault) => *sum = fault,
            (Some((_, Err(_))), _) => {}
        }
    }

    /// Adds another shape, moved by `placement` if there is one.
    pub(crate) fn add(&mut self, other: &Self, placement: Option<&Transform>) {
        self.add_classes(other, placement, |_| true);
    }

    /// Adds a tessellated solid that only shows an exact one.
    pub(super) fn add_as_mesh(&mut self, other: &Self) {
        let solids = self.counts.solids;
        self.add_classes(other, None, |quantity| !Quantity::OF_SOLIDS.contains(&quantity));
        self.counts.solids = solids;
    }

    fn add_classes(
        &mut self,
        other: &Self,
        placement: Option<&Transform>,
        wanted: impl Fn(Quantity) -> bool,
    ) {
        for (quantity, value) in other.quantities.iter().filter(|(quantity, _)| wanted(*quantity)) {
            self.include(
                *quantity,
                value
                    .clone()
                    .map(|value| placement.map_or(value, |placement| value.transformed(placement))),
            );
            if let Some(fault) = other.reading(*quantity) {
                self.rest_on(*quantity, fault);
            }
        }
        self.leave_gap(other.gap.as_ref());
        self.counts.add(other.counts);
    }

    pub(crate) fn leave_gap(&mut self, fault: Option<&Fault>) {
        if self.gap.is_none() {
            self.gap = fault.cloned();
        }
    }

    /// Restates why each quantity is missing, and what it rests on.
    pub(super) fn map_faults(&mut self, restate: impl Fn(Fault) -> Fault) {
        self.gap = self.gap.take().map(&restate);
        for (_, fault) in self.readings.iter_mut().flat_map(|readings| &mut readings.first) {
            *fault = restate(fault.clone());
        }
        for (_, value) in &mut self.quantities {
            if let Err(fault) = value {
                *fault = restate(fault.clone());
            }
        }
    }

    /// Turns what has overflowed into a fault of `item`, as `restate` puts it.
    pub(super) fn refuse_overflow(&mut self, item: Instance<'_>, restate: impl Fn(Fault) -> Fault) {
        let is_finite = |moments: &Moments| {
            let (size, centroid) = (
                moments.size(),
                moments.centroid().map_or(0., |at| at.value.coords.sum() + at.error + at.slack),
            );
            (size.value
                + size.error
                + size.slack
                + centroid
                + moments.inertia().map_or(0., |tensor| tensor.value.sum()))
            .is_finite()
        };
        for (_, value) in &mut self.quantities {
            if value.as_ref().is_ok_and(|moments| !is_finite(moments)) {
                *value = Err(restate(Fault::new(item, "its measures are not finite")));
            }
        }
    }

    /// Of any geometry that was read from `item`. Faces and edges count as free surfaces and curves.
    pub(crate) fn of(geometry: &Geometry, item: Instance<'_>, settings: &Settings) -> Self {
        Self::classed(geometry, Quantity::FreePoints, item, settings)
    }

    fn classed(
        geometry: &Geometry,
        points: Quantity,
        item: Instance<'_>,
        settings: &Settings,
    ) -> Self {
        let located =
            |value: Result<Moments, GeometryError>| value.map_err(|error| fault_of(error, item));
        let mut measures =
            Self { counts: Counts::of(geometry), notes: geometry.notes.clone(), ..Self::default() };
        let noted = |note: &Note| {
            Fault::new(item.document().get(note.label).unwrap_or(item), note.message.as_str())
        };
        for (place, body) in geometry.bodies.iter().enumerate() {
            let (found, readings) = measure_as_meant(body, settings);
            measures.notes.extend(found.notes.iter().map(noted));
            for reading in readings {
                let quantities: &[_] = match (body.solid, reading.keeps_faces()) {
                    (false, _) => &[Quantity::FreeArea],
                    (true, false) => &Quantity::OF_SOLIDS,
                    (true, true) => &[Quantity::Volume],
                };
                let all = measures.note_reading(quantities, noted(&reading.note));
                all.of_bodies.push((place, reading));
            }
            if body.solid {
                measures.include(Quantity::Volume, located(found.volume));
                measures.include(Quantity::WettedArea, located(found.wetted_area));
            }
            measures.include(
                if body.solid { Quantity::Area } else { Quantity::FreeArea },
                located(found.area),
            );
        }
        for free in &geometry.curves {
            let length = measure_curve(&free.curve, free.range, settings)
                .map_err(|error| error.at(free.label));
            measures.include(Quantity::FreeLength, located(length));
        }
        if !geometry.points.is_empty() {
            measures.include(
                points,
                Ok(Moments::of_points(geometry.points.iter().map(|free| free.point))),
            );
        }
        for mesh in geometry.meshes.iter().map(|part| &part.mesh) {
            if !mesh.triangles.is_empty() {
                measures.include(Quantity::MeshArea, Ok(mesh_area(mesh)));
            }
            if !mesh.strips.is_empty() {
                measures.include(Quantity::MeshLength, Ok(mesh_length(mesh)));
            }
        }
        let mut meant = Cow::Borrowed(geometry);
        if measures.readings.is_some() {
            measures.amend(meant.to_mut());
        }
        measures.bounds = Some(
            BoxKind::Tight.of(&meant, &Transform::IDENTITY).map_err(|error| fault_of(error, item)),
        );
        measures.refuse_overflow(item, identity);
        measures
    }

    pub(super) fn of_body(
        kind: BodyKind,
        geometry: Result<Geometry, Fault>,
        item: Instance<'_>,
        settings: &Settings,
    ) -> Self {
        let geometry = match geometry {
            Ok(geometry) => geometry,
            Err(fault) => return Self::unread(kind, &fault),
        };
        let is_mesh = matches!(kind, BodyKind::MeshSolid | BodyKind::Mesh | BodyKind::Cloud);
        let mut measures = Self::classed(
            &geometry,
            if is_mesh { Quantity::MeshPoints } else { Quantity::FreePoints },
            item,
            settings,
        );
        if is_mesh {
            measures.counts.points = 0;
        }
        if matches!(kind, BodyKind::Solid | BodyKind::MeshSolid) && geometry.bodies.is_empty() {
            let area = measures.get(Quantity::MeshArea);
            let mut mesh = geometry.mesh();
            let volume = mesh_volume(&mesh).or_else(|error| {
                mesh.turn_over();
                let volume = mesh_volume(&mesh).or(Err(fault_of(error, item)))?;
                let note = "the mesh is inside out, and was read as the solid that it encloses";
                measures.note_reading(&[Quantity::Volume], Fault::new(item, note)).turns_mesh =
                    true;
                Ok(volume)
            });
            measures.include(Quantity::Volume, volume);
            measures.include(Quantity::Area, area.clone());
            measures.include(Quantity::WettedArea, area);
            measures.counts.solids = 1;
            measures.refuse_overflow(item, identity);
        }
        measures
    }

    fn unread(kind: BodyKind, fault: &Fault) -> Self {
        use Quantity::*;
        let quantities: &[Quantity] = match kind {
            BodyKind::Solid => &Quantity::OF_SOLIDS,
            BodyKind::MeshSolid => &[Volume, Area, WettedArea, MeshArea, MeshLength, MeshPoints],
            BodyKind::Surface => &[FreeArea],
            BodyKind::Curve => &[FreeLength],
            BodyKind::Point => &[FreePoints],
            BodyKind::Mesh => &[MeshArea, MeshLength, MeshPoints],
            BodyKind::Cloud => &[MeshPoints],
        };
        Self {
            quantities: quantities.iter().map(|&quantity| (quantity, Err(fault.clone()))).collect(),
            counts: Counts { solids: quantities.contains(&Volume).into(), ..Counts::default() },
            bounds: Some(Err(fault.clone())),
            ..Self::default()
        }
    }
}
