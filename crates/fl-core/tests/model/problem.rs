use fl_core::{
    Client, Distances, Feature, Group, Metric, Objective, Point, Problem, ServiceLevel, Site,
    SiteStatus,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{depots, supplied};

#[test]
fn nonsense_is_refused_by_name() {
    let apart = [0.0, 1.0, 2.0].map(|x| Point::new(x, 0.0)).to_vec();
    let require_first = |position, site: Site| match position {
        0 => site.with_status(SiteStatus::Required),
        _ => site,
    };
    let level = |share| ServiceLevel::new(share, 5.0);
    let cases = [
        (depots().sizes(["a", "a", ""]), "site Alder: its size a is given twice"),
        (depots().sizes(["a", "", ""]), "site Alder: it has several rows, so each needs a size"),
        (depots().sizes(["a"]), "there are 1 sizes, not 3"),
        (depots().locations(apart.clone(), apart, false), "its sizes disagree on its place"),
        (depots().map_sites(require_first), "its sizes disagree on its status"),
        (depots().groups([Group::new("g", [0])]), "its sizes disagree on its group"),
        (depots().groups([Group::new("g", [])]), "no site is in the group g"),
        (depots().groups([Group::new("g", [3])]), "no site at position 3"),
        (depots().groups([Group::new("g", [2]), Group::new("h", [2])]), "two groups, g and h"),
        (depots().budget(-1.0), "the budget -1 is negative"),
        (depots().service_level(level(1.2)), "120% is not between 0% and 100%"),
        (depots().service_level(level(0.5)).objective(Objective::Profit), "prizes"),
        (depots().sites_in_reach(0), "at least 1"),
        (depots().map_sites(|_, site| site.with_unit_cost(1e30)), "unit cost 1e30 is too large"),
        (supplied().map_suppliers(|_, s| s.with_capacity(-1.0)), "supplier port: capacity -1"),
        (supplied().supplier_ids(["port"]), "there are 1 supplier ids, not 2"),
        (supplied().inbound_rate(f64::NAN), "the inbound rate is NaN"),
    ];
    for (problem, expected) in cases {
        let message = problem.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_method_refuses_the_rules_that_it_does_not_know() {
    let plain = || depots().clear_sizes().map_sites(|_, site| site.with_unit_cost(0.0));
    assert_eq!(plain().build().unwrap().refuse("m", &[]), Ok(()));
    let problem = plain().budget(30.0).build().unwrap();
    assert_eq!(problem.refuse("m", &[]).unwrap_err().to_string(), "m cannot take a budget");
    assert_eq!(problem.refuse_only("m", &[Feature::Suppliers]), Ok(()));
}

#[test]
fn a_subproblem_carries_every_figure() {
    let whole = supplied().groups([Group::new("west", [0, 1]), Group::new("east", [2])]);
    let whole = whole.map_sites(|_, site| site.with_status(SiteStatus::Required)).build().unwrap();
    assert_eq!((whole.size_sets(), whole.must_open(1)), (&[vec![0, 1]][..], false));
    let part = whole.subproblem(&[1], &[2, 0]).build().unwrap();
    assert_eq!((&*part.site_label(0), &*part.client_id(0)), ("Alder (large)", "z"));
    assert_eq!((part.cost(0, 0), part.inbound_cost(0, 0)), (Some(50.0), Some(2.0)));
    assert_eq!((part.groups(), part.must_open(0)), (&[Group::new("west", [0])][..], true));
}

#[test]
fn spatial_queries_see_unit_costs() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for objective in [Objective::Cost, Objective::Profit, Objective::Coverage] {
        let mut draw = |low: f64, high: f64| rng.random_range(low..high);
        let sites = (0..200).map(|_| Site::new(0.0).with_unit_cost(draw(-5.0, 30.0))).collect();
        let weighted = |j| Client::new(draw(0.0, 9.0)).with_weight(f64::from(j % 4));
        let clients = (0..40).map(weighted).collect();
        let mut points = |n| (0..n).map(|_| Point::new(draw(0.0, 99.0), draw(0.0, 99.0))).collect();
        let distances = Distances::from_points(points(200), points(40), Metric::Euclidean);
        let problem = Problem::builder(sites, clients, distances).objective(objective);
        let problem = problem.build().unwrap();
        for (client, column) in problem.cost_matrix().columns().into_iter().enumerate() {
            let mut costs = column.to_vec();
            costs.sort_by(f64::total_cmp);
            let cheapest = problem.cheapest_sites(client, 5);
            assert!(cheapest.iter().all(|&(site, cost)| problem.cost(site, client) == Some(cost)));
            assert_eq!(cheapest.iter().map(|site| site.1).collect::<Vec<_>>(), costs[..5]);
            let mut count = 0;
            problem.for_each_site_below(client, costs[20], |_, _| count += 1);
            assert_eq!(count, costs.iter().filter(|&&cost| cost < costs[20]).count());
        }
    }
}

#[test]
fn a_variant_changes_each_client_once_and_leaves_the_original() {
    let distances = Distances::dense(fl_core::ndarray::Array2::zeros((1, 4)));
    let builder = Problem::builder(vec![Site::new(0.0)], vec![Client::new(1.0); 4], distances);
    let problem = builder.client_ids(["", "Ávila", "", "東京"]).build().unwrap();
    let mut seen = Vec::new();
    let variant = problem.to_builder().map_clients(|position, client| {
        seen.push(position);
        client.with_demand(client.demand() + (position % 2) as f64)
    });
    let variant = variant.build().unwrap();
    assert_eq!(seen, [0, 1, 2, 3]);
    assert_eq!([0, 1, 2, 3].map(|client| variant.demand(client)), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(problem.clients(), [Client::new(1.0); 4]);
    assert_eq!([0, 1, 2, 3].map(|client| variant.client_id(client)), ["", "Ávila", "", "東京"]);
}
