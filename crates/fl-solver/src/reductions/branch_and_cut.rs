//! Hands the kinds on which prices by subgradient lose to [`fl_cover`]'s branch and cut.
//!
//! Where it is doubtful which method is quicker they take turns, each from the other's best plan.
//! Neither can take up a search again, so the turns grow quickly.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use fl_core::{Error, Feature, Objective, Plan, Problem, Sourcing, Status, StoppedBy};
use fl_cover::{Kind, Observer, Settings};

use super::stage::Rest;
use crate::findings::{CheckedPlan, Findings};
use crate::request::{Goal, Request, Standing};
use crate::threads::lock;

/// A covering problem with more pairs in reach than this is left to the methods that do not store
/// them. With more than a few, the simplex is slow to give any bound.
const MOST_COVERING_PAIRS: f64 = 3e7;
const FEW_COVERING_PAIRS: f64 = 1e5;

/// The most pairs of a model with a column for each: if reach is short, if prices do badly on its
/// rules, and otherwise.
const MOST_SHORT_PAIRS: f64 = 25_000.0;
const MOST_AWKWARD_PAIRS: f64 = 20_000.0;
const MOST_PLAIN_PAIRS: f64 = 1500.0;

/// Reach is short if a client has no more than this many sites, and no more than half of all.
const SHORT_REACH: f64 = 20.0;

/// The work of a first turn at prices: for each pair where they are unlikely to end the search, and
/// in all where they are likely to.
const GLANCE_PER_PAIR: f64 = 2000.0;
const FAIR_TURN: u64 = 50_000_000;

/// The work of the first long turn, and how much longer each round is.
const LONG_TURN: u64 = 1_000_000_000;
const GROWTH: u64 = 4;

/// A plan takes time to make, so only one in this long is made for a report.
const BETWEEN_PLANS: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, Copy)]
enum Turn {
    Prices(u64),
    Cuts(u64),
}

/// For problems where only reach matters, and for a worst distance. They gain nothing from the
/// other reductions.
pub(super) fn solve_covering(
    problem: &Problem,
    request: Request,
    rest: Rest,
) -> Result<Findings, Error> {
    let turns = match Kind::of(problem) {
        _ if !is_plain(request) => Vec::new(),
        Kind::Center => vec![Turn::Cuts(u64::MAX)],
        Kind::Covering => covering_turns(problem),
        _ if problem.objective() == Objective::Center => assignment_turns(problem),
        _ => Vec::new(),
    };
    take_turns(problem, request, rest, &turns)
}

/// For problems with few enough pairs that each can have a column.
pub(super) fn solve_sparse(
    problem: &Problem,
    request: Request,
    rest: Rest,
) -> Result<Findings, Error> {
    let is_open = is_plain(request) && Kind::of(problem) == Kind::Assignment;
    take_turns(
        problem,
        request,
        rest,
        &if is_open { assignment_turns(problem) } else { Vec::new() },
    )
}

fn is_plain(request: Request) -> bool {
    request.thresholds.may_cut
        && !request.is_nested
        && request.side_rows.is_empty()
        && !matches!(request.goal, Goal::CostAtMost(_))
}

fn covering_turns(problem: &Problem) -> Vec<Turn> {
    let pairs = pairs(problem, covering_radius(problem), MOST_COVERING_PAIRS);
    if pairs <= FEW_COVERING_PAIRS {
        return vec![Turn::Cuts(u64::MAX)];
    } else if pairs > MOST_COVERING_PAIRS || problem.max_open() == Some(1) {
        return Vec::new();
    }
    // Very many clients merge into few rows, long before prices would have read them.
    let will_shrink = problem.client_count() > 20 * problem.site_count();
    let glance = Turn::Prices(LONG_TURN.min((GLANCE_PER_PAIR * pairs) as u64 / 10));
    let lengths = std::iter::successors(Some(LONG_TURN), |work| work.checked_mul(GROWTH * GROWTH));
    let rounds = lengths.flat_map(|work| [Turn::Cuts(work), Turn::Prices(work / 2)]);
    (!will_shrink).then_some(glance).into_iter().chain(rounds).collect()
}

fn assignment_turns(problem: &Problem) -> Vec<Turn> {
    let pairs = pairs(problem, |_| Some(f64::INFINITY), MOST_SHORT_PAIRS);
    let in_reach = pairs / problem.client_count() as f64;
    let is_short = in_reach <= SHORT_REACH.min(problem.site_count() as f64 / 2.0);
    let is_awkward = !matches!(problem.objective(), Objective::Cost | Objective::Profit)
        || (problem.has(Feature::MinimumLoads) && problem.sourcing() == Sourcing::Single);
    // About the work of the simplex before it has any bound to show.
    let first_relaxation = (in_reach * pairs).powi(2) / 80.0;
    let first = match pairs {
        ..=MOST_SHORT_PAIRS if is_short => (GLANCE_PER_PAIR * pairs + first_relaxation) as u64,
        ..=MOST_PLAIN_PAIRS if is_awkward => (GLANCE_PER_PAIR * pairs) as u64,
        ..=MOST_AWKWARD_PAIRS if is_awkward => FAIR_TURN,
        ..=MOST_PLAIN_PAIRS => FAIR_TURN,
        _ => return Vec::new(),
    };
    let lengths = std::iter::successors(Some(LONG_TURN), |work| work.checked_mul(GROWTH));
    let lead = if is_short { 3 } else { 1 };
    let rounds =
        lengths.flat_map(|work| [Turn::Cuts(work.saturating_mul(lead)), Turn::Prices(work)]);
    [Turn::Prices(first)].into_iter().chain(rounds).collect()
}

