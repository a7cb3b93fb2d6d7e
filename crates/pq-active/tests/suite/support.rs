//! What several modules share.

use fl_core::transport::Transport;
use fl_core::{Client, Outcome, Problem, Site, Stop};
use fl_mip::{Lp, LpResult, Simplex};
use ndarray::Array2;
use pq_active::{Family, Norm, Recipe};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn from_costs(fixed: &[f64], costs: Array2<f64>, p: usize, q: usize) -> Problem {
    let sites = fixed.iter().map(|&cost| Site::new(cost).with_min_load(q as f64)).collect();
    let problem = Problem::from_costs(sites, vec![Client::new(1.0); costs.ncols()], costs);
    problem.unwrap().to_builder().open(p).build().unwrap()
}

/// A problem of any family, or of small whole costs of either sign, which tie everywhere.
pub(crate) fn draw(seed: u64, most_sites: usize, most_clients: usize) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let sites = rng.random_range(1..=most_sites);
    let clients = rng.random_range(sites..=most_clients);
    let most_open = if rng.random_bool(0.7) { sites.div_ceil(3) } else { sites };
    let p = rng.random_range(1..=most_open);
    let q = if rng.random_bool(0.5) { clients / p } else { rng.random_range(0..=clients / p) };
    let family = match seed % 8 {
        0 => Family::Standard,
        1 => Family::Clustered(rng.random_range(0..15)),
        2 => Family::Ratio([0.0, 0.01, 100.0][rng.random_range(0..3)]),
        3 => Family::Norm([Norm::One, Norm::OneAndAHalf, Norm::Infinity][rng.random_range(0..3)]),
        4 => Family::Weighted,
        5 | 6 => Family::Random,
        _ => {
            let mut small = || f64::from(rng.random_range(-1..3));
            let fixed: Vec<f64> = (0..sites).map(|_| small()).collect();
            return from_costs(&fixed, Array2::from_shape_simple_fn((sites, clients), small), p, q);
        }
    };
    Recipe::new(family, sites, clients).with_open(p).with_min_load(q).generate(seed).unwrap()
}

/// Equations (1) to (5), with every row and column.
pub(crate) fn full_lp(problem: &Problem) -> f64 {
    let (mut lp, p) = (Lp::new(), problem.min_open() as f64);
    (0..problem.client_count()).for_each(|_| _ = lp.add_row(1.0..=1.0, []));
    let count = lp.add_row(p..=p, []);
    for site in 0..problem.site_count() {
        let open = lp.add_column(problem.fixed_cost(site), 0.0..=1.0, [(count, 1.0)]);
        let load = lp.add_row(0.0..=f64::INFINITY, [(open, -problem.min_load(site))]);
        problem.for_each_client(site, |client, cost| {
            let share = lp.add_column(cost, 0.0..=1.0, [(client, 1.0), (load, 1.0)]);
            lp.add_row(f64::NEG_INFINITY..=0.0, [(share, 1.0), (open, -1.0)]);
        });
    }
    match lp.solve(Simplex::Dual, &Stop::never()) {
        Ok(LpResult::Optimal(solution)) => solution.objective(),
        other => panic!("the full LP ended as {other:?}"),
    }
}

/// The cost of `sites`, solved from nothing.
pub(crate) fn cost_of(problem: &Problem, sites: &[usize]) -> f64 {
    let mut transport = Transport::new(problem).unwrap();
    sites.iter().for_each(|&site| transport.open(site));
    let fixed: f64 = sites.iter().map(|&site| problem.fixed_cost(site)).sum();
    fixed + transport.solve(&Stop::never()).flows().unwrap().cost()
}

pub(crate) fn sites_of(outcome: &Outcome) -> Vec<usize> {
    outcome.plan().unwrap().open().to_vec()
}

pub(crate) fn is_below(value: f64, limit: f64) -> bool {
    value < limit - 1e-8 * (1.0 + limit.abs())
}

pub(crate) fn random_costs(seed: u64) -> Problem {
    Recipe::new(Family::Random, 30, 60).with_open(5).with_min_load(11).generate(seed).unwrap()
}
