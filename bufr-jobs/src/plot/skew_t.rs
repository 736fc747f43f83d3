//! A sounding on a skew-T log-p diagram.

use super::air;
use super::barb::Wind;
use super::caption::{Caption, LEFT, TOP, counted, grouped};
use super::geometry::{Frame, Xy, extent, simplified, steps};
use super::sounding::{Level, Sounding};
use super::svg::{Anchor, FAINT_INK, INK, Svg};

const PAGE: Xy = [1080.0, 810.0];
const FRAME: Frame = Frame { left: LEFT, top: TOP, right: 784.0, bottom: 738.0 };
/// Isotherms rise at 45 degrees, and the bottom edge spans 90 °C.
const PIXELS_PER_DEGREE: f64 = 8.0;
const BARB_X: f64 = FRAME.right + 56.0;
const BARB_SPACING: f64 = 21.0;
const KEY_X: f64 = FRAME.right + 112.0;
/// A sounding with no more levels than this has a dot at each.
const MOST_DOTS: usize = 40;
/// In pixels: the longest stretch of missing dewpoints that the line is drawn across.
const LONGEST_GAP: f64 = 30.0;

const ISOBARS: [f64; 16] = [
    1000.0, 925.0, 850.0, 700.0, 600.0, 500.0, 400.0, 300.0, 250.0, 200.0, 150.0, 100.0, 70.0,
    50.0, 30.0, 20.0,
];
const MIXING_RATIOS: [f64; 9] = [0.1, 0.4, 1.0, 2.0, 4.0, 7.0, 10.0, 16.0, 24.0];

