//! Kinds: one table for the same observations in any template, described by CSV rows.

mod check;
mod row;

use std::sync::{Arc, OnceLock};

use bufr_runtime::{Error, ErrorKind};

pub use self::check::check;
pub(crate) use self::row::HEADINGS;
pub use self::row::{Condition, Function, KindRow, Source, Subject, ValueType};
use crate::text::{did_you_mean, printable};
use crate::units::Conversion;
use crate::{Catalog, Origin, Tables, bundled};

/// A kind of observation, such as `surface`: its columns, and the ways to find each in a message.
///
/// Cloning is cheap. [`Catalog::kind`] gives one by name.
#[derive(Clone, Debug)]
pub struct Kind(Arc<Definition>);

#[derive(Debug, Default)]
struct Definition {
    name: String,
    messages: Vec<KindRow>,
    rows: Vec<KindRow>,
    columns: Vec<KindColumn>,
    header_fields: Vec<usize>,
    tables: Tables,
}

/// One column of a [`Kind`].
#[derive(Clone, Debug)]
pub struct KindColumn {
    /// At least one, in order of preference.
    #[doc(hidden)]
    pub ways: Vec<KindRow>,
    #[doc(hidden)]
    pub value_type: ValueType,
    name: String,
}

impl Kind {
    /// `rows` are all of one kind.
    fn new<'a>(name: &str, tables: &Tables, rows: impl Iterator<Item = &'a KindRow>) -> Self {
        let mut kind =
            Definition { name: name.into(), tables: tables.clone(), ..Definition::default() };
        for row in rows.cloned() {
            for condition in &row.conditions {
                if let Condition::Header { field, .. } = condition
                    && !kind.header_fields.contains(field)
                {
                    kind.header_fields.push(*field);
                }
            }
            match &row.subject {
                Subject::Messages => kind.messages.push(row),
                Subject::Rows => kind.rows.push(row),
                Subject::Column(name) => {
                    match kind.columns.iter_mut().find(|it| it.name == *name) {
                        Some(column) => column.ways.push(row),
                        None => kind.columns.push(KindColumn {
                            name: name.clone(),
                            value_type: row
                                .value_type
                                .clone()
                                .unwrap_or(ValueType::Number(String::new())),
                            ways: vec![row],
                        }),
                    }
                }
            }
        }
        Self(Arc::new(kind))
    }

    /// Its name, such as `surface`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What a row is, and which reports it comes from.
    pub fn description(&self) -> &str {
        first_description(&self.0.messages)
    }

    /// Its columns, in order.
    pub fn columns(&self) -> &[KindColumn] {
        &self.0.columns
    }

    /// The place of a column among [`columns`](Self::columns), or else why there is none.
    #[doc(hidden)]
    pub fn column(&self, name: &str) -> Result<usize, String> {
        self.columns().iter().position(|column| column.name == name).ok_or_else(|| {
            let advice = did_you_mean(name, self.columns().iter().map(KindColumn::name));
            format!("the kind {} has no column `{}`{advice}", self.name(), printable(name))
        })
    }

    /// A message is of this kind if it meets the conditions of any of these.
    #[doc(hidden)]
    pub fn message_rows(&self) -> &[KindRow] {
        &self.0.messages
    }

    /// The first of these that matches says which parts of a subset are rows.
    #[doc(hidden)]
    pub fn row_rows(&self) -> &[KindRow] {
        &self.0.rows
    }

    /// The tables that explain the figures of its columns.
    #[doc(hidden)]
    pub fn tables(&self) -> &Tables {
        &self.0.tables
    }

    /// The fields of the header that its conditions look at.
    #[doc(hidden)]
    pub fn header_fields(&self) -> &[usize] {
        &self.0.header_fields
    }

    #[doc(hidden)]
    pub fn all_rows(&self) -> impl Iterator<Item = &KindRow> {
        let ways = self.columns().iter().flat_map(|column| &column.ways);
        self.0.messages.iter().chain(&self.0.rows).chain(ways)
    }

    pub(crate) fn origin(&self) -> Origin {
        self.all_rows().next().map(|row| row.origin.clone()).unwrap_or_default()
    }
}

