//! Tells from a header which table a file holds, and where its columns are.

use crate::text::Record;
use crate::{Diagnostic, Origin};

/// A column that the reader uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Fxy,
    ElementName,
    Unit,
    Scale,
    Reference,
    Width,
    Status,
    Sequence,
    Title,
    Subtitle,
    Member,
    Annotation,
    Figure,
    Entry,
    SubEntry1,
    SubEntry2,
    Item,
    Name,
    Meaning,
    OperatorName,
    Removed,
    Corrected,
    Note,
    KindName,
    FieldOfKind,
    Source,
    When,
    Within,
    Description,
    Doc,
}

use Column::*;

/// Each column's name in WMO's files, and other names for it as [`simplified`] leaves them.
const SPELLINGS: [(Column, &str, &[&str]); 30] = [
    (Fxy, "FXY", &["fxy", "fxxyyy", "descriptor"]),
    (ElementName, "ElementName_en", &["elementname"]),
    (Unit, "BUFR_Unit", &["unit", "units"]),
    (Scale, "BUFR_Scale", &["scale"]),
    (Reference, "BUFR_ReferenceValue", &["referencevalue", "reference"]),
    (Width, "BUFR_DataWidth_Bits", &["datawidthbits", "datawidth", "widthbits", "width", "bits"]),
    (Status, "Status", &["status"]),
    (Sequence, "FXY1", &["fxy1"]),
    (Title, "Title_en", &["title"]),
    (Subtitle, "SubTitle_en", &["subtitle"]),
    (Member, "FXY2", &["fxy2"]),
    (Annotation, "ElementDescription_en", &["elementdescription"]),
    (Figure, "CodeFigure", &["codefigure", "figure"]),
    (Entry, "EntryName_en", &["entryname"]),
    (SubEntry1, "EntryName_sub1_en", &["entrynamesub1"]),
    (SubEntry2, "EntryName_sub2_en", &["entrynamesub2"]),
    (Item, "Item", &["item"]),
    (Name, "Name", &["name"]),
    (Meaning, "Meaning_en", &["meaning"]),
    (OperatorName, "OperatorName_en", &["operatorname"]),
    (Removed, "Removed_FXY", &["removedfxy"]),
    (Corrected, "Corrected", &["corrected"]),
    // Known only beside other columns, as so many texts have the word.
    (Note, "Note_en", &[]),
    (KindName, "Kind", &["kind"]),
    (FieldOfKind, "Column", &["column"]),
    (Source, "Source", &["source", "selector"]),
    // Without the `en` that a name in English may end in.
    (When, "When", &["wh"]),
    (Within, "Within", &["within"]),
    (Description, "Description", &["description"]),
    (Doc, "Doc", &["doc"]),
];

impl Column {
    pub fn named(cell: &str) -> Option<Self> {
        let name = simplified(cell);
        SPELLINGS.iter().find(|(_, _, names)| names.contains(&name.as_str())).map(|entry| entry.0)
    }

    pub fn is_of_kinds(self) -> bool {
        matches!(self, KindName | FieldOfKind | Source | When | Within | Description)
    }

    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1
    }
}

/// A column's name without case, punctuation, a leading `BUFR` or a trailing `_en`.
pub(super) fn simplified(cell: &str) -> String {
    let mut name: String = cell.chars().filter(char::is_ascii_alphanumeric).collect();
    name.make_ascii_lowercase();
    let name = name.strip_prefix("bufr").unwrap_or(&name);
    name.strip_suffix("en").unwrap_or(name).to_owned()
}

/// What a file's rows are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Elements,
    Sequences,
    Codes,
    Names,
    Categories,
    Operators,
    Removals,
    Errata,
    Kinds,
}

impl Kind {
    /// What the table is called, and the columns that it cannot do without.
    pub(super) fn required(self) -> (&'static str, &'static [Column]) {
        match self {
            Self::Elements => ("Table B", &[Fxy, ElementName, Unit, Scale, Reference, Width]),
            Self::Sequences => ("Table D", &[Sequence, Member]),
            Self::Codes => ("a code or flag table", &[Fxy, Figure, Entry]),
            Self::Names => ("a names file", &[Fxy, Name]),
            Self::Categories => ("Table A", &[Figure, Meaning]),
            Self::Operators => ("Table C", &[Fxy, OperatorName]),
            Self::Removals => ("a list of removed entries", &[Removed]),
            Self::Kinds => ("a file of kinds", &[KindName, FieldOfKind, Source]),
            Self::Errata => ("a list of errata", &[Fxy, Corrected]),
        }
    }
}

