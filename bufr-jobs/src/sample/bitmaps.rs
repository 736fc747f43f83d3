//! Chooses bitmaps that mark as many elements as there are values to follow.
//!
//! The rules of bitmaps are those of the runtime's [`Bitmaps`], which both passes here consult.

use std::collections::HashMap;

use bufr_runtime::Coding;
use bufr_runtime::bitmap::Bitmaps;
use bufr_runtime::layout::{Kind, Layout, Leaf, Node, NodeKind, Times};
use bufr_runtime::rules::{BITMAP_BIT, BitmapOperator};
use fastrand::Rng;

/// How many elements are marked where a delayed replication gives the number of values.
const USUAL_MARKS: usize = 3;

/// How many bits and values the descriptors fix for a bitmap, outside delayed replications.
#[derive(Clone, Copy, Default)]
struct FixedCounts {
    bits: usize,
    values: usize,
}

fn starts_bitmap(node: &Node) -> bool {
    node.descriptor.bitmap_operator().is_some_and(BitmapOperator::starts_bitmap)
}

/// Looks ahead through a layout, as a bitmap must suit values that come after it.
#[derive(Default)]
pub struct Survey {
    /// By the address of the operator that starts the bitmap. One that is reused has the most
    /// values of all its uses.
    counts: HashMap<*const Node, FixedCounts>,
    bitmaps: Bitmaps<()>,
    /// The operator that started each bitmap, by its [number](Bitmaps::number).
    starts: HashMap<usize, *const Node>,
    since_start: FixedCounts,
}

impl Survey {
    pub fn of(layout: &Layout) -> Self {
        let mut survey = Self::default();
        survey.walk(layout, &layout.root().nodes, 1);
        survey
    }

    fn walk(&mut self, layout: &Layout, nodes: &[Node], times: usize) {
        for node in nodes {
            match node.kind {
                NodeKind::Operator => self.operator(node),
                NodeKind::Leaf(id) => self.leaf(layout.leaf(id), times),
                NodeKind::Sequence(ref inner) => self.walk(layout, inner, times),
                NodeKind::Replication(count, body) => {
                    let nodes = &layout.body(body).nodes;
                    let times = match count {
                        // Each round of a body that has its own bitmap starts afresh.
                        _ if nodes.iter().any(starts_bitmap) => 1,
                        Times::Fixed(count) => times.saturating_mul(count.into()),
                        _ => 0,
                    };
                    self.walk(layout, nodes, times);
                }
                NodeKind::Absent(_) | NodeKind::SavedCount { .. } => {}
            }
        }
    }

    fn operator(&mut self, node: &Node) {
        let Some(operator) = node.descriptor.bitmap_operator() else { return };
        self.bitmaps.operator(operator);
        if operator.starts_bitmap() {
            self.starts.insert(self.bitmaps.number(), node);
            self.since_start = FixedCounts::default();
        }
    }

    fn leaf(&mut self, leaf: &Leaf, times: usize) {
        self.since_start.bits += times * usize::from(leaf.descriptor == BITMAP_BIT);
        self.since_start.values += times * usize::from(self.bitmaps.takes_mark(leaf.descriptor));
        if leaf.is_markable() {
            self.bitmaps.element((), leaf.descriptor, false);
        }
        if let Some(&start) = self.starts.get(&self.bitmaps.number()) {
            let counts = self.counts.entry(start).or_default();
            counts.bits = counts.bits.max(self.since_start.bits);
            counts.values = counts.values.max(self.since_start.values);
        }
    }
}

/// Chooses the bitmaps of one subset as it is written.
#[derive(Default)]
pub struct BitmapChooser {
    /// Holds for each element whether any kind of value can be given for it.
    bitmaps: Bitmaps<bool>,
    /// Set from a bitmap operator until its bits are chosen.
    to_choose: Option<FixedCounts>,
    /// The bits not yet written, last first; true marks an element.
    bits: Vec<bool>,
}

impl BitmapChooser {
    pub fn operator(&mut self, node: &Node, survey: &Survey) {
        let Some(operator) = node.descriptor.bitmap_operator() else { return };
        self.bitmaps.operator(operator);
        let counts = survey.counts.get(&std::ptr::from_ref(node)).copied().unwrap_or_default();
        self.to_choose = self.bitmaps.awaits_bits().then_some(counts);
    }

    /// Takes note of a value that was written, as the layout has it.
    pub fn value(&mut self, leaf: &Leaf, is_zero: bool) {
        if leaf.descriptor.is_marker() {
            // The sink has already refused a marker that has no element.
            let _ = self.bitmaps.marker(leaf.descriptor);
        } else if leaf.is_markable() {
            let is_quantity = leaf.kind == Kind::Number && !leaf.descriptor.is_operator_qualifier();
            let is_suitable = is_quantity && leaf.coding.width < Coding::MAX_WIDTH;
            self.bitmaps.element(is_suitable, leaf.descriptor, is_zero);
        }
    }

    /// The count that a delayed replication must have, if it holds a bitmap or values for one.
    pub fn count(
        &mut self,
        layout: &Layout,
        body: &[Node],
        most: usize,
        random: &mut Rng,
    ) -> Option<usize> {
        if body.iter().any(starts_bitmap) {
            return None;
        }
        if let Some(fixed) = self.to_choose
            && count_in(layout, body, &|it| it.descriptor == BITMAP_BIT) > 0
        {
            let count = self.bitmaps.markable().len().saturating_sub(fixed.bits).min(most);
            self.choose(count + fixed.bits, fixed.values, random);
            return Some(count);
        }
        let each = count_in(layout, body, &|leaf| self.bitmaps.takes_mark(leaf.descriptor));
        (each > 0).then(|| (self.bitmaps.marks_left() / each).min(most))
    }

    /// Whether the next bit marks its element, if a bitmap is being written.
    pub fn next_bit(&mut self, random: &mut Rng) -> Option<bool> {
        if let Some(fixed) = self.to_choose {
            self.choose(fixed.bits, fixed.values, random);
        }
        self.bits.pop()
    }

    fn choose(&mut self, length: usize, fixed_values: usize, random: &mut Rng) {
        let elements = self.bitmaps.markable();
        let mut backwards: Vec<usize> = (0..length.min(elements.len())).collect();
        random.shuffle(&mut backwards);
        let is_suitable = |back: &usize| elements[elements.len() - 1 - back];
        backwards.sort_by_key(|back| !is_suitable(back));
        let usual = backwards.iter().take(USUAL_MARKS).filter(|back| is_suitable(back)).count();
        backwards.truncate(if fixed_values > 0 { fixed_values } else { usual });

        self.bits = vec![false; length];
        backwards.iter().for_each(|&back| self.bits[back] = true);
        self.to_choose = None;
    }
}

/// How many leaves of one round satisfy `is_wanted`, outside delayed replications.
fn count_in(layout: &Layout, nodes: &[Node], is_wanted: &dyn Fn(&Leaf) -> bool) -> usize {
    let mut count = 0;
    layout.for_each_node(nodes, &mut |node, around| {
        if matches!(node.kind, NodeKind::Leaf(id) if is_wanted(layout.leaf(id))) {
            count += around.fixed_rounds;
        }
    });
    count
}
