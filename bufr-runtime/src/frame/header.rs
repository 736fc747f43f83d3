use std::borrow::Cow;

use super::TypicalTime;

/// What a message says about itself in Sections 0 to 3, apart from its descriptors and counts.
///
/// Take one from a message that was read, or start from [`Header::new`]. A field that the edition
/// cannot hold is an error when the message is written.
///
/// ```
/// # use bufr_runtime::frame::{Header, TypicalTime};
/// let header = Header::new()
///     .with_centre(98)
///     .with_category(5)
///     .with_typical_time(TypicalTime::new(2024, 2, 29, 6, 0, 0))
///     .with_compression(true);
/// assert_eq!((header.edition(), header.centre()), (4, 98));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Header<'a> {
    pub(super) edition: u8,
    pub(super) master_table: u8,
    pub(super) centre: u16,
    pub(super) sub_centre: u16,
    pub(super) update_sequence: u8,
    pub(super) category: u8,
    pub(super) international_subcategory: u8,
    pub(super) local_subcategory: u8,
    pub(super) master_version: u8,
    pub(super) is_version_named: Uncompared,
    pub(super) local_version: u8,
    pub(super) typical_time: TypicalTime,
    /// Whether edition 4's two octets hold only the year of century.
    pub(super) has_short_year: bool,
    pub(super) observed: bool,
    pub(super) compressed: bool,
    pub(super) quirks: Quirks,
    pub(super) local_octets: Cow<'a, [u8]>,
    pub(super) section2: Option<Cow<'a, [u8]>>,
}

/// A fact about how a header was made, which does not make it unequal to another.
#[derive(Clone, Copy, Debug, Eq)]
pub(super) struct Uncompared(pub bool);

impl PartialEq for Uncompared {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::hash::Hash for Uncompared {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

/// What producers vary that has no meaning, kept so that a message is written back as it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quirks {
    /// The seven reserved bits of Section 1's flags.
    pub section1_flags: u8,
    /// The six reserved bits of Section 3's flags.
    pub section3_flags: u8,
    /// The octet after the descriptors that makes Section 3's length even.
    pub section3_padding: Option<u8>,
    /// Whether Section 4 is padded to an even length.
    pub even_section4: bool,
}

impl Quirks {
    /// What the edition prescribes.
    pub const fn of_edition(edition: u8) -> Self {
        let even = edition < 4;
        Self {
            section1_flags: 0,
            section3_flags: 0,
            section3_padding: if even { Some(0) } else { None },
            even_section4: even,
        }
    }
}

impl Default for Header<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Header<'a> {
    /// Edition 4 and master table version 44, for observed data, not compressed.
    ///
    /// The centre is missing, the category is 255 (other) and the time is all zeros. Until
    /// [`with_master_version`](Self::with_master_version) names a version, a message whose
    /// descriptors came after 44 is written with the first version that has them.
    pub const fn new() -> Self {
        Self {
            edition: 4,
            master_table: 0,
            centre: u16::MAX,
            sub_centre: 0,
            update_sequence: 0,
            category: u8::MAX,
            international_subcategory: u8::MAX,
            local_subcategory: 0,
            master_version: 44,
            is_version_named: Uncompared(false),
            local_version: 0,
            typical_time: TypicalTime::new(0, 0, 0, 0, 0, 0),
            has_short_year: false,
            observed: true,
            compressed: false,
            quirks: Quirks::of_edition(4),
            local_octets: Cow::Borrowed(&[]),
            section2: None,
        }
    }

    /// The edition of BUFR: 2, 3 or 4.
    #[inline]
    pub fn edition(&self) -> u8 {
        self.edition
    }

    /// The master table: 0 for meteorology, 10 for oceanography.
    #[inline]
    pub fn master_table(&self) -> u8 {
        self.master_table
    }

    /// The originating centre (Common Code Table C-11). All ones is missing: 65535, or 255 in
    /// edition 3.
    #[inline]
    pub fn centre(&self) -> u16 {
        self.centre
    }

    /// The originating sub-centre (Common Code Table C-12); 0 for none.
    #[inline]
    pub fn sub_centre(&self) -> u16 {
        self.sub_centre
    }

    /// 0 for an original message, and one more for each correction.
    #[inline]
    pub fn update_sequence(&self) -> u8 {
        self.update_sequence
    }

    /// The data category (Table A).
    #[inline]
    pub fn category(&self) -> u8 {
        self.category
    }

    /// The sub-category that the centre defines.
    #[inline]
    pub fn local_subcategory(&self) -> u8 {
        self.local_subcategory
    }

    /// The version of the master table.
    #[inline]
    pub fn master_version(&self) -> u8 {
        self.master_version
    }

    /// The version of the centre's local tables; 0 where none are used.
    #[inline]
    pub fn local_version(&self) -> u8 {
        self.local_version
    }

    /// The time most typical of the contents.
    #[inline]
    pub fn typical_time(&self) -> TypicalTime {
        self.typical_time
    }

    /// The international sub-category (Common Code Table C-13), which only edition 4 can give.
    #[inline]
    pub fn international_subcategory(&self) -> Option<u8> {
        Some(self.international_subcategory).filter(|&figure| figure != u8::MAX)
    }

    /// Whether the data was observed, as opposed to forecast or otherwise derived.
    #[inline]
    pub fn is_observed(&self) -> bool {
        self.observed
    }

    /// Whether the data is compressed: stored element by element, not subset by subset.
    #[inline]
    pub fn is_compressed(&self) -> bool {
        self.compressed
    }

