//! Whether two names or meanings say the same.

use std::collections::HashSet;

/// Words that agree in this many letters are taken for one: "savanna" and "savannah".
const STEM_LETTERS: usize = 6;

/// Whether the texts differ only in case, spaces and punctuation.
pub(crate) fn has_same_letters(a: &str, b: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let is_significant = |c: &char| c.is_alphanumeric() || matches!(c, '<' | '>');
        text.chars().filter(is_significant).flat_map(char::to_lowercase)
    }
    a == b || letters(a).eq(letters(b))
}

/// Whether one text has all the words of the other, and does not negate them.
pub(crate) fn is_worded_alike(a: &str, b: &str) -> bool {
    if has_same_letters(a, b) {
        return true;
    }
    let (a, b) = (stems(a), stems(b));
    let is_negated =
        |words: &HashSet<String>| ["no", "not", "non"].iter().any(|&no| words.contains(no));
    (a.is_subset(&b) || b.is_subset(&a)) && is_negated(&a) == is_negated(&b)
}

fn stems(text: &str) -> HashSet<String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.to_lowercase().chars().take(STEM_LETTERS).collect()).collect()
}
