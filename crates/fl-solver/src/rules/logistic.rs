//! A smoothed choice of facilities: each opens in part, by a logistic function of its value.

use super::scope::{Scope, TierScope};
use super::site_rules::SiteRules;

/// A facility this many temperatures above the threshold counts as closed.
const NEGLIGIBLE: f64 = 12.0;

const MOST_STEPS: usize = 100;

pub(crate) struct LogisticChoice {
    /// By facility: the rise in its value that lowers its odds of opening by a factor of e.
    pub(crate) temperatures: Vec<f64>,
    thresholds: [Thresholds; 2],
}

/// The worth to a tier of a unit of capacity, and of one more member. Each is zero unless its limit
/// binds.
#[derive(Default, Clone, Copy)]
struct Thresholds {
    capacity: f64,
    count: f64,
}

impl LogisticChoice {
    pub(crate) fn new(facility_count: usize) -> Self {
        Self { temperatures: vec![0.0; facility_count], thresholds: Default::default() }
    }

    /// Opens each tier so as to keep its capacity, or its count where that binds. With the count
    /// kept, the clients' prices see to the capacity. Returns the work done.
    pub(crate) fn open(
        &mut self,
        rules: &SiteRules,
        scope: &Scope,
        values: &[f64],
        opening: &mut [f32],
    ) -> u64 {
        opening.fill(0.0);
        scope.open().for_each(|facility| opening[facility] = 1.0);
        let mut balance = Balance { values, temperatures: &self.temperatures, opening, work: 0 };
        for (scope, thresholds) in [&scope.sites, &scope.suppliers].iter().zip(&mut self.thresholds)
        {
            if !scope.free.is_empty() {
                balance.open_tier(rules, scope, thresholds);
            }
        }
        balance.work
    }
}

struct Balance<'a> {
    values: &'a [f64],
    temperatures: &'a [f64],
    opening: &'a mut [f32],
    work: u64,
}

impl Balance<'_> {
    fn open_tier(&mut self, rules: &SiteRules, scope: &TierScope, thresholds: &mut Thresholds) {
        let free = &scope.free;
        let counts = [*scope.additions.start() as f64, *scope.additions.end() as f64];
        if let Some(missing) = scope.capacity_at_stake().filter(|_| thresholds.count == 0.0) {
            let (size, limits) = (|i: usize| rules.capacities[i], [missing, f64::INFINITY]);
            thresholds.capacity = self.find_price(free, size, limits, thresholds.capacity);
            let count: f64 = free.iter().map(|&i| f64::from(self.opening[i])).sum();
            if (counts[0] - 1.0..=counts[1]).contains(&count) {
                return;
            }
        }
        thresholds.count = self.find_price(free, |_| 1.0, counts, thresholds.count);
    }

    /// Finds the price of a unit of `size` at which the open total is within its limits.
    fn find_price(
        &mut self,
        free: &[usize],
        size: impl Fn(usize) -> f64,
        [least, most]: [f64; 2],
        mut price: f64,
    ) -> f64 {
        let (warmth, mass) =
            free.iter().fold((0.0, 0.0), |(t, s), &i| (t + self.temperatures[i], s + size(i)));
        let (mut longest_step, tolerance) = (4.0 * warmth / mass, 1e-2 * mass / free.len() as f64);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let (total, slope) = self.open_at(free, &size, price);
            let wanted = match price {
                0.0 => total.clamp(least, most),
                price if price > 0.0 => least,
                _ => most,
            };
            if (total - wanted).abs() <= tolerance {
                break;
            }
            *(if total < wanted { &mut low } else { &mut high }) = price;
            // Newton's method on the logarithm, which is linear while few are open.
            let step = (wanted.max(0.1 * tolerance).ln() - total.ln()) * total / slope;
            let mut next = price + step.min(longest_step).max(-longest_step);
            if !(low < next && next < high) {
                next = (low + high) / 2.0;
            }
            price = if next * price < 0.0 || !next.is_finite() { 0.0 } else { next };
            longest_step *= 4.0;
        }
        price
    }

    /// Returns the open total at `price`, and its derivative.
    fn open_at(&mut self, free: &[usize], size: impl Fn(usize) -> f64, price: f64) -> (f64, f64) {
        let (mut total, mut slope) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for &i in free {
            let excess = (self.values[i] - price * size(i)) / self.temperatures[i];
            let part = if excess > NEGLIGIBLE { 0.0 } else { 1.0 / (1.0 + excess.exp()) };
            self.opening[i] = part as f32;
            total += part * size(i);
            slope += part * (1.0 - part) * size(i).powi(2) / self.temperatures[i];
        }
        self.work += 10 * free.len() as u64;
        (total, slope)
    }
}
