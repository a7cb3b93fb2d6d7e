//! A plan with its price, and the figures by which plans are compared.

use fl_core::{Account, Assessment, Outcome, Plan, Problem};

/// A plan with the checker's account of it. Unlike that of an [`Outcome`], it may break rules.
#[derive(Debug, Clone, Copy)]
pub struct Priced<'a> {
    /// What the plan is for.
    pub problem: &'a Problem,
    /// The plan.
    pub plan: &'a Plan,
    /// Its costs and loads, and the rules that it breaks.
    pub assessment: &'a Assessment,
    /// How many of the problem's sites, the last ones, were placed anywhere.
    pub placed: usize,
}

/// How well a plan serves, over its periods by weight. A figure is `None` where it would divide by nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Service {
    /// The share of all demand that is served.
    pub served: Option<f64>,
    /// The share of the open capacity that is in use.
    pub capacity_used: Option<f64>,
}

impl<'a> Priced<'a> {
    /// `assessment` is what [`fl_core::check`] made of `plan`.
    pub fn new(problem: &'a Problem, plan: &'a Plan, assessment: &'a Assessment) -> Self {
        Self { problem, plan, assessment, placed: 0 }
    }

    /// The plan of `outcome`, if it has one.
    pub fn of(problem: &'a Problem, outcome: &'a Outcome) -> Option<Self> {
        Some(Self::new(problem, outcome.plan()?, outcome.assessment()?))
    }

    /// The plan's flows and loads.
    pub fn account(self) -> Account<'a> {
        Account { problem: self.problem, plan: self.plan, assessment: self.assessment }
    }

    /// The figures of service.
    pub fn service(self) -> Service {
        let ratio = |part: f64, all: f64| (all > 0.0 && all.is_finite()).then(|| part / all);
        let usage = self.account().usage();
        Service {
            served: ratio(usage.served, usage.demand),
            capacity_used: ratio(usage.load, usage.capacity),
        }
    }

    /// How far the objective is from that of `baseline`, if both measure the same thing over
    /// periods of the same weights.
    pub fn change_from(self, baseline: Self) -> Option<f64> {
        let (own, base) = (self.assessment.objective(), baseline.assessment.objective());
        // The same plan, summed in another order, is no change.
        let change = if (own - base).abs() <= 1e-9 * base.abs() { 0.0 } else { own - base };
        let [own, base] = [self.problem, baseline.problem].map(|problem| {
            let weights = (0..problem.period_count()).map(|at| problem.period_weight(at));
            (problem.objective(), Vec::from_iter(weights))
        });
        (own == base).then_some(change)
    }
}
