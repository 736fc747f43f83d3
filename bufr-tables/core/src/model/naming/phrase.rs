//! The words that name an element or a sequence, from its text in the tables.

use super::identifiers::{Words, split, starts_with_digit};
use crate::{Descriptor, Element, Tables};

/// Names up to this many characters are taken word for word.
const LONGEST: usize = 56;

/// Stock phrases that are dropped from the start of a title. Longer ones come first.
const BOILERPLATE: [&str; 10] = [
    "bufr template for",
    "template for",
    "sequence for",
    "sequence to",
    "the",
    "representation of",
    "reporting of",
    "reporting",
    "data from",
    "the",
];

/// Remarks in brackets that tell variants of one quantity apart.
const PRECISION_REMARKS: [&str; 8] = [
    "s",
    "high accuracy",
    "coarse accuracy",
    "high precision",
    "high accuracy/precision",
    "high resolution",
    "large range",
    "negative reference",
];

pub(super) fn is_article(word: &str) -> bool {
    matches!(word, "a" | "an" | "the")
}

pub(super) fn is_preposition(word: &str) -> bool {
    matches!(
        word,
        "of" | "at"
            | "in"
            | "on"
            | "to"
            | "by"
            | "for"
            | "from"
            | "with"
            | "without"
            | "over"
            | "per"
            | "above"
            | "below"
            | "between"
            | "during"
            | "due"
            | "within"
            | "as"
    )
}

/// A word that a name should not end in.
pub(super) fn is_link(word: &str) -> bool {
    is_article(word)
        || is_preposition(word)
        || matches!(word, "and" | "or" | "but" | "not" | "than" | "is" | "are" | "which" | "that")
}

/// The words of an element's name or a sequence's title; none if it has no Latin letter or digit.
pub(super) fn of_entry(tables: &Tables, descriptor: Descriptor) -> Words {
    match tables.sequence(descriptor) {
        // These were released without titles, which must not rename their columns now.
        Some(entry) if crate::catalog::later::is_later(entry) => Words::new(),
        Some(entry) => of_name(without_boilerplate(&entry.title)),
        None => tables.element(descriptor).map_or_else(Words::new, of_element),
    }
}

/// Joining a name's two lines mends one word, and must not drop or add others.
fn of_element(element: &Element) -> Words {
    let mut words = of_name(element.name_as_sent());
    if element.name_as_sent() != element.name {
        let (whole, sent) = (split(&element.name), split(element.name_as_sent()));
        let is_broken =
            |pair: &[String]| whole.contains(&pair.concat()) && !sent.contains(&pair.concat());
        match words.windows(2).position(is_broken) {
            _ if of_name(&element.name).concat() == words.concat() => {
                return of_name(&element.name);
            }
            Some(at) => {
                let end = words.remove(at + 1);
                words[at] += &end;
            }
            None => {}
        }
    }
    words
}

fn without_boilerplate(title: &str) -> &str {
    let mut rest = title;
    for (index, phrase) in BOILERPLATE.iter().enumerate() {
        // "Reporting" and "Data from" mean something unless they follow "Sequence for".
        let may_start = index < 4 || phrase.starts_with("representation") || rest != title;
        if let Some((start, after)) = rest.split_at_checked(phrase.len())
            && may_start
            && start.eq_ignore_ascii_case(phrase)
            && after.starts_with(' ')
        {
            rest = after.trim_start();
        }
    }
    rest
}

pub(super) fn of_name(name: &str) -> Words {
    let mut words = split(&without_remarks(name, is_idle_remark));
    if length(&words) > LONGEST {
        let plain = without_remarks(name, |_, _| true);
        let forms = [plain.as_str(), first_clause(&plain, &[";", " - ", ", "])].map(terse);
        let fitting = forms.iter().find(|it| !it.is_empty() && length(it) <= LONGEST);
        words = fitting.cloned().unwrap_or_else(|| cut(terse(name), LONGEST));
    }
    amount_last(words)
}

