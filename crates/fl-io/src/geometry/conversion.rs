//! From a coordinate system to degrees of WGS 84: off the projection, then off its datum.

use fl_core::{Metric, Point};
use proj_core::{
    AreaOfInterest, AxisOrder, Coord, CrsDef, GeographicCrsDef, SelectionOptions, Transform,
};

/// No datum lies farther than this many kilometres from WGS 84.
const FARTHEST_SHIFT: f64 = 3.0;

const PARIS: f64 = 2.337_229_17;
const FERRO: f64 = -17.666_666_667;

/// The systems of degrees that do not count from Greenwich, which the registry does not record:
/// each with its meridian, and the same system as counted from Greenwich.
const MERIDIANS: [(u32, f64, Option<u32>); 24] = [
    (4801, 7.439_583_333, Some(4149)),
    (4802, -74.080_916_667, Some(4218)),
    (4803, -9.131_906_111, Some(4207)),
    (4804, 106.807_719_444, Some(4257)),
    (4805, FERRO, Some(4312)),
    (4806, 12.452_333_333, Some(4265)),
    (4807, PARIS, Some(4275)),
    (4809, 4.367_975, Some(4215)),
    (4810, PARIS, Some(4297)),
    (4811, PARIS, Some(4304)),
    (4813, 106.807_719_444, Some(4211)),
    (4814, 18.058_277_778, Some(4308)),
    (4815, 23.716_337_5, Some(4120)),
    (4816, PARIS, Some(4223)),
    (4817, 10.722_916_667, Some(4273)),
    (4818, FERRO, Some(4156)),
    (4820, 106.807_719_444, Some(4613)),
    (4821, PARIS, Some(4671)),
    (4901, PARIS, None),
    (4903, -3.687_375, None),
    (4904, -9.131_906_111, Some(4666)),
    (5229, FERRO, Some(5228)),
    (8042, FERRO, None),
    (8043, FERRO, None),
];

pub(super) struct Conversion {
    /// `None` for a system of degrees.
    unprojection: Option<Transform>,
    /// The degrees in each unit of the angles, and those from Greenwich to where they count from.
    scale: f64,
    meridian: f64,
    /// Without one every point is off alike, by a few hundred metres at most.
    shift: Option<Transform>,
}

impl Conversion {
    /// A datum has different shifts in different regions, so a `sample` point chooses among them.
    pub(super) fn new(system: &CrsDef, sample: Point) -> Option<Self> {
        let code = system.base_geographic_crs_epsg().unwrap_or(0);
        let own = CrsDef::Geographic(GeographicCrsDef::new(code, system.datum().clone(), ""));
        // Files hold the easting first, whatever order the definition states.
        let plane =
            system.is_projected().then(|| system.clone().with_axis_order(AxisOrder::EastNorth));
        let unprojection =
            plane.map(|plane| Transform::from_crs_defs(&plane, &own)).transpose().ok()?;
        let (meridian, datum) = match MERIDIANS.iter().find(|entry| entry.0 == code) {
            Some(&(_, meridian, greenwich)) => {
                (meridian, greenwich.and_then(proj_core::lookup_epsg))
            }
            None => (0.0, Some(own)),
        };
        // Angles from Paris are in grads.
        let scale = if meridian == PARIS && unprojection.is_none() { 0.9 } else { 1.0 };
        let unshifted = Self { unprojection, scale, meridian, shift: None };
        let shift = datum.zip(unshifted.apply(sample)).and_then(|(datum, at)| shift(&datum, at));
        Some(Self { shift, ..unshifted })
    }

    /// `None` for a point that is outside the system.
    pub(super) fn apply(&self, at: Point) -> Option<Point> {
        let angles = self.unprojection.as_ref().map_or(Some(at), |plane| converted(plane, at))?;
        let own = Point::new(self.scale * angles.x + self.meridian, self.scale * angles.y);
        Some(self.shift.as_ref().and_then(|shift| converted(shift, own)).unwrap_or(own))
    }
}

fn converted(transform: &Transform, at: Point) -> Option<Point> {
    let (x, y) = transform.convert((at.x, at.y)).ok()?;
    (x.is_finite() && y.is_finite()).then_some(Point::new(x, y))
}

/// The best shift that gives a believable place. A few in the registry do not.
fn shift(datum: &CrsDef, at: Point) -> Option<Transform> {
    let wgs84 = proj_core::lookup_epsg(4326)?;
    let here = SelectionOptions::new()
        .with_area_of_interest(AreaOfInterest::geographic_point(Coord::new(at.x, at.y)));
    let ranked =
        proj_core::operation_candidates_between_with_selection_options(datum, &wgs84, &here);
    let others = ranked
        .into_iter()
        .flatten()
        .filter_map(|other| Some(here.clone().with_operation(other.id?)));
    let choices = [here.clone()].into_iter().chain(others);
    let mut shifts = choices.filter_map(|choice| {
        Transform::from_crs_defs_with_selection_options(datum, &wgs84, choice).ok()
    });
    shifts.find(|shift| {
        converted(shift, at)
            .is_some_and(|moved| Metric::GreatCircle.distance(at, moved) < FARTHEST_SHIFT)
    })
}
