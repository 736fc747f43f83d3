use std::fmt;
use std::iter::FusedIterator;

use super::Message;
use super::scan::{Scanned, Scanner, Window};
use crate::Result;

/// The messages in `bytes`, in order, without copying them.
///
/// Bulletin headings, length prefixes and padding between messages are stepped over. A damaged
/// message, or the word `BUFR` outside a message, is one error, and the search goes on just after
/// that word. For input that is not in memory, use a [`Reader`](super::Reader).
///
/// ```
/// # use bufr_runtime::frame::{Header, messages, write_message};
/// # let mut bytes = b"ISMD01 LIIB 210600 CCA\r\r\n".to_vec();
/// # write_message(&Header::new().with_centre(80), &["001001".parse()?], 1, &[32], &mut bytes)?;
/// for message in messages(&bytes) {
///     let message = message?;
///     assert_eq!(message.header().centre(), 80);
///     assert_eq!(message.heading().and_then(|heading| heading.indicator()), Some("CCA"));
/// }
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[inline]
pub fn messages(bytes: &[u8]) -> Messages<'_> {
    Messages { bytes, scanner: Scanner::new(0, u64::MAX) }
}

/// The iterator that [`messages`] gives.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Messages<'a> {
    bytes: &'a [u8],
    scanner: Scanner,
}

impl<'a> Iterator for Messages<'a> {
    type Item = Result<Message<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let window = Window { bytes: self.bytes, offset: 0, is_last: true };
        match self.scanner.step(window) {
            Scanned::Found(frame) => Some(Ok(self.scanner.message(frame, window))),
            Scanned::Failed(error) => Some(Err(error)),
            Scanned::Need(_) | Scanned::End => None,
        }
    }
}

impl FusedIterator for Messages<'_> {}

impl fmt::Debug for Messages<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").field("length", &self.bytes.len()).finish_non_exhaustive()
    }
}