/// The words of `text` without articles.
pub(super) fn terse(text: &str) -> Words {
    let mut words = split(text);
    // A letter stays where it is a label: "Type A", "A priori".
    let is_label = text.starts_with("A priori") || text.contains(" A") || text.contains("-A");
    if words.len() > 2 {
        let last = words.pop();
        words.retain(|word| !is_article(word) || word == "a" && is_label);
        words.extend(last);
    }
    words
}

pub(super) fn length(words: &[String]) -> usize {
    words.iter().map(|word| word.len() + 1).sum::<usize>().saturating_sub(1)
}

/// How many words the two start with alike.
pub(super) fn shared_start(left: &[String], right: &[String]) -> usize {
    left.iter().zip(right).take_while(|(a, b)| a == b).count()
}

pub(super) fn first_clause<'a>(text: &'a str, ends: &[&str]) -> &'a str {
    &text[..ends.iter().filter_map(|end| text.find(end)).min().unwrap_or(text.len())]
}

/// As many of the first words as fit.
pub(super) fn cut(mut words: Words, longest: usize) -> Words {
    words.truncate(longest);
    if length(&words) > longest {
        while words.len() > 1 && (length(&words) > longest || is_link(&words[words.len() - 1])) {
            words.pop();
        }
        words[0].truncate(longest);
    }
    words
}

/// `text` without the bracketed remarks for which `is_idle(text before, remark)` holds.
pub(super) fn without_remarks(text: &str, is_idle: impl Fn(&str, &str) -> bool) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('(') {
        let mut depth = 1;
        let end = after.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        let remark = &after[..end.unwrap_or(after.len())];
        kept.push_str(before);
        if kept.trim().is_empty() || !is_idle(&kept, remark) {
            kept.extend([" ", remark]);
        }
        kept.push(' ');
        rest = end.map_or("", |end| &after[end + 1..]);
    }
    kept + rest
}

/// Whether a remark is about precision, or abbreviates the words before it.
pub(super) fn is_idle_remark(before: &str, remark: &str) -> bool {
    let is_abbreviation = remark.len() > 1
        && remark.starts_with(|c: char| c.is_ascii_uppercase())
        && !remark.contains(char::is_lowercase)
        && {
            let words = split(before);
            let mut initials = words.iter().filter_map(|word| word.bytes().next());
            remark.bytes().all(|letter| initials.any(|it| it.eq_ignore_ascii_case(&letter)))
        };
    is_abbreviation || PRECISION_REMARKS.iter().any(|it| it.eq_ignore_ascii_case(remark))
}

/// No identifier starts with a digit: "10 m wind speed" becomes "wind speed 10 m".
pub(super) fn amount_last(mut words: Words) -> Words {
    const UNITS: [&str; 18] = [
        "m", "cm", "mm", "km", "s", "second", "min", "minute", "h", "hour", "day", "hz", "ghz",
        "hpa", "db", "d", "bit", "nm",
    ];
    let numbers = words.iter().take_while(|word| starts_with_digit(word)).count();
    let has_unit = numbers > 0 && words.get(numbers).is_some_and(|it| UNITS.contains(&it.as_str()));
    words.rotate_left(numbers + usize::from(has_unit));
    words
}

/// Whether two names or titles speak of one thing: one has all the words of the other, or nearly.
pub(super) fn are_alike(left: &str, right: &str) -> bool {
    if left == right {
        return true;
    }
    let [left, right] = [left, right].map(|text| {
        let mut words = split(without_boilerplate(text));
        words.retain(|word| !is_link(word));
        words
    });
    let is_within = |some: &Words, other: &Words| {
        let shared = some.iter().filter(|word| other.contains(word)).count();
        shared > 0 && 5 * shared > 4 * some.len()
    };
    left.concat() == right.concat() || is_within(&left, &right) || is_within(&right, &left)
}
