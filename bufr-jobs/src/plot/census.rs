//! Which kinds the inputs have.

use std::cmp::Reverse;
use std::collections::HashMap;

use bufr_tables::Kind;
use bufr_tables::selector::HEADER;
use bufr_typed::arrow::is_ncep_table;
use bufr_typed::kinds::Coverage;

use crate::{Context, Error, Input, for_each_message};

/// The kinds that some message has, that with the most subsets first. `None` stands for the
/// messages of no kind, and is always among them.
pub fn kinds(context: &Context, inputs: &[Input]) -> Result<Vec<Option<Kind>>, Error> {
    let (kinds, mut decoder) = (context.catalog()?.kinds(), context.decoder()?);
    let mut subsets = vec![0; kinds.len() + 1];
    // One message is decoded for each template and sort of header.
    let mut known = HashMap::<_, Vec<usize>>::new();
    for_each_message(context, inputs, |_, message| {
        let header = HEADER.map(|(_, field)| field(message.header()));
        let sort = (header, message.descriptor_bytes().to_vec());
        if !known.contains_key(&sort) && !is_ncep_table(message) {
            let mut own = Vec::new();
            for (at, kind) in kinds.iter().enumerate() {
                let mut coverage = Coverage::new(kind.clone());
                let Ok(()) = coverage.add(&mut decoder, message) else { return Ok(()) };
                own.extend((coverage.passed_over == 0).then_some(at));
            }
            known.insert(sort.clone(), if own.is_empty() { vec![kinds.len()] } else { own });
        }
        for &at in known.get(&sort).into_iter().flatten() {
            subsets[at] += message.subset_count() as u64;
        }
        Ok(())
    })?;
    let mut ranked = Vec::from_iter(kinds.into_iter().map(Some).chain([None]).zip(subsets));
    ranked.retain(|(kind, subsets)| *subsets > 0 || kind.is_none());
    ranked.sort_by_key(|&(_, subsets)| Reverse(subsets));
    Ok(ranked.into_iter().map(|(kind, _)| kind).collect())
}
