//! A user's table as text, whether it was saved as CSV or as a workbook.

use std::io::Read;

use bufr_tables::text::{self, Record, Records, Sheet, alternatives, did_you_mean};

use crate::input::Content;
use crate::{Context, Diagnostic, Error, Input, Location};

pub struct TextFile {
    pub text: String,
    pub is_workbook: bool,
}

impl TextFile {
    /// Of a workbook this is the sheet that is named, or else the first in which `is_title` knows
    /// the title of a column.
    pub fn read(
        context: &Context,
        input: &Input,
        sheet: Option<&str>,
        is_title: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let name = input.name();
        let fatal = |cause: String| Error::Failed(format!("{name}: {cause}"));
        let warn = |location, cause: &str| {
            context.report(Diagnostic::warning(cause).in_file(name).at(location));
        };
        let mut content = Content::open(input, &context.settings).map_err(|error| {
            context.report(Diagnostic::fault(error).in_file(name));
            Error::Rejected(1)
        })?;
        let mut bytes = Vec::new();
        content.read_to_end(&mut bytes).map_err(|error| fatal(error.to_string()))?;
        if text::is_workbook(&bytes) {
            let sheets = text::read_workbook(&bytes).map_err(fatal)?;
            let chosen = choose(&sheets, sheet, is_title).map_err(fatal)?;
            let others = sheets.iter().filter(|it| !it.is_hidden && it.name != chosen.name);
            let others: Vec<_> = others.map(|it| format!("{:?}", it.name)).collect();
            if sheet.is_none() && !others.is_empty() {
                let (name, others) = (&chosen.name, alternatives(&others));
                warn(Location::default(), &format!("the sheet {name:?} is read, and not {others}"));
            }
            for &row in &chosen.struck_rows {
                warn(Location::of_row(row), "this row is struck through, and is read all the same");
            }
            return Ok(Self { text: chosen.text.clone(), is_workbook: true });
        }
        if sheet.is_some() {
            return Err(Error::Usage(format!("--sheet: {name} is not an .xlsx workbook")));
        }
        if bytes.starts_with(b"BUFR") {
            return Err(fatal("this is BUFR already, and --sequence reads CSV".into()));
        }
        let decoded = text::decode(&bytes).map_err(|cause| fatal(format!("the file {cause}")))?;
        if let Some(line) = decoded.guessed_line {
            let cause = "this is not UTF-8, and is read as Windows-1252; if it is in another code \
                         page, save it as UTF-8";
            warn(Location::of_row(line), cause);
        }
        Ok(Self { text: decoded.text.into_owned(), is_workbook: false })
    }

    /// The row that names the columns and those after it. If no name is known, that is the first.
    pub fn find_titles(
        &self,
        is_title: &dyn Fn(&str) -> bool,
    ) -> Option<(Record<'_>, Records<'_>)> {
        text::find_header(&self.text, is_title).or_else(|| {
            let first_row = |separator| {
                let (mut titles, mut rows) =
                    (Record::default(), Records::new(&self.text, separator));
                rows.read(&mut titles).then_some((titles, rows))
            };
            let first_rows = (*b"|\t;,").into_iter().filter_map(first_row);
            first_rows.max_by_key(|(titles, _)| titles.cells.len())
        })
    }
}

fn choose<'s>(
    sheets: &'s [Sheet],
    wanted: Option<&str>,
    is_title: &dyn Fn(&str) -> bool,
) -> Result<&'s Sheet, String> {
    if let Some(wanted) = wanted {
        return sheets.iter().find(|it| it.name.eq_ignore_ascii_case(wanted)).ok_or_else(|| {
            let advice = did_you_mean(wanted, sheets.iter().map(|it| it.name.as_str()));
            format!("no sheet {wanted:?} has anything in it{advice}")
        });
    }
    let mut shown = sheets.iter().filter(|it| !it.is_hidden);
    let titled = shown.clone().find(|it| text::find_header(&it.text, is_title).is_some());
    titled.or(shown.next()).ok_or_else(|| "the workbook is empty".into())
}
