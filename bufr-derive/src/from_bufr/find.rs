//! Finds the field that a selector means. Unlike a column, it must mean only one.

use std::fmt;

use bufr_runtime::Limits;
use bufr_runtime::typed::binding::Binding;
use bufr_tables::Descriptor;
use bufr_tables::model::{Field, FieldKind, RecordSource, RecordType};
use bufr_tables::resolve::resolve;
use bufr_tables::selector::{
    Alternative, Finder, Key, Match, Miss, MissKind, Naming, Part, PartKind, Reading, Selector,
    Shape, leaf_of,
};
use bufr_tables::text::alternatives;

use crate::schema::Schema;

/// An error lists no more candidates than this.
const MOST_LISTED: usize = 12;

/// A record that fields are picked from.
pub struct Source<'a> {
    pub record: &'a RecordType,
    parts: Vec<Part>,
}

/// What a selector picks.
pub struct Picked<'a> {
    /// Several if it has qualifiers: the first whose tests pass is taken.
    pub candidates: Vec<Found<'a>>,
    pub has_qualifiers: bool,
}

/// The way from a record to a field inside it: at least one step.
#[derive(Clone, Default)]
pub struct Found<'a> {
    pub steps: Vec<FieldStep<'a>>,
    pub reading: Reading,
}

#[derive(Clone, Copy)]
pub struct FieldStep<'a> {
    pub field: &'a Field,
    /// The one item to take of a replication.
    pub index: Option<usize>,
}

impl<'a> FieldStep<'a> {
    /// The value or record itself, be it replicated or not.
    pub fn item(self) -> &'a Field {
        if let FieldKind::List(_, item) = &self.field.kind { item } else { self.field }
    }
}

impl<'a> Found<'a> {
    /// The value or record at the end.
    pub fn end(&self) -> &'a Field {
        self.steps[self.steps.len() - 1].item()
    }

    pub fn name(&self) -> &'a str {
        &self.steps[self.steps.len() - 1].field.name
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

impl<'a> Source<'a> {
    /// `descriptors` are those that `schema` was made from.
    pub fn whole(schema: &'a Schema, descriptors: &[Descriptor]) -> Self {
        let resolved = resolve(&schema.tables, descriptors, &Limits::default());
        let parts = resolved.map(|it| {
            let shape = Shape::of_type(&schema.tables, descriptors, &it.layout);
            shape.parts(Binding::natural(&it.layout).members())
        });
        Self { record: schema.root(), parts: parts.unwrap_or_default() }
    }

    /// The record at the end of `way`, unless that is a value.
    pub fn within(&self, schema: &'a Schema, way: &Found<'a>) -> Option<Self> {
        let FieldKind::Record(id) = way.end().kind else { return None };
        let parts = way.steps.iter().try_fold(&self.parts, |parts, step| {
            let part = parts.iter().find(|part| is_same(step.field, part))?;
            let item = if let PartKind::List(_, item) = &part.kind { item } else { part };
            if let PartKind::Record(inner) = &item.kind { Some(inner) } else { None }
        });
        Some(Self { record: &schema.model.records[id], parts: parts?.clone() })
    }

