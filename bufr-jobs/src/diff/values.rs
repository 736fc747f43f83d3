//! The differences between two subsets, whose fields are paired by name.

use std::collections::{HashMap, VecDeque};
use std::fmt::{self, Write as _};
use std::io;

use bufr_tables::text::counted;
use bufr_tables::units::are_same;
use bufr_typed::Descriptor;
use bufr_typed::tables::ElementKind;
use bufr_typed::untyped::{Content, Item, Items, Replication, Subset, Value};

use super::leeway::{Leeway, SubsetLeeway, gap};
use super::report::Report;

const SIDES: [&str; 2] = ["first", "second"];

/// For subsets of the same template: a quick way to tell that there is nothing to list.
pub fn are_identical(a: Subset<'_>, b: Subset<'_>) -> bool {
    a.values().len() == b.values().len()
        && a.values().zip(b.values()).all(|(a, b)| have_same_content(a, b))
}

pub fn compare(
    subsets: [Subset<'_>; 2],
    leeway: &mut Leeway<'_>,
    report: &mut Report<'_>,
) -> io::Result<()> {
    let leeways = subsets.map(|subset| leeway.of_subset(subset));
    Walk { subsets, leeways, report, path: String::new() }.records(subsets.map(Subset::items))
}

fn have_same_content(a: Value<'_>, b: Value<'_>) -> bool {
    match (a.content(), b.content()) {
        // Producers pad with spaces or with NULs.
        (Content::Text(a), Content::Text(b)) => a.to_str() == b.to_str(),
        (a, b) => a == b,
    }
}

/// A field of a record.
struct Field<'a> {
    /// The path to it through the sequences that were opened to find it.
    within: String,
    /// Empty for the item that is all of a subset or a round.
    name: &'a str,
    item: Item<'a>,
}

/// What two fields must share to be paired.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Value(&'a str),
    List(&'a str),
    Sequence(&'a str, Descriptor),
}

impl<'a> Field<'a> {
    fn key(&self, names_sequences: bool) -> Key<'a> {
        match &self.item {
            Item::Value(_) => Key::Value(self.name),
            Item::Sequence(group) => {
                Key::Sequence(if names_sequences { self.name } else { "" }, group.descriptor())
            }
            _ => Key::List(self.name),
        }
    }

    fn push_path(&self, path: &mut String) {
        for step in [&self.within, self.name].into_iter().filter(|it| !it.is_empty()) {
            path.push_str(if path.is_empty() { "" } else { "." });
            path.push_str(step);
        }
    }
}

struct Walk<'a, 'r, 'o> {
    subsets: [Subset<'a>; 2],
    leeways: [SubsetLeeway; 2],
    report: &'r mut Report<'o>,
    /// That of the field being compared, in the first subset if it has the field.
    path: String,
}

