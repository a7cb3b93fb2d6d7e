use fl_core::{Assignment, OPTIMAL_GAP, Outcome, Plan, Problem, SiteStatus, Status, check};
use limited_distance::{Algorithm, Recipe, Settings, solve, solve_anywhere};

use crate::draw::{Draw, agree};

fn solve_by(problem: &Problem, algorithm: Algorithm) -> Outcome {
    solve(problem, &Settings::default().with_algorithm(algorithm)).unwrap()
}

/// The checker's best verdict on every choice of a site and of each client's server.
fn enumerate(problem: &Problem) -> Option<f64> {
    let sites = || 0..problem.site_count();
    let required = sites().filter(|&site| problem.sites()[site].status() == SiteStatus::Required);
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    let mut costs = Vec::new();
    for new in sites().map(Some).chain([None]) {
        let open: Vec<usize> = required.clone().chain(new).collect();
        let options = open.len() + 1;
        for code in 0..options.pow(problem.client_count() as u32) {
            let assignments = (0..problem.client_count()).filter_map(|client| {
                let site = open.get(code / options.pow(client as u32) % options)?;
                Some(Assignment::whole(*site, client))
            });
            let verdict = check(problem, &Plan::new(open.clone(), assignments));
            costs.extend(verdict.is_feasible().then(|| sign * verdict.objective()));
        }
    }
    costs.into_iter().min_by(f64::total_cmp).map(|cost| sign * cost)
}

#[test]
fn plain_agrees_with_enumeration() {
    for seed in 0..1000 {
        let problem = Draw::new(seed).problem(4, 5);
        let (found, truth) = (solve_by(&problem, Algorithm::Plain), enumerate(&problem));
        assert!(agree(found.objective(), truth, 1e-12), "seed {seed}: {found:?}, not {truth:?}");
        let expected = if truth.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(found.status(), expected, "seed {seed}");
    }
}

#[test]
fn fast_agrees_with_plain() {
    let mut infeasible = 0;
    for seed in 0..5000 {
        let size = if seed % 25 == 0 { 600 } else { 90 };
        let problem = Draw::new(seed).problem(2 * size, size);
        let [fast, plain] = [Algorithm::Fast, Algorithm::Plain].map(|way| solve_by(&problem, way));
        assert_eq!(fast.status(), plain.status(), "seed {seed}");
        assert!(agree(fast.objective(), plain.objective(), 1e-13), "seed {seed}");
        infeasible += usize::from(fast.status() == Status::Infeasible);
    }
    assert!((100..2000).contains(&infeasible), "{infeasible} problems were infeasible");
}

#[test]
fn the_default_engine_agrees() {
    for seed in 0..1000 {
        let problem = Draw::new(seed).problem(20, 30);
        let engine = fl_solver::solve(&problem, &fl_solver::Settings::default()).unwrap();
        let fast = solve_by(&problem, Algorithm::Fast);
        assert_eq!(fast.status(), engine.status(), "seed {seed}");
        let (ours, theirs) = (fast.objective(), engine.objective());
        assert!(agree(ours, theirs, OPTIMAL_GAP), "seed {seed}: {ours:?}, not {theirs:?}");
    }
}

#[test]
fn fast_picks_the_same_site_as_plain_on_the_papers_instances() {
    let loads = [(2, Some(4)), (0, Some(50)), (0, None), (40, Some(40)), (90, None)];
    for (seed, (least, most)) in (0..).zip(loads) {
        for limit in [0.02, 0.14, 0.5, 1.42] {
            let recipe = Recipe::new(1200).with_limit(limit).with_loads(least, most);
            let problem = recipe.generate(seed).unwrap();
            let [fast, plain] = [Algorithm::Fast, Algorithm::Plain].map(|a| solve_by(&problem, a));
            assert_eq!(fast.plan(), plain.plan(), "{recipe:?}");
        }
    }
}

#[test]
fn an_infeasible_outcome_says_the_most_that_any_site_reaches() {
    for seed in 0..50 {
        let problem = Recipe::new(300).with_loads(60, None).generate(seed).unwrap();
        let reached = |site| (0..300).filter(|&j| problem.cost(site, j).is_some()).count();
        let most = (0..300).map(reached).max().unwrap();
        let first = (0..300).position(|site| reached(site) == most).unwrap() + 1;
        let reason = solve_by(&problem, Algorithm::Fast).infeasibility().unwrap().to_string();
        let ending = format!("load of 60; the most in reach is {most}, at site {first}");
        assert!(reason.ends_with(&ending), "{reason}");
    }
}

#[test]
fn threads_do_not_change_the_answer() {
    let problem = Recipe::new(3000).with_loads(5, 30).generate(7).unwrap();
    let answer = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let anywhere = solve_anywhere(&problem, &Settings::default()).unwrap();
            let plan = solve_by(&problem, Algorithm::Fast).plan().cloned();
            (plan, anywhere.point(), anywhere.outcome().bound())
        })
    };
    assert_eq!(answer(1), answer(5));
}