/// A file's header.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub kind: Kind,
    /// The number of cells up to the last that has a name.
    pub length: usize,
    positions: [Option<usize>; SPELLINGS.len()],
}

impl Header {
    /// `None` if the row is not like any table's header; an error if it is like a faulty one.
    pub fn read(record: &Record, file: &Origin) -> Option<Result<Self, Box<Diagnostic>>> {
        let mut positions = [None; SPELLINGS.len()];
        let mut repeated = None;
        for (position, cell) in record.cells.iter().enumerate() {
            let Some(column) = Column::named(cell) else { continue };
            // Other tables may have such headings for remarks, and more than once.
            if column.is_of_kinds() && positions[column as usize].is_some() {
                continue;
            }
            match positions[column as usize] {
                // Files from before this column was read may have several of that name.
                Some(_) if column == Doc => {}
                Some(first) => repeated = Some((first, position)),
                None => positions[column as usize] = Some(position),
            }
        }
        let has = |columns: &[Column]| columns.iter().any(|&c| positions[c as usize].is_some());
        let kind = match () {
            _ if has(&[Sequence, Member]) => Kind::Sequences,
            _ if has(&[Scale, Reference, Width]) => Kind::Elements,
            _ if has(&[Figure]) && has(&[Meaning]) && !has(&[Fxy]) => Kind::Categories,
            _ if has(&[Figure, Entry]) => Kind::Codes,
            _ if has(&[OperatorName]) => Kind::Operators,
            _ if has(&[Removed]) => Kind::Removals,
            _ if has(&[KindName]) && has(&[FieldOfKind]) && !has(&[Fxy]) => Kind::Kinds,
            _ if !has(&[Fxy]) => return None,
            _ if has(&[Corrected]) => Kind::Errata,
            _ if has(&[Unit, ElementName]) => Kind::Elements,
            _ if has(&[Name, Item]) => Kind::Names,
            _ => return None,
        };
        for (column, stand_in) in [(ElementName, Name), (Entry, Meaning)] {
            positions[column as usize] =
                positions[column as usize].or(positions[stand_in as usize]);
        }

        positions[Note as usize] =
            record.cells.iter().position(|cell| super::printed::column(cell) == Some(Note));

        let (table, required) = kind.required();
        let lacking = required.iter().filter(|&&column| positions[column as usize].is_none());
        let lacking: Vec<_> = lacking.map(|column| column.name()).collect();
        let error = |message| Diagnostic::error(&file.at(record.line), message);
        if !lacking.is_empty() {
            let required: Vec<_> = required.iter().map(|column| column.name()).collect();
            let error = error(format!("the header of {table} lacks {}", lacking.join(", ")));
            let hint = format!("it needs these columns, in any order: {}", required.join(","));
            return Some(Err(error.with_hint(hint).into()));
        }
        if let Some((first, second)) = repeated {
            let (name, first, second) = (&record.cells[second], first + 1, second + 1);
            let error = error(format!("columns {first} and {second} are both `{name}`"));
            return Some(Err(error.with_hint("remove or rename one of them").into()));
        }
        let length = record.cells.iter().rposition(|cell| !cell.is_empty())? + 1;
        Some(Ok(Self { kind, length, positions }))
    }

    /// The header of a format whose columns are fixed.
    pub fn of(kind: Kind, columns: &[(Column, usize)]) -> Self {
        let mut positions = [None; SPELLINGS.len()];
        for &(column, position) in columns {
            positions[column as usize] = Some(position);
        }
        Self { kind, length: usize::MAX, positions }
    }

    /// The column of the descriptor that a row belongs to.
    pub fn key(&self) -> Column {
        match self.kind {
            Kind::Sequences => Sequence,
            Kind::Removals => Removed,
            _ => Fxy,
        }
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.positions[column as usize]
    }
}
