//! The names of types, fields and constants.

use std::collections::HashSet;

use bufr_runtime::layout::{Layout, Node, NodeKind, Role};
use bufr_runtime::typed::shape::with_data;
use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};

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

fn words(text: &str, fallback: &str) -> String {
    let text = text.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
    match text.trim().chars().next() {
        Some(first) if first.is_ascii_alphabetic() => text,
        _ => format!("{fallback} {text}"),
    }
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

pub fn sequence_type(tables: &Tables, sequence: Descriptor) -> String {
    let title = tables.sequence(sequence).map_or("", |entry| &entry.title);
    let title =
        tables.names(sequence).filter(|it| it.item.is_empty()).last().map_or(title, |it| &it.name);
    format!("{}{sequence}", words(title, "Sequence").to_upper_camel_case())
}

/// A name for each node of the scope that has data.
pub fn fields(scope: Scope<'_>) -> Vec<FieldName> {
    let mut taken = HashSet::new();
    let name = |node: &Node| {
        let text = match node.kind {
            NodeKind::Leaf(id) if scope.layout.leaf(id).role == Role::Associated => "associated",
            NodeKind::Leaf(_) => scope.tables.element(node.descriptor).map_or("", |it| &it.name),
            NodeKind::Sequence(_) => {
                scope.tables.sequence(node.descriptor).map_or("", |it| &it.title)
            }
            _ => "items",
        };
        let field = unique(&mut taken, words(text, "value").to_snake_case());
        FieldName { item_type: field.to_upper_camel_case(), field }
    };
    with_data(scope.nodes).map(name).collect()
}

pub fn code_type(tables: &Tables, element: Descriptor) -> CodeType {
    let title = tables.element(element).map_or("", |entry| &entry.name);
    let mut taken = HashSet::new();
    let entries = tables.code_table(element).map_or(&[][..], |table| &table.entries);
    let constants = entries
        .iter()
        .filter(|it| {
            it.figures.start() == it.figures.end()
                && !matches!(&*it.meaning, "Reserved" | "Missing value")
        })
        .map(|it| {
            let name = unique(&mut taken, words(&it.meaning, "code").to_shouty_snake_case());
            (name, *it.figures.start(), it.meaning.clone())
        });
    CodeType {
        name: format!("{}{element}", words(title, "Code").to_upper_camel_case()),
        constants: constants.collect(),
    }
}
