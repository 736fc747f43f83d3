//! Messages whose rows are too many for one batch.
//!
//! Exploding repeats a subset's values in every row, and words are far longer than their figures,
//! so a small message can make gigabytes. Such a message is measured first, and then read in
//! slices: some subsets at a time or, if one is too large, some of its rows at a time.

use std::ops::ControlFlow;

use arrow_array::RecordBatch;
use bufr_runtime::Limit;
use bufr_runtime::typed::rows::Rows;

use super::{Batcher, FULL, copies};
use crate::arrow::filling::check_values;
use crate::arrow::is_ncep_table;
use crate::arrow::walk::Extent;
use crate::untyped::Data;
use crate::{Decoder, Error, ErrorKind, Limits, Message, Result};

/// A message of up to this size is quicker to read whole.
const WHOLE_BYTES: usize = 4 * FULL * size_of::<f64>();

/// For each value that the limits allow, how many bytes of text a row and a message may have.
/// The first bounds memory, as a row cannot be divided, and the second bounds time.
const ROW_TEXT_PER_VALUE: u64 = 32;
const MESSAGE_TEXT_PER_VALUE: u64 = 256;
/// With the rest of its batch, a row this large still fits Arrow's offsets.
const MOST_ROW_TEXT: u64 = 1 << 30;

/// Where a slice starts: a stored record, and one of its rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    record: usize,
    row: u32,
}

impl Batcher {
    /// As [`append`](Self::append), but batches that fill up within the message go to `take`, and
    /// the rest of the message is left out if that breaks. An error comes before any batch does.
    #[doc(hidden)]
    pub fn append_in_slices(
        &mut self,
        decoder: &mut Decoder,
        message: &Message<'_>,
        limits: &Limits,
        take: &mut dyn FnMut(Result<RecordBatch>) -> ControlFlow<()>,
    ) -> Result<()> {
        if is_ncep_table(message) || self.table.0.typed.is_some() {
            return self.append(decoder, message);
        }
        self.limit_plans();
        if let Some(kind) = self.table.0.options.kind.clone() {
            return self.append_of_kind(&kind, decoder, message, Some(take));
        }
        let (data, plan) = self.plan_untyped(decoder, message)?;
        let locate = |error| message.locate(error);
        let (copies, slice_bytes) = (copies(&data), self.full_values() * size_of::<f64>());
        let most_bytes = WHOLE_BYTES.max(slice_bytes) / copies.max(1);
        let rest = self.walk_from(&data, plan, Start::default(), most_bytes);
        if rest.is_none() && self.filling.extent().bytes <= most_bytes {
            return self.filling.commit(&mut self.plans, &data, message, 0..copies).map_err(locate);
        }
        self.filling.discard(&mut self.plans);

        let (starts, extent) = self.measure(&data, plan, slice_bytes).map_err(locate)?;
        check_text(extent, copies, limits).map_err(locate)?;
        let step = if starts.len() == 1 { (slice_bytes / extent.bytes).max(1) } else { 1 };
        for first in (0..copies).step_by(step) {
            for &start in &starts {
                if self.is_full() && take(self.finish()).is_break() {
                    return Ok(());
                }
                self.walk_from(&data, plan, start, slice_bytes);
                let subsets = first..copies.min(first + step);
                self.filling.commit(&mut self.plans, &data, message, subsets).map_err(locate)?;
            }
        }
        Ok(())
    }

    /// Finds rows until they take over `most_bytes`, and gives the start of any that are left.
    #[inline]
    pub(super) fn walk_from(
        &mut self,
        data: &Data<'_>,
        index: usize,
        start: Start,
        most_bytes: usize,
    ) -> Option<Start> {
        let (plan, binding) = (&mut self.plans[index], &self.bindings[index]);
        let records = Rows::find(data.source, &data.template.layout, binding, &mut self.rows);
        (start.record..records.stored()).find_map(|record| {
            if self.filling.extent().bytes > most_bytes {
                return Some(Start { record, row: 0 });
            }
            let first_row = if record == start.record { start.row } else { 0 };
            let row =
                self.filling.walk_part(plan, index, records.at(record), first_row, most_bytes);
            row.map(|row| Start { record, row })
        })
    }

    /// The start of each slice, and the extent of them all. No value is read.
    fn measure(
        &mut self,
        data: &Data<'_>,
        plan: usize,
        slice_bytes: usize,
    ) -> Result<(Vec<Start>, Extent)> {
        let (mut starts, mut all, mut next) =
            (Vec::new(), Extent::default(), Some(Start::default()));
        while let Some(start) = next {
            starts.push(start);
            next = self.walk_from(data, plan, start, slice_bytes);
            let Extent { values, bytes, text, row_text } = self.filling.extent();
            self.filling.discard(&mut self.plans);
            all.values += values;
            all.bytes = all.bytes.saturating_add(bytes);
            all.text = all.text.saturating_add(text);
            all.row_text = all.row_text.max(row_text);
            check_values(all.values.saturating_mul(copies(data)))?;
        }
        Ok((starts, all))
    }
}

fn check_text(extent: Extent, copies: usize, limits: &Limits) -> Result<()> {
    // A low limit is meant to refuse large messages, not ordinary words.
    let values = limits.values.max(Limits::default().values / 4);
    let in_row = values.saturating_mul(ROW_TEXT_PER_VALUE);
    let in_message = values.saturating_mul(MESSAGE_TEXT_PER_VALUE);
    let refusal = |what: &str, most: u64| {
        format!(
            "{what} could give over {} MB of text; select fewer columns (--columns), \
             or keep codes as figures (leave out --meanings)",
            most / 1_000_000
        )
    };
    match extent.row_text as u64 {
        text if text > MOST_ROW_TEXT => {
            Err(Error::new(ErrorKind::Limit, refusal("one row", MOST_ROW_TEXT)))
        }
        text if text > in_row => Err(Error::over(Limit::Values, refusal("one row", in_row))),
        _ if (extent.text as u64).saturating_mul(copies as u64) > in_message => {
            Err(Error::over(Limit::Values, refusal("the message", in_message)))
        }
        _ => Ok(()),
    }
}
