//! Chooses bitmaps that mark as many elements as there are values to follow.

use std::collections::HashMap;

use bufr_runtime::bitmap::BITMAP_BIT;
use bufr_runtime::layout::{Kind, Layout, Leaf, Node, NodeKind, Role, Times};
use bufr_runtime::{Coding, Descriptor};
use fastrand::Rng;

/// So many elements are marked where the data says how many values follow.
const USUAL_MARKS: usize = 3;

/// What stands after a bitmap operator whatever the data says.
#[derive(Clone, Copy, Default)]
struct Needs {
    bits: usize,
    values: usize,
}

/// Whether the leaf is a value for the next marked element, after the operator with this X.
fn takes_mark(leaf: &Leaf, operator: u8) -> bool {
    leaf.role == Role::Marker
        || operator == 22 && leaf.descriptor.f() == 0 && leaf.descriptor.x() == 33
}

fn starts_bitmap(operator: Descriptor) -> bool {
    matches!((operator.x(), operator.y()), (22..=25 | 32 | 36, 0))
}

/// The needs of each bitmap operator in a layout, by the address of its node.
#[derive(Default)]
pub struct Survey {
    needs: HashMap<*const Node, Needs>,
    /// The operators that share the current bitmap, and those that share the stored one.
    current: Vec<*const Node>,
    stored: Vec<*const Node>,
    operator: u8,
    so_far: Needs,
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
                    let count = if let Times::Fixed(count) = count { count.into() } else { 0 };
                    // Each round of a body that has its own bitmap starts afresh.
                    let is_apart = nodes
                        .iter()
                        .any(|it| it.descriptor.f() == 2 && starts_bitmap(it.descriptor));
                    self.walk(
                        layout,
                        nodes,
                        if is_apart { 1 } else { times.saturating_mul(count) },
                    );
                }
                NodeKind::Absent(_) | NodeKind::SavedCount { .. } => {}
            }
        }
    }

    fn operator(&mut self, node: &Node) {
        match (node.descriptor.x(), node.descriptor.y()) {
            (36, 0) => {
                self.current.push(node);
                self.stored.clone_from(&self.current);
            }
            (37, 0) => self.current.extend(&self.stored),
            (35, 0) => (self.current, self.operator) = (Vec::new(), 0),
            (x, _) if starts_bitmap(node.descriptor) => {
                (self.current, self.operator, self.so_far) =
                    (vec![std::ptr::from_ref(node)], x, Needs::default());
            }
            _ => {}
        }
    }

    fn leaf(&mut self, leaf: &Leaf, times: usize) {
        self.so_far.bits += times * usize::from(leaf.descriptor == BITMAP_BIT);
        self.so_far.values += times * usize::from(takes_mark(leaf, self.operator));
        for &operator in &self.current {
            let needs = self.needs.entry(operator).or_default();
            needs.bits = needs.bits.max(self.so_far.bits);
            needs.values = needs.values.max(self.so_far.values);
        }
    }
}

/// Follows the bitmaps of one subset as it is written.
#[derive(Default)]
pub struct Bitmaps {
    /// For each element so far, whether any kind of value can be given for it.
    suitable: Vec<bool>,
    /// How many elements stood before the first bitmap operator.
    anchor: Option<usize>,
    operator: u8,
    /// Set from a bitmap operator until its bits are chosen.
    awaited: Option<Needs>,
    will_store: bool,
    /// The bits not yet written, last first; true marks an element.
    bits: Vec<bool>,
    marks_left: usize,
    stored_marks: usize,
}

impl Bitmaps {
    pub fn operator(&mut self, node: &Node, survey: &Survey) {
        match (node.descriptor.x(), node.descriptor.y()) {
            (35, 0) => (self.anchor, self.operator, self.awaited) = (None, 0, None),
            (37, 0) => (self.awaited, self.marks_left) = (None, self.stored_marks),
            (x, _) if starts_bitmap(node.descriptor) => {
                self.anchor.get_or_insert(self.suitable.len());
                self.awaited =
                    Some(survey.needs.get(&std::ptr::from_ref(node)).copied().unwrap_or_default());
                self.will_store = x == 36;
                self.operator = if x == 36 { self.operator } else { x };
                self.marks_left = 0;
            }
            _ => {}
        }
    }

    /// Takes note of a value, as the layout has it.
    pub fn value(&mut self, leaf: &Leaf) {
        if takes_mark(leaf, self.operator) {
            self.marks_left = self.marks_left.saturating_sub(1);
        }
        if leaf.is_markable() {
            let is_quantity = leaf.kind == Kind::Number && leaf.descriptor.x() != 31;
            self.suitable.push(is_quantity && leaf.coding.width < Coding::MAX_WIDTH);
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
        if body.iter().any(|it| it.descriptor.f() == 2 && starts_bitmap(it.descriptor)) {
            return None;
        }
        if let Some(needs) =
            self.awaited.filter(|_| count_in(layout, body, &|it| it.descriptor == BITMAP_BIT) > 0)
        {
            let count = self.anchor.unwrap_or(0).saturating_sub(needs.bits).min(most);
            self.choose(count + needs.bits, needs, random);
            return Some(count);
        }
        let each = count_in(layout, body, &|leaf| takes_mark(leaf, self.operator));
        (each > 0).then(|| (self.marks_left / each).min(most))
    }

    /// Whether the next bit marks its element, if a bitmap is being written.
    pub fn next_bit(&mut self, random: &mut Rng) -> Option<bool> {
        if let Some(needs) = self.awaited {
            self.choose(needs.bits, needs, random);
        }
        self.bits.pop()
    }

    fn choose(&mut self, length: usize, needs: Needs, random: &mut Rng) {
        let anchor = self.anchor.unwrap_or(0);
        let mut backwards: Vec<usize> = (0..length.min(anchor)).collect();
        random.shuffle(&mut backwards);
        let is_suitable = |back: &usize| self.suitable[anchor - 1 - back];
        backwards.sort_by_key(|back| !is_suitable(back));
        let usual = backwards.iter().take(USUAL_MARKS).filter(|back| is_suitable(back)).count();
        backwards.truncate(if needs.values > 0 { needs.values } else { usual });

        self.bits = vec![false; length];
        backwards.iter().for_each(|&back| self.bits[back] = true);
        (self.awaited, self.marks_left) = (None, backwards.len());
        if self.will_store {
            self.stored_marks = self.marks_left;
        }
    }
}

/// How many values of one round are wanted ones, leaving out delayed replications.
fn count_in(layout: &Layout, nodes: &[Node], is_wanted: &dyn Fn(&Leaf) -> bool) -> usize {
    let count = |node: &Node| match node.kind {
        NodeKind::Leaf(id) => usize::from(is_wanted(layout.leaf(id))),
        NodeKind::Sequence(ref inner) => count_in(layout, inner, is_wanted),
        NodeKind::Replication(Times::Fixed(times), body) => {
            usize::from(times) * count_in(layout, &layout.body(body).nodes, is_wanted)
        }
        _ => 0,
    };
    nodes.iter().map(count).sum()
}
