//! A tree for people to read.

use std::io::Write;
use std::ops::ControlFlow;

use bufr_runtime::rules::BITMAP_BIT;
use bufr_tables::text::printable;
use bufr_typed::tables::{ElementKind, Tables};
use bufr_typed::untyped::{Content, Data, Item, Items, Replication, Role, Value};
use bufr_typed::{Descriptor, Message};

use super::chunk::ChunkWriter;
use crate::Location;
use crate::digits::{push_descriptor, push_integer};

pub const SEPARATOR: &str = "\n";

/// Where values start, unless a name reaches further.
const VALUE_COLUMN: usize = 68;
const ORIGINATING_CENTRE: Descriptor = Descriptor::new(0, 1, 35);

pub fn print(
    out: &mut ChunkWriter<'_>,
    file: Option<&str>,
    message: &Message<'_>,
    data: &Data<'_>,
) -> ControlFlow<()> {
    out.push_str(SEPARATOR);
    // Writing to memory cannot fail.
    let _ = push_header(out, file, message, data.tables());
    for subset in data.subsets() {
        let _ = writeln!(out, "\n  subset {}", subset.index() + 1);
        push_items(out, subset.items(), 2)?;
    }
    ControlFlow::Continue(())
}

fn push_header(
    out: &mut Vec<u8>,
    file: Option<&str>,
    message: &Message<'_>,
    tables: &Tables,
) -> std::io::Result<()> {
    let header = message.header();
    if let Some(file) = file {
        write!(out, "{file}: ")?;
    }
    let (place, length) = (Location::of_message(message), message.bytes().len());
    writeln!(out, "{place}: edition {}, {length} bytes", header.edition())?;
    if let Some(heading) = message.heading() {
        writeln!(out, "  heading      {heading}")?;
    }
    write!(out, "  centre       {}", header.centre())?;
    let centres = tables.code_table(ORIGINATING_CENTRE);
    if let Some(name) = centres.and_then(|table| table.meaning(header.centre().into())) {
        write!(out, " ({})", printable(name))?;
    }
    writeln!(out, ", sub-centre {}", header.sub_centre())?;
    write!(out, "  category     {}", header.category())?;
    if let Some(figure) = header.international_subcategory() {
        write!(out, ", international sub-category {figure}")?;
    }
    writeln!(out, ", local sub-category {}", header.local_subcategory())?;
    let (table, master, local) =
        (header.master_table(), header.master_version(), header.local_version());
    writeln!(out, "  tables       master table {table}, version {master}; local version {local}")?;
    writeln!(out, "  time         {}, update {}", header.typical_time(), header.update_sequence())?;
    if let Some(contents) = header.section2() {
        writeln!(out, "  section 2    {} octets", contents.len())?;
    }
    let packing = if header.is_compressed() { "compressed" } else { "not compressed" };
    let origin = if header.is_observed() { "observed" } else { "not observed" };
    writeln!(out, "  subsets      {}, {packing}, {origin}", message.subset_count())?;
    write!(out, "  descriptors ")?;
    message.descriptors().try_for_each(|descriptor| write!(out, " {descriptor}"))?;
    writeln!(out)
}

fn push_items(out: &mut ChunkWriter<'_>, items: Items<'_>, depth: usize) -> ControlFlow<()> {
    for item in items {
        match item {
            Item::Value(value) => push_value_line(out, value, depth),
            Item::Sequence(group) => {
                push_label(out, depth, group.descriptor(), group.title());
                out.push(b'\n');
                push_items(out, group.items(), depth + 1)?;
            }
            Item::Replication(replication) => push_replication(out, &replication, depth)?,
            _ => {}
        }
        out.send_if_full()?;
    }
    ControlFlow::Continue(())
}

fn push_replication(
    out: &mut ChunkWriter<'_>,
    replication: &Replication<'_>,
    depth: usize,
) -> ControlFlow<()> {
    let rounds = replication.len();
    push_label(out, depth, replication.descriptor(), "Replication, ");
    push_integer(out, rounds);
    out.push_str(if rounds == 1 { " time\n" } else { " times\n" });
    if let Some(count) = replication.count() {
        push_value_line(out, count, depth + 1);
    }
    for (index, items) in replication.rounds().enumerate() {
        // A bitmap, or a list of one element, reads better without a line between its values.
        let mut first_two = items.clone();
        let is_bare =
            matches!(first_two.next(), None | Some(Item::Value(_))) && first_two.next().is_none();
        if is_bare || rounds == 1 {
            push_items(out, items, depth + 1)?;
            continue;
        }
        indent(out, depth + 1);
        let _ = writeln!(out, "#{} of {rounds}", index + 1);
        push_items(out, items, depth + 2)?;
    }
    ControlFlow::Continue(())
}

fn indent(line: &mut Vec<u8>, depth: usize) {
    line.resize(line.len() + 2 * depth, b' ');
}

/// Gives the number of columns taken.
fn push_label(
    out: &mut ChunkWriter<'_>,
    depth: usize,
    descriptor: Descriptor,
    name: &str,
) -> usize {
    indent(out, depth);
    push_descriptor(out, descriptor);
    let name = printable(name);
    if !name.is_empty() {
        out.push(b' ');
        out.push_str(&name);
    }
    2 * depth + 7 + name.chars().count()
}

fn push_value_line(out: &mut ChunkWriter<'_>, value: Value<'_>, depth: usize) {
    let columns = match value.role() {
        Role::NewReference => {
            push_label(out, depth, value.descriptor(), &format!("{}: new reference", value.name()))
        }
        _ => push_label(out, depth, value.descriptor(), value.name()),
    };
    let end = out.len() + VALUE_COLUMN.saturating_sub(columns).max(2);
    out.resize(end, b' ');
    push_content(out, value);
    if let Some(element) = value.describes() {
        out.push_str("  for ");
        push_label(out, 0, element.descriptor(), element.name());
    }
    for attached in value.attachments().filter(|attached| !attached.is_missing()) {
        let significance = attached.significance().and_then(Value::meaning);
        out.push_str("  [");
        out.push_str(&printable(significance.unwrap_or(attached.name())));
        out.push_str(": ");
        push_content(out, attached);
        out.push(b']');
    }
    out.push(b'\n');
}

/// The value with its unit, or with what it means.
fn push_content(out: &mut ChunkWriter<'_>, value: Value<'_>) {
    let number = match value.content() {
        Content::Missing => return out.push_str("missing"),
        Content::Text(text) => {
            out.push(b'"');
            out.push_str(&printable(&text.to_str()));
            return out.push(b'"');
        }
        Content::Number(number) => number,
    };
    number.push_to(out);
    if value.descriptor() == BITMAP_BIT {
        return out.push_str(if number.digits() == 0 { " (present)" } else { " (not present)" });
    }
    let field = value.field();
    if field.kind() == ElementKind::Number {
        let unit = field.unit();
        if !unit.is_empty() && !unit.eq_ignore_ascii_case("numeric") {
            out.push(b' ');
            out.push_str(&printable(unit));
        }
        return;
    }
    let flags = value.flags().map(|(bit, meaning)| match meaning {
        Some(meaning) => format!("bit {bit}: {meaning}"),
        None => format!("bit {bit}"),
    });
    let meanings: Vec<_> = value.meaning().map(str::to_owned).into_iter().chain(flags).collect();
    if !meanings.is_empty() {
        let _ = write!(out, " ({})", printable(&meanings.join("; ")));
    }
}
