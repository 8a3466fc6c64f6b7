//! The time and peak memory of a whole command. The benchmark's own program stands in for it, so
//! that it can report its memory; only Linux tells that.

use std::ffi::OsStr;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use super::MEGABYTE;

const AS_COMMAND: &str = "STEPPROOF_BENCH_COMMAND";

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs the command and gives its status, if this process was started to be it.
pub fn stand_in() -> Option<ExitCode> {
    std::env::var_os(AS_COMMAND)?;
    let status = stepproof::run_command_line();
    eprint!("{}", std::fs::read_to_string("/proc/self/status").unwrap_or_default());
    Some(status)
}

/// Of a command that must pass, with a JSON report. The time is the mean of so many `repeats`.
pub fn cost(name: &str, files: &[impl AsRef<OsStr>], jobs: u8, repeats: u8) -> Cost {
    let once = || {
        let mut command = Command::new(std::env::current_exe().expect("the benchmark's path"));
        command.env(AS_COMMAND, "").arg(name).args(files);
        command.args(["--format", "json", "--jobs", &jobs.to_string()]);
        command.stdout(Stdio::null()).output().expect("the command runs")
    };
    let start = Instant::now();
    let output = (1..repeats).fold(once(), |_, _| once());
    let seconds = start.elapsed().as_secs_f64() / f64::from(repeats);
    let status = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{name}, {}: {status}", output.status);
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
    });
    Cost { seconds, megabytes: kilobytes.map_or(f64::NAN, |size| size * 1024. / MEGABYTE) }
}
