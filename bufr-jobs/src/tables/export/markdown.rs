//! Tables laid out as a proposal to WMO prints them.

use bufr_tables::text::printable;
use bufr_tables::{Descriptor, ElementKind, Layer, SequenceEntry, Tables};

use super::super::{outline, show};

pub fn proposal(tables: &Tables, layer: &Layer) -> String {
    let mut sections: Vec<_> = layer.sequences.values().map(|it| sequence(tables, it)).collect();
    if !layer.elements.is_empty() {
        let rows = layer.elements.values().map(|it| {
            let [scale, reference, width] =
                [it.scale.into(), it.reference, it.width.into()].map(|it| it.to_string());
            [spaced(it.descriptor), escape(&it.name), escape(&it.unit), scale, reference, width]
        });
        sections.push(section(
            "Table B",
            ["F XX YYY", "Element name", "Unit", "Scale", "Reference", "Width"],
            rows,
        ));
    }
    for (element, table) in
        layer.elements.values().filter_map(|it| Some((it, tables.code_table(it.descriptor)?)))
    {
        let is_flags = element.kind == ElementKind::Flags;
        let (kind, first) = if is_flags { ("Flag", "Bit") } else { ("Code", "Code figure") };
        let rows = table.entries.iter().map(|it| [show::figures(&it.figures), escape(&it.meaning)]);
        let missing = [format!("All {}", element.width), "Missing value".to_owned()];
        let rows = rows.chain(Some(missing).filter(|_| is_flags && element.width > 1));
        let heading =
            format!("{kind} table {}: {}", spaced(element.descriptor), escape(&element.name));
        sections.push(section(&heading, [first, "Meaning"], rows));
    }
    sections.join("\n")
}

fn sequence(tables: &Tables, entry: &SequenceEntry) -> String {
    let (mut rows, mut part) = (Vec::new(), "");
    for row in &entry.rows {
        if !row.subtitle.is_empty() && row.subtitle != part {
            part = &row.subtitle;
            rows.push([String::new(), format!("*{}*", escape(part)), String::new()]);
        }
        let name = Some(outline::title(tables, row.descriptor)).filter(|name| !name.is_empty());
        rows.push([
            spaced(row.descriptor),
            escape(name.as_ref().unwrap_or(&row.name)),
            escape(&row.annotation),
        ]);
    }
    let heading = format!("Sequence {}: {}", spaced(entry.descriptor), escape(&entry.title));
    section(
        heading.trim_end_matches([':', ' ']),
        ["F XX YYY", "Element name", "Description"],
        rows.into_iter(),
    )
}

fn section<const N: usize>(
    heading: &str,
    columns: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let mut text = format!("## {heading}\n\n| {} |\n|{}\n", columns.join(" | "), "---|".repeat(N));
    text.extend(rows.map(|row| format!("| {} |\n", row.join(" | "))));
    text
}

fn spaced(descriptor: Descriptor) -> String {
    format!("{} {:02} {:03}", descriptor.f(), descriptor.x(), descriptor.y())
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        if r"\`*_[]<>&~|#$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
