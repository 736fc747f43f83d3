//! Taking values one by one, in wire order.

mod columns;
mod direct;
mod fast;
mod records;

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::input::Input;
use super::output::{Scratch, ValueFormat};
use super::step_cursor::{Next, StepCursor};
use crate::layout::{Kind, Layout, Leaf, Role};
use crate::rules::BITMAP_BIT;
use crate::{Descriptor, Error, ErrorKind, Result};

/// The code tables of a layout's elements. They are asked only about a value that is out of range.
pub trait CodeTables: Debug + Sync + RefUnwindSafe {
    fn lists(&self, element: Descriptor, figure: u64) -> bool;
}

/// The checking encoder: it takes values one by one, checks each against the layout, and collects
/// a data section.
///
/// For each subset call `begin_subset`, give its values, and call `end_subset`; then `finish`.
/// Counts, new references and every copy of a delayed repetition are values too.
#[derive(Debug)]
pub struct Sink<'a> {
    cursor: StepCursor<'a>,
    scratch: &'a mut Scratch,
    /// The leaves that come next and need no more than a conversion.
    run: &'a [Leaf],
    /// The leaves that come next, where the cursor has to see each value.
    tracked: &'a [Leaf],
    control: Option<Leaf>,
    is_compressed: bool,
    writes_missing_if_out_of_range: bool,
    code_tables: Option<&'a dyn CodeTables>,
    subset: usize,
    /// Where the current subset starts among the raw values.
    subset_start: usize,
    /// See [`shape`](Self::shape).
    shared: Vec<u64>,
    shared_seen: usize,
    /// The first fault in a generated `write`, which has no results to pass up.
    fault: Option<Error>,
}