    pub fn find(&self, schema: &'a Schema, selector: &Selector) -> Result<Picked<'a>, String> {
        let finder = Finder::new(&self.parts, &schema.tables);
        let mut found = finder.find(selector).map_err(|it| self.lacks(&finder, selector, it))?;
        let alternative = found.alternative;
        let has_qualifiers = alternative.has_qualifiers();
        if found.matches[0].attached.is_some() {
            return Err("what a bitmap attaches differs from message to message\n\
                        help: pick from a kind, or select it from `Decoder::read`"
                .into());
        }
        if let Some(rank) = alternative.rank {
            found.matches = vec![finder.with_rank(&found.matches, rank)?];
        } else if has_qualifiers {
            finder.keep_nearest_observations(&mut found);
            let stored = |it: &Match<'_, '_>| leaf_of(it.path).map(|it| (it.descriptor, it.repr()));
            let first = stored(&found.matches[0]);
            found.matches.retain(|it| alternative.unit.is_some() || stored(it) == first);
        } else {
            keep_own_fields(&mut found.matches, &alternative.steps);
        }
        found.matches.sort_by_key(|it| it.order);
        let mut candidates: Vec<_> = found.matches.iter().map(|it| self.way(schema, it)).collect();
        // A list and its item are one field.
        candidates.dedup_by_key(|it| it.to_string());
        if candidates.len() > 1 && !has_qualifiers {
            return Err(ambiguous(selector, &self.title(), &candidates));
        }
        Ok(Picked { candidates, has_qualifiers })
    }

    fn way(&self, schema: &'a Schema, found: &Match<'_, '_>) -> Found<'a> {
        let (mut steps, mut record) = (Vec::new(), self.record);
        for (at, part) in found.path.iter().enumerate() {
            let is_item = at > 0 && found.path[at - 1].is_list();
            let Some(field) = record.fields.iter().find(|it| !is_item && is_same(it, part)) else {
                continue;
            };
            let index = found.items.iter().find(|it| it.0 == at).map(|it| it.1 as usize);
            steps.push(FieldStep { field, index });
            if let FieldKind::Record(id) = (FieldStep { field, index }).item().kind {
                record = &schema.model.records[id];
            }
        }
        Found { steps, reading: found.reading.clone() }
    }

    fn lacks(&self, finder: &Finder<'_>, selector: &Selector, miss: Miss) -> String {
        let step = |at: usize| selector.paths().next().and_then(|it| it.steps.get(at));
        let MissKind::Unknown(at) = miss.kind else { return miss.cause };
        let Some(key) = step(at).map(|step| &step.key) else { return miss.cause };
        let quoted = |name: String| match name.split_once(" (") {
            Some((descriptor, name)) => format!("{descriptor} (`{}`)", name.trim_end_matches(')')),
            None => format!("`{name}`"),
        };
        let names: Vec<_> = finder.suggestions(key).into_iter().map(quoted).collect();
        let help = match names[..] {
            [] => "`bufr tables show FXY` lists a sequence's fields".to_owned(),
            _ => format!("did you mean {}?", alternatives(&names)),
        };
        let earlier = selector.paths().next().map(|it| it.steps[..at].to_vec()).unwrap_or_default();
        let around =
            finder.matches(&Alternative { steps: earlier, ..Alternative::default() }, Naming::Any);
        match (around.first(), shown(key)) {
            (Some(value), key) if leaf_of(value.path).is_some() => {
                format!("`{}` is a value, and has no {key} inside it", value.full_name())
            }
            (Some(group), key) => {
                format!("there is no {key} in `{}`\nhelp: {help}", group.full_name())
            }
            (None, key) => format!("there is no {key} in {}\nhelp: {help}", self.title()),
        }
    }

    fn title(&self) -> String {
        match &self.record.source {
            RecordSource::Sequence(sequence) | RecordSource::Altered { sequence, .. } => {
                format!("sequence {sequence}")
            }
            RecordSource::Template(_) => "these descriptors".to_owned(),
            RecordSource::Item { field, .. } => format!("an item of `{field}`"),
        }
    }
}

/// Names would not do: a part is renamed if it is called `timestamp` or the like.
fn is_same(field: &Field, part: &Part) -> bool {
    field.member == part.address.member
}

/// A field's name goes before its element's, and a record's own field before deeper ones of the
/// same name, so that every field has a path.
fn keep_own_fields(matches: &mut Vec<Match<'_, '_>>, steps: &[bufr_tables::selector::PathStep]) {
    let mut keep = |is_better: &dyn Fn(&Match<'_, '_>) -> bool| {
        if matches.iter().any(is_better) {
            matches.retain(is_better);
        }
    };
    keep(&|it| it.is_named);
    for at in (0..steps.len()).filter(|&at| matches!(steps[at].key, Key::Name { .. })) {
        keep(&|it| {
            let first = at.checked_sub(1).map_or(0, |before| it.steps[before] + 1);
            it.path[first..it.steps[at]].iter().all(|part| part.is_list())
        });
    }
}

fn shown(key: &Key) -> String {
    match key {
        Key::Name { .. } => format!("`{key}`"),
        Key::Descriptor(_) => key.to_string(),
    }
}

fn ambiguous(selector: &Selector, place: &str, matches: &[Found<'_>]) -> String {
    let name = match selector.alternatives[0].plain_descriptor() {
        Some(descriptor) => descriptor.to_string(),
        None => format!("`{selector}`"),
    };
    let count = matches.len();
    let mut message =
        format!("{name} is ambiguous: it is in {place} {count} times\nhelp: choose one");
    for found in matches.iter().take(MOST_LISTED) {
        message += &format!("\n  #[bufr(path = \"{found}\")]");
    }
    if count > MOST_LISTED {
        message += &format!("\n  and {} more", count - MOST_LISTED);
    }
    message
}
