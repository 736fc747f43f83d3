//! The generic reader: a row for each branch of the hierarchy that has the wanted keys.

use pyo3::PyResult;

use super::computed::Computed;
use super::filter::Filter;
use super::frame::{Frame, Scalar};
use super::header::is_header_key;
use super::items::Item;
use super::keys::{Key, Keys};
use super::{Need, Reader, Request};

pub struct Generic {
    columns: Vec<Key>,
    required: Vec<Key>,
    on_header: Vec<(Key, Filter)>,
    on_data: Vec<(Key, Filter)>,
    computed: Vec<(Computed, Option<Filter>)>,
    /// The values that hold at this point of the message, outermost first.
    branch: Vec<Item>,
    /// The level of each value taken. A key that comes again deeper in replaces its value in the
    /// branch, and still adds its level here: pdbufr's rows depend on that.
    levels: Vec<usize>,
    /// The level of the last value that failed its filter, until one passes.
    failed_level: Option<usize>,
}

impl Generic {
    pub fn new(request: Request, keys: &mut Keys) -> Self {
        let Request { columns, mut filters, required, .. } = request;
        let mut computed = Vec::new();
        for name in Computed::names() {
            let filter = filters.iter().position(|it| it.0 == name).map(|at| filters.remove(at).1);
            if filter.is_some() || columns.iter().chain(&required).any(|it| it == name) {
                computed.extend(Computed::named(name, keys).map(|it| (it, filter)));
            }
        }
        let (on_header, on_data) = filters
            .into_iter()
            .map(|(name, filter)| (keys.want(&name), filter))
            .collect::<Vec<_>>()
            .into_iter()
            .partition(|(key, _)| is_header_key(keys.name(*key)));
        Self {
            columns: columns.iter().map(|name| keys.want(name)).collect(),
            required: required.iter().map(|name| keys.named(name)).collect(),
            on_header,
            on_data,
            computed,
            branch: Vec::new(),
            levels: Vec::new(),
            failed_level: None,
        }
    }

    fn find(&self, key: Key) -> Option<&Scalar> {
        self.branch.iter().rfind(|it| it.key == key).map(|it| &it.value)
    }

    /// Whether the item starts another branch than the last value is in.
    fn leaves_branch(&self, item: &Item) -> bool {
        let last = self.levels.last().copied().unwrap_or(0);
        !self.branch.is_empty()
            && (item.level < last || item.level == last && self.find(item.key).is_some())
    }

    fn take(&mut self, item: &Item, frame: &mut Frame) -> PyResult<()> {
        if self.failed_level.is_some_and(|level| item.level > level) {
            return Ok(());
        }
        if self.leaves_branch(item) {
            self.emit(frame)?;
        }
        while self.leaves_branch(item) {
            self.branch.pop();
            self.levels.pop();
        }
        if let Some((_, filter)) = self.on_data.iter().find(|it| it.0 == item.key) {
            self.failed_level = (!filter.passes(&item.value)?).then_some(item.level);
            if self.failed_level.is_some() {
                return Ok(());
            }
        }
        self.levels.push(item.level);
        match self.branch.iter_mut().find(|it| it.key == item.key) {
            Some(earlier) => earlier.value = item.value.clone(),
            None => self.branch.push(item.clone()),
        }
        Ok(())
    }

    fn emit(&self, frame: &mut Frame) -> PyResult<()> {
        if !self.on_data.iter().all(|it| self.find(it.0).is_some()) {
            return Ok(());
        }
        let mut computed = Vec::new();
        for (own, filter) in &self.computed {
            let value = own.value(|key| self.find(key));
            if let Some(filter) = filter
                && !filter.passes(value.as_ref().unwrap_or(&Scalar::Missing))?
            {
                return Ok(());
            }
            computed.extend(value.map(|it| (own.key, it)));
        }
        let has = |&key: &Key| self.find(key).is_some() || computed.iter().any(|it| it.0 == key);
        if self.required.iter().all(has) {
            let found = self.branch.iter().filter(|it| self.columns.contains(&it.key));
            found.for_each(|it| frame.set(it.key, it.value.clone()));
            frame.push(computed.into_iter().filter(|it| self.columns.contains(&it.0)));
        }
        Ok(())
    }
}

impl Reader for Generic {
    fn start(&mut self, header: &[Item], _: &mut Keys, _: &mut Frame) -> PyResult<Need> {
        for (key, filter) in &self.on_header {
            let value = header.iter().find(|it| it.key == *key).map(|it| &it.value);
            if !filter.passes(value.unwrap_or(&Scalar::Missing))? {
                return Ok(Need::Nothing);
            }
        }
        Ok(Need::Subsets)
    }

    /// Uncompressed subsets are one hierarchy together, and compressed ones each their own.
    fn subset(
        &mut self,
        subset: &super::Subset<'_>,
        _: &mut Keys,
        frame: &mut Frame,
    ) -> PyResult<()> {
        if subset.is_compressed || subset.index == 0 {
            subset.header.clone_into(&mut self.branch);
            self.levels.clear();
            self.failed_level = None;
        }
        for item in subset.items {
            self.take(item, frame)?;
        }
        if subset.is_compressed || subset.index + 1 == subset.count {
            self.emit(frame)?;
        }
        Ok(())
    }
}
