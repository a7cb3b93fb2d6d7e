//! Where the map is, and the coordinates that its script gets.

use fl_core::{Locations, Metric, Point};

/// Turns points into the coordinates that the script gets.
pub(super) struct Frame<'a> {
    pub(super) locations: Locations<'a>,
    suppliers: &'a [Point],
    /// On the globe, longitudes run eastwards from this one, past 180 if need be.
    west: f64,
    /// Coordinates are rounded to multiples of its inverse.
    precision: f64,
}

impl<'a> Frame<'a> {
    pub(super) fn new(locations: Locations<'a>, suppliers: &'a [Point]) -> Self {
        let points = || locations.sites.iter().chain(locations.clients).chain(suppliers);
        if locations.is_geographic {
            let west = western_edge(points().map(|point| point.x).collect());
            return Self { locations, suppliers, west, precision: 1e6 };
        }
        let reach = |point: &Point| Metric::Chebyshev.distance(*point, locations.sites[0]);
        let extent = points().map(reach).fold(0.0, f64::max);
        let digits = if extent > 0.0 { 7.0 - extent.log10().floor() } else { 6.0 };
        Self { locations, suppliers, west: 0.0, precision: 10f64.powf(digits.min(100.0)) }
    }

    pub(super) fn place(&self, Point { mut x, y }: Point) -> Point {
        if self.locations.is_geographic {
            x = wrapped(x);
            x += if x < self.west { 360.0 } else { 0.0 };
        }
        let round = |value: f64| (value * self.precision).round() / self.precision;
        Point::new(round(x), round(y))
    }

    /// The area of the sites, clients and suppliers.
    pub(super) fn area(&self) -> Area {
        let points =
            self.locations.sites.iter().chain(self.locations.clients).chain(self.suppliers);
        Area::around(points.map(|&point| self.place(point)))
    }
}

/// A range of longitudes, which may run past 180, and of latitudes.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(super) struct Area {
    pub(super) west: f64,
    pub(super) south: f64,
    pub(super) east: f64,
    pub(super) north: f64,
}

impl Area {
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let (low, high) = (f64::INFINITY, f64::NEG_INFINITY);
        let nothing = Self { west: low, south: low, east: high, north: high };
        points.into_iter().fold(nothing, |area, Point { x, y }| Self {
            west: area.west.min(x),
            south: area.south.min(y),
            east: area.east.max(x),
            north: area.north.max(y),
        })
    }

    /// The longer side, in degrees.
    pub(super) fn extent(&self) -> f64 {
        (self.east - self.west).max(self.north - self.south)
    }

    pub(super) fn widened(&self, degrees: f64) -> Self {
        let Self { west, south, east, north } = *self;
        Self {
            west: west - degrees,
            south: (south - degrees).max(-90.0),
            east: east + degrees,
            north: (north + degrees).min(90.0),
        }
    }

    pub(super) fn contains(&self, Point { x, y }: Point) -> bool {
        (self.west..=self.east).contains(&x) && (self.south..=self.north).contains(&y)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.west <= other.east
            && other.west <= self.east
            && self.south <= other.north
            && other.south <= self.north
    }

    /// The same place, at the longitude nearest to this area.
    pub(super) fn nearby(&self, Point { x, y }: Point) -> Point {
        Point::new(x + 360.0 * ((self.west.midpoint(self.east) - x) / 360.0).round(), y)
    }
}

fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// The longitude just east of the widest stretch that has no point in it.
fn western_edge(mut longitudes: Vec<f64>) -> f64 {
    longitudes.iter_mut().for_each(|longitude| *longitude = wrapped(*longitude));
    longitudes.sort_unstable_by(f64::total_cmp);
    let (first, last) = (longitudes[0], longitudes[longitudes.len() - 1]);
    // The familiar cut at 180° is kept unless another is clearly better.
    let familiar = (first + 360.0 - last + 30.0, first);
    let gaps = longitudes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    gaps.fold(familiar, |widest, gap| if gap.0 > widest.0 { gap } else { widest }).1
}
