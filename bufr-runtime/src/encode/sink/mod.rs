//! Taking values one by one, in wire order.

mod columns;
mod direct;
mod quick;
mod records;

use super::course::{Course, Next};
use super::input::{Input, needs_whole};
use super::output::{Cell, Scratch};
use crate::bitmap::BITMAP_BIT;
use crate::layout::{Kind, Layout, Leaf, Role};
use crate::{Error, ErrorKind, Result, text};

/// Checks each value against the layout and collects a data section.
///
/// For each subset call `begin_subset`, give its values, and call `end_subset`; then `finish`.
/// Counts, new references and every copy of a delayed repetition are values too.
#[derive(Debug)]
pub struct Sink<'a> {
    course: Course<'a>,
    scratch: &'a mut Scratch,
    /// The leaves that come next and need no more than a conversion.
    run: &'a [Leaf],
    /// The leaves that come next, where each needs the course's attention.
    watched: &'a [Leaf],
    deciding: Option<Leaf>,
    is_compressed: bool,
    writes_missing_if_out_of_range: bool,
    subset: usize,
    /// Where the current subset starts among the raw values.
    subset_start: usize,
    /// What the subsets of a compressed message must agree on, as the first has it.
    shared: Vec<u64>,
    shared_seen: usize,
    /// The first fault in a generated `write`, which has no results to pass up.
    fault: Option<Error>,
}

impl<'a> Sink<'a> {
    pub fn new(layout: &'a Layout, is_compressed: bool, scratch: &'a mut Scratch) -> Self {
        scratch.clear_values();
        scratch.first_cells.clear();
        scratch.bits.clear();
        Self {
            course: Course::new(layout),
            scratch,
            run: &[],
            watched: &[],
            deciding: None,
            is_compressed,
            writes_missing_if_out_of_range: false,
            subset: 0,
            subset_start: 0,
            shared: Vec::new(),
            shared_seen: 0,
            fault: None,
        }
    }

    pub fn set_missing_if_out_of_range(&mut self, on: bool) {
        self.writes_missing_if_out_of_range = on;
    }

    /// Sets how many values the message may hold.
    pub fn set_limit(&mut self, values: u64) {
        self.course.limit = values;
    }

    /// Whether `subsets` like the first, as far as that has got, are within the limit.
    pub fn check_room_for(&self, subsets: usize) -> Result<()> {
        self.course.check_limit(subsets as u64)
    }

    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub fn begin_subset(&mut self) {
        self.course.restart();
        (self.run, self.watched, self.deciding) = (&[], &[], None);
        (self.subset_start, self.shared_seen) = (self.scratch.raws.len(), 0);
        self.scratch.cells.clear();
    }

    /// The leaf that the next value is for; `None` once the subset is complete.
    pub fn expected(&mut self) -> Result<Option<Leaf>> {
        loop {
            if let Some(leaf) = self.run.first().or(self.watched.first()) {
                return Ok(Some(self.course.in_force(leaf)));
            }
            if self.deciding.is_some() {
                return Ok(self.deciding);
            }
            if !self.advance().map_err(|error| error.in_subset(self.subset))? {
                return Ok(None);
            }
        }
    }

