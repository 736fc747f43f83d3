//! Warnings for a row whose words disagree with its figures: one of the two is a slip.

use std::collections::BTreeSet;

use super::{described, name_of, unknown};
use crate::text::{Words, counted};
use crate::{Descriptor, Diagnostic, SequenceRow, Tables};

/// Below this share of common words, a name is of something else and not just reworded.
const LEAST_OVERLAP: f64 = 0.6;

const NUMBER_WORDS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];

pub(super) fn mismatches(tables: &Tables, own: &BTreeSet<Descriptor>) -> Vec<Diagnostic> {
    let rows = own.iter().filter_map(|&it| tables.sequence(it)).flat_map(|entry| &entry.rows);
    let mismatch = |row: &SequenceRow| match row.descriptor.f() {
        1 => replication(row),
        2 => operator(row),
        _ => entry(tables, row),
    };
    rows.filter(|row| !row.name.is_empty()).filter_map(mismatch).collect()
}

fn entry(tables: &Tables, row: &SequenceRow) -> Option<Diagnostic> {
    let name = name_of(tables, row.descriptor);
    let (written, defined) = (Words::of(&row.name), Words::of(name));
    if written.agree_with(&defined) || tables.is_faulty(row.descriptor) {
        return None;
    }
    let meant = unknown::named(tables, row);
    let overlap = written.overlap(&defined);
    // Sequences are described in many ways: `Date` stands for `Year, month, day`.
    let is_reworded = match row.descriptor.f() {
        3 => overlap > 0.0 || !row.name.contains(' '),
        _ => overlap >= LEAST_OVERLAP,
    };
    if meant.is_none() && is_reworded {
        return None;
    }
    let message = format!("the row is named `{}`, but {} is `{name}`", row.name, row.descriptor);
    let hint = match meant.or_else(|| unknown::near(tables, row, row.descriptor)) {
        Some(meant) => {
            format!("did you mean {}? If not, correct the name", described(tables, meant))
        }
        None => "correct the name or the descriptor; only the descriptor counts".to_owned(),
    };
    Some(Diagnostic::warning(&row.origin, message).with_hint(hint))
}

fn words_of(row: &SequenceRow) -> Vec<String> {
    let words = row.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn number(word: &str) -> Option<u32> {
    let spelt = || (1..).zip(NUMBER_WORDS).find(|&(_, it)| it == word).map(|(number, _)| number);
    word.parse().ok().or_else(spelt)
}

fn disagreement(row: &SequenceRow, does: &str, meant: Option<Descriptor>) -> Diagnostic {
    let message = format!("the row says `{}`, but {} {does}", row.name, row.descriptor);
    Diagnostic::warning(&row.origin, message).with_hint(match meant {
        Some(meant) => format!("did you mean {meant}? If not, correct the words"),
        None => "correct the words or the descriptor; only the descriptor counts".to_owned(),
    })
}

fn replication(row: &SequenceRow) -> Option<Diagnostic> {
    let words = words_of(row);
    let before = |noun: &str| {
        words.windows(2).filter(|pair| pair[1].starts_with(noun)).find_map(|pair| number(&pair[0]))
    };
    let has = |word: &str| words.iter().any(|it| it == word);
    let (x, y) = (row.descriptor.x(), row.descriptor.y());
    let said_x = before("descriptor").unwrap_or(x.into());
    let said_y =
        if has("delayed") { Some(0) } else { before("time").or(has("twice").then_some(2)) };
    let said_y = said_y.unwrap_or(y.into());
    if (said_x, said_y) == (x.into(), y.into()) {
        return None;
    }
    let descriptors = counted(x.into(), "descriptor");
    let does = match y {
        0 => format!("is a delayed replication of {descriptors}"),
        _ => format!("replicates {descriptors} {}", counted(y.into(), "time")),
    };
    let meant =
        (said_x < 64 && said_y < 256).then(|| Descriptor::new(1, said_x as u8, said_y as u8));
    Some(disagreement(row, &does, meant))
}

/// Only 201 and 202, whose operand is easily got wrong because it is offset by 128.
fn operator(row: &SequenceRow) -> Option<Diagnostic> {
    let (x, y) = (row.descriptor.x(), row.descriptor.y());
    let (what, other) = match x {
        1 => ("width", "scale"),
        2 => ("scale", "width"),
        _ => return None,
    };
    let words = words_of(row);
    let has = |any: &[&str]| words.iter().any(|word| any.contains(&word.as_str()));
    let amount = words.iter().find_map(|word| number(word)).filter(|&amount| amount < 128);
    let said_y = match amount {
        _ if has(&["cancel", "reset"]) => 0,
        Some(amount) if has(&["add", "increase"]) => 128 + amount as u8,
        Some(amount) if has(&["subtract", "decrease", "reduce"]) => 128 - amount as u8,
        _ => y,
    };
    let said_x = if has(&[other]) && !has(&[what]) { 3 - x } else { x };
    let does = match y {
        0 => format!("cancels the change of {what}"),
        1..128 => format!("subtracts {} from the {what}", 128 - y),
        _ => format!("adds {} to the {what}", y - 128),
    };
    let meant = Descriptor::new(2, said_x, said_y);
    (meant != row.descriptor).then(|| disagreement(row, &does, Some(meant)))
}
