//! Tables as one set of ecCodes' local definitions.
//!
//! ecCodes lays a message's local tables over its master tables, so these serve for entries in
//! WMO's range too, whether new or amended.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use bufr_tables::{CodeTable, Element, ElementKind, Layer, Tables};
use heck::ToLowerCamelCase;

pub const MARK: &str = "# Written by `bufr tables export`, which replaces this file.";

/// ecCodes copies a key and a unit into buffers of 128 bytes, and reads lines of up to 1024.
const LONGEST_KEY: usize = 100;
const LONGEST_TEXT: usize = 400;
/// A range of figures is written a line each, up to this many.
const LONGEST_RANGE: usize = 256;

pub fn files(tables: &Tables, layer: &Layer, folder: &Path) -> Vec<(PathBuf, String)> {
    let mut elements = format!(
        "{MARK}\n#code|abbreviation|type|name|unit|scale|reference|width|crex_unit|crex_scale|crex_width\n"
    );
    let mut keys = BTreeSet::new();
    for element in layer.elements.values() {
        elements += &element_line(element, &key(element, &mut keys));
    }
    let mut files = vec![(folder.join("element.table"), elements)];

    let lines = layer.sequences.values().map(|entry| {
        let rows: Vec<_> = entry.rows.iter().map(|row| row.descriptor.to_string()).collect();
        format!("\"{}\" = [  {} ]\n", entry.descriptor, rows.join(", "))
    });
    if !layer.sequences.is_empty() {
        files.push((folder.join("sequence.def"), format!("{MARK}\n{}", lines.collect::<String>())));
    }
    for element in layer.elements.keys() {
        let number = u32::from(element.x()) * 1000 + u32::from(element.y());
        let path = folder.join(format!("codetables/{number}.table"));
        files.extend(tables.code_table(*element).map(|table| (path, code_table(table))));
    }
    files
}

/// Text that stays within its cell and its line.
fn cell(text: &str, most_bytes: usize) -> String {
    let text = text.replace(|c: char| c == '|' || c.is_control(), " ");
    text[..text.floor_char_boundary(most_bytes)].trim().to_owned()
}

/// The name that ecCodes' users ask for the element by.
fn key(element: &Element, taken: &mut BTreeSet<String>) -> String {
    let words = element.name.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
    let key = cell(&words.to_lower_camel_case(), LONGEST_KEY);
    match key.starts_with(|c: char| c.is_ascii_alphabetic()) {
        true if taken.insert(key.clone()) => key,
        true => format!("{key}{}", element.descriptor),
        false => format!("element{}", element.descriptor),
    }
}

fn element_line(element: &Element, key: &str) -> String {
    let Element { descriptor, scale, reference, width, .. } = element;
    let (kind, unit) = match element.kind {
        ElementKind::Text => ("string", "CCITT IA5".to_owned()),
        ElementKind::Code => ("table", "CODE TABLE".to_owned()),
        ElementKind::Flags => ("flag", "FLAG TABLE".to_owned()),
        _ => {
            let unit = Some(cell(&element.unit, LONGEST_KEY)).filter(|unit| !unit.is_empty());
            (if *scale == 0 { "long" } else { "double" }, unit.unwrap_or("Numeric".to_owned()))
        }
    };
    let name = cell(&element.name.to_uppercase(), LONGEST_TEXT);
    format!("{descriptor}|{key}|{kind}|{name}|{unit}|{scale}|{reference}|{width}|NA|0|0\n")
}

fn code_table(table: &CodeTable) -> String {
    let mut text = format!("{MARK}\n");
    for entry in
        table.entries.iter().filter(|it| !it.meaning.to_lowercase().starts_with("reserved"))
    {
        let meaning = cell(&entry.meaning.to_uppercase(), LONGEST_TEXT);
        let figures = entry.figures.clone().take(LONGEST_RANGE);
        text.extend(figures.map(|figure| format!("{figure} {figure} {meaning}\n")));
    }
    text
}
