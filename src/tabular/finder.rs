//! Finding a field by its name, path or descriptor.

use bufr_runtime::layout::Role;
use bufr_tables::model::Length;

use super::{Part, PartKind, first_date};
use crate::Descriptor;

/// The parts from the top level down to a field. A list is followed by its item.
pub type Path<'a> = Vec<&'a Part>;

#[derive(Debug)]
pub struct Finder<'a> {
    /// Every field, in wire order.
    pub paths: Vec<Path<'a>>,
    /// The lists that have a row for each item, outermost first.
    pub exploded: Path<'a>,
}

impl<'a> Finder<'a> {
    pub fn new(parts: &'a [Part]) -> Self {
        fn visit<'a>(part: &'a Part, path: &mut Path<'a>, all: &mut Vec<Path<'a>>) {
            path.push(part);
            all.push(path.clone());
            match &part.kind {
                PartKind::Value(_) => {}
                PartKind::Record(fields) => fields.iter().for_each(|it| visit(it, path, all)),
                PartKind::List(_, item) => visit(item, path, all),
            }
            path.pop();
        }
        let mut paths = Vec::new();
        parts.iter().for_each(|part| visit(part, &mut Vec::new(), &mut paths));
        Self { paths, exploded: Vec::new() }
    }

    pub fn is_exploded(&self, part: &Part) -> bool {
        self.exploded.iter().any(|&list| std::ptr::eq(list, part))
    }

    /// The fields that match, best first: those in the exploded list, then one whose whole path is
    /// given, then those in the fewest replications; otherwise in wire order.
    pub fn find(&self, selector: &str) -> impl Iterator<Item = &Path<'a>> {
        let steps: Vec<_> = selector.split(['.', '/']).map(|it| (it, it.parse().ok())).collect();
        let ranked = self.paths.iter().filter_map(|path| {
            let is_whole = matches(path, &steps)?;
            let is_group = !matches!(path.last()?.kind, PartKind::Value(_));
            let depth = self.depth(path);
            let distance = if depth == 0 { self.distance(path) } else { self.exploded.len() };
            Some(((distance, !is_whole, depth, is_group), path))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, path)| path)
    }

    /// Year to second of the first date in the exploded item, or else outside all replications.
    pub fn date(&self) -> Option<[Option<&Path<'a>>; 6]> {
        let is_element = |path: &Path<'_>| matches!(path[path.len() - 1].kind, PartKind::Value(leaf) if leaf.role == Role::Element);
        (0..=self.exploded.len()).find_map(|distance| {
            let is_near = |path: &&Path<'_>| {
                is_element(path) && self.depth(path) == 0 && self.distance(path) == distance
            };
            let values: Vec<&Path<'a>> = self.paths.iter().filter(is_near).collect();
            let date = first_date(values.iter().map(|path| path[path.len() - 1].descriptor))?;
            Some(date.map(|at| at.map(|at| values[at])))
        })
    }

    /// How many lists a column of the path's end has around its values.
    fn depth(&self, path: &[&Part]) -> usize {
        let stays = |part: &Part| match part.kind {
            PartKind::List(length, _) => length != Length::Optional && !self.is_exploded(part),
            _ => false,
        };
        path[..path.len() - 1].iter().filter(|part| stays(part)).count()
    }

    /// How many of the exploded lists the path misses.
    fn distance(&self, path: &[&Part]) -> usize {
        self.exploded.len() - path.iter().filter(|part| self.is_exploded(part)).count()
    }
}

/// Whether `path` ends at the last of `steps` and passes the others; if so, whether it has no more.
fn matches(path: &[&Part], steps: &[(&str, Option<Descriptor>)]) -> Option<bool> {
    let is_step = |part: &Part, &(name, descriptor): &(&str, Option<Descriptor>)| {
        let is_reference =
            matches!(part.kind, PartKind::Value(leaf) if leaf.role == Role::NewReference);
        part.name == name
            || part.alias.as_deref() == Some(name)
            || Some(part.descriptor) == descriptor && !is_reference
    };
    let ((last, above), (last_step, earlier)) = (path.split_last()?, steps.split_last()?);
    let mut left = above.iter();
    let is_match =
        is_step(last, last_step) && earlier.iter().all(|step| left.any(|part| is_step(part, step)));
    // A descriptor or an alias is no path, so it has no claim over an earlier field.
    let is_alias = last.name != last_step.0;
    is_match.then(|| {
        !is_alias && path.len() - above.iter().filter(|part| part.is_list()).count() == steps.len()
    })
}

/// The names on a path, as a column of CSV has them.
pub fn dotted(path: &[&Part]) -> String {
    let is_item = |at: usize| at > 0 && path[at - 1].is_list();
    let names: Vec<_> =
        (0..path.len()).filter(|&at| !is_item(at)).map(|at| &*path[at].name).collect();
    names.join(".")
}
