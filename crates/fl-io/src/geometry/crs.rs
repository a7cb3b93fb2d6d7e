//! Coordinate reference systems.

use fl_core::{Metric, Point};
use proj_core::{
    AreaOfInterest, AxisOrder, Coord, CrsDef, GeographicCrsDef, SelectionOptions, Transform,
};

use super::{NOWHERE, is_placed};
use crate::error::quoted;
use crate::parallel;

/// Systems of degrees that are within two metres of WGS 84, and are taken for it.
const LIKE_WGS84: [u32; 9] = [4326, 4979, 4269, 4258, 4283, 4617, 4674, 6668, 7844];

/// Real definitions are a tenth as long. The bound keeps their parsers' recursion shallow.
const LONGEST_DEFINITION: usize = 40_000;
const MOST_BRACKETS: usize = 400;

/// A system as a file or a flag names it, which may be one that we cannot convert.
#[derive(Debug, Clone)]
pub(crate) struct Crs {
    /// An EPSG code, WKT, PROJJSON or a PROJ string.
    text: String,
    definition: Option<CrsDef>,
}

impl Crs {
    pub(crate) fn new(text: &str) -> Self {
        let text = as_code(text.trim()).unwrap_or_else(|| text.trim().to_owned());
        let is_modest = text.len() <= LONGEST_DEFINITION
            && text.matches(['[', '(', '{']).count() <= MOST_BRACKETS;
        let parsed = is_modest.then(|| proj_wkt::parse_crs(&text).ok()).flatten();
        Self { definition: parsed.and_then(|definition| definition.horizontal_crs()), text }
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
        match (self.code(), self.text.split('"').nth(1)) {
            (Some(code), _) => format!("EPSG:{code}"),
            (None, Some(name)) if !self.text.starts_with('{') => quoted(name),
            _ => quoted(&self.text),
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
        // Files hold the easting first, whatever order the definition states.
        let is_turned = definition.axis_order() == Some(AxisOrder::NorthEast);
        let ordered = |at: Point| if is_turned { (at.y, at.x) } else { (at.x, at.y) };
        let sample = points.iter().copied().find(|&at| is_placed(at)).map_or((0.0, 0.0), ordered);
        let transforms: Vec<Transform> =
            [self.with_datum_shift(sample), without_datum_shift(definition)]
                .into_iter()
                .flatten()
                .collect();
        let convert = |&at: &Point| {
            let found = transforms.iter().find_map(|transform| transform.convert(ordered(at)).ok());
            found.map_or(NOWHERE, |(x, y)| Point::new(x, y))
        };
        let share = points.len().div_ceil(parallel::threads_for(10 * points.len())).max(1);
        let shares = parallel::map(points.chunks(share), |share| {
            share.iter().map(convert).collect::<Vec<_>>()
        });
        (!transforms.is_empty()).then(|| shares.concat())
    }

    /// A datum has different shifts in different regions, so a point chooses among them.
    fn with_datum_shift(&self, (x, y): (f64, f64)) -> Option<Transform> {
        let area = AreaOfInterest::source_crs_point(Coord::new(x, y));
        let options = SelectionOptions::new().with_area_of_interest(area);
        proj_wkt::transform_from_crs_strings_horizontal_with_selection_options(
            &self.text,
            "EPSG:4326",
            options,
        )
        .ok()
    }
}

/// Degrees on the system's own datum, for where no shift to WGS 84 is known. Every point is then
/// off alike, by a few hundred metres at most.
fn without_datum_shift(definition: &CrsDef) -> Option<Transform> {
    let code = definition.base_geographic_crs_epsg().unwrap_or(0);
    let own = GeographicCrsDef::new(code, definition.datum().clone(), "");
    Transform::from_crs_defs(definition, &CrsDef::Geographic(own)).ok()
}

/// `EPSG:27700` for any of the ways to name it by code.
fn as_code(text: &str) -> Option<String> {
    let last = text.rsplit([':', '/', '#']).next()?;
    let is_code = !text.contains(['[', '{', '+', ','])
        && (last == text || text.to_ascii_uppercase().contains("EPSG"));
    match last {
        "CRS84" => Some(4326),
        "CRS83" => Some(4269),
        // Web Mercator's names from before it had a code.
        "900913" | "102100" | "102113" => Some(3857),
        _ => last.parse::<u32>().ok().filter(|_| is_code),
    }
    .map(|code| format!("EPSG:{code}"))
}
