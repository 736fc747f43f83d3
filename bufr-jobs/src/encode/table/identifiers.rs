//! A station's identifier in one cell, divided among its fields.

use bufr_tables::selector::{Finder, Selector};

use super::heading::{Heading, Source};
use crate::encode::plausibility::wigos_parts;

pub const WMO_ELEMENTS: [&str; 2] = ["001001", "001002"];
pub const WIGOS_ELEMENTS: [&str; 4] = ["001125", "001126", "001127", "001128"];

/// The forms of identifier that a column may hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct IdForms {
    pub wmo: bool,
    pub wigos: bool,
    /// A call sign or the like, which has one field.
    pub other: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdPart {
    Wmo(usize),
    Wigos(usize),
    Whole,
}

impl IdForms {
    /// The text for one field, which is empty if the identifier has another form.
    pub fn part(self, text: &str, part: IdPart) -> Result<&str, String> {
        let is_digits = |count| text.len() == count && text.bytes().all(|it| it.is_ascii_digit());
        match (wigos_parts(text).filter(|_| self.wigos), part) {
            _ if text.is_empty() => Ok(""),
            (Some(parts), IdPart::Wigos(at)) => Ok(parts[at]),
            (Some(_), _) => Ok(""),
            (_, IdPart::Wmo(at)) if is_digits(5) => Ok([&text[..2], &text[2..]][at]),
            _ if self.wmo && is_digits(5) => Ok(""),
            (_, IdPart::Whole) => Ok(text),
            _ if self.other => Ok(""),
            _ if self.wmo && is_digits(4) => Err(format!(
                "{text} is not WMO's five digits; a spreadsheet may have dropped a leading zero"
            )),
            _ => Err(match (self.wmo, self.wigos) {
                (true, true) => "this is neither WMO's five digits nor a WIGOS identifier".into(),
                (true, false) => {
                    "the sequence has no place for any identifier but WMO's five digits".into()
                }
                _ => {
                    format!("{text:?} is not a WIGOS identifier, which is series-issuer-issue-name")
                }
            }),
        }
    }

    /// A heading for each field. `other` is the selector of the one that takes any other form.
    pub fn headings(self, whole: &Heading, other: &str) -> Vec<Heading> {
        let wmo = (0..).map(IdPart::Wmo).zip(WMO_ELEMENTS).filter(|_| self.wmo);
        let wigos = (0..).map(IdPart::Wigos).zip(WIGOS_ELEMENTS).filter(|_| self.wigos);
        let parts = wmo.chain(wigos).chain(self.other.then_some((IdPart::Whole, other)));
        let heading = |(part, selector): (_, &str)| Heading {
            selector: selector.into(),
            source: Source::Identifier { whole: whole.source.clone().into(), forms: self, part },
            ..whole.clone()
        };
        parts.map(heading).collect()
    }
}

pub fn has_all(finder: &Finder<'_>, elements: &[&str]) -> bool {
    elements.iter().all(|it| Selector::parse(it).is_ok_and(|it| finder.find(&it).is_ok()))
}
