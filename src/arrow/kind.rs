//! The columns of a table whose rows are those of a kind.

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind as Stored, Leaf, Repr, Role};
use bufr_tables_core::kinds::ValueType;
use bufr_tables_core::selector::{Alternative, Miss, Selector};
use bufr_tables_core::{ElementKind, Kind, KindColumn};

use super::Options;
use super::columns::{NO_SCALE, Typing, Value};
use super::metadata_columns::Metadata;
use super::options::Wanted;
use super::select::{Chooser, Content, Output};
use crate::kinds::Matcher;

/// The selectors that name no column of the kind, and so need a look at each template.
pub(super) fn other_fields<'o>(
    kind: &'o Kind,
    options: &'o Options,
) -> impl Iterator<Item = &'o Selector> {
    let is_settled = |alternative: &Alternative| {
        let name = alternative.plain_words().unwrap_or_default();
        column_named(kind, &name).is_some()
            || name == "file"
            || name.starts_with("header.")
            || Metadata::named(&name).is_some()
    };
    let selectors = options.columns.iter().filter_map(Wanted::parsed);
    selectors.filter(move |selector| !selector.paths().any(is_settled))
}

fn column_named<'k>(kind: &'k Kind, name: &str) -> Option<&'k KindColumn> {
    let name = if name == "timestamp" { "time" } else { name };
    kind.columns().iter().find(|column| column.name() == name)
}

impl Chooser<'_, '_> {
    /// Adds one entry of the list of columns. Without a `matcher` the columns have no values.
    pub fn add_of_kind(
        &mut self,
        (kind, matcher): (&Kind, Option<&Matcher<'_>>),
        rank: usize,
        wanted: &Wanted,
        as_words: bool,
    ) -> Result<(), Option<Miss>> {
        let add = |this: &mut Self, name: &str, content| {
            this.selection.outputs.push(Output { name: name.into(), rank, content });
        };
        let selector = match &wanted.selector {
            Some(selector) => selector.as_ref().map_err(Miss::invalid)?,
            None => {
                for column in kind.columns() {
                    let content = self.kind_column(kind, column, matcher, None, as_words)?;
                    add(self, column.name(), content);
                }
                return Ok(());
            }
        };
        for alternative in selector.paths() {
            let column = alternative.plain_words().and_then(|name| column_named(kind, &name));
            let content = match column {
                Some(column) => {
                    self.kind_column(kind, column, matcher, alternative.unit.as_deref(), as_words)?
                }
                None if let Some(content) = self.own_column(alternative) => content,
                None => continue,
            };
            add(self, &wanted.name, content);
            return Ok(());
        }
        let input = matcher.map(|it| it.input(selector, None, false)).filter(|it| !it.0.is_empty());
        let unit = selector.paths().find_map(|it| it.unit.as_deref());
        let content = self.looked_up_value(input.ok_or(None)?, unit, as_words);
        add(self, &wanted.name, content);
        Ok(())
    }

    fn kind_column(
        &mut self,
        kind: &Kind,
        column: &KindColumn,
        matcher: Option<&Matcher<'_>>,
        unit: Option<&str>,
        as_words: bool,
    ) -> Result<Content, Miss> {
        let conversion =
            unit.map(|unit| column.conversion(unit)).transpose().map_err(Miss::invalid)?;
        let value = match column.value_type {
            ValueType::Time => None,
            ValueType::Text => Some(Value::text()),
            ValueType::Integer => Some(Value::plain(Repr::I64, Stored::Number)),
            ValueType::Number(ref own) => {
                let unit = unit.unwrap_or(own).into();
                Some(Value { unit, scale: NO_SCALE, ..Value::plain(Repr::F64, Stored::Number) })
            }
            ValueType::Code(descriptor) => {
                let tables = kind.tables();
                let (stored, width) = match tables.element(descriptor) {
                    Some(element) if element.kind == ElementKind::Flags => {
                        (Stored::Flags, element.width)
                    }
                    element => (Stored::Code, element.map_or(32, |it| it.width)),
                };
                let leaf = Leaf::new(descriptor, Role::Element, stored, Coding::new(width, 0, 0));
                Some(Value::of_leaf(&leaf, as_words, Typing { tables, ..self.typing }))
            }
        };
        let content =
            self.look_up(matcher.map(|it| it.column(column).0).unwrap_or_default(), value);
        self.selection
            .conversions
            .extend(conversion.map(|it| (self.selection.lookups.len() - 1, it)));
        Ok(content)
    }
}
