//! Whole-file BUFR jobs: list, summarise, dump, compare, validate, convert, encode, sample, and work on tables.
//!
//! **This crate has no stable API.** It serves the `bufr` program and this project's other
//! packages, and any release may change it. Applications should depend on `bufr-typed`.
//!
//! A job takes a [`Context`], its [`Input`]s and its options, and returns values or writes to the
//! destination that it is given. It never prints or exits. A fault that the job can go on from,
//! such as one bad message, reaches the context's [`Observer`] as a [`Diagnostic`]; an [`Error`]
//! ends the job.
//!
//! ```
//! use std::sync::Arc;
//!
//! use bufr_jobs::{Collector, Context, Input, Settings, sample, validate};
//!
//! let collector = Arc::new(Collector::default());
//! let context = Context::new(Settings::default(), collector.clone());
//! let mut bytes = sample::sample(&context, &sample::Options::new(["307080".parse()?]))?.message;
//! let cut_short = bytes[..100].to_vec();
//! bytes.extend(cut_short);
//!
//! let totals = validate::validate(&context, &[Input::bytes("synop", bytes)])?;
//! assert_eq!((totals.messages, totals.subsets, totals.faults), (1, 3, 1));
//! assert_eq!(collector.take()[0].location.message, Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Advice names an option as the program spells it: `--max-values` is [`Settings::max_values`].
//!
//! | Feature | Modules |
//! |---|---|
//! | `arrow` | `scan`: filtered Arrow record batches; `info`: a summary of files |
//! | `convert` | `convert`: those batches as Parquet, Arrow IPC, CSV or JSON Lines; `copy`: their subsets as BUFR |
//! | `plot` | `plot`: maps and soundings as SVG |
//! | `codegen` | `tables` and `generate`, which need the code generator |

mod advice;
mod context;
#[cfg(feature = "convert")]
pub mod convert;
#[cfg(feature = "convert")]
pub mod copy;
mod csv_cell;
mod diagnostic;
pub mod diff;
mod digits;
pub mod dump;
pub mod encode;
mod error;
#[cfg(feature = "codegen")]
pub mod generate;
mod grid;
#[cfg(feature = "arrow")]
pub mod info;
mod input;
mod json;
pub mod list;
mod lookup;
mod observer;
pub mod output;
#[cfg(feature = "plot")]
pub mod plot;
pub mod sample;
#[cfg(feature = "arrow")]
pub mod scan;
#[cfg(feature = "codegen")]
pub mod tables;
pub mod validate;

pub use self::context::{Context, Settings};
pub use self::diagnostic::{Diagnostic, Location, Severity};
pub use self::error::Error;
pub use self::input::{Input, Part, for_each_message};
pub use self::observer::{Collector, Observer, Progress, Repeats};
#[doc(inline)]
pub use bufr_typed::tabular::DateTime;
