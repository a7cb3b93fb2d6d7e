//! The LP relaxation (section 4.1), solved without ever writing down its row and column per pair.
//!
//! The volume algorithm finds prices close to the LP's duals. At such prices nearly every
//! share is plainly 0 or plainly all that its site can give, and the core LP holds only
//! the doubtful ones. It grows until its value meets the Lagrangean bound at its own duals, which
//! proves it to be the value of the full LP.

mod core;
mod volume;

use fl_core::{Assignment, Error, Stop};

use crate::instance::Instance;
use crate::pricing::{Bound, Pricer};

/// How far from 0 or 1 a value of the LP may be and still count as that.
pub(crate) const WHOLE: f64 = 1e-6;

/// The LP's solution or, if it was stopped, an estimate of it.
pub(crate) struct LpPoint {
    pub(crate) is_solved: bool,
    /// The paper's `y`.
    pub(crate) open: Vec<f64>,
    /// The paper's `x`.
    pub(crate) shares: Vec<Assignment>,
    pub(crate) duals: Duals,
}

/// The best prices so far.
pub(crate) struct Duals {
    /// A true bound on every plan. Once the LP is solved, it is the LP's value.
    pub(crate) bound: f64,
    /// What was taken off the bound to allow for rounding.
    pub(crate) rounding: f64,
    pub(crate) prices: Vec<f64>,
}

impl Duals {
    /// Keeps `prices` if they give a better bound.
    fn offer(&mut self, prices: &[f64], bound: &Bound) -> bool {
        let is_better = bound.value > self.bound;
        if is_better {
            (self.bound, self.rounding) = (bound.value, bound.rounding);
            self.prices.copy_from_slice(prices);
        }
        is_better
    }
}

impl LpPoint {
    pub(crate) fn solve(instance: &Instance, stop: &Stop) -> Result<Self, Error> {
        let mut pricer = Pricer::new(instance);
        let spreads = spreads(instance);
        let mut point = volume::estimate(instance, &mut pricer, &spreads, stop);
        if !stop.is_due() {
            core::finish(instance, &mut pricer, &spreads, &mut point, stop)?;
        }
        Ok(point)
    }

    /// Whether the LP's solution is a plan: the paper's "IP-feasible". Whole sites are enough,
    /// since the subproblem is totally unimodular.
    pub(crate) fn is_integral(&self) -> bool {
        self.is_solved && self.open.iter().all(|open| (open - open.round()).abs() <= WHOLE)
    }
}

/// For each client, a positive measure of how much its costs differ: the unit that its price
/// moves in. Medians keep a few huge costs from setting it.
fn spreads(instance: &Instance) -> Vec<f64> {
    let mut costs = vec![0.0; instance.site_count()];
    let spread = |client: usize| {
        costs.iter_mut().enumerate().for_each(|(site, cost)| *cost = instance.costs(site)[client]);
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        *costs.select_nth_unstable_by(instance.site_count() / 2, f64::total_cmp).1 - least
    };
    let own: Vec<f64> = (0..instance.client_count()).map(spread).collect();
    let fixed_costs = instance.fixed_costs.iter().map(|fixed| fixed.abs() / own.len() as f64);
    let all_costs = (0..instance.site_count()).flat_map(|site| instance.costs(site));
    let typical = positive_median(own.iter().copied())
        .or_else(|| positive_median(all_costs.map(|cost| cost.abs())))
        .or_else(|| positive_median(fixed_costs))
        .unwrap_or(1.0);
    // Minimum loads tie the prices together, so none moves much less or more than the rest.
    own.iter().map(|own| own.min(100.0 * typical) + 0.2 * typical).collect()
}

fn positive_median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0).collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