    /// The octets that the centre added to the end of Section 1.
    ///
    /// The lone zero that pads the section in editions 2 and 3 is not among them.
    #[inline]
    pub fn local_octets(&self) -> &[u8] {
        &self.local_octets
    }

    /// The optional section, whose contents the centre defines, after its first four octets.
    #[inline]
    pub fn section2(&self) -> Option<&[u8]> {
        self.section2.as_deref()
    }

    /// Sets the edition. A change of edition also changes to that edition's padding.
    #[must_use]
    pub fn with_edition(self, edition: u8) -> Self {
        let quirks =
            if edition == self.edition { self.quirks } else { Quirks::of_edition(edition) };
        let has_short_year = self.has_short_year && edition == self.edition;
        Self { edition, quirks, has_short_year, ..self }
    }

    /// Sets the master table.
    #[must_use]
    pub fn with_master_table(self, master_table: u8) -> Self {
        Self { master_table, ..self }
    }

    /// Sets the originating centre. Edition 3 holds up to 255.
    #[must_use]
    pub fn with_centre(self, centre: u16) -> Self {
        Self { centre, ..self }
    }

    /// Sets the originating sub-centre. Edition 3 holds up to 255, and edition 2 has none.
    #[must_use]
    pub fn with_sub_centre(self, sub_centre: u16) -> Self {
        Self { sub_centre, ..self }
    }

    /// Sets the update sequence number.
    #[must_use]
    pub fn with_update_sequence(self, update_sequence: u8) -> Self {
        Self { update_sequence, ..self }
    }

    /// Sets the data category.
    #[must_use]
    pub fn with_category(self, category: u8) -> Self {
        Self { category, ..self }
    }

    /// Sets the sub-category that the centre defines.
    #[must_use]
    pub fn with_local_subcategory(self, local_subcategory: u8) -> Self {
        Self { local_subcategory, ..self }
    }

    /// Sets the version of the master table, which decides the widths of the data.
    #[must_use]
    pub fn with_master_version(self, master_version: u8) -> Self {
        Self { master_version, is_version_named: Uncompared(true), ..self }
    }

    /// Sets the version of the centre's local tables.
    #[must_use]
    pub fn with_local_version(self, local_version: u8) -> Self {
        Self { local_version, ..self }
    }

    /// Sets the time most typical of the contents.
    #[must_use]
    pub fn with_typical_time(self, typical_time: TypicalTime) -> Self {
        let has_short_year = self.has_short_year && typical_time == self.typical_time;
        Self { typical_time, has_short_year, ..self }
    }

    /// Sets the international sub-category, or removes it with `None`.
    #[must_use]
    pub fn with_international_subcategory(self, figure: impl Into<Option<u8>>) -> Self {
        Self { international_subcategory: figure.into().unwrap_or(u8::MAX), ..self }
    }

    /// Sets whether the data was observed.
    #[must_use]
    pub fn with_observed(self, observed: bool) -> Self {
        Self { observed, ..self }
    }

    /// Sets whether the data is to be compressed.
    #[must_use]
    pub fn with_compression(self, compressed: bool) -> Self {
        Self { compressed, ..self }
    }

    /// Sets the octets at the end of Section 1. Editions 2 and 3 pad the section to even length.
    #[must_use]
    pub fn with_local_octets(self, octets: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { local_octets: octets.into(), ..self }
    }

    /// Sets the contents of Section 2. Editions 2 and 3 pad the section to even length.
    #[must_use]
    pub fn with_section2(self, contents: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { section2: Some(contents.into()), ..self }
    }

    /// Removes Section 2.
    #[must_use]
    pub fn without_section2(self) -> Self {
        Self { section2: None, ..self }
    }

    /// The same header, no longer borrowing from its message.
    pub fn into_owned(self) -> Header<'static> {
        Header {
            edition: self.edition,
            master_table: self.master_table,
            centre: self.centre,
            sub_centre: self.sub_centre,
            update_sequence: self.update_sequence,
            category: self.category,
            local_subcategory: self.local_subcategory,
            master_version: self.master_version,
            is_version_named: self.is_version_named,
            local_version: self.local_version,
            typical_time: self.typical_time,
            has_short_year: self.has_short_year,
            international_subcategory: self.international_subcategory,
            observed: self.observed,
            compressed: self.compressed,
            quirks: self.quirks,
            local_octets: Cow::Owned(self.local_octets.into_owned()),
            section2: self.section2.map(|contents| Cow::Owned(contents.into_owned())),
        }
    }

    /// Whether the master version was read or set, and is not just the default.
    #[doc(hidden)]
    #[inline]
    pub fn is_version_named(&self) -> bool {
        self.is_version_named.0
    }

    #[doc(hidden)]
    pub fn quirks(&self) -> Quirks {
        self.quirks
    }

    /// Whether the message is of edition 4 and yet states only the year of century.
    #[doc(hidden)]
    pub fn has_short_year(&self) -> bool {
        self.has_short_year
    }

    /// Has edition 4 state only the year of century, if that reads back as the same time.
    /// Call this after `with_edition` and `with_typical_time`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_short_year(self, on: bool) -> Self {
        let time = self.typical_time;
        let reads_back = time.with_short_year(time.year_of_century().into()) == Some(time);
        Self { has_short_year: on && self.edition == 4 && reads_back, ..self }
    }

    /// Call this after `with_edition`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_quirks(self, quirks: Quirks) -> Self {
        Self { quirks, ..self }
    }
}
