//! Reads single cells, allowing for what spreadsheets and word processors do to them.

use crate::Descriptor;
use crate::text::{is_dash, is_invisible, is_unprintable, whole_number};

/// A cell as one line of text, with single spaces.
pub(crate) fn text(cell: &str) -> String {
    let bytes = cell.as_bytes();
    let mut index = 0;
    while index < bytes.len() {
        match bytes[index] {
            b'!'..=b'~' => index += 1,
            b' ' if index > 0 && bytes[index - 1] != b' ' => index += 1,
            _ => {
                let visible = cell.replace(is_invisible, "");
                let words = visible.split(|c: char| c.is_whitespace() || is_unprintable(c));
                return words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
            }
        }
    }
    cell.to_owned()
}

/// A cell without the marks that make a spreadsheet keep it as text: `'001007`, `="001007"`.
fn unguarded(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    formula.unwrap_or(cell).trim_matches('\'')
}

/// Whether a spreadsheet wrote the cell for a value that it has lost: `#N/A`, `#REF!`, `####`.
pub(crate) fn is_lost_value(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_uppercase() || c == '#')
            && !rest.contains(|c: char| c.is_lowercase() || c == ' ')
    })
}

/// Whether the cell says what value its row has, as `= 2` and `Set to missing` do.
pub(crate) fn is_note(cell: &str) -> bool {
    let starts =
        |start: &&str| cell.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    ["=", "set to ", "set as "].iter().any(starts)
}

/// The descriptor that a cell would be with digits for the letters that look like them.
pub(crate) fn mistyped_descriptor(cell: &str) -> Option<Descriptor> {
    descriptor(&cell.replace(['O', 'o'], "0").replace(['l', 'I'], "1")).ok()
}

/// A descriptor. The error is a hint.
pub(crate) fn descriptor(cell: &str) -> Result<Descriptor, String> {
    if let &[f @ b'0'..=b'3', x1 @ b'0'..=b'5', x0, y2 @ b'0'..=b'1', y1, y0] = cell.as_bytes()
        && let [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] = [x0, y1, y0]
    {
        let y = (y2 - b'0') * 100 + (y1 - b'0') * 10 + (y0 - b'0');
        return Ok(Descriptor::new(f - b'0', (x1 - b'0') * 10 + (x0 - b'0'), y));
    }
    let cell = unguarded(cell);
    let as_number = || integer(cell).ok()?.to_string().parse().ok();
    // No descriptor has decimals, so the mark in `301,011` divides thousands.
    let as_grouped = || {
        let (high, low) = cell.split_once([',', '.'])?;
        format!("{high}{low}").parse().ok().filter(|_| low.len() == 3 && low != "000")
    };
    cell.parse().ok().or_else(as_number).or_else(as_grouped).ok_or_else(|| {
        "write six digits FXXYYY, as in 012101: F is at most 3, XX at most 63, YYY at most 255"
            .into()
    })
}

/// A whole number. The error is a hint.
pub(crate) fn integer(cell: &str) -> Result<i128, String> {
    if let Ok(number) = cell.parse::<i64>() {
        return Ok(number.into());
    }
    let cell = unguarded(cell);
    let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if bracketed.is_some_and(|digits| digits.parse::<u128>().is_ok()) {
        return Err("write a negative number with a minus sign, not in brackets".into());
    }
    whole_number(cell)
}

/// What the `CodeFigure` column holds.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Figures {
    /// One figure, or the first and last of several.
    Range(u64, u64),
    /// A flag table's missing value: all of so many bits.
    All(u64),
}

/// A code figure, a range of them or `All N`. The error is a hint.
pub(crate) fn figures(cell: &str) -> Result<Figures, String> {
    if let Ok(figure) = cell.parse() {
        return Ok(Figures::Range(figure, figure));
    }
    let cell = unguarded(cell).to_lowercase();
    let figure = |text: &str| {
        let number = integer(text.trim()).ok().and_then(|number| u64::try_from(number).ok());
        number.ok_or(
            "write a figure (`7`), a range (`8-14`) or `All 4`; \
             if a spreadsheet made a date of a range, format the column as text",
        )
    };
    if let Some(bits) = cell.strip_prefix("all") {
        return Ok(Figures::All(figure(bits.trim_end_matches("bits"))?));
    }
    let ends = cell.split_once(is_dash).or(cell.split_once("to")).or(cell.split_once(".."));
    let (first, last) = ends.unwrap_or((&cell, &cell));
    match (figure(first)?, figure(last)?) {
        (first, last) if first > last => Err("write the lower figure of a range first".into()),
        (first, last) => Ok(Figures::Range(first, last)),
    }
}
