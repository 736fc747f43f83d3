//! Sets of generated files, which must not replace the user's own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::Output;
use crate::Error;
use crate::error::describe;

/// Writes files that all stand in `folder`, or none of them if one would replace the user's work.
///
/// A file is this program's to replace if its first line is that of its new text and has `mark`.
pub fn write_files(
    folder: &Path,
    files: &[(PathBuf, String)],
    mark: &str,
    force: bool,
) -> Result<(), Error> {
    let mut changed = Vec::new();
    for (name, text) in files {
        let path = folder.join(name);
        let old = fs::read(&path).ok();
        if old.as_deref() == Some(text.as_bytes()) {
            continue;
        }
        let first_line = text.lines().next().filter(|line| line.contains(mark));
        let is_ours =
            old.zip(first_line).is_some_and(|(old, line)| old.starts_with(line.as_bytes()));
        if path.exists() && !is_ours && !force {
            let path = path.display();
            return Err(Error::Failed(format!(
                "{path} is there already and may be your own; write elsewhere, or replace it with --force"
            )));
        }
        changed.push((path, text));
    }
    for (path, text) in changed {
        create_folder(path.parent().unwrap_or(folder))?;
        let mut output = Output::create(&path, &[])?;
        output.write_all(text.as_bytes())?;
        output.finish()?;
    }
    Ok(())
}

pub fn create_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|error| {
        Error::Failed(format!("cannot create {}: {}", folder.display(), describe(&error)))
    })
}
