//! Parts of a problem that share no client, group or site are solved one by one. Their trees then
//! add up, where in one search they would multiply.

use fl_core::{Assignment, Error, Feature, Plan, Problem};
use rayon::prelude::*;

use super::connectivity::find_components;
use super::stage::Rest;
use crate::findings::{CheckedPlan, Findings};
use crate::request::{Goal, Request, Standing};

/// Each part gets this much work at first, and this much more for each of its clients, so that all
/// have a plan before any takes long. Each round gets this many times more.
const FIRST_WORK: u64 = 100_000_000;
const WORK_PER_CLIENT: u64 = 50_000;
const WORK_GROWTH: u64 = 6;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    let found =
        split(problem, request).and_then(|parts| solve_parts(problem, parts, request, rest));
    found.map_or_else(|| rest.solve(problem, request), Ok)
}

struct Part {
    /// Both in ascending order.
    sites: Vec<usize>,
    clients: Vec<usize>,
    problem: Problem,
    starts: Vec<Plan>,
    found: Findings,
}

/// Returns `None` unless there are several parts. The largest comes last.
fn split(problem: &Problem, request: Request) -> Option<Vec<Part>> {
    const COUPLING: [Feature; 4] =
        [Feature::SiteCounts, Feature::Budget, Feature::ServiceLevel, Feature::Suppliers];
    let is_coupled = COUPLING.iter().any(|&feature| problem.has(feature))
        || !request.side_rows.is_empty()
        || matches!(request.goal, Goal::CostAtMost(_));
    let is_worthwhile = problem.site_count() > request.thresholds.split_sites;
    (is_worthwhile && !is_coupled && problem.has(Feature::AbsentPairs)).then_some(())?;
    let part = |(sites, clients): (Vec<usize>, Vec<usize>)| {
        let starts = request.starts.iter().map(|plan| part_of(plan, &sites, &clients)).collect();
        let problem = problem.subproblem(&sites, &clients).max_open(None).build().ok()?;
        Some(Part {
            sites,
            clients,
            problem,
            starts,
            found: Findings::new(None, f64::NEG_INFINITY, false),
        })
    };
    find_components(problem, request.stop)?.into_iter().map(part).collect()
}

fn part_of(plan: &Plan, sites: &[usize], clients: &[usize]) -> Plan {
    let within = clients.iter().enumerate().flat_map(|(place, &client)| {
        plan.assignments_of(client).iter().filter_map(move |it| {
            Some(Assignment::new(sites.binary_search(&it.site).ok()?, place, it.share))
        })
    });
    Plan::new((0..sites.len()).filter(|&place| plan.is_open(sites[place])), within)
}

fn solve_parts(
    problem: &Problem,
    mut parts: Vec<Part>,
    request: Request,
    rest: Rest,
) -> Option<Findings> {
    let (mut goal, mut scale) = (request.goal, 1_u64);
    loop {
        let round = Request { goal, ..request };
        let last = parts.iter().rposition(|part| !part.found.is_complete).unwrap_or(0);
        let (part, mut others) = (parts.remove(last), parts);
        others
            .par_iter_mut()
            .try_for_each(|other| other.advance(round.unrelated(goal), scale, rest))?;
        parts = advance_last(part, others, round, scale, rest)?;
        let found = join(problem, &parts, request);
        (request.report)(found.standing());
        let are_all_done = parts.iter().all(|part| part.found.is_complete);
        if found.is_complete || request.stop.is_due() || found.work > request.work_limit {
            return Some(found);
        } else if are_all_done && goal == Goal::Gap(0.0) {
            return Some(Findings { is_complete: found.best.is_some(), ..found });
        } else if are_all_done {
            // Gains and costs cancel, so the parts' gaps are too wide for their sum.
            goal = Goal::Gap(0.0);
            parts.iter_mut().for_each(|part| part.found.review(&part.problem, goal));
        }
        scale = scale.saturating_mul(WORK_GROWTH);
    }
}

/// The largest part that is left gets all the work it wants once the `others` are done.
fn advance_last(
    mut part: Part,
    mut others: Vec<Part>,
    request: Request,
    scale: u64,
    rest: Rest,
) -> Option<Vec<Part>> {
    let cost: f64 = others.iter().map(|other| other.found.cost()).sum();
    let bound: f64 = others.iter().map(|other| other.found.bound).sum();
    let report = |it: Standing| {
        (request.report)(Standing {
            cost: it.cost + cost,
            bound: it.bound + bound,
            plan: None,
            ..it
        })
    };
    if others.iter().all(|other| other.found.bound < f64::INFINITY) {
        let scale =
            if others.iter().all(|other| other.found.is_complete) { u64::MAX } else { scale };
        part.advance(Request { report: &report, ..request.unrelated(request.goal) }, scale, rest)?;
    }
    others.push(part);
    Some(others)
}

impl Part {
    fn advance(&mut self, request: Request, scale: u64, rest: Rest) -> Option<()> {
        if self.found.is_complete {
            return Some(());
        }
        let work = (FIRST_WORK + WORK_PER_CLIENT * self.clients.len() as u64).saturating_mul(scale);
        let starts =
            self.found.plan().map_or_else(|| self.starts.iter().collect(), |best| vec![best]);
        let request = Request {
            starts: &starts,
            known_bound: self.found.bound,
            work_limit: work.min(request.work_limit),
            ..request
        };
        let mut found = rest.solve(&self.problem, request).ok()?;
        // A search that ends short of its goal with work to spare has nothing left to try.
        found.is_complete |= found.work <= request.work_limit && !request.stop.is_due();
        found.work += self.found.work;
        found.offer(self.found.best.take());
        self.found = found;
        Some(())
    }
}

fn join(problem: &Problem, parts: &[Part], request: Request) -> Findings {
    let work = parts.iter().map(|part| part.found.work).sum();
    if parts.iter().any(|part| part.found.bound == f64::INFINITY) {
        return Findings { work, ..Findings::infeasible() };
    }
    let mut found = Findings { work, ..Findings::from_starts(problem, request) };
    found.bound = found.bound.max(parts.iter().map(|part| part.found.bound).sum());
    if let Some(plans) =
        parts.iter().map(|part| Some((part, part.found.plan()?))).collect::<Option<Vec<_>>>()
    {
        let open =
            plans.iter().flat_map(|(part, plan)| plan.open().iter().map(|&site| part.sites[site]));
        let assignments = plans.iter().flat_map(|(part, plan)| {
            plan.assignments()
                .iter()
                .map(|it| Assignment::new(part.sites[it.site], part.clients[it.client], it.share))
        });
        found.offer(CheckedPlan::new(problem, &[], Plan::new(open, assignments)));
    }
    found.review(problem, request.goal);
    found
}
