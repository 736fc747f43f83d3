/// Bounds on what a message may ask of a decoder or an encoder. The defaults are far above real data.
///
/// ```
/// # use bufr_runtime::Limits;
/// let mut limits = Limits::default();
/// limits.values = 500_000_000;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep sequences and replications may nest. Default: 32.
    pub nesting: usize,
    /// How many descriptors a template may expand to, with each replication counted once.
    /// Default: 200,000.
    pub layout_size: usize,
    /// How many values a message may hold over all its subsets. Operators and sequences count
    /// as values too, and what takes more memory than a number counts as several.
    /// When encoding, one subset may have a quarter of them, or an eighth if it has markers.
    /// Default: 40 million.
    pub values: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { nesting: 32, layout_size: 200_000, values: 40_000_000 }
    }
}

/// One of the [`Limits`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Nesting,
    LayoutSize,
    Values,
}
