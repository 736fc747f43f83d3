//! Units that are not in the titles: those in a row under them, and those of a kind.

use bufr_runtime::layout::Kind;
use bufr_tables::selector::{Finder, leaf_of};
use bufr_tables::text::{Record, parse_number};
use bufr_tables::units::{Unit, are_same};
use bufr_typed::tables::Element;

use super::Faults;
use super::heading::{Heading, Source, cell};
use super::prepared::Table;

/// A cell of a row of units, without its brackets.
fn unit_in(cell: &str) -> Option<&str> {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let unit = inside('(', ')').or(inside('[', ']')).unwrap_or(cell).trim();
    (!["", "-", "–", "unitless"].contains(&unit)).then_some(unit)
}

/// The element of a heading if it is a quantity, and the unit that the heading gives.
fn quantity<'a>(heading: &Heading, finder: &Finder<'a>) -> Option<(&'a Element, Option<String>)> {
    let selector = heading.parsed()?;
    let found = finder.find(&selector).ok()?;
    let leaf = leaf_of(found.matches[0].path).filter(|leaf| leaf.kind == Kind::Number)?;
    let is_date = leaf.descriptor.x() == 4 && leaf.descriptor.y() <= 7;
    let element = finder.tables.element(leaf.descriptor);
    let element = element.filter(|it| !is_date && !it.unit.eq_ignore_ascii_case("numeric"))?;
    Some((element, found.alternative.unit.clone()))
}

impl Table<'_> {
    pub(super) fn unit_under(&self, heading: &Heading) -> Option<&str> {
        let Source::Column(column) = heading.source else { return None };
        unit_in(cell(&self.units.as_ref()?.cells, column))
    }

    /// Takes the first row for units if it has one under a quantity, and nothing like a number.
    pub(super) fn find_unit_row(&mut self, finder: &Finder<'_>) {
        let (mut rows, mut row) = (self.rows.clone(), Record::default());
        if self.units.is_some() || !self.is_csv() || !rows.read(&mut row) {
            return;
        }
        let has_unit = |heading: &Heading| {
            let Source::Column(column) = heading.source else { return false };
            unit_in(cell(&row.cells, column)).zip(quantity(heading, finder)).is_some_and(
                |(unit, (element, _))| {
                    unit != "1" && (Unit::named(unit).is_some() || are_same(unit, &element.unit))
                },
            )
        };
        let is_data = |text: &str| {
            text != "1" && parse_number(text).is_some()
                || text.contains(':') && text.starts_with(|it: char| it.is_ascii_digit())
        };
        if !row.cells.iter().any(|it| is_data(it)) && self.headings.iter().any(has_unit) {
            (self.rows, self.units) = (rows, Some(row));
        }
    }

    /// Adds its unit to each selector of a quantity that has none.
    pub(super) fn apply_units(&mut self, finder: &Finder<'_>, faults: Faults<'_>) {
        for at in 0..self.headings.len() {
            let heading = &self.headings[at];
            let Some((element, own)) = quantity(heading, finder) else { continue };
            let under = self.unit_under(heading);
            let usual = heading.usual_unit.as_deref().filter(|it| !it.is_empty());
            match (own, under.or(usual)) {
                (Some(own), _) => {
                    if let Some(under) =
                        under.filter(|it| Unit::named(it).is_some() && !are_same(it, &own))
                    {
                        let (label, line) =
                            (&heading.label, self.units.as_ref().map_or(0, |it| it.line));
                        faults.warn(
                            line,
                            &format!("the column {label} is read in {own}, and not in {under}"),
                        );
                    }
                }
                (None, Some(unit)) if !are_same(unit, &element.unit) => {
                    self.headings[at].selector = format!("{} ({unit})", heading.selector);
                }
                _ => {}
            }
        }
    }
}
