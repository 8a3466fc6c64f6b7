//! The structure of a file: its header, anchor, reference, data and signature sections.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Refusal;
use super::data::DataScanner;
use super::index::{Index, MAX_TEXT};
use super::statement::{Scanner, Stop};
use super::tidy::{Tidied, skip_trivia};
use crate::text::is_break;
use crate::value::ascii;
use crate::{DepartureKind, Error, ErrorKind, Limits};

/// All of a file but its instances.
#[derive(Default)]
pub(crate) struct Layout {
    pub(crate) header: Vec<HeaderEntity>,
    pub(crate) anchors: Vec<(String, String)>,
    /// By the name with its `#` or `@`.
    pub(crate) references: BTreeMap<(char, u64), String>,
    /// For each data section, the place of its first instance and its tidied parameter list, if any.
    pub(crate) sections: Vec<(usize, Option<Vec<u8>>)>,
    pub(crate) signatures: Vec<String>,
    /// The offset of the last data section's `ENDSEC`.
    pub(crate) data_end: Option<usize>,
}

pub(crate) struct HeaderEntity {
    pub(crate) name: String,
    /// Tidied, from the first parenthesis on.
    pub(crate) body: Vec<u8>,
    pub(crate) span: Range<usize>,
}

pub(crate) fn file(text: &[u8], limits: &Limits) -> Result<(Layout, Index), Error> {
    if text.iter().all(u8::is_ascii_whitespace) {
        return Err(Error::new(ErrorKind::Syntax, "the file is empty"));
    }
    // Offsets have 36 bits, and places 32; the shortest instance takes 7 bytes.
    let largest = MAX_TEXT.min(7 * u64::from(u32::MAX));
    if text.len() as u64 >= largest {
        let message = format!("the text is larger than the {largest} bytes that can be indexed");
        return Err(Error::new(ErrorKind::FileSize, message));
    }
    let index = Index::with_room_for(text);
    let mut reader = Sections { text, limits, at: 0, layout: Layout::default(), index };
    reader.all().map_err(|refusal| refusal.into_error(text))?;
    Ok((reader.layout, reader.index))
}

struct Sections<'a> {
    text: &'a [u8],
    limits: &'a Limits,
    at: usize,
    layout: Layout,
    index: Index,
}

