//! The names of types, fields and constants. They are API: `docs/names.md` states the rules.

mod baseline;
mod check;
mod constants;
mod fields;
mod identifiers;
mod item;
mod lists;
mod name_overrides;
mod phrase;
mod qualifiers;

use bufr_runtime::layout::{Layout, Node};

pub use self::check::check;
pub use self::fields::fields;
pub(super) use self::identifiers::joined;
use self::identifiers::{camel, camel_keeping_case, starts_with_digit};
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
    /// The `Doc` of the names file's row that gave the name.
    pub doc: String,
}

/// The `Doc` of the row that names an element or a sequence's type.
pub fn own_doc(tables: &Tables, descriptor: Descriptor) -> &str {
    name_overrides::own_name(tables, descriptor).map_or("", |name| &name.doc)
}

/// The `Doc` of the rows that name a table's figures or bits.
pub fn constant_docs<'a>(tables: &'a Tables, element: Descriptor) -> impl Fn(u64) -> &'a str {
    let names = name_overrides::constants(tables, element);
    move |figure| names.get(&figure).map_or("", |name| &name.doc)
}

/// A field's name from lower-case words with underscores between them.
pub fn field_of_words(words: &str) -> String {
    identifiers::snake(&[words.to_owned()], "column")
}

/// A type's name from the same.
pub fn type_of_words(words: &str) -> String {
    camel(&words.split('_').map(str::to_owned).collect::<Vec<_>>())
}

pub fn sequence_type(tables: &Tables, sequence: Descriptor) -> String {
    type_name(tables, sequence, "Sequence")
}

pub fn code_type(tables: &Tables, element: Descriptor) -> CodeType {
    CodeType { name: type_name(tables, element, "Code"), constants: constants::of(tables, element) }
}

/// Ends in the descriptor, so that no two are the same. `prefix` goes before what cannot start one.
fn type_name(tables: &Tables, descriptor: Descriptor, prefix: &str) -> String {
    let stem = match name_overrides::own_name(tables, descriptor) {
        Some(name_override) => {
            camel_keeping_case(without_descriptor(&name_override.name, descriptor))
        }
        None => camel(&phrase::of_entry(tables, descriptor)),
    };
    let prefix = if stem.is_empty() || starts_with_digit(&stem) { prefix } else { "" };
    joined(format!("{prefix}{stem}"), &descriptor.to_string())
}

fn without_descriptor(name: &str, descriptor: Descriptor) -> &str {
    name.strip_suffix(&descriptor.to_string()).map_or(name, |stem| stem.trim_end_matches('_'))
}
