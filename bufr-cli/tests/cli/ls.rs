use crate::support::{Folder, header, message, piped, station, undecodable};

#[test]
fn a_line_for_each_message_under_its_titles() {
    let old = header()
        .with_edition(3)
        .with_master_version(13)
        .with_local_version(1)
        .with_compression(true);
    let bytes = [
        b"\x01\r\r\n001\r\r\nISMD01 LIIB 210600 CCA\r\r\n".to_vec(),
        station(772, b"Heathrow", 280.0),
        message(&old.with_category(2), "001001", &[&[1.into()], &[2.into()]]),
        undecodable(),
    ];
    assert_eq!(
        piped(&["ls", "--header", "-"], &bytes.concat()).success(),
        "\
message     offset  length ed centre category master local time                 subsets packing    descriptors heading
      1         35      75  4     98        0     44     0 2024-02-29T06:30:00Z       1 plain      001002,001015,012101 ISMD01 LIIB 210600 CCA
      2        110      48  3     98        2     13     1 2024-02-29T06:30:00Z       2 compressed 001001
      3        158      49  4     98        0     44     0 2024-02-29T06:30:00Z       1 plain      012250
"
    );
}

#[test]
fn several_files_are_named() {
    let folder = Folder::new();
    folder.write("a.bufr", station(1, b"A", 280.0));
    folder.write("longer.bufr", station(2, b"B", 280.0).repeat(2));
    let ran = folder.run(&["ls", "a.bufr", "longer.bufr"]);
    let starts: Vec<_> = ran.success().lines().map(|line| &line[..19]).collect();
    assert_eq!(starts, ["a.bufr            1", "longer.bufr       1", "longer.bufr       2"]);
}
