//! How the values of one template reach the stores.

use std::collections::HashMap;

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Repr, Size};
use bufr_runtime::typed::shape::MemberOffset;
use bufr_tables_core::selector::{Address, Finder, Part};
use bufr_tables_core::units::Conversion;

use super::columns::{Column, Form, Typing, Value, has_words, is_long, places_by_key};
use super::kind::other_fields;
use super::metadata_columns::Metadata;
use super::select::{self, Chooser, Content, Output, Selection};
use super::table::Settled;
use crate::kinds::{HeaderKey, Matcher};
use crate::lookup::Lookup;
use crate::tables::{CodeTable, Tables};
use crate::templates::Template;
use crate::{Error, ErrorKind, Result};

#[derive(Debug)]
pub(super) struct Plan {
    /// The exploded replications, outermost first.
    pub exploded: Vec<Address>,
    /// What a row takes from its record, then from its item of each exploded replication.
    pub blocks: Vec<Block>,
    pub runs: Vec<Run>,
    pub singles: Vec<Single>,
    /// For each single that gives words, the most bytes that those can take.
    pub word_lengths: Vec<usize>,
    pub metadata: Vec<(Metadata, usize)>,
    pub files: Vec<usize>,
    /// What finds the values whose place depends on the data, and where each of its columns goes.
    pub lookup: Option<Lookup>,
    pub looked_up: Vec<(usize, Single)>,
    pub tables: Tables,
}

/// What is read from a record or an item. The numbers index the plan's lists.
#[derive(Debug, Default)]
pub(super) struct Block {
    pub runs: Vec<(MemberOffset, usize)>,
    pub singles: Vec<(Address, usize)>,
    pub lists: Vec<List>,
}

#[derive(Debug)]
pub(super) struct List {
    pub address: Address,
    /// The store of counts and the level of items; none where one item stands in the row.
    pub target: Option<(usize, usize)>,
    /// Which item that is.
    pub index: u32,
    pub item: Block,
}

/// Ordinary numbers at fixed offsets from one position.
#[derive(Debug)]
pub(super) struct Run {
    pub level: usize,
    pub numbers: Vec<Number>,
    /// Each place where it stands and is yet to be read: the position, and the index in the level.
    pub pending: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub offset: Size,
    pub coding: Coding,
    pub store: usize,
}

/// A value that needs more than that.
#[derive(Debug)]
pub(super) struct Single {
    pub store: usize,
    pub level: usize,
    pub target: Target,
}

#[derive(Debug)]
pub(super) enum Target {
    Number,
    Converted(Conversion),
    Long,
    Text,
    /// With the words of the figures met so far.
    Words(Leaf, HashMap<u64, String>),
}

/// Where a content is read, and where it goes.
struct Site<'b> {
    /// None in a row's own blocks.
    block: Option<&'b mut Block>,
    /// How many exploded replications are around it.
    depth: usize,
    level: usize,
}

impl Site<'_> {
    fn again(&mut self) -> Site<'_> {
        Site { block: self.block.as_deref_mut(), ..*self }
    }
}

struct Planner<'a> {
    plan: Plan,
    typing: Typing<'a>,
    is_typed: bool,
}

impl Plan {
    pub fn new(
        table: &Settled,
        parts: &[Part],
        template: &Template,
        markers_as_text: bool,
        can_look_up: bool,
    ) -> Result<Self> {
        let (options, tables) = (&table.options, &template.tables);
        let long_numbers_as_text = options.long_numbers_as_text;
        let typing = Typing { tables, long_numbers_as_text, markers_as_text, can_look_up };
        let finder = select::finder(parts, typing, options);
        let mut chooser = Chooser::new(&finder, typing);
        for (rank, wanted) in options.columns.iter().enumerate() {
            chooser.add(parts, rank, wanted, options.has_words(wanted));
        }
        let selection = chooser.selection;
        if !selection.lookups.is_empty() && !can_look_up {
            let cause = "Section 3 replicates the type, so columns with qualifiers, ranks or \
                         attachments need a table from a survey";
            return Err(Error::new(ErrorKind::WrongType, cause));
        }
        Self::of_selection(table, selection, template, typing)
    }

