//! Counts of PMI, and the values of single elements.

use part21::Fault;
use rustc_hash::FxHashMap;
use schemas as step;

use super::{Answer, Computed, Missing, Question, Recomputer};
use crate::geometry::Flaw;
use crate::measure::{Moments, Settings, measure_curve, measure_face, mesh_area, mesh_length};
use crate::model::fault_of;
use crate::model::pmi::{AnnotationClass, Element, ElementKind, LinkedItem, Pmi, has_size};
use crate::properties::PropertyValue;
use crate::properties::kinds::Target;
use crate::properties::rule::{Matter, NoteTarget, Reading, Rule};
use crate::properties::subject::Subject;

/// Far below any limit, and cheaper than the accuracy of a solid's volume.
const LINKED_ACCURACY: f64 = 1e-7;

/// The area or length of items that PMI refers to, by label and dimension.
pub(super) type LinkedSizes = FxHashMap<(u64, i32), Result<Moments, Fault>>;

impl Recomputer<'_> {
    /// With a broken link, no count can be trusted.
    pub(super) fn sound_pmi(&self) -> Result<&Pmi, Missing> {
        let pmi = self.subjects.pmi();
        pmi.faults.first().map_or(Ok(pmi), |fault| Err(fault.clone().into()))
    }

    /// Those of `things` that belong to the product in question. Each gives its label and owner.
    pub(super) fn owned<'t, T>(
        &self,
        question: &Question<'_>,
        things: &'t [T],
        identify: impl Fn(&T) -> (u64, Option<u64>),
    ) -> Result<Vec<&'t T>, Missing> {
        let &Subject::Product(node) = question.subject else { return Err(question.wrong_target()) };
        let place = self.shapes.files.in_main(node);
        if self.shapes.files.stub(place).is_some() {
            return Err(Missing::Unknown(
                "the product's PMI lies in another file; check that one".into(),
            ));
        }
        if let Some((label, _)) = things.iter().map(&identify).find(|(_, owner)| owner.is_none()) {
            let unowned = self.file().instance(label);
            return Err(
                Fault::new(unowned, "the file does not say which product it belongs to").into()
            );
        }
        let product = self.shapes.files.node(place).label;
        Ok(things.iter().filter(|thing| identify(thing).1 == Some(product)).collect())
    }

    pub(super) fn annotation_count(
        &self,
        question: &Question<'_>,
        class: Option<AnnotationClass>,
    ) -> Answer {
        let pmi = self.sound_pmi()?;
        let mut annotations = match *question.subject {
            Subject::View { scene, .. } => self
                .scene(scene)?
                .annotations
                .iter()
                .map(|&index| &pmi.annotations[index])
                .collect(),
            _ => self.owned(question, &pmi.annotations, |drawn| (drawn.label, drawn.owner))?,
        };
        annotations.retain(|drawn| class.is_none_or(|class| drawn.class() == class));
        if question.is(Reading::PlaceholdersLeftOut) {
            annotations.retain(|drawn| !drawn.occurrences.is_empty());
        }
        Ok(Computed::count(annotations.len()))
    }

    pub(super) fn element_count(&self, question: &Question<'_>) -> Answer {
        use ElementKind::*;
        let own = self.owned(question, &self.sound_pmi()?.elements, |e| (e.label, e.owner))?;
        let weight = |element: &Element| match (question.kind.rule, element.kind) {
            (Rule::CompositeFrames, _) => element.lower_rows.len(),
            (Rule::Elements(wanted), kind) => usize::from(kind == wanted),
            (Rule::Datums, Datum) => question.is(Reading::EveryDatum).into(),
            (Rule::Datums, DatumFeature) => (!question.is(Reading::EveryDatum)).into(),
            (Rule::SemanticElements, Note) => question.is(Reading::NotesAsElements).into(),
            (Rule::SemanticElements, kind) => usize::from(kind != Datum),
            (Rule::Notes(on), Note) => {
                on.is_none_or(|on| on == self.note_target(question, element)).into()
            }
            _ => 0,
        };
        Ok(Computed::count(own.into_iter().map(weight).sum()))
    }

    fn note_target(&self, question: &Question<'_>, note: &Element) -> NoteTarget {
        let is_presented =
            question.is(Reading::PresentedNotesOnPmi) && !note.annotations.is_empty();
        match note.subject.map(|label| self.file().instance(label)) {
            _ if is_presented => NoteTarget::Pmi,
            Some(on) if self.subjects.pmi().element(on.number()).is_some() => NoteTarget::Pmi,
            Some(on) if on.is::<step::ShapeAspect>() => NoteTarget::Geometry,
            _ => NoteTarget::Part,
        }
    }

    fn element(&self, question: &Question<'_>) -> Result<&Element, Missing> {
        let &Subject::Element(label) = question.subject else {
            return Err(question.wrong_target());
        };
        self.sound_pmi()?.element(label).ok_or_else(|| question.wrong_target())
    }

    pub(super) fn of_element(&self, question: &Question<'_>) -> Answer {
        let element = self.element(question)?;
        match question.kind.rule {
            Rule::Presentations => Ok(Computed::count(element.annotations.len())),
            _ if element.kind != ElementKind::Tolerance => Err(question.wrong_target()),
            Rule::DatumCount => Ok(Computed::count(element.datums.clone()?.len())),
            _ => {
                let mut rows = vec![element];
                if question.is(Reading::FramesOfAllRows) {
                    self.add_lower_rows(&mut rows);
                }
                let labels: Result<Vec<_>, _> = rows.into_iter().map(datum_labels).collect();
                Ok(Computed::exact(PropertyValue::Text(labels?.join(";"))))
            }
        }
    }

    fn add_lower_rows<'s>(&'s self, rows: &mut Vec<&'s Element>) {
        /// More than any frame has. It stops a cycle.
        const MOST_ROWS: usize = 16;
        for next in 0..MOST_ROWS {
            let Some(&row) = rows.get(next) else { break };
            rows.extend(
                row.lower_rows.iter().filter_map(|&label| self.subjects.pmi().element(label)),
            );
        }
    }

    /// Only the string of a datum has one form in all exporters.
    pub(super) fn unicode_string(&self, question: &Question<'_>) -> Answer {
        const DATUM: &str = "DTM\\w";
        let is_letters = |rest: &str| rest.chars().all(|c| c.is_ascii_uppercase());
        let is_plain = match question.stored {
            Some(PropertyValue::Text(text)) => text.strip_prefix(DATUM).is_some_and(is_letters),
            _ => false,
        };
        let is_datum = |element: &&Element| {
            matches!(element.kind, ElementKind::Datum | ElementKind::DatumFeature)
                && !element.name.is_empty()
        };
        let datum = self.element(question).ok().filter(is_datum).filter(|_| is_plain);
        let text = format!("{DATUM}{}", datum.ok_or(Missing::Nothing)?.name);
        Ok(Computed::exact(PropertyValue::Text(text)))
    }

    /// The geometry that PMI refers to, if the question is about that.
    pub(super) fn linked_items(
        &self,
        question: &Question<'_>,
    ) -> Option<Result<Vec<LinkedItem>, Missing>> {
        question.kind.targets.contains(&Target::Element).then(|| {
            let items = match question.subject {
                Subject::Items { items, .. } => Ok(items.clone()),
                &Subject::Annotation { label, .. } => {
                    self.sound_pmi()?.annotation(label).map_or(Ok(Vec::new()), |a| a.items.clone())
                }
                _ => self.element(question)?.items.clone(),
            };
            Ok(items?)
        })
    }

    pub(super) fn linked_size(
        &self,
        items: Vec<LinkedItem>,
        matter: Matter,
    ) -> Result<Moments, Missing> {
        let (mut known, dimension) = (self.linked_sizes.borrow_mut(), matter.dimension());
        let sizes = items.into_iter().map(|item| {
            let measure = || self.size_of_item(item, dimension);
            known.entry((item.label, dimension)).or_insert_with(measure).clone()
        });
        Ok(sizes.sum::<Result<Moments, Fault>>()?)
    }

    fn size_of_item(&self, item: LinkedItem, dimension: i32) -> Result<Moments, Fault> {
        let instance = self.file().instance(item.label);
        let is_face = instance.is::<step::Face>() || instance.is::<step::TessellatedFace>();
        if !has_size(instance) || is_face && dimension == 1 {
            return Ok(Moments::default());
        }
        let settings = Settings { accuracy: LINKED_ACCURACY, ..*self.file().measurer().settings() };
        let geometry = self.read_linked(item)?;
        let meshes = geometry.meshes.iter().map(|part| &part.mesh);
        let size: Result<Moments, Flaw> = if dimension == 2 {
            let faces = geometry
                .bodies
                .iter()
                .flat_map(|body| body.faces.iter().map(move |face| (body, face)));
            let exact = faces.map(|(body, face)| measure_face(body, face, &settings));
            exact.chain(meshes.map(mesh_area).map(Ok)).sum()
        } else {
            let exact = geometry
                .curves
                .iter()
                .map(|free| measure_curve(&free.curve, free.range, &settings));
            exact.chain(meshes.map(mesh_length).map(Ok)).sum()
        };
        size.map_err(|flaw| fault_of(flaw, instance))
    }
}

fn datum_labels(tolerance: &Element) -> Result<String, Fault> {
    let labels: Vec<_> = tolerance.datums.clone()?.into_iter().map(|datum| datum.label).collect();
    Ok(if labels.is_empty() { "none".to_owned() } else { labels.join(",") })
}
