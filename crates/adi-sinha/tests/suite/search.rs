//! Both methods against enumeration and worked cases.

use adi_sinha::{FixedCosts, Method, Settings, generate, solve};
use fl_core::moves::Move;
use fl_core::ndarray::{Array2, array};
use fl_core::transport::Transport;
use fl_core::{Client, Distances, Outcome, Problem, Site, Status};
use fl_core::{Plan, Stop, StoppedBy};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const KINDS: [FixedCosts; 3] =
    [FixedCosts::Proportional, FixedCosts::SquareRoot, FixedCosts::Constant];

fn run(problem: &Problem, method: Method) -> Outcome {
    solve(problem, &Settings::default().with_method(method)).unwrap()
}

/// The least cost over every set of sites.
fn enumerate(problem: &Problem) -> Option<f64> {
    let mut transport = Transport::new(problem).unwrap();
    let cost_of = |set: usize| {
        let sites = (0..problem.site_count()).map(|site| (site, set >> site & 1 == 1));
        sites.clone().for_each(|(site, is_open)| transport.set_open(site, is_open));
        let fixed = sites.filter(|site| site.1).map(|(site, _)| problem.fixed_cost(site));
        Some(transport.solve(&Stop::never()).flows()?.cost() + fixed.sum::<f64>())
    };
    (1..1 << problem.site_count()).filter_map(cost_of).min_by(f64::total_cmp)
}

/// Demand is 10. Site 0 has capacity 1000 and fixed cost 100; sites 1 and 2 have capacity 5 and
/// fixed cost 20; service is free. Method 2 charges 10, 4 and 4 a unit, and opens the small sites
/// for 40. Method 1 charges 0.1 for site 0, opens it, and is stuck at 100: one small site cannot
/// replace it.
#[test]
fn method_2_is_not_misled_by_a_huge_capacity() {
    let small = Site::new(20.0).with_capacity(5.0);
    let sites = vec![Site::new(100.0).with_capacity(1000.0), small, small];
    let problem =
        Problem::from_costs(sites, vec![Client::new(10.0)], Array2::zeros((3, 1))).unwrap();
    assert_eq!(run(&problem, Method::Two).objective(), Some(40.0));
    assert_eq!(run(&problem, Method::One).objective(), Some(100.0));
}

#[test]
fn small_instances_come_close_to_enumeration() {
    let (mut optimal, mut excess) = (0, 0.0);
    for seed in 0..60 {
        let problem = generate(KINDS[seed % 3], 8, 30, 3.0, seed as u64).unwrap();
        let outcome = run(&problem, [Method::One, Method::Two][seed % 2]);
        let error = outcome.objective().unwrap() / enumerate(&problem).unwrap() - 1.0;
        assert!(error > -1e-9, "seed {seed}");
        assert_eq!(outcome.stopped_by(), StoppedBy::LocalOptimum);
        optimal += usize::from(error < 1e-9);
        excess += error / 60.0;
    }
    assert!(optimal >= 30 && excess < 0.02, "{optimal} optimal, mean excess {excess}");
}

#[test]
fn odd_problems_get_a_plan_exactly_when_one_exists() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut infeasible = 0;
    for round in 0..600 {
        let mut pick = |values: &[f64]| values[random.random_range(0..values.len())];
        let capacities = [0.0, 0.3, 0.6, 1.0, 2.5, f64::INFINITY];
        let site = |_| Site::new(pick(&[0.0, 1.0, 7.5])).with_capacity(pick(&capacities));
        let sites = (0..4).map(site).collect();
        let clients = (0..5).map(|_| Client::new(pick(&[0.0, 0.1, 0.2, 1.0 / 3.0, 1.0]))).collect();
        let costs = [-2.0, 0.0, 0.9, 0.9, 3.0, 11.0, f64::INFINITY, f64::INFINITY];
        let costs = Array2::from_shape_simple_fn((4, 5), || pick(&costs));
        let problem = Problem::from_costs(sites, clients, costs).unwrap();
        let outcome = run(&problem, [Method::One, Method::Two][round % 2]);
        match enumerate(&problem) {
            Some(optimum) => assert!(outcome.objective().unwrap() > optimum - 1e-9, "{round}"),
            None => assert_eq!(outcome.status(), Status::Infeasible, "{round}"),
        }
        infeasible += usize::from(outcome.plan().is_none());
    }
    assert!((20..400).contains(&infeasible), "{infeasible} were infeasible");
}

#[test]
fn a_shortage_found_in_phase_1_keeps_the_users_ids() {
    let sites = vec![Site::new(1.0).with_capacity(3.0), Site::new(1.0).with_capacity(9.0)];
    let clients = [1.0, 1.0, 9.0].map(|limit| Client::new(2.0).with_max_distance(limit));
    let distances = Distances::dense(array![[1.0, 1.0, 5.0], [5.0, 5.0, 1.0]]);
    let problem = Problem::builder(sites, clients.to_vec(), distances).site_ids(["near", "far"]);
    let outcome = run(&problem.build().unwrap(), Method::Two);
    let reason = outcome.infeasibility().unwrap().to_string();
    assert!(reason.contains("site near") && reason.contains("by 1"), "{reason}");
}

#[test]
fn a_load_is_impossible_only_if_the_checker_would_refuse_it() {
    let cost = |more: f64| {
        let (sites, clients) =
            (vec![Site::new(1.0).with_capacity(1.0)], vec![Client::new(1.0 + more)]);
        run(&Problem::from_costs(sites, clients, array![[2.0]]).unwrap(), Method::Two).objective()
    };
    assert_eq!([5e-10, 5e-9].map(cost), [Some(3.0), None]);
}

/// A move to every set of sites, the empty one included.
fn to_every_set(problem: &Problem, plan: &Plan) -> Vec<Move> {
    let members = |set: usize| (0..problem.site_count()).filter(move |site| set >> site & 1 == 1);
    (0..1 << problem.site_count())
        .map(|set| Move::new(members(set), plan.open().to_vec()))
        .collect()
}

#[test]
fn own_moves_to_every_set_reach_the_optimum() {
    let (settings, mut gains) = (Settings::default().with_own_moves(to_every_set), 0);
    for seed in 0..30 {
        let problem = generate(KINDS[seed % 3], 8, 30, 3.0, seed as u64).unwrap();
        let cost = solve(&problem, &settings).unwrap().objective().unwrap();
        assert!((cost / enumerate(&problem).unwrap() - 1.0).abs() < 1e-8, "seed {seed}");
        gains += usize::from(cost < run(&problem, Method::Two).objective().unwrap() - 1e-6);
    }
    assert!(gains > 0);
    let absent = Settings::default().with_own_moves(|_, _| vec![Move::new([8], [])]);
    let error = solve(&generate(KINDS[0], 8, 30, 3.0, 0).unwrap(), &absent).unwrap_err();
    assert!(error.to_string().contains("position 8"), "{error}");
}
