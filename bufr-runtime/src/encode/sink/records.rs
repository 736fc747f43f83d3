//! Taking the fields of generated types.

use super::Sink;
use crate::encode::{Input, Output};
use crate::typed::{FieldValue, Record};
use crate::{Decimal, Error, ErrorKind};

impl Output for Sink<'_> {
    #[inline(never)]
    fn value<V: FieldValue>(&mut self, name: &str, value: &Option<V>) {
        let outcome = match value {
            Some(value) => self.put(value.as_input()),
            None => self.put(Input::Missing),
        };
        if let Err(error) = outcome {
            self.fail(error, name);
        }
    }

    fn record<T: Record>(&mut self, name: &str, record: &T) {
        if self.fault.is_none() {
            record.write(self);
            if self.fault.is_some() {
                self.fault_is_within(name, None);
            }
        }
    }

    fn array<T: Record>(&mut self, name: &str, items: &[T]) {
        if self.fault.is_some() {
            return;
        }
        for (index, item) in items.iter().enumerate() {
            item.write(self);
            if self.fault.is_some() {
                return self.fault_is_within(name, Some(index));
            }
        }
    }

    fn list<T: Record>(&mut self, name: &str, items: &[T]) {
        if let Err(error) = self.put_checked(Decimal::from(items.len() as i64).into()) {
            self.fail(about_count(error), name);
        }
        self.array(name, items);
        // The last copy of a delayed repetition is only compared when the cursor moves past it.
        if self.fault.is_none()
            && let Err(error) = self.expected()
        {
            self.fail(error, name);
        }
    }
}

impl Sink<'_> {
    #[cold]
    fn fail(&mut self, error: Error, name: &str) {
        self.fault.get_or_insert_with(|| error.within(name));
    }

    #[cold]
    fn fault_is_within(&mut self, name: &str, index: Option<usize>) {
        let step = index.map_or(name.to_owned(), |index| format!("{name}[{index}]"));
        self.fault = self.fault.take().map(|fault| fault.within(&step));
    }
}

#[cold]
fn about_count(error: Error) -> Error {
    match error.kind() {
        ErrorKind::OutOfRange => error.with_advice("that is the number of items"),
        _ => error,
    }
}
