//! ecCodes' key of each bundled element. The file is read when a key is first asked for.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::{Folder, rows_of};
use crate::Descriptor;

struct Key {
    folder: Cow<'static, str>,
    element: Descriptor,
    key: Cow<'static, str>,
}

/// Ordered by folder, then element. A master version has only those that differ from the base's.
static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let key = |cells: Vec<Cow<'static, str>>| {
        let [folder, element, key] = cells.try_into().ok()?;
        Some(Key { folder, element: crate::read::descriptor(&element).ok()?, key })
    };
    rows_of(include_str!(concat!(env!("BUNDLED_DATA"), "/eccodes-keys.csv")))
        .filter_map(key)
        .collect()
});

impl Folder {
    fn keys(&self) -> &'static [Key] {
        let start = KEYS.partition_point(|it| *it.folder < *self.name());
        &KEYS[start..KEYS.partition_point(|it| *it.folder <= *self.name())]
    }

    pub fn eccodes_key(&self, element: Descriptor) -> Option<&'static str> {
        let keys = self.keys();
        Some(&keys[keys.binary_search_by_key(&element, |it| it.element).ok()?].key)
    }

    pub fn with_eccodes_key(&self, key: &str) -> impl Iterator<Item = Descriptor> {
        self.keys().iter().filter(move |it| it.key.eq_ignore_ascii_case(key)).map(|it| it.element)
    }
}
