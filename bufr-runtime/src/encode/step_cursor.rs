//! Which value comes next in a subset that is being written.

use std::collections::HashMap;

use crate::bitmap::{Bitmaps, marker_leaf};
use crate::layout::{Body, Layout, Leaf, Step, Times, from_sign_and_magnitude};
use crate::{Descriptor, Error, ErrorKind, Limit, Limits, Result};

/// A subset of this many values takes too little memory to need a limit of its own.
const LEAST_SUBSET_LIMIT: u64 = 1_000_000;

/// Runs a layout's steps, taking counts, bitmaps and references from the values written.
#[derive(Debug)]
pub(super) struct StepCursor<'a> {
    layout: &'a Layout,
    frames: Vec<Frame<'a>>,
    /// The step that waits for the value of a [`Next::Control`] leaf.
    pending: Option<Step>,
    saved_counts: Vec<u32>,
    references: HashMap<Descriptor, i64>,
    bitmaps: Bitmaps<Leaf>,
    /// The element that the latest marker belongs to.
    marked: Option<Descriptor>,
    /// The values of the message so far, counted as the index counts them, and their limit.
    pub spent: u64,
    pub limit: u64,
    /// What had been spent before this subset.
    spent_before: u64,
}

#[derive(Debug)]
struct Frame<'a> {
    body: &'a Body,
    step: usize,
    rounds_left: u32,
    /// For a delayed repetition: how many values preceded it, and how many its item has.
    copied: Option<(usize, Option<usize>)>,
}

pub(super) enum Next<'a> {
    /// Ordinary leaves. The cursor need not see their values, unless
    /// [`StepCursor::tracks_every_value`].
    Run(&'a [Leaf]),
    /// A count, new reference or marker, whose raw value must go to
    /// [`StepCursor::take_control_value`].
    Control(Leaf),
    /// The values from `original + len` on must equal the `len` at `original`, and be dropped.
    Copy {
        original: usize,
        len: usize,
    },
    End,
}

