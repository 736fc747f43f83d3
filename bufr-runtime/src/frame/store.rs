//! Copies of many messages in one allocation.

use std::sync::Arc;

use super::message::{Frame, OWNED_SLACK};
use super::{EmbeddedTables, Message};

/// Holds messages that a thread has taken from a shared source. Its memory is used again.
#[derive(Debug, Default)]
pub struct MessageStore {
    bytes: Vec<u8>,
}

/// A message's place in a [`MessageStore`].
#[derive(Debug)]
pub struct Stored {
    start: usize,
    frame: Frame,
    tables: Option<Arc<EmbeddedTables>>,
}

impl MessageStore {
    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, message: Message<'_>) -> Stored {
        let (start, Message { buffer, frame, tables, .. }) = (self.bytes.len(), message);
        self.bytes.extend_from_slice(&buffer[..(frame.lead + frame.sections.length) as usize]);
        Stored { start, frame, tables }
    }

    /// Follows the last message with zeros, which make it quicker to read.
    pub fn pad(&mut self) {
        self.bytes.extend_from_slice(&[0; OWNED_SLACK]);
    }

    #[inline(always)]
    pub fn get(&self, stored: Stored) -> Message<'_> {
        Message::new(&self.bytes[stored.start..], stored.frame, stored.tables)
    }
}
