//! Faults in tables, each with its place.

use std::fmt;

use crate::Origin;
use crate::text::printable;

/// Rows longer than this many characters are cut when quoted.
const LONGEST_ROW: usize = 200;

/// Whether a fault stops the tables from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The tables work, but probably not as their author meant.
    Warning,
    /// The tables cannot be used.
    Error,
}

/// One fault in a table. Displays in rustc's style, with the row and a hint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the tables from being used.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is.
    pub origin: Origin,
    /// The text of the row; empty where the fault is not in one row.
    pub row: String,
    /// Further facts, such as the definition that the row clashes with.
    pub notes: Vec<String>,
    /// What to do about it; may be empty.
    pub hint: String,
}

impl Diagnostic {
    /// An error at `origin`, quoting its row.
    #[doc(hidden)]
    pub fn error(origin: &Origin, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            origin: origin.clone(),
            row: origin.row().unwrap_or_default().to_owned(),
            notes: Vec::new(),
            hint: String::new(),
        }
    }

    /// A warning at `origin`, quoting its row.
    #[doc(hidden)]
    pub fn warning(origin: &Origin, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(origin, message) }
    }

    /// Adds a further fact.
    #[doc(hidden)]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Says what to do.
    #[doc(hidden)]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = hint.into();
        self
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.severity, self.without_severity())
    }
}

impl Diagnostic {
    /// The text after `error: ` or `warning: `, for a compiler that prints that itself.
    #[doc(hidden)]
    pub fn without_severity(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_text(f))
    }

    fn write_text(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.origin.line.to_string();
        let margin = " ".repeat(line.len());
        write!(f, "{}", printable(&self.message))?;
        if !self.origin.file.is_empty() {
            write!(f, "\n{margin}--> {}", self.origin)?;
        }
        if !self.row.is_empty() {
            let shown: String = self.row.chars().take(LONGEST_ROW).collect();
            let cut = if shown.len() < self.row.len() { "..." } else { "" };
            let shown = shown.replace('\t', "    ");
            write!(f, "\n{margin} |\n{line} | {}{cut}\n{margin} |", printable(&shown))?;
        }
        for note in &self.notes {
            write!(f, "\n{margin} = note: {}", printable(note))?;
        }
        if !self.hint.is_empty() {
            write!(f, "\n{margin} = help: {}", printable(&self.hint))?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}

/// Every fault found in some tables. Displays them all, with a blank line between.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Adds one at the end.
    #[doc(hidden)]
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Orders them by file and line, and drops repeats.
    #[doc(hidden)]
    pub fn sort(&mut self) {
        fn key(diagnostic: &Diagnostic) -> (&str, u32, &str) {
            (&diagnostic.origin.file, diagnostic.origin.line, &diagnostic.message)
        }
        crate::sorting::sort_by(&mut self.0, |a, b| key(a).cmp(&key(b)));
        self.0.dedup();
    }

    /// `Err` if any is an error, else `Ok` with the warnings; sorted either way.
    #[doc(hidden)]
    pub fn into_result(mut self) -> Result<Self, Self> {
        self.sort();
        if self.has_errors() { Err(self) } else { Ok(self) }
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.extend(diagnostics);
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        Self(diagnostics.into_iter().collect())
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.0.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n\n" })?;
        }
        Ok(())
    }
}

/// As `Display`, because `unwrap` and a `main` that returns an error show this form.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
