//! Faults and warnings on their way from a decoding thread to the report, which wants them in order.

use bufr_typed::untyped::{Data, Warning};
use bufr_typed::{Error, Message};

use crate::report::{Place, Report};

/// Each has the index of its input file.
pub enum Notice {
    Fault(usize, Error),
    Warning(usize, Place, Warning),
}

impl Notice {
    pub fn warnings(
        input: usize,
        message: &Message<'_>,
        data: &Data<'_>,
    ) -> impl Iterator<Item = Self> + use<> {
        let place = Place::of(message);
        data.warnings().into_iter().map(move |warning| Self::Warning(input, place, warning))
    }

    pub fn tell(&self, names: &[String], report: &Report) {
        match self {
            Self::Fault(input, error) => report.error(&names[*input], error),
            Self::Warning(input, place, warning) => {
                report.warning(&names[*input], place, &warning.to_string());
            }
        }
    }
}
