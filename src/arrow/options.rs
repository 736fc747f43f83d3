use bufr_tables_core::Kind;
use bufr_tables_core::selector::{Naming, Selector, find_outside};

/// Which columns a [`Table`](super::Table) has, and in what form. By default: a `timestamp` where
/// there is a date, and every field.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) columns: Vec<Wanted>,
    pub(super) explode: Option<Result<Selector, String>>,
    pub(super) kind: Option<Kind>,
    pub(super) meanings: bool,
    pub(super) long_numbers_as_text: bool,
}

/// One entry of the list of columns.
#[derive(Clone, Debug)]
pub(super) struct Wanted {
    pub name: String,
    /// `None` for all fields.
    pub selector: Option<Result<Selector, String>>,
    /// Narrowed to the names of fields once a survey has found such a field.
    pub naming: Naming,
    pub purpose: Purpose,
}

/// Why a column is read.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Output,
    /// To be compared, with figures or with words.
    Condition {
        with_words: bool,
    },
    /// To tell where a row is, by a selector that is not the user's.
    Position,
}

impl Wanted {
    fn new(name: &str, selector: &str, purpose: Purpose) -> Self {
        let selector = (selector.trim() != "*").then(|| Selector::parse(selector));
        Self { name: name.into(), selector, naming: Naming::Any, purpose }
    }

    pub fn parsed(&self) -> Option<&Selector> {
        self.selector.as_ref()?.as_ref().ok()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Every field, with code tables as figures.
    pub fn new() -> Self {
        let options = Self {
            columns: Vec::new(),
            explode: None,
            kind: None,
            meanings: false,
            long_numbers_as_text: false,
        };
        options.with_columns(["*"])
    }

    /// Only these columns, in this order. No work is done for the rest.
    ///
    /// | Selector | Gives |
    /// |---|---|
    /// | `latitude` | the field of that name, at any depth |
    /// | `levels.pressure` | the field with these names on its path, in this order |
    /// | `channels[1].radiance` | that of one item, from 0 |
    /// | `012101`, `airTemperature`, `TOB` | the field with that descriptor, key or mnemonic |
    /// | `total_precipitation{period=6h}` | the value under those qualifiers, wherever it stands |
    /// | `air_temperature (degC)` | the field, in that unit |
    /// | `wind_speed.percent_confidence` | what a bitmap attaches to the element |
    /// | `012101\|012001` | the first of these that the template has |
    /// | `t=air_temperature` | the field, as the column `t` |
    /// | `*` | `timestamp`, and every field |
    /// | `timestamp` | the date and time of the observation, in UTC |
    /// | `message`, `subset`, `item` | the row's place, from 1; `item` counts exploded rows |
    /// | `header.centre` | a field of the header, by the name of its method |
    ///
    /// Where several fields match, the one in the exploded list is taken, else the one whose whole
    /// path is given, else the first observation in the fewest replications, and
    /// [`Table::warnings`](super::Table::warnings) says so. A field in a replication gives a list,
    /// unless the replication has at most one item.
    #[must_use]
    pub fn with_columns(mut self, selectors: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let wanted = |text: &str| {
            let sign = find_outside(text, |it| it == '=');
            let (name, selector) = sign.map_or((text, text), |at| (&text[..at], &text[at + 1..]));
            Wanted::new(name.trim(), selector, Purpose::Output)
        };
        self.columns = selectors.into_iter().map(|text| wanted(text.as_ref())).collect();
        self
    }

    /// A row for each item of this replication, with the other columns repeated.
    ///
    /// A subset without items, or without the replication, keeps one row.
    #[must_use]
    pub fn with_explode(self, replication: &str) -> Self {
        Self { explode: Some(Selector::parse(replication)), ..self }
    }

    /// The rows and columns of a [kind](crate::kinds), from the messages of that kind alone.
    ///
    /// [`with_columns`](Self::with_columns) then chooses among its columns, in any unit, and may
    /// add any element.
    ///
    /// ```
    /// use bufr_typed::arrow::{Options, read};
    /// use bufr_typed::kinds::Surface;
    ///
    /// # let bytes = Vec::new();
    /// let columns = ["station_id", "time", "air_temperature (degC)"];
    /// let batch = read(&bytes, Options::new().with_kind(Surface::kind()).with_columns(columns))?;
    /// assert_eq!(batch.schema().field(2).metadata()["bufr:unit"], "degC");
    /// # Ok::<(), bufr_typed::Error>(())
    /// ```
    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Code and flag tables as words, rather than figures.
    #[must_use]
    pub fn with_meanings(self, meanings: bool) -> Self {
        Self { meanings, ..self }
    }

    /// Fields with more digits than a double holds become text.
    #[doc(hidden)]
    #[must_use]
    pub fn with_long_numbers_as_text(self, long_numbers_as_text: bool) -> Self {
        Self { long_numbers_as_text, ..self }
    }

    /// One more column, for a filter.
    #[doc(hidden)]
    #[must_use]
    pub fn with_extra_column(mut self, name: &str, selector: &str, purpose: Purpose) -> Self {
        self.columns.push(Wanted::new(name, selector, purpose));
        self
    }

    /// Whether a column has code and flag tables as words.
    pub(super) fn has_words(&self, wanted: &Wanted) -> bool {
        match wanted.purpose {
            Purpose::Output => self.meanings,
            purpose => purpose == Purpose::Condition { with_words: true },
        }
    }
}