impl KindColumn {
    /// Its name, which is also that of its field in the kind's struct.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unit of its values; empty unless they are quantities.
    pub fn unit(&self) -> &str {
        if let ValueType::Number(unit) = &self.value_type { unit } else { "" }
    }

    /// What it holds.
    pub fn description(&self) -> &str {
        first_description(&self.ways)
    }

    /// From its own unit to another.
    #[doc(hidden)]
    pub fn conversion(&self, wanted: &str) -> Result<Conversion, String> {
        let name = &self.name;
        match self.unit() {
            "" => Err(format!("{name} has no unit")),
            unit => Conversion::of_named(name, unit, wanted, false)
                .map_err(|why| format!("{name} {why}")),
        }
    }
}

fn first_description(rows: &[KindRow]) -> &str {
    rows.iter().map(|row| row.description.as_str()).find(|it| !it.is_empty()).unwrap_or_default()
}

impl Catalog {
    /// The kind of this name: a bundled one with any rows that were loaded for it, or the user's own.
    ///
    /// ```
    /// let surface = bufr_tables::Catalog::new().kind("surface")?;
    /// let column = surface.columns().iter().find(|it| it.name() == "air_temperature").unwrap();
    /// assert_eq!(column.unit(), "K");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is none. The error lists those that there are.
    pub fn kind(&self, name: &str) -> Result<Kind, Error> {
        let kinds = self.kinds();
        let found = kinds.iter().find(|kind| kind.name().eq_ignore_ascii_case(name.trim()));
        found.cloned().ok_or_else(|| {
            let names: Vec<_> = kinds.iter().map(Kind::name).collect();
            let cause =
                format!("there is no kind \"{}\"; there are {}", printable(name), names.join(", "));
            Error::new(ErrorKind::InvalidInput, cause)
        })
    }

    /// Every kind, the bundled ones first.
    pub fn kinds(&self) -> Vec<Kind> {
        static BUNDLED: OnceLock<Vec<Kind>> = OnceLock::new();
        let mut kinds = BUNDLED
            .get_or_init(|| grouped(&Tables::bundled(), bundled::kind_rows().0.iter()))
            .clone();
        let mut own = Vec::new();
        for user in self.user_layers() {
            own.extend(user.layer.kinds.iter().map(|row| row.clone().for_centre(user.centre)));
        }
        let tables = self.build_tables();
        for kind in grouped(&tables, own.iter()) {
            match kinds.iter_mut().find(|known| known.name() == kind.name()) {
                Some(known) => {
                    *known =
                        Kind::new(kind.name(), &tables, known.all_rows().chain(kind.all_rows()))
                }
                None => kinds.push(kind),
            }
        }
        kinds
    }

    /// The kinds that the user's tables add or add to.
    #[doc(hidden)]
    pub fn own_kinds(&self) -> Vec<Kind> {
        let layers = self.user_layers();
        let rows: Vec<_> = layers.iter().flat_map(|user| &user.layer.kinds).collect();
        if rows.is_empty() {
            return Vec::new();
        }
        self.kinds()
            .into_iter()
            .filter(|kind| rows.iter().any(|row| row.kind == kind.name()))
            .collect()
    }
}

fn grouped<'a>(tables: &Tables, rows: impl Iterator<Item = &'a KindRow> + Clone) -> Vec<Kind> {
    let mut kinds: Vec<Kind> = Vec::new();
    for row in rows.clone() {
        if kinds.iter().all(|kind| kind.name() != row.kind) {
            kinds.push(Kind::new(&row.kind, tables, rows.clone().filter(|it| it.kind == row.kind)));
        }
    }
    kinds
}
