//! `bufr tables show`.

use std::io::Write;
use std::ops::RangeInclusive;

use bufr_tables::model::{FieldKind, Modeller};
use bufr_tables::text::{counted, printable};
use bufr_tables::{Descriptor, Element, ElementKind, Tables, codegen};
use bufr_typed::{Decimal, Limits};

use super::grid;
use super::outline::{self, Line, Outline};
use crate::drafting;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;
use crate::report::Report;

/// So many of the sequences that use an entry are listed.
const MOST_USERS: usize = 10;

/// Show an element with its code table, an operator, or a sequence expanded
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Descriptors, such as 012101 or 310077
    #[arg(value_name = "FXY", required = true, value_parser = drafting::descriptor)]
    descriptors: Vec<Descriptor>,

    /// Open nested sequences and replications to this depth only
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

pub fn run(args: &Args, options: &Options, report: &Report) -> Result<(), Failure> {
    let tables = drafting::tables(options, report)?;
    let mut output = Output::stdout();
    for (index, &descriptor) in args.descriptors.iter().enumerate() {
        if index > 0 {
            writeln!(output)?;
        }
        let shown = match (descriptor.f(), tables.element(descriptor)) {
            (0, Some(entry)) => element(&mut output, &tables, entry, report),
            (0, None) => Err(drafting::unknown(&tables, descriptor)),
            (3, _) => sequence(&mut output, &tables, descriptor, args.depth, report),
            _ => operator(&mut output, &tables, descriptor, report),
        };
        match shown {
            Err(Failure::Fatal(cause)) => report.fault("bufr", cause),
            shown => shown?,
        }
    }
    output.finish()
}

fn heading(
    out: &mut Output,
    descriptor: Descriptor,
    name: &str,
    is_deprecated: bool,
) -> std::io::Result<()> {
    let status = if is_deprecated { " (deprecated)" } else { "" };
    writeln!(out, "{}", format!("{descriptor}  {}{status}", printable(name)).trim_end())
}

fn operator(
    out: &mut Output,
    tables: &Tables,
    descriptor: Descriptor,
    report: &Report,
) -> Result<(), Failure> {
    if descriptor.f() == 2 {
        drafting::layout(tables, &[descriptor], &Limits::default(), report)?;
    }
    let does = outline::title(tables, descriptor);
    match tables.operator_name(descriptor).filter(|&name| !does.contains(name)) {
        Some(name) => heading(out, descriptor, &format!("{name}: {does}"), false)?,
        None => heading(out, descriptor, &does, false)?,
    }
    Ok(grid::write(out, &Vec::from_iter(users(tables, descriptor)))?)
}

fn fact(label: &str, value: impl ToString) -> [String; 2] {
    [format!("  {label}"), value.to_string()]
}

fn users(tables: &Tables, descriptor: Descriptor) -> Option<[String; 2]> {
    let users =
        tables.sequences().filter(|it| it.rows.iter().any(|row| row.descriptor == descriptor));
    let users: Vec<_> = users.map(|it| it.descriptor.to_string()).collect();
    let list = match users.len() {
        0 => return None,
        count @ ..=MOST_USERS => users[..count].join(" "),
        count => format!("{} and {} more", users[..MOST_USERS].join(" "), count - MOST_USERS),
    };
    Some(fact("Used in", list))
}

fn element(
    out: &mut Output,
    tables: &Tables,
    entry: &Element,
    report: &Report,
) -> Result<(), Failure> {
    let descriptor = entry.descriptor;
    let layout = drafting::layout(tables, &[descriptor], &Limits::default(), report)?;
    let mut modeller = Modeller::new(tables);
    let id = modeller.template("Shown", &[descriptor], &layout);
    let model = modeller.finish();

    heading(out, descriptor, &entry.name, entry.deprecated)?;
    let mut facts =
        vec![fact("Unit", &entry.unit), fact("Width", counted(entry.width.into(), "bit"))];
    if entry.kind == ElementKind::Number {
        facts.push(fact(
            "Scale",
            format!("{} (steps of {})", entry.scale, Decimal::new(1, entry.scale)),
        ));
        facts.push(fact("Reference", entry.reference));
    }
    for field in &model.records[id].fields {
        if let FieldKind::Value(leaf) = &field.kind {
            facts.push(fact("Range", outline::range(leaf)));
        }
        facts
            .push(fact("Rust", format!("{}: {}", field.name, codegen::field_types(&model)(field))));
    }
    facts.extend(users(tables, descriptor));
    grid::write(out, &facts)?;

    let Some(table) = tables.code_table(descriptor) else { return Ok(()) };
    let constants = model.codes.get(&descriptor).map_or(&[][..], |code| &code.constants);
    let first = if entry.kind == ElementKind::Flags { "  Bit" } else { "  Figure" };
    let mut rows = vec![[first, "Meaning", "Rust"].map(str::to_owned)];
    for entry in &table.entries {
        let constant = constants.iter().find(|(_, figure, _)| entry.figures == (*figure..=*figure));
        let meaning = match entry.detail.as_str() {
            "" => entry.meaning.clone(),
            detail => format!("{} ({detail})", entry.meaning),
        };
        let constant = constant.map(|it| it.0.clone()).unwrap_or_default();
        rows.push([format!("  {}", figures(&entry.figures)), meaning, constant]);
    }
    writeln!(out)?;
    Ok(grid::write(out, &rows)?)
}

pub fn figures(figures: &RangeInclusive<u64>) -> String {
    match (figures.start(), figures.end()) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}-{last}"),
    }
}

fn sequence(
    out: &mut Output,
    tables: &Tables,
    descriptor: Descriptor,
    depth: Option<usize>,
    report: &Report,
) -> Result<(), Failure> {
    let outline = Outline::of(tables, descriptor, report)?;
    let is_deprecated = tables.sequence(descriptor).is_some_and(|entry| entry.deprecated);
    heading(out, descriptor, &outline.title, is_deprecated)?;
    let (bits, is_variable) = outline.size;
    let size =
        format!("{}{}", if is_variable { "at least " } else { "" }, counted(bits as usize, "bit"));
    let facts = [fact("Rust", &outline.type_name), fact("Subset", size)];
    grid::write(out, &Vec::from_iter(facts.into_iter().chain(users(tables, descriptor))))?;
    writeln!(out)?;

    let head = ["FXY", "Name", "Bits", "Scale", "Reference", "Unit", "Range", "Rust", ""];
    let lines = outline.lines.iter().filter(|line| depth.is_none_or(|depth| line.depth <= depth));
    let rows: Vec<_> = [head.map(str::to_owned)].into_iter().chain(lines.map(cells)).collect();
    Ok(grid::write(out, &rows)?)
}

fn cells(line: &Line) -> [String; 9] {
    let [width, scale, reference] = outline::coding(line.leaf.as_ref());
    let annotation = line.row.as_ref().map(|row| &row.annotation).filter(|it| !it.is_empty());
    [
        format!("{}{}", "  ".repeat(line.depth), line.descriptor),
        line.name.clone(),
        width,
        scale,
        reference,
        line.unit.clone(),
        line.leaf.as_ref().map(outline::range).unwrap_or_default(),
        line.field.as_ref().map(|it| format!("{}: {}", it.name, it.spelling)).unwrap_or_default(),
        annotation.map(|it| format!("// {it}")).unwrap_or_default(),
    ]
}
