//! How each face, edge, curve and point of a shape looks, by its own styles or inherited ones.

mod nesting;
mod styles;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use part21::{Entity, Fault, Instance};
use rustc_hash::{FxHashMap, FxHashSet};
use schemas as step;

use super::{Role, Units};
use crate::StepFile;
use crate::support::{FaultLog, OrRecord};
pub(crate) use nesting::leaves_of;
use nesting::{edges_of, parts_of};
pub(crate) use styles::Setting;
use styles::Styles;

/// Among so many of the latest looks, an element finds one to share.
const RECENT_LOOKS: usize = 16;

/// The looks of a file's shapes. It is empty if the file has no style, layer or invisibility.
#[derive(Default)]
pub(crate) struct Presentation {
    pub elements: BTreeMap<u64, Element>,
    /// Looks that hold in one occurrence only.
    pub exceptions: Vec<Exception>,
    /// Styles, layers and parts of shapes that could not be read.
    pub log: FaultLog,
}

pub(crate) struct Element {
    /// Most elements share theirs with many others.
    pub look: Arc<Look>,
    pub part: Part,
}

/// What an element is to its body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// A solid, shell or set, whose own elements are listed too.
    Whole,
    /// A face, a free curve or a free point.
    Leaf,
    EdgeOfFace,
}

/// A list has several settings where the two sides of a face differ, or styles contradict.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Look {
    pub colour: Vec<Setting>,
    pub transparency: Vec<Setting>,
    pub font: Vec<Setting>,
    /// In millimetres.
    pub width: Vec<Setting>,
    pub layers: Vec<Setting>,
    pub hidden: bool,
}

/// The look of an item where it is reached through certain occurrences.
pub(crate) struct Exception {
    pub label: u64,
    /// The item, and whatever names the occurrences.
    pub anchors: Vec<u64>,
    pub look: Look,
}

/// What an item is given itself, or together with what it inherits.
#[derive(Clone, Default)]
struct Given {
    styles: Styles,
    layers: Vec<Setting>,
    hidden: bool,
}

impl Given {
    fn under(mut self, outer: &Self) -> Self {
        self.styles.fall_back_on(&outer.styles);
        if self.layers.is_empty() {
            self.layers.clone_from(&outer.layers);
        }
        Self { hidden: self.hidden || outer.hidden, ..self }
    }

    fn look(&self, item: Instance<'_>) -> Look {
        Look { layers: self.layers.clone(), hidden: self.hidden, ..self.styles.look(item) }
    }
}

struct LookReader<'a> {
    file: &'a StepFile,
    given: FxHashMap<u64, Given>,
    recent: VecDeque<Arc<Look>>,
    presentation: Presentation,
}

impl StepFile {
    pub(crate) fn presentation(&self) -> Presentation {
        let (given, recent, presentation) = Default::default();
        let mut reader = LookReader { file: self, given, recent, presentation };
        reader.read_styles();
        reader.read_layers();
        if !reader.given.is_empty() || self.document().all::<step::Invisibility>().len() > 0 {
            reader.hand_down();
        }
        reader.presentation
    }
}

