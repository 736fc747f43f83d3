//! Which subsets of a message pass a query's filters.

use std::ops::ControlFlow;

use bufr_typed::arrow::{Batcher, RecordBatch};
use bufr_typed::{Decoder, ErrorKind, Header, Limits, Message, Parallel};

use super::filter::{Filters, Leaves, RowFilter};
use super::{Query, Scan};
use crate::{Context, Error, Input};

/// The filters of a query, checked against the inputs.
pub struct Selection {
    filters: Filters,
    /// Only where the data has to be read.
    scan: Option<Scan>,
    /// Those to read, as a pipe may have been used up.
    pub inputs: Vec<Input>,
    pub parallel: Parallel,
}

impl Selection {
    pub fn new(context: &Context, inputs: &[Input], query: &Query) -> Result<Self, Error> {
        let filters = Filters::new(query)?;
        if !filters.has_row_conditions() && query.kind.is_none() {
            let (inputs, parallel) = (inputs.to_vec(), context.parallel()?);
            return Ok(Self { filters, scan: None, inputs, parallel });
        }
        let query = Query { columns: vec!["subset".into()], ..query.clone() };
        let scan = Scan::new(context, inputs, &query)?;
        let inputs = scan.0.inputs.clone();
        let parallel = scan.0.parallel.clone().with_limits(context.settings.limits());
        Ok(Self { filters, scan: Some(scan), inputs, parallel })
    }

    pub fn takes_all(&self) -> bool {
        self.scan.is_none() && !self.filters.has_header_conditions()
    }

    pub fn has_row_conditions(&self) -> bool {
        self.filters.has_row_conditions()
    }

    pub fn admits(&self, header: &Header<'_>) -> bool {
        self.filters.admits(header)
    }

    /// How many messages the inputs have, if they have been counted.
    pub fn messages(&self) -> Option<u64> {
        self.scan.as_ref().map(|scan| scan.0.messages)
    }

    /// None if the header alone decides.
    pub fn chooser(&self) -> Option<Chooser<'_>> {
        let plan = &self.scan.as_ref()?.0;
        let (target, limits) = (&plan.targets[0], plan.context.settings.limits());
        Some(Chooser { batcher: target.table.batcher(), filter: &target.filter, limits })
    }
}

/// Applies the filters on rows, on one thread.
pub struct Chooser<'a> {
    batcher: Batcher,
    filter: &'a RowFilter,
    limits: Limits,
}

impl Chooser<'_> {
    /// The index of each subset that has a row that passes, in order; none for a message of
    /// another kind.
    pub fn choose(
        &mut self,
        decoder: &mut Decoder,
        file: &str,
        message: &Message<'_>,
    ) -> bufr_typed::Result<Option<Vec<usize>>> {
        let (mut indexes, mut failure) = (Vec::new(), None);
        let mut take = |batch: bufr_typed::Result<RecordBatch>| {
            match batch.and_then(|batch| passing(self.filter, &batch)) {
                Ok(more) => indexes.extend(more),
                Err(error) => failure = Some(error),
            }
            indexes.dedup();
            ControlFlow::Continue(())
        };
        let passed_over = self.batcher.passed_over();
        self.batcher.set_file(file);
        self.batcher.append_in_slices(decoder, message, &self.limits, &mut take)?;
        if !self.batcher.is_empty() {
            let _ = take(self.batcher.finish());
        }
        if let Some(error) = failure {
            return Err(message.locate(error));
        }
        indexes.sort_unstable();
        indexes.dedup();
        Ok((self.batcher.passed_over() == passed_over).then_some(indexes))
    }

    /// What was doubtful about the last message.
    pub fn warnings(&self) -> &[bufr_typed::untyped::Warning] {
        self.batcher.warnings()
    }
}

fn passing(filter: &RowFilter, batch: &RecordBatch) -> bufr_typed::Result<Vec<usize>> {
    let batch = filter
        .apply(batch)
        .map_err(|error| bufr_typed::Error::new(ErrorKind::Limit, error.to_string()))?;
    let subsets = Leaves::of(batch.column(0));
    Ok((0..batch.num_rows()).filter_map(|row| Some(subsets.number(row)? as usize - 1)).collect())
}
