//! Finds the valid BUFR in a message that ecCodes 2.50 refuses or misreads.
//!
//! `tests/wire/eccodes.rs` tries each case on ecCodes, and a near miss that it reads.

use std::collections::BTreeSet;

use bufr_runtime::encode::Notes;
use bufr_runtime::layout::{Kind, Layout, Leaf, Node, NodeKind, Role, Times};
use bufr_runtime::rules::BitmapOperator;

use crate::Descriptor;
use crate::tables::Catalog;

/// Each limitation that the message meets, worded to follow "ecCodes misreads".
pub(super) fn limitations(
    layout: &Layout,
    version: u8,
    is_compressed: bool,
    notes: &Notes,
) -> Vec<String> {
    let mut search = Search { is_compressed, ..Search::default() };
    layout.for_each_node(&layout.root().nodes, &mut |node, _| search.node(layout, node));
    if search.redefined.intersection(&search.with_own_reference).next().is_some() {
        search.found.insert(
            "operator 203 left in force for an element that the next subset has \
             before it; end it with 203000",
        );
    }
    if notes.has_varying_bitmap && search.has_bitmap {
        search
            .found
            .insert("a bitmap that differs between compressed subsets; encode without compression");
    }
    if notes.has_no_columns {
        search.found.insert("a compressed message without subsets; encode it without compression");
    }
    let mut found: Vec<_> = search.found.into_iter().map(String::from).collect();
    // The bundled versions are those that ecCodes has.
    if !Catalog::bundled_versions().any(|it| it == version) {
        found.push(format!("master version {version}, for which it has no tables"));
    }
    found
}

/// The operators in force at the current node, and the limitations found so far.
#[derive(Default)]
struct Search {
    is_compressed: bool,
    found: BTreeSet<&'static str>,
    /// Whether operators 201, 202 and 207 are in force.
    changes_width: bool,
    changes_scale: bool,
    changes_precision: bool,
    associated_fields: usize,
    /// Whether operator 206 announces the next element.
    is_announced: bool,
    /// The elements that have a new reference, and those that have it from the latest 203 block.
    redefined: BTreeSet<Descriptor>,
    latest_block: BTreeSet<Descriptor>,
    with_own_reference: BTreeSet<Descriptor>,
    has_bitmap: bool,
    bitmap_is_stored: bool,
}

impl Search {
    fn node(&mut self, layout: &Layout, node: &Node) {
        match node.kind {
            NodeKind::Operator => self.operator(node.descriptor),
            NodeKind::Leaf(id) => self.leaf(layout.leaf(id)),
            NodeKind::Replication(Times::Copied(_), _) => {
                self.note(true, "delayed repetition (031011, 031012)")
            }
            NodeKind::SavedCount { .. } => self.note(
                true,
                "a delayed replication that changes the operators in force; cancel them within it",
            ),
            _ => {}
        }
    }

    fn note(&mut self, applies: bool, limitation: &'static str) {
        self.found.extend(applies.then_some(limitation));
    }

    fn operator(&mut self, operator: Descriptor) {
        match (operator.x(), operator.y()) {
            (1, y) => self.changes_width = y != 0,
            (2, y) => self.changes_scale = y != 0,
            (7, y) => self.changes_precision = y != 0,
            (3, 0) => self.redefined.clear(),
            (3, 1..=254) => self.latest_block.clear(),
            (4, 0) => self.associated_fields = self.associated_fields.saturating_sub(1),
            (4, _) => self.associated_fields += 1,
            (6, 0) => self.note(true, "operator 206000"),
            (6, _) => self.is_announced = true,
            (21, _) => self.note(true, "operator 221"),
            (43, _) => self.note(true, "operator 243"),
            _ => {}
        }
        match operator.bitmap_operator() {
            Some(BitmapOperator::Introduce(_)) => {
                (self.has_bitmap, self.bitmap_is_stored) = (true, false)
            }
            Some(BitmapOperator::Store | BitmapOperator::Reuse) => self.bitmap_is_stored = true,
            _ => {}
        }
        self.note(self.associated_fields > 1, "nested associated fields (operator 204)");
        self.note(
            self.changes_precision && (self.changes_width || self.changes_scale),
            "operator 207 together with 201 or 202",
        );
    }

    fn leaf(&mut self, leaf: &Leaf) {
        const WIDE_REFERENCE: &str = "a reference of more than 32 bits";
        let coding = leaf.coding;
        match leaf.role {
            Role::NewReference => {
                self.redefined.insert(leaf.descriptor);
                self.latest_block.insert(leaf.descriptor);
                self.note(
                    self.is_compressed,
                    "operator 203 in compressed data; encode without compression",
                );
                self.note(self.associated_fields > 0, "operator 203 while 204 is in force");
                self.note(coding.width > 32, WIDE_REFERENCE);
            }
            Role::Marker => self.note(
                leaf.descriptor.x() != BitmapOperator::SUBSTITUTED && !self.bitmap_is_stored,
                "224255, 225255 and 232255 unless their bitmap is stored; put 236000 before it",
            ),
            Role::Element | Role::Unknown => {
                let is_plain = (leaf.kind, coding.scale, coding.reference) == (Kind::Number, 0, 0);
                let is_announced = std::mem::take(&mut self.is_announced);
                self.note(
                    is_announced && !is_plain,
                    "operator 206 before anything but a plain integer",
                );
                if leaf.reference_width == 0 {
                    self.with_own_reference.insert(leaf.descriptor);
                    self.note(i32::try_from(coding.reference).is_err(), WIDE_REFERENCE);
                } else {
                    self.note(
                        !self.latest_block.contains(&leaf.descriptor),
                        "new references from several 203 blocks at once; define them in one",
                    );
                }
            }
            _ => {}
        }
    }
}
