//! A copy of a file with instances added, changed or removed, and every other byte kept.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::builder::Target;
use super::change::{Change, Splice, settable};
use super::{Builder, Encode, Output, WriteError, Writer, quoted, string_list};
use crate::users::references;
use crate::{Attribute, Document, Entity, Instance};

/// How many removed instances an error names, and how many referrers of each.
const NAMED: usize = 10;

/// Changes to a [`Document`]. The copy is plain text, whether or not the original was packed or in UTF-16.
#[derive(Debug)]
pub struct Edit<'a> {
    document: &'a Document,
    /// By the instance's place.
    changes: BTreeMap<u32, Change>,
    removes_foreign: bool,
    description: Vec<String>,
    schemas: Vec<String>,
    adds_first: bool,
}

impl<'a> Edit<'a> {
    /// No change yet.
    pub fn new(document: &'a Document) -> Self {
        let (description, schemas) = (document.header().description(), document.header().schemas());
        Self {
            document,
            changes: BTreeMap::new(),
            removes_foreign: false,
            description,
            schemas,
            adds_first: false,
        }
    }

    /// Gives an attribute of an existing instance a new value. Only the bytes of the old value change.
    pub fn set<E: Entity<'a>, T>(
        &mut self,
        entity: E,
        attribute: Attribute<T>,
        value: impl Encode<T>,
    ) -> Result<(), WriteError> {
        let mut output = Output::default();
        value.encode(&mut output);
        let instance = entity.untyped();
        self.set_text(instance, (attribute.entity, attribute.position), output)
            .map_err(|error| WriteError(format!("{instance:?}: {error}")))
    }

    fn set_text(
        &mut self,
        instance: Instance<'a>,
        key: (u16, u16),
        value: Output,
    ) -> Result<(), WriteError> {
        let instance = self.own(instance).ok_or_else(WriteError::of_another_document)?;
        let parameter = settable(instance, key, &value)?;
        match self.changes.entry(instance.place()).or_insert(Change::Set(BTreeMap::new())) {
            Change::Set(values) => values.insert(parameter, value.text),
            _ => return Err(WriteError("the instance has been replaced or removed".into())),
        };
        Ok(())
    }

    /// Starts an `E` that takes the number and the place of `instance`, and so its referrers.
    /// It undoes earlier changes to the instance.
    pub fn replace<E: Entity<'a>>(&mut self, instance: Instance<'a>) -> Builder<'_, E> {
        let target = Target::InPlaceOf(self.own(instance), &mut self.changes);
        Builder::new(target, E::DICTIONARY).and::<E>()
    }

    /// Leaves an instance out. If the copy would still refer to it, [`write`](Self::write) fails and
    /// names the referrers.
    pub fn remove(&mut self, instance: Instance<'a>) {
        match self.own(instance) {
            Some(own) => _ = self.changes.insert(own.place(), Change::Remove),
            None => self.removes_foreign = true,
        }
    }

    fn own(&self, instance: Instance<'a>) -> Option<Instance<'a>> {
        std::ptr::eq(instance.document, self.document).then_some(instance)
    }

    /// The strings of `FILE_DESCRIPTION`, to change.
    pub fn description(&mut self) -> &mut Vec<String> {
        &mut self.description
    }

    /// The strings of `FILE_SCHEMA`, to change.
    pub fn schemas(&mut self) -> &mut Vec<String> {
        &mut self.schemas
    }

    /// Puts the added instances before the first one, not after the last.
    pub fn add_first(&mut self) {
        self.adds_first = true;
    }

    /// Whether the file is signed and the copy differs from it, so that the copy has no signature.
    pub fn drops_signature(&self, added: &Writer) -> bool {
        let header = self.document.header();
        let is_same = added.is_empty()
            && self.changes.is_empty()
            && self.description == header.description()
            && self.schemas == header.schemas();
        !is_same && !self.document.signatures().is_empty()
    }

    /// Writes the copy, with the instances of `added` at the end of the last data section.
    /// Nothing is written if a change is refused.
    pub fn write(&self, added: &Writer, mut out: impl io::Write) -> io::Result<()> {
        let text = &self.document.text;
        let data_end = self.document.layout.data_end;
        let data_end = data_end.ok_or_else(|| io::Error::other("the file has no data section"))?;
        let mut splices = self.header_splices()?;
        splices.extend(self.instance_splices(added)?);
        if self.drops_signature(added) {
            let signatures = self.document.layout.signature_spans.iter();
            splices.extend(signatures.map(|span| (span.clone(), String::new())));
        }
        let is_crlf = memchr::memchr(b'\n', text).is_some_and(|at| text[..at].ends_with(b"\r"));
        let data = if is_crlf { added.data.replace('\n', "\r\n") } else { added.data.clone() };
        let first = self.document.at(0).filter(|_| self.adds_first);
        let at = first.map_or(data_end, |first| self.document.entry(first.place()).start());
        splices.push((at..at, data));
        splices.sort_by_key(|(span, _)| (span.start, span.end));
        let mut at = 0;
        for (span, replacement) in splices {
            out.write_all(&text[at..span.start])?;
            out.write_all(replacement.as_bytes())?;
            at = span.end;
        }
        out.write_all(&text[at..])
    }

    fn header_splices(&self) -> io::Result<Vec<Splice>> {
        let header = self.document.header();
        let replace = |name: &str, parameters: String| {
            let found = self.document.layout.header.iter().find(|entity| entity.name == name);
            let entity =
                found.ok_or_else(|| io::Error::other(format!("the header has no {name}")))?;
            io::Result::Ok((entity.span.clone(), format!("{name}({parameters});")))
        };
        let mut splices = Vec::new();
        if self.description != header.description() {
            let level = Some(header.implementation_level()).filter(|level| !level.is_empty());
            let level = quoted(level.as_deref().unwrap_or("2;1"));
            let parameters = format!("{},{level}", string_list(&self.description));
            let start = self.document.layout.header_start;
            let added = (start..start, format!("\nFILE_DESCRIPTION({parameters});"));
            splices.push(replace("FILE_DESCRIPTION", parameters).unwrap_or(added));
        }
        if self.schemas != header.schemas() {
            splices.push(replace("FILE_SCHEMA", string_list(&self.schemas))?);
        }
        Ok(splices)
    }

    fn instance_splices(&self, added: &Writer) -> io::Result<Vec<Splice>> {
        if self.removes_foreign {
            return Err(io::Error::other(WriteError::of_another_document()));
        }
        let document = self.document;
        let (mut splices, mut dangling) = (Vec::new(), Dangling::new());
        let mut note = |user: u64, target: u64| {
            let place = document.get(target).map(|target| target.place());
            if let Some(Change::Remove) = place.and_then(|place| self.changes.get(&place)) {
                dangling.entry(target).or_default().insert(user);
            }
        };
        for (&place, change) in &self.changes {
            let instance = Instance::new(document, place);
            let (own, targets) = change.apply(instance)?;
            splices.extend(own);
            targets.into_iter().for_each(|target| note(instance.number(), target));
            if let Change::Remove = change {
                let untouched =
                    instance.users().filter(|user| !self.changes.contains_key(&user.place()));
                untouched.for_each(|user| note(user.number(), instance.number()));
            }
        }
        for line in added.data.lines() {
            let mut numbers = references(line.as_bytes());
            if let Some(user) = numbers.next() {
                numbers.for_each(|target| note(user, target));
            }
        }
        if dangling.is_empty() { Ok(splices) } else { Err(self.still_referred_to(&dangling)) }
    }

    fn still_referred_to(&self, dangling: &Dangling) -> io::Error {
        let name = |&number: &u64| match self.document.get(number) {
            Some(instance) => format!("{instance:?} (line {})", instance.line()),
            None => format!("the added #{number}"),
        };
        let complaints = dangling.iter().map(|(removed, users)| {
            let users = first_few(users.iter().map(name), ", ");
            format!("{} cannot be removed: it is used by {users}", name(removed))
        });
        io::Error::other(WriteError(first_few(complaints, "; ")))
    }
}

/// The numbers of removed instances, each with those of its referrers.
type Dangling = BTreeMap<u64, BTreeSet<u64>>;

fn first_few(texts: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = (texts.len() > NAMED).then(|| format!("and {} more", texts.len() - NAMED));
    texts.take(NAMED).chain(more).collect::<Vec<_>>().join(separator)
}
