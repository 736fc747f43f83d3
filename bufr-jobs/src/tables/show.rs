//! An entry of the tables, for people to read.

use std::io::Write;
use std::ops::RangeInclusive;

use bufr_tables::model::{FieldKind, Modeller};
use bufr_tables::text::{counted, printable};
use bufr_tables::{Descriptor, Element, ElementKind, Tables, check, codegen};
use bufr_typed::Decimal;

use super::grid;
use super::outline::{self, Line, Outline};
use crate::{Context, Diagnostic, Error, lookup};

/// So many of the sequences that use an entry are listed.
const MOST_USERS: usize = 10;

/// Writes each element with its code table, each operator, and each sequence expanded to `depth`.
/// A descriptor that is unknown or unsound is reported and stepped over.
///
/// # Errors
///
/// If writing fails.
pub fn show(
    context: &Context,
    descriptors: &[Descriptor],
    depth: Option<usize>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let catalog = context.catalog()?;
    let usual = super::chosen_tables(context, &catalog, &[]);
    for (index, &descriptor) in descriptors.iter().enumerate() {
        let has_it = |tables: &Tables| {
            tables.element(descriptor).is_some() || tables.sequence(descriptor).is_some()
        };
        let mut tables = usual.clone();
        if context.settings.master_version.is_none()
            && !has_it(&usual)
            && has_it(&catalog.build_tables())
        {
            check::why_unknown(&usual, descriptor).iter().for_each(|it| context.warn(it));
            tables = catalog.build_tables();
        }
        if index > 0 {
            writeln!(out)?;
        }
        let shown = match (descriptor.f(), tables.element(descriptor)) {
            (0, Some(entry)) => element(out, &tables, entry),
            (0, None) => Err(lookup::unknown(&tables, descriptor)),
            (3, _) => sequence(out, &tables, descriptor, depth),
            _ => operator(out, &tables, descriptor),
        };
        match shown {
            Err(error @ (Error::Failed(_) | Error::Tables(_))) => {
                if let Error::Tables(diagnostics) = &error {
                    context.observer.table_diagnostics(diagnostics);
                }
                context.report(Diagnostic::fault(error));
            }
            shown => shown?,
        }
    }
    Ok(())
}

fn heading(
    out: &mut dyn Write,
    descriptor: Descriptor,
    name: &str,
    is_deprecated: bool,
) -> std::io::Result<()> {
    let status = if is_deprecated { " (deprecated)" } else { "" };
    writeln!(out, "{}", format!("{descriptor}  {}{status}", printable(name)).trim_end())
}

fn operator(out: &mut dyn Write, tables: &Tables, descriptor: Descriptor) -> Result<(), Error> {
    if descriptor.f() == 2 {
        lookup::layout(tables, &[descriptor], None)?;
    }
    let does = outline::title(tables, descriptor);
    match tables.operator_name(descriptor).filter(|&name| !does.contains(name)) {
        Some(name) => heading(out, descriptor, &format!("{name}: {does}"), false)?,
        None => heading(out, descriptor, &does, false)?,
    }
    Ok(grid::write(out, &Vec::from_iter(users(tables, descriptor)))?)
}

fn property(label: &str, value: impl ToString) -> [String; 2] {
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
    Some(property("Used in", list))
}

fn element(out: &mut dyn Write, tables: &Tables, entry: &Element) -> Result<(), Error> {
    let descriptor = entry.descriptor;
    let layout = lookup::layout(tables, &[descriptor], None)?;
    let mut modeller = Modeller::new(tables);
    let id = modeller.template("Shown", &[descriptor], &layout);
    let model = modeller.finish();

    heading(out, descriptor, &entry.name, entry.deprecated)?;
    let mut properties =
        vec![property("Unit", &entry.unit), property("Width", counted(entry.width.into(), "bit"))];
    if entry.kind == ElementKind::Number {
        properties.push(property(
            "Scale",
            format!("{} (steps of {})", entry.scale, Decimal::new(1, entry.scale)),
        ));
        properties.push(property("Reference", entry.reference));
    }
    for field in &model.records[id].fields {
        if let FieldKind::Value(leaf) = &field.kind {
            properties.push(property("Range", outline::range(leaf)));
        }
        properties.push(property(
            "Rust",
            format!("{}: {}", field.name, codegen::field_types(&model)(field)),
        ));
    }
    properties.extend(users(tables, descriptor));
    grid::write(out, &properties)?;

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
    out: &mut dyn Write,
    tables: &Tables,
    descriptor: Descriptor,
    depth: Option<usize>,
) -> Result<(), Error> {
    let outline = Outline::of(tables, descriptor)?;
    let is_deprecated = tables.sequence(descriptor).is_some_and(|entry| entry.deprecated);
    heading(out, descriptor, &outline.title, is_deprecated)?;
    let (bits, is_variable) = outline.size;
    let size =
        format!("{}{}", if is_variable { "at least " } else { "" }, counted(bits as usize, "bit"));
    let properties = [property("Rust", &outline.type_name), property("Subset", size)];
    grid::write(out, &Vec::from_iter(properties.into_iter().chain(users(tables, descriptor))))?;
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
