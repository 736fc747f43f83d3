//! Finding messages in files, and their sections other than the data.

mod embedded;
mod header;
mod heading;
mod message;
mod reader;
mod scan;
mod sections;
mod slice;
#[doc(hidden)]
pub mod store;
mod time;
mod write;

#[doc(hidden)]
pub use embedded::EmbeddedTables;
pub use header::Header;
#[doc(hidden)]
pub use header::Quirks;
pub use heading::Heading;
pub use message::{Message, OwnedMessage};
pub use reader::Reader;
pub use slice::{Messages, messages};
pub use time::TypicalTime;
#[doc(hidden)]
pub use write::write_message;

const START: &[u8; 4] = b"BUFR";
const END: &[u8; 4] = b"7777";

/// The most that Section 0's three octets can state.
const MAX_LENGTH: usize = (1 << 24) - 1;
