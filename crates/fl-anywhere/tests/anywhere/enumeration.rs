//! Seeded problems that mix every rule, against the best partition.

use fl_anywhere::{Settings, solve};
use fl_core::{Client, CostBasis, Metric, Objective, Point, Problem, Site, Sourcing, Status};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{partitions, support};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Loads {
    Free,
    /// Demands are 1 and limits whole, so that sharing a client gains nothing.
    Counted,
    /// Demands differ, and each client has one site.
    Whole,
    /// Demands differ and may be shared, so the best partition is only one of the plans.
    Shared,
}

fn draw(seed: u64, loads: Loads) -> Problem {
    use Metric::{Chebyshev, Euclidean, GreatCircle, Manhattan};
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let metric = *[Euclidean, Euclidean, GreatCircle, Manhattan, Chebyshev].choose(random).unwrap();
    // On the globe the clients lie far north, on both sides of the date line.
    let (origin, unit) =
        if metric == GreatCircle { ((175.0, 55.0), 80.0) } else { ((-5.0, 0.0), 1.0) };
    let is_lattice = random.random_bool(0.3);
    let point = |random: &mut ChaCha8Rng| {
        let [x, y] = [(); 2].map(|()| random.random_range(0.0..10.0f64));
        let [x, y] = if is_lattice { [x, y].map(|it| 2.0 * (it / 2.0).floor()) } else { [x, y] };
        Point::new(origin.0 + x, origin.1 + y)
    };
    let count = random.random_range(2..=6);
    let places: Vec<Point> = (0..count).map(|_| point(random)).collect();
    let objectives =
        [Objective::Cost; 4].into_iter().chain([Objective::Coverage, Objective::FewestSites]);
    let objective = *objectives.collect::<Vec<_>>().choose(random).unwrap();
    let has_limits = objective != Objective::Cost || random.random_bool(0.4);
    let has_penalties = random.random_bool(0.4);
    let client = |random: &mut ChaCha8Rng| {
        let demand = if loads == Loads::Counted { 1 } else { random.random_range(0..=5) };
        Client::new(f64::from(demand))
            .with_weight(f64::from(random.random_range(0..=9)))
            .with_max_distance(
                (has_limits && random.random_bool(0.8))
                    .then(|| unit * random.random_range(1.0..6.0)),
            )
            .with_penalty(
                (has_penalties && random.random_bool(0.7))
                    .then(|| unit * random.random_range(0.0..6.0)),
            )
    };
    let clients: Vec<Client> = (0..count).map(|_| client(random)).collect();
    let (required, added) =
        (*[0, 0, 1, 2].choose(random).unwrap(), random.random_range(1..=3usize));
    let share = clients.iter().map(Client::demand).sum::<f64>() / (required + added) as f64;
    let site = |random: &mut ChaCha8Rng| {
        let mut figure = |chance, low: f64, high: f64| {
            random.random_bool(chance).then(|| random.random_range(low..high))
        };
        let site = Site::new(unit * figure(0.6, 0.0, 20.0).unwrap_or(0.0))
            .with_unit_cost(unit * figure(0.2, 0.0, 2.0).unwrap_or(0.0));
        match loads {
            Loads::Free => site,
            _ => site
                .with_capacity(figure(0.8, 0.9, 1.6).map(|factor| (factor * share).ceil()))
                .with_min_load(
                    figure(0.4, 0.4, 1.1).map_or(0.0, |factor| (factor * share).floor()),
                ),
        }
    };
    let existing: Vec<_> = (0..required).map(|_| (point(random), site(random))).collect();
    let draft = support::draft(&places, clients, &existing, site(random), metric)
        .objective(objective)
        .rate(random.random_range(0.5..2.0))
        .cost_basis(if random.random_bool(0.2) { CostBasis::Total } else { CostBasis::Unit })
        .sourcing(if loads == Loads::Whole { Sourcing::Single } else { Sourcing::Split });
    let draft = match random.random_range(0..4) {
        0 if loads != Loads::Shared => draft,
        1 => draft.max_open(required + added),
        _ => draft.open(required + added),
    };
    draft.build().unwrap()
}

/// What is wrong with the answer; or else its gap, unless it was proved.
fn judge(problem: &Problem, loads: Loads) -> Result<Option<String>, String> {
    let placement = solve(problem, &Settings::default()).map_err(|error| error.to_string())?;
    let (outcome, best) = (placement.outcome(), partitions::least_cost(problem));
    let cost = |value: f64| {
        if problem.objective().is_maximised() { problem.total_weight() - value } else { value }
    };
    let (found, bound) =
        (outcome.objective().map_or(f64::INFINITY, cost), outcome.bound().map(cost));
    let slack = 1e-6 + 2e-6 * (best.min(1e9).abs() + problem.total_weight());
    let is_right = found <= best + slack
        && (found >= best - slack || loads == Loads::Shared)
        && bound.is_none_or(|bound| bound <= best + 1e-3 * slack);
    match is_right {
        true if matches!(outcome.status(), Status::Optimal | Status::Infeasible) => Ok(None),
        true => {
            let metric = problem.distances().geometry().unwrap().metric();
            Ok(Some(format!("{found} with bound {bound:?}, {metric:?}, {:?}", problem.objective())))
        }
        false => Err(format!("{:?} at {found} with bound {bound:?}, not {best}", outcome.status())),
    }
}

/// Every answer must be right. Returns those that were not proved, with their seeds.
fn unproved(loads: Loads, problems: u64) -> Vec<(u64, String)> {
    // For a longer run.
    let problems = std::env::var("ANYWHERE_PROBLEMS").map_or(problems, |it| it.parse().unwrap());
    let verdicts: Vec<_> =
        (0..problems).map(|seed| (seed, judge(&draw(seed, loads), loads))).collect();
    let wrong: Vec<_> = verdicts.iter().filter(|verdict| verdict.1.is_err()).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    verdicts.into_iter().filter_map(|(seed, verdict)| Some((seed, verdict.ok()??))).collect()
}

#[test]
fn with_free_loads_the_best_partition_is_found_and_proved() {
    assert_eq!(unproved(Loads::Free, 60), []);
}

#[test]
fn with_loads_that_count_clients_the_best_partition_is_found_and_proved() {
    assert_eq!(unproved(Loads::Counted, 40), []);
}

#[test]
fn with_shared_clients_no_partition_is_better() {
    assert_eq!(unproved(Loads::Shared, 40), []);
}

#[test]
fn under_single_sourcing_the_best_partition_is_found_and_the_bound_is_true() {
    // The bound lets sites share a client, so it cannot prove them all.
    assert!(unproved(Loads::Whole, 30).len() < 15);
}
