//! CBC against every plan of small problems.

use fl_core::transport::Transport;
use fl_core::{Assignment, Objective, Plan, Problem, Sourcing, Status, Stop, check};

use crate::problems::mixed_problem;
use crate::{is_near, solve, solve_with};

/// Every single-sourced plan on `open`.
fn whole_plans(problem: &Problem, open: &[usize]) -> Vec<Plan> {
    let choices = open.len() + 1;
    let plan = |code: usize| {
        let site_of = |client: usize| open.get(code / choices.pow(client as u32) % choices);
        let clients = 0..problem.client_count();
        Plan::new(open.to_vec(), clients.filter_map(|j| Some(Assignment::whole(*site_of(j)?, j))))
    };
    (0..choices.pow(problem.client_count() as u32)).map(plan).collect()
}

/// The best flows on `open`; for the worst distance, within each radius.
fn split_plans(problem: &Problem, open: &[usize]) -> Vec<Plan> {
    let mut radii = vec![f64::INFINITY];
    if problem.objective() == Objective::Center {
        for &site in open {
            problem.distances().for_each_client(site, |_, distance| radii.push(distance));
        }
    }
    let within = |radius: f64| {
        let limited = problem.to_builder().map_clients(|_, client| {
            client.with_max_distance(client.max_distance().map_or(radius, |own| own.min(radius)))
        });
        let mut transport = Transport::new(&limited.build().unwrap()).unwrap();
        open.iter().for_each(|&site| transport.open(site));
        transport.solve(&Stop::never()).flows().map(|flows| flows.plan())
    };
    radii.into_iter().filter_map(within).collect()
}

/// Every feasible candidate with its objective, best first.
fn ranked_plans(problem: &Problem) -> Vec<(f64, Plan)> {
    let mut ranked = Vec::new();
    for set in 0..1_usize << problem.site_count() {
        let open: Vec<usize> = (0..problem.site_count()).filter(|i| set >> i & 1 == 1).collect();
        let plans = match problem.sourcing() {
            Sourcing::Single => whole_plans(problem, &open),
            _ => split_plans(problem, &open),
        };
        let assessed = plans.into_iter().map(|plan| (check(problem, &plan), plan));
        let feasible = assessed.filter(|(assessment, _)| assessment.is_feasible());
        ranked.extend(feasible.map(|(assessment, plan)| (assessment.objective(), plan)));
    }
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    ranked.sort_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)));
    ranked
}

#[test]
fn cbc_finds_the_best_of_all_plans_from_any_start() {
    let mut infeasible = 0;
    for seed in 0..400 {
        let problem = mixed_problem(seed, 1..=4, 1..=5);
        let (outcome, ranked) = (solve(&problem), ranked_plans(&problem));
        let Some(&(best, _)) = ranked.first() else {
            assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}");
            infeasible += 1;
            continue;
        };
        let start = ranked[seed as usize % 3 * (ranked.len() - 1) / 2].1.clone();
        let started = solve_with(&problem, |settings| settings.with_start(start));
        for outcome in [outcome, started] {
            assert_eq!(outcome.status(), Status::Optimal, "seed {seed}: {outcome:?}");
            assert!(is_near(outcome.objective().unwrap(), best), "seed {seed}: not {best}");
        }
    }
    assert!((20..200).contains(&infeasible), "{infeasible} infeasible problems is a poor mix");
}
