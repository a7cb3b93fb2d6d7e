//! Putting points on roads.

use fl_core::Point;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::parts::Parts;
use super::segments::{Position, Segments};
use crate::Trip;
use crate::coordinate::{Bounds, Coordinate, METRES_PER_DEGREE, length_in_metres};

/// The error in a point that is "on" a road. A point goes this much farther to pass over a scrap
/// of road, and is believed to be on a road this near even outside the file's area.
const SLACK_METRES: f64 = 50.0;
/// A point this near a junction is at the junction, and may take any of its roads.
const JUNCTION_METRES: f64 = 1.0;
/// More than the rounding of a longitude to `f32`.
const INDEX_ERROR_METRES: f64 = 3.0;

/// Why a point is on no road.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Miss {
    /// It is outside the area of the file.
    Outside,
    /// The nearest usable road is too far.
    TooFar,
}

/// A point, and where it joins the roads of the [`Network`](crate::Network) that made it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    point: Point,
    /// The position on a road, and the straight leg to it.
    join: Result<(Position, Trip), Miss>,
}

impl Place {
    /// The point as it was given.
    pub fn point(&self) -> Point {
        self.point
    }

    /// How far the point is from its road.
    ///
    /// # Errors
    /// If it has no road. It is then in no trip.
    pub fn moved_km(&self) -> Result<f64, Miss> {
        self.join.map(|(_, leg)| leg.km())
    }

    pub(crate) fn join(&self) -> Option<(Position, Trip)> {
        self.join.ok()
    }

    pub(crate) fn position(&self) -> Option<Position> {
        self.join().map(|(position, _)| position)
    }
}

pub(super) struct Index {
    boxes: RTree<GeomWithData<Rectangle<[f32; 2]>, u32>>,
    /// The area that the file says it covers.
    stated: Option<Bounds>,
    of_roads: Bounds,
    off_road_kmh: f64,
}

/// The point of a segment that is nearest to a given one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Foot {
    metres: f64,
    segment: u32,
    /// The straight piece of the segment's shape that it is on, and the share of that piece.
    piece: (usize, f64),
}

impl Index {
    pub(super) fn new(segments: &Segments, stated: Option<Bounds>, off_road_kmh: f64) -> Self {
        let usable = (0..).zip(segments.all()).filter(|(_, segment)| segment.traits.has_frontage);
        let boxes = usable.map(|(number, segment)| {
            let bounds = Bounds::around(segments.shape(segment).iter().map(|at| at.point()));
            let outline = Rectangle::from_corners(key(bounds.south_west), key(bounds.north_east));
            GeomWithData::new(outline, number)
        });
        let starts = segments.all().iter().map(|segment| segments.shape(segment)[0].point());
        // Some programs write a box that has nothing to do with the data.
        let stated = stated.filter(|bounds| starts.clone().any(|point| bounds.contains(point)));
        let points = segments.all().iter().flat_map(|segment| segments.shape(segment));
        let of_roads = Bounds::around(points.map(|at| at.point()));
        Self { boxes: RTree::bulk_load(boxes.collect()), stated, of_roads, off_road_kmh }
    }

    /// Lets the roads' own area reach this far beyond them.
    pub(super) fn widen(&mut self, degrees: f64) {
        self.of_roads = self.of_roads.widened(degrees);
    }

    pub(super) fn snap(
        &self,
        segments: &Segments,
        parts: &Parts,
        given: Point,
        most: f64,
    ) -> Place {
        let turns = (given.x / 360.0 * (1.0 - f64::EPSILON)).round();
        let point = Point::new(given.x - 360.0 * turns, given.y);
        // Beyond the file's area, the road that the point is really on is not in the file.
        let is_outside = self.stated.is_some_and(|bounds| !bounds.contains(point));
        let most = if is_outside { most.min(SLACK_METRES) } else { most };
        let join = match self.choose(segments, parts, point, most) {
            Some(foot) => {
                let seconds = 3.6 * foot.metres / self.off_road_kmh;
                Ok((position(segments, foot), Trip::from_seconds_and_metres(seconds, foot.metres)))
            }
            None if self.stated.unwrap_or(self.of_roads).contains(point) => Err(Miss::TooFar),
            None => Err(Miss::Outside),
        };
        Place { point: given, join }
    }

