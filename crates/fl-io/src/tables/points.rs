//! Coordinates: which columns hold them, and the usual mistakes in them.

use fl_core::{Metric, Point};

use super::Reading;
use super::roster::Roster;
use crate::grid::Origin;
use crate::table::headings::{LAT, LON, Role, X, Y};
use crate::table::{Columns, Table};
use crate::{Error, Note};

const GLOBE: [Role; 2] = [LON, LAT];
const PLANE: [Role; 2] = [X, Y];

#[derive(Clone)]
pub(super) struct Points {
    pub(super) points: Vec<Point>,
    pub(super) is_geographic: bool,
}

/// Gives roles to one pair of columns at most: those named, else a geometry, else those found.
pub(super) fn choose_axes(
    table: &Table,
    columns: &mut Columns,
    prefers_plane: bool,
) -> Result<(), Error> {
    let is_given =
        |axes: &[Role; 2], columns: &Columns| axes.iter().any(|axis| columns.get(axis).is_some());
    let mut choices = if prefers_plane { vec![PLANE, GLOBE] } else { vec![GLOBE, PLANE] };
    if choices.iter().any(|axes| is_given(axes, columns)) {
        choices.retain(|axes| is_given(axes, columns));
        if choices.len() > 1 {
            return Err(Error::Usage(format!(
                "{}: give lat and lon, or x and y, not both",
                columns.named.flag
            )));
        }
    } else if let Origin::Features { is_geographic } = table.grid.origin
        && table.texts(0).any(|text| !text.is_empty())
    {
        let [across, up] = if is_geographic { GLOBE } else { PLANE };
        columns.set(&across, Some(0));
        columns.set(&up, Some(1));
        return Ok(());
    }
    for axes in choices {
        columns.recognise(&axes)?;
        if axes.iter().all(|axis| columns.get(axis).is_some()) {
            break;
        }
        axes.iter().for_each(|axis| columns.set(axis, None));
    }
    Ok(())
}

/// The table's points. Unless they are needed for distances, a gap only loses the map.
pub(super) fn read(
    roster: &Roster,
    is_needed: bool,
    reading: &mut Reading,
) -> Result<Option<Points>, Error> {
    let (table, flag) = (roster.table, roster.columns.named.flag);
    let is_geographic = roster.columns.get(&LAT).is_some();
    let [across, up] = if is_geographic { GLOBE } else { PLANE };
    let (Some(xs), Some(ys)) = (roster.figures(&across, reading)?, roster.figures(&up, reading)?)
    else {
        let cause = format!(
            "there are no columns lat and lon, or x and y, among {}; \
             name them with {flag} lat=COLUMN,lon=COLUMN, or give --costs",
            crate::error::listed(&table.headings, 20)
        );
        return if is_needed { Err(table.grid.error(cause)) } else { Ok(None) };
    };
    let points: Vec<Point> = xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y)).collect();
    if is_geographic {
        refuse_off_the_globe(roster, &points)?;
        if let Some(row) = points.iter().position(|&point| point == Point::default()) {
            let place = table.place(row);
            reading.notes.push(Note::warning(format!(
                "{place}: latitude 0, longitude 0 is at sea, and often means that an address was not found"
            )));
        }
    }
    let Some(row) = points.iter().position(|point| point.x.is_nan() || point.y.is_nan()) else {
        return Ok(Some(Points { points, is_geographic }));
    };
    let axis = if points[row].y.is_nan() { up } else { across };
    let cause = format!("the {} has no {}", roster.side.noun(), axis.name);
    if is_needed {
        return Err(table.error(row, cause));
    }
    reading
        .notes
        .push(Note::warning(format!("{}: {cause}, so there will be no map", table.place(row))));
    Ok(None)
}

