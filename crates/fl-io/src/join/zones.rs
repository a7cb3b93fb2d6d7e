//! `--zones`: a layer of polygons, and the zone that each client lies in.

use std::path::Path;

use fl_core::ClientColumn;
use geo::CoordsIter;

use super::reading::Reading;
use crate::columns::role::{GEOMETRY, NAME};
use crate::columns::{Columns, Distinct, Named, Outlines, Table, Words, header_of_list};
use crate::error::quoted;
use crate::geometry::{Lying, Zones, is_placed};
use crate::records::Source;
use crate::{Error, Note, parallel};

/// The name of the clients' column that the layer gives.
pub(crate) const ZONE: &str = "zone";

const HEADINGS: &str = "name district region county province ward municipality";

/// Borders that were drawn twice leave slivers. Past this share of the clients the overlap is meant.
const MOST_IN_SLIVERS: f64 = 0.01;

pub(super) fn read(path: &Path, reading: &mut Reading) -> Result<Zones, Error> {
    let named = Named::parse("--zone-columns", &reading.request.zone_columns, &[NAME])?;
    let grid = reading.grid(path)?;
    let is_known = |text: &str| {
        let words = Words::new(text);
        named.mentions(text) || words.is_any_of(&[GEOMETRY]) || words.mentions(HEADINGS)
    };
    let header = header_of_list(&grid, is_known).unwrap_or(0);
    let mut table = Table::new(grid, header, |_| false, &mut reading.notes)?;
    let Outlines { shapes, crs, column } = Outlines::take(&mut table)?;
    let polygons = (0..table.len()).map(|row| shapes.polygons(table.shape_of(row)));
    let polygons = Vec::from_iter(polygons.enumerate().filter(|(_, shape)| !shape.0.is_empty()));
    if polygons.is_empty() {
        return Err(table.grid.error("--zones needs a layer of polygons, and this has none"));
    }
    let is_wild = |at: geo::Coord| !(at.x.abs() < 1e15 && at.y.abs() < 1e15);
    if let Some((row, _)) = polygons.iter().find(|(_, shape)| shape.coords_iter().any(is_wild)) {
        return Err(table.error(*row, "a corner of the polygon is nowhere"));
    }

    let mut columns = Columns::new(&table, &named)?;
    columns.set(&GEOMETRY, column);
    if columns.is_open(&NAME) {
        columns.set(&NAME, column_of_names(&columns));
    }
    let name_of = |&(row, _): &(usize, _)| match columns.get(&NAME) {
        Some(column) if table.is_empty(row, column) => table.label(row).into(),
        Some(column) => table.cell(row, column).text.into(),
        None => table.default_id(row),
    };
    let names = Vec::from_iter(polygons.iter().map(name_of));
    let Distinct { first_rows, positions } = Distinct::of(names.iter().map(|name| &**name));
    let (count, drawn) = (first_rows.len(), polygons.len());
    let shared =
        if count < drawn { format!(", of {drawn} shapes that share names") } else { "".into() };
    let plural = if count == 1 { "" } else { "s" };
    reading.notes.push(columns.describe(&format!("{count} zone{plural}{shared}")));
    if let Some(row) = (0..table.len()).find(|&row| polygons.get(row).is_none_or(|it| it.0 != row))
    {
        let (place, count) = (table.place(row), table.len() - drawn);
        reading.warn(format!("{place}: this is no polygon, and so no zone ({count} in all)"));
    }
    Ok(Zones {
        layer: table.grid.name.clone(),
        names: first_rows.iter().map(|&row| names[row].to_string()).collect(),
        shapes: positions.iter().zip(polygons).map(|(&zone, it)| (zone as usize, it.1)).collect(),
        crs,
    })
}

/// `zone`; else the words that tell the most rows apart; else a code that tells them all apart.
/// A layer of districts also names their province, which must not make one zone of several.
fn column_of_names(columns: &Columns) -> Option<usize> {
    let table = columns.table;
    let rank = |column: usize| {
        let (words, values) = (&columns.words[column], Distinct::in_column(table, column));
        let (count, is_zone) = (values.first_rows.len(), words.is_just(ZONE));
        let is_name =
            table.holds_words(column) && (2 * count > table.len() || words.is_just(HEADINGS));
        let is_code = count == table.len() && table.holds(column, |it| !it.contains('.'));
        let is_called = [words.mentions(HEADINGS), !words.is_just("fid objectid")];
        let key = (is_zone, is_name, count, is_called, std::cmp::Reverse(column));
        (is_zone || is_name || is_code).then_some((key, column))
    };
    let found = columns.spare().filter(|&column| !table.is_geometry(column)).filter_map(rank).max();
    found.map(|(_, column)| column)
}

/// The zone of each row of the clients' table.
pub(super) fn column(
    zones: &Zones,
    clients: &Source,
    notes: &mut Vec<Note>,
) -> Result<ClientColumn, Error> {
    let (table, layer) = (&clients.table, &zones.layer);
    let Some(places) = &clients.places else {
        return Err(table.grid.error("--zones needs the clients' coordinates, and there are none"));
    };
    // Squares of a raster were told apart by their cells, which lie elsewhere than their centres.
    let known = table.grid.lattice.as_ref().map_or(&[][..], |lattice| &lattice.zones);
    let found = if known.is_empty() {
        let index = zones.index(places.crs.as_ref());
        let index = index.map_err(|cause| Error::at(layer, cause))?;
        let share = table.len().div_ceil(parallel::threads_for(10 * table.len()));
        let lying = |&at| if is_placed(at) { index.at(at) } else { Lying::default() };
        parallel::map(places.points.chunks(share), |share| Vec::from_iter(share.iter().map(lying)))
            .concat()
    } else {
        known.to_vec()
    };

    let name = |zone: Option<u32>| zone.map_or("", |zone| &zones.names[zone as usize]);
    let first_of = |test: fn(&Lying) -> bool| {
        Some((found.iter().position(test)?, found.iter().filter(|it| test(it)).count()))
    };
    if let Some((row, count)) = first_of(|it| it.also.is_some()) {
        let [one, other] = [found[row].zone, found[row].also].map(|zone| quoted(name(zone)));
        let cause = format!("this lies in both {one} and {other} of {layer} ({count} in all)");
        if count as f64 > MOST_IN_SLIVERS * found.len() as f64 {
            return Err(table.error(row, format!("{cause}; give zones that do not overlap")));
        }
        notes
            .push(Note::warning(format!("{}: {cause}, and counts in the first", table.place(row))));
    }
    match first_of(|it| it.zone.is_none()) {
        Some((_, count)) if count == found.len() => {
            let cause = "no client lies in any of its zones; is its coordinate system right?";
            return Err(Error::at(layer, cause));
        }
        Some((row, count)) => notes.push(Note::warning(format!(
            "{}: this lies in none of the zones of {layer}, so its zone is empty ({count} of {})",
            table.place(row),
            found.len()
        ))),
        None => {}
    }
    Ok(ClientColumn::new(ZONE, found.iter().map(|lying| name(lying.zone))))
}
