//! The most that one site earns, with its load between two limits and clients in any shares.

use fl_core::quantity::widest_minimum;

use crate::model::Terms;

/// What serving a whole client gains, and its demand. The gain is −∞ if it cannot be served.
pub(super) type Offer = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub(super) struct Earnings {
    /// It is −∞ if the offers cannot make up the minimum load.
    pub(super) value: f64,
    /// The least gain for a unit of demand that is worth taking: positive if the capacity binds,
    /// and negative if the minimum load does.
    pub(super) load_price: f64,
}

/// Keeps its buffer from one site to the next.
#[derive(Debug, Default)]
pub(super) struct Knapsack {
    /// Gain for a unit of demand, and demand.
    ranked: Vec<(f64, f64)>,
}

impl Knapsack {
    #[inline]
    pub(super) fn solve(
        &mut self,
        terms: &Terms,
        offers: impl Iterator<Item = Offer> + Clone,
    ) -> Earnings {
        let (mut value, mut load) = (0.0, 0.0);
        for (gain, demand) in offers.clone() {
            value += if gain > 0.0 { gain } else { 0.0 };
            load += if gain > 0.0 { demand } else { 0.0 };
        }
        if (terms.min_load..=terms.capacity).contains(&load) {
            return Earnings { value, load_price: 0.0 };
        }
        let is_over = load > terms.capacity;
        let is_ranked =
            |&(gain, demand): &Offer| demand > 0.0 && (gain > 0.0) == is_over && gain.is_finite();
        self.ranked.clear();
        self.ranked.extend(offers.clone().filter(is_ranked).map(|(gain, d)| (gain / d, d)));
        let is_short = || load + self.demand() < widest_minimum(terms.min_load);
        if terms.min_load > terms.capacity || (!is_over && is_short()) {
            return Earnings { value: f64::NEG_INFINITY, load_price: f64::NEG_INFINITY };
        }
        let limit = if is_over { terms.capacity } else { terms.min_load };
        let load_price = self.ratio_at(if is_over { limit } else { limit - load });
        // By duality this is an upper bound at any price, so rounding in the choice is harmless.
        let surplus = offers.map(|(gain, demand)| (gain - load_price * demand).max(0.0));
        Earnings { value: load_price * limit + surplus.sum::<f64>(), load_price }
    }

    fn demand(&self) -> f64 {
        self.ranked.iter().map(|item| item.1).sum()
    }

    /// The ratio of the item that fills `room`, taking the best first.
    fn ratio_at(&mut self, mut room: f64) -> f64 {
        let (mut items, mut ratio) = (&mut self.ranked[..], 0.0);
        while !items.is_empty() {
            let middle = items.len() / 2;
            let (better, pivot, worse) =
                items.select_nth_unstable_by(middle, |a, b| b.0.total_cmp(&a.0));
            let before: f64 = better.iter().map(|item| item.1).sum();
            ratio = pivot.0;
            if before > room {
                items = better;
            } else if before + pivot.1 < room {
                (items, room) = (worse, room - before - pivot.1);
            } else {
                break;
            }
        }
        ratio
    }
}
