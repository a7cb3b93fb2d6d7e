//! The closed sites likeliest to do an open site's work. No figure in the report is one of these
//! estimates.

use fl_core::{Assignment, Plan, Problem, Stop};

use super::rules::Rules;

/// An open site is tried against this many closed ones.
pub(super) const STAND_INS: usize = 8;
/// About this many pairs are looked at in all: past it, a sample stands for a site's clients.
const MOST_PAIRS: usize = 5_000_000;
const LEAST_SAMPLE: usize = 8;

pub(super) struct StandIns<'a> {
    problem: &'a Problem,
    rules: &'a Rules<'a>,
    candidates: &'a [usize],
    served: &'a [Vec<Assignment>],
    sample_size: usize,
    /// The capacity of the open sites that the plan leaves unused.
    spare: f64,
}

/// How badly a site would do another's work, the gravest fault first.
#[derive(Default, PartialEq, PartialOrd)]
struct Misfit {
    is_too_small: bool,
    stranded_clients: usize,
    cost: f64,
    worst_distance: f64,
}

impl<'a> StandIns<'a> {
    /// `served` holds each site's assignments.
    pub(super) fn new(
        problem: &'a Problem,
        rules: &'a Rules,
        plan: &Plan,
        served: &'a [Vec<Assignment>],
        candidates: &'a [usize],
    ) -> Self {
        let swaps = plan.open().len().saturating_mul(candidates.len()).max(1);
        let capacity: f64 = plan.open().iter().map(|&site| problem.capacity(site)).sum();
        let spare = capacity - load(problem, plan.assignments());
        let sample_size = LEAST_SAMPLE.max(MOST_PAIRS / swaps);
        Self { problem, rules, candidates, served, sample_size, spare }
    }

    /// The likeliest first, among those looked at before `stop`.
    pub(super) fn of(&self, open: usize, stop: &Stop) -> Vec<usize> {
        let work = &self.served[open];
        let needed = load(self.problem, work) - self.spare;
        let mut best: Vec<(Misfit, usize)> = Vec::new();
        let allowed = self.candidates.iter().filter(|&&it| self.rules.allow(Some(it), Some(open)));
        for &site in allowed.take_while(|_| !stop.is_due()) {
            let is_too_small = self.problem.capacity(site) < needed;
            let misfit = Misfit { is_too_small, ..self.misfit(site, work) };
            best.insert(best.partition_point(|(other, _)| *other <= misfit), (misfit, site));
            best.truncate(STAND_INS);
        }
        best.into_iter().map(|(_, site)| site).collect()
    }

    fn misfit(&self, site: usize, work: &[Assignment]) -> Misfit {
        let problem = self.problem;
        let stride = work.len().div_ceil(self.sample_size).max(1);
        let mut misfit = Misfit { cost: problem.fixed_cost(site), ..Misfit::default() };
        for &Assignment { client, share, .. } in work.iter().step_by(stride) {
            let distance = problem.allowed_distance(site, client);
            let handling = problem.unit_cost(site) * problem.demand(client);
            let cost = distance.map(|far| far * problem.cost_per_distance(client) + handling);
            match cost.into_iter().chain(problem.penalty(client)).reduce(f64::min) {
                Some(cost) => misfit.cost += cost * share * stride as f64,
                None => misfit.stranded_clients += 1,
            }
            misfit.worst_distance = misfit.worst_distance.max(distance.unwrap_or(0.0));
        }
        misfit
    }
}

fn load(problem: &Problem, assignments: &[Assignment]) -> f64 {
    assignments.iter().map(|part| part.share * problem.demand(part.client)).sum()
}
