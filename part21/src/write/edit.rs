//! A copy of a file with instances added or removed, and every other byte kept.

use std::io;
use std::ops::Range;

use super::{Writer, quoted, string_list};
use crate::scan::Tidied;
use crate::{Document, Instance};

/// Changes to a [`Document`]. The copy is plain text, whether or not the original was packed or in UTF-16.
#[derive(Debug)]
pub struct Edit<'a> {
    document: &'a Document,
    removed: Vec<Instance<'a>>,
    description: Vec<String>,
    schemas: Vec<String>,
    adds_first: bool,
}

type Splice = (Range<usize>, String);

impl<'a> Edit<'a> {
    /// No change yet.
    pub fn new(document: &'a Document) -> Self {
        let (description, schemas) = (document.header().description(), document.header().schemas());
        Self { document, removed: Vec::new(), description, schemas, adds_first: false }
    }

    /// Leaves an instance out. References to it are the caller's care.
    pub fn remove(&mut self, instance: Instance<'a>) {
        self.removed.push(instance);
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

    /// Writes the copy, with the instances of `added` at the end of the last data section.
    pub fn write(&self, added: &Writer, mut out: impl io::Write) -> io::Result<()> {
        let text = &self.document.text;
        let data_end = self.document.layout.data_end;
        let data_end = data_end.ok_or_else(|| io::Error::other("the file has no data section"))?;
        let mut splices = self.header_splices()?;
        for &instance in &self.removed {
            splices.push((self.span(instance)?, String::new()));
        }
        let is_crlf = memchr::memchr(b'\n', text).is_some_and(|at| text[..at].ends_with(b"\r"));
        let data = if is_crlf { added.data.replace('\n', "\r\n") } else { added.data.clone() };
        let first = self.document.at(0).filter(|_| self.adds_first);
        let at = first.map_or(data_end, |first| self.document.entry(first.place).start());
        splices.push((at..at, data));
        splices.sort_by_key(|(span, _)| (span.start, span.end));
        splices.dedup();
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
            let level = quoted(&header.implementation_level());
            let parameters = format!("{},{level}", string_list(&self.description));
            splices.push(replace("FILE_DESCRIPTION", parameters)?);
        }
        if self.schemas != header.schemas() {
            splices.push(replace("FILE_SCHEMA", string_list(&self.schemas))?);
        }
        Ok(splices)
    }

    /// The instance's statement, with the line break after it.
    fn span(&self, instance: Instance<'_>) -> io::Result<Range<usize>> {
        let text = &self.document.text;
        let start = self.document.entry(instance.place).start();
        let end =
            Tidied::at(text, start).map(|tidied| tidied.end).filter(|&end| text[end - 1] == b';');
        let end = end.ok_or_else(|| {
            io::Error::other(format!("{instance:?} has a scope, and cannot be removed"))
        })?;
        let line_break =
            [&b"\r\n"[..], b"\n"].into_iter().find(|ending| text[end..].starts_with(ending));
        Ok(start..end + line_break.map_or(0, <[u8]>::len))
    }
}
