//! `bufr generate`.

use std::path::PathBuf;

use bufr_jobs::Error;
use bufr_jobs::generate::{self, Dependency};
use bufr_tables::text::counted;
use bufr_typed::Descriptor;

use crate::app::App;

const HEADING: &str =
    "Where the crate finds bufr-typed [default: the source this program was built from]";

/// Write a crate with the types of your tables, to commit instead of using a build script
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The crate's folder. Only src/generated.rs is replaced; other files are made if absent
    #[arg(long, short, visible_alias = "output", value_name = "CRATE")]
    out: PathBuf,

    /// WMO's sequences to generate too (repeatable, or joined by commas)
    #[arg(long, value_name = "FXY", value_delimiter = ',', num_args = 1.., value_parser = crate::options::descriptor)]
    select: Vec<Descriptor>,

    /// Apply your tables only to the messages of this originating centre
    #[arg(long, value_name = "N")]
    for_centre: Option<u16>,

    /// The package's name [default: the folder's]
    #[arg(long, value_parser = generate::package_name)]
    name: Option<String>,

    /// Replace a src/generated.rs that this command did not write
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    dependency: DependencyArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING)]
struct DependencyArgs {
    /// In a checkout
    #[arg(long, value_name = "DIR", conflicts_with_all = ["dep_git", "dep_version"])]
    dep_path: Option<PathBuf>,

    /// In a Git repository
    #[arg(long, value_name = "URL", conflicts_with = "dep_version")]
    dep_git: Option<String>,

    /// At this commit or tag of the repository
    #[arg(long, value_name = "REV", requires = "dep_git")]
    dep_rev: Option<String>,

    /// In a registry, at this program's version
    #[arg(long)]
    dep_version: bool,
}

pub fn run(args: &Args, app: &App) -> Result<(), Error> {
    let DependencyArgs { dep_path, dep_git, dep_rev, dep_version } = &args.dependency;
    let dependency = match (dep_path, dep_git) {
        (Some(path), _) => Dependency::Path(path.clone()),
        (_, Some(url)) => Dependency::Git(url.clone(), dep_rev.clone()),
        _ if *dep_version => Dependency::Registry,
        _ => Dependency::AsBuilt,
    };
    let options = generate::Options {
        folder: args.out.clone(),
        select: args.select.clone(),
        for_centre: args.for_centre,
        name: args.name.clone(),
        force: args.force,
        dependency,
    };
    let written = generate::generate(&app.context(), &options)?;

    let types = counted(written.sequences, "sequence");
    app.terminal.note(format_args!("wrote the types of {types} in {}", args.out.display()));
    written.notes.iter().for_each(|note| app.terminal.note(format_args!("note: {note}")));
    Ok(())
}
