//! Where each site and client is in the layers' system: its own shape, or else its point.

use fl_core::{Locations, Point};
use foldhash::HashMap;
use geo::{Coord, Geometry};

use crate::Answer;
use crate::geometry::{Crs, coord};
use crate::records::{Rows, Source};

pub(super) struct Placing<'a> {
    /// That of the clients' table. `None` on a plane that is tied to no place.
    pub(super) crs: Option<Crs>,
    map: Locations<'a>,
    /// Each site's position in the problem as it was read, if it was there.
    pub(super) sites_as_read: Vec<Option<usize>>,
    clients_as_read: Vec<Option<usize>>,
    site_tables: &'a [(Rows, Source)],
    /// For each of those, its system if that is another.
    foreign: Vec<Option<&'a Crs>>,
    client_table: Option<&'a (Rows, Source)>,
    site_points: Vec<Option<Coord>>,
}

impl<'a> Placing<'a> {
    pub(super) fn new(answer: &Answer<'a>) -> Option<Self> {
        let (problem, map) = (answer.problem, answer.problem.locations()?);
        let records = answer.input.map(|input| input.records());
        let client_table = records.and_then(|records| records.clients.as_ref());
        let site_tables = records.map_or(&[][..], |records| &records.sites);
        let own = client_table.and_then(|(_, source)| source.crs()).cloned();
        let crs = own.or_else(|| map.is_geographic.then(Crs::degrees));
        let foreign = site_tables.iter().map(|(_, source)| {
            let sample = (0..source.table.len()).find_map(|row| source.point(row))?;
            source.crs().filter(|own| crs.as_ref().is_some_and(|crs| !own.agrees_with(crs, sample)))
        });
        let read = answer.input.map_or(problem, |input| input.problem());
        let known =
            (0..read.site_count()).map(|site| ((read.site_id(site), read.size(site)), site));
        let known = HashMap::from_iter(known);
        let as_read = |site| known.get(&(problem.site_id(site), problem.size(site))).copied();
        let mut placing = Self {
            foreign: foreign.collect(),
            crs,
            map,
            sites_as_read: (0..problem.site_count()).map(as_read).collect(),
            clients_as_read: answer.clients_as_read(),
            site_tables,
            client_table,
            site_points: Vec::new(),
        };
        let point = |site: usize| {
            let own = placing.site_row(site).filter(|&(table, _)| placing.foreign[table].is_none());
            let own = own.and_then(|(table, row)| site_tables[table].1.point(row));
            own.map(coord).or_else(|| placing.off_the_map(map.sites[site]))
        };
        placing.site_points = (0..problem.site_count()).map(point).collect();
        Some(placing)
    }

    fn is_in_degrees(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// The problem's own places are in WGS 84, if they are on Earth at all.
    pub(super) fn off_the_map(&self, at: Point) -> Option<Coord> {
        let Some(crs) = self.crs.as_ref().filter(|_| self.map.is_geographic) else {
            return Some(coord(at));
        };
        let at = coord(crs.projected_point(at)?);
        // The way there and back is good to about a thousandth of a unit.
        let tidy = |figure: f64| (1e3 * figure).round() / 1e3;
        Some(if crs.is_geographic() { at } else { Coord { x: tidy(at.x), y: tidy(at.y) } })
    }

    /// The table and the row that place a site. The existing sites' go first.
    fn site_row(&self, site: usize) -> Option<(usize, usize)> {
        let (member, tables) = (self.sites_as_read[site]?, self.site_tables.iter().enumerate());
        tables.rev().find_map(|(table, (rows, source))| Some((table, rows.only(member, source)?)))
    }

    fn client_row(&self, client: usize) -> Option<(&'a Source, usize)> {
        let (rows, source) = self.client_table?;
        Some((source, rows.only(self.clients_as_read[client]?, source)?))
    }

    pub(super) fn site(&self, site: usize) -> Option<Coord> {
        self.site_points[site]
    }

    pub(super) fn client(&self, client: usize) -> Option<Coord> {
        let own = self.client_row(client).and_then(|(source, row)| source.point(row));
        own.map(coord).or_else(|| self.off_the_map(self.map.clients[client]))
    }

    pub(super) fn site_shape(&self, site: usize) -> Option<Geometry> {
        let own = self.site_row(site).and_then(|(table, row)| {
            let shape = self.site_tables[table].1.shape(row)?;
            match self.foreign[table].zip(self.crs.as_ref()) {
                Some((own, crs)) => own.convert_shape(crs, shape),
                None => Some(shape),
            }
        });
        own.or_else(|| Some(geo::Point(self.site(site)?).into()))
    }

    /// A square that sums several rows stands at its centre of weight.
    pub(super) fn client_shape(&self, client: usize) -> Option<Geometry> {
        let own = self.client_row(client).and_then(|(source, row)| source.shape(row));
        own.or_else(|| Some(geo::Point(self.client(client)?).into()))
    }

    /// `at`, on the same side of the antimeridian as `anchor`, or a line between them would be
    /// drawn the long way round.
    pub(super) fn beside(&self, anchor: Coord, at: Coord) -> Coord {
        let turns = if self.is_in_degrees() { ((at.x - anchor.x) / 360.0).round() } else { 0.0 };
        Coord { x: at.x - 360.0 * turns, ..at }
    }
}
