//! Where the replication counts of uncompressed data stand, so that indexing reads only those.

use super::{Body, Layout, Step, Times};

/// A body made of fixed stretches and delayed replications of fixed-size items.
/// Most station reports are like this.
#[derive(Debug)]
pub(crate) struct CountOffsets {
    pub lists: Box<[CountOffset]>,
    /// The bits after the last of them.
    pub tail: u32,
}

#[derive(Debug)]
pub(crate) struct CountOffset {
    /// The bits before the count, from the end of the previous replication.
    pub gap: u32,
    pub count_width: u32,
    pub item_bits: u32,
    pub item_cost: u32,
}

impl CountOffsets {
    pub(super) fn of(layout: &Layout, body: &Body) -> Option<Self> {
        let (mut lists, mut gap) = (Vec::new(), 0);
        for step in &body.steps {
            match *step {
                Step::Run { bits, .. } => gap += bits,
                Step::Absent(_) | Step::Operator(_) => {}
                Step::Repeat(times, id) => {
                    let item = Some(layout.body(id)).filter(|item| item.is_plain)?;
                    match times {
                        Times::Fixed(count) => gap += u32::from(count) * item.size.bits,
                        Times::Counted(count) => lists.push(CountOffset {
                            gap: std::mem::take(&mut gap),
                            count_width: Some(layout.leaf_size(count).bits)
                                .filter(|&it| it <= 16)?,
                            item_bits: item.size.bits,
                            item_cost: item.fixed_cost.try_into().ok()?,
                        }),
                        Times::Copied(_) | Times::Derived { .. } => return None,
                    }
                }
                Step::NewReference(_) | Step::Marker(_) | Step::SavedCount { .. } => return None,
            }
        }
        (!lists.is_empty()).then(|| Self { lists: lists.into(), tail: gap })
    }
}
