//! Under single sourcing the relaxation's own assignment is sometimes a plan, or nearly one: each
//! client goes to the site that took it most often, or else to the cheapest with room.

use fl_core::quantity::safe_limit;
use fl_core::{Assignment, Plan};

use super::planner::Planner;
use crate::bound::Volume;
use crate::rules::Decisions;

pub(super) fn try_assignment(
    planner: &Planner,
    open: &[usize],
    volume: &Volume,
    decisions: &Decisions,
) {
    let (layout, layer) = (planner.layout, planner.layout.layer);
    let (sites, _) = layout.model.by_tier(open);
    let mut room = vec![f64::NEG_INFINITY; layout.site_count()];
    sites.iter().for_each(|&site| room[site] = safe_limit(layout.limits[site].capacity));
    let mut homes: Vec<Option<usize>> = vec![None; layout.clients.len()];
    for (slot, site) in pairs_by_frequency(volume, decisions) {
        let (client, site) = (layout.clients.client_at(slot as usize), site as usize);
        if homes[client].is_none() && layer.demand(client) <= room[site] {
            homes[client] = Some(site);
            room[site] -= layer.demand(client);
        }
    }
    let mut cost = layout.fixed_cost_of(&sites);
    for (client, home) in homes.iter_mut().enumerate() {
        if let Some(site) = *home {
            cost += layer.cost(site, client).unwrap_or(f64::INFINITY);
            continue;
        }
        let (demand, mut least) =
            (layer.demand(client), layer.penalty(client).unwrap_or(f64::INFINITY));
        for &site in sites.iter().filter(|&&site| demand <= room[site]) {
            if let Some(cost) = layer.cost(site, client).filter(|&cost| cost < least) {
                (least, *home) = (cost, Some(site));
            }
        }
        home.inspect(|&site| room[site] -= demand);
        cost += least;
    }
    if cost.is_finite() && planner.context.store.is_beaten_by(cost) {
        let served =
            homes.iter().enumerate().filter_map(|(j, home)| Some(Assignment::whole((*home)?, j)));
        planner.offer_assignments(Plan::new(sites, served), open);
    }
}

/// The `(slot, site)` pairs that are decided, and then those that the relaxation took most often.
fn pairs_by_frequency(volume: &Volume, decisions: &Decisions) -> impl Iterator<Item = (u32, u32)> {
    let mut ranked = volume.pair_shares();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let decided =
        decisions.pairs.iter().filter(|pair| pair.serves).map(|pair| (pair.slot, pair.site));
    decided.chain(ranked.into_iter().map(|(pair, _)| pair))
}
