//! Networks made from another. Each keeps whatever it does not mention.

use super::{Case, Gauge, Network, Stage};
use crate::model::State;

impl Network {
    /// The same plans, each of which costs `gauge` over its flows and nothing else. Every case
    /// counts alike, since one of no weight has clients too.
    #[must_use]
    pub fn gauged_by(&self, gauge: Gauge) -> Self {
        let stage =
            |it: &Stage| Stage { costs: vec![0.0; it.costs.len()], weight: 1.0, ..it.clone() };
        Self {
            stages: self.stages.iter().map(stage).collect(),
            cases: self.cases.iter().map(|case| Case { weight: 1.0, ..case.clone() }).collect(),
            change_costs: None,
            gauge,
            is_minimax: false,
            offset: 0.0,
            ..self.clone()
        }
    }

    /// The same plans, each of which costs its number of sites, summed over the periods.
    #[must_use]
    pub fn counting_sites(&self) -> Self {
        let mut network = self.gauged_by(Gauge::Nothing);
        network.stages.iter_mut().for_each(|stage| stage.costs[..self.site_count()].fill(1.0));
        network
    }

    /// The plans that open these sites and no others.
    #[must_use]
    pub fn with_sites_of(mut self, schedule: &[Vec<usize>]) -> Self {
        for (stage, open) in self.stages.iter_mut().zip(schedule) {
            let sites = stage.states.iter_mut().enumerate().take(self.problem.site_count());
            sites
                .for_each(|(site, state)| *state = State::fixed(open.binary_search(&site).is_ok()));
        }
        self
    }
}
