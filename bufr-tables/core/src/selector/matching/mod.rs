//! From a selector to the fields of one template.

mod dates;
mod finder;
mod miss;
mod observation;
mod parts;
mod qualifiers;

pub use dates::{DATE_ELEMENTS, Date, Standing};
pub use finder::{Attached, Finder, Found, Match, Naming, Path, dotted, leaf_of};
pub use miss::{Miss, MissKind};
pub use observation::{DIFFERENCE_STATISTICS, FIRST_ORDER_STATISTICS, is_spread};
pub use parts::{Address, Part, PartKind, Shape};
pub use qualifiers::{Reading, Test, is_listed, period};

use super::{Alternative, Key, PathStep, Selector, words};
