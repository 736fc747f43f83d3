//! Walks a layout, and gives each value of a subset to the encoder.

use std::collections::HashMap;

use bufr_runtime::encode::{Input, Sink};
use bufr_runtime::layout::{Layout, Leaf, LeafId, Node, NodeKind, Role, Times};
use bufr_runtime::rules::BITMAP_BIT;
use bufr_tables::resolve::{Annotation, read_annotation};
use bufr_tables::{Descriptor, Tables};
use bufr_typed::{Result, TypicalTime};
use fastrand::Rng;

use super::bitmaps::{BitmapChooser, Survey};
use super::values::{self, Value};

/// A delayed replication has up to this many items, and just one once a subset is long.
const MOST_ITEMS: usize = 3;
const LONG_SUBSET: usize = 5000;

pub struct Sampler<'a> {
    tables: &'a Tables,
    layout: &'a Layout,
    survey: Survey,
    is_compressed: bool,
    time: TypicalTime,
    random: Rng,
    /// For what the subsets of a compressed message must share: counts, bitmaps and references.
    shape: Rng,
    shape_seed: u64,
    index: usize,
    bitmaps: BitmapChooser,
    saved_counts: HashMap<u16, u32>,
    /// The subset's values so far, to give again in a delayed repetition.
    written: Vec<(LeafId, Value)>,
}

impl<'a> Sampler<'a> {
    pub fn new(tables: &'a Tables, layout: &'a Layout, seed: u64, is_compressed: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let shape_seed = random.u64(..);
        let time =
            TypicalTime::new(2025, random.u8(1..=12), random.u8(1..=28), random.u8(0..24), 0, 0);
        Self {
            tables,
            layout,
            survey: Survey::of(layout),
            is_compressed,
            time,
            random,
            shape: Rng::with_seed(shape_seed),
            shape_seed,
            index: 0,
            bitmaps: BitmapChooser::default(),
            saved_counts: HashMap::new(),
            written: Vec::new(),
        }
    }

    /// The hour that every date and time in the data lies in.
    pub fn time(&self) -> TypicalTime {
        self.time
    }

    pub fn write_subset(&mut self, index: usize, sink: &mut Sink<'_>) -> Result<()> {
        if self.is_compressed {
            self.shape.seed(self.shape_seed);
        }
        (self.index, self.bitmaps) = (index, BitmapChooser::default());
        self.written.clear();
        sink.begin_subset();
        self.nodes(&self.layout.root().nodes, None, sink)?;
        sink.end_subset()
    }

    fn nodes(
        &mut self,
        nodes: &[Node],
        sequence: Option<Descriptor>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        for node in nodes {
            match node.kind {
                NodeKind::Operator => self.bitmaps.operator(node, &self.survey),
                NodeKind::Absent(id) => self.bitmaps.value(self.layout.leaf(id), false),
                NodeKind::Sequence(ref inner) => self.nodes(inner, Some(node.descriptor), sink)?,
                NodeKind::Leaf(id) => {
                    let leaf = sink.expected()?.unwrap_or(*self.layout.leaf(id));
                    let row = sequence
                        .and_then(|it| self.tables.sequence(it)?.rows.get(node.row as usize));
                    let cancels = row
                        .is_some_and(|row| read_annotation(&row.annotation) == Annotation::Cancels);
                    let value = self.value(&leaf, cancels);
                    self.put(id, value, sink)?;
                }
                NodeKind::SavedCount { leaf, slot } => {
                    let count = self.count(leaf, &[], sink)?;
                    self.saved_counts.insert(slot, count as u32);
                }
                NodeKind::Replication(times, body) => {
                    self.replication(times, body, sequence, sink)?
                }
            }
        }
        Ok(())
    }

    fn replication(
        &mut self,
        times: Times,
        body: u32,
        sequence: Option<Descriptor>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let nodes = &self.layout.body(body).nodes;
        let count = match times {
            Times::Fixed(count) => count.into(),
            Times::Counted(leaf) | Times::Copied(leaf) => self.count(leaf, nodes, sink)?,
            Times::Derived { slot, rule } => {
                rule.apply(self.saved_counts.get(&slot).copied().unwrap_or(0)) as usize
            }
        };
        let start = self.written.len();
        if !matches!(times, Times::Copied(_)) || count == 0 {
            return (0..count).try_for_each(|_| self.nodes(nodes, sequence, sink));
        }
        self.nodes(nodes, sequence, sink)?;
        let item = self.written[start..].to_vec();
        (1..count)
            .flat_map(|_| &item)
            .try_for_each(|(id, value)| self.put(*id, value.clone(), sink))
    }

    fn count(&mut self, leaf: LeafId, body: &[Node], sink: &mut Sink<'_>) -> Result<usize> {
        let most = self.layout.leaf(leaf).coding.max_raw() as usize;
        let count = match self.bitmaps.count(self.layout, body, most, &mut self.shape) {
            Some(count) => count,
            _ if self.written.len() > LONG_SUBSET => 1,
            // The first subset has every optional part.
            _ if most == 1 => {
                usize::from(self.index == 0 || self.is_compressed || self.shape.bool())
            }
            _ => self.shape.u64(1..=MOST_ITEMS as u64) as usize,
        };
        self.put(leaf, Value::whole(count as i64), sink)?;
        Ok(count)
    }

    fn value(&mut self, leaf: &Leaf, cancels: bool) -> Value {
        if leaf.descriptor == BITMAP_BIT && leaf.role == Role::Element {
            let marks = self.bitmaps.next_bit(&mut self.shape).unwrap_or_else(|| self.shape.bool());
            return Value::whole(i64::from(!marks));
        }
        if cancels && leaf.coding.can_miss {
            return Value::Missing;
        }
        let is_shared = leaf.role == Role::NewReference || leaf.is_long_text();
        let random = if is_shared { &mut self.shape } else { &mut self.random };
        values::plausible(self.tables, leaf, self.time, random)
    }

    fn put(&mut self, id: LeafId, value: Value, sink: &mut Sink<'_>) -> Result<()> {
        sink.put(match &value {
            Value::Missing => Input::Missing,
            Value::Number(number) => Input::Decimal(*number),
            Value::Text(text) => Input::Text(text.as_bytes()),
        })?;
        let is_zero = matches!(value, Value::Number(number) if number.digits() == 0);
        self.bitmaps.value(self.layout.leaf(id), is_zero);
        self.written.push((id, value));
        Ok(())
    }
}
