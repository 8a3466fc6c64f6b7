//! What is drawn: annotations, two-dimensional wireframes and the layout of sheets.

use std::cell::Cell;
use std::collections::BTreeSet;

use part21::{Entity, Fault, Instance};
use rustc_hash::{FxHashMap, FxHashSet};
use schemas as step;

use super::drawing::Drawing;
use super::pmi_file::{PmiFile, semantic};
use crate::equivalence::criteria::{Drawn, Semantic};
use crate::model::pairing::Group;
use crate::model::pmi::{Annotation, AnnotationClass, Pmi, plain_name};
use crate::model::{Role, Units};
use crate::support::{FaultLog, OrRecord, Unread};
use kernel::geometry::BoundingBox;

/// Words in the name of an annotation that tell what it is, where no entity does.
const TELLING_WORDS: [(Drawn, &[&str]); 5] = [
    (
        Drawn::SurfaceCondition,
        &["roughness", "surface finish", "surface texture", "surface condition"],
    ),
    (Drawn::WeldSymbol, &["weld"]),
    (Drawn::TitleBlock, &["title"]),
    (Drawn::Marker, &["marker", "balloon"]),
    (Drawn::IpNotice, &["copyright", "proprietary", "intellectual property", "confidential"]),
];

pub(super) struct Figure<'a> {
    pub instance: Instance<'a>,
    pub label: u64,
    pub name: String,
    pub class: Drawn,
    pub owner: Option<u64>,
    /// The owner, and the geometry that it points at.
    pub place: (Option<Group>, BTreeSet<Group>),
    /// The titles of the semantic elements that it presents, sorted.
    pub presents: Vec<String>,
    pub drawing: Drawing<'a>,
    pub bounds: BoundingBox,
    /// Text, symbols and frames, which are compared by their definitions.
    pub undrawn: Vec<Instance<'a>>,
    pub fault: Option<Unread>,
}

impl Figure<'_> {
    /// As in "drawn tolerance 'Position.1'".
    pub(super) fn title(&self) -> String {
        match self.name.as_str() {
            "" => format!("drawn {}", self.class.noun()),
            name => format!("drawn {} '{name}'", self.class.noun()),
        }
    }
}

fn class_by_words(names: &[&str]) -> Option<Drawn> {
    let names: Vec<_> = names.iter().map(|name| plain_name(name)).collect();
    let is_named = |word: &&str| names.iter().any(|name| name.contains(word));
    TELLING_WORDS.iter().find(|(_, words)| words.iter().any(is_named)).map(|&(class, _)| class)
}

/// By the name of its geometric set, or else by what it presents.
pub(super) fn class(annotation: &Annotation, pmi: &Pmi) -> Drawn {
    let presented = || {
        let presents = |&index: &usize| pmi.annotations[index].label == annotation.label;
        let element =
            pmi.elements.iter().find(|element| element.annotations.iter().any(presents))?;
        match semantic(element) {
            Semantic::Dimension => Some(Drawn::Dimension),
            Semantic::Tolerance => Some(Drawn::Tolerance),
            Semantic::Datum => Some(Drawn::Datum),
            Semantic::DatumTarget => Some(Drawn::DatumTarget),
            Semantic::ElementNote | Semantic::DrawingNote => None,
        }
    };
    let is_linked = !annotation.items.as_ref().is_ok_and(Vec::is_empty);
    match annotation.class() {
        AnnotationClass::Dimension => Drawn::Dimension,
        AnnotationClass::Tolerance => Drawn::Tolerance,
        AnnotationClass::Datum if annotation.kind.ends_with("target") => Drawn::DatumTarget,
        AnnotationClass::Datum => Drawn::Datum,
        AnnotationClass::Other => class_by_words(&[&annotation.kind, &annotation.name])
            .or_else(presented)
            .unwrap_or(if is_linked { Drawn::ElementNote } else { Drawn::DrawingNote }),
    }
}

pub(super) struct FigureReader<'r, 'a> {
    pub of: &'r PmiFile<'a>,
    /// Takes the faults in the frames of sheets and the places of views.
    pub layout_faults: &'r FaultLog,
    pub limit: f64,
    /// False if the other file draws nothing, so that each figure is missing whatever it looks like.
    pub needs_strokes: bool,
    /// How many more strokes may be kept.
    pub room: &'r Cell<usize>,
}

