use std::sync::Arc;
use std::time::Duration;

use fl_core::{Error, Infeasibility, OPTIMAL_GAP, Outcome, Plan, Problem, Stop, StoppedBy, check};
use fl_core::{Objective, find_obvious_infeasibility};
use fl_model::{Model, Network};
use fl_search::{Clock, Goal};

use crate::alternatives::{Alternatives, best_of_network, ending};
use crate::construction::offer_quick_plan;
use crate::diagnosis::{
    explain, find_conflict, find_lack_of_supply, find_shortage, with_best_floors, with_remedies,
};
use crate::job::Options;
use crate::presolve::{Presolved, Watch};
use crate::settings::Settings;
use crate::ties::{has_ties, with_least_travel};
use crate::{network, periods, progress, search};

/// What it takes to leave a search and to check its plan, for each client.
const CLOSING_TIME: Duration = Duration::from_nanos(400);

/// The share of a time limit that is kept for breaking ties.
const TIES_SHARE: f64 = 0.04;

/// The share of a time limit that is kept for the alternatives, and the most of them.
const ALTERNATIVES_SHARE: f64 = 0.5;
const MOST_ALTERNATIVES: usize = 1000;

/// Solves any [`Problem`], on the threads of the current rayon pool.
///
/// # Errors
/// If the gap is negative or not a number, or the figures are out of the kernel's range.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    if !(settings.gap >= 0.0 && settings.gap.is_finite()) {
        return Err(Error::Invalid(format!("the gap must be 0 or more, not {}", settings.gap)));
    }
    if settings.best.is_some_and(|count| !(1..=MOST_ALTERNATIVES).contains(&count)) {
        return Err(Error::Invalid(format!(
            "the number of best plans must be from 1 to {MOST_ALTERNATIVES}"
        )));
    }
    if settings.best.is_some() {
        problem.refuse_only("a list of the best sets of sites", &[fl_core::Feature::Periods])?;
    }
    if settings.best.is_none() && periods::are_apart(problem) {
        return periods::solve_apart(problem, settings, solve);
    }
    let closing = CLOSING_TIME.mul_f64((problem.client_count() * problem.slices().len()) as f64);
    let stop = settings.stop.remaining().map(|left| left - closing.min(left / 4));
    let clock = Clock::new(stop.map_or(settings.stop.clone(), |left| settings.stop.within(left)));
    // From outside the pool, every shared pass would have to wake it and then be woken.
    let answer = |_: &rayon::Scope| match problem.is_network() {
        true => Network::compile_within(problem, clock.stop())
            .map(|it| answer_network(it, settings, &clock)),
        false => Model::compile_within(problem, clock.stop())
            .map(|it| answer(problem, &it, settings, &clock)),
    };
    rayon::scope(answer).unwrap_or_else(|| out_of_time(problem, settings, clock.stop()))
}

