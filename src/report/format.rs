//! Turns the entries of a run into one document, piece by piece.

use std::error::Error;

use super::html::{self, Page};
use super::text::Text;
use super::{Entry, Reportable, Tally, csv, json, junit};
use crate::Limits;

type Piece = Result<String, Box<dyn Error + Send + Sync>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Tables for people
    Text,
    /// One JSON document
    Json,
    /// A line of JSON for each file, written as it finishes
    Jsonl,
    /// JUnit XML for a CI server
    Junit,
    /// One table for a spreadsheet
    Csv,
    /// One self-contained page, with a 3D view where there is a shape to see
    Html,
}

/// A document is its head, its entries with a separator between them, and its tail.
#[derive(Clone, Copy)]
pub(crate) struct Renderer {
    pub format: Format,
    pub colour: bool,
    /// Text shows every row, however often its kind repeats.
    pub all: bool,
    /// The run is over one pair of files, whose JSON needs no list.
    pub lone_pair: bool,
    /// How many files or pairs the run has.
    pub files: usize,
    pub limits: Limits,
}

impl Renderer {
    /// Whether the head can be written before the last entry is known.
    pub(crate) fn streams(&self) -> bool {
        self.format != Format::Html
    }

    pub(crate) fn head<R: Reportable>(&self, tally: &Tally) -> Piece {
        Ok(match self.format {
            Format::Html => self.page().head(R::COMMAND, tally)?,
            Format::Json if !self.lone_pair => json::head::<R>()?,
            Format::Junit => junit::head(R::COMMAND),
            Format::Csv => csv::head::<R>()?,
            _ => String::new(),
        })
    }

    pub(crate) fn entry<R: Reportable>(&self, entry: &Entry<R>) -> Piece {
        Ok(match self.format {
            Format::Text => {
                Text { colour: self.colour, all: self.all }.entry(entry.subject, &entry.report)
            }
            Format::Json if !self.lone_pair => json::member(entry)?,
            Format::Json | Format::Jsonl => json::line(entry)?,
            Format::Junit => junit::entry(entry),
            Format::Csv => csv::entry(entry)?,
            Format::Html => self.page().entry(entry)?,
        })
    }

    pub(crate) fn separator(&self) -> &'static str {
        match self.format {
            Format::Text => "\n",
            Format::Json => json::SEPARATOR,
            _ => "",
        }
    }

    pub(crate) fn tail(&self) -> String {
        match self.format {
            Format::Json if !self.lone_pair => json::TAIL.into(),
            Format::Junit => junit::TAIL.into(),
            Format::Html => html::tail(),
            _ => String::new(),
        }
    }

    fn page(&self) -> Page {
        Page { files: self.files, limits: self.limits }
    }
}
