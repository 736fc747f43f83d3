//! What the rows of a sequence say to tell the uses of one element apart.

use super::baseline::is_qualifier;
use super::identifiers::{Words, split, starts_with_digit};
use super::phrase::{amount_last, first_clause, is_link, terse, without_remarks};
use crate::resolve::{Annotation, read_annotation};
use crate::{Descriptor, ElementKind, SequenceRow, Tables};

/// A longer remark is a sentence, and no part of a name.
const MOST_WORDS: usize = 4;

/// Whether a qualifier concerns only the count or flag after it, and so is never cancelled.
fn has_short_reach(qualifier: Descriptor) -> bool {
    matches!(qualifier.y(), 50..=53 | 80)
}

/// The words that may tell one row from others, each empty where the table has none.
#[derive(Clone, Default)]
pub(super) struct Qualities {
    /// From its own annotation.
    pub own: Words,
    /// From the latest qualifier in force that the table gives a value.
    pub in_force: Words,
    pub subtitle: Words,
}

pub(super) fn cancels(row: &SequenceRow) -> bool {
    row.descriptor.f() != 2 && read_annotation(&row.annotation) == Annotation::Cancels
}

/// The qualities of each of a record's rows.
pub(super) fn of(tables: &Tables, rows: &[Option<&SequenceRow>]) -> Vec<Qualities> {
    let mut in_force: Vec<(Descriptor, Words)> = Vec::new();
    let mut qualities = |row: &SequenceRow| {
        let descriptor = row.descriptor;
        let mut found = Qualities { subtitle: subtitle(row), ..Qualities::default() };
        let is_qualified = |(it, _): &&(Descriptor, Words)| {
            !is_qualifier(descriptor) || has_short_reach(*it) && *it != descriptor
        };
        found.in_force =
            in_force.last().filter(is_qualified).map(|it| it.1.clone()).unwrap_or_default();
        in_force.retain(|&(other, _)| other != descriptor && !has_short_reach(other));
        match read_annotation(&row.annotation) {
            Annotation::Dictates(value, text) => {
                found.own = value_words(tables, descriptor, value, text);
                if is_qualifier(descriptor) && !found.own.is_empty() {
                    in_force.push((descriptor, found.own.clone()));
                }
            }
            Annotation::Other if descriptor.f() != 2 => found.own = remark(&row.annotation),
            _ => {}
        }
        found
    };
    rows.iter().map(|row| row.map(&mut qualities).unwrap_or_default()).collect()
}

/// The words for a figure or bit that a row dictates: the row's own, or else the code table's.
fn value_words(tables: &Tables, element: Descriptor, value: i32, text: &str) -> Words {
    let kind = tables.element(element).map(|it| it.kind);
    if !matches!(kind, Some(ElementKind::Code | ElementKind::Flags)) {
        return Words::new();
    }
    let meaning = || tables.code_table(element)?.meaning(value.try_into().ok()?);
    let text = if text.is_empty() { meaning().unwrap_or_default() } else { text };
    let mut words = short(text);
    // "Level of best fit" is "best fit", and "Depth at a level" is "depth".
    if words.len() > 2 && matches!(&*words[0], "level" | "time") && words[1] == "of" {
        words.drain(..2);
    } else if words.len() > 2 && words.ends_with(&["at".into(), "level".into()]) {
        words.truncate(words.len() - 2);
    }
    brief(words)
}

pub(super) fn subtitle(row: &SequenceRow) -> Words {
    let mut words = short(&row.subtitle);
    words.retain(|word| !matches!(&**word, "optional" | "data" | "information" | "section"));
    if words.first().is_some_and(|word| is_link(word)) { Words::new() } else { brief(words) }
}

/// The words of an annotation that describes its row, unlike a unit, a scale or a code form.
pub(super) fn remark(annotation: &str) -> Words {
    const NO_DESCRIPTIONS: [&str; 12] = [
        "seconds", "minutes", "hours", "days", "degrees", "scale", "set", "bit", "in", "no",
        "change", "value",
    ];
    let text = first_clause(annotation, &["|"]).trim();
    let is_word = |word: &str| {
        word.len() > 1 && word.bytes().skip(1).all(|it| it.is_ascii_lowercase() || it == b'-')
    };
    let is_prose = text.split(' ').next().is_some_and(|first| first.len() > 2 && is_word(first))
        && text.chars().all(|c| c.is_alphabetic() || matches!(c, ' ' | '-'));
    let words = split(text);
    if !is_prose || words.iter().any(|word| NO_DESCRIPTIONS.contains(&word.as_str())) {
        return Words::new();
    }
    brief(terse(text))
}

fn short(text: &str) -> Words {
    terse(first_clause(&without_remarks(text, |_, _| true), &[",", ";", " - "]))
}

fn brief(words: Words) -> Words {
    let words = amount_last(words);
    let is_usable =
        words.len() <= MOST_WORDS && words.first().is_some_and(|it| !starts_with_digit(it));
    if is_usable { words } else { Words::new() }
}

/// `quality` before `name`, without saying a word twice: "dry backscatter", "low cloud amount".
pub(super) fn qualified(quality: &[String], name: &[String]) -> Words {
    let is_said = |word: &String| quality.contains(word) && !is_link(word);
    let restates = quality.len() > 2 && quality.first() == name.first() && quality[1] == "of";
    if restates || name.iter().all(|word| is_said(word) || is_link(word)) {
        return quality.to_vec();
    }
    // What a qualifier is set to says more than the name of its table.
    if let Some(kind) = name.iter().find(|it| matches!(it.as_str(), "significance" | "qualifier")) {
        return [quality, std::slice::from_ref(kind)].concat();
    }
    let overlap =
        (1..=quality.len().min(name.len())).rev().find(|&n| quality.ends_with(&name[..n]));
    [quality, &name[overlap.unwrap_or(0)..]].concat()
}
