//! From values in wire order to a data section.

mod fast;
mod input;
mod output;
mod sink;
mod step_cursor;

use fast::FastEncoder;
pub use input::Input;
pub use output::{Notes, Scratch};
pub use sink::{CodeTables, Sink};
pub(crate) use step_cursor::over_limit;

use crate::typed::{FieldValue, Record};

/// Takes the fields of a generated type, in wire order. `name` is the field's, for an error.
pub trait Output {
    fn value<V: FieldValue>(&mut self, name: &str, value: &Option<V>);

    /// A nested sequence.
    fn record<T: Record>(&mut self, name: &str, record: &T);

    /// A fixed replication.
    fn array<T: Record>(&mut self, name: &str, items: &[T]);

    /// A delayed replication, with its count.
    fn list<T: Record>(&mut self, name: &str, items: &[T]);
}
