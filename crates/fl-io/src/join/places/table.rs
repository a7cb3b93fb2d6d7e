//! One table's points, in its own coordinate system.

use fl_core::Point;

use super::unnamed::look_like_degrees;
use crate::Error;
use crate::columns::role::{GEOMETRY, LAT, LON, X, Y};
use crate::columns::{Side, is_missing};
use crate::error::{listed, quoted};
use crate::formats::Origin;
use crate::geometry::{Centroid, Crs, NOWHERE, Shapes, is_on_globe, is_placed, well_known};
use crate::join::reading::Reading;
use crate::join::roster::Roster;
use crate::records::OwnPlaces;

#[derive(Clone)]
pub(super) enum System {
    /// Longitudes and latitudes.
    Degrees,
    /// Columns `x` and `y`, in no known system.
    Plane,
    /// Shapes that name no system, and may be either.
    Unnamed,
    Named(Box<Crs>),
}

impl System {
    pub(super) fn named(&self) -> Option<&Crs> {
        if let Self::Named(crs) = self { Some(crs) } else { None }
    }

    pub(super) fn projection(&self) -> Option<&Crs> {
        self.named().filter(|crs| !crs.is_geographic())
    }

    pub(super) fn is_geographic(&self) -> bool {
        matches!(self, Self::Degrees) || self.named().is_some_and(Crs::is_geographic)
    }
}

pub(in crate::join) struct Places<'a> {
    pub(super) roster: &'a Roster<'a>,
    /// One for each row, with NaN where it has no place.
    pub(super) points: Vec<Point>,
    pub(super) system: System,
    /// A flag gave the system or confirmed it, and so the figures are not second-guessed.
    pub(super) is_by_flag: bool,
    /// The points and their system, if they have left it.
    pub(super) former: Option<(Vec<Point>, Crs)>,
    /// Those of a column of WKT or WKB.
    shapes: Option<Shapes>,
}

impl<'a> Places<'a> {
    /// `None` for a table without coordinates, if none are needed.
    pub(in crate::join) fn read(
        roster: &'a Roster<'a>,
        reading: &mut Reading,
    ) -> Result<Option<Self>, Error> {
        let mut written = None;
        let found = match roster.columns.get(&GEOMETRY) {
            Some(column) => Some(shapes(roster, column, &mut written, reading)?),
            None => axes(roster, reading)?,
        };
        let Some((points, system)) = found else {
            // Existing sites may be no more than ids of the other sites.
            // What needs the suppliers' places says so itself.
            if !reading.measures() || roster.are_required || roster.side == Side::Supplier {
                return Ok(None);
            }
            return Err(roster.table.grid.error(format_args!(
                "there are no columns lat and lon, or x and y, among {}; \
                 name them with {} lat=COLUMN,lon=COLUMN, or give --costs",
                listed(&roster.table.headings, 20),
                roster.columns.named.flag
            )));
        };
        let mut places =
            Self { roster, points, system, is_by_flag: false, former: None, shapes: written };
        places.take_given_system(reading)?;
        Ok(Some(places))
    }

    pub(in crate::join) fn into_points(self) -> Vec<Point> {
        self.points
    }

    /// The places as the table gave them.
    pub(in crate::join) fn take_own(&mut self) -> OwnPlaces {
        let (points, crs) = match (self.former.take(), &self.system) {
            (Some((points, crs)), _) => (points, Some(crs)),
            (None, System::Degrees) => (self.points.clone(), Some(Crs::degrees())),
            (None, system) => (self.points.clone(), system.named().cloned()),
        };
        OwnPlaces { points, crs, shapes: self.shapes.take() }
    }

    pub(super) fn placed(&self) -> impl Iterator<Item = Point> + Clone {
        self.points.iter().copied().filter(|&point| is_placed(point))
    }

