//! Inputs that can be read twice.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;

use tempfile::NamedTempFile;

use crate::failure::{Failure, describe};
use crate::input::{is_standard, name};

/// Standard input and pipes are copied to temporary files, which last as long as this.
pub struct Inputs {
    pub paths: Vec<PathBuf>,
    pub names: Vec<String>,
    _copies: Vec<Copy>,
}

/// A file without a name leaves nothing behind, however the program ends.
type Copy = (File, Option<tempfile::TempPath>);

impl Inputs {
    pub fn new(given: &[PathBuf]) -> Result<Self, Failure> {
        let (mut paths, mut copies) = (given.to_vec(), Vec::new());
        for path in &mut paths {
            let source: io::Result<Box<dyn Read>> = if is_standard(path) {
                Ok(Box::new(io::stdin()))
            } else if fs::metadata(&path).is_ok_and(|it| !it.is_file() && !it.is_dir()) {
                File::open(&path).map(|file| Box::new(file) as _)
            } else {
                continue;
            };
            // What cannot be opened is reported with the other faults of the inputs.
            let Ok(source) = source else { continue };
            let (copy, own) = copy(source).map_err(|error| {
                let (folder, cause) = (std::env::temp_dir(), describe(&error));
                Failure::Fatal(format!("cannot copy {} to {}: {cause}", name(path), name(&folder)))
            })?;
            copies.push(copy);
            *path = own;
        }
        Ok(Self { paths, names: given.iter().map(|path| name(path)).collect(), _copies: copies })
    }
}

fn copy(mut source: impl Read) -> io::Result<(Copy, PathBuf)> {
    let (mut file, named) = NamedTempFile::new()?.into_parts();
    let (path, named) = match descriptor_path(&file) {
        Some(path) => (path, named.close().map(|()| None)?),
        None => (named.to_path_buf(), Some(named)),
    };
    io::copy(&mut source, &mut file)?;
    Ok(((file, named), path))
}

#[cfg(target_os = "linux")]
fn descriptor_path(file: &File) -> Option<PathBuf> {
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
    Some(PathBuf::from(format!("/proc/self/fd/{descriptor}"))).filter(|path| path.exists())
}

#[cfg(not(target_os = "linux"))]
fn descriptor_path(_: &File) -> Option<PathBuf> {
    None
}
