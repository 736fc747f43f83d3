//! What a Table D row's annotation says of its value.

use bufr_runtime::Decimal;
use bufr_runtime::layout::{Kind, Leaf, Role};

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

pub fn read_annotation(annotation: &str) -> Annotation<'_> {
    let annotation = annotation.split('|').next().unwrap_or_default().trim();
    let words = || annotation.split([' ', '(', ')', ',']).map(str::to_ascii_lowercase);
    if annotation.is_empty() || words().any(|word| HEDGES.contains(&word.as_str())) {
        return Annotation::Other;
    }
    let after = |prefix: &str| {
        let (start, rest) = annotation.split_at_checked(prefix.len())?;
        start.eq_ignore_ascii_case(prefix).then(|| rest.trim_start())
    };
    let value = ["=", "set to", "set as"].into_iter().find_map(after);
    if after("cancel").is_some()
        || value.is_some()
            && words().any(|word| word.starts_with("missing"))
            && !value.is_some_and(|it| it.contains('='))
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

/// The value that `annotation` dictates, if `leaf` holds it exactly.
pub(super) fn dictated(annotation: &str, leaf: &Leaf) -> Option<i32> {
    let Annotation::Dictates(value, _) = read_annotation(annotation) else { return None };
    // For a flag table the figure could be a bit number as well as a value.
    let is_plain = leaf.role == Role::Element && matches!(leaf.kind, Kind::Number | Kind::Code);
    let exact = Decimal::from(i64::from(value));
    let raw =
        leaf.coding.raw_from_decimal(exact).filter(|_| is_plain && !leaf.depends_on_data())?;
    (leaf.coding.decimal(raw) == exact).then_some(value)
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
