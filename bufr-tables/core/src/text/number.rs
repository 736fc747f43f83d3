//! Numbers as people and spreadsheets write them.

use crate::sorting;
use std::borrow::Cow;

use bufr_runtime::Decimal;

/// A number that was read from text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// Every digit as written.
    Exact(Decimal),
    /// The nearest double, as there are more digits than a [`Decimal`] holds.
    Rounded(f64),
}

impl Number {
    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(number) => number.to_f64(),
            Self::Rounded(number) => number,
        }
    }

    /// The number as an integer, if it is whole and fits.
    pub fn to_i64(self) -> Option<i64> {
        match self {
            Self::Exact(number) => number.to_i64(),
            Self::Rounded(_) => None,
        }
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `273.15`
    Point,
    /// `273,15`
    Comma,
}

/// Why a text gives no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It is none with either decimal mark.
    NotANumber,
    /// It is two, as `1,234` is in a file that does not show its decimal mark elsewhere.
    Ambiguous,
}

/// Reads the numbers of one file.
#[derive(Clone, Copy, Debug)]
pub struct Numbers {
    /// The decimal mark, if it is known.
    mark: Option<Mark>,
    /// Whether the point in `1.234` is taken for the decimal mark although that is not known.
    trusts_points: bool,
}

/// A finite number that stands alone, as in an argument or a note. `1.234` has decimals, and
/// `1,234` is refused as ambiguous.
pub fn parse_number(text: &str) -> Option<Number> {
    let number = Numbers { mark: None, trusts_points: true }.parse(text).ok()?;
    number.to_f64().is_finite().then_some(number)
}

impl Numbers {
    /// For JSON, which has only one way to write a number.
    pub const PLAIN: Self = Self { mark: Some(Mark::Point), trusts_points: true };

    /// Takes the mark that is given, or else the one that the unambiguous cells agree on.
    pub fn new(
        given: Option<Mark>,
        separator: u8,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> Self {
        let (mut has_point, mut has_comma) = (false, false);
        for cell in cells.take_while(|_| given.is_none()) {
            let Readings { point, comma } = Readings::of(cell.as_ref());
            has_point |= point.is_some() && comma.is_none();
            has_comma |= comma.is_some() && point.is_none();
        }
        let shown =
            (has_point != has_comma).then_some(if has_point { Mark::Point } else { Mark::Comma });
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        Self { mark: given.or(shown), trusts_points: !has_comma && separator != b';' }
    }

    /// Reads a number with either decimal mark, grouped digits, any dash or an exponent.
    ///
    /// # Errors
    ///
    /// If the text is no number, or could be two.
    pub fn parse(self, text: &str) -> Result<Number, Refusal> {
        let plain = match (Readings::of(text), self.mark) {
            (Readings { point: Some(point), comma: Some(comma) }, mark) if point != comma => {
                match mark {
                    Some(Mark::Point) => point,
                    Some(Mark::Comma) => comma,
                    None if self.trusts_points && text.contains('.') => point,
                    None => return Err(Refusal::Ambiguous),
                }
            }
            (Readings { point, comma }, _) => point.or(comma).ok_or(Refusal::NotANumber)?,
        };
        match plain.parse() {
            Ok(exact) => Ok(Number::Exact(exact)),
            Err(_) => plain.parse().map(Number::Rounded).map_err(|_| Refusal::NotANumber),
        }
    }
}

/// A whole number in a table, where a digit too many or too few would change every value decoded
/// with it. So neither an ambiguous mark nor a spreadsheet's rounding passes. The error is a hint.
pub(crate) fn whole_number(text: &str) -> Result<i128, String> {
    let Readings { point, comma } = Readings::of(text);
    let mut readings: Vec<_> = point.into_iter().chain(comma).collect();
    readings.dedup();
    let mut wholes: Vec<_> = readings.iter().map(|plain| whole_of(plain)).collect();
    sorting::sort_by_key(&mut wholes, |whole| whole.map_or(u128::MAX, i128::unsigned_abs));
    match wholes[..] {
        [] => Err(NOT_WHOLE.into()),
        // Beside spaces that group the digits, a mark is the decimal one if it can be.
        [Ok(number), _] if text.contains(is_grouping_space) => Ok(number),
        [Ok(small), Ok(large)] => Err(format!("it could be {small} or {large}: write digits only")),
        [_, _] => Err("the mark could divide thousands or decimals: write digits only".into()),
        [only, ..] => Ok(only?),
    }
}

const NOT_WHOLE: &str = "write a whole number";

/// The value of a text from [`plain`], if it is whole and every digit is written: `3.01011E+05`.
fn whole_of(plain: &str) -> Result<i128, &'static str> {
    const ROUNDED: &str = "a spreadsheet may have rounded it: write the number with all its digits";
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let places = exponent.parse().map_err(|_| ROUNDED)?;
    let (moved, left) = fraction.split_at_checked(places).ok_or(ROUNDED)?;
    let digits = format!("{whole}{moved}");
    if left.bytes().any(|byte| byte != b'0') || !digits.ends_with(|c: char| c.is_ascii_digit()) {
        return Err(NOT_WHOLE);
    }
    digits.parse().map_err(|_| "the number is too large")
}

