//! Split demand at given sites: a flow from the suppliers through the sites to the clients.

use super::flow::Network;
use super::statement::{Sources, Statement};

/// The least cost but for the sites' fixed costs; infinite if there is no plan.
pub(super) fn least_cost(statement: &Statement, open: &[usize]) -> f64 {
    if open.iter().map(|&site| statement.limits(site)).any(|(least, most)| least > most) {
        return f64::INFINITY;
    }
    let with = |sources: Sources| {
        sources.fixed_cost + network(statement, &sources, open).least_cost(statement.needed_near())
    };
    statement.sources().map(with).fold(f64::INFINITY, f64::min)
}

fn network(statement: &Statement, sources: &Sources, open: &[usize]) -> Network {
    let mut network = Network::new();
    let mut departures = Vec::new();
    for (&site, arrival) in open.iter().zip(statement.supply(&mut network, sources, open)) {
        let ((least, most), departure) = (statement.limits(site), network.add_node());
        network.require(arrival, departure, least);
        network.add_arc(arrival, departure, most - least, 0.0, 0.0);
        departures.push(departure);
    }
    for client in 0..statement.problem.client_count() {
        // A client without demand takes one unit that passes through no site.
        let (demand, node) = (statement.demand(client), network.add_node());
        let units = demand.max(1);
        for choice in statement.choices(client, open) {
            let from =
                choice.site.filter(|_| demand > 0).map_or(Network::SOURCE, |at| departures[at]);
            network.add_arc(
                from,
                node,
                units,
                choice.cost / units as f64,
                choice.near / units as f64,
            );
        }
        network.require(node, Network::SINK, units);
    }
    network
}
