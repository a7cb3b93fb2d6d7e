//! Small inputs of the kinds that break flow and location tools, each with its right answer.

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, TABLES, assert_close, assert_mentions, draws, rows};

fn tables(sites: &str, clients: &str, costs: &str) -> Desk {
    Desk::with(&[("sites", sites), ("clients", clients), ("costs", costs)])
}

fn points(sites: &str, clients: &str) -> Desk {
    Desk::with(&[("sites", sites), ("clients", clients)])
}

/// The assignments, with shares to nine decimals.
fn shares(answer: &Value) -> Vec<String> {
    let describe = |row: &Value| {
        format!("{} {} {:.9}", row["site"], row["client"], row["share"].as_f64().unwrap())
    };
    answer["assignments"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn decimal_demands_fill_a_decimal_capacity() {
    let desk = tables("id,capacity S,0.3", "id,demand a,0.1 b,0.2", "site,a,b S,1,1");
    desk.optimum(TABLES, 0.3);
    desk.optimum(&format!("{TABLES} --single-source"), 0.3);
}

#[test]
fn tiny_costs_are_not_rounded_away() {
    let costs = "site,a,b S,0.0004,0.0001 T,0.0001,0.0004";
    tables("id,capacity S,1 T,1", "id a b", costs).optimum(TABLES, 0.0002);
}

#[test]
fn a_problem_of_nothing_but_ties_ends() {
    let sites = rows("id,capacity", 50, |site| format!("s{site},7"));
    let clients = rows("id,demand", 50, |client| format!("c{client},7"));
    let costs = rows("site,client,cost", 2500, |pair| format!("s{},c{},0.9", pair / 50, pair % 50));
    tables(&sites, &clients, &costs).optimum(TABLES, 315.0);
}

#[test]
fn the_units_do_not_change_the_plan() {
    let plan = shares(&Desk::depots().optimum(TABLES, 35.0));
    for (cost, load) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-6)] {
        let sites = [("North", 10.0, 5.0), ("South", 12.0, 6.0), ("Hub", 30.0, 10.0)]
            .map(|(id, fixed, capacity)| format!("{id},{:e},{:e}", fixed * cost, capacity * load));
        let clients = [("a", 2.0), ("b", 2.0), ("c", 4.0), ("d", 2.0)]
            .map(|(id, demand)| format!("{id},{:e},{demand}", demand * load));
        let desk = Desk::depots();
        desk.write("sites", &format!("id,fixed_cost,capacity {}", sites.join(" ")));
        desk.write("clients", &format!("id,demand,weight {}", clients.join(" ")));
        assert_eq!(shares(&desk.optimum(&format!("{TABLES} --rate {cost:e}"), 35.0 * cost)), plan);
    }
}

#[test]
fn a_huge_stand_in_for_no_road_is_refused() {
    let desk = tables("id,capacity S,1 T,1", "id a b", "site,a,b S,1e30,0.001 T,2000,1e30");
    assert_mentions(&desk.run(2, &format!("solve {TABLES}")).err, &["empty"]);
    desk.write("costs", "site,a,b S,,0.001 T,2000,");
    desk.optimum(TABLES, 2000.001);
}

#[test]
fn totals_beyond_64_bits_do_not_wrap() {
    let clients = "id,demand a,9e18 b,9e18 c,9e18";
    let costs = "site,a,b,c S,1e6,1e6,2e6 T,3e6,4e6,3e6";
    tables("id,capacity S,18e18 T,18e18", clients, costs).optimum(TABLES, 45e24);
}

#[test]
fn too_little_capacity_is_named_with_its_totals() {
    let desk = tables("id,capacity S,5 T,5", "id,demand a,11", "site,client,cost S,a,1 T,a,1");
    desk.infeasible(TABLES, &["demand 11 exceeds capacity 10 by 1"]);
}

#[test]
fn a_client_too_large_for_any_one_site_is_named() {
    let desk = points("id,x,y,capacity S,0,0,5 T,2,0,5", "id,x,y,demand Giant,1,0,6");
    desk.infeasible(&format!("{POINTS} --single-source"), &["Giant"]);
    desk.optimum(POINTS, 6.0);
}

