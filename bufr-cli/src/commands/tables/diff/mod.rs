//! `bufr tables diff`.

mod api;
mod sequences;
mod sets;
mod wire;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_tables::text::{counted, printable};
use bufr_tables::{Catalog, Descriptor, Element, ElementKind, Layer, TableId, TableSource, Tables};

use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

const EXAMPLES: &str = "\
Examples:
  bufr tables diff 310067 310077             two sequences
  bufr tables diff 310077 --amend draft      a draft against the sequence it replaces
  bufr tables diff 307080@13 307080@44       one sequence in two master versions
  bufr tables diff 44 45                     two master versions
  bufr tables diff draft-1 draft-2           two folders
  bufr tables diff draft                     what a folder changes in WMO's tables";

/// So many of the reasons for a verdict are listed, unless all are asked for.
const MOST_REASONS: usize = 10;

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

#[derive(Clone, Debug, Default, PartialEq)]
struct Side {
    sequence: Option<Descriptor>,
    source: Source,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Source {
    /// Those of `--tables`, `--amend` and `--master-version`.
    #[default]
    Options,
    /// Those without `--tables` and `--amend`.
    Wmo,
    Version(u8),
    Folder(PathBuf),
}

impl Side {
    fn parse(text: &str) -> Result<Self, String> {
        let sequence = |text: &str| text.parse::<Descriptor>().ok().filter(|it| it.f() == 3);
        if let Some((sequence, source)) =
            text.split_once('@').and_then(|(a, b)| Some((sequence(a)?, b)))
        {
            return Ok(Self { sequence: Some(sequence), source: Source::parse(source)? });
        }
        Ok(match sequence(text) {
            None => Self { sequence: None, source: Source::parse(text)? },
            sequence => Self { sequence, source: Source::Options },
        })
    }
}

impl Source {
    /// A bare number is a version even where a folder has that name; `./45` is the folder.
    fn parse(text: &str) -> Result<Self, String> {
        let is_path = Path::new(text).exists();
        let digits = text.strip_prefix('v').filter(|_| !is_path).unwrap_or(text);
        match digits.parse().ok().filter(|_| digits.len() <= 3) {
            Some(version) if Catalog::bundled_versions().any(|it| it == version) => {
                Ok(Self::Version(version))
            }
            Some(version) if !is_path => Err(format!("master version {version} is not bundled")),
            _ if is_path => Ok(Self::Folder(text.into())),
            _ => Err("it is not a sequence, a master version or a folder".to_owned()),
        }
    }

    fn load(&self, options: &Options, report: &Report) -> Result<Tables, Failure> {
        let mut catalog = Catalog::new();
        match self {
            Self::Options => drafting::tables(options, report),
            Self::Wmo => {
                catalog.set_master_version(options.master_version);
                catalog.set_local_tables(options.local_tables);
                Ok(catalog.select(TableId::default()).tables)
            }
            Self::Version(version) => Ok(catalog.select(TableId::new(*version)).tables),
            Self::Folder(path) => {
                catalog
                    .load(&TableSource::amend(path))
                    .map_err(|it| drafting::refuse(&it, report))?;
                bufr_tables::check::user_tables(&catalog)
                    .into_result()
                    .map_err(|it| drafting::refuse(&it, report))?;
                Ok(without_what_a_release_lacks(&catalog))
            }
        }
    }
}

/// A draft stands on WMO's tables, but a whole release stands for itself.
fn without_what_a_release_lacks(catalog: &Catalog) -> Tables {
    let (tables, layers) = (catalog.build_tables(), catalog.user_layers());
    let Some(release) = layers.iter().find(|user| !user.restated.elements.is_empty()) else {
        return tables;
    };
    let has = |descriptor: &Descriptor| {
        [&release.layer, &release.restated]
            .iter()
            .any(|it| it.elements.contains_key(descriptor) || it.sequences.contains_key(descriptor))
    };
    let all =
        tables.elements().map(|it| it.descriptor).chain(tables.sequences().map(|it| it.descriptor));
    let removed = all.filter(|descriptor| !has(descriptor)).collect();
    tables.with(Arc::new(Layer { removed, ..Layer::default() }))
}

/// What a change means for the users of one aspect.
#[derive(Default)]
struct Verdict {
    breaks: Vec<String>,
    additions: usize,
}

impl Verdict {
    fn write(&self, out: &mut Output, aspect: &str, most: usize) -> io::Result<()> {
        match (self.breaks.len(), self.additions) {
            (0, 0) => writeln!(out, "{aspect}: unchanged")?,
            (0, count) => {
                writeln!(out, "{aspect}: compatible, with {}", counted(count, "addition"))?
            }
            _ => writeln!(out, "{aspect}: BREAKS")?,
        }
        for reason in self.breaks.iter().take(most) {
            writeln!(out, "  {}", printable(reason))?;
        }
        if self.breaks.len() > most {
            writeln!(out, "  and {} more (see --all)", self.breaks.len() - most)?;
        }
        Ok(())
    }
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let wmo = |new: &Side| Side { sequence: new.sequence, source: Source::Wmo };
    let has_own_tables = !options.table_sources().is_empty();
    let (old, new) = match args.sides.as_slice() {
        [old, new] if old == new && old.source == Source::Options => (wmo(new), new.clone()),
        [old, new] => (old.clone(), new.clone()),
        [new] if has_own_tables || new.source != Source::Options => (wmo(new), new.clone()),
        [] if has_own_tables => (wmo(&Side::default()), Side::default()),
        _ => return Err(Failure::Usage("name two things to compare, or give --amend DIR".into())),
    };
    let old_tables = old.source.load(options, report)?;
    let new_tables = if old.source == new.source {
        old_tables.clone()
    } else {
        new.source.load(options, report)?
    };

    // Other bundled versions word their code tables as ecCodes does, and give no one's constants.
    let is_other = |side: &Side| matches!(side.source, Source::Version(it) if TableId::new(it) != TableId::default());
    let has_constants = !is_other(&old) && !is_other(&new);

    let mut output = Output::stdout();
    let (wire, api) = match old.sequence.or(new.sequence).zip(new.sequence.or(old.sequence)) {
        Some((old, new)) => sequences::compare(
            &mut output,
            (&old_tables, old),
            (&new_tables, new),
            has_constants,
            report,
        )?,
        None => sets::compare(&mut output, &old_tables, &new_tables, has_constants)?,
    };
    let most = if args.all { usize::MAX } else { MOST_REASONS };
    wire.write(&mut output, "Wire format", most)?;
    api.write(&mut output, "Rust API", most)?;
    output.finish()?;
    for (aspect, verdict, name) in
        [(Aspect::Wire, wire, "wire format"), (Aspect::Api, api, "Rust API")]
    {
        if args.deny.contains(&aspect) && !verdict.breaks.is_empty() {
            report.fault("bufr", format_args!("the {name} breaks"));
        }
    }
    Ok(())
}

/// An element's row of Table B, in a few words.
pub fn coding(element: &Element) -> String {
    let Element { unit, scale, reference, .. } = element;
    let bits = counted(element.width.into(), "bit");
    match element.kind {
        ElementKind::Number => format!("{unit}, scale {scale}, reference {reference}, {bits}"),
        _ => format!("{unit}, {bits}"),
    }
}

/// Each fact that differs, as `width 6 -> 8`.
fn changes<const N: usize>(labels: [&str; N], old: &[String; N], new: &[String; N]) -> Vec<String> {
    let facts = labels.iter().zip(old.iter().zip(new)).filter(|(_, (old, new))| old != new);
    facts.map(|(label, (old, new))| format!("{label} {old} -> {new}")).collect()
}
