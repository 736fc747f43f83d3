//! The documentation of generated items, from their table rows.

use bufr_runtime::Decimal;
use bufr_runtime::layout::{Kind, Leaf, Role};
use proc_macro2::TokenStream;
use quote::quote;

use crate::model::{Field, FieldKind, Length, RecordSource, RecordType, naming};
use crate::text::is_unprintable;
use crate::{Descriptor, Tables};

/// The width at which documentation is wrapped, since prettyplease leaves its lines alone.
const LINE_WIDTH: usize = 93;

/// Doc attributes for the paragraphs that are not empty. Text from tables must have gone through [`escape`].
pub(super) fn doc(paragraphs: &[String]) -> TokenStream {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in paragraphs.iter().filter(|it| !it.is_empty()) {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        let mut line = String::new();
        for word in paragraph.split(' ').filter(|word| !word.is_empty()) {
            // A line that began like a list item or a rule would become one.
            let may_begin = || word.starts_with(|c: char| c.is_alphabetic() || "[`(".contains(c));
            if line.len() + 1 + word.len() > LINE_WIDTH && !line.is_empty() && may_begin() {
                lines.push(std::mem::take(&mut line));
            }
            line.push(' ');
            line.push_str(word);
        }
        lines.push(line);
    }
    quote!(#(#[doc = #lines])*)
}

/// Table text as Markdown that shows just that text, on one line.
pub(super) fn escape(text: &str) -> String {
    let text = text.trim();
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '#' | '$' => true,
            '-' | '+' | '=' => at == 0,
            '.' | ')' => at == digits && at > 0,
            ':' => text[at..].starts_with("://"),
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        // rustc refuses the characters that change the direction of text.
        let is_unseen = is_unprintable(character) || matches!(character, '\u{200b}'..='\u{200f}');
        escaped.push(if is_unseen { ' ' } else { character });
    }
    escaped
}

fn title(tables: &Tables, sequence: Descriptor) -> String {
    match tables.sequence(sequence).map(|entry| escape(&entry.title)) {
        Some(title) if !title.is_empty() => format!("{title} (`{sequence}`)"),
        _ => format!("Sequence `{sequence}`"),
    }
}

pub(super) fn record(tables: &Tables, record: &RecordType) -> Vec<String> {
    let name = &record.name;
    let mut paragraphs = vec![match &record.source {
        RecordSource::Sequence(sequence) => format!("{}.", title(tables, *sequence)),
        RecordSource::Template(descriptors) => {
            let list: Vec<_> = descriptors.iter().map(Descriptor::to_string).collect();
            format!("A subset with the descriptors `{}`.", list.join(" "))
        }
        RecordSource::Item { parent, field } => format!("An item of [`{parent}::{field}`]."),
        RecordSource::Altered { sequence, parent, field } => {
            format!(
                "{}, under the operators around [`{parent}::{field}`].",
                title(tables, *sequence)
            )
        }
    }];
    if let RecordSource::Sequence(sequence) = record.source {
        paragraphs.push(escape(naming::own_doc(tables, sequence)));
    }
    if let RecordSource::Sequence(sequence) = record.source
        && tables.sequence(sequence).is_some_and(|entry| entry.deprecated)
    {
        paragraphs.push(
            "Its table marks it as deprecated: read it, but do not use it for new data.".to_owned(),
        );
    }
    paragraphs.push(format!(
        "[`{name}View`] reads it in place, and [`{name}Columns`] a field at a time."
    ));
    paragraphs
}

/// One sentence on what a field is, with its descriptor, unit, resolution and range.
fn summary(tables: &Tables, field: &Field) -> String {
    match &field.kind {
        FieldKind::Value(leaf) => value(tables, leaf),
        FieldKind::Record(_) if field.descriptor.f() == 3 => {
            format!("{}.", title(tables, field.descriptor))
        }
        FieldKind::Record(_) => format!("A group of {} descriptors.", field.descriptor.x()),
        FieldKind::List(length, item) => {
            let times = match length {
                Length::Fixed(count) => format!("Replicated {count} times"),
                Length::Optional => "Present or not".to_owned(),
                Length::Delayed(most) => format!("Replicated up to {most} times"),
                Length::Repeated(most) => format!("Repeated up to {most} times, all alike"),
                Length::Derived => "Replicated".to_owned(),
            };
            format!("{} {times} (`{}`).", summary(tables, item), field.descriptor)
        }
    }
}

pub(super) fn getter(tables: &Tables, field: &Field) -> Vec<String> {
    vec![summary(tables, field), escape(&field.doc)]
}

/// The summary, and what the field's row of Table D and its names file add.
pub(super) fn field(tables: &Tables, field: &Field) -> Vec<String> {
    let item = if let FieldKind::List(_, item) = &field.kind { item } else { field };
    let mut notes = Vec::new();
    if let Some(row) = &item.row {
        if !row.subtitle.is_empty() {
            notes.push(format!("Part: {}.", escape(&row.subtitle)));
        }
        if !row.annotation.is_empty() {
            notes.push(format!("The table notes: “{}”.", escape(&row.annotation)));
        }
    }
    if let FieldKind::Value(leaf) = item.kind
        && let Some(preset) = leaf.preset_value()
    {
        notes.push(format!("`Default` gives {preset}."));
    }
    vec![summary(tables, field), notes.join(" "), escape(&field.doc)]
}

fn value(tables: &Tables, leaf: &Leaf) -> String {
    let (descriptor, width) = (leaf.descriptor, leaf.coding.width);
    let entry = tables.element(descriptor);
    let name = entry.map_or_else(|| "Element".to_owned(), |entry| escape(&entry.name));
    let (least, greatest) = leaf.coding.range();
    let details = match (leaf.role, leaf.kind) {
        (Role::Associated, _) => {
            return format!(
                "The associated field of the next element (`{descriptor}`): 0 to {greatest}. \
                 The `031021` before it says what it means."
            );
        }
        (Role::InlineText, _) => {
            return format!("Inline text (`{descriptor}`) of up to {} characters.", width / 8);
        }
        (Role::Marker, _) => {
            return format!(
                "A value (`{descriptor}`) for the next element that the bitmap marks, in its unit."
            );
        }
        (Role::NewReference, _) => {
            let most = leaf.digit_range().1;
            return format!(
                "The new reference (operator 203) of {name} (`{descriptor}`): -{most} to {most}."
            );
        }
        (Role::Unknown, _) => format!("{width} raw bits (operator 206)"),
        (_, Kind::Text) => format!("text of up to {} characters", width / 8),
        (_, Kind::Code) => format!("code table, {least} to {greatest}"),
        (_, Kind::Flags) => format!("flag table of {width} bits"),
        (_, Kind::Number) => {
            let unit = entry
                .map(|entry| entry.unit.as_str())
                .filter(|unit| !unit.eq_ignore_ascii_case("numeric"));
            let unit = unit.map(|unit| format!("{}, ", escape(unit))).unwrap_or_default();
            let step = Decimal::new(1, leaf.coding.scale);
            match leaf.reference_width {
                0 => format!("{unit}{least} to {greatest} in steps of {step}"),
                _ => format!(
                    "{unit}up to {} steps of {step} above its new reference",
                    leaf.coding.max_raw()
                ),
            }
        }
    };
    format!("{name} (`{descriptor}`): {details}.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_text_stays_text() {
        assert_eq!(escape("<b>[x]</b>\n`y`"), r"\<b\>\[x\]\</b\> \`y\`");
        assert_eq!(escape("1. see http://a"), r"1\. see http\://a");
        assert_eq!(escape("- 3-4"), r"\- 3-4");
    }
}