#[test]
fn a_client_out_of_reach_is_named_with_the_distance_that_would_do() {
    let desk = points("id,x,y S,0,0 T,1,0", "id,x,y Near,0,1 Remote,38,0");
    desk.infeasible(&format!("{POINTS} --max-distance 5"), &["Remote", "37"]);
}

#[test]
fn clients_that_compete_for_a_small_site_are_named() {
    let sites = "id,x,y,capacity Small,0,0,3 Large,100,0,50";
    let desk = points(sites, "id,x,y,demand Ash,1,0,2 Birch,0,2,2 Cedar,100,1,2");
    let problem = format!("{POINTS} --max-distance 5");
    desk.infeasible(&problem, &["Ash", "Birch", "Small"]);
    let answer = desk.optimum(&format!("{problem} --penalty 10"), 2.0 + 2.0 + 2.0 + 10.0);
    assert_eq!(answer["unserved"][0]["client"], "Birch");
    assert_close(&answer["unserved"][0]["amount"], 1.0);
}

#[test]
fn the_count_includes_required_sites() {
    let status = |site| if site < 10 { "required" } else { "candidate" };
    let sites =
        rows("id,x,y,status", 15, |site| format!("s{site},{},0,{}", 10 * site, status(site)));
    let desk = points(&sites, "id,x,y,demand a,110,0,5 b,140,0,5 c,120,0,1");
    let answer = desk.optimum(&format!("{POINTS} --open 12"), 10.0);
    assert_eq!(answer["open"].as_array().unwrap()[10..], ["s11", "s14"]);
    desk.infeasible(&format!("{POINTS} --open 9"), &["10", "9"]);
}

#[test]
fn coverage_respects_capacity() {
    let desk = points("id,x,y,capacity S,0,0,2", "id,x,y a,1,0 b,0,1 c,1,1");
    let answer = desk.optimum(&format!("{POINTS} --objective coverage --max-distance 5"), 2.0);
    assert_eq!(answer["unserved"].as_array().unwrap().len(), 1);
    assert_close(&answer["unserved"][0]["share"], 1.0);
}

#[test]
fn every_form_of_the_distances_gives_the_same_answer() {
    let sites = "id,x,y,fixed_cost,capacity S,0,0,1,3 T,6,0,1,4";
    let desk = points(sites, "id,x,y,demand a,0,8,2 b,3,4,2 c,6,8,2");
    let plan = shares(&desk.optimum(&format!("{POINTS} --min-load 3"), 44.0));
    for costs in [
        "site,client,cost T,c,8 S,b,5 T,a,10 S,c,10 T,b,5 S,a,8",
        "site,c,a,b T,8,10,5 S,10,8,5",
        "client,T,S b,5,5 c,8,10 a,10,8",
    ] {
        desk.write("costs", costs);
        assert_eq!(shares(&desk.optimum(&format!("{TABLES} --min-load 3"), 44.0)), plan);
    }
}

#[test]
fn nothing_opens_when_no_site_pays() {
    let desk = tables("id,fixed_cost S,10 T,10", "id a b", "site,a,b S,4,5 T,6,3");
    let answer = desk.optimum(&format!("{POINTS} --prizes costs.csv"), 0.0);
    assert_eq!(answer["open"], json!([]));
}

#[test]
fn a_solve_cut_short_is_never_optimal() {
    let answer = Desk::hard().stopped(TABLES, "--time-limit 0.01");
    assert_ne!(answer["status"], "optimal");
    assert_eq!(answer["stopped_by"], "time");
}

#[test]
fn many_clients_come_back_under_a_time_limit() {
    let mut draw = draws();
    let mut place = |id: String| format!("{id},{},{},{}", draw(9999), draw(9999), 1 + draw(9));
    let sites = rows("id,x,y,fixed_cost", 64, |site| place(format!("s{site}")) + "e6");
    let clients = rows("id,x,y,demand", 25_000, |client| place(format!("c{client}")));
    let answer =
        points(&sites, &clients).stopped(&format!("{POINTS} --capacity 4000"), "--time-limit 1");
    assert!(answer["stopped_by"] == "time" || answer["status"] == "optimal");
}
