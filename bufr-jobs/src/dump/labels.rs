//! Each element's name and unit, looked up and escaped once rather than for every value.

use bufr_typed::Message;
use bufr_typed::tables::TableId;
use bufr_typed::untyped::{Role, Value};

/// Elements have F = 0, which leaves 14 bits.
const ELEMENTS: usize = 1 << 14;

#[derive(Default)]
pub struct Labels {
    /// What the tables were chosen by: the header, and the tables in the file.
    tables: Option<(TableId, Option<u64>)>,
    /// For each element, where its label stands in `bytes`; empty where it has none yet.
    places: Vec<(u32, u32)>,
    known: Vec<u16>,
    bytes: Vec<u8>,
}

impl Labels {
    pub fn use_tables_of(&mut self, message: &Message<'_>) {
        let header = message.header();
        let mut id = TableId::new(header.master_version());
        id = id.with_local(header.centre(), header.sub_centre(), header.local_version());
        id.master_table = header.master_table();
        let tables = Some((id, message.embedded_tables().map(|set| set.id())));
        if tables != self.tables {
            self.tables = tables;
            self.places.resize(ELEMENTS, (0, 0));
            self.known.drain(..).for_each(|bits| self.places[usize::from(bits)] = (0, 0));
            self.bytes.clear();
        }
    }

    /// Appends what `label` makes of the value. That may depend only on its name and unit.
    #[inline]
    pub fn push(
        &mut self,
        line: &mut Vec<u8>,
        value: Value<'_>,
        label: fn(&mut Vec<u8>, Value<'_>),
    ) {
        let bits = value.descriptor().to_bits();
        let place =
            self.places.get_mut(usize::from(bits)).filter(|_| value.role() == Role::Element);
        let Some((start, end)) = place else { return label(line, value) };
        if start == end {
            *start = self.bytes.len() as u32;
            label(&mut self.bytes, value);
            *end = self.bytes.len() as u32;
            self.known.push(bits);
        }
        line.extend_from_slice(&self.bytes[*start as usize..*end as usize]);
    }
}
