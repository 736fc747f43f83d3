//! The program, run as a user runs it.

mod advice;
#[cfg(feature = "convert")]
mod convert;
#[cfg(feature = "convert")]
mod convert_bufr;
mod diff;
mod drafts;
mod dump;
mod encode;
mod encode_csv;
mod export;
mod generate;
#[cfg(feature = "convert")]
mod info;
mod input;
mod local_tables;
mod ls;
mod output;
mod own_types;
#[cfg(feature = "plot")]
mod plot;
mod sample;
#[cfg(feature = "convert")]
mod selectors;
mod support;
mod tables;
mod usage;
mod validate;
mod walkthrough;
mod warnings;
