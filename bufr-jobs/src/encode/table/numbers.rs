//! Numbers as spreadsheets write them.

use std::borrow::Cow;

use bufr_typed::Decimal;
use bufr_typed::untyped::Input;

/// What stands before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `273.15`
    Point,
    /// `273,15`
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotANumber,
    /// As `1,234` is, in a file that does not show its decimal mark elsewhere.
    Ambiguous,
}

/// Reads the numbers of one file.
#[derive(Clone, Copy, Debug)]
pub struct Numbers {
    /// The decimal mark, if it is known.
    mark: Option<Mark>,
    /// Whether `1.234` can be taken at its word although the mark is not known.
    trusts_points: bool,
}

/// A number read with each decimal mark, where it can be.
struct Readings<'a> {
    point: Option<Cow<'a, str>>,
    comma: Option<Cow<'a, str>>,
}

impl Numbers {
    /// For JSON, which has only one way to write a number.
    pub const PLAIN: Self = Self { mark: Some(Mark::Point), trusts_points: true };

    /// Takes the mark that is given, or else the one that the cells beyond doubt agree on.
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

    pub fn parse(self, text: &str) -> Result<Input<'static>, Refusal> {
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
        match plain.parse::<Decimal>() {
            Ok(exact) => Ok(Input::Decimal(exact)),
            Err(_) => plain.parse().map(Input::Float).map_err(|_| Refusal::NotANumber),
        }
    }
}

impl<'a> Readings<'a> {
    fn of(text: &'a str) -> Self {
        Self { point: plain(text, '.', ','), comma: plain(text, ',', '.') }
    }
}

/// The number with a point and no grouping, if it is well formed with these marks.
fn plain(text: &str, decimal: char, grouping: char) -> Option<Cow<'_, str>> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(text);
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let mut groups = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
    let first = groups.next()?;
    let is_grouped = first.len() < whole.len();
    let is_sound = is_digits(first)
        && is_digits(fraction)
        && first.len() + fraction.len() > 0
        && (exponent.is_empty() || exponent[1..].parse::<i16>().is_ok())
        && (!is_grouped
            || (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent.is_empty())
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_sound.then(|| match is_grouped || mantissa.contains(',') || !text.is_ascii() {
        false => text.into(),
        true => {
            let sign = if text.starts_with(['-', '\u{2212}']) { "-" } else { "" };
            let whole: String = whole.matches(|it: char| it.is_ascii_digit()).collect();
            format!("{sign}{whole}.{fraction}{exponent}").into()
        }
    })
}

/// What other programs write in place of an empty cell.
pub fn means_missing(text: &str) -> bool {
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "missing"]
        .iter()
        .any(|it| text.eq_ignore_ascii_case(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(separator: u8, others: &[&str], text: &str) -> Result<String, Refusal> {
        Numbers::new(None, separator, others.iter().chain([&text])).parse(text).map(|it| match it {
            Input::Decimal(number) => number.to_string(),
            other => format!("{other:?}"),
        })
    }

    #[test]
    fn numbers_beyond_doubt_need_no_other_cell() {
        for (text, value) in [
            ("273,15", "273.15"),
            ("0,123", "0.123"),
            ("1.013,25", "1013.25"),
            ("1,013.25", "1013.25"),
            ("1,000,000", "1000000"),
            ("101\u{a0}325", "101325"),
            ("\u{2212}4,5", "-4.5"),
            ("1,5E+03", "1500"),
            ("+7", "7"),
        ] {
            assert_eq!(read(b';', &[], text).as_deref(), Ok(value));
        }
        for text in ["", "-", "1,2,3", "12 34", "1e", "inf", "1.2.3", "."] {
            assert_eq!(read(b';', &[], text), Err(Refusal::NotANumber), "{text}");
        }
    }

    #[test]
    fn other_cells_settle_a_doubtful_number() {
        assert_eq!(read(b';', &["2,5"], "1,234").as_deref(), Ok("1.234"));
        assert_eq!(read(b';', &["2,5"], "1.234").as_deref(), Ok("1234"));
        assert_eq!(read(b',', &["2.5"], "1,234").as_deref(), Ok("1234"));
        assert_eq!(read(b',', &[], "1.234").as_deref(), Ok("1.234"));
        assert_eq!(read(b',', &["7"], "1,234"), Err(Refusal::Ambiguous));
        assert_eq!(read(b';', &[], "1.234"), Err(Refusal::Ambiguous));
        assert_eq!(read(b'\t', &["2.5", "2,5"], "1.234"), Err(Refusal::Ambiguous));
    }
}
