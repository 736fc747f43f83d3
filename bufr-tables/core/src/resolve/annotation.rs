//! What a Table D row's annotation says of its value.

use crate::text::parse_number;

/// The part of an annotation that a program can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation<'a> {
    /// `= 27 First guess`: one value, and the words after it.
    Dictates(i32, &'a str),
    /// `Set to missing (cancel)`.
    Cancels,
    Other,
}

/// Words that make a value conditional, or one among several.
const HEDGES: [&str; 10] = [
    "or",
    "if",
    "when",
    "otherwise",
    "normally",
    "default",
    "replication",
    "e.g.",
    "i.e.",
    "unless",
];

/// The annotation's first part, unless it is empty or a word in it makes its value conditional.
pub(super) fn unconditional(annotation: &str) -> Option<&str> {
    let annotation = annotation.split('|').next().unwrap_or_default().trim();
    let is_hedged = words(annotation).any(|word| HEDGES.contains(&word.as_str()));
    Some(annotation).filter(|it| !it.is_empty() && !is_hedged)
}

fn words(annotation: &str) -> impl Iterator<Item = String> {
    annotation.split([' ', '(', ')', ',']).map(str::to_ascii_lowercase)
}

fn after<'a>(annotation: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = annotation.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then(|| rest.trim_start())
}

/// What follows `=` or `Set to`.
pub(super) fn after_assignment(annotation: &str) -> Option<&str> {
    ["=", "set to", "set as"].into_iter().find_map(|prefix| after(annotation, prefix))
}

/// Names are made from this, so it knows only whole numbers, as they are written. The value that
/// a record gets is worked out in `preset`.
pub fn read_annotation(annotation: &str) -> Annotation<'_> {
    let Some(annotation) = unconditional(annotation) else { return Annotation::Other };
    let value = after_assignment(annotation);
    if after(annotation, "cancel").is_some()
        || value.is_some_and(|it| !it.contains('='))
            && words(annotation).any(|word| word.starts_with("missing"))
    {
        return Annotation::Cancels;
    }
    let Some(value) = value.filter(|value| !value.contains('=')) else { return Annotation::Other };
    let (number, rest) = value.split_at(number_length(value));
    let rest = rest.strip_prefix(',').unwrap_or(rest);
    let rest = rest.trim_matches([' ', '(', ')']);
    let goes_on = rest.starts_with("to ")
        || value[number.len()..].starts_with(',') && rest.starts_with(|c: char| c.is_ascii_digit());
    match parse_number(number).and_then(|number| i32::try_from(number.to_i64()?).ok()) {
        Some(number) if !goes_on => Annotation::Dictates(number, rest),
        _ => Annotation::Other,
    }
}

/// The length of the first word, with any groups of three digits after it: `85 000 Pa`.
fn number_length(text: &str) -> usize {
    let mut words = text.split_inclusive([' ', ',']);
    let mut length = words.next().map_or(0, str::len);
    for word in words {
        let digits = word.trim_end_matches([' ', ',']);
        let is_group = digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
        if !is_group || !text[..length].ends_with(' ') {
            break;
        }
        length += word.len();
    }
    text[..length].trim_end_matches([' ', ',']).len()
}

#[cfg(test)]
mod tests {
    use super::Annotation::{Cancels, Dictates, Other};
    use super::*;

    #[test]
    fn only_a_single_unconditional_value_is_dictated() {
        for (annotation, expected) in [
            ("= 27 First guess", Dictates(27, "First guess")),
            ("=10 Pressure at a level", Dictates(10, "Pressure at a level")),
            ("= -12 (hours)", Dictates(-12, "hours")),
            ("= –10", Dictates(-10, "")),
            ("= 85 000 Pa", Dictates(85_000, "Pa")),
            ("Set to 2, time averaged", Dictates(2, "time averaged")),
            ("Set to missing (cancel)", Cancels),
            ("= 63 Missing value", Cancels),
            ("Cancel | End of object", Cancels),
            ("= 0 Normal issue, = 1 Correction", Other),
            ("= 2 Exclusive upper limit, = 7 Missing", Other),
            ("= 10 m (if the actual value is not available)", Other),
            ("= 0 to 9999999", Other),
            ("= 0, 1 or 2", Other),
            ("= -xx1", Other),
            ("Seconds", Other),
        ] {
            assert_eq!(read_annotation(annotation), expected, "{annotation}");
        }
    }
}
