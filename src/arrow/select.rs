//! What one template gives to each column.

use std::collections::BTreeSet;

use bufr_runtime::layout::Leaf;
use bufr_tables::model::Length;

use super::Options;
use super::facts::Fact;
use crate::Descriptor;
use crate::tabular::{Address, Finder, Part, PartKind};

/// A column, or a field of one, as a template fills it.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub name: String,
    /// The entry of the list of columns that asked for it.
    pub rank: usize,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Value {
        leaf: Leaf,
        address: Address,
        as_words: bool,
    },
    Fact(Fact),
    File,
    /// Year to second.
    Time(Vec<Content>),
    Struct(Descriptor, Vec<Output>),
    List(Descriptor, Address, Box<Content>),
    /// The only item of a replication, if it has one.
    Optional(Address, Box<Content>),
    /// The row's own item of an exploded replication.
    Exploded(Box<Content>),
}

pub(super) struct Selection {
    pub outputs: Vec<Output>,
    /// The replications that are exploded, outermost first.
    pub exploded: Vec<Address>,
}

struct Selector<'a>(Finder<'a>);

pub(super) fn select(parts: &[Part], options: &Options) -> Selection {
    let mut finder = Finder::new(parts);
    if let Some(wanted) = &options.explode {
        let path = finder.find(wanted).find(|path| path.last().is_some_and(|it| it.is_list()));
        finder.exploded = path.into_iter().flatten().copied().filter(|it| it.is_list()).collect();
    }
    let selector = Selector(finder);
    let mut outputs = Vec::new();
    for (rank, wanted) in options.columns.iter().enumerate() {
        let as_words = wanted.meanings.unwrap_or(options.meanings);
        let mut add =
            |name: &str, content| outputs.push(Output { name: name.into(), rank, content });
        if wanted.selector == "*" {
            selector.timestamp().into_iter().for_each(|time| add("timestamp", time));
            parts.iter().for_each(|part| add(&part.name, selector.whole(part, as_words)));
        } else if let Some(content) =
            wanted.selector.split('|').find_map(|it| selector.content(it.trim(), as_words))
        {
            add(&wanted.name, content);
        }
    }
    Selection { outputs, exploded: selector.0.exploded.iter().map(|list| list.address).collect() }
}

/// Adds the name of every field to `fields`, and that of every replication to `lists`.
pub(super) fn gather_names(
    parts: &[Part],
    fields: &mut BTreeSet<String>,
    lists: &mut BTreeSet<String>,
) {
    for part in Finder::new(parts).paths.iter().filter_map(|path| path.last()) {
        fields.insert(part.name.clone());
        fields.extend(part.alias.clone());
        if part.is_list() {
            lists.insert(part.name.clone());
        }
    }
}

impl Selector<'_> {
    fn content(&self, selector: &str, as_words: bool) -> Option<Content> {
        match selector {
            "file" => Some(Content::File),
            "timestamp" => self.timestamp(),
            "header.typical_time" => {
                Some(Content::Time((0..6).map(|it| Content::Fact(Fact::TypicalTime(it))).collect()))
            }
            _ => Fact::named(selector)
                .map(Content::Fact)
                .or_else(|| self.0.find(selector).next().map(|path| self.along(path, as_words))),
        }
    }

    /// The end of `path` alone, inside the replications on the way.
    fn along(&self, path: &[&Part], as_words: bool) -> Content {
        let (above, last) = (&path[..path.len() - 1], path[path.len() - 1]);
        above.iter().rfold(self.whole(last, as_words), |inner, part| match part.kind {
            PartKind::List(..) if self.0.is_exploded(part) => Content::Exploded(inner.into()),
            PartKind::List(Length::Optional, _) => Content::Optional(part.address, inner.into()),
            PartKind::List(..) => Content::List(part.descriptor, part.address, inner.into()),
            _ => inner,
        })
    }

    fn whole(&self, part: &Part, as_words: bool) -> Content {
        match &part.kind {
            &PartKind::Value(leaf) => Content::Value { leaf, address: part.address, as_words },
            PartKind::Record(fields) => {
                let output = |it: &Part| Output {
                    name: it.name.clone(),
                    rank: 0,
                    content: self.whole(it, as_words),
                };
                Content::Struct(part.descriptor, fields.iter().map(output).collect())
            }
            PartKind::List(_, item) if self.0.is_exploded(part) => {
                Content::Exploded(self.whole(item, as_words).into())
            }
            PartKind::List(_, item) => {
                Content::List(part.descriptor, part.address, self.whole(item, as_words).into())
            }
        }
    }

    fn timestamp(&self) -> Option<Content> {
        let element = |path: Option<&Vec<&Part>>| {
            path.map_or(Content::Fact(Fact::Zero), |path| self.along(path, false))
        };
        Some(Content::Time(self.0.date()?.map(element).into()))
    }
}
