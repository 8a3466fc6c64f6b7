//! Checks the syntax of a whole file and indexes it, without decoding a value.
//!
//! Nearly every instance fits one of the `patterns` of earlier ones. The strict scanner of
//! `statement` takes the others in place. One that has a comment inside it, or a line break inside
//! a token, is tidied into a copy and scanned again.
//! One that fails then too is indexed without its values; see `malformed`.

mod anchor;
mod blocks;
mod data;
mod index;
mod malformed;
mod patterns;
mod sections;
mod statement;
mod tidy;

pub(crate) use index::{Entry, Index, MAX_SHAPES, ShapeKey};
pub(crate) use sections::{Layout, SectionKind, file};
pub(crate) use tidy::Tidied;

use crate::lines::Lines;
use crate::{Error, ErrorKind};

/// A refusal, by offset: lines are counted only if it is final.
pub(crate) struct Refusal {
    offset: usize,
    kind: ErrorKind,
    message: String,
}

impl Refusal {
    fn syntax(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, kind: ErrorKind::Syntax, message: message.into() }
    }

    fn into_error(self, text: &[u8]) -> Error {
        let line = Lines::new(text).line(text, self.offset);
        Error { kind: self.kind, line: Some(line), message: self.message }
    }
}