/// A sort of line: its name in the key, its colour, and its other attributes.
#[derive(Clone, Copy)]
struct Pen(&'static str, &'static str, &'static str);

const TEMPERATURE: Pen = Pen("Temperature", "#d0281f", r#"stroke-width="2.6""#);
const DEWPOINT: Pen = Pen("Dewpoint", "#14803c", r#"stroke-width="2.6""#);
const ISOTHERM: Pen = Pen("Isotherm (°C)", "#b4bbc2", r#"stroke-width=".8""#);
const FREEZING: Pen = Pen("0 °C", "#4f7fd0", r#"stroke-width="1.2""#);
const DRY: Pen = Pen("Dry adiabat", "#dfb283", r#"stroke-width=".8""#);
const MOIST: Pen = Pen("Moist adiabat", "#6db8b4", r#"stroke-width=".9" stroke-dasharray="7 3""#);
const MIXING: Pen =
    Pen("Mixing ratio (g/kg)", "#9a72b8", r#"stroke-width=".9" stroke-dasharray="2 3""#);

impl Pen {
    fn draw(self, svg: &mut Svg, lines: impl IntoIterator<Item: AsRef<[Xy]>>) {
        svg.lines(lines, &format!(r#"stroke="{}" {}"#, self.1, self.2));
    }
}

struct Axes {
    /// The pressures at the edges.
    bottom: f64,
    top: f64,
    /// The temperature at the bottom left corner.
    coldest: f64,
}

impl Axes {
    /// The usual diagram, moved sideways if a temperature would be off it. A report of the
    /// stratosphere alone gets the next tenfold fall of pressure.
    fn fit(levels: &[Level]) -> Self {
        let has_data = |it: &&Level| it.temperature.is_some() || it.wind.is_some();
        let is_high = levels.iter().find(has_data).is_some_and(|it| it.pressure <= 100.0);
        let (bottom, top) = if is_high { (105.0, 10.0) } else { (1050.0, 100.0) };
        let usual = Self { bottom, top, coldest: -40.0 };
        let shown = levels.iter().filter(|it| usual.has(it.pressure));
        let places = shown.filter_map(|it| Some(usual.place(it.temperature?, it.pressure)[0]));
        let Some((left, right)) = extent(places) else { return usual };
        let tens = |pixels: f64| (pixels / PIXELS_PER_DEGREE / 10.0).ceil().clamp(0.0, 6.0) * 10.0;
        // The dewpoint needs room on the left.
        let (colder, warmer) = (tens(FRAME.left + 120.0 - left), tens(right + 8.0 - FRAME.right));
        let spare = ((FRAME.right - right) / PIXELS_PER_DEGREE / 10.0).floor().max(0.0) * 10.0;
        Self { coldest: usual.coldest + warmer - colder.min(spare), ..usual }
    }

    fn has(&self, pressure: f64) -> bool {
        (self.top..=self.bottom).contains(&pressure)
    }

    fn y(&self, pressure: f64) -> f64 {
        FRAME.top + FRAME.height() * (pressure / self.top).ln() / (self.bottom / self.top).ln()
    }

    fn place(&self, temperature: f64, pressure: f64) -> Xy {
        let y = self.y(pressure);
        [FRAME.left + (temperature - self.coldest) * PIXELS_PER_DEGREE + FRAME.bottom - y, y]
    }

    /// What is visible of a temperature for each pressure, from the bottom edge up to `top`.
    fn curve(&self, top: f64, temperature: impl Fn(f64) -> f64) -> Vec<Vec<Xy>> {
        let pressures = steps(self.bottom.ln(), top.ln(), 40).map(f64::exp);
        FRAME.clip_line(pressures.map(|it| self.place(temperature(it), it)))
    }
}

pub fn draw(sounding: &Sounding, caption: &mut Caption) -> String {
    let (axes, mut svg) = (Axes::fit(&sounding.levels), Svg::default());
    draw_background(&mut svg, &axes);
    let (shown, others): (Vec<Level>, Vec<_>) =
        sounding.levels.iter().partition(|it| axes.has(it.pressure));
    let range = format!("outside {} to {} hPa", axes.bottom, axes.top);
    caption.left_out(others.len() as u64, "level", &range);

    for level in shown.iter().filter(|it| ISOBARS.contains(&it.pressure) && it.pressure > axes.top)
    {
        if let Some(height) = level.height {
            let at = [FRAME.left + 5.0, axes.y(level.pressure) - 7.0];
            svg.text(at, Anchor::Start, 11.0, FAINT_INK, &format!("{height:.0} gpm"));
        }
    }
    let dewpoint: fn(&Level) -> Option<f64> = |it| it.dewpoint;
    for (pen, value) in [(DEWPOINT, dewpoint), (TEMPERATURE, |it| it.temperature)] {
        let place = |level: &Level| Some(axes.place(value(level)?, level.pressure));
        let (places, name) = (Vec::from_iter(shown.iter().filter_map(place)), pen.0.to_lowercase());
        // The levels beyond the edge carry the line up to it.
        let with_temperature = sounding.levels.iter().filter(|it| it.temperature.is_some());
        for line in stretches(with_temperature.map(place)) {
            pen.draw(&mut svg, FRAME.clip_line(simplified(line.clone(), 0.7)));
            if places.len() <= MOST_DOTS || line.len() == 1 {
                let inside = line.into_iter().filter(|&it| FRAME.contains(it));
                inside.for_each(|it| svg.circle(it, 3.0, pen.1));
            }
        }
        let outside = places.iter().filter(|it| !FRAME.contains(**it)).count();
        caption.left_out(outside as u64, &name, "off the side of the diagram");
        if places.is_empty() {
            caption.notes.push(format!("No level has a {name}"));
        }
    }
    svg.rectangle(FRAME, &format!(r#"fill="none" stroke="{INK}""#));
    draw_winds(&mut svg, &axes, &shown, sounding.is_southern, caption);
    for (row, pen) in
        [TEMPERATURE, DEWPOINT, ISOTHERM, FREEZING, DRY, MOIST, MIXING].iter().enumerate()
    {
        let y = FRAME.top + 10.0 + 24.0 * row as f64;
        pen.draw(&mut svg, [[[KEY_X, y], [KEY_X + 28.0, y]]]);
        svg.text([KEY_X + 36.0, y], Anchor::Start, 14.0, INK, pen.0);
    }
    caption.finish(svg, PAGE, FRAME.bottom)
}

/// The places as lines, which break where values are missing for long.
fn stretches(places: impl Iterator<Item = Option<Xy>>) -> Vec<Vec<Xy>> {
    let (mut lines, mut is_after_gap) = (Vec::<Vec<Xy>>::new(), false);
    for place in places {
        let is_near = |line: &[Xy], [_, y]: Xy| line[line.len() - 1][1] - y <= LONGEST_GAP;
        match (place, lines.last_mut()) {
            (Some(place), Some(line)) if !is_after_gap || is_near(line, place) => line.push(place),
            (Some(place), _) => lines.push(vec![place]),
            (None, _) => {}
        }
        is_after_gap = place.is_none();
    }
    lines
}

fn draw_background(svg: &mut Svg, axes: &Axes) {
    let every = |step: usize, low: i32, high: i32| (low..=high).step_by(step).map(f64::from);
    let dry = every(10, -90, 250).chain(every(50, 300, 800));
    DRY.draw(svg, dry.flat_map(|start| axes.curve(axes.top, |it| air::dry_adiabat(start, it))));
    // Higher up the air is too dry for these to matter.
    if axes.has(500.0) {
        let moist = |start| axes.curve(200.0, |it| air::moist_adiabat(start, it));
        MOIST.draw(svg, every(5, -30, 40).flat_map(moist));
        for ratio in MIXING_RATIOS {
            MIXING.draw(svg, axes.curve(560.0, |it| air::dewpoint(ratio, it)));
            let [x, y] = axes.place(air::dewpoint(ratio, 545.0), 545.0);
            if (FRAME.left + 70.0..FRAME.right - 10.0).contains(&x) {
                svg.text([x, y], Anchor::Middle, 11.0, MIXING.1, &ratio.to_string());
            }
        }
    }
    for temperature in every(10, -190, 110) {
        let line = [axes.bottom, axes.top].map(|it| axes.place(temperature, it));
        (if temperature == 0.0 { FREEZING } else { ISOTHERM }).draw(svg, FRAME.clip_line(line));
        let ([bottom, _], [top, _], label) = (line[0], line[1], temperature.to_string());
        if (FRAME.left..=FRAME.right).contains(&bottom) {
            svg.text([bottom, FRAME.bottom + 14.0], Anchor::Middle, 14.0, INK, &label);
        } else if (FRAME.left + 20.0..FRAME.right).contains(&top) {
            svg.text([top + 2.0, FRAME.top + 10.0], Anchor::Start, 11.0, FAINT_INK, &label);
        }
    }
    for pressure in ISOBARS.into_iter().chain([10.0]).filter(|&it| axes.has(it)) {
        let y = axes.y(pressure);
        ISOTHERM.draw(svg, [[[FRAME.left, y], [FRAME.right, y]]]);
        svg.text([FRAME.left - 6.0, y], Anchor::End, 14.0, INK, &pressure.to_string());
    }
    svg.text([FRAME.left - 6.0, FRAME.top + 18.0], Anchor::End, 14.0, FAINT_INK, "hPa");
    svg.text([FRAME.right + 14.0, FRAME.bottom + 14.0], Anchor::Start, 14.0, FAINT_INK, "°C");
}

fn draw_winds(
    svg: &mut Svg,
    axes: &Axes,
    levels: &[Level],
    is_southern: bool,
    caption: &mut Caption,
) {
    let all = Vec::from_iter(levels.iter().filter_map(|it| Some((it.pressure, it.wind?))));
    let Some(strongest) = all.iter().max_by(|a, b| a.1.knots.total_cmp(&b.1.knots)) else {
        return caption.notes.push("No level has a wind".into());
    };
    // The lowest, the strongest and those of standard levels have the first claim to room.
    let standard = all.iter().filter(|it| ISOBARS.contains(&it.0));
    let mut winds = Vec::<(f64, Wind)>::new();
    for &(pressure, wind) in [&all[0], strongest].into_iter().chain(standard).chain(&all) {
        let y = axes.y(pressure);
        if winds.iter().all(|it| (it.0 - y).abs() >= BARB_SPACING) {
            winds.push((y, wind));
        }
    }
    let all = all.len() as u64;
    if (winds.len() as u64) < all {
        let drawn = counted(winds.len() as u64, "barb");
        caption.notes.push(format!("Winds are thinned to {drawn} of {}", grouped(all)));
    }
    ISOTHERM.draw(svg, [[[BARB_X, FRAME.top], [BARB_X, FRAME.bottom]]]);
    svg.text([BARB_X + 6.0, FRAME.bottom + 14.0], Anchor::Start, 14.0, FAINT_INK, "kt");
    svg.group(r#"stroke-width="1.2" stroke-linecap="round""#, |svg| {
        winds.iter().for_each(|&(y, wind)| wind.draw(svg, [BARB_X, y], 0.0, is_southern, INK));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axes(pressure: f64, temperature: f64) -> Axes {
        Axes::fit(&[Level { pressure, temperature: Some(temperature), ..Level::default() }])
    }

    #[test]
    fn isotherms_lean_at_45_degrees_over_a_logarithmic_axis() {
        let axes = axes(1000.0, 15.0);
        assert_eq!(axes.place(0.0, 1050.0), [384.0, 738.0]);
        // 654 × ln 5 / ln 10.5 = 447.64 from the top.
        let [x, y] = axes.place(0.0, 500.0);
        assert!((y - 531.64).abs() < 0.01 && (x - 384.0 - (738.0 - y)).abs() < 1e-9);
    }

    #[test]
    fn a_line_breaks_only_at_a_long_gap() {
        let heights = [Some(700.0), Some(600.0), None, Some(590.0), None, Some(500.0)];
        let lines = stretches(heights.into_iter().map(|y| Some([0.0, y?])));
        assert_eq!(Vec::from_iter(lines.iter().map(Vec::len)), [3, 1]);
    }

    #[test]
    fn the_diagram_moves_to_hold_the_temperatures() {
        for (pressure, temperature) in [(1000.0, -55.0), (950.0, 50.0), (50.0, -60.0)] {
            assert!(FRAME.contains(axes(pressure, temperature).place(temperature, pressure)));
        }
    }
}
