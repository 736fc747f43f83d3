use std::fs;
use std::path::PathBuf;

use bufr_runtime::frame::{Header, Reader, messages, write_message};
use bufr_test_support::shared;

use crate::see;

/// The BUFR files of one set, or none where the corpus is absent.
fn files(set: &str) -> Vec<PathBuf> {
    let Some(folder) = shared(&format!("corpus/{set}")) else { return Vec::new() };
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_none_or(|end| end != "xz" && end != "tsv")).collect()
}

fn rebuild<'a>(header: &'a Header) -> Header<'a> {
    let rebuilt = Header::new()
        .with_edition(header.edition())
        .with_master_table(header.master_table())
        .with_centre(header.centre())
        .with_sub_centre(header.sub_centre())
        .with_update_sequence(header.update_sequence())
        .with_category(header.category())
        .with_international_subcategory(header.international_subcategory())
        .with_local_subcategory(header.local_subcategory())
        .with_master_version(header.master_version())
        .with_local_version(header.local_version())
        .with_typical_time(header.typical_time())
        .with_observed(header.is_observed())
        .with_compression(header.is_compressed())
        .with_local_octets(header.local_octets())
        .with_short_year(header.has_short_year())
        .with_quirks(header.quirks());
    header.section2().into_iter().fold(rebuilt, Header::with_section2)
}

#[test]
fn every_public_message_is_found_and_written_back_as_it_came() {
    for path in ["real", "ncep", "difficult"].into_iter().flat_map(files) {
        let file = fs::read(&path).unwrap();
        let mut reader = Reader::new(&file[..]);
        assert_ne!(messages(&file).count(), 0, "{}", path.display());
        for message in messages(&file) {
            let message = message.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
            let (header, subsets) = (rebuild(message.header()), message.subset_count());
            let descriptors: Vec<_> = message.descriptors().collect();
            let mut written = Vec::new();
            write_message(&header, &descriptors, subsets, message.data(), &mut written).unwrap();
            assert!(written == message.bytes(), "{}: {message:?}", path.display());
            assert_eq!(see(reader.next_message().unwrap()), see(Ok(message)));
        }
        assert!(reader.next_message().is_none());
    }
}

#[test]
fn every_ncep_data_message_carries_its_tables() {
    for path in files("ncep") {
        for message in messages(&fs::read(&path).unwrap()).map(Result::unwrap) {
            let tables = message.embedded_tables().map_or(0, |set| set.messages().len());
            assert_eq!(tables >= 4, message.header().category() != 11, "{}", path.display());
        }
    }
}
