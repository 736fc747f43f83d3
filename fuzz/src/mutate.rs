//! Changes one part of a message and frames it again, so that an input stays a BUFR file.

use std::sync::LazyLock;

use bufr_runtime::frame::write_message;
use bufr_typed::tables::{ElementKind, Tables};
use bufr_typed::untyped::{Field, Input, Role};
use bufr_typed::{Descriptor, Encoder, Header, Message, Result, messages};
use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;

/// Runs of descriptors that mean something together, and elements of each kind.
const PHRASES: &str = "\
    012101, 010004, 001015, 002001, 008042, 005001, 007004, 004004 004005, 033007, 031031, 031021,
    101000 031001, 102000 031001, 103000 031002, 101000 031000, 101000 031011, 102000 031012,
    101002, 102003, 101255, 201129, 201160, 201120, 201000, 202129, 202200, 202000, 207002, 207000,
    203010 012101 203255, 203255, 203000, 204002 031021, 204000, 205002, 206008 063255, 206016,
    208002, 208000, 221002, 222000, 223000, 224000, 225000, 232000, 235000, 236000, 237000, 237255,
    101002 031031, 101000 031001 031031, 223255, 224255, 225255, 232255, 241000, 242000, 243000,
    222000 236000 101002 031031 033007, 223000 237000 223255, 225000 101001 031031 008024 225255,
    301011, 340192, 340193, 340194, 340195, 340196, 340197";

static ENTRIES: LazyLock<Vec<Descriptor>> = LazyLock::new(|| {
    let tables = Tables::bundled();
    let sequences = tables.sequences().map(|it| it.descriptor);
    tables.elements().map(|it| it.descriptor).chain(sequences).collect()
});

struct Parts {
    header: Header<'static>,
    descriptors: Vec<Descriptor>,
    subsets: usize,
    data: Vec<u8>,
}

/// The body of a `fuzz_mutator!`.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let rng = &mut Rng::with_seed(seed.into());
    let mut file: Vec<_> = messages(&buffer[..size]).flatten().map(Parts::of).collect();
    if file.is_empty() || rng.u8(..32) == 0 {
        return fuzzer_mutate(buffer, size, max_size);
    }
    let chosen = rng.usize(..file.len());
    file[chosen].change(rng);
    let mut bytes = Vec::new();
    for Parts { header, descriptors, subsets, data } in &file {
        let _ = write_message(header, descriptors, *subsets, data, &mut bytes);
    }
    if bytes.is_empty() || bytes.len() > max_size.min(buffer.len()) {
        return fuzzer_mutate(buffer, size, max_size);
    }
    buffer[..bytes.len()].copy_from_slice(&bytes);
    bytes.len()
}

impl Parts {
    fn of(message: Message<'_>) -> Self {
        Self {
            header: message.header().clone().into_owned(),
            descriptors: message.descriptors().collect(),
            subsets: message.subset_count(),
            data: message.data().to_vec(),
        }
    }

    fn change(&mut self, rng: &mut Rng) {
        let header = self.header.clone();
        match rng.u8(..16) {
            0 => self.header = header.with_compression(!self.header.is_compressed()),
            1 => self.header = header.with_master_version(rng.u8(..48)),
            2 => self.subsets = [0, 1, 2, 3, 9, 17, 70, 65535][rng.usize(..8)],
            3 => {}
            4..10 => (0..rng.u8(1..4)).for_each(|_| self.change_descriptors(rng)),
            _ => {
                let (size, room) = (self.data.len(), self.data.len() + 32);
                self.data.resize(room, 0);
                let size = fuzzer_mutate(&mut self.data, size, room);
                return self.data.truncate(size);
            }
        }
        // The old data seldom fits. Zeros do, as counts and as widths of increments.
        if rng.u8(..4) == 0 || self.refill(rng).is_err() {
            self.data.resize(self.data.len() + rng.usize(..40), 0);
        }
    }

    fn change_descriptors(&mut self, rng: &mut Rng) {
        let at = rng.usize(..=self.descriptors.len());
        let new = match rng.u8(..8) {
            0 | 1 if at < self.descriptors.len() => {
                self.descriptors.remove(at);
                return;
            }
            2 => vec![ENTRIES[rng.usize(..ENTRIES.len())]],
            3 => vec![Descriptor::new(rng.u8(1..3), rng.u8(1..9), rng.u8(..))],
            4 => self.descriptors[at..].iter().copied().take(rng.usize(1..6)).collect(),
            _ => {
                let phrase = rng.choice(PHRASES.split(',').collect::<Vec<_>>()).unwrap();
                phrase.split_whitespace().map(|it| it.parse().unwrap()).collect()
            }
        };
        self.descriptors.splice(at..at, new);
    }

    /// Makes up values for the descriptors.
    fn refill(&mut self, rng: &mut Rng) -> Result<()> {
        let mut encoder =
            Encoder::new().with_catalog(crate::catalog()).with_limits(crate::low_limits());
        let mut writer = encoder.writer(&self.header, &self.descriptors)?;
        let (mut shape, mut budget) = (rng.fork(), 0..1500);
        for _ in 0..self.subsets.min(70) {
            // Compressed subsets have the same counts, bitmaps and references.
            let mut shape = if self.header.is_compressed() { shape.clone() } else { shape.fork() };
            while let Some(field) = writer.expected()? {
                if budget.next().is_none() {
                    return Ok(());
                }
                let is_shape = field.descriptor().is_operator_qualifier()
                    || field.role() == Role::NewReference;
                writer.put(made_up(&field, if is_shape { &mut shape } else { rng }))?;
            }
            writer.end_subset()?;
        }
        let written = writer.finish()?;
        *self = Self::of(messages(&written).next().unwrap()?);
        Ok(())
    }
}

fn made_up(field: &Field<'_>, rng: &mut Rng) -> Input<'static> {
    match (field.role(), field.range(), rng.u8(..4)) {
        (Role::Count, ..) => Input::Float(rng.u16(..=field.width().min(3)).into()),
        (Role::NewReference, ..) => Input::Float(rng.i8(-3..4).into()),
        _ if field.kind() == ElementKind::Text => Input::Text(&b"A\xe9 z"[..rng.usize(..3)]),
        (.., 0) if field.can_be_missing() => Input::Missing,
        (_, Some((least, _)), 0 | 1) => Input::Decimal(least),
        (_, Some((_, most)), 2) => Input::Decimal(most),
        (_, Some((least, most)), _) => {
            Input::Float(least.to_f64() + (most.to_f64() - least.to_f64()) * rng.f64())
        }
        _ => Input::Missing,
    }
}
