//! What differs between two sequences, versions or folders, and what that breaks.

mod api;
mod sequences;
mod sets;
mod wire;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_tables::text::{counted, printable};
use bufr_tables::{Catalog, Descriptor, Element, ElementKind, Layer, TableId, TableSource, Tables};

use crate::{Context, Error};

/// So many of the reasons for a verdict are listed, unless all are asked for.
const MOST_REASONS: usize = 10;

/// One of the two things compared: a set of tables, or one sequence in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Side {
    sequence: Option<Descriptor>,
    source: Source,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Source {
    /// The tables of the settings.
    #[default]
    Settings,
    /// The same without the user's folders.
    Wmo,
    Version(u8),
    Folder(PathBuf),
}

impl Side {
    /// Reads a sequence, a master version, a folder, `SEQUENCE@VERSION` or `SEQUENCE@FOLDER`.
    ///
    /// # Errors
    ///
    /// If the text is none of these.
    pub fn parse(text: &str) -> Result<Self, String> {
        let sequence = |text: &str| text.parse::<Descriptor>().ok().filter(|it| it.f() == 3);
        if let Some((sequence, source)) =
            text.split_once('@').and_then(|(a, b)| Some((sequence(a)?, b)))
        {
            return Ok(Self { sequence: Some(sequence), source: Source::parse(source)? });
        }
        Ok(match sequence(text) {
            None => Self { sequence: None, source: Source::parse(text)? },
            sequence => Self { sequence, source: Source::Settings },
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

    fn load(&self, context: &Context, sequences: &[Descriptor]) -> Result<Tables, Error> {
        let mut catalog = Catalog::based_on(context.settings.master_version);
        match self {
            Self::Settings => Ok(super::chosen_tables(context, &context.catalog()?, sequences)),
            Self::Wmo => {
                catalog.set_master_version(context.settings.master_version);
                catalog.set_local_tables(context.settings.local_tables);
                Ok(super::chosen_tables(context, &catalog, sequences))
            }
            Self::Version(version) => {
                Ok(catalog.select(TableId::new(*version)).tables.with_type_names())
            }
            Self::Folder(path) => {
                catalog.load(&TableSource::amend(path)).map_err(Error::Tables)?;
                bufr_tables::check::user_tables(&catalog).into_result().map_err(Error::Tables)?;
                catalog.set_master_version(context.settings.master_version);
                Ok(without_what_a_release_lacks(
                    super::chosen_tables(context, &catalog, sequences),
                    &catalog,
                ))
            }
        }
    }
}

/// A draft stands on WMO's tables, but a whole release stands for itself.
fn without_what_a_release_lacks(tables: Tables, catalog: &Catalog) -> Tables {
    let layers = catalog.user_layers();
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
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// Each reason why it breaks.
    pub breaks: Vec<String>,
    /// How many things are added that break nothing.
    pub additions: usize,
}

impl Verdict {
    fn write(&self, out: &mut dyn Write, aspect: &str, most: usize) -> io::Result<()> {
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

/// What a change means on the wire and in Rust.
#[derive(Clone, Debug)]
pub struct Verdicts {
    /// For messages that were written with the old tables.
    pub wire: Verdict,
    /// For code that was written for the old types.
    pub api: Verdict,
}

/// Writes the differences and the verdicts, with the first few reasons for each or with `all`.
///
/// With one side, the old one is WMO's bundled tables. With none, the new one is the settings'.
///
/// # Errors
///
/// If there is nothing to compare, or a side has errors.
pub fn diff(
    context: &Context,
    sides: &[Side],
    all: bool,
    out: &mut dyn Write,
) -> Result<Verdicts, Error> {
    let wmo = |new: &Side| Side { sequence: new.sequence, source: Source::Wmo };
    let has_own_tables = !context.settings.tables.is_empty();
    let (old, new) = match sides {
        [old, new] if old == new && old.source == Source::Settings => (wmo(new), new.clone()),
        [old, new] => (old.clone(), new.clone()),
        [new] if has_own_tables || new.source != Source::Settings => (wmo(new), new.clone()),
        [] if has_own_tables => (wmo(&Side::default()), Side::default()),
        _ => return Err(Error::Usage("name two things to compare, or give --amend DIR".into())),
    };
    let named: Vec<_> = old.sequence.into_iter().chain(new.sequence).collect();
    let old_tables = old.source.load(context, &named)?;
    let new_tables = if old.source == new.source {
        old_tables.clone()
    } else {
        new.source.load(context, &named)?
    };

    // Other bundled versions word their code tables as ecCodes does, and give no one's constants.
    let is_other = |side: &Side| matches!(side.source, Source::Version(it) if TableId::new(it) != TableId::default());
    let has_constants = !is_other(&old) && !is_other(&new);

    let (wire, api) = match old.sequence.or(new.sequence).zip(new.sequence.or(old.sequence)) {
        Some((old, new)) => {
            sequences::compare(out, (&old_tables, old), (&new_tables, new), has_constants)?
        }
        None => sets::compare(out, &old_tables, &new_tables, has_constants)?,
    };
    let most = if all { usize::MAX } else { MOST_REASONS };
    wire.write(out, "Wire format", most)?;
    api.write(out, "Rust API", most)?;
    Ok(Verdicts { wire, api })
}

/// An element's row of Table B, in a few words.
pub(super) fn coding(element: &Element) -> String {
    let Element { unit, scale, reference, .. } = element;
    let bits = counted(element.width.into(), "bit");
    match element.kind {
        ElementKind::Number => format!("{unit}, scale {scale}, reference {reference}, {bits}"),
        _ => format!("{unit}, {bits}"),
    }
}

/// Each property that differs, as `width 6 -> 8`.
fn changes<const N: usize>(labels: [&str; N], old: &[String; N], new: &[String; N]) -> Vec<String> {
    let properties = labels.iter().zip(old.iter().zip(new)).filter(|(_, (old, new))| old != new);
    properties.map(|(label, (old, new))| format!("{label} {old} -> {new}")).collect()
}
