//! Lanes, tiers, rates, the terms for products, and second measures.

use fl_core::Leg::{self, Direct, Inbound, Outbound, Transfer};
use fl_core::Problem;
use fl_io::{Error, Options, read_tables};

use crate::support::{Files, assert_refused};

fn places() -> Files {
    Files::new()
        .table("suppliers", "id,x,y Mill,0,0")
        .table("sites", "id,x,y A,3,4 B,3,0")
        .table("clients", "id,x,y p,3,14 q,0,9")
}

fn lanes(rows: &str) -> Files {
    places().table("lanes", rows)
}

fn unplaced(rows: &str) -> Files {
    Files::new().table("sites", "id A B").table("clients", "id p q").table("lanes", rows)
}

fn with_products(files: Files) -> Files {
    files.table("demand", "client,product,demand p,milk,1 q,tea,1")
}

/// The leg, start, end, distance and cost of each lane that `product` may take.
fn all(problem: &Problem, product: usize) -> Vec<(Leg, usize, usize, f64, f64)> {
    let of_leg = |leg| {
        let (starts, ends) = problem.leg_shape(leg);
        (0..starts * ends).filter_map(move |at| {
            let lane = problem.lane(leg, product, at / ends, at % ends)?;
            Some((leg, at / ends, at % ends, lane.distance, lane.cost))
        })
    };
    Leg::ALL.into_iter().flat_map(of_leg).collect()
}

fn limited(files: &Files, unit: &str) -> Result<Problem, Error> {
    let options = Options::default().with_limit("co2", 50.0, unit.parse().ok());
    read_tables(&files.tables, &options).map(fl_io::Input::into_problem)
}

#[test]
fn a_lane_has_its_own_figures_or_else_is_measured_and_rated() {
    let files = lanes(
        "from,to,cost,distance A,p,2,7 B,q,,8 Mill,A,1, A,B,, Mill,q,6,1 A,q,NA,3 B,p,1,-1 A,A,0,0",
    );
    let problem =
        read_tables(&files.tables, &Options::default().with_rate(2.0)).unwrap().into_problem();
    let expected = [
        (Outbound, 0, 0, 7.0, 2.0),
        (Outbound, 1, 1, 8.0, 16.0),
        (Inbound, 0, 0, 5.0, 1.0),
        (Transfer, 0, 1, 4.0, 8.0),
        (Direct, 0, 1, 1.0, 6.0),
    ];
    assert_eq!(all(&problem, 0), expected);
    assert_eq!(all(&unplaced("from,to,cost A,p,2").problem(), 0), [(Outbound, 0, 0, 2.0, 2.0)]);
}

#[test]
fn the_lanes_name_the_places_that_no_table_lists() {
    let alone = || {
        Files::new()
            .table("suppliers", "id Mill")
            .table("lanes", "from,to,cost Mill,A,1 A,B,2 B,p,3 b,q,4")
    };
    let expected = [
        (Outbound, 1, 0, 3.0, 3.0),
        (Outbound, 1, 1, 4.0, 4.0),
        (Inbound, 0, 0, 1.0, 1.0),
        (Transfer, 0, 1, 2.0, 2.0),
    ];
    assert_eq!(all(&alone().problem(), 0), expected);
    assert_eq!(all(&with_products(alone()).problem(), 1), expected);
    alone()
        .table("demand", "client,demand p,1")
        .refuses(&["line 5", "\"q\", which is no site or client"]);
}

#[test]
fn the_columns_go_by_many_headings() {
    let named = |files: Files| {
        files.with(|it| it.with_lane_columns("from=De,to=Para,cost=Frete,distance=Dist"))
    };
    for files in [
        lanes("client,site,miles,cost p,A,7,2"),
        lanes("Origin~ID;Destination~ID;Tariff~(€);Distance~(km) a;P;2,0;7"),
        lanes("from_place,to_place,unit_cost,minutes,mode A,p,2,7,truck A,p,2,7,truck"),
        named(lanes("De,Para,Frete,Dist A,p,2,7")),
    ] {
        assert_eq!(all(&files.problem(), 0), [(Outbound, 0, 0, 7.0, 2.0)]);
    }
}

#[test]
fn a_row_with_a_product_replaces_the_row_without() {
    let files = with_products(lanes("from,to,cost,km,product A,p,2,7, A,p,3,8,Tea B,p,4,9,milk"));
    let problem = files.table("products", "product,load milk,10 tea,100").problem();
    assert_eq!(all(&problem, 0), [(Outbound, 0, 0, 7.0, 20.0), (Outbound, 1, 0, 9.0, 4.0)]);
    assert_eq!(all(&problem, 1), [(Outbound, 0, 0, 8.0, 3.0)]);
    with_products(lanes("from,to,cost,product A,p,2, A,p,inf,tea"))
        .refuses(&["line 3", "closed to this product"]);
}

