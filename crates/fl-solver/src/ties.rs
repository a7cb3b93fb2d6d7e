//! Objectives that ignore costs leave many plans equally good. Among them, travel decides: first for
//! the plan's own sites, and then by a short search among the others.

use std::sync::Arc;
use std::time::Duration;

use fl_core::quantity::total;
use fl_core::{Assignment, CostBasis, Demand, Objective, Plan, Problem, Stop};
use fl_model::{Model, Solution, State};
use fl_search::{Clock, Goal};

use crate::job::Options;
use crate::presolve::{Presolved, Watch};
use crate::search;

/// The penalties for uncovered weight to try in turn, as multiples of the longest trip: the first
/// keeps figures in a range that searches well, and the second lets no travel outweigh any weight.
const EMPHASES: [f64; 2] = [1e3, 1e9];

/// Each search gets this share of the first one's work, within these limits.
const WORK_SHARE: u64 = 8;
const LEAST_WORK: u64 = 4_000_000;
const MOST_WORK: u64 = 2_000_000_000;

/// With no more pairs than this, the search gets enough work to end with a proof.
const PROVED_PAIRS: usize = 5000;
const WORK_FOR_PROOF: u64 = 20_000_000;

/// A search of more pairs than its work over this would not get past its first prices.
const WORK_PER_PAIR: u64 = 20;

/// An interrupted search still gets this long to send clients to their nearest sites.
const GRACE: Duration = Duration::from_millis(150);

pub(crate) fn has_ties(problem: &Problem) -> bool {
    use Objective::{Backup, Center, Coverage, FewestSites};
    matches!(problem.objective(), Coverage | FewestSites | Center | Backup)
}

/// A plan of `model` that costs no more than `plan`, and whose travel is no more. The search that
/// found `plan` has done the work of `clock`.
pub(crate) fn with_least_travel(
    problem: &Problem,
    model: &Model,
    plan: Plan,
    clock: &Clock,
    options: &Options,
) -> Plan {
    let pairs = problem.distances().pair_count();
    let least = if pairs <= PROVED_PAIRS { WORK_FOR_PROOF } else { LEAST_WORK };
    let (work, mut options) =
        ((clock.work() / WORK_SHARE).clamp(least, MOST_WORK), options.clone());
    // Branch and cut would spend so short a search on its first relaxation.
    options.thresholds.may_cut &= pairs <= PROVED_PAIRS;
    let Some(best) = model.evaluate(plan.clone()) else { return plan };
    let mut ties = Ties { problem, model, stop: clock.stop(), options, work, best };
    ties.reassign();
    if pairs as u64 <= work / WORK_PER_PAIR && problem.decay().is_none() && !clock.stop().is_due() {
        let sites = ties.best.plan.open().to_vec();
        ties.search(None);
        if ties.best.plan.open() != sites {
            ties.reassign();
        }
    }
    Arc::unwrap_or_clone(ties.best.plan)
}

struct Ties<'a> {
    problem: &'a Problem,
    model: &'a Model,
    stop: &'a Stop,
    options: Options,
    /// Of each search.
    work: u64,
    best: Solution,
}

impl Ties<'_> {
    /// What a unit of a client's distance adds to the travel.
    fn rate(&self, client: usize) -> f64 {
        match self.problem.cost_basis() {
            _ if client >= self.problem.client_count() => 0.0,
            CostBasis::Unit => self.problem.clients()[client].weight(),
            _ => 1.0,
        }
    }

    fn distance(&self, assignment: &Assignment) -> f64 {
        self.model.layer.distances().get(assignment.site, assignment.client).unwrap_or(0.0)
    }

    fn travel(&self, plan: &Plan) -> f64 {
        total(
            plan.assignments().iter().map(|it| it.share * self.rate(it.client) * self.distance(it)),
        )
    }

    /// Keeps `plan` if it is no worse in cost, and then in travel. Returns whether it ties.
    fn offer(&mut self, plan: Option<Plan>) -> bool {
        let Some(other) = plan.and_then(|plan| self.model.evaluate(plan)) else { return false };
        let (loss, rounding) = (other.cost - self.best.cost, 0.1 * self.best.rounding);
        if loss < -rounding
            || (loss <= rounding && self.travel(&other.plan) <= self.travel(&self.best.plan))
        {
            self.best = other;
        }
        loss <= rounding
    }

    /// The assignments of least travel for the plan's own sites.
    fn reassign(&mut self) {
        let sites = self.best.plan.open().to_vec();
        // Nothing is shorter than the nearest, where that keeps the rules.
        let stop = if self.stop.is_due() { &Stop::after(GRACE) } else { self.stop };
        if !self.offer(self.model.serve_from_cheapest(&sites, stop))
            && !sites.is_empty()
            && self.problem.decay().is_none()
        {
            self.search(Some(&sites));
        }
    }

    /// Searches the tied plans; those with exactly these `sites`, if any are given.
    fn search(&mut self, sites: Option<&[usize]>) {
        let is_coverage =
            matches!(self.problem.objective(), Objective::Coverage | Objective::Backup);
        for emphasis in EMPHASES.into_iter().take(if is_coverage { 2 } else { 1 }) {
            let (mut model, mut work) = (self.travel_model(emphasis), self.work);
            let mut gap = if is_coverage && self.best.cost > 0.0 { 1e-7 / emphasis } else { 1e-7 };
            if let Some(sites) = sites {
                model.states[..self.model.site_count()].fill(State::Closed);
                sites.iter().for_each(|&site| model.states[site] = State::Open);
                // Split flows take one solve of the kernel, however large.
                (gap, work) = (0.0, if model.is_single { work } else { u64::MAX });
            }
            let tied = Presolved::new(model, Goal::within(gap), Watch::default(), self.stop);
            tied.start_from(&self.best.plan);
            search::run(&tied, &Clock::new(self.stop.clone()).part(work), &self.options);
            if self.offer(tied.plan()) || self.stop.is_due() {
                return;
            }
        }
    }

    /// Only travel costs anything, and no plan has a worse objective than the best. Under coverage
    /// that rests on penalties, so a plan must still be checked for it.
    fn travel_model(&self, emphasis: f64) -> Model {
        let (problem, cost) = (self.problem, self.best.cost);
        let mut model = match problem.objective() {
            Objective::Center if self.model.is_minimax => self.model.within(cost).without_costs(),
            Objective::FewestSites => {
                Model { max_open: cost as usize, ..self.model.without_costs() }
            }
            _ => self.model.without_costs(),
        };
        let trips = self.best.plan.assignments().iter().map(|it| self.distance(it).abs());
        let longest = trips.reduce(f64::max).filter(|&longest| longest > 0.0).unwrap_or(1.0);
        let mean_weight = problem.total_weight() / problem.client_count() as f64;
        let price = match problem.cost_basis() {
            CostBasis::Unit => emphasis * longest,
            _ => emphasis * longest / mean_weight.max(1e-100),
        };
        let penalty = |client: usize| price * self.model.layer.demands()[client].penalty;
        let travelling = |j, demand| Demand { rate: self.rate(j), penalty: penalty(j), ..demand };
        model.layer = model.layer.map_demands(travelling);
        model
    }
}
