//! The root: a long ascent from scratch, with plans tried along the way to give it a target.

use std::sync::Arc;

use super::Node;
use crate::bound::{Effort, Pace, Prices};
use crate::incumbent::lock;
use crate::scope::Decisions;
use crate::tune;
use crate::worker::Worker;

/// What the root's relaxation found, which guides the search for plans.
pub(crate) struct Root {
    /// What every plan better than the incumbent keeps to.
    pub(crate) decisions: Decisions,
    pub(crate) prices: Arc<Prices>,
    pub(crate) pace: Pace,
    pub(crate) opening: Vec<f32>,
    pub(crate) bound: f64,
    /// By site: how much at least opening it adds to the bound.
    pub(crate) regrets: Vec<f64>,
    pub(crate) effort: u64,
    base: f64,
    values: Vec<f64>,
}

impl Root {
    /// No plan with these sites costs less.
    pub(crate) fn least_cost(&self, open: &[usize]) -> f64 {
        self.base + open.iter().map(|&site| self.values[site]).sum::<f64>()
    }
}

impl Worker<'_> {
    /// Leaves the root node with the frontier, and returns `None` if nothing is left to do.
    pub(crate) fn solve_root(&mut self) -> Option<Root> {
        let search = self.search;
        let mut decisions = Decisions::initial(self.model);
        if !self.relaxation.restrict(&mut decisions) {
            lock(&search.frontier).release(f64::NEG_INFINITY);
            return None;
        }
        for start in search.brief.starts {
            self.try_start(start, &decisions);
        }
        let has_start = search.incumbent.cost().is_finite();
        let mut bound = f64::NEG_INFINITY;
        let smoother = self.cool(&decisions, &mut bound);
        self.root_effort = self.relaxation.effort;
        let mut root = self.describe_root(&decisions, bound, &smoother.prices, &smoother.opening);
        if self.model.is_large() && !self.must_stop() && !has_start {
            self.look_for_plans(&root);
            self.relaxation.restrict(&mut decisions);
        }
        if !self.must_stop() {
            self.ascend(&mut decisions, &smoother.prices, &mut bound);
            let opening =
                if self.model.is_large() { &smoother.opening } else { &self.volume.opening };
            root = self.describe_root(&decisions, bound, &self.volume.prices, opening);
        }
        let mut frontier = lock(&search.frontier);
        frontier.push(Node { bound, decisions, prices: Arc::clone(&root.prices), origin: None });
        frontier.release(bound);
        drop(frontier);
        (!self.must_stop()).then_some(root)
    }

    /// The relaxation must have just proved a bound.
    fn describe_root(
        &self,
        decisions: &Decisions,
        bound: f64,
        prices: &Prices,
        opening: &[f32],
    ) -> Root {
        let mut regrets = vec![0.0; self.model.site_count()];
        let openings = self.relaxation.selection.regrets.iter().filter(|regret| regret.is_open);
        openings.for_each(|regret| regrets[regret.site] = regret.rise);
        Root {
            bound,
            regrets,
            decisions: decisions.clone(),
            prices: Arc::new(prices.clone()),
            pace: self.volume.pace(),
            opening: opening.to_vec(),
            effort: self.root_effort,
            base: self.relaxation.base,
            values: self.relaxation.values.clone(),
        }
    }

    /// The frontier holds `bound` for the root.
    pub(super) fn raise_root_bound(&self, bound: &mut f64, proved: f64) {
        if proved > *bound {
            let mut frontier = lock(&self.search.frontier);
            frontier.hold(proved);
            frontier.release(std::mem::replace(bound, proved));
        }
        self.search.report();
    }

    /// Raises `bound`, which the frontier holds, until it stalls.
    fn ascend(&mut self, decisions: &mut Decisions, prices: &Prices, bound: &mut f64) {
        let mut effort = Effort {
            iterations: tune!("RIT", 40.0) as usize,
            boldness: tune!("RBOLD", 0.3) as f32,
            caution: tune!("RCAUT", 0.98) as f32,
            novelty: tune!("RNOV", 0.05) as f32,
            is_impatient: false,
        };
        let search = self.search;
        let mut stalls = 0;
        if self.model.is_large() {
            effort.novelty = tune!("LNOV", 0.03) as f32;
        }
        self.volume.prices.clone_from(prices);
        self.volume.rescale(self.model);
        self.volume.start(&mut self.relaxation, prices, effort);
        for round in 0u32.. {
            let proved = self.climb(effort);
            let rise = proved - *bound;
            self.raise_root_bound(bound, proved);
            if search.incumbent.cost().is_infinite()
                || (!self.model.is_large() && self.planner.effort < self.relaxation.effort)
            {
                self.try_rounding(decisions);
            }
            let room = search.incumbent.cost().min(*bound + 0.02 * bound.abs()) - *bound;
            stalls = if rise > tune!("RSTALL", 0.02) * room { 0 } else { stalls + 1 };
            if tune!("LOG", 0.0) > 1.0 && !search.brief.is_nested {
                eprintln!(
                    "{:.4} round {round} bound {bound} bold {} free {} tiles {}",
                    crate::clock(),
                    self.volume.boldness,
                    self.relaxation.scope.free.len(),
                    self.relaxation.tile_count
                );
            }
            if tune!("LOG", 0.0) > 2.0 && !search.brief.is_nested {
                eprintln!(
                    "0 value {} count {} frac {}",
                    self.volume.value,
                    self.volume.opening.iter().sum::<f32>(),
                    self.volume.opening.iter().filter(|y| (0.05..0.95).contains(*y)).count()
                );
            }
            if stalls >= tune!("RSTALLS", 2.0) as u32 || round >= 200 || self.must_stop() {
                self.fix_sites(decisions, proved);
                return;
            }
            self.volume.rescale(self.model);
            self.volume.boldness = self.volume.boldness.max(tune!("RFLOOR", 0.0) as f32);
            effort.novelty = (effort.novelty * tune!("RDECAY", 0.85) as f32).max(0.02);
        }
        unreachable!("the rounds are limited")
    }
}
