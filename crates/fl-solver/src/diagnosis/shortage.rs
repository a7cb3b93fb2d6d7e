//! Why a problem has no plan, where that can be told without a search.

use fl_core::quantity::{exceeds, widest_minimum};
use fl_core::transport::{Solved, Transport};
use fl_core::{Feature, Infeasibility, Problem, SiteStatus, Stop, find_obvious_infeasibility};
use fl_model::Model;

use crate::presolve::unfillable_sites;

pub(crate) fn find_shortage(
    problem: &Problem,
    model: &Model,
    stop: &Stop,
) -> Option<Infeasibility> {
    if let Some(reason) = find_plain_shortage(problem, stop) {
        return Some(reason);
    }
    let unfillable = Some(unfillable_sites(model, stop)).filter(|sites| !sites.is_empty())?;
    let rest = problem.to_builder().map_sites(|position, site| {
        match unfillable.binary_search(&position) {
            Ok(_) if site.status() == SiteStatus::Candidate => {
                site.with_status(SiteStatus::Forbidden)
            }
            _ => site,
        }
    });
    let rest = rest.build().ok()?;
    let (reason, first) = (find_plain_shortage(&rest, stop)?, problem.site_label(unfillable[0]));
    let cause = match unfillable.len() - 1 {
        0 => format!("site {first} has less demand in reach than its minimum load, and without it"),
        more => format!(
            "site {first} and {more} more have less demand in reach than their minimum loads, \
             and without them"
        ),
    };
    let reason = Infeasibility::new(format!("{cause} {reason}"))
        .with_sites([&unfillable, reason.sites()].concat())
        .with_clients(reason.clients().to_vec());
    Some(reason)
}

fn find_plain_shortage(problem: &Problem, stop: &Stop) -> Option<Infeasibility> {
    let has_loads = problem.has(Feature::Capacities) || problem.has(Feature::MinimumLoads);
    // With every pair allowed, the totals have said all that a cut could.
    let may_have_cut = || has_loads && problem.has(Feature::AbsentPairs);
    find_obvious_infeasibility(problem)
        .or_else(|| may_have_cut().then(|| find_cut(problem, stop))?)
}

/// Finds clients that outweigh all the sites in their reach, or required sites whose minimum loads
/// outweigh all the clients in theirs.
fn find_cut(problem: &Problem, stop: &Stop) -> Option<Infeasibility> {
    // A site that need not open imposes no minimum.
    let loosened = problem.to_builder().map_sites(|position, site| {
        if problem.must_open(position) { site } else { site.with_min_load(0.0) }
    });
    let mut transport = Transport::new(&loosened.build().ok()?).ok()?;
    for (position, site) in problem.sites().iter().enumerate() {
        let can_open = !exceeds(widest_minimum(site.min_load()), problem.capacity(position));
        transport.set_open(position, can_open && site.status() != SiteStatus::Forbidden);
    }
    match transport.solve(stop) {
        Solved::Infeasible(shortfall) => Some(shortfall.explain()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use fl_core::ndarray::array;
    use fl_core::{Client, Site};

    use super::*;

    #[test]
    fn a_site_that_cannot_reach_its_minimum_load_is_named() {
        let sites = vec![Site::new(0.0).with_min_load(2.0); 2];
        let costs =
            array![[1.0, 1.0, 1.0, 1.0], [1.0, f64::INFINITY, f64::INFINITY, f64::INFINITY]];
        let problem = Problem::from_costs(sites, vec![Client::new(1.0); 4], costs).unwrap();
        assert_eq!(find_shortage(&problem, &Model::compile(&problem), &Stop::never()), None);

        let both = problem.to_builder().open(2).build().unwrap();
        let reason = find_shortage(&both, &Model::compile(&both), &Stop::never()).unwrap();
        assert_eq!(
            reason.to_string(),
            "site 2 has less demand in reach than its minimum load, \
             and without it 2 sites must open, but only 1 can"
        );
        assert_eq!(reason.sites(), [1]);
    }
}
