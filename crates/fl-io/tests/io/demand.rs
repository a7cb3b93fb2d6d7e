//! Demand by period, future and product.

use fl_core::Problem;
use fl_io::{Options, Span, read_tables};

use crate::support::{Files, assert_refused, client_ids, demands};

fn towns() -> Files {
    Files::new().table("clients", "id,x,y,demand a,0,0,7 b,10,0,7")
}

fn long(rows: &str) -> Files {
    towns().table("demand", rows)
}

fn periods(problem: &Problem) -> Vec<&str> {
    problem.periods().iter().map(|period| period.name()).collect()
}

fn amounts(files: &Files) -> Vec<Vec<f64>> {
    files.problem().demands().unwrap().to_vec()
}

#[test]
fn every_layout_gives_the_same_demand() {
    let across = |files: Files| files.with(|tables| tables.with_periods_across(true));
    let own = |rows| Files::new().table("clients", rows);
    let layouts = [
        long("client,period,demand a,2027,1 b,2027,2 a,2028,3"),
        long("Qty,Year,Customer 3,2028,A 2,2027.0,b 1,2027,a"),
        long("Loja,FY,Caixas a,2027,1 b,2027,2 a,2028,3")
            .with(|tables| tables.with_demand_columns("client=Loja,demand=Caixas")),
        long("a,2027,1 b,2027,2 a,2028,3")
            .with(|tables| tables.with_demand_columns("client=#1,year=#2,demand=#3")),
        long("client,year,demand a,2027,0.5 b,2027,2 a,2028,3 a,2027,0.5")
            .with(|tables| tables.with_sum_repeated(true)),
        across(long("client,2027,2028,Total a,1,3,4 b,2,0,2")),
        across(long("client,Demand~2028~(kg),Demand~2027~(t) a,3,1e-3 b,0,2e-3")),
        own("id,x,y,year,demand a,0,0,2027,1 b,10,0,2027,2 a,0,0,2028,3"),
        own("name,x,y,year,demand a,0,0,2027,1 a,,,2028,3 b,10,0,2027,2"),
        across(own("id,x,y,Demand~2027,Demand~2028 a,0,0,1,3 b,10,0,2,0")),
        across(own("id,x,y,pop2027,pop2028 a,0,0,1,3 b,10,0,2,"))
            .with(|it| it.with_empty_as_zero(true)),
        Files::new()
            .table("costs", "site,client,km S,a,1 S,b,2")
            .table("demand", "client,year,demand a,2027,1 b,2027,2 a,2028,3"),
    ];
    for (at, files) in layouts.iter().enumerate() {
        let problem = files.problem();
        assert_eq!(client_ids(&problem), ["a", "b"], "{at}");
        assert_eq!(periods(&problem), ["2027", "2028"], "{at}");
        assert_eq!(problem.demands().unwrap(), [[1.0, 2.0], [3.0, 0.0]], "{at}");
    }
}

#[test]
fn an_empty_period_or_future_is_all_of_them() {
    let files = long(
        "client,year,scenario,sku,demand a,,,tea,1 b,1,,milk,2 b,2,low,milk,3 b,2,high,milk,4",
    );
    let tea = [1.0, 0.0];
    assert_eq!(
        amounts(&files),
        [tea, [0.0, 2.0], tea, [0.0, 2.0], tea, [0.0, 3.0], tea, [0.0, 4.0]]
    );
    long("client,year,demand a,,1 b,1,1 a,2,3").refuses(&["line 4", "line 2", "--sum-repeated"]);
    long("client,product,demand a,tea,1 b,,1").refuses(&["line 3", "product is empty"]);
}

