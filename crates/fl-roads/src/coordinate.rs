//! Places as OpenStreetMap stores them.

use fl_core::{Metric, Point};

const UNITS_PER_DEGREE: f64 = 1e7;
/// Along a meridian, on the sphere of [`Metric::GreatCircle`].
pub(crate) const METRES_PER_DEGREE: f64 = 111_195.08;

/// A latitude and longitude in ten-millionths of a degree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Coordinate {
    pub(crate) lat: i32,
    pub(crate) lon: i32,
}

impl Coordinate {
    /// The place of a node that a way names but the file does not hold.
    pub(crate) const MISSING: Self = Self { lat: i32::MIN, lon: i32::MIN };

    pub(crate) fn of(point: Point) -> Self {
        let units = |degrees: f64| (degrees * UNITS_PER_DEGREE).round() as i32;
        Self { lat: units(point.y), lon: units(point.x) }
    }

    pub(crate) fn point(self) -> Point {
        let degrees = |units: i32| f64::from(units) / UNITS_PER_DEGREE;
        Point::from_lat_lon(degrees(self.lat), degrees(self.lon))
    }

    /// One number for each place.
    pub(crate) fn id(self) -> i64 {
        i64::from(self.lat) << 32 | i64::from(self.lon.cast_unsigned())
    }

    pub(crate) fn from_id(id: i64) -> Self {
        Self { lat: (id >> 32) as i32, lon: id as i32 }
    }

    pub(crate) fn is_on_earth(self) -> bool {
        self.lat.unsigned_abs() <= 900_000_000 && self.lon.unsigned_abs() <= 1_800_000_000
    }

    pub(crate) fn metres_to(self, other: Self) -> f64 {
        let (from, to) = (self.point(), other.point());
        let (east, north) = (to.x - from.x, to.y - from.y);
        // Over a kilometre the Earth is flat to a part in a billion, and this is much quicker.
        if east.abs().max(north.abs()) < 0.01 {
            let east = east * (from.y + north / 2.0).to_radians().cos();
            return METRES_PER_DEGREE * (east * east + north * north).sqrt();
        }
        1e3 * Metric::GreatCircle.distance(from, to)
    }

    /// The position along a Z-order curve, on which most neighbours are close.
    pub(crate) fn z_order(self) -> u64 {
        let spread = |units: i32| {
            let mut bits = u64::from(units.cast_unsigned());
            bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
            bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
            bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
            bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
            (bits | bits << 1) & 0x5555_5555_5555_5555
        };
        spread(self.lat) << 1 | spread(self.lon)
    }
}

pub(crate) fn length_in_metres(line: &[Coordinate]) -> f64 {
    line.windows(2).map(|ends| ends[0].metres_to(ends[1])).sum()
}

/// A range of latitudes and longitudes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) south_west: Point,
    pub(crate) north_east: Point,
}

impl Bounds {
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut low = Point::new(f64::INFINITY, f64::INFINITY);
        let mut high = Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY);
        for Point { x, y } in points {
            low = Point::new(low.x.min(x), low.y.min(y));
            high = Point::new(high.x.max(x), high.y.max(y));
        }
        Self { south_west: low, north_east: high }
    }

    pub(crate) fn widened(self, degrees: f64) -> Self {
        let moved = |at: Point, by: f64| Point::new(at.x + by, at.y + by);
        Self {
            south_west: moved(self.south_west, -degrees),
            north_east: moved(self.north_east, degrees),
        }
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        (self.south_west.x..=self.north_east.x).contains(&point.x)
            && (self.south_west.y..=self.north_east.y).contains(&point.y)
    }
}
