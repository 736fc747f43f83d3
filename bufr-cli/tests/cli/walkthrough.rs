//! Follows a page of the manual: saves each file it shows, runs each command, and compares the output.
//!
//! A `csv` block is saved under the name that ends the paragraph before it. In a `console` block,
//! `$ ` starts a command, and a line of `...` stands for any lines.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use bufr_test_support::python;

use crate::drafts::in_checkout;
use crate::support::Folder;

fn is_match(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| is_match(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && is_match(rest, &printed[1..]),
    }
}

/// The folder with ecCodes' programs, which come with its Python package.
fn eccodes_programs() -> Option<PathBuf> {
    let script = "import eccodeslib; print(eccodeslib.__path__[0], end='')";
    let found = Command::new(python()?).args(["-c", script]).output().unwrap();
    assert!(found.status.success(), "{}", String::from_utf8_lossy(&found.stderr));
    Some(Path::new(str::from_utf8(&found.stdout).unwrap()).join("bin"))
}

#[test]
fn the_drafting_page_shows_what_its_commands_print() {
    follow("docs/drafting.md");
}

#[cfg(feature = "convert")]
#[test]
fn the_recipes_show_what_their_commands_print() {
    follow("docs/recipes.md");
}

#[cfg(feature = "convert")]
#[test]
fn the_producing_page_shows_what_its_commands_print() {
    follow("docs/producing.md");
}

#[cfg(feature = "convert")]
#[test]
fn the_primer_shows_what_its_commands_print() {
    follow("docs/primer.md");
}

fn follow(page: &str) {
    let page = fs::read_to_string(in_checkout(page)).unwrap();
    let (folder, eccodes) = (Folder::new(), eccodes_programs());
    let ours = Path::new(env!("CARGO_BIN_EXE_bufr")).parent().unwrap().to_owned();
    let usual = env::var_os("PATH").unwrap_or_default();
    let path = [ours].into_iter().chain(eccodes.clone()).chain(env::split_paths(&usual));
    let path = env::join_paths(path).unwrap();

    let mut commands_run = 0;
    for pair in Vec::from_iter(page.split("```")).chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        if language == "csv" {
            folder.write(pair[0].rsplit('`').nth(1).unwrap(), block);
        }
        let console = if language == "console" { format!("\n{block}") } else { String::new() };
        for step in console.split("\n$ ").skip(1) {
            let lines: Vec<_> = step.lines().collect();
            if lines[0].contains("bufr_dump") && eccodes.is_none() {
                continue;
            }
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {}", lines[0])]).env("PATH", &path);
            let ran = shell.current_dir(folder.path(".")).output().unwrap();
            let printed = String::from_utf8(ran.stdout).unwrap();
            assert!(
                is_match(&lines[1..], &Vec::from_iter(printed.lines())),
                "$ {}\n{printed}",
                lines[0]
            );
            assert_eq!(ran.status.success(), !printed.contains("error:"), "{}", lines[0]);
            commands_run += 1;
        }
    }
    assert!(commands_run >= 3);
}