impl<'a> Sink<'a> {
    pub fn new(layout: &'a Layout, is_compressed: bool, scratch: &'a mut Scratch) -> Self {
        scratch.clear_values();
        scratch.first_formats.clear();
        scratch.bits.clear();
        Self {
            cursor: StepCursor::new(layout),
            scratch,
            run: &[],
            tracked: &[],
            control: None,
            is_compressed,
            writes_missing_if_out_of_range: false,
            code_tables: None,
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

    /// Accepts a code figure of all ones if these tables list it. See [`Notes`](super::Notes).
    pub fn set_code_tables(&mut self, tables: &'a dyn CodeTables) {
        self.code_tables = Some(tables);
    }

    /// Drops the columns or the fast encoder's subsets written so far, to start again.
    pub(crate) fn rewind(&mut self) {
        self.scratch.clear_values();
        self.scratch.bits.clear();
        self.cursor.spent = 0;
    }

    /// Sets how many values the message may hold.
    pub fn set_limit(&mut self, values: u64) {
        self.cursor.limit = values;
    }

    /// Whether `subsets` like the first, as far as that has got, are within the limit.
    pub fn check_room_for(&self, subsets: usize) -> Result<()> {
        self.cursor.check_limit(subsets as u64)
    }

    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub fn begin_subset(&mut self) {
        self.cursor.restart();
        (self.run, self.tracked, self.control) = (&[], &[], None);
        (self.subset_start, self.shared_seen) = (self.scratch.raws.len(), 0);
        self.scratch.formats.clear();
    }

    /// The leaf that the next value is for; `None` once the subset is complete.
    pub fn expected(&mut self) -> Result<Option<Leaf>> {
        loop {
            if let Some(leaf) = self.run.first().or(self.tracked.first()) {
                return Ok(Some(self.cursor.with_new_reference(leaf)));
            }
            if self.control.is_some() {
                return Ok(self.control);
            }
            if !self.advance().map_err(|error| error.in_subset(self.subset))? {
                return Ok(None);
            }
        }
    }

    /// Moves the cursor on; false at the end of the subset.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self.cursor.advance(self.scratch.formats.len())? {
            Next::Run(leaves) => {
                self.scratch.formats.extend(leaves.iter().map(ValueFormat::of));
                if self.cursor.tracks_every_value() {
                    self.tracked = leaves;
                } else {
                    self.run = leaves;
                }
            }
            Next::Control(leaf) => {
                self.scratch.formats.push(ValueFormat::of(&leaf));
                self.control = Some(leaf);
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
            && (is_plain_integer(input) || !leaf.needs_whole())
            && let Some(raw) = input.raw(leaf)
        {
            self.run = rest;
            self.scratch.raws.push(raw);
            return Ok(());
        }
        self.put_checked(input)
    }

    #[inline(never)]
    fn put_checked(&mut self, input: Input<'_>) -> Result<()> {
        let leaf = self.next_leaf()?;
        let raw = self.raw_for(input, &leaf).map_err(|error| error.in_subset(self.subset))?;
        self.scratch.raws.push(raw);
        if self.is_compressed && self.must_agree(&leaf) {
            self.check_agrees(&leaf, raw)?;
        }
        self.step_past(&leaf, raw);
        Ok(())
    }

    fn next_leaf(&mut self) -> Result<Leaf> {
        self.expected()?.ok_or_else(|| {
            let cause = "there are more values than the descriptors describe";
            Error::new(ErrorKind::InvalidInput, cause).in_subset(self.subset)
        })
    }

    /// Moves past the leaf from `next_leaf`, whose value is `raw`.
    fn step_past(&mut self, leaf: &Leaf, raw: u64) {
        if self.control.take().is_some() {
            self.cursor.take_control_value(leaf, raw, self.scratch.formats.len());
        } else if self.tracked.split_off_first().is_some() {
            self.cursor.note_value(leaf, raw);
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
            Err(_) if self.accept_all_ones_figure(input, leaf) => Ok(leaf.coding.ones()),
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

    /// Code tables list all ones, as "missing value" or with a meaning of its own.
    #[cold]
    fn accept_all_ones_figure(&mut self, input: Input<'_>, leaf: &Leaf) -> bool {
        let all_ones = leaf.coding.decimal(leaf.coding.ones()).to_i64();
        let figure = input.whole().filter(|&it| leaf.kind == Kind::Code && Some(it) == all_ones);
        let Some(figure) = figure.and_then(|it| u64::try_from(it).ok()) else { return false };
        let element = self.cursor.element_of(leaf);
        let is_listed = self.code_tables.is_some_and(|tables| tables.lists(element, figure));
        if is_listed {
            self.scratch.notes.all_ones_figures.insert((element, figure));
        }
        is_listed
    }

    fn store_text(&mut self, input: Input<'_>, leaf: &Leaf) -> Result<u64> {
        let (text, padding) = input.padded_text(leaf).ok_or_else(|| input.refusal(leaf))?;
        let start = self.scratch.texts.len();
        self.scratch.texts.extend(text);
        self.scratch.texts.extend(padding);
        Ok(start as u64)
    }

    /// Whether the value is part of the subset's [`shape`](Self::shape).
    #[inline]
    fn must_agree(&self, leaf: &Leaf) -> bool {
        matches!(leaf.role, Role::Count | Role::NewReference)
            || leaf.descriptor == BITMAP_BIT && self.cursor.layout().has_markers()
    }

    fn check_agrees(&mut self, leaf: &Leaf, raw: u64) -> Result<()> {
        if self.subset == 0 {
            self.shared.push(raw);
        } else if let Some(&first) =
            self.shared.get(self.shared_seen).filter(|&&first| first != raw)
            // Taken subset by subset, each value has had its own subset's reference.
            && leaf.role != Role::NewReference
        {
            return Err(disagreement(leaf, first, raw).in_subset(self.subset));
        }
        self.shared_seen += 1;
        Ok(())
    }

    fn drop_copy(&mut self, original: usize, len: usize) -> Result<()> {
        let Scratch { raws, formats, texts, .. } = &mut *self.scratch;
        let value = |index: usize| {
            let (format, raw) = (*formats.get(index)?, *raws.get(self.subset_start + index)?);
            Some(if format.is_text { Err(format.text(texts, raw)) } else { Ok(raw) })
        };
        let copy = original + len;
        if let Some(index) = (0..len).find(|index| value(original + index) != value(copy + index)) {
            let cause = "a delayed repetition stores one item for all, and these items differ";
            let error = Error::new(ErrorKind::InvalidInput, cause);
            return Err(error.at_descriptor(formats[original + index].descriptor));
        }
        formats.truncate(copy);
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
            self.scratch.first_formats.clone_from(&self.scratch.formats);
        }
        self.subset += 1;
        Ok(())
    }

    /// The first subset's counts, new references and bitmaps for markers. The subsets of a
    /// compressed message must agree on these, except that references may differ.
    pub fn shape(&self) -> &[u64] {
        &self.shared
    }

    /// The data section's octets.
    pub fn finish(self) -> Result<&'a [u8]> {
        if self.is_compressed && self.subset > 0 {
            self.scratch.write_columns(self.subset)?;
        }
        self.scratch.notes.has_no_columns |=
            self.is_compressed && self.scratch.bits.position() == 0;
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
