//! What a build script tells Cargo, and the files that it writes.

use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use crate::{Diagnostic, Diagnostics, Origin};

/// An error in what the build script asked for.
pub(super) fn script_error(message: String) -> Diagnostic {
    Diagnostic::error(&Origin::of_path("build.rs"), message)
}

/// Has Cargo run the script again when anything under `path` changes.
pub(super) fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", watched(path));
}

/// `path`, or the nearest folder above it that Cargo can be told of: it reads trimmed lines of UTF-8.
fn watched(path: &Path) -> &str {
    let is_intact = |text: &&str| !text.contains('\n') && text.trim() == *text;
    let nearest = path.ancestors().filter_map(Path::to_str).find(is_intact);
    nearest.filter(|text| !text.is_empty()).unwrap_or(".")
}

pub(super) fn warn(warnings: &Diagnostics) {
    // Cargo puts "warning:" before each line.
    for (index, warning) in warnings.iter().enumerate() {
        if index > 0 {
            println!("cargo::warning=");
        }
        for line in warning.without_severity().to_string().lines() {
            println!("cargo::warning={line}");
        }
    }
}

/// Prints the errors and ends the build script.
pub(super) fn exit_with(errors: &Diagnostics) -> ! {
    eprintln!("{errors}");
    process::exit(1)
}

/// Writes a file in `OUT_DIR`. An unchanged one is left alone, so that what includes it is not
/// compiled again.
pub(super) fn write_output(name: &str, source: &str) -> Result<(), Diagnostics> {
    let error = |message| Diagnostics::from(Diagnostic::error(&Origin::default(), message));
    let Some(folder) = env::var_os("OUT_DIR") else {
        return Err(error("OUT_DIR is not set; `Build::run` belongs in a build script".to_owned()));
    };
    let path = PathBuf::from(folder).join(name);
    let write = || -> io::Result<()> {
        if fs::read(&path).is_ok_and(|old| old == source.as_bytes()) {
            return Ok(());
        }
        let partial = path.with_extension("partial");
        fs::write(&partial, source)?;
        fs::rename(partial, &path)
    };
    write().map_err(|cause| error(format!("cannot write {}: {cause}", path.display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_that_cargo_would_misread_is_watched_from_above() {
        for (path, expected) in
            [("my tables/a", "my tables/a"), ("a/b\nc/d", "a"), ("a/b ", "a"), ("a\nb", ".")]
        {
            assert_eq!(watched(Path::new(path)), expected);
        }
    }
}
