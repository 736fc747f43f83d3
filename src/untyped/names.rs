//! The names that a generated type would give the parts of a template.

use std::collections::HashMap;

use bufr_runtime::layout::{BodyId, Layout, Node, NodeKind};
use bufr_runtime::typed::shape::{sole_sequence, with_data};
use bufr_tables_core::model::{FieldKind, Length, Model, Modeller, RecordId};

use bufr_tables_core::selector::{Part, PartKind};

use crate::templates::Template;

/// The field name of each node, by its address in the template's layout. A node that is all the
/// data of a subset or a round has none: it stands for the record or the list's item.
#[derive(Debug, Default)]
pub(super) struct Names {
    by_node: HashMap<usize, String>,
    /// The names of replications again, by their bodies.
    by_body: HashMap<BodyId, String>,
}

fn key(node: &Node) -> usize {
    std::ptr::from_ref(node).addr()
}

impl Names {
    pub fn new(template: &Template) -> Self {
        let (layout, mut names) = (&template.layout, Self::default());
        let mut modeller = Modeller::new(&template.tables);
        let root = modeller.template("Subset", &template.descriptors().collect::<Vec<_>>(), layout);
        names.add_body(layout, modeller.model(), &layout.root().nodes, root);
        names
    }

    pub fn of(&self, node: &Node) -> Option<&str> {
        self.by_node.get(&key(node)).map(String::as_str)
    }

    /// Gives lists these names. A replication that changes the operators in force is several lists
    /// of one name, so the length of one tells nothing.
    pub fn rename(&self, parts: &mut [Part]) {
        for part in parts {
            match &mut part.kind {
                PartKind::Value(_) => {}
                PartKind::Record(fields) => self.rename(fields),
                PartKind::List(length, item) => {
                    if let Some(name) = self.by_body.get(&part.id) {
                        (part.name, item.name) = (name.clone(), name.clone());
                    }
                    *length = Length::Derived;
                    self.rename(std::slice::from_mut(item));
                }
            }
        }
    }

    fn add_body(&mut self, layout: &Layout, model: &Model, nodes: &[Node], record: RecordId) {
        self.add(layout, model, sole_sequence(nodes).map_or(nodes, |(_, inner)| inner), record);
    }

    fn add(&mut self, layout: &Layout, model: &Model, nodes: &[Node], record: RecordId) {
        let mut first_part = None;
        for (node, field) in with_data(nodes).zip(&model.records[record].fields) {
            // The nodes that one row resolved to are one item, and take the first one's name.
            let is_part = node.descriptor.f() < 2 && !matches!(node.kind, NodeKind::Leaf(_));
            first_part = first_part.filter(|&(row, _)| is_part && row == node.row);
            let (_, name) = *first_part.get_or_insert((node.row, &field.name));
            first_part = first_part.filter(|_| is_part);
            self.by_node.insert(key(node), name.clone());
            if let NodeKind::Replication(_, body) = node.kind {
                self.by_body.insert(body, name.clone());
            }
            match (&node.kind, &field.kind) {
                (NodeKind::Sequence(inner), &FieldKind::Record(id)) => {
                    self.add(layout, model, inner, id);
                }
                (&NodeKind::Replication(_, body), FieldKind::List(_, item)) => {
                    if let FieldKind::Record(id) = item.kind {
                        self.add_body(layout, model, &layout.body(body).nodes, id);
                    }
                }
                _ => {}
            }
        }
    }
}
