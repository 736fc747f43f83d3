//! Reads single cells, allowing for what spreadsheets and word processors do to them.

use crate::Descriptor;
use crate::text::{is_invisible, is_unprintable};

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

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '−' | '\u{2010}'..='\u{2015}' | '\u{fe63}' | '\u{ff0d}')
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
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
    if bracketed.is_some_and(is_digits) {
        return Err("write a negative number with a minus sign, not in brackets".into());
    }
    let (sign, digits) = match cell.strip_prefix(is_dash) {
        Some(rest) => (-1, rest.trim_start()),
        None => (1, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if digits.contains(['e', 'E']) && digits.replace(',', ".").parse::<f64>().is_ok() {
        let hint = "a spreadsheet may have rounded it: write the number with all its digits";
        return Ok(sign * unrounded(digits).ok_or(hint)?);
    }

    let is_mark = |c: char| matches!(c, '.' | ',');
    let mut whole = digits;
    if let Some((before, after)) = digits.rsplit_once(is_mark)
        && is_digits(after)
        && after.bytes().all(|byte| byte == b'0')
    {
        if after.len() != 3 || before == "0" || (before.len() > 3 && is_digits(before)) {
            whole = before;
        } else if is_digits(before) {
            return Err(format!("it could be {before} or {before}000: write digits only"));
        }
    }
    let groups: Vec<_> =
        whole.split(|c: char| is_mark(c) || c.is_whitespace() || matches!(c, '\'' | '’')).collect();
    let is_grouped = groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if !groups.iter().all(|group| is_digits(group)) || (groups.len() > 1 && !is_grouped) {
        return Err("write a whole number".into());
    }
    if groups.len() == 2 && whole == digits && whole.contains(is_mark) {
        return Err("the mark could divide thousands or decimals: write digits only".into());
    }
    let number = groups.concat().parse::<i128>().map_err(|_| "the number is too large")?;
    Ok(sign * number)
}

/// A whole number with an exponent, if every one of its digits is written: `3.01011E+05`.
fn unrounded(text: &str) -> Option<i128> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let (moved, left) = fraction.split_at_checked(exponent.parse().ok()?)?;
    let digits = format!("{whole}{moved}");
    digits.parse().ok().filter(|_| is_digits(&digits) && left.bytes().all(|byte| byte == b'0'))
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
