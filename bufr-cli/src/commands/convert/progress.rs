use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar on standard error, if that is a terminal. It is cleared when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(writes_to_file: bool) -> Self {
        // Rows on the same terminal would tear the bar.
        let is_shown = writes_to_file || !io::stdout().is_terminal();
        let bar = if is_shown { ProgressBar::no_length() } else { ProgressBar::hidden() };
        let style = style("reading headers: {human_pos} messages");
        Self(bar.with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub fn begin_rows(&self, messages: u64) {
        self.0.set_style(style("{wide_bar} {human_pos}/{human_len} messages, {eta} left"));
        self.0.set_length(messages);
        self.0.reset();
    }

    pub fn advance(&self, messages: u64) {
        self.0.inc(messages);
    }

    /// Takes the bar away while `print` writes.
    pub fn around(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