impl LookReader<'_> {
    fn read_styles(&mut self) {
        let (document, unit) = (self.file.document(), self.unit_of_widths());
        let mut uses = FxHashMap::default();
        for item in document.all::<step::MappedItem>() {
            if let Some(mapped) = mapped_representation(item.untyped(), self.log()) {
                *uses.entry(mapped).or_default() += 1;
            }
        }
        let mut overriding: FxHashMap<u64, Styles> = FxHashMap::default();
        let (usages, no_usages) =
            (super::visibility::usages_by_shape(document), Default::default());
        for styled in document.all::<step::StyledItem>() {
            let is_hidden = self.file.model().is_hidden(styled.number());
            let usages = if is_hidden { &usages } else { &no_usages };
            let read = || {
                Ok::<_, Fault>((
                    targets(styled)?,
                    Styles::of(styled, unit)?,
                    contexts(styled, usages)?,
                ))
            };
            let (targets, styles, contexts) = match read() {
                Ok(read) => read,
                Err(_) if self.is_pmi(styled) => continue,
                Err(fault) => {
                    self.log().record(fault);
                    continue;
                }
            };
            for target in targets {
                let target = resolved(target, &uses, self.log());
                if !contexts.is_empty() || mapped_representation(target, self.log()).is_some() {
                    self.add_exception(styled, target, &styles, &contexts);
                } else if styled.is::<step::OverRidingStyledItem>() {
                    overriding.entry(target.number()).or_default().merge(&styles);
                } else {
                    self.given.entry(target.number()).or_default().styles.merge(&styles);
                }
            }
        }
        for (target, mut styles) in overriding {
            let given = self.given.entry(target).or_default();
            styles.fall_back_on(&given.styles);
            given.styles = styles;
        }
    }

    fn log(&self) -> &FaultLog {
        &self.presentation.log
    }

    /// Annotation occurrences draw PMI, whose looks are not read, but also style wireframes.
    fn is_pmi(&self, styled: step::StyledItem<'_>) -> bool {
        let is_body = |item: &Instance<'_>| !self.file.model().bodies_in(item.number()).is_empty();
        styled.is::<step::AnnotationOccurrence>()
            && !targets(styled).probe().is_some_and(|items| items.iter().any(is_body))
    }

    fn unit_of_widths(&self) -> f64 {
        let (document, model) = (self.file.document(), self.file.model());
        let mut shown = document.all::<step::MechanicalDesignGeometricPresentationRepresentation>();
        let units = shown.find_map(|shown| Units::of(*shown).probe());
        let units =
            units.or_else(|| model.bodies.iter().find_map(|body| body.units.clone().probe()));
        units.map_or(1., |units| units.length)
    }

    fn add_exception(
        &mut self,
        styled: step::StyledItem<'_>,
        target: Instance<'_>,
        styles: &Styles,
        contexts: &[u64],
    ) {
        let label = styled.number();
        let hidden = !contexts.is_empty() && self.file.model().is_hidden(label);
        let anchors = contexts.iter().copied().chain([target.number()]).collect();
        let look = Look { hidden, ..styles.look(target) };
        self.presentation.exceptions.push(Exception { label, anchors, look });
    }

    fn read_layers(&mut self) {
        for layer in self.file.document().all::<step::PresentationLayerAssignment>() {
            self.read_layer(layer).or_record(self.log());
        }
    }

    fn read_layer(&mut self, layer: step::PresentationLayerAssignment<'_>) -> Result<(), Fault> {
        let name = Setting::Name(layer.name()?.trim().to_owned());
        for item in layer.assigned_items()?.iter() {
            let item = item?;
            let items = match item.cast::<step::StyledItem>() {
                Some(styled) => targets(styled)?,
                None => item.instance().into_iter().collect(),
            };
            for item in items {
                name.clone().add_to(&mut self.given.entry(item.number()).or_default().layers);
            }
        }
        Ok(())
    }

    fn own(&self, label: u64) -> Given {
        let given = self.given.get(&label).cloned().unwrap_or_default();
        Given { hidden: self.file.model().is_hidden(label), ..given }
    }

    fn hand_down(&mut self) {
        let mut seen = FxHashSet::default();
        for body in self.file.model().bodies.iter().filter(|body| body.role == Role::Shape) {
            let holders = body.representation.into_iter().chain(body.set);
            let outer =
                holders.fold(Given::default(), |outer, label| self.own(label).under(&outer));
            let mut pending = vec![(self.file.instance(body.label), outer)];
            while let Some((item, outer)) = pending.pop() {
                if !seen.insert(item) {
                    continue;
                }
                let given = self.own(item.number()).under(&outer);
                let parts = parts_of(item, self.log());
                self.list(item, &given, if parts.is_empty() { Part::Leaf } else { Part::Whole });
                // An edge lies between two faces, so it takes nothing from either.
                let around = Given { styles: outer.styles, ..Given::default() };
                for edge in edges_of(item, self.log()).into_iter().filter(|&edge| seen.insert(edge))
                {
                    self.list(edge, &self.own(edge.number()).under(&around), Part::EdgeOfFace);
                }
                pending.extend(parts.into_iter().map(|part| (part, given.clone())));
            }
        }
    }

    fn list(&mut self, item: Instance<'_>, given: &Given, part: Part) {
        let look = given.look(item);
        let look =
            self.recent.iter().find(|known| ***known == look).cloned().unwrap_or_else(|| {
                self.recent.truncate(RECENT_LOOKS - 1);
                self.recent.push_front(Arc::new(look));
                Arc::clone(&self.recent[0])
            });
        self.presentation.elements.insert(item.number(), Element { look, part });
    }
}

/// What a style on `item` is for: the representation that a mapped item alone places, or else `item`.
fn resolved<'a>(
    item: Instance<'a>,
    uses: &FxHashMap<Instance<'a>, usize>,
    log: &FaultLog,
) -> Instance<'a> {
    mapped_representation(item, log).filter(|mapped| uses.get(mapped) == Some(&1)).unwrap_or(item)
}

fn mapped_representation<'a>(item: Instance<'a>, log: &FaultLog) -> Option<Instance<'a>> {
    let map = item.cast::<step::MappedItem>()?.mapping_source().or_record(log)?;
    let mapped = map.mapped_representation().or_record(log)?;
    mapped.is::<step::ShapeRepresentation>().then(|| mapped.untyped())
}

fn targets(styled: step::StyledItem<'_>) -> Result<Vec<Instance<'_>>, Fault> {
    let item = styled.item()?;
    match item.get::<step::SetRepresentationItem>() {
        Some(set) => set.iter().map(|member| Ok(member?.untyped())).collect(),
        None => Ok(item.instance().into_iter().collect()),
    }
}

/// What names the occurrences to which a style is confined.
fn contexts(
    styled: step::StyledItem<'_>,
    usages: &FxHashMap<u64, Vec<u64>>,
) -> Result<Vec<u64>, Fault> {
    let mut contexts = Vec::new();
    if let Some(confined) = styled.cast::<step::ContextDependentOverRidingStyledItem>() {
        contexts.extend(confined.style_context()?.to_vec()?);
    }
    for assignment in styled.styles()?.iter() {
        if let Some(confined) = assignment?.cast::<step::PresentationStyleByContext>() {
            contexts.push(confined.style_context()?);
        }
    }
    let names_occurrence = |context: &Instance<'_>| {
        context.is::<step::RepresentationRelationship>()
            || context.is::<step::ContextDependentShapeRepresentation>()
            || context.is::<step::MappedItem>()
    };
    let contexts = contexts.iter().filter_map(|context| context.instance());
    let by_shape = contexts.clone().filter_map(|context| usages.get(&context.number())).flatten();
    Ok(contexts.filter(names_occurrence).map(Instance::number).chain(by_shape.copied()).collect())
}
