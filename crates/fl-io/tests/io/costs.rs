use fl_core::Objective;

use crate::support::{Files, client_ids, clients, costs};

const SITES: &str = "id,x,y\nA,0,0\nB,6,8";
const CLIENTS: &str = "id,x,y,demand\np,0,0,1\nq,3,4,2\nr,6,8,3";
const ABSENT: f64 = f64::INFINITY;

fn joined(table: &str) -> Files {
    clients(CLIENTS).sites(SITES).costs(table)
}

#[test]
fn every_layout_gives_what_the_coordinates_give() {
    let expected = costs(&clients(CLIENTS).sites(SITES).problem());
    assert_eq!(expected, [0.0, 10.0, 30.0, 10.0, 10.0, 0.0]);
    let shuffled = "B,r,0\nA,q,5\nB,p,10\nA,r,10\nB,q,5\nA,p,0";
    let turned = "r,B,0\nq,A,5\np,B,10\nr,A,10\nq,B,5\np,A,0";
    let tables = [
        format!("site,client,cost\n{shuffled}"),
        format!("Road distances\nWarehouse ID,Customer,Distance (km)\n{shuffled}"),
        format!("client,site,minutes\n{turned}"),
        format!("origin,destination,distance\n{turned}"),
        format!("name,DestinationName,km\n{shuffled}"),
        format!("nach,von,weg\n{turned}"),
        ",r,q,p\nB,0,5,10\nA,10,5,0".into(),
        "Kilometres\n\ndistance;A;B\nr;10;0\np;0;10,0\nq;5;5".into(),
        "client,A,B\nP,0,10\nQ,5,5\nR,10,0".into(),
    ];
    for table in tables {
        let problem = joined(&table).read().expect(&table).into_problem();
        assert_eq!(costs(&problem), expected, "{table}");
        assert_eq!(problem.locations().unwrap().sites[1].x, 6.0);
    }
    let foreign = Files::new().clients(CLIENTS).costs(format!("nach,von,weg\n{turned}"));
    foreign.refuses(&["--cost-columns"]);
    let named = foreign
        .sites(SITES)
        .with(|tables| tables.with_cost_columns("site=von,client=nach,cost=weg"));
    assert_eq!(costs(&named.problem()), expected);
}

#[test]
fn a_missing_row_or_empty_cell_forbids_its_pair() {
    for table in ["site,client,cost\nA,p,1\nA,q,\nB,r,2", ",p,q,r\nA,1,,inf\nB,,,2"] {
        assert_eq!(costs(&joined(table).problem()), [1.0, ABSENT, ABSENT, ABSENT, ABSENT, 6.0]);
    }
    joined("site,client,cost\nA,p,1\nB,r,2").warns(&["no pair for the client \"q\""]);
}

