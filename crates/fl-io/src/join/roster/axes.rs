//! Which columns place the rows.

use fl_core::Metric;

use crate::Error;
use crate::columns::role::{GEOMETRY, LAT, LON, X, Y};
use crate::columns::{Columns, Role, Side};
use crate::geometry::well_known;
use crate::join::reading::Reading;

const GLOBE: [Role; 2] = [LON, LAT];
const PLANE: [Role; 2] = [X, Y];

/// Takes the columns that are named; else the layer's shapes; else a pair of axes; else WKT or WKB.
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
    })
}
