//! A message for each row, as a JSON template of WMO's csv2bufr describes it.

mod keys;
mod template;

use std::sync::Arc;

use bufr_runtime::layout::Kind;
use bufr_tables::text::{Numbers, Record, Records, did_you_mean};
use bufr_typed::tabular::days_from_1970;

use self::keys::Keys;
use self::template::{Entry, Mapping, Origin};
use super::heading::cell;
use super::messages::Messages;
use super::prepared::MissingValues;
use super::row_reader::RowReader;
use super::rows::Time;
use super::slots::Slot;
use super::source::{Rows, means_missing};
use super::subset::Checker;
use super::tree::{CellTree, SourceCell};
use super::{Faults, TableOptions, Template};
use crate::encode::plausibility::wigos_parts;
use crate::encode::text_file::TextFile;
use crate::{Context, Error, Input, Settings};

/// The columns that a template has beside the table's, from its WIGOS identifier.
const WIGOS_COLUMNS: [&str; 4] = ["_wsi_series", "_wsi_issuer", "_wsi_issue_number", "_wsi_local"];

const TIME_KEYS: [&str; 6] =
    ["typicalYear", "typicalMonth", "typicalDay", "typicalHour", "typicalMinute", "typicalSecond"];

/// Each key of the header that may differ from row to row, and our name for it.
const HEADER_KEYS: [(&str, &str); 9] = [
    ("edition", "edition"),
    ("bufrHeaderCentre", "centre"),
    ("bufrHeaderSubCentre", "sub_centre"),
    ("updateSequenceNumber", "update_sequence"),
    ("dataCategory", "category"),
    ("internationalDataSubCategory", "international_subcategory"),
    ("dataSubCategory", "local_subcategory"),
    ("observedData", "is_observed"),
    ("compressedData", "is_compressed"),
];

pub fn encode(
    context: &Context,
    input: &Input,
    file: &Input,
    options: &TableOptions,
) -> Result<Vec<u8>, Error> {
    let in_template = Faults { name: file.name(), context };
    let text = TextFile::read(context, file, None, &|_| false)?.text;
    let mapping = Mapping::parse(&text).map_err(|cause| in_template.fatal(cause))?;
    let (context, options) =
        &settings(&mapping, context, options).map_err(|it| in_template.fatal(it))?;
    let template = Template::new(context, options)?;
    let keys = Keys::new(&template.parts, &template.tables, &mapping.counts);
    let keys = keys.map_err(|cause| in_template.fatal(cause))?;
    let mut targets = Vec::new();
    for entry in &mapping.data {
        match keys.find(&entry.key) {
            Ok(slot) => targets.extend(slot.map(|slot| (entry, slot))),
            Err(cause) => in_template.in_file(cause),
        }
        if entry.limits[0].is_some() != entry.limits[1].is_some() {
            let key = &entry.key;
            context.warn(format_args!(
                "{key}: valid_min and valid_max count only together, as in csv2bufr"
            ));
        }
    }

    let faults = Faults { name: input.name(), context };
    let table = TextFile::read(context, input, options.sheet.as_deref(), &|_| false)?;
    let separator = if table.is_workbook { b',' } else { mapping.separator };
    let (titles, records) = split_header(&table.text, separator, &mapping).ok_or_else(|| {
        faults.fatal(format_args!(
            "row {} does not name the columns, as the template says",
            mapping.titles_row
        ))
    })?;
    let columns = Columns {
        mapping: &mapping,
        titles: &titles,
        missing: MissingValues::new(&options.missing),
        numbers: Numbers::new(options.decimal, separator, std::iter::empty::<&str>()),
    };
    columns.check(faults);
    super::super::check_faults(context)?;

    let (mut checker, mut bytes, mut has_rows) =
        (Checker::new(&template, Numbers::PLAIN, faults), Vec::new(), false);
    for row in RowReader::new(&titles, mapping.header_rows as u32, Rows::Csv(records), faults) {
        context.check_cancelled()?;
        has_rows = true;
        // What the template does not set is missing, even where the tables dictate a value.
        let (mut tree, blank) =
            (CellTree::default(), SourceCell::of_text("".into(), row.line, "".into()));
        keys.slots.iter().for_each(|slot| tree.at(&slot.steps, 0).cell = Some(blank.clone()));
        for &(entry, slot) in &targets {
            match columns.value(entry, slot, &row, faults) {
                Ok(text) if text.is_empty() => {}
                Ok(text) => {
                    let cell = SourceCell::of_text(text.into(), row.line, label(entry).into());
                    tree.at(&slot.steps, 0).cell = Some(cell);
                }
                Err(cause) => faults.in_cell(row.line, label(entry), cause),
            }
        }
        let subset = checker.check(&template.parts, &tree, row.line);
        let (own, time) = match columns.header(options, &row) {
            Ok(header) if context.fault_count() == 0 => header,
            Ok(_) => continue,
            Err(cause) => {
                faults.in_row(row.line, cause);
                continue;
            }
        };
        let header =
            own.header(&context.settings)?.with_master_version(template.header.master_version());
        let header = header.with_category(own.category.unwrap_or(template.header.category()));
        let limit = context.settings.row_limits().values;
        let mut messages = Messages::new(&template.layout, &template.tables, header, &own, limit);
        messages.add(subset, time).map_err(|error| template.unwritable(&error, faults))?;
        bytes.extend(template.finish(messages, faults)?);
    }
    super::super::check_faults(context)?;
    if has_rows { Ok(bytes) } else { Err(faults.fatal(super::NO_ROWS)) }
}

