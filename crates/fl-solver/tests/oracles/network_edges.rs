//! Networks at the edges of the engine's tolerances and paths.

use fl_core::ndarray::{Array2, array};
use fl_core::{Client, Distances, Future, Problem, Product, Site, Sourcing, Status};
use fl_solver::{Settings, solve};
use fl_testkit::Study;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn with_one_product(sites: Vec<Site>, demands: &[f64], costs: Array2<f64>) -> Problem {
    let clients = demands.iter().map(|&demand| Client::new(demand)).collect();
    let builder = Problem::builder(sites, clients, Distances::dense(costs));
    builder.products([Product::new("all", 1.0)]).sourcing(Sourcing::Single).build().unwrap()
}

#[test]
fn one_unit_too_many_in_millions_does_not_fit() {
    for seed in 0..150 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (count, mut draw) =
            (random.random_range(3..=5), |most: u32| f64::from(random.random_range(0..most)));
        let demands = Vec::from_iter((0..count).map(|_| 1e6 * (1.0 + draw(3)) + draw(2)));
        let sites = Vec::from_iter(
            (0..3).map(|_| Site::new(1e8 * draw(4)).with_capacity(1e6 * (3.0 + draw(4)))),
        );
        let costs = Array2::from_shape_simple_fn((3, count), || 1.0 + draw(9));
        let cost_of = |code: usize| {
            let site_of = |client: usize| code / 3usize.pow(client as u32) % 3;
            let own = |site: usize| {
                let clients = (0..count).filter(|&it| site_of(it) == site);
                let load: f64 = clients.clone().map(|it| demands[it]).sum();
                let service: f64 = clients.map(|it| demands[it] * costs[[site, it]]).sum();
                (load <= sites[site].capacity().unwrap())
                    .then_some(service + if load > 0.0 { sites[site].fixed_cost() } else { 0.0 })
            };
            (0..3).map(own).sum::<Option<f64>>()
        };
        let best = (0..3usize.pow(count as u32)).filter_map(cost_of).reduce(f64::min);
        let outcome =
            solve(&with_one_product(sites, &demands, costs), &Settings::default()).unwrap();
        match best {
            Some(best) => {
                assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
                assert!((outcome.objective().unwrap() - best).abs() <= 1e-6 * best, "seed {seed}");
            }
            None => assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}"),
        }
    }
}

#[test]
fn one_named_future_keeps_the_alternatives() {
    let costs = Distances::dense(array![[1.0], [2.0], [3.0]]);
    let builder = Problem::builder(vec![Site::new(1.0); 3], vec![Client::new(1.0)], costs);
    let problem = builder.futures([Future::new("only", 1.0)]).open(1).build().unwrap();
    let outcome = solve(&problem, &Settings::default().with_best(3)).unwrap();
    assert_eq!(outcome.alternatives().len(), 3);
}

/// Equal futures take the network's search, over several sheets of clients, to the plain optimum.
#[test]
fn equal_futures_among_many_clients_cost_what_one_does() {
    for seed in 0..2 {
        let plain = Study::futures(20, 600, 1).draw(seed).narrowed(0..1, None).build().unwrap();
        let twice =
            plain.to_builder().futures(["a", "b"].map(|it| Future::new(it, 1.0))).build().unwrap();
        let one = solve(&plain, &Settings::default()).unwrap();
        let two = solve(&twice, &Settings::default()).unwrap();
        assert!(!plain.is_network() && two.status() == Status::Optimal);
        assert!((two.objective().unwrap() / one.objective().unwrap() - 1.0).abs() <= 2e-6);
    }
}
