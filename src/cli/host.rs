//! Where a command's files come from, and who is told the result: a terminal, or a program.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::support::progress::Progress;
use crate::{Limits, ReadError, StepFile};

/// The name that stands for standard input.
pub(super) const STANDARD_INPUT: &str = "-";

/// What a command tells a program that has run it.
#[doc(hidden)]
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// The last file's line of the `jsonl` report.
    pub json: Option<String>,
    /// Its verdict and first causes, on one line.
    pub brief: String,
    /// Its part of the `text` report.
    pub text: String,
    /// Why there is no report, such as an unknown flag.
    pub failure: Option<String>,
    /// The STEP file that could not be read.
    pub unreadable: Option<(PathBuf, ReadError)>,
}

/// What runs a command. The default is a terminal.
#[derive(Default)]
pub(super) struct Host {
    /// Files that exist under these names for the command alone.
    in_memory: Vec<(PathBuf, Vec<u8>)>,
    /// It can be read only once, but the 3D view asks again.
    standard_input: OnceLock<Result<Vec<u8>, ReadError>>,
    answer: Option<Mutex<Answer>>,
    pub progress: Arc<Progress>,
}

impl Host {
    /// A program, for which nothing is printed.
    pub(super) fn program(in_memory: Vec<(PathBuf, Vec<u8>)>) -> Self {
        Self { in_memory, answer: Some(Mutex::default()), ..Self::default() }
    }

    pub(super) fn is_program(&self) -> bool {
        self.answer.is_some()
    }

    /// `None` on a terminal.
    pub(super) fn answer(&self) -> Option<MutexGuard<'_, Answer>> {
        Some(self.answer.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn files(&self, limits: Limits) -> Files<'_> {
        Files { host: self, limits }
    }
}

/// Opens the files that a command names, within its limits.
pub(super) struct Files<'h> {
    host: &'h Host,
    pub limits: Limits,
}

impl Files<'_> {
    pub(super) fn open(&self, path: &Path) -> Result<StepFile, ReadError> {
        let opened = match self.in_memory(path) {
            Some(bytes) => bytes.and_then(|bytes| StepFile::from_bytes_with(bytes, &self.limits)),
            None => StepFile::open_with(path, &self.limits),
        };
        if let (Err(error), Some(mut answer)) = (&opened, self.host.answer()) {
            // Of a pair that is read side by side, the same one is named each time.
            if answer.unreadable.as_ref().is_none_or(|(other, _)| path < other.as_path()) {
                answer.unreadable = Some((path.to_owned(), error.clone()));
            }
        }
        opened.map(|file| file.reporting_to(Arc::clone(&self.host.progress)))
    }

    /// For a command that reads two files: an error says which it is about.
    pub(super) fn open_named(&self, path: &Path) -> Result<StepFile, String> {
        self.open(path).map_err(|error| format!("{}: {error}", path.display()))
    }

    /// The bytes of a file that is not on disk.
    pub(super) fn in_memory(&self, path: &Path) -> Option<Result<&[u8], ReadError>> {
        if let Some((_, bytes)) = self.host.in_memory.iter().find(|(name, _)| name == path) {
            return Some(Ok(bytes));
        }
        let read = || {
            // One byte past the limit is enough for the reader to refuse it.
            let mut input = io::stdin().take(self.limits.file_size.saturating_add(1));
            let mut bytes = Vec::new();
            input.read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        (path == Path::new(STANDARD_INPUT) && !self.host.is_program())
            .then(|| self.host.standard_input.get_or_init(read).as_deref().map_err(Clone::clone))
    }

    pub(super) fn exists(&self, path: &Path) -> bool {
        self.in_memory(path).is_some() || path.exists()
    }
}
