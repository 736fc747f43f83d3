use std::any::TypeId;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use bufr_runtime::index::{DataSection, Source};
use bufr_runtime::layout::Layout;
use bufr_runtime::rules::NO_OPERATION;
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::resolve::{Fault, resolve};
use bufr_tables_core::{Catalog, CompiledTables, Element, TableId, Tables};

use super::{Context, LaterVersion, Request, from_section_3};
use crate::embedded::{Embedded, NCEP_BYTE_COUNT};
use crate::table_mismatch::AlternativeTables;
use crate::untyped::{Data, Selectors};
use crate::{Descriptor, Error, ErrorKind, Limits, Result};

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

/// A Section 3 under the tables of one header.
#[derive(Debug)]
pub(crate) struct Template {
    pub layout: Layout,
    pub tables: Tables,
    /// Why the tables may not be those that the message was written with.
    pub warning: Option<String>,
    /// Tells it from every other template in the process, as a key for what is made from it.
    pub serial: u64,
    pub compiled: Option<&'static CompiledTables>,
    /// The file's own tables, if they are among `tables`.
    pub embedded: Option<Arc<Embedded>>,
    /// Whether Section 3 ends with the count of a delayed replication, which then has to be 0.
    pub is_cut_short: bool,
    pub selectors: Selectors,
    /// For messages that are written: whether their master version lacks a descriptor.
    pub too_old: OnceLock<Option<crate::EncodeWarning>>,
    alternatives: AlternativeTables,
    /// The entries of the layout's elements, in order: quicker to search than layers of tables.
    elements: OnceLock<Box<[Element]>>,
    pub(super) descriptors: Box<[u8]>,
    pub(super) context: Context,
    pub(super) bindings: Vec<(TypeId, Binding)>,
}

impl Template {
    pub(super) fn new(
        mut catalog: Catalog,
        embedded: Option<&Arc<Embedded>>,
        context: Context,
        request: Request<'_>,
        limits: &Limits,
    ) -> Result<Self> {
        let mut id = context.id;
        id.master_version = context.later_version.map_or(id.master_version, |it| it.version);
        let mut descriptors: Vec<_> = from_section_3(request.descriptors).collect();
        let embedded = match embedded {
            Some(embedded) if embedded.serves(id.centre, &descriptors)? => Some(embedded.clone()),
            _ => None,
        };
        if let Some(embedded) = &embedded {
            catalog.push_layer(embedded.layer.clone(), None);
        }
        let selection = catalog.select(id);
        let missing_descriptors = missing_descriptors(&descriptors);
        descriptors.resize(descriptors.len() + missing_descriptors, NO_OPERATION);
        let resolved = resolve(&selection.tables, &descriptors, limits)
            .map_err(|fault| explain(fault, &catalog, id, embedded.as_deref()))?;
        let too_old = context.later_version.map(|LaterVersion { version, needed_for }| {
            let declared = context.id.master_version;
            format!(
                "master version {declared} lacks {needed_for}, so {version} is used, \
                 which the data fits exactly"
            )
        });
        Ok(Self {
            layout: resolved.layout,
            alternatives: AlternativeTables::new(catalog, id, &selection),
            tables: selection.tables,
            warning: too_old
                .into_iter()
                .chain(selection.warning)
                .reduce(|a, b| format!("{a}; {b}")),
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            compiled: request.compiled,
            embedded,
            is_cut_short: missing_descriptors > 0,
            selectors: Selectors::default(),
            too_old: OnceLock::new(),
            elements: OnceLock::new(),
            descriptors: request.descriptors.into(),
            context,
            bindings: Vec::new(),
        })
    }

    /// The version used in place of a declared one that is too old.
    pub fn later_version(&self) -> Option<LaterVersion> {
        self.context.later_version
    }

    /// The master version that was declared, or the later one used in its place.
    pub fn master_version(&self) -> u8 {
        self.later_version().map_or(self.context.id.master_version, |it| it.version)
    }

    pub fn descriptors(&self) -> impl ExactSizeIterator<Item = Descriptor> {
        from_section_3(&self.descriptors)
    }

    /// The Table B entry of one of the layout's elements.
    pub fn element(&self, descriptor: Descriptor) -> Option<&Element> {
        let elements = self.elements.get_or_init(|| {
            let used: BTreeSet<_> = self.layout.leaves().iter().map(|it| it.descriptor).collect();
            used.into_iter().filter_map(|it| self.tables.element(it).cloned()).collect()
        });
        Some(&elements[elements.binary_search_by_key(&descriptor, |it| it.descriptor).ok()?])
    }

    /// Adds what to try to an error in indexing `data`.
    #[cold]
    pub fn advise(&self, error: Error, data: DataSection<'_>) -> Error {
        self.alternatives.advise(error, &self.descriptors().collect::<Vec<_>>(), &self.layout, data)
    }

    /// Says which other tables `data` fits exactly, if any.
    pub fn tables_that_fit(&self, data: DataSection<'_>) -> Option<String> {
        self.alternatives.that_fits(&self.descriptors().collect::<Vec<_>>(), &self.layout, data)
    }

    /// For a template that is cut short: checks that its last count is 0 in every subset.
    #[cold]
    pub fn check_ends_empty(&self, source: Source<'_>) -> Result<()> {
        let data = Data::new(self, source);
        let mut counts = data.subsets().filter_map(|subset| subset.values().next_back());
        if source.index.ends_with_padding() && counts.all(|count| count.to_i64() == Some(0)) {
            return Ok(());
        }
        Err(self.cut_short().with_advice("the message is damaged; ask its producer"))
    }

    #[cold]
    pub fn cut_short(&self) -> Error {
        let descriptors: Vec<_> = self.descriptors().collect();
        let replication = descriptors[descriptors.len() - 2];
        let cause = format!("it replicates {} descriptors, but none follow", replication.x());
        Error::new(ErrorKind::InvalidDescriptors, cause).at_descriptor(replication)
    }
}

/// How many descriptors should follow a delayed replication and its count that end the list.
fn missing_descriptors(descriptors: &[Descriptor]) -> usize {
    match descriptors {
        [.., last, count] if last.is_delayed_replication() && count.is_operator_qualifier() => {
            last.x().into()
        }
        _ => 0,
    }
}

fn explain(fault: Fault, catalog: &Catalog, id: TableId, embedded: Option<&Embedded>) -> Error {
    let (kind @ ErrorKind::UnknownDescriptor, Some(descriptor)) =
        (fault.error.kind(), fault.error.descriptor())
    else {
        return fault.into();
    };
    let cause = match embedded.and_then(|embedded| embedded.explain_unknown(descriptor)) {
        Some(cause) => cause,
        None if descriptor == NCEP_BYTE_COUNT => format!(
            "unknown descriptor {descriptor}: it is defined by the table messages that NCEP's \
             files start with, and none precede this message; read the file from its start"
        ),
        None => catalog.explain_unknown_with_options(id, descriptor),
    };
    Error::new(kind, cause).at_descriptor(descriptor)
}
