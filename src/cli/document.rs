//! The report while it is being written, with the progress bar that it must not run into.

use std::io;
use std::marker::PhantomData;

use indicatif::ProgressBar;

use super::sink::{Sink, print_error};
use crate::report::{KindCounts, Renderer, Reportable, Status, StatusCounts};

const SHORT: usize = 64 << 10;

/// One input's part of the report.
pub(super) struct Rendered {
    pub status: Status,
    pub verdict: String,
    pub text: String,
    pub kind_counts: KindCounts,
    /// The message for standard error.
    pub complaint: Option<String>,
}

pub(super) struct Document<R> {
    pub counts: StatusCounts,
    last_verdict: String,
    kind_counts: KindCounts,
    sink: Sink,
    renderer: Renderer,
    /// Text that waits for the head.
    held: Vec<String>,
    has_head: bool,
    has_entries: bool,
    progress: Option<ProgressBar>,
    command: PhantomData<R>,
}

impl<R: Reportable> Document<R> {
    pub(super) fn new(sink: Sink, renderer: Renderer, progress: Option<ProgressBar>) -> Self {
        Self {
            counts: StatusCounts::default(),
            last_verdict: String::new(),
            kind_counts: KindCounts::default(),
            sink,
            renderer,
            held: Vec::new(),
            has_head: false,
            has_entries: false,
            progress,
            command: PhantomData,
        }
    }

    pub(super) fn add(&mut self, mut rendered: Rendered) -> io::Result<()> {
        self.counts.add(rendered.status);
        self.kind_counts.add(std::mem::take(&mut rendered.kind_counts));
        self.last_verdict.clone_from(&rendered.verdict);
        let Some(bar) = self.progress.clone() else { return self.write(rendered) };
        bar.inc(1);
        bar.suspend(|| self.write(rendered))
    }

    /// The run in one line: the verdict on a lone file, or else the count.
    pub(super) fn summary(&self) -> String {
        if self.counts.total() == 1 { self.last_verdict.clone() } else { self.counts.to_string() }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.progress = None;
        self.held.extend([self.renderer.kind_counts(&self.kind_counts), self.renderer.tail()]);
        self.release()?;
        self.sink.finish()
    }

    fn write(&mut self, Rendered { text, complaint, .. }: Rendered) -> io::Result<()> {
        complaint.iter().for_each(|message| print_error(message));
        if text.is_empty() {
            return Ok(());
        }
        if std::mem::replace(&mut self.has_entries, true) {
            self.held.push(self.renderer.separator().to_owned());
        }
        self.held.push(text);
        // The last entry goes out with the tail.
        let is_last = self.counts.total() == self.renderer.files;
        if self.renderer.streams() && !is_last { self.release() } else { Ok(()) }
    }

    fn release(&mut self) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_head, true) {
            self.held.insert(0, self.renderer.head::<R>(&self.counts).map_err(io::Error::other)?);
        }
        // Each write wakes the reader, so a short report takes one.
        if self.held.iter().map(String::len).sum::<usize>() < SHORT {
            self.held = vec![self.held.concat()];
        }
        self.held.drain(..).try_for_each(|text| self.sink.write(&text))
    }
}
