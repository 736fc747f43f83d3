//! Signs that a row is not divided into cells as its author meant.

use std::fmt;

/// What is doubtful about a row that could be read. It deserves a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowWarning {
    /// A cell, counted from 1, is a lone quotation mark, and was given the text of the cell above.
    Ditto(usize),
    /// A quoted cell runs on to this line, over what look like rows.
    SwallowedRows(u32),
    /// The row is longer than the header and than other rows, though the last cells are empty.
    ExtraCells {
        /// How many cells the row has.
        cells: usize,
        /// How many the header has.
        columns: usize,
    },
    /// These two cells look like one text with a comma in it.
    SplitText(String, String),
}

impl RowWarning {
    /// What the author can do about it.
    pub fn hint(&self) -> &'static str {
        match self {
            Self::Ditto(_) => "write the text out, as CSV takes a quotation mark to open a quote",
            Self::SwallowedRows(_) => {
                "if those lines are rows, remove the quotes, or write each twice in a quoted cell"
            }
            Self::ExtraCells { .. } | Self::SplitText(..) => {
                "put quotes around a cell that holds the separator, or the cells after it shift"
            }
        }
    }
}

impl fmt::Display for RowWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ditto(cell) => {
                write!(f, "cell {cell} is taken for a ditto mark, and repeats the cell above")
            }
            Self::SwallowedRows(last) => {
                write!(f, "a quoted cell runs on to line {last}, and takes in what look like rows")
            }
            Self::ExtraCells { cells, columns } => {
                write!(f, "the row has {cells} cells but the header has {columns}")
            }
            Self::SplitText(first, second) => {
                write!(f, "{first:?} and {second:?} are read as two cells, but may be one")
            }
        }
    }
}
