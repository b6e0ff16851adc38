//! `completions`: a script with which a shell completes commands and flags.

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;

use super::Done;
use crate::output;

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(motorscore completions bash)
  motorscore completions zsh > ~/.zfunc/_motorscore
  motorscore completions fish > ~/.config/fish/completions/motorscore.fish")]
pub(crate) struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, mut command: Command) -> Result<Done> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "motorscore", &mut script);
        output::print(script)?;
        Ok(Done::Whole)
    }
}
