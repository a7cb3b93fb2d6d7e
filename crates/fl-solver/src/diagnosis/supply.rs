//! Why a network has no plan, where its lanes and its totals show it with no search.

use fl_core::quantity::{exceeds, tidied, total, widest_minimum};
use fl_core::{Infeasibility, Slice, Stop};
use fl_model::network::Case;
use fl_model::{Network, State};

pub(crate) fn find_lack_of_supply(network: &Network, stop: &Stop) -> Option<Infeasibility> {
    let is_large = network.facility_count() * network.problem.client_count() > 1 << 16;
    let mut products =
        (0..network.problem.product_count()).take_while(|_| !(is_large && stop.is_due()));
    products.find_map(|product| {
        let (mut is_supplied, mut unreached) = (Vec::new(), Vec::new());
        network.stages.iter().enumerate().find_map(|(period, stage)| {
            if period == 0 || stage.states != network.stages[period - 1].states {
                is_supplied = supplied_facilities(network, period, product);
                unreached = unreached_clients(network, product, &is_supplied);
            }
            network.cases[network.cases_of(period)].iter().find_map(|case| {
                let reason = lack_of_paths(network, (case, product), &unreached, &is_supplied)
                    .or_else(|| lack_of_capacity(network, (case, product), &is_supplied))?;
                Some(within(network, Slice { period, future: case.future, product }, reason))
            })
        })
    })
}

fn within(network: &Network, slice: Slice, reason: Infeasibility) -> Infeasibility {
    reason
        .within(&network.problem.name_slice([slice.period, slice.future, slice.product].map(Some)))
}

/// By facility: whether it may open and can get `product`.
fn supplied_facilities(network: &Network, period: usize, product: usize) -> Vec<bool> {
    let (arcs, facilities) = (network.arcs(product), 0..network.facility_count());
    let is_usable =
        |at: usize| network.stages[period].states[at] != State::Closed && arcs.is_handled_by(at);
    let mut ends = vec![Vec::new(); facilities.len()];
    (0..network.site_count())
        .filter(|&it| is_usable(it))
        .for_each(|site| arcs.for_each_sender(site, |from, _| ends[from].push(site)));
    let mut is_supplied =
        Vec::from_iter(facilities.clone().map(|at| is_usable(at) && network.nodes[at].is_source));
    let mut waiting = Vec::from_iter(facilities.filter(|&it| is_supplied[it]));
    while let Some(from) = waiting.pop() {
        waiting.extend(
            ends[from].iter().filter(|&&it| !std::mem::replace(&mut is_supplied[it], true)),
        );
    }
    is_supplied
}

fn unreached_clients(network: &Network, product: usize, is_supplied: &[bool]) -> Vec<usize> {
    let (arcs, mut last) = (network.arcs(product), None);
    let is_unreached = |&client: &usize| {
        // Where every lane exists one try is enough, and where few do the walk is short.
        let mut is_reached = last.is_some_and(|from| arcs.lane_to(from, client).is_some());
        if !is_reached {
            arcs.for_each_lane_to(client, |from, _| {
                if is_supplied[from] {
                    (is_reached, last) = (true, Some(from));
                }
            });
        }
        !is_reached
    };
    (0..network.problem.client_count()).filter(is_unreached).collect()
}

/// What a client must get of a product.
fn needed(network: &Network, (case, product): (&Case, usize), client: usize) -> f64 {
    let terms = network
        .client(case, product, client)
        .filter(|&it| network.problem.penalty_of(it).is_none());
    terms.map_or(0.0, |it| it.demand())
}

fn lack_of_paths(
    network: &Network,
    need: (&Case, usize),
    unreached: &[usize],
    is_supplied: &[bool],
) -> Option<Infeasibility> {
    let clients =
        Vec::from_iter(unreached.iter().copied().filter(|&it| needed(network, need, it) > 0.0));
    let names = (!clients.is_empty()).then(|| network.problem.name_clients(&clients))?;
    let is_limited =
        clients.iter().any(|&it| network.problem.clients()[it].max_distance().is_some());
    let message = match (is_supplied.contains(&true), is_limited) {
        (false, _) => format!("nothing that may open makes it, but {names} must be served"),
        (true, true) => format!("no path of lanes reaches {names} within the distance limit"),
        (true, false) => format!("no path of lanes reaches {names}"),
    };
    Some(Infeasibility::new(message).with_clients(clients))
}

fn lack_of_capacity(
    network: &Network,
    need: (&Case, usize),
    is_supplied: &[bool],
) -> Option<Infeasibility> {
    let (problem, product) = (&network.problem, need.1);
    let demand = total((0..problem.client_count()).map(|client| needed(network, need, client)));
    let sources = network
        .nodes
        .iter()
        .zip(is_supplied)
        .filter(|(node, is_supplied)| node.is_source && **is_supplied);
    let load = problem.product_load(product);
    let most = |node: &fl_model::network::Node| {
        node.products[product].unwrap_or(0.0).min(if load > 0.0 {
            node.capacity / load
        } else {
            f64::INFINITY
        })
    };
    let capacity = total(sources.map(|it| most(it.0)));
    // Each facility on the way may take in a little less than it sends.
    let least = (0..network.site_count().min(1000)).fold(demand, |least, _| widest_minimum(least));
    (!problem.products().is_empty() && exceeds(least, capacity)).then(|| {
        let [excess, demand, capacity] = [demand - capacity, demand, capacity].map(tidied);
        Infeasibility::new(format!(
            "demand {demand} exceeds the {capacity} that can be made, by {excess}"
        ))
    })
}
