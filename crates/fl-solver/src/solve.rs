use std::sync::Arc;
use std::time::Duration;

use fl_core::{Error, OPTIMAL_GAP, Objective, Outcome, Plan, Problem, Stop, StoppedBy};

use crate::bound::bound_at_sight;
use crate::construction::quick_plan;
use crate::diagnosis::{find_conflict, find_shortage, with_remedies};
use crate::findings::Findings;
use crate::progress::{Reporter, in_own_terms};
use crate::reductions;
use crate::request::{Goal, Request};
use crate::settings::Settings;
use crate::ties::{has_ties, with_least_travel};

/// What it takes to leave a search and to check its plan, for each client.
const CLOSING_TIME: Duration = Duration::from_nanos(400);

/// The share of a time limit that is kept for breaking ties.
const TIES_SHARE: f64 = 0.04;

/// Solves any [`Problem`], on the threads of the current rayon pool.
///
/// # Errors
/// If the gap is negative or not a number, or the figures are out of the kernel's range.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    if !(settings.gap >= 0.0 && settings.gap.is_finite()) {
        return Err(Error::Invalid(format!("the gap must be 0 or more, not {}", settings.gap)));
    }
    let (reporter, starts) = (Reporter::new(problem, settings), Vec::from_iter(&settings.start));
    let request = Request {
        stop: &sooner(&settings.stop, |left| {
            CLOSING_TIME.mul_f64(problem.client_count() as f64).min(left / 4)
        }),
        goal: Goal::Gap(settings.gap),
        seed: settings.seed,
        starts: &starts,
        known_bound: bound_at_sight(problem),
        work_limit: u64::MAX,
        is_nested: false,
        side_rows: &[],
        thresholds: settings.thresholds,
        report: &|standing| reporter.report(standing),
    };
    // From outside the pool, every shared pass would have to wake it and then be woken.
    rayon::scope(|_| answer(problem, request, &reporter))
}

fn answer(problem: &Problem, request: Request, reporter: &Reporter) -> Result<Outcome, Error> {
    let infeasible = |reason| Ok(Outcome::infeasible(with_remedies(problem, reason, request)));
    let quick = needs_quick_plan(problem, request).then(|| quick_plan(problem, request.stop));
    let mut floor = Findings::new(quick.flatten(), request.known_bound, false);
    if floor.best.is_none()
        && let Some(reason) = find_shortage(problem, request.stop)
    {
        return infeasible(reason);
    }
    reporter.take_note(floor.standing());
    // Under other objectives the quick plan is too poor to steer a search.
    let is_start = matches!(problem.objective(), Objective::Center | Objective::FewestSites);
    let starts: Vec<&Plan> =
        request.starts.iter().copied().chain(floor.plan().filter(|_| is_start)).collect();
    let stop = &sooner(request.stop, |left| {
        left.mul_f64(if has_ties(problem) { TIES_SHARE } else { 0.0 })
    });
    let mut found = reductions::solve(problem, Request { stop, starts: &starts, ..request })?;
    found.offer(floor.best.take());
    let stopped_by = match (stop.reason(), request.goal) {
        (Some(reason), _) if !found.is_complete => reason,
        (_, Goal::Gap(gap)) if gap > OPTIMAL_GAP => StoppedBy::Gap,
        _ => StoppedBy::Proof,
    };
    let bound = in_own_terms(problem, found.bound);
    match found.best.map(|best| Arc::unwrap_or_clone(best.plan)) {
        Some(plan) if has_ties(problem) => Outcome::solved(
            problem,
            with_least_travel(problem, plan, found.work, request),
            bound,
            stopped_by,
        ),
        Some(plan) => Outcome::solved(problem, plan, bound, stopped_by),
        None if found.bound == f64::INFINITY => infeasible(find_conflict(problem, request)),
        None => Ok(Outcome::unknown(bound, stopped_by)),
    }
}

/// With very many clients the quick plan takes as long as a first plan from merged ones, which is far
/// better. So there it is made only if time is short.
fn needs_quick_plan(problem: &Problem, request: Request) -> bool {
    const MANY_CLIENTS: usize = 50_000;
    const AMPLE_TIME: Duration = Duration::from_micros(30);
    let ample = AMPLE_TIME.mul_f64(problem.client_count() as f64);
    has_ties(problem)
        || problem.client_count() < MANY_CLIENTS
        || !reductions::will_merge(problem, request)
        || request.stop.remaining().is_some_and(|left| left < ample)
}

/// `stop`, with some of the time that it has left kept back.
fn sooner(stop: &Stop, kept: impl FnOnce(Duration) -> Duration) -> Stop {
    stop.remaining()
        .map_or_else(|| stop.clone(), |left| stop.within(left.saturating_sub(kept(left))))
}
