//! The ceiling: values whose places are known beforehand, unpacked with no headers and no checks.

use std::hint::black_box;

use bufr_runtime::index::{DataSection, Index, Source, Visitor};
use bufr_runtime::kernels::{self, ColumnHead};
use bufr_runtime::layout::{Kind, Layout, LeafId};
use bufr_runtime::{Coding, Limits};
use bufr_tables::resolve::resolve;
use bufr_tables::{Catalog, TableId};
use bufr_typed::{Message, Result};

/// The numeric columns of a compressed message.
pub struct BareColumns<'a> {
    bytes: &'a [u8],
    columns: Vec<(ColumnHead, Coding)>,
    subsets: usize,
}

struct Collect<'a>(&'a Layout, Vec<(LeafId, u32)>);

impl Visitor for Collect<'_> {
    fn leaf(&mut self, id: LeafId, position: u32) {
        if self.0.leaf(id).kind != Kind::Text {
            self.1.push((id, position));
        }
    }

    fn marker(&mut self, _: u32, _: u32) {}
}

impl<'a> BareColumns<'a> {
    pub fn locate(message: &Message<'a>) -> Result<Self> {
        let tables = Catalog::new().select(TableId::new(message.header().master_version())).tables;
        let descriptors: Vec<_> = message.descriptors().collect();
        let layout = resolve(&tables, &descriptors, &Limits::default())?.layout;
        let (data, mut index) = (DataSection::of(message), Index::default());
        index.build(&layout, data, &Limits::default())?;
        let (source, mut leaves) =
            (Source { bytes: data.bytes, index: &index }, Collect(&layout, Vec::new()));
        source.visit(&layout, 0, &mut leaves);
        let column =
            |&(id, position): &(LeafId, u32)| (*source.head(position), layout.leaf(id).coding);
        let columns = leaves.1.iter().map(column).collect();
        Ok(Self { bytes: data.bytes, columns, subsets: data.subsets })
    }

    pub fn unpack(&self, buffer: &mut Vec<f64>) {
        buffer.resize(self.subsets, 0.0);
        for (head, coding) in &self.columns {
            kernels::unpack_f64(self.bytes, head, coding, buffer);
            black_box(&buffer);
        }
    }
}
