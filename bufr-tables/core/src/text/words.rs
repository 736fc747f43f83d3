//! Whether two names can be of one thing, given how freely printed tables shorten them.

use super::suggest::is_one_slip_from;

const FILLERS: [&str; 15] =
    ["a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "or", "s", "the", "to", "with"];

/// Short forms that are not just the start of their word.
const ABBREVIATIONS: [(&str, &str); 16] = [
    ("avg", "average"),
    ("center", "centre"),
    ("ht", "height"),
    ("id", "identifier"),
    ("identification", "identifier"),
    ("meter", "metre"),
    ("msl", "mean sea level"),
    ("no", "number"),
    ("nr", "number"),
    ("percent", "per cent"),
    ("qc", "quality control"),
    ("rh", "relative humidity"),
    ("rms", "root mean square"),
    ("sd", "standard deviation"),
    ("sst", "sea surface temperature"),
    ("std", "standard deviation"),
];

/// The words of a name that carry its meaning.
pub struct Words {
    all: Vec<String>,
    /// Those outside brackets.
    main: Vec<String>,
}

impl Words {
    pub fn of(name: &str) -> Self {
        let mut depth = 0;
        let is_main = |c: &char| {
            depth += i32::from(*c == '(') - i32::from(*c == ')');
            depth <= 0
        };
        let (all, main) = (split(name), split(&name.chars().filter(is_main).collect::<String>()));
        Self { main: if main.is_empty() { all.clone() } else { main }, all }
    }

    /// Whether the name has no word of substance. It then agrees with any other.
    pub fn is_empty(&self) -> bool {
        self.main.is_empty()
    }

    /// Whether one name says nothing that the other does not.
    pub fn agree_with(&self, other: &Self) -> bool {
        self.share_in(other) == 1.0 || other.share_in(self) == 1.0
    }

    /// How much of the name that fits better is found in the other, from 0 to 1.
    pub fn overlap(&self, other: &Self) -> f64 {
        self.share_in(other).max(other.share_in(self))
    }

    /// How much of this name is found in the other, from 0 to 1.
    pub fn share_in(&self, other: &Self) -> f64 {
        if self.main.is_empty() || self.main.concat() == other.main.concat() {
            return 1.0;
        }
        let is_found = |index: &usize| {
            let word = &self.main[*index];
            other.all.iter().any(|it| are_one_word(word, it))
                || other.all.windows(2).any(|pair| pair.concat() == *word)
                || self.main[index.saturating_sub(1)..]
                    .windows(2)
                    .take(2)
                    .any(|pair| pair.contains(word) && other.all.contains(&pair.concat()))
                || is_acronym(word, &other.all)
        };
        (0..self.main.len()).filter(is_found).count() as f64 / self.main.len() as f64
    }
}

fn split(name: &str) -> Vec<String> {
    let name = name.to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let spelt_out = words.filter(|word| !FILLERS.contains(word)).flat_map(|word| {
        ABBREVIATIONS.iter().find(|(short, _)| *short == word).map_or(word, |it| it.1).split(' ')
    });
    spelt_out.map(str::to_owned).collect()
}

/// The same but for an ending or a typing error. Numbers and single letters must be equal.
fn are_one_word(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let shared = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let is_word = short.chars().all(char::is_alphabetic);
    a == b
        || is_word && short.len() >= 3 && long.starts_with(short)
        || is_word && short.len() >= 6 && (shared >= 6 || is_one_slip_from(a, b))
}

fn is_acronym(word: &str, words: &[String]) -> bool {
    let initials = |run: &[String]| run.iter().filter_map(|it| it.chars().next()).eq(word.chars());
    word.len() >= 2 && words.windows(word.len()).any(initials)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortened_names_agree_and_neighbours_do_not() {
        for (a, b, expected) in [
            (
                "Std specific band corr. backscatter",
                "Standard deviation of specific band corrected backscatter",
                true,
            ),
            ("Net correction for AGC", "Net correction for automatic gain control", true),
            ("Dew point temperature", "Dewpoint temperature", true),
            ("Seconds", "Second", true),
            ("Satellilte identifier", "Satellite identifier", true),
            ("Time period (seconds)", "Time period or displacement", true),
            ("Wind speed", "Wind direction", false),
            ("u-component", "v-component", false),
            ("Maximum temperature", "Minimum temperature", false),
            ("Latitude (high accuracy)", "Longitude (high accuracy)", false),
            ("Wind speed at 10 m", "Wind speed at 5 m", false),
        ] {
            assert_eq!(Words::of(a).agree_with(&Words::of(b)), expected, "{a} and {b}");
        }
    }
}
