//! The first reading: which tables the inputs make.

use std::collections::HashMap;
use std::ops::ControlFlow;

use bufr_typed::arrow::{self, Survey, Table, is_ncep_table};
use bufr_typed::{Decoder, Descriptor, MessageSource};

use super::Query;
use super::filter::Filters;
use crate::input::Files;
use crate::{Context, Error, Input, Progress};

/// In a split scan, the table for each Section 3.
pub type Groups = Option<HashMap<Box<[u8]>, usize>>;

pub struct Request<'a> {
    pub query: &'a Query,
    pub is_split: bool,
    pub filters: &'a Filters,
    pub options: &'a arrow::Options,
}

pub struct Found {
    /// Each with its label.
    pub tables: Vec<(String, Table)>,
    pub groups: Groups,
    pub messages: u64,
}

impl Request<'_> {
    /// Bad messages are passed over here. The second reading reports them.
    pub fn run(
        &self,
        context: &Context,
        inputs: &[Input],
        mut decoder: Decoder,
    ) -> Result<Found, Error> {
        let new = || Survey::new(self.options.clone());
        // Names are checked against all messages, so that a filter cannot hide a misspelling.
        let (mut all, mut has_any) = (new(), false);
        let mut groups: Groups = self.is_split.then(HashMap::new);
        let mut parts: Vec<(String, Survey)> = Vec::new();
        let mut first_descriptors = HashMap::new();
        let has_parts = self.is_split || self.filters.has_header_conditions();
        let mut messages = 0;
        let mut source = Files::new(inputs, context);
        source.warns = false;
        let _ = source.feed(|_, message| {
            messages += 1;
            if messages % 1024 == 0 {
                context.observer.progress(Progress::Headers(messages));
            }
            let Ok(message) = message else { return ControlFlow::Continue(()) };
            if is_ncep_table(&message) || all.add(&mut decoder, &message).is_err() {
                return ControlFlow::Continue(());
            }
            has_any = true;
            if has_parts && self.filters.admits(message.header()) {
                let part = match &mut groups {
                    Some(groups) => match groups.get(message.descriptor_bytes()) {
                        Some(&part) => part,
                        None => {
                            *groups.entry(message.descriptor_bytes().into()).or_insert(parts.len())
                        }
                    },
                    None => 0,
                };
                if part == parts.len() {
                    let first = message.descriptors().next();
                    parts.push((label(first, &mut first_descriptors), new()));
                }
                let _ = parts[part].1.add(&mut decoder, &message);
            }
            ControlFlow::Continue(())
        });
        context.check_cancelled()?;

        let all = match has_any {
            true => all.finish().map_err(|error| Error::Usage(error.reason().to_owned()))?,
            false => all.finish_leniently(),
        };
        all.warnings().iter().for_each(|warning| context.warn(warning));
        // Chosen columns are the same in every output.
        let own = |(label, survey): (String, Survey)| {
            (
                label,
                if self.query.columns.is_empty() { survey.finish_leniently() } else { all.clone() },
            )
        };
        let mut tables: Vec<_> = parts.into_iter().map(own).collect();
        if tables.is_empty() && !self.is_split {
            tables.push((String::new(), all));
        }
        Ok(Found { tables, groups, messages })
    }
}

/// The first descriptor, and a number if an earlier template starts with it too.
pub fn label(first: Option<Descriptor>, earlier: &mut HashMap<String, usize>) -> String {
    let first = first.map_or("empty".to_owned(), |it| it.to_string());
    match *earlier.entry(first.clone()).and_modify(|count| *count += 1).or_default() {
        0 => first,
        count => format!("{first}-{}", count + 1),
    }
}
