//! A message's header as a JSON object, and back.

use std::io::{self, Write};

use bufr_runtime::frame::Quirks;
use bufr_typed::{Header, TypicalTime};

use super::{Fault, Keys, Token, Tokens};
use crate::digits::{push_hex, push_integer, push_time};

const KEYS: &[&str] = &[
    "edition",
    "master_table",
    "centre",
    "sub_centre",
    "update_sequence",
    "category",
    "international_subcategory",
    "local_subcategory",
    "master_version",
    "local_version",
    "typical_time",
    "observed",
    "compressed",
    "local_octets",
    "section2",
    "quirks",
];

const QUIRK_KEYS: &[&str] = &[
    "year_of_century",
    "short_year",
    "section1_flags",
    "section3_flags",
    "section3_padding",
    "even_section4",
];

/// Appends the object, whose closing brace stands after `margin`.
pub fn push(out: &mut Vec<u8>, header: &Header<'_>, margin: &str) {
    // Writing to memory cannot fail.
    let _ = write(out, header, margin);
}

fn write(out: &mut Vec<u8>, header: &Header<'_>, margin: &str) -> io::Result<()> {
    let key = |out: &mut Vec<u8>, after: &str, key: &str| {
        for piece in [after, "\n", margin, "  \"", key, "\": "] {
            out.extend_from_slice(piece.as_bytes());
        }
    };
    key(out, "{", "edition");
    push_integer(out, header.edition());
    for (name, figure) in [
        ("master_table", Some(header.master_table().into())),
        ("centre", Some(header.centre())),
        ("sub_centre", Some(header.sub_centre())),
        ("update_sequence", Some(header.update_sequence().into())),
        ("category", Some(header.category().into())),
        ("international_subcategory", header.international_subcategory().map(u16::from)),
        ("local_subcategory", Some(header.local_subcategory().into())),
        ("master_version", Some(header.master_version().into())),
        ("local_version", Some(header.local_version().into())),
    ] {
        key(out, ",", name);
        match figure {
            Some(figure) => push_integer(out, figure),
            None => out.extend_from_slice(b"null"),
        }
    }
    key(out, ",", "typical_time");
    out.push(b'"');
    push_time(out, header.typical_time());
    out.push(b'"');
    for (name, is_set) in
        [("observed", header.is_observed()), ("compressed", header.is_compressed())]
    {
        key(out, ",", name);
        out.extend_from_slice(if is_set { b"true" } else { b"false" });
    }
    let local_octets = Some(header.local_octets()).filter(|octets| !octets.is_empty());
    for (name, octets) in [("local_octets", local_octets), ("section2", header.section2())] {
        if let Some(octets) = octets {
            key(out, ",", name);
            out.push(b'"');
            push_hex(out, octets);
            out.push(b'"');
        }
    }
    let quirks = quirks(header);
    if !quirks.is_empty() {
        write!(out, ",\n{margin}  \"quirks\": {{{}}}", quirks.join(", "))?;
    }
    write!(out, "\n{margin}}}")
}

fn or_null(figure: Option<u8>) -> String {
    figure.map_or("null".into(), |figure| figure.to_string())
}

/// The members for what differs from the edition's usual way.
fn quirks(header: &Header<'_>) -> Vec<String> {
    let (own, usual) = (header.quirks(), Quirks::of_edition(header.edition()));
    let time = header.typical_time();
    let usual_octet = TypicalTime::new(time.year(), 1, 1, 0, 0, 0).year_of_century();
    let mut members = Vec::new();
    if time.year_of_century() != usual_octet {
        members.push(format!("\"year_of_century\": {}", time.year_of_century()));
    }
    if header.has_short_year() {
        members.push("\"short_year\": true".into());
    }
    if own.section1_flags != usual.section1_flags {
        members.push(format!("\"section1_flags\": {}", own.section1_flags));
    }
    if own.section3_flags != usual.section3_flags {
        members.push(format!("\"section3_flags\": {}", own.section3_flags));
    }
    if own.section3_padding != usual.section3_padding {
        members.push(format!("\"section3_padding\": {}", or_null(own.section3_padding)));
    }
    if own.even_section4 != usual.even_section4 {
        members.push(format!("\"even_section4\": {}", own.even_section4));
    }
    members
}

/// The quirks that a document states. They are applied last, as they depend on the edition and the time.
#[derive(Default)]
struct QuirkOverrides {
    year_of_century: Option<u8>,
    short_year: bool,
    section1_flags: u8,
    section3_flags: u8,
    section3_padding: Option<Option<u8>>,
    even_section4: Option<bool>,
}

