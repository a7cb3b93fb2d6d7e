//! Problems that are easy if the right method takes them. Each has a limit on counted work, so no
//! test depends on the machine's speed.

use fl_core::{
    Client, Distances, Metric, Objective, Outcome, Point, Problem, ProblemBuilder, ServiceLevel,
    Site, SiteStatus, Status, Supplier,
};
use fl_solver::{Settings, solve};

use crate::drawn_cases::{points, towns};
use crate::on_one_thread;

/// About a quarter of a second's.
const LITTLE_WORK: u64 = 250_000_000;

fn with_little_work(problem: ProblemBuilder) -> Outcome {
    let (problem, settings) = (problem.build().unwrap(), Settings::default());
    on_one_thread(|| solve(&problem, &settings.with_work_limit(LITTLE_WORK)).unwrap())
}

fn optimum(problem: ProblemBuilder) -> f64 {
    let outcome = with_little_work(problem);
    assert_eq!(
        outcome.status(),
        Status::Optimal,
        "{:?} {:?}",
        outcome.objective(),
        outcome.bound()
    );
    outcome.objective().unwrap()
}

/// Clients of unequal demands at `places`, of which the first are candidates.
fn among(places: Vec<Point>, sites: usize, reach: Option<f64>) -> ProblemBuilder {
    let client = |at: usize| Client::new((1 + at * 7 % 10) as f64).with_max_distance(reach);
    let clients = (0..places.len()).map(client).collect();
    let distances = Distances::from_points(places[..sites].to_vec(), places, Metric::Euclidean);
    Problem::builder(vec![Site::new(0.0); sites], clients, distances)
}

#[test]
fn the_best_service_level_that_there_is_has_a_plan() {
    let places = [towns(1500), points(500, 6)].concat();
    let covering = among(places.clone(), 200, Some(3.0)).objective(Objective::Coverage).open(30);
    let share = optimum(covering.clone()) / covering.build().unwrap().total_weight();
    let problem = among(places, 200, None).open(30).service_level(ServiceLevel::new(share, 3.0));
    assert!(with_little_work(problem).plan().is_some());
}

#[test]
fn rules_that_cannot_bind_change_neither_the_optimum_nor_the_proof() {
    let sites = |change: fn(Site) -> Site| move |_, site| change(site);
    let fewest = among(points(500, 7), 500, Some(7.0)).objective(Objective::FewestSites);
    let center = among(points(300, 8), 300, None).objective(Objective::Center).open(8);
    for (plain, count) in [(fewest, 500), (center, 300)] {
        let inbound = Distances::from_points(points(1, 9), points(count, 9), Metric::Euclidean);
        let variants = [
            plain.clone().map_sites(sites(|site| site.with_capacity(2000.0))),
            plain.clone().map_sites(sites(|site| site.with_min_load(1.0))),
            plain.clone().suppliers(vec![Supplier::new(1.0)], inbound),
        ];
        let expected = optimum(plain);
        assert_eq!(variants.map(optimum), [expected; 3]);
    }
}

#[test]
fn a_budget_that_cannot_buy_the_capacity_is_refused_with_no_search() {
    // Sites of 60,000 cost 800,000 to 1,300,000, so 12 of them hold the demand and cost 10,920,000.
    let site = |at: usize, _| Site::new(800_000.0 + 20_000.0 * at as f64).with_capacity(60_000.0);
    let problem = among(points(200, 10), 26, None).map_sites(site);
    let problem = problem.map_clients(|_, _| Client::new(3400.0));
    assert_eq!(with_little_work(problem.clone().budget(10_919_999.0)).status(), Status::Infeasible);
    let outcome = with_little_work(problem.budget(10_920_000.0));
    assert_eq!(outcome.plan().unwrap().open(), Vec::from_iter(0..12));
}

#[test]
fn with_no_site_left_to_choose_the_flows_are_the_proof() {
    let problem = among(points(5000, 11), 2000, Some(10.0)).objective(Objective::Coverage).open(10);
    let status = |at| if at < 10 { SiteStatus::Required } else { SiteStatus::Candidate };
    let problem = problem.map_sites(|at, site| site.with_capacity(300.0).with_status(status(at)));
    assert_eq!(optimum(problem), 3000.0);
}

#[test]
fn many_parts_take_work_in_proportion() {
    // In each valley of three, the middle site is best: 20 + 3 + 3.
    let pairs = (0..9000usize).flat_map(|j| (0..3).map(move |k| (j - j % 3 + k, j)));
    let pairs = pairs.map(|(site, client)| (site, client, 3.0 * site.abs_diff(client) as f64));
    let distances = Distances::sparse(9000, 9000, pairs);
    let (sites, clients) = (vec![Site::new(20.0); 9000], vec![Client::new(1.0); 9000]);
    assert_eq!(optimum(Problem::builder(sites, clients, distances)), 3000.0 * 26.0);
}
