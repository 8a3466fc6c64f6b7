//! What is wrong with a schema, and where.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::syntax::{Source, Span};

/// A schema that cannot be read, parsed, resolved or generated.
///
/// It displays as `file:line: message`, followed by the source with the place marked.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    file: String,
    line: Option<usize>,
    excerpt: String,
}

impl Error {
    /// An error about a whole file.
    pub fn in_file(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { message: message.into(), file: file.into(), line: None, excerpt: String::new() }
    }

    /// An error at `span` of `source`.
    pub fn at(source: &Source, span: Span, message: impl Into<String>) -> Self {
        let text = source.text();
        let start = span.range().start.min(text.len());
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let marked = start - line_start..span.range().end.clamp(start, line_end) - line_start;
        let line = source.line(span);
        let snippet = Snippet::source(&text[line_start..line_end])
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(marked));
        let group = annotate_snippets::Group::with_level(Level::ERROR).element(snippet);
        let excerpt = Renderer::plain().render(&[group]);
        Self { message: message.into(), file: source.name().to_owned(), line: Some(line), excerpt }
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file at fault.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}\n{}", self.file, self.message, self.excerpt),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

// A build script's `unwrap` or `?` prints this form, so it must be the readable one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
