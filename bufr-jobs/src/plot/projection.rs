//! From the globe to the page, fitted to the data.

use std::f64::consts::{PI, TAU};

use super::geometry::{Frame, Xy, extent};

/// Degrees east and north.
pub type Position = [f64; 2];

/// The share of the frame's width or height that the data may fill.
const FILLED: f64 = 0.88;
/// The least height of a map, and that for a single place, in degrees.
const LEAST_HEIGHT: f64 = 1.0;
const HEIGHT_FOR_ONE_PLACE: f64 = 11.0;
/// Data that leaves no wider gap in longitude gets the usual map of the world.
const LEAST_GAP: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub struct Projection {
    /// Else it is equirectangular. A stereographic map keeps angles, and has no seam and no pole
    /// that matter to a region.
    pub is_stereographic: bool,
    pub centre: Position,
    pub frame: Frame,
    /// Pixels for a radian at the centre.
    scale: f64,
    /// Where the centre is on the page.
    origin: Xy,
}

/// From -180 to 180.
pub fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// A point of the unit sphere.
pub fn vector(position: Position) -> [f64; 3] {
    let [longitude, latitude] = position.map(f64::to_radians);
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
}

impl Projection {
    /// A map of these positions that fills `room`, or for the world its width.
    pub fn fit(positions: &[Position], room: Frame) -> Self {
        let (centre, radius) = enclosing_cap(positions);
        if radius > if centre[1].abs() > 60.0 { 75.0 } else { 45.0 } {
            return Self::fit_equirectangular(positions, room);
        }
        // Data around a pole is looked at from above it, with Greenwich or its opposite below.
        let is_polar = 90.0 - centre[1].abs() < radius / 4.0;
        let centre = if is_polar { [0.0, 90_f64.copysign(centre[1])] } else { centre };
        let unit =
            Self { is_stereographic: true, centre, frame: room, scale: 1.0, origin: [0.0; 2] };
        let places = Vec::from_iter(positions.iter().map(|&it| unit.place(it)));
        let [x, y] =
            [0, 1].map(|axis| extent(places.iter().map(|it| it[axis])).unwrap_or_default());
        let least = if radius < 0.01 { HEIGHT_FOR_ONE_PLACE } else { LEAST_HEIGHT };
        let scale = (FILLED * room.width() / (x.1 - x.0))
            .min(FILLED * room.height() / (y.1 - y.0))
            .min(room.height() / least.to_radians());
        let [left, top] = room.centre();
        let origin = [left - scale * x.0.midpoint(x.1), top - scale * y.0.midpoint(y.1)];
        Self { scale, origin, ..unit }
    }

    fn fit_equirectangular(positions: &[Position], room: Frame) -> Self {
        let mut longitudes = Vec::from_iter(positions.iter().map(|it| wrapped(it[0])));
        longitudes.sort_by(f64::total_cmp);
        longitudes.push(longitudes[0] + 360.0);
        let gaps = longitudes.windows(2).map(|it| (it[1] - it[0], it[0].midpoint(it[1])));
        let (gap, middle) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let (south, north) = extent(positions.iter().map(|it| it[1])).unwrap_or_default();
        let scale = (FILLED * room.width() / (360.0 - gap).to_radians())
            .min(FILLED * room.height() / (north - south).to_radians());
        if gap < LEAST_GAP {
            return Self::world(room);
        }
        let centre = [wrapped(middle + 180.0), south.midpoint(north)];
        Self::equirectangular(centre, scale.max(room.width() / TAU), room)
    }

    pub fn world(room: Frame) -> Self {
        Self::equirectangular([0.0, 0.0], room.width() / TAU, room)
    }

    /// The frame ends at the poles.
    fn equirectangular([longitude, latitude]: Position, scale: f64, room: Frame) -> Self {
        let height = room.height().min(PI * scale);
        let frame = Frame { bottom: room.top + height, ..room };
        let most = (90.0 - (height / 2.0 / scale).to_degrees()).max(0.0);
        let centre = [longitude, latitude.clamp(-most, most)];
        Self { is_stereographic: false, centre, frame, scale, origin: frame.centre() }
    }

    pub fn place(&self, [longitude, latitude]: Position) -> Xy {
        self.place_unwrapped([self.centre[0] + wrapped(longitude - self.centre[0]), latitude])
    }

