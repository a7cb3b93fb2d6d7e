//! With no limit on any load, each client simply takes its cheapest open site.

use fl_core::Stop;
use fl_core::quantity::total;

use super::restated::Flow;
use super::verdict::Verdict;
use crate::among_sites::cheapest_assignments;
use crate::bound::Duals;
use crate::model::Model;

/// A look-up in the spatial index, for each client.
pub(super) const WORK_PER_CLIENT: u64 = 1000;

/// The flows from `open`, with no rule on them but the pairs' own.
pub(super) fn cheapest_flows(model: &Model, open: &[usize], stop: &Stop) -> Result<Flow, Verdict> {
    let (problem, (sites, suppliers)) = (model.problem, model.by_tier(open));
    let choices =
        cheapest_assignments(problem, &sites, || stop.is_due()).ok_or(Verdict::Undecided)?;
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
