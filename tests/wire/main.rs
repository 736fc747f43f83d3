//! The rules of BUFR, each on bits written here, and reading and writing without a type.

mod bitmaps;
mod compression;
mod corpus;
mod eccodes;
mod embedded;
mod faults;
mod later_version;
mod limits;
mod local_counts;
mod model;
mod operators;
mod qualifiers;
mod random;
mod references;
mod replication;
mod selection;
mod support;
mod tables;
mod tree;
#[cfg(any(feature = "all-sequences", feature = "category-01"))]
mod typed;
mod values;
mod writer;
