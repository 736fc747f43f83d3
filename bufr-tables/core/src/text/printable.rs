//! Text for people: safe on a terminal, whatever file it came from.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether a terminal would act on the character, or reorder the line because of it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with control characters written as `\x1b` or `\u{202e}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    // Most text is plain ASCII, and this test for it compiles to vector code.
    let is_plain = text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    if is_plain || !text.contains(is_unprintable) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        let _ = match u32::from(character) {
            _ if !is_unprintable(character) => shown.write_char(character),
            code @ ..=0xff => write!(shown, "\\x{code:02x}"),
            code => write!(shown, "\\u{{{code:x}}}"),
        };
    }
    shown.into()
}

/// As [`printable`], for the program's own text of several lines.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}é"), r"a\x1b[2J\x0a\x9b\u{202e}é");
        assert_eq!(printable_lines("a\r\nb"), "a\\x0d\nb");
    }
}
