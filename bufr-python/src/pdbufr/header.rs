//! ecCodes' keys for Sections 0 to 3, in its order.

use bufr_typed::{Descriptor, Message};

use super::frame::Scalar;

/// A key, with its first bit and its width in the contents of ECMWF's Section 2.
type Bits = (&'static str, usize, usize);

const BEFORE_RDBTIME: [Bits; 12] = [
    ("rdbType", 0, 8),
    ("oldSubtype", 8, 8),
    ("localYear", 16, 12),
    ("localMonth", 28, 4),
    ("localDay", 32, 6),
    ("localHour", 38, 5),
    ("localMinute", 43, 6),
    ("localSecond", 49, 6),
    ("rdbtimeDay", 272, 6),
    ("rdbtimeHour", 278, 5),
    ("rdbtimeMinute", 283, 6),
    ("rdbtimeSecond", 289, 6),
];

const AFTER_RDBTIME: [Bits; 15] = [
    ("rectimeDay", 296, 6),
    ("rectimeHour", 302, 5),
    ("rectimeMinute", 307, 6),
    ("rectimeSecond", 313, 6),
    ("restricted", 319, 1),
    ("correction1", 320, 6),
    ("correction1Part", 326, 1),
    ("correction2", 328, 6),
    ("correction2Part", 334, 1),
    ("correction3", 336, 6),
    ("correction3Part", 342, 1),
    ("correction4", 344, 6),
    ("correction4Part", 350, 1),
    ("qualityControl", 352, 8),
    ("newSubtype", 360, 16),
];

/// The keys that are in neither list above.
const OTHERS: &str = "count edition masterTableNumber bufrHeaderCentre bufrHeaderSubCentre \
    updateSequenceNumber dataCategory internationalDataSubCategory dataSubCategory \
    masterTablesVersionNumber localTablesVersionNumber typicalYear typicalYearOfCentury \
    typicalMonth typicalDay typicalHour typicalMinute typicalSecond typicalDate typicalTime \
    rdbtimeTime numberOfSubsets localLatitude localLongitude ident localLongitude1 localLatitude1 \
    localLongitude2 localLatitude2 localNumberOfObservations satelliteID observedData \
    compressedData unexpandedDescriptors";

pub fn is_header_key(name: &str) -> bool {
    let local = BEFORE_RDBTIME.iter().chain(&AFTER_RDBTIME).map(|it| it.0);
    OTHERS.split(' ').chain(local).any(|it| it == name)
}

#[derive(Default)]
struct Fields(Vec<(&'static str, Scalar)>);

impl Fields {
    fn number(&mut self, name: &'static str, number: impl Into<i64>) {
        self.0.push((name, Scalar::Integer(number.into())));
    }

    fn text(&mut self, name: &'static str, text: &str) {
        self.0.push((name, Scalar::Text(text.into())));
    }
}

pub fn header_fields(message: &Message<'_>) -> Vec<(&'static str, Scalar)> {
    let (header, mut fields) = (message.header(), Fields::default());
    let (edition, time) = (header.edition(), header.typical_time());
    fields.number("edition", edition);
    fields.number("masterTableNumber", header.master_table());
    if edition == 3 {
        fields.number("bufrHeaderSubCentre", header.sub_centre());
    }
    fields.number("bufrHeaderCentre", header.centre());
    if edition == 4 {
        fields.number("bufrHeaderSubCentre", header.sub_centre());
    }
    fields.number("updateSequenceNumber", header.update_sequence());
    fields.number("dataCategory", header.category());
    if edition == 4 {
        let figure = header.international_subcategory().unwrap_or(u8::MAX);
        fields.number("internationalDataSubCategory", figure);
    }
    fields.number("dataSubCategory", header.local_subcategory());
    fields.number("masterTablesVersionNumber", header.master_version());
    fields.number("localTablesVersionNumber", header.local_version());
    match edition {
        4 if header.has_short_year() => fields.number("typicalYear", time.year() % 100),
        4 => fields.number("typicalYear", time.year()),
        _ => fields.number("typicalYearOfCentury", time.year_of_century()),
    }
    fields.number("typicalMonth", time.month());
    fields.number("typicalDay", time.day());
    fields.number("typicalHour", time.hour());
    fields.number("typicalMinute", time.minute());
    if edition == 4 {
        fields.number("typicalSecond", time.second());
    }
    if edition > 2 {
        let date = format!("{:04}{:02}{:02}", time.year(), time.month(), time.day());
        fields.text("typicalDate", &date);
        let clock = format!("{:02}{:02}{:02}", time.hour(), time.minute(), time.second());
        fields.text("typicalTime", &clock);
    }
    match header.section2().filter(|it| header.centre() == 98 && it.len() >= 47) {
        Some(section2) => add_ecmwf_fields(&mut fields, section2, message.subset_count()),
        None => fields.number("numberOfSubsets", message.subset_count() as i64),
    }
    fields.number("observedData", header.is_observed());
    fields.number("compressedData", header.is_compressed());
    let figure = |it: Descriptor| {
        let [f, x, y] = [it.f(), it.x(), it.y()].map(i64::from);
        Scalar::Integer(f * 100_000 + x * 1000 + y)
    };
    let descriptors = match Vec::from_iter(message.descriptors().map(figure)) {
        mut one if one.len() == 1 => one.remove(0),
        several => Scalar::List(several.into()),
    };
    fields.0.push(("unexpandedDescriptors", descriptors));
    fields.0
}

fn add_ecmwf_fields(fields: &mut Fields, section2: &[u8], subsets: usize) {
    let bits = |first: usize, width: usize| {
        let bit = |at: usize| i64::from(section2[at / 8] >> (7 - at % 8) & 1);
        (first..first + width).fold(0, |number, at| number << 1 | bit(at))
    };
    let longitude = |first| Scalar::Float((bits(first, 26) - 18_000_000) as f64 / 1e5);
    let latitude = |first| Scalar::Float((bits(first, 25) - 9_000_000) as f64 / 1e5);
    for (name, first, width) in BEFORE_RDBTIME {
        fields.number(name, bits(first, width));
    }
    let clock = format!("{:02}{:02}{:02}", bits(278, 5), bits(283, 6), bits(289, 6));
    fields.text("rdbtimeTime", &clock);
    for (name, first, width) in AFTER_RDBTIME {
        fields.number(name, bits(first, width));
    }
    fields.number("numberOfSubsets", subsets as i64);
    if subsets > 1 || matches!(section2[0], 2 | 3 | 8 | 12 | 30) {
        fields.0.extend([
            ("localLongitude1", longitude(56)),
            ("localLatitude1", latitude(88)),
            ("localLongitude2", longitude(120)),
            ("localLatitude2", latitude(152)),
        ]);
        let is_long = subsets > 255 || matches!(section2[1], 31 | 121..=130 | 255);
        let width = if is_long { 16 } else { 8 };
        fields.number("localNumberOfObservations", bits(184, width));
        fields.number("satelliteID", bits(184 + width, 16));
    } else {
        fields.0.extend([("localLatitude", latitude(88)), ("localLongitude", longitude(56))]);
        let ident = section2[15..23].iter().take_while(|&&it| it != 0).map(|&it| char::from(it));
        fields.text("ident", ident.collect::<String>().trim());
    }
}
