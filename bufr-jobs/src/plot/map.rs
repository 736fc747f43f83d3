//! Dots or barbs on a map.

use std::collections::HashMap;

use super::basemap;
use super::caption::{Caption, LEFT, TOP};
use super::geometry::{Frame, Xy, distance};
use super::legend::{Legend, PLAIN, ZERO};
use super::map_words::{add_notes, describe, unit};
use super::points::{Point, Points};
use super::projection::Projection;
use super::rows::metadata;
use super::subject::Map;
use super::svg::{Anchor, INK, Svg};

/// That of a slide.
const PAGE: Xy = [1280.0, 720.0];
const BOTTOM: f64 = 648.0;
/// The least distances between marks, in pixels. Dots that are so crowded still cover the map.
const BARB_SPACING: f64 = 18.0;
const DOT_SPACING: f64 = 0.7;
const CROWDED_DOT_SPACING: f64 = 3.0;
const MOST_UNCROWDED_DOTS: usize = 30_000;
/// More than this may hide the coasts, which are then drawn over them.
const MOST_SPARSE_DOTS: usize = 3000;
/// A map of fewer degrees than this may show no coast that people know.
const HEIGHT_WITH_INSET: f64 = 12.0;

/// A point and its place on the page.
type Mark<'a> = (Xy, &'a Point);

pub fn draw(subject: &Map, mut points: Points, caption: &mut Caption) -> String {
    let unit = unit(subject, &mut points);
    let is_text = points.is_text();
    let legend_width = if is_text { 290.0 } else { 110.0 };
    let room = Frame { left: LEFT, top: TOP, right: PAGE[0] - legend_width - 36.0, bottom: BOTTOM };
    let map = Projection::fit(&Vec::from_iter(points.kept.iter().map(|it| it.position)), room);
    let marks = Vec::from_iter(points.kept.iter().map(|it| (map.place(it.position), it)));
    let (mut marks, radius) =
        if subject.has_barbs { (spaced(&marks, BARB_SPACING), 0.0) } else { dots(&marks) };

    let mut values = Vec::from_iter(marks.iter().filter_map(|it| it.1.value));
    // On a map of rain or snow, none at all must not look like a little, nor hide the rest.
    let zeros = values.iter().filter(|&&it| it == 0.0).count();
    let has_zeros =
        !is_text && !subject.has_barbs && 3 * zeros > values.len() && zeros < values.len();
    let is_zero = |value: Option<f64>| has_zeros && value == Some(0.0);
    values.retain(|&it| !is_zero(Some(it)));
    marks.sort_by_key(|it| !is_zero(it.1.value));
    let legend = match &points.field {
        Some(field) if is_text => {
            Legend::of_texts(values, &points.texts, metadata(field, "bufr:codes"))
        }
        _ => Legend::of_numbers(values),
    };
    let drawn = Vec::from_iter(marks.iter().map(|it| it.1));
    let beyond = drawn.iter().filter(|it| !is_zero(it.value) && legend.is_beyond(it.value)).count();
    describe(subject, &points, &drawn, &unit, caption);
    add_notes(subject, &points, &drawn, beyond as u64, &unit, caption);

    let mut svg = Svg::default();
    basemap::draw_land(&mut svg, &map);
    basemap::draw_graticule(&mut svg, &map);
    basemap::draw_border(&mut svg, &map);
    if map.height() < HEIGHT_WITH_INSET {
        draw_inset(&mut svg, &map, &marks);
    }
    let rim = format!(r#"stroke="{INK}" stroke-opacity=".5" stroke-width=".5""#);
    let is_dense = marks.len() > MOST_SPARSE_DOTS;
    let outline = if subject.has_barbs {
        r#"stroke-width="1.3" stroke-linecap="round""#
    } else if !is_dense && (radius > 3.0 || has_zeros) {
        &rim
    } else {
        r#"stroke="none""#
    };
    svg.group(outline, |svg| {
        for &(place, Point { position, value, wind, .. }) in &marks {
            let colour = match (&subject.column, *value) {
                (None, None) => PLAIN.into(),
                (_, value) if is_zero(value) => ZERO.into(),
                (_, value) => legend.colour(value),
            };
            match wind {
                Some(wind) => {
                    wind.draw(svg, place, map.north(*position), position[1] < 0.0, &colour)
                }
                None => svg.circle(place, radius, &colour),
            }
        }
    });
    if is_dense {
        basemap::draw_coasts(&mut svg, &map);
    }
    let left = room.right + 26.0;
    let mut key = Frame { left, right: left + legend_width, ..map.frame };
    if has_zeros {
        let y = key.bottom - 7.0;
        svg.markup(format_args!(
            r#"<circle cx="{}" cy="{y:.1}" r="7" fill="{ZERO}" {rim}/>"#,
            left + 11.0
        ));
        svg.text([left + 29.0, y], Anchor::Start, 14.0, INK, "Zero");
        key.bottom -= 32.0;
    }
    legend.draw(&mut svg, key, &unit);
    caption.finish(svg, PAGE, BOTTOM)
}

/// The dots to draw, and the greatest radius at which most of them stay clear of each other.
fn dots<'a>(marks: &[Mark<'a>]) -> (Vec<Mark<'a>>, f64) {
    let dots = spaced(marks, DOT_SPACING);
    if dots.len() > MOST_UNCROWDED_DOTS {
        return (spaced(&dots, CROWDED_DOT_SPACING), 3.4);
    }
    let is_clear = |radius: &f64| 4 * spaced(&dots, 1.4 * radius).len() >= 3 * dots.len();
    let radius = [7.0, 5.5, 4.5, 3.5].into_iter().find(is_clear).unwrap_or(2.6);
    (dots, radius)
}

