//! Finds the field that a path means.

use std::fmt;

use bufr_runtime::layout::Role;
use bufr_tables::model::{Field, FieldKind, Length, RecordSource, RecordType};

use super::path::{Key, Segment};
use super::suggest;
use crate::schema::Schema;

/// An error lists no more candidates than this.
const MOST_LISTED: usize = 12;

/// The way from a record to a field inside it: at least one step.
#[derive(Clone, Default)]
pub struct Found<'a> {
    pub steps: Vec<Step<'a>>,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub field: &'a Field,
    /// The one item to take of a replication.
    pub index: Option<usize>,
}

impl<'a> Step<'a> {
    /// The value or record itself, be it replicated or not.
    pub fn item(self) -> &'a Field {
        if let FieldKind::List(_, item) = &self.field.kind { item } else { self.field }
    }
}

impl<'a> Found<'a> {
    /// The value or record at the end.
    pub fn end(&self) -> &'a Field {
        self.last().item()
    }

    pub fn name(&self) -> &'a str {
        &self.last().field.name
    }

    fn last(&self) -> Step<'a> {
        self.steps[self.steps.len() - 1]
    }

    fn answers_to(&self, key: &Key) -> bool {
        match (key, &self.end().kind) {
            // A name such as `type` has an underscore after it.
            (Key::Name(name), _) => {
                [name.clone(), format!("{name}_")].iter().any(|it| it == self.name())
            }
            (Key::Descriptor(_), FieldKind::Value(leaf)) if leaf.role == Role::NewReference => {
                false
            }
            (Key::Descriptor(descriptor), _) => self.end().descriptor == *descriptor,
        }
    }
}

/// The path that names it in full.
impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.steps.iter().enumerate() {
            write!(f, "{}{}", if depth == 0 { "" } else { "." }, step.field.name)?;
            if let Some(index) = step.index {
                write!(f, "[{index}]")?;
            }
        }
        Ok(())
    }
}

/// Each segment is looked for at any depth inside the one before. A record's own field goes
/// before deeper ones of the same name, so that every field has a path.
pub fn find<'a>(
    schema: &'a Schema,
    record: &'a RecordType,
    path: &[Segment],
) -> Result<Found<'a>, String> {
    let mut found = Found::default();
    for Segment { key, index } in path {
        let (scope, place) = match found.steps.last().map(|step| &step.item().kind) {
            None => (record, title(record)),
            Some(FieldKind::Record(id)) => (&schema.model.records[*id], format!("`{found}`")),
            Some(_) => return Err(format!("`{found}` is a value, and has no {key} inside it")),
        };
        let mut all = Vec::new();
        gather(schema, scope, &found, &mut all);
        let mut matches: Vec<_> = all.iter().filter(|it| it.answers_to(key)).collect();
        let is_own = |it: &&Found<'_>| it.steps.len() == found.steps.len() + 1;
        if matches!(key, Key::Name(_)) && matches.iter().any(is_own) {
            matches.retain(is_own);
        }
        found = match matches[..] {
            [only] => only.clone(),
            [] => {
                return Err(format!(
                    "there is no {key} in {place}{}",
                    suggest::help(schema, key, &all)
                ));
            }
            _ => return Err(ambiguous(key, &place, &matches)),
        };
        if let Some(index) = *index {
            take_item(&mut found, index)?;
        }
    }
    Ok(found)
}

/// Every field in `record`, in the order of the data.
fn gather<'a>(
    schema: &'a Schema,
    record: &'a RecordType,
    way: &Found<'a>,
    all: &mut Vec<Found<'a>>,
) {
    for field in &record.fields {
        let mut found = way.clone();
        found.steps.push(Step { field, index: None });
        all.push(found.clone());
        if let FieldKind::Record(id) = found.end().kind {
            gather(schema, &schema.model.records[id], &found, all);
        }
    }
}

fn take_item(found: &mut Found<'_>, index: usize) -> Result<(), String> {
    let (count, bound) = match found.last().field.kind {
        FieldKind::List(Length::Fixed(count), _) => (count.into(), ""),
        FieldKind::List(Length::Delayed(most) | Length::Repeated(most), _) => (most, "at most "),
        FieldKind::List(..) => (1, "at most "),
        _ => return Err(format!("`{found}` is not a replication, so it takes no index")),
    };
    if index >= count.into() {
        let items = if count == 1 { "item" } else { "items" };
        return Err(format!("`{found}` has {bound}{count} {items}, so there is no index {index}"));
    }
    if let Some(last) = found.steps.last_mut() {
        last.index = Some(index);
    }
    Ok(())
}

fn title(record: &RecordType) -> String {
    match &record.source {
        RecordSource::Sequence(sequence) | RecordSource::Altered { sequence, .. } => {
            format!("sequence {sequence}")
        }
        RecordSource::Template(_) => "these descriptors".to_owned(),
        RecordSource::Item { field, .. } => format!("an item of `{field}`"),
    }
}

fn ambiguous(key: &Key, place: &str, matches: &[&Found<'_>]) -> String {
    let count = matches.len();
    let mut message =
        format!("{key} is ambiguous: it is in {place} {count} times\nhelp: choose one");
    for found in matches.iter().take(MOST_LISTED) {
        message += &format!("\n  #[bufr(path = \"{found}\")]");
    }
    if count > MOST_LISTED {
        message += &format!("\n  and {} more", count - MOST_LISTED);
    }
    message
}
