//! The restricted master problem: the bound over a finite set of points, smoothed and negated.
//!
//! The best of a zone's points becomes a soft maximum, so that all of the good ones move the prices
//! at once, and its weights are the fractions of a site at each. Prices stay in a box, within which
//! the columns' lists of clients are complete. Its value only guides: it is no bound.

use rayon::prelude::*;

use super::column::{Column, SoftPrice};
use super::lbfgs::Function;
use crate::model::Count;

/// A smaller fraction of a site is left out of the gradient.
const NEGLIGIBLE: f64 = 1e-12;
/// With fewer pairs than this, threads cost more than they save.
const PAIRS_TO_SHARE: usize = 50_000;

/// The columns of one zone, or the single column of a required site.
pub(super) struct Choice {
    pub(super) columns: Vec<Column>,
    pub(super) count: Count,
    pub(super) fixed_cost: f64,
    /// Of a site, at each column, as of the last evaluation.
    pub(super) fractions: Vec<f64>,
}

impl Choice {
    /// Shares the sites out among the columns, and returns what they earn over their fixed costs.
    fn share_out(&mut self, temperature: f64) -> f64 {
        self.fractions.clear();
        if self.columns.is_empty() {
            return 0.0;
        }
        let earnings = || self.columns.iter().map(|column| column.earnings);
        let most = earnings().fold(f64::NEG_INFINITY, f64::max);
        let odds = |exponent: f64| if exponent > -50.0 { exponent.exp() } else { 0.0 };
        self.fractions.extend(earnings().map(|value| odds((value - most) / temperature)));
        let sum: f64 = self.fractions.iter().sum();
        let profit = most + temperature * sum.ln() - self.fixed_cost;
        let count =
            (profit / temperature).exp().clamp(self.count.least as f64, self.count.most as f64);
        self.fractions.iter_mut().for_each(|fraction| *fraction *= count / sum);
        if count > 0.0 { count * (profit + temperature * (1.0 - count.ln())) } else { 0.0 }
    }
}

/// Where a price starts to be pushed back. It stays within two widths of these.
#[derive(Debug, Clone, Copy)]
pub(super) struct Walls {
    pub(super) low: f64,
    pub(super) high: f64,
    /// Whether `high` is the client's fallback, which is part of the problem, and not of the box.
    pub(super) is_fallback: bool,
}

pub(super) struct Master {
    pub(super) prices: Vec<SoftPrice>,
    pub(super) walls: Vec<Walls>,
    pub(super) choices: Vec<Choice>,
    pub(super) temperature: f64,
}

impl Master {
    pub(super) fn pairs(&self) -> usize {
        self.choices.iter().flat_map(|choice| &choice.columns).map(Column::len).sum()
    }
}

impl Function for Master {
    /// The gradient is the share of each client that is served, less 1.
    fn evaluate(&mut self, prices: &[f64], gradient: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for (client, &price) in prices.iter().enumerate() {
            let (soft, walls) = (&mut self.prices[client], self.walls[client]);
            soft.price = price;
            let outside = (price - walls.high).max(0.0) - (walls.low - price).max(0.0);
            value += 0.5 * outside * outside * soft.steepness - price;
            gradient[client] = outside * soft.steepness - 1.0;
        }
        let (is_shared, prices) = (self.pairs() >= PAIRS_TO_SHARE, &self.prices);
        for choice in &mut self.choices {
            match is_shared {
                true => choice.columns.par_iter_mut().for_each(|column| column.update(prices)),
                false => choice.columns.iter_mut().for_each(|column| column.update(prices)),
            }
            value += choice.share_out(self.temperature);
        }
        let used =
            self.choices.iter().flat_map(|choice| choice.columns.iter().zip(&choice.fractions));
        let used: Vec<_> = used.filter(|(_, fraction)| **fraction > NEGLIGIBLE).collect();
        add_shares(&used, prices, gradient);
        value
    }
}

/// The work is always cut in the same places, so the number of threads does not change the sums.
fn add_shares(used: &[(&Column, &f64)], prices: &[SoftPrice], shares: &mut [f64]) {
    let pairs: usize = used.iter().map(|(column, _)| column.len()).sum();
    if used.len() < 2 || pairs < PAIRS_TO_SHARE.max(16 * shares.len()) {
        return used
            .iter()
            .for_each(|(column, fraction)| column.add_shares(prices, **fraction, shares));
    }
    let ((first, second), mut more) = (used.split_at(used.len() / 2), vec![0.0; shares.len()]);
    rayon::join(|| add_shares(first, prices, shares), || add_shares(second, prices, &mut more));
    shares.iter_mut().zip(more).for_each(|(share, more)| *share += more);
}
