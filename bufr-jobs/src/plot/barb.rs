//! Wind barbs, as WMO's station model has them.

use super::geometry::Xy;
use super::svg::{Svg, path_data};

const STAFF: f64 = 24.0;
const FEATHER: f64 = 9.5;
const FEATHER_SPACING: f64 = 3.4;
const PENNANT_BASE: f64 = 4.6;

/// No wind on Earth is this strong, and a barb has a part for every 50 knots.
const MOST_KNOTS: f64 = 500.0;
/// Less than this rounds to no feather.
const CALM_KNOTS: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
pub struct Wind {
    pub knots: f64,
    /// Where it blows from, in degrees clockwise from north.
    pub direction: f64,
}

impl Wind {
    /// `None` unless it can be drawn. A calm needs no direction.
    pub fn new(knots: Option<f64>, direction: Option<f64>) -> Option<Self> {
        let knots = knots.filter(|it| (0.0..=MOST_KNOTS).contains(it))?;
        let direction = direction.filter(|it| (0.0..=360.0).contains(it));
        Some(Self { knots, direction: direction.or((knots < CALM_KNOTS).then_some(0.0))? })
    }

    /// Draws it at a place where north is `north` degrees clockwise from the top of the page.
    pub fn draw(self, svg: &mut Svg, [x, y]: Xy, north: f64, is_southern: bool, colour: &str) {
        if self.knots < CALM_KNOTS {
            return svg.markup(format_args!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="none" stroke="{colour}"/>"#
            ));
        }
        let (sin, cos) = (self.direction + north).to_radians().sin_cos();
        // Feathers are on the side of low pressure.
        let side = if is_southern { -1.0 } else { 1.0 };
        let place = |[out, across]: Xy| {
            [x + out * sin + side * across * cos, y - out * cos + side * across * sin]
        };
        let part = |part: Vec<Xy>| {
            let ending = if part.len() > 2 { "z" } else { "" };
            path_data(&Vec::from_iter(part.into_iter().map(place)), ending)
        };
        let data: String = parts(self.knots).into_iter().map(part).collect();
        svg.path(&data, &format!(r#"fill="{colour}" stroke="{colour}""#));
    }
}

/// The staff, pennants and feathers, in distances out along the staff and across it.
fn parts(knots: f64) -> Vec<Vec<Xy>> {
    let fives = (knots / 5.0).round() as u32;
    let (pennants, feathers) = (fives / 10, fives % 10 / 2);
    let needed = f64::from(pennants) * PENNANT_BASE + f64::from(feathers + 2) * FEATHER_SPACING;
    let mut out = STAFF.max(needed);
    let mut parts = vec![vec![[0.0, 0.0], [out, 0.0]]];
    for _ in 0..pennants {
        parts.push(vec![[out, 0.0], [out, FEATHER], [out - PENNANT_BASE, 0.0]]);
        out -= PENNANT_BASE;
    }
    // A half feather alone stands in from the end, or it could pass for a whole one.
    if pennants > 0 || fives == 1 {
        out -= FEATHER_SPACING;
    }
    let lengths = (0..feathers).map(|_| FEATHER).chain((fives % 2 == 1).then_some(FEATHER / 2.0));
    for length in lengths {
        parts.push(vec![[out, 0.0], [out + 0.36 * length, length]]);
        out -= FEATHER_SPACING;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers of pennants, feathers and half feathers.
    fn counts(knots: f64) -> [usize; 3] {
        let parts = parts(knots);
        let count = |points, length| {
            parts.iter().filter(|it| it.len() == points && it[1][1] == length).count()
        };
        [count(3, FEATHER), count(2, FEATHER), count(2, FEATHER / 2.0)]
    }

    fn drawn(knots: f64, direction: f64, is_southern: bool) -> String {
        let mut svg = Svg::default();
        Wind { knots, direction }.draw(&mut svg, [100.0, 100.0], 0.0, is_southern, "red");
        svg.document([200.0, 200.0], "")
    }

    #[test]
    fn the_parts_add_up_to_the_nearest_five_knots() {
        let found = [2.5, 12.4, 47.4, 47.5, 65.0, 123.0].map(counts);
        assert_eq!(found, [[0, 0, 1], [0, 1, 0], [0, 4, 1], [1, 0, 0], [1, 1, 1], [2, 2, 1]]);
    }

    #[test]
    fn the_staff_points_into_the_wind_and_feathers_to_low_pressure() {
        assert!(drawn(10.0, 270.0, false).contains(r#""M100 100l-24 0M76 100l-3.4-9.5""#));
        assert!(drawn(10.0, 270.0, true).contains(r#""M100 100l-24 0M76 100l-3.4 9.5""#));
        assert!(drawn(10.0, 360.0, false).contains(r#""M100 100l0-24M100 76l9.5-3.4""#));
    }

    #[test]
    fn a_calm_is_a_circle_and_needs_no_direction() {
        assert!(drawn(2.4, 90.0, false).contains("<circle"));
        assert!(Wind::new(Some(0.0), None).is_some());
        assert!(Wind::new(Some(5.0), None).is_none() && Wind::new(Some(1e9), Some(9.0)).is_none());
    }
}
