//! Reports on plans that need no solver.

use fl_core::{Assignment, Outcome, Plan, Problem, Stop, StoppedBy};

/// The report on opening `open`, each client going to its nearest open site within reach.
pub(crate) fn report_on(
    problem: &Problem,
    open: &[usize],
    bound: Option<f64>,
    stop: &Stop,
) -> String {
    let nearest = (0..problem.client_count()).filter_map(|client| {
        let reached = open.iter().filter_map(|&s| Some((s, problem.allowed_distance(s, client)?)));
        let (site, _) = reached.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Assignment::whole(site, client))
    });
    let plan = Plan::new(open.iter().copied(), nearest);
    let outcome = Outcome::solved(problem, plan, bound, StoppedBy::Time).unwrap();
    fl_study::report(problem, &outcome, "nearest", stop)
}
