//! The transportation subproblem of section 2.2, on the warm kernel.

use fl_core::transport::Transport;
use fl_core::{Error, Plan, Problem, Stop};

/// A set of p sites with its best assignment.
pub(crate) struct Solution {
    pub(crate) plan: Plan,
    pub(crate) cost: f64,
    /// For each site, the dual price of its minimum load.
    pub(crate) levels: Vec<f64>,
}

/// Holds the best solution so far, and starts each trial from its basis.
pub(crate) struct Subproblem<'a> {
    pub(crate) problem: &'a Problem,
    transport: Transport,
    pub(crate) best: Option<Solution>,
}

impl<'a> Subproblem<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Result<Self, Error> {
        Ok(Self { problem, transport: Transport::new(problem)?, best: None })
    }

    /// The cost below which a solution is better than the best by more than rounding.
    pub(crate) fn cost_to_beat(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost - 1e-12 * best.cost.abs())
    }

    /// Solves for `sites`, and keeps them if they are better. Any p sites are feasible, so the only
    /// other reason for `false` is `stop`.
    pub(crate) fn improves(&mut self, sites: &[usize], stop: &Stop) -> bool {
        let (problem, to_beat) = (self.problem, self.cost_to_beat());
        (0..problem.site_count()).for_each(|site| self.transport.close(site));
        sites.iter().for_each(|&site| self.transport.open(site));
        let fixed: f64 = sites.iter().map(|&site| problem.fixed_cost(site)).sum();
        let better = self.transport.solve(stop).flows().and_then(|flows| {
            let cost = fixed + flows.cost();
            let levels = (0..problem.site_count()).map(|site| (-flows.site_price(site)).max(0.0));
            (cost < to_beat).then(|| Solution {
                plan: flows.plan(),
                cost,
                levels: levels.collect(),
            })
        });
        if better.is_none() {
            self.transport.rollback();
            return false;
        }
        self.best = better;
        self.transport.checkpoint();
        true
    }
}