/// The context and the options, with what the template's header says for every row.
fn settings(
    mapping: &Mapping,
    context: &Context,
    options: &TableOptions,
) -> Result<(Context, TableOptions), String> {
    let mut options = TableOptions { sequence: mapping.descriptors()?, ..options.clone() };
    let mut settings = Settings::clone(&context.settings);
    for Entry { key, value, .. } in &mapping.header {
        if let Some((_, name)) = HEADER_KEYS.iter().find(|it| it.0 == key) {
            if let Origin::Constant(text) = value
                && !text.is_empty()
            {
                options.set_header(name, text).map_err(|cause| format!("{key}: {cause}"))?;
            }
            continue;
        }
        if TIME_KEYS.contains(&key.as_str()) || key == "unexpandedDescriptors" {
            continue;
        }
        let Some(text) = mapping.constant(key)? else { continue };
        match (key.as_str(), text.parse::<u8>()) {
            ("masterTablesVersionNumber", Ok(version)) => {
                _ = settings.master_version.get_or_insert(version)
            }
            ("masterTableNumber" | "localTablesVersionNumber", Ok(0))
            | ("numberOfSubsets", Ok(1)) => {}
            ("localTablesVersionNumber", Ok(version)) => {
                let centre = mapping.constant("bufrHeaderCentre")?.and_then(|it| it.parse().ok());
                let centre =
                    centre.or(options.centre).ok_or("local tables need bufrHeaderCentre")?;
                settings.local_tables.get_or_insert((centre, version));
            }
            _ => return Err(format!("the header cannot have {key} = {text}")),
        }
    }
    let mut context = context.clone();
    context.settings = Arc::new(settings);
    Ok((context, options))
}

fn split_header<'t>(
    text: &'t str,
    separator: u8,
    mapping: &Mapping,
) -> Option<(Record<'t>, Records<'t>)> {
    let (mut records, mut row, mut titles) =
        (Records::new(text, separator), Record::default(), None);
    let mut ahead = records.clone();
    while ahead.read(&mut row) && row.line as usize <= mapping.header_rows {
        titles = titles.or((row.line as usize == mapping.titles_row).then(|| row.clone()));
        records = ahead.clone();
    }
    records.set_header(titles.as_ref()?);
    Some((titles?, records))
}

fn label(entry: &Entry) -> &str {
    if let Origin::Column(title) = &entry.value { title } else { &entry.key }
}

/// Reads what the entries of a template ask for from a row.
struct Columns<'a> {
    mapping: &'a Mapping,
    titles: &'a Record<'a>,
    missing: MissingValues<'a>,
    numbers: Numbers,
}

