//! The roads and routes that a report draws.

use fl_core::{Account, Outcome, Snapshot};
use fl_report::RoadMap;
use fl_roads::{Measure, Monitor, Place};

use crate::job::Job;
use crate::routing::Routed;

/// From motorways to paths.
const RANKS: u8 = 6;
/// With more assignments than this, routes would swell the page, and only the unserved have one.
const MOST_ROUTES: usize = 250_000;

impl Job {
    /// `None` unless the distances are by road.
    pub(crate) fn road_map(&self, outcome: &Outcome) -> Option<RoadMap> {
        let routed = self.routed.as_deref()?;
        let mut map =
            RoadMap::new(&self.problem, &routed.description)?.with_credit(routed.is_from_osm);
        let [south_west, north_east] = map.corners();
        for rank in 0..RANKS {
            let roads = routed.network.roads(rank, south_west, north_east);
            if !map.add_roads(roads.map(|road| road.line)) {
                break;
            }
        }
        if let Some(account) = Account::of(&self.problem, outcome) {
            routed.add_routes(&mut map, &account.last_period(), self.settings.travel.measure());
        }
        Some(map)
    }
}

impl Routed {
    /// A route for each assignment, and for each client with none, that from the nearest open site.
    fn add_routes(&self, map: &mut RoadMap, plan: &Snapshot, measure: Measure) {
        let (open, clients) = (&plan.open, &self.matrix.destinations);
        let mut is_served = vec![false; clients.len()];
        plan.trips.iter().for_each(|trip| is_served[trip.client] = true);
        let drawn = Some(&plan.trips).filter(|all| all.len() <= MOST_ROUTES);
        let served = drawn.into_iter().flatten();
        let served = served
            .filter_map(|trip| Some((open.binary_search(&trip.source.site()?).ok(), trip.client)));
        let unserved = (0..clients.len()).filter(|&client| !is_served[client]);
        let ends: Vec<_> = served.chain(unserved.map(|client| (None, client))).collect();

        let sites: Vec<Place> = open.iter().map(|&site| self.matrix.origins[site]).collect();
        let wanted: Vec<_> = ends.iter().map(|&(site, client)| (site, clients[client])).collect();
        let routes = self.network.routes(&sites, &wanted, &self.query, &Monitor::default());
        let routes = routes.expect("only a monitor stops a search for routes");
        for stretch in routes.stretches() {
            map.add_stretch(stretch.previous, &stretch.line);
        }
        for (route, &(_, client)) in ends.iter().enumerate() {
            if let Some((site, trip, last)) = routes.get(route) {
                map.add_route(open[site], client, trip.measured(measure), last);
            }
        }
    }
}
