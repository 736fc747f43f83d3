//! Cells that WMO published wrongly. The corrections hold for any copy of its rows.

use std::borrow::Cow;
use std::sync::LazyLock;

use crate::{Descriptor, SequenceEntry};

struct Erratum {
    /// The element or sequence.
    entry: Descriptor,
    /// In a sequence, the row's descriptor, and how many earlier rows have the same.
    row: Option<(Descriptor, usize)>,
    column: Cow<'static, str>,
    published: Cow<'static, str>,
    corrected: Cow<'static, str>,
}

static ERRATA: LazyLock<Vec<Erratum>> = LazyLock::new(|| {
    let erratum = |cells: Vec<Cow<'static, str>>| {
        let [entry, item, column, published, corrected] = cells.first_chunk()?.clone();
        let (member, occurrence) = item.split_once('#').unwrap_or((&item, "1"));
        let row = member.parse().ok().zip(occurrence.parse::<usize>().ok()?.checked_sub(1));
        Some(Erratum { entry: entry.parse().ok()?, row, column, published, corrected })
    };
    super::rows("errata.csv").into_iter().filter_map(erratum).collect()
});

fn of(entry: Descriptor) -> impl Iterator<Item = &'static Erratum> {
    ERRATA.iter().filter(move |erratum| erratum.entry == entry)
}

impl Erratum {
    fn position(&self, rows: impl Iterator<Item = Descriptor>) -> Option<usize> {
        let (member, earlier) = self.row?;
        rows.enumerate().filter(|&(_, it)| it == member).nth(earlier).map(|(index, _)| index)
    }
}

/// A cell of Table B as it should be.
pub(crate) fn element_cell<'a>(element: Descriptor, column: &str, cell: &'a str) -> &'a str {
    let erratum =
        of(element).find(|it| it.column == column && it.published.eq_ignore_ascii_case(cell));
    erratum.map_or(cell, |it| &it.corrected)
}

/// Corrects a sequence's notes, if all are as published: half of a swap would be a new slip.
pub(crate) fn correct_notes(entry: &mut SequenceEntry) {
    let locate = |erratum: &'static Erratum| {
        let row = erratum.position(entry.rows.iter().map(|row| row.descriptor))?;
        entry.rows[row]
            .annotation
            .eq_ignore_ascii_case(&erratum.published)
            .then_some((row, erratum))
    };
    let located: Option<Vec<_>> = of(entry.descriptor).map(locate).collect();
    for (row, erratum) in located.unwrap_or_default() {
        entry.rows[row].annotation = erratum.corrected.to_string();
    }
}

/// Which of a sequence's `rows` have an erratum.
pub(crate) fn corrected_rows(sequence: Descriptor, rows: &[Descriptor]) -> Vec<usize> {
    of(sequence).filter_map(|erratum| erratum.position(rows.iter().copied())).collect()
}
