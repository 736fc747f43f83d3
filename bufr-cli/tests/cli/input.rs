use std::io::Write;

use crate::support::{Folder, piped, station};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn three_stations() -> Vec<u8> {
    (1..=3).flat_map(|number| station(number, b"A", 280.0)).collect()
}

#[test]
fn compression_is_told_by_content_with_any_number_of_members() {
    let bytes = three_stations();
    let plain = piped(&["dump", "-"], &bytes);
    for pack in [gzip, bzip2] {
        // The members part in the middle of a message, and zeros pad the file.
        let members = [pack(&bytes[..100]), pack(b""), pack(&bytes[100..]), vec![0; 512]].concat();
        for packed in [pack(&bytes), members] {
            let folder = Folder::new();
            folder.write("data", &packed);
            assert_eq!(folder.run(&["dump", "data"]).success(), plain.success());
            assert_eq!(piped(&["dump", "-"], &packed).success(), plain.success());
        }
    }
}

#[test]
fn damaged_compression_is_a_fault() {
    for (name, packed) in [("gzip", gzip(&three_stations())), ("bzip2", bzip2(&three_stations()))] {
        let cut = &packed[..packed.len() - 5];
        piped(&["ls", "-"], cut).assert_says(1, &format!("the {name} data is cut short"));
        let ran = piped(&["ls", "-"], &[&packed[..], b"not another member"].concat());
        ran.assert_says(1, &format!("the {name} data is damaged"));
        assert_eq!(ran.text().lines().count(), 3);
    }
}

#[test]
fn the_limit_on_decompressed_size_is_exact_and_keeps_what_came_before() {
    let packed = gzip(&three_stations());
    assert_eq!(
        piped(&["ls", "--max-decompressed", "225", "-"], &packed).success().lines().count(),
        3
    );
    let ran = piped(&["ls", "--max-decompressed", "224", "-"], &packed);
    ran.assert_says(1, "expands to more than 224 bytes; --max-decompressed raises the limit");
    assert_eq!(ran.text().lines().count(), 2);
}

#[test]
fn each_bad_file_is_named_and_the_rest_are_read() {
    let folder = Folder::new();
    folder.write("empty", "");
    folder.write("grib", b"GRIB\0\0\0\x02\0\0\0\0\0\0\0\x147777");
    folder.write("notes", "nothing to see");
    folder.write("zip", b"PK\x03\x04....");
    folder.write("folder/good", three_stations());
    for command in ["ls", "dump", "validate"] {
        let ran = folder.run(&[
            command,
            "absent",
            "folder",
            "empty",
            "grib",
            "notes",
            "zip",
            "folder/good",
        ]);
        let lines: Vec<_> = ran.stderr.lines().collect();
        assert!(lines[0].starts_with("absent: "));
        assert_eq!(
            lines[1..],
            [
                "folder: this is a directory; name the files in it",
                "empty: no BUFR message: the input is empty",
                "grib: no BUFR message: this is GRIB, which is another format",
                "notes: no BUFR message found",
                "zip: no BUFR message: this is a zip archive; unpack it first",
            ]
        );
        assert_eq!(ran.status, 1);
        assert!(
            ran.text().contains("messages: 3") || ran.text().matches("folder/good").count() == 3
        );
    }
}

#[test]
fn every_truncation_gives_the_messages_before_it_and_one_error() {
    let (bytes, folder) = (three_stations(), Folder::new());
    let length = bytes.len() / 3;
    let names: Vec<_> = (0..=bytes.len()).map(|cut| format!("cut-{cut}.bufr")).collect();
    names.iter().enumerate().for_each(|(cut, name)| folder.write(name, &bytes[..cut]));
    let arguments = ["dump", "--format=csv"].into_iter().chain(names.iter().map(String::as_str));
    let ran = folder.run(&arguments.collect::<Vec<_>>());
    for (cut, name) in names.iter().enumerate() {
        let counts = (ran.text().matches(name).count(), ran.stderr.matches(name).count());
        assert_eq!(
            counts,
            (cut / length * 3, usize::from(cut == 0 || cut % length != 0)),
            "{name}"
        );
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_file_names_are_spelled_out() {
    let (folder, name) = (Folder::new(), "a\x1b[2J\nb");
    folder.write(name, [&three_stations()[..], b"BUFR"].concat());
    for command in ["ls", "dump"] {
        let ran = folder.run(&[command, name, name]);
        ran.assert_says(1, r"a\x1b[2J\x0ab: message 4");
        assert!(ran.text().contains(r"a\x1b[2J\x0ab") && !ran.text().contains('\x1b'));
    }
    let ran = folder.run(&["completions", "a\x07\rb"]);
    assert!(ran.status == 2 && !ran.stderr.contains(['\x07', '\r']), "{}", ran.stderr);
}
