//! The named fields of a template, each with the way to its data.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use bufr_runtime::layout::{Layout, Leaf, Node, NodeKind, Size};
use bufr_runtime::typed::shape::{Member, MemberKind, Place};
use bufr_tables::model::naming::{self, Scope};
use bufr_tables::model::{Field, FieldKind, Length, Model, Modeller, RecordId};

use crate::Descriptor;
use crate::tables::Tables;

/// The names that a table has for columns of its own.
const RESERVED: [&str; 6] = ["file", "message", "subset", "item", "timestamp", "header"];

/// The names of a layout's fields.
#[derive(Debug)]
pub struct Shape {
    model: Model,
    root: RecordId,
    opens_sequences: bool,
    /// The name of each element that is all of a list's item.
    item_names: HashMap<Descriptor, String>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// A single value in a list has the list's name, and is also found by its element's.
    pub alias: Option<String>,
    pub descriptor: Descriptor,
    pub address: Address,
    pub kind: PartKind,
}

#[derive(Clone, Debug)]
pub enum PartKind {
    Value(Leaf),
    Record(Vec<Part>),
    List(Length, Box<Part>),
}

/// Where a part is, seen from the subset or the innermost item around it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Address {
    /// The member of the record that has the part as a field, and that record's place.
    pub record: u32,
    pub record_place: Place,
    /// The part's member within that record.
    pub member: u32,
    pub place: Place,
}

impl Shape {
    /// The fields as a generated type has them.
    pub fn of_type(tables: &Tables, descriptors: &[Descriptor], layout: &Layout) -> Self {
        let mut modeller = Modeller::new(tables);
        let root = modeller.template("Subset", descriptors, layout);
        let (model, mut item_names) = (modeller.finish(), HashMap::new());
        for field in model.records.iter().flat_map(|record| &record.fields) {
            if let FieldKind::List(_, item) = &field.kind
                && let FieldKind::Value(leaf) = item.kind
                && !item_names.contains_key(&item.descriptor)
                && let Some(id) =
                    layout.leaves().iter().position(|it| it.descriptor == leaf.descriptor)
            {
                let node =
                    Node { descriptor: item.descriptor, row: 0, kind: NodeKind::Leaf(id as u32) };
                let names =
                    naming::fields(Scope { tables, layout, sequence: None, nodes: &[node] });
                item_names.extend(names.into_iter().map(|name| (item.descriptor, name.field)));
            }
        }
        Self { model, root, opens_sequences: false, item_names }
    }

    /// The same, but a sequence in Section 3 gives its fields, as it would if it stood alone.
    pub fn of_message(tables: &Tables, descriptors: &[Descriptor], layout: &Layout) -> Self {
        let is_sole = bufr_runtime::typed::shape::sole_sequence(&layout.root().nodes).is_some();
        Self { opens_sequences: !is_sole, ..Self::of_type(tables, descriptors, layout) }
    }

    /// The fields that hold any data, in wire order. `members` are those of a bound record.
    pub fn parts(&self, members: &[Member]) -> Vec<Part> {
        let parts = self.fields(self.root, members, 0, Place::default());
        open(parts, self.opens_sequences)
    }

    fn fields(&self, id: RecordId, scope: &[Member], record: u32, place: Place) -> Vec<Part> {
        let fields = self.model.records[id].fields.iter();
        fields.filter_map(|field| self.part(field, scope, record, place)).collect()
    }

    fn part(
        &self,
        field: &Field,
        scope: &[Member],
        record: u32,
        record_place: Place,
    ) -> Option<Part> {
        let index = record + field.member;
        let own = &scope[index as usize];
        // An item that is a record has the list's own member, and starts where the item does.
        let place = if field.member == 0 { record_place } else { inside(record_place, own.place) };
        let kind = match (&field.kind, own.kind) {
            (FieldKind::Value(_), MemberKind::Value(leaf)) => PartKind::Value(leaf),
            (FieldKind::Value(_), _) => unreachable!("a binding has the members of its model"),
            (&FieldKind::Record(id), _) => PartKind::Record(
                Some(self.fields(id, scope, index, place)).filter(|fields| !fields.is_empty())?,
            ),
            (FieldKind::List(length, item), _) => {
                let mut item = self.part(item, &scope[index as usize..], 0, Place::default())?;
                item.alias = self.item_names.get(&item.descriptor).cloned();
                PartKind::List(*length, Box::new(item))
            }
        };
        Some(Part {
            name: field.name.trim_start_matches("r#").to_owned(),
            alias: None,
            descriptor: field.descriptor,
            address: Address { record, record_place, member: field.member, place },
            kind,
        })
    }
}

impl Part {
    pub fn is_list(&self) -> bool {
        matches!(self.kind, PartKind::List(..))
    }

    fn value_count(&self) -> usize {
        match &self.kind {
            PartKind::Value(_) => 1,
            PartKind::Record(fields) => fields.iter().map(Self::value_count).sum(),
            PartKind::List(_, item) => item.value_count(),
        }
    }
}

/// A place within a record, as seen from where that record's place is counted.
fn inside(outer: Place, inner: Place) -> Place {
    if inner.after > 0 {
        return Place { after: outer.after + inner.after, offset: inner.offset };
    }
    let bits = outer.offset.bits + inner.offset.bits;
    let columns = outer.offset.columns + inner.offset.columns;
    Place { after: outer.after, offset: Size { bits, columns } }
}

/// Gives a table's top-level columns. The largest sequence has first claim to its names, and one
/// whose names are taken stays a record.
fn open(mut parts: Vec<Part>, opens_sequences: bool) -> Vec<Part> {
    let mut taken: HashSet<String> = RESERVED.map(str::to_owned).into();
    let mut is_open = vec![false; parts.len()];
    let mut by_size: Vec<usize> = (0..parts.len()).filter(|_| opens_sequences).collect();
    by_size.sort_by_cached_key(|&index| Reverse(parts[index].value_count()));
    for index in by_size {
        match &parts[index].kind {
            PartKind::Record(fields) if fields.iter().all(|it| !taken.contains(&it.name)) => {
                taken.extend(fields.iter().map(|field| field.name.clone()));
                is_open[index] = true;
            }
            _ => {}
        }
    }
    let mut clashing = Vec::new();
    for (part, _) in parts.iter_mut().zip(&is_open).filter(|(_, is_open)| !**is_open) {
        if !taken.insert(part.name.clone()) {
            clashing.push(part);
        }
    }
    for part in clashing {
        let mut names = (2..).map(|number| format!("{}_{number}", part.name));
        part.name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
    }
    let columns = |(part, is_open): (Part, bool)| match part.kind {
        PartKind::Record(fields) if is_open => fields,
        _ => vec![part],
    };
    parts.into_iter().zip(is_open).flat_map(columns).collect()
}
