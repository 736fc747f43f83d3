//! The names that an element or a sequence answers to, besides that of its field.

use bufr_runtime::Limits;

use super::syntax::{Key, Qualifier, Wanted};
use crate::model::naming::{self, Scope};
use crate::resolve::resolve;
use crate::text::did_you_mean;
use crate::units::{self, Unit};
use crate::{Descriptor, Element, Tables};

/// A name without case and punctuation, so that `airTemperature` is `Air temperature`.
pub(super) fn squashed(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The field name of an element that stands alone.
pub(crate) fn default_name(tables: &Tables, descriptor: Descriptor) -> Option<String> {
    let layout = resolve(tables, &[descriptor], &Limits::default()).ok()?.layout;
    let scope = Scope { tables, layout: &layout, sequence: None, nodes: &layout.root().nodes };
    naming::fields(scope).into_iter().next().map(|name| name.field)
}

/// Its names in the tables, NCEP's mnemonic and ecCodes' key, all squashed.
pub(super) fn other_names(tables: &Tables, descriptor: Descriptor) -> Vec<String> {
    // The name of its field where the tables lack it.
    let mut names = vec![format!("element{descriptor}")];
    if let Some(element) = tables.element(descriptor) {
        names.extend(table_names(element));
        names.extend(default_name(tables, descriptor).as_deref().map(squashed));
        // A file's own tables may give one of WMO's descriptors another meaning.
        if element.mnemonic().is_none() {
            names.extend(tables.eccodes_key(descriptor).map(squashed));
            // Table B's wording changes between versions, and a name should not.
            names.extend(Tables::bundled().element(descriptor).into_iter().flat_map(table_names));
        }
    } else if let Some(sequence) = tables.sequence(descriptor) {
        names.extend(sequence.mnemonic().map(squashed));
    }
    names
}

/// "Temperature/air temperature" has three names, and NCEP's start with their mnemonic.
fn table_names(element: &Element) -> Vec<String> {
    let (name, mnemonic) = (element.name.as_str(), element.mnemonic());
    let title = mnemonic.and_then(|mnemonic| name.strip_prefix(mnemonic)).unwrap_or(name);
    [name, title].into_iter().chain(title.split('/')).chain(mnemonic).map(squashed).collect()
}

type ElementTest<'a> = dyn Fn(&Tables, &Element) -> bool + 'a;

/// The elements of the tables that have this name, whatever any template has.
pub fn elements_named(tables: &Tables, key: &Key) -> Vec<Descriptor> {
    let wanted = match key {
        Key::Descriptor(descriptor) => {
            return Vec::from_iter((descriptor.f() == 0).then_some(*descriptor));
        }
        Key::Name { words, .. } => squashed(words),
    };
    let is_wanted = |name: Option<&str>| name.is_some_and(|name| squashed(name) == wanted);
    // The quickest test first.
    let tests: [&ElementTest<'_>; 3] = [
        &|_, element| table_names(element).contains(&wanted),
        &|tables, element| is_wanted(tables.eccodes_key(element.descriptor)),
        &|tables, element| is_wanted(default_name(tables, element.descriptor).as_deref()),
    ];
    let current = Tables::bundled();
    let found = tests.iter().flat_map(|test| {
        [tables, &current].into_iter().map(move |tables| {
            tables
                .elements()
                .filter(|it| test(tables, it))
                .map(|it| it.descriptor)
                .collect::<Vec<_>>()
        })
    });
    found.into_iter().find(|elements| !elements.is_empty()).unwrap_or_default()
}

/// Whether the elements of this class hold for the values after them.
pub(super) fn qualifies(class: u8) -> bool {
    (1..=9).contains(&class)
}

/// What is wrong with a qualifier in any template. `likely` gives names to suggest.
pub fn check_qualifier(
    tables: &Tables,
    qualifier: &Qualifier,
    likely: impl FnOnce() -> Vec<String>,
) -> Result<(), String> {
    let key = &qualifier.key;
    if !qualifier.is_period() {
        if elements_named(tables, key).iter().any(|element| qualifies(element.x())) {
            return Ok(());
        }
        let advice = did_you_mean(&key.to_string(), likely().iter().map(String::as_str));
        return Err(format!("{key} is not a qualifier, an element of classes 1 to 9{advice}"));
    }
    match qualifier.unit.as_deref().map(|unit| (unit, Unit::named(unit))) {
        Some((_, Some(unit))) if unit.is_duration() => Ok(()),
        Some((unit, None)) => Err(units::unknown(unit)),
        None if qualifier.values.iter().all(|value| *value == Wanted::Missing) => Ok(()),
        _ => Err("a period needs a unit of time, as in period=6h or period=10min".into()),
    }
}
