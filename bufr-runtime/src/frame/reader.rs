use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::iter::FusedIterator;
use std::ops::Range;

use super::scan::{Scanned, Scanner, Window};
use super::{MAX_LENGTH, Message, OwnedMessage};
use crate::Result;
use crate::rules::TABLE_CATEGORY;

/// Large enough to make system calls rare, and small enough to stay in the processor's cache.
const BUFFER_LENGTH: usize = 128 << 10;

/// Reads messages from a file or stream of any length, in bounded memory.
///
/// It finds the same messages and errors as [`messages`](super::messages). It does its own
/// buffering, and holds little more than the longest length that a message states, which is below
/// 16 MiB. A failure to read is one error, and ends the messages.
///
/// [`next_message`](Self::next_message) lends each message out of the buffer. As an [`Iterator`],
/// the reader gives copies that can be kept.
///
/// ```
/// # use bufr_runtime::frame::{Header, Reader, write_message};
/// # let mut bytes = Vec::new();
/// # write_message(&Header::new(), &["001001".parse()?], 1, &[32], &mut bytes)?;
/// # let file = &bytes[..];
/// let mut reader = Reader::new(file);
/// let mut subsets = 0;
/// while let Some(message) = reader.next_message() {
///     subsets += message?.subset_count();
/// }
/// assert_eq!(subsets, 1);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub struct Reader<R> {
    source: R,
    buffer: Buffer,
    scanner: Scanner,
    /// What starts before this offset is read only to find the place.
    first_wanted: u64,
    has_failed: bool,
}

impl<R: Read> Reader<R> {
    /// Reads `source` from where it stands, which counts as offset 0.
    pub fn new(source: R) -> Self {
        Self::starting_at(source, 0, 0..u64::MAX)
    }

    /// Goes on from a message that an earlier reading of the file found: `source` stands at
    /// `range.start`, where message `number` starts, and `tables` are the table messages in force.
    #[doc(hidden)]
    pub fn resuming(source: R, range: Range<u64>, number: u64, tables: &[u8]) -> Self {
        let mut reader = Self::starting_at(source, range.start, range);
        reader.scanner.resume(number, tables);
        reader
    }

    fn starting_at(source: R, offset: u64, wanted: Range<u64>) -> Self {
        Self {
            source,
            buffer: Buffer { bytes: Vec::new(), filled: 0, offset, is_last: false },
            scanner: Scanner::new(offset, wanted.end),
            first_wanted: wanted.start,
            has_failed: false,
        }
    }

