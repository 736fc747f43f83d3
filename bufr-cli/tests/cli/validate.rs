use bufr_runtime::frame::write_message;

use crate::support::{header, message, parse, piped, station, undecodable, with_operators};

#[test]
fn counts_and_sums_what_decodes() {
    let compressed = header().with_compression(true);
    let pair = message(
        &compressed,
        "001002 012101",
        &[&[1.into(), 280.5.into()], &[2.into(), f64::NAN.into()]],
    );
    let bytes = [station(10, b"A", 270.25), undecodable(), pair].concat().repeat(1500);
    for threads in ["1", "3"] {
        let ran = piped(&["validate", "--threads", threads, "-"], &bytes);
        assert_eq!(
            ran.text(),
            "messages: 3000\nsubsets:  4500\nvalues:   10500\nnumbers:  7500\nsum:      845625\n\
             faults:   1500\nwarnings: 0\n"
        );
        let number = |line: &str| line.split(' ').nth(3).unwrap().parse::<u32>().unwrap();
        assert!(ran.stderr.lines().map(number).eq((0..1500).map(|round| 3 * round + 2)));
        assert_eq!(ran.status, 1);
    }
}

#[test]
fn values_are_the_rows_of_the_csv_dump() {
    assert!(
        piped(&["validate", "-"], &with_operators())
            .success()
            .contains("values:   17\nnumbers:  15\n")
    );
}

#[test]
fn repeated_warnings_are_summed_up_and_are_no_fault() {
    let mut bytes = Vec::new();
    for spare in 10..60 {
        write_message(&header(), &parse("004001"), 1, &vec![0x55; spare], &mut bytes).unwrap();
    }
    let ran = piped(&["validate", "-"], &bytes);
    ran.assert_says(0, "(standard input): message 1 (byte 0): warning: 68 bits are left");
    ran.assert_says(0, "bufr: warning: 49 more like \"68 bits are left");
    assert_eq!(ran.stderr.lines().count(), 2);
    assert!(ran.text().ends_with("faults:   0\nwarnings: 50\n"));
}

#[test]
fn limits_can_be_set() {
    for (option, limit) in
        [("--max-values", "5"), ("--max-layout-size", "5"), ("--max-nesting", "0")]
    {
        piped(&["validate", option, limit, "-"], &with_operators()).assert_says(1, option);
    }
}

#[test]
fn nil_bulletins_are_ordinary() {
    let nil = b"\x01\r\r\n600\r\r\nISIG03 AMMC 130900\r\r\nNIL\r\r\n\x03".repeat(9);
    assert!(piped(&["validate", "-"], &nil).success().contains("messages: 0"));
    let mixed = [&nil[..], &station(1, b"A", 280.0), &nil].concat();
    assert!(piped(&["validate", "-"], &mixed).success().contains("messages: 1"));
    let with_text = [&nil[..], &[b'x'; 500]].concat();
    piped(&["validate", "-"], &with_text).assert_says(1, "no BUFR message");
}
