//! What one template gives to each column.

use bufr_runtime::layout::Leaf;
use bufr_tables_core::model::Length;
use bufr_tables_core::selector::{
    Address, Alternative, Finder, Found, Match, Miss, Naming, Part, PartKind, Path, Selector,
};
use bufr_tables_core::units::Conversion;

use super::Options;
use super::columns::{Typing, Value};
use super::metadata_columns::Metadata;
use super::options::Wanted;
use crate::Descriptor;
use crate::lookup::{self, Input, RowParts, Way};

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
    /// A number in the unit that is named.
    Converted(Leaf, Address, Conversion, String),
    /// This column of the selection's lookup, with its type; `None` for a time.
    LookedUp(usize, Option<Value>),
    Metadata(Metadata),
    File,
    /// The elements of a date.
    Time(Vec<Content>),
    Struct(Descriptor, Vec<Output>),
    List(Descriptor, Address, Box<Content>),
    /// One item of a replication, if it has that many.
    Item(Address, u32, Box<Content>),
    /// The row's own item of an exploded replication.
    Exploded(Box<Content>),
}

#[derive(Default)]
pub(super) struct Selection {
    pub outputs: Vec<Output>,
    /// The replications that are exploded, outermost first.
    pub exploded: Vec<Address>,
    /// The columns whose values stand where only the data tells.
    pub lookups: Vec<lookup::Column>,
    /// Those of them that are to be converted once they are found.
    pub conversions: Vec<(usize, Conversion)>,
    pub rows: RowParts,
}

/// What came of one entry of the list of columns.
pub(super) enum Outcome<'f, 'a> {
    /// A column that is no field, or many.
    Other,
    Field(Found<'f, 'a>),
    /// `None` if no field has the name.
    Missed(Option<Miss>),
}

pub(super) struct Chooser<'f, 'a> {
    finder: &'f Finder<'a>,
    pub typing: Typing<'f>,
    pub selection: Selection,
}

