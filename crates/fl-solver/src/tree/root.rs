//! The root: smoothed prices, then a long ascent, with plans tried to give it a target.

use std::sync::Arc;

use super::Node;
use crate::bound::{Effort, Pace, Prices, Smoother, WIDEST_GAP};
use crate::incumbent::lock;
use crate::scope::Decisions;
use crate::worker::Worker;

const FIRST_ROUND: Effort =
    Effort { iterations: 40, boldness: 0.3, caution: 0.98, novelty: 0.05, is_impatient: false };
const LEAST_NOVELTY: f32 = 0.02;
const MOST_ROUNDS: u32 = 200;

/// A round that closes less than this share of the gap has stalled.
const STALL: f64 = 0.02;
const MOST_STALLS: u32 = 2;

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
    /// Leaves the root node with the frontier, or returns `None` if there is plainly no plan.
    pub(crate) fn solve_root(&mut self) -> Option<Root> {
        let search = self.search;
        let mut decisions = Decisions::initial(self.model);
        if !self.relaxation.restrict(&mut decisions) {
            lock(&search.frontier).release(f64::NEG_INFINITY);
            return None;
        }
        for &start in search.brief.starts {
            search.incumbent.offer(start.clone());
        }
        let mut bound = f64::NEG_INFINITY;
        let (has_start, smoother) = if self.model.is_large() && search.incumbent.cost().is_finite()
        {
            (true, self.cool_beside_starts(&decisions, &mut bound))
        } else {
            self.try_starts(&decisions);
            (search.incumbent.cost().is_finite(), self.cool(&decisions, &mut bound))
        };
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
        Some(root)
    }

    /// The kernel has one thread and takes long over a start's flows, so the others cool meanwhile.
    fn cool_beside_starts(&mut self, decisions: &Decisions, bound: &mut f64) -> Smoother {
        let mut helper = Worker::new(self.search, 0);
        helper.relaxation.restrict(&mut decisions.clone());
        let (_, smoother) =
            rayon::join(|| helper.try_starts(decisions), || self.cool(decisions, bound));
        self.planner = helper.planner;
        smoother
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
        let (search, mut effort, mut stalls) = (self.search, FIRST_ROUND, 0);
        self.volume.prices.clone_from(prices);
        self.volume.rescale(self.model);
        self.volume.start(&mut self.relaxation, prices, effort);
        for round in 1.. {
            let proved = self.climb(effort);
            let rise = proved - *bound;
            self.raise_root_bound(bound, proved);
            let can_afford = !self.model.is_large() && self.planner.effort < self.relaxation.effort;
            if can_afford || search.incumbent.cost().is_infinite() {
                self.try_rounding(decisions);
            }
            let gap = (search.incumbent.cost() - *bound).min(WIDEST_GAP * bound.abs());
            stalls = if rise > STALL * gap { 0 } else { stalls + 1 };
            if stalls == MOST_STALLS || round == MOST_ROUNDS || self.must_stop() {
                return self.fix_sites(decisions, proved);
            }
            self.volume.rescale(self.model);
            effort.novelty = (0.85 * effort.novelty).max(LEAST_NOVELTY);
        }
    }
}
