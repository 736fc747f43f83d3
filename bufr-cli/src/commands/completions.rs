//! `bufr completions`.

use bufr_jobs::Error;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::streams;

const EXAMPLES: &str = "\
Examples:
  bufr completions bash > ~/.local/share/bash-completion/completions/bufr
  bufr completions zsh > ~/.zfunc/_bufr
  bufr completions fish > ~/.config/fish/completions/bufr.fish";

/// Print the script that makes a shell complete commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result<(), Error> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "bufr", &mut script);
    streams::print(|out| Ok(out.write_all(&script)?))
}
