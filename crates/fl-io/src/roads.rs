//! A user's own roads: a layer of lines, with their speeds and directions.

use std::path::{Path, PathBuf};

use fl_core::Point;

use crate::columns::role::{GEOMETRY, HIGHWAY, KMH, ONEWAY};
use crate::columns::{
    Columns, Figures, Named, Outlines, Role, Table, Words, directions, header_of_list,
};
use crate::formats::{self, Sources};
use crate::geometry::{Crs, Shapes, is_on_globe};
use crate::{DecimalMark, Error, Note};

const ROLES: [Role; 3] = [KMH, ONEWAY, HIGHWAY];
const KM_PER_MILE: f64 = 1.609_344;

/// A layer of lines, in longitudes and latitudes.
pub struct RoadLayer {
    table: Table,
    lines: Shapes,
    /// For each row, with NaN where it has none. Empty if no column has them.
    kmh: Vec<f64>,
    directions: Vec<[bool; 2]>,
    classes: Option<usize>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// Which column was read as what, and warnings.
    pub notes: Vec<Note>,
}

/// One line of a layer.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Road<'a> {
    /// Its row, for [`RoadLayer::place`].
    pub row: usize,
    /// Its course.
    pub points: &'a [Point],
    /// Its speed, where 0 closes it.
    pub kmh: Option<f64>,
    /// Its class, as the layer spells it.
    pub highway: Option<&'a str>,
    /// Whether it may be travelled along its points, and against them.
    pub directions: [bool; 2],
}

impl RoadLayer {
    /// Each line. A row may have several.
    pub fn roads(&self) -> impl Iterator<Item = Road<'_>> {
        (0..self.table.len()).flat_map(move |row| {
            let kmh = self.kmh.get(row).copied().filter(|kmh| !kmh.is_nan());
            let highway = self.classes.map(|column| self.table.cell(row, column).text);
            let directions = self.directions.get(row).copied().unwrap_or([true; 2]);
            let road = move |points| Road { row, points, kmh, highway, directions };
            self.lines.lines(self.table.shape_of(row)).map(road)
        })
    }

    /// The file and the feature of a row.
    pub fn place(&self, row: usize) -> String {
        self.table.place(row)
    }
}

/// `shared` is the tables' projected system, which a layer that names none may be in.
pub(crate) fn read(
    path: &Path,
    columns: &str,
    (sources, mark, shared): (&Sources, Option<DecimalMark>, Option<&Crs>),
) -> Result<RoadLayer, Error> {
    let (named, mut notes) = (Named::parse("--road-columns", columns, &ROLES)?, Vec::new());
    let (contents, files) = sources.load(path, &mut notes)?;
    let grid = formats::into_grid(contents)?;
    let is_known =
        |text: &str| named.mentions(text) || Words::new(text).is_any_of(&[KMH, ONEWAY, GEOMETRY]);
    let header = header_of_list(&grid, is_known).unwrap_or(0);
    let mut table = Table::new(grid, header, |_| false, &mut notes)?;
    let Outlines { shapes: mut lines, crs, column } = Outlines::take(&mut table)?;
    if !lines.has_lines() {
        return Err(table
            .grid
            .error("this is not an OpenStreetMap PBF file, nor a layer of lines"));
    }
    let is_in_range = lines.points.iter().copied().all(is_on_globe);
    match crs.as_ref().or(shared.filter(|_| !is_in_range)) {
        Some(crs) => lines.points = in_degrees(&table, crs, &lines.points)?,
        None if is_in_range => {}
        None => {
            return Err(table.grid.error("its coordinate system is not named; save it with one"));
        }
    }

    let mut columns = Columns::new(&table, &named)?;
    columns.set(&GEOMETRY, column);
    columns.recognise(&ROLES)?;
    columns.claim(&KMH, |words, _| words.mentions("mph").then_some(()))?;
    let directions = directions(&mut columns)?;
    notes.push(columns.describe(&format!("{} roads", table.len())));
    let kmh =
        columns.get(&KMH).map(|column| speeds(&columns, column, mark, &mut notes)).transpose()?;
    let (kmh, directions, classes) =
        (kmh.unwrap_or_default(), directions.unwrap_or_default(), columns.get(&HIGHWAY));
    let mut layer = RoadLayer { table, lines, kmh, directions, classes, files, notes };
    let has_no_line = |&row: &usize| layer.lines.lines(layer.table.shape_of(row)).next().is_none();
    if let [first, ref rest @ ..] = Vec::from_iter((0..layer.table.len()).filter(has_no_line))[..] {
        let (place, count) = (layer.place(first), 1 + rest.len());
        layer.notes.push(Note::warning(format!(
            "{place}: this is no line, and so no road ({count} in all)"
        )));
    }
    Ok(layer)
}

fn in_degrees(table: &Table, crs: &Crs, points: &[Point]) -> Result<Vec<Point>, Error> {
    let fault = match crs.locate(points) {
        None => "is not known",
        Some(located) if located.is_rough => "has no known shift to WGS 84 here",
        Some(located) if located.degrees.iter().copied().all(is_on_globe) => {
            return Ok(located.degrees);
        }
        Some(_) => "does not hold all its points",
    };
    Err(table
        .grid
        .error(format_args!("the system {} {fault}; save the layer in EPSG:4326", crs.title())))
}

fn speeds(
    columns: &Columns,
    column: usize,
    mark: Option<DecimalMark>,
    notes: &mut Vec<Note>,
) -> Result<Vec<f64>, Error> {
    let table = columns.table;
    let mut kmh = Figures { table, witnesses: vec![(column, KMH.kind)], mark }
        .read(column, KMH.kind, notes)?;
    if columns.words[column].mentions("mph") {
        kmh.iter_mut().for_each(|speed| *speed *= KM_PER_MILE);
        notes.push(Note::remark(format!(
            "{}: {} is converted from mph",
            table.grid.name,
            table.title(column)
        )));
    }
    match kmh.iter().position(|&kmh| !(kmh.is_nan() || kmh == 0.0 || (0.1..=500.0).contains(&kmh)))
    {
        Some(row) => Err(table.error(
            row,
            format_args!("{} km/h is no speed: give 0.1 to 500, or 0 to close the road", kmh[row]),
        )),
        None => Ok(kmh),
    }
}
