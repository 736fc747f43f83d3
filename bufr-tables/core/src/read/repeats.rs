//! One slip gives one diagnostic, however many rows show it.

use std::collections::HashMap;

use crate::{Diagnostic, Diagnostics, Severity, sorting};

/// So many lines are listed.
const MOST_LINES: usize = 8;

/// The first of the diagnostics, with a note of the lines of the others.
pub(crate) fn as_one(diagnostics: Vec<Diagnostic>) -> Option<Diagnostic> {
    let mut diagnostics = diagnostics.into_iter();
    let first = diagnostics.next()?;
    let mut lines: Vec<_> =
        diagnostics.map(|it| it.origin.line).filter(|&it| it != first.origin.line).collect();
    sorting::sort(&mut lines);
    lines.dedup();
    let shown: Vec<_> = lines.iter().take(MOST_LINES).map(u32::to_string).collect();
    let shown = shown.join(", ");
    Some(match lines.len() {
        0 => first,
        1 => first.with_note(format!("likewise on line {shown}")),
        2..=MOST_LINES => first.with_note(format!("likewise on lines {shown}")),
        count => {
            first.with_note(format!("likewise on lines {shown} and {} more", count - MOST_LINES))
        }
    })
}

/// Joins the errors that say the same of one file, among those that `may_join`.
pub fn without_repeats(diagnostics: Diagnostics, may_join: fn(&Diagnostic) -> bool) -> Diagnostics {
    let mut groups: Vec<Vec<Diagnostic>> = Vec::new();
    let mut by_message = HashMap::new();
    for diagnostic in diagnostics {
        let mut group = groups.len();
        if diagnostic.severity == Severity::Error && may_join(&diagnostic) {
            let key = (diagnostic.origin.file.clone(), diagnostic.message.clone());
            group = *by_message.entry(key).or_insert(group);
        }
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(diagnostic);
    }
    groups.into_iter().filter_map(as_one).collect()
}
