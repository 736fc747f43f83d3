//! The options that choose rows.

use bufr_jobs::DateTime;
use bufr_jobs::scan::{Area, Condition, Query};

const FILTERS: &str = "Filters (a row must pass all)";

#[derive(Debug, clap::Args)]
pub struct Filters {
    /// Compare a column by = != < <= > or >=: 'air_temperature>300', header.centre=74,98,
    /// 'wind_speed!=missing' (repeatable)
    #[arg(long = "where", value_name = "CONDITION", help_heading = FILTERS)]
    #[arg(value_parser = Condition::parse)]
    conditions: Vec<Condition>,

    /// At or after this time (UTC), such as 2024-03-31T18:00
    #[arg(long, value_name = "TIME", value_parser = DateTime::parse, help_heading = FILTERS)]
    since: Option<DateTime>,

    /// Before this time
    #[arg(long, value_name = "TIME", value_parser = DateTime::parse, help_heading = FILTERS)]
    until: Option<DateTime>,

    /// In this box, in degrees; with WEST above EAST it crosses the antimeridian
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    #[arg(value_parser = Area::parse, help_heading = FILTERS)]
    bbox: Option<Area>,
}

impl Filters {
    /// A query with these filters and nothing else.
    pub fn query(&self) -> Query {
        let Self { since, until, bbox, .. } = *self;
        Query { conditions: self.conditions.clone(), since, until, bbox, ..Query::default() }
    }
}
