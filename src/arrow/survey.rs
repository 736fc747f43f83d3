//! Finding the columns that some messages need.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use arrow_schema::Schema;
use bufr_runtime::typed::binding::Binding;
use bufr_tables_core::selector::{Finder, Naming, Part, Selector, Shape};
use bufr_tables_core::text::did_you_mean;

use super::choices::{Choice, on_different_items};
use super::columns::{self, Column, Stores, Typing};
use super::kind::other_fields;
use super::options::Purpose;
use super::select::{self, Chooser, Outcome};
use super::table::{FindRows, Settled, natural_parts, needs_text};
use super::{Options, Table, fields, is_ncep_table};
use crate::kinds::{HeaderKey, Matcher, may_take};
use crate::tables::Tables;
use crate::{Decoder, Error, ErrorKind, Message, Result};

/// Finds the [`Table`] for messages of any templates.
///
/// Fields of the same name and meaning share a column, whose type holds them all. A column is null
/// in the rows of templates that lack it.
///
/// ```
/// use bufr_typed::arrow::{Options, Survey};
/// use bufr_typed::sequences::{D301011, D301021};
/// use bufr_typed::{Decoder, Header, encode};
///
/// let date = encode(&Header::new(), &[D301011::default()])?;
/// let position = encode(&Header::new(), &[D301021::default()])?;
///
/// let (mut decoder, mut survey) = (Decoder::new(), Survey::new(Options::new()));
/// for message in bufr_typed::messages(&[date, position].concat()) {
///     survey.add(&mut decoder, &message?)?;
/// }
/// let schema = survey.finish()?.schema();
/// let names: Vec<_> = schema.fields().iter().map(|field| field.name()).collect();
/// assert_eq!(names, ["timestamp", "year", "month", "day", "latitude", "longitude"]);
/// # Ok::<(), bufr_typed::Error>(())
/// ```
#[derive(Debug)]
pub struct Survey {
    options: Options,
    columns: Vec<Column>,
    /// For each entry of the list of columns.
    choices: Vec<Choice>,
    /// The warning for conditions that different items of a list may meet.
    different_items: Option<String>,
    /// The templates merged so far, and whether with markers as text.
    seen: HashSet<(u64, bool)>,
    last: Option<u64>,
    /// With a kind: the selectors that are none of its columns, and the templates merged for them.
    other_fields: Vec<Selector>,
    seen_of_kind: HashSet<(u64, HeaderKey)>,
    field_names: BTreeSet<String>,
    list_names: BTreeSet<String>,
    has_exploded: bool,
}

impl Survey {
    /// A survey that has seen no message.
    pub fn new(options: Options) -> Self {
        let mut survey = Self {
            choices: options.columns.iter().map(|_| Choice::default()).collect(),
            different_items: None,
            other_fields: options
                .kind
                .iter()
                .flat_map(|it| other_fields(it, &options))
                .cloned()
                .collect(),
            seen_of_kind: HashSet::new(),
            options,
            columns: Vec::new(),
            seen: HashSet::new(),
            last: None,
            field_names: BTreeSet::new(),
            list_names: BTreeSet::new(),
            has_exploded: false,
        };
        // The columns that need no data are there even if no message comes.
        match survey.options.kind.clone() {
            Some(kind) => {
                survey.field_names.extend(kind.columns().iter().map(|it| it.name().to_owned()));
                survey.merge_kind(&kind, None, kind.tables());
            }
            None => survey.merge(&[], &Tables::default(), false, ""),
        }
        survey
    }

    /// Makes room for this message. That takes little more than a look at its header.
    ///
    /// Messages that only carry tables, as in NCEP's files, are passed over.
    ///
    /// # Errors
    ///
    /// If its descriptors are unknown or break the rules. The survey is then as it was.
    pub fn add(&mut self, decoder: &mut Decoder, message: &Message<'_>) -> Result<()> {
        if is_ncep_table(message) {
            return Ok(());
        }
        if let Some(kind) = &self.options.kind {
            return self.add_of_kind(&kind.clone(), decoder, message);
        }
        let mut template = decoder.template(message)?;
        let mut markers_as_text = false;
        if template.layout.has_markers() {
            let source;
            (template, source) = decoder.indexed(message)?;
            markers_as_text = needs_text(source.index.markers(), &self.options);
        } else if self.last.replace(template.serial) == Some(template.serial) {
            return Ok(());
        }
        if self.seen.insert((template.serial, markers_as_text)) {
            let parts = natural_parts(template, &Binding::natural(&template.layout));
            let name = message.main_sequence().or(message.descriptors().next());
            let name = name.map(|it| it.to_string()).unwrap_or_default();
            self.merge(&parts, &template.tables, markers_as_text, &name);
        }
        Ok(())
    }

    /// The table that holds every message added.
    ///
    /// # Errors
    ///
    /// If no message has a column or replication that the options name. Like names are suggested.
    pub fn finish(self) -> Result<Table> {
        self.settle(None)
    }

    /// The same, with no complaint about what the messages lack.
    #[doc(hidden)]
    pub fn finish_leniently(self) -> Table {
        self.table(None)
    }

