//! The generated crate's `Cargo.toml`, and where it finds `bufr-typed`.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::Error;
use crate::error::describe;

/// Names that cannot be those of a crate that uses `bufr-typed`.
const TAKEN: &str = "abstract alloc as async await become box break bufr_runtime bufr_tables bufr_typed \
    const continue core crate do dyn else enum extern false final fn for gen if impl in let loop macro \
    match mod move mut override priv proc_macro pub ref return self static std struct super test trait \
    true try type typeof unsafe unsized use virtual where while yield";

/// Where a generated crate finds `bufr-typed`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Dependency {
    /// In the source that this library was built from, or else in the registry.
    #[default]
    AsBuilt,
    /// In a checkout.
    Path(PathBuf),
    /// In a Git repository, perhaps at a commit or tag.
    Git(String, Option<String>),
    /// In the registry, at this library's version.
    Registry,
}

fn is_checkout(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("Cargo.toml"));
    manifest
        .is_ok_and(|text| text.lines().any(|line| line.replace(' ', "") == "name=\"bufr-typed\""))
}

impl Dependency {
    pub(super) fn is_given(&self) -> bool {
        *self != Self::AsBuilt
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Path(path) if !is_checkout(path) => {
                Err(Error::Usage(format!("{} is not a checkout of bufr-typed", path.display())))
            }
            _ => Ok(()),
        }
    }

    /// The line under `[dependencies]` for a crate in `folder`, and what to know of a default.
    ///
    /// `cargo install` keeps the source of `--path` and `--git` where it was. Only a build from a
    /// registry has none beside it, and then the registry has `bufr-typed` too.
    pub(super) fn line(&self, folder: &Path) -> Result<(String, Option<&'static str>), Error> {
        let own = Path::new(env!("CARGO_MANIFEST_DIR")).parent().filter(|it| is_checkout(it));
        let checkout = match self {
            Self::Path(path) => Some(path.as_path()),
            _ => own.filter(|_| !self.is_given()),
        };
        let (place, caveat) = if let Some(checkout) = checkout {
            let path = path_between(&canonical(folder)?, &canonical(checkout)?);
            let caveat = "Cargo.toml finds bufr-typed by a path on this machine; to share the crate, see --dep-git";
            (format!("path = {}", quoted(&path.to_string_lossy())), caveat)
        } else if let Self::Git(url, revision) = self {
            let revision = revision.as_ref().map(|rev| format!(", rev = {}", quoted(rev)));
            (format!("git = {}{}", quoted(url), revision.unwrap_or_default()), "")
        } else {
            let caveat = "Cargo.toml looks for bufr-typed in the registry; otherwise, see --dep-path and --dep-git";
            // Generated code uses items that may change from one release to the next.
            (format!("version = \"={}\"", env!("CARGO_PKG_VERSION")), caveat)
        };
        let line = format!("bufr-typed = {{ {place}, default-features = false }}");
        Ok((line, Some(caveat).filter(|_| !self.is_given())))
    }
}

fn canonical(path: &Path) -> Result<PathBuf, Error> {
    path.canonicalize()
        .map_err(|error| Error::Failed(format!("{}: {}", path.display(), describe(&error))))
}

/// Relative where the two are in one tree, such as a home folder, and so may move together.
fn path_between(from: &Path, to: &Path) -> PathBuf {
    let shared: Vec<_> =
        from.components().zip(to.components()).take_while(|(a, b)| a == b).collect();
    if shared.iter().filter(|(part, _)| matches!(part, Component::Normal(_))).count() < 2 {
        return to.to_owned();
    }
    let up = from.components().skip(shared.len()).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared.len())).collect()
}

/// A TOML string.
fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The text, if a generated crate can have it as its name.
///
/// # Errors
///
/// If Cargo would refuse it, or it is taken.
pub fn package_name(text: &str) -> Result<String, &'static str> {
    let is_valid = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
    match TAKEN.split(' ').any(|taken| taken == text.replace('-', "_")) {
        true => Err("Rust or this project already uses that name"),
        false if is_valid => Ok(text.to_owned()),
        false => Err("a name starts with a letter, and has only letters, digits, - and _"),
    }
}

pub fn text(folder: &Path, name: Option<&str>, dependency: &str) -> String {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let name = name.map_or_else(|| name_after(&folder), str::to_owned);
    let mut text = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n[dependencies]\n{dependency}\n"
    );
    let is_workspace = |folder: &Path| {
        let manifest = fs::read_to_string(folder.join("Cargo.toml"));
        manifest
            .is_ok_and(|text| text.lines().any(|line| line.trim_start().starts_with("[workspace")))
    };
    // Cargo refuses a crate inside a workspace that does not list it.
    if folder.ancestors().skip(1).any(is_workspace) {
        text +=
            "\n# Remove this to make the crate a member of the workspace around it.\n[workspace]\n";
    }
    text
}

fn name_after(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words =
        name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|it| !it.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    package_name(&name)
        .unwrap_or_else(|_| format!("sequences-{name}").trim_end_matches('-').to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_folder_gives_a_valid_name() {
        let names =
            ["My Tables", "2026", "type", "bufr-typed", "é"].map(|it| name_after(Path::new(it)));
        assert_eq!(
            names,
            ["my-tables", "sequences-2026", "sequences-type", "sequences-bufr-typed", "sequences"]
        );
    }

    #[test]
    fn a_path_is_relative_only_within_one_tree() {
        let between = |from, to| path_between(Path::new(from), Path::new(to));
        assert_eq!(between("/home/a/work/types", "/home/a/bufr"), Path::new("../../bufr"));
        assert_eq!(between("/srv/types", "/srv/bufr"), Path::new("/srv/bufr"));
    }
}