    /// As [`place`](Self::place), but a line that goes on round the world leaves the frame.
    pub fn place_unwrapped(&self, [longitude, latitude]: Position) -> Xy {
        let east = longitude - self.centre[0];
        let [right, up] = if self.is_stereographic {
            let [x, y, z] = vector([east, latitude]);
            let (sin, cos) = self.centre[1].to_radians().sin_cos();
            let stretch = 2.0 / (1.0 + sin * z + cos * x).max(1e-12);
            [stretch * y, stretch * (cos * z - sin * x)]
        } else {
            [east, latitude - self.centre[1]].map(f64::to_radians)
        };
        [self.origin[0] + self.scale * right, self.origin[1] - self.scale * up]
    }

    /// The way to the north from a position, in degrees clockwise from the top of the page.
    pub fn north(&self, [longitude, latitude]: Position) -> f64 {
        let [from, to] = [-1e-3, 1e-3].map(|step| self.place([longitude, latitude + step]));
        (to[0] - from[0]).atan2(from[1] - to[1]).to_degrees()
    }

    /// About how many degrees of latitude the frame spans.
    pub fn height(&self) -> f64 {
        (self.frame.height() / self.scale).to_degrees()
    }

    /// How far the map reaches from its centre, at most: in longitude and in latitude.
    pub fn reach(&self) -> [f64; 2] {
        let corners = self.frame.corners().map(|it| super::geometry::distance(it, self.origin));
        let farthest = corners.into_iter().fold(0.0, f64::max) / self.scale;
        if !self.is_stereographic {
            return [(self.frame.width() / 2.0 / self.scale).to_degrees(), self.height() / 2.0];
        }
        let radius = 2.0 * (farthest / 2.0).atan();
        let has_pole = self.centre[1].abs() + radius.to_degrees() >= 90.0;
        let width = (radius.sin() / self.centre[1].to_radians().cos()).asin();
        [if has_pole { PI } else { width }, radius].map(f64::to_degrees)
    }
}

/// The centre and the radius, in degrees, of a small circle around all the positions.
fn enclosing_cap(positions: &[Position]) -> (Position, f64) {
    let vectors = Vec::from_iter(positions.iter().map(|&it| vector(it)));
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let (low, high) = extent(vectors.iter().map(|it| it[axis])).unwrap_or_default();
        low.midpoint(high)
    });
    let centre = [y.atan2(x), z.atan2(x.hypot(y))].map(f64::to_degrees);
    let [x, y, z] = vector(centre);
    let least = vectors.iter().map(|it| it[0] * x + it[1] * y + it[2] * z).fold(1.0, f64::min);
    (centre, least.max(-1.0).acos().to_degrees())
}

#[cfg(test)]
mod tests {
    use super::super::geometry::distance;
    use super::*;

    const ROOM: Frame = Frame { left: 0.0, top: 0.0, right: 720.0, bottom: 400.0 };

    #[test]
    fn the_world_has_two_pixels_for_a_degree() {
        let all = Vec::from_iter((0..12).map(|at| [f64::from(at) * 30.0, 0.0]));
        let world = Projection::fit(&all, ROOM);
        assert!(distance(world.place([-90.0, 45.0]), [180.0, 90.0]) < 1e-9);
        assert!(distance(world.place([270.0, 45.0]), [180.0, 90.0]) < 1e-9);
        assert_eq!(world.frame.bottom, 360.0);
    }

    #[test]
    fn data_across_the_antimeridian_stays_together() {
        for west in [178.0, 100.0] {
            let map = Projection::fit(&[[west, 0.0], [-west, 0.0]], ROOM);
            assert!(distance(map.place([180.0, 0.0]), [360.0, 200.0]) < 1e-6);
            assert!(distance(map.place([west, 0.0]), [43.2, 200.0]) < 1e-6);
        }
    }

    #[test]
    fn north_is_towards_the_pole() {
        let ring = [0.0, 90.0, 180.0, -90.0].map(|longitude| [longitude, 80.0]);
        let map = Projection::fit(&ring, ROOM);
        assert!(distance(map.place([33.0, 90.0]), [360.0, 200.0]) < 1e-6);
        assert!(distance(map.place([90.0, 80.0]), [536.0, 200.0]) < 1e-6);
        assert!((map.north([90.0, 80.0]) + 90.0).abs() < 1e-3);
    }

    #[test]
    fn one_place_is_in_the_middle_of_its_surroundings() {
        for place in [[5.18, 52.1], [0.0, -90.0]] {
            let map = Projection::fit(&[place], ROOM);
            assert!(distance(map.place(place), [360.0, 200.0]) < 1e-6);
            assert!((map.height() - HEIGHT_FOR_ONE_PLACE).abs() < 1e-6);
        }
    }
}
