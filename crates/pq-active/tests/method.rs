//! The method against the LP written out in full, against enumeration, and on worked cases.

use std::sync::mpsc;
use std::time::Duration;

use fl_core::steps::Stage;
use fl_core::transport::Transport;
use fl_core::{Client, Error, Outcome, Problem, Site, Sourcing, Status, Stop, StoppedBy};
use fl_mip::{Lp, LpResult, Simplex};
use ndarray::{Array2, array};
use pq_active::{
    Available, Family, Fit, Neighbourhood, Norm, Recipe, Relaxation, Settings, evaluate, solve,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn from_costs(fixed: &[f64], costs: Array2<f64>, p: usize, q: usize) -> Problem {
    let sites = fixed.iter().map(|&cost| Site::new(cost).with_min_load(q as f64)).collect();
    let problem = Problem::from_costs(sites, vec![Client::new(1.0); costs.ncols()], costs);
    problem.unwrap().to_builder().open(p).build().unwrap()
}

/// A problem of any family, or of small whole costs of either sign, which tie everywhere.
fn draw(seed: u64, most_sites: usize, most_clients: usize) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let sites = rng.random_range(1..=most_sites);
    let clients = rng.random_range(sites..=most_clients);
    let most_open = if rng.random_bool(0.7) { sites.div_ceil(3) } else { sites };
    let p = rng.random_range(1..=most_open);
    let q = if rng.random_bool(0.5) { clients / p } else { rng.random_range(0..=clients / p) };
    let family = match seed % 8 {
        0 => Family::Standard,
        1 => Family::Clustered(rng.random_range(0..15)),
        2 => Family::Ratio([0.0, 0.01, 100.0][rng.random_range(0..3)]),
        3 => Family::Norm([Norm::One, Norm::OneAndAHalf, Norm::Infinity][rng.random_range(0..3)]),
        4 => Family::Weighted,
        5 | 6 => Family::Random,
        _ => {
            let mut small = || f64::from(rng.random_range(-1..3));
            let fixed: Vec<f64> = (0..sites).map(|_| small()).collect();
            return from_costs(&fixed, Array2::from_shape_simple_fn((sites, clients), small), p, q);
        }
    };
    Recipe::new(family, sites, clients).with_open(p).with_min_load(q).generate(seed).unwrap()
}

/// Equations (1) to (5), with every row and column.
fn full_lp(problem: &Problem) -> f64 {
    let (mut lp, p) = (Lp::new(), problem.min_open() as f64);
    (0..problem.client_count()).for_each(|_| _ = lp.add_row(1.0..=1.0, []));
    let count = lp.add_row(p..=p, []);
    for site in 0..problem.site_count() {
        let open = lp.add_column(problem.fixed_cost(site), 0.0..=1.0, [(count, 1.0)]);
        let load = lp.add_row(0.0..=f64::INFINITY, [(open, -problem.min_load(site))]);
        problem.for_each_client(site, |client, cost| {
            let share = lp.add_column(cost, 0.0..=1.0, [(client, 1.0), (load, 1.0)]);
            lp.add_row(f64::NEG_INFINITY..=0.0, [(share, 1.0), (open, -1.0)]);
        });
    }
    match lp.solve(Simplex::Dual, &Stop::never()) {
        Ok(LpResult::Optimal(solution)) => solution.objective(),
        other => panic!("the full LP ended as {other:?}"),
    }
}

/// The cost of `sites`, solved from nothing.
fn cost_of(problem: &Problem, sites: &[usize]) -> f64 {
    let mut transport = Transport::new(problem).unwrap();
    sites.iter().for_each(|&site| transport.open(site));
    let fixed: f64 = sites.iter().map(|&site| problem.fixed_cost(site)).sum();
    fixed + transport.solve(&Stop::never()).flows().unwrap().cost()
}

fn sites_of(outcome: &Outcome) -> Vec<usize> {
    outcome.plan().unwrap().open().to_vec()
}

fn is_below(value: f64, limit: f64) -> bool {
    value < limit - 1e-8 * (1.0 + limit.abs())
}

#[test]
fn the_bound_is_the_value_of_the_full_lp() {
    let (settings, mut fractional) = (Settings::default(), 0);
    for seed in 0..500 {
        let problem = draw(seed, 24, 60);
        let (relaxation, full) = (Relaxation::new(&problem, &settings).unwrap(), full_lp(&problem));
        let bound = relaxation.bound();
        assert!(relaxation.is_solved());
        assert!(!is_below(bound, full) && !is_below(full, bound), "seed {seed}: {bound}, {full}");
        fractional += usize::from(!relaxation.is_integral());
    }
    assert!(fractional > 40, "only {fractional} LPs are fractional");
}

