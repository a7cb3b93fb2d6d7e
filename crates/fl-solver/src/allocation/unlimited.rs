//! With no limit on any load, each client simply takes its cheapest open site.

use fl_core::quantity::total;
use fl_core::{Assignment, Stop};

use super::restated::Flow;
use super::verdict::Verdict;
use crate::bound::Duals;
use crate::layout::Layout;

/// A look-up in the spatial index, for each client.
pub(super) const WORK_PER_CLIENT: u64 = 1000;

/// The flows from `open`, with no rule on them but the pairs' own.
pub(super) fn cheapest_flows(
    layout: &Layout,
    open: &[usize],
    stop: &Stop,
) -> Result<Flow, Verdict> {
    let (demands, (sites, suppliers)) = (layout.layer.demands(), layout.model.by_tier(open));
    let choices = layout.model.choices(&sites, stop).ok_or(Verdict::Undecided)?;
    let cost = |client: usize| choices[client].cost.min(demands[client].penalty);
    let clients = || 0..choices.len();
    let stranded: Vec<usize> = clients().filter(|&client| cost(client) == f64::INFINITY).collect();
    if !stranded.is_empty() {
        return Err(Verdict::Short(stranded));
    }
    let served = clients().filter(|&client| choices[client].cost == cost(client));
    let unpriced = |facilities: Vec<usize>| facilities.into_iter().map(|it| (it, 0.0)).collect();
    Ok(Flow {
        assignments: served.map(|client| Assignment::whole(choices[client].site, client)).collect(),
        cost: total(clients().map(cost)),
        near: 0.0,
        duals: Duals { sites: unpriced(sites), suppliers: unpriced(suppliers), ..Duals::default() },
    })
}
