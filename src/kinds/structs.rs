//! Filling the struct of a kind, or one that picks from it.

#![allow(missing_docs)]

use std::convert::Infallible;

use bufr_runtime::typed::Access;
use bufr_runtime::typed::cursor::Cursor;
use bufr_runtime::typed::loader::Loader;
use bufr_runtime::typed::visitor::FieldVisitor;
use bufr_tables_core::units::Conversion;
use bufr_tables_core::{CompiledTables, Kind};

use super::Time;
use super::matcher::{HeaderKey, Matcher, PlanCache, may_take};
use crate::lookup::{Cell, Lookup, Reader, Scratch};
use crate::tables::Catalog;
use crate::untyped::Data;
use crate::{Decoder, Descriptor, Error, ErrorKind, Message, Record, Result, Sequence};

/// What a struct takes of a kind. Each struct has one as a `static`.
#[derive(Debug)]
pub struct KindStruct {
    pub kind: &'static str,
    /// In the order in which the struct reads them from a row.
    pub columns: &'static [&'static str],
    /// None for a struct of the bundled rows.
    pub tables: Option<&'static CompiledTables>,
}

/// What a decoder keeps for the structs that it has filled.
#[derive(Debug, Default)]
pub(crate) struct StructReaders {
    readers: Vec<StructReader>,
    scratch: Scratch,
}

#[derive(Debug)]
struct StructReader {
    of: &'static KindStruct,
    kind: Kind,
    /// `None` for a template and header of another kind.
    lookups: PlanCache<Option<Lookup>>,
}

impl KindStruct {
    /// The kind, with any rows that `catalog` adds to it.
    fn kind_in(&self, catalog: &Catalog) -> Result<Kind> {
        let own = self.tables.map(|tables| tables.onto(catalog)).transpose();
        let unreadable = |faults| {
            let cause =
                format!("the rows that the type carries do not read; generate it again\n{faults}");
            Error::new(ErrorKind::InvalidInput, cause)
        };
        own.map_err(unreadable)?.as_ref().unwrap_or(catalog).kind(self.kind)
    }

    pub fn kind(&self) -> Kind {
        self.kind_in(&Catalog::new()).expect("the struct was generated from these rows")
    }

    /// Replaces the contents of `records` with the rows of `message`.
    #[inline]
    pub fn decode_into<T>(
        &'static self,
        decoder: &mut Decoder,
        message: &Message<'_>,
        records: &mut Vec<T>,
        read: impl Fn(&mut Row<'_>) -> T,
    ) -> Result<()> {
        records.clear();
        let mut readers = std::mem::take(&mut decoder.kinds);
        let outcome = readers.read(self, decoder, message, &mut |row| records.push(read(row)));
        decoder.kinds = readers;
        outcome
    }
}

impl StructReaders {
    fn read(
        &mut self,
        of: &'static KindStruct,
        decoder: &mut Decoder,
        message: &Message<'_>,
        each: &mut dyn FnMut(&mut Row<'_>),
    ) -> Result<()> {
        let index = match self.readers.iter().position(|it| std::ptr::eq(it.of, of)) {
            Some(index) => index,
            None => {
                let kind = of.kind_in(decoder.catalog())?;
                self.readers.push(StructReader { of, kind, lookups: PlanCache::default() });
                self.readers.len() - 1
            }
        };
        let own = &mut self.readers[index];
        let header = HeaderKey::new(&own.kind, message.header());
        if !may_take(&own.kind, &header) {
            return Ok(());
        }
        let (template, source) = decoder.indexed_with(message, of.tables)?;
        let lookup = |matcher: &Matcher<'_>| {
            let column = |name: &&str| {
                let column = own.kind.column(name).map(|at| &own.kind.columns()[at]);
                column.map(|column| matcher.column(column).0).unwrap_or_default()
            };
            Lookup::new(
                &template.layout,
                of.columns.iter().map(column).collect(),
                matcher.rows.clone(),
            )
        };
        let make = || Ok(Matcher::with(&own.kind, std::iter::empty(), template, header, lookup));
        let Ok(Some(lookup)) = own.lookups.get_or_make::<Infallible>(template, header, make) else {
            return Ok(());
        };
        let data = Data::new(template, source);
        let mut reader = lookup.reader(&data, message.header(), &mut self.scratch);
        for subset in 0..source.index.subsets() as u32 {
            reader.each_row(subset, |reader, _| {
                each(&mut Row { reader, cells: reader.cells().iter() })
            });
        }
        Ok(())
    }
}

/// The cells of one row. Each method takes the next.
pub struct Row<'a> {
    reader: &'a Reader<'a>,
    cells: std::slice::Iter<'a, Cell>,
}

impl Row<'_> {
    #[inline]
    pub fn number(&mut self) -> Option<f64> {
        self.cells.next()?.to_f64()
    }

    #[inline]
    pub fn converted(&mut self, conversion: Conversion) -> Option<f64> {
        self.cells.next()?.converted(conversion)
    }

    #[inline]
    pub fn integer(&mut self) -> Option<i64> {
        let Cell::Exact(number) = self.cells.next()? else { return None };
        number.to_i64()
    }

    #[inline]
    pub fn code(&mut self) -> Option<u32> {
        self.integer()?.try_into().ok()
    }

    #[inline]
    pub fn time(&mut self) -> Option<Time> {
        let &Cell::Time(time) = self.cells.next()? else { return None };
        Some(Time::from_unix_microseconds(time))
    }

    #[inline]
    pub fn text(&mut self) -> Option<String> {
        match *self.cells.next()? {
            Cell::Text(start, end) => Some(self.reader.text(start, end).into()),
            Cell::Exact(number) => Some(number.to_string()),
            other => other.to_f64().map(|number| number.to_string()),
        }
    }
}

/// Stands for the sequence that a kind does not have. No view of it can be made.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NoSequence;

impl Record for NoSequence {
    type View<'a> = Infallible;
    type Columns<A: Access> = ();

    fn from_view(view: Infallible) -> Self {
        match view {}
    }

    fn view(_: Cursor<'_>) -> Infallible {
        unreachable!("no message has its descriptors")
    }

    fn load<const HOW: u8>(&mut self, _: Loader<'_, HOW>) {}

    fn columns<A: Access>(_: A) {}

    fn write(&self, _: &mut impl FieldVisitor) {}
}

impl Sequence for NoSequence {
    /// An operator that Table C does not have.
    const DESCRIPTORS: &'static [Descriptor] = &[Descriptor::new(2, 0, 0)];
    const FINGERPRINT: u64 = 0;
}
