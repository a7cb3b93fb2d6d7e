//! Starts, observers and stops, and what is refused.

use std::sync::mpsc;
use std::time::Duration;

use fl_core::steps::Stage;
use fl_core::{Error, Status, Stop, StoppedBy};
use ndarray::Array2;
use pq_active::{Neighbourhood, Settings, evaluate, solve};

use crate::support::{cost_of, from_costs, full_lp, is_below, random_costs, sites_of};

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
