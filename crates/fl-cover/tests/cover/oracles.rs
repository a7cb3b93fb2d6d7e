//! Seeded problems with every rule, against enumeration.

use std::sync::Mutex;
use std::time::Duration;

use fl_core::{
    Client, Distances, Metric, Objective, Outcome, Plan, Point, Problem, Site, Status, Stop, check,
};
use fl_cover::{Kind, Observer, Settings, solve};
use fl_testkit::{Drawn, Family, RULES, true_of_optimum};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn with_every_rule(seed: u64) -> Drawn {
    Family::new(1..=5, 1..=6).with_rules(&RULES).draw(seed)
}

/// Without loads or haulage, so that only reach matters.
fn for_covering(seed: u64) -> Drawn {
    let mut drawn = Family::new(1..=9, 1..=14).with_rules(&RULES).split_only().draw(seed);
    let builder = drawn.problem.to_builder().rate(0.0).clear_suppliers();
    let free = |_, site: Site| site.with_capacity(None).with_min_load(0.0).with_unit_cost(0.0);
    drawn.problem = builder.map_sites(free).build().unwrap();
    drawn
}

/// Returns how many were true but unproved: an optimum of zero has no gap for rounding to hide in.
fn judge_all(draw: fn(u64) -> Drawn, seeds: std::ops::Range<u64>) -> usize {
    let is_unproved = |&seed: &u64| {
        let drawn = draw(seed);
        let outcome = solve(&drawn.problem, &Settings::default().with_seed(seed)).unwrap();
        let fault = drawn.judge(&outcome).err();
        assert!(
            fault.as_ref().is_none_or(|it| it.starts_with("no proof")),
            "seed {seed}: {fault:?}"
        );
        fault.is_some()
    };
    seeds.filter(is_unproved).count()
}

#[test]
fn every_mix_agrees_with_enumeration() {
    let unproved = judge_all(with_every_rule, 0..1500);
    assert!(unproved <= 20, "{unproved} were left unproved");
}

#[test]
fn covering_and_center_agree_with_enumeration() {
    let count =
        |kind| (0..1500).filter(|&seed| Kind::of(&for_covering(seed).problem) == kind).count();
    assert!(count(Kind::Covering) > 800 && count(Kind::Center) > 100);
    let unproved = judge_all(for_covering, 0..1500);
    assert!(unproved <= 5, "{unproved} were left unproved");
}

#[derive(Default)]
struct Log {
    plans: Mutex<Vec<(f64, Plan)>>,
    bounds: Mutex<Vec<f64>>,
}

impl Observer for Log {
    fn improved(&self, objective: f64, make_plan: &dyn Fn() -> Plan) {
        self.plans.lock().unwrap().push((objective, make_plan()));
    }

    fn bounded(&self, bound: f64, _nodes: u64) {
        self.bounds.lock().unwrap().push(bound);
    }
}

/// Whatever was reported on the way must be true of the optimum.
fn assert_reports_hold(problem: &Problem, log: Log, optimum: f64) {
    for (objective, plan) in log.plans.into_inner().unwrap() {
        let assessment = check(problem, &plan);
        assert!(assessment.is_feasible());
        assert!((assessment.objective() - objective).abs() <= 1e-9 * (1.0 + objective.abs()));
    }
    for bound in log.bounds.into_inner().unwrap() {
        let claim = Outcome::unknown(Some(bound), fl_core::StoppedBy::Time);
        assert!(true_of_optimum(problem, &claim, optimum), "{bound} against {optimum}");
    }
}

/// Too large for enumeration, and large enough for cuts, restarts and trees.
fn scattered(seed: u64, objective: Objective) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut points = |count| -> Vec<Point> {
        (0..count).map(|_| Point::new(random.random(), random.random())).collect()
    };
    let distances = Distances::from_points(points(45), points(50), Metric::Euclidean);
    let sites = (0..45).map(|_| Site::new(random.random_range(50..100).into())).collect();
    let reach = (objective != Objective::Center).then_some(0.25);
    let clients =
        (0..50).map(|_| Client::new(random.random_range(1..9).into()).with_max_distance(reach));
    let count = matches!(objective, Objective::Coverage | Objective::Center).then_some(5);
    let builder = Problem::builder(sites, clients.collect(), distances).rate(0.0);
    builder.objective(objective).max_open(count).build().unwrap()
}

const OBJECTIVES: [Objective; 4] =
    [Objective::Cost, Objective::Coverage, Objective::FewestSites, Objective::Center];

/// A minimum load that no useful site falls short of leaves the optimum, and changes the method.
#[test]
fn covering_agrees_with_the_model_of_pairs() {
    for (seed, objective) in (0..8).zip(OBJECTIVES.into_iter().cycle()) {
        let problem = scattered(seed, objective);
        let loaded =
            problem.to_builder().map_sites(|_, site| site.with_min_load(1.0)).build().unwrap();
        assert_ne!(Kind::of(&problem), Kind::of(&loaded));
        let [covering, pairs] =
            [&problem, &loaded].map(|it| solve(it, &Settings::default()).unwrap());
        assert!(matches!(covering.status(), Status::Optimal | Status::Infeasible));
        assert_eq!(covering.status(), pairs.status(), "seed {seed}");
        let [one, other] = [covering, pairs].map(|it| it.objective().unwrap_or(0.0));
        assert!((one - other).abs() <= 2e-6 * one, "seed {seed}: {one} against {other}");
    }
}

#[test]
fn what_is_reported_or_cut_short_is_true() {
    for (seed, objective) in (0..40).zip(OBJECTIVES.into_iter().cycle()) {
        let (problem, log) = (scattered(seed, objective), Log::default());
        let outcome = solve(&problem, &Settings::default().with_observer(&log)).unwrap();
        let Some(optimum) = outcome.objective() else { continue };
        assert_reports_hold(&problem, log, optimum);
        let limits = [
            Settings::default().with_effort_limit(10_000 * seed),
            Settings::default().with_stop(Stop::after(Duration::from_micros(50 * seed))),
            Settings::default().with_start(outcome.plan()).with_gap(0.05),
        ];
        for settings in limits {
            assert!(true_of_optimum(&problem, &solve(&problem, &settings).unwrap(), optimum));
        }
    }
}
