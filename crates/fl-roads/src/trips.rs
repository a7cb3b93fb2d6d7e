//! The trips between many sites and many clients.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fl_core::Distances;
use fl_core::ndarray::Array2;

use crate::search::{self, Search, Targets};
use crate::{Error, MOST_PAIRS, Measure, Monitor, Network, Place, Query, Trip};

/// The quickest trip of each pair that has one within the query's limit. A clone shares them.
#[derive(Debug, Clone)]
pub struct Trips {
    /// For each site, in order of client.
    rows: Vec<Arc<Row>>,
    client_count: usize,
    measure: Measure,
}

/// In two lists, since a list of pairs would be a quarter padding.
#[derive(Debug, Clone, Default)]
struct Row {
    others: Vec<u32>,
    trips: Vec<Trip>,
}

impl Row {
    fn iter(&self) -> impl Iterator<Item = (usize, Trip)> {
        self.others.iter().zip(&self.trips).map(|(&other, &trip)| (other as usize, trip))
    }
}

impl Network {
    /// Searches on every thread of the current `rayon` pool.
    ///
    /// # Errors
    /// If there are over [`MOST_PAIRS`] pairs, or `monitor` stops it.
    ///
    /// # Panics
    /// May panic if a place is from another network.
    pub fn trips(
        &self,
        sites: &[Place],
        clients: &[Place],
        query: &Query,
        monitor: &Monitor,
    ) -> Result<Trips, Error> {
        if query.is_unlimited() && sites.len().saturating_mul(clients.len()) > MOST_PAIRS {
            return Err(Error::TooManyPairs);
        }
        let is_from_clients = clients.len() < sites.len();
        let (origins, targets) = if is_from_clients { (clients, sites) } else { (sites, clients) };
        let graph = self.graph(is_from_clients != query.is_toward_sites);
        let targets = Targets::new(&self.segments, graph, targets);
        let new_search = || Search::new(&self.segments, graph, false);
        let pair_count = AtomicUsize::new(0);
        let rows = search::in_parallel(origins.len(), monitor, new_search, |search, origin| {
            search.run(&origins[origin..=origin], &targets, query.limit());
            let mut found: Vec<(u32, Trip)> = search.trips().collect();
            if pair_count.fetch_add(found.len(), Ordering::Relaxed) + found.len() > MOST_PAIRS {
                return Err(Error::TooManyPairs);
            }
            found.sort_unstable_by_key(|&(target, _)| target);
            let (others, trips) = found.into_iter().unzip();
            Ok(Row { others, trips })
        })?;
        let rows = if is_from_clients { transposed(rows, sites.len()) } else { rows };
        let rows = rows.into_iter().map(Arc::new).collect();
        Ok(Trips { rows, client_count: clients.len(), measure: query.measure })
    }
}

fn transposed(columns: Vec<Row>, count: usize) -> Vec<Row> {
    let mut rows = vec![Row::default(); count];
    for (client, column) in (0..).zip(columns) {
        for (site, trip) in column.iter() {
            rows[site].others.push(client);
            rows[site].trips.push(trip);
        }
    }
    rows
}

impl Trips {
    /// For no site yet.
    pub fn empty(client_count: usize, query: &Query) -> Self {
        Self { rows: Vec::new(), client_count, measure: query.measure }
    }

    /// Adds the sites of `more` after these.
    ///
    /// # Panics
    /// If it has another number of clients.
    pub fn append(&mut self, more: Self) {
        assert_eq!(self.client_count, more.client_count, "the clients must be the same");
        self.rows.extend(more.rows);
    }

    /// The trips of these sites, in this order. A site may be repeated.
    ///
    /// # Panics
    /// If there is no such site.
    #[must_use]
    pub fn select(&self, sites: &[usize]) -> Self {
        Self { rows: sites.iter().map(|&site| Arc::clone(&self.rows[site])).collect(), ..*self }
    }

    /// The trips to these clients, which are in ascending order.
    #[must_use]
    pub fn select_clients(&self, clients: &[usize]) -> Self {
        let select = |row: &Arc<Row>| {
            let kept = |(client, trip)| Some((clients.binary_search(&client).ok()? as u32, trip));
            let (others, trips) = row.iter().filter_map(kept).unzip();
            Arc::new(Row { others, trips })
        };
        Self { rows: self.rows.iter().map(select).collect(), client_count: clients.len(), ..*self }
    }

    /// The number of pairs.
    pub fn pair_count(&self) -> usize {
        self.rows.iter().map(|row| row.trips.len()).sum()
    }

    /// A pair's trip, if it has one.
    pub fn get(&self, site: usize, client: usize) -> Option<Trip> {
        let row = self.rows.get(site)?;
        if row.trips.len() == self.client_count {
            return row.trips.get(client).copied();
        }
        Some(row.trips[row.others.binary_search(&u32::try_from(client).ok()?).ok()?])
    }

    /// `(site, client, trip)` for each pair, in order of site and then of client.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, Trip)> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(|(site, row)| row.iter().map(move |(client, trip)| (site, client, trip)))
    }

    /// The trips in the query's measure: a matrix or a list of pairs, whichever is smaller.
    pub fn distances(&self) -> Distances {
        let shape = (self.rows.len(), self.client_count);
        let pairs =
            self.iter().map(|(site, client, trip)| (site, client, trip.measured(self.measure)));
        if 3 * self.pair_count() < shape.0 * shape.1 {
            return Distances::sparse(shape.0, shape.1, pairs);
        }
        let mut matrix = Array2::from_elem(shape, f64::INFINITY);
        pairs.for_each(|(site, client, value)| matrix[(site, client)] = value);
        Distances::dense(matrix)
    }
}
