//! The line on a terminal that shows how far a run is.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::Host;
use crate::support::progress::{Count, Progress, Stage};

/// Work on one file that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(200);

/// Counts the files, or else the stages of the one file or pair. It is wiped when it is dropped.
pub(super) fn bar(host: &Host, files: usize) -> Option<ProgressBar> {
    if host.is_program() || !io::stderr().is_terminal() {
        return None;
    }
    let template =
        if files > 1 { "{bar:40} {pos}/{len} files, {elapsed}, {eta} left" } else { "{stage}" };
    let progress = Arc::clone(&host.progress);
    let stage = move |state: &ProgressState, line: &mut dyn Write| {
        _ = line.write_str(&stage_line(&progress, state.elapsed()));
    };
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    let bar = ProgressBar::new(files as u64).with_style(style.with_key("stage", stage));
    bar.enable_steady_tick(TICK);
    Some(bar.with_finish(ProgressFinish::AndClear))
}

fn stage_line(progress: &Progress, elapsed: Duration) -> String {
    if elapsed < QUIET {
        return String::new();
    }
    let counted = |Count { stage, done, total }| {
        let what = match stage {
            Stage::MeasuringBodies => "measuring bodies",
            Stage::InspectingBodies => "inspecting bodies",
            Stage::ComparingShapes => "comparing shapes",
        };
        format!("{what}: {done} of {total}")
    };
    format!("{}, {} s", progress.latest().map_or("working".into(), counted), elapsed.as_secs())
}
