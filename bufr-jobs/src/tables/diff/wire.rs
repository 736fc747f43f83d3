//! Whether the same bits still give the same values.

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Layout, Node, NodeKind, Role, Times};
use bufr_tables::resolve::resolve;
use bufr_tables::{Descriptor, Tables};
use bufr_typed::Limits;

use super::changes;

/// What a decoder acts on. How sequences are nested, and which operator gave a width, is not.
#[derive(PartialEq)]
enum Part {
    Value {
        descriptor: Descriptor,
        role: Role,
        is_text: bool,
        coding: Coding,
    },
    Operator(Descriptor),
    /// A replication's start, with its count if that is fixed.
    Begin(Option<u8>),
    End,
}

/// Fixed replications are written out up to this many parts, to equal a list of the same values.
const LONGEST_UNROLLED: usize = 100_000;

fn flatten(layout: &Layout, nodes: &[Node], parts: &mut Vec<Part>) {
    let value = |id| {
        let leaf = layout.leaf(id);
        let (descriptor, role, coding) = (leaf.descriptor, leaf.role, leaf.coding);
        Part::Value { descriptor, role, is_text: leaf.kind == Kind::Text, coding }
    };
    for node in nodes {
        match node.kind {
            NodeKind::Leaf(id) | NodeKind::SavedCount { leaf: id, .. } => parts.push(value(id)),
            NodeKind::Operator if node.descriptor.bitmap_operator().is_some() => {
                parts.push(Part::Operator(node.descriptor));
            }
            NodeKind::Operator | NodeKind::Absent(_) => {}
            NodeKind::Sequence(ref inner) => flatten(layout, inner, parts),
            NodeKind::Replication(times, body) => {
                let body = layout.body(body);
                let room = LONGEST_UNROLLED.saturating_sub(parts.len()) as u64;
                let count = match times {
                    Times::Fixed(count) if body.fixed_cost.saturating_mul(count.into()) <= room => {
                        (0..count).for_each(|_| flatten(layout, &body.nodes, parts));
                        continue;
                    }
                    Times::Fixed(count) => Some(count),
                    Times::Counted(count) | Times::Copied(count) => {
                        parts.push(value(count));
                        None
                    }
                    Times::Derived { .. } => None,
                };
                parts.push(Part::Begin(count));
                flatten(layout, &body.nodes, parts);
                parts.push(Part::End);
            }
        }
    }
}

fn parts((tables, sequence): (&Tables, Descriptor)) -> Result<Vec<Part>, bufr_typed::Error> {
    let resolved = resolve(tables, &[sequence], &Limits::default())?;
    let mut parts = Vec::new();
    flatten(&resolved.layout, &resolved.layout.root().nodes, &mut parts);
    parts.extend(resolved.open_operators.into_iter().map(Part::Operator));
    Ok(parts)
}

/// Where the data of two sequences first parts, if it does.
pub fn first_difference(old: (&Tables, Descriptor), new: (&Tables, Descriptor)) -> Option<String> {
    let (old_parts, new_parts) = match (parts(old), parts(new)) {
        (Ok(old), Ok(new)) => (old, new),
        (Ok(_), Err(error)) => return Some(format!("it can no longer be read: {error}")),
        // No message can have been written with it.
        (Err(_), _) => return None,
    };
    let shared = old_parts.iter().zip(&new_parts).take_while(|(old, new)| old == new).count();
    let values =
        old_parts[..shared].iter().filter(|part| matches!(part, Part::Value { .. })).count();
    let difference = match (old_parts.get(shared), new_parts.get(shared)) {
        (None, None) => return None,
        (
            Some(Part::Value { descriptor, coding: a, .. }),
            Some(Part::Value { descriptor: other, coding: b, .. }),
        ) if descriptor == other && a != b => {
            let properties = |it: &Coding| {
                [it.width.to_string(), it.scale.to_string(), it.reference.to_string()]
            };
            format!(
                "{descriptor} has {}",
                changes(["width", "scale", "reference"], &properties(a), &properties(b)).join(", ")
            )
        }
        (old, new) => format!("{} stands where {} stood", described(new), described(old)),
    };
    Some(format!("at value {}, {difference}", values + 1))
}

fn described(part: Option<&Part>) -> String {
    match part {
        Some(Part::Value { descriptor, is_text: true, .. }) => format!("text {descriptor}"),
        Some(Part::Value { descriptor, .. }) => descriptor.to_string(),
        Some(Part::Operator(operator)) => format!("operator {operator}"),
        Some(Part::Begin(Some(count))) => format!("a replication of {count}"),
        Some(Part::Begin(None)) => "a delayed replication".to_owned(),
        Some(Part::End) => "the end of a replication".to_owned(),
        None => "the end".to_owned(),
    }
}