    /// `None` if the template and header are of another kind.
    pub fn of_kind(
        table: &Settled,
        kind: &bufr_tables_core::Kind,
        template: &Template,
        header: HeaderKey,
    ) -> Option<Result<Self>> {
        let (options, tables) = (&table.options, &template.tables);
        let long_numbers_as_text = options.long_numbers_as_text;
        let typing =
            Typing { tables, long_numbers_as_text, markers_as_text: false, can_look_up: true };
        Matcher::with(kind, other_fields(kind, options), template, header, |matcher| {
            let finder = Finder::new(&[], tables);
            let mut chooser = Chooser::new(&finder, typing);
            for (rank, wanted) in options.columns.iter().enumerate() {
                let _ = chooser.add_of_kind(
                    (kind, Some(matcher)),
                    rank,
                    wanted,
                    options.has_words(wanted),
                );
            }
            let selection = Selection { rows: matcher.rows.clone(), ..chooser.selection };
            Self::of_selection(table, selection, template, typing)
        })
    }

    fn of_selection(
        table: &Settled,
        mut selection: Selection,
        template: &Template,
        typing: Typing<'_>,
    ) -> Result<Self> {
        if !table.all_columns.is_empty() {
            drop_unprojected(table, &mut selection, typing);
        }
        // A kind's lookup finds its rows, even if no column needs it.
        let lookup =
            Some(selection.lookups).filter(|it| !it.is_empty() || table.options.kind.is_some());
        let plan = Self {
            blocks: (0..=selection.exploded.len()).map(|_| Block::default()).collect(),
            exploded: selection.exploded,
            runs: Vec::new(),
            singles: Vec::new(),
            word_lengths: Vec::new(),
            metadata: Vec::new(),
            files: Vec::new(),
            lookup: lookup.map(|columns| Lookup::new(&template.layout, columns, selection.rows)),
            looked_up: Vec::new(),
            tables: template.tables.clone(),
        };
        let mut planner = Planner { plan, typing, is_typed: table.typed.is_some() };
        let site = Site { block: None, depth: 0, level: 0 };
        planner.fields(&table.columns, &selection.outputs, site)?;
        for (column, single) in &mut planner.plan.looked_up {
            if let Some(&(_, conversion)) = selection.conversions.iter().find(|it| it.0 == *column)
            {
                single.target = Target::Converted(conversion);
            }
        }
        Ok(planner.plan)
    }
}

/// Takes out of a selection what would fill the columns that a projection leaves out.
fn drop_unprojected(table: &Settled, selection: &mut Selection, typing: Typing<'_>) {
    selection.outputs.retain(|Output { name, rank, content }| {
        let is_home = |it: &&Column| {
            (&it.key, it.rank) == (name, *rank)
                && (table.typed.is_some() || it.form.takes(content, typing, Value::holds))
        };
        let home = table.all_columns.iter().find(is_home);
        let is_kept = home.is_none_or(|home| table.columns.iter().any(|it| it.name == home.name));
        if let (false, &Content::LookedUp(lookup, _)) = (is_kept, content) {
            selection.lookups[lookup] = Default::default();
        }
        is_kept
    });
}

