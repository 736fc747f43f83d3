//! What every job needs: tables, limits, threads and an observer.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::untyped::Data;
use bufr_typed::{Decoder, Limits, Message, Parallel};

use crate::{Collector, Diagnostic, Error, Observer, Severity};

/// The options that all jobs share. `None` stands for the default.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Folders of tables to lay over the bundled ones, in order.
    pub tables: Vec<TableSource>,
    /// The master table version to use, whatever a message declares.
    pub master_version: Option<u8>,
    /// The centre and version of the local tables to use, whatever a message declares.
    pub local_tables: Option<(u16, u8)>,
    /// The most values in one message. To or from a table, the default is a quarter of the usual.
    pub max_values: Option<u64>,
    /// The most descriptors that a message's template may expand to.
    pub max_layout_size: Option<usize>,
    /// The deepest nesting of sequences and replications.
    pub max_nesting: Option<u8>,
    /// The most bytes that one compressed input may expand to. By default that is 128 MiB, or 500
    /// times its size if that is more.
    pub max_decompressed: Option<u64>,
    /// How many threads decode. The default is one for each core.
    pub threads: Option<usize>,
}

impl Settings {
    pub(crate) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.values = self.max_values.unwrap_or(limits.values);
        limits.layout_size = self.max_layout_size.unwrap_or(limits.layout_size);
        limits.nesting = self.max_nesting.map_or(limits.nesting, Into::into);
        limits
    }

    /// The limits for rows of a table, which hold each value several times over.
    pub(crate) fn row_limits(&self) -> Limits {
        let mut limits = self.limits();
        limits.values = self.max_values.unwrap_or(limits.values / 4);
        limits
    }
}

/// Settings and an observer. One context can serve many jobs, also at the same time.
#[derive(Clone)]
pub struct Context {
    pub(crate) settings: Arc<Settings>,
    pub(crate) observer: Arc<dyn Observer>,
    state: Arc<JobState>,
}

#[derive(Default)]
struct JobState {
    faults: AtomicU64,
    warnings: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Context {
    /// No table is read until a job needs it.
    pub fn new(settings: Settings, observer: Arc<dyn Observer>) -> Self {
        Self { settings: settings.into(), observer, state: Arc::default() }
    }

    /// The same with counts of its own, and not cancelled. A job that asks for either starts so.
    pub(crate) fn for_job(&self) -> Self {
        Self { state: Arc::default(), ..self.clone() }
    }

    /// Tells the observer that a message of `file` could not be decoded.
    pub fn report_error(&self, file: &str, error: &bufr_typed::Error) {
        self.report(Diagnostic::of_error(file, error));
    }

    /// Tells the observer what is doubtful about a message that was decoded.
    pub fn report_warnings(&self, file: &str, message: &Message<'_>, data: &Data<'_>) {
        Diagnostic::warnings_of(file, message, data).for_each(|warning| self.report(warning));
    }

    /// A decoder with the tables and limits of the settings.
    ///
    /// # Errors
    ///
    /// If the user's tables have errors.
    pub fn decoder(&self) -> Result<Decoder, Error> {
        Ok(Decoder::new().with_catalog(self.catalog()?).with_limits(self.settings.limits()))
    }

    pub(crate) fn report(&self, diagnostic: Diagnostic) {
        let count = match diagnostic.severity {
            Severity::Fault => &self.state.faults,
            Severity::Warning => &self.state.warnings,
        };
        count.fetch_add(1, Ordering::Relaxed);
        self.observer.diagnostic(diagnostic);
    }

    /// A warning about the job as a whole.
    pub(crate) fn warn(&self, cause: impl fmt::Display) {
        self.report(Diagnostic::warning(cause));
    }

    pub(crate) fn fault_count(&self) -> u64 {
        self.state.faults.load(Ordering::Relaxed)
    }

    pub(crate) fn warning_count(&self) -> u64 {
        self.state.warnings.load(Ordering::Relaxed)
    }

    pub(crate) fn cancel(&self) {
        self.state.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Once this has failed it always does, so that a job cut short cannot pass for complete.
    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        if self.state.is_cancelled.load(Ordering::Relaxed) || self.observer.is_cancelled() {
            self.cancel();
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// The bundled tables with the user's on top.
    pub(crate) fn catalog(&self) -> Result<Catalog, Error> {
        let mut catalog = Catalog::new();
        for source in &self.settings.tables {
            self.observer.table_diagnostics(&catalog.load(source).map_err(Error::Tables)?);
        }
        catalog.set_master_version(self.settings.master_version);
        catalog.set_local_tables(self.settings.local_tables);
        Ok(catalog)
    }

    /// The same, for a job whose decoders have reported what is wrong with the tables.
    pub(crate) fn quiet_catalog(&self) -> Result<Catalog, Error> {
        Self { observer: Arc::new(Collector::default()), ..self.clone() }.catalog()
    }

    #[cfg(any(feature = "arrow", feature = "codegen"))]
    pub(crate) fn kind(&self, name: &str) -> Result<bufr_tables::Kind, Error> {
        self.catalog()?.kind(name).map_err(|error| Error::Usage(error.reason().to_owned()))
    }

    /// Decoders on several threads, with the [`catalog`](Self::catalog).
    pub(crate) fn parallel(&self) -> Result<Parallel, Error> {
        let parallel =
            self.settings.threads.into_iter().fold(Parallel::new(), Parallel::with_threads);
        Ok(parallel.with_catalog(self.catalog()?).with_limits(self.settings.limits()))
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("settings", &self.settings).finish_non_exhaustive()
    }
}
