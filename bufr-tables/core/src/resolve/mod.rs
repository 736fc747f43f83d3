//! From descriptors to a layout: the one place where the rules of Table C are applied.
//!
//! What depends on the data (operator 203's references, bitmaps) is left to the index.

mod annotation;
mod operators;
pub mod preset;
mod replication;

use bufr_runtime::encode::CodeTables;
use bufr_runtime::layout::{BodyId, Kind, Layout, Leaf, Node, NodeKind, Role, Rule, Times};
use bufr_runtime::{Coding, Error, ErrorKind, Limit, Limits};

pub use self::annotation::{Annotation, read_annotation};
use self::operators::{Operators, Stored};
use crate::{Descriptor, SequenceRow, Tables};

/// A layout, and what the table checks want to know about it.
#[derive(Debug)]
pub struct Resolved {
    pub layout: Layout,
    /// The operators still in force at the end.
    pub open_operators: Vec<Descriptor>,
}

/// Why descriptors do not resolve.
#[derive(Debug)]
pub struct Fault {
    /// The cause, and the descriptor at fault.
    pub error: Error,
    /// The sequences that lead to it, outermost first, each with the index of the row concerned.
    pub path: Vec<(Descriptor, usize)>,
    /// Whether the template as a whole is too large, so that no one row is at fault.
    pub is_too_large: bool,
}

#[doc(hidden)]
impl From<Fault> for Error {
    fn from(Fault { error, path, .. }: Fault) -> Self {
        let Some((sequence, row)) = path.last() else { return error };
        error
            .map_reason(|cause| format!("{cause} (row {} of {sequence})", row + 1))
            .at_descriptor(*sequence)
    }
}

/// Resolves `descriptors` as they stand in Section 3.
pub fn resolve(
    tables: &Tables,
    descriptors: &[Descriptor],
    limits: &Limits,
) -> Result<Resolved, Fault> {
    let mut resolver = Resolver {
        tables,
        limits,
        layout: Layout::default(),
        state: State::default(),
        absent: Absent::default(),
        path: Vec::new(),
        depth: 0,
        size: 0,
        exceeds_message: false,
    };
    let mut nodes = Vec::new();
    let outcome = resolver.list(Rows { descriptors, table_rows: &[], first: 0 }, &mut nodes);
    match outcome.and_then(|()| resolver.add_body(nodes)) {
        Ok(_) => Ok(Resolved {
            layout: resolver.layout,
            open_operators: resolver.state.operators.open(),
        }),
        Err(error) => {
            let is_too_large = resolver.exceeds_message || error.kind() == ErrorKind::Limit;
            Err(Fault { error, path: resolver.path, is_too_large })
        }
    }
}

#[doc(hidden)]
impl CodeTables for Tables {
    fn lists(&self, element: Descriptor, figure: u64) -> bool {
        self.code_table(element).is_some_and(|table| table.meaning(figure).is_some())
    }
}

type Result<T, E = Error> = std::result::Result<T, E>;

struct Resolver<'a> {
    tables: &'a Tables,
    limits: &'a Limits,
    layout: Layout,
    state: State,
    absent: Absent,
    /// The sequences being resolved, each with its current row. After an error it leads to the fault.
    path: Vec<(Descriptor, usize)>,
    depth: usize,
    size: usize,
    exceeds_message: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct State {
    operators: Operators,
    /// After a delayed replication that changes the operators: its count's slot, and the
    /// operators in force if that count was zero. Dropped once the two agree again.
    if_count_is_zero: Option<(u16, Operators)>,
}

/// The reach of operator 221, which counts descriptors as written: a sequence is one.
#[derive(Clone, Copy, Debug, Default)]
struct Absent {
    left: u8,
    covers_sequence: bool,
}

/// Part of a list of descriptors.
#[derive(Clone, Copy)]
struct Rows<'a> {
    descriptors: &'a [Descriptor],
    /// All the rows of the sequence; none in Section 3.
    table_rows: &'a [SequenceRow],
    /// The index of the first descriptor in its list.
    first: usize,
}

impl Rows<'_> {
    fn slice(self, start: usize, len: usize) -> Option<Self> {
        let descriptors = self.descriptors.get(start..start + len)?;
        Some(Self { descriptors, first: self.first + start, ..self })
    }
}

fn invalid(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidDescriptors, cause)
}

fn unknown(descriptor: Descriptor) -> Error {
    let table = if descriptor.f() == 0 { 'B' } else { 'D' };
    Error::new(ErrorKind::UnknownDescriptor, format!("it is not in Table {table}"))
        .at_descriptor(descriptor)
}