impl Planner<'_> {
    fn fields(&mut self, columns: &[Column], outputs: &[Output], mut site: Site<'_>) -> Result<()> {
        let places = places_by_key(columns);
        for Output { name, rank, content } in outputs {
            // A binding has checked that a type's fields hold the message's values.
            let is_home = |it: &&Column| {
                it.rank == *rank
                    && (self.is_typed || it.form.takes(content, self.typing, Value::holds))
            };
            let mut namesakes = places.get(name).into_iter().flatten().map(|&at| &columns[at]);
            let column = namesakes.find(is_home).ok_or_else(|| {
                let cause = format!("the table has no column for this template's {name}; add the message to the survey");
                Error::new(ErrorKind::WrongType, cause)
            })?;
            self.content(&column.form, content, site.again())?;
        }
        Ok(())
    }

    fn content(&mut self, form: &Form, content: &Content, mut site: Site<'_>) -> Result<()> {
        match (form, content) {
            (_, Content::Exploded(inner)) => {
                self.content(form, inner, Site { depth: site.depth + 1, ..site })?;
            }
            (_, &Content::Item(address, index, ref inner)) => {
                let mut item = Block::default();
                self.content(form, inner, Site { block: Some(&mut item), ..site.again() })?;
                self.block(site).lists.push(List { address, target: None, index, item });
            }
            (
                &Form::List { counts, level, item: ref form, .. },
                &Content::List(_, address, ref inner),
            ) => {
                let mut item = Block::default();
                self.content(form, inner, Site { block: Some(&mut item), depth: 0, level })?;
                self.block(site).lists.push(List {
                    address,
                    target: Some((counts, level)),
                    index: 0,
                    item,
                });
            }
            (Form::Struct(_, columns), Content::Struct(_, outputs)) => {
                self.fields(columns, outputs, site)?;
            }
            (&Form::Time(first), Content::Time(elements)) => {
                for (element, store) in elements.iter().zip(first..) {
                    self.content(&Form::Time(store), element, site.again())?;
                }
            }
            (&(Form::Value(_, store) | Form::Time(store)), &Content::Metadata(metadata)) => {
                self.plan.metadata.push((metadata, store));
            }
            (&Form::Value(_, store), Content::File) => self.plan.files.push(store),
            (&Form::Time(store), &Content::Value { leaf, address, .. }) => {
                self.value(&leaf, address, Target::Number, store, site);
            }
            (&Form::Value(ref value, store), &Content::Value { leaf, address, as_words }) => {
                let target = match value.repr {
                    Repr::Text if as_words && has_words(&leaf) => {
                        Target::Words(leaf, HashMap::new())
                    }
                    Repr::Text => Target::Text,
                    Repr::I64 | Repr::U64 if is_long(&leaf) => Target::Long,
                    _ => Target::Number,
                };
                self.value(&leaf, address, target, store, site);
            }
            (&Form::Value(_, store), &Content::Converted(leaf, address, conversion, _)) => {
                self.value(&leaf, address, Target::Converted(conversion), store, site);
            }
            (&Form::Time(store), &Content::LookedUp(column, _)) => {
                self.plan
                    .looked_up
                    .push((column, Single { store, level: 0, target: Target::Long }));
            }
            (&Form::Value(ref value, store), &Content::LookedUp(column, Some(ref own))) => {
                let target = match (value.repr, own.code_leaf()) {
                    (Repr::Text, Some(leaf)) if own.repr == Repr::Text => {
                        Target::Words(leaf, HashMap::new())
                    }
                    (Repr::Text, _) => Target::Text,
                    (Repr::I64 | Repr::U64, _) if own.is_long => Target::Long,
                    _ => Target::Number,
                };
                self.plan.looked_up.push((column, Single { store, level: 0, target }));
            }
            _ => unreachable!("the column was chosen for its structure"),
        }
        Ok(())
    }

    fn block<'b>(&'b mut self, site: Site<'b>) -> &'b mut Block {
        site.block.unwrap_or(&mut self.plan.blocks[site.depth])
    }

    fn value(
        &mut self,
        leaf: &Leaf,
        address: Address,
        target: Target,
        store: usize,
        site: Site<'_>,
    ) {
        let Plan { blocks, runs, singles, word_lengths, tables, .. } = &mut self.plan;
        let (block, level) = (site.block.unwrap_or(&mut blocks[site.depth]), site.level);
        let is_ordinary = matches!(target, Target::Number)
            && leaf.kind != Kind::Text
            && !leaf.depends_on_data()
            && !is_long(leaf)
            && leaf.coding.scale.unsigned_abs() <= 22;
        if !is_ordinary {
            block.singles.push((address, singles.len()));
            word_lengths.push(match target {
                Target::Words(..) => longest_words(tables.code_table(leaf.descriptor), leaf),
                _ => 0,
            });
            return singles.push(Single { store, level, target });
        }
        let start = MemberOffset { after: address.place.after, offset: Size::default() };
        let known = block.runs.iter().rfind(|&&(place, _)| place == start).map(|&(_, run)| run);
        let run = known.unwrap_or_else(|| {
            block.runs.push((start, runs.len()));
            runs.push(Run { level, numbers: Vec::new(), pending: Vec::new() });
            runs.len() - 1
        });
        runs[run].numbers.push(Number { offset: address.place.offset, coding: leaf.coding, store });
    }
}

/// A bound on the length of [`words`](crate::tabular::words) for any figure of this leaf.
fn longest_words(table: Option<&CodeTable>, leaf: &Leaf) -> usize {
    // A figure in brackets, and the bar between flags.
    const TRIMMINGS: usize = 24;
    if leaf.kind == Kind::Flags {
        let length = |bit| table.and_then(|it| it.meaning(bit)).map_or(0, str::len) + TRIMMINGS / 2;
        return (1..=u64::from(leaf.coding.width)).map(length).sum();
    }
    table.iter().flat_map(|it| &it.entries).map(|it| it.meaning.len()).max().unwrap_or(0)
        + TRIMMINGS
}
