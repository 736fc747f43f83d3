//! `bufr tables diff`.

use bufr_jobs::Error;
use bufr_jobs::tables::diff::{Side, Verdicts, diff};

use crate::app::App;
use crate::streams;

const EXAMPLES: &str = "\
Examples:
  bufr tables diff 310067 310077             two sequences
  bufr tables diff 310077 --amend draft      a draft against the sequence it replaces
  bufr tables diff 307080@13 307080@44       one sequence in two master versions
  bufr tables diff 44 45                     two master versions
  bufr tables diff draft-1 draft-2           two folders
  bufr tables diff draft                     what a folder changes in WMO's tables";

/// Compare two sequences, versions or folders, and say what breaks
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A sequence, a master version, a folder, or SEQUENCE@VERSION or SEQUENCE@FOLDER.
    /// With only one, the old side is WMO's bundled tables
    #[arg(value_name = "OLD NEW", num_args = 0..=2, value_parser = Side::parse)]
    sides: Vec<Side>,

    /// List every reason for a break, not just the first few
    #[arg(long)]
    all: bool,

    /// Exit with status 1 if this breaks (repeatable)
    #[arg(long, value_name = "WHAT")]
    deny: Vec<Aspect>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Aspect {
    /// Messages written with the old tables are not read alike with the new
    Wire,
    /// Code written for the old types may not compile with the new
    Api,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let Verdicts { wire, api } =
        streams::print(|out| diff(&app.context(), &args.sides, args.all, out))?;
    for (aspect, verdict, name) in
        [(Aspect::Wire, wire, "wire format"), (Aspect::Api, api, "Rust API")]
    {
        if args.deny.contains(&aspect) && !verdict.breaks.is_empty() {
            app.terminal.fault(format_args!("bufr: the {name} breaks"));
        }
    }
    Ok(())
}