    fn choose(&self, segments: &Segments, parts: &Parts, point: Point, most: f64) -> Option<Foot> {
        let is_proper = |segment: u32| !parts.is_scrap(segment);
        let nearest = self.nearest(segments, point, most, |_| true)?;
        if is_proper(nearest.segment) {
            return Some(nearest);
        }
        let most = most.min(nearest.metres + SLACK_METRES);
        self.nearest(segments, point, most, is_proper).or(Some(nearest))
    }

    /// Looks in ever larger squares, until one holds a road that is within its half-width.
    fn nearest(
        &self,
        segments: &Segments,
        point: Point,
        most: f64,
        is_eligible: impl Fn(u32) -> bool,
    ) -> Option<Foot> {
        if !(point.x.is_finite() && point.y.abs() <= 90.0 && most >= 0.0) {
            return None;
        }
        let (plane, most) = (Plane::at(point), most.min(360.0 * METRES_PER_DEGREE));
        let mut radius = SLACK_METRES.min(most);
        loop {
            let found = self.boxes.locate_in_envelope_intersecting(plane.square(radius));
            let numbers = found.map(|outline| outline.data).filter(|&number| is_eligible(number));
            let feet =
                numbers.map(|number| plane.foot(number, segments.shape(segments.get(number))));
            let nearest = feet.reduce(nearer).filter(|foot| foot.metres <= radius);
            if nearest.is_some() || radius == most {
                return nearest;
            }
            radius = most.min(2.0 * radius);
        }
    }
}

fn key(point: Point) -> [f32; 2] {
    [point.x as f32, point.y as f32]
}

fn nearer(one: Foot, other: Foot) -> Foot {
    if other < one { other } else { one }
}

fn position(segments: &Segments, Foot { segment, piece: (piece, share), .. }: Foot) -> Position {
    let shape = segments.shape(segments.get(segment));
    let length = length_in_metres(shape);
    let along =
        length_in_metres(&shape[..=piece]) + share * shape[piece].metres_to(shape[piece + 1]);
    let is_at_junction = along.min(length - along) <= JUNCTION_METRES;
    let share = if is_at_junction { f64::from(2.0 * along > length) } else { along / length };
    Position { segment, share }
}

/// The plane that touches the Earth at a point, in metres east and north of it.
struct Plane {
    origin: Point,
    metres_per_longitude: f64,
}

impl Plane {
    fn at(origin: Point) -> Self {
        Self { origin, metres_per_longitude: METRES_PER_DEGREE * origin.y.to_radians().cos() }
    }

    fn square(&self, radius: f64) -> AABB<[f32; 2]> {
        let radius = radius + INDEX_ERROR_METRES;
        let (east, north) = (radius / self.metres_per_longitude, radius / METRES_PER_DEGREE);
        let corner =
            |sign: f64| key(Point::new(self.origin.x + sign * east, self.origin.y + sign * north));
        AABB::from_corners(corner(-1.0), corner(1.0))
    }

    fn project(&self, at: Coordinate) -> (f64, f64) {
        let Point { x, y } = at.point();
        ((x - self.origin.x) * self.metres_per_longitude, (y - self.origin.y) * METRES_PER_DEGREE)
    }

    fn foot(&self, segment: u32, shape: &[Coordinate]) -> Foot {
        let feet = shape.windows(2).enumerate().map(|(piece, ends)| {
            let ((x, y), (end_x, end_y)) = (self.project(ends[0]), self.project(ends[1]));
            let (east, north) = (end_x - x, end_y - y);
            let square = (east * east + north * north).max(f64::MIN_POSITIVE);
            let share = (-(x * east + y * north) / square).clamp(0.0, 1.0);
            let (x, y) = (x + share * east, y + share * north);
            Foot { metres: (x * x + y * y).sqrt(), segment, piece: (piece, share) }
        });
        feet.reduce(nearer).expect("a segment has two ends")
    }
}
