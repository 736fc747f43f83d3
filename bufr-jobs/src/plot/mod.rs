//! Maps and soundings as SVG.
//!
//! ```
//! # use std::sync::Arc;
//! # use bufr_jobs::{Collector, Context, Input, Settings, sample};
//! use bufr_jobs::plot::{Options, plot};
//! use bufr_jobs::scan::Query;
//!
//! # let context = Context::new(Settings::default(), Arc::new(Collector::default()));
//! # let bytes = sample::sample(&context, &sample::Options::new(["307080".parse()?]))?.message;
//! let mut options = Options::default();
//! options.column = Some("air_temperature (degC)".into());
//! let picture = plot(&context, &[Input::bytes("synop", bytes)], &Query::default(), &options)?;
//! assert!(picture.svg.contains("Air temperature (°C)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod air;
mod barb;
mod basemap;
mod caption;
mod census;
mod geometry;
mod legend;
mod map;
mod map_words;
mod points;
mod projection;
mod rows;
mod skew_t;
mod sounding;
mod subject;
mod svg;

use std::path::Path;
use std::sync::Arc;

use bufr_tables::text::printable;

use self::caption::Caption;
use self::subject::Subject;
use crate::scan::{Query, Totals};
use crate::{Context, Diagnostic, Error, Input, Observer};

/// What sort of picture is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A map with a dot for each row.
    Dots,
    /// A map with a wind barb for each row.
    Barbs,
    /// One sounding on a skew-T log-p diagram.
    SkewT,
}

/// What to draw. What is `None` is chosen to suit the data.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The selector whose values give the colours of a map.
    pub column: Option<String>,
    /// The sort of picture.
    pub style: Option<Style>,
    /// The first line of the picture.
    pub title: Option<String>,
}

/// A finished picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The whole document.
    pub svg: String,
    /// What is drawn, in one line.
    pub summary: String,
    /// The picture's footnotes: what was chosen, left out or thinned.
    pub notes: Vec<String>,
    /// How to draw what was left out.
    pub advice: Vec<String>,
}

/// Draws the rows of `query`, whose `columns` and `meanings` do not count. A bad message is
/// reported and left out.
///
/// # Errors
///
/// If the query or the options do not suit the data, or there is nothing to draw.
pub fn plot(
    context: &Context,
    inputs: &[Input],
    query: &Query,
    options: &Options,
) -> Result<Picture, Error> {
    let context = &context.for_job();
    let inputs = &inputs.iter().map(Input::repeatable).collect::<Result<Vec<_>, _>>()?;
    let mut caption = Caption::new(inputs, options.title.clone());
    let svg = match subject::choose(&quiet(context), inputs, query, options)? {
        Subject::Map(subject) => {
            let points = points::read(context, inputs, &subject, &mut caption)?;
            map::draw(&subject, points, &mut caption)
        }
        Subject::Sounding(subject) => {
            let sounding = sounding::read(context, inputs, &subject, &mut caption)?;
            skew_t::draw(&sounding, &mut caption)
        }
    };
    Ok(caption.into_picture(svg))
}

/// Checks the name of the file that is to hold a picture.
///
/// # Errors
///
/// If its extension promises another format.
pub fn check_file_name(path: &Path) -> Result<(), Error> {
    if path.extension().is_none_or(|it| it.eq_ignore_ascii_case("svg")) {
        return Ok(());
    }
    let name = path.to_string_lossy();
    Err(Error::Usage(format!("{} does not end in .svg, and pictures are SVG", printable(&name))))
}

/// The error for a reading that gave nothing to draw. `lack` says what is wrong with its rows.
fn nothing_to_draw(query: &Query, totals: Totals, lack: &str) -> Error {
    let cause = match &query.kind {
        _ if totals.rows > 0 => lack.to_owned(),
        _ if totals.messages == 0 && (totals.skipped > 0 || query.conditions.is_empty()) => {
            "no message could be read".to_owned()
        }
        Some(kind) if totals.passed_over == totals.messages.max(1) => {
            format!("every message is of another kind than {kind}")
        }
        _ => "no row passes the filters".to_owned(),
    };
    Error::Failed(format!("there is nothing to draw: {cause}"))
}

/// For trial readings. Only the last reading reports faults, so that each is told once.
fn quiet(context: &Context) -> Context {
    Context::new((*context.settings).clone(), Arc::new(Quiet(context.observer.clone())))
}

struct Quiet(Arc<dyn Observer>);

impl Observer for Quiet {
    fn diagnostic(&self, _: Diagnostic) {}

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
