//! The grammar of selectors.
//!
//! ```text
//! selector    = alternative ("|" alternative)*
//! alternative = ["."] ["#" rank "#"] step (("." | "/" | "->") step)* ["(" unit ")" | "[" unit "]"]
//! step        = (name | descriptor) ["[" index "]"] ["{" qualifier ("," qualifier)* "}"]
//! qualifier   = (name | descriptor) ("=" | "!=") value ("|" value)*
//! value       = "missing" | number [".." number] [unit] | meaning
//! ```

use std::fmt;

use crate::Descriptor;
use crate::text::{parse_number, printable};

/// No path is this long, and the time to match one grows with its length.
const LONGEST: usize = 1000;

/// A parsed selector. It displays as it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct Selector {
    text: String,
    /// In order of preference.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    /// Whether the steps are the whole path from the subset.
    pub is_anchored: bool,
    /// Which occurrence in the subset, from 1, as ecCodes counts them.
    pub rank: Option<u32>,
    /// At least one.
    pub steps: Vec<PathStep>,
    pub unit: Option<String>,
    /// Whether the only step is all of a text that may also be a path, or end in a unit: the
    /// names of Table B have slashes and brackets.
    pub is_element_name: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PathStep {
    pub key: Key,
    /// One item of a replication, from 0.
    pub index: Option<u32>,
    pub qualifiers: Vec<Qualifier>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Name { text: String, words: String },
    Descriptor(Descriptor),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Qualifier {
    pub key: Key,
    pub is_negated: bool,
    pub values: Vec<Wanted>,
    pub unit: Option<String>,
}

/// One value that a qualifier may have.
#[derive(Clone, Debug, PartialEq)]
pub enum Wanted {
    Missing,
    /// Both ends count.
    Range(f64, f64),
    Meaning(String),
}

impl Selector {
    /// The error says what is wrong with the text, and quotes it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let refuse = |why: String| format!("\"{}\" is not a selector: {why}", printable(text));
        if text.len() > LONGEST {
            return Err(format!("a selector has at most {LONGEST} characters"));
        }
        check_brackets(text).map_err(refuse)?;
        let (mut alternatives, mut last_unit) = (Vec::new(), None);
        for own in split_outside(text, '|').into_iter().rev() {
            let is_plain = |it: char| it.is_alphanumeric() || "_ -".contains(it);
            let may_be_name = !own.chars().all(is_plain)
                && !own.starts_with(['.', '#'])
                && !own.contains(['[', '{']);
            match alternative(own) {
                Ok(mut parsed) => {
                    // A unit at the end is that of every alternative.
                    parsed.unit = parsed.unit.or(last_unit);
                    last_unit = parsed.unit.clone();
                    alternatives.push(parsed);
                }
                Err(_) if may_be_name && own.contains(' ') => {}
                Err(why) => return Err(refuse(why)),
            }
            if may_be_name && !words(own).is_empty() {
                let steps = vec![PathStep::of(Key::name(own))];
                alternatives.push(Alternative { steps, is_element_name: true, ..<_>::default() });
            }
        }
        if alternatives.is_empty() {
            return Err(refuse("a name or a descriptor is lacking".into()));
        }
        alternatives.reverse();
        Ok(Self { text: text.into(), alternatives })
    }

    /// The selector of one name or descriptor.
    pub fn of(key: Key) -> Self {
        let text = key.to_string();
        let only = Alternative { steps: vec![PathStep::of(key)], ..Alternative::default() };
        Self { text, alternatives: vec![only] }
    }

    /// The alternatives as they were written.
    pub fn paths(&self) -> impl Iterator<Item = &Alternative> {
        self.alternatives.iter().filter(|it| !it.is_element_name)
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.text))
    }
}

impl Alternative {
    pub fn last(&self) -> &PathStep {
        &self.steps[self.steps.len() - 1]
    }

    pub fn has_qualifiers(&self) -> bool {
        self.steps.iter().any(|step| !step.qualifiers.is_empty())
    }

    /// Its descriptor, if that is all that it says.
    pub fn plain_descriptor(&self) -> Option<Descriptor> {
        let Key::Descriptor(descriptor) = self.last().key else { return None };
        (*self == Selector::of(Key::Descriptor(descriptor)).alternatives[0]).then_some(descriptor)
    }

