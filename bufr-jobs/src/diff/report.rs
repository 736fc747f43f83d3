//! The differences as lines, and their totals.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use bufr_tables::text::{counted, printable};

use crate::grid;

/// So many differences are listed, and so many fields are then summed up.
const MOST_LISTED: u64 = 20;
const MOST_FIELDS: usize = 20;

pub struct Report<'a> {
    out: &'a mut dyn Write,
    is_complete: bool,
    differences: u64,
    /// The number of the messages being compared, and of the last that differed.
    message: u64,
    last_differing: u64,
    differing_messages: u64,
    /// By path, without the places in lists.
    fields: BTreeMap<String, FieldTotal>,
}

#[derive(Default)]
struct FieldTotal {
    count: u64,
    /// The greatest distance between two numbers, and its unit.
    widest: Option<(f64, String)>,
}

impl<'a> Report<'a> {
    pub fn new(out: &'a mut dyn Write, is_complete: bool) -> Self {
        Self {
            out,
            is_complete,
            differences: 0,
            message: 0,
            last_differing: 0,
            differing_messages: 0,
            fields: BTreeMap::new(),
        }
    }

    pub fn begin_message(&mut self, number: u64) {
        self.message = number;
    }

    pub fn add(
        &mut self,
        subset: Option<usize>,
        field: &str,
        change: fmt::Arguments<'_>,
        gap: Option<(f64, &str)>,
    ) -> io::Result<()> {
        self.differences += 1;
        self.differing_messages += u64::from(self.last_differing != self.message);
        self.last_differing = self.message;
        if !self.is_complete {
            let total =
                self.fields.entry(field.split(['[', ']']).step_by(2).collect()).or_default();
            total.count += 1;
            if let Some((gap, unit)) = gap
                && total.widest.as_ref().is_none_or(|(widest, _)| gap > *widest)
            {
                total.widest = Some((gap, unit.to_owned()));
            }
            if self.differences > MOST_LISTED {
                return Ok(());
            }
        }
        let subset = subset.map(|it| format!(", subset {it}")).unwrap_or_default();
        let line = format!("message {}{subset}: {field}: {change}", self.message);
        writeln!(self.out, "{}", printable(&line))
    }

    /// Writes the totals, given how many messages each file has, and gives the number of differences.
    pub fn finish(mut self, messages: Option<[u64; 2]>) -> io::Result<u64> {
        if !self.is_complete && self.differences > MOST_LISTED {
            self.write_fields()?;
        }
        if self.differences > 0 {
            let differences = counted(self.differences as usize, "difference");
            let all = messages.map_or(self.message, |[a, b]| a.min(b));
            let all = counted(all as usize, "message");
            writeln!(self.out, "{differences} in {} of {all}", self.differing_messages)?;
        }
        let Some([a, b]) = messages.filter(|[a, b]| a != b) else { return Ok(self.differences) };
        let first = counted(a as usize, "message");
        writeln!(self.out, "the first file has {first}, and the second has {b}")?;
        Ok(self.differences + 1)
    }

    fn write_fields(&mut self) -> io::Result<()> {
        let unlisted = self.differences - MOST_LISTED;
        writeln!(self.out, "and {unlisted} more, which --all lists\n")?;
        let mut fields = Vec::from_iter(&self.fields);
        fields.sort_by_key(|(_, total)| Reverse(total.count));
        let mut rows = vec![["Differences", "At most", "Field"].map(String::from)];
        for (field, FieldTotal { count, widest }) in fields.iter().take(MOST_FIELDS) {
            let widest = widest.as_ref().map(|(gap, unit)| format!("{gap} {unit}"));
            rows.push([format!("{count:>11}"), widest.unwrap_or_default(), field.to_string()]);
        }
        if fields.len() > MOST_FIELDS {
            let count: u64 = fields[MOST_FIELDS..].iter().map(|(_, total)| total.count).sum();
            let others = counted(fields.len() - MOST_FIELDS, "other field");
            rows.push([format!("{count:>11}"), String::new(), others]);
        }
        grid::write(self.out, &rows)?;
        writeln!(self.out)
    }
}
