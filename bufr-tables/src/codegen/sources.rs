//! How a build script tells the macros in its crate which tables it has loaded.
//!
//! Cargo compiles a crate again whenever its script has run, so the macros see every change.

use std::{env, path};

use crate::TableSource;

const VARIABLE: &str = "BUFR_TYPED_TABLE_SOURCES";
const VERSION_VARIABLE: &str = "BUFR_TYPED_MASTER_VERSION";

/// What a path may not contain in the variable. The escape character comes first.
const ESCAPES: [(&str, &str); 4] = [("%", "%25"), (";", "%3B"), ("\n", "%0A"), ("\r", "%0D")];

/// `centre` is that of `Build::for_centre`, which applies to all the sources.
pub(super) fn record(sources: &[TableSource], centre: Option<u16>, master_version: Option<u8>) {
    let version = master_version.map(|it| it.to_string()).unwrap_or_default();
    println!("cargo::rustc-env={VERSION_VARIABLE}={};{version}", package());
    println!("cargo::rustc-env={VARIABLE}={}", to_text(&package(), sources, centre));
}

/// The sources that the build script of the crate being compiled has loaded.
pub fn recorded() -> Vec<TableSource> {
    from_text(&package(), &env::var(VARIABLE).unwrap_or_default())
}

/// The master version that it has named, if any.
pub fn recorded_version() -> Option<u8> {
    let text = env::var(VERSION_VARIABLE).ok()?;
    text.strip_prefix(&package())?.strip_prefix(';')?.parse().ok()
}

/// The variable starts with its package's name, because `cargo run` and `cargo test` pass it on to
/// any other build that the package's programs start.
fn package() -> String {
    env::var("CARGO_PKG_NAME").unwrap_or_default()
}

fn to_text(package: &str, sources: &[TableSource], centre: Option<u16>) -> String {
    let mut text = format!("{package};");
    for source in sources {
        let path = path::absolute(source.path()).unwrap_or_else(|_| source.path().to_owned());
        let path = path.to_string_lossy().into_owned();
        let path = ESCAPES.iter().fold(path, |path, (plain, escape)| path.replace(plain, escape));
        let centre = centre.or(source.centre).map(|it| it.to_string()).unwrap_or_default();
        text += &format!("{},{centre},{path};", if source.amends { "amend" } else { "add" });
    }
    text
}

fn from_text(package: &str, text: &str) -> Vec<TableSource> {
    let source = |entry: &str| {
        let (kind, rest) = entry.split_once(',')?;
        let (centre, path) = rest.split_once(',')?;
        let escapes = ESCAPES.iter().rev();
        let path =
            escapes.fold(path.to_owned(), |path, (plain, escape)| path.replace(escape, plain));
        let source =
            if kind == "amend" { TableSource::amend(path) } else { TableSource::add(path) };
        Some(centre.parse().into_iter().fold(source, TableSource::for_centre))
    };
    let mut entries = text.split(';');
    if entries.next() == Some(package) { entries.filter_map(source).collect() } else { Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_path_reaches_its_own_package_only() {
        let folder = path::absolute("a;b,%3B\nc ").unwrap();
        let sources = [TableSource::add(&folder), TableSource::amend(&folder).for_centre(74)];
        let text = to_text("mine", &sources, None);
        assert_eq!(text.lines().count(), 1);
        assert_eq!(from_text("mine", &text), sources);
        assert_eq!(from_text("other", &text), []);
    }
}
