//! The root: smoothed prices, then a long ascent, with plans tried to give it a target.

use std::sync::Arc;

use fl_core::Stop;
use fl_model::{Claim, State};

use super::bound::{Proof, Smoother};
use super::bounder::{Bounder, Context};
use super::rounding::{dive, round};
use super::tree::Node;
use crate::lanes::Lanes;
use crate::pace::{Ascent, FIRST_ROUND, MOST_ROUNDS, MOST_STALLS, NODE_ASCENT, STALL, WIDEST_GAP};

/// Stages at this temperature repeat until the clients' service is this close to whole.
const WARM: f32 = 0.2;
const WARM_IMBALANCE: f32 = 0.4;
const MOST_WARMING_STAGES: usize = 60;

/// The factor by which the temperature falls, the iterations of a stage, and the last temperature.
const QUICK_COOLING: (f32, usize, f32) = (0.7, 10, 0.005);
const SLOW_COOLING: (f32, usize, f32) = (0.8, 15, 0.002);

/// The first rounding takes each opening to be this many times as large.
const GENEROSITY: f32 = 1.5;

/// A network with no more tiles than this gets a first plan whatever the time.
const FEW_TILES: usize = 2000;

pub(super) struct Root<'a> {
    pub(super) bounder: Bounder<'a>,
    states: Vec<State>,
    bound: f64,
    /// The bound of what fixing has ruled out.
    pub(super) elsewhere: f64,
}

impl<'a> Root<'a> {
    /// Returns `None` if the rules plainly allow no plan.
    pub(super) fn new(context: &'a Context<'a>) -> Option<Self> {
        let (mut bounder, mut states) = (Bounder::new(context), context.dual.layout.states.clone());
        let (bound, elsewhere) = (f64::NEG_INFINITY, f64::INFINITY);
        bounder.restrict(&mut states).then_some(Self { bounder, states, bound, elsewhere })
    }

    /// Returns the root node, and how open each decision is there.
    pub(super) async fn solve(&mut self) -> (Node, Vec<f32>) {
        let context = self.bounder.context;
        let (layout, clock) = (context.dual.layout, context.clock);
        let mut smoother = Smoother::new(&self.bounder.relaxation);
        if layout.states.len()
            * layout.blocks
            * layout.commodities.len()
            * layout.network.cases_of(0).len()
            <= FEW_TILES
        {
            self.bounder.stop = Stop::never();
        }
        for _ in 0..MOST_WARMING_STAGES {
            if smoother.run(&mut self.bounder.relaxation, WARM, 6, &self.bounder.stop)
                <= WARM_IMBALANCE
                || self.bounder.must_stop()
            {
                break;
            }
        }
        let is_hurried = self.is_hurried(30);
        self.prove_smoothed(&mut smoother, is_hurried || context.store.goal.gap.is_infinite());
        self.bounder.stop = clock.stop().clone();
        let (factor, iterations, last) =
            if layout.is_large() { SLOW_COOLING } else { QUICK_COOLING };
        let mut temperature = WARM * factor;
        while temperature >= last
            && !self.is_hurried(2)
            && !self.bounder.must_stop()
            && clock.go_on().await
        {
            smoother.run(&mut self.bounder.relaxation, temperature, iterations, clock.stop());
            temperature *= factor;
            if layout.is_large() && temperature >= last && !clock.stop().is_due() {
                self.prove_smoothed(&mut smoother, false);
            }
        }
        let mut opening = self.bounder.relaxation.opening.clone();
        let mut node = Node {
            bound: self.bound,
            states: self.states.clone(),
            prices: Arc::new(smoother.prices.clone()),
            origin: None,
        };
        if !self.bounder.must_stop() {
            self.prove_smoothed(&mut smoother, !layout.is_large() || !context.store.has_plan());
            self.try_hints(&node);
            node.prices = Arc::new(self.ascend(&smoother.prices).await);
            opening.clone_from(&self.bounder.volume.opening);
        }
        (Node { bound: self.bound, states: self.states.clone(), ..node }, opening)
    }

