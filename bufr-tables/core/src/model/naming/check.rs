//! The faults in a user's names files.

use std::collections::{BTreeMap, HashMap};

use super::baseline::Baseline;
use super::fields::FIELD_PREFIX;
use super::identifiers::{camel_keeping_case, snake, split, upper_snake};
use super::item::{Item, Part, ROWS, replication_around, spelling};
use super::name_overrides::{self, RowAlignment};
use super::{constants, type_name, without_descriptor};
use crate::sorting;
use crate::{Catalog, Descriptor, Diagnostic, Diagnostics, Element, Name, SequenceEntry, Tables};

/// How many candidates a hint lists.
const MOST_CANDIDATES: usize = 12;

/// A diagnostic for each row of the user's names files that does not take effect as written.
pub fn check(catalog: &Catalog) -> Diagnostics {
    let (tables, mut diagnostics) = (catalog.build_tables(), Diagnostics::default());
    for user in catalog.user_layers() {
        for names in user.layer.names.chunk_by(|a, b| a.descriptor == b.descriptor) {
            // The entry has a fault that was reported, which may be why a named row is missing.
            if !tables.is_faulty(names[0].descriptor) {
                check_entry(&tables, names, &mut diagnostics);
            }
        }
    }
    diagnostics
}

/// What a row names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Entry,
    Row(usize, Part),
    Figure(u64),
}

/// Checks the `names` that one table source has for one descriptor.
fn check_entry(tables: &Tables, names: &[Name], diagnostics: &mut Diagnostics) {
    let mut named: BTreeMap<Target, &Name> = BTreeMap::new();
    for name in names {
        match target(tables, name) {
            Ok(Some(target)) => {
                diagnostics.extend(altered(tables, name, target));
                let earlier = named.insert(target, name).filter(|it| it.name != name.name);
                diagnostics.extend(earlier.map(|earlier| {
                    error(name, format!("{} is named twice", described(name)))
                        .with_note(format!("{} names it `{}`", earlier.origin, earlier.name))
                        .with_hint("remove one of the rows")
                }));
            }
            Ok(None) => {}
            Err(fault) => diagnostics.push(*fault),
        }
    }
    diagnostics.extend(clashes(tables, names));
}

fn error(name: &Name, message: String) -> Diagnostic {
    Diagnostic::error(&name.origin, message)
}

fn described(name: &Name) -> String {
    match name.item.as_str() {
        "" => name.descriptor.to_string(),
        item => format!("`{item}` of {}", name.descriptor),
    }
}

type Outcome<T> = Result<T, Box<Diagnostic>>;

fn refuse<T>(name: &Name, message: String, hint: impl Into<String>) -> Outcome<T> {
    Err(error(name, message).with_hint(hint).into())
}

/// What `name` refers to; `None` for the `rows` item, which names nothing.
fn target(tables: &Tables, name: &Name) -> Outcome<Option<Target>> {
    let descriptor = name.descriptor;
    if split(&name.name).is_empty() {
        let message = format!("the name for {} has no Latin letter or digit", described(name));
        return refuse(name, message, "write one, or remove the row to get the automatic name");
    }
    match (tables.sequence(descriptor), tables.element(descriptor)) {
        (None, None) => {
            let hint = "`FXY` is the sequence or element; a row within a sequence goes in `Item`";
            refuse(name, format!("{descriptor} is not in Table B or D"), hint)
        }
        _ if name.item.is_empty() => Ok(Some(Target::Entry)),
        (Some(_), _) if name.item.eq_ignore_ascii_case(ROWS) => match Baseline::parse(&name.name) {
            Some(_) => Ok(None),
            None => {
                let hint = "list the sequence's descriptors, as in `001007 008021=27 007004`";
                refuse(name, format!("the `rows` of {descriptor} are not descriptors"), hint)
            }
        },
        (Some(entry), _) => row(tables, name, entry).map(Some),
        (None, Some(element)) => figure(tables, name, element).map(Some),
    }
}

fn row(tables: &Tables, name: &Name, entry: &SequenceEntry) -> Outcome<Target> {
    let Some(item) = Item::parse(&name.item) else {
        let hint = "write `007004`, `007004#2` for its second row, `list 007004` for the \
                    replication around it, `type list 007004` or `associated 007004`";
        return refuse(name, format!("`{}` is not an item of a sequence", name.item), hint);
    };
    let places = RowAlignment::of(tables, name, entry);
    if let Some(rows) = places.as_ref().map(|it| &it.written_for)
        && item.row(rows).is_none()
    {
        let message = format!("{} matches nothing", described(name));
        return refuse(name, message, candidates(&item, rows));
    }
    let Some(at) = places.and_then(|places| places.row(&item)) else {
        let message = format!("{} is not used, as the sequence has changed there", described(name));
        let hint = "update the items and `rows` to the sequence as it is now";
        return Err(Diagnostic::warning(&name.origin, message).with_hint(hint).into());
    };
    let descriptor = entry.rows[at].descriptor;
    let before = at.checked_sub(1).map(|it| entry.rows[it].descriptor);
    let is_count = before.is_some_and(|it| it.is_delayed_replication());
    let is_value = descriptor.x() == 5 || descriptor.is_marker();
    let (lacks, hint) = match (item.part, descriptor.f()) {
        _ if is_count => {
            ("field", "a count is its list's length: name that as `list FXY`, by a row in it")
        }
        (Part::Field, 2) if !is_value => ("field", "this operator has no data"),
        (Part::Type, 0 | 2) => ("type of its own", "`type list FXY` names a replication's items"),
        (Part::Associated, 1..) => ("associated field", "only an element has one"),
        _ => return Ok(Target::Row(at, item.part)),
    };
    refuse(name, format!("{} names nothing: that row has no {lacks}", described(name)), hint)
}