/// A number as [`plain`] gives it for each decimal mark.
struct Readings<'a> {
    point: Option<Cow<'a, str>>,
    comma: Option<Cow<'a, str>>,
}

impl<'a> Readings<'a> {
    fn of(text: &'a str) -> Self {
        Self { point: plain(text, '.', ','), comma: plain(text, ',', '.') }
    }
}

/// The number with a point and no grouping, if it is well formed with these marks.
fn plain(text: &str, decimal: char, grouping: char) -> Option<Cow<'_, str>> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let negated = text.strip_prefix(is_dash).map(str::trim_start);
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let mut groups = whole.split(|c| c == grouping || is_grouping_space(c));
    let first = groups.next()?;
    let is_grouped = first.len() < whole.len();
    let is_sound = is_digits(first)
        && is_digits(fraction)
        && first.len() + fraction.len() > 0
        && (exponent.is_empty() || exponent[1..].parse::<i16>().is_ok())
        && (!is_grouped
            || (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent.is_empty())
        && groups.all(|group| group.len() == 3 && is_digits(group));
    let has_plain_sign = text.len() - unsigned.len() <= 1;
    is_sound.then(|| {
        if has_plain_sign && !is_grouped && !mantissa.contains(',') {
            return text.into();
        }
        let sign = if negated.is_some() { "-" } else { "" };
        let whole: String = whole.matches(|it: char| it.is_ascii_digit()).collect();
        format!("{sign}{whole}.{fraction}{exponent}").into()
    })
}

/// Groups digits whichever the decimal mark is: a space, or the Swiss apostrophe.
fn is_grouping_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\'' | '’')
}

/// A hyphen, a minus sign, or a dash that a word processor makes of one.
pub(crate) fn is_dash(c: char) -> bool {
    matches!(c, '-' | '−' | '\u{2010}'..='\u{2015}' | '\u{fe63}' | '\u{ff0d}')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(separator: u8, others: &[&str], text: &str) -> Result<f64, Refusal> {
        Numbers::new(None, separator, others.iter().chain([&text])).parse(text).map(Number::to_f64)
    }

    #[test]
    fn unambiguous_numbers_need_no_other_cell() {
        for (text, value) in [
            ("273,15", 273.15),
            ("0,123", 0.123),
            ("1.013,25", 1013.25),
            ("1,013.25", 1013.25),
            ("1,000,000", 1e6),
            ("101\u{a0}325", 101_325.0),
            ("\u{2212}4,5", -4.5),
            ("–10", -10.0),
            ("1,5E+03", 1500.0),
            ("+7", 7.0),
            ("0.1234567890123456789012", 0.123_456_789_012_345_68),
        ] {
            assert_eq!(read(b';', &[], text), Ok(value), "{text}");
        }
        for text in ["", "-", "1,2,3", "12 34", "1e", "inf", "1.2.3", ".", "--1"] {
            assert_eq!(read(b';', &[], text), Err(Refusal::NotANumber), "{text}");
        }
    }

    #[test]
    fn other_cells_settle_an_ambiguous_number() {
        assert_eq!(read(b';', &["2,5"], "1,234"), Ok(1.234));
        assert_eq!(read(b';', &["2,5"], "1.234"), Ok(1234.0));
        assert_eq!(read(b',', &["2.5"], "1,234"), Ok(1234.0));
        assert_eq!(read(b',', &[], "1.234"), Ok(1.234));
        assert_eq!(read(b',', &["7"], "1,234"), Err(Refusal::Ambiguous));
        assert_eq!(read(b';', &[], "1.234"), Err(Refusal::Ambiguous));
        assert_eq!(read(b'\t', &["2.5", "2,5"], "1.234"), Err(Refusal::Ambiguous));
    }

    #[test]
    fn a_number_alone_is_finite_and_unambiguous() {
        assert_eq!(parse_number("1.234"), Some(Number::Exact(Decimal::new(1234, 3))));
        assert_eq!(parse_number("1,234"), None);
        assert_eq!(parse_number("1e400"), None);
    }

    #[test]
    fn a_whole_number_has_all_its_digits() {
        for (text, value) in [
            ("– 9 000", -9000),
            ("1,234.000", 1234),
            ("1 234,000", 1234),
            ("0.000", 0),
            ("3.01011E+05", 301_011),
        ] {
            assert_eq!(whole_number(text), Ok(value), "{text}");
        }
        for (text, hint) in [
            ("1.000", "it could be 1 or 1000"),
            ("1,234", "the mark could divide"),
            ("3.01E+05", "a spreadsheet may have rounded"),
            ("2.5", NOT_WHOLE),
            ("x", NOT_WHOLE),
        ] {
            assert!(whole_number(text).unwrap_err().starts_with(hint), "{text}");
        }
    }
}
