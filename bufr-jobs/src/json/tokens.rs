//! A JSON stream a token at a time, each with its line, and numbers as they were written.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::Read;
use std::mem;

use bufr_tables::text::as_utf8;
use bufr_typed::{Decimal, Descriptor};
use json_event_parser::{JsonEvent, JsonSyntaxError, LowLevelJsonParser};

use crate::{Diagnostic, Location};

const READ_LENGTH: usize = 64 << 10;
/// The longest Section 2 takes 32 MiB in hexadecimal.
const LONGEST_TOKEN: usize = 40 << 20;
/// The format itself goes six deep.
const DEEPEST_NESTING: usize = 64;
const LARGEST_RECORDING: usize = 256 << 20;
/// How many characters of a wrong token are quoted.
const QUOTED_LENGTH: usize = 40;

/// What is wrong, and on which line.
#[derive(Debug)]
pub struct Fault {
    line: u64,
    place: String,
    cause: String,
    /// Whether the stream cannot be followed any further.
    pub is_fatal: bool,
}

impl Fault {
    pub fn at(line: u64, cause: impl Display) -> Self {
        Self { line, place: String::new(), cause: cause.to_string(), is_fatal: false }
    }

    pub fn with_advice(self, advice: &str) -> Self {
        Self { cause: format!("{}; {advice}", self.cause), ..self }
    }

    fn fatal(self) -> Self {
        Self { is_fatal: true, ..self }
    }

    /// Puts a wider place before the one that it has. Bad JSON is placed by its line alone.
    pub fn within(self, place: impl Display) -> Self {
        match self.place.as_str() {
            _ if self.is_fatal => self,
            "" => Self { place: place.to_string(), ..self },
            inner => Self { place: format!("{place}, {inner}"), ..self },
        }
    }
}

impl From<Fault> for Diagnostic {
    fn from(Fault { line, place, cause, .. }: Fault) -> Self {
        let text = format!("line {line}{}{place}", if place.is_empty() { "" } else { ", " });
        Self::fault(cause).at(Location { line: Some(line), ..Location::described(text) })
    }
}

/// The text of a key, a string or a number is [`Tokens::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Object,
    List,
    /// The end of an object or a list.
    End,
    Key,
    String,
    Number,
    Boolean(bool),
    Null,
    EndOfInput,
}

/// A value set aside, to be read once what it depends on is known.
#[derive(Default)]
pub struct Recording(VecDeque<(Token, String, u64)>);

