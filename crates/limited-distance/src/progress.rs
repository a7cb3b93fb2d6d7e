//! Tells the observer of each place that is better than those before it.

use fl_core::Outcome;
use fl_core::steps::{Stage, Trace};

use crate::finding::{Finding, Priced};
use crate::model::Model;
use crate::settings::{Operation, Settings};

pub(crate) struct Progress<'a> {
    model: &'a Model<'a>,
    trace: Trace<'a, Operation>,
    /// Whether a candidate's index is a site of the problem.
    has_sites: bool,
    best_cost: f64,
    work: u64,
}

impl<'a> Progress<'a> {
    pub(crate) fn among_sites(model: &'a Model, settings: &'a Settings) -> Self {
        let trace = settings.observer.trace();
        Self { model, trace, has_sites: true, best_cost: f64::INFINITY, work: 0 }
    }

    pub(crate) fn among_points(model: &'a Model, settings: &'a Settings) -> Self {
        Self { has_sites: false, ..Self::among_sites(model, settings) }
    }

    pub(crate) fn note(&mut self, finding: &Finding) {
        self.work = finding.work;
        let Some(Priced { cost, candidate }) = finding.best else { return };
        if cost < self.best_cost {
            self.best_cost = cost;
            let place = Operation::Place(self.model.metric.map(|_| candidate.at));
            let new = self.has_sites.then_some(candidate.index);
            let open = self.model.existing.iter().copied().chain(new);
            let objective = self.model.problem.objective_from_cost(cost);
            self.trace.report(Stage::Move(place), open, objective, self.work);
        }
    }

    pub(crate) fn end(mut self, outcome: &Outcome) {
        let plan = outcome.plan().filter(|_| self.has_sites);
        let open = plan.map_or(&self.model.existing[..], |plan| plan.open());
        let none = self.model.problem.objective_from_cost(f64::INFINITY);
        let objective = outcome.objective().unwrap_or(none);
        self.trace.report(Stage::End, open.iter().copied(), objective, self.work);
    }
}
