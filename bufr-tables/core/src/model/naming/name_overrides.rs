//! Names from names files, which override the generated ones.
//!
//! The bundled names were chosen for the bundled entries. Where other tables give a descriptor
//! another meaning or other rows, a name is kept only if it surely still fits.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::baseline::Baseline;
use super::identifiers::split;
use super::item::{Item, Part, ROWS};
use super::phrase::are_alike;
use crate::bundled::SHOWN_ROOT;
use crate::catalog::later;
use crate::{Descriptor, Name, Origin, SequenceEntry, Tables};

static BUNDLED: LazyLock<Tables> = LazyLock::new(Tables::for_types);

pub(super) fn is_bundled(origin: &Origin) -> bool {
    origin.file.starts_with(SHOWN_ROOT)
}

/// The rows whose name has a letter or digit to make an identifier of.
fn usable(tables: &Tables, descriptor: Descriptor) -> impl Iterator<Item = &Name> {
    // A user's own copy of a later sequence had types before the bundled one, and keeps their names.
    let is_users_copy = move || {
        let [now, then] = [tables, &BUNDLED].map(|it| it.sequence(descriptor).map(|it| &it.title));
        now != then
    };
    tables.names(descriptor).filter(move |it| match is_bundled(&it.origin) {
        true => !(later::is_later_name(&it.origin) && is_users_copy()),
        false => !split(&it.name).is_empty(),
    })
}

/// Whether an element is what the bundled tables have for its descriptor.
fn is_bundled_element(tables: &Tables, descriptor: Descriptor) -> bool {
    match (tables.element(descriptor), BUNDLED.element(descriptor)) {
        (Some(now), Some(then)) => {
            // Other master versions word some names quite differently.
            are_alike(now.name_as_sent(), &then.name)
                || is_bundled(&now.origin) && now.unit.eq_ignore_ascii_case(&then.unit)
        }
        // One from a centre's bundled tables.
        (Some(now), None) => is_bundled(&now.origin),
        _ => false,
    }
}

/// Whether a sequence has the title that the bundled tables give its descriptor, or none.
fn has_bundled_title(tables: &Tables, descriptor: Descriptor) -> bool {
    match (tables.sequence(descriptor), BUNDLED.sequence(descriptor)) {
        (Some(now), Some(then)) => now.title.is_empty() || are_alike(&now.title, &then.title),
        _ => false,
    }
}

/// The `rows` item in the file of `name`: the descriptors that its names were written for.
fn baseline<'a>(tables: &'a Tables, name: &Name) -> Option<&'a Name> {
    let lists_rows = |it: &&Name| it.item.eq_ignore_ascii_case(ROWS);
    tables.names(name.descriptor).filter(lists_rows).find(|it| it.origin.file == name.origin.file)
}

/// The name of an element, or of a sequence's type.
pub(super) fn own_name(tables: &Tables, descriptor: Descriptor) -> Option<&Name> {
    let holds = |name: &&Name| match tables.sequence(descriptor) {
        _ if !is_bundled(&name.origin) => true,
        None => is_bundled_element(tables, descriptor),
        Some(entry) => {
            has_bundled_title(tables, descriptor) && RowAlignment::of(tables, name, entry).is_some()
        }
    };
    usable(tables, descriptor).filter(|it| it.item.is_empty()).filter(holds).last()
}

/// The names of a code table's figures, or of a flag table's bits.
pub(super) fn constants(tables: &Tables, element: Descriptor) -> BTreeMap<u64, &Name> {
    fn meaning(tables: &Tables, element: Descriptor, figure: u64) -> &str {
        tables.code_table(element).and_then(|table| table.meaning(figure)).unwrap_or_default()
    }
    let named = usable(tables, element).filter_map(|name| Some((name.item.parse().ok()?, name)));
    let holds = |&(figure, name): &(u64, &Name)| {
        !is_bundled(&name.origin)
            || split(meaning(tables, element, figure)) == split(meaning(&BUNDLED, element, figure))
    };
    let mut constants = BTreeMap::new();
    constants.extend(named.filter(holds));
    constants
}

/// The rows that one file's names were written for, and where each stands now.
pub(super) struct RowAlignment {
    pub written_for: Vec<Descriptor>,
    now: Vec<Option<usize>>,
}

impl RowAlignment {
    /// Aligns the file of `name` with `entry`. `None` if most of the sequence's rows have changed.
    pub fn of(tables: &Tables, name: &Name, entry: &SequenceEntry) -> Option<Self> {
        match baseline(tables, name).and_then(|rows| Baseline::parse(&rows.name)) {
            Some(rows) => {
                let rows = rows.allowing_for_errata(entry.descriptor);
                Some(Self { now: rows.align(&entry.rows)?, written_for: rows.descriptors })
            }
            None => Some(Self {
                written_for: entry.rows.iter().map(|row| row.descriptor).collect(),
                now: (0..entry.rows.len()).map(Some).collect(),
            }),
        }
    }

    /// The row that `item` names now.
    pub fn row(&self, item: &Item) -> Option<usize> {
        self.now[item.row(&self.written_for)?]
    }
}

/// The names within a sequence, by row.
pub(super) type RowNames<'a> = BTreeMap<(usize, Part), &'a Name>;

pub(super) fn row_names(tables: &Tables, sequence: Descriptor) -> RowNames<'_> {
    let mut found = RowNames::new();
    let Some(entry) = tables.sequence(sequence) else { return found };
    let names: Vec<_> = usable(tables, sequence).filter(|it| !it.item.is_empty()).collect();
    for file in names.chunk_by(|a, b| a.origin.file == b.origin.file) {
        let Some(places) = RowAlignment::of(tables, file[0], entry) else { continue };
        let is_users = !is_bundled(&file[0].origin);
        for &name in file {
            let Some(item) = Item::parse(&name.item) else { continue };
            let Some(row) = places.row(&item) else { continue };
            let holds = match item.descriptor.f() {
                0 => is_bundled_element(tables, item.descriptor),
                3 => has_bundled_title(tables, item.descriptor),
                _ => true,
            };
            if is_users || holds {
                found.insert((row, item.part), name);
            }
        }
    }
    found
}