    fn add_of_kind(
        &mut self,
        kind: &bufr_tables_core::Kind,
        decoder: &mut Decoder,
        message: &Message<'_>,
    ) -> Result<()> {
        let header = HeaderKey::new(kind, message.header());
        if self.other_fields.is_empty() || !may_take(kind, &header) {
            return Ok(());
        }
        let template = decoder.template(message)?;
        if self.seen_of_kind.insert((template.serial, header)) {
            let others = self.other_fields.clone();
            Matcher::with(kind, others.iter(), template, header, |matcher| {
                self.merge_kind(kind, Some(matcher), &template.tables);
            });
        }
        Ok(())
    }

    fn merge_kind(
        &mut self,
        kind: &bufr_tables_core::Kind,
        matcher: Option<&Matcher<'_>>,
        tables: &Tables,
    ) {
        let long_numbers_as_text = self.options.long_numbers_as_text;
        let typing =
            Typing { tables, long_numbers_as_text, markers_as_text: false, can_look_up: true };
        let finder = Finder::new(&[], tables);
        let mut chooser = Chooser::new(&finder, typing);
        for (rank, wanted) in self.options.columns.iter().enumerate() {
            let outcome =
                chooser.add_of_kind((kind, matcher), rank, wanted, self.options.has_words(wanted));
            let outcome = outcome.map_or_else(Outcome::Missed, |()| Outcome::Other);
            self.choices[rank].note(wanted, &outcome, &finder, "");
        }
        columns::merge(&mut self.columns, &chooser.selection.outputs, typing);
    }

    /// `template` names the template for people.
    pub(super) fn merge(
        &mut self,
        parts: &[Part],
        tables: &Tables,
        markers_as_text: bool,
        template: &str,
    ) {
        let long_numbers_as_text = self.options.long_numbers_as_text;
        let typing = Typing { tables, long_numbers_as_text, markers_as_text, can_look_up: true };
        let finder = select::finder(parts, typing, &self.options);
        let (mut chooser, mut conditions) = (Chooser::new(&finder, typing), Vec::new());
        for (rank, (wanted, choice)) in
            self.options.columns.iter().zip(&mut self.choices).enumerate()
        {
            let outcome = chooser.add(parts, rank, wanted, self.options.has_words(wanted));
            let had_field = choice.has_field || parts.is_empty();
            choice.note(wanted, &outcome, &finder, template);
            if choice.has_field && !had_field {
                self.columns.retain(|column| column.rank != rank);
            }
            if let (Outcome::Field(found), Purpose::Condition { .. }) = (outcome, wanted.purpose) {
                conditions.push((wanted, found));
            }
        }
        if self.different_items.is_none() {
            self.different_items = on_different_items(&conditions, &finder);
        }
        columns::merge(&mut self.columns, &chooser.selection.outputs, typing);
        self.has_exploded |= !finder.exploded.is_empty();
        for part in finder.paths.iter().filter_map(|path| path.last()) {
            self.field_names.insert(part.name.clone());
            self.field_names.extend(part.alias.clone());
            if part.is_list() {
                self.list_names.insert(part.name.clone());
            }
        }
        for (wanted, choice) in self.options.columns.iter_mut().zip(&self.choices) {
            wanted.naming = if choice.has_field { Naming::Fields } else { Naming::Any };
        }
    }

    pub(super) fn settle(self, typed: Option<(Shape, FindRows)>) -> Result<Table> {
        match self.fault() {
            Some(cause) => Err(Error::new(ErrorKind::InvalidInput, cause)),
            None => Ok(self.table(typed)),
        }
    }

    fn table(self, typed: Option<(Shape, FindRows)>) -> Table {
        let Self { options, mut columns, choices, different_items, .. } = self;
        let each =
            choices.iter().zip(&options.columns).flat_map(|(it, wanted)| it.warnings(wanted));
        let mut warnings: Vec<_> = each.chain(different_items).collect();
        // A column and a condition may have the same selector.
        let mut told = HashSet::new();
        warnings.retain(|warning| told.insert(warning.clone()));
        let stores = Stores::settle(&mut columns);
        let schema = Arc::new(Schema::new(fields::fields(&columns)));
        let (all_columns, typed) = (Vec::new(), typed.map(Arc::new));
        Table(Arc::new(Settled { options, columns, all_columns, stores, schema, warnings, typed }))
    }

    fn fault(&self) -> Option<String> {
        let mut faults = Vec::new();
        if self.options.kind.is_some() && self.options.explode.is_some() {
            return Some("a kind has rows of its own, so nothing can be exploded".into());
        }
        let explode = self.options.explode.as_ref().filter(|_| !self.has_exploded);
        faults.extend(explode.and_then(|it| it.clone().err()));
        if let Some(Ok(wanted)) = explode {
            let wanted = &wanted.to_string();
            let lists: Vec<&str> = self.list_names.iter().map(String::as_str).collect();
            let advice = match did_you_mean(wanted, lists.iter().copied()) {
                _ if lists.is_empty() => "; the data has none".to_owned(),
                none if none.is_empty() => {
                    format!("; there are {}", lists[..lists.len().min(20)].join(", "))
                }
                advice => advice,
            };
            faults.push(format!("there is no replication {wanted:?} to explode{advice}"));
        }
        for (rank, wanted) in self.options.columns.iter().enumerate() {
            if self.options.columns[..rank].iter().any(|other| other.name == wanted.name) {
                faults.push(format!("the column {:?} is asked for twice", wanted.name));
            } else {
                faults.extend(self.choices[rank].fault(wanted, &self.field_names));
            }
        }
        (!faults.is_empty()).then(|| faults.join("\n"))
    }
}
