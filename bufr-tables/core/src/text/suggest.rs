//! "Did you mean": the names most like one that does not exist.

use super::words::Words;
use crate::sorting;

const MOST_SUGGESTED: usize = 4;

/// The least [`likeness`] that is worth a suggestion.
const LEAST_LIKENESS: f64 = 0.65;

/// A name that is this much less alike than the best one is only noise.
const MOST_BEHIND: f64 = 0.25;

/// No name is this long, and the time to compare grows with the length.
const LONGEST_COMPARED: usize = 200;

/// `; did you mean a, b or c?` with the names most like `wanted`, or nothing if none is close.
pub fn did_you_mean<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    match closest(wanted, names).as_slice() {
        [] => String::new(),
        names => format!("; did you mean {}?", alternatives(names)),
    }
}

/// The few names that are worth suggesting for `wanted`, best first.
pub fn closest<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    // Sorted, so that the order of equally good names does not depend on the caller's.
    let mut names: Vec<&str> = names.into_iter().collect();
    sorting::sort(&mut names);
    names.dedup();
    let wanted = Spelling::of(wanted);
    best_matches(names.into_iter().map(|name| (wanted.likeness(&Spelling::of(name)), name)))
}

/// As [`closest`], for candidates that the caller has scored with [`likeness`]: under several
/// names each, for instance. Equally good ones keep their order, and repeats are dropped.
pub fn best_matches<T: PartialEq>(scored: impl IntoIterator<Item = (f64, T)>) -> Vec<T> {
    let mut ranked: Vec<_> = scored.into_iter().filter(|it| it.0 >= LEAST_LIKENESS).collect();
    sorting::sort_by(&mut ranked, |a, b| b.0.total_cmp(&a.0));
    let least = ranked.first().map_or(0.0, |(best, _)| best - MOST_BEHIND);
    let mut best = Vec::new();
    for (likeness, candidate) in ranked {
        if likeness >= least && best.len() < MOST_SUGGESTED && !best.contains(&candidate) {
            best.push(candidate);
        }
    }
    best
}

/// How alike two names are, from 0 to 1.
///
/// Case and punctuation do not count. Typing errors, one name within the other, and words that are
/// shortened or in another order all score well. Two numbers, such as descriptors, are alike only
/// if one typing error separates them.
pub fn likeness(wanted: &str, name: &str) -> f64 {
    Spelling::of(wanted).likeness(&Spelling::of(name))
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}

/// Whether one character changed, added or dropped, or two neighbours swapped, make `a` into `b`.
pub fn is_one_slip_from(a: &str, b: &str) -> bool {
    a.len().abs_diff(b.len()) <= 1 && edit_distance(a.as_bytes(), b.as_bytes()) <= 1
}

/// A name, prepared for comparison.
struct Spelling {
    /// Its letters and digits, in lower case.
    letters: String,
    words: Words,
}

impl Spelling {
    fn of(name: &str) -> Self {
        let mut spaced = String::new();
        for character in name.chars().take(LONGEST_COMPARED) {
            if character.is_uppercase() && spaced.ends_with(char::is_lowercase) {
                spaced.push(' ');
            }
            spaced.push(character);
        }
        let letters = spaced.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
        Self { letters: letters.collect(), words: Words::of(&spaced) }
    }

    fn likeness(&self, other: &Self) -> f64 {
        let (wanted, name) = (self.letters.as_str(), other.letters.as_str());
        if wanted.is_empty() || name.is_empty() {
            return 0.0;
        }
        let slips = edit_distance(wanted.as_bytes(), name.as_bytes());
        let spelling = 1.0 - slips as f64 / wanted.len().max(name.len()) as f64;
        if wanted.bytes().chain(name.bytes()).all(|byte| byte.is_ascii_digit()) {
            return if slips <= 1 { spelling.max(LEAST_LIKENESS) } else { 0.0 };
        }
        let has_words = !self.words.is_empty() && !other.words.is_empty();
        let is_within =
            wanted.len().min(name.len()) >= 3 && (name.contains(wanted) || wanted.contains(name));
        if is_within || has_words && self.words.agree_with(&other.words) {
            spelling.max(0.7 + 0.2 * spelling)
        } else if slips <= wanted.len().div_ceil(3) && slips < wanted.len() {
            spelling.max(LEAST_LIKENESS)
        } else {
            spelling
        }
    }
}

/// How many bytes must be changed, added, dropped or swapped with a neighbour.
fn edit_distance(left: &[u8], right: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=right.len()).collect();
    let (mut above, mut two_above) = (row.clone(), row.clone());
    for (down, &a) in left.iter().enumerate() {
        std::mem::swap(&mut two_above, &mut above);
        std::mem::swap(&mut above, &mut row);
        row[0] = down + 1;
        for (across, &b) in right.iter().enumerate() {
            let changed = above[across] + usize::from(a != b);
            let mut cost = changed.min(row[across].min(above[across + 1]) + 1);
            if down > 0 && across > 0 && a == right[across - 1] && b == left[down - 1] {
                cost = cost.min(two_above[across - 1] + 1);
            }
            row[across + 1] = cost;
        }
    }
    row[right.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 9] = [
        "air_temperature",
        "dewpoint_temperature",
        "relative_humidity",
        "wind_direction",
        "wind_speed",
        "year",
        "012101",
        "012103",
        "011002",
    ];

    #[test]
    fn each_kind_of_mistake_finds_its_name() {
        for (wanted, expected) in [
            ("wind_sped", &["wind_speed"][..]),
            ("yaer", &["year"]),
            ("airTemperature", &["air_temperature"]),
            ("air_temp", &["air_temperature"]),
            ("speed of wind", &["wind_speed"]),
            ("RH", &["relative_humidity"]),
            ("temperature", &["air_temperature", "dewpoint_temperature"]),
            ("012110", &["012101"]),
            ("salinity", &[]),
            ("of", &[]),
            ("", &[]),
        ] {
            assert_eq!(closest(wanted, NAMES), expected, "{wanted}");
        }
    }

    #[test]
    fn the_sentence_names_each_candidate_once_and_at_most_four() {
        assert_eq!(did_you_mean("x", NAMES), "");
        assert_eq!(did_you_mean("yer", ["year", "year"]), "; did you mean year?");
        let levels = ["level_5", "level_4", "level_3", "level_2", "level_1"];
        assert_eq!(
            did_you_mean("level", levels),
            "; did you mean level_1, level_2, level_3 or level_4?"
        );
    }
}
