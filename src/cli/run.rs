//! Runs a command's job on each input and writes the report.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use clap::ColorChoice;

use super::document::{Document, Rendered};
use super::host::{Files, Host, STANDARD_INPUT};
use super::inputs::{self, Input};
use super::originals::Reopened;
use super::sink::{Sink, print_aside};
use super::{Batch, Common, Failure, Reporting, hints, progress, workers};
use crate::report::{
    Baseline, Entry, Format, KindCounts, Renderer, Reportable, Status, StatusCounts, Subject,
    printable,
};
use crate::support::text_file;

impl Batch {
    /// Reports what `job` finds in each file.
    pub(super) fn run<R: Reportable>(
        &self,
        host: &Host,
        job: impl Fn(&Path, &Files<'_>) -> Result<R, Failure> + Sync,
    ) -> Result<Status, Failure> {
        let mut paths = self.files.clone();
        if let Some(list) = &self.files_from {
            paths.extend(inputs::read_list(list)?);
        }
        let run =
            Run { list: self.files_from.as_deref(), ..self.reporting.plan(inputs::expand(&paths)) };
        run.execute(host, |subject, files| job(&subject.path, files))
    }

    /// The file, if exactly one is named: for a flag that writes one output for one input.
    pub(super) fn lone_file(&self) -> Option<&Path> {
        match self.files.as_slice() {
            [file] if self.files_from.is_none() && !file.is_dir() => Some(file),
            _ => None,
        }
    }
}

impl Reporting {
    /// Reports what `job` finds in two files, or in each pair of files of two folders.
    pub(super) fn run_pairs<R: Reportable>(
        &self,
        host: &Host,
        a: &Path,
        b: &Path,
        job: impl Fn(&Path, &Path, &Files<'_>) -> Result<R, Failure> + Sync,
    ) -> Result<Status, Failure> {
        let run = match (a.is_dir(), b.is_dir()) {
            (true, true) => self.plan(inputs::pair_folders(a, b)),
            (false, false) => Run { lone_pair: true, ..self.plan(vec![Input::new(a, Some(b))]) },
            (a_is_folder, _) => {
                let (folder, other) = if a_is_folder {
                    (a.display(), b.display())
                } else {
                    (b.display(), a.display())
                };
                return Err(format!(
                    "{folder} is a folder and {other} is not; name two files or two folders"
                )
                .into());
            }
        };
        run.execute(host, |Subject { path, other }, files| {
            job(path, other.as_ref().unwrap_or(path), files)
        })
    }

    /// Reports what `job` finds in one pair, whether of files or of folders.
    pub(super) fn run_pair<R: Reportable>(
        &self,
        host: &Host,
        a: &Path,
        b: &Path,
        job: impl Fn() -> Result<R, Failure> + Sync,
    ) -> Result<Status, Failure> {
        Run { lone_pair: true, ..self.plan(vec![Input::new(a, Some(b))]) }
            .execute(host, |_, _| job())
    }

    fn plan(&self, inputs: Vec<Input>) -> Run<'_> {
        let output = self.output.as_deref().filter(|path| *path != Path::new("-"));
        Run { output, baseline: self.baseline.as_deref(), ..self.common.plan(inputs) }
    }
}

impl Common {
    /// Reports on standard output what `job` does with one file.
    pub(super) fn run_one<R: Reportable>(
        &self,
        host: &Host,
        file: &Path,
        job: impl Fn(&Path, &Files<'_>) -> Result<R, Failure> + Sync,
    ) -> Result<Status, Failure> {
        self.plan(vec![Input::new(file, None)])
            .execute(host, |subject, files| job(&subject.path, files))
    }

    fn plan(&self, inputs: Vec<Input>) -> Run<'_> {
        Run { common: self, inputs, list: None, output: None, baseline: None, lone_pair: false }
    }
}

struct Run<'a> {
    common: &'a Common,
    inputs: Vec<Input>,
    list: Option<&'a Path>,
    output: Option<&'a Path>,
    baseline: Option<&'a Path>,
    lone_pair: bool,
}

