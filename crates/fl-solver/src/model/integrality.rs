//! Whether the optimum is a whole number, so that a bound may be rounded up.

use fl_core::{Feature, Metric, Objective, Problem, Sourcing};

/// Whether some best plan for any set of sites costs a whole number. `has_loads` says that a limit on
/// a load can bind.
pub(super) fn has_whole_optimum(problem: &Problem, has_loads: bool) -> bool {
    if !(0..problem.site_count()).all(|site| is_whole(problem.fixed_cost(site))) {
        return false;
    }
    let is_single = problem.sourcing() == Sourcing::Single;
    if problem.has(Feature::Suppliers) {
        problem.objective() == Objective::FewestSites
    } else if is_single || !(has_loads || problem.has(Feature::ServiceLevel)) {
        are_costs_multiples(problem, |_| 1.0)
    } else {
        is_service_free(problem)
            || (!problem.has(Feature::ServiceLevel)
                && has_whole_flows(problem)
                && are_costs_multiples(problem, |client| problem.demand(client).max(1.0)))
    }
}

fn is_whole(value: f64) -> bool {
    value.abs() < 1e12 && value == (value as i64) as f64
}

fn is_service_free(problem: &Problem) -> bool {
    !problem.has(Feature::UnitCosts)
        && (0..problem.client_count()).all(|client| {
            problem.cost_per_distance(client) == 0.0
                && problem.penalty(client).is_none_or(|penalty| penalty == 0.0)
        })
}

/// With whole demands and limits, the transportation problem has whole optimal flows.
fn has_whole_flows(problem: &Problem) -> bool {
    let total_demand = problem.total_demand();
    (0..problem.client_count()).all(|client| is_whole(problem.demand(client)))
        && (0..problem.site_count()).all(|site| {
            let capacity = problem.capacity(site);
            is_whole(problem.min_load(site)) && (capacity >= total_demand || is_whole(capacity))
        })
}

/// Whether each client's costs and penalty are whole multiples of its `unit`, which is whole.
fn are_costs_multiples(problem: &Problem, unit: impl Fn(usize) -> f64) -> bool {
    let is_multiple = |cost: f64, client: usize| is_whole(cost) && is_whole(cost / unit(client));
    let clients = || 0..problem.client_count();
    let is_distance_all = !problem.has(Feature::UnitCosts);
    let metric = problem.distances().geometry().map(|points| points.metric());
    let pairs_are_whole = || match metric.filter(|_| is_distance_all) {
        _ if is_distance_all
            && clients().all(|client| problem.cost_per_distance(client) == 0.0) =>
        {
            true
        }
        Some(
            Metric::RoundedEuclidean
            | Metric::CeilingEuclidean
            | Metric::FloorEuclidean
            | Metric::PseudoEuclidean,
        ) => clients().all(|client| is_multiple(problem.cost_per_distance(client), client)),
        _ => (0..problem.site_count()).all(|site| {
            let mut all_whole = true;
            problem.for_each_client(site, |client, cost| all_whole &= is_multiple(cost, client));
            all_whole
        }),
    };
    clients().all(|client| problem.penalty(client).is_none_or(|cost| is_multiple(cost, client)))
        && pairs_are_whole()
}

#[cfg(test)]
mod tests {
    use fl_core::ndarray::array;
    use fl_core::{Client, Site};

    use super::*;

    /// One client, whose whole demand costs 6 at the first site and `second` at the other.
    fn split(demand: f64, capacity: f64, second: f64) -> Problem {
        let sites = vec![Site::new(1.0).with_capacity(capacity); 2];
        Problem::from_costs(sites, vec![Client::new(demand)], array![[6.0], [second]]).unwrap()
    }

    #[test]
    fn split_demand_needs_whole_flows_and_whole_costs_for_a_unit() {
        // The optima are 2 + 4 + 3, 2 + 4 + 7/3, 2 + 5 + 1.5 and 2 + 4.8 + 3.
        assert!(has_whole_optimum(&split(3.0, 2.0, 9.0), true));
        assert!(!has_whole_optimum(&split(3.0, 2.0, 7.0), true));
        assert!(!has_whole_optimum(&split(3.0, 2.5, 9.0), true));
        assert!(!has_whole_optimum(&split(2.5, 2.0, 15.0), true));
    }

    #[test]
    fn a_count_of_sites_is_whole_however_clients_are_split() {
        let problem = split(2.5, 1.7, 7.5).to_builder().objective(Objective::FewestSites);
        assert!(has_whole_optimum(&problem.build().unwrap(), true));
    }
}
