//! A valid message for any descriptors, with made-up values.

mod bitmaps;
mod subset;
mod values;

use bufr_runtime::encode::{Scratch, Sink};
use bufr_runtime::frame::write_message;
use bufr_tables::{Descriptor, TableId};
use bufr_typed::{EncodeWarning, Header};

use self::subset::Sampler;
use crate::{Context, Error, Input, advice, lookup};

/// What to make. `None` stands for the default.
#[derive(Clone, Debug)]
pub struct Options {
    /// A sequence, or any list of descriptors as in Section 3.
    pub descriptors: Vec<Descriptor>,
    /// How many subsets.
    pub subsets: u16,
    /// Whether to compress them.
    pub compress: bool,
    /// The same seed gives the same message.
    pub seed: u64,
    /// The originating centre; by default that of exported definitions.
    pub centre: Option<u16>,
    /// The originating sub-centre.
    pub sub_centre: u16,
    /// The local table version; by default 1 with the user's tables, else 0.
    pub local_version: Option<u8>,
    /// The data category; by default what suits the sequence.
    pub category: Option<u8>,
}

impl Options {
    /// Three subsets, not compressed.
    pub fn new(descriptors: impl Into<Vec<Descriptor>>) -> Self {
        Self {
            descriptors: descriptors.into(),
            subsets: 3,
            compress: false,
            seed: 0,
            centre: None,
            sub_centre: 0,
            local_version: None,
            category: None,
        }
    }
}

/// A message with made-up values.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Its bytes.
    pub message: Vec<u8>,
    /// The files of the user's tables, which the message must not be written over.
    pub table_files: Vec<Input>,
}

/// Makes the message.
///
/// # Errors
///
/// If the descriptors are unknown or break the rules, or the message would exceed a limit.
pub fn sample(context: &Context, options: &Options) -> Result<Sample, Error> {
    let mut catalog = context.catalog()?;
    let (centre, version) = lookup::default_local_tables(&catalog, &context.settings);
    let (centre, version) =
        (options.centre.unwrap_or(centre), options.local_version.unwrap_or(version));

    // The message must be written with the tables that it declares.
    catalog.set_local_tables(None);
    let id = TableId::default().with_local(centre, options.sub_centre, version);
    let selection = lookup::tables_to_write(context, &catalog, id, &options.descriptors);
    let limits = context.settings.limits();
    let layout = lookup::layout(&selection.tables, &options.descriptors, Some(limits))?;
    if layout.root().fixed_cost.saturating_mul(options.subsets.into()) > limits.values {
        let cause = format!(
            "the message would have more than {} values; ask for fewer --subsets, or raise --max-values",
            limits.values
        );
        return Err(Error::Failed(cause));
    }

    let mut sampler = Sampler::new(&selection.tables, &layout, options.seed, options.compress);
    let category =
        options.category.unwrap_or_else(|| selection.tables.default_category(&options.descriptors));
    let header = Header::new()
        .with_centre(centre)
        .with_sub_centre(options.sub_centre)
        .with_master_version(selection.master_version)
        .with_local_version(version)
        .with_category(category)
        .with_typical_time(sampler.time())
        .with_compression(options.compress);
    let (mut scratch, mut message) = (Scratch::default(), Vec::new());
    let mut sink = Sink::new(&layout, options.compress, &mut scratch);
    sink.set_limit(limits.values);
    let subsets = usize::from(options.subsets);
    (0..subsets)
        .try_for_each(|index| sampler.write_subset(index, &mut sink))
        .and_then(|()| {
            write_message(&header, &options.descriptors, subsets, sink.finish()?, &mut message)
        })
        .map_err(|error| {
            Error::Failed(format!("no message can be made: {}", advice::advised(&error)))
        })?;

    EncodeWarning::all(&layout, &header, &scratch.notes).iter().for_each(|it| context.warn(it));
    Ok(Sample { message, table_files: catalog.paths_read().iter().map(Input::path).collect() })
}
