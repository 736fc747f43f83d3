//! Columns that come from a message's header, or from a row's place.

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

type Getter = fn(&Header<'_>) -> Option<u16>;

pub(super) const HEADER: [(&str, Getter); 12] = [
    ("header.edition", |it| Some(it.edition().into())),
    ("header.master_table", |it| Some(it.master_table().into())),
    ("header.centre", |it| Some(it.centre())),
    ("header.sub_centre", |it| Some(it.sub_centre())),
    ("header.update_sequence", |it| Some(it.update_sequence().into())),
    ("header.category", |it| Some(it.category().into())),
    ("header.international_subcategory", |it| it.international_subcategory().map(u16::from)),
    ("header.local_subcategory", |it| Some(it.local_subcategory().into())),
    ("header.master_version", |it| Some(it.master_version().into())),
    ("header.local_version", |it| Some(it.local_version().into())),
    ("header.is_observed", |it| Some(it.is_observed().into())),
    ("header.is_compressed", |it| Some(it.is_compressed().into())),
];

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

/// What reads the header's field that the selector `name` stands for.
pub fn header_number(name: &str) -> Option<Getter> {
    HEADER.iter().find(|&&(own, _)| own == name).map(|&(_, getter)| getter)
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
