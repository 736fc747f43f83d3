use std::fmt;

use super::Data;

/// Something suspect in a message that could still be read. `Display` gives one line.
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
    /// Section 3 ends with a delayed replication and lacks the descriptors to replicate, as in
    /// some producers' empty reports. The count is 0, so nothing is lost.
    EmptyReplication,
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
            let advice = self.template.tables_that_fit(self.source.data_section());
            warnings.push(Warning::UnusedBits { bits: index.unused_bits(), advice });
        }
        if self.template.is_cut_short {
            warnings.push(Warning::EmptyReplication);
        }
        warnings
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherTables { reason } => f.write_str(reason),
            Self::EmptyReplication => {
                f.write_str("Section 3 ends before the descriptors of a replication of 0 rounds")
            }
            Self::UnusedBits { bits, advice } => {
                write!(f, "{bits} bits are left after the last value")?;
                advice.iter().try_for_each(|advice| write!(f, "; {advice}"))
            }
        }
    }
}
