//! A smoothed choice of sites: each opens in part, by a logistic function of its value.

use super::Relaxation;
use super::selection::is_cover_at_stake;

/// A site this many temperatures above the threshold counts as closed.
const NEGLIGIBLE: f64 = 12.0;

const MOST_STEPS: usize = 100;

pub(super) struct Blend {
    /// By site: the rise in its value that lowers its odds of opening by a factor of e.
    pub(super) temperatures: Vec<f64>,
    /// The worth of a unit of cover, and of one more site. Each is zero unless its limit binds.
    cover_price: f64,
    count_price: f64,
}

impl Blend {
    pub(super) fn new(site_count: usize) -> Self {
        Self { temperatures: vec![0.0; site_count], cover_price: 0.0, count_price: 0.0 }
    }

    /// Opens sites so as to keep the cover, or the count where that binds. With the count kept,
    /// the clients' prices see to the cover.
    pub(super) fn open(&mut self, relaxation: &mut Relaxation, opening: &mut [f32]) {
        let (model, scope) = (relaxation.model, &relaxation.scope);
        opening.fill(0.0);
        scope.open.iter().for_each(|&site| opening[site] = 1.0);
        let counts = [*scope.additions.start() as f64, *scope.additions.end() as f64];
        if self.count_price == 0.0 && is_cover_at_stake(model, scope) {
            let (cover, limits) =
                (|site: usize| model.sites[site].cover, [scope.missing_cover, f64::INFINITY]);
            self.cover_price = self.balance(relaxation, opening, cover, limits, self.cover_price);
            let count: f64 =
                relaxation.scope.free.iter().map(|&site| f64::from(opening[site])).sum();
            if (counts[0] - 1.0..=counts[1]).contains(&count) {
                return;
            }
        }
        self.count_price = self.balance(relaxation, opening, |_| 1.0, counts, self.count_price);
    }

    /// Finds the price of a unit of `size` at which the free sites' total is within its limits.
    fn balance(
        &self,
        relaxation: &mut Relaxation,
        opening: &mut [f32],
        size: impl Fn(usize) -> f64,
        [least, most]: [f64; 2],
        mut price: f64,
    ) -> f64 {
        let free = &relaxation.scope.free;
        let (warmth, mass) =
            free.iter().fold((0.0, 0.0), |(t, s), &i| (t + self.temperatures[i], s + size(i)));
        let (mut reach, tolerance) = (4.0 * warmth / mass, 1e-2 * mass / free.len() as f64);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let (mut total, mut slope) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
            for &site in free {
                let excess =
                    (relaxation.values[site] - price * size(site)) / self.temperatures[site];
                let part = if excess > NEGLIGIBLE { 0.0 } else { 1.0 / (1.0 + excess.exp()) };
                opening[site] = part as f32;
                total += part * size(site);
                slope += part * (1.0 - part) * size(site).powi(2) / self.temperatures[site];
            }
            relaxation.effort += 10 * free.len() as u64;
            let wanted = match price {
                0.0 => total.clamp(least, most),
                price if price > 0.0 => least,
                _ => most,
            };
            if (total - wanted).abs() <= tolerance {
                break;
            }
            *(if total < wanted { &mut low } else { &mut high }) = price;
            // Newton's method on the logarithm, which is linear while few sites are open.
            let step = (wanted.max(0.1 * tolerance).ln() - total.ln()) * total / slope;
            let mut next = price + step.min(reach).max(-reach);
            if !(low < next && next < high) {
                next = (low + high) / 2.0;
            }
            price = if next * price < 0.0 || !next.is_finite() { 0.0 } else { next };
            reach *= 4.0;
        }
        price
    }
}