impl Sections<'_> {
    fn all(&mut self) -> Result<(), Refusal> {
        if self.text.starts_with(b"\xef\xbb\xbf") {
            self.note(DepartureKind::ByteOrderMark, 0);
            self.at = 3;
        }
        if !self.take_statement("ISO-10303-21") {
            let message = "not a STEP file: it does not start with ISO-10303-21;";
            return Err(Refusal::syntax(self.at, message));
        }
        if !self.take_statement("HEADER") {
            return Err(Refusal::syntax(self.at, "expected HEADER;"));
        }
        self.section("header", Self::header_entity)?;
        while !self.take_statement("END-ISO-10303-21") {
            if self.take_statement("ANCHOR") {
                self.section("anchor", Self::anchor)?;
            } else if self.take_statement("REFERENCE") {
                self.section("reference", Self::reference)?;
            } else if self.take_word("DATA") {
                self.data_section()?;
            } else if self.only_padding_is_left() && self.layout.data_end.is_some() {
                self.note(DepartureKind::MissingEnd, self.at);
                return Ok(());
            } else {
                return Err(Refusal::syntax(self.at, "expected DATA; or END-ISO-10303-21;"));
            }
        }
        self.after_end()
    }

    fn after_end(&mut self) -> Result<(), Refusal> {
        while self.take_word("SIGNATURE") {
            let end = memchr::memmem::find(&self.text[self.at..], b"ENDSEC;");
            let unclosed = || Refusal::syntax(self.at, "the signature section has no ENDSEC;");
            let content = &self.text[self.at..self.at + end.ok_or_else(unclosed)?];
            self.layout.signatures.push(String::from_utf8_lossy(content).trim().into());
            self.at += content.len() + "ENDSEC;".len();
        }
        // To read the first of two joined files and drop the other would hide what was not examined.
        let start = self.at;
        if self.take_statement("ISO-10303-21") {
            return Err(Refusal::syntax(start, "a second STEP file starts here; split the two"));
        }
        if self.at < self.text.len() {
            self.note(DepartureKind::TrailingText, self.at);
        }
        Ok(())
    }

    fn only_padding_is_left(&self) -> bool {
        self.text[self.at..].iter().all(|&byte| byte <= b' ')
    }

    fn section(
        &mut self,
        name: &str,
        statement: fn(&mut Self, Tidied) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        while !self.take_statement("ENDSEC") {
            let tidied = self.next_statement(name)?;
            statement(self, tidied)?;
        }
        Ok(())
    }

    fn next_statement(&mut self, section: &str) -> Result<Tidied, Refusal> {
        if self.only_padding_is_left() {
            let message = format!("the file is cut short: its {section} section has no ENDSEC;");
            return Err(Refusal::syntax(self.text.trim_ascii_end().len(), message));
        }
        let tidied = Tidied::expect_at(self.text, self.at)?;
        self.at = tidied.end;
        Ok(tidied)
    }

    fn header_entity(&mut self, tidied: Tidied) -> Result<(), Refusal> {
        let mut scanner = Scanner::new(&tidied.bytes, self.limits.nesting);
        let ((start, end), body) = scanner
            .record()
            .and_then(|record| scanner.expect(b';', "; after the header entity").map(|()| record))
            .map_err(|stop| tidied.refusal(self.text, scanner.at, stop, self.limits))?;
        let name = ascii(&tidied.bytes[start..end]);
        if name.bytes().any(|byte| byte.is_ascii_lowercase()) {
            scanner.kinds.add(DepartureKind::LowerCase);
        }
        self.index.note(scanner.kinds, tidied.start, None);
        self.layout.header.push(HeaderEntity {
            name: name.to_ascii_uppercase(),
            body: tidied.bytes[body..].to_vec(),
            span: tidied.start..tidied.end,
        });
        Ok(())
    }

    fn anchor(&mut self, tidied: Tidied) -> Result<(), Refusal> {
        let statement = String::from_utf8_lossy(&tidied.bytes);
        let parts = statement.strip_prefix('<').and_then(|rest| {
            let (name, rest) = rest.split_once('>')?;
            Some((name, rest.trim_start().strip_prefix('=')?.strip_suffix(';')?.trim()))
        });
        let (name, item) =
            parts.ok_or_else(|| self.expected(&tidied, "an anchor such as <name>=#1;"))?;
        self.layout.anchors.push((name.into(), item.into()));
        Ok(())
    }

    fn reference(&mut self, tidied: Tidied) -> Result<(), Refusal> {
        let statement = String::from_utf8_lossy(&tidied.bytes);
        let parts = statement.split_once('=').and_then(|(name, resource)| {
            let number = name.strip_prefix(['#', '@'])?.trim_end().parse::<u64>().ok()?;
            let resource = resource.strip_suffix(';')?.trim();
            Some((number, resource.strip_prefix('<')?.strip_suffix('>')?))
        });
        let (number, resource) =
            parts.ok_or_else(|| self.expected(&tidied, "a reference such as #1=<file#name>;"))?;
        let sigil = char::from(tidied.bytes[0]);
        self.layout.references.insert((sigil, number), resource.into());
        Ok(())
    }

    fn expected(&self, tidied: &Tidied, what: &'static str) -> Refusal {
        tidied.refusal(self.text, 0, Stop::Expected(what), self.limits)
    }

    /// From just past the word `DATA`.
    fn data_section(&mut self) -> Result<(), Refusal> {
        let parameters = self.section_parameters()?;
        self.layout.sections.push((self.index.entries.len(), parameters));
        let scanner = DataScanner { text: self.text, limits: self.limits };
        let mut scopes: Vec<Tidied> = Vec::new();
        loop {
            self.at = scanner.run(self.at, &mut self.index);
            let start = self.at;
            if scopes.is_empty() && self.take_statement("ENDSEC") {
                self.layout.data_end = Some(start);
                return Ok(());
            }
            let closed =
                if scopes.is_empty() || !self.take_word("ENDSCOPE") { None } else { scopes.pop() };
            let tidied = self.next_statement("data")?;
            match closed {
                Some(opening) => self.scope_owner(&scanner, &opening, &tidied)?,
                None if tidied.bytes.ends_with(b";") => {
                    scanner.add_tidied(&tidied, &mut self.index)?
                }
                None => scopes.push(tidied),
            }
        }
    }

    /// The optional `('name',('SCHEMA'))` of a data section, and its semicolon.
    fn section_parameters(&mut self) -> Result<Option<Vec<u8>>, Refusal> {
        let tidied = Tidied::expect_at(self.text, self.at)?;
        self.at = tidied.end;
        if tidied.bytes.trim_ascii_start() == b";" {
            return Ok(None);
        }
        let record = [b"DATA ", &tidied.bytes[..]].concat();
        let mut scanner = Scanner::new(&record, self.limits.nesting);
        let body = scanner.record().and_then(|(_, body)| scanner.expect(b';', "").map(|()| body));
        let body =
            body.map_err(|_| self.expected(&tidied, "; or ('name',('SCHEMA')); after DATA"))?;
        Ok(Some(record[body..].to_vec()))
    }

    /// Edition 1's `#1=&SCOPE ... ENDSCOPE /exports/ NAME(...);`, read as the instance `#1=NAME(...);`.
    fn scope_owner(
        &mut self,
        scanner: &DataScanner,
        opening: &Tidied,
        closing: &Tidied,
    ) -> Result<(), Refusal> {
        let head = &opening.bytes[..opening.bytes.len() - "&SCOPE".len()];
        let record = match closing.bytes.trim_ascii_start() {
            [b'/', exports @ ..] => {
                exports.splitn(2, |&byte| byte == b'/').nth(1).unwrap_or_default()
            }
            record => record,
        };
        scanner.add_copy(&[head, record].concat(), opening.start, &mut self.index).map_err(
            |(at, stop)| {
                let offset = closing.bytes.len() - record.len() + at.saturating_sub(head.len());
                closing.refusal(self.text, offset, stop, self.limits)
            },
        )
    }

    /// Passes `WORD;` if it comes next. Either way, passes the trivia before it.
    fn take_statement(&mut self, word: &str) -> bool {
        self.at = skip_trivia(self.text, self.at);
        let semicolon = self.past_word(word).map(|end| skip_trivia(self.text, end));
        let Some(semicolon) = semicolon.filter(|&at| self.text.get(at) == Some(&b';')) else {
            return false;
        };
        self.take_word(word);
        self.at = semicolon + 1;
        true
    }

    fn take_word(&mut self, word: &str) -> bool {
        self.at = skip_trivia(self.text, self.at);
        let Some(end) = self.past_word(word) else { return false };
        if self.text[self.at..end].iter().any(u8::is_ascii_lowercase) {
            self.note(DepartureKind::LowerCase, self.at);
        }
        self.at = end;
        true
    }

    fn past_word(&self, word: &str) -> Option<usize> {
        let mut places = (self.at..self.text.len()).filter(|&at| !is_break(self.text[at]));
        word.bytes().try_fold(self.at, |_, letter| {
            places.next().filter(|&at| self.text[at].eq_ignore_ascii_case(&letter)).map(|at| at + 1)
        })
    }

    fn note(&mut self, kind: DepartureKind, offset: usize) {
        self.index.note(kind.into(), offset, None);
    }
}
