//! A hash of a record's fields, which tells whether two generated types have the same layout.

use super::{Field, FieldKind, Length, Model, RecordType};
use crate::Tables;

impl Model {
    /// The same for two records whose fields have the same names, places, codings and units.
    ///
    /// Generated source may be committed, so it does not depend on the compiler or the platform.
    pub fn fingerprint(&self, tables: &Tables, record: &RecordType) -> u64 {
        let mut digest = Digest { model: self, tables, state: 0xcbf2_9ce4_8422_2325 };
        digest.record(record);
        digest.state
    }
}

/// 64-bit FNV-1a.
struct Digest<'a> {
    model: &'a Model,
    tables: &'a Tables,
    state: u64,
}

impl Digest<'_> {
    fn octets(&mut self, octets: &[u8]) {
        for &octet in octets {
            self.state = (self.state ^ u64::from(octet)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn numbers(&mut self, numbers: &[i64]) {
        numbers.iter().for_each(|number| self.octets(&number.to_le_bytes()));
    }

    fn record(&mut self, record: &RecordType) {
        self.numbers(&[record.fields.len() as i64]);
        record.fields.iter().for_each(|field| self.field(field));
    }

    fn field(&mut self, field: &Field) {
        self.octets(field.name.as_bytes());
        self.numbers(&[field.descriptor.to_bits().into(), field.member.into()]);
        match &field.kind {
            FieldKind::Value(leaf) => {
                let coding = leaf.coding;
                self.numbers(&[coding.width.into(), coding.scale.into(), coding.reference]);
                let (role, kind) = (leaf.role as u8, leaf.kind as u8);
                self.octets(&[role, kind, leaf.reference_width, coding.can_miss.into()]);
                let unit = self.tables.element(leaf.descriptor).map_or("", |entry| &entry.unit);
                self.octets(unit.as_bytes());
            }
            FieldKind::Record(id) => self.record(&self.model.records[*id]),
            FieldKind::List(length, item) => {
                self.numbers(&match *length {
                    Length::Fixed(count) => [0, count.into()],
                    Length::Optional => [1, 1],
                    Length::Delayed(most) => [1, most.into()],
                    Length::Repeated(most) => [2, most.into()],
                    Length::Derived => [3, 0],
                });
                self.field(item);
            }
        }
    }
}
