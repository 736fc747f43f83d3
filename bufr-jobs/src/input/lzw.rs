//! The format of Unix `compress` (`.Z`).
//!
//! The LZW crates read the GIF and TIFF dialects. This one differs: its codes stand in groups of
//! eight, and the rest of a group is skipped whenever the width of the codes changes.

use std::io::{self, Read};

const FIRST_WIDTH: u32 = 9;
const GREATEST_WIDTH: u32 = 16;
const CODES_IN_A_GROUP: u32 = 8;
/// Empties the dictionary, in files whose header allows that.
const CLEAR: u16 = 256;

/// Reads to the end of its source, as the format has no end mark and no checksum.
pub struct LzwDecoder<R> {
    source: R,
    /// The greatest width of a code, and whether [`CLEAR`] is one; `None` until the header is read.
    header: Option<(u32, bool)>,
    width: u32,
    /// The codes of the current group that have not been taken, and their number.
    group: (u128, u32),
    /// For each code from 256: the code of all but its last byte, and that byte.
    dictionary: Vec<(u16, u8)>,
    /// The last code, and the first byte of its text.
    previous: Option<(u16, u8)>,
    /// What has been decoded and not yet given, last byte first.
    reversed: Vec<u8>,
    /// Damage that was found after some good bytes, which are given first.
    failure: Option<io::Error>,
}

fn damage(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

impl<R: Read> LzwDecoder<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            header: None,
            width: FIRST_WIDTH,
            group: (0, 0),
            dictionary: Vec::new(),
            previous: None,
            reversed: Vec::new(),
            failure: None,
        }
    }

    pub fn get_ref(&self) -> &R {
        &self.source
    }

    pub fn into_inner(self) -> R {
        self.source
    }

    fn header(&mut self) -> io::Result<(u32, bool)> {
        if let Some(header) = self.header {
            return Ok(header);
        }
        let mut bytes = [0; 3];
        self.source.read_exact(&mut bytes)?;
        let (most_bits, can_clear) = (u32::from(bytes[2] & 0x1f), bytes[2] & 0x80 != 0);
        if !(FIRST_WIDTH..=GREATEST_WIDTH).contains(&most_bits) {
            return Err(damage("the width of its codes is not from 9 to 16 bits"));
        }
        self.dictionary.resize(usize::from(can_clear), (0, 0));
        Ok(*self.header.insert((most_bits, can_clear)))
    }

    fn next_code(&mut self) -> io::Result<Option<u16>> {
        if self.group.1 == 0 {
            let (mut bytes, mut length) = ([0; 16], 0);
            while length < self.width as usize {
                match self.source.read(&mut bytes[length..self.width as usize]) {
                    Ok(0) => break,
                    Ok(count) => length += count,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            self.group =
                (u128::from_le_bytes(bytes), length as u32 * CODES_IN_A_GROUP / self.width);
        }
        let (codes, Some(left)) = (self.group.0, self.group.1.checked_sub(1)) else {
            return Ok(None);
        };
        self.group = (codes >> self.width, left);
        Ok(Some((codes & ((1 << self.width) - 1)) as u16))
    }

    /// Decodes one code into `reversed`. False at the end.
    fn decode(&mut self) -> io::Result<bool> {
        let (most_bits, can_clear) = self.header()?;
        let unused = 256 + self.dictionary.len();
        // With a limit of 9 bits the program widens its codes once all the same.
        if unused >> self.width > 0 && self.width < most_bits.max(FIRST_WIDTH + 1) {
            (self.width, self.group) = (self.width + 1, (0, 0));
        }
        let Some(code) = self.next_code()? else { return Ok(false) };
        if code == CLEAR && can_clear {
            self.dictionary.truncate(1);
            (self.width, self.group, self.previous) = (FIRST_WIDTH, (0, 0), None);
            return Ok(true);
        }
        let has_room = unused >> most_bits == 0;
        let mut rest = match self.previous {
            _ if usize::from(code) < unused => code,
            // The entry that this very step makes: the last text, and its first byte again.
            Some((previous, first)) if usize::from(code) == unused && has_room => {
                self.reversed.push(first);
                previous
            }
            _ => return Err(damage("a code is used before it is defined")),
        };
        while let Some(entry) = rest.checked_sub(256) {
            let (start, last) = self.dictionary[usize::from(entry)];
            self.reversed.push(last);
            rest = start;
        }
        let first = rest as u8;
        self.reversed.push(first);
        if let Some((previous, _)) = self.previous.replace((code, first)).filter(|_| has_room) {
            self.dictionary.push((previous, first));
        }
        Ok(true)
    }
}

impl<R: Read> Read for LzwDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count < buffer.len() && self.failure.is_none() {
            if let Some(byte) = self.reversed.pop() {
                buffer[count] = byte;
                count += 1;
                continue;
            }
            match self.decode() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.failure = Some(error),
            }
        }
        self.failure.take_if(|_| count == 0).map_or(Ok(count), Err)
    }
}
