//! Periods that nothing links are solved one by one. In one tree their branches would multiply.

use fl_core::{
    Error, Feature, Infeasibility, Objective, Outcome, Plan, Problem, Status, StoppedBy,
};

use crate::settings::Settings;

/// Whether each period is a problem of its own, and a simpler one.
pub(crate) fn are_apart(problem: &Problem) -> bool {
    let is_simpler = problem.period_count() > 1
        || problem.period_weight(0) == 1.0
            && problem.narrowed(0..1, None).build().is_ok_and(|it| !it.is_network());
    let is_linked = problem.has(Feature::Changes) && problem.period_count() > 1;
    (problem.has(Feature::Periods) || problem.futures().len() == 1) && !is_linked && is_simpler
}

/// Each period gets an equal share of the time that is left.
pub(crate) fn solve_apart(
    problem: &Problem,
    settings: &Settings,
    solve: impl Fn(&Problem, &Settings) -> Result<Outcome, Error>,
) -> Result<Outcome, Error> {
    let (count, length) =
        (problem.period_count(), problem.future_count() * problem.product_count());
    let (mut slices, mut bounds, mut stopped_by) = (Vec::new(), Vec::new(), StoppedBy::Proof);
    for period in 0..count {
        let part = |plan: &Plan| {
            Some(Plan::of_slices(
                plan.slices().get(period * length..(period + 1) * length)?.to_vec(),
            ))
        };
        let mut own = Settings {
            start: settings.start.as_ref().and_then(part),
            known: settings.known.as_ref().and_then(part),
            ..settings.clone()
        };
        if count > 1 {
            own.stop = settings
                .stop
                .remaining()
                .map_or(own.stop, |left| settings.stop.within(left / (count - period) as u32));
            (own.observer, own.plan_observer) = (None, None);
        }
        let outcome = solve(&problem.narrowed(period..period + 1, None).build()?, &own)?;
        if let Some(reason) = outcome.infeasibility() {
            let future = (problem.futures().len() == 1).then_some(0);
            return Ok(Outcome::infeasible(
                Infeasibility::clone(reason).within(&problem.name_slice([
                    Some(period),
                    future,
                    None,
                ])),
            ));
        }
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
    match slices.len() == count * length {
        true => Outcome::solved(problem, Plan::of_slices(slices), bound, stopped_by),
        false => Ok(Outcome::unknown(bound, stopped_by)),
    }
}
