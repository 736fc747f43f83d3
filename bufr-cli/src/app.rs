//! What every command is given.

use std::sync::Arc;

use bufr_jobs::{Context, Settings};

use crate::options::Threads;
use crate::terminal::Terminal;

/// The global options, and the terminal that jobs report to.
pub struct App {
    settings: Settings,
    pub terminal: Arc<Terminal>,
}

impl App {
    pub fn new(settings: Settings) -> Self {
        Self { settings, terminal: Arc::default() }
    }

    #[cfg(feature = "convert")]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn context(&self) -> Context {
        Context::new(self.settings.clone(), self.terminal.clone())
    }

    pub fn context_with(&self, threads: &Threads) -> Context {
        let settings =
            Settings { threads: threads.threads.map(usize::from), ..self.settings.clone() };
        Context::new(settings, self.terminal.clone())
    }
}
