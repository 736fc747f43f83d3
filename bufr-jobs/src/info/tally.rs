//! The counts over some messages.

use std::collections::{BTreeMap, BTreeSet};

use bufr_typed::{Descriptor, Message};

use crate::scan::Extent;

#[derive(Default)]
pub struct Tally {
    /// By Section 3.
    pub templates: BTreeMap<Vec<Descriptor>, Template>,
    /// The number of messages with each figure.
    pub centres: BTreeMap<u16, u64>,
    pub categories: BTreeMap<u16, u64>,
    pub editions: BTreeSet<u8>,
    pub master_versions: BTreeSet<u8>,
    pub compressed: u64,
    /// NCEP's table messages, which are in no other count.
    pub table_messages: u64,
    pub extent: Extent,
    pub faults: u64,
    pub warnings: u64,
}

#[derive(Default)]
pub struct Template {
    /// Those that do not decode too.
    pub messages: u64,
    pub subsets: u64,
    pub unreadable: u64,
    pub description: Description,
}

/// What a template is, and what reads it.
#[derive(Clone, Default)]
pub struct Description {
    pub title: Option<String>,
    /// That of the first message, which stands in for a title.
    pub category: Option<u8>,
    pub rust_type: Option<String>,
    /// The header has a say in the kind, so messages of one template may be of several.
    pub kinds: BTreeSet<String>,
}

impl Description {
    pub fn merge(&mut self, other: &Self) {
        self.title = self.title.take().or_else(|| other.title.clone());
        self.category = self.category.or(other.category);
        self.rust_type = self.rust_type.take().or_else(|| other.rust_type.clone());
        if !other.kinds.is_subset(&self.kinds) {
            self.kinds.extend(other.kinds.iter().cloned());
        }
    }
}

impl Tally {
    /// Counts what the header tells, and gives the message's template.
    pub fn add(&mut self, message: &Message<'_>) -> &mut Template {
        let header = message.header();
        *self.centres.entry(header.centre()).or_default() += 1;
        *self.categories.entry(header.category().into()).or_default() += 1;
        self.editions.insert(header.edition());
        self.master_versions.insert(header.master_version());
        self.compressed += u64::from(header.is_compressed());
        let template = self.templates.entry(message.descriptors().collect()).or_default();
        template.messages += 1;
        template.subsets += message.subset_count() as u64;
        template.description.category.get_or_insert(header.category());
        template
    }

    pub fn merge(&mut self, later: Self) {
        for (descriptors, more) in later.templates {
            let template = self.templates.entry(descriptors).or_default();
            template.messages += more.messages;
            template.subsets += more.subsets;
            template.unreadable += more.unreadable;
            template.description.merge(&more.description);
        }
        for (own, more) in
            [(&mut self.centres, later.centres), (&mut self.categories, later.categories)]
        {
            more.into_iter().for_each(|(figure, count)| *own.entry(figure).or_default() += count);
        }
        self.editions.extend(later.editions);
        self.master_versions.extend(later.master_versions);
        self.compressed += later.compressed;
        self.table_messages += later.table_messages;
        self.extent.merge(later.extent);
        self.faults += later.faults;
        self.warnings += later.warnings;
    }
}
