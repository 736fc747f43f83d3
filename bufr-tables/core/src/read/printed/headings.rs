//! The headings that the Manual on Codes and proposals give their columns.

use super::line::{Line, mentions};
use crate::read::columns::{Column, Kind, simplified};

/// Beyond WMO's names for the columns of its files, as [`simplified`] leaves them.
const HEADINGS: [(Column, &str); 10] = [
    (
        Column::Fxy,
        "f tablereference tablereferencefxy tablereferencefxxyyy descriptorfxy fxydescriptor \
         descriptorfxxyyy tablebdescriptor tablebreference elementdescriptor",
    ),
    (Column::Sequence, "sequence sequencedescriptor sequencefxy tableddescriptor tabledreference"),
    (Column::Member, "tablereferences descriptors member members expansion"),
    (Column::ElementName, "name element elementnames descriptorname"),
    (Column::Reference, "ref refvalue refval"),
    (Column::Width, "bitwidth numberofbits nbits datawidthinbits widthinbits"),
    (Column::Figure, "code codefigures codevalue value bit bitno bitnumber"),
    (Column::Entry, "meaning entry"),
    (Column::Description, "description descriptions"),
    (Column::Note, "note notes remark remarks comment comments"),
];

/// Headings that continue another, or stand over several.
const PARTS: [&str; 8] = ["x", "xx", "y", "yyy", "", "crex", "characters", "datawidthcharacters"];

pub(in crate::read) fn column(heading: &str) -> Option<Column> {
    let name = simplified(heading);
    let found = HEADINGS.iter().find(|(_, names)| names.split(' ').any(|it| it == name));
    found.map(|entry| entry.0).or_else(|| Column::named(heading).filter(|it| !it.is_of_kinds()))
}

pub(super) fn is_heading(cell: &str) -> bool {
    column(cell).is_some() || cell.contains(char::is_alphabetic) && is_part(cell)
}

fn is_part(cell: &str) -> bool {
    cell.is_ascii() && PARTS.contains(&simplified(cell).as_str())
}

/// Which table follows a header, and where its cells are.
#[derive(Clone, Default)]
pub(super) struct Layout {
    /// `None` for a header that lacks a column, or has one twice.
    pub kind: Option<Kind>,
    pub columns: Vec<(Column, usize)>,
    /// The columns of F, X and Y, where they stand apart.
    pub split_descriptors: Vec<[usize; 3]>,
    /// The headings of the columns that nothing is read from.
    pub unused: Vec<(usize, String)>,
    /// Words that were pasted into the header's first cell.
    pub caption: String,
}

impl Layout {
    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().find(|it| it.0 == column).map(|it| it.1)
    }

    /// The header that `lines` start with, and how many lines it takes.
    pub fn read(lines: &[Line]) -> Option<(Self, usize)> {
        let first = lines.first().filter(|line| !line.is_remark)?;
        let headings = first.filled().filter(|(_, cell)| is_heading(cell)).count();
        if headings < 2 || headings * 2 < first.filled().count() {
            return None;
        }
        let is_lower = |line: &&Line| line.filled().all(|(_, cell)| is_heading(cell));
        let length = 1 + lines[1..].iter().take(2).take_while(is_lower).count();
        let mut cells = first.cells.clone();

        // A word processor copies the sentence above a table as its first cell.
        let is_caption = cells[0].len() > 30 || mentions(&cells[0]).next().is_some();
        let caption = if is_caption { std::mem::take(&mut cells[0]) } else { String::new() };
        if is_caption && lines.get(length).is_some_and(|row| !row.cell(0).is_empty()) {
            cells.remove(0);
        }
        let mut layout = Self::of(&cells);
        if let Some(lower) = lines[..length].get(1) {
            let both = (0..cells.len().max(lower.cells.len())).map(|at| match lower.cell(at) {
                "" => cells.get(at).cloned().unwrap_or_default(),
                cell => cell.to_owned(),
            });
            let both = Self::of(&both.collect::<Vec<_>>());
            if both.kind.is_some() && both.columns.len() >= layout.columns.len() {
                layout = both;
            }
        }
        Some((Self { caption, ..layout }, length))
    }

    fn of(headings: &[String]) -> Self {
        use Column::*;
        let mut layout = Self::default();
        let mut descriptors = Vec::new();
        // The Manual's Table B gives a unit, a scale and a width for CREX too.
        let has_crex = headings.iter().any(|it| simplified(it).ends_with("characters"));
        let mut is_faulty = false;
        for (at, heading) in headings.iter().enumerate() {
            match column(heading) {
                Some(column @ (Fxy | Sequence | Member)) => {
                    descriptors.push((column, at));
                    let nth = layout.split_descriptors.len();
                    let part = |letter| {
                        let is_it = |it: &usize| {
                            is_part(&headings[*it])
                                && simplified(&headings[*it]).starts_with(letter)
                        };
                        (0..headings.len()).filter(is_it).nth(nth)
                    };
                    let is_spanning =
                        headings.get(at + 1..at + 3).is_some_and(|it| it.concat().is_empty());
                    match (simplified(heading) == "f", part('x'), part('y')) {
                        (true, Some(x), Some(y)) => layout.split_descriptors.push([at, x, y]),
                        (true, ..) => is_faulty = true,
                        _ if is_spanning => layout.split_descriptors.push([at, at + 1, at + 2]),
                        _ => {}
                    }
                }
                Some(column) if layout.position(column).is_none() => {
                    layout.columns.push((column, at))
                }
                Some(Unit | Scale | Width) if has_crex => {}
                Some(Unit | Scale | Reference | Width) => is_faulty = true,
                _ if is_part(heading) => {}
                _ => layout.unused.push((at, heading.clone())),
            }
        }

        let has = |column| layout.position(column).is_some();
        let numbers = [Scale, Reference, Width].into_iter().filter(|&it| has(it)).count();
        let is_named = has(ElementName) || has(Description);
        layout.kind = match descriptors[..] {
            _ if is_faulty => None,
            [(Fxy | Sequence, sequence), (Fxy | Member, member)] => {
                descriptors = vec![(Sequence, sequence), (Member, member)];
                Some(Kind::Sequences)
            }
            [] | [(Fxy, _)] if numbers == 0 && has(Figure) && (is_named || has(Entry)) => {
                let is_list_of_members = !descriptors.is_empty()
                    && layout
                        .position(Figure)
                        .is_some_and(|at| simplified(&headings[at]) == "value");
                Some(if is_list_of_members { Kind::Sequences } else { Kind::Codes })
            }
            [(Fxy, _)] if numbers == 3 && is_named && has(Unit) => Some(Kind::Elements),
            [(Fxy | Member, _)] if numbers == 0 && is_named && !has(Unit) => Some(Kind::Sequences),
            _ => None,
        };
        layout.columns.extend(descriptors);
        match layout.kind {
            Some(Kind::Codes) => layout.stand_in(Entry, &[Description, ElementName]),
            Some(Kind::Sequences) => {
                layout.stand_in(Member, &[Fxy]);
                if layout.position(Description).is_none() || layout.position(ElementName).is_none()
                {
                    layout.stand_in(Annotation, &[Note]);
                }
                layout.unused.extend(layout.position(Figure).map(|at| (at, headings[at].clone())));
            }
            _ => {}
        }
        layout
    }

    /// Takes the first of `others` that there is for a `column` that is absent.
    pub fn stand_in(&mut self, column: Column, others: &[Column]) {
        let other =
            others.iter().find_map(|&other| self.columns.iter().position(|it| it.0 == other));
        if let (None, Some(index)) = (self.position(column), other) {
            self.columns[index].0 = column;
        }
    }
}
