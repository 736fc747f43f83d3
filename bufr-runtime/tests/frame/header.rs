use bufr_runtime::ErrorKind;
use bufr_runtime::frame::{Header, TypicalTime, write_message};

use crate::{STATION, only, write};

fn sample(edition: u8) -> Header<'static> {
    Header::new()
        .with_edition(edition)
        .with_master_table(10)
        .with_centre(98)
        .with_update_sequence(1)
        .with_category(5)
        .with_local_subcategory(87)
        .with_master_version(13)
        .with_local_version(2)
        .with_typical_time(TypicalTime::new(2012, 10, 31, 6, 45, 0))
}

fn assert_octets(header: &Header, sections: &[&[u8]]) {
    let bytes = sections.concat();
    assert_eq!(write(header, 258, &[0xab]), bytes);
    let message = only(&bytes);
    assert_eq!(message.header(), header);
    assert_eq!(message.subset_count(), 258);
    assert_eq!(message.descriptors().collect::<Vec<_>>(), STATION);
    assert_eq!(message.data()[0], 0xab);
}

#[test]
fn edition_4_has_its_octets_in_place_and_no_padding() {
    let header = sample(4)
        .with_centre(0x0102)
        .with_sub_centre(0x0304)
        .with_international_subcategory(7)
        .with_typical_time(TypicalTime::new(2012, 10, 31, 6, 45, 59))
        .with_compression(true)
        .with_local_octets(&[9])
        .with_section2(b"x");
    let section1 =
        [0, 0, 23, 10, 1, 2, 3, 4, 1, 0x80, 5, 7, 87, 13, 2, 7, 220, 10, 31, 6, 45, 59, 9];
    let section3 = [0, 0, 11, 0, 1, 2, 0xc0, 1, 1, 1, 2];
    assert_octets(
        &header,
        &[b"BUFR\0\0\x38\x04", &section1, b"\0\0\x05\0x", &section3, b"\0\0\x05\0\xab7777"],
    );
}

#[test]
fn editions_2_and_3_differ_in_the_centre_and_pad_to_even_lengths() {
    for (header, centre) in
        [(sample(3).with_sub_centre(4), [4, 98]), (sample(2).with_centre(0x0162), [1, 98])]
    {
        let section0 = [b'B', b'U', b'F', b'R', 0, 0, 48, header.edition()];
        let rest = [1, 0, 5, 87, 13, 2, 12, 10, 31, 6, 45, 0];
        let section3 = [0, 0, 12, 0, 1, 2, 0, 1, 1, 1, 2, 0];
        assert_octets(
            &header.with_observed(false),
            &[&section0, &[0, 0, 18, 10], &centre, &rest, &section3, b"\0\0\x06\0\xab\x007777"],
        );
    }
}

#[test]
fn an_empty_section_2_is_not_an_absent_one() {
    let header = Header::new().with_section2(Vec::new());
    assert_eq!(only(&write(&header, 0, &[])).header().section2(), Some(&[][..]));
    assert_eq!(only(&write(&header.without_section2(), 0, &[])).header().section2(), None);
}

#[test]
fn the_year_of_century_is_kept_and_pivots_at_70() {
    for (octet, year) in [(0, 2000), (100, 2000), (69, 2069), (70, 1970), (99, 1999), (112, 2012)] {
        let time = TypicalTime::new(0, 1, 1, 0, 0, 0).with_year_of_century(octet);
        let bytes = write(&sample(3).with_typical_time(time), 0, &[]);
        assert_eq!(bytes[8 + 12], octet);
        let read = only(&bytes).header().typical_time();
        assert_eq!((read.year(), read.year_of_century()), (year, octet));
    }
}

#[test]
fn a_new_header_can_be_written_in_every_edition() {
    for (edition, centre) in [(2, 65535), (3, 255), (4, 65535)] {
        let bytes = write(&Header::new().with_edition(edition), 0, &[]);
        let header = only(&bytes).header().clone().into_owned();
        assert_eq!((header.centre(), header.typical_time()), (centre, TypicalTime::default()));
    }
}

#[test]
fn what_cannot_be_written_is_named_and_leaves_nothing_behind() {
    let at = |year, second| sample(3).with_typical_time(TypicalTime::new(year, 1, 1, 0, 0, second));
    for (header, subsets, length, reason) in [
        (sample(1), 1, 0, "edition 1 cannot be written"),
        (sample(5), 1, 0, "edition 5 cannot be written"),
        (sample(3).with_centre(256), 1, 0, "centre 256"),
        (sample(3).with_sub_centre(256), 1, 0, "sub-centre 256"),
        (sample(2).with_sub_centre(1), 1, 0, "sub-centre 1"),
        (sample(3).with_international_subcategory(0), 1, 0, "international sub-category 0"),
        (at(2020, 1), 1, 0, "no seconds"),
        (at(1969, 0), 1, 0, "year 1969"),
        (at(2070, 0), 1, 0, "year 2070"),
        (sample(4), 65536, 0, "at most 65535 subsets"),
        (sample(4), 1, (1 << 24) - 49, "16777216 bytes"),
    ] {
        let mut out = b"kept".to_vec();
        let error = write_message(&header, &STATION, subsets, &vec![0; length], &mut out);
        let error = error.unwrap_err();
        assert!(error.reason().contains(reason), "{error}");
        assert_eq!((error.kind(), &out[..]), (ErrorKind::InvalidInput, &b"kept"[..]));
    }
}

#[test]
fn the_longest_message_reads_back() {
    let bytes = write(&Header::new(), 65535, &vec![0; (1 << 24) - 50]);
    assert_eq!(bytes[4..7], [0xff; 3]);
    assert_eq!(only(&bytes).data().len(), (1 << 24) - 50);
}

#[test]
fn a_short_year_in_edition_4_is_read_in_full_and_written_back_short() {
    let dated = |year| sample(4).with_typical_time(TypicalTime::new(year, 1, 21, 6, 0, 0));
    for (stated, year) in
        [(25, 2025), (96, 1996), (0, 2000), (100, 2000), (125, 2025), (1825, 1825)]
    {
        let bytes = write(&dated(stated), 1, &[0]);
        let header = only(&bytes).header().clone();
        assert_eq!(header.typical_time().year(), year);
        assert_eq!(write(&header, 1, &[0]), bytes);
        let redated = header.with_typical_time(dated(2026).typical_time());
        assert_eq!(write(&redated, 1, &[0]), write(&dated(2026), 1, &[0]));
    }
    let undated = write(&Header::new(), 1, &[0]);
    assert_eq!(only(&undated).header().typical_time().year(), 0);
}
