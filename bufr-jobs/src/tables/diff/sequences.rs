//! Two sequences, line by line.

use std::io::Write;

use bufr_tables::text::printable;
use bufr_tables::{Descriptor, Tables};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::super::grid;
use super::super::outline::{self, Line, Outline};
use super::{Verdict, api, changes, wire};
use crate::Error;

/// So many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 2;

/// Prints the differences, and gives the verdicts on the wire format and the Rust API.
pub fn compare(
    out: &mut dyn Write,
    old_side: (&Tables, Descriptor),
    new_side: (&Tables, Descriptor),
    has_constants: bool,
) -> Result<(Verdict, Verdict), Error> {
    let old = Outline::of(old_side.0, old_side.1)?;
    let new = Outline::of(new_side.0, new_side.1)?;
    for (sign, side) in [("---", &old), ("+++", &new)] {
        writeln!(
            out,
            "{}",
            format!("{sign} {} {}", side.descriptor, printable(&side.title)).trim_end()
        )?;
    }
    grid::write(out, &with_context(&aligned(&old.lines, &new.lines)))?;
    writeln!(out)?;

    let wire = Verdict {
        breaks: Vec::from_iter(wire::first_difference(old_side, new_side)),
        additions: 0,
    };
    let mut api = Verdict::default();
    if old.type_name != new.type_name {
        api.breaks.push(format!("the type {} becomes {}", old.type_name, new.type_name));
    }
    api::compare_fields("", &fields(&old, &old), &fields(&new, &old), &mut api);
    api::compare_codes(&old.model, &new.model, has_constants, &mut api);
    Ok((wire, api))
}

/// The types of items start with their sequence's, whose renaming is reported only once.
fn fields(outline: &Outline, named_as: &Outline) -> api::Fields {
    let fields = outline.lines.iter().filter_map(|line| line.field.as_ref());
    fields
        .map(|it| (it.path.clone(), it.spelling.replace(&outline.type_name, &named_as.type_name)))
        .collect()
}

fn aligned(old: &[Line], new: &[Line]) -> Vec<(char, [String; 3])> {
    let keys =
        |lines: &[Line]| Vec::from_iter(lines.iter().map(|line| (line.depth, line.descriptor)));
    let row = |sign: char, line: &Line, remark: String| {
        let descriptor = format!("{sign} {}{}", "  ".repeat(line.depth), line.descriptor);
        (sign, [descriptor, line.name.clone(), remark])
    };
    let mut rows = Vec::new();
    for step in capture_diff_slices(Algorithm::Myers, &keys(old), &keys(new)) {
        let (old, new) = (&old[step.old_range()], &new[step.new_range()]);
        if let DiffOp::Equal { .. } = step {
            for (old, new) in old.iter().zip(new) {
                let changes = changes(
                    ["width", "scale", "reference", "unit", "name", "default"],
                    &properties(old),
                    &properties(new),
                );
                rows.push(row(if changes.is_empty() { ' ' } else { '~' }, new, changes.join(", ")));
            }
        } else {
            rows.extend(old.iter().map(|line| row('-', line, String::new())));
            rows.extend(new.iter().map(|line| row('+', line, String::new())));
        }
    }
    rows
}

fn properties(line: &Line) -> [String; 6] {
    let [width, scale, reference] = outline::coding(line.leaf.as_ref());
    let preset = line.leaf.and_then(|leaf| leaf.preset_value());
    let default = preset.map_or("missing".to_owned(), |value| value.to_string());
    [width, scale, reference, line.unit.clone(), format!("`{}`", line.name), default]
}

fn with_context(rows: &[(char, [String; 3])]) -> Vec<[String; 3]> {
    let is_shown = |index: usize| {
        let near = index.saturating_sub(CONTEXT)..rows.len().min(index + CONTEXT + 1);
        rows[near].iter().any(|(sign, _)| *sign != ' ')
    };
    let mut shown = Vec::new();
    for (index, (_, cells)) in rows.iter().enumerate() {
        if is_shown(index) {
            shown.push(cells.clone());
        } else if index == 0 || is_shown(index - 1) {
            shown.push(["  ...".to_owned(), String::new(), String::new()]);
        }
    }
    shown
}
