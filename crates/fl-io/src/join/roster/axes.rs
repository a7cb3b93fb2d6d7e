//! Which columns place the rows.

use fl_core::Metric;

use crate::Error;
use crate::columns::role::{GEOMETRY, LAT, LON, X, Y};
use crate::columns::{Columns, Role, Side, Table, is_missing, two_degrees};
use crate::error::quoted;
use crate::geometry::well_known;
use crate::join::reading::Reading;

const GLOBE: [Role; 2] = [LON, LAT];
const PLANE: [Role; 2] = [X, Y];

/// The words that head a column of two degrees.
const PAIRS: &str = "coordinates coordinate coords coord coordenadas coordonnées koordinaten \
    location geolocation position gps geo point geopoint lonlat lnglat 经纬度 坐标 座標 좌표";
const LATITUDES: &str = "lat latitude latlon latlng latlong";
const LONGITUDES: &str = "lon long lng longitude lonlat lnglat 经纬度";

/// Takes the columns that are named; else the layer's shapes; else a pair of axes; else WKT or WKB;
/// else a column of two degrees.
pub(super) fn choose(columns: &mut Columns, side: Side, reading: &Reading) -> Result<(), Error> {
    let table = columns.table;
    let has_flag = reading.request.crs(side).1.is_some();
    let prefers_plane =
        has_flag || reading.options.metric.is_some_and(|metric| metric != Metric::GreatCircle);
    let mut choices = if prefers_plane { vec![PLANE, GLOBE] } else { vec![GLOBE, PLANE] };
    let is_given = |axes: &[Role; 2]| axes.iter().any(|axis| columns.get(axis).is_some());
    let shapes = table.grid.geometry.as_ref().map(|geometry| geometry.columns[0]);
    let is_filled = |&column: &usize| table.sample(column).next().is_some();
    if choices.iter().any(is_given) {
        choices.retain(is_given);
        if choices.len() > 1 {
            let flag = columns.named.flag;
            return Err(Error::Usage(format!("{flag}: give lat and lon, or x and y, not both")));
        }
    } else if columns.get(&GEOMETRY).is_some() {
        return Ok(());
    } else if let Some(column) =
        shapes.filter(|column| columns.is_open(&GEOMETRY) && is_filled(column))
    {
        columns.set(&GEOMETRY, Some(column));
        return Ok(());
    }
    for axes in choices {
        columns.recognise(&axes)?;
        if axes.iter().all(|axis| columns.get(axis).is_some()) {
            return Ok(());
        }
        axes.iter().for_each(|axis| columns.set(axis, None));
    }
    columns.claim(&GEOMETRY, |words, column| {
        table.sample(column).any(well_known::is_geometry).then(|| !words.is_any_of(&[GEOMETRY]))
    })?;
    if columns.get(&GEOMETRY).is_none() && columns.is_open(&LON) {
        columns.claim(&LAT, |words, column| {
            let is_pair = |text| two_degrees(text).is_some();
            let is_called_so = words.mentions(PAIRS) || words.mentions(LATITUDES);
            (is_called_so && table.sample(column).any(is_pair)).then_some(())
        })?;
        columns.set(&LON, columns.get(&LAT));
    }
    Ok(())
}

/// Where one column holds both degrees, their order: that of the option, the heading or the
/// figures, and else latitude first, as maps give them.
pub(super) fn is_lon_first(columns: &Columns) -> Result<bool, Error> {
    let Some(column) = columns.get(&LAT).filter(|&lat| columns.get(&LON) == Some(lat)) else {
        return Ok(false);
    };
    let (table, words) = (columns.table, &columns.words[column]);
    if columns.named.has(&LAT) {
        return Ok(columns.named.has_in_order(&LON, &LAT));
    } else if words.starts_with(LONGITUDES) || words.mentions(LATITUDES) {
        return Ok(words.starts_with(LONGITUDES));
    }
    let is_beyond_poles = |part: usize| {
        table.texts(column).filter_map(two_degrees).any(|both| both[part].abs() > 90.0)
    };
    match (is_beyond_poles(0), is_beyond_poles(1)) {
        // A list is as likely to be GeoJSON's, which has the longitude first.
        (false, false) if table.holds(column, |text| text.starts_with('[')) => {
            let (flag, it) = (columns.named.flag, table.argument(column));
            Err(table.grid.error(format_args!(
                "the column {} may have the latitude or the longitude first; give {flag} \
                 lat={it},lon={it} or {flag} lon={it},lat={it}",
                table.title(column)
            )))
        }
        (is_first, _) => Ok(is_first),
    }
}

/// The first or the second figure of each cell of a column of two degrees.
pub(super) fn part_of_pairs(table: &Table, column: usize, part: usize) -> Result<Vec<f64>, Error> {
    let read =
        |(row, text): (usize, &str)| match two_degrees(text) {
            Some(both) => Ok(both[part]),
            None if text.is_empty() || is_missing(text) => Ok(f64::NAN),
            None => Err(table
                .error(row, format_args!("{} is not a latitude and a longitude", quoted(text)))),
        };
    table.texts(column).enumerate().map(read).collect()
}
