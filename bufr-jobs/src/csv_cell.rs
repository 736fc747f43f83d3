//! Text as a CSV cell that is safe in a spreadsheet and on a terminal, and the exact way back.

use std::borrow::Cow;

use bufr_tables::text::is_unprintable;

/// The picture of NUL. Those of the other C0 controls follow it.
const PICTURES: char = '␀';
const ESCAPE: char = '␦';

/// Appends `text` as one cell: [`guard`]ed, and quoted if it must be.
pub fn push_text(line: &mut Vec<u8>, text: &str) {
    let text = guard(text);
    // `csv_core::Writer` would leave a semicolon bare, where some spreadsheets start a new cell.
    if !text.contains([',', '"', ';']) {
        return line.extend_from_slice(text.as_bytes());
    }
    line.push(b'"');
    let start = line.len();
    // At worst every byte is a quote, and is doubled.
    line.resize(start + 2 * text.len(), 0);
    let (_, _, length) = csv_core::quote(text.as_bytes(), &mut line[start..], b'"', b'"', true);
    line.truncate(start + length);
    line.push(b'"');
}

/// Puts `'` before text that a spreadsheet would run as a formula, and writes control characters
/// as their Unicode pictures (`␛`), or as `␦` and four hexadecimal digits where they have none.
/// Text that already looks guarded is guarded again, so that [`unguard`] always gives the original.
pub fn guard(text: &str) -> Cow<'_, str> {
    let needs_escape =
        |character| is_unprintable(character) || (PICTURES..=ESCAPE).contains(&character);
    let is_formula = looks_like_formula(text);
    if !is_formula && !text.contains(needs_escape) {
        return text.into();
    }
    let mut guarded = String::from(if is_formula { "'" } else { "" });
    for character in text.chars() {
        match u32::from(character) {
            code @ ..0x20 => guarded.extend(char::from_u32(u32::from(PICTURES) + code)),
            code if needs_escape(character) => guarded += &format!("{ESCAPE}{code:04x}"),
            _ => guarded.push(character),
        }
    }
    guarded.into()
}

/// The text that [`guard`] made this cell from.
pub fn unguard(cell: &str) -> Cow<'_, str> {
    let mut rest = cell.strip_prefix('\'').filter(|it| looks_like_formula(it)).unwrap_or(cell);
    if rest.is_ascii() {
        return rest.into();
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if let Some(code @ ..0x20) = u32::from(first).checked_sub(PICTURES.into()) {
            text.push(char::from(code as u8));
        } else if first == ESCAPE
            && let Some((digits, after)) = rest.split_at_checked(4)
            && let Some(escaped) = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32)
        {
            text.push(escaped);
            rest = after;
        } else {
            text.push(first);
        }
    }
    text.into()
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_and_control_characters_are_guarded() {
        for (text, cell) in [
            ("=1+1", "'=1+1"),
            (" @A1", "' @A1"),
            ("'-1", "''-1"),
            ("'s-Hertogenbosch", "'s-Hertogenbosch"),
            ("\t=1", "␉=1"),
            ("\x1b␛\u{9b}", "␛␦241b␦009b"),
            ("a,\"b\"", r#""a,""b""""#),
        ] {
            let mut line = Vec::new();
            push_text(&mut line, text);
            assert_eq!(String::from_utf8(line).unwrap(), cell);
        }
    }

    #[test]
    fn guarding_is_undone_exactly() {
        let pieces = ["", "'", "=", " ", "␦", "␛", "1b", "24", "\x1b", "202e", "\u{202e}", "é"];
        for number in 0..pieces.len().pow(4) {
            let piece = |place| pieces[number / pieces.len().pow(place) % pieces.len()];
            let text: String = (0..4).map(piece).collect();
            assert_eq!(unguard(&guard(&text)), text);
        }
    }
}
