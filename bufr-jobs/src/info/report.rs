//! The summary, for people to read.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::{self, Write};

use bufr_tables::Tables;
use bufr_tables::text::{counted, printable};
use bufr_typed::Descriptor;

use super::Options;
use super::tally::{Tally, Template};
use crate::{Input, grid};

/// How much of each list fits one screen.
const MOST_TEMPLATES: usize = 10;
const MOST_DESCRIPTORS: usize = 2;
const MOST_FIGURES: usize = 3;
const LONGEST_NAME: usize = 24;
const LONGEST_TITLE: usize = 48;

/// How many of WMO's titles start. They tell nothing, and would fill the column.
const OPENINGS: [&str; 3] = [
    "Sequence for representation of ",
    "Sequence for the representation of ",
    "BUFR template for ",
];

const ORIGINATING_CENTRE: Descriptor = Descriptor::new(0, 1, 35);

pub fn write(
    out: &mut dyn Write,
    inputs: &[Input],
    tally: &Tally,
    options: &Options,
) -> io::Result<()> {
    let report = Report { tally, options, tables: Tables::bundled() };
    let name = match inputs {
        [only] => only.name().to_owned(),
        _ => counted(inputs.len(), "file"),
    };
    writeln!(out, "{name}: {}", report.totals())?;
    if tally.templates.is_empty() {
        return Ok(());
    }
    grid::write(out, &report.properties())?;
    writeln!(out)?;
    report.write_templates(out)?;
    let commands = report.commands();
    if !commands.is_empty() {
        writeln!(out, "\nTo read them:")?;
    }
    grid::write(out, &commands)
}

struct Report<'a> {
    tally: &'a Tally,
    options: &'a Options,
    tables: Tables,
}

