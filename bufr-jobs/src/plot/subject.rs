//! What to draw, where the options leave that open.

use bufr_tables::Kind;
use bufr_tables::selector::Selector;
use bufr_typed::arrow::arrow_schema::{DataType, Field};

use super::rows::{Rows, metadata};
use super::{Options, Style, census, points, sounding};
use crate::scan::{Query, Scan};
use crate::{Context, Error, Input};

/// The columns of kinds that are drawn by default, best first, in a forecaster's units.
const FOR_DOTS: [&str; 7] = [
    "air_temperature (degC)",
    "sea_surface_temperature (degC)",
    "mean_sea_level_pressure (hPa)",
    "brightness_temperature",
    "radiance",
    "wind_speed (kt)",
    "station_pressure (hPa)",
];
/// The same for the colour of barbs. If none of these varies, it is the speed.
const FOR_BARBS: [&str; 3] = ["pressure (hPa)", "height", "geopotential_height"];
/// The kinds that are drawn as barbs by default; soundings only if none is fit for a skew-T.
const BARB_KINDS: [&str; 3] = ["winds", "aircraft", "sounding"];
/// The classes of Table B that hold what is observed, rather than where, how or how well.
const OBSERVED_CLASSES: [&str; 10] =
    ["011", "012", "013", "014", "015", "020", "021", "022", "024", "040"];
/// How many of a template's fields are tried.
const MOST_CANDIDATES: usize = 64;

pub enum Subject {
    Map(Map),
    Sounding(sounding::Choice),
}

#[derive(Clone)]
pub struct Map {
    pub query: Query,
    pub kind: Option<Kind>,
    /// Without one, barbs are coloured by speed and dots are all alike.
    pub column: Option<String>,
    /// Whether the user left the column open.
    pub is_default: bool,
    pub has_barbs: bool,
    /// Whether rows have several winds and the index of the chosen one, as a scatterometer's do.
    pub has_ambiguities: bool,
}

impl Map {
    pub fn is_kind(&self, name: &str) -> bool {
        self.kind.as_ref().is_some_and(|it| it.name() == name)
    }

    /// The selector, if it names a column of the kind.
    pub fn own<'a>(&self, selector: &'a str) -> Option<&'a str> {
        has_column(self.kind.as_ref(), selector).then_some(selector)
    }
}

fn has_column(kind: Option<&Kind>, selector: &str) -> bool {
    let Some((kind, Ok(selector))) = kind.map(|it| (it, Selector::parse(selector))) else {
        return false;
    };
    selector.paths().filter_map(|it| it.plain_words()).any(|name| kind.column(&name).is_ok())
}

/// The first kind that gives a picture. If none does it is the likeliest, whose reading will say why.
pub fn choose(
    context: &Context,
    inputs: &[Input],
    query: &Query,
    options: &Options,
) -> Result<Subject, Error> {
    if options.style == Some(Style::SkewT) {
        let is_other_kind =
            query.kind.as_ref().is_some_and(|it| !it.eq_ignore_ascii_case("sounding"));
        if options.column.is_some() || query.explode.is_some() || is_other_kind {
            let cause = "a skew-T is of the kind sounding, and takes no other kind, no column and \
                         nothing to explode";
            return Err(Error::Usage(cause.into()));
        }
        return sounding::choose(context, inputs, query).map(Subject::Sounding);
    }
    let mut kinds = match &query.kind {
        Some(name) => vec![Some(context.kind(name)?)],
        None if query.explode.is_some() => vec![None],
        None => census::kinds(context, inputs)?,
    };
    if let Some(column) = &options.column {
        // What is no column of a kind means what it does to `convert` without one.
        kinds.sort_by_key(|kind| match kind {
            _ if has_column(kind.as_ref(), column) => 0,
            None => 1,
            Some(_) => 2,
        });
    }
    let mut likeliest = None;
    for kind in kinds {
        let map = Map {
            query: Query { kind: kind.as_ref().map(|it| it.name().into()), ..query.clone() },
            kind,
            column: options.column.clone(),
            is_default: options.column.is_none(),
            has_barbs: options.style == Some(Style::Barbs),
            has_ambiguities: false,
        };
        match (Trial { context, inputs }).subject(map.clone(), options.style) {
            Ok(Some(subject)) => return Ok(subject),
            // A kind that has the columns tells more of what is wrong than one that lacks them.
            Ok(None) if !matches!(likeliest, Some((true, _))) => likeliest = Some((true, map)),
            Ok(None) | Err(Error::Usage(_)) => likeliest = likeliest.or(Some((false, map))),
            Err(error) => return Err(error),
        }
    }
    likeliest.map(|(_, map)| Subject::Map(map)).ok_or(Error::Cancelled)
}

