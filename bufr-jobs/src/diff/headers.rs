//! The differences between two headers.

use bufr_tables::selector::HEADER;
use bufr_tables::text::counted;
use bufr_typed::Message;

use crate::digits::push_hex;

const TYPICAL_TIME: &str = "header.typical_time";
const LOCAL_OCTETS: &str = "header.local_octets";
const SECTION2: &str = "header.section2";
const DESCRIPTORS: &str = "header.descriptors";

/// So many octets or descriptors are shown, from the first that differs.
const MOST_SHOWN: usize = 8;

pub fn names() -> impl Iterator<Item = &'static str> {
    HEADER.iter().map(|it| it.0).chain([TYPICAL_TIME, LOCAL_OCTETS, SECTION2, DESCRIPTORS])
}

/// Each field that differs, with its two values. Padding and reserved bits are not compared.
pub fn differences(a: &Message<'_>, b: &Message<'_>) -> Vec<(&'static str, [String; 2])> {
    let headers = [a.header(), b.header()];
    let mut all = Vec::new();
    if headers[0] != headers[1] {
        for (name, field) in HEADER {
            let shown = |figure: Option<u16>| match figure {
                Some(figure) if name.starts_with("header.is_") => (figure == 1).to_string(),
                Some(figure) => figure.to_string(),
                None => "missing".into(),
            };
            all.push((name, headers.map(field).map(shown)));
        }
        all.push((TYPICAL_TIME, headers.map(|it| it.typical_time().to_string())));
        all.push((LOCAL_OCTETS, excerpts(headers.map(|it| it.local_octets()), hex)));
        all.push(match headers.map(|it| it.section2()) {
            [Some(a), Some(b)] => (SECTION2, excerpts([a, b], hex)),
            each => {
                let length = |it: &[u8]| counted(it.len(), "octet");
                (SECTION2, each.map(|it| it.map_or("none".into(), length)))
            }
        });
    }
    if a.descriptor_bytes() != b.descriptor_bytes() {
        let [a, b] = [a, b].map(|it| Vec::from_iter(it.descriptors()));
        let list = |all: &[_]| Vec::from_iter(all.iter().map(ToString::to_string)).join(" ");
        all.push((DESCRIPTORS, excerpts([&a[..], &b[..]], list)));
    }
    all.retain(|(_, [a, b])| a != b);
    all
}

/// Both lists, or of long ones the part where they start to differ.
fn excerpts<T: PartialEq>(lists @ [a, b]: [&[T]; 2], show: impl Fn(&[T]) -> String) -> [String; 2] {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let start = if common < MOST_SHOWN { 0 } else { common - 1 };
    lists.map(|list| {
        let end = list.len().min(start + MOST_SHOWN);
        let dots = |is_cut: bool| if is_cut { "…" } else { "" };
        match list {
            [] => "none".into(),
            _ => {
                format!("{}{}{}", dots(start > 0), show(&list[start..end]), dots(end < list.len()))
            }
        }
    })
}

fn hex(octets: &[u8]) -> String {
    let mut digits = Vec::new();
    push_hex(&mut digits, octets);
    String::from_utf8_lossy(&digits).into_owned()
}
