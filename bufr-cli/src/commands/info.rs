//! `bufr info`.

use std::path::{Path, PathBuf};

use bufr_jobs::{Error, Settings, info};

use crate::app::App;
use crate::options::Threads;
use crate::streams;

/// More files than this are not repeated in the commands that are suggested.
const MOST_NAMED: usize = 3;

const MORE_HELP: &str = "\
Every message is decoded. The time and the area are those of the observations.

Examples:
  bufr info unknown.bufr
  bufr info --all archive/*.bufr.gz";

/// Tell what is in files: templates, centres, time, area, faults, and how to read them
#[derive(Debug, clap::Args)]
#[command(after_help = MORE_HELP)]
pub struct Args {
    /// BUFR files, plain or compressed with gzip, bzip2 or compress; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// List every template, descriptor and centre, not only what fits a screen
    #[arg(long, short)]
    all: bool,

    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let mut options = info::Options::default();
    options.is_complete = args.all;
    options.arguments = arguments(&args.files, app.settings());
    let (context, inputs) = (app.context_with(&args.threads), streams::inputs(&args.files));
    streams::print(|out| info::info(&context, &inputs, &options, out))
}

/// The files and the options on tables, as a shell would be given them again.
fn arguments(files: &[PathBuf], settings: &Settings) -> String {
    let mut words = match files.len() {
        ..=MOST_NAMED => files.iter().map(|path| quoted(path)).collect(),
        _ => vec!["FILE...".to_owned()],
    };
    for source in &settings.tables {
        let option = if source.amends { "--amend" } else { "--tables" };
        words.push(format!("{option} {}", quoted(source.path())));
    }
    words.extend(settings.master_version.map(|it| format!("--master-version {it}")));
    words.extend(settings.local_tables.map(|(centre, it)| format!("--local-tables {centre}:{it}")));
    words.join(" ")
}

fn quoted(path: &Path) -> String {
    let name = path.to_string_lossy();
    let dot = if name.starts_with('-') && !streams::is_dash(path) { "./" } else { "" };
    match name.chars().all(|it| it.is_alphanumeric() || "-_./+,:=@".contains(it)) {
        true => format!("{dot}{name}"),
        false => format!("'{dot}{}'", name.replace('\'', r"'\''")),
    }
}
