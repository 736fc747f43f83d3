//! Follows a JSON document, and encodes each message as it goes by.

use std::io::{BufRead, BufReader, Read, Write};

use bufr_runtime::rules::TABLE_CATEGORY;
use bufr_typed::tables::Catalog;
use bufr_typed::{Descriptor, Encoder, Header};

use super::subsets::{self, Reporter};
use crate::advice::advised;
use crate::json::{FORMAT, Fault, Keys, Recording, Token, Tokens, VERSION, header};
use crate::{Context, Diagnostic, Error};

const DOCUMENT_KEYS: &[&str] = &["format", "format_version", "messages"];
const MESSAGE_KEYS: &[&str] =
    &["header", "descriptors", "subsets", "file", "number", "offset", "length", "heading"];

/// Section 3's length has three octets.
const MOST_DESCRIPTORS: usize = 1 << 23;
/// Beyond what a decoder keeps of one set of table messages.
const LARGEST_TABLE_SET: usize = 8 << 20;

/// Faults in the input are reported. The error is that of the output, or a cancellation.
pub fn encode(
    context: &Context,
    input: impl Read,
    name: &str,
    catalog: &Catalog,
    output: &mut dyn Write,
) -> Result<(), Error> {
    let mut input = BufReader::new(input);
    let refusal = match input.fill_buf() {
        Ok([]) => Some("the input is empty".to_owned()),
        Ok(start)
            if bufr_typed::messages(start).any(|it| it.is_ok()) || start.starts_with(b"BUFR") =>
        {
            Some("this is BUFR already; `bufr dump --format json` makes JSON of it".to_owned())
        }
        Ok(_) => None,
        Err(error) => Some(error.to_string()),
    };
    if let Some(cause) = refusal {
        context.report(Diagnostic::fault(cause).in_file(name));
        return Ok(());
    }
    let limits = context.settings.limits();
    let encoder = || Encoder::new().with_catalog(catalog.clone()).with_limits(limits);
    let mut document = Document {
        reporter: Reporter { name, context, message: 0, most_values: limits.values },
        encoders: Encoders { data: encoder(), tables: encoder(), table_set: Vec::new() },
        output,
    };
    let outcome = Tokens::new(input).map_err(Stop::from).and_then(|mut it| document.read(&mut it));
    match outcome {
        Ok(()) => {}
        Err(Stop::Input(fault)) => document.reporter.fault(fault),
        Err(Stop::Job(error)) => return Err(error),
    }
    Ok(())
}

enum Stop {
    Input(Fault),
    Job(Error),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Input(fault)
    }
}

struct Document<'a> {
    reporter: Reporter<'a>,
    encoders: Encoders,
    output: &'a mut dyn Write,
}

