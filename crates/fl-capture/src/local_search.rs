//! Plans, by adding and swapping sites. Keeping the rules comes first, and then the capture.

use fl_core::Plan;
use fl_model::{SiteSet, State, Store};
use fl_search::Clock;

use crate::ratios::{Block, Column, LANES, Ratios, vectorised};

/// Offers sites that keep the rules, whatever they capture, so that any time limit has a plan.
pub(crate) fn offer_any(store: &Store) {
    let mut set = SiteSet::required(&store.model);
    for site in store.model.usable_sites() {
        if !set.is_open(site) && set.harm(site) < 0.0 {
            set.flip(site);
        }
    }
    store.offer(Plan::new(set.open().iter().copied(), []), "the first sites");
}

pub(crate) struct LocalSearch<'a> {
    pub(crate) store: &'a Store,
    pub(crate) ratios: &'a Ratios,
    pub(crate) clock: &'a Clock,
}

impl LocalSearch<'_> {
    /// No less than `sites` capture.
    fn estimate(&self, sites: &[usize]) -> f64 {
        let rest: f64 = sites.iter().map(|&site| self.ratios.columns[site].rest).sum();
        self.ratios.captured(&self.ratios.sums(sites.iter().copied(), self.clock)) + rest
    }

    /// Offers `sites` unless they are sure to be no better than the incumbent.
    pub(crate) fn offer(&self, sites: &[usize], source: &'static str) {
        let plan = Plan::new(sites.iter().copied(), []);
        if self.store.is_beaten_by(-self.estimate(sites))
            && self.store.best().is_none_or(|best| best.plan.open() != plan.open())
        {
            self.clock.charge((30 * LANES * self.ratios.weights.len() * sites.len()) as u64);
            self.store.offer(plan, source);
        }
    }

    /// Opens as many of `start` as the rules let it, fills up from `candidates`, and then swaps
    /// with those, for about so much `work`.
    pub(crate) fn swap(&self, start: &[usize], candidates: &[usize], work: u64) {
        let end = self.clock.work() + work;
        let mut set = SiteSet::required(&self.store.model);
        for &site in start {
            if !set.is_open(site) && set.harm(site) <= 0.0 {
                set.flip(site);
            }
        }
        let mut worth = self.fill(&mut set, candidates, None);
        while self.clock.work() < end {
            let before = worth;
            for site in set.open().to_vec() {
                if self.store.model.states[site] == State::Free && !self.clock.is_over() {
                    let mut other = set.clone();
                    other.flip(site);
                    let (kept, captured) = self.fill(&mut other, candidates, Some(site));
                    if (kept, captured * (1.0 - 1e-10)) > worth {
                        (set, worth) = (other, (kept, captured));
                    }
                }
            }
            if worth == before {
                break;
            }
        }
        self.offer(set.open(), "swaps");
    }

    /// Adds the best site for as long as that helps. Returns minus the shortfall, and the capture.
    fn fill(&self, set: &mut SiteSet, candidates: &[usize], banned: Option<usize>) -> (f64, f64) {
        let mut sums = self.ratios.sums(set.open().iter().copied(), self.clock);
        let mut sites =
            Vec::from_iter(candidates.iter().copied().filter(|&site| Some(site) != banned));
        sites.retain(|&site| !set.is_open(site) && set.harm(site) <= 0.0);
        // A gain only falls as sites open, so an old one bounds it.
        let gains = self.ratios.map(&sites, self.clock, |column| self.gain(column, &sums));
        let mut queue =
            Vec::from_iter(sites.into_iter().zip(gains).map(|(site, gain)| (site, gain, true)));
        while !self.clock.is_over() {
            let rank = |(at, it): (usize, &(usize, f64, bool))| ((-set.harm(it.0), it.1), at);
            let best =
                queue.iter().enumerate().map(rank).reduce(|a, b| if b.0 > a.0 { b } else { a });
            let Some((_, at)) = best.filter(|best| best.0 > (0.0, 0.0)) else { break };
            self.clock.charge(10 * queue.len() as u64);
            let (site, _, is_fresh) = queue[at];
            if is_fresh {
                set.flip(site);
                self.ratios.add(site, &mut sums, self.clock);
                queue.swap_remove(at);
                queue.iter_mut().for_each(|it| it.2 = false);
            } else {
                self.clock.charge(self.ratios.columns[site].work());
                queue[at] = (site, self.gain(&self.ratios.columns[site], &sums), true);
            }
        }
        (-set.shortfall(), self.ratios.captured(&sums))
    }

    fn gain(&self, column: &Column, sums: &[Block]) -> f64 {
        let mut gains = [0.0; LANES];
        vectorised!(for (block, ratios) in column.blocks() {
            let (weights, sums) = (&self.ratios.weights[block], &sums[block]);
            for lane in 0..LANES {
                let base = 1.0 + sums[lane];
                gains[lane] += weights[lane] * ratios[lane] / (base * (base + ratios[lane]));
            }
        });
        gains.iter().sum::<f64>() + column.rest
    }
}