#[test]
fn ids_settle_the_direction() {
    let table = "Column1,1,2\n1,1,2\n2,3,4\n3,5,6";
    assert_eq!(costs(&Files::new().costs(table).down().problem()), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let by_clients = clients("demand\n1\n1\n1").costs(table).problem();
    assert_eq!(costs(&by_clients), [1.0, 3.0, 5.0, 2.0, 4.0, 6.0]);
    let square = clients("id,x,y\na,0,0\nb,1,1").costs("zip,b,a\na,1,2\nb,3,4").problem();
    assert_eq!(costs(&square), [2.0, 1.0, 4.0, 3.0]);
    assert_eq!(square.locations().unwrap().sites[1].x, 1.0);
}

#[test]
fn the_id_is_the_column_that_the_costs_use() {
    let files = clients("\"\",ID,NAME\n1,0601,060.10\n2,0602,060.1")
        .costs("site,client,cost\nA,060.1,2\nA,060.10,1");
    assert_eq!(client_ids(&files.problem()), ["060.10", "060.1"]);
    assert_eq!(costs(&files.problem()), [1.0, 2.0]);
    // Rows are never joined by position when they have ids.
    joined("site,client,cost\nA,1,1\nA,2,1\nA,3,1").refuses(&["the client \"1\" is not in"]);
}

#[test]
fn likely_mistakes_are_refused_with_their_row() {
    let cases = [
        ("site,client,cost\nA,p,1\nA,z,1", "line 3: the client \"z\" is not in"),
        (
            "site,client,cost\nA,p,1\nB,p,1\nA,p,",
            "line 4: the pair of \"A\" and \"p\" is repeated from line 2",
        ),
        ("site,client,cost\nA,p,1\nB,P,1", "line 3: \"p\" and \"P\" are the same client"),
        ("site,client,cost\nA,p,1\nB,q,1e30", "line 3: site B and client q"),
        ("site,client,cost\nA,p,-", "leave the cell empty"),
        ("site,client,cost\nA,p,1\nA,q", "line 3: the row ends"),
        ("site,client,cost\np,A,1", "swap them"),
        ("site,client,km,minutes\nA,p,1,2", "--cost-columns cost="),
        (",p,q,r\nA,1,2,3\nA,1,2,3", "line 3: the id \"A\" is repeated"),
        (",p,q,p\nA,1,2,3", "header: the id \"p\" is repeated"),
        (",p,q,r\nA,1,2,3\nB,1,2", "line 3: the row is shorter"),
        (",p,q,r\nA,1,2,3\nB,1,2,3\nC,1,2,3", "line 4: the site \"C\" is not in"),
    ];
    for (table, message) in cases {
        joined(table).refuses(&["costs", message]);
    }
    clients("id\n08302").costs("site,client,cost\nA,8302,1").refuses(&["it is not \"08302\""]);
}

#[test]
fn margins_are_not_taken_for_sites_or_clients() {
    let alone = |table| Files::new().costs(table);
    alone(",p,q\nA,1,2\nB,1,2\nTotal,2,4").refuses(&["line 4", "totals"]);
    alone(",p,q,Latitude\nA,1,2,9").refuses(&["\"Latitude\" is not a client"]);
    alone(",p,q\nA,1,2\nDemand,5,6\nCapacity,7,8").refuses(&["line 4", "other margins"]);
    alone("p,q\nA,1,2\nB,3,4").refuses(&["line 2: there are 3 cells"]);
    alone("0,1,2\n1,0,3\n2,3,0").refuses(&["needs ids along its top"]);
}

#[test]
fn prizes_are_profit() {
    let files = clients(CLIENTS);
    let prizes = files.put("prizes.csv", "site,client,prize\nA,q,5");
    let problem = files.with(|tables| tables.with_prizes(prizes)).problem();
    assert_eq!((problem.objective(), problem.cost(0, 1)), (Objective::Profit, Some(-10.0)));
}

#[test]
fn a_gap_in_coordinates_beside_costs_loses_only_the_map() {
    let files = clients("id,x,y\np,0,0\nq,,").sites(SITES).costs(",p,q\nA,1,2\nB,3,4");
    files.warns(&["line 3", "no map"]);
    assert!(files.problem().locations().is_none());
}

#[test]
fn an_id_that_only_looks_the_same_is_matched_aloud() {
    let files = clients("id\nA Coruña").costs("site,client,cost\nA,a\u{a0}Corun\u{303}a,1");
    files.warns(&["line 2", "typed differently"]);
    assert_eq!(costs(&files.problem()), [1.0]);
    clients("id\nab\nAB").costs("site,client,cost\nA,Ab,1").refuses(&["\"Ab\" is not in"]);
}

#[test]
fn no_pair_is_taken_for_the_header() {
    let by = |text, columns| Files::new().costs(text).with(|t| t.with_cost_columns(columns));
    assert_eq!(costs(&by("A,p,1\nA,q,2", "site=#1,client=#2,cost=#3").problem()), [1.0, 2.0]);
    by("A,p,1\nA,q,2", "site=#1,client=#2").refuses(&["costs"]);
    assert_eq!(costs(&by("site,client,2031\nA,p,4", "cost=2031").problem()), [4.0]);
}

#[test]
fn a_margin_of_averages_is_no_client() {
    Files::new().costs("km,p,q,Average\nA,1,2,1.5\nB,3,4,3.5").refuses(&["\"Average\"", "summary"]);
}
