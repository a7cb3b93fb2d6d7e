//! A network, laid out for vector code.
//!
//! Clients are put in an order where neighbours are together, and cut into blocks of 16. Every figure
//! here is for one unit of a client's demand, so all the cases share one [`Table`] of costs.

mod commodity;
mod multipliers;
mod supply;
mod table;

use std::sync::Arc;

pub(super) use commodity::{Commodity, Needs};
use fl_core::{Error, Stop};
use fl_model::network::Arcs;
use fl_model::{Network, State};
pub(super) use multipliers::Multipliers;
use rayon::prelude::*;
pub(super) use supply::{Route, Supply};

use crate::lanes::LANES;
use crate::order::{neighbours_together, order_by_location};

/// Sums of money must stay well within single precision's range.
const MONEY: std::ops::RangeInclusive<f64> = 1e-20..=1e30;

pub(super) struct Layout<'a> {
    pub(super) network: &'a Network,
    /// By slot: the client.
    pub(super) order: Arc<[u32]>,
    pub(super) blocks: usize,
    pub(super) commodities: Vec<Commodity<'a>>,
    /// By product.
    pub(super) arcs: Vec<Arcs<'a>>,
    pub(super) supplies: Vec<Supply>,
    /// By case and commodity.
    pub(super) needs: Vec<Vec<Needs>>,
    /// By case and product: all the demand.
    pub(super) totals: Vec<Vec<f64>>,
    /// By period and facility. A supplier that costs nothing is open.
    pub(super) states: Vec<State>,
    /// By case: more than any of its flows cost.
    pub(super) ceilings: Vec<f64>,
}

impl<'a> Layout<'a> {
    /// Returns `None` if it takes long and `stop` comes first.
    pub(super) fn new(network: &'a Network, stop: &Stop) -> Result<Option<Self>, Error> {
        let order: Arc<[u32]> = client_order(network).into();
        let gauges = Vec::from_iter(
            [network.gauge].into_iter().chain(network.meters.iter().map(|it| it.gauge)),
        );
        let products = 0..network.problem.product_count();
        let supplies =
            Vec::from_iter(products.clone().map(|product| Supply::new(network, product, &gauges)));
        let Some(commodities) = Commodity::all_of(network, &order, &gauges, stop) else {
            return Ok(None);
        };
        let of_case = |case| {
            Vec::from_iter(commodities.iter().map(|it| Needs::new(network, case, it, &order)))
        };
        let needs: Vec<Vec<Needs>> = network.cases.par_iter().map(of_case).collect();
        let totals = |needs: &Vec<Needs>| {
            let mut totals = vec![0.0; products.len()];
            commodities
                .iter()
                .zip(needs)
                .filter(|it| it.0.is_carried)
                .for_each(|(it, needs)| totals[it.product] = needs.total);
            totals
        };
        let ceiling = |needs: &Vec<Needs>| {
            let most = |(it, needs): (&Commodity, &Needs)| {
                needs.total * (it.scales[0] * it.table.largest[0] + supplies[it.product].dearest)
                    + needs.penalties
            };
            commodities.iter().zip(needs).map(most).sum::<f64>()
        };
        let ceilings =
            needs.iter().map(ceiling).map(|most| if most > 0.0 { 2.0 * most } else { 1.0 });
        let layout = Self {
            network,
            blocks: order.len().div_ceil(LANES),
            totals: needs.iter().map(totals).collect(),
            ceilings: ceilings.collect(),
            states: initial_states(network),
            arcs: products.map(|product| network.arcs(product)).collect(),
            order,
            commodities,
            supplies,
            needs,
        };
        match layout.ceiling() {
            most if most == 0.0 || MONEY.contains(&most) => Ok(Some(layout)),
            most => Err(Error::Range(format!("costs that may come to {most:e} need other units"))),
        }
    }

    /// More than any plan costs.
    pub(super) fn ceiling(&self) -> f64 {
        let network = self.network;
        let changes = network.change_costs.iter().flat_map(|it| it.iter().flatten().flatten());
        let changes: f64 = changes.map(|cost| cost.abs()).sum();
        let stages = network
            .stages
            .iter()
            .map(|it| it.weight * changes + it.costs.iter().map(|cost| cost.abs()).sum::<f64>());
        let cases = network.cases.iter().zip(&self.ceilings).map(|(case, most)| case.weight * most);
        2.0 * stages.sum::<f64>() + cases.sum::<f64>()
    }

    pub(super) fn facility_count(&self) -> usize {
        self.network.facility_count()
    }

    pub(super) fn product_count(&self) -> usize {
        self.supplies.len()
    }

    /// The most units of `product` that can leave `facility` in `case`.
    pub(super) fn most_units(&self, case: usize, facility: usize, product: usize) -> f64 {
        let (node, load) = (&self.network.nodes[facility], self.supplies[product].load);
        let shared = if load > 0.0 { node.capacity / load } else { f64::INFINITY };
        node.products[product].map_or(0.0, |own| own.min(shared).min(self.totals[case][product]))
    }

    /// The most load that the products' own limits and their demands let leave `facility`.
    pub(super) fn load_in_reach(&self, case: usize, facility: usize) -> f64 {
        let limits = self.network.nodes[facility]
            .products
            .iter()
            .zip(&self.totals[case])
            .zip(&self.supplies);
        limits.filter_map(|((own, &total), it)| Some(own.as_ref()?.min(total) * it.load)).sum()
    }

    /// Whether one pass over the pairs is worth sharing between threads.
    pub(super) fn is_large(&self) -> bool {
        self.facility_count() * self.blocks * self.commodities.len() * self.needs.len() > 1 << 19
    }
}

fn client_order(network: &Network) -> Vec<u32> {
    let problem = &network.problem;
    if let Some(geometry) = problem.distances().geometry() {
        return order_by_location(geometry.metric(), geometry.clients());
    }
    // Only the distances for all products order the clients, which is a matter of speed alone.
    let layer = problem.layer().map_bins(|_, _| fl_core::Bin::UNLIMITED);
    let layer = layer.map_demands(|_, it| fl_core::Demand { rate: 1.0, ..it });
    let cheapest =
        |client| layer.cheapest_sites(client, 1).pop().map_or((0, 0.0), |it| (it.0 as u32, it.1));
    neighbours_together(&layer, &Vec::from_iter((0..problem.client_count()).map(cheapest)))
}

fn initial_states(network: &Network) -> Vec<State> {
    let states = network.stages.iter().flat_map(|stage| {
        stage.states.iter().enumerate().map(move |(facility, &state)| {
            let is_free_gift = facility >= network.site_count() && stage.costs[facility] == 0.0;
            match state {
                State::Free if is_free_gift => State::Open,
                State::Free if network.nodes[facility].is_unusable() => State::Closed,
                state => state,
            }
        })
    });
    states.collect()
}
