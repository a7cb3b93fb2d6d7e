//! Whether a node that has decided some pairs still has any flows.

use fl_core::ndarray::Array2;
use fl_core::quantity::widest_limit;
use fl_core::transport::{Solved, Transport};
use fl_core::{Bin, Demand, Distances, Layer, Stop};
use fl_model::State;

use crate::layout::Layout;
use crate::rules::Decisions;

/// Returns `false` only if no flows keep the limits on loads and `decisions`, even with the
/// undecided clients split. Prices show that too, but only as they grow without end.
pub(crate) fn has_split_flows(layout: &Layout, decisions: &Decisions, stop: &Stop) -> bool {
    let (layer, states) = (layout.layer, &decisions.states);
    let mut homes: Vec<Option<usize>> = vec![None; layer.client_count()];
    let mut room: Vec<f64> =
        layout.limits.iter().map(|limits| widest_limit(limits.capacity)).collect();
    let pairs = || {
        decisions
            .pairs
            .iter()
            .map(|it| (it.site as usize, layout.clients.client_at(it.slot as usize), it.serves))
    };
    for (site, client, _) in pairs().filter(|&(.., serves)| serves) {
        homes[client] = Some(site);
        room[site] -= layer.demand(client);
    }
    let mut costs = Array2::from_shape_fn((room.len(), homes.len()), |(site, client)| {
        let may_serve =
            homes[client].map_or(layer.demand(client) <= room[site], |home| home == site);
        if may_serve && layer.cost(site, client).is_some() { 0.0 } else { f64::INFINITY }
    });
    pairs()
        .filter(|&(.., serves)| !serves)
        .for_each(|(site, client, _)| costs[[site, client]] = f64::INFINITY);
    let sites = layout.limits.iter().zip(states).map(|(limits, &state)| {
        let min_load = if state == State::Open { limits.min_load } else { 0.0 };
        Bin { min_load, capacity: limits.capacity, unit_cost: 0.0 }
    });
    let clients = homes.iter().enumerate().map(|(client, home)| {
        let is_optional = home.is_none() && layer.penalty(client).is_some();
        let penalty = if is_optional { 0.0 } else { f64::INFINITY };
        Demand { amount: layer.demand(client), rate: 1.0, penalty, reach: f64::INFINITY }
    });
    let divided = Layer::new(sites.collect(), clients.collect(), Distances::dense(costs));
    let Ok(mut kernel) = Transport::on(&divided) else { return true };
    (0..room.len()).for_each(|site| kernel.set_open(site, states[site] != State::Closed));
    !matches!(kernel.solve(stop), Solved::Infeasible(_))
}
