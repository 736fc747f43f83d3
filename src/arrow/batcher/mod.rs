//! Gathering rows into batches.

mod kind;
mod slices;

use std::collections::HashMap;
use std::fmt;

use arrow_array::RecordBatch;
use bufr_runtime::typed::binding::Binding;
use bufr_runtime::typed::rows::Row;
use bufr_runtime::typed::shape::{Member, MemberKind};

use super::buffers::Buffers;
use super::filling::Filling;
use super::plan::Plan;
use super::table::{natural_parts, needs_text};
use super::{Table, arrays, is_ncep_table};
use crate::kinds::PlanCache;
use crate::untyped::{Data, Warning};
use crate::{Decoder, Message, Result};

/// The plans start again when there are more than this.
const MOST_PLANS: usize = 1024;

/// A batch of this many values stays in the processor's caches.
const FULL: usize = 1 << 19;

/// This many values stay in the caches of one core.
const CACHED: usize = 1 << 16;

/// The start of a file says little of its end, so no more than this is reserved on its word.
const MOST_GROWTH: f64 = 256.0;

/// Gathers the rows of many messages into record batches: see [`Table::batcher`].
pub struct Batcher {
    table: Table,
    filling: Filling,
    buffers: Buffers,
    plans: Vec<Plan>,
    /// For each plan, what finds its rows in a message read without a type.
    bindings: Vec<Binding>,
    by_key: HashMap<Key, usize>,
    last: Option<(Key, usize)>,
    rows: Vec<Row>,
    warnings: Vec<Warning>,
    /// For a kind: the place among `plans`, unless the message is of another.
    kind_plans: PlanCache<Option<usize>>,
    passed_over: u64,
}

/// A template, which of a type's places in it, and whether its markers are text.
type Key = (u64, usize, bool);

impl Batcher {
    pub(super) fn new(table: Table) -> Self {
        Self {
            filling: Filling::new(&table.0.stores),
            buffers: Buffers::new(&table.0),
            table,
            plans: Vec::new(),
            bindings: Vec::new(),
            by_key: HashMap::new(),
            last: None,
            rows: Vec::new(),
            warnings: Vec::new(),
            kind_plans: PlanCache::default(),
            passed_over: 0,
        }
    }

    /// Adds the rows of a message. Messages that only carry tables, as in NCEP's files, have none.
    ///
    /// # Errors
    ///
    /// If the message cannot be decoded, lacks the table's type, or needs a column that the survey
    /// did not find. Nothing of it is then added.
    pub fn append(&mut self, decoder: &mut Decoder, message: &Message<'_>) -> Result<()> {
        if is_ncep_table(message) {
            return Ok(());
        }
        self.limit_plans();
        if let Some(kind) = self.table.0.options.kind.clone() {
            return self.append_of_kind(&kind, decoder, message, None);
        }
        let data = match self.table.0.typed {
            Some(_) => self.walk_typed(decoder, message)?,
            None => self.walk_untyped(decoder, message)?,
        };
        self.filling
            .commit(&mut self.plans, &data, message, 0..copies(&data))
            .map_err(|error| message.locate(error))
    }

    /// The number of rows so far.
    pub fn len(&self) -> usize {
        self.buffers.lens[0] + self.filling.levels[0].len
    }

    /// Whether there are no rows yet.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the batch has reached the size that is quickest to make, a few megabytes.
    /// More can still be added.
    pub fn is_full(&self) -> bool {
        self.filling.values >= self.full_values()
    }

    fn full_values(&self) -> usize {
        // Every array has a price, so a wide table needs some rows to be worth it.
        FULL.max(256 * self.filling.stores.len())
    }

