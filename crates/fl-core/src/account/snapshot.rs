//! One period of a plan as if it were a plain plan, for a map or a summary.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Account, SliceAccount, weighted_sum};
use crate::checker::Assessment;
use crate::plan::{Shipment, Transfer};
use crate::problem::{Leg, Problem};

/// Where a client's goods come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// The site at this position.
    Site(usize),
    /// The supplier at this position, through no site.
    Supplier(usize),
}

impl Source {
    /// The site, if it is one.
    pub fn site(self) -> Option<usize> {
        match self {
            Self::Site(site) => Some(site),
            Self::Supplier(_) => None,
        }
    }

    /// What a reader knows it by.
    pub fn title(self, problem: &Problem) -> Cow<'_, str> {
        match self {
            Self::Site(site) => problem.site_title(site),
            Self::Supplier(at) => format!("{} (direct)", problem.supplier_id(at)).into(),
        }
    }
}

/// The part of one client that one source serves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The client's position.
    pub client: usize,
    /// Who serves it.
    pub source: Source,
    /// The part of its demand.
    pub share: f64,
    /// The lane's distance; 0 in a plan that takes a lane which is not there.
    pub distance: f64,
}

/// One period's flows, expected over the futures. Amounts are in units of load, or of the product
/// where it is of one. That of a plain plan has the plan's own figures.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The open sites, in ascending order.
    pub open: Vec<usize>,
    /// The open suppliers, in ascending order.
    pub open_suppliers: Vec<usize>,
    /// By client.
    pub demands: Vec<f64>,
    /// By site.
    pub loads: Vec<f64>,
    /// By supplier.
    pub supplier_loads: Vec<f64>,
    /// By client and then by source.
    pub trips: Vec<Trip>,
    /// Each client that is not fully served, with the share left over.
    pub unserved: Vec<(usize, f64)>,
    /// By supplier and then by site.
    pub shipments: Vec<Shipment>,
    /// By the site that sends and then by the one that receives.
    pub transfers: Vec<Transfer>,
}

impl Account<'_> {
    /// The last period, for every product.
    pub fn last_period(self) -> Snapshot {
        self.snapshot(self.problem.period_count() - 1, None)
    }

    /// `period`, for one product or for all.
    pub fn snapshot(self, period: usize, product: Option<usize>) -> Snapshot {
        let problem = self.problem;
        let factor = |part: SliceAccount| match product {
            None => Some(part.expected_load()),
            Some(own) => {
                (own == part.slice.product).then(|| problem.probability(part.slice.future))
            }
        };
        let parts = Vec::from_iter(self.slices_in(period).filter_map(|it| Some((factor(it)?, it))));
        let demand = |client| parts.iter().map(|(factor, part)| factor * part.demand(client)).sum();
        let demands: Vec<f64> = (0..problem.client_count()).map(demand).collect();

        let (mut trips, mut unserved) = (Vec::new(), BTreeMap::new());
        for &(factor, part) in &parts {
            let part_of_client = |client: usize| match demands[client] {
                0.0 => 1.0 / parts.len() as f64,
                all => factor * part.demand(client) / all,
            };
            for leg in [Leg::Outbound, Leg::Direct] {
                let routes = problem.routes(leg, part.slice.product);
                let source = if leg == Leg::Direct { Source::Supplier } else { Source::Site };
                trips.extend(part.flows(leg).map(|flow| Trip {
                    client: flow.to,
                    source: source(flow.from),
                    share: flow.share.unwrap_or(0.0) * part_of_client(flow.to),
                    distance: routes.get(flow.from, flow.to).map_or(0.0, |lane| lane.distance),
                }));
            }
            for &(client, share) in part.assessment.unserved() {
                *unserved.entry(client).or_insert(0.0) += share * part_of_client(client);
            }
        }

        let sum = |loads: fn(&Assessment) -> &[f64]| {
            weighted_sum(parts.iter().map(|&(factor, part)| (factor, loads(part.assessment))))
        };
        let chosen = &self.assessment.periods()[period];
        Snapshot {
            open: chosen.open.clone(),
            open_suppliers: chosen.open_suppliers.clone(),
            loads: sum(Assessment::loads),
            supplier_loads: sum(Assessment::supplier_loads),
            trips: merged(trips),
            unserved: unserved.into_iter().filter(|short| short.1 > 0.0).collect(),
            shipments: hauls(&parts, Leg::Inbound, Shipment::new),
            transfers: hauls(&parts, Leg::Transfer, Transfer::new),
            demands,
        }
    }
}

impl Snapshot {
    /// The demand in `trip`.
    pub fn amount(&self, trip: &Trip) -> f64 {
        trip.share * self.demands[trip.client]
    }

    /// The trips of each client that has any.
    pub fn trips_by_client(&self) -> impl Iterator<Item = &[Trip]> {
        self.trips.chunk_by(|a, b| a.client == b.client)
    }

    /// For each client, the source that serves the largest share of it.
    pub fn main_sources(&self) -> Vec<Option<Source>> {
        let mut sources = vec![None; self.demands.len()];
        for trips in self.trips_by_client() {
            let main = trips.iter().max_by(|a, b| a.share.total_cmp(&b.share));
            sources[trips[0].client] = main.map(|trip| trip.source);
        }
        sources
    }
}

/// One trip for each client and source. Products may take lanes of other lengths, so it has their mean.
fn merged(mut trips: Vec<Trip>) -> Vec<Trip> {
    trips.retain(|trip| trip.share != 0.0);
    trips.sort_by_key(|trip| (trip.client, trip.source));
    trips.dedup_by(|next, kept| {
        let is_same = (next.client, next.source) == (kept.client, kept.source);
        if is_same {
            kept.share += next.share;
            kept.distance += (next.distance - kept.distance) * next.share / kept.share;
        }
        is_same
    });
    trips
}

fn hauls<T>(parts: &[(f64, SliceAccount)], leg: Leg, new: fn(usize, usize, f64) -> T) -> Vec<T> {
    let mut amounts = BTreeMap::new();
    for &(factor, part) in parts.iter().filter(|part| part.0 > 0.0) {
        for flow in part.flows(leg) {
            *amounts.entry((flow.from, flow.to)).or_insert(0.0) += factor * flow.amount;
        }
    }
    amounts.into_iter().map(|((from, to), amount)| new(from, to, amount)).collect()
}
