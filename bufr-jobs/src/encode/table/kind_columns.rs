//! Titles that are columns of a kind, such as `precipitation_6h`, as selectors for one sequence.

use bufr_tables::kinds::{Condition, Function, KindRow};
use bufr_tables::selector::{Finder, HEADER, Selector, dotted, leaf_of, split_outside};
use bufr_tables::{Kind, KindColumn};
use bufr_typed::{Descriptor, Header};

use super::heading::Heading;
use super::identifiers::{IdForms, WIGOS_ELEMENTS, WMO_ELEMENTS, has_all};
use super::qualified::Qualified;
use super::time_columns::is_time_name;
use super::title::{is_origin, open_lists};
use super::{Faults, Template};

/// A heading for which the sequence has no field. That is a fault only if it has values.
pub struct Unplaced(pub Heading, pub String);

pub struct KindColumns<'f, 'a> {
    pub template: &'a Template<'a>,
    pub finder: &'f Finder<'a>,
}

impl KindColumns<'_, '_> {
    /// Replaces each heading that is a column of a kind, or an identifier in one cell.
    ///
    /// A name may be both a field and a column of a kind, as `elevation` is in 307080. It is the
    /// column if any other title is only that, for the table is then written in the kind's terms.
    pub fn rewrite(
        &self,
        headings: Vec<Heading>,
        line: u32,
        faults: Faults<'_>,
    ) -> (Vec<Heading>, Vec<Unplaced>) {
        let names: Vec<_> = headings.iter().map(Heading::name).collect();
        let is_given = |column: &KindColumn| names.iter().any(|it| it == column.name());
        let claim = |kind: &&Kind| {
            let is_for_it = kind.message_rows().iter().any(|row| self.meets(row));
            (kind.columns().iter().filter(|it| is_given(it)).count(), is_for_it)
        };
        let kind = self.template.kinds.iter().rev().max_by_key(claim);
        let column_of = |heading: &Heading| {
            let is_plain = heading.parsed()?.paths().next()?.plain_words()? == heading.name();
            kind?.columns().iter().find(|it| is_plain && it.name() == heading.name())
        };
        let is_own_name = |it: &Heading| {
            is_time_name(&it.name()) || it.name() == "wigos_id" || is_origin(&it.name())
        };
        let is_in_its_terms = headings.iter().any(|it| {
            column_of(it).is_some() && !is_own_name(it) && self.field(&it.name()).is_none()
        });
        let is_whole = kind.is_some_and(|kind| kind.columns().iter().all(is_given));
        let (mut placed, mut unplaced) = (Vec::new(), Vec::new());
        for (mut heading, name) in headings.into_iter().zip(&names) {
            let (column, field) = (column_of(&heading), self.field(&heading.selector));
            heading.is_optional = is_whole && column.is_some();
            let found = match (name.as_str(), column) {
                ("wigos_id", _) if field.is_none() => self.identifier(&heading, false),
                ("wmo_id", _) if field.is_none() => self.identifier(&heading, true),
                (_, Some(column)) if !is_time_name(name) => {
                    let own = self.column(&heading, column, &names);
                    let element =
                        own.iter().flatten().next().and_then(|it| self.field(&it.selector));
                    match (field, element) {
                        (Some(field), Some(element)) if field.0 == element.0 => {
                            let usual_unit = is_in_its_terms.then(|| column.unit().into());
                            Ok(vec![Heading { usual_unit, ..heading.clone() }])
                        }
                        (Some(field), element) if !is_in_its_terms => {
                            if let Some((_, other)) = element
                                .filter(|it| it.0.y() != field.0.y() && !takes(column, field.0))
                            {
                                let (label, own) = (&heading.label, field.1);
                                faults.warn(
                                    line,
                                    &format!(
                                        "the column {label} is taken as {own}, and not {other}"
                                    ),
                                );
                            }
                            Ok(vec![heading.clone()])
                        }
                        _ => own,
                    }
                }
                _ => Ok(vec![heading.clone()]),
            };
            let is_one_value = is_in_its_terms
                && column.is_some()
                && kind.is_some_and(|kind| kind.row_rows().is_empty());
            match found {
                Ok(found) if is_one_value => {
                    placed
                        .extend(found.into_iter().map(|it| self.in_first_item(&it).unwrap_or(it)));
                }
                Ok(found) => placed.extend(found),
                Err(cause) => unplaced.push(Unplaced(heading, cause)),
            }
        }
        (placed, unplaced)
    }

