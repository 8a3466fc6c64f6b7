//! Products whose shape lies in another file.

use part21::{Choice, Document, Fault, Value};
use rustc_hash::FxHashMap;
use schemas as step;

/// The endings of STEP files, to tell them from a product's other documents.
const ENDINGS: [&str; 6] = [".stp", ".step", ".p21", ".stpz", ".stp.gz", ".step.gz"];

/// A file that holds a product's shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ExternalReference {
    /// The `document_file`, or the reference that stands in for the product definition.
    pub label: u64,
    /// As written; it may have a folder, and is usually relative to the referring file.
    pub name: String,
}

fn is_step_name(name: &str) -> bool {
    let name = name.to_lowercase();
    ENDINGS.iter().any(|ending| name.ends_with(ending))
}

fn source_text(source: Result<step::ExternalSource<'_>, Fault>) -> Option<String> {
    // The type of the text is often left out.
    let written: Choice<'_> = (*source.ok()?.source_id().ok()?).clone();
    let text = match written.value() {
        Value::Typed(_, inner) => inner.get(0)?,
        value => value,
    };
    if let Value::Text(text) = text { Some(text.decode().into_owned()) } else { None }
}

/// The references of each product definition, by its number.
pub(super) fn external_references(document: &Document) -> FxHashMap<u64, Vec<ExternalReference>> {
    let files = shape_files(document);
    let mut references = FxHashMap::<u64, Vec<ExternalReference>>::default();
    let mut add = |definition: u64, file: Option<ExternalReference>| {
        if let Some(file) = file {
            let known = references.entry(definition).or_default();
            if known.iter().all(|other| other.name != file.name) {
                known.push(file);
            }
        }
    };
    let file_of =
        |document: Result<step::Document<'_>, Fault>| files.get(&document.ok()?.number()).cloned();
    for reference in document.all::<step::AppliedDocumentReference>() {
        let items = reference.items().into_iter().flat_map(|items| items.iter().flatten());
        for definition in items.filter_map(|item| item.cast::<step::ProductDefinition>()) {
            add(definition.number(), file_of(reference.assigned_document()));
        }
    }
    for definition in document.all::<step::ProductDefinitionWithAssociatedDocuments>() {
        for listed in definition.documentation_ids().into_iter().flat_map(|listed| listed.iter()) {
            add(definition.number(), file_of(listed));
        }
    }
    for stand_in in document.all::<step::GenericProductDefinitionReference>() {
        let label = stand_in.number();
        add(label, source_text(stand_in.source()).map(|name| ExternalReference { label, name }));
    }
    references
}

/// The `document_file`s that hold a shape, by their numbers.
fn shape_files(document: &Document) -> FxHashMap<u64, ExternalReference> {
    // Translators put the name in any of these places; the first that looks like one is taken.
    let mut names = FxHashMap::<u64, Vec<String>>::default();
    for assignment in document.all::<step::AppliedExternalIdentificationAssignment>() {
        let id = assignment.assigned_id().ok().map(Into::into);
        let written: Vec<String> = id.into_iter().chain(source_text(assignment.source())).collect();
        let items = assignment.items().into_iter().flat_map(|items| items.iter().flatten());
        for file in items.filter_map(|item| item.instance()) {
            names.entry(file.number()).or_default().extend(written.iter().cloned());
        }
    }
    let defining: rustc_hash::FxHashSet<u64> = document
        .all::<step::PropertyDefinition>()
        .filter(|property| {
            property.name().is_ok_and(|name| name.eq_ignore_ascii_case("external definition"))
        })
        .filter_map(|property| Some(property.definition().ok()?.instance()?.number()))
        .collect();
    let named = document.all::<step::DocumentFile>().filter_map(|file| {
        let label = file.number();
        let mut written = names.remove(&label).unwrap_or_default();
        written.extend([file.id(), file.name()].into_iter().flatten().map(Into::into));
        let mut written = written.iter().map(|name| name.trim());
        let name = match written.clone().find(|name| is_step_name(name)) {
            None if defining.contains(&label) => {
                written.find(|name| !name.is_empty()).unwrap_or_default()
            }
            name => name?,
        };
        Some((label, ExternalReference { label, name: name.to_owned() }))
    });
    named.collect()
}
