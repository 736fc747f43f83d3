//! A kind's columns, and what filled them for some files.

use std::io::Write;

use bufr_tables::kinds::{KindRow, ValueType};
use bufr_tables::model::naming::type_of_words;
use bufr_tables::text::{counted, printable};
use bufr_tables::{Kind, KindColumn};
use bufr_typed::Decoder;
use bufr_typed::kinds::{ColumnCoverage, Coverage, Gap};

use super::grid;
use crate::{Context, Error, Input, input};

/// So many of a template's descriptors are shown.
const MOST_DESCRIPTORS: usize = 6;

/// Writes the columns of a kind, each with the ways to find it.
///
/// # Errors
///
/// If there is no such kind, or writing fails.
pub fn show_kind(context: &Context, name: &str, out: &mut dyn Write) -> Result<(), Error> {
    let kind = context.kind(name)?;
    writeln!(out, "{}  {}", kind.name(), printable(kind.description()))?;
    let mut about = vec![["  Rust".into(), format!("kinds::{}", type_of_words(kind.name()))]];
    let labelled =
        |label: &str, at: usize| if at == 0 { format!("  {label}") } else { "    or".to_owned() };
    let messages = kind.message_rows().iter().enumerate();
    about.extend(messages.map(|(at, row)| [labelled("Messages", at), row.when_text().into()]));
    about.extend(
        kind.row_rows().iter().enumerate().map(|(at, row)| [labelled("Rows", at), way(row)]),
    );
    grid::write(out, &about)?;
    writeln!(out)?;

    let mut rows = vec![["Column", "Unit", "Holds, and is taken from"].map(str::to_owned)];
    for column in kind.columns() {
        rows.push([column.name().into(), unit(column), column.description().into()]);
        rows.extend(
            column.ways.iter().map(|row| [String::new(), String::new(), format!("  {}", way(row))]),
        );
    }
    Ok(grid::write(out, &rows)?)
}

fn unit(column: &KindColumn) -> String {
    match &column.value_type {
        ValueType::Time => "time".into(),
        ValueType::Text => "text".into(),
        ValueType::Integer => "integer".into(),
        ValueType::Code(element) => format!("code {element}"),
        ValueType::Number(unit) => unit.clone(),
    }
}

fn way(row: &KindRow) -> String {
    match row.when_text() {
        "" => row.source_text().into(),
        when => format!("{}  when {when}", row.source_text()),
    }
}

/// Writes, for each template of the kind in `inputs`, which elements filled each column or why none
/// did, and then the totals.
///
/// # Errors
///
/// If there is no such kind, or writing fails.
pub fn explain_kind(
    context: &Context,
    name: &str,
    inputs: &[Input],
    out: &mut dyn Write,
) -> Result<(), Error> {
    let context = &context.for_job();
    let mut coverage = Coverage::new(context.kind(name)?);
    let mut decoder =
        Decoder::new().with_catalog(context.catalog()?).with_limits(context.settings.row_limits());
    input::for_each_message(context, inputs, |name, message| {
        if let Err(error) = coverage.add(&mut decoder, message) {
            context.report(crate::Diagnostic::of_error(name, &error));
        }
        Ok(())
    })?;

    let kind = &coverage.kind;
    for template in &coverage.templates {
        let shown: Vec<_> =
            template.descriptors.iter().take(MOST_DESCRIPTORS).map(ToString::to_string).collect();
        let more = if template.descriptors.len() > MOST_DESCRIPTORS { " …" } else { "" };
        let (messages, rows) = (
            counted(template.messages as usize, "message"),
            counted(template.rows as usize, "row"),
        );
        writeln!(out, "{}{more}: {messages}, {rows}", shown.join(" "))?;
        let line = |(column, own): (&KindColumn, &ColumnCoverage)| {
            [
                format!("  {}", column.name()),
                share(own.filled(), template.rows),
                reason(column, own),
            ]
        };
        grid::write(
            out,
            &kind.columns().iter().zip(&template.columns).map(line).collect::<Vec<_>>(),
        )?;
        writeln!(out)?;
    }
    write_totals(kind, &coverage, out)
}

fn write_totals(kind: &Kind, coverage: &Coverage, out: &mut dyn Write) -> Result<(), Error> {
    let rows = coverage.templates.iter().map(|template| template.rows).sum::<u64>();
    writeln!(
        out,
        "All: {}, {}; {} of other kinds",
        counted(coverage.templates.len(), "template"),
        counted(rows as usize, "row"),
        counted(coverage.passed_over as usize, "message"),
    )?;
    let line = |(at, column): (usize, &KindColumn)| {
        let filled = coverage.templates.iter().map(|template| template.columns[at].filled()).sum();
        [format!("  {}", column.name()), share(filled, rows)]
    };
    Ok(grid::write(
        out,
        &kind.columns().iter().enumerate().filter(|_| rows > 0).map(line).collect::<Vec<_>>(),
    )?)
}

/// Rounded down, so that 100% is every row.
fn share(filled: u64, rows: u64) -> String {
    format!("{filled:>7} {:>3}%", 100 * filled / rows.max(1))
}

fn reason(column: &KindColumn, coverage: &ColumnCoverage) -> String {
    let source = |(row, elements, count): &(usize, Vec<bufr_tables::Descriptor>, u64)| {
        let elements: Vec<_> = elements.iter().map(ToString::to_string).collect();
        let name = if elements.is_empty() {
            column.ways[*row].source_text().into()
        } else {
            elements.join(" ")
        };
        if coverage.sources.len() > 1 { format!("{name} ({count})") } else { name }
    };
    let mut reasons: Vec<_> = coverage.sources.iter().map(source).collect();
    match coverage.gap {
        Gap::OtherQualifiers(element) => {
            reasons.push(format!(
                "{element} has values that are not taken: another height, period or method, or a statistic"
            ));
        }
        _ if !reasons.is_empty() => {}
        Gap::Missing => reasons.push("missing in the data".into()),
        Gap::NotInTemplate => reasons.push("not in the template".into()),
    }
    reasons.join("; ")
}
