//! Coordinate reference systems.

use fl_core::{Metric, Point};
use proj_core::CrsDef;

use super::centroid::{NOWHERE, is_placed};
use super::conversion::Conversion;
use super::definition;
use crate::error::quoted;
use crate::parallel;

/// Systems of degrees that are within two metres of WGS 84, and are taken for it.
const LIKE_WGS84: [u32; 9] = [4326, 4979, 4269, 4258, 4283, 4617, 4674, 6668, 7844];

/// A system as a file or a flag names it, which may be one that we cannot convert.
#[derive(Debug, Clone)]
pub(crate) struct Crs {
    /// An EPSG code, WKT, PROJJSON or a PROJ string.
    text: String,
    definition: Option<CrsDef>,
}

impl Crs {
    pub(crate) fn new(text: &str) -> Self {
        Self { definition: definition::parse(text.trim()), text: text.trim().into() }
    }

    pub(crate) fn from_code(code: u32) -> Self {
        Self::new(&format!("EPSG:{code}"))
    }

    pub(crate) fn is_understood(&self) -> bool {
        self.definition.is_some()
    }

    /// Whether its coordinates are longitudes and latitudes in degrees.
    pub(crate) fn is_geographic(&self) -> bool {
        match &self.definition {
            Some(definition) => definition.is_geographic(),
            None => self.text.starts_with("GEOG") && !self.text.to_lowercase().contains("grad"),
        }
    }

    /// The length of a projected system's unit.
    pub(crate) fn metres_per_unit(&self) -> Option<f64> {
        Some(self.definition.as_ref()?.as_projected()?.linear_unit_to_meter())
    }

    /// The length on the ground of a projected system's unit, at whichever of `points` and along
    /// whichever axis it is farthest from its nominal length.
    pub(crate) fn metres_on_ground(&self, points: &[Point]) -> Option<f64> {
        const STEP: f64 = 100.0;
        let nominal = self.metres_per_unit()?;
        let steps =
            |&at: &Point| [at, Point::new(at.x + STEP, at.y), at, Point::new(at.x, at.y + STEP)];
        let degrees = self.to_degrees(&Vec::from_iter(points.iter().flat_map(steps)))?;
        let lengths = degrees
            .chunks(2)
            .map(|ends| 1000.0 * Metric::GreatCircle.distance(ends[0], ends[1]) / STEP);
        let worst =
            lengths.max_by(|one, other| (one - nominal).abs().total_cmp(&(other - nominal).abs()));
        worst.filter(|_| degrees.iter().copied().all(is_placed))
    }

    fn code(&self) -> Option<u32> {
        self.definition.as_ref().map(CrsDef::epsg).filter(|&code| code > 0)
    }

    /// The system as messages name it.
    pub(crate) fn title(&self) -> String {
        match self.code() {
            Some(code) => format!("EPSG:{code}"),
            None => quoted(&definition::name(&self.text).unwrap_or_else(|| self.text.clone())),
        }
    }

    /// Whether the two put `sample` in the same place, however each is written.
    pub(crate) fn agrees_with(&self, other: &Self, sample: Point) -> bool {
        // Two metres or so, which allows for two accounts of one datum.
        const DEGREES: f64 = 2e-5;
        if self.text == other.text {
            return true;
        }
        let place = |crs: &Self| Some(crs.to_degrees(&[sample])?[0]);
        place(self).zip(place(other)).is_some_and(|(one, other)| {
            (one.x - other.x).abs() < DEGREES && (one.y - other.y).abs() < DEGREES
        })
    }

    /// Longitudes and latitudes in WGS 84, with [`NOWHERE`] for a point outside the system.
    /// `None` if the system is not understood.
    pub(crate) fn to_degrees(&self, points: &[Point]) -> Option<Vec<Point>> {
        let definition = self.definition.as_ref()?;
        if self.code().is_some_and(|code| LIKE_WGS84.contains(&code)) {
            return Some(points.to_vec());
        }
        let sample = points.iter().copied().find(|&at| is_placed(at)).unwrap_or_default();
        let conversion = Conversion::new(definition, sample)?;
        let convert = |&at: &Point| conversion.apply(at).unwrap_or(NOWHERE);
        let share = points.len().div_ceil(parallel::threads_for(10 * points.len())).max(1);
        Some(
            parallel::map(points.chunks(share), |share| Vec::from_iter(share.iter().map(convert)))
                .concat(),
        )
    }
}
