//! Columns that come from a message's header, or from a row's place.

use bufr_tables_core::selector::HEADER;

use crate::Header;

/// A number that is not in the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metadata {
    Zero,
    Message,
    Subset,
    Item,
    /// An index into [`HEADER`].
    Header(usize),
    /// The year, month, day, hour, minute or second.
    TypicalTime(usize),
}

impl Metadata {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "message" => Some(Self::Message),
            "subset" => Some(Self::Subset),
            "item" => Some(Self::Item),
            _ => HEADER.iter().position(|&(own, _)| own == name).map(Self::Header),
        }
    }
}

pub(super) fn typical_time(header: &Header<'_>, element: usize) -> f64 {
    let time = header.typical_time();
    match element.checked_sub(1) {
        None => time.year().into(),
        Some(later) => {
            [time.month(), time.day(), time.hour(), time.minute(), time.second()][later].into()
        }
    }
}