/// Each mark that is not within `spacing` of an earlier one that is kept.
fn spaced<'a>(marks: &[Mark<'a>], spacing: f64) -> Vec<Mark<'a>> {
    let mut cells = HashMap::<[i32; 2], Vec<Xy>>::new();
    let is_kept = |&(place, _): &Mark<'_>| {
        let [x, y] = place.map(|it| (it / spacing) as i32);
        let around = [0, -1, 1].into_iter().flat_map(|i| [0, -1, 1].map(|j| [x + i, y + j]));
        let mut near = around.filter_map(|cell| cells.get(&cell)).flatten();
        let is_free = near.all(|&it| distance(it, place) >= spacing);
        if is_free {
            cells.entry([x, y]).or_default().push(place);
        }
        is_free
    };
    marks.iter().copied().filter(is_kept).collect()
}

/// A small map of the world that shows where the large one is, in its emptiest corner.
fn draw_inset(svg: &mut Svg, map: &Projection, marks: &[Mark<'_>]) {
    const SIZE: Xy = [160.0, 80.0];
    let Frame { left, top, right, bottom } = map.frame;
    let corners = [
        [left, bottom - SIZE[1]],
        [right - SIZE[0], bottom - SIZE[1]],
        [left, top],
        [right - SIZE[0], top],
    ];
    let frames = corners.map(|[left, top]| Frame {
        left,
        top,
        right: left + SIZE[0],
        bottom: top + SIZE[1],
    });
    let covered = |frame: &Frame| marks.iter().filter(|it| frame.contains(it.0)).count();
    let world = Projection::world(frames.into_iter().min_by_key(covered).unwrap_or(frames[0]));
    basemap::draw_land(svg, &world);
    basemap::draw_border(svg, &world);
    let [x, y] = world.place(map.centre);
    let spot = Frame { left: x - 3.0, top: y - 3.0, right: x + 3.0, bottom: y + 3.0 };
    svg.rectangle(spot, r##"fill="none" stroke="#d6302f" stroke-width="1.5""##);
}
