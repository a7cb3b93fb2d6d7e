use fl_core::ndarray::{Array2, array};
use fl_core::{
    Access, Account, Assignment, Client, Direct, Distances, Future, Leg, Period, Plan, Problem,
    Product, Shipment, Site, Source, Supplier, Transfer, check,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_near, "{found:?} is not {expected:?}");
}

#[test]
fn costs_follow_the_goods_round_a_circle_and_the_rest_is_shared_by_load() {
    let ones = |starts, ends| Distances::dense(Array2::ones((starts, ends)));
    let sites = [12.0, 0.0, 5.0, 0.0].map(Site::new).to_vec();
    let problem = Problem::builder(sites, vec![Client::new(4.0), Client::new(6.0)], ones(4, 2))
        .suppliers(vec![Supplier::new(0.0)], ones(1, 4))
        .lanes(Leg::Transfer, None, ones(4, 4))
        .build()
        .unwrap();
    // Nothing leaves the circle of the last two sites.
    let transfers = [(0, 1, 8.0), (1, 0, 2.0), (2, 3, 1.0), (3, 2, 1.0)];
    let plan = &Plan::new(0..4, [Assignment::whole(0, 0), Assignment::whole(1, 1)])
        .with_shipments([], [Shipment::new(0, 0, 10.0)])
        .with_transfers(transfers.map(|(from, to, amount)| Transfer::new(from, to, amount)));
    let assessment = &check(&problem, plan);
    assert_eq!(assessment.violations(), []);

    // What passes through the first two sites is a = own + b / 4 and b = own + 2a / 3.
    let costs = Account { problem: &problem, plan, assessment }.cost_to_serve();
    let parts = |at: usize| [costs[at].fixed, costs[at].inbound, costs[at].transfer];
    assert_near(parts(0), [4.8 + 2.0, 4.0, 1.6 + 0.8]);
    assert_near(parts(1), [7.2 + 3.0, 6.0, 8.4 + 1.2]);
    assert_near([costs[0].total() + costs[1].total()], [assessment.objective()]);
}

#[test]
fn a_snapshot_is_expected_over_futures_and_counts_products_by_load() {
    let distances = Distances::dense(array![[1.0], [3.0]]);
    let problem = Problem::builder(vec![Site::new(0.0); 2], vec![Client::new(0.0)], distances)
        .futures([Future::new("low", 3.0), Future::new("high", 1.0)])
        .products([Product::new("bread", 1.0), Product::new("milk", 2.0)])
        .demands([4.0, 2.0, 8.0, 6.0].map(|amount| vec![amount]))
        .build()
        .unwrap();
    let from = |site| Plan::new([0, 1], [Assignment::whole(site, 0)]);
    let plan = &Plan::of_slices([0, 0, 0, 1].map(from).to_vec());
    let account = Account { problem: &problem, plan, assessment: &check(&problem, plan) };

    let all = account.last_period();
    assert_eq!((&all.demands, &all.loads), (&vec![11.0], &vec![8.0, 3.0]));
    assert_near([all.trips[0].share, all.trips[1].share], [8.0 / 11.0, 3.0 / 11.0]);
    assert_eq!(all.main_sources(), [Some(Source::Site(0))]);
    let milk = account.snapshot(0, Some(1));
    assert_eq!((milk.demands, milk.loads), (vec![3.0], vec![1.5, 1.5]));
}

#[test]
fn access_counts_every_period_by_its_weight_and_direct_deliveries_too() {
    let sites = vec![Site::new(0.0), Site::new(0.0)];
    let clients = vec![Client::new(0.0).with_penalty(1.0); 2];
    let problem =
        Problem::builder(sites, clients, Distances::dense(array![[1.0, 9.0], [7.0, 2.0]]))
            .suppliers(vec![Supplier::new(0.0)], Distances::dense(array![[0.0, 0.0]]))
            .lanes(Leg::Direct, None, Distances::dense(array![[4.0, 50.0]]))
            .periods([Period::new("now"), Period::new("later").with_weight(0.5)])
            .demands([vec![2.0, 1.0], vec![4.0, 0.0]])
            .build()
            .unwrap();
    // At first the second client is unserved, 9 from the open site. Later it wants nothing.
    let now =
        Plan::new([0], [Assignment::whole(0, 0)]).with_shipments([], [Shipment::new(0, 0, 2.0)]);
    let later = Plan::new([1], []).with_direct([Direct::new(0, 0, 1.0)]);
    let access = Access::of(&problem, &Plan::of_slices(vec![now, later]));
    let figures = [access.mean, access.median, access.worst, access.served].map(Option::unwrap);
    assert_near(figures, [(2.0 + 9.0 + 2.0 * 4.0) / 5.0, 4.0, 9.0, 0.8]);
}

#[test]
fn the_median_and_the_ninth_decile_are_those_of_everyone_in_a_row() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for count in 1..200 {
        let mut draw = |most| Vec::from_iter((0..count).map(|_| random.random_range(0..most)));
        let (distances, mut people) = (draw(30), draw(4));
        people[0] += 1;
        let clients = people.iter().map(|&people| Client::new(people as f64)).collect();
        let matrix = Array2::from_shape_fn((1, count), |(_, at)| distances[at] as f64);
        let problem = Problem::from_costs(vec![Site::new(0.0)], clients, matrix).unwrap();
        let plan = Plan::new([0], (0..count).map(|client| Assignment::whole(0, client)));
        let access = Access::of(&problem, &plan);
        let mut row = Vec::from_iter((0..count).flat_map(|at| vec![distances[at]; people[at]]));
        row.sort_unstable();
        let decile = |tenths: usize| Some(row[(tenths * row.len()).div_ceil(10) - 1] as f64);
        assert_eq!([access.median, access.p90], [decile(5), decile(9)]);
    }
}
