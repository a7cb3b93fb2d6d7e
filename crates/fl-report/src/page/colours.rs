//! A colour for each open site, so that neighbours differ.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fl_core::{Account, Locations, Metric, Point, Snapshot};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Red is left out: it marks what is unserved. The first differ most.
pub(super) const PALETTE: [&str; 10] = [
    "#2f6fd6", "#ee8a1c", "#149473", "#d6559b", "#7a52c7", "#2bb3d6", "#8aa81e", "#96603a",
    "#d4b112", "#3d4f73",
];
/// This many assignments are enough to find which territories touch.
const SAMPLED_ASSIGNMENTS: usize = 20_000;
/// How many of the sites nearest to a site, or to one of its clients, count as its neighbours.
const NEAR_SITE: usize = 10;
const NEAR_CLIENT: usize = 3;

/// A position in the palette for each site that is ever open. Its sizes share it.
pub(super) struct Colours(Vec<Option<usize>>);

impl Colours {
    pub(super) fn choose(Account { problem, assessment, .. }: Account, last: &Snapshot) -> Self {
        let mut chosen = vec![None; problem.site_count()];
        // With no map to match, colour would mean nothing.
        let Some(locations) = problem.locations() else { return Self(chosen) };
        let mut order = Vec::from_iter(assessment.periods().iter().flat_map(|it| it.open.clone()));
        order.sort_by_key(|&site| {
            (problem.first_size(site), last.open.binary_search(&site).is_err())
        });
        order.dedup_by_key(|&mut site| problem.first_size(site));
        let contacts = contacts(locations, &order, last);
        order.sort_by_key(|&site| Reverse(contacts[site].len()));
        let mut uses = [0; PALETTE.len()];
        for site in order {
            let mut clashes = [0; PALETTE.len()];
            for (&neighbour, &contact) in &contacts[site] {
                chosen[neighbour].into_iter().for_each(|colour: usize| clashes[colour] += contact);
            }
            chosen[site] = (0..PALETTE.len()).min_by_key(|&colour| (clashes[colour], uses[colour]));
            chosen[site].into_iter().for_each(|colour| uses[colour] += 1);
        }
        for sizes in problem.size_sets() {
            let colour = sizes.iter().find_map(|&size| chosen[size]);
            sizes.iter().for_each(|&size| chosen[size] = colour);
        }
        Self(chosen)
    }

    pub(super) fn position(&self, site: usize) -> usize {
        self.0[site].unwrap_or(0)
    }

    pub(super) fn of(&self, site: usize) -> &'static str {
        PALETTE[self.position(site)]
    }
}

/// For each site, the open sites that it could be confused with, and how strongly.
fn contacts(locations: Locations, open: &[usize], last: &Snapshot) -> Vec<BTreeMap<usize, usize>> {
    let metric = if locations.is_geographic { Metric::GreatCircle } else { Metric::Euclidean };
    let entry = |&site: &usize| GeomWithData::new(metric.embed(locations.sites[site]), site);
    let tree = RTree::bulk_load(open.iter().map(entry).collect());
    let mut contacts = vec![BTreeMap::new(); locations.sites.len()];
    let mut touch = |site: usize, at: Point, count: usize| {
        for (rank, near) in tree.nearest_neighbor_iter(metric.embed(at)).take(count).enumerate() {
            for (from, to) in [(site, near.data), (near.data, site)] {
                *contacts[from].entry(to).or_default() += count - rank;
            }
        }
    };
    open.iter().for_each(|&site| touch(site, locations.sites[site], NEAR_SITE));
    let stride = last.trips.len().div_ceil(SAMPLED_ASSIGNMENTS).max(1);
    for trip in last.trips.iter().step_by(stride) {
        let Some(site) = trip.source.site() else { continue };
        touch(site, locations.clients[trip.client], NEAR_CLIENT);
    }
    contacts
}

#[cfg(test)]
mod tests {
    use fl_core::{Assignment, Client, Distances, Plan, Problem, Site};

    use super::*;

    #[test]
    fn sites_that_touch_on_a_grid_differ() {
        const SIDE: usize = 15;
        let count = SIDE * SIDE;
        let points: Vec<_> =
            (0..count).map(|at| Point::new((at % SIDE) as f64, (at / SIDE) as f64)).collect();
        let distances = Distances::from_points(points.clone(), points.clone(), Metric::Euclidean);
        let (sites, clients) = (vec![Site::new(0.0); count], vec![Client::new(1.0); count]);
        let problem = Problem::builder(sites, clients, distances).build().unwrap();
        let plan = Plan::new(0..count, (0..count).map(|at| Assignment::whole(at, at)));
        let assessment = &fl_core::check(&problem, &plan);
        let account = Account { problem: &problem, plan: &plan, assessment };
        let colours = Colours::choose(account, &account.last_period());
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if Metric::Chebyshev.distance(points[a], points[b]) == 1.0 {
                assert_ne!(colours.of(a), colours.of(b), "sites {a} and {b}");
            }
        }
    }
}