#[test]
fn the_optimum_lies_between_the_bound_and_the_plan() {
    let settings = Settings::default();
    for seed in 0..200 {
        let problem = draw(seed, 9, 24);
        let members = |set: u32| (0..9).filter(|site| set >> site & 1 == 1).collect::<Vec<_>>();
        let sets = (0..1 << problem.site_count()).map(members);
        let costs = sets.filter(|s| s.len() == problem.min_open()).map(|s| cost_of(&problem, &s));
        let optimum = costs.fold(f64::INFINITY, f64::min);

        let outcome = solve(&problem, &settings).unwrap();
        assert!(outcome.bound().unwrap() <= optimum + 1e-13 * optimum.abs(), "seed {seed}");
        assert!(!is_below(outcome.objective().unwrap(), optimum), "seed {seed}");
        if Relaxation::new(&problem, &settings).unwrap().is_integral() {
            assert!(!is_below(optimum, outcome.objective().unwrap()), "seed {seed}");
            assert_eq!(outcome.status(), Status::Optimal, "seed {seed}: {outcome:?}");
        }
    }
}

/// Section 5.4 with no bounds: every swap is solved.
fn plain_search(problem: &Problem, mut sites: Vec<usize>) -> f64 {
    let (mut cost, mut unimproved) = (cost_of(problem, &sites), 0);
    for leaving in (0..problem.site_count()).cycle() {
        let swap = |new| sites.iter().map(|&old| if old == leaving { new } else { old }).collect();
        let entrants = (0..problem.site_count()).filter(|site| !sites.contains(site));
        let mut swaps = entrants.filter(|_| sites.contains(&leaving)).map(swap);
        match swaps.find(|swapped: &Vec<usize>| is_below(cost_of(problem, swapped), cost)) {
            Some(better) => (cost, sites, unimproved) = (cost_of(problem, &better), better, 0),
            None if unimproved == problem.site_count() => break,
            None => unimproved += 1,
        }
    }
    cost
}

#[test]
fn skipping_swaps_by_bounds_changes_no_search() {
    let settings = Settings::default();
    for seed in 0..120 {
        let problem = draw(seed, 16, 40);
        let start: Vec<usize> = (0..problem.min_open()).collect();
        let searched = Relaxation::new(&problem, &settings).unwrap().search(&start).unwrap();
        let (ours, plain) = (searched.objective().unwrap(), plain_search(&problem, start));
        assert!(!is_below(ours, plain) && !is_below(plain, ours), "seed {seed}: {ours}, {plain}");
    }
}

fn random_costs(seed: u64) -> Problem {
    Recipe::new(Family::Random, 30, 60).with_open(5).with_min_load(11).generate(seed).unwrap()
}

#[test]
fn the_threshold_fits_can_beat_the_largest_and_never_lose() {
    let (settings, mut wins) = (Settings::default(), 0);
    for problem in (0..30).map(random_costs) {
        let relaxation = Relaxation::new(&problem, &settings).unwrap();
        let mut largest: Vec<usize> = (0..30).collect();
        largest.sort_by_key(|&site| (-1e6 * relaxation.open()[site]).round() as i64);
        let plain = cost_of(&problem, &largest[..5]);
        let fitted = relaxation.fit().unwrap().objective().unwrap();
        assert!(!is_below(plain, fitted));
        wins += usize::from(is_below(fitted, plain));
    }
    assert!(wins > 0);
}

