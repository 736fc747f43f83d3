use std::fmt;

use super::Data;

/// A doubt about a message that was read all the same. `Display` gives one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The message names tables that are not at hand, and was read with others.
    #[non_exhaustive]
    OtherTables {
        /// Which tables were used in place of which.
        reason: String,
    },
    /// More bits follow the last value than padding explains.
    #[non_exhaustive]
    UnusedBits {
        /// How many.
        bits: usize,
        /// Other tables that the data fits exactly, if there are any.
        advice: Option<String>,
    },
}

impl Data<'_> {
    /// What is doubtful about the message. Usually nothing.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        warnings
            .extend(self.template.warning.clone().map(|it| Warning::OtherTables { reason: it }));
        let index = self.source.index;
        // A message without subsets has a data section of any size.
        if !index.ends_with_padding() && index.subsets() > 0 {
            warnings.push(Warning::UnusedBits { bits: index.unused_bits(), advice: None });
        }
        warnings
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherTables { reason } => f.write_str(reason),
            Self::UnusedBits { bits, advice } => {
                write!(f, "{bits} bits are left after the last value")?;
                advice.iter().try_for_each(|advice| write!(f, "; {advice}"))
            }
        }
    }
}
