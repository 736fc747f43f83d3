//! One walk over a generated struct's fields, which serves both encoding and `Debug`.

use std::fmt::{self, DebugStruct};

use super::record::{FieldValue, Record};
use crate::encode::Output;

/// Is shown each field of a struct with its name, in wire order.
pub trait FieldVisitor {
    /// A number or a text.
    fn value<V: FieldValue>(&mut self, name: &str, value: &Option<V>);

    /// A number that is never missing.
    fn bits<V: FieldValue + Copy>(&mut self, name: &str, value: V);

    /// A nested sequence.
    fn record<T: Record>(&mut self, name: &str, record: &T);

    /// A fixed replication.
    fn array<T: Record>(&mut self, name: &str, items: &[T]);

    /// A delayed replication of none or one.
    fn optional<T: Record>(&mut self, name: &str, item: &Option<T>);

    /// Any other delayed replication.
    fn list<T: Record>(&mut self, name: &str, items: &[T]);
}

impl<O: Output> FieldVisitor for O {
    #[inline(always)]
    fn value<V: FieldValue>(&mut self, name: &str, value: &Option<V>) {
        Output::value(self, name, value);
    }

    #[inline(always)]
    fn bits<V: FieldValue + Copy>(&mut self, name: &str, value: V) {
        Output::value(self, name, &Some(value));
    }

    #[inline(always)]
    fn record<T: Record>(&mut self, name: &str, record: &T) {
        Output::record(self, name, record);
    }

    #[inline(always)]
    fn array<T: Record>(&mut self, name: &str, items: &[T]) {
        Output::array(self, name, items);
    }

    #[inline(always)]
    fn optional<T: Record>(&mut self, name: &str, item: &Option<T>) {
        Output::list(self, name, item.as_slice());
    }

    #[inline(always)]
    fn list<T: Record>(&mut self, name: &str, items: &[T]) {
        Output::list(self, name, items);
    }
}

struct DebugFields<'a, 'f>(DebugStruct<'a, 'f>);

impl FieldVisitor for DebugFields<'_, '_> {
    fn value<V: FieldValue>(&mut self, name: &str, value: &Option<V>) {
        self.0.field(name, value);
    }

    fn bits<V: FieldValue + Copy>(&mut self, name: &str, value: V) {
        self.0.field(name, &value);
    }

    fn record<T: Record>(&mut self, name: &str, record: &T) {
        self.0.field(name, record);
    }

    fn array<T: Record>(&mut self, name: &str, items: &[T]) {
        self.0.field(name, &items);
    }

    fn optional<T: Record>(&mut self, name: &str, item: &Option<T>) {
        self.0.field(name, item);
    }

    fn list<T: Record>(&mut self, name: &str, items: &[T]) {
        self.0.field(name, &items);
    }
}

/// Prints what `#[derive(Debug)]` would for the struct called `name`.
pub fn debug_record<T: Record>(record: &T, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut fields = DebugFields(f.debug_struct(name));
    record.write(&mut fields);
    fields.0.finish()
}

/// A view prints as its owned form.
pub fn debug_view<T: Record>(view: T::View<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Debug::fmt(&T::from_view(view), f)
}