impl Resolver<'_> {
    fn list(&mut self, rows: Rows<'_>, out: &mut Vec<Node>) -> Result<()> {
        self.depth += 1;
        if self.depth > self.limits.nesting {
            let cause =
                format!("sequences and replications nest more than {} deep", self.limits.nesting);
            return Err(Error::over(Limit::Nesting, cause));
        }
        let mut next = 0;
        while let Some(&descriptor) = rows.descriptors.get(next) {
            let row = rows.first + next;
            self.reach_row(row).map_err(|error| error.at_descriptor(descriptor))?;
            let is_absent = self.next_is_absent();
            let node = |kind| Node { descriptor, row: row as u32, kind };
            let outcome = match descriptor.f() {
                0 => {
                    self.element(node(NodeKind::Operator), rows.table_rows.get(row), is_absent, out)
                }
                1 => self.replication(rows, next, out).map(|taken| next += taken),
                2 => self.operator(descriptor).map(|kind| out.push(node(kind))),
                _ => self.sequence(descriptor, is_absent).map(|kind| out.push(node(kind))),
            };
            outcome.map_err(|error| error.at_descriptor(descriptor))?;
            if self
                .state
                .if_count_is_zero
                .as_ref()
                .is_some_and(|(_, other)| *other == self.state.operators)
            {
                self.state.if_count_is_zero = None;
            }
            next += 1;
        }
        self.depth -= 1;
        Ok(())
    }

    fn add_body(&mut self, nodes: Vec<Node>) -> Result<BodyId> {
        self.layout.add_body(nodes).inspect_err(|_| self.exceeds_message = true)
    }

    /// Notes the row for an error's path, and counts it towards the limit on the layout's size.
    fn reach_row(&mut self, row: usize) -> Result<()> {
        if let Some((_, current)) = self.path.last_mut() {
            *current = row;
        }
        self.size += 1;
        if self.size > self.limits.layout_size {
            let cause = format!(
                "the template expands to more than {} descriptors",
                self.limits.layout_size
            );
            return Err(Error::over(Limit::LayoutSize, cause));
        }
        Ok(())
    }

    /// Counts one descriptor against operator 221, and says whether it is covered.
    fn next_is_absent(&mut self) -> bool {
        let Absent { left, covers_sequence } = self.absent;
        if !covers_sequence {
            self.absent.left = left.saturating_sub(1);
        }
        covers_sequence || left > 0
    }

    fn sequence(&mut self, descriptor: Descriptor, is_absent: bool) -> Result<NodeKind> {
        let entry = self.tables.sequence(descriptor).ok_or_else(|| unknown(descriptor))?;
        if let Some(start) = self.path.iter().position(|&(outer, _)| outer == descriptor) {
            let cycle: String =
                self.path[start..].iter().map(|(it, _)| format!("{it} → ")).collect();
            return Err(invalid(format!("the sequence contains itself: {cycle}{descriptor}")));
        }
        let descriptors: Vec<_> = entry.rows.iter().map(|row| row.descriptor).collect();
        let covered = std::mem::replace(&mut self.absent.covers_sequence, is_absent);
        let mut nodes = Vec::new();
        self.path.push((descriptor, 0));
        self.list(
            Rows { descriptors: &descriptors, table_rows: &entry.rows, first: 0 },
            &mut nodes,
        )?;
        self.path.pop();
        self.absent.covers_sequence = covered;
        Ok(NodeKind::Sequence(nodes))
    }

    fn operator(&mut self, operator: Descriptor) -> Result<NodeKind> {
        let leaf = match (operator.x(), operator.y()) {
            (1..=4 | 6..=8, _) => {
                self.state.operators.apply(operator)?;
                if let Some((_, other)) = &mut self.state.if_count_is_zero {
                    other.apply(operator)?;
                }
                None
            }
            (5, 0) | (41..=43, 0 | 255) => None,
            (5, octets) => {
                let coding = Coding::new(u16::from(octets) * 8, 0, 0);
                Some(Leaf::new(operator, Role::InlineText, Kind::Text, coding))
            }
            (21, count) => {
                self.absent.left = count;
                None
            }
            _ if operator.bitmap_operator().is_some() => None,
            _ if operator.is_marker() => {
                Some(Leaf::new(operator, Role::Marker, Kind::Number, MARKER))
            }
            _ => return Err(invalid("it is not an operator of Table C")),
        };
        Ok(leaf.map_or(NodeKind::Operator, |leaf| NodeKind::Leaf(self.layout.add_leaf(leaf))))
    }

    /// `at` gives the element's descriptor and row.
    fn element(
        &mut self,
        at: Node,
        row: Option<&SequenceRow>,
        is_absent: bool,
        out: &mut Vec<Node>,
    ) -> Result<()> {
        let entry = self.tables.element(at.descriptor);
        let stored = self.state.operators.element(at.descriptor, entry, is_absent)?;
        if let Some((slot, other)) = &mut self.state.if_count_is_zero {
            let (slot, if_zero) = (*slot, other.element(at.descriptor, entry, is_absent)?);
            if if_zero != stored {
                for (rule, stored) in [(Rule::OnceIfZero, if_zero), (Rule::OnceUnlessZero, stored)]
                {
                    let mut nodes = Vec::new();
                    self.add_stored(&at, stored, row, &mut nodes);
                    let body = self.add_body(nodes)?;
                    out.push(Node {
                        kind: NodeKind::Replication(Times::Derived { slot, rule }, body),
                        ..at
                    });
                }
                return Ok(());
            }
        }
        self.add_stored(&at, stored, row, out);
        Ok(())
    }

    fn add_stored(
        &mut self,
        at: &Node,
        stored: Stored,
        row: Option<&SequenceRow>,
        out: &mut Vec<Node>,
    ) {
        let (associated, mut leaf) = match stored {
            Stored::Nothing => return,
            Stored::Absent(leaf) => {
                return out
                    .push(Node { kind: NodeKind::Absent(self.layout.add_leaf(leaf)), ..*at });
            }
            Stored::Value { associated, leaf } => (associated, leaf),
        };
        if associated > 0 {
            let (descriptor, coding) =
                (Descriptor::new(2, 4, associated), Coding::bits(associated.into()));
            let id =
                self.layout.add_leaf(Leaf::new(descriptor, Role::Associated, Kind::Number, coding));
            out.push(Node { descriptor, row: at.row, kind: NodeKind::Leaf(id) });
        }
        if let Some(row) = row {
            // A check of the tables reports a note that has no effect.
            let _ = preset::apply(self.tables, &row.annotation, &mut leaf);
        }
        out.push(Node { kind: NodeKind::Leaf(self.layout.add_leaf(leaf)), ..*at });
    }
}

/// A marker takes at least one bit, and can be missing. The rest comes from the data.
const MARKER: Coding = Coding { reference: 0, width: 1, scale: 0, can_miss: true };
