//! Diving: open the sites that the relaxation favours, a few at a time, and let it adjust.

use rand::RngExt;

use crate::bound::Effort;
use crate::lanes::LANES;
use crate::scope::{Decisions, State};
use crate::tree::Root;
use crate::tune;
use crate::worker::Worker;

impl Worker<'_> {
    /// `noise` blurs the relaxation's preferences, so that dives differ. Returns the split cost of
    /// the sites that the kernel is left with, if they work.
    pub(super) fn dive(&mut self, root: &Root, noise: f32) -> Option<f64> {
        let effort = Effort {
            iterations: tune!("DIT", 20.0) as usize,
            boldness: tune!("DBOLD", 0.2) as f32,
            caution: 0.9,
            novelty: 0.1,
            is_impatient: false,
        };
        let mut decisions = root.decisions.clone();
        let mut prices = (*root.prices).clone();
        let mut opening = root.opening.clone();
        if !self.relaxation.restrict(&mut decisions) {
            return None;
        }
        self.volume.start(&mut self.relaxation, &prices, effort);
        loop {
            let mut next = decisions.clone();
            if !self.open_favourites(&mut next, &opening, noise) || self.must_stop() {
                break;
            }
            if !self.relaxation.restrict(&mut next) {
                self.relaxation.restrict(&mut decisions);
                break;
            }
            decisions = next;
            self.volume.start(&mut self.relaxation, &prices, effort);
            // Aiming at a plan that the dive has left behind would stall it.
            let mut aim = self.search.incumbent.aim();
            aim.target =
                aim.target.map(|cost| cost.max(self.volume.value + 0.5 * (cost - root.bound)));
            aim.cutoff = aim.target.map_or(aim.cutoff, |_| f64::INFINITY);
            self.volume.climb(&mut self.relaxation, effort, aim, self.search.brief.stop);
            prices.clone_from(&self.volume.prices);
            opening.clone_from(&self.volume.opening);
        }
        let open = self.nearest_choice(&opening);
        self.try_with_repairs(open, &opening, &root.decisions)
    }

    /// Opens the best few of the undecided sites, no two of which compete for clients. Returns
    /// `false` if the relaxation is undecided about none.
    fn open_favourites(&mut self, decisions: &mut Decisions, opening: &[f32], noise: f32) -> bool {
        let free = self.relaxation.scope.free.iter().copied();
        let undecided = free.filter(|&site| (0.05..0.95).contains(&opening[site]));
        let mut ranked: Vec<(f32, usize)> = undecided
            .map(|site| (opening[site] + noise * self.rng.random::<f32>(), site))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let undecided_total: f32 = ranked.iter().map(|&(_, site)| opening[site]).sum();
        let mut wanted = (tune!("DSHARE", 0.2) as f32 * undecided_total).ceil() as usize;
        let mut is_claimed = vec![false; self.model.columns.block_count() * LANES];
        for &(_, site) in &ranked {
            let clients = self.relaxation.attracted(site, &self.volume.prices.clients);
            let contested = clients.iter().filter(|&&slot| is_claimed[slot]).count();
            if wanted > 0 && 10 * contested <= clients.len() {
                decisions.states[site] = State::Open;
                clients.into_iter().for_each(|slot| is_claimed[slot] = true);
                wanted -= 1;
            }
        }
        !ranked.is_empty()
    }
}