impl<'a> Walk<'a, '_, '_> {
    fn fields(&self, side: usize, within: &str, items: Items<'a>) -> Vec<Field<'a>> {
        let named = self.subsets[side].named(items);
        named
            .map(|(name, item)| Field { within: within.into(), name: name.unwrap_or(""), item })
            .collect()
    }

    /// A sequence without a counterpart is opened, as the other template may have its fields
    /// loose or in another sequence.
    fn records(&mut self, [a, b]: [Items<'a>; 2]) -> io::Result<()> {
        let mut left = [self.fields(0, "", a), self.fields(1, "", b)];
        loop {
            left = self.pair_off(left, true)?;
            left = self.pair_off(left, false)?;
            let has_sequences =
                left.iter().flatten().any(|it| matches!(it.item, Item::Sequence(_)));
            if !has_sequences || left.iter().any(Vec::is_empty) {
                break;
            }
            let [a, b] = left;
            left = [self.opened(0, a), self.opened(1, b)];
        }
        for (side, fields) in left.iter().enumerate() {
            for field in fields {
                // A field that is absent tells no more than one that is missing.
                if self.has_any(side, &field.item, |value| !value.is_missing()) {
                    self.within(field, |walk| {
                        walk.add(format_args!("only in the {} file", SIDES[side]), None)
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Compares the fields that have a counterpart, and gives the others.
    fn pair_off(
        &mut self,
        [a, b]: [Vec<Field<'a>>; 2],
        names_sequences: bool,
    ) -> io::Result<[Vec<Field<'a>>; 2]> {
        let key = |field: &Field<'a>| field.key(names_sequences);
        if a.iter().map(key).eq(b.iter().map(key)) {
            a.iter().zip(&b).try_for_each(|(a, b)| self.pair(a, b))?;
            return Ok(Default::default());
        }
        let mut places: HashMap<_, VecDeque<_>> = HashMap::new();
        for (place, field) in b.iter().enumerate() {
            places.entry(key(field)).or_default().push_back(place);
        }
        let (mut unpaired, mut b) = (Vec::new(), Vec::from_iter(b.into_iter().map(Some)));
        for field in a {
            match places.get_mut(&key(&field)).and_then(|it| b[it.pop_front()?].take()) {
                Some(other) => self.pair(&field, &other)?,
                None => unpaired.push(field),
            }
        }
        Ok([unpaired, b.into_iter().flatten().collect()])
    }

    fn opened(&self, side: usize, fields: Vec<Field<'a>>) -> Vec<Field<'a>> {
        let open = |field: Field<'a>| match &field.item {
            Item::Sequence(group) => {
                let mut within = String::new();
                field.push_path(&mut within);
                self.fields(side, &within, group.items())
            }
            _ => vec![field],
        };
        fields.into_iter().flat_map(open).collect()
    }

    fn pair(&mut self, a: &Field<'a>, b: &Field<'a>) -> io::Result<()> {
        self.within(a, |walk| match (&a.item, &b.item) {
            (&Item::Value(a), &Item::Value(b)) => walk.values(a, b),
            (Item::Sequence(a), Item::Sequence(b)) => walk.records([a.items(), b.items()]),
            (Item::Replication(a), Item::Replication(b)) => walk.lists([a, b]),
            _ => Ok(()),
        })
    }

    fn lists(&mut self, lists @ [a, b]: [&Replication<'a>; 2]) -> io::Result<()> {
        let (common, longer) = (a.len().min(b.len()), usize::from(a.len() < b.len()));
        let is_ignored = |round: Items<'a>| {
            round.values().len() > 0 && !round.clone().any(|it| self.has_any(longer, &it, |_| true))
        };
        if !lists[longer].rounds().skip(common).all(is_ignored) {
            self.add(format_args!("{} → {}", a.len(), counted(b.len(), "item")), None)?;
        }
        let length = self.path.len();
        for (round, (a, b)) in a.rounds().zip(b.rounds()).enumerate() {
            let _ = write!(self.path, "[{round}]");
            self.records([a, b])?;
            self.path.truncate(length);
        }
        Ok(())
    }

    fn values(&mut self, a: Value<'a>, b: Value<'a>) -> io::Result<()> {
        let units = [a, b].map(unit);
        let has_same_unit = units[0] == units[1]
            || units.contains(&"")
            || a.descriptor() == b.descriptor() && !a.descriptor().is_local()
            || are_same(units[0], units[1]);
        let [first, second] = &self.leeways;
        if has_same_unit && (have_same_content(a, b) || first.tolerates(a, b))
            || first.ignores(a)
            || second.ignores(b)
        {
            return Ok(());
        }
        let is_quantity = has_same_unit && a.field().kind() == ElementKind::Number;
        let numbers = a.decimal().zip(b.decimal()).filter(|_| is_quantity);
        let first_unit = if numbers.is_some() { "" } else { units[0] };
        let change = format_args!("{} → {}", Shown(a, first_unit), Shown(b, units[1]));
        self.add(change, numbers.map(|(a, b)| (gap(a, b), units[1])))
    }

    /// Whether an item has a value that is not ignored and passes `test`. Counts are not values here.
    fn has_any(&self, side: usize, item: &Item<'a>, test: fn(Value<'a>) -> bool) -> bool {
        let any = |mut items: Items<'a>| items.any(|item| self.has_any(side, &item, test));
        match item {
            &Item::Value(value) => test(value) && !self.leeways[side].ignores(value),
            Item::Sequence(group) => any(group.items()),
            Item::Replication(list) => list.rounds().any(any),
            _ => false,
        }
    }

    fn within(
        &mut self,
        field: &Field<'a>,
        then: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let length = self.path.len();
        field.push_path(&mut self.path);
        let outcome = then(self);
        self.path.truncate(length);
        outcome
    }

    fn add(&mut self, change: fmt::Arguments<'_>, gap: Option<(f64, &str)>) -> io::Result<()> {
        let field = if self.path.is_empty() { "all fields" } else { &self.path };
        self.report.add(Some(self.subsets[0].index() + 1), field, change, gap)
    }
}

/// The unit of a quantity that is present, and else nothing.
fn unit(value: Value<'_>) -> &str {
    let is_quantity = value.decimal().is_some() && value.field().kind() == ElementKind::Number;
    Some(value.unit()).filter(|it| is_quantity && !it.eq_ignore_ascii_case("numeric")).unwrap_or("")
}

/// A value with its meaning, or with this unit.
struct Shown<'a>(Value<'a>, &'a str);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.content(), self.0.meaning(), self.1) {
            (Content::Missing, ..) => f.write_str("missing"),
            (Content::Text(text), ..) => write!(f, "\"{text}\""),
            (number, Some(meaning), _) => write!(f, "{number} ({meaning})"),
            (number, None, "") => write!(f, "{number}"),
            (number, None, unit) => write!(f, "{number} {unit}"),
        }
    }
}
