//! A header, by way of plain structs with its fields.

use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

use crate::__serde_record as serde_record;
use crate::frame;

macro_rules! form {
    ($(#[$attribute:meta])* $name:ident { $($field:ident: $type:ty,)* }) => {
        $(#[$attribute])*
        struct $name {
            $($field: $type,)*
        }

        serde_record!($name { $($field),* });
    };
}

form!(Header {
    edition: u8,
    master_table: u8,
    centre: u16,
    sub_centre: u16,
    update_sequence: u8,
    category: u8,
    international_subcategory: Option<u8>,
    local_subcategory: u8,
    master_version: u8,
    local_version: u8,
    typical_time: TypicalTime,
    observed: bool,
    compressed: bool,
    local_octets: Vec<u8>,
    section2: Option<Vec<u8>>,
    // None where they are the edition's.
    quirks: Option<Quirks>,
});

form!(
    #[derive(Default)]
    TypicalTime {
        year: u16,
        month: u8,
        day: u8,
        hour: u8,
        minute: u8,
        second: u8,
        // None where it follows from the year, unless edition 4 states it in place of the year.
        year_of_century: Option<u8>,
    }
);

form!(
    #[derive(Default)]
    Quirks {
        section1_flags: u8,
        section3_flags: u8,
        section3_padding: Option<u8>,
        even_section4: bool,
    }
);

impl Default for Header {
    fn default() -> Self {
        Self::of(&frame::Header::new())
    }
}

impl Header {
    fn of(header: &frame::Header<'_>) -> Self {
        let frame::Quirks { section1_flags, section3_flags, section3_padding, even_section4 } =
            header.quirks();
        let is_odd = header.quirks() != frame::Quirks::of_edition(header.edition());
        let quirks = Quirks { section1_flags, section3_flags, section3_padding, even_section4 };
        let mut typical_time = TypicalTime::of(header.typical_time());
        if header.has_short_year() {
            typical_time.year_of_century = Some(header.typical_time().year_of_century());
        }
        Self {
            edition: header.edition(),
            master_table: header.master_table(),
            centre: header.centre(),
            sub_centre: header.sub_centre(),
            update_sequence: header.update_sequence(),
            category: header.category(),
            international_subcategory: header.international_subcategory(),
            local_subcategory: header.local_subcategory(),
            master_version: header.master_version(),
            local_version: header.local_version(),
            typical_time,
            observed: header.is_observed(),
            compressed: header.is_compressed(),
            local_octets: header.local_octets().to_vec(),
            section2: header.section2().map(<[u8]>::to_vec),
            quirks: is_odd.then_some(quirks),
        }
    }

    fn into_header(self) -> frame::Header<'static> {
        let TypicalTime { year, year_of_century, .. } = self.typical_time;
        let usual_octet = frame::TypicalTime::new(year, 0, 0, 0, 0, 0).year_of_century();
        let mut header = frame::Header::new()
            .with_edition(self.edition)
            .with_master_table(self.master_table)
            .with_centre(self.centre)
            .with_sub_centre(self.sub_centre)
            .with_update_sequence(self.update_sequence)
            .with_category(self.category)
            .with_international_subcategory(self.international_subcategory)
            .with_local_subcategory(self.local_subcategory)
            .with_master_version(self.master_version)
            .with_local_version(self.local_version)
            .with_typical_time(self.typical_time.into_time())
            .with_short_year(year_of_century == Some(usual_octet))
            .with_observed(self.observed)
            .with_compression(self.compressed)
            .with_local_octets(self.local_octets);
        if let Some(contents) = self.section2 {
            header = header.with_section2(contents);
        }
        if let Some(Quirks { section1_flags, section3_flags, section3_padding, even_section4 }) =
            self.quirks
        {
            let quirks =
                frame::Quirks { section1_flags, section3_flags, section3_padding, even_section4 };
            header = header.with_quirks(quirks);
        }
        header
    }
}

impl TypicalTime {
    fn of(time: frame::TypicalTime) -> Self {
        let usual = frame::TypicalTime::new(time.year(), 0, 0, 0, 0, 0).year_of_century();
        Self {
            year: time.year(),
            month: time.month(),
            day: time.day(),
            hour: time.hour(),
            minute: time.minute(),
            second: time.second(),
            year_of_century: Some(time.year_of_century()).filter(|&octet| octet != usual),
        }
    }

    /// An octet that contradicts the year gives way: the year is what someone would edit.
    fn into_time(self) -> frame::TypicalTime {
        let Self { year, month, day, hour, minute, second, year_of_century } = self;
        let time = frame::TypicalTime::new(year, month, day, hour, minute, second);
        let as_stored = year_of_century.map(|octet| time.with_year_of_century(octet));
        as_stored.filter(|stored| stored.year() == year).unwrap_or(time)
    }
}

impl Serialize for frame::Header<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Header::of(self).serialize(serializer)
    }
}

/// An absent field is as in [`Header::new`](frame::Header::new).
impl<'de> Deserialize<'de> for frame::Header<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Header::deserialize(deserializer).map(Header::into_header)
    }
}

impl Serialize for frame::TypicalTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TypicalTime::of(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for frame::TypicalTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        TypicalTime::deserialize(deserializer).map(TypicalTime::into_time)
    }
}
