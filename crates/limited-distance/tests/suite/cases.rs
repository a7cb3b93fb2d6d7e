use std::time::Duration;

use fl_core::ndarray::array;
use fl_core::{
    Client, Distances, Error, Metric, Objective, Point, Problem, ProblemBuilder, Site, Sourcing,
    Status, Stop, StoppedBy,
};
use limited_distance::{Algorithm, Recipe, Settings, client, solve, solve_anywhere, solve_on_grid};

/// Three clients of limit 4 and weights 1, 1 and 3, which cost 20 unserved.
///
/// | Site | Distances | Savings |
/// | --- | --- | --- |
/// | 1 | 0, 1, 4 | 4, 3, 0 |
/// | 2 | 5, 2, 2 | out of reach, 2, 6 |
/// | 3 | 9, 9, 1 | out of reach, out of reach, 9 |
fn worked(least: f64, most: f64) -> ProblemBuilder {
    let sites = vec![Site::default().with_min_load(least).with_capacity(most); 3];
    let clients = [1.0, 1.0, 3.0].map(|weight| client(weight, 4.0)).to_vec();
    let distances = array![[0.0, 1.0, 4.0], [5.0, 2.0, 2.0], [9.0, 9.0, 1.0]];
    Problem::builder(sites, clients, Distances::dense(distances)).open(1)
}

fn answer(builder: ProblemBuilder) -> Result<(Vec<usize>, f64), String> {
    let outcome = solve(&builder.build().unwrap(), &Settings::default());
    let outcome = outcome.map_err(|error| error.to_string())?;
    match outcome.plan() {
        Some(plan) => Ok((plan.open().to_vec(), outcome.objective().unwrap())),
        None => Err(outcome.infeasibility().unwrap().to_string()),
    }
}

#[test]
fn the_minimum_load_decides_the_worked_case() {
    assert_eq!(answer(worked(0.0, 2.0)), Ok((vec![2], 20.0 - 9.0)));
    assert_eq!(answer(worked(2.0, 2.0)), Ok((vec![1], 20.0 - 8.0)));
    // Only site 1 reaches all three, the last of them exactly at its limit.
    assert_eq!(answer(worked(3.0, 3.0)), Ok((vec![0], 20.0 - 7.0)));
    let reason = "no site has enough clients in reach for a minimum load of 4; \
                  the most in reach is 3, at site 1";
    assert_eq!(answer(worked(4.0, 9.0)), Err(reason.into()));
}

#[test]
fn loads_are_counted_in_clients() {
    let tenths = worked(0.3, 0.3).map_clients(|_, client| client.with_demand(0.1));
    assert_eq!(answer(tenths), Ok((vec![0], 13.0)));
    // The checker accepts three clients in either, so neither may be ruled out.
    assert_eq!(answer(worked(3.0 + 1e-9, 4.0)), Ok((vec![0], 13.0)));
    assert_eq!(
        answer(worked(3.0 - 1e-9, 3.0 - 1e-9).sourcing(Sourcing::Single)),
        Ok((vec![0], 13.0))
    );
    assert_eq!(answer(worked(1.5, 2.5).sourcing(Sourcing::Single)), Ok((vec![1], 12.0)));
}

#[test]
fn clients_that_must_be_served_are_named_as_the_cause() {
    let strict = |most, limit: f64| {
        let demanding = |_, client: Client| client.with_penalty(None).with_max_distance(limit);
        answer(worked(0.0, most).map_clients(demanding)).unwrap_err()
    };
    assert!(strict(2.0, 4.0).contains("must serve is 3, but no site holds more than 2"));
    assert!(strict(3.0, 3.0).contains("must be served (3); the most in reach is 2, at site 1"));
}

#[test]
fn what_cannot_be_taken_is_named() {
    let unequal = worked(1.0, 2.0).map_clients(|j, client| client.with_demand(j as f64));
    let refusals = [
        (worked(0.0, 2.0).open(2), "any number of open sites but 1"),
        (worked(0.0, 2.0).max_open(None), "any number of open sites but 1"),
        (worked(0.0, 2.5), "a load limit of 2.5 clients"),
        (worked(0.0, 2.0).objective(Objective::Center), "the center objective"),
        (unequal, "unequal demands"),
        (worked(0.0, 2.0).budget(5.0), "a budget"),
        (worked(0.0, 2.0).sites_in_reach(2).open(2), "more than one site in reach"),
    ];
    for (builder, part) in refusals {
        let message = answer(builder).unwrap_err();
        assert!(message.starts_with("limited-distance cannot take") && message.contains(part));
    }
    let (settings, points) = (Settings::default(), Recipe::new(5).generate(0).unwrap());
    let differing = points.to_builder().map_sites(|i, site| site.with_fixed_cost(i as f64));
    for (builder, part) in [(worked(0.0, 2.0), "coordinates"), (differing, "sites 1 and 2")] {
        let error = solve_anywhere(&builder.build().unwrap(), &settings).unwrap_err();
        assert!(error.to_string().contains(part), "{error}");
    }
    assert!(matches!(solve_on_grid(&points, 0, &settings), Err(Error::Invalid(_))));
    assert!(solve_anywhere(&points, &settings.with_gap(f64::NAN)).is_err());
}

#[test]
fn a_stopped_search_proves_nothing_false() {
    let problem = Recipe::new(2000).generate(3).unwrap();
    let optimum = solve(&problem, &Settings::default()).unwrap().objective().unwrap();
    let stopped = Settings::default().with_stop(Stop::after(Duration::ZERO));
    let outcomes = [
        solve(&problem, &stopped).unwrap(),
        solve(&problem, &stopped.clone().with_algorithm(Algorithm::Plain)).unwrap(),
        solve_anywhere(&problem, &stopped).unwrap().into_parts().1,
    ];
    for outcome in outcomes {
        assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Feasible, StoppedBy::Time));
        assert!(outcome.bound().is_none_or(|bound| bound <= optimum));
    }
}

#[test]
fn a_crowd_on_one_point_goes_to_its_first_site() {
    let points = vec![Point::new(5.0, 5.0); 50_000];
    let sites = vec![Site::default().with_capacity(4.0); points.len()];
    let clients = vec![client(1.0, 2.0); points.len()];
    let distances = Distances::from_points(points.clone(), points, Metric::Euclidean);
    assert_eq!(
        answer(Problem::builder(sites, clients, distances).open(1)),
        Ok((vec![0], 99_992.0))
    );
}

#[test]
fn the_generator_is_seeded_and_refuses_nonsense() {
    let points = |seed| Recipe::new(9).generate(seed).unwrap().locations().unwrap().sites.to_vec();
    assert_eq!(points(1), points(1));
    assert_ne!(points(1), points(2));
    for recipe in [Recipe::new(0), Recipe::new(9).with_limit(0.0), Recipe::new(9).with_loads(3, 2)]
    {
        assert!(matches!(recipe.generate(0), Err(Error::Invalid(_))));
    }
}
