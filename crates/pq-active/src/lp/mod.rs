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

/// The LP counts as solved only if its cost is within this part of the bound.
const ACCURACY: f64 = 1e-8;
/// Otherwise it is solved again from its best prices, in units that are this much smaller.
const REFINEMENT: f64 = 1e-4;
const MOST_REFINEMENTS: usize = 6;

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
        let mut spreads = spreads(instance);
        let mut prices = instance.least_costs((0..instance.site_count()).map(|site| (site, 0.0)));
        let mut refinements = 0;
        loop {
            let mut point = volume::estimate(instance, &mut pricer, &spreads, prices, stop);
            if !stop.is_due() {
                core::finish(instance, &mut pricer, &spreads, &mut point, stop)?;
            }
            point.is_solved &= point.meets_bound(instance);
            if point.is_solved || stop.is_due() || refinements == MOST_REFINEMENTS {
                return Ok(point);
            }
            // Most costs are huge, and Clp's tolerance hid the small ones that decide the answer.
            spreads.iter_mut().for_each(|spread| *spread *= REFINEMENT);
            (prices, refinements) = (point.duals.prices, refinements + 1);
        }
    }

    /// Whether this point's cost, summed from the problem's own figures, is that of the bound.
    fn meets_bound(&self, instance: &Instance) -> bool {
        let fixed = self.open.iter().zip(&instance.fixed_costs).map(|(open, cost)| open * cost);
        let service = self.shares.iter().map(|x| x.share * instance.costs(x.site)[x.client]);
        let add = |(cost, size): (f64, f64), term: f64| (cost + term, size + term.abs());
        let (cost, size) = fixed.chain(service).fold((0.0, 0.0), add);
        cost - self.duals.bound <= ACCURACY * size + 4.0 * self.duals.rounding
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
    /// Enough for a median. The stop rule is not watched here, so the work is kept small.
    const SAMPLE: usize = 200;
    const MOST_COSTS: usize = 2_000_000;
    let sample = (MOST_COSTS / instance.client_count()).clamp(5, SAMPLE);
    let sites = (0..instance.site_count()).step_by(instance.site_count().div_ceil(sample));
    let rows: Vec<&[f64]> = sites.map(|site| instance.costs(site)).collect();
    let mut costs = vec![0.0; rows.len()];
    let spread = |client: usize| {
        costs.iter_mut().zip(&rows).for_each(|(cost, row)| *cost = row[client]);
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        *costs.select_nth_unstable_by(rows.len() / 2, f64::total_cmp).1 - least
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
