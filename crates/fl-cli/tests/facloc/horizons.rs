//! Periods, futures, products and lanes, from the flags to the optimum. The optima are worked by hand.

use serde_json::json;

use crate::desk::{Desk, POINTS, assert_close, assert_mentions};
use crate::files::case;

#[test]
fn the_cases_that_were_misread_or_refused() {
    let dairy = "--sites s.csv --clients c.csv --suppliers p.csv --sum-repeated --open 1";
    case("tables/product-and-year-ignored").optimum(dairy, 515.0);
    let tariff = "--sites s.csv --clients c.csv --lanes l.csv --service-level 100%@500";
    case("absent/tariff-and-miles").optimum(tariff, 240.0);
    let desk = case("tables/closing-cost-advice");
    desk.write(
        "s",
        desk.read("s.csv").replace('\n', ",current ").replacen("current", "status", 1).trim(),
    );
    desk.optimum("--sites s.csv --clients c.csv --open 1", 10.0);
}

/// The demand moves from West to East, which is 10 away. West is open today.
fn shifting() -> Desk {
    Desk::with(&[
        (
            "sites",
            "id,x,y,status,fixed_cost,opening_cost,closing_cost West,0,0,current,2,,3 East,10,0,,2,5,",
        ),
        ("clients", "id,x,y w,0,0 e,10,0"),
        ("demand", "client,year,demand w,2027,4 e,2028,4"),
    ])
}

#[test]
fn each_flag_on_periods_moves_the_optimum() {
    let (desk, line) = (shifting(), format!("{POINTS} --demand demand.csv"));
    // West stays open, since closing costs more than a year does.
    for (flags, optimum) in [
        ("", 2.0 + 9.0),
        ("--discount 100%", 2.0 + 4.5),
        ("--max-openings 0", 2.0 + 42.0),
        ("--max-openings 0 --demand-factor 2", 2.0 + 82.0),
        ("--open 1", 2.0 + 10.0),
        ("--open 1 --never-close", 2.0 + 42.0),
        ("--open 2,1", 9.0 + 5.0),
        ("--open 1 --max-closings 0 --detour 2", 2.0 + 82.0),
        ("--candidate id=Port,x=10,y=0,opening_cost=1", 2.0 + 5.0),
    ] {
        desk.optimum(&format!("{line} {flags}"), optimum);
    }
    desk.write("links", "from,to,cost West,w,0 East,e,0 w,e,1");
    desk.optimum(&format!("{line} --links links.csv"), 2.0 + 6.0);
    desk.write("clients", "id,x,y far,99,0 w,0,0 e,10,0");
    desk.write("demand", "client,year,demand far,,1 w,2027,4 e,2028,4");
    desk.optimum(&format!("{line} --max-distance 10 --skip-unreachable --max-openings 0"), 44.0);
}

#[test]
fn counts_without_periods_are_an_order_of_building() {
    let desk = Desk::with(&[("c", "id,x,y,demand a,0,0,2 b,10,0,1 c,20,0,2")]);
    // The best one site is b, at 40, and the best two are a and c, at 10; b and either cost 20.
    let answer = desk.optimum("--clients c.csv --add 1,2 --discount 50%", 40.0 + 20.0 / 1.5);
    assert_eq!(answer["periods"][0]["open"], json!(["b"]));
    std::fs::write(desk.path("study.toml"), "clients = 'c.csv'\n[scenarios.a]\nopen = [1, 2]")
        .unwrap();
    assert_close(&desk.json(0, "run study.toml")["scenarios"][0]["objective"], 60.0);
}

