//! How writing ends, when it goes well and when it does not.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;

use crate::support::{Folder, finish, piped, station, words};

/// A folder with `in.json`, and the message in that.
fn with_json() -> (Folder, Vec<u8>) {
    let (folder, bytes) = (Folder::new(), station(1, b"A", 280.0));
    folder.write("in.json", piped(&["dump", "-f", "json", "-"], &bytes).success());
    (folder, bytes)
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let bytes = station(1, b"A", 280.0).repeat(100);
    for arguments in [&["ls", "-"][..], &["dump", "-j1", "-"], &["dump", "-j3", "-fjson", "-"]] {
        let folder = Folder::new();
        let mut child = folder.command(arguments).spawn().unwrap();
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        std::thread::scope(|scope| {
            scope.spawn(|| while stdin.write_all(&bytes).is_ok() {});
            stdout.read_exact(&mut [0; 100]).unwrap();
            drop(stdout);
        });
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (folder, bytes) = with_json();
    let encode = ["encode", "in.json", "-o", "-"];
    for arguments in
        [&["ls", "-"][..], &["dump", "-"], &["validate", "-"], &["completions", "bash"], &encode]
    {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let ran = finish(folder.command(arguments).stdout(full), &bytes);
        ran.assert_says(1, "bufr: cannot write standard output: No space left on device\n");
    }
}

#[test]
fn a_file_that_cannot_be_completed_is_removed() {
    let (folder, _) = with_json();
    let mut shell = Command::new("sh");
    let script = "ulimit -f 0; exec \"$0\" encode in.json -o out.bufr";
    shell.args(["-c", script, env!("CARGO_BIN_EXE_bufr")]).current_dir(folder.path("."));
    let ran = finish(shell.stderr(std::process::Stdio::piped()), b"");
    ran.assert_says(1, "cannot write out.bufr: File too large");
    assert_eq!(folder.names(), ["in.json"]);
}

#[test]
fn an_interruption_leaves_the_old_file_and_nothing_else() {
    for (name, number) in [("-HUP", 1), ("-INT", 2), ("-TERM", 15)] {
        let alone = Command::new("sh").args(["-c", &format!("kill {name} $$")]).status().unwrap();
        if alone.success() {
            eprintln!("skipped: kill {name} is ignored here, as under nohup");
            continue;
        }
        let folder = Folder::new();
        folder.write("out.bufr", "old");
        let mut child = folder.command(&["encode", "-", "-o", "out.bufr"]).spawn().unwrap();
        let _open_until_the_end = child.stdin.take();
        while folder.names().len() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        let kill = format!("kill {name} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(
            (folder.names(), folder.read("out.bufr")),
            (vec!["out.bufr".into()], b"old".into())
        );
    }
}

#[test]
fn a_hang_up_stays_ignored_as_under_nohup() {
    let (folder, bytes) = with_json();
    let script = "trap '' HUP; exec \"$0\" encode - -o out.bufr";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_bufr")]).current_dir(folder.path("."));
    let mut child = shell.stdin(std::process::Stdio::piped()).spawn().unwrap();
    while folder.names().len() < 2 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    let kill = format!("kill -HUP {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.stdin.take().unwrap().write_all(&folder.read("in.json")).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.read("out.bufr"), bytes);
}

#[cfg(feature = "convert")]
#[test]
fn a_split_has_more_files_than_may_be_open() {
    use crate::support::{header, message};

    let folder = Folder::new();
    let of_length = |count: usize, number: i32| {
        message(&header(), &"001002 ".repeat(count), &[&vec![number.into(); count]])
    };
    let round = |number| (1..=60).flat_map(move |count| of_length(count, number));
    folder.write("in.bufr", round(7).chain(round(8)).collect::<Vec<_>>());
    let script = "ulimit -n 24; exec \"$0\" convert in.bufr --split -c message,001002 -o x.csv";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_bufr")]).current_dir(folder.path("."));
    assert!(shell.stderr(std::process::Stdio::null()).status().unwrap().success());
    assert_eq!(folder.names().len(), 61);
    assert_eq!(folder.read("x-001002-60.csv"), b"message,001002\n60,7\n120,8\n");
}

#[test]
fn an_input_is_never_replaced() {
    let (folder, _) = with_json();
    let json = folder.read("in.json");
    symlink("in.json", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("in.json"), folder.path("hard")).unwrap();
    for output in ["in.json", "./in.json", "soft", "hard"] {
        folder.run(&["encode", "in.json", "-o", output]).assert_says(2, "is an input too");
    }
    let stdin = File::open(folder.path("in.json")).unwrap();
    finish(folder.command(&["encode", "-", "-o", "in.json"]).stdin(stdin), b"")
        .assert_says(2, "is an input too");
    assert_eq!(folder.read("in.json"), json);
}

#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    let (folder, bytes) = with_json();
    folder.write("data/out.bufr", "old");
    fs::set_permissions(folder.path("data/out.bufr"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("data/out.bufr", folder.path("link")).unwrap();
    folder.run(&["encode", "in.json", "-o", "link"]).success();
    assert!(folder.path("link").is_symlink());
    assert_eq!(folder.read("data/out.bufr"), bytes);
    assert_eq!(folder.path("link").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn streams_are_written_to_directly() {
    let (folder, bytes) = with_json();
    assert_eq!(folder.run(&["encode", "in.json", "-o", "-"]).stdout, bytes);

    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    let mut child = folder.command(&["encode", "in.json", "-o", "pipe"]).spawn().unwrap();
    assert_eq!(folder.read("pipe"), bytes);
    assert!(child.wait().unwrap().success());
    assert!(folder.path("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let (folder, _) = with_json();
    let ran = folder.run(&["encode", "in.json", "-o", "absent/out.bufr"]);
    assert_eq!(
        (ran.status, &*ran.stderr),
        (1, "bufr: cannot write absent/out.bufr: No such file or directory\n")
    );
    folder.run(&["encode", "in.json", "-o", "."]).assert_says(2, ". is a directory");
}

#[test]
fn a_dump_goes_to_a_file_in_the_format_of_its_name() {
    let folder = Folder::new();
    folder.write("in.bufr", station(772, b"Heathrow", 284.15));
    for (options, name, start) in [
        ("", "out.csv", "message,subset,descriptor,value,unit,name\n1,1,001002,772,"),
        ("", "out.JSON", "{"),
        ("", "out.txt", "message 1 (byte 0): edition 4"),
        ("--format json", "other.csv", "{"),
    ] {
        assert_eq!(folder.run(&words(&format!("dump in.bufr {options} -o {name}"))).success(), "");
        assert!(folder.read(name).starts_with(start.as_bytes()), "{name}");
    }
    folder.run(&words("dump in.bufr -o in.bufr")).assert_says(2, "is an input too");

    let earlier = folder.read("out.csv");
    folder.run(&words("dump absent.bufr -o out.csv")).assert_says(1, "nothing is written");
    assert_eq!(folder.read("out.csv"), earlier);
}
