//! Exact plans from CBC's choice of sites: its own shares are only good to 1e-7.

use fl_core::transport::{Solved, Transport};
use fl_core::{Error, Feature, Plan, Problem, Sourcing, Stop, check};

/// Whether the best shares for a set of sites are a plain transportation problem.
pub(crate) fn is_transportation(problem: &Problem) -> bool {
    let beyond = [
        Feature::UnitCosts,
        Feature::ServiceLevel,
        Feature::SitesInReach,
        Feature::Suppliers,
        Feature::NearestOnly,
    ];
    problem.sourcing() == Sourcing::Split
        && !problem.is_network()
        && !beyond.into_iter().any(|rule| problem.has(rule))
}

/// The best shares for `open` within `radius`, from the integer kernel.
pub(crate) fn best_flows(
    problem: &Problem,
    radius: Option<f64>,
    open: &[usize],
) -> Result<Option<Plan>, Error> {
    let limited = problem.to_builder().map_clients(|_, client| {
        client.with_max_distance(client.max_distance().into_iter().chain(radius).reduce(f64::min))
    });
    let mut transport = Transport::new(&limited.build()?)?;
    open.iter().for_each(|&site| transport.open(site));
    // Not stopped: this is quick beside the search whose result would be lost.
    Ok(match transport.solve(&Stop::never()) {
        Solved::Optimal(flows) => Some(flows.plan()),
        _ => None,
    })
}

/// `start`, if it keeps every rule or can be made to.
pub(crate) fn usable_start(problem: &Problem, start: Option<&Plan>) -> Result<Option<Plan>, Error> {
    let Some(start) = start else { return Ok(None) };
    let is_feasible = |plan: &Plan| check(problem, plan).is_feasible();
    if is_feasible(start) {
        return Ok(Some(start.clone()));
    }
    let has_known_sites = start.open().iter().all(|&site| site < problem.site_count());
    if !is_transportation(problem) || !has_known_sites {
        return Ok(None);
    }
    Ok(best_flows(problem, None, start.open())?.filter(is_feasible))
}