fn answer_network(network: Network, settings: &Settings, clock: &Clock) -> Result<Outcome, Error> {
    let (problem, is_a_step) = (&network.problem.clone(), settings.work_limit < u64::MAX);
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    if let Some(reason) = find_lack_of_supply(&network, clock.stop()) {
        return Ok(Outcome::infeasible(reason));
    }
    let store = network::Found::new(network.clone(), Goal::within(settings.gap))
        .audited_by(settings.known.clone());
    let store = if is_a_step { store } else { store.logged(sign) };
    for start in settings.start.iter().filter(|it| it.slices().len() == problem.slices().len()) {
        if store.offer(start.clone(), "the start").is_none() {
            store.hint(Arc::new(start.clone()));
        }
    }
    let compiled = network.clone();
    progress::report(&store, settings, sign, move |plan| Some(compiled.answer(plan.clone())));

    let searching = clock.part_within(
        settings.work_limit,
        if has_ties(problem) { 1.0 - 2.0 * TIES_SHARE } else { 1.0 },
    );
    network::run(&store, &searching, settings.seed)?;
    let stopped_by = match searching.stop().reason() {
        Some(reason) if !store.is_closed() => reason,
        _ if settings.gap > OPTIMAL_GAP && store.is_closed() => StoppedBy::Gap,
        _ => StoppedBy::Proof,
    };
    let proved = store.best().filter(|best| store.bound() >= best.cost);
    let bound = Some(
        sign * (store.bound() + proved.map_or(0.0, |best| best.rounding) + network.offset) + 0.0,
    );
    let Some(mut plan) = store.best().map(|best| Plan::clone(&best.plan)) else {
        return Ok(match store.bound() {
            f64::INFINITY if is_a_step => Outcome::infeasible(Infeasibility::exhausted_search()),
            f64::INFINITY => {
                let reason = explain(problem, clock, &options_of(settings));
                Outcome::infeasible(with_best_floors(problem, reason, clock, settings.seed))
            }
            _ => Outcome::unknown(bound, stopped_by),
        });
    };
    let (least, is_closed) = (store.bound(), store.is_closed());
    drop(store);
    if has_ties(problem) {
        plan = network::break_ties(&network, plan, clock, settings.seed);
    }
    let plan = network.answer(plan);
    let Some(count) = settings.best else {
        return Outcome::solved(problem, plan, bound, stopped_by);
    };
    // A later set could beat a first one that is not proved.
    let goal = (if is_closed { count } else { 1 }, Goal::within(settings.gap));
    let (mut plans, is_proved) =
        best_of_network(&network, (plan, least), goal, clock, settings.seed);
    // Within a gap, they need not have come in order.
    plans.sort_by(|a, b| {
        (sign * check(problem, a).objective()).total_cmp(&(sign * check(problem, b).objective()))
    });
    let stopped_by =
        if is_closed { ending(is_proved, settings.gap, clock.stop()) } else { stopped_by };
    let mut first = plans.remove(0);
    if has_ties(problem) && !plans.is_empty() {
        first = network::break_ties(&network, first, clock, settings.seed);
    }
    Outcome::solved(problem, first, bound, stopped_by)?
        .with_alternatives(problem, plans, stopped_by)
}

fn options_of(settings: &Settings) -> Options {
    Options { seed: settings.seed, thresholds: settings.thresholds, error: Arc::default() }
}

