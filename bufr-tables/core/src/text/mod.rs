//! Text as people and spreadsheets write it, and text that is shown to them.

mod cell;
mod encoding;
mod number;
mod printable;
mod records;
mod row_warning;
mod suggest;
mod wording;
mod words;
mod workbook;

pub(crate) use cell::push_row;
pub use encoding::{Decoded, as_utf8, decode};
pub use number::{Mark, Number, Numbers, Refusal, parse_number};
pub(crate) use number::{is_dash, whole_number};
pub use printable::{counted, is_unprintable, printable, printable_lines};
pub use records::{Record, Records, find_header};
pub use row_warning::RowWarning;
pub use suggest::is_one_slip_from;
pub use suggest::{alternatives, best_matches, closest, did_you_mean, likeness};
pub(crate) use wording::{has_same_letters, is_worded_alike};
pub use words::Words;
pub use workbook::{Sheet, is_workbook, read_workbook};

/// `text` without the spaces around it, invisible ones included.
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c)),
    }
}

pub(crate) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}'
    )
}
