/// Which columns a [`Table`](super::Table) has, and in what form. By default: a `timestamp` where
/// there is a date, and every field.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) columns: Vec<Wanted>,
    pub(super) explode: Option<String>,
    pub(super) meanings: bool,
    pub(super) long_numbers_as_text: bool,
}

/// One entry of the list of columns.
#[derive(Clone, Debug)]
pub(super) struct Wanted {
    pub name: String,
    pub selector: String,
    /// Overrides [`Options::meanings`].
    pub meanings: Option<bool>,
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
    /// | `012101` | the field with that descriptor |
    /// | `012101\|012001` | the first of these that the template has |
    /// | `t=air_temperature` | the field, as the column `t` |
    /// | `*` | `timestamp`, and every field |
    /// | `timestamp` | the row's date and time, in UTC |
    /// | `message`, `subset`, `item` | the row's place, from 1; `item` counts exploded rows |
    /// | `header.centre` | a field of the header, by the name of its method |
    ///
    /// Where several fields match, the one in the exploded list is taken, else the one whose whole
    /// path is given, else the first of those in the fewest replications. A field in a replication
    /// gives a list, unless the replication has at most one item.
    #[must_use]
    pub fn with_columns(mut self, selectors: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let wanted = |text: &str| {
            let (name, selector) = text.split_once('=').unwrap_or((text, text));
            Wanted {
                name: name.trim().into(),
                selector: selector.trim().to_lowercase(),
                meanings: None,
            }
        };
        self.columns = selectors.into_iter().map(|text| wanted(text.as_ref())).collect();
        self
    }

    /// A row for each item of this replication, with the other columns repeated.
    ///
    /// A subset without items, or without the replication, keeps one row.
    #[must_use]
    pub fn with_explode(self, replication: &str) -> Self {
        Self { explode: Some(replication.trim().to_lowercase()), ..self }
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

    /// One more column, with its own choice of figures or words.
    #[doc(hidden)]
    #[must_use]
    pub fn with_extra_column(mut self, name: &str, selector: &str, meanings: bool) -> Self {
        let selector = selector.trim().to_lowercase();
        self.columns.push(Wanted { name: name.into(), selector, meanings: Some(meanings) });
        self
    }
}
