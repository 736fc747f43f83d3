//! What the writer and the reader of the JSON format share. docs/json-format.md describes it.

pub mod header;
mod tokens;

use std::io::Write;

use bufr_tables::text::is_unprintable;
use bufr_typed::Descriptor;
use bufr_typed::untyped::Field;

pub use self::tokens::{Fault, Keys, Recording, Token, Tokens};

pub const FORMAT: &str = "bufr-json";
/// It goes up with any change that an older reader would refuse or misread.
pub const VERSION: u32 = 1;

/// A new reference goes under 203YYY, so that a search for its element does not find it.
pub fn new_reference_operator(field: &Field<'_>) -> Descriptor {
    Descriptor::new(2, 3, field.width() as u8)
}

/// Appends `text` in quotes. More is escaped than JSON demands, as it may go to a terminal.
pub fn push_string(line: &mut Vec<u8>, text: &str) {
    line.push(b'"');
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\') {
        line.extend_from_slice(text.as_bytes());
    } else {
        for character in text.chars() {
            let _ = match character {
                '"' | '\\' => write!(line, "\\{character}"),
                _ if is_unprintable(character) => write!(line, "\\u{:04x}", u32::from(character)),
                _ => write!(line, "{character}"),
            };
        }
    }
    line.push(b'"');
}
