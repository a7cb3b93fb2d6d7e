//! Problems too large to enumerate: against the engine on candidates, and stopped early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fl_anywhere::{Progress, Settings, solve, with_new_sites};
use fl_core::{Client, Metric, Objective, Point, Problem, Site, Stop, StoppedBy};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::draft;

fn scattered(clients: usize, sites: usize, new_site: Site) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut draw = |high: f64| random.random_range(1.0..high);
    let places: Vec<_> = (0..clients).map(|_| Point::new(draw(100.0), draw(100.0))).collect();
    let clients = (0..clients).map(|_| Client::new(draw(9.0))).collect();
    draft(&places, clients, &[], new_site, Metric::Euclidean).open(sites).build().unwrap()
}

/// The engine's optimum among the first of the clients' own places.
fn among_places(problem: &Problem, candidates: usize) -> f64 {
    let places = &problem.locations().unwrap().clients[..candidates];
    let listed = with_new_sites(problem, problem.sites()[0], places).unwrap();
    let settings = fl_solver::Settings::default().with_gap(1e-3);
    fl_solver::solve(&listed, &settings).unwrap().objective().unwrap()
}

#[test]
fn any_points_beat_the_clients_own_places() {
    // The last has enough clients to be merged first.
    let capacitated = Site::default().with_capacity(130.0);
    for (clients, sites, new_site) in
        [(150, 6, Site::default()), (100, 4, capacitated), (6000, 3, Site::default())]
    {
        let problem = scattered(clients, sites, new_site);
        let placement = solve(&problem, &Settings::default().with_gap(0.005)).unwrap();
        let outcome = placement.outcome();
        assert!(outcome.gap().unwrap() <= 0.005, "{clients}: {:?}", outcome.gap());
        assert!(outcome.objective().unwrap() < among_places(&problem, 40), "{clients}");
    }
}

#[test]
fn an_interrupt_at_any_moment_leaves_a_plan_and_a_true_bound() {
    let problem = scattered(80, 5, Site::default());
    let optimum = solve(&problem, &Settings::default()).unwrap().outcome().objective().unwrap();
    for reports in [0, 1, 3, 6] {
        let flag = Arc::new(AtomicBool::new(reports == 0));
        let heard = Arc::new(Mutex::new(Vec::<Progress>::new()));
        let (raised, told) = (flag.clone(), heard.clone());
        let settings = Settings::default().with_stop(Stop::never().with_interrupt(flag));
        let settings = settings.with_progress(move |progress| {
            let mut told = told.lock().unwrap();
            told.push(*progress);
            raised.fetch_or(told.len() >= reports, Ordering::Relaxed);
        });
        let outcome = solve(&problem, &settings).unwrap().into_parts().1;
        assert_eq!(outcome.stopped_by(), StoppedBy::Interrupt);
        assert!(
            outcome.bound().unwrap() <= optimum
                && optimum <= outcome.objective().unwrap() * (1.0 + 1e-6)
        );
        let heard = heard.lock().unwrap();
        assert!(heard.is_sorted_by(|a, b| a.bound <= b.bound && a.objective >= b.objective));
    }
}

#[test]
fn a_start_is_the_first_plan() {
    let problem = scattered(80, 5, Site::default());
    let best = solve(&problem, &Settings::default().with_gap(0.01)).unwrap();
    let stopped = Stop::never().with_interrupt(Arc::new(AtomicBool::new(true)));
    let settings = Settings::default().with_start(best.points().to_vec()).with_stop(stopped);
    assert_eq!(solve(&problem, &settings).unwrap().points(), best.points());
}

#[test]
fn the_fewest_sites_are_no_more_than_among_the_clients_places_and_have_a_bound() {
    let problem = scattered(700, 0, Site::default()).to_builder().max_open(None);
    let problem = problem.map_clients(|_, client| client.with_max_distance(3.0));
    let problem = problem.objective(Objective::FewestSites).build().unwrap();
    let flag = Arc::new(AtomicBool::new(false));
    let settings = Settings::default().with_stop(Stop::never().with_interrupt(flag.clone()));
    let settings = settings.with_progress(move |_| flag.store(true, Ordering::Relaxed));
    let first = solve(&problem, &settings).unwrap().into_parts().1;
    let listed = among_places(&problem, 700);
    assert!(first.objective().unwrap() <= listed && first.bound().unwrap() >= 0.5 * listed);
}