    /// The words of its steps, if that is all that it says: `header.centre`, `timestamp`.
    pub fn plain_words(&self) -> Option<String> {
        let words = self.steps.iter().map(|step| match step {
            PathStep { key: Key::Name { words, .. }, index: None, qualifiers } => {
                qualifiers.is_empty().then_some(words.as_str())
            }
            _ => None,
        });
        let is_plain = !self.is_element_name && !self.is_anchored && self.rank.is_none();
        words.collect::<Option<Vec<_>>>().filter(|_| is_plain).map(|words| words.join("."))
    }
}

impl PathStep {
    fn of(key: Key) -> Self {
        Self { key, index: None, qualifiers: Vec::new() }
    }
}

impl Qualifier {
    /// Whether it is `period`, which stands for any of the elements that give one.
    pub fn is_period(&self) -> bool {
        matches!(&self.key, Key::Name { words, .. } if words == "period")
    }
}

impl Key {
    /// Whether it is a name in capitals, as NCEP's are.
    pub fn is_mnemonic(&self) -> bool {
        matches!(self, Self::Name { text, .. } if !text.contains(char::is_lowercase))
    }

    pub fn may_be_field_name(&self) -> bool {
        matches!(self, Self::Name { .. }) && !self.is_mnemonic()
    }

    pub fn name(text: &str) -> Self {
        Self::Name { text: text.trim().into(), words: words(text) }
    }

    fn parse(text: &str) -> Result<Self, String> {
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        if text.contains(char::is_alphabetic) {
            return Ok(Self::name(text));
        }
        match text.parse() {
            // A spreadsheet drops the leading zeros of 001001, and no more.
            Ok(descriptor) if digits >= 4 => Ok(Self::Descriptor(descriptor)),
            _ if digits == 0 => Err("a name or a descriptor is lacking".into()),
            _ => Err(format!("{} is not a descriptor, such as 012101", printable(text.trim()))),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name { text, .. } => f.write_str(&printable(text)),
            Self::Descriptor(descriptor) => descriptor.fmt(f),
        }
    }
}

fn alternative(text: &str) -> Result<Alternative, String> {
    let is_index = |inner: &str| inner.bytes().all(|it| it.is_ascii_digit());
    let (text, unit) = match (enclosed(text, '(', ')'), enclosed(text, '[', ']')) {
        (Some((path, unit)), _) => (path, Some(unit.to_owned())),
        (_, Some((path, unit))) if !is_index(unit) => (path, Some(unit.to_owned())),
        _ => (text, None),
    };
    let (rank, text) = match text.strip_prefix('#').and_then(|it| it.split_once('#')) {
        Some((rank, rest)) => {
            let rank = rank.parse().ok().filter(|&rank| rank > 0);
            (Some(rank.ok_or("ranks count from 1, as in #1#airTemperature")?), rest)
        }
        None => (None, text),
    };
    let path = text.strip_prefix('.').unwrap_or(text).replace("->", ".");
    let steps = split_outside(&path, '.').into_iter().flat_map(|it| split_outside(it, '/'));
    let steps = steps.map(step).collect::<Result<_, _>>()?;
    Ok(Alternative { is_anchored: text.starts_with('.'), rank, steps, unit, ..<_>::default() })
}

fn step(text: &str) -> Result<PathStep, String> {
    let (text, qualifiers) = match enclosed(text, '{', '}') {
        Some((rest, all)) => {
            (rest, split_outside(all, ',').into_iter().map(qualifier).collect::<Result<_, _>>()?)
        }
        None => (text, Vec::new()),
    };
    let (text, index) = match enclosed(text, '[', ']') {
        Some((rest, index)) => {
            (rest, Some(index.parse().map_err(|_| "items count from 0, as in levels[0].pressure")?))
        }
        None => (text, None),
    };
    if text.contains(['[', '{', '#']) {
        return Err("write its parts in this order: name[item]{qualifiers} (unit)".into());
    }
    Ok(PathStep { key: Key::parse(text)?, index, qualifiers })
}

fn qualifier(text: &str) -> Result<Qualifier, String> {
    let expected = || "write a qualifier as in {sensor_height=2} or {period=6h}".to_owned();
    let (name, values) = text.split_once('=').ok_or_else(expected)?;
    if name.contains(['<', '>']) {
        return Err("give a qualifier's range as in {sensor_height=1.25..2}".into());
    }
    let key = Key::parse(name.trim_end().trim_end_matches('!'))?;
    let mut parsed =
        Qualifier { key, is_negated: name.ends_with('!'), values: Vec::new(), unit: None };
    for value in values.split('|').map(str::trim) {
        let (least, greatest) = value.split_once("..").unwrap_or((value, value));
        parsed.values.push(match (quantity(least), quantity(greatest)) {
            _ if value.is_empty() || value.starts_with('=') => return Err(expected()),
            _ if value.eq_ignore_ascii_case("missing") => Wanted::Missing,
            (Some((least, first)), Some((greatest, second))) => {
                for unit in [first, second].into_iter().filter(|unit| !unit.is_empty()) {
                    if parsed.unit.replace(unit.into()).is_some_and(|earlier| earlier != unit) {
                        return Err(format!("give all values of {} in one unit", parsed.key));
                    }
                }
                Wanted::Range(least.min(greatest), least.max(greatest))
            }
            _ => Wanted::Meaning(value.into()),
        });
    }
    Ok(parsed)
}

