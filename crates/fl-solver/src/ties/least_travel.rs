use std::sync::Arc;
use std::time::Duration;

use fl_core::quantity::total;
use fl_core::{
    Assessment, Assignment, CostBasis, Feature, Objective, Plan, Problem, Shipment, Stop, check,
};

use super::travel_problem::travel_problem;
use crate::construction::serve_from_cheapest;
use crate::reductions;
use crate::request::{Goal, Request};
use crate::thresholds::Thresholds;

/// The penalties for uncovered weight to try in turn: the first keeps figures in a range that
/// searches well, and the second lets no travel outweigh any weight.
const EMPHASES: [f64; 2] = [1e3, 1e9];

/// Each search gets this share of the first one's work, within these limits.
const WORK_SHARE: u64 = 8;
const LEAST_WORK: u64 = 4_000_000;
const MOST_WORK: u64 = 2_000_000_000;

/// With this few pairs the search gets enough work to end with a proof.
const FEW_PAIRS: usize = 5000;
const WORK_FOR_FEW: u64 = 20_000_000;

/// A search of more pairs than its work over this would not get past its first prices.
const WORK_PER_PAIR: u64 = 20;

/// An interrupted search still gets this long to send clients to their nearest sites.
const GRACE: Duration = Duration::from_millis(150);

pub(crate) fn has_ties(problem: &Problem) -> bool {
    !matches!(problem.objective(), Objective::Cost | Objective::Profit)
}

/// A plan whose objective is no worse than `plan`'s, and whose travel is no more. The search that
/// found `plan` took `work`.
pub(crate) fn with_least_travel(
    problem: &Problem,
    plan: Plan,
    work: u64,
    request: Request,
) -> Plan {
    let is_small = problem.distances().pair_count() <= FEW_PAIRS;
    let least = if is_small { WORK_FOR_FEW } else { LEAST_WORK };
    let work_limit = (work / WORK_SHARE).clamp(least, MOST_WORK);
    // Branch and cut would spend so short a search on its first relaxation.
    let may_cut = request.thresholds.may_cut && is_small;
    let thresholds = Thresholds { may_cut, ..request.thresholds };
    let request = Request { work_limit, thresholds, ..request.unrelated(Goal::Gap(0.0)) };
    let mut best = Tied::new(problem, plan);
    best.reassign(request);
    let is_affordable = problem.distances().pair_count() as u64 <= work_limit / WORK_PER_PAIR;
    if is_affordable && !request.stop.is_due() {
        let sites = best.plan.open().to_vec();
        best.search_other_sites(request);
        if best.plan.open() != sites {
            best.reassign(request);
        }
    }
    best.plan
}

struct Tied<'a> {
    problem: &'a Problem,
    plan: Plan,
    assessment: Assessment,
    travel: f64,
}

impl<'a> Tied<'a> {
    fn new(problem: &'a Problem, plan: Plan) -> Self {
        let trip = |it: &Assignment| {
            let weight = if problem.cost_basis() == CostBasis::Unit {
                problem.clients()[it.client].weight()
            } else {
                1.0
            };
            it.share * weight * problem.distances().get(it.site, it.client).unwrap_or(0.0)
        };
        Self {
            problem,
            travel: total(plan.assignments().iter().map(trip)),
            assessment: check(problem, &plan),
            plan,
        }
    }

    /// Keeps `plan` if it is no worse in objective, and then in travel. Returns whether it ties.
    fn offer(&mut self, plan: Option<Plan>) -> bool {
        let Some(other) = plan.map(|plan| Self::new(self.problem, plan)) else { return false };
        let (before, after) = (self.assessment.objective(), other.assessment.objective());
        let loss =
            if self.problem.objective().is_maximised() { before - after } else { after - before };
        let rounding = 1e-14 * before.abs();
        let is_tied = other.assessment.is_feasible() && loss <= rounding;
        if is_tied && (loss < -rounding || other.travel <= self.travel) {
            *self = other;
        }
        is_tied
    }

    /// The assignments of least travel for the plan's own sites.
    fn reassign(&mut self, request: Request) {
        let (problem, sites) = (self.problem, self.plan.open().to_vec());
        // Nothing is shorter than the nearest, where that keeps the rules.
        let stop = if request.stop.is_due() { &Stop::after(GRACE) } else { request.stop };
        if self.offer(serve_from_cheapest(problem, &sites, stop)) || sites.is_empty() {
            return;
        }
        for emphasis in self.emphases() {
            let plan = self.solve_at_own_sites(&sites, emphasis, request);
            if request.stop.is_due() | self.offer(plan) {
                return;
            }
        }
    }

    fn emphases(&self) -> impl Iterator<Item = f64> + use<> {
        EMPHASES.into_iter().take(if self.problem.objective() == Objective::Coverage {
            2
        } else {
            1
        })
    }

    fn solve_at_own_sites(&self, sites: &[usize], emphasis: f64, request: Request) -> Option<Plan> {
        let travel = travel_problem(self.problem, &self.assessment, emphasis, &mut Vec::new())
            .build()
            .ok()?;
        let clients: Vec<usize> = (0..travel.client_count()).collect();
        let own = travel.subproblem(sites, &clients).groups([]).open(sites.len()).build().ok()?;
        let start = renumber(&self.plan, |site| sites.partition_point(|&other| other < site));
        // Split flows take one solve of the kernel, however large.
        let work_limit =
            if own.has(Feature::SingleSourcing) { request.work_limit } else { u64::MAX };
        let found =
            reductions::solve(&own, Request { starts: &[&start], work_limit, ..request }).ok()?;
        Some(renumber(found.plan()?, |place| sites[place]))
    }

    fn search_other_sites(&mut self, request: Request) {
        for emphasis in self.emphases() {
            let mut side_rows = Vec::new();
            let travel =
                travel_problem(self.problem, &self.assessment, emphasis, &mut side_rows).build();
            let goal = Goal::Gap(if self.assessment.unserved().is_empty() {
                1e-7
            } else {
                1e-7 / emphasis
            });
            let request = Request { starts: &[&self.plan], side_rows: &side_rows, goal, ..request };
            let found = travel.and_then(|travel| reductions::solve(&travel, request)).ok();
            if request.stop.is_due()
                | self.offer(found.and_then(|found| Some(Arc::unwrap_or_clone(found.best?.plan))))
            {
                return;
            }
        }
    }
}

fn renumber(plan: &Plan, new: impl Fn(usize) -> usize) -> Plan {
    let assignments =
        plan.assignments().iter().map(|it| Assignment::new(new(it.site), it.client, it.share));
    let shipments =
        plan.shipments().iter().map(|it| Shipment::new(it.supplier, new(it.site), it.amount));
    Plan::new(plan.open().iter().map(|&site| new(site)), assignments)
        .with_shipments(plan.open_suppliers().iter().copied(), shipments)
}
