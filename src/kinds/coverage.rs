//! Which element filled each column of a kind, template by template, or why none did.

#![allow(missing_docs)]

use std::collections::HashMap;

use bufr_tables_core::Kind;

use super::matcher::{HeaderKey, Matcher, PlanCache, may_take};
use crate::lookup::{Lookup, Scratch};
use crate::untyped::Data;
use crate::{Decoder, Descriptor, Message, Result};

#[derive(Debug)]
pub struct Coverage {
    pub kind: Kind,
    /// For each Section 3 of this kind, in the order met.
    pub templates: Vec<TemplateCoverage>,
    /// The messages of other kinds.
    pub passed_over: u64,
    by_descriptors: HashMap<Vec<Descriptor>, usize>,
    /// With each column's ways, as places among its rows.
    lookups: PlanCache<Option<(Lookup, Vec<Vec<usize>>)>>,
    scratch: Scratch,
}

#[derive(Debug)]
pub struct TemplateCoverage {
    pub descriptors: Vec<Descriptor>,
    pub messages: u64,
    pub rows: u64,
    pub columns: Vec<ColumnCoverage>,
}

#[derive(Clone, Debug, Default)]
pub struct ColumnCoverage {
    /// The place of one of the column's rows, the elements that it took, and how many cells they filled.
    pub sources: Vec<(usize, Vec<Descriptor>, u64)>,
    /// The most telling reason for a subset to have no value at all.
    pub gap: Gap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    NotInTemplate,
    Missing,
    /// This element has a value, under other qualifiers than the column asks for.
    OtherQualifiers(Descriptor),
}

impl Coverage {
    pub fn new(kind: Kind) -> Self {
        let (templates, by_descriptors, lookups, scratch) = Default::default();
        Self { kind, templates, passed_over: 0, by_descriptors, lookups, scratch }
    }

    /// # Errors
    ///
    /// If the message may be of this kind, and cannot be decoded.
    pub fn add(&mut self, decoder: &mut Decoder, message: &Message<'_>) -> Result<()> {
        let (kind, header) = (&self.kind, HeaderKey::new(&self.kind, message.header()));
        if !may_take(kind, &header) {
            self.passed_over += u64::from(!crate::embedded::is_ncep_table(message));
            return Ok(());
        }
        let (template, source) = decoder.indexed(message)?;
        let lookup = self.lookups.get_or_make::<crate::Error>(template, header, || {
            Ok(Matcher::with(kind, std::iter::empty(), template, header, |matcher| {
                let (columns, ways) = kind.columns().iter().map(|it| matcher.column(it)).unzip();
                (Lookup::new(&template.layout, columns, matcher.rows.clone()), ways)
            }))
        })?;
        let Some((lookup, ways)) = lookup else {
            self.passed_over += u64::from(!crate::embedded::is_ncep_table(message));
            return Ok(());
        };
        let index =
            *self.by_descriptors.entry(message.descriptors().collect()).or_insert_with_key(|key| {
                let columns = vec![ColumnCoverage::default(); kind.columns().len()];
                self.templates.push(TemplateCoverage {
                    descriptors: key.clone(),
                    messages: 0,
                    rows: 0,
                    columns,
                });
                self.templates.len() - 1
            });
        let own = &mut self.templates[index];
        own.messages += 1;
        let data = Data::new(template, source);
        let mut reader = lookup.reader(&data, message.header(), &mut self.scratch);
        for subset in 0..source.index.subsets() as u32 {
            let mut is_filled = vec![false; ways.len()];
            reader.each_row(subset, |reader, _| {
                own.rows += 1;
                for (at, column) in own.columns.iter_mut().enumerate() {
                    let Some((way, elements)) = reader.source_of(at) else { continue };
                    is_filled[at] = true;
                    column.count(ways[at][way], elements.collect());
                }
            });
            for at in (0..ways.len()).filter(|&at| !is_filled[at] && !ways[at].is_empty()) {
                let gap = reader.disqualified(at).map_or(Gap::Missing, Gap::OtherQualifiers);
                own.columns[at].gap = own.columns[at].gap.max(gap);
            }
        }
        Ok(())
    }
}

impl ColumnCoverage {
    fn count(&mut self, row: usize, elements: Vec<Descriptor>) {
        match self.sources.iter_mut().find(|it| it.0 == row && it.1 == elements) {
            Some(source) => source.2 += 1,
            None => self.sources.push((row, elements, 1)),
        }
    }

    pub fn filled(&self) -> u64 {
        self.sources.iter().map(|source| source.2).sum()
    }
}