/// A number, and the unit after it.
fn quantity(text: &str) -> Option<(f64, &str)> {
    let is_numeric = |it: char| it.is_ascii_digit() || "+-−. ".contains(it);
    let (number, unit) = text.split_at(text.find(|it| !is_numeric(it)).unwrap_or(text.len()));
    Some((parse_number(number.trim())?.to_f64(), unit.trim()))
}

/// What stands before the brackets that end `text`, and what is in them.
fn enclosed(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let (inner, mut depth) = (text.trim_end().strip_suffix(close)?, 0);
    let (at, _) = inner.char_indices().rfind(|&(_, it)| {
        depth += i32::from(it == close) - i32::from(it == open);
        depth < 0
    })?;
    Some((inner[..at].trim_end(), inner[at + 1..].trim()))
}

fn check_brackets(text: &str) -> Result<(), String> {
    for (open, close) in [('[', ']'), ('{', '}')] {
        if text.matches(open).count() != text.matches(close).count() {
            return Err(format!("its {open} and {close} do not pair up"));
        }
    }
    Ok(())
}

/// Where the first of `wanted` stands outside all brackets.
pub fn find_outside(text: &str, wanted: impl Fn(char) -> bool) -> Option<usize> {
    let mut depth = 0_u32;
    let found = text.char_indices().find(|&(_, it)| {
        let is_outside = depth == 0;
        depth = (depth + u32::from("([{".contains(it))).saturating_sub(")]}".contains(it).into());
        is_outside && wanted(it)
    });
    found.map(|(at, _)| at)
}

/// The trimmed pieces between the separators that stand outside all brackets.
pub fn split_outside(mut text: &str, separator: char) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(at) = find_outside(text, |it| it == separator) {
        pieces.push(text[..at].trim());
        text = &text[at + separator.len_utf8()..];
    }
    pieces.push(text.trim());
    pieces
}

/// The words of a name in lower case, joined by underscores.
pub fn words(name: &str) -> String {
    let words = name.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only(text: &str) -> Alternative {
        Selector::parse(text).unwrap().paths().next().unwrap().clone()
    }

    #[test]
    fn spellings_of_one_path_agree() {
        for text in ["a[1].012101 (K)", "a [ 1 ] / 12101 [K]", "a[1]->0-12-101(K)"] {
            let parsed = only(text);
            assert_eq!((parsed.steps[0].index, parsed.unit.as_deref()), (Some(1), Some("K")));
            assert_eq!(parsed.last().key, Key::Descriptor(Descriptor::new(0, 12, 101)));
        }
    }

    #[test]
    fn qualifiers_keep_their_dots_commas_and_bars() {
        let parsed = only("t{height=1.25..2 m|missing, period!=6h} (m/s)");
        let [height, period] = &parsed.last().qualifiers[..] else { panic!() };
        assert_eq!(height.values, [Wanted::Range(1.25, 2.0), Wanted::Missing]);
        assert_eq!((height.unit.as_deref(), period.is_negated), (Some("m"), true));
        assert_eq!(parsed.unit.as_deref(), Some("m/s"));
    }

    #[test]
    fn a_last_unit_serves_every_alternative() {
        let parsed = Selector::parse("012101|#2#airTemperature (degC)").unwrap();
        let found: Vec<_> = parsed.paths().map(|it| (it.rank, it.unit.as_deref())).collect();
        assert_eq!(found, [(None, Some("degC")), (Some(2), Some("degC"))]);
    }

    #[test]
    fn malformed_text_is_refused() {
        for text in ["", ".", "a..b", "12", "999999", "a[", "a[-1].b", "a{b}", "a{b>2}", "#0#a"] {
            assert!(Selector::parse(text).is_err(), "{text}");
        }
        assert!(Selector::parse("a{period=6h|10min}").unwrap_err().contains("one unit"));
    }
}
