//! What several modules share.

use fl_core::ndarray::Array2;
use fl_core::{Client, CostBasis, Distances, Objective, Problem, ProblemBuilder, Site, Sourcing};
use pcfl::Assign;

pub(crate) const WAYS: [Assign; 3] = [Assign::Heur, Assign::Mix, Assign::Opt];

/// Sites are given as opening cost and capacity.
pub(crate) fn prize_problem(
    sites: &[(f64, f64)],
    demands: &[f64],
    prizes: Array2<f64>,
) -> ProblemBuilder {
    let sites = sites.iter().map(|&(cost, most)| Site::new(cost).with_capacity(most)).collect();
    let clients = demands.iter().copied().map(Client::new).collect();
    Problem::builder(sites, clients, Distances::dense(prizes))
        .objective(Objective::Profit)
        .cost_basis(CostBasis::Total)
        .sourcing(Sourcing::Single)
}
