//! The search for messages, over a window on the input. Slices and streams share it.

use super::embedded::TableTracker;
use super::heading::{LOOK_BEHIND, NIL_BULLETIN_LENGTH, count_nil_bulletins};
use super::message::Frame;
use super::sections::{SECTION0_LENGTH, Sections, stated_length};
use super::{END, Message, START};
use crate::rules::TABLE_CATEGORY;
use crate::{Error, ErrorKind};

/// The part of the input that is in memory.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub bytes: &'a [u8],
    /// Where `bytes` starts in the input. It is never beyond [`Scanner::keep_from`].
    pub offset: u64,
    /// Whether the input ends where `bytes` does.
    pub is_last: bool,
}

impl<'a> Window<'a> {
    #[inline]
    fn onward(self, offset: u64) -> &'a [u8] {
        &self.bytes[(offset - self.offset) as usize..]
    }

    fn end(self) -> u64 {
        self.offset + self.bytes.len() as u64
    }
}

/// What the search came to next.
pub(super) enum Scanned {
    /// To be handed to [`Scanner::message`], with the same window.
    Found(Frame),
    Failed(Error),
    /// The window has to reach this offset, or the end of the input.
    Need(u64),
    End,
}

/// Why the word `BUFR` does not start a message.
enum Fault {
    /// Fewer than eight bytes are left.
    CutInSection0,
    Edition([u8; 4]),
    TooShort(usize),
    Cut {
        length: usize,
        present: usize,
    },
    NoEnd(usize),
    Sections(usize, Error),
}

#[derive(Clone, Debug)]
pub(super) struct Scanner {
    /// Where the search goes on.
    position: u64,
    /// Where the last message or false start ended. No heading starts before it.
    floor: u64,
    /// No message that starts here or later is wanted.
    stop: u64,
    /// The number of the next message; 0 where unknown.
    number: u64,
    /// Where the last failed message claimed to end. What is before it is likely its contents.
    failed_end: u64,
    /// How many bytes other than padding and `NIL` bulletins were passed over since the last message.
    stray: u64,
    /// The same before that message, unless an error accounts for them.
    stray_before: u64,
    nil_bulletins: u64,
    tables: TableTracker,
}

impl Scanner {
    #[inline]
    pub fn new(start: u64, stop: u64) -> Self {
        let (number, tables) = (u64::from(start == 0), TableTracker::default());
        Self {
            position: start,
            floor: start,
            stop,
            number,
            failed_end: 0,
            stray: 0,
            stray_before: 0,
            nil_bulletins: 0,
            tables,
        }
    }

    /// Takes the number of the next message, and the table messages that came before it.
    pub fn resume(&mut self, number: u64, tables: &[u8]) {
        self.number = number;
        super::messages(tables).flatten().for_each(|message| self.tables.gather(message));
    }

    /// The earliest byte that may still be looked at.
    #[inline]
    pub fn keep_from(&self) -> u64 {
        self.floor.max(self.position.saturating_sub(LOOK_BEHIND as u64))
    }

    /// The stray bytes before the last message, and those after it so far.
    pub fn stray_bytes(&self) -> (u64, u64) {
        (self.stray_before, if self.failed_end == 0 { self.stray } else { 0 })
    }

    pub fn nil_bulletins(&self) -> u64 {
        self.nil_bulletins
    }

    /// Says where in the input reading failed.
    pub fn locate(&self, error: Error) -> Error {
        error.in_message(Some(self.number).filter(|&number| number != 0), self.position)
    }

    #[inline(always)]
    pub fn step(&mut self, window: Window<'_>) -> Scanned {
        loop {
            if !window.onward(self.position).starts_with(START)
                && let Some(step) = self.search(&window)
            {
                return step;
            }
            if self.position >= self.stop {
                return Scanned::End;
            }
            let fault = match check(window.onward(self.position)) {
                Ok(sections) => return Scanned::Found(self.accept(sections)),
                Err(fault) => fault,
            };
            if let Some(step) = self.reject(fault, &window) {
                return step;
            }
        }
    }

