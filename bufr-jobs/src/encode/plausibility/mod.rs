//! Values that fit their fields and are still unlikely to be right.

mod ranges;

use bufr_tables::selector::{DIFFERENCE_STATISTICS, FIRST_ORDER_STATISTICS, is_spread};
use bufr_tables::text::alternatives;
use bufr_typed::Descriptor;
use bufr_typed::tabular::days_from_1970;

pub use self::ranges::{Range, Ranges};

const WIGOS_LOCAL_IDENTIFIER: Descriptor = Descriptor::new(0, 1, 128);

/// Looks at the values of one subset, which it must be given in wire order.
pub struct Inspector<'a> {
    ranges: &'a Ranges,
    category: u8,
    year: Option<i64>,
    month: Option<i64>,
    /// Whether values are spreads or differences, for which no range holds.
    is_spread: bool,
    is_difference: bool,
}

pub enum Finding<'a> {
    Outside(f64, &'a Range),
    NoSuchDay([i64; 3]),
    WholeWigosId,
}

impl<'a> Inspector<'a> {
    pub fn new(ranges: &'a Ranges, category: u8) -> Self {
        Self { ranges, category, year: None, month: None, is_spread: false, is_difference: false }
    }

    pub fn range(&self, element: Descriptor) -> Option<&'a Range> {
        let is_statistic = (self.is_spread || self.is_difference) && element.x() != 4;
        self.ranges.of(element, self.category).filter(|_| !is_statistic)
    }

    /// `None` is a missing value, which may cancel a qualifier.
    pub fn number(&mut self, element: Descriptor, value: Option<f64>) -> Option<Finding<'a>> {
        let (whole, mut date) = (value.map(|it| it as i64), None);
        match (element.x(), element.y()) {
            (4, 1) => self.year = whole,
            (4, 2) => self.month = whole.filter(|month| (1..=12).contains(month)),
            (4, 3) => date = self.year.take().zip(self.month.take()).zip(whole),
            _ if element == FIRST_ORDER_STATISTICS => self.is_spread = whole.is_some_and(is_spread),
            _ if element == DIFFERENCE_STATISTICS => self.is_difference = whole.is_some(),
            _ => {}
        }
        if let Some(((year, month), day)) = date
            && days_from_1970(year, month, day).is_none()
        {
            return Some(Finding::NoSuchDay([year, month, day]));
        }
        let (value, range) = (value?, self.range(element)?);
        (!range.contains(value)).then_some(Finding::Outside(value, range))
    }

    pub fn text(&self, element: Descriptor, text: &[u8]) -> Option<Finding<'a>> {
        let is_whole = || str::from_utf8(text).ok().and_then(wigos_parts).is_some();
        (element == WIGOS_LOCAL_IDENTIFIER && is_whole()).then_some(Finding::WholeWigosId)
    }
}

impl Finding<'_> {
    /// What is wrong with the value of the field `name`.
    pub fn describe(&self, name: &str) -> String {
        match *self {
            Self::Outside(value, range) => {
                // Those of dates and plain numbers say nothing.
                let is_shown =
                    !["Numeric", "a", "mon", "d", "h", "min", "s"].contains(&range.unit.as_str());
                let unit = if is_shown { format!(" {}", range.unit) } else { String::new() };
                format!("{name} is {value}{unit}, and the plausible range is {}", range.ends())
            }
            Self::NoSuchDay([year, month, day]) => {
                format!("the date {year:04}-{month:02}-{day:02} does not exist")
            }
            Self::WholeWigosId => {
                format!("{name} holds a whole WIGOS identifier, not its last part")
            }
        }
    }
}

/// `it would be plausible in degC or degF`, if there is any such unit.
pub fn plausible_units(range: &Range, figure: f64) -> Option<String> {
    let units = range.units_for(figure);
    (!units.is_empty()).then(|| format!("it would be plausible in {}", alternatives(&units)))
}

/// Series, issuer, issue number and local identifier.
pub fn wigos_parts(text: &str) -> Option<[&str; 4]> {
    let parts: Vec<_> = text.splitn(4, ['-', '‐', '‑', '–', '−']).map(str::trim).collect();
    let is_number = |part: &&str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    <[&str; 4]>::try_from(parts)
        .ok()
        .filter(|it| it[..3].iter().all(is_number) && !it[3].is_empty())
}
