//! A tree for people to read.

use std::io::Write;
use std::ops::ControlFlow;

use bufr_runtime::rules::BITMAP_BIT;
use bufr_tables::text::printable;
use bufr_typed::tables::{ElementKind, Tables};
use bufr_typed::untyped::{Content, Data, Item, Items, Replication, Role, Subset, Value};
use bufr_typed::{Descriptor, Message};

use super::chunk::ChunkWriter;
use super::labels::{Label, Labels};
use super::stencil::{Hole, Stencilled, Stencils};
use crate::Location;
use crate::digits::{push_decimal, push_descriptor, push_integer, push_time};

pub const SEPARATOR: &str = "\n";

/// Where values start, unless a name reaches further.
const VALUE_COLUMN: usize = 68;
/// Where a name starts, after its descriptor.
const NAME_COLUMN: usize = 7;
const ORIGINATING_CENTRE: Descriptor = Descriptor::new(0, 1, 35);

pub fn print(
    out: &mut ChunkWriter<'_>,
    labels: &mut Labels,
    stencils: &mut Stencils,
    file: Option<&str>,
    message: &Message<'_>,
    data: &Data<'_>,
) -> ControlFlow<()> {
    out.push_str(SEPARATOR);
    // Writing to memory cannot fail.
    let _ = push_header(out, labels, file, message, data.tables());
    for subset in data.subsets() {
        out.push_str("\n  subset ");
        push_integer(out, subset.index() + 1);
        out.push(b'\n');
        stencils.print::<Tree<'_, '_>>(out, labels, message, subset)?;
    }
    ControlFlow::Continue(())
}

fn push_header(
    out: &mut Vec<u8>,
    labels: &mut Labels,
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
    out.extend_from_slice(labels.of_centre(|line| {
        line.extend_from_slice(b"  centre       ");
        push_integer(line, header.centre());
        let centres = tables.code_table(ORIGINATING_CENTRE);
        if let Some(name) = centres.and_then(|table| table.meaning(header.centre().into())) {
            line.extend(format!(" ({})", printable(name)).bytes());
        }
    }));
    writeln!(out, ", sub-centre {}", header.sub_centre())?;
    write!(out, "  category     {}", header.category())?;
    if let Some(figure) = header.international_subcategory() {
        write!(out, ", international sub-category {figure}")?;
    }
    writeln!(out, ", local sub-category {}", header.local_subcategory())?;
    let (table, master, local) =
        (header.master_table(), header.master_version(), header.local_version());
    writeln!(out, "  tables       master table {table}, version {master}; local version {local}")?;
    out.extend_from_slice(b"  time         ");
    push_time(out, header.typical_time());
    writeln!(out, ", update {}", header.update_sequence())?;
    if let Some(contents) = header.section2() {
        writeln!(out, "  section 2    {} octets", contents.len())?;
    }
    let packing = if header.is_compressed() { "compressed" } else { "not compressed" };
    let origin = if header.is_observed() { "observed" } else { "not observed" };
    writeln!(out, "  subsets      {}, {packing}, {origin}", message.subset_count())?;
    write!(out, "  descriptors ")?;
    for descriptor in message.descriptors() {
        out.push(b' ');
        push_descriptor(out, descriptor);
    }
    writeln!(out)
}

struct Tree<'a, 'b> {
    out: &'a mut ChunkWriter<'b>,
    labels: &'a mut Labels,
    /// Whether values of this subset may describe others.
    has_attachments: bool,
}

impl Stencilled for Tree<'_, '_> {
    fn print(
        out: &mut ChunkWriter<'_>,
        labels: &mut Labels,
        subset: Subset<'_>,
    ) -> ControlFlow<()> {
        let has_attachments = subset.values().any(|value| {
            matches!(value.role(), Role::Associated | Role::Marker)
                || value.descriptor() == BITMAP_BIT
        });
        Tree { out, labels, has_attachments }.push_items(subset.items(), 2)
    }

    #[inline(always)]
    fn fill(line: &mut Vec<u8>, labels: &mut Labels, value: Value<'_>, hole: Hole) {
        match hole {
            Hole::Attachment => push_attachment(line, labels, value),
            _ => push_content(line, value, labels.of_value(value, label)),
        }
    }
}

impl Tree<'_, '_> {
    fn push_items(&mut self, items: Items<'_>, depth: usize) -> ControlFlow<()> {
        for item in items {
            match item {
                Item::Value(value) => self.push_value(value, depth),
                Item::Sequence(group) => {
                    let label = self.labels.of_sequence(group.descriptor(), |label| {
                        push_name(&mut label.before, group.descriptor(), group.title());
                        label.before.push(b'\n');
                    });
                    push_spaces(self.out, 2 * depth);
                    label.push_before(self.out);
                    self.push_items(group.items(), depth + 1)?;
                }
                Item::Replication(replication) => self.push_replication(&replication, depth)?,
                _ => {}
            }
            self.out.send_if_full()?;
        }
        ControlFlow::Continue(())
    }