/// How far a client's row reaches. One that has every site is shared, and so costs nothing.
fn covering_radius(problem: &Problem) -> impl Fn(usize) -> Option<f64> {
    let near = problem.service_level().map(|level| level.distance());
    move |client| problem.clients()[client].max_distance().or(near)
}

/// The allowed pairs within `radius` of their clients, from a sample. It stops beyond `most`.
fn pairs(problem: &Problem, radius: impl Fn(usize) -> Option<f64>, most: f64) -> f64 {
    const SAMPLE: usize = 200;
    let (step, mut pairs) = (problem.client_count().div_ceil(SAMPLE).max(1), 0.0);
    for client in (0..problem.client_count()).step_by(step) {
        let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
        if let Some(radius) = radius(client).filter(|_| pairs <= most) {
            problem
                .distances()
                .for_each_site_within(client, radius.min(limit), |_, _| pairs += step as f64);
        }
    }
    pairs
}

/// Once the turns are used up, or branch and cut has ended without a proof, the rest go on alone.
fn take_turns(
    problem: &Problem,
    request: Request,
    rest: Rest,
    turns: &[Turn],
) -> Result<Findings, Error> {
    if turns.is_empty() {
        return rest.solve(problem, request);
    }
    let mut found = Findings::from_starts(problem, request);
    let mut is_cutting_over = false;
    for &turn in turns.iter().chain(&[Turn::Prices(u64::MAX)]) {
        let turn = if is_cutting_over { Turn::Prices(u64::MAX) } else { turn };
        let (Turn::Prices(work) | Turn::Cuts(work)) = turn;
        let (cost, bound) = (found.cost(), found.bound);
        let report = |it: Standing| {
            let plan = it.plan.filter(|_| it.cost <= cost);
            (request.report)(Standing {
                cost: it.cost.min(cost),
                bound: it.bound.max(bound),
                plan,
                ..it
            });
        };
        let best = found.best.clone();
        let starts: Vec<&Plan> =
            best.iter().map(|it| &*it.plan).chain(request.starts.iter().copied()).collect();
        let work_limit = work.min(request.work_limit.saturating_sub(found.work));
        let step =
            Request { starts: &starts, known_bound: bound, work_limit, report: &report, ..request };
        let of_turn = match turn {
            Turn::Prices(_) => rest.solve(problem, step)?,
            Turn::Cuts(_) => cut(problem, step),
        };
        is_cutting_over |= matches!(turn, Turn::Cuts(_)) && of_turn.work < work_limit / 2;
        found.offer(of_turn.best);
        found.bound = found.bound.max(of_turn.bound);
        found.work = found.work.saturating_add(of_turn.work);
        found.prices = of_turn.prices.or(found.prices);
        found.review(problem, request.goal);
        found.is_complete |= of_turn.is_complete;
        let is_last = matches!(turn, Turn::Prices(u64::MAX));
        if is_last || found.is_complete || request.stop.is_due() || found.work >= request.work_limit
        {
            break;
        }
    }
    Ok(found)
}

fn cut(problem: &Problem, request: Request) -> Findings {
    let gap = if let Goal::Gap(gap) = request.goal { gap } else { f64::from(u32::MAX) };
    let standing =
        Standing { cost: f64::INFINITY, bound: request.known_bound, nodes: 0, plan: None };
    let relay = Relay { problem, request, state: Mutex::new((standing, Instant::now(), 0)) };
    let settings = Settings::default()
        .with_stop(request.stop.clone())
        // A little less, so that the gap is met by this crate's reckoning too.
        .with_gap(0.9 * gap)
        .with_seed(request.seed)
        .with_effort_limit(request.work_limit)
        .with_start(request.starts.first().copied())
        .with_observer(&relay);
    let Ok(outcome) = fl_cover::solve(problem, &settings) else {
        return Findings::new(None, f64::NEG_INFINITY, false);
    };
    if outcome.status() == Status::Infeasible {
        return Findings::infeasible();
    }
    let best = outcome.plan().and_then(|plan| CheckedPlan::new(problem, &[], plan.clone()));
    let bound = match (&best, outcome.gap()) {
        (Some(best), Some(0.0)) => best.cost,
        _ => outcome.bound().map_or(f64::NEG_INFINITY, |bound| problem.objective_from_cost(bound)),
    };
    let is_complete = outcome.stopped_by() == StoppedBy::Proof;
    Findings { work: lock(&relay.state).2, ..Findings::new(best, bound, is_complete) }
}

/// Passes progress on in minimised costs. The step from an objective to its cost is its own inverse.
struct Relay<'a> {
    problem: &'a Problem,
    request: Request<'a>,
    /// Also when the last plan was made, and the work done.
    state: Mutex<(Standing<'static>, Instant, u64)>,
}

impl Observer for Relay<'_> {
    fn improved(&self, objective: f64, make_plan: &dyn Fn() -> Plan) {
        let mut state = lock(&self.state);
        state.0.cost = self.problem.objective_from_cost(objective);
        let (standing, is_due) = (state.0, state.1.elapsed() >= BETWEEN_PLANS);
        state.1 = if is_due { Instant::now() } else { state.1 };
        drop(state);
        (self.request.report)(Standing { plan: is_due.then(make_plan).as_ref(), ..standing });
    }

    fn bounded(&self, bound: f64, nodes: u64) {
        let mut state = lock(&self.state);
        state.0.bound = state.0.bound.max(self.problem.objective_from_cost(bound));
        state.0.nodes = state.0.nodes.max(nodes);
        let standing = state.0;
        drop(state);
        (self.request.report)(standing);
    }

    fn finished(&self, effort: u64) {
        lock(&self.state).2 = effort;
    }
}
