//! Fixed and delayed replication, and delayed repetition.
//!
//! A body that leaves the operators as it found them is resolved once. Otherwise its first round
//! may differ from the rest, and what follows a delayed one depends on whether the count is zero.

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Layout, Leaf, Node, NodeKind, Role, Rule, Times};
use bufr_runtime::rules::MAX_COUNT_WIDTH;

use super::{Absent, Resolver, Result, Rows, invalid, unknown};
use crate::{Descriptor, Element, ElementKind, Tables};

impl Resolver<'_> {
    /// Resolves the replication at `rows[at]`, and gives how many further descriptors it took.
    pub(super) fn replication(
        &mut self,
        rows: Rows<'_>,
        at: usize,
        out: &mut Vec<Node>,
    ) -> Result<usize> {
        let descriptor = rows.descriptors[at];
        let (len, is_delayed) = (usize::from(descriptor.x()), descriptor.is_delayed_replication());
        let count = is_delayed
            .then(|| count_leaf(self.tables, rows.descriptors.get(at + 1)))
            .transpose()?;
        let start = at + 1 + usize::from(is_delayed);
        let Some(body) = rows.slice(start, len) else {
            let left = rows.descriptors.len() - start;
            return Err(invalid(format!(
                "it replicates {len} descriptors, but only {left} follow"
            )));
        };
        let row = rows.first + at;
        let kinds = match count {
            Some(count) => {
                self.next_is_absent();
                self.delayed(count, body, row)?
            }
            None => self.fixed(descriptor.y(), body, row)?,
        };
        out.extend(kinds.into_iter().map(|kind| Node { descriptor, row: row as u32, kind }));
        Ok(len + usize::from(is_delayed))
    }

    /// Resolves one round, and says whether it left the operators as they were.
    fn round(&mut self, body: Rows<'_>, absent: Absent, row: usize) -> Result<(Vec<Node>, bool)> {
        let (before, mut nodes) = (self.state.clone(), Vec::new());
        self.absent = absent;
        self.list(body, &mut nodes)?;
        self.reach_row(row)?;
        Ok((nodes, self.state == before))
    }

    fn fixed(&mut self, count: u8, body: Rows<'_>, row: usize) -> Result<Vec<NodeKind>> {
        let absent = self.absent;
        let mut parts: Vec<(u8, Vec<Node>)> = Vec::new();
        let mut left = count;
        while left > 0 {
            let (nodes, is_settled) = self.round(body, absent, row)?;
            let rounds = if is_settled { left } else { 1 };
            left -= rounds;
            match parts.last_mut() {
                Some((count, last)) if are_alike(&self.layout, last, &nodes) => *count += rounds,
                _ => parts.push((rounds, nodes)),
            }
        }
        parts.into_iter().map(|(count, nodes)| self.replicate(Times::Fixed(count), nodes)).collect()
    }

    fn delayed(&mut self, count: Leaf, body: Rows<'_>, row: usize) -> Result<Vec<NodeKind>> {
        let (before, absent) = (self.state.clone(), self.absent);
        let is_repetition = count.descriptor.is_repetition_count();
        let leaf = self.layout.add_leaf(count);
        let (first, is_settled) = self.round(body, absent, row)?;
        if is_repetition
            && self.layout.leaves()[leaf as usize..].iter().any(|it| it.role == Role::Marker)
        {
            return Err(invalid("each marker is for another element, so none can be repeated"));
        }
        if is_settled {
            let times = if is_repetition { Times::Copied(leaf) } else { Times::Counted(leaf) };
            return Ok(vec![self.replicate(times, first)?]);
        }
        let is_single = count.coding.width == 1;
        let (rest, is_settled) =
            if is_single { (Vec::new(), true) } else { self.round(body, absent, row)? };
        let is_simple = is_settled
            && !is_repetition
            && before.if_count_is_zero.is_none()
            && self.state.if_count_is_zero.is_none();
        let slot = self.layout.add_saved_count().filter(|_| is_simple).ok_or_else(|| {
            invalid("the operators in force after it depend on its count; cancel them within it")
        })?;
        self.state.if_count_is_zero = Some((slot, before.operators));
        let derived = |rule| Times::Derived { slot, rule };
        Ok(vec![
            NodeKind::SavedCount { leaf, slot },
            self.replicate(derived(Rule::OnceUnlessZero), first)?,
            self.replicate(derived(Rule::AllButOne), rest)?,
        ])
    }

    fn replicate(&mut self, times: Times, nodes: Vec<Node>) -> Result<NodeKind> {
        Ok(NodeKind::Replication(times, self.add_body(nodes)?))
    }
}

/// The count after a delayed replication: one of WMO's, or one that the tables define.
fn count_leaf(tables: &Tables, descriptor: Option<&Descriptor>) -> Result<Leaf> {
    let &descriptor = descriptor.filter(|it| it.can_be_count()).ok_or_else(|| {
        invalid(
            "a delayed replication needs its count next: 031000, 031001, 031002, 031011 or 031012",
        )
    })?;
    let width = match descriptor.standard_count_width() {
        Some(width) => width,
        None => local_count_width(tables.element(descriptor).ok_or_else(|| unknown(descriptor))?)?,
    };
    Ok(Leaf::new(descriptor, Role::Count, Kind::Number, Coding::bits(width)))
}

fn local_count_width(entry: &Element) -> Result<u16> {
    let is_plain = (entry.kind, entry.scale, entry.reference) == (ElementKind::Number, 0, 0);
    if is_plain && (1..=MAX_COUNT_WIDTH).contains(&entry.width) {
        return Ok(entry.width);
    }
    Err(invalid(format!(
        "a count must be a number of at most {MAX_COUNT_WIDTH} bits, with scale 0 and reference 0"
    ))
    .at_descriptor(entry.descriptor))
}

/// Whether two resolutions of the same descriptors store the same.
fn are_alike(layout: &Layout, left: &[Node], right: &[Node]) -> bool {
    use NodeKind::{Absent, Leaf, Operator, Replication, Sequence};
    left.len() == right.len()
        && left.iter().zip(right).all(|(left, right)| match (&left.kind, &right.kind) {
            (Leaf(a), Leaf(b)) | (Absent(a), Absent(b)) => layout.leaf(*a) == layout.leaf(*b),
            (Operator, Operator) => true,
            (Sequence(a), Sequence(b)) => are_alike(layout, a, b),
            (Replication(times, a), Replication(other, b)) => {
                (times == other || matches!((times, other), (Times::Counted(_), Times::Counted(_))))
                    && are_alike(layout, &layout.body(*a).nodes, &layout.body(*b).nodes)
            }
            _ => false,
        })
}
