//! The names of a code table's figures and a flag table's bits.

use std::collections::HashMap;

use super::identifiers::{Namespace, Words, split, upper_snake};
use super::name_overrides;
use super::phrase::{
    cut, first_clause, is_idle_remark, length, shared_start, terse, without_remarks,
};
use crate::sorting;
use crate::{CodeEntry, Descriptor, Element, ElementKind, Tables};

const LONGEST: usize = 56;
/// An over-long meaning is cut to this length, and its figure is appended.
const LONGEST_PART: usize = 44;
/// A start of this length that two meanings share is left out, to make room for the difference.
const SHARED_START: usize = 24;

/// Each constant's name, figure and meaning.
pub(super) fn of(tables: &Tables, element: Descriptor) -> Vec<(String, u64, String)> {
    let (Some(entry), Some(table)) = (tables.element(element), tables.code_table(element)) else {
        return Vec::new();
    };
    let overrides = name_overrides::constants(tables, element);
    let figure = |row: &CodeEntry| *row.figures.start();
    let is_named = |row: &&CodeEntry| {
        let is_single = row.figures.start() == row.figures.end() && fits(entry, figure(row));
        is_single && (overrides.contains_key(&figure(row)) || !is_placeholder(row))
    };
    let rows: Vec<&CodeEntry> = table.entries.iter().filter(is_named).collect();

    let mut namespace = Namespace::default();
    let mut take_override = |row: &&CodeEntry| {
        Some(namespace.take_numbered(&upper_snake(&split(&overrides.get(&figure(row))?.name))))
    };
    let mut names: Vec<Option<String>> = rows.iter().map(&mut take_override).collect();
    for form in FORMS {
        let unnamed = (0..rows.len()).filter(|&at| names[at].is_none());
        let mut rivals: HashMap<Words, Vec<usize>> = HashMap::new();
        unnamed.for_each(|at| rivals.entry(form(rows[at])).or_default().push(at));
        for (words, rivals) in rivals {
            // A meaning that is repeated exactly stays with its first figure.
            let (at, text) = (rivals[0], |at: usize| (&rows[at].meaning, &rows[at].detail));
            if rivals.iter().all(|&other| text(other) == text(at))
                && (1..=LONGEST).contains(&length(&words))
                && words != [figure(rows[at]).to_string()]
            {
                names[at] = Some(upper_snake(&words)).filter(|name| namespace.take(name));
            }
        }
    }
    let mut sorted = Vec::new();
    if names.contains(&None) {
        sorted.extend(rows.iter().copied().map(FORMS[1]));
        sorting::sort(&mut sorted);
    }
    let kind = if entry.kind == ElementKind::Flags { "bit" } else { "figure" };
    let constant = |(row, name): (&&CodeEntry, Option<String>)| {
        let name = name.unwrap_or_else(|| {
            let mut words = cut(telling_part(FORMS[1](row), &sorted), LONGEST_PART);
            words.retain(|word| *word != figure(row).to_string() || row.meaning.len() > word.len());
            // The word keeps the figure from being read as part of the meaning.
            if words.last().is_none_or(|word| word.ends_with(|c: char| c.is_ascii_digit())) {
                words.push(kind.to_owned());
            }
            words.push(figure(row).to_string());
            namespace.take_numbered(&upper_snake(&words))
        });
        (name, figure(row), row.meaning.clone())
    };
    rows.iter().zip(names).map(constant).collect()
}

/// Candidate names for a row. It gets the first that is short enough and unique in its table.
const FORMS: [fn(&CodeEntry) -> Words; 4] = [
    |row| spelt(&without_remarks(&row.meaning, |_, _| true)),
    |row| spelt(&without_remarks(&row.meaning, is_idle_remark)),
    |row| spelt(&without_remarks(&format!("{} {}", row.meaning, row.detail), |_, _| true)),
    |row| {
        let plain = without_remarks(&row.meaning, |_, _| true);
        spelt(first_clause(&plain, &[", ", "; ", ": ", " - ", ". "]))
    },
];

/// `words` without the prefix they share with the most similar of `sorted`, if that is long.
fn telling_part(mut words: Words, sorted: &[Words]) -> Words {
    let before = sorted.partition_point(|other| *other < words).checked_sub(1);
    let after = sorted.partition_point(|other| *other <= words);
    let neighbours = before.into_iter().chain([after]).filter_map(|at| sorted.get(at));
    let shared = neighbours.map(|other| shared_start(&words, other)).max().unwrap_or(0);
    let is_too_long = length(&words) > LONGEST_PART;
    if is_too_long && shared < words.len() && length(&words[..shared]) >= SHARED_START {
        words.drain(..shared);
    }
    words
}

/// The words of a meaning, with those that its signs stand for.
fn spelt(meaning: &str) -> Words {
    const SIGNS: [(&str, &str); 11] = [
        ("=<", " le "),
        ("<=", " le "),
        ("≤", " le "),
        (">=", " ge "),
        ("=>", " ge "),
        ("≥", " ge "),
        ("<", " lt "),
        (">", " gt "),
        ("%", " percent "),
        ("+", " plus "),
        ("&", " and "),
    ];
    let mut text = String::new();
    for (at, c) in meaning.char_indices() {
        let (before, after) = (&meaning[..at], &meaning[at + c.len_utf8()..]);
        let is_digit = |c: char| c.is_ascii_digit();
        let is_dash = matches!(c, '-' | '–' | '−');
        let starts_word = before.is_empty() || before.ends_with(' ');
        // "1-5" is a range, and "METEOR 3-5" a name.
        let is_range = before.trim_end().ends_with(is_digit)
            && after.trim_start().starts_with(is_digit)
            && !before.contains(|c: char| c.is_ascii_uppercase() && !has_lower_case(meaning));
        match c {
            _ if is_dash && is_range => text.push_str(" to "),
            _ if is_dash && starts_word && after.starts_with(is_digit) => text.push_str(" minus "),
            _ => text.push(c),
        }
    }
    if text.contains(|c| "<>≤≥%+&".contains(c)) {
        text = SIGNS.iter().fold(text, |text, (sign, word)| text.replace(sign, word));
    }
    terse(&text)
}

fn has_lower_case(text: &str) -> bool {
    text.contains(|c: char| c.is_lowercase())
}

/// Whether the element can hold the figure or bit, other than as the missing value.
pub(super) fn fits(element: &Element, figure: u64) -> bool {
    if element.kind == ElementKind::Flags {
        return (1..=element.width.into()).contains(&figure);
    }
    let patterns = 1_i128 << element.width.min(64);
    let values = patterns - i128::from(element.width > 1);
    (0..values).contains(&(i128::from(figure) - i128::from(element.reference)))
}

/// Whether a row is a placeholder, such as "Reserved", and so gets no constant.
fn is_placeholder(row: &CodeEntry) -> bool {
    let meaning = row.meaning.trim().to_ascii_lowercase();
    matches!(&*meaning, "reserved" | "missing" | "missing value" | "missing values")
        || ["reserved for ", "reserved ("].iter().any(|start| meaning.starts_with(start))
        || name_overrides::is_bundled(&row.origin)
            && (meaning == "not used" || !meaning.contains(char::is_alphanumeric))
}