fn refuse_off_the_globe(roster: &Roster, points: &[Point]) -> Result<(), Error> {
    let is_off = |point: &Point| point.y.abs() > 90.0 || point.x < -180.0 || point.x > 360.0;
    let Some(row) = points.iter().position(is_off) else { return Ok(()) };
    let Point { x, y } = points[row];
    let title =
        |axis| roster.columns.get(axis).map_or_else(String::new, |at| roster.table.title(at));
    let (flag, lat, lon) = (roster.columns.named.flag, title(&LAT), title(&LON));
    let hint = match (is_off(&Point::new(y, x)), lat == lon) {
        (false, false) => {
            format!("if the two are swapped throughout, give {flag} lat={lon},lon={lat}")
        }
        (false, true) => "the two may be swapped: GeoJSON has the longitude first".into(),
        (true, false) => format!("if they are on a plane, give {flag} x={lon},y={lat}"),
        (true, true) => format!("if they are on a plane, give {flag} x=#1,y=#2"),
    };
    Err(roster
        .table
        .error(row, format_args!("latitude {y}, longitude {x} is out of range; {hint}")))
}

/// The metric for distances between two sets of points.
pub(super) fn metric(
    sites: &Points,
    clients: &Points,
    asked: Option<Metric>,
) -> Result<Metric, Error> {
    let axes = |points: &Points| if points.is_geographic { "lat and lon" } else { "x and y" };
    match (sites.is_geographic, asked) {
        _ if sites.is_geographic != clients.is_geographic => Err(Error::Usage(format!(
            "the sites have {} but the clients have {}; \
             name the same kind with --site-columns and --client-columns",
            axes(sites),
            axes(clients)
        ))),
        (true, None | Some(Metric::GreatCircle)) => Ok(Metric::GreatCircle),
        (true, Some(_)) => Err(Error::Usage(
            "this --metric needs x and y, and the tables have lat and lon; to measure in degrees, \
             name them as x and y with --site-columns and --client-columns"
                .into(),
        )),
        (false, asked) => Ok(asked.unwrap_or(Metric::Euclidean)),
    }
}

/// A warning if one table seems to have latitude and longitude swapped, though both are in range.
pub(super) fn swapped_in_range(sites: &[Point], clients: &[Point]) -> Option<Note> {
    let middle = |points: &[Point]| {
        let mean = |of: fn(&Point) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
        Point::new(mean(|point| point.x), mean(|point| point.y))
    };
    let (site, client) = (middle(sites), middle(clients));
    let apart = (site.x - client.x).hypot(site.y - client.y);
    let if_swapped = (site.y - client.x).hypot(site.x - client.y);
    (apart > 10.0 && 5.0 * if_swapped < apart).then(|| {
        Note::warning(
            "the sites lie far from the clients, but would not with latitude and longitude \
             swapped in one of the tables"
                .into(),
        )
    })
}

/// A warning if `x` and `y` look like longitude and latitude, as a GIS exports them: fractions, on
/// the globe, and far from the origin for their spread.
pub(super) fn degrees_on_a_plane(clients: &Roster, points: &[Point]) -> Option<Note> {
    let is_far_out = |of: fn(&Point) -> f64| {
        let sizes = || points.iter().map(|point| of(point).abs());
        2.0 * sizes().fold(f64::INFINITY, f64::min) > sizes().fold(0.0, f64::max)
    };
    let look_like_degrees = points.iter().all(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0)
        && points.iter().any(|at| (at.x * 10.0).fract() != 0.0)
        && (is_far_out(|point| point.x) || is_far_out(|point| point.y));
    let (table, columns) = (clients.table, &clients.columns);
    let (x, y) = (table.title(columns.get(&X)?), table.title(columns.get(&Y)?));
    (look_like_degrees && !columns.named.has(&X)).then(|| {
        Note::warning(format!(
            "{}: {x} and {y} are read as a plane; if they are degrees, name them in each table, \
             as in --client-columns lon={x},lat={y}",
            table.grid.name
        ))
    })
}
