/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// A place in the plane, or on the globe with `x` as longitude and `y` as latitude in degrees.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    /// Easting, or longitude.
    pub x: f64,
    /// Northing, or latitude.
    pub y: f64,
}

impl Point {
    /// A place in the plane.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// A place on the globe.
    pub fn from_lat_lon(latitude: f64, longitude: f64) -> Self {
        Self { x: longitude, y: latitude }
    }
}

/// How the distance between two points is measured.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line.
    Euclidean,
    /// The sum of the differences along the axes.
    Manhattan,
    /// The larger of the differences along the axes.
    Chebyshev,
    /// Kilometres over a sphere of radius 6371.0088.
    GreatCircle,
    /// Over the same sphere, in another unit: that of a projection which stretches lengths.
    GreatCircleIn {
        /// The length of the unit.
        metres: f64,
    },
    /// The straight line to the nearest integer: TSPLIB's `EUC_2D`.
    RoundedEuclidean,
    /// The straight line rounded up: TSPLIB's `CEIL_2D`.
    CeilingEuclidean,
    /// The straight line over √10, rounded up: TSPLIB's `ATT`.
    PseudoEuclidean,
    /// The straight line rounded down, as the published p-median optima on TSPLIB have it.
    FloorEuclidean,
}

impl Metric {
    /// Whether points are longitudes and latitudes.
    #[inline]
    pub fn is_on_globe(self) -> bool {
        matches!(self, Self::GreatCircle | Self::GreatCircleIn { .. })
    }

    /// The Earth's radius in the unit of a metric on the globe.
    #[inline(always)]
    fn radius(self) -> f64 {
        match self {
            Self::GreatCircleIn { metres } => 1e3 * EARTH_RADIUS / metres,
            _ => EARTH_RADIUS,
        }
    }

    /// The distance between two points.
    #[inline]
    pub fn distance(self, from: Point, to: Point) -> f64 {
        self.between(self.embed(from), self.embed(to))
    }

    /// Places a point in space, so that straight lines there bound this metric:
    /// see [`chord_covering`](Self::chord_covering).
    #[inline]
    pub fn embed(self, Point { x, y }: Point) -> [f64; 3] {
        if !self.is_on_globe() {
            return [x, y, 0.0];
        }
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
            (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    }

    /// The point that is [embedded](Self::embed) at, or on the globe in the direction of, a position.
    pub fn point_at(self, [x, y, z]: [f64; 3]) -> Point {
        match self.is_on_globe() {
            true => Point::from_lat_lon(z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees()),
            false => Point::new(x, y),
        }
    }

    /// A straight-line radius among [embedded](Self::embed) points that takes in every point at
    /// most `distance` away.
    #[inline]
    pub fn chord_covering(self, distance: f64) -> f64 {
        let chord = match self {
            Self::Euclidean | Self::Manhattan | Self::CeilingEuclidean => distance,
            Self::Chebyshev => distance * std::f64::consts::SQRT_2,
            // A chord is never longer than its arc.
            Self::GreatCircle | Self::GreatCircleIn { .. } => distance / self.radius(),
            Self::RoundedEuclidean => distance + 0.5,
            Self::FloorEuclidean => distance + 1.0,
            Self::PseudoEuclidean => distance * 10f64.sqrt(),
        };
        chord * (1.0 + 1e-12)
    }

    /// The most that rounding moves a distance, and so breaks the triangle inequality.
    pub fn rounding(self) -> f64 {
        match self {
            Self::Euclidean
            | Self::Manhattan
            | Self::Chebyshev
            | Self::GreatCircle
            | Self::GreatCircleIn { .. } => 0.0,
            Self::RoundedEuclidean
            | Self::CeilingEuclidean
            | Self::PseudoEuclidean
            | Self::FloorEuclidean => 1.0,
        }
    }

    /// The distance between two [embedded](Self::embed) points.
    #[inline(always)]
    pub fn between(self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let [dx, dy, dz] = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        let square = dx * dx + dy * dy;
        match self {
            Self::Euclidean => square.sqrt(),
            Self::Manhattan => dx.abs() + dy.abs(),
            Self::Chebyshev => dx.abs().max(dy.abs()),
            Self::GreatCircle | Self::GreatCircleIn { .. } => {
                2.0 * self.radius() * (0.5 * (square + dz * dz).sqrt()).min(1.0).asin()
            }
            Self::RoundedEuclidean => (square.sqrt() + 0.5).floor(),
            Self::CeilingEuclidean => square.sqrt().ceil(),
            // 0.3 − 0.1 + 0.8 falls a hair short of the 1 that it stands for.
            Self::FloorEuclidean => (square.sqrt() * (1.0 + 1e-12)).floor(),
            Self::PseudoEuclidean => (square / 10.0).sqrt().ceil(),
        }
    }
}
