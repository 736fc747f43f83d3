//! The table messages that NCEP's files carry, gathered into sets as they go by.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Message, OwnedMessage};
use crate::rules::TABLE_CATEGORY;

/// The most memory that one set may take. Real sets take under 100 kB.
const MAX_SET_SIZE: usize = 4 << 20;
/// What keeping a message costs beyond its bytes.
const MESSAGE_OVERHEAD: usize = 192;

/// A run of table messages, which holds until the next such run in the same input.
#[derive(Debug, Default)]
pub struct EmbeddedTables {
    id: u64,
    messages: Vec<OwnedMessage>,
    size: usize,
}

impl EmbeddedTables {
    /// The set that a message after `bytes` would be read with.
    pub fn at_end_of(bytes: &[u8]) -> Option<Arc<Self>> {
        let mut tracker = TableTracker::default();
        for message in super::messages(bytes).flatten() {
            match message.header().category() {
                TABLE_CATEGORY => tracker.gather(message),
                _ => drop(tracker.in_force()),
            }
        }
        tracker.in_force()
    }

    /// Never 0, and never shared with another set in this process.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The messages of the set that have subsets, with their places in the input.
    pub fn messages(&self) -> impl ExactSizeIterator<Item = Message<'_>> {
        self.messages.iter().map(OwnedMessage::as_message)
    }

    /// Whether the set outgrew its 4 MiB, so that its later messages were not kept.
    pub fn is_truncated(&self) -> bool {
        self.size > MAX_SET_SIZE
    }

    /// Whether the two sets have the same messages.
    pub fn repeats(&self, other: &Self) -> bool {
        self.id == other.id
            || self.is_truncated() == other.is_truncated()
                && self.messages().map(|m| m.bytes()).eq(other.messages().map(|m| m.bytes()))
    }
}

/// The set in force, and the one being gathered.
#[derive(Clone, Debug, Default)]
pub(super) struct TableTracker {
    current: Option<Arc<EmbeddedTables>>,
    gathered: Vec<OwnedMessage>,
    gathered_size: usize,
}

impl TableTracker {
    /// Takes in a table message. One without subsets ends its set.
    #[cold]
    pub fn gather(&mut self, message: Message<'_>) {
        if message.subset_count() == 0 {
            return self.end_set();
        }
        let size = message.bytes().len() + MESSAGE_OVERHEAD;
        self.gathered_size = self.gathered_size.saturating_add(size);
        if self.gathered_size <= MAX_SET_SIZE {
            self.gathered.push(message.into_owned());
        }
    }

    /// The set for a message that is not a table message.
    #[inline]
    pub fn in_force(&mut self) -> Option<Arc<EmbeddedTables>> {
        if self.gathered_size != 0 {
            self.end_set();
        }
        self.current.clone()
    }

    #[cold]
    fn end_set(&mut self) {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let set = EmbeddedTables {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            messages: mem::take(&mut self.gathered),
            size: mem::take(&mut self.gathered_size),
        };
        // Files joined end to end repeat their tables; keeping the set keeps decoders' caches warm.
        if set.size != 0 && !self.current.as_ref().is_some_and(|current| current.repeats(&set)) {
            self.current = Some(Arc::new(set));
        }
    }
}
