//! Periods that nothing links are solved one by one. In one tree their branches would multiply.

use fl_core::{Error, Feature, Objective, Outcome, Plan, Problem, Status, StoppedBy};

use crate::settings::Settings;

/// Whether each period is a problem of its own, and a simpler one.
pub(crate) fn are_apart(problem: &Problem) -> bool {
    let is_simpler = || {
        problem.period_count() > 1
            || problem.period_weight(0) == 1.0
                && problem.narrowed(0..1, None).build().is_ok_and(|it| !it.is_network())
    };
    let is_linked = problem.has(Feature::Changes) && problem.period_count() > 1;
    (problem.has(Feature::Periods) || problem.futures().len() == 1) && !is_linked && is_simpler()
}

/// A network takes a while to its first plan, so each period first gets one within this gap.
const FIRST_GAP: f64 = 0.05;

/// Each period that is still open gets an equal share of the time that is left.
pub(crate) fn solve_apart(
    problem: &Problem,
    settings: &Settings,
    solve: impl Fn(&Problem, &Settings) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let (count, length) =
        (problem.period_count(), problem.future_count() * problem.product_count());
    let parts: Vec<Problem> = (0..count)
        .map(|it| problem.narrowed(it..it + 1, None).build())
        .collect::<Result<_, _>>()?;
    let has_first_pass = count > 1 && settings.gap < FIRST_GAP && parts[0].is_network();
    let mut outcomes: Vec<Option<Outcome>> = vec![None; count];
    for gap in has_first_pass.then_some(FIRST_GAP).into_iter().chain([settings.gap]) {
        let is_open =
            |it: &Option<Outcome>| it.as_ref().and_then(Outcome::gap).is_none_or(|it| it > gap);
        let open = Vec::from_iter((0..count).filter(|&period| is_open(&outcomes[period])));
        for (done, &period) in open.iter().enumerate() {
            let part = |plan: &Plan| {
                Some(Plan::of_slices(
                    plan.slices().get(period * length..(period + 1) * length)?.to_vec(),
                ))
            };
            let before = outcomes[period].take();
            let start = before
                .as_ref()
                .and_then(|it| it.plan().cloned())
                .or_else(|| part(settings.start.as_ref()?));
            let mut own = Settings {
                start,
                known: settings.known.as_ref().and_then(part),
                gap,
                ..settings.clone()
            };
            if count > 1 {
                let share = |left| settings.stop.within(left / (open.len() - done) as u32);
                own.stop = settings.stop.remaining().map_or(own.stop, share);
                (own.observer, own.plan_observer) = (None, None);
            }
            let outcome = solve(&parts[period], &own)?;
            if let Some(reason) = outcome.infeasibility() {
                let place = [Some(period), (problem.futures().len() == 1).then_some(0), None];
                return Ok(Outcome::infeasible(reason.clone().within(&problem.name_slice(place))));
            }
            // A search that is cut short may have a weaker bound than the first had.
            let gap_of = |it: &Outcome| it.gap().unwrap_or(f64::INFINITY);
            outcomes[period] =
                Some(match (before.filter(|it| gap_of(it) < gap_of(&outcome)), outcome.plan()) {
                    (Some(before), Some(plan)) => Outcome::solved(
                        &parts[period],
                        plan.clone(),
                        before.bound(),
                        outcome.stopped_by(),
                    )?,
                    _ => outcome,
                });
        }
    }
    joined(problem, outcomes.into_iter().flatten())
}

fn joined(problem: &Problem, outcomes: impl Iterator<Item = Outcome>) -> Result<Outcome, Error> {
    let (mut slices, mut bounds, mut stopped_by) = (Vec::new(), Vec::new(), StoppedBy::Proof);
    for (period, outcome) in outcomes.enumerate() {
        stopped_by =
            if outcome.status() == Status::Optimal { stopped_by } else { outcome.stopped_by() };
        slices.extend(outcome.plan().iter().flat_map(|plan| plan.slices()).cloned());
        // Under `center`, a period of no demand has no distance.
        let counts = problem.objective() != Objective::Center
            || outcome.assessment().is_none_or(|it| it.worst_distance().is_some());
        bounds.extend(counts.then(|| outcome.bound().map(|bound| (period, bound))));
    }
    let bound = match problem.objective() {
        Objective::Center if !bounds.is_empty() => {
            bounds.into_iter().flatten().map(|it| it.1).reduce(f64::max)
        }
        _ => bounds
            .into_iter()
            .map(|it| it.map(|(period, bound)| problem.period_weight(period) * bound))
            .sum(),
    };
    match slices.len() == problem.slices().len() {
        true => Outcome::solved(problem, Plan::of_slices(slices), bound, stopped_by),
        false => Ok(Outcome::unknown(bound, stopped_by)),
    }
}