fn candidates(item: &Item, rows: &[Descriptor]) -> String {
    if (Item { lists: 0, ..*item }).row(rows).is_some() {
        let place = if item.lists == 1 { "a replication" } else { "that many replications" };
        return format!("that row is not inside {place}");
    }
    let has_it = rows.contains(&item.descriptor);
    let is_candidate = |&at: &usize| match has_it {
        true => rows[at] == item.descriptor,
        false => matches!(rows[at].f(), 0 | 3) && !rows[at].is_operator_qualifier(),
    };
    let mut nearest: Vec<usize> = (0..rows.len()).filter(is_candidate).collect();
    let number =
        |it: Descriptor| i32::from(it.f()) << 14 | i32::from(it.x()) << 8 | i32::from(it.y());
    sorting::sort_by_key(&mut nearest, |&at| (number(rows[at]) - number(item.descriptor)).abs());
    let list = listed(nearest.into_iter().map(|at| spelling(at, rows)));
    match has_it {
        true => format!("the sequence has {list}"),
        false => format!("the sequence has {list}; a nested sequence's rows go under its own FXY"),
    }
}

fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.take(MOST_CANDIDATES + 1).collect();
    if let Some(last) = items.get_mut(MOST_CANDIDATES) {
        *last = "…".to_owned();
    }
    if items.is_empty() { "none".to_owned() } else { items.join(", ") }
}

fn figure(tables: &Tables, name: &Name, element: &Element) -> Outcome<Target> {
    let message = format!("{} matches nothing", described(name));
    let Some(table) = tables.code_table(name.descriptor) else {
        return refuse(
            name,
            message,
            "it has no code or flag table; an empty `Item` names the element",
        );
    };
    let single = table.entries.iter().filter(|it| it.figures.start() == it.figures.end());
    let figures = single.map(|it| *it.figures.start()).filter(|&it| constants::fits(element, it));
    match name.item.parse().ok().filter(|&figure| figures.clone().any(|it| it == figure)) {
        Some(figure) => Ok(Target::Figure(figure)),
        None => {
            let list = listed(figures.map(|it| it.to_string()));
            refuse(name, message, format!("the figures with a row of their own are {list}"))
        }
    }
}

/// The identifier that a row gives.
fn identifier(tables: &Tables, name: &Name, target: Target) -> String {
    let words = split(&name.name);
    match target {
        Target::Entry if name.descriptor.f() == 3 => type_name(tables, name.descriptor, "Sequence"),
        Target::Row(_, Part::Type) => camel_keeping_case(&name.name),
        Target::Entry | Target::Row(..) => snake(&words, FIELD_PREFIX),
        Target::Figure(_) => upper_snake(&words),
    }
}

fn altered(tables: &Tables, name: &Name, target: Target) -> Option<Diagnostic> {
    let result = identifier(tables, name, target);
    let stem = without_descriptor(&name.name, name.descriptor);
    let is_kept = result == name.name
        || target == Target::Entry
            && (without_descriptor(&result, name.descriptor) == stem
                // An element's name serves a field and a type, so it may be spelt as either.
                || name.descriptor.f() == 0 && camel_keeping_case(stem) == stem);
    let is_in_force = target != Target::Entry
        || name_overrides::own_name(tables, name.descriptor)?.name == name.name;
    let message = || format!("`{}` is not a Rust name for this, and becomes `{result}`", name.name);
    (!is_kept && is_in_force).then(|| {
        Diagnostic::warning(&name.origin, message()).with_hint(format!("write `{result}`"))
    })
}

/// The rows among `names` that give a name which another row in force gives too.
fn clashes(tables: &Tables, names: &[Name]) -> Vec<Diagnostic> {
    let descriptor = names[0].descriptor;
    // Each name in force, with the replication within which it must be unique.
    let mut in_force: Vec<(Target, Option<usize>, &Name)> = Vec::new();
    if let Some(entry) = tables.sequence(descriptor) {
        let rows: Vec<_> = entry.rows.iter().map(|row| row.descriptor).collect();
        for ((row, part), name) in name_overrides::row_names(tables, descriptor) {
            let record = replication_around(row, &rows).filter(|_| part != Part::Type);
            in_force.push((Target::Row(row, part), record, name));
        }
    } else {
        let constants = name_overrides::constants(tables, descriptor).into_iter();
        in_force.extend(constants.map(|(figure, name)| (Target::Figure(figure), None, name)));
    }
    sorting::sort_by_key(&mut in_force, |(_, _, name)| !name_overrides::is_bundled(&name.origin));
    let (mut seen, mut found) = (HashMap::new(), Vec::new());
    for (target, record, name) in in_force {
        let result = identifier(tables, name, target);
        if let Some(other) = seen.insert((record, result.clone()), name)
            && names.iter().any(|it| it.origin == name.origin)
        {
            let message =
                format!("`{}` and {} are both named `{result}`", other.item, described(name));
            let note = format!("the other is named at {}", other.origin);
            found.push(error(name, message).with_note(note).with_hint("rename one of them"));
        }
    }
    found
}