    /// Whether the time left is less than this many times that of the work so far.
    fn is_hurried(&self, multiple: u128) -> bool {
        self.bounder
            .context
            .clock
            .stop()
            .remaining()
            .is_some_and(|left| left.as_nanos() < multiple * u128::from(self.bounder.work()))
    }

    fn prove_smoothed(&mut self, smoother: &mut Smoother, is_rounded: bool) {
        let Bounder { relaxation, volume, context, .. } = &mut self.bounder;
        let opening = relaxation.opening.clone();
        let proof = relaxation.prove(&mut smoother.prices, context.cutoff());
        volume.rescale(relaxation, &smoother.prices);
        volume.prices.clone_from(&smoother.prices);
        relaxation.opening.clone_from(&opening);
        self.raise(&proof, "smoothed prices");
        if is_rounded {
            // Spare capacity makes a first plan likelier, and its flows quicker to find.
            let generous = Vec::from_iter(opening.iter().map(|part| GENEROSITY * part));
            round(&mut self.bounder, &generous, &proof, "rounding");
        }
    }

    /// Returns by how much `proof` is better than the best before.
    fn raise(&mut self, proof: &Proof, source: &'static str) -> f64 {
        let (context, rise) = (self.bounder.context, proof.bound() - self.bound);
        self.bound = self.bound.max(proof.bound());
        let bound = self.bound.min(self.elsewhere);
        context.store.raise(
            Claim::OnBetter(if bound >= context.ceiling { f64::INFINITY } else { bound }),
            source,
        );
        rise
    }

    /// Each hint's sites, with whichever suppliers suit them.
    fn try_hints(&mut self, root: &Node) {
        let (context, network) = (self.bounder.context, &self.bounder.context.store.model);
        for hint in context.store.hints(0) {
            let (mut node, states) = (root.clone(), context.states_of(&network.schedule_of(&hint)));
            let free_sites = (0..states.len()).filter(|&at| {
                at % network.facility_count() < network.site_count()
                    && root.states[at] == State::Free
            });
            free_sites.for_each(|at| node.states[at] = states[at]);
            dive(&mut self.bounder, &node, || 1.0);
        }
    }

    /// Raises the bound until it stalls, and returns the last prices.
    async fn ascend(&mut self, prices: &[Lanes]) -> Vec<Lanes> {
        let (context, mut ascent, mut prices) =
            (self.bounder.context, FIRST_ROUND, prices.to_vec());
        for pass in 0..2 {
            if self.bounder.must_stop() || !self.bounder.restrict(&mut self.states) {
                break;
            }
            self.bounder.volume.start(&mut self.bounder.relaxation, &prices, ascent);
            let mut stalls = 0;
            for _ in 0..MOST_ROUNDS {
                let proof = self.bounder.climb(ascent);
                let rise = self.raise(&proof, "the root");
                let gap = (context.store.cost() - self.bound)
                    .min(WIDEST_GAP * self.bound.abs().max(self.bounder.volume.turnover));
                stalls = if rise > STALL * gap { 0 } else { stalls + 1 };
                let is_last = stalls == MOST_STALLS
                    || self.bounder.must_stop()
                    || !context.clock.go_on().await;
                let is_affordable = is_last || 4 * self.bounder.trial_work() < self.bounder.work();
                if is_affordable && !context.dual.layout.is_large() && !self.bounder.must_stop() {
                    let opening = self.bounder.volume.opening.clone();
                    round(&mut self.bounder, &opening, &proof, "rounding");
                }
                if is_last {
                    let dropped = self.bounder.fix(&proof, &mut self.states);
                    self.elsewhere = self.elsewhere.min(dropped.unwrap_or(f64::INFINITY));
                    break;
                }
                ascent = ascent.next_round();
            }
            prices.clone_from(&self.bounder.volume.prices);
            // A better plan gives the steps a truer aim, and fixes more.
            if pass == 0 {
                let node = Node {
                    bound: self.bound,
                    states: self.states.clone(),
                    prices: Arc::new(prices.clone()),
                    origin: None,
                };
                dive(&mut self.bounder, &node, || 1.0);
                ascent = Ascent { step_factor: NODE_ASCENT.step_factor / 2.0, ..ascent };
            }
        }
        prices
    }
}