#[test]
fn an_id_in_two_tables_needs_its_kind() {
    let twins =
        |rows| lanes(rows).table("clients", "id,x,y B,3,0").table("suppliers", "id,x,y A,0,0");
    twins("from,to,from_kind,cost A,B,site,1").refuses(&["line 2", "to_kind"]);
    twins("from,to,to_kind,cost A,B,site,1").refuses(&["line 2", "from_kind"]);
    let legs =
        |rows| Vec::from_iter(all(&twins(rows).problem(), 0).into_iter().map(|it| (it.0, it.4)));
    let kinds =
        "from,from_kind,to,to_kind,cost A,site,B,client,1 A,Supplier,B,depot,2 A,site,B,site,3";
    assert_eq!(legs(kinds), [(Outbound, 1.0), (Inbound, 2.0), (Transfer, 3.0)]);
    assert_eq!(legs("site,client,cost A,B,1"), [(Outbound, 1.0)]);
    assert_eq!(legs("from,to,cost B,B,1"), [(Outbound, 1.0)]);
    twins("from,from_kind,to,cost A,client,B,1").refuses(&["line 2", "not supplier or site"]);
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    lanes("from,to,cost A,p,1 A,Nowhere,1")
        .refuses(&["line 3", "\"Nowhere\", which is no site or client"]);
    lanes("from,to,cost p,A,1").refuses(&["line 2", "but a client"]);
    unplaced("from,to,cost Mill,A,1").refuses(&["--suppliers"]);
    lanes("from,to,cost A,p,1 A,p,2").refuses(&["line 3", "repeated from line 2"]);
    lanes("from,to,km A,p,-1 A,q,-2").refuses(&["line"]);
    lanes("from,to,cost,product A,p,1,tea").refuses(&["no column product"]);
    with_products(lanes("from,to,cost,product A,p,1,jam"))
        .refuses(&["line 2", "\"jam\" is not in"]);
    unplaced("from,to,cost A,p,1 A,q,").refuses(&["line 3", "no cost and no distance"]);
    let mixed = unplaced("from,to,cost,km A,p,1,90 A,q,2,");
    let limit = Options::default().with_max_distance(50.0);
    assert_refused(read_tables(&mixed.tables, &limit), &["line 3", "has no distance"]);
    for rule in [
        "capacity",
        "Max~volume",
        "fixed_charge",
        "fixed_cost",
        "min_charge",
        "cost_per_km",
        "year",
        "rate",
    ] {
        lanes(&format!("from,to,cost,{rule} A,p,1,5 A,q,1,6"))
            .refuses(&[&rule.replace('~', " "), "--ignore"]);
    }
    lanes("from,to,cost,active A,p,1,yes A,q,1,no").refuses(&["--ignore active"]);
    lanes("from,to,km,cost_per_truck A,p,1,500")
        .refuses(&["--ignore cost_per_truck", "cost=COLUMN"]);
    lanes("supplier,site,client,cost Mill,A,p,1").refuses(&["is the from"]);
}

#[test]
fn lanes_and_terms_reach_every_size_and_pass_over_what_is_skipped() {
    let files = with_products(lanes("from,to,cost Lost,p,1 A,p,2 A,B,3 B,Lost,4"))
        .table("sites", "id,x,y,size Lost,,, A,3,4,small B,3,0, A,3,4,large")
        .table("site-products", "site,product,capacity Lost,tea,1 A,milk,2")
        .with(|tables| tables.with_skip_unplaced(true));
    let problem = files.problem();
    let ends = Vec::from_iter(all(&problem, 0).into_iter().map(|it| (it.0, it.1, it.2)));
    assert_eq!(ends, [(Outbound, 0, 0), (Outbound, 1, 0), (Transfer, 0, 2), (Transfer, 1, 2)]);
    let handled =
        |product| [0, 1, 2].map(|site| problem.site_handling(site, product).map(|it| it.capacity));
    assert_eq!(handled(0), [Some(Some(2.0)), Some(Some(2.0)), Some(None)]);
    assert_eq!(handled(1), [None, None, Some(None)]);
}

