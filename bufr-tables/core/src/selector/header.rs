//! The fields of a header, by the names that selectors give them.

use bufr_runtime::frame::Header;

pub type HeaderField = fn(&Header<'_>) -> Option<u16>;

pub const HEADER: [(&str, HeaderField); 12] = [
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

/// What reads the field of this name.
pub fn header_field(name: &str) -> Option<HeaderField> {
    HEADER.iter().find(|&&(own, _)| own == name).map(|&(_, field)| field)
}
