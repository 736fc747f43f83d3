//! SVG of the plainest sort: paths, circles and text, with no ids, styles, scripts or links.

use std::fmt::{Arguments, Write};

use bufr_tables::text::printable;

use super::geometry::{Frame, Xy};

pub const INK: &str = "#22282e";
pub const FAINT_INK: &str = "#59636d";

/// The width of an average letter for a size of 1, with room for the wider fonts.
const LETTER_WIDTH: f64 = 0.53;

/// Which point of a text stands at its position.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub struct Svg(String);

impl Svg {
    /// Adds a line of markup. Text from outside must go through [`text`](Self::text) instead.
    pub fn markup(&mut self, markup: Arguments<'_>) {
        let _ = writeln!(self.0, "{markup}");
    }

    /// Puts all that `draw` adds in a group with these attributes.
    pub fn group(&mut self, attributes: &str, draw: impl FnOnce(&mut Self)) {
        self.markup(format_args!("<g {attributes}>"));
        draw(self);
        self.markup(format_args!("</g>"));
    }

    /// `y` is the middle of the capitals.
    pub fn text(&mut self, [x, y]: Xy, anchor: Anchor, size: f64, colour: &str, text: &str) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        let (y, text) = (y + 0.35 * size, escaped(text));
        self.markup(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="{size}" fill="{colour}">{text}</text>"#
        ));
    }

    pub fn circle(&mut self, [x, y]: Xy, radius: f64, fill: &str) {
        self.markup(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}"/>"#
        ));
    }

    pub fn rectangle(&mut self, frame: Frame, attributes: &str) {
        self.rings([frame.corners()], attributes);
    }

    pub fn rings(&mut self, rings: impl IntoIterator<Item: AsRef<[Xy]>>, attributes: &str) {
        let data: String = rings.into_iter().map(|it| path_data(it.as_ref(), "z")).collect();
        self.path(&data, attributes);
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item: AsRef<[Xy]>>, attributes: &str) {
        let data: String = lines.into_iter().map(|it| path_data(it.as_ref(), "")).collect();
        self.path(&data, &format!(r#"fill="none" {attributes}"#));
    }

    pub fn path(&mut self, data: &str, attributes: &str) {
        if !data.is_empty() {
            self.markup(format_args!(r#"<path {attributes} d="{data}"/>"#));
        }
    }

    /// The whole document, on white.
    pub fn document(self, [width, height]: Xy, title: &str) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">
<title>{}</title>
<rect width="{width}" height="{height}" fill="#fff"/>
{}</svg>
"##,
            escaped(title),
            self.0
        )
    }
}

/// A line as steps from its first point, which is shorter. Points are rounded before the steps
/// are taken, so that errors do not add up.
pub fn path_data(line: &[Xy], ending: &str) -> String {
    if line.len() < 2 {
        return String::new();
    }
    let (mut data, mut last) = (String::new(), [0; 2]);
    for (at, point) in line.iter().enumerate() {
        let tenths = point.map(|it| (it * 10.0).round() as i32);
        let [x, y] = [0, 1].map(|axis| f64::from(tenths[axis] - last[axis]) / 10.0);
        let _ = write!(data, "{}{x} {y}", ["M", "l", " "][at.min(2)]);
        last = tenths;
    }
    data.replace(" -", "-").replace(" 0.", " .").replace("-0.", "-.") + ending
}

/// XML has no way at all to write most control characters, U+FFFE or U+FFFF.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The text in at most `most_lines` of this width, with an ellipsis if it is cut.
pub fn wrapped(text: &str, width: f64, size: f64, most_lines: usize) -> Vec<String> {
    let room = (width / (size * LETTER_WIDTH)) as usize;
    let letters: Vec<char> = printable(text).chars().collect();
    let (mut lines, mut rest) = (Vec::new(), &letters[..]);
    while rest.len() > room && lines.len() + 1 < most_lines {
        let space = rest[..=room].iter().rposition(|&it| it == ' ');
        lines.push(String::from_iter(&rest[..space.unwrap_or(room)]));
        rest = &rest[space.map_or(room, |at| at + 1)..];
    }
    lines.push(match rest.len() > room {
        true => String::from_iter(&rest[..room - 1]) + "…",
        false => String::from_iter(rest),
    });
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_steps_between_rounded_points() {
        let line = [[10.04, 20.0], [10.46, 19.5], [110.54, 19.5]];
        assert_eq!(path_data(&line, "z"), "M10 20l0.5-.5 100 0z");
    }

    #[test]
    fn text_cannot_become_markup() {
        assert_eq!(escaped("<a>&\x01\u{ffff}é"), "&lt;a&gt;&amp;\\x01\u{fffd}é");
    }

    #[test]
    fn text_is_wrapped_at_spaces_and_cut_at_the_end() {
        let width = 10.5 * LETTER_WIDTH;
        assert_eq!(
            wrapped("Fog or ice fog, sky invisible", width, 1.0, 2),
            ["Fog or ice", "fog, sky …"]
        );
    }
}