    /// Moves the course on; false at the end of the subset.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self.course.advance(self.scratch.cells.len())? {
            Next::Run(leaves) => {
                self.scratch.cells.extend(leaves.iter().map(Cell::of));
                if self.course.watches_every_value() {
                    self.watched = leaves;
                } else {
                    self.run = leaves;
                }
            }
            Next::Deciding(leaf) => {
                self.scratch.cells.push(Cell::of(&leaf));
                self.deciding = Some(leaf);
            }
            Next::Copy { original, len } => self.drop_copy(original, len)?,
            Next::End => return Ok(false),
        }
        Ok(true)
    }

    /// Takes the next value.
    #[inline(always)]
    pub fn put(&mut self, input: Input<'_>) -> Result<()> {
        if let [leaf, rest @ ..] = self.run
            && leaf.kind != Kind::Text
            && (is_plain_integer(input) || !needs_whole(leaf))
            && let Some(raw) = input.raw(leaf)
        {
            self.run = rest;
            self.scratch.raws.push(raw);
            return Ok(());
        }
        self.put_with_care(input)
    }

    #[inline(never)]
    fn put_with_care(&mut self, input: Input<'_>) -> Result<()> {
        let leaf = self.next_leaf()?;
        let raw = self.raw_for(input, &leaf).map_err(|error| error.in_subset(self.subset))?;
        self.scratch.raws.push(raw);
        if self.is_compressed && self.must_agree(&leaf) {
            self.check_agrees(&leaf, raw)?;
        }
        self.pass(&leaf, raw);
        Ok(())
    }

    fn next_leaf(&mut self) -> Result<Leaf> {
        self.expected()?.ok_or_else(|| {
            let cause = "there are more values than the descriptors describe";
            Error::new(ErrorKind::InvalidInput, cause).in_subset(self.subset)
        })
    }

    /// Steps past the leaf that `next_leaf` gave.
    fn pass(&mut self, leaf: &Leaf, raw: u64) {
        if self.deciding.take().is_some() {
            self.course.decide(leaf, raw, self.scratch.cells.len());
        } else if self.watched.split_off_first().is_some() {
            self.course.watch(leaf, raw);
        } else {
            self.run.split_off_first();
        }
    }

    fn raw_for(&mut self, input: Input<'_>, leaf: &Leaf) -> Result<u64> {
        let outcome = match leaf.kind {
            Kind::Text => self.store_text(input, leaf),
            _ => input.checked_raw(leaf),
        };
        match outcome {
            Err(error)
                if self.writes_missing_if_out_of_range
                    && error.kind() == ErrorKind::OutOfRange
                    && leaf.coding.can_miss =>
            {
                self.raw_for(Input::Missing, leaf)
            }
            outcome => outcome,
        }
    }

    fn store_text(&mut self, input: Input<'_>, leaf: &Leaf) -> Result<u64> {
        let (texts, octets) = (&mut self.scratch.texts, usize::from(leaf.coding.width / 8));
        let start = texts.len();
        let padding = match input {
            Input::Text(raw) => {
                texts.extend(text::fitted(raw, octets).ok_or_else(|| input.refusal(leaf))?);
                b' '
            }
            _ if input.is_missing() => 0xFF,
            _ => return Err(input.refusal(leaf)),
        };
        texts.resize(start + octets, padding);
        Ok(start as u64)
    }

    #[inline]
    fn must_agree(&self, leaf: &Leaf) -> bool {
        Cell::of(leaf).is_shared
            || leaf.descriptor == BITMAP_BIT && self.course.layout().has_markers()
    }

    fn check_agrees(&mut self, leaf: &Leaf, raw: u64) -> Result<()> {
        if self.subset == 0 {
            self.shared.push(raw);
        } else if let Some(&first) =
            self.shared.get(self.shared_seen).filter(|&&first| first != raw)
        {
            return Err(disagreement(leaf, first, raw).in_subset(self.subset));
        }
        self.shared_seen += 1;
        Ok(())
    }

    fn drop_copy(&mut self, original: usize, len: usize) -> Result<()> {
        let Scratch { raws, cells, texts, .. } = &mut *self.scratch;
        let value = |index: usize| {
            let (cell, raw) = (*cells.get(index)?, *raws.get(self.subset_start + index)?);
            Some(if cell.is_text { Err(cell.text(texts, raw)) } else { Ok(raw) })
        };
        let copy = original + len;
        if let Some(index) = (0..len).find(|index| value(original + index) != value(copy + index)) {
            let cause = "a delayed repetition stores one item for all, and these items differ";
            let error = Error::new(ErrorKind::InvalidInput, cause);
            return Err(error.at_descriptor(cells[original + index].descriptor));
        }
        cells.truncate(copy);
        raws.truncate(self.subset_start + copy);
        Ok(())
    }

    fn expect_end(&mut self) -> Result<()> {
        let Some(leaf) = self.expected()? else { return Ok(()) };
        let error = Error::new(ErrorKind::InvalidInput, "the values end before the descriptors do");
        Err(error.at_descriptor(leaf.descriptor).in_subset(self.subset))
    }

    pub fn end_subset(&mut self) -> Result<()> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        self.expect_end()?;
        if !self.is_compressed {
            self.scratch.write_subset();
        } else if self.subset == 0 {
            self.scratch.first_cells.clone_from(&self.scratch.cells);
        }
        self.subset += 1;
        Ok(())
    }

    /// What the subsets of a compressed message must agree on, as the first subset has it.
    pub fn shape(&self) -> &[u64] {
        &self.shared
    }

    /// The data section's octets.
    pub fn finish(self) -> Result<&'a [u8]> {
        if self.is_compressed && self.subset > 0 {
            self.scratch.write_columns(self.subset)?;
        }
        Ok(self.scratch.bits.finish())
    }
}

#[inline(always)]
fn is_plain_integer(input: Input<'_>) -> bool {
    matches!(input, Input::Missing) || matches!(input, Input::Decimal(value) if value.scale() == 0)
}

#[cold]
fn disagreement(leaf: &Leaf, first: u64, other: u64) -> Error {
    let what = match leaf.role {
        Role::Count => format!("it has {other} items here and {first} in the first subset"),
        Role::NewReference => "this reference differs from the first subset's".to_owned(),
        _ => "this bitmap differs from the first subset's".to_owned(),
    };
    let cause = format!(
        "{what}, and subsets of different shapes cannot share a compressed message; \
         group them by shape, or encode without compression"
    );
    Error::new(ErrorKind::NotCompressible, cause).at_descriptor(leaf.descriptor)
}
