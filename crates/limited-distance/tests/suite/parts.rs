//! Starts, observers and the value of one place.

use std::sync::mpsc;
use std::time::Duration;

use fl_core::steps::{Stage, Step};
use fl_core::{
    Client, Distances, Metric, Point, Problem, Site, SiteStatus, Status, Stop, StoppedBy,
};
use limited_distance::{
    Algorithm, Operation, Recipe, Settings, evaluate, evaluate_at, solve, solve_anywhere,
    solve_on_grid,
};

use crate::draw::{Draw, agree};

fn steps_of(problem: &Problem, settings: Settings) -> Vec<Step<Operation>> {
    let (sender, steps) = mpsc::channel();
    let settings = settings.with_observer(move |step| sender.send(step.clone()).unwrap());
    solve(problem, &settings).unwrap();
    steps.try_iter().collect()
}

#[test]
fn a_start_never_changes_the_optimum() {
    for seed in 0..300 {
        let problem = Draw::new(seed).problem(30, 20);
        let started = Settings::default().with_start_sites([problem.site_count() - 1]);
        let [plain, started] = [Settings::default().with_algorithm(Algorithm::Plain), started]
            .map(|settings| solve(&problem, &settings).unwrap().objective());
        assert!(agree(plain, started, 1e-12), "seed {seed}: {plain:?}, {started:?}");
    }
}

#[test]
fn the_observer_sees_ever_better_sites_at_their_own_values() {
    let problem = Recipe::new(300).generate(0).unwrap();
    for algorithm in [Algorithm::Plain, Algorithm::Fast] {
        let steps =
            steps_of(&problem, Settings::default().with_algorithm(algorithm).with_start_sites([7]));
        let [places @ .., end] = &steps[..] else { panic!() };
        assert_eq!((&places[0].open[..], end.stage), (&[7][..], Stage::End));
        assert!(places.len() > 1 && places.is_sorted_by(|a, b| a.objective > b.objective));
        for step in &steps {
            let value = evaluate(&problem, step.open[0]).unwrap().objective();
            assert!(agree(value, Some(step.objective), 1e-12));
        }
    }
}

/// No candidate has enough clients in reach, so each measures its 50 and sorts nothing.
#[test]
fn the_plain_algorithm_counts_its_distances() {
    let problem = Recipe::new(50).with_limit(0.01).with_loads(40, None).generate(0).unwrap();
    let steps = steps_of(&problem, Settings::default().with_algorithm(Algorithm::Plain));
    assert_eq!((steps.len(), steps[0].work, steps[0].objective), (1, 2500, f64::INFINITY));
    assert!(evaluate(&problem, 0).is_err() && evaluate(&problem, 50).is_err());
}

#[test]
fn a_stopped_search_keeps_its_starting_point() {
    let problem = Recipe::new(300).generate(0).unwrap();
    let best = solve_anywhere(&problem, &Settings::default()).unwrap();
    let (point, optimum) = (best.point().unwrap(), best.outcome().objective());
    assert_eq!(evaluate_at(&problem, point).unwrap().outcome().objective(), optimum);
    let stopped = Settings::default().with_stop(Stop::after(Duration::ZERO));
    let found = |settings| solve_anywhere(&problem, &settings).unwrap().outcome().objective();
    assert_ne!(found(stopped.clone()), optimum);
    assert_eq!(found(stopped.with_start_point(point)), optimum);
    assert!(evaluate_at(&problem, Point::new(f64::NAN, 0.0)).is_err());
}

/// Each client is measured from each required site before the search begins.
#[test]
fn many_required_sites_do_not_hide_a_stop() {
    let problem = Recipe::new(1000).with_loads(0, None).generate(0).unwrap().to_builder();
    let status = |site| if site < 900 { SiteStatus::Required } else { SiteStatus::Candidate };
    let problem =
        problem.map_sites(|at, site| site.with_status(status(at))).open(901).build().unwrap();
    let stopped = Settings::default().with_stop(Stop::after(Duration::ZERO));
    let anywhere = solve_anywhere(&problem, &stopped).unwrap().into_parts().1;
    for outcome in [solve(&problem, &stopped).unwrap(), anywhere] {
        assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Unknown, StoppedBy::Time));
    }
    assert_eq!(solve(&problem, &Settings::default()).unwrap().status(), Status::Optimal);
}

/// Only the last rows of the grid reach both clients that must be served.
#[test]
fn a_grid_that_was_not_laid_in_time_proves_nothing() {
    let points = [(0.0, 0.0), (0.0, 9.0), (1.0, 9.0)].map(|(x, y)| Point::new(x, y)).to_vec();
    let near = Client::new(1.0).with_max_distance(1.0);
    let distances = Distances::from_points(points.clone(), points, Metric::Euclidean);
    let clients = vec![near.with_penalty(1.0), near, near];
    let problem =
        Problem::builder(vec![Site::default(); 3], clients, distances).open(1).build().unwrap();
    let status = |stop| {
        let settings = Settings::default().with_stop(stop);
        solve_on_grid(&problem, 700, &settings).unwrap().outcome().status()
    };
    assert_eq!(
        [Stop::after(Duration::ZERO), Stop::never()].map(status),
        [Status::Unknown, Status::Feasible]
    );
}
