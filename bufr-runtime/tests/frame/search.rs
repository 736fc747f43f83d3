use bufr_runtime::frame::{Header, messages};

use crate::{only, plain, write};

/// The data of each message, or the line of each error.
fn outline(bytes: &[u8]) -> Vec<String> {
    let line = |result: bufr_runtime::Result<bufr_runtime::frame::Message>| match result {
        Ok(message) => format!("{}: {}", message.number().unwrap(), message.data().escape_ascii()),
        Err(error) => error.to_string(),
    };
    messages(bytes).map(line).collect()
}

#[test]
fn either_word_may_stand_inside_a_message() {
    let quoting = write(&Header::new().with_section2(plain(b"inner")), 1, b"BUFR 7777 BUFR");
    assert_eq!(outline(&[quoting, plain(b"next")].concat()), ["1: BUFR 7777 BUFR", "2: next"]);
}

#[test]
fn a_false_start_is_reported_and_loses_nothing() {
    for (start, reason) in [
        (&b"BUFR bulletins resume\r\r\n"[..], "followed by text"),
        (b"BUFR\r\r\n\x03", "cut short"),
        (b"BUFR", "followed by text"),
        (b"BUFR\0\0\x12\0", "edition 0 is obsolete"),
        (b"BUFR\0\0\x12\x01", "edition 1 is obsolete"),
        (b"BUFR\0\0\x40\x05", "edition 5 is unknown"),
        (b"BUFR\0\0\0\x04", "too short"),
        (b"BUFR\0\0\x20\x04", "no 7777"),
        (b"BUFR\0\0\x0c\x047777", "ends before Section 1"),
    ] {
        let lines = outline(&[b"xx", start, &plain(b"a"), &plain(b"b")].concat());
        assert!(lines[0].starts_with("message 1 (byte 2): "), "{lines:?}");
        assert!(lines[0].contains(reason), "{lines:?}");
        assert_eq!(lines[1..], ["2: a", "3: b"]);
    }
}

#[test]
fn a_wrong_section_length_is_named() {
    let good = write(&Header::new().with_section2(b"ab"), 1, b"data");
    for (section, at) in [(1, 10), (2, 32), (3, 38), (4, 49)] {
        for length in [3, 200] {
            let mut bytes = good.clone();
            bytes[at] = length;
            let lines = outline(&[bytes, plain(b"a")].concat());
            let reason = format!("Section {section} states a length of {length} bytes");
            assert!(lines[0].contains(&reason), "{lines:?}");
            assert_eq!(lines[1..], ["2: a"]);
        }
    }
}

#[test]
fn each_of_two_damaged_messages_is_reported() {
    let long = plain(&[0; 100]);
    let lines = outline(&[&long[..60], &long[..60], &long, &plain(b"a")].concat());
    assert!(lines[0].starts_with("message 1 (byte 0): there is no 7777"), "{lines:?}");
    assert!(lines[1].starts_with("message 2 (byte 60): there is no 7777"), "{lines:?}");
    assert_eq!((lines.len(), &*lines[3]), (4, "4: a"));
}

#[test]
fn every_truncation_gives_the_earlier_messages_and_one_error() {
    let parts = [
        (&b""[..], plain(b"BUFR text BUFR\0\xff\xff\x04 BUFR\0\0\0\0 BUFR")),
        (b"", write(&Header::new().with_edition(3), 1, b"7777")),
        (b"\0\0\0", plain(b"B")),
        (b"\x01\r\r\n001\r\r\nISMD01 LFPW 210600\r\r\n", plain(b"last")),
    ];
    let (mut file, mut spans) = (Vec::new(), Vec::new());
    for (lead, message) in parts {
        file.extend(lead);
        spans.push(file.len()..file.len() + message.len());
        file.extend(message);
    }
    for cut in 0..=file.len() {
        let mut expected = vec![true; spans.iter().filter(|span| span.end <= cut).count()];
        if spans.iter().any(|span| span.start < cut && cut < span.end) {
            expected.push(false);
        }
        let found: Vec<bool> = messages(&file[..cut]).map(|result| result.is_ok()).collect();
        assert_eq!(found, expected, "cut at {cut}");
    }
}

#[test]
fn stale_padding_that_ends_in_b_is_not_a_message() {
    assert_eq!(outline(&[&plain(b"odd")[..], b"\x17\x80\x03B"].concat()), ["1: odd"]);
}

#[test]
fn headings_are_found_in_their_usual_wrappings() {
    for (lead, expected) in [
        (&b"\x01\r\r\n052\r\r\nISMD01 OKPR 211200\r\r\n"[..], Some("ISMD01 OKPR 211200")),
        (
            b"0000123400\x01\r\r\n00052\r\r\nISND02 LLBD 222200 CCD\r\r\n",
            Some("ISND02 LLBD 222200 CCD"),
        ),
        (b"****0000012345****\nIUSD40 K1G5 010000\n", Some("IUSD40 K1G5 010000")),
        (b"INRX12 KNES 010000 RRA\r\r\n\0\0A\x90", Some("INRX12 KNES 010000 RRA")),
        (b"ISMD01 OKPR 211200\r\r\nNIL=\r\r\n\x03", None),
        (b"ISMD01 OKPR 211200\r\r\n\x03", None),
        (b"ISMD01 OKPR 2112\r\r\n", None),
        (b"", None),
    ] {
        let bytes = [lead, &plain(b"")].concat();
        assert_eq!(only(&bytes).heading().map(|heading| heading.as_str()), expected);
    }
}

#[test]
fn a_heading_has_its_parts_and_belongs_to_one_message() {
    let quoting = plain(b"IUSD40 OKLI 010000\n");
    let bytes = [&b"ISMD01 LIIB 210600 CCA\r\r\n"[..], &quoting, &plain(b"")].concat();
    let found: Vec<_> = messages(&bytes).map(|message| message.unwrap().heading()).collect();
    let heading = found[0].unwrap();
    assert_eq!(
        (heading.designator(), heading.originator(), heading.day_and_time(), heading.indicator()),
        ("ISMD01", "LIIB", "210600", Some("CCA"))
    );
    assert_eq!(found[1], None);
}

#[test]
fn slack_runs_on_from_the_data() {
    let bytes = [&plain(b"data")[..], b"more"].concat();
    let message = only(&bytes);
    assert_eq!(message.data_with_slack(), b"data7777more");
    assert!(message.into_owned().as_message().data_with_slack().starts_with(b"data7777\0\0\0\0"));
}
