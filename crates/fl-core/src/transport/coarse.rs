//! A sample of the clients that stands in for them all. Its site prices are nearly right for the
//! whole problem, where they leave only the clients near a border to be moved.

use super::network::Network;
use super::order::{Placed, RUN, most_central};
use crate::{Demand, Layer};

/// Smaller problems are solved sooner than they are sampled.
const FEWEST_CLIENTS: usize = 768;

/// With this many clients to an open site, a sample's prices are a better start than none.
const PER_SITE_COLD: usize = 16;

/// With this many, they are a better start than the basis from before a change.
const PER_SITE_WARM: usize = 64;

/// A sample only helps where limits on the loads move borders that are drawn by cost.
pub(super) fn is_worthwhile(network: &Network, open: &[u32], is_cold: bool) -> bool {
    let can_bind = |&site: &u32| {
        let bounds = network.quantities.bounds[site as usize];
        bounds.least > 0 || bounds.most < network.total_demand
    };
    let clients = network.layer.client_count() - network.weightless.len();
    let per_site = if is_cold { PER_SITE_COLD } else { PER_SITE_WARM };
    clients >= FEWEST_CLIENTS.max(per_site * open.len())
        && open.iter().any(can_bind)
        && network.rates.iter().any(|&rate| rate != 0.0)
}

/// One client from each run of `order`, grown to the demand of that run.
pub(super) fn sample(layer: &Layer, order: &[u32]) -> Layer {
    let stand_in = |run: &[u32]| {
        let amount: f64 = run.iter().map(|&client| layer.demand(client as usize)).sum();
        let position = choose(layer, run, amount) as usize;
        let own = layer.demands()[position];
        let growth = amount / own.amount;
        (position, Demand { amount, rate: own.rate * growth, penalty: own.penalty * growth, ..own })
    };
    let (positions, demands): (Vec<_>, Vec<_>) = order.chunks(RUN).map(stand_in).unzip();
    Layer::new(layer.bins().into(), demands.into(), layer.distances().of_clients(&positions))
}

/// Either way, a client's chance is about its share of the run's `demand`.
fn choose(layer: &Layer, run: &[u32], demand: f64) -> u32 {
    let demand_of = |client: u32| layer.demand(client as usize);
    if let Some(geometry) = layer.distances().geometry() {
        let place = |&client: &u32| (geometry.embedded_client(client as usize), client);
        return most_central(&run.iter().map(place).collect::<Vec<Placed>>(), demand_of).1;
    }
    let mut to_half = demand / 2.0;
    let passes_half = |&client: &u32| {
        to_half -= demand_of(client);
        to_half <= 0.0
    };
    run.iter().copied().find(passes_half).unwrap_or(run[0])
}
