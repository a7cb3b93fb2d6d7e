//! Where each client might go in a plan of whole assignments that stays near the split flows.

use fl_core::quantity::safe_limit;
use fl_core::{Assignment, Stop};

use crate::bound::Duals;
use crate::layout::Layout;

/// A client chooses among at most this many sites: those of least reduced cost.
const MOST_OPTIONS: usize = 10;

/// About this many clients for each open site get a choice: those that lose least by moving.
const MOVABLE_PER_SITE: usize = 60;

#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    /// A place among the open sites; one past the last stands for going unserved.
    pub(super) bin: u32,
    /// With what it costs to bring the demand to the site.
    pub(super) cost: f64,
    /// The weight that it serves from nearby.
    pub(super) near: f64,
    /// The reduced cost, above the client's least.
    reduced_cost: f64,
}

pub(super) struct Options {
    /// By client, the least reduced cost first. None is empty.
    pub(super) choices: Vec<Vec<Choice>>,
    /// By client: the choice that the flows use most.
    pub(super) rounded: Vec<Choice>,
    /// The reduced cost of the few clients that have to move.
    pub(super) typical_loss: f64,
}

impl Options {
    /// Pairs whose reduced cost exceeds `gap` cannot be in a better plan, and are left out. Returns
    /// `None` if some client fits nowhere, or `stop` comes first.
    pub(super) fn new(
        layout: &Layout,
        duals: &Duals,
        flows: &[Assignment],
        gap: f64,
        stop: &Stop,
    ) -> Option<Self> {
        let open: Vec<usize> = duals.sites.iter().map(|&(site, _)| site).collect();
        let inflow_prices: Vec<f64> =
            open.iter().map(|&site| duals.inflow_price(layout, site)).collect();
        let homes = homes(layout, flows);
        let mut ranked = Vec::new();
        let mut choices = Vec::with_capacity(layout.clients.len());
        for (client, &home) in homes.iter().enumerate() {
            rank(layout, duals, &inflow_prices, (client, home), &mut ranked);
            if ranked.is_empty() || (client % 4096 == 4095 && stop.is_due()) {
                return None;
            }
            choices.push(ranked.clone());
        }
        let runners_up = choices.iter().filter_map(|choices| Some(choices.get(1)?.reduced_cost));
        let mut losses: Vec<f64> = runners_up
            .filter(|&reduced_cost| reduced_cost > 1e-9 * layout.clients.cost_unit)
            .collect();
        losses.sort_unstable_by(f64::total_cmp);
        let limit = losses
            .get(MOVABLE_PER_SITE * open.len())
            // A flow row may need any client to move.
            .filter(|_| layout.clients.flow_row.is_none())
            .map_or(gap, |&reduced_cost| reduced_cost.min(gap))
            .max(0.0);
        choices
            .iter_mut()
            .for_each(|choices| choices.retain(|choice| choice.reduced_cost <= limit));
        losses.truncate(3 * open.len());
        let typical_loss = match losses.len() {
            0 => layout.clients.cost_unit,
            count => losses.iter().sum::<f64>() / count as f64,
        };
        let round = |(choices, home): (&Vec<Choice>, &Option<usize>)| {
            let is_home = |choice: &&Choice| open.get(choice.bin as usize) == home.as_ref();
            *choices.iter().find(is_home).unwrap_or(&choices[0])
        };
        let rounded = choices.iter().zip(&homes).map(round).collect();
        Some(Self { rounded, choices, typical_loss })
    }
}

fn rank(
    layout: &Layout,
    duals: &Duals,
    inflow_prices: &[f64],
    (client, home): (usize, Option<usize>),
    ranked: &mut Vec<Choice>,
) {
    let (layer, demand) = (layout.layer, layout.layer.demand(client));
    ranked.clear();
    let sites = if duals.waived.binary_search(&client).is_ok() { &[][..] } else { &duals.sites };
    for (bin, (&(site, price), inflow_price)) in (0..).zip(sites.iter().zip(inflow_prices)) {
        let inbound = if demand > 0.0 { demand * inflow_price } else { 0.0 };
        let fits = demand <= safe_limit(layout.limits[site].capacity) && inbound.is_finite();
        let Some(cost) = layer.cost(site, client).filter(|_| fits) else { continue };
        let near =
            layout.model.flow_row.as_ref().map_or(0.0, |row| row.coefficient(layer, site, client));
        let reduced_cost = cost + demand * price - duals.flow_price * near;
        ranked.push(Choice { bin, cost: cost + inbound, near, reduced_cost });
    }
    let unserved =
        |cost| Choice { bin: duals.sites.len() as u32, cost, near: 0.0, reduced_cost: cost };
    ranked.extend(layer.penalty(client).map(unserved));
    // Objectives without service costs tie everywhere, and all clients must not pick the same few.
    let remoteness = |choice: &Choice| match duals.sites.get(choice.bin as usize).map(|open| open.0)
    {
        site if site == home => f64::NEG_INFINITY,
        site => site.and_then(|site| layer.allowed_distance(site, client)).unwrap_or(f64::INFINITY),
    };
    let by_reduced_cost = |a: &Choice, b: &Choice| {
        a.reduced_cost
            .total_cmp(&b.reduced_cost)
            .then_with(|| remoteness(a).total_cmp(&remoteness(b)))
    };
    if ranked.len() > MOST_OPTIONS {
        ranked.select_nth_unstable_by(MOST_OPTIONS, by_reduced_cost);
        ranked.truncate(MOST_OPTIONS);
    }
    ranked.sort_unstable_by(by_reduced_cost);
    let least = ranked.first().map_or(0.0, |choice| choice.reduced_cost);
    ranked.iter_mut().for_each(|choice| choice.reduced_cost -= least);
}

/// By client: the site that serves most of it, if any does.
fn homes(layout: &Layout, flows: &[Assignment]) -> Vec<Option<usize>> {
    let (mut homes, mut shares) =
        (vec![None; layout.clients.len()], vec![0.0; layout.clients.len()]);
    for &Assignment { site, client, share, .. } in flows {
        if share > shares[client] {
            (homes[client], shares[client]) = (Some(site), share);
        }
    }
    homes
}