impl Document<'_> {
    fn read(&mut self, tokens: &mut Tokens<'_>) -> Result<(), Stop> {
        if tokens.advance().map_err(not_json)? != Token::Object {
            return Err(not_json(tokens.unexpected("an object")).into());
        }
        let (mut keys, mut has_version) = (Keys::of(tokens, DOCUMENT_KEYS)?, false);
        while let Some(key) = keys.next(tokens)? {
            match key {
                "format" if tokens.token() == Token::String && tokens.text() == FORMAT => {}
                "format" => {
                    return Err(not_a_dump(tokens.unexpected(format_args!("\"{FORMAT}\""))).into());
                }
                "format_version" => {
                    check_version(tokens)?;
                    has_version = true;
                }
                _ => self.read_messages(tokens)?,
            }
        }
        if !has_version {
            return Err(not_a_dump(tokens.fault("the key \"format_version\" is lacking")).into());
        } else if self.reporter.message == 0 {
            return Err(tokens.fault("the document has no messages").into());
        }
        // The parser refuses whatever follows the document.
        tokens.advance()?;
        Ok(())
    }

    fn read_messages(&mut self, tokens: &mut Tokens<'_>) -> Result<(), Stop> {
        tokens.expect(Token::List).map_err(|fault| fault.within("messages"))?;
        let depth = tokens.depth();
        while tokens.next_item()? {
            self.reporter.context.check_cancelled().map_err(Stop::Job)?;
            self.reporter.message += 1;
            match self.read_message(tokens) {
                Ok(bytes) => self.output.write_all(&bytes).map_err(|it| Stop::Job(it.into()))?,
                Err(fault) if fault.is_fatal => return Err(fault.into()),
                Err(fault) => {
                    self.reporter
                        .fault(fault.within(format_args!("message {}", self.reporter.message)));
                    tokens.leave_to(depth)?;
                }
            }
        }
        Ok(())
    }

    fn read_message(&mut self, tokens: &mut Tokens<'_>) -> Result<Vec<u8>, Fault> {
        let first_line = tokens.line();
        let mut keys = Keys::of(tokens, MESSAGE_KEYS)?;
        let (mut header, mut descriptors) = (None, None);
        let (mut bytes, mut set_aside) = (None, None);
        while let Some(key) = keys.next(tokens)? {
            match (key, &header, &descriptors) {
                ("header", ..) => header = Some(self.read_header(tokens)?),
                ("descriptors", ..) => {
                    descriptors = Some(read_descriptors(tokens).map_err(|it| it.within(key))?);
                }
                ("subsets", Some(header), Some(descriptors)) => {
                    bytes = Some(self.read_subsets(tokens, first_line, header, descriptors)?);
                }
                ("subsets", ..) => set_aside = Some(record(tokens)?),
                _ => tokens.skip()?,
            }
        }
        let lacking = |key| Fault::at(first_line, format_args!("the key \"{key}\" is lacking"));
        let header = header.ok_or_else(|| lacking("header"))?;
        let descriptors = descriptors.ok_or_else(|| lacking("descriptors"))?;
        if let Some(recording) = set_aside {
            tokens.replay(recording)?;
            return self.read_subsets(tokens, first_line, &header, &descriptors);
        }
        bytes.ok_or_else(|| lacking("subsets"))
    }

    fn read_header(&self, tokens: &mut Tokens<'_>) -> Result<Header<'static>, Fault> {
        let line = tokens.line();
        let header = header::read(tokens).map_err(|fault| fault.within("header"))?;
        let time = header.typical_time();
        if !header::is_plausible(time) {
            self.reporter.warn(line, &format!("the typical time {time} is not on the calendar"));
        }
        Ok(header)
    }

    fn read_subsets(
        &mut self,
        tokens: &mut Tokens<'_>,
        first_line: u64,
        header: &Header<'_>,
        descriptors: &[Descriptor],
    ) -> Result<Vec<u8>, Fault> {
        // What is wrong with the message as a whole has no line of its own.
        let of_message = |error: bufr_typed::Error| Fault::at(first_line, advised(&error));
        let encoder = self.encoders.choose(header);
        let mut writer = encoder.writer(header, descriptors).map_err(of_message)?;
        let count = subsets::write(tokens, &mut writer, &self.reporter)?;
        let bytes = writer.finish().map_err(of_message)?;
        for warning in encoder.warnings() {
            self.reporter.warn(first_line, &warning.to_string());
        }
        self.encoders.note(header, count, &bytes);
        Ok(bytes)
    }
}

/// Table messages, as NCEP's files have them, hold for the other messages that follow.
struct Encoders {
    data: Encoder,
    tables: Encoder,
    /// The table messages of a set that has not yet ended.
    table_set: Vec<u8>,
}

impl Encoders {
    fn choose(&mut self, header: &Header<'_>) -> &mut Encoder {
        if header.category() == TABLE_CATEGORY {
            return &mut self.tables;
        }
        self.end_set();
        &mut self.data
    }

    fn note(&mut self, header: &Header<'_>, subsets: usize, message: &[u8]) {
        match (header.category(), subsets) {
            (TABLE_CATEGORY, 0) => self.end_set(),
            (TABLE_CATEGORY, _) if self.table_set.len() < LARGEST_TABLE_SET => {
                self.table_set.extend_from_slice(message);
            }
            _ => {}
        }
    }

    fn end_set(&mut self) {
        if !self.table_set.is_empty() {
            self.data.set_embedded_tables(&self.table_set);
            self.table_set.clear();
        }
    }
}

fn not_a_dump(fault: Fault) -> Fault {
    fault.with_advice("this is not what `bufr dump --format json` writes")
}

fn not_json(fault: Fault) -> Fault {
    not_a_dump(fault).with_advice("to encode CSV, name its sequence with --sequence")
}

fn check_version(tokens: &Tokens<'_>) -> Result<(), Fault> {
    match tokens.whole(u32::MAX) {
        Ok(1..=VERSION) => Ok(()),
        Ok(version @ 1..) => Err(tokens.fault(format_args!(
            "format version {version} is newer than this program, which reads version {VERSION}; \
             use a newer release of bufr"
        ))),
        _ => Err(tokens.unexpected(VERSION).within("format_version")),
    }
}

fn read_descriptors(tokens: &mut Tokens<'_>) -> Result<Vec<Descriptor>, Fault> {
    tokens.expect(Token::List)?;
    let mut descriptors = Vec::new();
    while tokens.next_item()? {
        if descriptors.len() == MOST_DESCRIPTORS {
            return Err(tokens.fault("there are more than a message can hold"));
        }
        descriptors.push(tokens.descriptor()?);
    }
    Ok(descriptors)
}

fn record(tokens: &mut Tokens<'_>) -> Result<Recording, Fault> {
    let recording = tokens.record().map_err(|fault| fault.within("subsets"))?;
    recording.ok_or_else(|| {
        tokens.fault(
            "in a message this large, \"header\" and \"descriptors\" must come before \"subsets\"",
        )
    })
}
