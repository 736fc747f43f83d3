//! Finds one descriptor's rows in bundled files without parsing the others.
//!
//! A program that decodes a message needs a few dozen of some 17,000 rows. Files in the form that
//! the import command writes are only scanned for where each descriptor's rows lie.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::File;
use crate::read::{Header, Kind, Reader};
use crate::sorting;
use crate::text::{Record, Records};
use crate::{Descriptor, Layer, Origin};

pub(super) struct Index {
    files: Vec<(Origin, Header)>,
    /// In descriptor order.
    blocks: Vec<Block>,
    empty: Layer,
}

/// The consecutive rows of one descriptor.
struct Block {
    descriptor: Descriptor,
    file: usize,
    bytes: Range<usize>,
    line: u32,
    layer: OnceLock<Box<Layer>>,
}

impl Index {
    /// `None` unless every row starts with its descriptor as six digits, and a descriptor's rows
    /// stand together. Files edited into another form are then read whole.
    pub fn new(files: &[File], kinds: &[Kind]) -> Option<Self> {
        let mut index = Self { files: Vec::new(), blocks: Vec::new(), empty: Layer::default() };
        for file in files {
            let first_line = file.bytes.split_inclusive(|&byte| byte == b'\n').next()?;
            let mut record = Record::default();
            Records::new(str::from_utf8(first_line).ok()?, b',').read(&mut record);
            let header = Header::read(&record, &Origin::default())?.ok()?;
            if kinds.contains(&header.kind) {
                (header.position(header.key()) == Some(0)).then_some(())?;
                let text = str::from_utf8(file.bytes).ok()?;
                index.scan(text, first_line.len())?;
                index
                    .files
                    .push((Origin::of_text(&file.shown_path(), Cow::Borrowed(text)), header));
            }
        }
        sorting::sort_by_key(&mut index.blocks, |block| block.descriptor);
        index.blocks.is_sorted_by(|a, b| a.descriptor < b.descriptor).then_some(index)
    }

    fn scan(&mut self, text: &str, mut start: usize) -> Option<()> {
        let mut previous = "";
        for (row, line) in text[start..].split_inclusive('\n').zip(2..) {
            let end = start + row.len();
            let (digits, rest) = row.split_at_checked(6)?;
            matches!(rest.as_bytes(), [] | [b',' | b'\r' | b'\n', ..]).then_some(())?;
            if digits == previous {
                self.blocks.last_mut()?.bytes.end = end;
            } else {
                let descriptor = crate::read::descriptor(digits).ok()?;
                let (file, layer) = (self.files.len(), OnceLock::new());
                self.blocks.push(Block { descriptor, file, bytes: start..end, line, layer });
            }
            (previous, start) = (digits, end);
        }
        Some(())
    }

    /// A layer with the descriptor's entry, if it has one.
    pub fn layer(&self, descriptor: Descriptor) -> &Layer {
        let Ok(position) = self.blocks.binary_search_by_key(&descriptor, |block| block.descriptor)
        else {
            return &self.empty;
        };
        let block = &self.blocks[position];
        block.layer.get_or_init(|| {
            let (file, header) = &self.files[block.file];
            let records = Records::new(&file.text()[block.bytes.clone()], b',');
            let mut reader = Reader::default();
            reader.read_rows(file, header.clone(), records.starting_at_line(block.line));
            Box::new(reader.finish().0)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundled::Folder;
    use crate::tables::Part;

    #[test]
    fn gives_what_reading_the_whole_folder_gives() {
        for name in ["wmo", "versions/13", "local/98/1/0"] {
            let folder = Folder::named(name).unwrap();
            let (whole, _) = folder.read(Reader::default());
            let [entries, codes] = [Part::Descriptors, Part::Codes]
                .map(|part| Index::new(folder.files, part.kinds()).unwrap());
            for key in (0..=u16::MAX).map(Descriptor::from_bits) {
                let show = |entries: &Layer, codes: &Layer| {
                    let found = (entries.elements.get(&key), entries.sequences.get(&key));
                    format!(
                        "{found:?} {:?} {:?}",
                        entries.removed.get(&key),
                        codes.code_tables.get(&key)
                    )
                };
                if matches!(key.f(), 0 | 3) {
                    assert_eq!(show(entries.layer(key), codes.layer(key)), show(&whole, &whole));
                }
            }
        }
    }

    #[test]
    fn declines_files_in_another_form() {
        let index = |bytes| {
            Index::new(&[File { folder: "wmo", name: "new.csv", bytes }], Part::Descriptors.kinds())
        };
        assert!(index(b"FXY1,FXY2\n363001,001001\n363001,001002").is_some());
        assert!(index(b"FXY2,FXY1\n301001,363001\n").is_none());
        assert!(index(b"FXY1,FXY2\n363001,001001\n,001002\n").is_none());
        assert!(index(b"FXY1,FXY2\n363001,001001\n363002,001001\n363001,001002\n").is_none());
        assert!(index(b"FXY1;FXY2\n363001;001001\n").is_none());
    }
}