impl<'a> FigureReader<'_, 'a> {
    pub(super) fn figures(&self) -> Vec<Figure<'a>> {
        let pmi = &self.of.pmi;
        let mut figures = self.on_sheets(pmi);
        let flat: FxHashSet<_> = figures.iter().map(|figure| figure.instance.number()).collect();
        let spatial = pmi.annotations.iter().filter(|annotation| !flat.contains(&annotation.label));
        let mut presented: FxHashMap<u64, BTreeSet<String>> = FxHashMap::default();
        for element in &pmi.elements {
            for &index in &element.annotations {
                presented.entry(pmi.annotations[index].label).or_default().insert(element.title());
            }
        }
        figures.extend(spatial.map(|annotation| Figure {
            presents: presented.remove(&annotation.label).into_iter().flatten().collect(),
            ..self.annotation(annotation, pmi)
        }));
        figures.extend(self.wireframes());
        figures
    }

    fn figure(
        &self,
        instance: Instance<'a>,
        class: Drawn,
        items: Vec<Instance<'a>>,
        units: Result<Units, Fault>,
    ) -> Figure<'a> {
        let items = if self.needs_strokes { items } else { Vec::new() };
        let mut drawing = Drawing::new(self.of.source.file, items, units, self.limit);
        let (strokes, undrawn) = drawing.read();
        let (name, bounds) = (crate::equivalence::instances::name(instance), strokes.bounds());
        drawing.keep(strokes, self.room);
        Figure {
            instance,
            label: self.of.source.label(instance.number()),
            name,
            class,
            owner: None,
            place: Default::default(),
            presents: Vec::new(),
            drawing,
            bounds,
            undrawn,
            fault: None,
        }
    }

    fn annotation(&self, annotation: &Annotation, pmi: &Pmi) -> Figure<'a> {
        let (source, instance) = (self.of.source, self.of.source.file.instance(annotation.label));
        let homeless = || Fault::new(instance, "no draughting model holds the annotation");
        let units = annotation
            .representation
            .ok_or_else(homeless)
            .and_then(|held| self.of.source.file.units_of(held));
        let items = annotation
            .occurrences
            .iter()
            .map(|&label| self.of.source.file.instance(label))
            .collect();
        let linked = self.of.groups(annotation.items.iter().flatten().map(|item| item.label));
        Figure {
            owner: annotation.owner.map(|owner| source.label(owner)),
            place: (self.of.owner(annotation.owner), linked),
            fault: annotation.items.as_ref().err().map(|fault| source.locate(fault)),
            ..self.figure(instance, class(annotation, pmi), items, units)
        }
    }

    /// The annotations of sheets and of the views on them, and a figure for the layout of each.
    fn on_sheets(&self, pmi: &Pmi) -> Vec<Figure<'a>> {
        let (document, mut figures) = (self.of.source.file.document(), Vec::new());
        let mut frames: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for size in document.all::<step::PresentationSize>() {
            let unit = size.unit().or_record(self.layout_faults).and_then(|unit| unit.instance());
            let area = unit.and_then(|unit| {
                unit.cast::<step::AreaInSet>()?.area().or_record(self.layout_faults)
            });
            frames
                .entry(area.map(Entity::untyped).or(unit))
                .or_default()
                .extend(size.size().or_record(self.layout_faults).map(Entity::untyped));
        }
        for sheet in document.all::<step::PresentationRepresentation>() {
            let items = sheet.items().and_then(|items| items.to_vec());
            let (fault, units) =
                (items.as_ref().err().map(|fault| self.of.source.locate(fault)), Units::of(*sheet));
            let mut layout = frames.remove(&Some(sheet.untyped())).unwrap_or_default();
            for item in items.into_iter().flatten() {
                let drawn = match (pmi.annotation(item.number()), item.cast::<step::MappedItem>()) {
                    (Some(callout), _) if callout.label != item.number() => continue,
                    (Some(callout), _) => callout
                        .occurrences
                        .iter()
                        .map(|&one| self.of.source.file.instance(one))
                        .collect(),
                    (None, Some(mapped)) => {
                        layout.extend(
                            mapped
                                .mapping_target()
                                .or_record(self.layout_faults)
                                .map(Entity::untyped),
                        );
                        continue;
                    }
                    (None, None) if item.is::<step::AnnotationOccurrence>() => vec![item.untyped()],
                    (None, None) => continue,
                };
                let class = class_by_words(&[&item.name().unwrap_or_default()]);
                figures.push(self.figure(
                    item.untyped(),
                    class.unwrap_or(Drawn::Annotation2d),
                    drawn,
                    units.clone(),
                ));
            }
            if !sheet.is::<step::MechanicalDesignGeometricPresentationArea>() {
                figures.push(Figure {
                    fault,
                    ..self.figure(sheet.untyped(), Drawn::ViewLayout, layout, units)
                });
            }
        }
        figures
    }

    /// One figure for each representation of two-dimensional geometry.
    fn wireframes(&self) -> Vec<Figure<'a>> {
        let flat =
            self.of.source.file.model().bodies.iter().filter(|body| body.role == Role::Drawing);
        let held =
            flat.filter_map(|body| self.of.source.file.instance(body.representation?).cast());
        let declared = self
            .of
            .source
            .file
            .document()
            .all::<step::GeometricallyBounded2dWireframeRepresentation>();
        let all: BTreeSet<_> = held
            .chain(declared.map(|one| **one))
            .map(|one: step::Representation<'_>| one.untyped())
            .collect();
        let figure = |representation: step::Representation<'a>| {
            let items = representation.items().and_then(|items| items.to_vec());
            let fault = items.as_ref().err().map(|fault| self.of.source.locate(fault));
            let items = items.into_iter().flatten().filter(|item| !item.is::<step::Placement>());
            let items = items.map(Entity::untyped).collect();
            let figure = self.figure(
                representation.untyped(),
                Drawn::Wireframe2d,
                items,
                Units::of(representation),
            );
            Figure { fault, ..figure }
        };
        all.into_iter().filter_map(Instance::cast).map(figure).collect()
    }
}