pub struct Tokens<'a> {
    source: Box<dyn Read + 'a>,
    parser: LowLevelJsonParser,
    buffer: Vec<u8>,
    consumed: usize,
    is_last: bool,
    /// The line at `consumed`.
    source_line: u64,
    replayed: Recording,
    token: Token,
    text: String,
    line: u64,
    depth: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self, Fault> {
        Ok(Self {
            source: as_utf8(source).map_err(|error| Fault::at(1, error).fatal())?,
            parser: LowLevelJsonParser::new().with_max_stack_size(DEEPEST_NESTING),
            buffer: Vec::new(),
            consumed: 0,
            is_last: false,
            source_line: 1,
            replayed: Recording::default(),
            token: Token::Null,
            text: String::new(),
            line: 1,
            depth: 0,
        })
    }

    /// Moves to the next token. All else here is about the current one.
    pub fn advance(&mut self) -> Result<Token, Fault> {
        match self.replayed.0.pop_front() {
            Some(recorded) => (self.token, self.text, self.line) = recorded,
            None => (self.token, self.line) = (self.parse()?, self.source_line),
        }
        match self.token {
            Token::Object | Token::List => self.depth += 1,
            Token::End => self.depth -= 1,
            _ => {}
        }
        Ok(self.token)
    }

    fn parse(&mut self) -> Result<Token, Fault> {
        loop {
            let rest = &self.buffer[self.consumed..];
            let step = self.parser.parse_next(rest, self.is_last);
            self.source_line +=
                rest[..step.consumed_bytes].iter().filter(|&&it| it == b'\n').count() as u64;
            self.consumed += step.consumed_bytes;
            let (token, text) = match step.event {
                Some(Ok(JsonEvent::StartObject)) => return Ok(Token::Object),
                Some(Ok(JsonEvent::StartArray)) => return Ok(Token::List),
                Some(Ok(JsonEvent::EndObject | JsonEvent::EndArray)) => return Ok(Token::End),
                Some(Ok(JsonEvent::Boolean(truth))) => return Ok(Token::Boolean(truth)),
                Some(Ok(JsonEvent::Null)) => return Ok(Token::Null),
                Some(Ok(JsonEvent::ObjectKey(text))) => (Token::Key, text),
                Some(Ok(JsonEvent::String(text))) => (Token::String, text),
                Some(Ok(JsonEvent::Number(text))) => (Token::Number, text),
                Some(Err(error)) => {
                    let is_utf8 = str::from_utf8(&rest[..step.consumed_bytes])
                        .err()
                        .and_then(|it| it.error_len())
                        .is_none();
                    return Err(syntax_fault(&error, is_utf8));
                }
                None if self.is_last => return Ok(Token::EndOfInput),
                None => {
                    self.refill().map_err(|cause| Fault::at(self.source_line, cause).fatal())?;
                    continue;
                }
            };
            self.text.clear();
            self.text.push_str(&text);
            return Ok(token);
        }
    }

    fn refill(&mut self) -> Result<(), String> {
        self.buffer.drain(..mem::take(&mut self.consumed));
        if self.buffer.len() > LONGEST_TOKEN {
            return Err("a string is longer than any message".into());
        }
        // The parser starts an unfinished token again, so doubling keeps time linear.
        let wanted = READ_LENGTH.max(self.buffer.len()) as u64;
        let count = self.source.by_ref().take(wanted).read_to_end(&mut self.buffer);
        self.is_last = count.map_err(|error| error.to_string())? == 0;
        Ok(())
    }

    pub fn token(&self) -> Token {
        self.token
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// How many objects and lists are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Moves on until only `depth` objects and lists are open.
    pub fn leave_to(&mut self, depth: usize) -> Result<(), Fault> {
        while self.depth > depth {
            self.advance()?;
        }
        Ok(())
    }

    /// Moves to the last token of the value that starts here.
    pub fn skip(&mut self) -> Result<(), Fault> {
        self.leave_to(self.depth - usize::from(matches!(self.token, Token::Object | Token::List)))
    }

    /// Sets aside the list that starts here. `None` if it is too large to hold.
    pub fn record(&mut self) -> Result<Option<Recording>, Fault> {
        self.expect(Token::List)?;
        let (depth, mut size) = (self.depth, 0);
        let mut recording = Recording([(Token::List, String::new(), self.line)].into());
        while self.depth >= depth {
            self.text.clear();
            let entry = (self.advance()?, self.text.clone(), self.line);
            size += 2 * mem::size_of_val(&entry) + self.text.len();
            if size > LARGEST_RECORDING {
                return Ok(None);
            }
            recording.0.push_back(entry);
        }
        Ok(Some(recording))
    }

    /// Moves to the start of a recorded list. The stream goes on after its end.
    pub fn replay(&mut self, recording: Recording) -> Result<(), Fault> {
        self.replayed = recording;
        self.advance().map(drop)
    }

    pub fn fault(&self, cause: impl Display) -> Fault {
        Fault::at(self.line, cause)
    }

    /// The fault of finding this token where `wanted` should be.
    pub fn unexpected(&self, wanted: impl Display) -> Fault {
        let found = match self.token {
            Token::Object => "an object".into(),
            Token::List => "a list".into(),
            Token::End | Token::EndOfInput => "nothing".into(),
            Token::Key | Token::String => format!("\"{}\"", shortened(&self.text)),
            Token::Number => shortened(&self.text),
            Token::Boolean(truth) => truth.to_string(),
            Token::Null => "null".into(),
        };
        self.fault(format_args!("expected {wanted}, found {found}"))
    }

    /// Checks that an object or a list starts here.
    pub fn expect(&self, start: Token) -> Result<(), Fault> {
        let wanted = if start == Token::Object { "an object" } else { "a list" };
        if self.token == start { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    /// Moves to the next item of a list; false at its end.
    pub fn next_item(&mut self) -> Result<bool, Fault> {
        Ok(self.advance()? != Token::End)
    }

    pub fn boolean(&self) -> Result<bool, Fault> {
        match self.token {
            Token::Boolean(truth) => Ok(truth),
            _ => Err(self.unexpected("true or false")),
        }
    }

    /// A whole number from 0 to `most`.
    pub fn whole<T: TryFrom<i64> + PartialOrd + Display>(&self, most: T) -> Result<T, Fault> {
        let number = self.text.parse::<Decimal>().ok().filter(|_| self.token == Token::Number);
        let whole = number.and_then(|number| T::try_from(number.to_i64()?).ok());
        let whole = whole.filter(|whole| *whole <= most);
        whole.ok_or_else(|| self.unexpected(format_args!("a whole number from 0 to {most}")))
    }

    pub fn descriptor(&self) -> Result<Descriptor, Fault> {
        match (self.token, self.text.as_bytes()) {
            // The usual spelling comes with every value, and the general parser allocates.
            (Token::String, &[f @ b'0'..=b'3', _, _, _, _, _])
                if let Ok(fxy) = self.text.parse::<u32>()
                    && let (x @ ..64, y @ ..256) = (fxy / 1000 % 100, fxy % 1000) =>
            {
                Ok(Descriptor::new(f - b'0', x as u8, y as u8))
            }
            (Token::String | Token::Number, text) if text.len() <= QUOTED_LENGTH => {
                self.text.parse().map_err(|error| self.fault(error))
            }
            _ => Err(self.unexpected("a descriptor, such as \"012101\"")),
        }
    }

    pub fn octets(&self) -> Result<Vec<u8>, Fault> {
        let (pairs, odd) = self.text.as_bytes().as_chunks();
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let octet = |&[high, low]: &[u8; 2]| Some((digit(high)? << 4 | digit(low)?) as u8);
        let octets = pairs.iter().map(octet).collect::<Option<_>>();
        let octets = octets.filter(|_| self.token == Token::String && odd.is_empty());
        octets.ok_or_else(|| self.unexpected("a string of two hexadecimal digits for each octet"))
    }
}

/// The keys that an object may have, each once.
pub struct Keys {
    known: &'static [&'static str],
    seen: u32,
}

impl Keys {
    /// For the object that starts here.
    pub fn of(tokens: &Tokens<'_>, known: &'static [&'static str]) -> Result<Self, Fault> {
        tokens.expect(Token::Object).map(|()| Self { known, seen: 0 })
    }

    /// Moves to the next value and gives its key; `None` at the end of the object.
    pub fn next(&mut self, tokens: &mut Tokens<'_>) -> Result<Option<&'static str>, Fault> {
        if tokens.advance()? == Token::End {
            return Ok(None);
        }
        let Some(index) = self.known.iter().position(|&known| known == tokens.text) else {
            let (key, known) = (shortened(&tokens.text), self.known.join(", "));
            return Err(
                tokens.fault(format_args!("unknown key \"{key}\"; the keys here are {known}"))
            );
        };
        if self.seen >> index & 1 == 1 {
            return Err(tokens.fault(format_args!("the key \"{}\" is given twice", tokens.text)));
        }
        self.seen |= 1 << index;
        tokens.advance()?;
        Ok(Some(self.known[index]))
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

fn syntax_fault(error: &JsonSyntaxError, is_utf8: bool) -> Fault {
    let start = error.location().start;
    let cause =
        if is_utf8 { error.message() } else { "the text is not UTF-8; save the file as UTF-8" };
    Fault::at(
        start.line + 1,
        format_args!("not valid JSON at column {}: {cause}", start.column + 1),
    )
    .fatal()
}
