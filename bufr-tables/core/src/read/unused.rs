//! Warnings for what a table holds and the reader passes over.

use super::columns::{Column, Header, Kind, simplified};
use super::printed;
use crate::text::{Record, Records};
use crate::{Diagnostic, Origin};

/// Columns of WMO's files, and others, that are plainly meant for people. CREX's are too.
const FOR_PEOPLE: [&str; 10] = [
    "",
    "category",
    "categoryofsequences",
    "class",
    "classname",
    "classno",
    "no",
    "noteids",
    "number",
    "row",
];

/// A warning for the columns with these headings, which have cells that are not read.
pub(super) fn columns<'a>(
    header: &Origin,
    headings: impl Iterator<Item = &'a str>,
) -> Option<Diagnostic> {
    let unused = headings.filter(|heading| {
        let name = simplified(heading);
        !(heading.is_ascii() && FOR_PEOPLE.contains(&name.as_str()) || name.starts_with("crex"))
    });
    let unused: Vec<_> = unused.map(|heading| format!("`{heading}`")).collect();
    let message = match &unused[..] {
        [] => return None,
        [only] => format!("the column {only} is passed over"),
        _ => format!("the columns {} are passed over", unused.join(", ")),
    };
    let hint =
        "if it belongs to the table, give it WMO's heading; if it is for people, head it `Note`";
    Some(Diagnostic::warning(header, message).with_hint(hint))
}

/// The same for a file in WMO's columns, whose `rows` stand under `headings`.
pub(super) fn in_file(
    file: &Origin,
    header: &Header,
    headings: &Record,
    mut rows: Records,
) -> Option<Diagnostic> {
    let origin = file.at(headings.line);
    if header.kind == Kind::Categories && !headings.cells.iter().any(|it| it.contains('_')) {
        let warning =
            Diagnostic::warning(&origin, "the table is taken for Table A, and is passed over");
        return Some(
            warning
                .with_hint("if it is a code table, put its element's descriptor above the header"),
        );
    }
    if !matches!(header.kind, Kind::Elements | Kind::Sequences | Kind::Codes) {
        return None;
    }
    let is_unused = |(at, heading): &(usize, &str)| {
        Column::named(heading).is_none()
            && printed::column(heading) != Some(Column::Note)
            && (header.kind != Kind::Sequences || header.position(Column::Description) != Some(*at))
            && columns(&origin, [*heading].into_iter()).is_some()
    };
    let mut empty: Vec<_> =
        headings.cells.iter().map(|it| &**it).enumerate().filter(is_unused).collect();
    let (mut filled, mut row) = (Vec::new(), Record::default());
    while !empty.is_empty() && rows.read(&mut row) {
        filled.extend(
            empty.extract_if(.., |(at, _)| row.cells.get(*at).is_some_and(|it| !it.is_empty())),
        );
    }
    crate::sorting::sort(&mut filled);
    columns(&origin, filled.into_iter().map(|it| it.1))
}