    /// The message of a frame just found. Every frame has to come here, for the sake of its tables.
    #[inline(always)]
    pub fn message<'a>(&mut self, frame: Frame, window: Window<'a>) -> Message<'a> {
        let buffer = window.onward(frame.offset - u64::from(frame.lead));
        let bytes = window.onward(frame.offset);
        let tables = if Sections::category(bytes, bytes[SECTION0_LENGTH - 1]) == TABLE_CATEGORY {
            self.tables.gather(Message::new(buffer, frame, None));
            None
        } else {
            self.tables.in_force()
        };
        Message::new(buffer, frame, tables)
    }

    #[inline]
    fn accept(&mut self, sections: Sections) -> Frame {
        let lead = (self.position - self.keep_from()) as u32;
        let frame = Frame { sections, lead, number: self.number, offset: self.position };
        self.advance(sections.length.into());
        self.number += u64::from(self.number != 0);
        (self.stray_before, self.stray) = (self.stray_bytes().1, 0);
        self.failed_end = 0;
        frame
    }

    #[inline]
    fn advance(&mut self, length: u64) {
        self.position += length;
        self.floor = self.position;
    }

    /// Moves to the next word `BUFR`, or says what to do for lack of one.
    fn search(&mut self, window: &Window<'_>) -> Option<Scanned> {
        let rest = window.onward(self.position);
        if let Some(gap) = find_start(rest) {
            // A gap no longer than one heading is the usual case, and holds no other bulletin.
            self.pass_over(window, gap, gap > LOOK_BEHIND || self.position > self.floor);
            return None;
        }
        let begun = (1..START.len()).find(|&length| rest.ends_with(&START[..length])).unwrap_or(0);
        self.pass_over(window, rest.len() - begun, true);
        Some(if self.position >= self.stop {
            Scanned::End
        } else if !window.is_last {
            Scanned::Need(window.end() + 1)
        } else if begun > 1 || begun == 1 && self.is_likely_start(window) {
            self.reject(Fault::CutInSection0, window).unwrap_or(Scanned::End)
        } else {
            Scanned::End
        })
    }

    fn pass_over(&mut self, window: &Window<'_>, length: usize, may_hold_nil: bool) {
        let behind = (self.position - self.keep_from()) as usize;
        let bytes = &window.onward(self.keep_from())[..behind + length];
        let is_stray = |byte: &&u8| !matches!(byte, 0 | b' ' | 0xFF);
        self.position += length as u64;
        self.stray += bytes[behind..].iter().filter(is_stray).count() as u64;
        if may_hold_nil {
            let count = count_nil_bulletins(bytes, behind);
            self.nil_bulletins += count;
            self.stray = self.stray.saturating_sub(count * NIL_BULLETIN_LENGTH);
        }
    }

    /// Whether a last `B` stands where a message would. Some producers pad with stale bytes.
    fn is_likely_start(&self, window: &Window<'_>) -> bool {
        let lead = &window.onward(self.keep_from())[..(self.position - self.keep_from()) as usize];
        self.position.is_multiple_of(4) || lead.ends_with(b"\n") || lead.iter().all(|&b| b == 0)
    }

    /// Steps over a false start. Gives nothing for one that an earlier error accounts for.
    #[cold]
    fn reject(&mut self, fault: Fault, window: &Window<'_>) -> Option<Scanned> {
        let start = self.position;
        let (claim, is_accounted_for) = match fault {
            Fault::CutInSection0 if !window.is_last => {
                return Some(Scanned::Need(start + SECTION0_LENGTH as u64));
            }
            Fault::Cut { length, .. } if !window.is_last => {
                return Some(Scanned::Need(start + length as u64));
            }
            Fault::CutInSection0 => (SECTION0_LENGTH, start < self.failed_end),
            Fault::Edition(_) | Fault::TooShort(_) => (0, start < self.failed_end),
            // The input ends once, however many messages claim to run past that.
            Fault::Cut { length, .. } => (length, self.failed_end > window.end()),
            Fault::NoEnd(length) | Fault::Sections(length, _) => (length, false),
        };
        let step = (!is_accounted_for).then(|| Scanned::Failed(self.locate(fault.into_error())));
        self.number += u64::from(self.number != 0 && step.is_some());
        self.failed_end = self.failed_end.max(start + claim as u64);
        self.advance((START.len() as u64).min(window.end() - start));
        step
    }
}

fn find_start(bytes: &[u8]) -> Option<usize> {
    // Most gaps are a few bytes of padding or a heading, shorter than a vector search's set-up.
    const NEAR: usize = 64;
    let near = bytes.windows(START.len()).take(NEAR).position(|word| word == START);
    near.or_else(|| Some(NEAR + memchr::memmem::find(bytes.get(NEAR..)?, START)?))
}

/// Checks the message that `bytes` starts with, in constant time.
#[inline(always)]
fn check(bytes: &[u8]) -> Result<Sections, Fault> {
    let &[.., high, middle, low, edition] =
        bytes.first_chunk::<SECTION0_LENGTH>().ok_or(Fault::CutInSection0)?;
    if !(2..=4).contains(&edition) {
        return Err(Fault::Edition([high, middle, low, edition]));
    }
    let length = stated_length([high, middle, low]);
    if length < SECTION0_LENGTH + END.len() {
        return Err(Fault::TooShort(length));
    }
    let Some(message) = bytes.get(..length) else {
        return Err(Fault::Cut { length, present: bytes.len() });
    };
    if !message.ends_with(END) {
        return Err(Fault::NoEnd(length));
    }
    Sections::locate(message, edition).map_err(|error| Fault::Sections(length, error))
}

impl Fault {
    fn into_error(self) -> Error {
        let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let cause = match self {
            Self::CutInSection0 => "the message is cut short: the input ends in Section 0".into(),
            Self::Edition(octets) if octets.iter().all(is_text) => {
                "the word BUFR is followed by text, not by a length and an edition".into()
            }
            Self::Edition([.., edition @ (0 | 1)]) => {
                format!("BUFR edition {edition} is obsolete; editions 2, 3 and 4 can be read")
            }
            Self::Edition([.., edition]) => {
                format!("BUFR edition {edition} is unknown; editions 2, 3 and 4 can be read")
            }
            Self::TooShort(length) => {
                format!("the stated length of {length} bytes is too short for a message")
            }
            Self::Cut { length, present } => format!(
                "the message is cut short: it states a length of {length} bytes, \
                 but the input ends after {present}"
            ),
            Self::NoEnd(length) => format!(
                "there is no 7777 at the end of the stated length of {length} bytes; \
                 the message is damaged or cut short"
            ),
            Self::Sections(_, error) => return error,
        };
        Error::new(ErrorKind::Framing, cause)
    }
}