#[test]
fn a_narrower_neighbourhood_keeps_to_the_lp() {
    for neighbourhood in [Neighbourhood::Support, Neighbourhood::Fractional] {
        let settings = Settings::default().with_neighbourhood(neighbourhood);
        for problem in (0..40).map(|seed| draw(seed, 16, 40)) {
            let relaxation = Relaxation::new(&problem, &settings).unwrap();
            let start: Vec<usize> = (0..problem.min_open()).collect();
            let end = sites_of(&relaxation.search(&start).unwrap());
            for (site, &open) in relaxation.open().iter().enumerate() {
                match (start.contains(&site), end.contains(&site)) {
                    (false, true) => assert!(open > 0.0),
                    (true, false) => assert!(open < 1.0 || neighbourhood == Neighbourhood::Support),
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn a_stopped_lp_is_fitted_and_its_bound_is_true() {
    let problem = random_costs(0);
    let value = full_lp(&problem);
    for microseconds in [0, 100, 1000, 3000, 6000, 10_000] {
        let settings = Settings::default().with_lp_limit(Duration::from_micros(microseconds));
        let outcome = solve(&problem, &settings).unwrap();
        assert_eq!(outcome.stopped_by(), StoppedBy::LocalOptimum);
        assert!(outcome.plan().is_some() && !is_below(value, outcome.bound().unwrap()));
    }
    let settings = Settings::default().with_stop(Stop::after(Duration::ZERO));
    let outcome = solve(&problem, &settings).unwrap();
    assert_eq!(outcome.stopped_by(), StoppedBy::Time);
    assert!(is_below(outcome.bound().unwrap(), value));
}

/// A clock that cuts the LP short must be named, even if the search then ends by itself.
#[test]
fn a_bound_below_the_lp_comes_only_with_a_stop_on_time() {
    let problem = random_costs(0);
    let value = full_lp(&problem);
    for microseconds in (0..10_000).step_by(200) {
        let stop = Stop::after(Duration::from_micros(microseconds));
        let outcome = solve(&problem, &Settings::default().with_stop(stop)).unwrap();
        let bound = outcome.bound().unwrap();
        assert!(outcome.status() != Status::Optimal && !is_below(value, bound));
        assert!(outcome.stopped_by() == StoppedBy::Time || !is_below(bound, value));
    }
}

/// Four sites, and a client for each pair of them that costs 0 from that pair and 6 from the
/// others. Any two sites miss one client, so the optimum is 2 + 6 = 8. The LP opens every site by a
/// half and serves each client from its pair, which loads every site with 3/2 = q·y: it costs 2.
#[test]
fn a_worked_case_with_a_gap() {
    let costs = array![
        [0.0, 0.0, 0.0, 6.0, 6.0, 6.0],
        [0.0, 6.0, 6.0, 0.0, 0.0, 6.0],
        [6.0, 0.0, 6.0, 0.0, 6.0, 0.0],
        [6.0, 6.0, 0.0, 6.0, 0.0, 0.0],
    ];
    let problem = from_costs(&[1.0; 4], costs, 2, 3);
    let single = problem.to_builder().sourcing(Sourcing::Single).build().unwrap();
    for problem in [problem, single] {
        let outcome = solve(&problem, &Settings::default()).unwrap();
        assert_eq!((outcome.status(), outcome.objective()), (Status::Feasible, Some(8.0)));
        assert!((outcome.bound().unwrap() - 2.0).abs() < 1e-8);
    }
}

#[test]
fn units_change_no_answer() {
    let problem = random_costs(3);
    let plain = solve(&problem, &Settings::default()).unwrap();
    let fixed = |scale: f64| (0..30).map(|i| scale * problem.fixed_cost(i)).collect::<Vec<_>>();
    for scale in [1e-9, 1e9] {
        let scaled = from_costs(&fixed(scale), problem.cost_matrix() * scale, 5, 11);
        let outcome = solve(&scaled, &Settings::default()).unwrap();
        assert_eq!(sites_of(&outcome), sites_of(&plain));
        assert!((outcome.gap().unwrap() - plain.gap().unwrap()).abs() < 1e-8);
    }
}

#[test]
fn equal_costs_everywhere_are_solved() {
    for (p, q) in [(1, 50), (7, 7), (25, 2), (50, 1)] {
        let problem = from_costs(&[0.9; 50], Array2::from_elem((50, 50), 0.9), p, q);
        let outcome = solve(&problem, &Settings::default()).unwrap();
        assert_eq!(outcome.status(), Status::Optimal);
        assert!((outcome.objective().unwrap() - 0.9 * (50 + p) as f64).abs() < 1e-9);
    }
}

/// Where the LP does without the pairs that cost 1e6, making them dearer cannot change its value.
#[test]
fn huge_costs_on_most_pairs_do_not_hide_the_rest() {
    let (settings, mut compared) = (Settings::default(), 0);
    for seed in 0..30 {
        let problem = random_costs(seed);
        let fixed: Vec<f64> = (0..30).map(|site| problem.fixed_cost(site)).collect();
        let reach = [300.0, 400.0, 600.0][seed as usize % 3];
        let with = |no_road: f64| {
            let costs = problem.cost_matrix().mapv(|c| if c > reach { no_road } else { c });
            from_costs(&fixed, costs, 5, 10 + seed as usize % 3)
        };
        let value = full_lp(&with(1e6));
        if is_below(full_lp(&with(5e5)), value) {
            continue;
        }
        compared += 1;
        for no_road in [1e9, 1e12, 1e15, 1e19] {
            let problem = with(no_road);
            let relaxation = Relaxation::new(&problem, &settings).unwrap();
            let error = relaxation.bound() / value - 1.0;
            assert!(relaxation.is_solved() && error.abs() < 1e-7, "{seed}, {no_road:e}: {error:e}");
        }
    }
    assert!(compared >= 15, "only {compared} problems were compared");
}

#[test]
fn other_problems_are_refused_by_name() {
    let problem = from_costs(&[1.0; 3], Array2::ones((3, 4)), 2, 2);
    let variant = || problem.to_builder();
    let refused = [
        (variant().budget(9.0), "a budget"),
        (variant().map_sites(|_, site| site.with_unit_cost(1.0)), "unit costs"),
        (variant().max_open(3), "number of open sites"),
        (variant().map_clients(|_, client| client.with_demand(2.0)), "demands other than 1"),
        (variant().map_clients(|_, client| client.with_penalty(2.0)), "penalties"),
        (variant().map_sites(|_, site| site.with_capacity(3.0)), "capacities"),
        (variant().map_sites(|i, site| site.with_min_load(i as f64)), "differ"),
        (variant().map_sites(|_, site| site.with_min_load(1.5)), "1.5"),
    ];
    for (variant, part) in refused {
        let error = solve(&variant.build().unwrap(), &Settings::default()).unwrap_err();
        assert!(matches!(error, Error::Unsupported { .. }) && error.to_string().contains(part));
    }
    for count in [0, 3, 4] {
        let outcome = solve(&variant().open(count).build().unwrap(), &Settings::default());
        assert_eq!(outcome.unwrap().status(), Status::Infeasible);
    }
}

#[test]
fn the_generator_follows_its_recipe() {
    let recipe = Recipe::new(Family::Ratio(10.0), 200, 50).with_open(5).with_min_load(9);
    let problem = recipe.generate(7).unwrap();
    assert_eq!(problem.cost_matrix(), recipe.generate(7).unwrap().cost_matrix());
    assert_ne!(problem.cost_matrix(), recipe.generate(8).unwrap().cost_matrix());
    let average = 10.0 * problem.cost_matrix().mean().unwrap() * 50.0 / 5.0;
    let mut ratios: Vec<f64> = (0..200).map(|site| problem.fixed_cost(site) / average).collect();
    ratios.sort_by(f64::total_cmp);
    assert!((0.5..0.55).contains(&ratios[0]) && (1.45..1.5).contains(&ratios[199]));

    let costs = |family| Recipe::new(family, 5, 5).generate(1).unwrap().cost_matrix();
    let norms = [Norm::One, Norm::OneAndAHalf, Norm::Infinity].map(Family::Norm).map(costs);
    let descending = [&norms[0], &norms[1], &costs(Family::Standard), &norms[2]];
    assert!(descending.windows(2).all(|pair| (pair[0] - pair[1]).iter().all(|&more| more > 0.0)));

    assert!(recipe.with_min_load(11).generate(0).is_err());
    assert!(Recipe::new(Family::Clustered(15), 5, 5).generate(0).is_err());
}

#[test]
fn the_tuned_fit_is_the_best_of_its_parts() {
    let settings = Settings::default();
    for problem in (0..10).map(random_costs) {
        let relaxation = Relaxation::new(&problem, &settings).unwrap();
        let alone = Fit::TUNED.map(|fit| relaxation.fit_by(&[fit]).unwrap().objective().unwrap());
        let best = alone.into_iter().fold(f64::INFINITY, f64::min);
        assert!((relaxation.fit().unwrap().objective().unwrap() / best - 1.0).abs() < 1e-9);
        assert!(relaxation.fit_by(&[]).is_err());
        assert!(relaxation.fit_by(&[Fit::Threshold(0.0, Available::Half)]).is_err());
    }
}

#[test]
fn the_observer_follows_a_search_from_a_given_start() {
    let problem = random_costs(0);
    let watch = |settings: Settings| {
        let (sender, steps) = mpsc::channel();
        let settings = settings.with_observer(move |step| sender.send(step.clone()).unwrap());
        (solve(&problem, &settings).unwrap(), steps.try_iter().collect::<Vec<_>>())
    };
    let (outcome, steps) = watch(Settings::default().with_start_sites(0..5));
    let [first, swaps @ .., last] = &steps[..] else { panic!("{steps:?}") };
    assert_eq!((first.stage, &first.open[..]), (Stage::Start, &[0, 1, 2, 3, 4][..]));
    assert!(!swaps.is_empty() && last.open == sites_of(&outcome));
    for step in swaps {
        assert_eq!((step.opened.len(), step.closed.len()), (1, 1));
        let valued = evaluate(&problem, &step.open).unwrap().objective().unwrap();
        for cost in [step.objective, valued] {
            assert!((cost / cost_of(&problem, &step.open) - 1.0).abs() < 1e-9);
        }
    }
    // From a local optimum, each of the 5 sites is tried against each of the other 25.
    let (_, steps) = watch(Settings::default().with_start_sites(sites_of(&outcome)));
    assert_eq!(steps.iter().map(|step| step.work).collect::<Vec<_>>(), [0, 125]);
    let unsearched = Settings::default().with_neighbourhood(Neighbourhood::Empty);
    assert_eq!(sites_of(&watch(unsearched.with_start_sites(0..5)).0), [0, 1, 2, 3, 4]);
    assert!(evaluate(&problem, &[0, 1, 2, 3, 3]).is_err());
}
