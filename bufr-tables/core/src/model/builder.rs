//! Walks layouts, and decides which records become types.

use std::collections::{HashMap, HashSet};

use bufr_runtime::Limits;
use bufr_runtime::layout::{Layout, Node, NodeKind, Repr};
use bufr_runtime::typed::binding::Binding;
use bufr_runtime::typed::shape::{Member, sole_sequence, with_data};

use super::naming::{self, FieldName, Scope, joined};
use super::{
    Field, FieldKind, Length, Model, RecordId, RecordSource, RecordType, has_code_type, is_bare,
};
use crate::resolve::{Fault, resolve};
use crate::{Descriptor, ElementKind, Tables};

/// Builds a [`Model`] from the sequences and templates that are asked for, and all they contain.
#[derive(Debug)]
pub struct Modeller<'a> {
    tables: &'a Tables,
    model: Model,
    /// The members of each sequence's own type, to tell whether a use of it is unaltered.
    members: HashMap<Descriptor, Vec<Member>>,
    type_names: HashSet<String>,
    has_code_types: bool,
}

/// A record that is being built.
#[derive(Clone, Copy)]
struct OpenRecord<'s> {
    scope: Scope<'s>,
    /// The record's own member, then those inside it.
    members: &'s [Member],
    /// The sequence or template whose name the types of its items start with.
    owner: &'s str,
    name: &'s str,
}