#[test]
fn every_product_needs_a_maker() {
    let made = |rows| with_products(places()).table("supplier-products", rows);
    let terms =
        made("plant,sku,price Mill,milk,3 Mill,tea,4").problem().supplier_handling(0, 1).unwrap();
    assert_eq!((terms.capacity, terms.unit_cost), (None, 4.0));
    made("supplier,product Mill,milk").refuses(&["\"tea\" is wanted, but no supplier makes it"]);
    made("supplier,product Farm,milk").refuses(&["line 2", "\"Farm\" is not in"]);
    made("supplier,product,capacity Mill,tea,1 Mill,tea,2").refuses(&["line 3", "line 2"]);
    made("supplier,product,min_load Mill,tea,1").refuses(&["--ignore min_load"]);
    let dairy =
        |files: Files| files.table("suppliers", "id,x,y,product Dairy,0,0,milk Farm,1,1,milk");
    dairy(with_products(places())).refuses(&["no supplier makes it"]);
    assert!(!dairy(places()).problem().is_sliced());
    places()
        .table("suppliers", "id,x,y,product Dairy,0,0,milk Estate,1,1,tea")
        .refuses(&["no column product"]);
    let handled = with_products(places()).table("site-products", "site,product A,milk B,milk");
    handled.refuses(&["no site handles it"]);
}

#[test]
fn tiers_are_read_only_when_named() {
    let files = |rows| places().table("sites", rows);
    let named = |rows| files(rows).with(|tables| tables.with_site_columns("tier=tier"));
    let rows = "id,x,y,tier,rate A,3,4,1,2 B,3,0,2,";
    assert_eq!(files(rows).problem().sites()[1].tier(), 1);
    let lanes = all(&named(rows).problem(), 0);
    assert_eq!(lanes[0], (Outbound, 0, 0, 10.0, 20.0));
    assert_eq!(lanes[2..], [(Inbound, 0, 1, 3.0, 3.0), (Transfer, 1, 0, 4.0, 4.0)]);
    assert_eq!(
        all(&named(rows).table("lanes", "from,to B,p").problem(), 0),
        [(Outbound, 1, 0, 14.0, 14.0)]
    );
    named("id,x,y,tier A,3,4,1 B,3,0,").refuses(&["line 3", "tier is empty"]);
    named("id,x,y,tier A,3,4,1.5").refuses(&["line 2", "whole number"]);
    named("id,x,y,tier A,3,4,1 B,3,0,3").refuses(&["line 3", "tier 2"]);
}

#[test]
fn rates_and_costs_come_into_the_problem_s_units() {
    let files = unplaced("from,to,Cost~(€/t),Distance~(m) A,p,500,2000 B,p,,3000")
        .table("clients", "id,Demand~(kg) p,1")
        .table("sites", "id,Rate~(€/t/km) A, B,4000");
    assert_eq!(
        all(&files.problem(), 0),
        [(Outbound, 0, 0, 2000.0, 0.5), (Outbound, 1, 0, 3000.0, 12.0)]
    );
    places().table("sites", "id,x,y,Rate~(€/km) A,0,0,1").refuses(&["by km", "--cost-unit km"]);
    places().table("sites", "id,x,y,cost_per_km A,0,0,1").refuses(&["rate=\"cost_per_km\""]);
}

#[test]
fn a_second_measure_is_found_in_every_table() {
    let files = || {
        lanes("from,to,km,CO2~(kg) A,p,10,3 Mill,A,20,")
            .table("sites", "id,x,y,co2_kg,CO2~rate~(kg/km) A,3,4,5,2 B,3,0,,")
            .table("suppliers", "id,x,y,CO2~(kg) Mill,0,0,7")
    };
    let figures = |problem: Problem| {
        let measure = &problem.measures()[0];
        [
            measure.limit,
            measure.at(false, 0).amount,
            measure.at(true, 0).amount,
            problem.routes(Outbound, 0).measure(0, 0, 0),
        ]
    };
    assert_eq!(figures(limited(&files(), "").unwrap()), [50.0, 5.0, 7.0, 23.0]);
    let tonnes = || files().table("suppliers", "id,x,y,CO2~(t) Mill,0,0,7");
    assert_refused(limited(&tonnes(), ""), &["is in t", "give the limit a unit"]);
    assert_eq!(figures(limited(&tonnes(), "g").unwrap()), [50.0, 5e3, 7e6, 23e3]);
    assert_refused(limited(&lanes("from,to,co2 A,p,1"), "t"), &["has no unit"]);
    assert_refused(limited(&lanes("from,to,km,co2_rate A,p,1,1"), ""), &["--ignore co2_rate"]);
    assert_refused(limited(&places(), ""), &["no table", "\"co2_rate\""]);
    let costs = places().table("costs", "site,client,cost,co2 A,p,1,2");
    assert_refused(limited(&costs, ""), &["only a table of lanes"]);
}
