//! The layouts of the templates met so far, and where each type stands in them.

mod later_version;
mod template;

use std::any::{TypeId, type_name};
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use bufr_runtime::frame::EmbeddedTables;
use bufr_runtime::index::Index;
use bufr_runtime::layout::Layout;
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::resolve::resolve;
use bufr_tables_core::{Catalog, CompiledTables, Diagnostics, TableId, Tables};

pub(crate) use self::later_version::{IfTooOld, LaterVersion};
pub(crate) use self::template::Template;
use crate::embedded::Embedded;
use crate::{Descriptor, Error, ErrorKind, Header, Limits, Result, Sequence};

/// The cache starts again when it holds more templates, or more resolved descriptors, than this.
const MAX_TEMPLATES: usize = 1024;
const MAX_WEIGHT: usize = 1_000_000;

/// All that decides the tables, other than the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Context {
    id: TableId,
    /// The address of the tables that a type carries, or 0.
    compiled: usize,
    /// The id of the set of table messages in force, or 0.
    embedded: u64,
    later_version: Option<LaterVersion>,
}

/// What to find a template for.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub header: &'a Header<'a>,
    /// As Section 3 stores them.
    pub descriptors: &'a [u8],
    pub compiled: Option<&'static CompiledTables>,
    pub embedded: Option<&'a Arc<EmbeddedTables>>,
    pub if_too_old: IfTooOld<'a>,
}

/// What is needed of a [`Sequence`], so that the code that binds it is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Schema {
    id: TypeId,
    name: fn() -> &'static str,
    pub descriptors: &'static [Descriptor],
    pub compiled: Option<&'static CompiledTables>,
}