    /// The next message, borrowed until the next call; `None` at the end.
    pub fn next_message(&mut self) -> Option<Result<Message<'_>>> {
        while !self.has_failed {
            match self.scanner.step(self.buffer.window()) {
                Scanned::Found(frame) if frame.offset < self.first_wanted => {
                    self.scanner.message(frame, self.buffer.window());
                }
                Scanned::Found(frame) => {
                    return Some(Ok(self.scanner.message(frame, self.buffer.window())));
                }
                Scanned::Failed(error) if error.byte_offset() < Some(self.first_wanted) => {}
                Scanned::Failed(error) => return Some(Err(error)),
                Scanned::Need(end) => {
                    let wanted = self.scanner.keep_from()..end;
                    if let Err(error) = self.buffer.fill(&mut self.source, wanted) {
                        self.has_failed = true;
                        return Some(Err(self.scanner.locate(error.into())));
                    }
                }
                Scanned::End => break,
            }
        }
        None
    }

    /// How many bytes were neither in a message nor padding, and are not part of an error: before
    /// the last message given, and after it.
    #[doc(hidden)]
    pub fn stray_bytes(&self) -> (u64, u64) {
        self.scanner.stray_bytes()
    }

    /// How many GTS bulletins so far had `NIL` in place of a message. They are not stray bytes.
    #[doc(hidden)]
    pub fn nil_bulletins(&self) -> u64 {
        self.scanner.nil_bulletins()
    }

    /// The source, which may have been read beyond the last message given.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Gives the source back. What was read ahead is lost.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Reads the messages whose first byte lies in `range`, for sharing a file among workers.
    ///
    /// Adjoining ranges give each message exactly once, wherever they are cut. To tell a message
    /// from one quoted inside another, the reader scans up to 16 MiB before the range, so ranges are
    /// best a good deal longer than that. A file that starts with its own tables, as NCEP's do, is
    /// scanned from its start. Messages have a [`number`](Message::number) only where the scan
    /// began at the start of the file.
    ///
    /// # Errors
    ///
    /// If seeking fails, or reading the start of the file does.
    ///
    /// ```
    /// # use bufr_runtime::frame::{Header, Reader, write_message};
    /// # let mut bytes = Vec::new();
    /// # for _ in 0..3 {
    /// #     write_message(&Header::new(), &["001001".parse()?], 1, &[32], &mut bytes)?;
    /// # }
    /// # let open = || std::io::Cursor::new(&bytes);
    /// let first = Reader::with_range(open(), 0..70)?;
    /// let second = Reader::with_range(open(), 70..u64::MAX)?;
    /// assert_eq!((first.count(), second.count()), (2, 1));
    /// # Ok::<(), bufr_runtime::Error>(())
    /// ```
    pub fn with_range(mut source: R, range: Range<u64>) -> Result<Self> {
        let length = source.seek(SeekFrom::End(0))?;
        let range = if range.start < range.end.min(length) { range } else { 0..0 };
        let mut offset = range.start.saturating_sub(MAX_LENGTH as u64);
        if offset > 0 && starts_with_tables(&mut source)? {
            offset = 0;
        }
        source.seek(SeekFrom::Start(offset))?;
        Ok(Self::starting_at(source, offset, range))
    }
}

fn starts_with_tables(source: &mut (impl Read + Seek)) -> Result<bool> {
    source.rewind()?;
    let mut reader = Reader::starting_at(source, 0, 0..BUFFER_LENGTH as u64);
    while let Some(result) = reader.next_message() {
        match result {
            Ok(message) => return Ok(message.header().category() == TABLE_CATEGORY),
            Err(error) if error.kind() == crate::ErrorKind::Io => return Err(error),
            Err(_) => {}
        }
    }
    Ok(false)
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<OwnedMessage>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_message()?.map(Message::into_owned))
    }
}

impl<R: Read> FusedIterator for Reader<R> {}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("offset", &self.scanner.keep_from()).finish_non_exhaustive()
    }
}

struct Buffer {
    bytes: Vec<u8>,
    filled: usize,
    /// Where `bytes` starts in the input.
    offset: u64,
    is_last: bool,
}

impl Buffer {
    #[inline]
    fn window(&self) -> Window<'_> {
        Window { bytes: &self.bytes[..self.filled], offset: self.offset, is_last: self.is_last }
    }

    /// Reads until the buffer holds `wanted`, or the input ends.
    fn fill(&mut self, source: &mut dyn Read, wanted: Range<u64>) -> io::Result<()> {
        while self.offset + (self.filled as u64) < wanted.end && !self.is_last {
            if self.filled == self.bytes.len() {
                self.make_room(&wanted);
            }
            match source.read(&mut self.bytes[self.filled..]) {
                Ok(0) => self.is_last = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn make_room(&mut self, wanted: &Range<u64>) {
        let spent = (wanted.start - self.offset) as usize;
        self.bytes.copy_within(spent..self.filled, 0);
        self.filled -= spent;
        self.offset = wanted.start;

        // The spare sixteenth keeps time linear when false starts each claim a little more than is
        // held. Doubling means that memory follows the bytes that came, not the length claimed.
        let needed = (wanted.end - wanted.start) as usize;
        let length = (needed + needed / 16).min(self.filled * 2).max(BUFFER_LENGTH);
        if length > self.bytes.len() {
            self.bytes.reserve_exact(length - self.bytes.len());
            self.bytes.resize(length, 0);
        }
    }
}
