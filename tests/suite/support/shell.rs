//! Runs command lines as a user's shell would.

use std::path::Path;
use std::process::{Command, Stdio};

use super::{Run, Scratch};

impl Scratch {
    /// A shell in this folder that is about to run `script`, with `stepproof` on its path.
    pub fn command(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_stepproof")).parent().expect("a folder");
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.path("")).stdin(Stdio::null());
        // The schema store is in the user's data folder, which a test must leave alone.
        command.env("PATH", path).env("HOME", self.path("")).env_remove("XDG_DATA_HOME");
        for colour in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(colour);
        }
        command
    }

    /// Runs a command line in this folder.
    #[track_caller]
    pub fn shell(&self, script: &str) -> Run {
        let output = self.command(script).output().expect("the shell starts");
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{script}: {stderr}");
        Run { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }

    /// The text of a file in this folder.
    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect("the file is there")
    }
}
