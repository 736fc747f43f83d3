//! The title, the unit and the footnotes of a map.

use bufr_tables::selector::{Key, Selector};
use bufr_tables::units::Unit;
use bufr_typed::arrow::arrow_schema::DataType;
use bufr_typed::tables::Tables;

use super::caption::{Caption, counted, grouped, period, span};
use super::geometry::extent;
use super::points::{Point, Points};
use super::rows::metadata;
use super::subject::Map;

/// The unit of the legend. Times are turned into hours here.
pub fn unit(subject: &Map, points: &mut Points) -> String {
    const HOUR: f64 = 3.6e9;
    if let Some((first, last)) = points.extent
        && points.field.as_ref().is_some_and(|it| matches!(it.data_type(), DataType::Timestamp(..)))
    {
        let start = (first / HOUR).floor() * HOUR;
        let hours = |time: f64| (time - start) / HOUR;
        points.kept.iter_mut().for_each(|it| it.value = it.value.map(hours));
        points.extent = Some((hours(first), hours(last)));
        return format!("hours after {}", period((start, start)));
    }
    let unit = match &points.field {
        Some(field) if !points.is_text() => metadata(field, "bufr:unit"),
        None if subject.has_barbs => "kt",
        _ => "",
    };
    match Unit::named(unit).map(Unit::name) {
        Some("degC") => "°C".into(),
        Some("degF") => "°F".into(),
        _ if unit.eq_ignore_ascii_case("numeric") => String::new(),
        _ => unit.into(),
    }
}

pub fn describe(
    subject: &Map,
    points: &Points,
    drawn: &[&Point],
    unit: &str,
    caption: &mut Caption,
) {
    let in_unit = if unit.is_empty() { String::new() } else { format!(" ({unit})") };
    let name = subject.column.as_deref().map(name_of);
    caption.subject = match (&name, subject.has_barbs) {
        (Some((name, _)), true) => format!("Wind (kt), coloured by {name}{in_unit}"),
        (None, true) => "Wind (kt)".into(),
        (Some((name, _)), false) => {
            let (first, rest) = name.split_at_checked(1).unwrap_or(("", name));
            format!("{}{rest}{in_unit}", first.to_uppercase())
        }
        (None, false) => "Positions".into(),
    };
    // The legend tells of a pressure that gives the colours.
    let has_levels = name.as_ref().is_none_or(|it| it.0 != "pressure");
    let levels = extent(drawn.iter().filter_map(|it| it.pressure)).filter(|_| has_levels);
    let of_kind = subject.kind.as_ref().map(|it| format!(" of kind {}", it.name()));
    let details = [
        subject.column.clone().filter(|_| name.is_some_and(|it| !it.1)),
        extent(drawn.iter().filter_map(|it| it.time)).map(period),
        levels.map(|it| span(it) + " hPa"),
        Some(counted(points.count, "row") + &of_kind.unwrap_or_default()),
    ];
    caption.details.extend(details.into_iter().flatten());
}

/// `beyond` of the drawn points have values beyond the legend's scale.
pub fn add_notes(
    subject: &Map,
    points: &Points,
    drawn: &[&Point],
    beyond: u64,
    unit: &str,
    caption: &mut Caption,
) {
    let mut notes = Vec::new();
    if (drawn.len() as u64) < points.count {
        let (drawn, all) = (grouped(drawn.len() as u64), grouped(points.count));
        notes.push(format!(
            "Thinned to {drawn} of {all} rows: where they crowd, the first is drawn"
        ));
    }
    if let Some(extent) = points.extent.filter(|it| it.0 < it.1 && !points.is_text()) {
        let range = format!("{} {unit}", span(extent));
        let beyond = (beyond > 0).then(|| format!(", {} beyond the scale", grouped(beyond)));
        notes.push(format!("Values from {}{}", range.trim_end(), beyond.unwrap_or_default()));
    }
    let grey = drawn.iter().filter(|it| it.value.is_none() && subject.column.is_some()).count();
    if grey > 0 {
        notes.push(format!("Grey: {} without a value", counted(grey as u64, "barb")));
    }
    if subject.has_ambiguities {
        notes.push("Of each row's winds, the selected one is drawn".into());
    }
    caption.notes.splice(0..0, notes);
    if subject.is_default {
        let advice = "Draw something else with --column SELECTOR, --style STYLE or --kind KIND";
        caption.advice.push(advice.into());
    }
}

/// A selector in words, and whether those say all that it does.
fn name_of(column: &str) -> (String, bool) {
    let selector = Selector::parse(column).ok();
    let Some(path) = selector.as_ref().and_then(|it| it.paths().next()) else {
        return (column.into(), true);
    };
    match &path.last().key {
        Key::Descriptor(descriptor) => {
            let name = Tables::bundled().element(*descriptor).map(|it| it.name.to_string());
            (name.unwrap_or_else(|| descriptor.to_string()), false)
        }
        Key::Name { text, .. } => {
            let bare = column.split(" (").next().unwrap_or_default().trim().trim_start_matches('.');
            (text.replace('_', " "), bare == text && !column.contains('|'))
        }
    }
}
