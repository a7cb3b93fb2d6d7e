//! Each client's nearest sites, in order.

use fl_core::Bin;
use fl_model::{Model, State};
use fl_search::Clock;
use rayon::prelude::*;

/// The lists of all the clients hold no more than about this, unless each is very short.
const MOST_ENTRIES: usize = 12_000_000;

/// A list is as long as would hold this many open sites, were they evenly spread.
const OPEN_IN_LIST: usize = 5;
const SHORTEST: usize = 24;

/// One site on a client's list.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    /// Of all the client, with its goods from the cheapest supplier.
    pub(crate) cost: f64,
    pub(crate) site: u32,
    /// Whether the next site is just as near.
    pub(crate) is_tied: bool,
    /// Whether the pair counts in the flow row.
    pub(crate) is_near: bool,
}

pub(crate) struct List {
    pub(crate) entries: Box<[Entry]>,
    /// No site that is left off the list costs less. It is infinite if there is none.
    pub(crate) beyond: f64,
}

pub(crate) struct Lists {
    pub(crate) by_client: Vec<List>,
    /// By site: each client that lists it, and where.
    pub(crate) by_site: Vec<Vec<(u32, u32)>>,
    /// The least that the suppliers' fixed costs come to.
    pub(crate) supplier_cost: f64,
    /// No plan costs more.
    pub(crate) ceiling: f64,
}

impl Lists {
    /// Returns `None` if the clock is over first.
    pub(crate) fn new(model: &Model, expected: usize, clock: &Clock) -> Option<Self> {
        let (layer, sites) = (&model.layer, Vec::from_iter(model.usable_sites()));
        let length = (OPEN_IN_LIST * sites.len() / expected.max(1))
            .min(MOST_ENTRIES / layer.client_count().max(1))
            .max(SHORTEST);
        let usable = || model.suppliers().filter(|&it| model.states[it] != State::Closed);
        let inbound = |site: usize, pick: fn(f64, f64) -> f64| {
            let costs = model
                .supply
                .iter()
                .flat_map(|supply| usable().map(|it| supply.costs[it - model.site_count()][site]));
            costs.filter(|cost| cost.is_finite()).reduce(pick).unwrap_or(0.0)
        };
        let [cheapest, dearest] = [f64::min, f64::max]
            .map(|pick| Vec::from_iter(sites.iter().map(|&site| inbound(site, pick))));
        let among = layer
            .among(&sites)
            .map_bins(|at, bin| Bin { unit_cost: bin.unit_cost + cheapest[at], ..bin });
        let surcharge =
            dearest.iter().zip(&cheapest).map(|(most, least)| most - least).fold(0.0, f64::max);
        let list = |client: usize| {
            (!client.is_multiple_of(256) || !model.is_late(clock.stop())).then_some(())?;
            let mut found = Vec::new();
            among.distances().for_each_site_within(client, among.reach(client), |at, distance| {
                found.push((distance, at))
            });
            let cost = |&(distance, at): &(f64, usize)| among.cost_at(at, client, distance);
            let most = found.iter().map(cost).chain(layer.penalty(client)).fold(0.0, f64::max);
            let order =
                |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            let kept = length.min(found.len());
            if kept < found.len() {
                found.select_nth_unstable_by(kept, order);
            }
            found[..kept].sort_unstable_by(order);
            let entry = |at: usize| Entry {
                cost: cost(&found[at]),
                site: sites[found[at].1] as u32,
                is_tied: found.get(at + 1).is_some_and(|next| next.0 == found[at].0),
                is_near: model.flow_row.as_ref().is_some_and(|row| found[at].0 <= row.radius),
            };
            let beyond = found[kept..].iter().map(cost).fold(f64::INFINITY, f64::min);
            Some((
                List { entries: (0..kept).map(entry).collect(), beyond },
                most + surcharge * layer.demand(client),
            ))
        };
        let listed: Option<Vec<(List, f64)>> =
            (0..layer.client_count()).into_par_iter().with_min_len(256).map(list).collect();
        let (by_client, dearest): (Vec<List>, Vec<f64>) = listed?.into_iter().unzip();
        let mut by_site = vec![Vec::new(); model.site_count()];
        for (client, list) in by_client.iter().enumerate() {
            (0..)
                .zip(&list.entries)
                .for_each(|(at, it)| by_site[it.site as usize].push((client as u32, at)));
        }
        clock.charge(20 * (sites.len() * by_client.len()) as u64);
        let least_paid = |it: usize| {
            if model.states[it] == State::Open { model.costs[it] } else { model.costs[it].min(0.0) }
        };
        let ceiling: f64 = model.costs.iter().map(|cost| cost.max(0.0)).chain(dearest).sum();
        Some(Self {
            by_client,
            by_site,
            supplier_cost: usable().map(least_paid).sum(),
            ceiling: ceiling * (1.0 + 1e-6),
        })
    }
}
