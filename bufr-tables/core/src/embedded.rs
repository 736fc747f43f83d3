//! Table entries that travel in messages, as text in class 00 elements.

use std::collections::BTreeMap;

use crate::read::elements::kind_of;
use crate::text::printable;
use crate::{Descriptor, Element, Layer, Origin, SequenceEntry, SequenceRow};

/// F, X and Y of the entry, the two lines of its name, the unit, the scale's sign and digits, the
/// reference's sign and digits, and the width: 000010 to 000020.
type Cells = [String; 11];

const ONE_DELAYED: Descriptor = Descriptor::new(1, 1, 0);

/// What the entries' [`Origin`] is called.
const SOURCE: &str = "the file's table messages";

impl Element {
    /// NCEP's mnemonic, such as `TOB`, if the entry came from a file's table messages.
    #[doc(hidden)]
    pub fn mnemonic(&self) -> Option<&str> {
        mnemonic(&self.name, &self.origin)
    }

    /// The name with any padding that a table message had between its two lines. Whether a
    /// bundled name applies goes by this, so that no released column is renamed.
    pub(crate) fn name_as_sent(&self) -> &str {
        let sent =
            Some(self.origin.text()).filter(|it| &*self.origin.file == SOURCE && !it.is_empty());
        sent.unwrap_or(&self.name)
    }
}

impl SequenceEntry {
    /// NCEP's mnemonic, such as `ADPSFC`, if the entry came from a file's table messages.
    #[doc(hidden)]
    pub fn mnemonic(&self) -> Option<&str> {
        mnemonic(&self.title, &self.rows.first()?.origin)
    }
}

/// A mnemonic leads the name: up to eight capitals, digits, dots and underscores.
fn mnemonic<'a>(name: &'a str, origin: &Origin) -> Option<&'a str> {
    let word = name.split(' ').next()?;
    let is_allowed = |byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'.' | b'_');
    let is_mnemonic = (1..=8).contains(&word.len()) && word.bytes().all(is_allowed);
    (is_mnemonic && &*origin.file == SOURCE).then_some(word)
}

/// Collects entries from the values of table messages.
#[derive(Debug, Default)]
pub struct EmbeddedEntries {
    layer: Layer,
    /// Why each entry that could not be read is absent. Only a message that uses one suffers.
    pub faults: BTreeMap<Descriptor, String>,
    cells: Cells,
    /// The sequence that rows are added to.
    open: Option<Descriptor>,
    /// The elements whose names run on into a second line, each with its two lines.
    continued: BTreeMap<Descriptor, [String; 2]>,
}

impl EmbeddedEntries {
    /// Takes the next text of a table message, with its padding.
    pub fn put(&mut self, descriptor: Descriptor, text: &str) -> Result<(), String> {
        match (descriptor.f(), descriptor.x(), descriptor.y()) {
            (0, 0, y @ 10..=20) => {
                if y == 10 {
                    (self.cells, self.open) = Default::default();
                }
                self.cells[usize::from(y - 10)] = text.to_owned();
                if y == 20 {
                    self.element()?;
                }
            }
            (2, 5, _) => self.cells[3] = text.to_owned(),
            (0, 0, 30) => self.row(text)?,
            _ => {}
        }
        Ok(())
    }

    /// Takes the entries out, once all messages of the set have been put.
    pub fn take_layer(&mut self) -> Layer {
        let continued = std::mem::take(&mut self.continued);
        if pads_first_lines(continued.values().map(|[first, _]| first.as_str())) {
            for (descriptor, [first, second]) in continued {
                if let Some(element) = self.layer.elements.get_mut(&descriptor) {
                    let sent = Origin::of_text(SOURCE, std::mem::take(&mut element.name).into());
                    element.origin = sent.at(element.origin.line);
                    let first = first.strip_suffix(' ').unwrap_or(&first);
                    element.name = tidy(&format!("{first}{second}"));
                }
            }
        }
        std::mem::take(&mut self.layer)
    }

    /// Starts the entry that the cells name, in place of any earlier one.
    fn start(&mut self, f: u8) -> Result<Descriptor, String> {
        let [own_f, x, y] = [0, 1, 2].map(|cell| self.cells[cell].trim());
        let spelt = format!("{own_f}{x:0>2}{y:0>3}");
        let descriptor =
            spelt.parse().ok().filter(|it: &Descriptor| it.f() == f).ok_or_else(|| {
                let what = if f == 0 { "an element" } else { "a sequence" };
                format!("\"{}\" is not the descriptor of {what}", printable(&spelt))
            })?;
        self.faults.remove(&descriptor);
        self.continued.remove(&descriptor);
        self.layer.removed.remove(&descriptor);
        Ok(descriptor)
    }

    fn name(&self) -> String {
        tidy(&format!("{}{}", self.cells[3], self.cells[4]))
    }

    fn element(&mut self) -> Result<(), String> {
        let descriptor = self.start(0)?;
        if !self.cells[4].trim().is_empty() {
            self.continued.insert(descriptor, [3, 4].map(|line| self.cells[line].clone()));
        }
        match self.read_element(descriptor) {
            Ok(element) => drop(self.layer.elements.insert(descriptor, element)),
            Err(cause) => self.reject(descriptor, cause),
        }
        Ok(())
    }

    fn read_element(&self, descriptor: Descriptor) -> Result<Element, String> {
        let [.., unit, scale_sign, scale, reference_sign, reference, width] = &self.cells;
        Ok(Element {
            descriptor,
            name: self.name(),
            kind: kind_of(unit.trim()),
            unit: tidy(unit),
            scale: number("scale", scale_sign, scale)?,
            reference: number("reference", reference_sign, reference)?,
            width: number("width", "", width)?,
            deprecated: false,
            origin: origin(),
        })
    }

