//! Finding entries by the words in their names.

use std::io::Write;

use bufr_tables::text::counted;
use bufr_tables::{Descriptor, ElementKind, Tables};

use super::{grid, show};
use crate::{Context, Error};

struct Query(Vec<String>);

fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

impl Query {
    /// Words may be run together on either side: `dew point` finds `Dewpoint`, and the reverse.
    fn finds(&self, descriptor: Option<Descriptor>, text: &str) -> bool {
        let words = words(text);
        let tails: Vec<_> = (0..words.len()).map(|first| words[first..].concat()).collect();
        let digits = descriptor.map(|it| it.to_string()).unwrap_or_default();
        let has = |word: &String| {
            tails.iter().any(|tail| tail.starts_with(word))
                || word.len() >= 3 && digits.starts_with(word)
        };
        let has_at = |index: usize| {
            let pairs =
                self.0[index.saturating_sub(1)..].windows(2).take(1 + usize::from(index > 0));
            has(&self.0[index]) || pairs.map(<[String]>::concat).any(|pair| has(&pair))
        };
        (0..self.0.len()).all(has_at) || has(&self.0.concat())
    }
}

/// Writes the elements, sequences and code figures that have all the words of `text`, or words
/// that begin so. The first digits of a descriptor count as a word.
///
/// # Errors
///
/// If there are none.
pub fn search(context: &Context, text: &str, out: &mut dyn Write) -> Result<(), Error> {
    let query = Query(words(text));
    if query.0.is_empty() {
        return Err(Error::Usage("give a word or a number to search for".into()));
    }
    let tables = match (
        context.catalog()?,
        context.settings.master_version,
        context.settings.local_tables,
    ) {
        (catalog, None, None) => catalog.build_tables(),
        (catalog, ..) => super::chosen_tables(context, &catalog, &[]),
    };
    let groups = [
        ("Elements", elements(&tables, &query)),
        ("Sequences", sequences(&tables, &query)),
        ("Code figures and flags", figures(&tables, &query)),
    ];
    if groups.iter().all(|(_, rows)| rows.is_empty()) {
        return Err(Error::Failed(format!("nothing in the tables has `{text}`")));
    }
    for (index, (heading, rows)) in groups.iter().filter(|(_, rows)| !rows.is_empty()).enumerate() {
        writeln!(out, "{}{heading}", if index == 0 { "" } else { "\n" })?;
        grid::write(out, rows)?;
    }
    Ok(())
}

fn row(descriptor: Descriptor, name: &str, details: &str, is_deprecated: bool) -> [String; 3] {
    let status = if is_deprecated { ", deprecated" } else { "" };
    [format!("  {descriptor}"), name.to_owned(), format!("{details}{status}")]
}

fn elements(tables: &Tables, query: &Query) -> Vec<[String; 3]> {
    let found = tables.elements().filter(|it| query.finds(Some(it.descriptor), &it.name));
    found.map(|it| row(it.descriptor, &it.name, &super::diff::coding(it), it.deprecated)).collect()
}

fn sequences(tables: &Tables, query: &Query) -> Vec<[String; 3]> {
    let found = tables.sequences().filter(|it| query.finds(Some(it.descriptor), &it.title));
    found
        .map(|it| row(it.descriptor, &it.title, &counted(it.rows.len(), "row"), it.deprecated))
        .collect()
}

fn figures(tables: &Tables, query: &Query) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    for element in tables.elements() {
        let entries = tables.code_table(element.descriptor).map_or(&[][..], |table| &table.entries);
        let label = if element.kind == ElementKind::Flags { "bit" } else { "=" };
        for entry in entries.iter().filter(|entry| query.finds(None, &entry.meaning)) {
            let figure =
                format!("  {} {label} {}", element.descriptor, show::figures(&entry.figures));
            rows.push([figure, entry.meaning.clone(), element.name.clone()]);
        }
    }
    rows
}
