//! Tells a file's encoding from its bytes.

use std::borrow::Cow;

/// The text of a file.
#[derive(Debug)]
pub struct Decoded<'a> {
    /// The text, without a byte-order mark.
    pub text: Cow<'a, str>,
    /// The first line, from 1, that was not Unicode and so was read as Windows-1252.
    pub guessed_line: Option<u32>,
}

/// Reads UTF-8, UTF-16 or UTF-32, and any other bytes as Windows-1252.
///
/// # Errors
///
/// If the bytes are not text. The cause completes "the file ...".
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, &'static str> {
    let unicode = |text| Decoded { text: Cow::Owned(text), guessed_line: None };
    let decoded = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("is a workbook or an archive, not CSV text");
        }
        [0x1f, 0x8b, ..] => return Err("is compressed with gzip"),
        [0xff, 0xfe, 0, 0, rest @ ..] => unicode(utf32(rest, u32::from_le_bytes)?),
        [0, 0, 0xfe, 0xff, rest @ ..] => unicode(utf32(rest, u32::from_be_bytes)?),
        [0xff, 0xfe, rest @ ..] => unicode(utf16(rest, u16::from_le_bytes)?),
        [0xfe, 0xff, rest @ ..] => unicode(utf16(rest, u16::from_be_bytes)?),
        [1..=255, 0, 1..=255, 0, ..] => unicode(utf16(bytes, u16::from_le_bytes)?),
        [0, 1..=255, 0, 1..=255, ..] => unicode(utf16(bytes, u16::from_be_bytes)?),
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8_or_windows_1252(rest),
        _ => utf8_or_windows_1252(bytes),
    };
    if decoded.text.as_bytes().contains(&0) {
        return Err("holds NUL bytes, so it is not text, or not in one encoding");
    }
    Ok(decoded)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().map(|&pair| unit(pair))).collect::<Result<_, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or("starts as UTF-16 but is damaged or cut short")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, &'static str> {
    let (units, rest) = bytes.as_chunks();
    let text = units.iter().map(|&quad| char::from_u32(unit(quad))).collect::<Option<_>>();
    text.filter(|_| rest.is_empty()).ok_or("starts as UTF-32 but is damaged or cut short")
}

/// Keeps what is valid UTF-8, as cells pasted in from elsewhere leave a file with both encodings.
fn utf8_or_windows_1252(bytes: &[u8]) -> Decoded<'_> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded { text: Cow::Borrowed(text), guessed_line: None };
    }
    let mut text = String::with_capacity(bytes.len());
    let mut guessed_line = None;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        guessed_line.get_or_insert_with(|| super::records::line_breaks(&text).saturating_add(1));
        text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
    }
    Decoded { text: Cow::Owned(text), guessed_line }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    let special = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}