    fn push_replication(&mut self, replication: &Replication<'_>, depth: usize) -> ControlFlow<()> {
        let rounds = replication.len();
        push_spaces(self.out, 2 * depth);
        push_descriptor(self.out, replication.descriptor());
        self.out.push_str(" Replication, ");
        push_integer(self.out, rounds);
        self.out.push_str(if rounds == 1 { " time\n" } else { " times\n" });
        if let Some(count) = replication.count() {
            self.push_value(count, depth + 1);
        }
        for (index, items) in replication.rounds().enumerate() {
            // A bitmap, or a list of one element, reads better without a line between its values.
            let mut first_two = items.clone();
            if rounds == 1
                || matches!(first_two.next(), None | Some(Item::Value(_)))
                    && first_two.next().is_none()
            {
                self.push_items(items, depth + 1)?;
                continue;
            }
            push_spaces(self.out, 2 * (depth + 1));
            self.out.push(b'#');
            push_decimal(self.out, (index as i64 + 1).into());
            self.out.push_str(" of ");
            push_decimal(self.out, (rounds as i64).into());
            self.out.push(b'\n');
            self.push_items(items, depth + 2)?;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn push_value(&mut self, value: Value<'_>, depth: usize) {
        let (out, own) = (&mut *self.out, self.labels.of_value(value, label));
        push_spaces(out, 2 * depth);
        own.push_before(out);
        push_spaces(out, VALUE_COLUMN.saturating_sub(2 * depth + own.columns).max(2));
        if !out.leaves_hole(value, Hole::Content) {
            push_content(out, value, own);
        }
        if self.has_attachments {
            self.push_links(value);
        }
        self.out.push(b'\n');
    }

    /// What the value describes, and what describes it.
    fn push_links(&mut self, value: Value<'_>) {
        let out = &mut *self.out;
        if let Some(element) = value.describes() {
            out.push_str("  for ");
            match element.role() {
                Role::Element => self.labels.of_value(element, label).push_before(out),
                _ => _ = push_name(out, element.descriptor(), element.name()),
            }
        }
        for attached in value.attachments() {
            if !out.leaves_hole(attached, Hole::Attachment) {
                push_attachment(out, self.labels, attached);
            }
        }
    }
}

fn push_attachment(line: &mut Vec<u8>, labels: &mut Labels, attached: Value<'_>) {
    if attached.is_missing() {
        return;
    }
    let own = labels.of_value(attached, label);
    line.extend_from_slice(b"  [");
    match attached.significance().and_then(Value::meaning) {
        None if attached.role() == Role::Element && own.columns > NAME_COLUMN => {
            let start = line.len();
            own.push_before(line);
            line.drain(start..start + NAME_COLUMN);
        }
        meaning => line.extend(printable(meaning.unwrap_or_else(|| attached.name())).bytes()),
    }
    line.extend_from_slice(b": ");
    push_content(line, attached, own);
    line.push(b']');
}

#[inline(always)]
fn push_spaces(line: &mut Vec<u8>, count: usize) {
    let end = line.len() + count;
    // A copy of a fixed length takes no call.
    line.extend_from_slice(&[b' '; 64]);
    line.resize(end, b' ');
}

/// Gives the number of columns taken.
fn push_name(line: &mut Vec<u8>, descriptor: Descriptor, name: &str) -> usize {
    push_descriptor(line, descriptor);
    let name = printable(name);
    if !name.is_empty() {
        line.push(b' ');
        line.extend_from_slice(name.as_bytes());
    }
    NAME_COLUMN + name.chars().count()
}

fn label(label: &mut Label, value: Value<'_>) {
    let (line, descriptor, field) = (&mut label.before, value.descriptor(), value.field());
    label.columns = match value.role() {
        Role::NewReference => {
            push_name(line, descriptor, &format!("{}: new reference", value.name()))
        }
        _ => push_name(line, descriptor, value.name()),
    };
    let unit = field.unit();
    if field.kind() == ElementKind::Number
        && !unit.is_empty()
        && !unit.eq_ignore_ascii_case("numeric")
    {
        label.after.push(b' ');
        label.after.extend_from_slice(printable(unit).as_bytes());
    }
}

/// The value with its unit, or with what it means.
#[inline(always)]
fn push_content(line: &mut Vec<u8>, value: Value<'_>, label: &mut Label) {
    let number = match value.content() {
        Content::Missing => return line.extend_from_slice(b"missing"),
        Content::Text(text) => {
            line.push(b'"');
            line.extend_from_slice(printable(&text.to_str()).as_bytes());
            return line.push(b'"');
        }
        Content::Number(number) => number,
    };
    push_decimal(line, number);
    if value.descriptor() == BITMAP_BIT {
        let meaning = if number.digits() == 0 { " (present)" } else { " (not present)" };
        line.extend_from_slice(meaning.as_bytes());
    } else if label.has_meanings {
        label.push_meaning(line, value, number, push_meanings);
    } else {
        label.push_after(line);
    }
}

fn push_meanings(line: &mut Vec<u8>, value: Value<'_>) {
    let start = line.len();
    if let Some(meaning) = value.meaning() {
        line.extend_from_slice(b" (");
        line.extend_from_slice(printable(meaning).as_bytes());
    }
    for (bit, meaning) in value.flags() {
        line.extend_from_slice(if line.len() == start { b" (bit " } else { b"; bit " });
        push_integer(line, bit);
        if let Some(meaning) = meaning {
            line.extend_from_slice(b": ");
            line.extend_from_slice(printable(meaning).as_bytes());
        }
    }
    if line.len() > start {
        line.push(b')');
    }
}
