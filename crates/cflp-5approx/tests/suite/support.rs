//! What several modules share.

use cflp_5approx::{Settings, solve};
use fl_core::ndarray::Array2;
use fl_core::transport::Transport;
use fl_core::{Client, Distances, Problem, Site, Stop};

/// Sites are `(fixed cost, capacity)`, and `costs` are for one unit.
pub(crate) fn problem(sites: &[(f64, f64)], demands: &[f64], costs: Array2<f64>) -> Problem {
    let sites = sites.iter().map(|&(cost, capacity)| Site::new(cost).with_capacity(capacity));
    let clients = demands.iter().map(|&demand| Client::new(demand));
    Problem::builder(sites.collect(), clients.collect(), Distances::dense(costs)).build().unwrap()
}

pub(crate) fn open_sites(problem: &Problem, settings: &Settings) -> Vec<usize> {
    solve(problem, settings).unwrap().plan().unwrap().open().to_vec()
}

/// The cost of `sites`, solved from nothing and with none of the crate's code.
pub(crate) fn cost_of(problem: &Problem, sites: &[usize]) -> f64 {
    let mut transport = Transport::new(problem).unwrap();
    sites.iter().for_each(|&site| transport.open(site));
    let fixed: f64 = sites.iter().map(|&site| problem.fixed_cost(site)).sum();
    transport.solve(&Stop::never()).flows().map_or(f64::INFINITY, |flows| fixed + flows.cost())
}
