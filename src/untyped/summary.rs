#[doc(inline)]
pub use bufr_runtime::index::Summary;

use super::Data;

impl Data<'_> {
    /// Decodes every value, far faster than an iterator can, and counts and sums them.
    pub fn summary(&self) -> Summary {
        self.source.summary(&self.template.layout)
    }
}