    /// The heading for the first item, if its field is replicated. Where a kind's row is a subset,
    /// rows must not be taken for the items of one.
    fn in_first_item(&self, heading: &Heading) -> Option<Heading> {
        let selector = heading.parsed()?;
        let found = self.finder.find(&selector).ok()?;
        let mut first = found.matches[0].clone();
        let lists = open_lists(&first);
        if lists.is_empty() || !first.reading.tests.is_empty() {
            return None;
        }
        let is_open = |at: &usize| lists.iter().any(|it| std::ptr::eq(*it, first.path[*at]));
        let items = Vec::from_iter((0..first.path.len()).filter(is_open).map(|at| (at, 0)));
        first.items.extend(items);
        Some(heading.for_selector(&format!(".{}", first.full_name())))
    }

    /// The element and the path of the single value that a selector names.
    fn field(&self, selector: &str) -> Option<(Descriptor, String)> {
        let selector = Selector::parse(selector).ok()?;
        let path = self.finder.find(&selector).ok()?.matches[0].path;
        Some((leaf_of(path)?.descriptor, dotted(path)))
    }

    fn identifier(&self, heading: &Heading, is_wmo: bool) -> Result<Vec<Heading>, String> {
        let (elements, lacking) =
            if is_wmo { (&WMO_ELEMENTS[..], "301001") } else { (&WIGOS_ELEMENTS[..], "301150") };
        if has_all(self.finder, elements) {
            return Ok(IdForms { wmo: is_wmo, wigos: !is_wmo, other: false }.headings(heading, ""));
        }
        let own = self.template.options.sequence.iter().map(Descriptor::to_string);
        let own = own.collect::<Vec<_>>().join(",");
        Err(format!("the sequence has no place for it; give --sequence {lacking},{own}"))
    }

    fn column(
        &self,
        heading: &Heading,
        column: &KindColumn,
        names: &[String],
    ) -> Result<Vec<Heading>, String> {
        let (mut forms, mut selector) = (IdForms::default(), None);
        for source in column.ways.iter().filter(|it| self.meets(it)).flat_map(|it| &it.source) {
            match source.function {
                Function::WmoId => forms.wmo |= has_all(self.finder, &WMO_ELEMENTS),
                Function::WigosId => forms.wigos |= has_all(self.finder, &WIGOS_ELEMENTS),
                Function::LaunchTime => selector = selector.or(Some("timestamp".into())),
                // A displacement stays missing, which leaves the sum at its base.
                Function::Value | Function::Longitude | Function::Sum => {
                    selector = selector.or_else(|| self.writable(&source.arguments[0]));
                }
                _ => {}
            }
        }
        if forms != IdForms::default() {
            // A station's name may stand in for its identifier, and have a column as well.
            let is_free = |own: &String| {
                !names.iter().any(|it| *it != heading.name() && self.field(it) == self.field(own))
            };
            let (selector, has_wigos_id) =
                (selector.filter(is_free), names.iter().any(|it| it == "wigos_id"));
            forms.other = selector.is_some();
            let mut parts = forms.headings(heading, &selector.unwrap_or_default());
            parts.retain(|it| !has_wigos_id || !WIGOS_ELEMENTS.contains(&it.selector.as_str()));
            return Ok(parts);
        }
        let selector = selector.ok_or("the sequence has no place for it")?;
        Ok(vec![Heading {
            usual_unit: Some(column.unit().into()),
            ..heading.for_selector(&selector)
        }])
    }

    /// The first alternative that can be written. One that takes up no period goes first, as a
    /// sequence has room for few.
    fn writable(&self, selector: &Selector) -> Option<String> {
        let (text, mut best) = (selector.to_string(), None);
        for own in split_outside(&text, '|') {
            let Ok(parsed) = Selector::parse(own) else { continue };
            let Ok(found) = self.finder.find(&parsed) else { continue };
            if Qualified::new(&self.template.parts, self.finder, &found.matches).is_err() {
                continue;
            }
            if !found.matches[0].reading.tests.iter().any(|test| test.is_period) {
                return Some(own.into());
            }
            best = best.or(Some(own.into()));
        }
        best
    }

    fn meets(&self, row: &KindRow) -> bool {
        let header: &Header<'_> = &self.template.header;
        row.conditions.iter().all(|condition| match condition {
            Condition::Header { field, ranges, is_negated } => {
                let value = HEADER[*field].1(header);
                value.is_some_and(|it| ranges.iter().any(|range| range.contains(&it)))
                    != *is_negated
            }
            Condition::Has { selector, is_negated } => {
                self.finder.find(selector).is_ok() != *is_negated
            }
        })
    }
}

/// Whether the element is one of those that the column is read from.
fn takes(column: &KindColumn, element: Descriptor) -> bool {
    column.ways.iter().any(|way| way.source_text().contains(&element.to_string()))
}
