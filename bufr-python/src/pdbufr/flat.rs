//! The flat reader: a row for each subset, with keys told apart by their ranks.

use pyo3::PyResult;

use super::computed::Computed;
use super::filter::Filter;
use super::frame::{Frame, Scalar};
use super::header::is_header_key;
use super::items::Item;
use super::keys::{Key, Keys};
use super::{Need, Reader, Request, Subset};

/// A key as the user wrote it.
struct Wanted {
    /// The name of its column.
    title: Key,
    /// The name without a rank.
    key: Key,
    form: Form,
    is_in_header: bool,
}

enum Form {
    /// `#2#name`, and `name` for rank 1.
    Rank(usize),
    /// `~name`.
    EveryRank,
    Computed(Computed),
}

impl Wanted {
    fn new(text: &str, keys: &mut Keys) -> Self {
        let ranked = || {
            let (rank, name) = text.strip_prefix('#')?.split_once('#')?;
            Some((name, Form::Rank(rank.parse().ok().filter(|&it| it > 0)?)))
        };
        let (name, form) = (text.strip_prefix('~').map(|name| (name, Form::EveryRank)))
            .or_else(ranked)
            .or_else(|| Some((text, Form::Computed(Computed::named(text, keys)?.for_flat(keys)))))
            .unwrap_or((text, Form::Rank(1)));
        let is_in_header = is_header_key(name) || name == "typical_datetime";
        Self { title: keys.named(text), key: keys.want(name), form, is_in_header }
    }

    /// Its one value, or for `~name` all of them.
    fn values(&self, header: &[Item], data: &[Item]) -> Vec<Scalar> {
        let items = if self.is_in_header { header } else { data };
        let all = |key| items.iter().filter(move |it| it.key == key).map(|it| &it.value);
        match &self.form {
            Form::Rank(rank) => Vec::from_iter(all(self.key).nth(rank - 1).cloned()),
            Form::EveryRank => all(self.key).cloned().collect(),
            Form::Computed(computed) => Vec::from_iter(computed.value(|key| all(key).next())),
        }
    }
}

pub struct Flat {
    /// Whether all of the header is asked for, and all of the data.
    blocks: (bool, bool),
    columns: Vec<Wanted>,
    required: Vec<Wanted>,
    /// Those on the header come first.
    filters: Vec<(Wanted, Filter)>,
    shows_filters: bool,
    count: Key,
    descriptors: Key,
    subset_number: Key,
    /// How often each key has come in the subset.
    ranks: Vec<usize>,
}

impl Flat {
    pub fn new(request: Request, keys: &mut Keys) -> Self {
        let mut wanted = |name: &String| Wanted::new(name, keys);
        let columns = request.columns.iter().map(&mut wanted).collect();
        let required = request.required.iter().map(&mut wanted).collect();
        let mut filters =
            Vec::from_iter(request.filters.into_iter().map(|it| (wanted(&it.0), it.1)));
        filters.sort_by_key(|(it, _)| (!it.is_in_header, matches!(it.form, Form::Computed(_))));
        Self {
            blocks: request.blocks,
            columns,
            required,
            filters,
            shows_filters: request.shows_filters,
            count: keys.named("count"),
            descriptors: keys.named("unexpandedDescriptors"),
            subset_number: keys.named("subsetNumber"),
            ranks: Vec::new(),
        }
    }

    /// Whether the conditions on the header hold, or those on the data.
    fn admits(&self, on_header: bool, header: &[Item], data: &[Item]) -> PyResult<bool> {
        let mut required = self.required.iter().filter(|it| it.is_in_header == on_header);
        if required.any(|it| it.values(header, data).is_empty()) {
            return Ok(false);
        }
        for (wanted, filter) in self.filters.iter().filter(|it| it.0.is_in_header == on_header) {
            let values = wanted.values(header, data);
            let mut outcomes = values.iter().map(|value| filter.passes(value));
            if !outcomes.find(|it| !matches!(it, Ok(false))).unwrap_or(Ok(false))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn shown_filters(&self) -> impl Iterator<Item = &Wanted> {
        let is_shown = |it: &&Wanted| it.key != self.count && !matches!(it.form, Form::EveryRank);
        self.filters.iter().map(|it| &it.0).filter(move |it| self.shows_filters && is_shown(it))
    }

    fn header_block(&self, header: &[Item]) -> impl Iterator<Item = (Key, Scalar)> {
        let is_shown =
            |it: &&Item| self.blocks.0 && ![self.count, self.descriptors].contains(&it.key);
        header.iter().filter(is_shown).map(|it| (it.key, it.value.clone()))
    }

    fn chosen_row(&self, header: &[Item], data: &[Item], keys: &mut Keys) -> Vec<(Key, Scalar)> {
        let mut row = Vec::new();
        for wanted in self.columns.iter().chain(self.shown_filters()) {
            let mut values = wanted.values(header, data).into_iter();
            match wanted.form {
                Form::EveryRank if !wanted.is_in_header => {
                    row.extend(
                        values.zip(1..).map(|(it, rank)| (keys.with_rank(wanted.key, rank), it)),
                    );
                }
                _ => row.push((wanted.title, values.next().unwrap_or(Scalar::Missing))),
            }
        }
        row
    }

    /// With the keys of filters and requirements that the blocks lack, where pdbufr adds them.
    fn block_row(&mut self, subset: &Subset<'_>, keys: &mut Keys) -> Vec<(Key, Scalar)> {
        let &Subset { header, items, .. } = subset;
        let has_several = subset.is_compressed || subset.count > 1;
        let mut row = Vec::from_iter(self.header_block(header));
        for wanted in self.shown_filters().chain(self.required.iter().filter(|_| has_several)) {
            let title = match wanted.form {
                _ if if wanted.is_in_header { self.blocks.0 } else { self.blocks.1 } => continue,
                Form::Rank(rank)
                    if has_several && !subset.is_compressed && !wanted.is_in_header =>
                {
                    keys.with_rank(wanted.key, rank)
                }
                _ => wanted.title,
            };
            row.extend(wanted.values(header, items).into_iter().next().map(|it| (title, it)));
        }
        self.ranks.fill(0);
        for item in items.iter().filter(|it| self.blocks.1 && !it.is_auxiliary) {
            self.ranks.resize(self.ranks.len().max(item.key.0 + 1), 0);
            self.ranks[item.key.0] += 1;
            let title = match item.key == self.subset_number {
                true => item.key,
                false => keys.with_rank(item.key, self.ranks[item.key.0]),
            };
            row.push((title, item.value.clone()));
        }
        row
    }
}

impl Reader for Flat {
    fn start(&mut self, header: &[Item], keys: &mut Keys, frame: &mut Frame) -> PyResult<Need> {
        if !self.admits(true, header, &[])? {
            return Ok(Need::Nothing);
        }
        let mut all =
            self.columns.iter().chain(&self.required).chain(self.filters.iter().map(|it| &it.0));
        if self.blocks.1 || all.any(|it| !it.is_in_header) {
            return Ok(Need::Subsets);
        }
        match self.blocks.0 {
            true => frame.push(self.header_block(header)),
            false => frame.push(self.chosen_row(header, &[], keys)),
        }
        Ok(Need::Nothing)
    }

    fn subset(&mut self, subset: &Subset<'_>, keys: &mut Keys, frame: &mut Frame) -> PyResult<()> {
        if self.admits(false, subset.header, subset.items)? {
            frame.push(match self.blocks {
                (false, false) => self.chosen_row(subset.header, subset.items, keys),
                _ => self.block_row(subset, keys),
            });
        }
        Ok(())
    }
}