    fn row(&mut self, text: &str) -> Result<(), String> {
        let descriptor = match self.open {
            Some(descriptor) => descriptor,
            None => {
                let (descriptor, title) = (self.start(3)?, self.name());
                let entry =
                    SequenceEntry { descriptor, title, rows: Vec::new(), deprecated: false };
                self.layer.sequences.insert(descriptor, entry);
                *self.open.insert(descriptor)
            }
        };
        let Ok(member) = text.trim().parse() else {
            self.reject(descriptor, format!("its row \"{}\" is not a descriptor", tidy(text)));
            return Ok(());
        };
        if let Some(entry) = self.layer.sequences.get_mut(&descriptor) {
            match replication_count(member) {
                Some(count) => entry.rows.extend([ONE_DELAYED, count].map(row)),
                None => entry.rows.push(row(member)),
            }
        }
        Ok(())
    }

    /// WMO's entry must not stand in for one that the file defines, perhaps differently.
    fn reject(&mut self, descriptor: Descriptor, cause: String) {
        self.layer.elements.remove(&descriptor);
        self.layer.sequences.remove(&descriptor);
        self.layer.removed.insert(descriptor);
        self.faults.entry(descriptor).or_insert(cause);
    }
}

/// Whether the producer ends each first line with a space that is no part of the name.
///
/// NCEP's library fills all 32 characters; the Weather Service's radiosonde software fills 31.
/// A space can be the name's own by chance, so where there are few names it also takes a mnemonic
/// that is not laid out as the library does, in nine columns.
fn pads_first_lines<'a>(mut lines: impl ExactSizeIterator<Item = &'a str> + Clone) -> bool {
    const BEYOND_CHANCE: usize = 3;
    let is_from_library = |line: &str| {
        line.split_at_checked(9).is_some_and(|(mnemonic, words)| {
            mnemonic.ends_with(' ') && !mnemonic.trim_end().contains(' ') && !words.starts_with(' ')
        })
    };
    lines.clone().all(|line| line.ends_with(' '))
        && (lines.len() >= BEYOND_CHANCE || !lines.all(is_from_library))
}

/// NCEP's 360001 to 360004 replicate the descriptor after them, which no real sequence can do.
fn replication_count(descriptor: Descriptor) -> Option<Descriptor> {
    let y = match (descriptor.f(), descriptor.x(), descriptor.y()) {
        (3, 60, 1) => 2,
        (3, 60, 2 | 3) => 1,
        (3, 60, 4) => 0,
        _ => return None,
    };
    Some(Descriptor::new(0, 31, y))
}

fn number<T: std::str::FromStr>(what: &str, sign: &str, digits: &str) -> Result<T, String> {
    let spelt = format!("{}{}", sign.trim(), digits.trim());
    spelt.parse().map_err(|_| format!("its {what} \"{}\" is not valid", printable(&spelt)))
}

fn tidy(text: &str) -> String {
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}

fn row(descriptor: Descriptor) -> SequenceRow {
    SequenceRow::bare(descriptor, origin())
}

fn origin() -> Origin {
    Origin::of_path(SOURCE)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn elements(names: &[[&str; 2]]) -> Vec<Element> {
        let mut entries = EmbeddedEntries::default();
        for (y, lines) in names.iter().enumerate() {
            let ([first, second], y) = (lines.map(|line| format!("{line:32}")), y.to_string());
            let cells = ["0", "63", &y, &first, &second, "K", "+", "0", "+", "0", "8"];
            for (y, cell) in (10..).zip(cells) {
                entries.put(Descriptor::new(0, 0, y), cell).unwrap();
            }
        }
        entries.take_layer().elements.into_values().collect()
    }

    fn names(lines: &[[&str; 2]]) -> Vec<String> {
        elements(lines).into_iter().map(|element| element.name).collect()
    }

    #[test]
    fn a_name_runs_on_after_32_characters() {
        let at_a_space = ["RDTW     TEMPERATURE OF THE WET", "ROAD"];
        assert_eq!(names(&[at_a_space]), ["RDTW TEMPERATURE OF THE WET ROAD"]);
        assert_eq!(
            names(&[at_a_space, ["RDTD     TEMPERATURE OF A DRY RO", "AD"]]),
            ["RDTW TEMPERATURE OF THE WET ROAD", "RDTD TEMPERATURE OF A DRY ROAD"]
        );
    }

    #[test]
    fn a_name_runs_on_after_31_where_no_line_is_longer() {
        assert_eq!(
            names(&[
                ["RDTD   Temperature of a dry roa", "d"],
                ["RDTW   Temperature of a wet old", " road"],
                ["RDTI   Temperature of some icy", "road"],
            ]),
            [
                "RDTD Temperature of a dry road",
                "RDTW Temperature of a wet old road",
                "RDTI Temperature of some icy road"
            ]
        );
        assert_eq!(
            names(&[["RDTD   Temperature of a dry roa", "d"]]),
            ["RDTD Temperature of a dry road"]
        );
    }

    #[test]
    fn only_an_entry_from_a_table_message_has_a_mnemonic() {
        let found = elements(&[["TOB      TEMPERATURE", ""], ["Road temperature", ""]]);
        assert_eq!([found[0].mnemonic(), found[1].mnemonic()], [Some("TOB"), None]);
        let tables = crate::Tables::bundled();
        assert_eq!(tables.element(Descriptor::new(0, 1, 1)).unwrap().mnemonic(), None);
    }
}