/// Looks at the first rows of the inputs.
struct Trial<'a> {
    context: &'a Context,
    inputs: &'a [Input],
}

impl Trial<'_> {
    /// `None` if there is nothing to draw.
    fn subject(&self, mut map: Map, style: Option<Style>) -> Result<Option<Subject>, Error> {
        let is_open = style.is_none() && map.is_default;
        if is_open && map.is_kind("sounding") {
            let choice = sounding::choose(self.context, self.inputs, &map.query)?;
            if choice.is_made() {
                return Ok(Some(Subject::Sounding(choice)));
            }
        }
        if map.kind.is_none() && (is_open || map.has_barbs) {
            let winds = Map { has_barbs: true, has_ambiguities: true, ..map.clone() };
            match self.has_points(&winds) {
                Ok(true) => return Ok(Some(Subject::Map(winds))),
                Ok(false) | Err(Error::Usage(_)) => {}
                Err(error) => return Err(error),
            }
        }
        if is_open && BARB_KINDS.iter().any(|name| map.is_kind(name)) {
            map.has_barbs = self.has_points(&Map { has_barbs: true, ..map.clone() })?;
        }
        if map.is_default {
            map.column = self.best_column(&map)?;
        }
        Ok(self.has_points(&map)?.then_some(Subject::Map(map)))
    }

    fn has_points(&self, map: &Map) -> Result<bool, Error> {
        points::has_any(self.context, self.inputs, map)
    }

    /// The first candidate that is not much emptier than the fullest. One that varies goes first.
    fn best_column(&self, map: &Map) -> Result<Option<String>, Error> {
        let usual = if map.has_barbs { &FOR_BARBS[..] } else { &FOR_DOTS };
        let mut candidates =
            Vec::from_iter(usual.iter().filter_map(|it| map.own(it)).map(String::from));
        let usual_count = candidates.len();
        if !map.has_barbs {
            let query = Query { columns: vec!["*".into()], meanings: false, ..map.query.clone() };
            for field in Scan::new(self.context, self.inputs, &query)?.schema().fields() {
                let is_subset = map.kind.is_none() && map.query.explode.is_none();
                let path = if is_subset { "." } else { "" }.to_owned() + field.name();
                add_measurements(field, path, &mut candidates);
            }
        }
        if let Some(items) = &map.query.explode {
            // The items' own fields go before those that they share.
            candidates.sort_by_key(|it| !it.contains(items.trim_start_matches('.')));
        }
        candidates.truncate(MOST_CANDIDATES);
        if candidates.is_empty() {
            return Ok(None);
        }
        let selectors = Vec::from_iter(candidates.iter().map(|it| Some(it.as_str())));
        let rows = match Rows::new(self.context, self.inputs, &map.query, &selectors) {
            // Mixed templates can give a column a name that is no selector.
            Err(Error::Usage(_)) if map.kind.is_none() => return Ok(None),
            rows => rows?,
        };
        let mut found = vec![(0, None, false); candidates.len()];
        rows.try_some(|row| {
            for (at, (count, first, varies)) in found.iter_mut().enumerate() {
                if let Some(value) = row.number(at) {
                    *count += 1;
                    *varies |= *first.get_or_insert(value) != value;
                }
            }
        })?;
        let best = |tried: &dyn Fn(usize) -> bool| {
            let tried = (0..found.len()).filter(|&at| found[at].0 > 0 && tried(at));
            let fullest = tried.clone().map(|at| found[at].0).max()?;
            tried.into_iter().find(|&at| 3 * found[at].0 >= fullest)
        };
        let varied = best(&|at| found[at].2);
        let best = match map.has_barbs {
            true => varied,
            false => best(&|at| at < usual_count).or(varied).or(best(&|_| true)),
        };
        Ok(best.map(|at| candidates.swap_remove(at)))
    }
}

/// Adds the selector of each observed quantity in a field; of a replication, in its first item.
fn add_measurements(field: &Field, path: String, found: &mut Vec<String>) {
    match field.data_type() {
        DataType::Struct(fields) => {
            fields
                .iter()
                .for_each(|it| add_measurements(it, format!("{path}.{}", it.name()), found));
        }
        DataType::List(item) => add_measurements(item, path + "[0]", found),
        DataType::Float64 | DataType::Int32 | DataType::Int64 => {
            // A kind's columns have no descriptor.
            let (descriptor, unit) = (metadata(field, "bufr:fxy"), metadata(field, "bufr:unit"));
            let is_observed = OBSERVED_CLASSES.iter().any(|class| descriptor.starts_with(class))
                || descriptor.starts_with("010") && unit == "Pa";
            let is_quantity = !matches!(unit, "" | "deg" | "degree true" | "Numeric");
            found.extend((is_quantity && (is_observed || descriptor.is_empty())).then_some(path));
        }
        _ => {}
    }
}
