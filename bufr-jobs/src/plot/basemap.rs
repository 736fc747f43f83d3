//! Land, sea, meridians and parallels.

use super::caption::degrees;
use super::geometry::{Xy, distance, simplified, steps};
use super::projection::{Position, Projection, wrapped};
use super::svg::{Anchor, FAINT_INK, INK, Svg};

/// tools/import-coastlines writes it, and describes its form.
static COASTLINES: &[u8] = include_bytes!("../../data/coastlines.bin");
const STEPS_PER_DEGREE: f64 = 180.0;
const END_OF_RING: [u8; 4] = [0, 0x80, 0, 0x80];

const SEA: &str = r##"fill="#eef4f9""##;
const LAND: &str = r##"fill="#e6e2d8" fill-rule="evenodd" stroke="#7d8389" stroke-width=".6""##;
const GRATICULE: &str = r##"stroke="#8d9aa6" stroke-opacity=".45" stroke-width=".6""##;
const LABEL_SIZE: f64 = 12.0;

pub fn draw_land(svg: &mut Svg, map: &Projection) {
    svg.rectangle(map.frame, SEA);
    svg.rings(land(map), LAND);
}

pub fn draw_coasts(svg: &mut Svg, map: &Projection) {
    svg.rings(land(map), &format!(r#"fill="none" stroke="{INK}" stroke-width=".7""#));
}

pub fn draw_border(svg: &mut Svg, map: &Projection) {
    svg.rectangle(map.frame, &format!(r#"fill="none" stroke="{INK}""#));
}

/// Rings on the page. Land is what is inside an odd number of them.
fn land(map: &Projection) -> Vec<Vec<Xy>> {
    let mut rings = Vec::new();
    for ring in COASTLINES.as_chunks().0.split(|it| *it == END_OF_RING) {
        let ring = Vec::from_iter(ring.iter().map(|&[a, b, c, d]| {
            [[a, b], [c, d]].map(|it| f64::from(i16::from_le_bytes(it)) / STEPS_PER_DEGREE)
        }));
        let copies = if map.is_stereographic { vec![ring] } else { side_by_side(ring) };
        for copy in copies {
            let placed = Vec::from_iter(copy.into_iter().map(|it| map.place_unwrapped(it)));
            // A ring around the far side of the globe comes out inside out.
            if map.is_stereographic && area(&placed) < -map.frame.width() * map.frame.height() {
                rings.push(map.frame.corners().to_vec());
            }
            let shown = map.frame.clip_ring(simplified(placed, 1.2));
            rings.extend((area(&shown).abs() > 0.5).then_some(shown));
        }
    }
    rings
}

/// Positive for a ring that is clockwise on the page.
fn area(ring: &[Xy]) -> f64 {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() / 2.0
}

/// A ring without jumps at the antimeridian, in each turn of the world that a map can show.
fn side_by_side(mut ring: Vec<Position>) -> Vec<Vec<Position>> {
    for at in 1..ring.len() {
        ring[at][0] = ring[at - 1][0] + wrapped(ring[at][0] - ring[at - 1][0]);
    }
    let turned = |by: f64| Vec::from_iter(ring.iter().map(|it| [it[0] + by, it[1]]));
    let copies = [-360.0, 0.0, 360.0, 720.0].map(turned);
    match ring[..] {
        // Antarctica goes right round, so its copies make one shape, which the pole closes.
        [[west, _], .., [east, _]] if east - west > 180.0 => {
            vec![[copies.concat(), vec![[east + 720.0, -91.0], [west - 360.0, -91.0]]].concat()]
        }
        _ => copies.to_vec(),
    }
}

pub fn draw_graticule(svg: &mut Svg, map: &Projection) {
    let ([longitude, latitude], [across, up], frame) = (map.centre, map.reach(), map.frame);
    let (west, east) = (longitude - across, longitude + across);
    let (south, north) = ((latitude - up).max(-90.0), (latitude + up).min(90.0));
    let spacing = |degrees: f64| {
        [0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0]
            .into_iter()
            .find(|it| degrees / it <= 7.0)
            .unwrap_or(30.0)
    };
    let multiples = |low: f64, high: f64, step: f64| {
        ((low / step).ceil() as i32..=(high / step).floor() as i32)
            .map(move |it| f64::from(it) * step)
    };
    let line = |from: Position, to: Position| {
        let count = if map.is_stereographic { 120 } else { 1 };
        let positions = steps(from[0], to[0], count).zip(steps(from[1], to[1], count));
        frame.clip_line(positions.map(|it| map.place_unwrapped(it.into())))
    };
    let ends =
        |lines: &[Vec<Xy>]| Vec::from_iter(lines.iter().flat_map(|it| [it[0], it[it.len() - 1]]));
    let (mut all, mut labelled) = (Vec::new(), Vec::<Xy>::new());
    let mut label = |at: Xy, anchor, room: f64, text: &str| {
        if labelled.iter().all(|&it| distance(it, at) > room) {
            labelled.push(at);
            svg.text(at, anchor, LABEL_SIZE, FAINT_INK, text);
        }
    };

    // Near a pole many lines do not reach the edge that has their labels, and have them inside.
    let inside = |[x, y]: Xy| {
        [
            x.clamp(frame.left + 24.0, frame.right - 24.0),
            y.clamp(frame.top + 10.0, frame.bottom - 10.0),
        ]
    };
    let meridians = multiples(west, east, spacing(across));
    for meridian in meridians.filter(|&it| it < west + 360.0 || !map.is_stereographic) {
        let lines = line([meridian, south], [meridian, north]);
        let (ends, text) = (ends(&lines), degrees(wrapped(meridian), ["E", "W"]));
        let farthest_from_pole = if latitude > 0.0 { ends.first() } else { ends.last() };
        match (ends.iter().find(|it| it[1] > frame.bottom - 0.01), farthest_from_pole) {
            (Some(&[x, y]), _) => label([x, y + 14.0], Anchor::Middle, 44.0, &text),
            (None, Some(&end)) if across >= 180.0 => {
                label(inside(end), Anchor::Middle, 30.0, &text)
            }
            _ => {}
        }
        all.extend(lines);
    }
    for parallel in multiples(south, north, spacing(map.height())).filter(|it| it.abs() < 90.0) {
        let lines = line([west, parallel], [east, parallel]);
        let text = degrees(parallel, ["N", "S"]);
        let mut at_left = ends(&lines);
        at_left.retain(|it| it[0] < frame.left + 0.01);
        at_left.iter().for_each(|&[x, y]| label([x - 6.0, y], Anchor::End, 16.0, &text));
        let leftmost = lines.iter().flatten().min_by(|a, b| a[0].total_cmp(&b[0]));
        if let Some(&[x, y]) = leftmost.filter(|it| at_left.is_empty() && it[0] < frame.centre()[0])
        {
            label(inside([x, y - 8.0]), Anchor::Middle, 30.0, &text);
        }
        all.extend(lines);
    }
    svg.lines(all, GRATICULE);
}

#[cfg(test)]
mod tests {
    use super::super::geometry::Frame;
    use super::*;

    const ROOM: Frame = Frame { left: 0.0, top: 0.0, right: 1000.0, bottom: 560.0 };

    fn is_land(map: &Projection, position: Position) -> bool {
        let ([x, y], rings) = (map.place(position), land(map));
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let crosses = |(a, b): &(&Xy, &Xy)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        edges.filter(crosses).count() % 2 == 1
    }

    #[test]
    fn land_and_sea_are_right_on_every_map() {
        // The far side from Argentina and from the North Pole is land, and that from Prague is sea.
        let land = [[14.4, 50.1], [-64.0, -33.0], [-178.0, 67.0], [100.0, -88.0], [178.0, -17.8]];
        let sea = [[0.0, 89.0], [-50.0, -45.0], [51.0, 42.0], [179.0, 10.0], [-30.0, 40.0]];
        let pacific = Projection::fit(&[[20.0, -89.0], [179.0, 0.0], [-40.0, 89.0]], ROOM);
        for (positions, expected) in [(land, true), (sea, false)] {
            for position in positions {
                for map in [Projection::fit(&[position], ROOM), Projection::world(ROOM), pacific] {
                    assert_eq!(is_land(&map, position), expected, "{position:?} on {map:?}");
                }
            }
        }
    }
}