/// The fields of a template, with the replication that `options` explodes.
pub(super) fn finder<'a>(parts: &'a [Part], typing: Typing<'a>, options: &Options) -> Finder<'a> {
    let mut finder = Finder::new(parts, typing.tables);
    let lists = |selector: &Selector| {
        let matches = finder.find(selector).ok()?.matches.into_iter();
        // A mnemonic or a descriptor may name the item, and not the list.
        let mut paths = matches.filter(|it| it.items.is_empty()).map(|it| it.path);
        let ends_in_list = |path: &&Path<'_>| path.iter().rev().take(2).any(|it| it.is_list());
        let path = paths.clone().find(|path| path[path.len() - 1].is_list());
        let path = path.or_else(|| paths.find(ends_in_list))?;
        Some(path.iter().copied().filter(|it| it.is_list()).collect::<Path<'a>>())
    };
    let exploded = options.explode.iter().flatten().filter_map(lists).flatten().collect();
    finder.exploded = exploded;
    finder
}

impl<'f, 'a> Chooser<'f, 'a> {
    pub fn new(finder: &'f Finder<'a>, typing: Typing<'f>) -> Self {
        let mut outer_lists: Vec<_> = finder.exploded.iter().map(|list| list.id).collect();
        let rows = RowParts {
            lists: outer_lists.pop().into_iter().collect(),
            outer_lists,
            spans: Vec::new(),
        };
        let exploded = finder.exploded.iter().map(|list| list.address).collect();
        Self { finder, typing, selection: Selection { exploded, rows, ..Selection::default() } }
    }

    /// Adds what the template has for one entry of the list of columns.
    pub fn add(
        &mut self,
        parts: &[Part],
        rank: usize,
        wanted: &'f Wanted,
        as_words: bool,
    ) -> Outcome<'f, 'a> {
        let output = |name: &str, content| Output { name: name.into(), rank, content };
        let selector = match &wanted.selector {
            None => {
                let time = self.timestamp().map(|time| output("timestamp", time));
                let fields =
                    parts.iter().map(|part| output(&part.name, self.whole(part, as_words, true)));
                let all: Vec<_> = time.into_iter().chain(fields).collect();
                self.selection.outputs.extend(all);
                return Outcome::Other;
            }
            Some(Ok(selector)) => selector,
            Some(Err(cause)) => return Outcome::Missed(Some(Miss::invalid(cause))),
        };
        let mut miss = None;
        // A field's name goes before an element's, whichever alternative has it.
        for naming in [Naming::Fields, Naming::Any].into_iter().filter(|&it| it <= wanted.naming) {
            for alternative in &selector.alternatives {
                let (content, outcome) = match self.own_column(alternative) {
                    Some(content) => (content, Outcome::Other),
                    None => match self.finder.bind(alternative, naming) {
                        Ok(mut found) => (self.field(&mut found, as_words), Outcome::Field(found)),
                        Err(own) => {
                            miss = miss.max(own);
                            let Some(content) = self.wigos_id(alternative) else { continue };
                            (content, Outcome::Other)
                        }
                    },
                };
                self.selection.outputs.push(output(&wanted.name, content));
                return outcome;
            }
        }
        Outcome::Missed(miss)
    }

    /// A column that is not a field.
    pub fn own_column(&mut self, alternative: &Alternative) -> Option<Content> {
        let name = alternative.plain_words().filter(|_| alternative.unit.is_none())?;
        match name.as_str() {
            "file" => Some(Content::File),
            "timestamp" => self.timestamp(),
            "header.typical_time" => {
                let element = |it| Content::Metadata(Metadata::TypicalTime(it));
                Some(Content::Time((0..6).map(element).collect()))
            }
            name => Metadata::named(name).map(Content::Metadata),
        }
    }

    fn wigos_id(&mut self, alternative: &Alternative) -> Option<Content> {
        alternative.plain_words().filter(|it| it == "wigos_id" && alternative.unit.is_none())?;
        Some(self.look_up(vec![Way::wigos_id(self.finder)?], Some(Value::text())))
    }

    pub fn look_up(&mut self, column: lookup::Column, value: Option<Value>) -> Content {
        self.selection.lookups.push(column);
        Content::LookedUp(self.selection.lookups.len() - 1, value)
    }

    /// Leaves in `found` the matches that are used, or that could have been.
    fn field(&mut self, found: &mut Found<'f, 'a>, as_words: bool) -> Content {
        let (finder, alternative) = (self.finder, found.alternative);
        let (best, unit) = (&found.matches[0], alternative.unit.as_deref());
        if !alternative.has_qualifiers() && alternative.rank.is_none() && best.attached.is_none() {
            return self.along(best, unit, as_words);
        }
        if alternative.rank.is_none() {
            finder.keep_nearest_observations(found);
        }
        if !alternative.has_qualifiers() && alternative.rank.is_none() {
            // What is attached to another element of that name is not what was asked for.
            let input = Input::of(&Found { alternative, matches: found.matches[..1].into() });
            return self.looked_up_value(input, unit, as_words);
        }
        self.looked_up_value(Input::of(found), unit, as_words)
    }

    /// A column of the first probe's type, from the probes that can share it.
    pub fn looked_up_value(
        &mut self,
        mut input: Input,
        unit: Option<&str>,
        as_words: bool,
    ) -> Content {
        let mut merged: Option<Value> = None;
        input.0.retain(|probe| {
            probe.value_leaves().iter().all(|leaf| {
                let own = Value::of_leaf(leaf, as_words, self.typing);
                let own = unit.map_or(own.clone(), |unit| own.converted(unit));
                merged.get_or_insert_with(|| own.clone()).try_widen(&own)
            })
        });
        self.look_up(vec![Way::value(input)], Some(merged.unwrap_or_else(Value::text)))
    }

    /// The end of a path alone, inside the replications on the way.
    fn along(&self, found: &Match<'_, '_>, unit: Option<&str>, as_words: bool) -> Content {
        let end = found.path[found.path.len() - 1];
        let content = match (&end.kind, found.reading.conversion.zip(unit)) {
            (&PartKind::Value(leaf), Some((conversion, unit))) => {
                Content::Converted(leaf, end.address, conversion, unit.into())
            }
            _ => self.whole(end, as_words, found.items.is_empty()),
        };
        self.inside(found.path, &found.items, content)
    }

    fn inside(&self, path: &[&Part], items: &[(usize, u32)], content: Content) -> Content {
        // Inside an item that is chosen by its index, nothing is the row's own.
        let first_item = items.first().map_or(path.len(), |&(at, _)| at);
        path[..path.len() - 1].iter().enumerate().rfold(content, |inner, (at, part)| {
            match (&part.kind, items.iter().find(|&&(list, _)| list == at)) {
                (_, Some(&(_, item))) => Content::Item(part.address, item, inner.into()),
                _ if at < first_item && self.finder.is_exploded(part) => {
                    Content::Exploded(inner.into())
                }
                (PartKind::List(Length::Optional, _), _) => {
                    Content::Item(part.address, 0, inner.into())
                }
                (PartKind::List(..), _) => {
                    Content::List(part.descriptor, part.address, inner.into())
                }
                _ => inner,
            }
        })
    }

    fn whole(&self, part: &Part, as_words: bool, may_explode: bool) -> Content {
        let whole = |inner| self.whole(inner, as_words, may_explode);
        match &part.kind {
            &PartKind::Value(leaf) => Content::Value { leaf, address: part.address, as_words },
            PartKind::Record(fields) => {
                let output = |it| Output { content: whole(it), name: it.name.clone(), rank: 0 };
                Content::Struct(part.descriptor, fields.iter().map(output).collect())
            }
            PartKind::List(_, item) if may_explode && self.finder.is_exploded(part) => {
                Content::Exploded(whole(item).into())
            }
            PartKind::List(_, item) => {
                Content::List(part.descriptor, part.address, whole(item).into())
            }
        }
    }

    fn timestamp(&mut self) -> Option<Content> {
        let dates = self.finder.dates();
        // One date is read as any fields are, which is quickest.
        let date = match &dates[..] {
            [first, others @ ..] if others.is_empty() || !self.typing.can_look_up => first,
            _ => {
                let way =
                    Way::time(self.finder, Input::default()).filter(|_| self.typing.can_look_up)?;
                return Some(self.look_up(vec![way], None));
            }
        };
        let element = |path: Option<&Path<'_>>| match path {
            Some(path) => self.inside(path, &[], self.whole(path[path.len() - 1], false, true)),
            None => Content::Metadata(Metadata::Zero),
        };
        let [whole @ .., precise] = date.elements;
        Some(Content::Time(whole.into_iter().chain(precise.map(Some)).map(element).collect()))
    }
}
