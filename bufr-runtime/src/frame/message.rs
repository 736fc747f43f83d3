use std::fmt;
use std::sync::Arc;

use super::sections::{SECTION_PREFIX, SECTION3_PREFIX, Sections};
use super::{EmbeddedTables, Header, Heading};
use crate::{Descriptor, Error};

/// Zeros after an owned message, so that wide loads near its end stay on their fast path.
pub(super) const OWNED_SLACK: usize = 64;

/// Where a message stands in its input, and where its sections stand in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub sections: Sections,
    /// How many of the bytes before it may hold its heading.
    pub lead: u32,
    /// From 1; 0 where unknown.
    pub number: u64,
    pub offset: u64,
}

/// One message, borrowed from its input. Its framing is checked; its data is not yet read.
///
/// Messages come from [`messages`](super::messages) or a [`Reader`](super::Reader).
#[derive(Clone)]
pub struct Message<'a> {
    header: Header<'a>,
    /// The bytes that may hold its heading, the message, and whatever follows it in memory.
    pub(super) buffer: &'a [u8],
    pub(super) frame: Frame,
    pub(super) tables: Option<Arc<EmbeddedTables>>,
}

impl<'a> Message<'a> {
    #[inline(always)]
    pub(super) fn new(buffer: &'a [u8], frame: Frame, tables: Option<Arc<EmbeddedTables>>) -> Self {
        let header = frame.sections.header(&buffer[frame.lead as usize..]);
        Self { header, buffer, frame, tables }
    }

    /// What the message says about its origin, tables and time.
    #[inline]
    pub fn header(&self) -> &Header<'a> {
        &self.header
    }

    /// How many subsets the message states that it holds. It may be 0.
    #[inline]
    pub fn subset_count(&self) -> usize {
        let section3 = self.onward(self.frame.sections.section3);
        u16::from_be_bytes([section3[4], section3[5]]).into()
    }

    /// The descriptors as they stand in Section 3, unexpanded.
    #[inline]
    pub fn descriptors(
        &self,
    ) -> impl ExactSizeIterator<Item = Descriptor> + DoubleEndedIterator + Clone + use<'a> {
        let (pairs, _) = self.descriptor_bytes().as_chunks();
        pairs.iter().map(|&pair| Descriptor::from_bits(u16::from_be_bytes(pair)))
    }

    /// The sequence of Section 3 that tells what the message is, to choose a type by.
    ///
    /// That is the first sequence of the categories of whole reports (07 and up), or else the
    /// first of measurements (02 to 06), or else the first. So `301150 307080` gives 307080.
    pub fn main_sequence(&self) -> Option<Descriptor> {
        let sequences = self.descriptors().filter(|descriptor| descriptor.f() == 3);
        sequences.min_by_key(|sequence| (sequence.x() < 7, sequence.x() < 2))
    }

    /// The whole message, from `BUFR` to `7777`.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        &self.onward(0)[..self.frame.sections.length as usize]
    }

    /// The number of the message in its input, from 1. Messages that failed count too.
    ///
    /// It is `None` only from a [`Reader::with_range`](super::Reader::with_range) that did not read
    /// the start of its file.
    #[inline]
    pub fn number(&self) -> Option<u64> {
        Some(self.frame.number).filter(|&number| number != 0)
    }

    /// Where the word `BUFR` stands in the input, in bytes from its start.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.frame.offset
    }

    /// The heading of the GTS bulletin, if one stands just before this message.
    pub fn heading(&self) -> Option<Heading<'a>> {
        Heading::find(&self.buffer[..self.frame.lead as usize])
    }

    /// A copy that can outlive the input or move to another thread.
    pub fn into_owned(self) -> OwnedMessage {
        let length = (self.frame.lead + self.frame.sections.length) as usize;
        let mut buffer = Vec::with_capacity(length + OWNED_SLACK);
        buffer.extend_from_slice(&self.buffer[..length]);
        buffer.extend_from_slice(&[0; OWNED_SLACK]);
        OwnedMessage { buffer: buffer.into(), frame: self.frame, tables: self.tables }
    }

    #[inline]
    fn onward(&self, offset: u32) -> &'a [u8] {
        &self.buffer[(self.frame.lead + offset) as usize..]
    }
}

/// For the decoders of this project.
#[doc(hidden)]
impl<'a> Message<'a> {
    /// Section 3's descriptors, two bytes each.
    #[inline]
    pub fn descriptor_bytes(&self) -> &'a [u8] {
        let start = self.frame.sections.section3 + SECTION3_PREFIX as u32;
        &self.onward(start)[..(self.frame.sections.section4 - start) as usize & !1]
    }

    /// Section 4 after its first four octets.
    #[inline]
    pub fn data(&self) -> &'a [u8] {
        let Sections { section4, data_end, .. } = self.frame.sections;
        &self.data_with_slack()[..(data_end - section4) as usize - SECTION_PREFIX]
    }

    /// The data and all that follows it in memory, so that wide loads seldom meet the end.
    #[inline]
    pub fn data_with_slack(&self) -> &'a [u8] {
        self.onward(self.frame.sections.section4 + SECTION_PREFIX as u32)
    }

    /// Adds this message's number and offset to an error.
    #[cold]
    pub fn locate(&self, error: Error) -> Error {
        error.in_message(self.number(), self.offset())
    }

    /// The latest set of table messages before this one. Table messages themselves have none.
    #[inline]
    pub fn embedded_tables(&self) -> Option<&Arc<EmbeddedTables>> {
        self.tables.as_ref()
    }
}

impl fmt::Debug for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("number", &self.number())
            .field("offset", &self.offset())
            .field("length", &self.bytes().len())
            .field("heading", &self.heading())
            .field("header", &self.header)
            .field("subset_count", &self.subset_count())
            .field("descriptors", &self.descriptors().collect::<Vec<_>>())
            .finish()
    }
}

/// A [`Message`] that owns its bytes, to keep or to hand to another thread.
#[derive(Clone)]
pub struct OwnedMessage {
    buffer: Box<[u8]>,
    frame: Frame,
    tables: Option<Arc<EmbeddedTables>>,
}

impl OwnedMessage {
    /// The message, with its number, offset and heading. This copies no bytes.
    #[inline]
    pub fn as_message(&self) -> Message<'_> {
        Message::new(&self.buffer, self.frame, self.tables.clone())
    }
}

impl From<Message<'_>> for OwnedMessage {
    fn from(message: Message<'_>) -> Self {
        message.into_owned()
    }
}

impl fmt::Debug for OwnedMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_message().fmt(f)
    }
}
