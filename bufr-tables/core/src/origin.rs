//! Where a row came from.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Where a row came from. Displays as `file:line`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Origin {
    /// The file, as it is shown in diagnostics.
    pub file: Arc<str>,
    /// The line on which the row starts, from 1; 0 where there is none.
    pub line: u32,
    contents: Option<Arc<Contents>>,
}

/// A file's text, kept so that a diagnostic made much later can quote its row.
struct Contents {
    text: Cow<'static, str>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Origin {
    /// A file or folder as a whole.
    #[doc(hidden)]
    pub fn of_path(file: &str) -> Self {
        Self { file: file.into(), line: 0, contents: None }
    }

    /// A file that has been read, as a whole.
    pub(crate) fn of_text(file: &str, text: Cow<'static, str>) -> Self {
        let contents = Contents { text, line_starts: OnceLock::new() };
        Self { contents: Some(Arc::new(contents)), ..Self::of_path(file) }
    }

    /// A line of the same file.
    pub(crate) fn at(&self, line: u32) -> Self {
        Self { line, ..self.clone() }
    }

    /// The whole text of the file.
    pub(crate) fn text(&self) -> &str {
        self.contents.as_ref().map_or("", |contents| &contents.text)
    }

    /// The text of the line.
    pub(crate) fn row(&self) -> Option<&str> {
        let Contents { text, line_starts } = &**self.contents.as_ref()?;
        let starts = line_starts.get_or_init(|| {
            let breaks = text.match_indices(['\n', '\r']).map(|(index, _)| index);
            let breaks = breaks.filter(|&index| !text[index..].starts_with("\r\n"));
            [0].into_iter().chain(breaks.map(|index| index + 1)).collect()
        });
        let start = *starts.get(self.line.checked_sub(1)? as usize)?;
        text[start..].split(['\n', '\r']).next()
    }
}

impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file && self.line == other.line
    }
}

impl Eq for Origin {}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::text::printable(&self.file))?;
        if self.line > 0 { write!(f, ":{}", self.line) } else { Ok(()) }
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
