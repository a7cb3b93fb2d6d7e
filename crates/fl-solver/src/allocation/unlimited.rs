//! With no limit on any load, each client simply takes its cheapest open site.

use fl_core::quantity::total;
use fl_core::{Assignment, Stop};
use rayon::prelude::*;

use super::restated::Flow;
use super::verdict::Verdict;
use crate::among_sites::among_sites;
use crate::bound::Duals;
use crate::model::Model;

/// The clients between looks at the clock.
const BATCH: usize = 1024;

/// A look-up in the spatial index, for each client.
pub(super) const WORK_PER_CLIENT: u64 = 1000;

/// The flows from `open`, with no rule on them but the pairs' own.
pub(super) fn cheapest_flows(model: &Model, open: &[usize], stop: &Stop) -> Result<Flow, Verdict> {
    let (problem, (sites, suppliers)) = (model.problem, model.by_tier(open));
    let among = among_sites(problem, &sites).ok_or(Verdict::Undecided)?;
    let choose = |client: usize| {
        let unserved = (None, problem.penalty(client).unwrap_or(f64::INFINITY));
        let cheapest = among.cheapest_sites(client, 1).pop().filter(|pair| pair.1 <= unserved.1);
        cheapest
            .map_or(unserved, |(place, cost)| (Some(Assignment::whole(sites[place], client)), cost))
    };
    let batch = |first: usize| {
        (!stop.is_due())
            .then(|| (first..model.clients.len().min(first + BATCH)).map(choose).collect())
    };
    let batches: Option<Vec<Vec<_>>> =
        (0..model.clients.len()).into_par_iter().step_by(BATCH).map(batch).collect();
    let choices = batches.ok_or(Verdict::Undecided)?.concat();
    let stranded: Vec<usize> =
        (0..choices.len()).filter(|&client| choices[client].1 == f64::INFINITY).collect();
    if !stranded.is_empty() {
        return Err(Verdict::Short(stranded));
    }
    let unpriced = |facilities: Vec<usize>| facilities.into_iter().map(|it| (it, 0.0)).collect();
    Ok(Flow {
        assignments: choices.iter().filter_map(|choice| choice.0).collect(),
        cost: total(choices.iter().map(|choice| choice.1)),
        near: 0.0,
        duals: Duals { sites: unpriced(sites), suppliers: unpriced(suppliers), ..Duals::default() },
    })
}
