//! Running the program in a folder of its own, and messages to give it.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bufr_runtime::frame::write_message;
use bufr_test_support::Bits;
pub use bufr_test_support::{descriptors as parse, shared};
use bufr_typed::untyped::Input;
use bufr_typed::{Encoder, Header, TypicalTime};

/// What a run left.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// Standard output, after checking that the run went well and said nothing.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.text()
    }

    /// Checks the exit status, and that standard error has this in it.
    #[track_caller]
    pub fn assert_says(&self, status: i32, words: &str) {
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
        assert_eq!(self.status, status, "{}", self.stderr);
    }
}

/// A temporary folder, which is the working directory of the runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program, with pipes for its three streams.
    pub fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bufr"));
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Ran {
        self.run_with_input(arguments, b"")
    }

    pub fn run_with_input(&self, arguments: &[impl AsRef<OsStr>], input: &[u8]) -> Ran {
        finish(&mut self.command(arguments), input)
    }
}

/// Runs a command to its end.
pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // The program may end without reading it all.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8(output.stderr).unwrap();
    Ran { status: output.status.code().expect("a signal ended it"), stdout: output.stdout, stderr }
}

/// The words of a command line that has no quotes.
pub fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Runs the program on standard input, in an empty folder.
pub fn piped(arguments: &[&str], input: &[u8]) -> Ran {
    Folder::new().run_with_input(arguments, input)
}

pub fn header() -> Header<'static> {
    let time = TypicalTime::new(2024, 2, 29, 6, 30, 0);
    Header::new().with_centre(98).with_category(0).with_typical_time(time)
}

/// A message from descriptors with spaces between them, and each subset's values.
pub fn message(header: &Header<'_>, descriptors: &str, subsets: &[&[Input<'_>]]) -> Vec<u8> {
    Encoder::new().encode_values(header, &parse(descriptors), subsets.iter().copied()).unwrap()
}

/// One subset with a station's number, name and temperature.
pub fn station(number: i32, name: &[u8], temperature: f64) -> Vec<u8> {
    message(
        &header(),
        "001002 001015 012101",
        &[&[number.into(), Input::Text(name), temperature.into()]],
    )
}

/// A sound frame around an element that no table has.
pub fn undecodable() -> Vec<u8> {
    framed(&header(), "012250", 1, &Bits::parse("12:2748"))
}

/// One subset with a sequence, a count, an associated field, a new reference, inline text, a flag
/// table and a quality bitmap.
pub fn with_operators() -> Vec<u8> {
    let descriptors = "301001 102000 031001 007004 020011 203014 007030 203255 007030 203000 \
                       204002 031021 012101 204000 205002 002002 011002 \
                       222000 101002 031031 033007";
    let numbers = |numbers: &[f64]| numbers.iter().map(|&it| Input::from(it)).collect::<Vec<_>>();
    let values = [
        numbers(&[3., 772., 2., 85000., 8., 70000., f64::NAN, -5000., -12.5, 2., 1., 273.15]),
        vec!["ok".into()],
        numbers(&[12., 7.5, 1., 0., 70.]),
    ];
    message(&header(), descriptors, &[&values.concat()])
}

/// A message around these bits, made without the encoder.
pub fn framed(header: &Header<'_>, descriptors: &str, subsets: usize, bits: &Bits) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_message(header, &parse(descriptors), subsets, &bits.octets(), &mut bytes).unwrap();
    bytes
}

/// Table messages as NCEP writes them, in which 348001 is a pressure of 14 bits with this scale.
#[cfg(feature = "convert")]
pub fn ncep_tables(scale: &str) -> Vec<u8> {
    const DESCRIPTORS: &str = "103000 031001 000001 000002 000003 101000 031001 300004 \
                               105000 031001 300003 205064 101000 031001 000030";
    let mut bits = Bits::parse("8:0 8:1");
    bits.push_text(format!("007245{:64}{:24}{scale:4}{:11}14 ", "POB      PRESSURE", "MB", "+0"));
    bits.push(8, 1);
    bits.push_text(format!("348001{:64}", "REPORT   A REPORT"));
    bits.push(8, 1);
    bits.push_text("007245");
    let header = header().with_centre(7).with_category(11);
    let end = framed(&header, DESCRIPTORS, 0, &Bits::parse("24:0"));
    [framed(&header, DESCRIPTORS, 1, &bits), end].concat()
}

/// A message for [`ncep_tables`], with a subset for each raw value.
#[cfg(feature = "convert")]
pub fn ncep_report(pressures: &[u64]) -> Vec<u8> {
    let mut bits = Bits::default();
    pressures.iter().for_each(|&pressure| bits.push(14, pressure));
    framed(&header().with_centre(7), "348001", pressures.len(), &bits)
}
