//! Messages as the rows of a kind.

use std::ops::ControlFlow;

use arrow_array::RecordBatch;
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::Kind;

use super::Batcher;
use crate::arrow::plan::Plan;
use crate::kinds::{HeaderKey, may_take};
use crate::untyped::Data;
use crate::{Decoder, Message, Result};

/// Takes the batches that fill up within a message.
pub(super) type Take<'a> = &'a mut dyn FnMut(Result<RecordBatch>) -> ControlFlow<()>;

impl Batcher {
    /// How many messages have given no rows because they are of another kind.
    pub fn passed_over(&self) -> u64 {
        self.passed_over
    }

    pub(super) fn append_of_kind(
        &mut self,
        kind: &Kind,
        decoder: &mut Decoder,
        message: &Message<'_>,
        mut take: Option<Take<'_>>,
    ) -> Result<()> {
        self.warnings.clear();
        let header = HeaderKey::new(kind, message.header());
        if !may_take(kind, &header) {
            self.passed_over += 1;
            return Ok(());
        }
        let (template, source) = decoder.indexed_with(message, None)?;
        let plan = self.kind_plans.get_or_make(template, header, || {
            let Some(plan) = Plan::of_kind(&self.table.0, kind, template, header) else {
                return Ok(None);
            };
            self.plans.push(plan.map_err(|error| message.locate(error))?);
            self.bindings.push(Binding::default());
            Ok::<_, crate::Error>(Some(self.plans.len() - 1))
        })?;
        let Some(&plan) = plan.as_ref() else {
            self.passed_over += 1;
            return Ok(());
        };
        let data = Data::new(template, source);
        self.warnings = data.warnings();
        let most_values = if take.is_some() { self.full_values() } else { usize::MAX };
        let mut subset = 0;
        loop {
            subset = self.filling.add_rows_of_kind(
                &mut self.plans[plan],
                &data,
                message,
                subset,
                most_values,
            );
            let is_left = subset < source.index.subsets();
            if !is_left || take.as_mut().is_none_or(|take| take(self.finish()).is_break()) {
                return Ok(());
            }
        }
    }
}
