//! A subset's tree with the names of its fields.

use super::{Item, Items, Subset};

impl<'a> Subset<'a> {
    /// Each of some `items` of this subset, with its part of [`Value::path`](super::Value::path).
    /// An item that is all of a subset or of a round has none.
    #[doc(hidden)]
    pub fn named(self, mut items: Items<'a>) -> impl Iterator<Item = (Option<&'a str>, Item<'a>)> {
        let names = self.data.template.names();
        std::iter::from_fn(move || {
            items.next_with_span().map(|(item, node, _)| (names.of(node), item))
        })
    }
}
