//! Searches once from each point in a session.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fl_core::Point;
use fl_roads::{Monitor, Network, Place, Query, Stage, Trips};

use crate::error::Error;
use crate::session::Session;

pub(crate) struct Router<'a> {
    session: &'a Session,
    network: Arc<Network>,
    max_snap_km: f64,
}

/// Points on roads, and the trips between them.
#[derive(Clone)]
pub(crate) struct Matrix {
    pub(crate) origins: Vec<Place>,
    pub(crate) destinations: Arc<[Place]>,
    pub(crate) trips: Trips,
}

/// The roads of a job, and the trips between its sites and clients.
pub(crate) struct Routed {
    pub(crate) network: Arc<Network>,
    pub(crate) query: Query,
    pub(crate) matrix: Matrix,
    /// As in "by car, from site to client".
    pub(crate) description: String,
    pub(crate) is_from_osm: bool,
}

/// All that has been searched for, to one list of destinations.
#[derive(Clone)]
struct Searched {
    limit: f64,
    matrix: Matrix,
    /// Each origin's position in the matrix.
    rows: HashMap<[u64; 2], usize>,
}

impl<'a> Router<'a> {
    pub(crate) fn new(session: &'a Session, network: Arc<Network>, max_snap_km: f64) -> Self {
        Self { session, network, max_snap_km }
    }

    pub(crate) fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// At least the trips within `limit`. A search that must be made anyway goes on to `foreseen`.
    pub(crate) fn matrix(
        &self,
        origins: &[Point],
        destinations: &[Point],
        query: Query,
        limit: f64,
        foreseen: f64,
    ) -> Result<Matrix, Error> {
        // The cache keeps each network, so no other takes its address.
        let key =
            (Arc::as_ptr(&self.network).addr(), self.max_snap_km, query, destinations.to_vec());
        let empty = || Ok::<_, Error>(Mutex::new(None::<Searched>));
        let kept = self.session.cache.get_or_make(key, empty)?;
        let kept = || kept.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = kept().clone().filter(|searched| searched.limit >= limit);
        let searched = match earlier {
            Some(searched) => self.extend(searched, origins, query)?,
            None => {
                let search_to =
                    |limit| self.extend(self.start(destinations, query, limit), origins, query);
                match search_to(limit.max(foreseen)) {
                    // A later task's limit is no reason to fail this one.
                    Err(fl_roads::Error::TooManyPairs) if foreseen > limit => search_to(limit)?,
                    searched => searched?,
                }
            }
        };
        let matrix = searched.matrix_from(origins);
        *kept() = Some(searched);
        Ok(matrix)
    }

    fn start(&self, destinations: &[Point], query: Query, limit: f64) -> Searched {
        let trips = Trips::empty(destinations.len(), &query);
        let destinations = self.network.snap(destinations, self.max_snap_km).into();
        let matrix = Matrix { origins: Vec::new(), destinations, trips };
        Searched { limit, matrix, rows: HashMap::new() }
    }

    /// Searches from those of `origins` that are new.
    fn extend(
        &self,
        mut searched: Searched,
        origins: &[Point],
        query: Query,
    ) -> Result<Searched, fl_roads::Error> {
        let Searched { limit, matrix, rows } = &mut searched;
        let is_new = |&point: &Point| {
            let next = rows.len();
            *rows.entry(bits(point)).or_insert(next) == next
        };
        let new: Vec<Point> = origins.iter().copied().filter(is_new).collect();
        if !new.is_empty() {
            let (places, query) = (self.network.snap(&new, self.max_snap_km), query.within(*limit));
            let search =
                |monitor: &_| self.network.trips(&places, &matrix.destinations, &query, monitor);
            matrix.trips.append(watched(self.session, search)?);
            matrix.origins.extend(places);
        }
        Ok(searched)
    }
}

impl Searched {
    fn matrix_from(&self, origins: &[Point]) -> Matrix {
        let rows: Vec<usize> = origins.iter().map(|&point| self.rows[&bits(point)]).collect();
        Matrix {
            origins: rows.iter().map(|&row| self.matrix.origins[row]).collect(),
            destinations: Arc::clone(&self.matrix.destinations),
            trips: self.matrix.trips.select(&rows),
        }
    }
}

fn bits(point: Point) -> [u64; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}

/// Does `work` in the observer's sight. An interrupt ends it.
pub(crate) fn watched<T>(session: &Session, work: impl FnOnce(&Monitor) -> T) -> T {
    let observer = Arc::clone(&session.observer);
    let monitor = Monitor::default().with_stop(session.stop_after(Duration::MAX));
    let result = work(&monitor.with_listener(move |progress| {
        let stage = match progress.stage {
            Stage::Ways => "reading the roads",
            Stage::Nodes => "reading the roads' points",
            _ => "finding routes",
        };
        observer.routing(stage, progress.done, progress.total);
    }));
    session.observer.routing_ended();
    result
}
