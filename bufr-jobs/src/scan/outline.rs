//! A look through a file's headers, so that many processes can share the reading of it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use bufr_runtime::rules::TABLE_CATEGORY;
use bufr_tables::selector::HEADER;
use bufr_typed::arrow::{Options, Survey, is_ncep_table};
use bufr_typed::{Message, MessageSource};

use crate::input::Files;
use crate::{Context, Error, Input, Part};

/// What [`outline`] finds.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The parts of each input. Together they have each of its messages and faults once.
    pub parts: Vec<Vec<Part>>,
    /// A message of each template and sort of header, after any table messages that it needs.
    /// They give the schema that all the inputs would, and their own outline has them again.
    pub specimens: Vec<Vec<u8>>,
}

/// Cuts the inputs between messages, into parts of `part_bytes` or a little more. A compressed
/// input is one part. Faults are left for the reading of the parts to report.
///
/// # Errors
///
/// If the user's tables have errors, or the job is cancelled.
pub fn outline(context: &Context, inputs: &[Input], part_bytes: u64) -> Result<Outline, Error> {
    let context = &context.for_job();
    let mut decoder = context.decoder()?;
    let mut survey = Survey::new(Options::new().with_columns(["message"]));
    let (mut outline, mut seen) = (Outline::default(), HashSet::new());
    // Each different set of table messages, and the id and the index of that in force.
    let (mut table_sets, mut in_force) = (vec![Vec::new()], (0, 0));
    for input in inputs {
        let whole = Part { range: 0..u64::MAX, first_message: 1, tables: Vec::new() };
        let (mut parts, mut has_message) = (vec![whole.clone()], false);
        let mut files = Files::new(std::slice::from_ref(input), context);
        files.warns = false;
        let _ = files.feed(|_, message| {
            let Some(message) = message.ok().filter(|it| !is_ncep_table(it)) else {
                return ControlFlow::Continue(());
            };
            let id = message.embedded_tables().map_or(0, |set| set.id());
            if id != in_force.0 {
                let tables = tables_of(&message);
                let known = table_sets.iter().position(|it| *it == tables);
                in_force = (id, known.unwrap_or(table_sets.len()));
                table_sets.extend(known.is_none().then_some(tables));
            }
            let (tables, start) = (&table_sets[in_force.1], message.offset());
            if let Some(last) = parts.last_mut()
                && std::mem::replace(&mut has_message, true)
                && start - last.range.start >= part_bytes
                && message.header().category() != TABLE_CATEGORY
            {
                last.range.end = start;
                let first_message = message.number().unwrap_or(0);
                parts.push(Part { range: start..u64::MAX, first_message, tables: tables.clone() });
            }
            let header = HEADER.map(|(_, field)| field(message.header()));
            let sort = (in_force.1, header, message.descriptor_bytes().to_vec());
            if !seen.contains(&sort) && survey.add(&mut decoder, &message).is_ok() {
                seen.insert(sort);
                outline.specimens.push([tables, message.bytes()].concat());
            }
            ControlFlow::Continue(())
        });
        context.check_cancelled()?;
        outline.parts.push(if files.is_compressed { vec![whole] } else { parts });
    }
    Ok(outline)
}

fn tables_of(message: &Message<'_>) -> Vec<u8> {
    let messages = message.embedded_tables().into_iter().flat_map(|set| set.messages());
    messages.flat_map(|it| it.bytes()).copied().collect()
}
