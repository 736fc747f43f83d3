//! The text around each element's values, looked up and escaped once rather than for every value.

use bufr_typed::tables::{ElementKind, TableId};
use bufr_typed::untyped::{Role, Value};
use bufr_typed::{Decimal, Descriptor, Message};

/// The messages of a file often alternate between a few versions of the tables.
const MOST_TABLES: usize = 32;
/// Shorter texts are padded to this length.
const PIECE: usize = 96;

/// A figure, with the width of its flags, and what was printed for it.
type Meaning = (Option<(i64, u16)>, Vec<u8>);

/// What a format prints before and after a value.
#[derive(Default)]
pub struct Label {
    /// To be filled, and then printed by [`Label::push_before`] and [`Label::push_after`].
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    /// Of those two, without their padding.
    lengths: [usize; 2],
    /// How many columns `before` takes on a terminal.
    pub columns: usize,
    /// Whether its numbers are from a code or flag table.
    pub has_meanings: bool,
    pub is_text: bool,
    is_flags: bool,
    meanings: Vec<Meaning>,
}

impl Label {
    /// Appends what `explain` makes of a value from a code or flag table.
    #[inline]
    pub fn push_meaning(
        &mut self,
        line: &mut Vec<u8>,
        value: Value<'_>,
        number: Decimal,
        explain: fn(&mut Vec<u8>, Value<'_>),
    ) {
        if self.meanings.is_empty() || number.scale() != 0 {
            return explain(line, value);
        }
        let figure = number.digits();
        let key = Some((figure, if self.is_flags { value.field().width() } else { 0 }));
        let place = figure as u32 % self.meanings.len() as u32;
        let (known, text) = &mut self.meanings[place as usize];
        if *known != key {
            *known = key;
            text.clear();
            explain(text, value);
        }
        line.extend_from_slice(text);
    }

    /// Lets [`push_piece`] copy its texts without a call.
    fn pad(&mut self) {
        self.lengths = [self.before.len(), self.after.len()];
        for text in [&mut self.before, &mut self.after] {
            text.resize(text.len().max(PIECE), 0);
        }
    }

    #[inline(always)]
    pub fn push_before(&self, line: &mut Vec<u8>) {
        push_piece(line, &self.before, self.lengths[0]);
    }

    #[inline(always)]
    pub fn push_after(&self, line: &mut Vec<u8>) {
        push_piece(line, &self.after, self.lengths[1]);
    }

    #[inline(never)]
    fn fill(&mut self, value: Value<'_>, make: fn(&mut Self, Value<'_>)) {
        let kind = value.field().kind();
        self.is_text = kind == ElementKind::Text;
        self.is_flags = kind == ElementKind::Flags;
        self.has_meanings = self.is_flags || kind == ElementKind::Code;
        self.before.clear();
        self.after.clear();
        make(self, value);
    }
}

/// Appends `length` bytes of a padded text. A copy of a fixed length takes no call.
#[inline(always)]
fn push_piece(line: &mut Vec<u8>, padded: &[u8], length: usize) {
    let end = line.len() + length;
    match padded.as_array::<PIECE>() {
        Some(piece) => line.extend_from_slice(piece),
        None => line.extend_from_slice(padded),
    }
    line.truncate(end);
}

/// What the tables were chosen by: the header, and the tables in the file.
pub type TablesKey = (TableId, Option<u64>);

#[derive(Default)]
struct LabelSet {
    tables: Option<TablesKey>,
    /// By the bits of a descriptor: its index among the labels plus 1, or 0.
    numbers: Vec<u16>,
    labels: Vec<Label>,
    /// The text for the centre, which is part of `tables`.
    centre: Vec<u8>,
}

#[derive(Default)]
pub struct Labels {
    current: LabelSet,
    others: Vec<LabelSet>,
    /// For a value whose descriptor does not settle its label.
    passing: Label,
}

impl Labels {
    pub fn tables(&self) -> Option<TablesKey> {
        self.current.tables
    }

    pub fn use_tables_of(&mut self, message: &Message<'_>) {
        let header = message.header();
        let mut id = TableId::new(header.master_version());
        id = id.with_local(header.centre(), header.sub_centre(), header.local_version());
        id.master_table = header.master_table();
        let tables = Some((id, message.embedded_tables().map(|set| set.id())));
        if tables == self.current.tables {
            return;
        }
        let set = match self.others.iter().position(|set| set.tables == tables) {
            Some(at) => self.others.remove(at),
            None => LabelSet { tables, numbers: vec![0; 1 << 16], ..LabelSet::default() },
        };
        self.others.insert(0, std::mem::replace(&mut self.current, set));
        self.others.truncate(MOST_TABLES);
    }

    /// The label that `make` gives the value. That may depend only on its role and its element.
    #[inline(always)]
    pub fn of_value(&mut self, value: Value<'_>, make: fn(&mut Label, Value<'_>)) -> &mut Label {
        let bits = match value.role() {
            Role::Element => value.descriptor().to_bits(),
            // Replications have no labels, which leaves their places for counts.
            Role::Count => value.descriptor().to_bits() | 1 << 14,
            _ => {
                self.passing.fill(value, make);
                self.passing.pad();
                return &mut self.passing;
            }
        };
        self.current.get_or_make(bits, |label| {
            label.fill(value, make);
            if label.has_meanings {
                // Single flags are powers of two, which leave different remainders by these primes.
                let count = if value.field().width() <= 5 { 37 } else { 269 };
                label.meanings.resize(count, Default::default());
            }
        })
    }

    pub fn of_centre(&mut self, make: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
        if self.current.centre.is_empty() {
            make(&mut self.current.centre);
        }
        &self.current.centre
    }

    #[inline]
    pub fn of_sequence(&mut self, sequence: Descriptor, make: impl FnOnce(&mut Label)) -> &Label {
        self.current.get_or_make(sequence.to_bits(), make)
    }
}

impl LabelSet {
    #[inline(always)]
    fn get_or_make(&mut self, bits: u16, make: impl FnOnce(&mut Label)) -> &mut Label {
        if self.numbers[usize::from(bits)] == 0 {
            self.add(bits, make);
        }
        &mut self.labels[usize::from(self.numbers[usize::from(bits)]) - 1]
    }

    #[cold]
    fn add(&mut self, bits: u16, make: impl FnOnce(&mut Label)) {
        let mut label = Label::default();
        make(&mut label);
        label.pad();
        self.labels.push(label);
        self.numbers[usize::from(bits)] = self.labels.len() as u16;
    }
}