impl Run<'_> {
    fn execute<R: Reportable>(
        &self,
        host: &Host,
        job: impl Fn(&Subject, &Files<'_>) -> Result<R, Failure> + Sync,
    ) -> Result<Status, Failure> {
        let (limits, renderer) = (self.common.limits(), self.renderer());
        let (files, baseline) = (host.files(limits), self.read_baseline(R::COMMAND)?);
        self.refuse_ambiguity(host)?;
        let pool = workers::pool(self.common.jobs, self.inputs.len(), &limits)?;
        let sink = self.open_sink(host)?;
        let mut document = Document::<R>::new(sink, renderer, progress::bar(host, renderer.files));
        let render = |entry: Entry<R>, subject: &Subject| {
            self.render(entry, subject, baseline.as_ref(), &renderer, host)
        };
        let work = |Input { subject, settled }: &Input| {
            let examine = || match settled.clone() {
                Some((status, reason)) => {
                    render(Entry::unexamined(subject, status, reason), subject)
                }
                None => render(
                    Entry::examined(subject, &job(subject, &files)?, hints::added_to),
                    subject,
                ),
            };
            workers::guarded(examine).or_else(|failure| {
                let entry = Entry::unexamined(subject, Status::Error, cause(subject, &failure));
                workers::guarded(|| render(entry, subject))
            })
        };
        let mut written = Ok(());
        workers::in_order(&pool, &self.inputs, Input::size, work, |rendered| {
            written =
                rendered.map_err(io::Error::other).and_then(|rendered| document.add(rendered));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let (counts, summary) = (document.counts, document.summary());
        let written = written.and_then(move |()| document.finish());
        if host.is_program() {
            return Ok(written.map(|()| counts.status())?);
        }
        self.conclude(written, counts, &summary)
    }

    fn refuse_ambiguity(&self, host: &Host) -> Result<(), Failure> {
        let paths = self.inputs.iter().flat_map(|input| input.subject.paths().map(AsRef::as_ref));
        if paths.chain(self.list).filter(|&path| path == Path::new(STANDARD_INPUT)).count() > 1 {
            return Err("standard input can be read only once; name - once".into());
        }
        if host.is_program() && self.inputs.len() > 1 {
            return Err("a call gives one result, so name one file or pair and no folder".into());
        }
        Ok(())
    }

    fn render<R: Reportable>(
        &self,
        mut entry: Entry<R>,
        subject: &Subject,
        baseline: Option<&Baseline>,
        renderer: &Renderer,
        host: &Host,
    ) -> Result<Rendered, Failure> {
        let files = host.files(renderer.limits);
        // A mistyped path must not pass because it was mistyped the last time too.
        if let Some(baseline) = baseline.filter(|_| subject.paths().any(|path| files.exists(path)))
        {
            entry.excuse(baseline);
        }
        let originals = Reopened { files, folders: &self.common.searched.folders };
        if host.is_program() {
            let plain = Renderer { colour: false, ..*renderer };
            let json = Renderer { format: Format::Jsonl, ..plain }.entry(&entry, &originals)?;
            let text = Renderer { format: Format::Text, ..plain }.entry(&entry, &originals)?;
            if let Some(mut answer) = host.answer() {
                (answer.json, answer.text, answer.brief) = (Some(json), text, entry.brief());
            }
        }
        let is_error = entry.status() == Status::Error;
        let complaint = entry
            .error()
            .filter(|_| is_error && !host.is_program())
            .map(|cause| complaint(subject, cause));
        // Text on standard output would only repeat the complaint beside it.
        let repeats = is_error && renderer.format == Format::Text && self.output.is_none();
        let text = if repeats { String::new() } else { renderer.entry(&entry, &originals)? };
        let kind_counts = KindCounts::of(&entry);
        Ok(Rendered {
            status: entry.status(),
            verdict: entry.verdict(),
            text,
            kind_counts,
            complaint,
        })
    }

    fn conclude(
        &self,
        written: io::Result<()>,
        counts: StatusCounts,
        summary: &str,
    ) -> Result<Status, Failure> {
        match written {
            // The reader has seen enough. Files that were never looked at have not passed.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                let is_whole = counts.total() == self.inputs.len();
                return Ok(counts.status().max(if is_whole {
                    Status::Pass
                } else {
                    Status::Incomplete
                }));
            }
            written => written?,
        }
        match self.output {
            Some(path) => {
                print_aside(&printable(&format!("{summary}; the report is in {}", path.display())))
            }
            None if counts.total() != 1 => print_aside(summary),
            None => {}
        }
        Ok(counts.status())
    }

    fn renderer(&self) -> Renderer {
        let Common { format, all, color, .. } = *self.common;
        let colour = match color {
            ColorChoice::Auto => {
                self.output.is_none()
                    && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
            }
            choice => choice == ColorChoice::Always,
        };
        Renderer {
            format,
            colour,
            unfolding: (!all).then_some(hints::UNFOLDING),
            lone_pair: self.lone_pair,
            files: self.inputs.len(),
            limits: self.common.limits(),
        }
    }

    fn read_baseline(&self, command: &str) -> Result<Option<Baseline>, Failure> {
        let Some(path) = self.baseline else { return Ok(None) };
        let (text, name) = (text_file::read(path)?, hints::baseline_for(command));
        let baseline = Baseline::parse(&text, command, self.inputs.len(), &name);
        Ok(Some(baseline.map_err(|cause| format!("{}: {cause}", path.display()))?))
    }

    fn open_sink(&self, host: &Host) -> Result<Sink, Failure> {
        if host.is_program() && self.output.is_none() {
            return Ok(Sink::Nowhere);
        }
        // As after `-o *.stp`, where the shell makes the first file the output.
        if let Some(path) = self.output.filter(|path| inputs::is_input_name(path)) {
            let path = path.display();
            return Err(format!(
                "cannot write {path}: -o names the report, not a STEP, EXPRESS or TOML file"
            )
            .into());
        }
        let files = self.inputs.iter().flat_map(|input| input.subject.paths());
        let inputs: Vec<&Path> = files.map(AsRef::as_ref).chain(self.list).collect();
        Ok(Sink::open(self.output, &inputs)?)
    }
}

/// A failure's message, without the path that the report gives anyway.
fn cause(subject: &Subject, failure: &Failure) -> String {
    let (message, prefix) = (failure.to_string(), format!("{subject}: "));
    hints::added_to_failure(message.strip_prefix(&prefix).unwrap_or(&message))
}

fn complaint(subject: &Subject, cause: &str) -> String {
    let names_file = subject.paths().any(|path| cause.starts_with(&format!("{}:", path.display())));
    if names_file {
        cause.to_owned()
    } else {
        format!("{}: {cause}", printable(&subject.to_string()))
    }
}
