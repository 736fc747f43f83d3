//! Advice on titles and values. Following it must not give wrong data, so it never names a field
//! without its unit.

use bufr_runtime::layout::Kind;
use bufr_tables::selector::{Finder, Key, Part, PartKind, Selector, leaf_of, words};
use bufr_tables::text::{alternatives, did_you_mean};
use bufr_tables::units::{Conversion, Unit};

use crate::encode::plausibility::{Range, plausible_units};

/// What to do about a title that names no field.
pub fn for_unknown_title(finder: &Finder<'_>, key: &Key) -> String {
    let title = key.to_string();
    // Loggers end names in their unit, as in WS_kt.
    let (stem, unit) = match title.rsplit_once(['_', ' ']) {
        Some((stem, unit)) if Unit::named(unit).is_some() && unit != "1" => (stem, Some(unit)),
        _ => (title.as_str(), None),
    };
    let leaf_named = |name: &str| {
        let selector = Selector::parse(name).ok()?;
        leaf_of(finder.find(&selector).ok()?.matches[0].path)
    };
    let element_of = |name: &str| {
        let leaf = leaf_named(name)?;
        let element = finder.tables.element(leaf.descriptor).filter(|_| leaf.kind == Kind::Number);
        element.filter(|it| !it.unit.eq_ignore_ascii_case("numeric") && it.descriptor.x() != 4)
    };
    let mut names = Vec::new();
    if let Some(unit) = unit {
        let fits = |name: &String| {
            element_of(name).is_some_and(|it| Conversion::of(it, unit, false).is_ok())
        };
        let fitting = finder.suggestions(&Key::name(stem)).into_iter().filter(fits);
        names.extend(fitting.map(|name| format!("{name} ({unit})")));
    }
    let mut units = Vec::new();
    if names.is_empty() {
        names = finder.suggestions(key);
        names.retain(|name| leaf_named(name).is_some());
        units.extend(
            names
                .iter()
                .filter_map(|name| Some(format!("{name} is in {}", element_of(name)?.unit))),
        );
    }
    let question = match &names[..] {
        [] => did_you_mean(&words(&title), ["timestamp"]),
        names => format!("; did you mean {}?", alternatives(names)),
    };
    let units = match units.join(", ") {
        none if none.is_empty() => none,
        units => format!(" Unless a unit follows in brackets, {units}."),
    };
    let start = if question.is_empty() { "; use" } else { " Use" };
    format!(
        "{question}{units}{start} --rename to give it a field and a unit, or --ignore to leave it out"
    )
}

/// What may explain a figure that is out of range, with `; ` before it, or nothing.
pub fn for_figure(text: &str, figure: f64, range: Option<&Range>) -> String {
    let digits =
        Vec::from_iter(text.trim_end_matches(['0', '.']).bytes().filter(u8::is_ascii_digit));
    let is_nines = digits.len() >= 3
        && digits[1..].iter().all(|&it| it == b'9')
        && b"679".contains(&digits[0]);
    let units = range.and_then(|range| plausible_units(range, figure));
    let units =
        units.map(|it| format!("; {it}: give the column's unit in brackets after its name"));
    // 999 and 999.9 are also pressures in hPa.
    let may_be_real = figure > 0.0 && figure < 1000.0 && units.is_some();
    match units {
        _ if (is_nines || figure == -32768.0) && !may_be_real => for_sentinel(text),
        units => units.unwrap_or_default(),
    }
}

/// 9999 may be a missing height in one column and a real visibility in the next.
pub fn for_sentinel(text: &str) -> String {
    format!("; if it means missing in every column, give --missing={text}")
}

/// The path from a group to its first value.
pub fn first_value(part: &Part) -> String {
    match &part.kind {
        PartKind::Record(fields) => format!("{}.{}", part.name, first_value(&fields[0])),
        _ => part.name.clone(),
    }
}

/// How to write the items of a list in one cell.
pub fn for_array(item: &Part) -> String {
    let example = match &item.kind {
        PartKind::List(_, item) => return for_array(item),
        PartKind::Record(fields) => format!("[{{\"{0}\":1}},{{\"{0}\":2}}]", fields[0].name),
        PartKind::Value(_) => "[1,2]".into(),
    };
    format!("a replication takes a JSON array, such as {example}")
}
