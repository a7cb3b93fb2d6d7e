//! The clients of one product, and how much each needs in each case.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Client, Stop};
use fl_model::Network;
use fl_model::network::{Case, Gauge};

use super::table::Table;
use crate::lanes::{LANES, Lanes, blocks_of, round_down};

/// The clients of one product that have an amount. Those that have only a weight are a second
/// commodity, each of size 1, for which no goods are carried.
pub(in crate::network) struct Commodity<'a> {
    pub(in crate::network) product: usize,
    pub(in crate::network) is_carried: bool,
    /// What a unit counts as in a shared capacity.
    pub(in crate::network) load: f64,
    pub(in crate::network) table: Arc<Table<'a>>,
    /// By gauge: what turns the table's figures into this product's.
    pub(in crate::network) scales: Vec<f64>,
    /// By block: the cost of leaving a unit unserved, rounded down.
    pub(in crate::network) penalties: Vec<Lanes>,
}

/// One commodity in one case.
pub(in crate::network) struct Needs {
    /// By slot, to the end of the last block.
    pub(in crate::network) exact: Vec<f64>,
    pub(in crate::network) sizes: Vec<Lanes>,
    pub(in crate::network) total: f64,
    /// The part of the total that must be served, and by a site.
    pub(in crate::network) through_sites: f64,
    pub(in crate::network) mandatory: f64,
    /// The size of all the penalties.
    pub(super) penalties: f64,
}

impl<'a> Commodity<'a> {
    pub(super) fn all_of(
        network: &'a Network,
        order: &Arc<[u32]>,
        gauges: &[Gauge],
        stop: &Stop,
    ) -> Option<Vec<Self>> {
        let (problem, mut all) = (&network.problem, Vec::<Self>::new());
        for is_carried in [true, false] {
            let units: Arc<[Option<Client>]> =
                order.iter().map(|&j| unit_of(network, j as usize, is_carried)).collect();
            for product in
                (0..problem.product_count()).filter(|_| units.iter().any(Option::is_some))
            {
                let like = all.iter().find(|it| {
                    it.is_carried == is_carried && network.have_like_lanes(it.product, product)
                });
                let scale = |like: &Self, gauge| {
                    network.arcs(product).scale(gauge) / network.arcs(like.product).scale(gauge)
                };
                let (table, scales) = match like {
                    Some(like) => (
                        Arc::clone(&like.table),
                        gauges.iter().map(|&it| scale(like, it)).collect(),
                    ),
                    None => {
                        let table = Table::new(
                            network,
                            product,
                            (order.clone(), units.clone()),
                            gauges,
                            stop,
                        )?;
                        (Arc::new(table), vec![1.0; gauges.len()])
                    }
                };
                let penalty = |unit: &Option<Client>| match *unit {
                    Some(it) => network
                        .unserved(network.gauge, it)
                        .map_or(f32::INFINITY, |cost| round_down(cost / size_of(it))),
                    None => 0.0,
                };
                all.push(Self {
                    product,
                    is_carried,
                    load: if is_carried { problem.product_load(product) } else { 0.0 },
                    table,
                    scales,
                    penalties: blocks_of(units.iter().map(penalty), 0.0),
                });
            }
        }
        Some(all)
    }
}

/// A client whose figures, over its size, are those of a unit in every case; `None` if it is not in
/// this kind of commodity.
fn unit_of(network: &Network, client: usize, is_carried: bool) -> Option<Client> {
    let terms = network.problem.clients()[client];
    match network.problem.demands() {
        Some(_) => is_carried.then(|| terms.with_demand(1.0).with_weight(1.0)),
        None => Some(terms)
            .filter(|&it| !network.problem.is_empty(it) && (it.demand() > 0.0) == is_carried),
    }
}

pub(super) fn size_of(client: Client) -> f64 {
    if client.demand() > 0.0 { client.demand() } else { 1.0 }
}

impl Needs {
    pub(super) fn new(
        network: &Network,
        case: &Case,
        commodity: &Commodity,
        order: &[u32],
    ) -> Self {
        let size = |&client: &u32| {
            let terms = network.client(case, commodity.product, client as usize);
            terms.filter(|it| (it.demand() > 0.0) == commodity.is_carried).map_or(0.0, size_of)
        };
        let mut exact = Vec::from_iter(order.iter().map(size));
        exact.resize(order.len().next_multiple_of(LANES), 0.0);
        let penalties =
            || commodity.penalties.iter().flat_map(|it| it.0).map(f64::from).zip(&exact);
        let mandatory = || {
            penalties().map(|(penalty, &size)| if penalty == f64::INFINITY { size } else { 0.0 })
        };
        let through_sites = mandatory().zip(&commodity.table.has_direct).filter(|it| !it.1);
        let single =
            |&size: &f64| if size > 0.0 { (size as f32).max(f32::MIN_POSITIVE) } else { 0.0 };
        Self {
            sizes: blocks_of(exact.iter().map(single), 0.0),
            total: total(exact.iter().copied()),
            through_sites: total(through_sites.map(|it| it.0)),
            mandatory: total(mandatory()),
            penalties: penalties()
                .filter(|it| it.0.is_finite())
                .map(|(penalty, size)| penalty.abs() * size)
                .sum(),
            exact,
        }
    }
}
