//! Gathering subsets into messages.

use std::collections::HashMap;

use bufr_runtime::encode::{Scratch, Sink};
use bufr_runtime::frame::write_message;
use bufr_runtime::layout::Layout;
use bufr_typed::tables::Tables;
use bufr_typed::{EncodeWarning, Header, Result, TypicalTime};

use super::TableOptions;
use super::rows::Time;
use super::subset::{Checked, Shape};
use super::text::Needs;

/// The data of a message stays under this, and the whole under the 500,000 octets of the GTS.
const MOST_BITS: usize = 8 * 490_000;

/// How many values may wait for their message, in all groups together. That is more than fit in one
/// compressed message, so only a table of many shapes has messages ended early.
const MOST_WAITING: usize = 2_000_000;
/// What a subset takes in memory beside its values, counted in values.
const SUBSET_OVERHEAD: usize = 8;

pub struct Messages<'a> {
    layout: &'a Layout,
    tables: &'a Tables,
    header: Header<'static>,
    options: &'a TableOptions,
    /// The most values in a message.
    limit: u64,
    /// In the order of their first rows. Without compression there is one.
    groups: Vec<Group>,
    by_shape: HashMap<Shape, usize>,
    /// The values in all groups.
    waiting: usize,
    scratch: Scratch,
    /// Held back until the whole file is known to be good, since a pipe cannot take output back.
    bytes: Vec<u8>,
    lacks_time: bool,
}

#[derive(Default)]
struct Group {
    subsets: Vec<Checked>,
    bits: usize,
    time: Option<Time>,
    needs: Needs,
}

impl<'a> Messages<'a> {
    pub fn new(
        layout: &'a Layout,
        tables: &'a Tables,
        header: Header<'static>,
        options: &'a TableOptions,
        limit: u64,
    ) -> Self {
        Self {
            layout,
            tables,
            header,
            options,
            limit,
            groups: Vec::new(),
            by_shape: HashMap::new(),
            waiting: 0,
            scratch: Scratch::default(),
            bytes: Vec::new(),
            lacks_time: false,
        }
    }

    pub fn add(&mut self, mut subset: Checked, time: Option<Time>) -> Result<()> {
        let index =
            *self.by_shape.entry(std::mem::take(&mut subset.shape)).or_insert(self.groups.len());
        self.groups.resize_with(self.groups.len().max(index + 1), Group::default);
        let Group { subsets, bits, needs, .. } = &self.groups[index];
        // Compressed columns each have a base and a width besides.
        let heads = if self.options.compress { subset.bits + 6 * subset.values.len() } else { 0 };
        if subsets.len() == usize::from(self.options.max_subsets.max(1))
            || heads + bits + subset.bits > MOST_BITS
            || needs.and(subset.needs).is_mixed()
        {
            self.write(index)?;
        }
        let group = &mut self.groups[index];
        group.bits += subset.bits;
        group.needs = group.needs.and(subset.needs);
        group.time = group.time.into_iter().chain(time).min();
        self.waiting += subset.values.len() + SUBSET_OVERHEAD;
        group.subsets.push(subset);
        if self.waiting > MOST_WAITING && self.groups.len() > 1 {
            self.write_all()?;
        }
        Ok(())
    }

    fn write_all(&mut self) -> Result<()> {
        (0..self.groups.len()).try_for_each(|index| self.write(index))?;
        self.groups.clear();
        self.by_shape.clear();
        Ok(())
    }

    /// All messages, whether any has no time in its header, and the encoder's warnings.
    pub fn finish(mut self) -> Result<(Vec<u8>, bool, Vec<EncodeWarning>)> {
        self.write_all()?;
        let warnings = EncodeWarning::all(self.layout, &self.header, &self.scratch.notes);
        Ok((self.bytes, self.lacks_time, warnings))
    }

    fn write(&mut self, index: usize) -> Result<()> {
        let Group { subsets, time, needs, .. } = std::mem::take(&mut self.groups[index]);
        if subsets.is_empty() {
            return Ok(());
        }
        self.waiting -= subsets.iter().map(|it| it.values.len() + SUBSET_OVERHEAD).sum::<usize>();
        let mut sink = Sink::new(self.layout, self.options.compress, &mut self.scratch);
        sink.set_limit(self.limit);
        sink.set_code_tables(self.tables);
        for subset in &subsets {
            sink.begin_subset();
            subset.values.iter().try_for_each(|value| sink.put(value.input(needs.latin)))?;
            sink.end_subset()?;
        }
        let time = self.options.typical_time.map(|it| it.elements).or(time);
        self.lacks_time |= time.is_none();
        let [year, later @ ..] = time.unwrap_or_default();
        let [month, day, hour, minute, second] = later.map(|element| element as u8);
        // Only edition 4 has room for seconds.
        let second = if self.header.edition() < 4 { 0 } else { second };
        let header = self.header.clone().with_typical_time(TypicalTime::new(
            year as u16,
            month,
            day,
            hour,
            minute,
            second,
        ));
        write_message(
            &header,
            &self.options.sequence,
            subsets.len(),
            sink.finish()?,
            &mut self.bytes,
        )
    }
}
