//! The usual mistakes in coordinates.

use fl_core::Point;

use super::table::Places;
use crate::Error;
use crate::columns::role::{LAT, LON, MAX_DISTANCE, X, Y};
use crate::join::reading::Reading;

/// Refuses degrees that are out of range, and puts back those that only rounding took out of it.
pub(super) fn check_degrees(places: &mut Places, reading: &mut Reading) -> Result<(), Error> {
    const SLACK: f64 = 1e-6;
    let is_off = |at: &Point| at.y.abs() > 90.0 + SLACK || at.x < -180.0 - SLACK || at.x > 360.0;
    let roster = places.roster;
    let Some(row) = places.points.iter().position(is_off) else {
        for point in &mut places.points {
            *point = Point::new(point.x.clamp(-180.0, 360.0), point.y.clamp(-90.0, 90.0));
        }
        if let Some(row) = places.points.iter().position(|&point| point == Point::default()) {
            let place = roster.table.place(row);
            reading.warn(format!(
                "{place}: latitude 0, longitude 0 is at sea, and often means that an address was not found"
            ));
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

/// A warning if one table seems to have latitude and longitude swapped, though both are in range.
pub(super) fn swapped_in_range(one: &Places, other: &Places) -> Option<String> {
    let middle = |places: &Places| {
        let count = places.placed().count() as f64;
        let mean = |of: fn(Point) -> f64| places.placed().map(of).sum::<f64>() / count;
        Point::new(mean(|point| point.x), mean(|point| point.y))
    };
    let (here, there) = (middle(one), middle(other));
    let apart = (here.x - there.x).hypot(here.y - there.y);
    let if_swapped = (here.y - there.x).hypot(here.x - there.y);
    (apart > 10.0 && 5.0 * if_swapped < apart).then(|| {
        format!(
            "the {}s lie far from the {}s, but would not with latitude and longitude swapped in \
             one of the tables",
            one.roster.side.noun(),
            other.roster.side.noun()
        )
    })
}

/// Whether the points are too finely placed for whole units or tenths of a plane.
pub(super) fn have_fractions(places: &Places) -> bool {
    places.placed().any(|at| (at.x * 10.0).fract() != 0.0 || (at.y * 10.0).fract() != 0.0)
}

/// A warning if `x` and `y` look like longitude and latitude, as a GIS exports them: fractions, on
/// the globe, and far from the origin for their spread.
pub(super) fn degrees_on_a_plane(all: &[&mut Places], reading: &Reading) -> Option<String> {
    let places = all.last().filter(|_| all.iter().all(|places| places.could_be_degrees()))?;
    let is_far_out = |of: fn(Point) -> f64| {
        let sizes = || places.placed().map(|point| of(point).abs());
        2.0 * sizes().fold(f64::INFINITY, f64::min) > sizes().fold(0.0, f64::max)
    };
    let (table, columns) = (places.roster.table, &places.roster.columns);
    let (x, y) = (table.title(columns.get(&X)?), table.title(columns.get(&Y)?));
    let look_like_degrees =
        have_fractions(places) && (is_far_out(|at| at.x) || is_far_out(|at| at.y));
    (look_like_degrees && !columns.named.has(&X)).then(|| {
        let (name, flags) = (&table.grid.name, as_degrees(all, reading));
        format!("{name}: {x} and {y} are read as a plane; if they are degrees, give {flags}")
    })
}

/// The flags that make these tables' coordinates longitudes and latitudes.
pub(super) fn as_degrees(all: &[&mut Places], reading: &Reading) -> String {
    let flag =
        |places: &&mut Places| format!("{} EPSG:4326", reading.request.crs(places.roster.side).0);
    let mut flags: Vec<String> = all.iter().map(flag).collect();
    flags.dedup();
    flags.join(" ")
}

/// A warning if the clients' limits seem to be in another unit than great-circle distances.
pub(super) fn limits_not_in_kilometres(places: &Places) -> Option<String> {
    let (roster, column) = (places.roster, places.roster.columns.get(&MAX_DISTANCE)?);
    roster.columns.words[column].mentions("m mi miles meters metres min mins minutes hours").then(
        || {
            let (name, title) = (roster.name(), roster.table.title(column));
            format!("{name}: the column {title} is read as kilometres, whatever its heading says")
        },
    )
}
