//! The names of types, fields and constants.

mod align;
mod given;
#[allow(dead_code)]
mod item;
mod words;

use std::collections::HashSet;

use bufr_runtime::layout::{Layout, Node, NodeKind, Role};
use bufr_runtime::typed::shape::with_data;

use self::item::Part;
use self::words::{camel, camel_as_given, joined, shouty, snake, split};
use super::CodeType;
use crate::{Descriptor, SequenceRow, Tables};

/// The nodes of one record, and the sequence whose rows they come from.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    pub tables: &'a Tables,
    pub layout: &'a Layout,
    /// None in Section 3.
    pub sequence: Option<Descriptor>,
    pub nodes: &'a [Node],
}

impl<'a> Scope<'a> {
    pub fn row(&self, node: &Node) -> Option<&'a SequenceRow> {
        self.tables.sequence(self.sequence?)?.rows.get(node.row as usize)
    }
}

#[derive(Clone, Debug)]
pub struct FieldName {
    pub field: String,
    /// What follows the owner's name, if the field needs a type of its own.
    pub item_type: String,
}

fn unique(taken: &mut HashSet<String>, wanted: String) -> String {
    let mut name = wanted.clone();
    let mut number = 1;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

fn type_name(tables: &Tables, descriptor: Descriptor, title: &str) -> String {
    let stem = given::own_name(tables, descriptor)
        .map_or_else(|| camel(&split(title)), |it| camel_as_given(&it.name));
    let prefix = if stem.starts_with(char::is_alphabetic) { "" } else { "Sequence" };
    joined(format!("{prefix}{stem}"), &descriptor.to_string())
}

pub fn sequence_type(tables: &Tables, sequence: Descriptor) -> String {
    type_name(tables, sequence, tables.sequence(sequence).map_or("", |entry| &entry.title))
}

/// A name for each node of the scope that has data.
pub fn fields(scope: Scope<'_>) -> Vec<FieldName> {
    let given = scope.sequence.map(|it| given::row_names(scope.tables, it)).unwrap_or_default();
    let mut taken = HashSet::new();
    let name = |node: &Node| {
        let at = |part| given.get(&(node.row as usize, part)).map(|it| it.name.as_str());
        let own = given::own_name(scope.tables, node.descriptor).map(|it| it.name.as_str());
        let text = match node.kind {
            NodeKind::Leaf(id) if scope.layout.leaf(id).role == Role::Associated => "associated",
            _ => at(Part::Field).or(own).unwrap_or_else(|| match node.kind {
                NodeKind::Leaf(_) => {
                    scope.tables.element(node.descriptor).map_or("", |it| &it.name)
                }
                NodeKind::Sequence(_) => {
                    scope.tables.sequence(node.descriptor).map_or("", |it| &it.title)
                }
                _ => "items",
            }),
        };
        let field = unique(&mut taken, snake(&split(text), "value"));
        let item_type = at(Part::Type).map_or_else(|| camel(&split(&field)), camel_as_given);
        FieldName { item_type, field }
    };
    with_data(scope.nodes).map(name).collect()
}

pub fn code_type(tables: &Tables, element: Descriptor) -> CodeType {
    let title = tables.element(element).map_or("", |entry| &entry.name);
    let mut taken = HashSet::new();
    let given = given::constants(tables, element);
    let entries = tables.code_table(element).map_or(&[][..], |table| &table.entries);
    let constants = entries
        .iter()
        .filter(|it| {
            it.figures.start() == it.figures.end()
                && !matches!(&*it.meaning, "Reserved" | "Missing value")
        })
        .map(|it| {
            let name = unique(
                &mut taken,
                shouty(
                    &split(given.get(it.figures.start()).map_or(&it.meaning, |it| &it.name)),
                    "code",
                ),
            );
            (name, *it.figures.start(), it.meaning.clone())
        });
    CodeType { name: type_name(tables, element, title), constants: constants.collect() }
}