#[test]
fn periods_come_in_the_order_of_time() {
    let of = |names: &str| {
        let rows = Vec::from_iter(names.split(' ').map(|name| format!("a,{name},1")));
        long(&format!("client,period,demand {}", rows.join(" ")))
    };
    for names in [
        "9 10 11",
        "Y1 Y2 Y10",
        "Q3~2027 Q4~2027 Q1~2028",
        "Dec~2027 Feb~2028 Apr~2028",
        "2027-09 2027-10 2028-01",
        "A B",
    ] {
        let backwards = Vec::from_iter(names.split(' ').rev()).join(" ");
        assert_eq!(periods(&of(&backwards).problem()).join(" "), names.replace('~', " "));
    }
    for names in ["now later", "15/01/2027 01/02/2027"] {
        of(names).refuses(&["order of the periods", "--periods"]);
    }
    let listed = of("later now").table("periods", "period,weight now,2 Later,").problem();
    assert_eq!(
        (periods(&listed), listed.period_weight(0), listed.period_weight(1)),
        (vec!["now", "Later"], 2.0, 1.0)
    );
}

#[test]
fn the_small_tables_give_weights_probabilities_and_loads() {
    let problem = long("client,future,product,demand a,low,tea,1 b,high,milk,2")
        .table("periods", "year 2027 2028")
        .table("futures", "Scenario,Probability high,75% low,25%")
        .table("products", "product,load milk,2 tea, jam,3")
        .problem();
    assert_eq!([0, 1].map(|future| problem.probability(future)), [0.75, 0.25]);
    assert_eq!([0, 1, 2].map(|product| problem.product_load(product)), [2.0, 1.0, 3.0]);
    let year = [[0.0, 2.0], [0.0; 2], [0.0; 2], [0.0; 2], [1.0, 0.0], [0.0; 2]];
    assert_eq!(problem.demands().unwrap(), [year, year].concat());
}

#[test]
fn nonsense_is_refused_with_its_row() {
    let years = || long("client,year,demand a,2027,1 a,2028,1");
    let futures = |rows| long("client,future,demand a,low,1 a,high,1").table("futures", rows);
    years().table("periods", "period 2027").refuses(&["demand, line 3", "\"2028\" is not in"]);
    years()
        .table("periods", "period 2027 2028 2029")
        .refuses(&["periods, line 4", "\"2029\" is not in"]);
    years().table("periods", "period 2027 2028 2027").refuses(&["line 4", "repeated from line 2"]);
    years()
        .table("periods", "period,weight,budget 2027,1,5 2028,1,6")
        .refuses(&["--ignore budget"]);
    years().table("periods", "period,days 2027,5 2028,6").refuses(&["\"days\"", "headed weight"]);
    years().table("futures", "future low high").refuses(&["no column future"]);
    years().table("products", "product tea").refuses(&["no column product"]);
    futures("future,probability low,0.5 high,-0.5").refuses(&["line 3", "negative"]);
    futures("future,probability low,0.5 high,").refuses(&["line 3", "empty"]);
    futures("future,probability low,0 high,0").refuses(&["every probability is 0"]);
    long("client,year,demand c,2027,1").refuses(&["line 2", "\"c\" is not in"]);
    long("client,year,demand a,2027,1 a,2028,-1").refuses(&["line 3", "negative"]);
    long("client,year,demand a,2027,1 a,2028,").refuses(&["line 3", "--empty-as-zero"]);
    long("client,year,demand a,2027,1 a,Total,1").refuses(&["line 3", "totals"]);
    long("client,year,demand,penalty a,2027,1,4").refuses(&["--ignore penalty"]);
    long("client,year,month,demand a,2027,1,4").refuses(&["could both be the period"]);
    long("client,2027,2028 a,1,2").refuses(&["--periods-across"]);
    years().table("costs", "site,client,cost,year S,a,1,2028").refuses(&["costs", "\"year\""]);
    years().table("sites", "id,x,y,year S,0,0,1990 T,0,0,2028").refuses(&["sites", "\"year\""]);
    assert_eq!(years().table("sites", "id,x,y,year S,0,0,1990").problem().site_count(), 1);
    let own = |rows| Files::new().table("clients", rows);
    own("id,x,y,Demand~2027,Demand~2028 a,0,0,1,3").refuses(&["could both be", "--periods-across"]);
    own("id,x,y,year a,0,0,1 a,0,0,2 A,0,0,3").refuses(&["line 4", "may be one client"]);
    long("client,product,demand a,tea,1 Total,,1").refuses(&["line 3", "totals"]);
    own("id,x,y,year,weight a,0,0,1,1 a,0,0,2,1").refuses(&["--ignore weight"]);
    own("id,x,y,year,penalty a,0,0,1,1 a,0,0,2,3").refuses(&["line 3", "another penalty"]);
    let (files, counted) = (years(), Options::default().with_unit_demand(true));
    assert_refused(read_tables(&files.tables, &counted), &["--unit-demand"]);
}

