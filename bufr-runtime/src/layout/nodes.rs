//! Going through a layout's nodes without any data, for searches and counts.

use super::{Layout, Node, NodeKind, Times};
use crate::Descriptor;

/// What stands around a node.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    /// The innermost sequence, whose row the node is.
    pub sequence: Option<Descriptor>,
    /// How often the node stands whatever the data: 0 inside a delayed replication.
    pub fixed_rounds: usize,
}

impl Layout {
    /// Calls `visit` with `nodes` and all the nodes inside them, each once, in wire order.
    pub fn for_each_node(&self, nodes: &[Node], visit: &mut dyn FnMut(&Node, Surroundings)) {
        self.visit_within(Surroundings { sequence: None, fixed_rounds: 1 }, nodes, visit);
    }

    fn visit_within(
        &self,
        around: Surroundings,
        nodes: &[Node],
        visit: &mut dyn FnMut(&Node, Surroundings),
    ) {
        for node in nodes {
            visit(node, around);
            match node.kind {
                NodeKind::Sequence(ref inner) => {
                    let around = Surroundings { sequence: Some(node.descriptor), ..around };
                    self.visit_within(around, inner, visit);
                }
                NodeKind::Replication(times, body) => {
                    let count = if let Times::Fixed(count) = times { count.into() } else { 0 };
                    let fixed_rounds = around.fixed_rounds.saturating_mul(count);
                    self.visit_within(
                        Surroundings { fixed_rounds, ..around },
                        &self.body(body).nodes,
                        visit,
                    );
                }
                _ => {}
            }
        }
    }
}
