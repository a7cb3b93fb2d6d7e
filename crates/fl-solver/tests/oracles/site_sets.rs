//! Problems of many blocks against every set of sites, each priced by the transportation solver.

use fl_core::transport::Transport;
use fl_core::{Feature, Objective, Problem, Stop};
use fl_solver::{Settings, solve};
use fl_testkit::{Family, RULES, allowed_sets, scattered};

use crate::{assert_proves, seeds};

pub(crate) fn optimum(problem: &Problem) -> Option<f64> {
    let mut transport = Transport::new(problem).unwrap();
    let costs = allowed_sets(problem).filter_map(|open| {
        (0..open.len()).for_each(|site| transport.set_open(site, open[site]));
        let fixed: f64 = (0..open.len()).filter(|&i| open[i]).map(|i| problem.fixed_cost(i)).sum();
        Some(fixed + transport.solve(&Stop::never()).flows()?.cost())
    });
    costs.min_by(f64::total_cmp).map(|cost| problem.objective_from_cost(cost))
}

#[test]
fn mixed_features_with_split_demand() {
    let beyond_the_kernel = [Feature::ServiceLevel, Feature::SitesInReach, Feature::Suppliers];
    let rules: Vec<_> =
        RULES.iter().copied().filter(|it| !beyond_the_kernel.contains(it)).collect();
    let family = Family::new(1..=9, 1..=70).split_only().with_rules(&rules);
    for seed in seeds(500) {
        let problem = family.draw(seed).problem;
        if problem.objective() != Objective::Center {
            let outcome = solve(&problem, &Settings::default()).unwrap();
            assert_proves(&problem, &outcome, optimum(&problem), seed);
        }
    }
}

#[test]
fn tight_capacities() {
    for seed in seeds(20) {
        let problem = scattered(seed, 12, 60, 1.5 + (seed % 4) as f64);
        let outcome = solve(&problem, &Settings::default()).unwrap();
        assert_proves(&problem, &outcome, optimum(&problem), seed);
    }
}
