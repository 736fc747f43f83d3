//! The named fields of a template, each with the way to its data.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use crate::catalog::later;
use crate::model::naming::Scope;
use crate::model::{Field, FieldKind, Length, Model, Modeller, RecordId};
use crate::selector::names::default_name;
use bufr_runtime::layout::{Layout, Leaf, Node, NodeKind, Size};
use bufr_runtime::typed::shape::{Member, MemberKind, MemberOffset};

use crate::resolve::{Annotation, read_annotation};
use crate::{Descriptor, SequenceRow, Tables};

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
    /// The same records under their Rust names, where the columns of a message have others.
    typed: Option<Model>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// A single value in a list has the list's name, and is also found by its element's. A field of
    /// a sequence from after version 44 is also found by its Rust name.
    pub alias: Option<String>,
    pub descriptor: Descriptor,
    pub address: Address,
    /// A value's leaf or a list's body, in the layout that the parts were bound to.
    pub id: u32,
    pub(super) remark: Remark,
    pub kind: PartKind,
}

/// What a part's row of Table D says of it in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Remark {
    None,
    /// It is to be missing, which cancels a qualifier.
    Cancels,
    /// A date in it is not that of the observation.
    OtherTime,
}

impl Remark {
    fn of(row: Option<&SequenceRow>) -> Self {
        const OTHER_TIMES: [&str; 5] = [
            "last known",
            "manufactur",
            "transmitted",
            "reference period",
            "location and velocity",
        ];
        let Some(row) = row else { return Self::None };
        let is_date = row.descriptor.f() == 3 || row.descriptor == Descriptor::new(0, 4, 1);
        if is_date {
            let words = format!("{} {}", row.name, row.annotation).to_lowercase();
            if OTHER_TIMES.iter().any(|it| words.contains(it)) {
                return Self::OtherTime;
            }
        } else if row.descriptor.x() == 8 && read_annotation(&row.annotation) == Annotation::Cancels
        {
            return Self::Cancels;
        }
        Self::None
    }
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
    pub record_place: MemberOffset,
    /// The part's member within that record.
    pub member: u32,
    pub place: MemberOffset,
}

impl Shape {
    /// The fields as a generated type has them.
    pub fn of_type(tables: &Tables, descriptors: &[Descriptor], layout: &Layout) -> Self {
        let mut modeller = Modeller::of_records(tables);
        let root = modeller.template("Subset", descriptors, layout);
        let (model, mut item_names) = (modeller.finish(), HashMap::new());
        for field in model.records.iter().flat_map(|record| &record.fields) {
            if let FieldKind::List(_, item) = &field.kind
                && let FieldKind::Value(leaf) = item.kind
                && !item_names.contains_key(&item.descriptor)
            {
                let name = default_name(tables, leaf.descriptor);
                item_names.extend(name.map(|name| (item.descriptor, name)));
            }
        }
        Self { model, root, opens_sequences: false, item_names, typed: None }
    }

    /// The same, but a sequence in Section 3 gives its fields, as it would if it stood alone.
    pub fn of_message(tables: &Tables, descriptors: &[Descriptor], layout: &Layout) -> Self {
        let is_sole = bufr_runtime::typed::shape::sole_sequence(&layout.root().nodes).is_some();
        let mut has_later = false;
        layout.for_each_node(&layout.root().nodes, &mut |node, _| {
            has_later |= node.descriptor.f() == 3
                && tables.sequence(node.descriptor).is_some_and(later::is_later);
        });
        let typed = has_later
            .then(|| Self::of_type(&tables.clone().with_type_names(), descriptors, layout).model);
        Self { opens_sequences: !is_sole, typed, ..Self::of_type(tables, descriptors, layout) }
    }

    /// The fields that hold any data, in wire order. `members` are those of a bound record.
    pub fn parts(&self, members: &[Member]) -> Vec<Part> {
        let parts = self.fields(self.root, members, 0, MemberOffset::default());
        open(parts, self.opens_sequences)
    }

