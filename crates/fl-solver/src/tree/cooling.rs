//! The start of the root: smoothed prices, cooled stage by stage.

use super::bounder::Bounder;
use super::shared::Tree;
use crate::bound::{Bound, Proof, Smoother, Stage};
use crate::rules::Decisions;

/// The stage that repeats until the prices reach their order of magnitude.
const WARMING: Stage = Stage { temperature: 0.2, iterations: 6 };
const MOST_WARMING_STAGES: usize = 60;

/// Warming ends once the clients' service is this close to whole, on average.
const WARM_IMBALANCE: f32 = 0.4;
/// Below this temperature the most open site of a waivable row stays as it is.
const SETTLED: f32 = 0.02;

struct Cooling {
    /// The temperature falls by this factor at each stage.
    factor: f32,
    iterations: usize,
    last_temperature: f32,
}

/// On a small problem the volume algorithm soon does better, as it sees capacity as a knapsack.
const QUICK: Cooling = Cooling { factor: 0.7, iterations: 10, last_temperature: 0.005 };
const SLOW: Cooling = Cooling { factor: 0.8, iterations: 15, last_temperature: 0.002 };

/// The root's bound, which the frontier holds until the root becomes a node.
pub(super) struct RootBound<'a> {
    tree: &'a Tree<'a>,
    pub(super) best: Bound,
}

impl<'a> RootBound<'a> {
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        Self { tree, best: Bound::NONE }
    }

    /// Returns by how much `proof` is better than the best before.
    pub(super) fn raise(&mut self, proof: &Proof) -> f64 {
        let rise = proof.bound().value() - self.best.value();
        if rise > 0.0 {
            self.tree.update(|frontier| {
                frontier.hold(proof.bound());
                frontier.release(std::mem::replace(&mut self.best, proof.bound()));
            });
        }
        self.tree.context.report();
        rise
    }
}

/// Smoothed prices, and what they prove.
pub(super) struct Smoothed {
    pub(super) smoother: Smoother,
    pub(super) proof: Proof,
}

impl Smoothed {
    /// Brings the prices from scratch to their order of magnitude.
    pub(super) async fn warm(bounder: &mut Bounder<'_>, bound: &mut RootBound<'_>) -> Self {
        let mut smoother = Smoother::from_scratch(bounder.context.layout);
        let proof = prove_before(WARMING, &mut smoother, bounder);
        bound.raise(&proof);
        let mut smoothed = Self { smoother, proof };
        for _ in 0..MOST_WARMING_STAGES {
            let Some(imbalance) = smoothed.advance(bounder, WARMING, WARMING).await else { break };
            if bound.raise(&smoothed.proof) < 0.0 || imbalance <= WARM_IMBALANCE {
                break;
            }
        }
        smoothed
    }

    /// `after_stage` hears by how much each has raised the bound.
    pub(super) async fn cool(
        &mut self,
        bounder: &mut Bounder<'_>,
        bound: &mut RootBound<'_>,
        decisions: &mut Decisions,
        mut after_stage: impl FnMut(&Self, &Bounder, &Decisions, f64),
    ) {
        let cooling = if bounder.context.layout.is_large { SLOW } else { QUICK };
        let cooler = |temperature: f32| Stage {
            temperature: temperature * cooling.factor,
            iterations: cooling.iterations,
        };
        let mut stage = cooler(WARMING.temperature);
        while stage.temperature >= cooling.last_temperature {
            let next = cooler(stage.temperature);
            if bounder.context.layout.rules.has_waivable_rows() && stage.temperature >= SETTLED {
                decisions.opening = Some(self.smoother.opening.as_slice().into());
                bounder.relaxation.restrict(decisions);
                self.smoother.prepare(&mut bounder.relaxation, stage);
            }
            if self.advance(bounder, stage, next).await.is_none() {
                return;
            }
            let rise = bound.raise(&self.proof);
            after_stage(self, bounder, decisions, rise);
            stage = next;
        }
    }

    /// Runs `stage` and prepares the `next`. Returns the imbalance left, unless the search is over.
    async fn advance(
        &mut self,
        bounder: &mut Bounder<'_>,
        stage: Stage,
        next: Stage,
    ) -> Option<f32> {
        let stop = bounder.context.stop();
        (!bounder.must_stop()).then_some(())?;
        bounder.context.pause().await;
        let imbalance = self.smoother.run(&mut bounder.relaxation, stage, stop);
        (!stop.is_due()).then_some(())?;
        self.proof = prove_before(next, &mut self.smoother, bounder);
        Some(imbalance)
    }
}

fn prove_before(stage: Stage, smoother: &mut Smoother, bounder: &mut Bounder) -> Proof {
    smoother.prepare(&mut bounder.relaxation, stage);
    bounder.relaxation.prove(&smoother.prices, bounder.context.cutoff())
}