    /// How to get these places in degrees. A grid's counts must be summed, and not resampled.
    pub(super) fn saving(&self) -> &'static str {
        match self.roster.table.grid.origin {
            Origin::Raster { .. } => "convert it with `gdalwarp -r sum -t_srs EPSG:4326`",
            _ => "save the table in EPSG:4326",
        }
    }

    pub(super) fn names_system(&self) -> bool {
        matches!(self.system, System::Degrees | System::Named(_))
    }

    pub(super) fn could_be_degrees(&self) -> bool {
        self.placed().all(is_on_globe)
    }

    fn take_given_system(&mut self, reading: &mut Reading) -> Result<(), Error> {
        let (flag, Some(text)) = reading.request.crs(self.roster.side) else { return Ok(()) };
        let given = Crs::new(text);
        if !given.is_understood() {
            let text = quoted(text);
            return Err(Error::Usage(format!(
                "{flag}: the system {text} is not known; give its EPSG code, as in EPSG:27700"
            )));
        }
        let sample = self.placed().next().unwrap_or_default();
        // Degrees are often saved under a projected system's name.
        let are_degrees = given.is_geographic() && look_like_degrees(self.placed());
        let is_overruled =
            |own: &Crs| own.agrees_with(&given, sample) || (are_degrees && !own.is_geographic());
        let own = match &self.system {
            System::Named(own) if own.is_understood() && !is_overruled(own) => own.title(),
            System::Degrees if !given.is_geographic() && self.could_be_degrees() => {
                "degrees".into()
            }
            _ => {
                (self.system, self.is_by_flag) = (System::Named(Box::new(given)), true);
                return Ok(());
            }
        };
        reading.warn(format!(
            "{}: the table is in {own}, so {flag} does not apply to it",
            self.roster.name()
        ));
        Ok(())
    }
}

fn axes(roster: &Roster, reading: &mut Reading) -> Result<Option<(Vec<Point>, System)>, Error> {
    let is_geographic = roster.columns.get(&LAT).is_some();
    let (across, up, system) =
        if is_geographic { (LON, LAT, System::Degrees) } else { (X, Y, System::Plane) };
    let both = roster.figures(&across, reading)?.zip(roster.figures(&up, reading)?);
    Ok(both.map(|(xs, ys)| (zipped(xs, ys), system)))
}

fn zipped(xs: Vec<f64>, ys: Vec<f64>) -> Vec<Point> {
    xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y)).collect()
}

/// The points of a layer's shapes, or of a column of WKT or WKB, whose shapes go into `written`.
fn shapes(
    roster: &Roster,
    column: usize,
    written: &mut Option<Shapes>,
    reading: &mut Reading,
) -> Result<(Vec<Point>, System), Error> {
    let table = roster.table;
    let (points, crs, has_shapes, unnamed) = match table
        .grid
        .geometry
        .as_ref()
        .filter(|_| table.is_geometry(column))
    {
        Some(layer) => {
            let figures = reading.figures(table, Vec::new());
            let [xs, ys] =
                layer.columns.map(|column| figures.read(column, X.kind, &mut reading.notes));
            let unnamed = if layer.implies_degrees { System::Degrees } else { System::Unnamed };
            (zipped(xs?, ys?), layer.crs.clone(), layer.has_shapes, unnamed)
        }
        None => {
            let crs =
                table.sample(column).next().and_then(well_known::srid_of_text).map(Crs::from_code);
            let mut centroid = Centroid::new(crs.as_ref().is_some_and(|crs| !crs.is_geographic()));
            let point = |(row, text): (usize, &str)| match text.is_empty() || is_missing(text) {
                true => Ok(NOWHERE),
                false => well_known::point_of_text(text, &mut centroid).map_err(|cause| {
                    table.error(row, format_args!("{} is not WKT or WKB: {cause}", quoted(text)))
                }),
            };
            let points = table.texts(column).enumerate().map(point).collect::<Result<_, _>>()?;
            let has_shapes = centroid.has_seen_shapes();
            *written = Some(centroid.into_shapes());
            (points, crs, has_shapes, System::Unnamed)
        }
    };
    if has_shapes {
        let text = format!("{}: lines and polygons stand at their centroids", roster.name());
        reading.notes.push(crate::Note::remark(text));
    }
    Ok((points, crs.map_or(unnamed, |crs| System::Named(Box::new(crs)))))
}