impl<'a> Modeller<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self {
            tables,
            model: Model::default(),
            members: HashMap::new(),
            type_names: HashSet::new(),
            has_code_types: true,
        }
    }

    /// One that leaves out the types of code and flag tables, whose constants are slow to name.
    pub fn of_records(tables: &'a Tables) -> Self {
        Self { has_code_types: false, ..Self::new(tables) }
    }

    pub fn finish(self) -> Model {
        self.model
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Adds the type of an element's code or flag table, if it has one.
    pub fn code_table(&mut self, element: Descriptor) {
        let kind = self.tables.element(element).map(|entry| entry.kind);
        if self.has_code_types && matches!(kind, Some(ElementKind::Code | ElementKind::Flags)) {
            self.model
                .codes
                .entry(element)
                .or_insert_with(|| naming::code_type(self.tables, element));
        }
    }

    /// Adds the type of a Table D sequence.
    pub fn sequence(&mut self, descriptor: Descriptor) -> Result<RecordId, Fault> {
        if let Some(&id) = self.model.sequences.get(&descriptor) {
            return Ok(id);
        }
        let layout = resolve(self.tables, &[descriptor], &Limits::default())?.layout;
        let name = self.claim(naming::sequence_type(self.tables, descriptor));
        let binding = Binding::natural(&layout);
        let id = self.root(name, RecordSource::Sequence(descriptor), &layout, &binding);
        self.model.sequences.insert(descriptor, id);
        self.members.insert(descriptor, binding.members().to_vec());
        Ok(id)
    }

    /// Adds a type for the subsets of `layout`, which `descriptors` resolved to. Its members are
    /// those of [`Binding::natural`].
    pub fn template(
        &mut self,
        name: &str,
        descriptors: &[Descriptor],
        layout: &Layout,
    ) -> RecordId {
        let name = self.claim(name.to_owned());
        self.root(
            name,
            RecordSource::Template(descriptors.to_vec()),
            layout,
            &Binding::natural(layout),
        )
    }

    fn root(
        &mut self,
        name: String,
        source: RecordSource,
        layout: &Layout,
        binding: &Binding,
    ) -> RecordId {
        let nodes = layout.root().nodes.as_slice();
        let (sequence, nodes) =
            sole_sequence(nodes).map_or((None, nodes), |(it, inner)| (Some(it.descriptor), inner));
        let scope = Scope { tables: self.tables, layout, sequence, nodes };
        self.record(
            OpenRecord { scope, members: binding.members(), owner: &name, name: &name },
            source,
        )
    }

    fn record(&mut self, site: OpenRecord<'_>, source: RecordSource) -> RecordId {
        let mut fields = Vec::new();
        let mut member = 1;
        for (node, name) in with_data(site.scope.nodes).zip(naming::fields(site.scope)) {
            let members = &site.members[member..=member + site.members[member].span as usize];
            let kind = self.field_kind(OpenRecord { members, ..site }, node, &name);
            fields.push(field(site.scope, node, &name, member as u32, &members[0], kind));
            member += members.len();
        }
        self.model.records.push(RecordType { name: site.name.to_owned(), source, fields });
        self.model.records.len() - 1
    }

    /// `site` is the record that holds the field, narrowed to the field's members.
    fn field_kind(&mut self, site: OpenRecord<'_>, node: &Node, name: &FieldName) -> FieldKind {
        let layout = site.scope.layout;
        match node.kind {
            NodeKind::Leaf(id) | NodeKind::Absent(id) | NodeKind::SavedCount { leaf: id, .. } => {
                let leaf = *layout.leaf(id);
                if has_code_type(&leaf) {
                    self.code_table(leaf.descriptor);
                }
                FieldKind::Value(leaf)
            }
            NodeKind::Sequence(ref inner) => {
                FieldKind::Record(self.nested(site, node.descriptor, inner, name))
            }
            NodeKind::Replication(times, body) => {
                let length = Length::of(layout, times);
                let scope = Scope { nodes: &layout.body(body).nodes, ..site.scope };
                FieldKind::List(
                    length,
                    Box::new(self.item(OpenRecord { scope, ..site }, node, name)),
                )
            }
            NodeKind::Operator => unreachable!("an operator has no data"),
        }
    }

    fn item(&mut self, site: OpenRecord<'_>, list: &Node, name: &FieldName) -> Field {
        let is_value = |node: &Node| match node.kind {
            // Of the values that are never missing, only a bitmap's bits make a plain list.
            NodeKind::Leaf(id) => {
                let leaf = site.scope.layout.leaf(id);
                !is_bare(leaf) || leaf.repr() == Repr::U32
            }
            _ => false,
        };
        let parts: Vec<&Node> = with_data(site.scope.nodes).collect();
        let (node, member, kind) = match parts[..] {
            [only] if is_value(only) => (only, 1, self.field_kind(site, only, name)),
            [only] if sole_sequence(site.scope.nodes).is_some() => {
                (only, 0, self.field_kind(site, only, name))
            }
            _ => {
                let source =
                    RecordSource::Item { parent: site.name.to_owned(), field: name.field.clone() };
                let own = self.claim(joined(site.owner.to_owned(), &name.item_type));
                (list, 0, FieldKind::Record(self.record(OpenRecord { name: &own, ..site }, source)))
            }
        };
        field(site.scope, node, name, member, &site.members[member as usize], kind)
    }

    fn nested(
        &mut self,
        site: OpenRecord<'_>,
        sequence: Descriptor,
        nodes: &[Node],
        name: &FieldName,
    ) -> RecordId {
        if let Ok(id) = self.sequence(sequence)
            && are_alike(&self.members[&sequence][1..], &site.members[1..])
        {
            return id;
        }
        let source = RecordSource::Altered {
            sequence,
            parent: site.name.to_owned(),
            field: name.field.clone(),
        };
        let own = self.claim(joined(site.owner.to_owned(), &name.item_type));
        let scope = Scope { sequence: Some(sequence), nodes, ..site.scope };
        self.record(OpenRecord { scope, name: &own, ..site }, source)
    }

    /// `wanted`, or that with a number if a type or its view or columns already has the name.
    fn claim(&mut self, wanted: String) -> String {
        let family = |name: &str| ["", "View", "Columns"].map(|suffix| format!("{name}{suffix}"));
        let mut name = wanted.clone();
        for number in 2.. {
            if !family(&name).iter().any(|member| self.type_names.contains(member)) {
                break;
            }
            name = joined(wanted.clone(), &number.to_string());
        }
        self.type_names.extend(family(&name));
        name
    }
}

fn field(
    scope: Scope<'_>,
    node: &Node,
    name: &FieldName,
    member: u32,
    own: &Member,
    kind: FieldKind,
) -> Field {
    Field {
        name: name.field.clone(),
        doc: name.doc.clone(),
        descriptor: node.descriptor,
        row: scope.row(node).cloned(),
        member,
        place: own.place,
        kind,
    }
}

fn are_alike(own: &[Member], others: &[Member]) -> bool {
    own.len() == others.len() && own.iter().zip(others).all(|(own, other)| own.is_like(other))
}
