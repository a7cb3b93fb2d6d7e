//! Why a network has no plan: in which period and future, by which rules, and what limit would do.

use fl_core::quantity::tidied;
use fl_core::{Infeasibility, Measure, OPTIMAL_GAP, Problem, check, find_obvious_infeasibility};
use fl_model::network::Gauge;
use fl_model::{Model, Network, Store};
use fl_search::{Clock, Goal};

use super::conflict::find_conflict;
use super::remedy::with_remedies;
use super::shortage::find_shortage;
use super::trial::{Verdict, any_plan};
use crate::job::Options;
use crate::network;

/// What one trial gets, and what all those of one step get together.
const TRIAL_WORK: u64 = 300_000_000;
const STEP_WORK: u64 = 2_000_000_000;

/// The least limit over several periods or futures is found to this share of it.
const PRECISION: f64 = 1e-4;

/// The reason to give for a network that a search has shown to have no plan.
pub(crate) fn explain(problem: &Problem, clock: &Clock, options: &Options) -> Infeasibility {
    let reason = failing_case(problem, clock, options).unwrap_or_else(|| {
        let (periods, within) = (0..problem.period_count(), clock.part(STEP_WORK));
        let until = |last: usize| Some((last, problem.narrowed(0..last + 1, None).build().ok()?));
        let mut shorter =
            periods.take_while(|&last| last + 1 < problem.period_count()).filter_map(until);
        let failing = shorter.find(|it| has_no_plan(&it.1, &within, options));
        let (last, shortest) =
            failing.unwrap_or_else(|| (problem.period_count() - 1, problem.clone()));
        let period = problem.periods().get(last).map(|it| format!("by period {}", it.name()));
        let futures =
            (problem.future_count() > 1).then(|| "with the same sites in every future".into());
        find_conflict(&shortest, clock, options)
            .within(&Vec::from_iter(period.into_iter().chain(futures)).join(", "))
    });
    (0..problem.measures().len())
        .filter_map(|it| least_limit(problem, it, clock, options))
        .fold(reason, Infeasibility::and)
}

fn has_no_plan(problem: &Problem, clock: &Clock, options: &Options) -> bool {
    !clock.is_over()
        && matches!(any_plan(problem, &clock.part(TRIAL_WORK), options), Verdict::NoPlan)
}

/// The reason for the first period and future that has no plan even by itself.
fn failing_case(problem: &Problem, clock: &Clock, options: &Options) -> Option<Infeasibility> {
    let within = &clock.part(STEP_WORK);
    let cases = || {
        let cases =
            problem.slices().filter(|slice| slice.product == 0).take_while(|_| !within.is_over());
        cases.filter_map(|it| {
            Some((it, problem.narrowed(it.period..it.period + 1, Some(it.future)).build().ok()?))
        })
    };
    let is_alone = problem.period_count() * problem.future_count() == 1;
    let obvious = cases().find(|it| find_obvious_infeasibility(&it.1).is_some());
    let (slice, case) =
        obvious.or_else(|| cases().find(|it| is_alone || has_no_plan(&it.1, within, options)))?;
    let reason = match case.is_network() {
        true => find_conflict(&case, clock, options),
        false => {
            let shortage = Model::compile_within(&case, clock.stop())
                .and_then(|model| find_shortage(&case, &model, clock.stop()));
            with_remedies(
                &case,
                shortage.unwrap_or_else(|| find_conflict(&case, clock, options)),
                clock,
                options,
            )
        }
    };
    Some(reason.within(&problem.name_slice([Some(slice.period), Some(slice.future), None])))
}

/// The least that the limit on a measure can be, with every other rule as it is.
fn least_limit(
    problem: &Problem,
    measure: usize,
    clock: &Clock,
    options: &Options,
) -> Option<String> {
    let (Measure { name, limit, .. }, clock) =
        (&problem.measures()[measure], &clock.part(2 * STEP_WORK));
    let limited_to = |limit: f64| {
        let mut measures = problem.measures().to_vec();
        measures[measure].limit = limit;
        problem.to_builder().measures(measures).build().ok()
    };
    let loosened = limited_to(f64::INFINITY).filter(|_| limit.is_finite())?;
    let least_sum =
        Network::compile_within(&loosened, clock.stop())?.gauged_by(Gauge::Measure(measure));
    let (cases, store) =
        (least_sum.cases.len() as f64, Store::new(least_sum, Goal::within(OPTIMAL_GAP)));
    network::run(&store, &clock.part(STEP_WORK), options.seed).ok()?;
    let greatest = |plan: &fl_core::Plan| check(&loosened, plan).measures()[measure];
    let (mut low, mut high) = (limit.max(store.bound() / cases), greatest(&store.best()?.plan));
    while high - low > PRECISION * high.abs() && !clock.is_over() {
        let middle = low.midpoint(high);
        match any_plan(&limited_to(middle)?, &clock.part(TRIAL_WORK), options) {
            Verdict::Plan(plan) => high = greatest(&plan).min(middle),
            Verdict::NoPlan => low = middle,
            Verdict::Undecided => break,
        }
    }
    // Rounded up, so that it works as advice.
    let advice = Some(tidied(high)).filter(|&it| fl_core::quantity::fits(high, it)).unwrap_or(high);
    Some(match high - low <= PRECISION * high.abs() {
        true => format!("a limit of {advice} on {name} is the least that would do"),
        false => {
            format!("a limit of {advice} on {name} would do, and none below {} does", tidied(low))
        }
    })
}
