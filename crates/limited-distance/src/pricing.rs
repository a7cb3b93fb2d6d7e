//! The cost of one place, by selection in place of sorting.

use fl_core::quantity::Sum;

use crate::model::{Model, Target, Terms};

#[derive(Debug, Clone, Copy)]
struct Offer {
    service: f64,
    fallback: f64,
}

impl Offer {
    fn saving(&self) -> f64 {
        self.fallback - self.service
    }
}

/// The clients that save the most, of all those offered since [`restart`](Self::restart).
#[derive(Debug, Default)]
pub(crate) struct Shortlist {
    places: usize,
    /// An offer that saves no more than this has already been beaten to every place.
    bar: f64,
    offers: Vec<Offer>,
    mandatory: usize,
    mandatory_cost: Sum,
}

impl Shortlist {
    /// Empties the list, to hold `most` clients with the mandatory ones among them.
    pub(crate) fn restart(&mut self, model: &Model, most: usize) {
        self.offers.clear();
        self.places = most.saturating_sub(model.mandatory).min(model.targets.len());
        (self.bar, self.mandatory, self.mandatory_cost) = (f64::NEG_INFINITY, 0, model.base);
    }

    #[inline]
    pub(crate) fn admits(&self, saving: f64) -> bool {
        saving > self.bar
    }

    #[inline]
    pub(crate) fn offer(&mut self, target: &Target, distance: f64) {
        let offer = Offer { service: target.weight * distance, fallback: target.fallback };
        if !self.admits(offer.saving()) {
            return;
        }
        if target.is_mandatory() {
            self.mandatory += 1;
            self.mandatory_cost += offer.service;
            return;
        }
        self.offers.push(offer);
        // Trimming only when twice full keeps the work linear.
        if self.offers.len() > 2 * self.places + 8 {
            self.keep_best(self.places);
        }
    }

    fn rank(&mut self, rank: usize) -> f64 {
        let best_first = |a: &Offer, b: &Offer| b.saving().total_cmp(&a.saving());
        self.offers.select_nth_unstable_by(rank, best_first).1.saving()
    }

    fn keep_best(&mut self, count: usize) {
        if count < self.offers.len() {
            self.bar = self.rank(count);
            self.offers.truncate(count);
        }
    }

    /// The least saving among the best `count` clients, the mandatory ones counted first.
    pub(crate) fn last_saving(&mut self, model: &Model, count: usize) -> f64 {
        match count.saturating_sub(model.mandatory) {
            0 => f64::INFINITY,
            count if count > self.offers.len() => f64::NEG_INFINITY,
            count => self.rank(count - 1),
        }
    }

    /// The least cost on `terms`; infinite if the clients offered cannot meet them.
    pub(crate) fn cost(&mut self, model: &Model, terms: Terms) -> f64 {
        let needed = terms.least.saturating_sub(model.mandatory);
        self.keep_best(self.places);
        let serves_mandatory = self.mandatory == model.mandatory && model.mandatory <= terms.most;
        if !serves_mandatory || self.offers.len() < needed {
            return f64::INFINITY;
        }
        let is_gainful = |offer: &Offer| offer.saving() >= 0.0;
        match self.offers.iter().filter(|offer| is_gainful(offer)).count() {
            gainful if gainful == self.offers.len() => {}
            gainful if gainful < needed => self.keep_best(needed),
            _ => self.offers.retain(is_gainful),
        }
        let mut cost = self.mandatory_cost;
        cost += terms.fixed_cost;
        for offer in &self.offers {
            cost += offer.service;
            cost -= offer.fallback;
        }
        cost.value()
    }

    /// The least cost on `terms`, with these clients in reach at these distances.
    pub(crate) fn price<'a>(
        &mut self,
        model: &Model,
        terms: Terms,
        in_reach: impl Iterator<Item = (&'a Target, f64)>,
    ) -> f64 {
        self.restart(model, terms.most);
        in_reach.for_each(|(target, distance)| self.offer(target, distance));
        self.cost(model, terms)
    }
}
