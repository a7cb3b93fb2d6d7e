//! Tiny problems against every way of handing out their demand, one quantum at a time.

use std::collections::HashMap;

use fl_core::{Objective, Problem, SiteStatus, Sourcing};
use fl_solver::{Settings, solve};

use crate::families::{Drawn, Size, draw};
use crate::{assert_proves, seeds};

const SIZE: Size = Size { sites: 4, clients: 6, demand: 3 };

/// Each site's load in quanta, or `None` while it serves nobody.
type Loads = [Option<u8>; SIZE.sites];

/// The best value of the assignments that give each set of loads.
fn hand_out(Drawn { problem, quantum }: &Drawn) -> HashMap<Loads, f64> {
    let is_center = problem.objective() == Objective::Center;
    let start = if is_center { f64::NEG_INFINITY } else { 0.0 };
    let mut best = HashMap::from([([None; SIZE.sites], start)]);
    for client in 0..problem.client_count() {
        let quanta = (problem.demand(client) / quantum).round() as u8;
        let parts = if problem.sourcing() == Sourcing::Single { 1 } else { quanta.max(1) };
        for _ in 0..parts {
            let mut next: HashMap<Loads, f64> = HashMap::new();
            let mut keep = |loads, value: f64| {
                next.entry(loads).and_modify(|best| *best = best.min(value)).or_insert(value);
            };
            for (&loads, &value) in &best {
                if let Some(penalty) = problem.penalty(client) {
                    keep(loads, value + penalty / f64::from(parts));
                }
                for site in 0..problem.site_count() {
                    let Some(distance) = problem.allowed_distance(site, client) else { continue };
                    let cost = problem.cost(site, client).unwrap() / f64::from(parts);
                    let mut loads = loads;
                    *loads[site].get_or_insert(0) += quanta / parts;
                    keep(loads, if is_center { value.max(distance) } else { value + cost });
                }
            }
            best = next;
        }
    }
    best
}

/// Every set of sites that keeps the count and the statuses.
pub(crate) fn allowed_sets(problem: &Problem) -> impl Iterator<Item = Vec<bool>> {
    let sites = problem.sites();
    let sets =
        (0..1u32 << sites.len()).map(|bits| (0..sites.len()).map(|i| bits >> i & 1 == 1).collect());
    sets.filter(|open: &Vec<bool>| {
        let count = open.iter().filter(|&&is_open| is_open).count();
        let banned = |is_open| if is_open { SiteStatus::Forbidden } else { SiteStatus::Required };
        (problem.min_open()..=problem.max_open().unwrap_or(count)).contains(&count)
            && sites.iter().zip(open).all(|(site, &is_open)| site.status() != banned(is_open))
    })
}

fn optimum(drawn: &Drawn) -> Option<f64> {
    let (problem, mut least) = (&drawn.problem, f64::INFINITY);
    let handed_out = hand_out(drawn);
    for open in allowed_sets(problem) {
        let sites = || (0..open.len()).filter(|&site| open[site]);
        let fixed: f64 = sites().map(|site| problem.fixed_cost(site)).sum();
        for (loads, value) in &handed_out {
            let quanta = |amount: f64| (amount / drawn.quantum).round();
            let fits = |site: usize| {
                let limits = quanta(problem.min_load(site))..=quanta(problem.capacity(site));
                limits.contains(&f64::from(loads[site].unwrap_or(0)))
            };
            if (0..open.len())
                .all(|site| if open[site] { fits(site) } else { loads[site].is_none() })
            {
                least = least.min(fixed + value);
            }
        }
    }
    least.is_finite().then(|| problem.objective_from_cost(least))
}

#[test]
fn every_mix_of_features_ends_with_the_enumerated_answer() {
    let mut feasible = 0;
    for seed in seeds(5000) {
        let drawn = draw(seed, &SIZE, true);
        let outcome = solve(&drawn.problem, &Settings::default().with_seed(seed)).unwrap();
        assert_proves(&drawn.problem, &outcome, optimum(&drawn), seed);
        feasible += u64::from(outcome.plan().is_some());
    }
    assert!((2..9).contains(&(10 * feasible / seeds(5000).end)), "the family is lopsided");
}
