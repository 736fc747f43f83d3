use std::fmt;

/// How many bytes before a message are searched for its heading.
pub(super) const LOOK_BEHIND: usize = 48;

/// Line ends and a Fortran record word, of either byte order, may stand between a heading and its message.
const MAX_GAP: usize = 12;

/// `A` is a capital, `9` a digit and `X` either.
const SHAPE: &[u8; 22] = b"AAAA99 XXXX 999999 AAA";
const SHORT_LENGTH: usize = 18;

/// The abbreviated heading of a GTS bulletin: `TTAAii CCCC YYGGgg`, and perhaps `BBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Heading<'a>(&'a str);

impl<'a> Heading<'a> {
    /// The heading that `before` ends with.
    pub(super) fn find(before: &'a [u8]) -> Option<Self> {
        (0..=MAX_GAP.min(before.len())).find_map(|gap| {
            let (line, rest) = before.split_at(before.len() - gap);
            let blank = match rest {
                [blank @ .., 0, _, _, _] | [blank @ .., _, _, _, 0] => blank,
                _ => rest,
            };
            if !blank.trim_ascii().is_empty() {
                return None;
            }
            [SHAPE.len(), SHORT_LENGTH].into_iter().find_map(|length| {
                let text = &line[line.len().checked_sub(length)?..];
                let fits = text.iter().zip(SHAPE).all(|(byte, shape)| match shape {
                    b'A' => byte.is_ascii_uppercase(),
                    b'9' => byte.is_ascii_digit(),
                    b'X' => byte.is_ascii_uppercase() || byte.is_ascii_digit(),
                    _ => byte == shape,
                });
                if fits { str::from_utf8(text).ok().map(Self) } else { None }
            })
        })
    }

    /// The whole heading, such as `ISMD01 LIIB 210600 CCA`.
    pub fn as_str(self) -> &'a str {
        self.0
    }

    /// `TTAAii`: the kind of data, its area and the bulletin's number.
    pub fn designator(self) -> &'a str {
        &self.0[..6]
    }

    /// `CCCC`: the location indicator of the centre that compiled the bulletin.
    pub fn originator(self) -> &'a str {
        &self.0[7..11]
    }

    /// `YYGGgg`: the day of the month, the hour and the minute.
    pub fn day_and_time(self) -> &'a str {
        &self.0[12..SHORT_LENGTH]
    }

    /// `BBB`: `RRx` for a delayed bulletin, `CCx` for a correction, `AAx` for an amendment.
    pub fn indicator(self) -> Option<&'a str> {
        self.0.get(SHORT_LENGTH + 1..)
    }
}

impl fmt::Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

/// The most bytes of a bulletin whose text is `NIL`, with its length prefix, starting line,
/// heading and ending.
pub(super) const NIL_BULLETIN_LENGTH: u64 = 64;

/// How many bulletins in `bytes` have `NIL` for their text, and end that word at `from` or later.
#[cold]
pub(super) fn count_nil_bulletins(bytes: &[u8], from: usize) -> u64 {
    let is_nil = |&last: &usize| {
        bytes[..=last].split_last_chunk::<3>().is_some_and(|(before, word)| {
            word.eq_ignore_ascii_case(b"NIL") && Heading::find(before).is_some()
        })
    };
    memchr::memchr2_iter(b'L', b'l', &bytes[from..]).map(|at| from + at).filter(is_nil).count()
        as u64
}