/// Reads the object that starts at the current token.
pub fn read(tokens: &mut Tokens<'_>) -> Result<Header<'static>, Fault> {
    let (mut header, mut stated) = (Header::new(), QuirkOverrides::default());
    let mut keys = Keys::of(tokens, KEYS)?;
    while let Some(key) = keys.next(tokens)? {
        header = read_member(tokens, key, header, &mut stated).map_err(|it| it.within(key))?;
    }
    let usual = Quirks::of_edition(header.edition());
    let quirks = Quirks {
        section1_flags: stated.section1_flags,
        section3_flags: stated.section3_flags,
        section3_padding: stated.section3_padding.unwrap_or(usual.section3_padding),
        even_section4: stated.even_section4.unwrap_or(usual.even_section4),
    };
    // The octet is only another spelling of the year, so an edited year wins.
    let time = header.typical_time();
    let respelled = stated.year_of_century.map(|octet| time.with_year_of_century(octet));
    let time = respelled.filter(|respelled| respelled.year() == time.year()).unwrap_or(time);
    Ok(header.with_typical_time(time).with_short_year(stated.short_year).with_quirks(quirks))
}

fn read_member(
    tokens: &mut Tokens<'_>,
    key: &str,
    header: Header<'static>,
    quirks: &mut QuirkOverrides,
) -> Result<Header<'static>, Fault> {
    let is_null = tokens.token() == Token::Null;
    Ok(match key {
        "edition" => match tokens.whole(4) {
            Ok(edition @ 2..) => header.with_edition(edition),
            _ => return Err(tokens.unexpected("2, 3 or 4")),
        },
        "master_table" => header.with_master_table(tokens.whole(u8::MAX)?),
        "centre" => header.with_centre(tokens.whole(u16::MAX)?),
        "sub_centre" => header.with_sub_centre(tokens.whole(u16::MAX)?),
        "update_sequence" => header.with_update_sequence(tokens.whole(u8::MAX)?),
        "category" => header.with_category(tokens.whole(u8::MAX)?),
        "international_subcategory" | "local_octets" | "section2" | "quirks" if is_null => header,
        "international_subcategory" => {
            header.with_international_subcategory(tokens.whole(u8::MAX)?)
        }
        "local_subcategory" => header.with_local_subcategory(tokens.whole(u8::MAX)?),
        "master_version" => header.with_master_version(tokens.whole(u8::MAX)?),
        "local_version" => header.with_local_version(tokens.whole(u8::MAX)?),
        "typical_time" => {
            let time = parse_time(tokens.text()).filter(|_| tokens.token() == Token::String);
            let refusal = || tokens.unexpected("a time in UTC, such as \"2024-02-29T06:30:00Z\"");
            header.with_typical_time(time.ok_or_else(refusal)?)
        }
        "observed" => header.with_observed(tokens.boolean()?),
        "compressed" => header.with_compression(tokens.boolean()?),
        "local_octets" => header.with_local_octets(tokens.octets()?),
        "section2" => header.with_section2(tokens.octets()?),
        _ => {
            let mut keys = Keys::of(tokens, QUIRK_KEYS)?;
            while let Some(key) = keys.next(tokens)? {
                read_quirk(tokens, key, quirks).map_err(|it| it.within(key))?;
            }
            header
        }
    })
}

fn read_quirk(tokens: &Tokens<'_>, key: &str, quirks: &mut QuirkOverrides) -> Result<(), Fault> {
    match key {
        "year_of_century" => quirks.year_of_century = Some(tokens.whole(u8::MAX)?),
        "short_year" => quirks.short_year = tokens.boolean()?,
        "section1_flags" => quirks.section1_flags = tokens.whole(127)?,
        "section3_flags" => quirks.section3_flags = tokens.whole(63)?,
        "section3_padding" if tokens.token() == Token::Null => quirks.section3_padding = Some(None),
        "section3_padding" => quirks.section3_padding = Some(Some(tokens.whole(u8::MAX)?)),
        _ => quirks.even_section4 = Some(tokens.boolean()?),
    }
    Ok(())
}

/// Reads `2024-02-29T06:30:00Z`, and the same with a space, no seconds or no zone. The parts need
/// not make a date, as in some producers' messages they do not.
fn parse_time(text: &str) -> Option<TypicalTime> {
    let text = text.trim();
    let text = text.strip_suffix(['Z', 'z']).or(text.strip_suffix("+00:00")).unwrap_or(text);
    let (date, clock) = text.strip_suffix(".000").unwrap_or(text).split_once(['T', 't', ' '])?;
    let (year, month_and_day) = date.split_once('-').filter(|(year, _)| year.len() >= 4)?;
    let (month, day) = month_and_day.split_once('-')?;
    let (hour, rest) = clock.split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    let [month, day, hour, minute, second] =
        [month, day, hour, minute, second].map(|it| it.parse().ok());
    Some(TypicalTime::new(year.parse().ok()?, month?, day?, hour?, minute?, second?))
}

/// Whether the time is on the calendar, or is the zeros that stand for none.
pub fn is_plausible(time: TypicalTime) -> bool {
    let year = time.year();
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    let days = match time.month() {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return (time.month(), time.day(), time.hour(), time.minute()) == (0, 0, 0, 0),
    };
    (1..=days).contains(&time.day())
        && time.hour() < 24
        && time.minute() < 60
        && time.second() <= 60
}
