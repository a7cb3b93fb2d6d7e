//! From an average opening of each site, or from a user's plan, to a set of sites that works.

use fl_core::Plan;

use super::covering::Coverer;
use super::planner::Trial;
use crate::bound::choose_for_plan;
use crate::scope::{Decisions, State};
use crate::worker::Worker;

const MOST_REPAIRS: usize = 12;

/// The effort of one search for a cover, for each client.
const COVERING_EFFORT: u64 = 20_000;

impl Worker<'_> {
    /// Tries the sites that the relaxation has favoured. It must have just proved a bound.
    pub(crate) fn try_rounding(&mut self, decisions: &Decisions) {
        self.try_opening(&self.volume.opening.clone(), decisions);
        if self.model.is_single {
            self.try_relaxed_assignment(decisions);
        }
    }

    /// Tries the choice nearest to `opening`. The relaxation must have just proved a bound.
    pub(crate) fn try_opening(&mut self, opening: &[f32], decisions: &Decisions) {
        let open = self.nearest_choice(opening);
        let values = &self.relaxation.values;
        let least_cost = self.relaxation.base + open.iter().map(|&site| values[site]).sum::<f64>();
        if least_cost < self.search.incumbent.cutoff() && self.planner.is_new(&open) {
            self.try_with_repairs(open, opening, decisions);
        }
    }

    /// Tries the sites of each start, whether or not its plan keeps every rule.
    pub(crate) fn try_starts(&mut self, decisions: &Decisions) {
        for start in self.search.brief.starts {
            let sites = 0..self.model.site_count();
            let opening: Vec<f32> = sites.map(|site| f32::from(start.is_open(site))).collect();
            let open = self.nearest_choice(&opening);
            if self.try_with_repairs(open.clone(), &opening, decisions).is_none() {
                self.try_covering(&open);
            }
        }
    }

    /// Searches for sites that reach every client, if that would be progress. The first search
    /// starts from `open`.
    pub(super) fn try_covering(&mut self, open: &[usize]) {
        let Some(count) = self.reach_limit() else { return };
        let kept = self.planner.coverer.take();
        let spent = kept.as_ref().map_or(0, |coverer| coverer.effort);
        let Some(mut coverer) = kept.or_else(|| Coverer::new(self.model, open)) else {
            self.planner.effort += COVERING_EFFORT * self.model.site_count() as u64;
            return;
        };
        let found =
            coverer.search(count, COVERING_EFFORT * self.model.columns.len() as u64, &mut self.rng);
        self.planner.effort += coverer.effort - spent;
        self.planner.coverer = Some(coverer);
        if let Some(mut open) = found {
            let states = &self.model.initial_states;
            let spare = (0..states.len())
                .filter(|site| states[*site] == State::Free && !open.contains(site));
            let padding: Vec<usize> =
                spare.take(self.model.min_open.saturating_sub(open.len())).collect();
            open.extend(padding);
            self.planner.try_sites(&open, &mut self.rng);
        }
    }

    /// The choice within the relaxation's scope that differs least from `opening`.
    pub(super) fn nearest_choice(&self, opening: &[f32]) -> Vec<usize> {
        let model = self.model;
        let weight = |site: usize| if model.needs_cover { model.sites[site].cover } else { 1.0 };
        let distances: Vec<f64> = (0..opening.len())
            .map(|site| (0.5 - f64::from(opening[site])) * weight(site))
            .collect();
        choose_for_plan(model, &self.relaxation.scope, &distances)
    }

    /// Returns the split cost of the sites that the kernel is left with, if they work.
    pub(super) fn try_with_repairs(
        &mut self,
        mut open: Vec<usize>,
        opening: &[f32],
        decisions: &Decisions,
    ) -> Option<f64> {
        let by_opening = |a: &usize, b: &usize| opening[*a].total_cmp(&opening[*b]);
        let is_free = |site: &usize| decisions.states[*site] == State::Free;
        let mut dropped = Vec::new();
        for _ in 0..MOST_REPAIRS {
            let count = open.len();
            match self.planner.try_sites(&open, &mut self.rng) {
                Trial::Costs(cost) => return Some(cost),
                Trial::Stopped => return None,
                Trial::Unserved(clients) => {
                    self.reach(&clients, &mut open, opening, decisions);
                    if open.len() == count || open.len() > self.model.max_open {
                        return None;
                    }
                }
                Trial::Underused(sites) => {
                    let weakest = sites.into_iter().filter(is_free).min_by(by_opening)?;
                    open.retain(|&site| site != weakest);
                    dropped.push(weakest);
                    if open.len() < self.model.min_open {
                        let is_new = |site: &usize| !open.contains(site) && !dropped.contains(site);
                        let spare = (0..opening.len()).filter(is_free).filter(is_new);
                        open.push(spare.max_by(by_opening)?);
                    }
                }
            }
        }
        None
    }

    /// Opens, for each of `clients` that no newly opened site reaches, its most favoured site.
    fn reach(
        &self,
        clients: &[usize],
        open: &mut Vec<usize>,
        opening: &[f32],
        decisions: &Decisions,
    ) {
        let (problem, first_new) = (self.model.problem, open.len());
        for &client in clients {
            if open[first_new..].iter().any(|&site| problem.cost(site, client).is_some()) {
                continue;
            }
            let mut best: Option<(f32, f64, usize)> = None;
            problem.for_each_site(client, |site, cost| {
                let key = (opening[site], -self.relaxation.values[site] - cost, site);
                let is_available =
                    decisions.states[site] == State::Free && !self.planner.transport.is_open(site);
                if is_available && best.is_none_or(|best| key > best) {
                    best = Some(key);
                }
            });
            open.extend(best.map(|(.., site)| site));
        }
    }

    /// Under single sourcing the relaxation's own assignment is sometimes a plan, or nearly one:
    /// each client goes to the site that took it most often, or else to the cheapest with room.
    fn try_relaxed_assignment(&mut self, decisions: &Decisions) {
        let (model, columns) = (self.model, &self.model.columns);
        let open = self.relaxation.selection.chosen.clone();
        let mut room = vec![f64::NEG_INFINITY; model.site_count()];
        open.iter().for_each(|&site| room[site] = model.sites[site].capacity);
        let mut pairs: Vec<(u32, u32)> =
            self.volume.assignments.iter().flatten().copied().collect();
        pairs.sort_unstable();
        let mut ranked: Vec<(usize, (u32, u32))> =
            pairs.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).collect();
        let decided = decisions.pairs.iter().filter(|rule| rule.serves);
        ranked.extend(decided.map(|rule| (usize::MAX, (rule.slot, rule.site))));
        ranked.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let mut homes: Vec<Option<usize>> = vec![None; columns.len()];
        for (_, (slot, site)) in ranked {
            let (client, site) = (columns.client_at(slot as usize), site as usize);
            if homes[client].is_none() && model.problem.demand(client) <= room[site] {
                homes[client] = Some(site);
                room[site] -= model.problem.demand(client);
            }
        }
        let mut cost: f64 = open.iter().map(|&site| model.sites[site].fixed_cost).sum();
        for (client, home) in homes.iter_mut().enumerate() {
            let (demand, penalty) = (model.problem.demand(client), model.problem.penalty(client));
            let mut least = penalty.unwrap_or(f64::INFINITY);
            if let Some(site) = *home {
                cost += model.problem.cost(site, client).unwrap_or(f64::INFINITY);
                continue;
            }
            for &site in open.iter().filter(|&&site| demand <= room[site]) {
                if let Some(cost) = model.problem.cost(site, client).filter(|&cost| cost < least) {
                    (least, *home) = (cost, Some(site));
                }
            }
            home.inspect(|&site| room[site] -= demand);
            cost += least;
        }
        if cost.is_finite() && self.search.incumbent.is_beaten_by(cost) {
            let served = homes.iter().enumerate();
            let served =
                served.filter_map(|(j, home)| Some(fl_core::Assignment::whole((*home)?, j)));
            self.search.incumbent.offer(Plan::new(open, served));
        }
    }
}
