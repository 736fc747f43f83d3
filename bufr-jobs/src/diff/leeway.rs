//! The differences that do not count: those within a tolerance, and those of ignored fields.

use std::collections::HashMap;

use bufr_tables::selector::{Selector, find_outside};
use bufr_tables::text::did_you_mean;
use bufr_typed::Decimal;
use bufr_typed::tables::ElementKind;
use bufr_typed::untyped::{Role, Subset, Value};

use super::{Options, headers};
use crate::Error;

/// Table B's classes of identifiers and of times, where no number is near another.
const EXACT_CLASSES: [u8; 2] = [1, 4];

/// How far numbers may differ: those of one field, or all measurements.
#[derive(Clone, Debug)]
pub struct Tolerance {
    selector: Option<String>,
    amount: Amount,
}

#[derive(Clone, Copy, Debug)]
pub enum Amount {
    /// In the field's unit.
    Absolute(Decimal),
    /// Of the greater magnitude.
    Percent(Decimal),
}

impl Tolerance {
    /// Reads `0.01`, `2%` or `air_temperature=0.1`.
    ///
    /// # Errors
    ///
    /// If the amount is not a number of 0 or more.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let sign = find_outside(text, |it| it == '=');
        let amount = text[sign.map_or(0, |at| at + 1)..].trim();
        let number = |text: &str| text.trim().parse().ok().filter(|it: &Decimal| it.digits() >= 0);
        let amount = match amount.strip_suffix('%') {
            Some(percent) => number(percent).map(Amount::Percent),
            None => number(amount).map(Amount::Absolute),
        };
        Ok(Self {
            selector: sign.map(|at| text[..at].trim().to_owned()),
            amount: amount.ok_or(
                "expected an amount of 0 or more, such as 0.01, 2% or air_temperature=0.1",
            )?,
        })
    }
}

impl Amount {
    /// Worked in decimal, as in doubles 273.25 − 273.15 is more than 0.1.
    fn covers(self, a: Decimal, b: Decimal) -> bool {
        let gap = gap(a, b);
        match self {
            Self::Absolute(most) => gap <= most.to_f64(),
            Self::Percent(most) => {
                let greater = if a.to_f64().abs() > b.to_f64().abs() { a } else { b };
                let digits = i128::from(greater.digits()) * i128::from(most.digits());
                gap <= nearest(digits, i32::from(greater.scale()) + i32::from(most.scale()) + 2)
            }
        }
    }
}

/// The double nearest to the distance between two numbers.
pub fn gap(a: Decimal, b: Decimal) -> f64 {
    let scale = a.scale().max(b.scale());
    let digits = |it: Decimal| {
        10_i128.checked_pow(scale.abs_diff(it.scale()).into())?.checked_mul(it.digits().into())
    };
    match digits(a).zip(digits(b)).and_then(|(a, b)| a.checked_sub(b)) {
        Some(digits) => nearest(digits, scale.into()),
        None => (a.to_f64() - b.to_f64()).abs(),
    }
}

/// The double nearest to the magnitude of these digits, of which `scale` are decimals.
fn nearest(digits: i128, scale: i32) -> f64 {
    match (i64::try_from(digits.unsigned_abs()), i16::try_from(scale)) {
        (Ok(digits), Ok(scale)) => Decimal::new(digits, scale).to_f64(),
        _ => digits.unsigned_abs() as f64 / 10_f64.powi(scale),
    }
}

/// A selector with its tolerance, or with none if its values are ignored.
struct Rule<'a> {
    selector: &'a str,
    amount: Option<Amount>,
    /// `None` until it is tried, and then the reason for as long as it has found nothing.
    outcome: Option<Result<(), String>>,
}

pub struct Leeway<'a> {
    general: Option<Amount>,
    rules: Vec<Rule<'a>>,
    ignored_headers: Vec<&'static str>,
}

impl<'a> Leeway<'a> {
    pub fn new(options: &'a Options) -> Result<Self, Error> {
        let mut leeway = Self { general: None, rules: Vec::new(), ignored_headers: Vec::new() };
        for Tolerance { selector, amount } in &options.tolerances {
            match selector {
                Some(selector) => leeway.add_rule(selector, Some(*amount))?,
                None => leeway.general = Some(*amount),
            }
        }
        for selector in options.ignored.iter().map(|it| it.trim()) {
            let name = selector.to_lowercase();
            if name == "header" {
                leeway.ignored_headers.extend(headers::names());
            } else if name.starts_with("header.") {
                let field = headers::names().find(|&it| it == name).ok_or_else(|| {
                    let advice = did_you_mean(&name, headers::names());
                    Error::Usage(format!("the header has no field {selector:?}{advice}"))
                })?;
                leeway.ignored_headers.push(field);
            } else {
                leeway.add_rule(selector, None)?;
            }
        }
        Ok(leeway)
    }

    fn add_rule(&mut self, selector: &'a str, amount: Option<Amount>) -> Result<(), Error> {
        let parsed = Selector::parse(selector).map_err(Error::Usage)?;
        let cause = if selector.to_lowercase().starts_with("header.") {
            "the header has no tolerance; use --ignore"
        } else if amount.is_some() && parsed.alternatives.iter().any(|it| it.unit.is_some()) {
            "a tolerance is in the field's own unit; leave the unit out"
        } else {
            self.rules.push(Rule { selector, amount, outcome: None });
            return Ok(());
        };
        Err(Error::Usage(format!("{selector:?}: {cause}")))
    }

    pub fn ignores_header(&self, field: &str) -> bool {
        self.ignored_headers.contains(&field)
    }

    /// The rules as they apply to one subset.
    pub fn of_subset(&mut self, subset: Subset<'_>) -> SubsetLeeway {
        let mut by_index = HashMap::new();
        for rule in &mut self.rules {
            let outcome = subset.select(rule.selector).map(|values| {
                by_index.extend(values.map(|value| (value.index(), rule.amount)));
            });
            if rule.outcome.is_none() || outcome.is_ok() {
                rule.outcome = Some(outcome.map_err(|error| error.reason().to_owned()));
            }
        }
        SubsetLeeway { general: self.general, by_index }
    }

    /// A warning for each selector that no template knew.
    pub fn unmatched(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().filter_map(|rule| Some(rule.outcome.as_ref()?.as_ref().err()?.as_str()))
    }
}

pub struct SubsetLeeway {
    general: Option<Amount>,
    /// For the values that a selector names: the tolerance, or none if they are ignored.
    by_index: HashMap<usize, Option<Amount>>,
}

impl SubsetLeeway {
    pub fn ignores(&self, value: Value<'_>) -> bool {
        matches!(self.by_index.get(&value.index()), Some(None))
    }

    /// Whether `other` is near enough to a value of this subset.
    pub fn tolerates(&self, value: Value<'_>, other: Value<'_>) -> bool {
        let Some((a, b)) = value.decimal().zip(other.decimal()) else { return false };
        let is_measurement = || {
            let element =
                if value.role() == Role::Marker { value.describes() } else { Some(value) };
            element.is_some_and(|it| {
                it.role() == Role::Element
                    && it.field().kind() == ElementKind::Number
                    && !EXACT_CLASSES.contains(&it.descriptor().x())
                    && !it.descriptor().is_operator_qualifier()
            })
        };
        let own = self.by_index.get(&value.index()).copied().flatten();
        own.or(self.general.filter(|_| is_measurement())).is_some_and(|it| it.covers(a, b))
    }
}