impl<'a> Columns<'a> {
    fn unquoted<'r>(&self, text: &'r str) -> &'r str {
        let inside = self.mapping.quote.and_then(|it| text.strip_prefix(it)?.strip_suffix(it));
        inside.unwrap_or(text)
    }

    fn position(&self, title: &str) -> Option<usize> {
        self.titles.cells.iter().rposition(|it| self.unquoted(it) == title)
    }

    fn check(&self, faults: Faults<'_>) {
        let Mapping { header, data, wigos_id, .. } = self.mapping;
        let mut told = Vec::new();
        for origin in header.iter().chain(data).flat_map(Entry::origins).chain(wigos_id) {
            if let Origin::Column(title) = origin
                && self.position(title).is_none()
                && !(wigos_id.is_some() && WIGOS_COLUMNS.contains(&title.as_str()))
                && !told.contains(&title)
            {
                let advice = did_you_mean(title, self.titles.cells.iter().map(|it| &**it));
                faults.in_row(
                    self.titles.line,
                    format_args!("the template needs a column {title}{advice}"),
                );
                told.push(title);
            }
        }
    }

    /// Empty for a missing value.
    fn text<'r>(&self, origin: &'r Origin, row: &'r Record<'_>) -> Result<&'r str, String>
    where
        'a: 'r,
    {
        let title = match origin {
            Origin::Constant(text) => return Ok(text),
            Origin::Column(title) => title,
        };
        if let Some(whole) = self.mapping.wigos_id.as_ref().filter(|it| !std::ptr::eq(*it, origin))
            && let Some(at) = WIGOS_COLUMNS.iter().position(|it| it == title)
        {
            let text = self.text(whole, row)?;
            return Ok(
                wigos_parts(text).ok_or_else(|| format!("{text:?} is not a WIGOS identifier"))?[at]
            );
        }
        let text = self.position(title).map_or("", |at| self.unquoted(cell(&row.cells, at)));
        let is_missing =
            ["NA", "NaN", "NAN", "None"].contains(&text) || self.missing.contains(text);
        Ok(if is_missing { "" } else { text })
    }

    fn number(&self, origin: &Origin, row: &Record<'_>) -> Result<Option<f64>, String> {
        let numbers = if let Origin::Column(_) = origin { self.numbers } else { Numbers::PLAIN };
        let text = self.text(origin, row)?;
        match numbers
            .parse(text)
            .or_else(|it| if text.contains(',') { Err(it) } else { Numbers::PLAIN.parse(text) })
        {
            Ok(number) => Ok(Some(number.to_f64())),
            Err(_) if means_missing(text) => Ok(None),
            Err(_) => Err(format!("{text:?} is not plainly a number")),
        }
    }

    fn pair(
        &self,
        origins: &[Option<Origin>; 2],
        row: &Record<'_>,
    ) -> Result<Option<(f64, f64)>, String> {
        let [Some(first), Some(second)] = origins else { return Ok(None) };
        Ok(self.number(first, row)?.zip(self.number(second, row)?))
    }

    fn value(
        &self,
        entry: &Entry,
        slot: &Slot<'_>,
        row: &Record<'_>,
        faults: Faults<'_>,
    ) -> Result<String, String> {
        if slot.leaf.kind == Kind::Text {
            return Ok(self.text(&entry.value, row)?.into());
        }
        let Some(mut value) = self.number(&entry.value, row)? else { return Ok(String::new()) };
        if let Some((least, greatest)) = self.pair(&entry.limits, row)?
            && !(least..=greatest).contains(&value)
        {
            let name = label(entry);
            faults.warn_of_cell(row.line, name, format_args!(
                "{name} is {value}, outside the template's valid range of {least} to {greatest}, and is written as missing"
            ));
            return Ok(String::new());
        }
        if let Some((scale, offset)) = self.pair(&entry.scaling, row)? {
            // Twelve digits leave out the noise of binary arithmetic.
            let scaled = format!("{:.12e}", value * 10_f64.powf(scale) + offset);
            let scaled = scaled.parse().ok().filter(|it: &f64| it.is_finite());
            value = scaled.ok_or_else(|| format!("{value} cannot be scaled by 10^{scale}"))?;
        }
        // csv2bufr rounds whole numbers as Python does, and leaves the others to ecCodes.
        Ok(if slot.leaf.coding.scale == 0 { value.round_ties_even() } else { value }.to_string())
    }

    /// The options and the typical time for the message of one row.
    fn header(
        &self,
        options: &TableOptions,
        row: &Record<'_>,
    ) -> Result<(TableOptions, Option<Time>), String> {
        let (mut options, mut time) = (options.clone(), [None; 6]);
        for Entry { key, value, .. } in &self.mapping.header {
            let in_key = |cause| format!("{key}: {cause}");
            if let Some(at) = TIME_KEYS.iter().position(|it| it == key) {
                let Some(number) = self.number(value, row).map_err(in_key)? else { continue };
                // A header has no room for the fraction of a second.
                let is_whole = number.fract() == 0.0 || key == "typicalSecond";
                if !is_whole || !(0.0..10_000.0).contains(&number) {
                    return Err(in_key(format!("{number} is not a whole number from 0 to 9999")));
                }
                time[at] = Some(number as i64);
            } else if let Some((_, name)) = HEADER_KEYS.iter().find(|it| it.0 == key)
                && let Some(number) = self.number(value, row).map_err(in_key)?
            {
                options.set_header(name, &number.to_string()).map_err(in_key)?;
            }
        }
        if time[..3].contains(&None) {
            return Ok((options, None));
        }
        let time @ [year, month, day, hour, minute, second] = time.map(Option::unwrap_or_default);
        match days_from_1970(year, month, day) {
            Some(_) if hour < 24 && minute < 60 && second <= 60 => Ok((options, Some(time))),
            _ => Err(format!(
                "the typical time {year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02} does not exist"
            )),
        }
    }
}
