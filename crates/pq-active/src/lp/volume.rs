//! The volume algorithm: subgradient ascent along an average of past subgradients, whose weights
//! also average the chosen sites into an estimate of the LP's solution.

use fl_core::{Assignment, Stop};

use super::{Duals, LpPoint, WHOLE};
use crate::instance::Instance;
use crate::pricing::{Bound, Pricer};

/// These only set how the work is divided between this and the core LP.
const ITERATIONS: usize = 600;
const FIRST_STEP: f64 = 0.05;
const LAST_STEP: f64 = 1e-4;
const GROWTH: f64 = 1.3;
const SHRINKAGE: f64 = 0.66;
const FAILURES_TO_SHRINK: usize = 5;
/// The least and the most weight that a new subgradient gets in the average.
const WEIGHTS: (f64, f64) = (0.01, 0.1);

/// Estimates the LP's solution and duals, starting from `prices`.
pub(super) fn estimate(
    instance: &Instance,
    pricer: &mut Pricer,
    spreads: &[f64],
    mut prices: Vec<f64>,
    stop: &Stop,
) -> LpPoint {
    let first = pricer.bound(&prices);
    let mut duals = Duals { bound: first.value, rounding: first.rounding, prices: prices.clone() };
    let mut average =
        Average { direction: vec![0.0; prices.len()], open: vec![0.0; instance.site_count()] };
    average.blend(1.0, &shortfalls(instance, pricer, &first), &first.sites);

    let (mut step, mut failures) = (FIRST_STEP, 0);
    for _ in 0..ITERATIONS {
        if step < LAST_STEP || stop.is_due() {
            break;
        }
        for (client, price) in prices.iter_mut().enumerate() {
            *price = duals.prices[client] + step * spreads[client] * average.direction[client];
        }
        let bound = pricer.bound(&prices);
        let shortfalls = shortfalls(instance, pricer, &bound);
        if duals.offer(&prices, &bound) {
            let is_still_uphill = dot(spreads, &average.direction, &shortfalls) >= 0.0;
            (step, failures) = (if is_still_uphill { step * GROWTH } else { step }, 0);
        } else {
            failures += 1;
            step *= if failures % FAILURES_TO_SHRINK == 0 { SHRINKAGE } else { 1.0 };
        }
        if shortfalls.iter().all(|&shortfall| shortfall == 0.0) {
            // Each client is taken once: a plan that meets its bound.
            average.blend(1.0, &shortfalls, &bound.sites);
            break;
        }
        average.blend(average.best_weight(spreads, &shortfalls), &shortfalls, &bound.sites);
    }

    let mut shares = Vec::new();
    for (site, &open) in average.open.iter().enumerate().filter(|&(_, &open)| open > WHOLE) {
        let clients = pricer.price(site, &duals.prices).clients();
        shares.extend(clients.map(|client| Assignment::new(site, client, open)));
    }
    LpPoint { is_solved: false, open: average.open, shares, duals }
}

/// The running average of the subgradients, and of the choices of sites behind them.
struct Average {
    direction: Vec<f64>,
    open: Vec<f64>,
}

impl Average {
    fn blend(&mut self, weight: f64, shortfalls: &[f64], sites: &[usize]) {
        let pairs = self.direction.iter_mut().zip(shortfalls);
        pairs.for_each(|(old, new)| *old += weight * (new - *old));
        self.open.iter_mut().for_each(|open| *open *= 1.0 - weight);
        sites.iter().for_each(|&site| self.open[site] += weight);
    }

    /// The weight that makes the direction shortest, and so the average most nearly feasible.
    fn best_weight(&self, spreads: &[f64], shortfalls: &[f64]) -> f64 {
        let change: Vec<f64> = shortfalls.iter().zip(&self.direction).map(|(a, b)| a - b).collect();
        let best = -dot(spreads, &self.direction, &change) / dot(spreads, &change, &change);
        if best.is_nan() { WEIGHTS.1 } else { best.clamp(WEIGHTS.0, WEIGHTS.1) }
    }
}

fn dot(spreads: &[f64], first: &[f64], second: &[f64]) -> f64 {
    spreads.iter().zip(first).zip(second).map(|((spread, a), b)| spread * a * b).sum()
}

/// The subgradient: 1 less the number of chosen sites that take each client.
fn shortfalls(instance: &Instance, pricer: &Pricer, bound: &Bound) -> Vec<f64> {
    let mut shortfalls = vec![1.0; instance.client_count()];
    for &site in &bound.sites {
        pricer.offers[site].clients().for_each(|client| shortfalls[client] -= 1.0);
    }
    shortfalls
}
