//! The time of an observation.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use crate::tabular::DateTime;
use crate::{Error, ErrorKind};

/// A time in UTC, to the microsecond. It prints, parses and is serialised as ISO 8601.
///
/// ```
/// use bufr_typed::kinds::Time;
///
/// let time: Time = "2024-02-29T06:00:00Z".parse()?;
/// assert_eq!(time.unix_microseconds(), 1_709_186_400_000_000);
/// assert_eq!(time.to_string(), "2024-02-29T06:00:00Z");
/// # Ok::<(), bufr_typed::Error>(())
/// ```
///
/// `chrono`, `jiff` and `time` all take the [`SystemTime`] that it converts to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// The time so long after the start of 1970, without leap seconds.
    pub const fn from_unix_microseconds(microseconds: i64) -> Self {
        Self(microseconds)
    }

    /// How long it is after the start of 1970, without leap seconds.
    pub const fn unix_microseconds(self) -> i64 {
        self.0
    }
}

impl From<Time> for SystemTime {
    fn from(time: Time) -> Self {
        let length = Duration::from_micros(time.0.unsigned_abs());
        if time.0 < 0 { Self::UNIX_EPOCH - length } else { Self::UNIX_EPOCH + length }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&DateTime::from_microseconds(self.0).to_string())
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why| Error::new(ErrorKind::InvalidInput, format!("{text:?}: {why}"));
        DateTime::parse(text).map(|time| Self(time.microseconds())).map_err(refuse)
    }
}

#[cfg(feature = "serde")]
mod serde {
    use bufr_runtime::serde::{Deserialize, Deserializer, Plain, Serialize, Serializer, de};

    use super::Time;

    impl Plain for Time {}

    impl Serialize for Time {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(&self.to_string())
        }
    }

    impl<'de> Deserialize<'de> for Time {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
        }
    }
}
