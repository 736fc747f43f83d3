//! The library, called as a package would call it. The program's tests cover the jobs themselves.

mod cells;
mod compress;
mod dump;
mod inputs;
mod manual;
mod producing;
#[cfg(feature = "arrow")]
mod scan;
mod titles;

use std::sync::Arc;

use bufr_jobs::{Collector, Context, Settings};
use bufr_test_support::descriptors;
use bufr_typed::{Encoder, Header};

fn collecting(settings: Settings) -> (Context, Arc<Collector>) {
    let collector = Arc::new(Collector::default());
    (Context::new(settings, collector.clone()), collector)
}

/// A message for each station number.
fn stations(numbers: impl IntoIterator<Item = i32>) -> Vec<u8> {
    let (mut encoder, element) = (Encoder::new(), descriptors("001002"));
    let message = |number| encoder.encode_values(&Header::new(), &element, [[number]]).unwrap();
    numbers.into_iter().flat_map(message).collect()
}
