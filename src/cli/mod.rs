//! Arguments, files and exit status: the only room that prints.

mod check;
mod compare;
mod completions;
mod conform;
mod document;
mod explain;
mod explain_rule;
mod features;
mod flags;
mod hints;
mod host;
mod inputs;
mod json_schema;
mod lint;
mod measure;
mod originals;
mod progress;
mod quality;
mod run;
mod schema;
mod schema_diff;
mod schema_generate;
mod schema_store;
mod search;
mod show;
mod sink;
mod stamp;
mod workers;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::report::Status;
use flags::{Batch, Common, Reporting};
pub use host::Answer;
use host::Host;
use sink::{print, print_error};

/// What stops a command, or its work on one file. Any error or string converts with `?` or `into`.
type Failure = Box<dyn std::error::Error + Send + Sync>;

const AFTER_HELP: &str = "\
Examples:
  stepproof check part.stp
  stepproof check exports/ --format junit -o report.xml
  stepproof compare sent.stp returned.stp --format html -o report.html

Exit status:
  0  Everything was examined and passed
  1  Something failed, differs or violates a rule
  2  Bad usage, or a file could not be read or written
  3  Nothing failed, but something could not be examined, or there was nothing to examine";

/// Checks STEP files: validation properties, schema conformance, shape quality and equivalence
#[derive(Parser)]
#[command(name = "stepproof", bin_name = "stepproof", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

// Only the flags of the command that was named are built.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Recompute every stored validation property and judge it
    Check(check::Arguments),
    /// Print the volume, area, centroid and more of each solid, part, assembly and instance
    Measure(measure::Arguments),
    /// Say what a file holds: header, assembly tree, PMI and more; or single instances
    Show(show::Arguments),
    /// Write validation properties into a copy of a file
    Stamp(stamp::Arguments),
    /// Say whether two files hold the same model, by ISO 10303-62 and the JAMA/JAPIA criteria
    Compare(compare::Arguments),
    /// Find what is wrong with the shapes, by the criteria of ISO 10303-59
    Quality(quality::Arguments),
    /// Check files against an EXPRESS schema, rules included
    Conform(conform::Arguments),
    /// Check files against the CAx-IF recommended practices; needs no schema
    Lint(lint::Arguments),
    /// List design and machining features, check them against the B-rep, and write them as AP224
    Features(features::Arguments),
    /// Generate bindings from EXPRESS schemas, compare them, or keep them for `conform`
    Schema(schema::Arguments),
    /// Explain a property, criterion or finding; with no code, list them all
    Explain(explain::Arguments),
    /// Print the JSON Schema of the json and jsonl reports
    JsonSchema(json_schema::Arguments),
    /// Print a script that completes stepproof's commands and flags in a shell
    Completions(completions::Arguments),
}

impl Command {
    fn run(self, host: &Host) -> Result<Status, Failure> {
        match self {
            Self::Check(arguments) => arguments.run(host),
            Self::Measure(arguments) => arguments.run(host),
            Self::Show(arguments) => arguments.run(host),
            Self::Stamp(arguments) => arguments.run(host),
            Self::Compare(arguments) => arguments.run(host),
            Self::Quality(arguments) => arguments.run(host),
            Self::Conform(arguments) => arguments.run(host),
            Self::Lint(arguments) => arguments.run(host),
            Self::Features(arguments) => arguments.run(host),
            Self::Schema(arguments) => arguments.run(host),
            Self::Explain(arguments) => arguments.run(),
            Self::JsonSchema(arguments) => arguments.run(),
            Self::Completions(arguments) => arguments.run(),
        }
    }
}

/// The `stepproof` command. It is public only so that the binary can call it.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    // The shells of Windows leave `*.stp` to the program.
    #[cfg(windows)]
    let words = wild::args_os();
    #[cfg(not(windows))]
    let words = std::env::args_os();
    ExitCode::from(run_with_arguments(words.skip(1).collect()))
}

/// The command with the words after its name; gives the exit status. Public for the Python package.
#[doc(hidden)]
pub fn run_with_arguments(words: Vec<OsString>) -> u8 {
    let run = || {
        let command = parse(words).unwrap_or_else(|error| error.exit());
        command.run(&Host::default())
    };
    // Elsewhere the first thread may have a stack of one megabyte, too little for a deep schema.
    let outcome = if cfg!(target_os = "linux") { run() } else { workers::on_large_stack(run) };
    let status = outcome.unwrap_or_else(|failure| {
        print_error(&failure.to_string());
        Status::Error
    });
    status.exit_code()
}

/// A command on one file or pair, which prints nothing. Its words may name the files `in_memory`.
/// Public for the Python package.
#[doc(hidden)]
pub fn run_for_program(words: Vec<OsString>, in_memory: Vec<(PathBuf, Vec<u8>)>) -> Answer {
    let host = Host::program(in_memory);
    let run = || {
        let without_usage = |error: clap::Error| {
            let message = error.to_string();
            message.lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
        };
        parse(words).map_err(without_usage)?.run(&host)
    };
    let failure = workers::on_large_stack(run).err().map(|failure| failure.to_string());
    Answer {
        failure,
        ..host.answer().map(|mut answer| std::mem::take(&mut *answer)).unwrap_or_default()
    }
}

fn parse(words: Vec<OsString>) -> Result<Command, clap::Error> {
    Ok(Arguments::try_parse_from(["stepproof".into()].into_iter().chain(words))?.command)
}