impl<'a> StepCursor<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            frames: Vec::new(),
            pending: None,
            saved_counts: vec![0; layout.saved_counts()],
            references: HashMap::new(),
            bitmaps: Bitmaps::default(),
            marked: None,
            spent: 0,
            spent_before: 0,
            limit: Limits::default().values,
        }
    }

    pub fn restart(&mut self) {
        self.frames.clear();
        self.pending = None;
        self.spent_before = self.spent;
        self.bitmaps.reset();
        self.enter(self.layout.root(), 1, None);
    }

    /// Whether each leaf of a run must go through `with_new_reference` and `note_value`.
    pub fn tracks_every_value(&self) -> bool {
        self.layout.has_markers() || self.layout.has_references()
    }

    pub fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// `leaf` with the reference that the values so far give it.
    pub fn with_new_reference(&self, leaf: &Leaf) -> Leaf {
        let mut leaf = *leaf;
        if std::mem::take(&mut leaf.reference_width) != 0
            && let Some(&reference) = self.references.get(&leaf.descriptor)
        {
            leaf.coding.reference = reference;
        }
        leaf
    }

    /// The element whose value the current `leaf` holds: its own, or the one that it marks.
    pub fn element_of(&self, leaf: &Leaf) -> Descriptor {
        self.marked.filter(|_| leaf.descriptor.is_marker()).unwrap_or(leaf.descriptor)
    }

    pub fn note_value(&mut self, leaf: &Leaf, raw: u64) {
        if self.layout.has_markers() && leaf.is_markable() {
            self.bitmaps.element(*leaf, leaf.descriptor, raw == 0);
        }
    }

    /// Moves to the next values. `written` is how many the subset has so far, without dropped copies.
    pub fn advance(&mut self, written: usize) -> Result<Next<'a>> {
        let layout = self.layout;
        while let Some(frame) = self.frames.last_mut() {
            let Some(&step) = frame.body.steps.get(frame.step) else {
                frame.rounds_left -= 1;
                frame.step = 0;
                let copy = frame.copied.as_mut().and_then(|(original, known)| {
                    let len = known.replace(known.unwrap_or(written - *original))?;
                    Some(Next::Copy { original: *original, len })
                });
                if frame.rounds_left == 0 {
                    self.frames.pop();
                }
                match copy {
                    Some(copy) => return Ok(copy),
                    None => continue,
                }
            };
            frame.step += 1;
            match step {
                Step::Run { first, end, .. } => {
                    return Ok(Next::Run(&layout.leaves()[first as usize..end as usize]));
                }
                Step::Repeat(Times::Fixed(count), body) => {
                    // The `fixed_cost` of the body around it includes these rounds.
                    let body = layout.body(body);
                    self.frames.push(Frame {
                        body,
                        step: 0,
                        rounds_left: count.into(),
                        copied: None,
                    });
                }
                Step::Repeat(Times::Derived { slot, rule }, body) => {
                    let count = rule.apply(self.saved_counts[usize::from(slot)]);
                    self.enter(layout.body(body), count, None);
                }
                Step::Repeat(Times::Counted(leaf) | Times::Copied(leaf), _)
                | Step::SavedCount { leaf, .. }
                | Step::NewReference(leaf) => {
                    self.pending = Some(step);
                    return Ok(Next::Control(*layout.leaf(leaf)));
                }
                Step::Marker(id) => {
                    let marker = layout.leaf(id).descriptor;
                    let marked = self.bitmaps.marker(marker).map_err(|error| {
                        Error::new(ErrorKind::InvalidInput, error.reason()).at_descriptor(marker)
                    })?;
                    self.marked = Some(marked.descriptor);
                    let leaf = marker_leaf(marker, &marked)?;
                    self.spent = self.spent.saturating_add(leaf.extra_cost());
                    return Ok(Next::Control(leaf));
                }
                Step::Absent(id) => self.note_value(&self.with_new_reference(layout.leaf(id)), 1),
                Step::Operator(operator) => self.bitmaps.operator(operator),
            }
        }
        self.check_limit(1)?;
        if self.spent - self.spent_before > self.subset_limit() {
            let cause = format!(
                "one subset would hold more than {} values, which is its share of the limit on \
                 values when encoding; split it, or raise the limit",
                self.subset_limit()
            );
            return Err(Error::over(Limit::Values, cause));
        }
        Ok(Next::End)
    }

    /// A subset is held whole until it ends, and with markers so is the coding of each value.
    pub fn subset_limit(&self) -> u64 {
        (self.limit / if self.layout.has_markers() { 8 } else { 4 }).max(LEAST_SUBSET_LIMIT)
    }

    /// Whether `copies` times the values so far are within the limit.
    pub fn check_limit(&self, copies: u64) -> Result<()> {
        let is_within = self.spent.saturating_mul(copies) <= self.limit;
        if is_within { Ok(()) } else { Err(over_limit(self.limit)) }
    }

    /// Takes the value of a [`Next::Control`] leaf; `written` counts it too.
    pub fn take_control_value(&mut self, leaf: &Leaf, raw: u64, written: usize) {
        self.note_value(leaf, raw);
        match self.pending.take() {
            Some(Step::Repeat(times, body)) => {
                let copied = matches!(times, Times::Copied(_)).then_some((written, None));
                self.enter(self.layout.body(body), raw as u32, copied);
            }
            Some(Step::SavedCount { slot, .. }) => {
                self.saved_counts[usize::from(slot)] = raw as u32
            }
            Some(Step::NewReference(_)) => {
                let reference = from_sign_and_magnitude(raw, leaf.coding.width);
                self.references.insert(leaf.descriptor, reference);
            }
            _ => {}
        }
    }

    fn enter(&mut self, body: &'a Body, rounds: u32, copied: Option<(usize, Option<usize>)>) {
        self.spent = self.spent.saturating_add(body.fixed_cost.saturating_mul(rounds.into()));
        if self.spent > self.limit || self.spent - self.spent_before > self.subset_limit() {
            // The subset ends here, where `advance` reports it.
            self.frames.clear();
        } else if rounds > 0 {
            self.frames.push(Frame { body, step: 0, rounds_left: rounds, copied });
        }
    }
}

#[cold]
pub(crate) fn over_limit(limit: u64) -> Error {
    let cause = format!(
        "the message would hold more than {limit} values; split it, or raise the limit on values"
    );
    Error::over(Limit::Values, cause)
}
