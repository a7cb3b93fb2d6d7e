//! The objectives that are more than a cost on each site, pair and unserved client.

use std::sync::Arc;

use fl_core::{Curve, Demand, Feature, Objective, Problem, Stop};
use rayon::prelude::*;

use crate::compile::backup;
use crate::model::Model;
use crate::set_cost::{Market, SetCost};

/// Restates `model`, which has the problem's rules, for its objective. Returns `None` if it takes
/// long and `stop` comes first.
pub(crate) fn restate(mut model: Model, problem: &Problem, stop: &Stop) -> Option<Model> {
    let (sites, clients) = (Vec::from_iter(0..model.site_count()), problem.client_count());
    model.set_cost = match problem.objective() {
        Objective::Dispersion => problem.site_distances().map(SetCost::Dispersion),
        Objective::MarketShare => Some(SetCost::Capture(Arc::new(market(problem)))),
        _ => None,
    };
    if model.set_cost.is_some() {
        model.layer = model.layer.select(&sites, &[]);
    } else if problem.objective() == Objective::Backup {
        // Each client gets a shadow, which has no load, and is served only where two sites are in reach.
        let twice = model.layer.select(&sites, &Vec::from_iter((0..clients).chain(0..clients)));
        model.layer = twice.map_demands(|at, demand| match at.checked_sub(clients) {
            Some(client) => {
                Demand { amount: 0.0, penalty: problem.clients()[client].weight(), ..demand }
            }
            None => demand,
        });
        if let Some(row) = &mut model.flow_row {
            row.weights = row.weights.iter().copied().chain(vec![0.0; clients]).collect();
        }
        let rows = backup(&model, clients..2 * clients, 2, stop)?;
        model.rows.extend(rows.into_iter().map(Arc::new));
    } else if let Curve::Ramp(_, none) = model.layer.distances().curve()
        && !(model.layer.has_min_loads() || problem.has(Feature::ServiceLevel))
    {
        // Nothing is gained by a trip that counts for nothing.
        model = model.within(none.next_down());
    }
    Some(model)
}

fn market(problem: &Problem) -> Market {
    let (layer, sites) = (problem.layer(), problem.sites());
    let mut market = Market {
        weights: problem.clients().iter().map(|client| client.weight()).collect(),
        rivals: Vec::new(),
        distances: layer.distances().clone(),
        reaches: layer.demands().iter().map(|demand| demand.reach).collect(),
        attractions: sites.iter().map(|site| site.attraction().ln()).collect(),
        decay: problem.decay(),
    };
    let rivals = Vec::from_iter((0..sites.len()).filter(|&site| sites[site].is_competitor()));
    let clients = (0..layer.client_count()).into_par_iter().with_min_len(1024);
    market.rivals = clients.map(|client| market.joint_draw(&rivals, client)).collect();
    market
}
