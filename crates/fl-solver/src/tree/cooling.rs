//! The start of the root: smoothed prices, cooled stage by stage.

use crate::bound::{Smoother, Stage};
use crate::scope::Decisions;
use crate::worker::Worker;

/// The stage that repeats until the prices reach their order of magnitude.
const WARMING: Stage = Stage { heat: 0.2, iterations: 6 };
const MOST_WARMING_STAGES: usize = 60;

/// Warming ends once the clients' service is this close to whole, on average.
const WARM_IMBALANCE: f32 = 0.4;

struct Cooling {
    /// The heat falls by this factor at each stage.
    factor: f32,
    iterations: usize,
    last_heat: f32,
}

/// On a small problem the volume algorithm soon does better, as it sees the cover as a knapsack.
const QUICK: Cooling = Cooling { factor: 0.7, iterations: 10, last_heat: 0.005 };
const SLOW: Cooling = Cooling { factor: 0.8, iterations: 15, last_heat: 0.002 };

impl Worker<'_> {
    /// Raises `bound`, which the frontier holds. The relaxation is left at the smoother's prices,
    /// where it has just proved a bound.
    pub(super) fn cool(&mut self, decisions: &Decisions, bound: &mut f64) -> Smoother {
        let mut smoother = Smoother::from_scratch(self.model);
        self.prove_before(WARMING, &mut smoother, bound);
        for _ in 0..MOST_WARMING_STAGES {
            if self.must_stop() {
                return smoother;
            }
            let imbalance = smoother.run(&mut self.relaxation, WARMING);
            if !self.prove_before(WARMING, &mut smoother, bound) || imbalance <= WARM_IMBALANCE {
                break;
            }
        }
        if self.model.is_large() && self.search.incumbent.cost().is_infinite() {
            self.try_spread_out(&smoother, decisions);
        }
        let cooling = if self.model.is_large() { SLOW } else { QUICK };
        let mut stage =
            Stage { heat: WARMING.heat * cooling.factor, iterations: cooling.iterations };
        while stage.heat >= cooling.last_heat && !self.must_stop() {
            smoother.run(&mut self.relaxation, stage);
            stage.heat *= cooling.factor;
            self.prove_before(stage, &mut smoother, bound);
        }
        if !self.model.is_large() {
            self.try_opening(&smoother.opening, decisions);
        }
        smoother
    }

    /// Prepares `stage`, and returns whether the bound proved there is the best so far.
    fn prove_before(&mut self, stage: Stage, smoother: &mut Smoother, bound: &mut f64) -> bool {
        smoother.prepare(&mut self.relaxation, stage);
        let proved =
            self.relaxation.prove(&smoother.prices.clients, self.search.incumbent.cutoff());
        self.raise_root_bound(bound, proved);
        proved >= *bound
    }
}
