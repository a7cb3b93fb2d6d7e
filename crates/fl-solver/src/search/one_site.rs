//! Where at most one site opens, each is simply priced. The relaxation would be slow to tell the best
//! from its neighbours.

use fl_core::Stop;
use fl_core::quantity::total;
use fl_model::{Claim, Model};
use rayon::prelude::*;

use crate::job::Job;

const SOURCE: &str = "pricing each site alone";

/// About a second of work.
const MOST_PAIRS: usize = 1 << 29;

/// Leaves the store open only if other rules rule the best site out.
pub(super) fn price_each(job: &Job) {
    let (model, stop) = (job.model(), job.clock.stop());
    let is_suited = model.max_open == 1 && model.layer.distances().pair_count() <= MOST_PAIRS;
    let penalties = || model.layer.demands().iter().map(|demand| demand.penalty);
    if let Some((cost, site)) = is_suited.then(|| cheapest_site(model, stop)).flatten() {
        let of_none = if model.min_open > 0 { f64::INFINITY } else { total(penalties()) };
        model.serve_from_cheapest(&[site], stop).and_then(|plan| job.store.offer(plan, SOURCE));
        job.store.raise(Claim::OnAll(cost.min(of_none)), SOURCE);
    }
}

/// The least that any one site costs if only the pairs limit it, and that site. After presolve, a
/// supply only adds to that.
fn cheapest_site(model: &Model, stop: &Stop) -> Option<(f64, usize)> {
    let cost = |costs: &mut Vec<f64>, site: usize| {
        (!stop.is_due()).then_some(())?;
        costs.clear();
        costs.extend(model.layer.demands().iter().map(|demand| demand.penalty));
        model.layer.for_each_client(site, |client, cost| costs[client] = costs[client].min(cost));
        Some((total(costs.iter().copied().chain([model.costs[site]])), site))
    };
    let usable = Vec::from_iter(model.usable_sites()).into_par_iter();
    let costs: Vec<(f64, usize)> = usable.map_init(Vec::new, cost).collect::<Option<_>>()?;
    costs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}