    fn fields(
        &self,
        id: RecordId,
        scope: &[Member],
        record: u32,
        place: MemberOffset,
    ) -> Vec<Part> {
        let part = |(index, field): (usize, &Field)| {
            let typed = self.typed.as_ref().and_then(|it| it.records.get(id)?.fields.get(index));
            let alias = typed.filter(|it| it.name != field.name).map(|it| it.name.clone());
            Some(Part { alias, ..self.part(field, scope, record, place)? })
        };
        self.model.records[id].fields.iter().enumerate().filter_map(part).collect()
    }

    fn part(
        &self,
        field: &Field,
        scope: &[Member],
        record: u32,
        record_place: MemberOffset,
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
                let mut item =
                    self.part(item, &scope[index as usize..], 0, MemberOffset::default())?;
                item.alias = self.item_names.get(&item.descriptor).cloned();
                PartKind::List(*length, Box::new(item))
            }
        };
        Some(Part {
            name: field.name.trim_start_matches("r#").to_owned(),
            alias: None,
            descriptor: field.descriptor,
            address: Address { record, record_place, member: field.member, place },
            id: if let MemberKind::List(shape) = own.kind { shape.body } else { own.leaf },
            remark: Remark::of(field.row.as_ref()),
            kind,
        })
    }
}

impl Part {
    /// The parts of a layout without names and addresses, which is far quicker to make. Only
    /// descriptors and the names of the tables match them.
    pub fn unnamed(tables: &Tables, layout: &Layout) -> Vec<Self> {
        unnamed(Scope { tables, layout, sequence: None, nodes: &layout.root().nodes })
    }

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

fn unnamed(scope: Scope<'_>) -> Vec<Part> {
    let part = |node: &Node| {
        let new = |id, kind| Part {
            name: String::new(),
            alias: None,
            descriptor: node.descriptor,
            address: Address::default(),
            id,
            remark: Remark::of(scope.row(node)),
            kind,
        };
        match node.kind {
            NodeKind::Leaf(id) | NodeKind::SavedCount { leaf: id, .. } => {
                Some(new(id, PartKind::Value(*scope.layout.leaf(id))))
            }
            NodeKind::Sequence(ref nodes) => {
                let inner = Scope { sequence: Some(node.descriptor), nodes, ..scope };
                Some(new(0, PartKind::Record(unnamed(inner))))
            }
            NodeKind::Replication(times, body) => {
                let inner = unnamed(Scope { nodes: &scope.layout.body(body).nodes, ..scope });
                let item = match <[Part; 1]>::try_from(inner) {
                    Ok([only]) if !only.is_list() => only,
                    Ok(only) => new(0, PartKind::Record(only.into())),
                    Err(fields) => new(0, PartKind::Record(fields)),
                };
                Some(new(body, PartKind::List(Length::of(scope.layout, times), item.into())))
            }
            NodeKind::Operator | NodeKind::Absent(_) => None,
        }
    };
    scope.nodes.iter().filter_map(part).collect()
}

/// A place within a record, as seen from where that record's place is counted.
fn inside(outer: MemberOffset, inner: MemberOffset) -> MemberOffset {
    if inner.after > 0 {
        return MemberOffset { after: outer.after + inner.after, offset: inner.offset };
    }
    let bits = outer.offset.bits + inner.offset.bits;
    let columns = outer.offset.columns + inner.offset.columns;
    MemberOffset { after: outer.after, offset: Size { bits, columns } }
}

/// Gives a table's top-level columns. The largest sequence has first claim to its names, and one
/// whose names are taken stays a record.
fn open(mut parts: Vec<Part>, opens_sequences: bool) -> Vec<Part> {
    let mut taken: HashSet<String> = RESERVED.map(str::to_owned).into();
    let mut is_open = vec![false; parts.len()];
    let mut by_size: Vec<usize> = (0..parts.len()).filter(|_| opens_sequences).collect();
    let sizes: Vec<_> = by_size.iter().map(|&index| parts[index].value_count()).collect();
    crate::sorting::sort_by_key(&mut by_size, |&index| Reverse(sizes[index]));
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
