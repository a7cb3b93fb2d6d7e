//! The root: smoothed prices, then a long ascent, with plans tried to give it a target.

use std::sync::Arc;

use super::bounder::Bounder;
use super::cooling::{RootBound, Smoothed};
use super::node::Node;
use super::shared::Tree;
use crate::bound::{Prices, Proof};
use crate::heuristics::{Guide, Heuristics};
use crate::pace::{FIRST_ROUND, MOST_ROUNDS, MOST_STALLS, STALL, WIDEST_GAP};
use crate::rules::Decisions;

/// After this much work on the first prices, a plan is rounded again if its gap is above this share
/// by more than so many further stages would close.
const LONG_COOLING: u64 = 500_000_000;
const LAGGING: f64 = 0.02;
const STAGES_AHEAD: f64 = 10.0;

struct Root<'r, 'a> {
    bounder: &'r mut Bounder<'a>,
    heuristics: &'r mut Heuristics<'a>,
    decisions: Decisions,
    bound: RootBound<'r>,
}

/// Leaves the root node with the frontier. `bounder` has moved to its `decisions`.
pub(super) async fn solve<'a>(
    tree: &'a Tree<'a>,
    bounder: &mut Bounder<'a>,
    heuristics: &mut Heuristics<'a>,
    decisions: Decisions,
) -> Guide {
    let layout = tree.context.layout;
    let mut root = Root { bounder, heuristics, decisions, bound: RootBound::new(tree) };
    let (Smoothed { smoother, proof }, has_start) = root.smooth().await;
    let mut guide =
        root.guide(proof, smoother.prices, smoother.opening, root.bounder.relaxation.work());
    if layout.is_large && tree.context.job.is_for_bound {
        // The turn ends here, and the search is not resumed.
        tree.context.job.clock.charge(tree.context.job.clock.left_in_turn());
        tree.context.pause().await;
    }
    if layout.is_large && !has_start && !root.must_stop() {
        root.bounder.relaxation.release_tiles();
        root.heuristics.begin(&guide);
    }
    if !root.must_stop() {
        let proof = root.ascend(&guide.prices).await;
        tree.fix(&mut root.decisions, &proof);
        let volume = &root.bounder.volume;
        let opening = if layout.is_large { guide.opening } else { volume.opening.clone() };
        guide = root.guide(proof, volume.prices.clone(), opening, guide.work);
    }
    let (bound, prices) = (root.bound.best, Arc::clone(&guide.prices));
    tree.update(|frontier| {
        frontier.push(Node { bound, decisions: root.decisions, prices, origin: None });
        frontier.release(bound);
    });
    guide
}

impl Root<'_, '_> {
    fn must_stop(&mut self) -> bool {
        self.bounder.must_stop() | self.heuristics.must_stop(self.bounder.relaxation.work())
    }

    /// Also returns whether a start gave a plan.
    async fn smooth(&mut self) -> (Smoothed, bool) {
        let Self { bounder, heuristics, decisions, bound } = self;
        let (context, is_large) = (bounder.context, bounder.context.layout.is_large);
        if is_large && context.store.has_plan() && heuristics.has_hints() {
            // The kernel has one thread and takes long over a start's flows, so the others cool.
            let cool = || {
                context.job.clock.without_pause(async {
                    let mut smoothed = Smoothed::warm(bounder, bound).await;
                    smoothed.cool(bounder, bound, decisions, |_, _, _, _| ()).await;
                    smoothed
                })
            };
            return (rayon::join(|| heuristics.try_hints(), cool).1, true);
        }
        let (has_start, mut smoothed) =
            (heuristics.try_hints(), Smoothed::warm(bounder, bound).await);
        // Rounding so early does far worse than the quick plan where thousands of sites must open.
        let layout = bounder.context.layout;
        let is_too_early =
            layout.is_finely_divided(layout.rules.sites.min_open) || context.job.is_for_bound;
        if is_large && !has_start && !is_too_early && !bounder.must_stop() {
            heuristics.round_smoothed(
                &bounder.relaxation,
                &smoothed.smoother,
                decisions,
                &smoothed.proof,
            );
        }
        // Cooling a large problem takes long, and a plan that lags far behind should not wait for it.
        let round = |now: &Smoothed, bounder: &Bounder, decisions: &Decisions, rise: f64| {
            let (bound, work) = (now.proof.bound().value(), bounder.relaxation.work());
            let is_lagging =
                context.store.cost() - bound > LAGGING * bound.abs() + STAGES_AHEAD * rise;
            if is_large && !is_too_early && is_lagging && work > LONG_COOLING.max(heuristics.work())
            {
                heuristics.round_smoothed(
                    &bounder.relaxation,
                    &now.smoother,
                    decisions,
                    &now.proof,
                );
            }
        };
        smoothed.cool(bounder, bound, decisions, round).await;
        if !is_large {
            heuristics.round_smoothed(
                &bounder.relaxation,
                &smoothed.smoother,
                decisions,
                &smoothed.proof,
            );
        }
        (smoothed, has_start)
    }

    /// Raises the bound until it stalls, and returns the last proof.
    async fn ascend(&mut self, prices: &Prices) -> Proof {
        let (context, mut ascent) = (self.bounder.context, FIRST_ROUND);
        let Bounder { relaxation, volume, .. } = self.bounder;
        volume.prices.copy_from(prices);
        volume.rescale(relaxation);
        volume.start(relaxation, prices, ascent);
        let (mut rounds, mut stalls) = (0, 0);
        loop {
            let proof = self.bounder.climb(ascent);
            let rise = self.bound.raise(&proof);
            let Bounder { relaxation, volume, .. } = self.bounder;
            let can_afford = !context.layout.is_large && self.heuristics.work() < relaxation.work();
            if can_afford || !context.store.has_plan() {
                self.heuristics.round(relaxation, volume, &self.decisions, &proof);
            }
            volume.rescale(relaxation);
            let bound = self.bound.best.value();
            let gap = (context.store.cost() - bound).min(WIDEST_GAP * bound.abs());
            (rounds, stalls) = (rounds + 1, if rise > STALL * gap { 0 } else { stalls + 1 });
            if stalls == self.most_stalls() || rounds == MOST_ROUNDS || self.must_stop() {
                return proof;
            }
            context.pause().await;
            ascent = ascent.next_round();
        }
    }

    fn most_stalls(&self) -> u32 {
        if self.heuristics.is_finely_divided() {
            // Among thousands of open sites the smoothed bound is close, and the plan is what lags.
            1
        } else if self.bounder.context.layout.rules.has_waivable_rows() {
            // Smoothing leaves their multipliers far from the best.
            4 * MOST_STALLS
        } else {
            MOST_STALLS
        }
    }

    fn guide(&self, proof: Proof, prices: Prices, opening: Vec<f32>, work: u64) -> Guide {
        Guide {
            decisions: self.decisions.clone(),
            prices: Arc::new(prices),
            costs_of_opening: proof.costs_of_opening(),
            step_scale: self.bounder.volume.step_scale(),
            bound: self.bound.best.value(),
            proof,
            opening,
            work,
        }
    }
}
