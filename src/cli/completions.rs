//! `stepproof completions`.

use clap::CommandFactory;

use super::{Failure, Status, print};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  stepproof completions bash > ~/.local/share/bash-completion/completions/stepproof
  stepproof completions fish > ~/.config/fish/completions/stepproof.fish")]
pub(super) struct Arguments {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut super::Arguments::command(),
            "stepproof",
            &mut script,
        );
        print(&String::from_utf8(script)?)?;
        Ok(Status::Pass)
    }
}
