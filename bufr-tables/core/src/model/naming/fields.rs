//! The names of a record's fields.

use std::collections::HashMap;

use bufr_runtime::layout::{Node, NodeKind, Role};
use bufr_runtime::typed::shape::with_data;

use super::identifiers::{Namespace, Words, camel, camel_keeping_case, snake, split};
use super::item::Part;
use super::name_overrides::{self, RowNames};
use super::qualifiers::{self, Qualities, cancels, qualified};
use super::{FieldName, Scope, lists, phrase, without_descriptor};
use crate::sorting;
use crate::{Descriptor, Name};

/// What goes before a name that starts with a digit.
pub(super) const FIELD_PREFIX: &str = "value";

/// A scope, and what names files say of its rows.
#[derive(Clone, Copy)]
pub(super) struct Namer<'a> {
    pub scope: Scope<'a>,
    overrides: &'a RowNames<'a>,
}

/// A name for each node of the scope that has data.
pub fn fields(scope: Scope<'_>) -> Vec<FieldName> {
    let overrides =
        scope.sequence.map(|it| name_overrides::row_names(scope.tables, it)).unwrap_or_default();
    let namer = Namer { scope, overrides: &overrides };
    let nodes: Vec<&Node> = with_data(scope.nodes).collect();
    let names = nodes.iter().zip(namer.unique_names(&nodes));
    names
        .map(|(node, field)| FieldName {
            item_type: namer.item_type(node, &field),
            doc: namer.doc(node),
            field,
        })
        .collect()
}

impl<'a> Namer<'a> {
    pub fn within(self, nodes: &'a [Node]) -> Self {
        Self { scope: Scope { nodes, ..self.scope }, ..self }
    }

    pub fn role(self, node: &Node) -> Option<Role> {
        match node.kind {
            NodeKind::Leaf(id) => Some(self.scope.layout.leaf(id).role),
            _ => None,
        }
    }

