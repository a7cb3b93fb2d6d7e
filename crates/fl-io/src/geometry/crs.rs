//! Coordinate reference systems.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use fl_core::{Metric, Point};
use geo::MapCoordsInPlace;

use super::centroid::{NOWHERE, is_placed};
use super::conversion::Conversion;
use super::definition::{self, Definition, Quirk};
use super::{mollweide, stretch};
use crate::error::quoted;
use crate::parallel;

/// Systems of degrees that are within two metres of WGS 84, and are taken for it.
const LIKE_WGS84: [u32; 9] = [4326, 4979, 4269, 4258, 4283, 4617, 4674, 6668, 7844];

/// A system as a file or a flag names it, which may be one that we cannot convert.
#[derive(Clone)]
pub(crate) struct Crs {
    /// An EPSG code, WKT, PROJJSON or a PROJ string.
    text: String,
    definition: Arc<OnceLock<Option<Definition>>>,
    /// Made when it is first needed, which for WGS 84 is never.
    conversion: Arc<OnceLock<Option<Conversion>>>,
}

/// Longitudes and latitudes in WGS 84.
pub(crate) struct Located {
    /// [`NOWHERE`] for a point outside the system.
    pub(crate) degrees: Vec<Point>,
    /// Some are left on their own datum for want of a published shift, and so may be hundreds of
    /// metres off.
    pub(crate) is_rough: bool,
}

impl Crs {
    pub(crate) fn new(text: &str) -> Self {
        let definition = Arc::new(definition::parse(text.trim()).into());
        Self { definition, text: text.trim().into(), conversion: Arc::default() }
    }

    pub(crate) fn from_code(code: u32) -> Self {
        Self::new(&format!("EPSG:{code}"))
    }

    /// Longitudes and latitudes in WGS 84. It is looked up when first needed, as loading the
    /// registry takes as long as a small solve.
    pub(crate) fn degrees() -> Self {
        Self { text: "EPSG:4326".into(), definition: Arc::default(), conversion: Arc::default() }
    }

    fn definition(&self) -> Option<&Definition> {
        self.definition.get_or_init(|| definition::parse(&self.text)).as_ref()
    }

    pub(crate) fn is_understood(&self) -> bool {
        self.definition().is_some()
    }

    /// Whether its coordinates are longitudes and latitudes.
    pub(crate) fn is_geographic(&self) -> bool {
        match self.definition() {
            Some(definition) => definition.system.is_geographic(),
            None => self.text.starts_with("GEOG"),
        }
    }

    /// Whether it says that it is a plane which is tied to no place, as a site's own grid is.
    pub(crate) fn is_local(&self) -> bool {
        self.text.starts_with("LOCAL_CS")
            || self.text.starts_with("ENG")
            || self.text.contains("\"EngineeringCRS\"")
    }

    /// The length of a projected system's unit.
    pub(crate) fn metres_per_unit(&self) -> Option<f64> {
        Some(self.definition()?.system.as_projected()?.linear_unit_to_meter())
    }

    /// The greatest share by which the projection stretches or shrinks a length among `points`.
    /// `None` if it is not known, or does not reach them.
    pub(crate) fn stretch(&self, points: impl Iterator<Item = Point> + Clone) -> Option<f64> {
        let (conversion, metres) = (self.conversion()?, self.metres_per_unit()?);
        let figure = self.definition()?.system.datum().ellipsoid();
        stretch::greatest(points, metres, figure, |at| conversion.unprojected(at))
    }

    fn conversion(&self) -> Option<&Conversion> {
        self.conversion.get_or_init(|| Conversion::new(self.definition()?)).as_ref()
    }

    pub(crate) fn code(&self) -> Option<u32> {
        self.definition().map(|known| known.system.epsg()).filter(|&code| code > 0)
    }

    fn is_like_wgs84(&self) -> bool {
        self.code().is_some_and(|code| LIKE_WGS84.contains(&code))
    }

    /// Its definition as WKT: the file's own, if that gave one.
    pub(crate) fn wkt(&self) -> Option<String> {
        let is_wkt = self.text.starts_with(char::is_uppercase) && self.text.ends_with(']');
        match self.definition() {
            _ if is_wkt => Some(self.text.clone()),
            Some(Definition { quirk: Some(Quirk::Mollweide), .. }) => Some(mollweide::WKT.into()),
            // A mirrored system has a code, which goes before its definition.
            definition => proj_wkt::to_wkt(&definition?.system).ok(),
        }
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
        // Two accounts of one datum may differ by this much.
        const KM: f64 = 0.002;
        let datum = |crs: &Self| {
            let datum = crs.definition()?.system.datum();
            Some((datum.epsg(), datum.ellipsoid().b().round()))
        };
        let is_one_datum = datum(self) == datum(other);
        let is_near = |(one, other): (Located, Located)| {
            Metric::GreatCircle.distance(one.degrees[0], other.degrees[0]) < KM
                && (!(one.is_rough || other.is_rough) || is_one_datum)
        };
        self.text == other.text
            || self.locate(&[sample]).zip(other.locate(&[sample])).is_some_and(is_near)
    }

    /// `None` if the system is not understood.
    pub(crate) fn locate(&self, points: &[Point]) -> Option<Located> {
        if self.is_like_wgs84() {
            return Some(Located { degrees: points.to_vec(), is_rough: false });
        }
        let conversion = self.conversion()?;
        let share = points.len().div_ceil(parallel::threads_for(10 * points.len())).max(1);
        let parts = parallel::map(points.chunks(share), |share| {
            let mut is_rough = false;
            let convert = |&at: &Point| {
                let own = conversion.unprojected(Some(at).filter(|&at| is_placed(at))?)?;
                let shifted = conversion.shifted(own);
                is_rough |= shifted.is_none();
                shifted.or(Some(own))
            };
            (Vec::from_iter(share.iter().map(convert).map(|at| at.unwrap_or(NOWHERE))), is_rough)
        });
        let is_rough = parts.iter().any(|part| part.1);
        Some(Located { degrees: parts.into_iter().flat_map(|part| part.0).collect(), is_rough })
    }

    /// Longitudes and latitudes, if every point has them.
    pub(crate) fn to_degrees(&self, points: &[Point]) -> Option<Vec<Point>> {
        Some(self.locate(points)?.degrees).filter(|all| all.iter().copied().all(is_placed))
    }

    /// The reverse of [`to_degrees`](Self::to_degrees).
    pub(crate) fn projected(&self, degrees: &[Point]) -> Option<Vec<Point>> {
        degrees.iter().map(|&at| self.projected_point(at)).collect()
    }

    pub(crate) fn projected_point(&self, degrees: Point) -> Option<Point> {
        if self.is_like_wgs84() { Some(degrees) } else { self.conversion()?.projected(degrees) }
    }

    /// The same shape in another system, if every vertex has a place in both.
    pub(crate) fn convert_shape<Shape: MapCoordsInPlace<f64>>(
        &self,
        to: &Self,
        mut shape: Shape,
    ) -> Option<Shape> {
        let is_whole = Cell::new(true);
        shape.map_coords_in_place(|at| {
            let degrees = self.to_degrees(&[Point::new(at.x, at.y)]);
            let converted = degrees.and_then(|degrees| to.projected_point(degrees[0]));
            is_whole.set(is_whole.get() && converted.is_some());
            converted.map_or(at, super::coord)
        });
        is_whole.get().then_some(shape)
    }
}

impl std::fmt::Debug for Crs {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.title())
    }
}