impl Report<'_> {
    fn at_most(&self, count: usize) -> usize {
        if self.options.is_complete { usize::MAX } else { count }
    }

    fn shortened(&self, text: &str, length: usize) -> String {
        match text.chars().count() > self.at_most(length) {
            true => format!("{}…", String::from_iter(text.chars().take(length - 1)).trim_end()),
            false => text.to_owned(),
        }
    }

    fn sum(&self, count: fn(&Template) -> u64) -> u64 {
        self.tally.templates.values().map(count).sum()
    }

    fn totals(&self) -> String {
        let mut totals = vec![
            counted(self.sum(|it| it.messages) as usize, "message"),
            counted(self.sum(|it| it.subsets) as usize, "subset"),
            counted(self.tally.templates.len(), "template"),
        ];
        if self.tally.table_messages > 0 {
            totals.push(counted(self.tally.table_messages as usize, "table message"));
        }
        totals.join(", ")
    }

    fn properties(&self) -> Vec<[String; 2]> {
        let Tally { extent, centres, categories, .. } = self.tally;
        let time = extent.times().map(|[first, last]| range(first, last));
        let area = extent.area().map(|[west, south, east, north]| {
            let crossing = if west > east { ", across the antimeridian" } else { "" };
            let [west, south, east, north] = [west, south, east, north].map(degrees);
            format!("latitude {}, longitude {}{crossing}", range(south, north), range(west, east))
        });
        let names = self.tables.code_table(ORIGINATING_CENTRE);
        let properties = [
            ("Time", time.unwrap_or_else(|| "none given".into())),
            ("Area", area.unwrap_or_else(|| "none given".into())),
            ("Centres", self.figures(centres, |it| names?.meaning(it.into()))),
            ("Categories", self.figures(categories, |it| self.tables.data_category(it as u8))),
            ("Format", self.format()),
            ("Faults", self.faults()),
        ];
        properties.map(|(label, text)| [format!("  {label}"), text]).into()
    }

    /// The most frequent first, each with its name and, among several, its number of messages.
    fn figures<'n>(
        &self,
        counts: &BTreeMap<u16, u64>,
        name: impl Fn(u16) -> Option<&'n str>,
    ) -> String {
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let length = if counts.len() == 1 { 3 * LONGEST_NAME } else { LONGEST_NAME };
        let shown = counts.iter().take(self.at_most(MOST_FIGURES)).map(|&(&figure, count)| {
            let name = name(figure).map(|it| format!(" {}", self.shortened(it, length)));
            let count = (counts.len() > 1).then(|| format!(" ×{count}"));
            format!("{figure}{}{}", name.unwrap_or_default(), count.unwrap_or_default())
        });
        let mut shown = Vec::from_iter(shown);
        if shown.len() < counts.len() {
            shown.push(format!("{} more", counts.len() - shown.len()));
        }
        shown.join("; ")
    }

    fn format(&self) -> String {
        let span = |figures: &BTreeSet<u8>| {
            figures.first().zip(figures.last()).map(|(a, b)| range(a, b)).unwrap_or_default()
        };
        let packing = match self.tally.compressed {
            0 => "not compressed".into(),
            count if count == self.sum(|it| it.messages) => "compressed".into(),
            count => format!("{} compressed", counted(count as usize, "message")),
        };
        let (editions, versions) = (span(&self.tally.editions), span(&self.tally.master_versions));
        format!("edition {editions}, master version {versions}, {packing}")
    }

    fn faults(&self) -> String {
        let Tally { faults, warnings, .. } = *self.tally;
        let count = if faults == 0 { "none".into() } else { faults.to_string() };
        match (faults, warnings) {
            (0, 0) => count,
            (_, 0) => format!("{count}; bufr validate lists them"),
            _ => format!(
                "{count}, and {}; bufr validate lists them",
                counted(warnings as usize, "warning")
            ),
        }
    }

    fn write_templates(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut templates = Vec::from_iter(&self.tally.templates);
        templates.sort_by_key(|(_, it)| Reverse((it.subsets, it.messages)));
        let (shown, rest) = templates.split_at(self.at_most(MOST_TEMPLATES).min(templates.len()));
        let titles = ["Messages", "Subsets", "Template", "Rust type", "Kind", "Title"];
        let rows = shown.iter().map(|(descriptors, template)| self.row(descriptors, template));
        grid::write(out, &Vec::from_iter([titles.map(String::from)].into_iter().chain(rows)))?;
        if rest.is_empty() {
            return Ok(());
        }
        let messages: u64 = rest.iter().map(|(_, it)| it.messages).sum();
        let subsets: u64 = rest.iter().map(|(_, it)| it.subsets).sum();
        writeln!(out, "{messages:>8}  {subsets:>7}  in {} more, which --all lists", rest.len())
    }

    fn row(&self, descriptors: &[Descriptor], template: &Template) -> [String; 6] {
        let Template { messages, subsets, unreadable, description } = template;
        let shown = descriptors.iter().take(self.at_most(MOST_DESCRIPTORS));
        let mut list = Vec::from_iter(shown.map(ToString::to_string));
        if list.len() < descriptors.len() {
            list.push(format!("+{}", descriptors.len() - list.len()));
        }
        let category = || self.tables.data_category(description.category?);
        let title = description.title.as_deref().or_else(category).unwrap_or_default();
        let title = OPENINGS.iter().find_map(|it| title.strip_prefix(it)).unwrap_or(title);
        let mut title = self.shortened(title, LONGEST_TITLE);
        title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        if *unreadable > 0 {
            title = format!("[{unreadable} unreadable] {title}");
        }
        let kinds = Vec::from_iter(description.kinds.iter().map(String::as_str)).join(",");
        let or_dash = |text: String| if text.is_empty() { "-".into() } else { text };
        [
            format!("{messages:>8}"),
            format!("{subsets:>7}"),
            or_dash(list.join(" ")),
            or_dash(description.rust_type.clone().unwrap_or_default()),
            or_dash(kinds),
            title,
        ]
    }

    /// One for each kind, and one for the fields of any template.
    fn commands(&self) -> Vec<[String; 2]> {
        let templates = || self.tally.templates.values().filter(|it| it.unreadable < it.messages);
        let convert = format!("bufr convert {}", printable(&self.options.arguments));
        let kinds = BTreeSet::from_iter(templates().flat_map(|it| &it.description.kinds));
        let of_kind =
            |kind| [format!("  {kind}"), format!("{convert} --kind {kind} -o {kind}.csv")];
        let all = match templates().count() {
            0 => None,
            1 => Some(format!("{convert} -o all.parquet")),
            _ => Some(format!("{convert} --split -o all.parquet")),
        };
        kinds.into_iter().map(of_kind).chain(all.map(|it| ["  every field".into(), it])).collect()
    }
}

fn range<T: PartialEq + Display>(first: T, last: T) -> String {
    if first == last { first.to_string() } else { format!("{first} to {last}") }
}

/// To two places, which is about a kilometre.
fn degrees(angle: f64) -> f64 {
    // Adding zero drops the sign of a negative one.
    (angle * 100.0).round() / 100.0 + 0.0
}
