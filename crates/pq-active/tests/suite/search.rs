//! The fits and the search against enumeration and plain versions.

use fl_core::moves::Move;
use fl_core::{Problem, Status};
use ndarray::Array2;
use pq_active::{Available, Fit, Neighbourhood, Relaxation, Settings, solve};

use crate::support::{cost_of, draw, from_costs, is_below, random_costs, sites_of};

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
fn own_moves_to_every_set_reach_the_optimum() {
    for seed in 0..40 {
        let problem = draw(seed, 9, 24);
        let members = |set: u32| (0..9).filter(|site| set >> site & 1 == 1).collect::<Vec<_>>();
        let sets = (0..1 << problem.site_count()).map(members);
        let sets: Vec<_> = sets.filter(|sites| sites.len() == problem.min_open()).collect();
        let optimum =
            sets.iter().map(|sites| cost_of(&problem, sites)).fold(f64::INFINITY, f64::min);
        let settings = Settings::default()
            .with_start_sites(0..problem.min_open())
            .with_neighbourhood(Neighbourhood::Empty)
            .with_own_moves(move |_, plan| {
                sets.iter().map(|sites| Move::new(sites.clone(), plan.open().to_vec())).collect()
            });
        let cost = solve(&problem, &settings).unwrap().objective().unwrap();
        assert!(!is_below(optimum, cost), "seed {seed}: {cost}, {optimum}");
    }
    let closing =
        Settings::default().with_own_moves(|_, plan| vec![Move::new([], [plan.open()[0]])]);
    let error = solve(&random_costs(0), &closing).unwrap_err();
    assert!(error.to_string().contains("must leave 5 sites open, not 4"), "{error}");
}
