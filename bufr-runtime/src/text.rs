//! Text values, borrowed and owned.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};

/// Text in a message, read in place.
///
/// It reads as the field's octets up to the first NUL, without white space at either end.
/// Octets beyond ASCII read as UTF-8 where they are valid as that, and else as Latin-1.
/// Printing and comparing do not allocate, for fields of up to 255 octets.
#[derive(Clone, Copy)]
pub struct TextRef<'a> {
    /// The octets that the field touches: one more than its length, unless `shift` is 0.
    span: &'a [u8],
    shift: u8,
}

impl<'a> TextRef<'a> {
    /// The field of `octets` octets at `bit`, unless it is missing.
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], bit: usize, octets: usize) -> Option<Self> {
        let span = bytes.get(bit / 8..(bit + octets * 8).div_ceil(8))?;
        let text = Self { span, shift: (bit % 8) as u8 };
        text.raw_bytes().any(|octet| octet != 0xFF).then_some(text)
    }

    /// Every octet of the field, padding included.
    #[inline]
    pub fn raw_bytes(self) -> impl ExactSizeIterator<Item = u8> + DoubleEndedIterator + Clone + 'a {
        let next = usize::from(self.shift != 0);
        let pairs = self.span.iter().zip(&self.span[next..]);
        pairs.map(move |(&high, &low)| (u16::from_be_bytes([high, low]) << self.shift >> 8) as u8)
    }

    /// The text. It borrows from the message if it starts on an octet and is not Latin-1.
    pub fn to_str(self) -> Cow<'a, str> {
        if self.shift == 0 {
            return decode(trimmed(self.span));
        }
        self.with_raw(|raw| decode(trimmed(raw)).into_owned().into())
    }

    /// Appends the text, without the cost of formatting.
    #[doc(hidden)]
    pub fn push_to(self, out: &mut String) {
        self.with_str(|text| out.push_str(text));
    }

    fn with_raw<R>(self, read: impl FnOnce(&[u8]) -> R) -> R {
        if self.shift == 0 {
            return read(self.span);
        }
        let mut stack = [0; 255];
        match stack.get_mut(..self.span.len() - 1) {
            Some(raw) => {
                raw.iter_mut().zip(self.raw_bytes()).for_each(|(slot, octet)| *slot = octet);
                read(raw)
            }
            None => read(&self.raw_bytes().collect::<Vec<u8>>()),
        }
    }

    fn with_str<R>(self, read: impl FnOnce(&str) -> R) -> R {
        self.with_raw(|raw| match str::from_utf8(trimmed(raw)) {
            Ok(text) => read(text),
            Err(_) if raw.len() > 255 => read(&decode(trimmed(raw))),
            Err(_) => {
                let (mut stack, mut len) = ([0; 510], 0);
                for &octet in trimmed(raw) {
                    len += char::from(octet).encode_utf8(&mut stack[len..]).len();
                }
                read(str::from_utf8(&stack[..len]).unwrap_or_default())
            }
        })
    }
}

fn content(raw: &[u8]) -> Range<usize> {
    let before_nul = &raw[..raw.iter().position(|&octet| octet == 0).unwrap_or(raw.len())];
    let end = before_nul.trim_ascii_end().len();
    end - before_nul.trim_ascii().len()..end
}

fn trimmed(raw: &[u8]) -> &[u8] {
    &raw[content(raw)]
}

fn decode(octets: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(octets) {
        Ok(text) => text.into(),
        Err(_) => octets.iter().map(|&octet| char::from(octet)).collect::<String>().into(),
    }
}

impl fmt::Display for TextRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_str(|text| f.pad(text))
    }
}

impl fmt::Debug for TextRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_str(|text| fmt::Debug::fmt(text, f))
    }
}

impl PartialEq for TextRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        other.with_str(|other| self == other)
    }
}

impl Eq for TextRef<'_> {}

impl PartialEq<str> for TextRef<'_> {
    fn eq(&self, other: &str) -> bool {
        self.with_str(|text| text == other)
    }
}

impl PartialEq<&str> for TextRef<'_> {
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

/// Owned text. It reads as a `str` by the rules of [`TextRef`], and compares as that `str`,
/// but keeps the octets it was made from, so that encoding writes them back.
///
/// ```
/// # use bufr_runtime::Text;
/// let station = Text::from_bytes(b"Troms\xf8  ");
/// assert_eq!(station, "Tromsø");
/// assert_eq!(station.as_bytes(), "Tromsø".as_bytes());
/// assert_eq!(station.raw_bytes(), b"Troms\xf8");
/// ```
#[derive(Clone, Default)]
pub struct Text {
    text: Box<str>,
    /// The octets, where they are more than `text` followed by spaces.
    raw: Option<Box<[u8]>>,
}

impl Text {
    /// Text with exactly these octets.
    pub fn from_bytes(raw: &[u8]) -> Self {
        let raw = &raw[..raw.iter().rposition(|&octet| octet != b' ').map_or(0, |last| last + 1)];
        let text: Box<str> = decode(trimmed(raw)).into();
        Self { raw: (text.as_bytes() != raw).then(|| raw.into()), text }
    }

    /// Whether it equals `Text::from(other)`, octet for octet.
    pub(crate) fn has_octets_of(&self, other: TextRef<'_>) -> bool {
        let mut octets = other.raw_bytes();
        self.raw_bytes().iter().all(|&own| octets.next() == Some(own))
            && octets.all(|it| it == b' ')
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The octets that encoding writes, before it pads them with spaces.
    pub fn raw_bytes(&self) -> &[u8] {
        self.raw.as_deref().unwrap_or(self.text.as_bytes())
    }
}

/// The octets to write for `raw` in a field of `octets`: padding may be shed, but nothing else.
pub(crate) fn fitted(raw: &[u8], octets: usize) -> Option<&[u8]> {
    if raw.len() <= octets {
        return Some(raw);
    }
    let is_padding = |octet: &u8| matches!(octet, 0 | b' ');
    raw[octets..].iter().all(is_padding).then(|| &raw[..octets])
}

/// `raw` in quotes for an error, with control characters escaped.
pub(crate) fn quoted(raw: &[u8]) -> String {
    format!("{:?}", decode(raw.trim_ascii_end()))
}

impl From<TextRef<'_>> for Text {
    fn from(text: TextRef<'_>) -> Self {
        text.with_raw(Self::from_bytes)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::from_bytes(text.as_bytes())
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::from_bytes(text.as_bytes())
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.text.into()
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text, f)
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl PartialEq<str> for Text {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::BitWriter;

    #[test]
    fn reads_alike_at_every_bit_offset() {
        for shift in 0..8 {
            let mut writer = BitWriter::default();
            writer.put(0, shift);
            b" S\xe3o Jo\0x".iter().for_each(|&octet| writer.put(octet.into(), 8));
            let text = TextRef::new(writer.finish(), shift as usize, 9).unwrap();
            assert_eq!(text, "São Jo");
            assert_eq!(text.to_str(), "São Jo");
            assert_eq!(Text::from(text).raw_bytes(), b" S\xe3o Jo\0x");
        }
    }

    #[test]
    fn aligned_text_is_borrowed() {
        assert!(matches!(TextRef::new(b"xEGLL ", 8, 5).unwrap().to_str(), Cow::Borrowed("EGLL")));
    }

    #[test]
    fn only_all_ones_is_missing() {
        assert!(TextRef::new(&[0x0f, 0xff, 0xf0], 4, 2).is_none());
        assert_eq!(TextRef::new(b"  ", 0, 2).unwrap(), "");
    }
}
