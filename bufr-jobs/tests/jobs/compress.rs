//! Unix `compress`. The files are made by us, and `gzip` confirms that they are in its format.

use std::io::{self, Read, Write};
use std::process::Command;

use bufr_jobs::validate::validate;
use bufr_jobs::{Input, Settings};
use bufr_test_support::{compress, skip};

use crate::{collecting, stations};

/// Messages with noise between them, enough to fill the largest dictionary, and the sum of their values.
fn varied() -> (Vec<u8>, f64) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bytes = Vec::new();
    for message in stations((0..3000).map(|it| it % 1000)).chunks(stations([0]).len()) {
        bytes.extend(message);
        bytes.extend((0..70).map(|_| random.u8(128..)));
    }
    (bytes, 3.0 * 999.0 * 500.0)
}

fn read(input: Input, max_decompressed: Option<u64>) -> (f64, Vec<String>) {
    let (context, collector) = collecting(Settings { max_decompressed, ..Settings::default() });
    let sum = validate(&context, &[input]).unwrap().sum;
    (sum, collector.take().into_iter().map(|it| it.cause).collect())
}

#[test]
fn every_width_is_read_with_and_without_clearing() {
    let (bytes, sum) = varied();
    for (most_bits, can_clear) in [(10, true), (12, true), (12, false), (16, true), (16, false)] {
        let packed = compress(&bytes, most_bits, can_clear);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, packed).unwrap();
        assert_eq!(read(Input::path(file.path()), None), (sum, Vec::new()));
        let gzip = Command::new("gzip").arg("-dc").stdin(file.reopen().unwrap()).output();
        if let Some(output) = gzip.ok().or_else(|| skip("gzip is not installed")) {
            assert!(output.stdout == bytes, "gzip differs at {most_bits} bits");
        }
    }
}

/// Gives a byte at a time, as a slow pipe may.
struct Trickle(io::Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

#[test]
fn it_can_be_the_last_member_of_a_gzip_file() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&stations([1, 2])).unwrap();
    let packed = [gzip.finish().unwrap(), compress(&stations([4, 8]), 16, true)].concat();
    assert_eq!(
        read(Input::reader("in", Trickle(io::Cursor::new(packed))), None),
        (15.0, Vec::new())
    );
}

#[test]
fn damage_and_the_limit_keep_the_messages_before_them() {
    let length = stations([0]).len() as u64;
    let packed = compress(&stations([1, 2, 4]), 16, true);
    let (sum, faults) = read(Input::bytes("in", packed.clone()), Some(3 * length - 1));
    assert!(sum == 3.0 && faults.concat().contains("--max-decompressed"), "{sum} {faults:?}");

    let (sum, faults) = read(Input::bytes("in", [packed, vec![0xff; 9]].concat()), None);
    assert!(sum == 7.0 && faults.concat().contains("(.Z) data is damaged"), "{sum} {faults:?}");
    for (header, cause) in [(&b"\x1f\x9d"[..], "cut short"), (b"\x1f\x9d\x91ab", "9 to 16 bits")] {
        assert!(read(Input::bytes("in", header), None).1.concat().contains(cause));
    }
}

#[test]
fn no_changed_byte_makes_it_panic_or_pass_the_limit() {
    let (packed, mut random) = (compress(&stations(0..200), 10, true), fastrand::Rng::with_seed(2));
    let length = stations([0]).len() as u64;
    let (context, _) = collecting(Settings {
        max_decompressed: Some(150 * length),
        threads: Some(1),
        ..Settings::default()
    });
    for _ in 0..200 {
        let mut damaged = packed.clone();
        damaged[random.usize(2..packed.len())] = random.u8(..);
        assert!(validate(&context, &[Input::bytes("in", damaged)]).unwrap().messages <= 150);
    }
}
