//! "Did you mean", for a name or descriptor that is not there.

use heck::ToSnakeCase;

use super::find::Found;
use super::path::Key;
use crate::schema::Schema;

const MOST_SUGGESTED: usize = 4;

/// How alike two names must be, from 0 to 1.
const LEAST_LIKENESS: f64 = 0.65;

/// A name that is this much less alike than the best is only noise.
const MOST_BEHIND: f64 = 0.2;

/// A line that follows the error. `all` are the fields that were searched.
pub fn help(schema: &Schema, key: &Key, all: &[Found<'_>]) -> String {
    let element_name =
        |descriptor| schema.tables.element(descriptor).map(|it| it.name.to_snake_case());
    let wanted = match key {
        Key::Name(name) => name.to_snake_case(),
        Key::Descriptor(descriptor) => element_name(*descriptor).unwrap_or_default(),
    };
    let mut ranked = Vec::new();
    for found in all {
        let descriptor = found.end().descriptor;
        // Someone who reads Table B knows a field by its element's name.
        let by_element = element_name(descriptor).map_or(0.0, |it| 0.95 * likeness(&wanted, &it));
        let by_name = likeness(&wanted, found.name()).max(by_element);
        ranked.push(match key {
            Key::Name(_) => (by_name, format!("`{}`", found.name())),
            Key::Descriptor(wanted) => {
                let slips = strsim::osa_distance(&wanted.to_string(), &descriptor.to_string());
                let by_digits = if slips == 1 { LEAST_LIKENESS } else { 0.0 };
                (by_name.max(by_digits), format!("{descriptor} (`{}`)", found.name()))
            }
        });
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = ranked.first().map_or(0.0, |(best, _)| best - MOST_BEHIND).max(LEAST_LIKENESS);
    ranked.retain(|(likeness, _)| *likeness >= least);
    let mut best: Vec<String> = Vec::new();
    for (_, text) in ranked {
        if best.len() < MOST_SUGGESTED && !best.contains(&text) {
            best.push(text);
        }
    }
    match &best[..] {
        [] => "\nhelp: `bufr tables show FXY` lists a sequence's fields".to_owned(),
        [only] => format!("\nhelp: did you mean {only}?"),
        [others @ .., last] => format!("\nhelp: did you mean {} or {last}?", others.join(", ")),
    }
}

/// A slip of the keys, or one name within the other.
fn likeness(wanted: &str, name: &str) -> f64 {
    let spelling = strsim::normalized_damerau_levenshtein(wanted, name);
    let is_within = |short: &str, long: &str| {
        short.len() >= 3
            && short.split('_').all(|it| long.split('_').any(|word| word.starts_with(it)))
    };
    if is_within(wanted, name) || is_within(name, wanted) {
        return spelling.max(0.7 + 0.2 * spelling);
    }
    spelling
}
