//! The user's own rows behind the sites and the clients, which the results give back.

mod cells;
mod ground;

use std::sync::{Arc, OnceLock};

use fl_core::{Point, Problem};
use foldhash::HashMap;
use geo::Geometry;

use crate::DecimalMark;
use crate::columns::{Role, Table};
use crate::geometry::{Crs, Shapes, Zones, coord, is_placed};
pub(crate) use cells::with_own_columns;
pub use ground::{Cells, Outline};

/// By the positions of the problem as it was read.
#[derive(Default)]
pub(crate) struct Records {
    /// The candidates' table, and then that of the existing sites.
    pub(crate) sites: Vec<(Rows, Source)>,
    pub(crate) clients: Option<(Rows, Source)>,
    pub(crate) zones: Option<Arc<Zones>>,
    pub(crate) outlines: OnceLock<Vec<Outline>>,
}

/// The position of each client of `problem` in the one that was `read`, before any were left out.
pub(crate) fn as_read(problem: &Problem, read: &Problem) -> Vec<Option<usize>> {
    let clients = 0..problem.client_count();
    if read.client_count() == clients.len() {
        return clients.map(Some).collect();
    }
    let known = HashMap::from_iter((0..read.client_count()).map(|at| (read.client_id(at), at)));
    clients.map(|client| known.get(&problem.client_id(client)).copied()).collect()
}

impl std::fmt::Debug for Records {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Records")
    }
}

/// A table of sites or clients.
pub(crate) struct Source {
    pub(crate) table: Arc<Table>,
    /// The columns that were read, and as what.
    pub(crate) roles: Vec<(Role, usize)>,
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) places: Option<OwnPlaces>,
}

/// A table's places as it gave them.
pub(crate) struct OwnPlaces {
    /// One for each row.
    pub(crate) points: Vec<Point>,
    /// `None` on a plane that is tied to no place.
    pub(crate) crs: Option<Crs>,
    /// Those of a column of WKT or WKB. A layer's stay with its table.
    pub(crate) shapes: Option<Shapes>,
}

impl Source {
    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.places.as_ref()?.crs.as_ref()
    }

    /// The point that stands for a row, in the table's own system.
    pub(crate) fn point(&self, row: usize) -> Option<Point> {
        Some(self.places.as_ref()?.points[row]).filter(|&point| is_placed(point))
    }

    /// A row's own shape, or else its point.
    pub(crate) fn shape(&self, row: usize) -> Option<Geometry> {
        let of_layer = self.table.grid.geometry.as_ref().map(|layer| &layer.shapes);
        let shapes = self.places.as_ref()?.shapes.as_ref().or(of_layer);
        let shape = shapes.and_then(|shapes| shapes.geometry(self.table.shape_of(row)));
        shape.or_else(|| Some(geo::Point(coord(self.point(row)?)).into()))
    }
}

/// The rows of one table that stand behind each site or client. A summed client has several.
pub(crate) struct Rows {
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Rows {
    /// Each pair is one of `count` members, and a row of its.
    pub(crate) fn new(count: usize, mut pairs: Vec<(u32, u32)>) -> Self {
        pairs.sort_unstable();
        let mut starts = vec![0; count + 1];
        pairs.iter().for_each(|&(member, _)| starts[member as usize + 1] += 1);
        (0..count).for_each(|member| starts[member + 1] += starts[member]);
        Self { starts, rows: pairs.into_iter().map(|(_, row)| row).collect() }
    }

    pub(crate) fn of(&self, member: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let span = self.starts[member] as usize..self.starts[member + 1] as usize;
        self.rows[span].iter().map(|&row| row as usize)
    }

    /// The one row that can stand for all of a member's: they are at one place.
    pub(crate) fn only(&self, member: usize, source: &Source) -> Option<usize> {
        let mut placed = self.of(member).filter(|&row| source.point(row).is_some());
        let first = placed.next()?;
        placed.all(|row| source.point(row) == source.point(first)).then_some(first)
    }
}
