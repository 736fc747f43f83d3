//! Embeds every table file under `data/`, so that a new file needs no change to the code.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // A package has the tables in place of the link, and a checkout on Windows may have no links.
    let data = if Path::new("data").is_dir() { "data" } else { "../data" };
    println!("cargo::rerun-if-changed={data}");
    println!("cargo::rustc-env=BUNDLED_DATA={}/{data}", env::current_dir()?.display());
    let mut files = Vec::new();
    list(Path::new(data), "", &mut files)?;
    files.sort();

    let mut source = String::from("&[\n");
    for (folder, name) in files {
        let path = format!("/{folder}/{name}");
        let bytes = format!("include_bytes!(concat!(env!(\"BUNDLED_DATA\"), {path:?}))");
        let _ =
            writeln!(source, "    File {{ folder: {folder:?}, name: {name:?}, bytes: {bytes} }},");
    }
    source.push_str("]\n");

    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("files.rs"), source)
}

fn list(path: &Path, folder: &str, files: &mut Vec<(String, String)>) -> io::Result<()> {
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_table =
            [".csv", ".tsv", ".txt"].iter().any(|end| name.to_lowercase().ends_with(end));
        if name.starts_with(['.', '~']) {
            continue;
        } else if entry.path().is_dir() {
            list(&entry.path(), format!("{folder}/{name}").trim_start_matches('/'), files)?;
        } else if is_table && !folder.is_empty() {
            files.push((folder.to_owned(), name));
        }
    }
    Ok(())
}
