//! A problem whose sites are given, so that only its flows are left to choose.

use fl_core::{Objective, Plan, Problem, ProblemBuilder, SiteStatus};

/// The open sites of each period.
pub(crate) fn schedule(problem: &Problem, plan: &Plan) -> Vec<Vec<usize>> {
    (0..problem.period_count()).map(|period| plan.open_in(problem, period).to_vec()).collect()
}

pub(crate) fn is_constant(schedule: &[Vec<usize>]) -> bool {
    schedule.iter().all(|open| *open == schedule[0])
}

/// `problem` with exactly the sites of `schedule`, and of the rules on the set of sites only the
/// budget. A [constant](is_constant) one may list several sizes of a site, of which one opens.
pub(crate) fn held(problem: &Problem, schedule: &[Vec<usize>]) -> ProblemBuilder {
    let fewest = if problem.objective() == Objective::Dispersion { 2 } else { 0 };
    let periods =
        problem.periods().iter().map(|it| it.clone().with_min_open(None).with_max_open(None));
    let draft = problem.to_builder().periods(periods).min_open(fewest).max_open(None).groups([]);
    let draft = draft.max_openings(None).max_closings(None).min_spacing(None);
    if !is_constant(schedule) {
        let draft = draft.map_sites(|_, terms| terms.with_status(SiteStatus::Candidate));
        return draft.fix_sites(schedule.iter().cloned());
    }
    let mut statuses = vec![SiteStatus::Forbidden; problem.site_count()];
    schedule[0].iter().for_each(|&site| statuses[site] = SiteStatus::Required);
    draft.map_sites(|site, terms| terms.with_status(statuses[site]))
}
