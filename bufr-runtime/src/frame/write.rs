use super::sections::{COMPRESSED, HAS_SECTION2, OBSERVED, SECTION0_LENGTH};
use super::{END, Header, MAX_LENGTH, START};
use crate::rules::subset_count;
use crate::{Descriptor, Error, ErrorKind, Result};

/// Appends one message to `out`, or nothing if it cannot be written.
///
/// `data` is Section 4 after its first four octets.
pub fn write_message(
    header: &Header<'_>,
    descriptors: &[Descriptor],
    subsets: usize,
    data: &[u8],
    out: &mut Vec<u8>,
) -> Result<()> {
    check_edition(header)?;
    let subsets = subset_count(subsets)?;
    let section2_length = header.section2().map_or(0, <[u8]>::len);
    let contents = header.local_octets.len() + section2_length + 2 * descriptors.len() + data.len();
    out.reserve(contents + 64);

    let start = out.len();
    let (is_even, quirks) = (header.edition < 4, header.quirks);
    out.extend_from_slice(START);
    out.extend_from_slice(&[0, 0, 0, header.edition]);
    write_section(out, is_even.then_some(0), |out| write_identification(header, out));
    if let Some(contents) = header.section2() {
        write_section(out, is_even.then_some(0), |out| {
            out.push(0);
            out.extend_from_slice(contents);
        });
    }
    write_section(out, quirks.section3_padding, |out| {
        let [high, low] = subsets.to_be_bytes();
        let flags = flag(header.observed, OBSERVED)
            | flag(header.compressed, COMPRESSED)
            | quirks.section3_flags & !(OBSERVED | COMPRESSED);
        out.extend_from_slice(&[0, high, low, flags]);
        out.extend(descriptors.iter().flat_map(|descriptor| descriptor.to_bits().to_be_bytes()));
    });
    write_section(out, quirks.even_section4.then_some(0), |out| {
        out.push(0);
        out.extend_from_slice(data);
    });
    out.extend_from_slice(END);

    let length = out.len() - start;
    if length > MAX_LENGTH {
        out.truncate(start);
        let cause = format!(
            "the message would take {length} bytes, and BUFR allows {MAX_LENGTH}; \
             put fewer subsets in each message"
        );
        return Err(Error::new(ErrorKind::InvalidInput, cause));
    }
    set_length(&mut out[start + START.len()..start + SECTION0_LENGTH], length);
    Ok(())
}

fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

fn set_length(place: &mut [u8], length: usize) {
    place[..3].copy_from_slice(&(length as u32).to_be_bytes()[1..]);
}

/// Writes a length, then the contents, then `padding` if the length would be odd.
fn write_section(out: &mut Vec<u8>, padding: Option<u8>, contents: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend_from_slice(&[0; 3]);
    contents(out);
    if let Some(octet) = padding
        && (out.len() - start) % 2 == 1
    {
        out.push(octet);
    }
    let length = out.len() - start;
    set_length(&mut out[start..], length);
}

/// Section 1 after its length.
fn write_identification(header: &Header<'_>, out: &mut Vec<u8>) {
    let (centre, sub_centre) = (header.centre.to_be_bytes(), header.sub_centre.to_be_bytes());
    let flags = flag(header.section2.is_some(), HAS_SECTION2)
        | header.quirks.section1_flags & !HAS_SECTION2;
    let time = header.typical_time;
    let is_edition4 = header.edition == 4;

    out.push(header.master_table);
    match header.edition {
        2 => out.extend_from_slice(&centre),
        3 => out.extend_from_slice(&[sub_centre[1], centre[1]]),
        _ => out.extend_from_slice([centre, sub_centre].as_flattened()),
    }
    out.extend_from_slice(&[header.update_sequence, flags, header.category]);
    if is_edition4 {
        out.push(header.international_subcategory);
    }
    out.extend_from_slice(&[header.local_subcategory, header.master_version, header.local_version]);
    if is_edition4 {
        let year = if header.has_short_year { time.year_of_century().into() } else { time.year() };
        out.extend_from_slice(&year.to_be_bytes());
    } else {
        out.push(time.year_of_century());
    }
    out.extend_from_slice(&[time.month(), time.day(), time.hour(), time.minute()]);
    if is_edition4 {
        out.push(time.second());
    }
    out.extend_from_slice(&header.local_octets);
}

/// Refuses a header that would not read back the same.
fn check_edition(header: &Header<'_>) -> Result<()> {
    let Header { edition, centre, sub_centre, typical_time: time, .. } = *header;
    // Missing is all ones at either width.
    let fits_octet = |figure: u16| figure <= 255 || figure == u16::MAX;
    let lack = match edition {
        4 => return Ok(()),
        ..2 | 5.. => {
            let cause = format!("edition {edition} cannot be written; use edition 4, 3 or 2");
            return Err(Error::new(ErrorKind::InvalidInput, cause));
        }
        3 if !fits_octet(centre) => format!("centre {centre}, as it holds up to 255"),
        3 if !fits_octet(sub_centre) => format!("sub-centre {sub_centre}, as it holds up to 255"),
        2 if !matches!(sub_centre, 0 | u16::MAX) => {
            format!("sub-centre {sub_centre}, as it has no such field")
        }
        _ if header.international_subcategory().is_some() => format!(
            "international sub-category {}, as it has no such field",
            header.international_subcategory
        ),
        _ if time.second() != 0 => format!("the typical time {time}, as it has no seconds"),
        _ if time.with_year_of_century(time.year_of_century()) != time => {
            format!("the year {}, as its year of century stands for 1970 to 2069", time.year())
        }
        _ => return Ok(()),
    };
    let cause = format!("edition {edition} cannot hold {lack}; change that or use edition 4");
    Err(Error::new(ErrorKind::InvalidInput, cause))
}
