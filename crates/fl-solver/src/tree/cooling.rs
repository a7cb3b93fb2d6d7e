//! The start of a large root: smoothed prices, cooled stage by stage.

use crate::bound::{Smoother, Stage};
use crate::scope::Decisions;
use crate::tune;
use crate::worker::Worker;

/// The prices get this many stages to reach their order of magnitude.
const MOST_WARMING_STAGES: usize = 60;

impl Worker<'_> {
    /// Raises `bound`, which the frontier holds. The relaxation is left at the smoother's prices,
    /// where it has just proved a bound.
    pub(super) fn cool(&mut self, decisions: &Decisions, bound: &mut f64) -> Smoother {
        let mut smoother = Smoother::from_scratch(self.model);
        let mut stage = Stage { heat: tune!("SHOT", 0.2) as f32, iterations: 6, momentum: 0.0 };
        let (mut is_warming, mut is_rounded) = (true, false);
        for count in 0.. {
            smoother.prepare(&mut self.relaxation, stage);
            let cutoff = self.search.incumbent.cutoff();
            let proved = self.relaxation.prove(&smoother.prices.clients, cutoff);
            is_warming &= proved >= *bound;
            self.raise_root_bound(bound, proved);
            let is_cold = stage.heat
                < if self.model.is_large() { tune!("LCOLD", 0.002) } else { tune!("SCOLD", 0.005) }
                    as f32;
            let is_time = if self.model.is_large() {
                !is_rounded && !is_warming && self.search.incumbent.cost().is_infinite()
            } else {
                is_cold
            };
            if is_time {
                if self.model.is_large() || tune!("SPREAD", 0.0) > 0.0 {
                    self.try_spread_out(&smoother, decisions);
                } else {
                    self.volume.opening.clone_from(&smoother.opening);
                    self.try_rounding(decisions);
                }
                is_rounded = true;
            }
            if is_cold || self.must_stop() {
                break;
            }
            let imbalance = smoother.run(&mut self.relaxation, stage);
            if tune!("LOG", 0.0) > 1.0 && !self.search.brief.is_nested {
                eprintln!(
                    "{:.4} heat {:.4} bound {proved:.1} imbalance {imbalance:.3} tiles {} open {:.1}",
                    crate::clock(),
                    stage.heat,
                    self.relaxation.tile_count,
                    smoother.opening.iter().sum::<f32>()
                );
            }
            is_warming &= imbalance > tune!("SWARM", 0.4) as f32 && count < MOST_WARMING_STAGES;
            if !is_warming {
                stage = Stage {
                    heat: stage.heat
                        * if self.model.is_large() {
                            tune!("LDECAY", 0.8)
                        } else {
                            tune!("SDECAY", 0.7)
                        } as f32,
                    iterations: if self.model.is_large() {
                        tune!("LITS", 15.0)
                    } else {
                        tune!("SITS", 10.0)
                    } as usize,
                    momentum: (1.0 - tune!("SMOM", 2.0) as f32 * stage.heat.sqrt())
                        .clamp(0.0, tune!("SMOMMAX", 0.9) as f32),
                };
            }
        }
        smoother
    }
}
