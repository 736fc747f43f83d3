//! A progress bar on standard error, if that is a terminal.

use std::sync::OnceLock;

use bufr_jobs::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// Does nothing until it is shown.
#[derive(Default)]
pub struct Bar(OnceLock<ProgressBar>);

/// Clears the bar when dropped.
pub struct Shown<'a>(&'a ProgressBar);

impl Bar {
    pub fn show(&self, is_visible: bool) -> Shown<'_> {
        Shown(self.0.get_or_init(|| {
            let bar = if is_visible { ProgressBar::no_length() } else { ProgressBar::hidden() };
            bar.with_style(style("reading headers: {human_pos} messages"))
        }))
    }

    pub fn update(&self, progress: Progress) {
        let Some(bar) = self.0.get() else { return };
        match progress {
            Progress::Data { total, .. } if bar.length().is_none() => {
                bar.set_style(style("{wide_bar} {human_pos}/{human_len} messages, {eta} left"));
                bar.set_length(total);
                bar.reset();
            }
            Progress::Headers(done) | Progress::Data { done, .. } => bar.set_position(done),
        }
    }

    /// Takes the bar away while `print` writes.
    pub fn suspend(&self, print: impl FnOnce()) {
        match self.0.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