    pub fn name_override(self, node: &Node) -> Option<&'a Name> {
        let is_associated = self.role(node) == Some(Role::Associated);
        let part = if is_associated { Part::Associated } else { Part::Field };
        self.overrides.get(&(node.row as usize, part)).copied()
    }

    /// What the names files remark on the node's field and on the type of its items.
    fn doc(self, node: &Node) -> String {
        let own = match self.name_override(node) {
            Some(name_override) => &name_override.doc,
            None if self.role(node) == Some(Role::Element) => {
                super::own_doc(self.scope.tables, node.descriptor)
            }
            None => "",
        };
        let of_type = self.overrides.get(&(node.row as usize, Part::Type));
        format!("{own} {}", of_type.map_or("", |it| &it.doc)).trim().to_owned()
    }

    /// In a clash, a name from the user's file wins, then one from the bundled file, then a
    /// generated one. The loser gets a number.
    fn unique_names(self, nodes: &[&Node]) -> Vec<String> {
        let is_associated = |at: usize| self.role(nodes[at]) == Some(Role::Associated);
        let mut names: Vec<_> =
            self.wanted(nodes).iter().map(|it| snake(it, FIELD_PREFIX)).collect();
        let (following, mut leading): (Vec<_>, Vec<_>) = (0..nodes.len())
            .partition(|&at| is_associated(at) && self.name_override(nodes[at]).is_none());
        sorting::sort_by_key(&mut leading, |&at| {
            self.name_override(nodes[at])
                .map_or(2, |it| u8::from(name_overrides::is_bundled(&it.origin)))
        });
        let mut namespace = Namespace::default();
        // Unnumbered names are taken first, so that a numbered one cannot displace them.
        leading.retain(|&at| !namespace.take(&names[at]));
        for at in leading {
            names[at] = namespace.take_numbered(&names[at]);
        }
        for at in following {
            let element = names.get(at + 1).map_or(FIELD_PREFIX, |it| it.trim_end_matches('_'));
            names[at] = namespace.take_numbered(&format!("{element}_associated"));
        }
        names
    }

    fn wanted(self, nodes: &[&Node]) -> Vec<Words> {
        let mut wanted: Vec<Words> = nodes.iter().map(|node| self.plain(node)).collect();
        let mut namesakes: HashMap<&Words, Vec<usize>> = HashMap::new();
        for (at, words) in wanted.iter().enumerate().filter(|(_, words)| !words.is_empty()) {
            namesakes.entry(words).or_default().push(at);
        }
        let repeated: Vec<_> = namesakes.into_values().filter(|group| group.len() > 1).collect();
        if repeated.is_empty() || self.scope.sequence.is_none() {
            return wanted;
        }
        let row = |node: &&Node| {
            self.scope.row(node).filter(|_| self.role(node) != Some(Role::Associated))
        };
        let qualities =
            qualifiers::of(self.scope.tables, &nodes.iter().map(row).collect::<Vec<_>>());
        for group in repeated {
            for (at, quality) in distinctions(&group, &qualities) {
                let is_cancel = self.scope.row(nodes[at]).is_some_and(cancels);
                if self.name_override(nodes[at]).is_none() && !is_cancel {
                    wanted[at] = qualified(quality, &wanted[at]);
                }
            }
        }
        wanted
    }

    /// The words for a node, before it is told apart from other fields with the same name.
    pub fn plain(self, node: &Node) -> Words {
        if let Some(name_override) = self.name_override(node) {
            return split(&name_override.name);
        }
        let descriptor = node.descriptor;
        let suffixed = |suffix: &str| [self.of_entry(descriptor), split(suffix)].concat();
        match (self.role(node), &node.kind) {
            (Some(Role::Associated), _) => Words::new(),
            (Some(Role::InlineText), _) => split("text"),
            (Some(Role::Marker), _) => split(marker(descriptor)),
            (Some(Role::NewReference), _) => suffixed("reference"),
            (_, NodeKind::SavedCount { .. }) => split("count"),
            (_, &NodeKind::Replication(times, body)) if descriptor.f() == 1 => {
                lists::name(self, node, times, body)
            }
            _ if self.scope.row(node).is_some_and(cancels) => suffixed("cancel"),
            _ => self.of_entry(descriptor),
        }
    }

    fn of_entry(self, descriptor: Descriptor) -> Words {
        let words = match name_overrides::own_name(self.scope.tables, descriptor) {
            Some(name_override) => split(without_descriptor(&name_override.name, descriptor)),
            None => phrase::of_entry(self.scope.tables, descriptor),
        };
        let kind = if descriptor.f() == 3 { "sequence" } else { "element" };
        if words.is_empty() { vec![kind.to_owned(), descriptor.to_string()] } else { words }
    }

    fn item_type(self, node: &Node, field: &str) -> String {
        match (self.overrides.get(&(node.row as usize, Part::Type)), &node.kind) {
            (_, NodeKind::Leaf(_)) => String::new(),
            (Some(name_override), _) => camel_keeping_case(&name_override.name),
            (None, &NodeKind::Replication(times, _)) if lists::is_plural(self.scope, times) => {
                camel(&lists::singular(split(field)))
            }
            (None, _) => camel(&split(field)),
        }
    }
}

/// For each of a group of fields with one name, the first of its qualities that sets it apart.
fn distinctions<'q>(group: &[usize], qualities: &'q [Qualities]) -> Vec<(usize, &'q Words)> {
    let sources: [fn(&Qualities) -> &Words; 3] =
        [|it| &it.own, |it| &it.in_force, |it| &it.subtitle];
    let differs = |source: &fn(&Qualities) -> &Words| {
        group.iter().any(|&at| source(&qualities[at]) != source(&qualities[group[0]]))
    };
    let telling: Vec<_> = sources.into_iter().filter(differs).collect();
    let quality = |at: usize| telling.iter().map(|it| it(&qualities[at])).find(|it| !it.is_empty());
    group.iter().filter_map(|&at| Some((at, quality(at)?))).collect()
}

fn marker(operator: Descriptor) -> &'static str {
    match operator.x() {
        23 => "substituted value",
        24 => "first order statistic",
        25 => "difference statistic",
        _ => "replaced value",
    }
}
