//! Where the sections of one message lie, and the header that they hold.

use std::borrow::Cow;

use super::{END, Header, Quirks, TypicalTime};
use crate::{Error, ErrorKind, Result};

pub(super) const SECTION0_LENGTH: usize = 8;
/// Sections 2 and 4 start with three octets of length and a reserved one.
pub(super) const SECTION_PREFIX: usize = 4;
/// In Section 3 the count of subsets and the flags follow those four.
pub(super) const SECTION3_PREFIX: usize = 7;

pub(super) const HAS_SECTION2: u8 = 0x80;
pub(super) const OBSERVED: u8 = 0x80;
pub(super) const COMPRESSED: u8 = 0x40;

/// The length of Section 1 without local octets.
#[inline]
const fn section1_prefix(edition: u8) -> usize {
    if edition == 4 { 22 } else { 17 }
}

#[inline]
pub(super) fn stated_length([high, middle, low]: [u8; 3]) -> usize {
    u32::from_be_bytes([0, high, middle, low]) as usize
}

/// Offsets from the start of a message, checked against its length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sections {
    /// Equal to `section3` where there is no Section 2.
    pub section2: u32,
    pub section3: u32,
    pub section4: u32,
    pub data_end: u32,
    pub length: u32,
}

impl Sections {
    /// Walks a message of edition 2, 3 or 4 that runs from `BUFR` to `7777`.
    #[inline]
    pub fn locate(message: &[u8], edition: u8) -> Result<Self> {
        let body = &message[..message.len() - END.len()];
        let section2 = section_end(body, 1, SECTION0_LENGTH, section1_prefix(edition))?;
        let flags = body[SECTION0_LENGTH + if edition == 4 { 9 } else { 7 }];
        let section3 = match flags & HAS_SECTION2 {
            0 => section2,
            _ => section_end(body, 2, section2, SECTION_PREFIX)?,
        };
        let section4 = section_end(body, 3, section3, SECTION3_PREFIX)?;
        let data_end = section_end(body, 4, section4, SECTION_PREFIX)?;
        Ok(Self {
            section2: section2 as u32,
            section3: section3 as u32,
            section4: section4 as u32,
            data_end: data_end as u32,
            length: message.len() as u32,
        })
    }

    /// The data category, without reading the rest of the header.
    #[inline]
    pub fn category(message: &[u8], edition: u8) -> u8 {
        message[SECTION0_LENGTH + if edition == 4 { 10 } else { 8 }]
    }

    /// Reads the header of the message that these sections were located in.
    #[inline(always)]
    pub fn header(self, message: &[u8]) -> Header<'_> {
        let edition = message[SECTION0_LENGTH - 1];
        let (section2, section3) = (self.section2 as usize, self.section3 as usize);
        let (section4, data_end) = (self.section4 as usize, self.data_end as usize);

        // Indexed by octet number, from 1. In older editions the last few belong to later sections.
        let octet = &message[SECTION0_LENGTH - 1..][..23];
        let pair = |first: usize| u16::from_be_bytes([octet[first], octet[first + 1]]);
        let (centre, sub_centre) = match edition {
            2 => (pair(5), 0),
            3 => (octet[6].into(), octet[5].into()),
            _ => (pair(5), pair(7)),
        };
        let (figures, typical_time): ([u8; 7], _) = if edition == 4 {
            (
                [octet[9], octet[10], octet[11], octet[12], octet[13], octet[14], octet[15]],
                TypicalTime::new(pair(16), octet[18], octet[19], octet[20], octet[21], octet[22]),
            )
        } else {
            (
                [octet[7], octet[8], octet[9], u8::MAX, octet[10], octet[11], octet[12]],
                TypicalTime::new(0, octet[14], octet[15], octet[16], octet[17], 0)
                    .with_year_of_century(octet[13]),
            )
        };
        let in_full = if edition == 4 { typical_time.with_short_year(pair(16)) } else { None };
        let [update_sequence, flags, category, international, local, master_version, local_version] =
            figures;

        let local_octets = match &message[SECTION0_LENGTH + section1_prefix(edition)..section2] {
            [0] if edition < 4 => &[],
            octets => octets,
        };
        let data_flags = message[section3 + SECTION3_PREFIX - 1];
        // Section 3 is odd by nature, so it tells whether the producer pads.
        let pads = (section4 - section3).is_multiple_of(2);
        Header {
            edition,
            master_table: octet[4],
            centre,
            sub_centre,
            update_sequence,
            category,
            international_subcategory: international,
            local_subcategory: local,
            master_version,
            is_version_named: super::header::Uncompared(true),
            local_version,
            typical_time: in_full.unwrap_or(typical_time),
            has_short_year: in_full.is_some(),
            observed: data_flags & OBSERVED != 0,
            compressed: data_flags & COMPRESSED != 0,
            quirks: Quirks {
                section1_flags: flags & !HAS_SECTION2,
                section3_flags: data_flags & !(OBSERVED | COMPRESSED),
                section3_padding: pads.then(|| message[section4 - 1]),
                even_section4: pads && (data_end - section4).is_multiple_of(2),
            },
            local_octets: Cow::Borrowed(local_octets),
            section2: message.get(section2 + SECTION_PREFIX..section3).map(Cow::Borrowed),
        }
    }
}

#[inline(always)]
fn section_end(body: &[u8], section: u8, start: usize, least: usize) -> Result<usize> {
    if let Some(&[high, middle, low, _]) = body.get(start..start + SECTION_PREFIX) {
        let end = start + stated_length([high, middle, low]);
        if start + least <= end && end <= body.len() {
            return Ok(end);
        }
    }
    Err(wrong_length(&body[start..], section, least))
}

#[cold]
fn wrong_length(rest: &[u8], section: u8, least: usize) -> Error {
    let left = rest.len();
    let cause = match rest.first_chunk().map(|&octets| stated_length(octets)) {
        None => format!("the message ends before Section {section}"),
        Some(length) if length < least => {
            format!("Section {section} states a length of {length} bytes, but needs {least}")
        }
        Some(length) => format!(
            "Section {section} states a length of {length} bytes, but the message has {left} left"
        ),
    };
    Error::new(ErrorKind::Framing, cause)
}
