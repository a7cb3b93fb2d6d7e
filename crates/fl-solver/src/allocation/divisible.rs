//! Whether a node that has decided some pairs still has any flows.

use fl_core::ndarray::Array2;
use fl_core::quantity::widest_limit;
use fl_core::transport::{Solved, Transport};
use fl_core::{Client, Problem, Site, Stop};

use crate::model::Model;
use crate::rules::{Decisions, State};

/// Returns `false` only if no flows keep the limits on loads and `decisions`, even with the
/// undecided clients split. Prices show that too, but only as they grow without end.
pub(crate) fn has_split_flows(model: &Model, decisions: &Decisions, stop: &Stop) -> bool {
    let (problem, states) = (model.problem, &decisions.states);
    let mut homes: Vec<Option<usize>> = vec![None; problem.client_count()];
    let mut room: Vec<f64> =
        model.limits.iter().map(|limits| widest_limit(limits.capacity)).collect();
    let pairs = || {
        decisions
            .pairs
            .iter()
            .map(|it| (it.site as usize, model.clients.client_at(it.slot as usize), it.serves))
    };
    for (site, client, _) in pairs().filter(|&(.., serves)| serves) {
        homes[client] = Some(site);
        room[site] -= problem.demand(client);
    }
    let mut costs = Array2::from_shape_fn((room.len(), homes.len()), |(site, client)| {
        let may_serve =
            homes[client].map_or(problem.demand(client) <= room[site], |home| home == site);
        if may_serve && problem.cost(site, client).is_some() { 0.0 } else { f64::INFINITY }
    });
    pairs()
        .filter(|&(.., serves)| !serves)
        .for_each(|(site, client, _)| costs[[site, client]] = f64::INFINITY);
    let sites = model.limits.iter().zip(states).map(|(limits, &state)| {
        let min_load = if state == State::Open { limits.min_load } else { 0.0 };
        Site::new(0.0).with_capacity(limits.capacity).with_min_load(min_load)
    });
    let clients = homes.iter().enumerate().map(|(client, home)| {
        let is_optional = home.is_none() && problem.penalty(client).is_some();
        Client::new(problem.demand(client)).with_penalty(is_optional.then_some(0.0))
    });
    let divided = Problem::from_costs(sites.collect(), clients.collect(), costs);
    let Ok(mut kernel) = divided.and_then(|divided| Transport::new(&divided)) else { return true };
    (0..room.len()).for_each(|site| kernel.set_open(site, states[site] != State::Closed));
    !matches!(kernel.solve(stop), Solved::Infeasible(_))
}