fn answer(
    problem: &Problem,
    model: &Model,
    settings: &Settings,
    clock: &Clock,
) -> Result<Outcome, Error> {
    let (stop, is_a_step) = (clock.stop(), settings.work_limit < u64::MAX);
    let options = options_of(settings);
    let rules = &rules_of(problem)?;
    let infeasible = |reason: &dyn Fn() -> Infeasibility| match is_a_step {
        true => Ok(Outcome::infeasible(Infeasibility::exhausted_search())),
        false => Ok(Outcome::infeasible(with_remedies(rules, reason(), clock, &options))),
    };
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    let known = settings.known.as_ref().map(|plan| Arc::new(model.restated(problem, plan)));
    let watch = Watch { known, sign: (!is_a_step).then_some(sign) };
    let found = Presolved::new(model.clone(), Goal::within(settings.gap), watch, stop);
    settings.start.iter().for_each(|plan| found.start_from(&model.restated(problem, plan)));
    if !found.store.is_closed() && needs_quick_plan(&found.store.model, &options, stop) {
        offer_quick_plan(&found.store, stop);
    }
    if !found.store.has_plan()
        && model.set_cost.is_none()
        && let Some(reason) = find_shortage(problem, model, stop)
    {
        return infeasible(&|| reason.clone());
    }
    let (given, compiled, postsolve) = (problem.clone(), model.clone(), found.postsolve.clone());
    let as_given = move |plan: &Plan| Some(compiled.answer(&given, postsolve.restore(plan)?));
    progress::report(&found.store, settings, sign, as_given);

    let share = if has_ties(problem) { 1.0 - TIES_SHARE } else { 1.0 };
    let share = if settings.best > Some(1) { share - ALTERNATIVES_SHARE } else { share };
    let searching = clock.part_within(settings.work_limit, share);
    search::run(&found, &searching, &options);
    let stopped_by = match (searching.stop().reason(), options.error.get()) {
        (Some(reason), _) if !found.store.is_closed() => reason,
        (_, Some(error)) if !found.store.is_closed() => return Err(error.clone()),
        _ if settings.gap > OPTIMAL_GAP && found.store.is_closed() => StoppedBy::Gap,
        _ => StoppedBy::Proof,
    };
    // The checker sums in another order, which must not undo a proof.
    let proved = found.store.best().filter(|best| found.store.bound() >= best.cost);
    let bound = found.bound() + proved.map_or(0.0, |best| best.rounding);
    let objective_bound = Some(sign * (bound + model.offset) + 0.0);
    let Some(mut plan) = found.plan() else {
        return match bound {
            f64::INFINITY => infeasible(&|| {
                find_obvious_infeasibility(rules)
                    .unwrap_or_else(|| find_conflict(rules, clock, &options))
            }),
            _ => Ok(Outcome::unknown(objective_bound, stopped_by)),
        };
    };
    drop(found);
    if has_ties(problem) {
        plan = with_least_travel(problem, model, plan, clock, &options);
    }
    let plan = model.answer(problem, plan);
    let Some((count, best)) =
        settings.best.and_then(|it| Some((it, model.evaluate(model.restated(problem, &plan))?)))
    else {
        return Outcome::solved(problem, plan, objective_bound, stopped_by);
    };
    let found = Alternatives::find(
        model,
        (best, bound),
        (count, Goal::within(settings.gap)),
        clock,
        &options,
    );
    let bound = bound.max(found.bound.min(found.list[0].cost + found.list[0].rounding));
    let stopped_by = ending(found.is_proved(), settings.gap, stop);
    let mut plans = found.list.iter().map(|it| model.answer_as_is(problem, (*it.plan).clone()));
    let first = plans.next().expect("the list starts with a plan");
    Outcome::solved(problem, first, Some(sign * (bound + model.offset) + 0.0), stopped_by)?
        .with_alternatives(problem, plans, stopped_by)
}

/// A problem with the same plans, under an objective that adds nothing to the model.
fn rules_of(problem: &Problem) -> Result<Problem, Error> {
    let objective = match problem.objective() {
        Objective::Backup => Objective::FewestSites,
        Objective::Dispersion | Objective::MarketShare => Objective::Coverage,
        _ if problem.decay().is_some() => Objective::Coverage,
        _ => return Ok(problem.clone()),
    };
    problem.to_builder().objective(objective).decay(None).build()
}

/// Only the start can be the answer.
fn out_of_time(problem: &Problem, settings: &Settings, stop: &Stop) -> Result<Outcome, Error> {
    let stopped_by = stop.reason().unwrap_or(StoppedBy::Time);
    match settings.start.as_ref().filter(|start| check(problem, start).is_feasible()) {
        Some(start) => Outcome::solved(problem, start.clone(), None, stopped_by),
        None => Ok(Outcome::unknown(None, stopped_by)),
    }
}

/// With very many clients the quick plan takes as long as a first plan from merged ones, which is far
/// better. So there it is made only if time is short.
fn needs_quick_plan(model: &Model, options: &Options, stop: &Stop) -> bool {
    const MANY_CLIENTS: usize = 50_000;
    const AMPLE_TIME: Duration = Duration::from_micros(30);
    let clients = model.layer.client_count();
    if model.set_cost.is_some() {
        return false;
    }
    clients < MANY_CLIENTS
        || model.is_serving_free()
        || !search::will_merge(model, options.thresholds)
        || stop.remaining().is_some_and(|left| left < AMPLE_TIME.mul_f64(clients as f64))
}
