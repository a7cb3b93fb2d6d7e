//! The usual mistakes in coordinates.

use fl_core::Point;

use super::table::Places;
use crate::Error;
use crate::columns::Side;
use crate::columns::role::{LAT, LON};
use crate::geometry::NOWHERE;
use crate::join::reading::Reading;

/// Refuses degrees that are out of range, and puts back those that only rounding took out of it.
pub(super) fn check_degrees(places: &mut Places, reading: &Reading) -> Result<(), Error> {
    const SLACK: f64 = 1e-6;
    let is_off = |at: &Point| at.y.abs() > 90.0 + SLACK || at.x < -180.0 - SLACK || at.x > 360.0;
    let roster = places.roster;
    let Some(row) = places.points.iter().position(is_off) else {
        for point in &mut places.points {
            *point = Point::new(point.x.clamp(-180.0, 360.0), point.y.clamp(-90.0, 90.0));
        }
        return Ok(());
    };
    let (Point { x, y }, table) = (places.points[row], roster.table);
    let (flag, crs_flag) = (roster.columns.named.flag, reading.request.crs(roster.side).0);
    let columns = roster.columns.get(&LON).zip(roster.columns.get(&LAT)).map(<[usize; 2]>::from);
    let is_layer = columns.is_none() && table.grid.geometry.is_some();
    let columns = columns.or(table.grid.geometry.as_ref().map(|layer| layer.columns));
    let projected = format!("if they are projected, give their system with {crs_flag} EPSG:CODE");
    let hint = match (
        is_off(&Point::new(y, x)),
        columns.map(|axes| axes.map(|axis| table.argument(axis))),
    ) {
        (false, Some([lon, lat])) if !is_layer => {
            format!("if the two are swapped throughout, give {flag} lat={lon},lon={lat}")
        }
        (false, _) => "the two may be swapped: a geometry has the longitude first".into(),
        (true, Some([lon, lat])) => {
            format!("{projected}; if they are on a plane, give {flag} x={lon},y={lat}")
        }
        (true, None) => projected,
    };
    Err(table.error(row, format_args!("latitude {y}, longitude {x} is out of range; {hint}")))
}

/// Latitude 0, longitude 0 is at sea, and is what a geocoder gives for an address that it did not
/// find. Far from all the other places it counts as no place.
pub(super) fn check_null_island(
    all: &mut [&mut Places],
    reading: &mut Reading,
) -> Result<(), Error> {
    /// The nearest land is a little farther than this many degrees.
    const AT_SEA: f64 = 4.0;
    let is_null = |at: &Point| *at == Point::default();
    if !all.iter().any(|places| places.points.iter().any(is_null)) {
        return Ok(());
    }
    let others = || all.iter().flat_map(|places| places.placed()).filter(|at| !is_null(at));
    let nearest = others().map(|at| at.x.hypot(at.y)).fold(f64::INFINITY, f64::min);
    // Places in whole degrees, or along the equator or the meridian, are an exercise.
    let is_real =
        |at: Point| at.x != 0.0 && at.y != 0.0 && (at.x.fract() != 0.0 || at.y.fract() != 0.0);
    let is_stray = nearest > AT_SEA && others().any(is_real);
    for places in all.iter_mut().filter(|places| !places.is_by_flag) {
        let Some(row) = places.points.iter().position(is_null) else { continue };
        let fault =
            "latitude 0, longitude 0 is at sea, and often means that an address was not found";
        if !is_stray || !reading.needs_places() {
            reading.warn(format!("{}: {fault}", places.roster.table.place(row)));
        } else if reading.request.skip_unplaced {
            places.points.iter_mut().filter(|at| is_null(at)).for_each(|at| *at = NOWHERE);
        } else {
            let flag = reading.request.crs(places.roster.side).0;
            return Err(places.roster.table.error(row, format_args!(
                "{fault}; give --skip-unplaced to leave such rows out, or {flag} EPSG:4326 to keep them"
            )));
        }
    }
    Ok(())
}

/// Refuses a table that seems to have latitude and longitude swapped, though both are in range.
pub(super) fn check_swapped(all: &[&mut Places], reading: &Reading) -> Result<(), Error> {
    let middle = |places: &Places| {
        let add = |[x, y, count]: [f64; 3], at: Point| [x + at.x, y + at.y, count + 1.0];
        let [x, y, count] = places.placed().fold([0.0; 3], add);
        Point::new(x / count, y / count)
    };
    let is_vouched_for =
        |places: &Places| places.is_by_flag || places.roster.columns.named.has(&LAT);
    let clients = all.iter().find(|places| places.roster.side == Side::Client);
    let Some(clients) = clients.filter(|clients| !is_vouched_for(clients)) else { return Ok(()) };
    let there = middle(clients);
    let seems_swapped = |places: &Places| {
        let here = middle(places);
        let apart = (here.x - there.x).hypot(here.y - there.y);
        apart > 10.0 && 5.0 * (here.y - there.x).hypot(here.x - there.y) < apart
    };
    let mut others = all.iter().filter(|places| places.roster.side != Side::Client);
    let Some(other) = others.find(|places| !is_vouched_for(places) && seems_swapped(places)) else {
        return Ok(());
    };
    let swaps = [other, clients].map(|places| {
        swapping(places)
            .map(|flag| format!("{flag} to swap those of the {}s, ", places.roster.side.noun()))
    });
    Err(Error::Usage(format!(
        "the {}s lie far from the clients, but would not with latitude and longitude swapped in \
         one of the tables; give {}{}{} EPSG:4326 if both are right",
        other.roster.side.noun(),
        String::from_iter(swaps.iter().flatten().map(String::as_str)),
        if swaps.iter().any(Option::is_some) { "or " } else { "" },
        reading.request.crs(Side::Client).0
    )))
}

/// The flag that reads a table's two columns the other way round.
fn swapping(places: &Places) -> Option<String> {
    let (columns, table) = (&places.roster.columns, places.roster.table);
    let [lon, lat] = [columns.get(&LON)?, columns.get(&LAT)?].map(|axis| table.argument(axis));
    Some(format!("{} lat={lon},lon={lat}", columns.named.flag))
}