#[test]
fn flags_that_make_no_sense_are_refused() {
    let desk = shifting();
    desk.write("lanes", "from,to,km West,w,1");
    for (flags, words) in [
        ("--demand demand.csv --open 1,2,2", "3 counts, but there are 2 periods"),
        ("--open 2,1", "none may fall"),
        ("--open 1,000", "whole number"),
        ("--discount 8%", "needs periods"),
        ("--demand demand.csv --discount 8", "needs its sign"),
        ("--demand demand.csv --cost-basis total", "whole clients"),
        ("--demand demand.csv --anywhere", "cannot take"),
        ("--limit co2", "co2=5000"),
        ("--limit km=1 --limit KM=2 --lanes lanes.csv", "twice"),
        ("--lanes lanes.csv --detour 1.2", "the lanes give distances"),
        ("--lanes lanes.csv --cell-size 5", "--cell-size"),
        ("--lanes lanes.csv --candidate id=P,x=1,y=1", "--candidate"),
    ] {
        assert_mentions(&desk.run(2, &format!("solve {POINTS} {flags}")).err, &[words]);
    }
}

#[test]
fn tiers_and_lanes_are_measured_again_as_other_trips_are() {
    let desk = Desk::with(&[
        ("suppliers", "id,x,y Mill,0,0"),
        ("sites", "id,x,y,level Hub,1.25,0,2 Depot,4,0,1"),
        ("clients", "id,x,y Shop,8.5,0"),
        ("links", "from,to,cost Mill,Hub,1 Hub,Depot,20 Depot,Shop,300"),
        ("lanes", "from,to,cost Mill,Hub, Hub,Depot,7 Depot,Shop,"),
    ]);
    let line = format!("{POINTS} --suppliers suppliers.csv --inbound-rate 2");
    for (flags, optimum) in [
        ("--site-columns tier=level", 12.5),
        ("--site-columns tier=level --detour 2", 25.0),
        ("--site-columns tier=level --rounding up", 15.0),
        ("--site-columns tier=level --min-charge 5", 15.5),
        ("--site-columns tier=level --links links.csv", 342.0),
        ("--site-columns tier=level --candidate id=Near,x=2,y=0,tier=1", 10.5),
        ("--lanes lanes.csv", 14.0),
        ("--lanes lanes.csv --detour 2", 21.0),
    ] {
        desk.optimum(&format!("{line} {flags}"), optimum);
    }
}

#[test]
fn a_limit_is_a_flag_a_key_and_a_range() {
    let desk = Desk::with(&[
        ("sites", "id,co2 Coal,3 Wind,1"),
        ("clients", "id,demand Town,10"),
        ("lanes", "from,to,cost,water Coal,Town,1,0 Wind,Town,2,1"),
    ]);
    let line = format!("{POINTS} --lanes lanes.csv --limit water=8");
    assert_close(&desk.optimum(&format!("{line} --limit co2=20"), 15.0)["measures"]["co2"], 20.0);
    let steps = desk.json(0, &format!("sweep {line} --limit co2=10..30:10"))["sweep"].clone();
    assert_eq!(steps[0]["status"], "infeasible");
    [(1, 15.0), (2, 10.0)]
        .into_iter()
        .for_each(|(at, cost)| assert_close(&steps[at]["objective"], cost));
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\nlanes = 'lanes.csv'\n\
                 [scenarios.free]\n[scenarios.capped]\nlimit = { water = 8, co2 = 20 }";
    std::fs::write(desk.path("study.toml"), study).unwrap();
    let scenarios = desk.json(0, "run study.toml")["scenarios"].clone();
    [(0, 10.0), (1, 15.0)]
        .into_iter()
        .for_each(|(at, cost)| assert_close(&scenarios[at]["objective"], cost));
}

#[test]
fn years_are_never_summed_however_they_are_headed() {
    for heading in ["Yr", "Calendar_Year", "ForecastYear"] {
        let rows = format!("id,x,y,{heading},demand a,1,0,2030,5 a,1,0,2031,7");
        let desk = Desk::with(&[("sites", "id,x,y D,0,0"), ("clients", &rows)]);
        for flag in ["", "--sum-repeated"] {
            let line = format!("--sites sites.csv --clients clients.csv --capacity 7 {flag}");
            assert_eq!(desk.optimum(&line, 12.0)["periods"][1]["period"], "2031");
        }
    }
}
