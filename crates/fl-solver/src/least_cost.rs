//! Every objective but the center: restates the problem where that makes it easier, and searches.

use fl_core::{Error, Feature, Problem, Sourcing};

use crate::search::{Brief, Findings, minimise};
use crate::{coarse, starved, thinning};

/// The effort that the split problem gets before single sourcing is taken on.
const SPLIT_EFFORT: u64 = 1_500_000_000;

/// The plan that it finds is one of `problem`.
pub(crate) fn solve(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let reduced = starved::forbid(problem)?;
    let problem = reduced.as_ref().map_or(problem, |(reduced, _)| reduced);
    match problem.distances().geometry() {
        Some(geometry) if thinning::may_overflow(problem) => {
            thinning::solve(problem, geometry, thinning::MOST_TILES, brief)
        }
        _ => solve_with_all_sites(problem, brief),
    }
}

pub(crate) fn solve_with_all_sites(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    if problem.sourcing() == Sourcing::Split {
        return solve_split(problem, brief);
    }
    if let Some(equivalent) = with_whole_flows(problem)? {
        return solve_split(&equivalent, brief);
    }
    // Split demand is a quick relaxation, and its sites are a good start.
    let split = problem.to_builder().sourcing(Sourcing::Split).build()?;
    let stop = brief.stop_after_share(1.0 / 3.0);
    let report = |_, bound, nodes| (brief.report)(f64::INFINITY, bound, nodes);
    let effort_limit = SPLIT_EFFORT.min(brief.effort_limit);
    let gap = brief.gap.max(1e-4);
    let relaxed =
        solve_split(&split, Brief { stop: &stop, effort_limit, gap, report: &report, ..brief })?;
    if relaxed.bound == f64::INFINITY {
        return Ok(relaxed);
    }
    let starts: Vec<_> =
        brief.starts.iter().copied().chain(relaxed.best.as_ref().map(|best| &*best.plan)).collect();
    minimise(problem, Brief { starts: &starts, bound: relaxed.bound, ..brief })
}

fn solve_split(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let coarse = coarse::find_start(problem, brief)?;
    let starts: Vec<_> = brief.starts.iter().copied().chain(&coarse).collect();
    minimise(problem, Brief { starts: &starts, ..brief })
}

/// Single sourcing costs nothing where loads are unlimited, or where all demands are equal and
/// limits can count clients: the kernel's flows are then whole. Returns that split problem.
fn with_whole_flows(problem: &Problem) -> Result<Option<Problem>, Error> {
    let split = problem.to_builder().sourcing(Sourcing::Split);
    if !problem.has(Feature::Capacities) && !problem.has(Feature::MinimumLoads) {
        return split.map_sites(|_, site| site.with_capacity(None)).build().map(Some);
    }
    let mut demands = problem.clients().iter().map(|client| client.demand()).filter(|&d| d > 0.0);
    let Some(unit) = demands.next().filter(|&unit| demands.all(|demand| demand == unit)) else {
        return Ok(None);
    };
    let rounding = crate::model::QUANTITY_ROUNDING;
    let most = problem.client_count() as f64 + 1.0;
    let counted = split
        .map_clients(|_, client| client.with_demand(client.demand() / unit))
        .map_sites(|_, site| {
            let capacity =
                site.capacity().map(|limit| (limit / unit * (1.0 + rounding)).floor().min(most));
            site.with_capacity(capacity)
                .with_min_load((site.min_load() / unit * (1.0 - rounding)).ceil().min(most))
        });
    counted.build().map(Some)
}