impl Schema {
    #[inline]
    pub fn of<T: Sequence>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            name: type_name::<T>,
            descriptors: T::DESCRIPTORS,
            compiled: T::TABLES,
        }
    }

    pub fn name(&self) -> &'static str {
        (self.name)().rsplit("::").next().unwrap_or_default()
    }

    /// The error for a message that lacks the type's descriptors.
    #[cold]
    pub fn absent_from(&self, descriptors: &[u8]) -> Error {
        let found = listed(from_section_3(descriptors));
        let own = listed(self.descriptors.iter().copied());
        let cause = format!("{} needs {own} in Section 3, which has {found}", self.name());
        Error::new(ErrorKind::WrongType, cause)
    }

    /// The tables that the type was generated from.
    pub fn tables(&self) -> Result<Tables> {
        Ok(match self.compiled {
            Some(compiled) => compiled.compiled().map_err(unreadable)?.clone(),
            None => Tables::for_types(),
        })
    }

    pub fn layout(&self) -> Result<Layout> {
        Ok(resolve(&self.tables()?, self.descriptors, &Limits::default())?.layout)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Templates {
    catalog: Catalog,
    limits: Limits,
    known: Vec<Template>,
    by_hash: HashMap<u64, usize>,
    /// Files have long runs of one template.
    last: usize,
    weight: usize,
    /// The set of table messages last read.
    embedded: Option<Arc<Embedded>>,
    /// By the same hash, the templates whose declared version is too old, with the first to try.
    too_old: HashMap<u64, LaterVersion>,
    trial_index: Index,
}

impl Templates {
    pub fn new(catalog: Catalog, limits: Limits) -> Self {
        Self { catalog, limits, ..Self::default() }
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    #[inline]
    pub fn get(&mut self, request: Request<'_>) -> Result<&Template> {
        let index = self.find(request)?;
        Ok(&self.known[index])
    }

    /// The template that was last found.
    pub fn last(&self) -> Option<&Template> {
        self.known.get(self.last)
    }

    /// The template, and where the type stands in it.
    #[inline]
    pub fn bound(
        &mut self,
        request: Request<'_>,
        schema: &Schema,
    ) -> Result<(&Template, &Binding)> {
        let index = self.find(request)?;
        let slot = match self.known[index].bindings.iter().position(|(id, _)| *id == schema.id) {
            Some(slot) => slot,
            None => self.bind(index, schema)?,
        };
        let template = &self.known[index];
        Ok((template, &template.bindings[slot].1))
    }

    #[inline]
    fn find(&mut self, request: Request<'_>) -> Result<usize> {
        let id = table_id(request.header);
        let compiled = request.compiled.map_or(0, |tables| std::ptr::from_ref(tables).addr());
        let embedded = request.embedded.map_or(0, |set| set.id());
        let context = Context { id, compiled, embedded, later_version: None };
        if !self.is_at(self.last, context, request.descriptors) {
            self.last = self.look_up(context, request)?;
        }
        Ok(self.last)
    }

    #[inline]
    fn is_at(&self, index: usize, context: Context, descriptors: &[u8]) -> bool {
        self.known
            .get(index)
            .is_some_and(|it| it.context == context && *it.descriptors == *descriptors)
    }

    fn look_up(&mut self, context: Context, request: Request<'_>) -> Result<usize> {
        let hash = self.by_hash.hasher().hash_one((context, request.descriptors));
        let found = self.by_hash.get(&hash).copied();
        if let Some(index) = found.filter(|&index| self.is_at(index, context, request.descriptors))
        {
            return Ok(index);
        }
        let known_first = self.too_old.get(&hash).copied();
        if let Some(index) =
            known_first.and_then(|it| self.under_later_version(context, request, it))
        {
            return Ok(index);
        }
        let template = match self.resolve(context, request) {
            Ok(template) => template,
            Err(error) if known_first.is_some() || context.later_version.is_some() => {
                return Err(error);
            }
            Err(error) => {
                let Some(first) = self.first_later_version(context.id, &error) else {
                    return Err(error);
                };
                if self.too_old.len() >= MAX_TEMPLATES {
                    self.too_old.clear();
                }
                self.too_old.insert(hash, first);
                return self.under_later_version(context, request, first).ok_or(error);
            }
        };
        if self.known.len() >= MAX_TEMPLATES || self.weight > MAX_WEIGHT {
            let embedded = self.embedded.take();
            *self = Self { embedded, ..Self::new(self.catalog.clone(), self.limits) };
        }
        self.weight += template.layout.weight();
        self.by_hash.insert(hash, self.known.len());
        self.known.push(template);
        Ok(self.known.len() - 1)
    }

    #[cold]
    fn resolve(&mut self, context: Context, request: Request<'_>) -> Result<Template> {
        if let Some(set) = request.embedded
            && self.embedded.as_ref().is_none_or(|known| known.set.id() != set.id())
        {
            self.weight += self.embedded.insert(Arc::new(Embedded::read(set))).weight();
        }
        let catalog = with_compiled(&self.catalog, request.compiled)?;
        let embedded = request.embedded.and(self.embedded.as_ref());
        Template::new(catalog, embedded, context, request, &self.limits)
    }

    #[cold]
    fn bind(&mut self, index: usize, schema: &Schema) -> Result<usize> {
        let template = &mut self.known[index];
        let binding =
            Binding::new(&schema.layout()?, &template.layout, &bufr_tables_core::corrections())
                .map_err(|error| {
                    let (name, version) = (schema.name(), template.master_version());
                    error.map_reason(|cause| {
                        format!(
                            "{name} does not fit the tables of master version {version}: {cause}"
                        )
                    })
                })?;
        let binding = binding.ok_or_else(|| schema.absent_from(&template.descriptors))?;
        self.weight += binding.members().len();
        template.bindings.push((schema.id, binding));
        Ok(template.bindings.len() - 1)
    }
}

/// The tables that a header declares.
#[inline]
pub fn table_id(header: &Header<'_>) -> TableId {
    let id = TableId::new(header.master_version());
    let id = id.with_local(header.centre(), header.sub_centre(), header.local_version());
    TableId { master_table: header.master_table(), ..id }
}

/// The catalog with the tables that a type carries.
pub(crate) fn with_compiled(
    catalog: &Catalog,
    compiled: Option<&CompiledTables>,
) -> Result<Catalog> {
    compiled.map_or_else(|| Ok(catalog.clone()), |it| it.onto(catalog).map_err(unreadable))
}

fn from_section_3(descriptors: &[u8]) -> impl ExactSizeIterator<Item = Descriptor> {
    descriptors.as_chunks().0.iter().map(|&pair| Descriptor::from_bits(u16::from_be_bytes(pair)))
}

pub(crate) fn to_section_3(descriptors: &[Descriptor]) -> impl Iterator<Item = u8> {
    descriptors.iter().flat_map(|descriptor| descriptor.to_bits().to_be_bytes())
}

fn listed(descriptors: impl ExactSizeIterator<Item = Descriptor>) -> String {
    const SHOWN: usize = 8;
    let count = descriptors.len();
    let shown: Vec<_> = descriptors.take(SHOWN).map(|it| it.to_string()).collect();
    match count {
        0 => "no descriptors".to_owned(),
        1..=SHOWN => shown.join(" "),
        _ => format!("{} and {} more", shown.join(" "), count - SHOWN),
    }
}

fn unreadable(diagnostics: &Diagnostics) -> Error {
    let cause =
        format!("the tables that the type carries do not read; generate it again\n{diagnostics}");
    Error::new(ErrorKind::InvalidDescriptors, cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The most templates, and the most weight, that the cache holds on the way.
    fn peak(templates: u16, len: usize) -> (usize, usize) {
        let (mut cache, header, mut peak) = (Templates::default(), Header::new(), (0, 0));
        for number in 0..templates {
            let [high, low] = number.to_be_bytes();
            let list = [Descriptor::new(2, 2, high), Descriptor::new(2, 2, low)].repeat(len / 2);
            let descriptors: Vec<u8> = to_section_3(&list).collect();
            let request = Request {
                header: &header,
                descriptors: &descriptors,
                compiled: None,
                embedded: None,
                if_too_old: IfTooOld::Fail,
            };
            cache.get(request).unwrap();
            let weight = cache.known.iter().map(|template| template.layout.weight()).sum();
            peak = (peak.0.max(cache.known.len()), peak.1.max(weight));
        }
        peak
    }

    #[test]
    fn the_cache_is_bounded_in_number_and_in_weight() {
        assert_eq!(peak(1100, 2).0, MAX_TEMPLATES);
        assert_eq!(peak(13, 100_000).1, MAX_WEIGHT + 100_000);
    }
}