    /// About how many bytes the rows so far take.
    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        self.filling.values * size_of::<f64>()
    }

    /// Gives the rows so far, and starts the next batch.
    ///
    /// # Errors
    ///
    /// If a column has over 2 GiB of text or 2³¹ items, which Arrow's offsets cannot address.
    /// The rows are then dropped.
    pub fn finish(&mut self) -> Result<RecordBatch> {
        self.filling.move_to(&mut self.buffers, &mut self.plans, 1.0);
        arrays::batch(&self.table.0, &mut self.buffers)
    }

    /// For a batch that will be large: puts the rows so far in their final place, if they are about
    /// to outgrow the processor's caches. The batch is expected to grow by the factor `growth`.
    /// Gives how many bytes were moved.
    #[doc(hidden)]
    #[inline]
    pub fn make_room(&mut self, growth: impl FnOnce() -> f64) -> usize {
        if self.filling.values < CACHED.max(256 * self.filling.stores.len()) {
            return 0;
        }
        // The margins keep an estimate that is a little short from moving columns again and again.
        let (moved, growth) = (self.memory(), (1.05 * growth()).clamp(1.25, MOST_GROWTH));
        self.filling.move_to(&mut self.buffers, &mut self.plans, growth);
        moved
    }

    /// What was doubtful about the last message that was read without a type.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Sets the value of the column `file` for the messages to come.
    #[doc(hidden)]
    pub fn set_file(&mut self, name: &str) {
        name.clone_into(&mut self.filling.file);
    }

    fn limit_plans(&mut self) {
        if self.plans.len() > MOST_PLANS {
            self.filling.flush(&mut self.plans);
            self.plans.clear();
            self.bindings.clear();
            self.by_key.clear();
            self.last = None;
            self.kind_plans = PlanCache::default();
        }
    }

    fn plan(
        &mut self,
        key: Key,
        make: impl FnOnce(&Table) -> Result<(Plan, Binding)>,
    ) -> Result<usize> {
        let known = self.last.filter(|&(last, _)| last == key).map(|(_, index)| index);
        let index = match known.or_else(|| self.by_key.get(&key).copied()) {
            Some(index) => index,
            None => {
                let (plan, binding) = make(&self.table)?;
                self.plans.push(plan);
                self.bindings.push(binding);
                self.by_key.insert(key, self.plans.len() - 1);
                self.plans.len() - 1
            }
        };
        self.last = Some((key, index));
        Ok(index)
    }

    /// Checks a message, and gives the index of its plan.
    fn plan_untyped<'a>(
        &mut self,
        decoder: &'a mut Decoder,
        message: &Message<'a>,
    ) -> Result<(Data<'a>, usize)> {
        let (template, source) = decoder.indexed(message)?;
        let data = Data::new(template, source);
        self.warnings = data.warnings();
        let as_text = needs_text(source.index.markers(), &self.table.0.options);
        let index = self.plan((template.serial, 0, as_text), |table| {
            let binding = Binding::natural(&template.layout);
            let plan =
                Plan::new(&table.0, &natural_parts(template, &binding), template, as_text, true);
            Ok((plan.map_err(|error| message.locate(error))?, binding))
        })?;
        Ok((data, index))
    }

    fn walk_untyped<'a>(
        &mut self,
        decoder: &'a mut Decoder,
        message: &Message<'a>,
    ) -> Result<Data<'a>> {
        let (data, index) = self.plan_untyped(decoder, message)?;
        self.walk_from(&data, index, slices::Start::default(), usize::MAX);
        Ok(data)
    }

    fn walk_typed<'a>(
        &mut self,
        decoder: &'a mut Decoder,
        message: &Message<'a>,
    ) -> Result<Data<'a>> {
        let table = self.table.clone();
        let Some((shape, find_rows)) = table.0.typed.as_deref() else {
            unreachable!("the caller checks")
        };
        let (template, rows) = find_rows(decoder, message)?;
        let first_member = rows.binding().members().as_ptr().addr();
        // Every plan is made first, so that a failure leaves nothing half added.
        for is_walking in [false, true] {
            for record in (0..rows.stored()).map(|row| rows.at(row)) {
                let members = record.members();
                let key = (template.serial, members.as_ptr().addr() - first_member, false);
                let index = self.plan(key, |table| {
                    let (all, own) = (rows.binding().members(), key.1 / size_of::<Member>());
                    let holds_it = |(at, it): (usize, &Member)| {
                        matches!(it.kind, MemberKind::List(_)) && at + it.span as usize >= own
                    };
                    let is_replicated = all[..=own].iter().enumerate().any(holds_it);
                    let parts = shape.parts(members);
                    let plan = Plan::new(&table.0, &parts, template, false, !is_replicated);
                    Ok((plan.map_err(|error| message.locate(error))?, Binding::default()))
                })?;
                if is_walking {
                    self.filling.walk(&mut self.plans[index], index, record);
                }
            }
        }
        Ok(Data::new(template, rows.source()))
    }
}

/// How many subsets the walk through one stands for.
fn copies(data: &Data<'_>) -> usize {
    if data.source.index.is_compressed() { data.source.index.subsets() } else { 1 }
}

impl fmt::Debug for Batcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batcher").field("len", &self.len()).finish_non_exhaustive()
    }
}
