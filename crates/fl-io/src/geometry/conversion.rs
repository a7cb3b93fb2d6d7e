//! From a coordinate system to degrees of WGS 84: off the projection, then off its datum.

use std::ops::RangeInclusive;

use fl_core::Point;
use proj_core::{AxisOrder, CrsDef, GeographicCrsDef, ProjectionMethod, Transform};

use super::datum::{Shifts, converted};
use super::definition::{Definition, Quirk};
use super::mollweide;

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
    // PROJ shifts this one by nothing, and its twin by 70 m.
    (4806, 12.452_333_333, None),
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
    projection: Option<Transform>,
    /// Where the projection can be trusted.
    eastings: RangeInclusive<f64>,
    quirk: Option<Quirk>,
    /// The degrees in each unit of the angles, and those from Greenwich to where they count from.
    scale: f64,
    meridian: f64,
    shifts: Shifts,
}

impl Conversion {
    pub(super) fn new(Definition { system, quirk }: &Definition) -> Option<Self> {
        let (code, datum) = (system.base_geographic_crs_epsg().unwrap_or(0), system.datum());
        let own = CrsDef::Geographic(GeographicCrsDef::new(code, datum.clone(), ""));
        // Files hold the easting first, whatever order the definition states.
        let plane =
            system.is_projected().then(|| system.clone().with_axis_order(AxisOrder::EastNorth));
        let unprojection =
            plane.map(|plane| Transform::from_crs_defs(&plane, &own)).transpose().ok()?;
        let projection = unprojection.as_ref().and_then(|plane| plane.inverse().ok());
        let datum_of = |code| proj_core::lookup_datum_code_for_crs(code);
        let (meridian, from_greenwich) = match MERIDIANS.iter().find(|entry| entry.0 == code) {
            Some(&(_, meridian, twin)) => (meridian, twin.and_then(datum_of).unwrap_or(0)),
            None => (0.0, datum_of(code).unwrap_or(datum.epsg())),
        };
        // Angles from Paris are in grads.
        let scale = if meridian == PARIS && unprojection.is_none() { 0.9 } else { 1.0 };
        let shifts = Shifts::of(datum, from_greenwich);
        Some(Self {
            unprojection,
            projection,
            eastings: eastings(system),
            quirk: *quirk,
            scale,
            meridian,
            shifts,
        })
    }

    /// Degrees from Greenwich on the system's own datum. `None` for a point outside the system.
    pub(super) fn unprojected(&self, at: Point) -> Option<Point> {
        if self.quirk == Some(Quirk::Mollweide) {
            return mollweide::unprojected(at);
        }
        let at = Some(self.mirrored(at)).filter(|at| self.eastings.contains(&at.x))?;
        let angles = self.unprojection.as_ref().map_or(Some(at), |plane| converted(plane, at))?;
        let east = self.scale * angles.x + self.meridian;
        Some(Point::new(
            if east.abs() > 180.0 { (east + 180.0).rem_euclid(360.0) - 180.0 } else { east },
            self.scale * angles.y,
        ))
    }

    /// The point of the system that lies at these degrees of WGS 84.
    pub(super) fn projected(&self, degrees: Point) -> Option<Point> {
        if self.quirk == Some(Quirk::Mollweide) {
            return Some(mollweide::projected(degrees));
        }
        // A shift hardly varies over its own length, so two rounds undo it to a hair.
        let own = (0..2).fold(degrees, |own, _| {
            let miss = self.shifted(own).unwrap_or(own);
            Point::new(own.x + degrees.x - miss.x, own.y + degrees.y - miss.y)
        });
        let angles = Point::new((own.x - self.meridian) / self.scale, own.y / self.scale);
        match self.unprojection {
            Some(_) => Some(self.mirrored(converted(self.projection.as_ref()?, angles)?)),
            None => Some(angles),
        }
    }

    fn mirrored(&self, at: Point) -> Point {
        if self.quirk == Some(Quirk::Mirrored) { Point::new(-at.x, -at.y) } else { at }
    }

    /// The same place in WGS 84. `None` where no shift is published.
    pub(super) fn shifted(&self, unprojected: Point) -> Option<Point> {
        self.shifts.apply(unprojected)
    }
}

/// Cassini's projection is a series, which holds only near its meridian.
fn eastings(system: &CrsDef) -> RangeInclusive<f64> {
    const CASSINI_METRES: f64 = 700_000.0;
    match system.as_projected().map(|plane| (plane.method(), plane.linear_unit_to_meter())) {
        Some((ProjectionMethod::CassiniSoldner { false_easting, .. }, metres)) => {
            (false_easting - CASSINI_METRES) / metres..=(false_easting + CASSINI_METRES) / metres
        }
        _ => f64::MIN..=f64::MAX,
    }
}
