//! From any text to words, and from words to identifiers.

use std::collections::{HashMap, HashSet};

/// Lower-case ASCII letters and digits, none empty.
pub(super) type Words = Vec<String>;

/// The strict and reserved keywords of every edition.
const KEYWORDS: [&str; 51] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl",
    "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Methods of every type that take `self`, and so would be called in place of a view's getter.
const BLANKET_METHODS: [&str; 2] = ["into", "try_into"];

const ASCII_SPELLINGS: [(&str, &str); 34] = [
    ("àáâãäåāăą", "a"),
    ("æ", "ae"),
    ("çćĉċč", "c"),
    ("ďđð", "d"),
    ("èéêëēĕėęě", "e"),
    ("ĝğġģ", "g"),
    ("ĥħ", "h"),
    ("ìíîïĩīĭįı", "i"),
    ("ĵ", "j"),
    ("ķ", "k"),
    ("ĺļľŀł", "l"),
    ("ñńņň", "n"),
    ("òóôõöøōŏő", "o"),
    ("œ", "oe"),
    ("ŕŗř", "r"),
    ("śŝşšș", "s"),
    ("ß", "ss"),
    ("ţťŧț", "t"),
    ("þ", "th"),
    ("ùúûüũūŭůűųµμ", "u"),
    ("ŵ", "w"),
    ("ýÿŷ", "y"),
    ("źżž", "z"),
    ("δ", "d"),
    ("⁰₀", "0"),
    ("¹₁", "1"),
    ("²₂", "2"),
    ("³₃", "3"),
    ("⁴₄", "4"),
    ("⁵₅", "5"),
    ("⁶₆", "6"),
    ("⁷₇", "7"),
    ("⁸₈", "8"),
    ("⁹₉", "9"),
];

/// Splits at everything but letters and digits, and inside `CamelCase` but not `hPa` or `NOx`.
pub(super) fn split(text: &str) -> Words {
    let (mut words, mut word) = (Words::new(), String::new());
    let mut end = |word: &mut String| {
        if !word.is_empty() {
            words.push(std::mem::take(word));
        }
    };
    let bytes = text.as_bytes();
    for (at, c) in text.char_indices() {
        match c {
            'a'..='z' | '0'..='9' => word.push(c),
            'A'..='Z' => {
                let is_lower = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_lowercase);
                if word.len() > 1 && !bytes[at - 1].is_ascii_uppercase() && is_lower(at + 1) {
                    end(&mut word);
                }
                word.push(c.to_ascii_lowercase());
            }
            // Apostrophes and combining accents stand inside a word.
            '\'' | '’' | '\u{300}'..='\u{36f}' => {}
            _ => match ascii_spelling(c) {
                Some(spelling) => word.push_str(spelling),
                None => end(&mut word),
            },
        }
    }
    end(&mut word);
    words
}

fn ascii_spelling(c: char) -> Option<&'static str> {
    let lower = c.to_lowercase().next().filter(|_| !c.is_ascii())?;
    let listed = ASCII_SPELLINGS.iter().find(|(letters, _)| letters.contains(lower));
    listed.map(|entry| entry.1).or((lower == 'i').then_some("i"))
}

pub(super) fn starts_with_digit(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// A field's name. `prefix` goes before words that cannot start one.
pub(super) fn snake(words: &[String], prefix: &str) -> String {
    let name = words.join("_");
    match name.as_str() {
        "" => prefix.to_owned(),
        _ if starts_with_digit(&name) => format!("{prefix}_{name}"),
        _ if KEYWORDS.binary_search(&name.as_str()).is_ok() => name + "_",
        _ if BLANKET_METHODS.contains(&name.as_str()) => name + "_",
        _ => name,
    }
}

/// A constant's name, from at least one word.
pub(super) fn upper_snake(words: &[String]) -> String {
    let name = words.join("_").to_ascii_uppercase();
    if starts_with_digit(&name) { format!("_{name}") } else { name }
}

/// Part of a type's name.
pub(super) fn camel(words: &[String]) -> String {
    let mut name = String::new();
    for word in words {
        let start = name.len();
        name = joined(name, word);
        name[start..=start].make_ascii_uppercase();
    }
    name
}

/// Two parts of a type's name, with an underscore where two numbers would run together.
pub fn joined(mut left: String, right: &str) -> String {
    if left.ends_with(|c: char| c.is_ascii_digit()) && starts_with_digit(right) {
        left.push('_');
    }
    left + right
}

/// Part of a type's name as a names file gives it: kept as it is where Rust accepts it.
pub(super) fn camel_keeping_case(name: &str) -> String {
    let is_valid = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_valid { name.to_owned() } else { camel(&split(name)) }
}

/// The names in use within one type.
#[derive(Default)]
pub(super) struct Namespace {
    taken: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl Namespace {
    /// Takes `name`, unless it is taken.
    pub fn take(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// Takes `wanted`, or else that with the lowest free number from 2.
    pub fn take_numbered(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.take(&name) {
            let number = self.last_numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{}_{number}", wanted.trim_end_matches('_'));
        }
        name
    }
}
