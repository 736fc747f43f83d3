//! Reads the sheets of an `.xlsx` workbook as CSV text, so that one reader serves both forms.

/// One sheet of a workbook.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// Its cells, with commas between them. Line N is row N, and all rows are equally long.
    ///
    /// Numbers have a decimal point and all their digits, whatever the cell's format shows, except
    /// that a percentage is `85%`. Dates and times are `2024-02-03 06:00:00`, or either half.
    pub text: String,
    /// Whether the spreadsheet hides its tab.
    pub is_hidden: bool,
    /// The rows, from 1, in which every cell is struck through.
    pub struck_rows: Vec<u32>,
}

/// Whether the bytes start as a ZIP archive does, which is what an `.xlsx` file is.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The sheets that have anything in them, in the order of their tabs.
///
/// # Errors
///
/// Why the workbook cannot be read. Without the feature `xlsx`, none can.
pub fn read_workbook(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    #[cfg(feature = "xlsx")]
    return xlsx::sheets(bytes);
    #[cfg(not(feature = "xlsx"))]
    {
        let _ = bytes;
        Err("a workbook is read only with the feature `xlsx` of bufr-tables".to_owned())
    }
}

#[cfg(feature = "xlsx")]
mod xlsx {
    use std::collections::BTreeMap;
    use std::io::Cursor;

    use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

    use super::Sheet;
    use crate::text::push_row;

    /// One stray cell in a far corner must not make a text of gigabytes.
    const MOST_CELLS: u64 = 100_000_000;
    const LAST_ROW: u32 = 1 << 20;

    type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

    #[derive(Default)]
    struct Row {
        cells: Vec<(u32, String)>,
        has_unstruck_cell: bool,
    }

    pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
        let mut workbook = Workbook::new(Cursor::new(bytes))
            .map_err(|error| format!("this is not a readable .xlsx workbook: {error}"))?;
        let mut sheets = Vec::new();
        for tab in workbook.sheets_metadata().to_vec() {
            if tab.typ != SheetType::WorkSheet {
                continue;
            }
            let name = tab.name;
            let rows = rows(&mut workbook, &name)
                .map_err(|error| format!("cannot read sheet {name:?}: {error}"))?;
            if rows.is_empty() {
                continue;
            }
            let text = csv(&rows).ok_or_else(|| {
                format!("sheet {name:?} is too large: delete stray cells far from the others")
            })?;
            let struck = rows.iter().filter(|(_, row)| !row.has_unstruck_cell);
            let struck_rows = struck.map(|(index, _)| index + 1).collect();
            let is_hidden = tab.visible != SheetVisible::Visible;
            sheets.push(Sheet { name, text, is_hidden, struck_rows });
        }
        Ok(sheets)
    }

    /// The rows that have a value, by their index from 0.
    fn rows(workbook: &mut Workbook<'_>, name: &str) -> Result<BTreeMap<u32, Row>, XlsxError> {
        let mut rows = BTreeMap::<u32, Row>::new();
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let style = reader.styles().get(style);
            let format = style.and_then(|it| it.number_format.as_ref());
            let text = text(cell.get_value(), format.map_or("", |it| &it.format_code));
            if !text.trim().is_empty() {
                let (index, column) = cell.get_position();
                let row = rows.entry(index).or_default();
                let font = style.and_then(|it| it.font.as_ref());
                row.has_unstruck_cell |= !font.is_some_and(|it| it.strikethrough);
                row.cells.push((column, text));
            }
        }
        drop(reader);

        // Programs that write formulas often leave it to the spreadsheet to work them out.
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell_with_formula()? {
            if let (DataRef::Empty, Some(formula)) = (cell.value, cell.formula) {
                let row = rows.entry(cell.pos.0).or_default();
                row.has_unstruck_cell = true;
                row.cells.push((cell.pos.1, format!("={formula}")));
            }
        }
        Ok(rows)
    }

    /// `None` if the sheet is too large. Empty columns at the left are left out.
    fn csv(rows: &BTreeMap<u32, Row>) -> Option<String> {
        let columns = || rows.values().flat_map(|row| &row.cells).map(|cell| cell.0);
        let (first, last) = (columns().min()?, columns().max()?);
        let width = u64::from(last - first) + 1;
        if width * rows.len() as u64 > MOST_CELLS || *rows.last_key_value()?.0 >= LAST_ROW {
            return None;
        }
        let (mut text, mut next) = (String::new(), 0);
        for (&index, row) in rows {
            text.extend((next..index).map(|_| '\n'));
            next = index + 1;
            let mut cells = vec![""; width as usize];
            for (column, cell) in &row.cells {
                cells[(column - first) as usize] = cell;
            }
            push_row(&mut text, &cells);
        }
        Some(text)
    }

    fn text(value: &DataRef<'_>, format: &str) -> String {
        let one_line = |text: &str| text.replace("\r\n", " ").replace(['\n', '\r'], " ");
        match value {
            DataRef::Empty => String::new(),
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) if is_percentage(format) => number(value * 100.0) + "%",
            DataRef::Float(value) => number(*value),
            DataRef::SharedString(text) => one_line(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                one_line(text)
            }
            DataRef::Bool(value) => value.to_string(),
            DataRef::DateTime(value) => date_and_time(value, format),
            DataRef::Error(error) => error.to_string(),
        }
    }

    /// A percent sign in quotes or after a backslash is only shown, and multiplies nothing.
    fn is_percentage(format: &str) -> bool {
        format.replace("\\%", "").split('"').step_by(2).any(|part| part.contains('%'))
    }

    /// Spreadsheets keep 15 digits. Further ones are noise from their arithmetic.
    fn number(value: f64) -> String {
        format!("{value:.14e}").parse().unwrap_or(value).to_string()
    }

    fn date_and_time(value: &ExcelDateTime, format: &str) -> String {
        let days = value.as_f64();
        if days < 0.0 {
            return number(days);
        }
        if days < 1.0 || value.is_duration() {
            let milliseconds = (days * 86_400_000.0).round() as u64;
            let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
            return time(seconds / 3600, seconds / 60 % 60, seconds % 60, fraction);
        }
        let (year, month, day, hour, minute, second, fraction) = value.to_ymd_hms_milli();
        let date = format!("{year:04}-{month:02}-{day:02}");
        if days.fract() == 0.0 && !format.contains(':') {
            return date;
        }
        format!("{date} {}", time(hour.into(), minute.into(), second.into(), fraction.into()))
    }

    fn time(hour: u64, minute: u64, second: u64, milliseconds: u64) -> String {
        match milliseconds {
            0 => format!("{hour:02}:{minute:02}:{second:02}"),
            _ => format!("{hour:02}:{minute:02}:{second:02}.{milliseconds:03}"),
        }
    }
}
