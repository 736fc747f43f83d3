//! The names of ecCodes' keys, as small numbers.

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub usize);

#[derive(Default)]
pub struct Keys {
    entries: Vec<Entry>,
    by_name: HashMap<String, Key>,
}

struct Entry {
    name: String,
    is_wanted: bool,
    /// `#1#name`, `#2#name` and so on, as far as they have been needed.
    ranked: Vec<Key>,
}

impl Keys {
    pub fn named(&mut self, name: &str) -> Key {
        if let Some(&key) = self.by_name.get(name) {
            return key;
        }
        let key = Key(self.entries.len());
        self.entries.push(Entry { name: name.into(), is_wanted: false, ranked: Vec::new() });
        self.by_name.insert(name.into(), key);
        key
    }

    /// The same, and notes that its values are to be read.
    pub fn want(&mut self, name: &str) -> Key {
        let key = self.named(name);
        self.entries[key.0].is_wanted = true;
        key
    }

    pub fn is_wanted(&self, key: Key) -> bool {
        self.entries[key.0].is_wanted
    }

    pub fn wanted(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|it| it.is_wanted).map(|it| it.name.as_str())
    }

    pub fn name(&self, key: Key) -> &str {
        &self.entries[key.0].name
    }

    /// Ranks count from 1.
    pub fn with_rank(&mut self, key: Key, rank: usize) -> Key {
        for next in self.entries[key.0].ranked.len() + 1..=rank {
            let ranked = self.named(&format!("#{next}#{}", self.name(key)));
            self.entries[key.0].ranked.push(ranked);
        }
        self.entries[key.0].ranked[rank - 1]
    }
}
