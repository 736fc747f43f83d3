//! Points on the page, and cutting shapes to a frame so that the picture needs no clipping paths.

/// Pixels right and down from the top left corner.
pub type Xy = [f64; 2];

pub fn distance(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The least and the greatest value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// `count` equal steps, with both ends.
pub fn steps(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..=count).map(move |at| from + (to - from) * f64::from(at) / f64::from(count))
}

/// The line without the points that are within `pixels` of the one kept before them.
pub fn simplified(mut line: Vec<Xy>, pixels: f64) -> Vec<Xy> {
    let last = line.last().copied();
    line.dedup_by(|next, kept| distance(*next, *kept) < pixels);
    line.extend(last.filter(|it| line.last() != Some(it)));
    line
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// A side of a frame: its axis, its place on that, and the sign of the way in.
#[derive(Clone, Copy)]
struct Side(usize, f64, f64);

impl Side {
    fn admits(self, point: Xy) -> bool {
        (point[self.0] - self.1) * self.2 >= 0.0
    }

    fn crossing(self, a: Xy, b: Xy) -> Option<Xy> {
        let share = (self.1 - a[self.0]) / (b[self.0] - a[self.0]);
        let along =
            |axis| if axis == self.0 { self.1 } else { a[axis] + share * (b[axis] - a[axis]) };
        (self.admits(a) != self.admits(b)).then(|| [0, 1].map(along))
    }
}

impl Frame {
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Xy {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    pub fn corners(self) -> [Xy; 4] {
        let Self { left, top, right, bottom } = self;
        [[left, top], [right, top], [right, bottom], [left, bottom]]
    }

    pub fn contains(self, point: Xy) -> bool {
        self.sides().iter().all(|side| side.admits(point))
    }

    fn sides(self) -> [Side; 4] {
        let Self { left, top, right, bottom } = self;
        [Side(0, left, 1.0), Side(0, right, -1.0), Side(1, top, 1.0), Side(1, bottom, -1.0)]
    }

    /// The part of a polygon that is inside, by Sutherland and Hodgman's method.
    pub fn clip_ring(self, ring: Vec<Xy>) -> Vec<Xy> {
        self.sides().into_iter().fold(ring, |ring, side| {
            let mut inside = Vec::new();
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                inside.extend(side.admits(a).then_some(a));
                inside.extend(side.crossing(a, b));
            }
            inside
        })
    }

    /// The stretches of a line that are inside. A cut end lies exactly on its side.
    pub fn clip_line(self, line: impl IntoIterator<Item = Xy>) -> Vec<Vec<Xy>> {
        self.sides().into_iter().fold(vec![Vec::from_iter(line)], |lines, side| {
            let mut inside = Vec::new();
            for line in lines {
                let mut stretch = Vec::new();
                for (at, &point) in line.iter().enumerate() {
                    stretch.extend(side.crossing(line[at.saturating_sub(1)], point));
                    if side.admits(point) {
                        stretch.push(point);
                    } else if !stretch.is_empty() {
                        inside.push(std::mem::take(&mut stretch));
                    }
                }
                inside.extend((!stretch.is_empty()).then_some(stretch));
            }
            inside
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Frame = Frame { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 };

    #[test]
    fn a_line_that_leaves_and_returns_is_two_lines() {
        let lines = FRAME.clip_line([[5.0, 2.0], [15.0, 4.0], [5.0, 6.0]]);
        assert_eq!(lines, [[[5.0, 2.0], [10.0, 3.0]], [[10.0, 5.0], [5.0, 6.0]]]);
    }

    #[test]
    fn a_ring_gains_the_corner_that_it_covers() {
        let ring = FRAME.clip_ring(vec![[6.0, 6.0], [30.0, 6.0], [6.0, 30.0]]);
        assert_eq!(ring, [[6.0, 6.0], [10.0, 6.0], [10.0, 10.0], [6.0, 10.0]]);
    }
}
