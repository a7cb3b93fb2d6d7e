//! Diving: open the sites that the relaxation favours, a few at a time, and let it adjust.

use rand::RngExt;

use crate::bound::{Effort, Prices, Relaxation, Smoother, Stage};
use crate::lanes::LANES;
use crate::scope::{Decisions, State};
use crate::tree::Root;
use crate::worker::Worker;

/// The share of the undecided opening that one step of a dive decides.
const SHARE_PER_STEP: f32 = 0.2;

/// How the relaxation adjusts after each step, on a large problem and on a small one.
const SMOOTH_STEP: Stage = Stage { heat: 0.01, iterations: 15 };
const VOLUME_STEP: Effort =
    Effort { iterations: 20, boldness: 0.8, caution: 0.9, novelty: 0.1, is_impatient: false };

impl Worker<'_> {
    /// `noise` blurs the relaxation's preferences, so that dives differ. Returns the split cost of
    /// the sites that the kernel is left with, if they work.
    pub(super) fn dive(&mut self, root: &Root, noise: f32) -> Option<f64> {
        let mut decisions = root.decisions.clone();
        let mut guide = Smoother::new((*root.prices).clone());
        guide.opening.clone_from(&root.opening);
        if !self.relaxation.restrict(&mut decisions) {
            return None;
        }
        self.relaxation.reprice(&guide.prices, 0.0, &guide.prices.clients);
        loop {
            let mut next = decisions.clone();
            if !self.open_favourites(&mut next, &guide, noise) || self.must_stop() {
                break;
            }
            if !self.relaxation.restrict(&mut next) {
                self.relaxation.restrict(&mut decisions);
                break;
            }
            decisions = next;
            if self.model.is_large() {
                guide.prepare(&mut self.relaxation, SMOOTH_STEP);
                guide.run(&mut self.relaxation, SMOOTH_STEP);
            } else {
                self.adjust_by_volume(root, &mut guide);
            }
        }
        let open = self.nearest_choice(&guide.opening);
        self.planner.suggest(&guide.prices);
        self.try_with_repairs(open, &guide.opening, &root.decisions)
    }

    fn adjust_by_volume(&mut self, root: &Root, guide: &mut Smoother) {
        self.volume.start(&mut self.relaxation, &guide.prices, VOLUME_STEP);
        // Aiming at a plan that the dive has left behind would stall it.
        let mut aim = self.search.incumbent.aim();
        aim.target = aim.target.map(|cost| cost.max(self.volume.value + 0.5 * (cost - root.bound)));
        aim.cutoff = aim.target.map_or(aim.cutoff, |_| f64::INFINITY);
        self.volume.climb(&mut self.relaxation, VOLUME_STEP, aim, self.search.brief.stop);
        guide.prices.clone_from(&self.volume.prices);
        guide.opening.clone_from(&self.volume.opening);
    }

    /// Opens the best few of the undecided sites, no two of which compete for clients. Returns
    /// `false` if the relaxation is undecided about none.
    fn open_favourites(&mut self, decisions: &mut Decisions, guide: &Smoother, noise: f32) -> bool {
        let opening = &guide.opening;
        let free = self.relaxation.scope.free.iter().copied();
        let least = if self.model.is_large() { 1e-3 } else { 0.05 };
        let undecided = free.filter(|&site| (least..0.95).contains(&opening[site]));
        let mut ranked: Vec<(f32, usize)> = undecided
            .map(|site| (opening[site] * (1.0 + noise * self.rng.random::<f32>()), site))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let undecided_total: f32 = ranked.iter().map(|&(_, site)| opening[site]).sum();
        if self.model.is_large() && undecided_total < 0.5 {
            return false;
        }
        let wanted = (SHARE_PER_STEP * undecided_total).ceil() as usize;
        let mut claims = Claims::new(&self.relaxation, &guide.prices);
        let sites = ranked.iter().map(|&(_, site)| site);
        for site in sites.filter(|&site| claims.stake(site, 0.1)).take(wanted) {
            decisions.states[site] = State::Open;
        }
        !ranked.is_empty()
    }

    /// A quick plan from openings that are spread thinly over many neighbours: the most open sites
    /// that compete least.
    pub(crate) fn try_spread_out(&mut self, guide: &Smoother, decisions: &Decisions) {
        let mut ranked: Vec<usize> = self.relaxation.scope.live().collect();
        ranked.sort_by(|&a, &b| guide.opening[b].total_cmp(&guide.opening[a]));
        let mut wanted = guide.opening.iter().sum::<f32>().round() as usize;
        let mut favour: Vec<f32> = guide.opening.iter().map(|opening| 0.4 * opening).collect();
        let mut claims = Claims::new(&self.relaxation, &guide.prices);
        for tolerance in [0.2, 0.5, 0.8] {
            ranked.retain(|&site| {
                let is_taken = wanted > 0 && claims.stake(site, tolerance);
                if is_taken {
                    (favour[site], wanted) = (1.0, wanted - 1);
                }
                !is_taken
            });
        }
        let open = self.nearest_choice(&favour);
        self.try_with_repairs(open, &favour, decisions);
    }
}

/// The clients that the sites picked so far would serve.
struct Claims<'a> {
    relaxation: &'a Relaxation<'a>,
    prices: &'a Prices,
    is_claimed: Vec<bool>,
}

impl<'a> Claims<'a> {
    fn new(relaxation: &'a Relaxation<'a>, prices: &'a Prices) -> Self {
        Self { relaxation, prices, is_claimed: vec![false; prices.clients.len() * LANES] }
    }

    /// Claims a site's clients, unless more than the share `tolerance` of them are claimed.
    fn stake(&mut self, site: usize, tolerance: f64) -> bool {
        let clients = self.relaxation.attracted(site, &self.prices.clients);
        let contested = clients.iter().filter(|&&slot| self.is_claimed[slot]).count();
        let is_free = contested as f64 <= tolerance * clients.len() as f64;
        if is_free {
            clients.into_iter().for_each(|slot| self.is_claimed[slot] = true);
        }
        is_free
    }
}
