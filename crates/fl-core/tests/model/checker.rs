use fl_core::{
    Assignment, Client, Distances, Group, Metric, Objective, Plan, Point, Problem, ProblemBuilder,
    ServiceLevel, Shipment, Site, SiteStatus, check, find_obvious_infeasibility,
};

use crate::{depots, supplied};

/// The small Alder serves x, and Birch the others.
fn plan() -> Plan {
    Plan::new([0, 2], [(0, 0), (2, 1), (2, 2)].map(|(site, j)| Assignment::whole(site, j)))
}

fn shipping(shipments: &[(usize, usize, f64)]) -> Plan {
    plan().with_shipments([], shipments.iter().map(|&(k, site, x)| Shipment::new(k, site, x)))
}

fn faults(problem: ProblemBuilder, plan: &Plan) -> Vec<String> {
    check(&problem.build().unwrap(), plan).violations().iter().map(|v| v.to_string()).collect()
}

#[test]
fn every_part_of_the_cost_is_priced() {
    let plan = shipping(&[(0, 0, 3.0), (1, 2, 9.0)]);
    let found = check(&supplied().rate(2.0).build().unwrap(), &plan);
    assert!(found.is_feasible());
    assert_eq!(
        (found.fixed_cost(), found.service_cost(), found.handling_cost()),
        (22.0, 50.0, 6.0)
    );
    assert_eq!((found.shipment_costs(), found.inbound_cost()), (&[6.0, 18.0][..], 31.0));
    assert_eq!((found.objective(), found.supplier_loads()), (109.0, &[3.0, 9.0][..]));
    let covering = supplied().objective(Objective::Coverage).build().unwrap();
    assert_eq!(check(&covering, &plan).objective(), 12.0);
}

#[test]
fn each_rule_holds_at_its_limit_and_breaks_beyond_it() {
    let group = |most| [Group::new("north", [0, 1, 2]).with_max_open(most)];
    let level = |share| ServiceLevel::new(share, 2.0);
    let at_limits = depots().budget(22.0).groups(group(2)).service_level(level(8.0 / 12.0));
    assert!(faults(at_limits.sites_in_reach(2), &plan()).is_empty());
    let beyond = depots().budget(21.0).groups(group(1)).service_level(level(0.7));
    let beyond = beyond.sites_in_reach(2).map_clients(|_, client| client.with_max_distance(8.0));
    let expected = [
        "client z is served with 1 open site in reach, not 2",
        "the plan serves 66.6666666667% within 2; the service level is 70%",
        "the plan opens 2 sites in the group north; the most is 1",
        "the open sites' fixed costs come to 22; the budget is 21",
    ];
    assert_eq!(faults(beyond.objective(Objective::FewestSites), &plan()), expected);
}

#[test]
fn a_required_site_opens_in_exactly_one_size() {
    let required = || depots().map_sites(|_, site| site.with_status(SiteStatus::Required));
    assert!(faults(required(), &plan()).is_empty());
    let both = Plan::new([0, 1, 2], plan().assignments().to_vec());
    assert_eq!(faults(required(), &both), ["site Alder is open in 2 sizes at once"]);
    let covering = required().objective(Objective::Coverage);
    assert_eq!(faults(covering, &Plan::new([2], [])), ["site Alder is required but closed"]);
}

#[test]
fn shipments_must_bring_each_load_by_allowed_pairs() {
    let expected = [
        "supplier port ships to site Birch, but that pair is not allowed",
        "site Alder (small) has load 3, but suppliers bring it 0",
        "supplier port ships 9, above its capacity 4",
    ];
    assert_eq!(faults(supplied(), &shipping(&[(0, 2, 9.0)])), expected);
    let statuses = [SiteStatus::Required, SiteStatus::Forbidden];
    let ruled = supplied().map_suppliers(|k, s| s.with_status(statuses[k]).with_capacity(None));
    let expected = ["supplier port is required but closed", "supplier plant is forbidden but open"];
    assert_eq!(faults(ruled, &shipping(&[(1, 0, 3.0), (1, 2, 9.0)])), expected);
    let expected = ["the problem has no supplier at position 0"];
    assert_eq!(faults(depots(), &shipping(&[(0, 0, 3.0)])), expected);
}

#[test]
fn a_million_decimal_demands_fill_their_sites_exactly() {
    const COUNT: usize = 1_000_000;
    let points = |count| vec![Point::default(); count];
    let distances = Distances::from_points(points(4), points(COUNT), Metric::Euclidean);
    let sites = vec![Site::new(0.0).with_capacity(25_000.0).with_min_load(25_000.0); 4];
    let clients = vec![Client::new(0.1); COUNT];
    let problem = Problem::builder(sites, clients, distances).open(4).build().unwrap();
    assert_eq!(problem.total_demand(), 100_000.0);
    assert_eq!(find_obvious_infeasibility(&problem), None);

    let assignments = || (0..COUNT).map(|client| Assignment::whole(client % 4, client));
    let found = check(&problem, &Plan::new(0..4, assignments()));
    assert!(found.is_feasible() && found.assignment_costs().len() == COUNT);
    assert!(found.loads().iter().all(|load| (load - 25_000.0).abs() < 1e-10));
    let stray = assignments().filter(|a| a.client != 700_000).chain([Assignment::whole(0, COUNT)]);
    let found = check(&problem, &Plan::new(0..4, stray));
    assert_eq!((found.unserved(), found.violations().len()), (&[(700_000, 1.0)][..], 3));
}