#[test]
fn too_many_slices_are_refused_before_room_is_made() {
    let rows = Vec::from_iter((0..2000).map(|at| format!("a,{at},f{at},p{at},1")));
    long(&format!("client,period,future,product,demand {}", rows.join(" ")))
        .refuses(&["past the limit"]);
}

#[test]
fn a_year_or_a_product_that_only_describes_a_client_is_left_alone() {
    let own = |rows| Files::new().table("clients", rows);
    let cases = [
        own("id,x,y,year,product,demand a,0,0,1990,tea,1 b,1,0,2004,milk,2"),
        own("name,x,y,year,demand Newton,0,0,1990,1 Newton,1,0,2004,2"),
        own("id,x,y,product,demand a,0,0,tea,1 b,1,0,tea,1 b,1,0,milk,1")
            .with(|it| it.with_sum_repeated(true)),
        long("client,demand b,2 a,1"),
    ];
    for files in cases {
        let problem = files.problem();
        assert_eq!((problem.is_sliced(), demands(&problem)), (false, vec![1.0, 2.0]));
    }
    let made = own("id,x,y,product,demand a,0,0,tea,1 b,1,0,milk,2")
        .table("suppliers", "id,x,y,product Dairy,0,0,milk Estate,5,0,tea");
    assert_eq!(amounts(&made), [[1.0, 0.0], [0.0, 2.0]]);
}

#[test]
fn thinning_the_clients_keeps_every_slice() {
    let files = || {
        Files::new()
            .table("clients", "id,x,y lost,, a,100,100 b,101,100 c,150,100")
            .table("demand", "client,year,demand a,1,1 b,1,2 b,2,4 c,2,8 lost,1,16")
            .with(|tables| tables.with_skip_unplaced(true))
    };
    assert_eq!(amounts(&files()), [[1.0, 2.0, 0.0], [0.0, 4.0, 8.0]]);
    let side = Span::Bare(10.0);
    assert_eq!(
        amounts(&files().with(|tables| tables.with_cell_size(side))),
        [[3.0, 0.0], [4.0, 8.0]]
    );
    let problem = files().with(|tables| tables.with_candidates_every(side)).problem();
    assert_eq!([0, 1].map(|site| problem.site_id(site)), ["b", "c"]);
}

#[test]
fn capacities_come_into_the_unit_of_the_demand_or_of_the_loads() {
    let files = || {
        long("client,product,Demand~(kg) a,tea,1")
            .table("sites", "id,x,y,Capacity~(t) S,0,0,2")
            .table("site-products", "site,product,Capacity~(t),Unit~cost~(€/t) S,tea,1,500")
    };
    let terms = |files: Files| {
        let problem = files.problem();
        let own = problem.site_handling(0, 0).unwrap();
        (problem.sites()[0].capacity(), own.capacity, own.unit_cost)
    };
    assert_eq!(terms(files()), (Some(2000.0), Some(1000.0), 0.5));
    let pallets = || files().table("sites", "id,x,y,Capacity~(pallets) S,0,0,2");
    pallets().refuses(&["pallets", "kg"]);
    assert_eq!(
        terms(pallets().table("products", "product,load~(pallets) tea,0.01")),
        (Some(2.0), Some(1000.0), 0.5)
    );
}
