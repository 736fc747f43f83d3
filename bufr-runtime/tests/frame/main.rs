//! Framing: headers, the search for messages, streams and byte ranges.

mod corpus;
mod header;
mod reader;
mod search;
mod tables;

use bufr_runtime::frame::{Header, Message, messages, write_message};
use bufr_runtime::{Descriptor, Result};

const STATION: [Descriptor; 2] = [Descriptor::new(0, 1, 1), Descriptor::new(0, 1, 2)];

fn write(header: &Header, subsets: usize, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_message(header, &STATION, subsets, data, &mut bytes).unwrap();
    bytes
}

fn plain(data: &[u8]) -> Vec<u8> {
    write(&Header::new(), 1, data)
}

fn table_message(subsets: usize, data: &[u8]) -> Vec<u8> {
    write(&Header::new().with_category(11), subsets, data)
}

fn only(bytes: &[u8]) -> Message<'_> {
    let [message] = messages(bytes).collect::<Vec<_>>().try_into().unwrap();
    message.unwrap()
}

/// All that can be seen of a message or an error, for comparing two ways of reading.
#[derive(Debug, PartialEq)]
enum Seen {
    Message { description: String, bytes: Vec<u8>, tables: Option<Vec<Vec<u8>>> },
    Error(String),
}

fn see(result: Result<Message>) -> Seen {
    match result {
        Ok(message) => Seen::Message {
            description: format!("{message:?}"),
            bytes: message.bytes().to_vec(),
            tables: message
                .embedded_tables()
                .map(|set| set.messages().map(|table| table.data().to_vec()).collect()),
        },
        Err(error) => Seen::Error(error.to_string()),
    }
}
