//! What is said of plans with periods, futures, products and lanes, and reading them back.

use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, assert_close, assert_mentions};
use crate::study::column;

pub(crate) const YEARS: &str = "--sites sites.csv --clients clients.csv --demand demand.csv";
pub(crate) const NETWORK: &str = "--sites sites.csv --clients clients.csv --demand demand.csv \
                                  --suppliers plants.csv --lanes lanes.csv --products products.csv";
const FORMAT_2: &str = include_str!("version-2-plan.json");

/// Demand moves east. West alone costs 10, both with East's opening 40, and East alone with West's
/// closing 15.
pub(crate) fn years() -> Desk {
    Desk::with(&[
        (
            "sites",
            "id,x,y,fixed_cost,opening_cost,closing_cost,status West,0,0,10,20,5,current East,100,0,10,20,5,",
        ),
        ("clients", "id,x,y a,0,0 b,100,0"),
        ("demand", "client,period,demand a,2027,2 a,2028,1 b,2028,1 b,2029,3"),
    ])
}

/// Small just holds the mean demand of 5. At a penalty of 20 it costs 12 or 75, and Big 32 or 38.
pub(crate) fn futures() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y,fixed_cost,capacity Small,0,0,10,5 Big,2,0,30,10"),
        ("clients", "id,x,y a,1,0"),
        ("demand", "client,future,demand a,low,2 a,high,8"),
    ])
}

/// The load of 5 for a goes through Hub and Depot, at 15 + 5 × 6. That of 2 for b goes direct, at 8.
pub(crate) fn network() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y,fixed_cost Hub,20,0,10 Depot,60,10,5"),
        ("clients", "id,x,y a,70,20 b,10,30"),
        ("plants", "id,x,y Plant,0,0"),
        ("products", "product,load bread,1 milk,2"),
        ("demand", "client,product,demand a,bread,1 a,milk,2 b,milk,1"),
        ("lanes", "from,to,cost Plant,Hub,1 Hub,Depot,2 Depot,a,3 Hub,a,10 Plant,b,4"),
    ])
}

fn price(desk: &Desk, problem: &str, plan: &str) -> Value {
    desk.json(0, &format!("check {problem} --plan {plan} --no-compare"))["objective"].take()
}

#[test]
fn an_answer_has_its_periods_and_each_of_its_files_reads_back() {
    let desk = years();
    let answer = desk.optimum(&format!("{YEARS} --out plan"), 65.0);
    assert_eq!((&answer["format"], &answer["open"]), (&json!(2), &json!(["East"])));
    assert_eq!(column(&answer["periods"], "objective"), json!([10.0, 40.0, 15.0]));
    assert_eq!(column(&answer["periods"], "opened"), json!([[], ["East"], []]));
    assert_eq!(column(&answer["periods"], "closed"), json!([[], [], ["West"]]));
    assert_eq!([&answer["costs"]["opening"], &answer["costs"]["closing"]], [20.0, 5.0]);
    assert_eq!(column(&answer["assignments"], "period"), json!(["2027", "2028", "2028", "2029"]));
    assert_mentions(&desk.read("plan/periods.csv"), &["2028,1,40,2,East,\n"]);
    assert_mentions(&desk.read("plan/cost_to_serve.csv"), &["\na,20,3,", "\nb,45,4,"]);
    for file in ["plan.json", "sites.csv", "assignments.csv"] {
        assert_close(&price(&desk, YEARS, &format!("plan/{file}")), 65.0);
        desk.optimum(&format!("{YEARS} --start plan/{file}"), 65.0);
    }
    let summary = desk.run(0, &format!("solve {YEARS}")).out;
    assert_mentions(
        &summary,
        &["In 2028: open East", "In 2029: close West", "Open sites in 2029: 1 of 2"],
    );
}

#[test]
fn a_plan_that_names_no_period_stands_in_all_and_one_that_passes_over_a_period_is_refused() {
    let desk = years();
    desk.write("today", "site West");
    desk.write("served", "site,client West,a West,b");
    for plan in ["today.csv", "served.csv"] {
        assert_close(&price(&desk, YEARS, plan), 30.0 + 400.0);
    }
    let compared = desk.run(0, &format!("check {YEARS} --plan today.csv")).out;
    assert_mentions(&compared, &["In 2028 it also has East", "In 2029 it does without West"]);

    desk.write("late", "site,year West,2027 West,2028 East,2029");
    assert_close(&price(&desk, YEARS, "late.csv"), 10.0 + 110.0 + 35.0);
    let broken = desk.json(3, &format!("check {YEARS} --plan late.csv --never-close"));
    assert_mentions(broken["violations"][0]["message"].as_str().unwrap(), &["2029", "close"]);
    for (rows, words) in [
        ("site,period West,2027 East,2029", "period \"2028\""),
        ("site,period West,2027 West,2028 East,2030", "no period \"2030\""),
        ("site,client,amount West,a,2", "an amount needs its period"),
    ] {
        desk.write("odd", rows);
        assert_mentions(
            &desk.run(2, &format!("check {YEARS} --plan odd.csv")).err,
            &["odd.csv", words],
        );
    }
    desk.write("odd", "site,period West,2027 East,2029");
    let plain = "check --sites sites.csv --clients clients.csv --plan odd.csv";
    assert_mentions(&desk.run(2, plain).err, &["the problem has no periods"]);
}

#[test]
fn the_plan_for_the_mean_demand_is_priced_over_the_futures_or_said_to_fail() {
    let (desk, problem) = (futures(), format!("{YEARS} --penalty 20"));
    let answer = desk.optimum(&problem, 35.0);
    let of = |name| answer["futures"].as_array().unwrap().iter().find(|it| it["future"] == name);
    assert_eq!([&of("low").unwrap()["objective"], &of("high").unwrap()["objective"]], [32.0, 38.0]);
    assert_eq!(answer["mean_plan"]["open"], json!([["Small"]]));
    assert_close(&answer["mean_plan"]["objective"], 43.5);
    assert_mentions(&desk.run(0, &format!("solve {problem}")).out, &["43.5", "worse by 8.5"]);

    let failing = &desk.optimum(YEARS, 35.0)["mean_plan"];
    assert_eq!(failing["status"], "infeasible");
    assert_eq!((&failing["objective"], &failing["open"]), (&json!(null), &json!([["Small"]])));
    assert_mentions(
        &desk.run(0, &format!("solve {YEARS}")).out,
        &["mean demand would fail", "the future high"],
    );
}

#[test]
fn transfers_and_direct_deliveries_are_listed_traced_and_read_back() {
    let desk = network();
    let answer = desk.optimum(&format!("{NETWORK} --out plan"), 53.0);
    let milk = json!({"from": "Hub", "to": "Depot", "amount": 2.0, "cost": 8.0, "product": "milk"});
    assert_eq!((&answer["transfers"][1], &answer["costs"]["transfer"]), (&milk, &json!(10.0)));
    let direct = json!([{"supplier": "Plant", "client": "b", "share": 1.0, "amount": 1.0, "cost": 8.0, "product": "milk"}]);
    assert_eq!(answer["direct"], direct);
    assert_eq!(
        desk.read("plan/cost_to_serve.csv"),
        "client,cost,amount,per_unit,fixed,service,penalty,handling,inbound,transfer\n\
         a,45,5,9,15,15,0,0,5,10\nb,8,2,4,0,8,0,0,0,0\n"
    );
    fs::write(desk.path("stored.json"), FORMAT_2).unwrap();
    for plan in ["plan/plan.json", "plan/sites.csv", "stored.json"] {
        assert_close(&price(&desk, NETWORK, plan), 53.0);
    }
    let refusal = desk.run(2, &format!("check {NETWORK} --plan plan/assignments.csv")).err;
    assert_mentions(&refusal, &["lanes between sites", "plan.json"]);
}

#[test]
fn assignments_get_the_cheapest_shipments_of_each_product() {
    let desk = network();
    desk.write("plants", "id,x,y,product Bakery,0,0,bread Dairy,0,9,milk");
    desk.write("lanes", "from,to,cost Bakery,Hub,1 Dairy,Hub,3 Hub,a,10 Hub,b,4");
    desk.write("served", "site,client Hub,a Hub,b");
    assert_close(&price(&desk, NETWORK, "served.csv"), 10.0 + 1.0 + 6.0 * 3.0 + 50.0 + 8.0);
}

#[test]
fn a_study_tries_each_scenarios_sites_period_by_period() {
    let desk = years();
    desk.write("early", "client,period,demand b,2027,2 b,2028,1 b,2029,3");
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\ndemand = 'demand.csv'\n\
                 [scenarios.slow]\n[scenarios.fast]\ndemand = 'early.csv'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let compared = desk.json(0, "run study.toml --out study");
    assert_eq!(column(&compared["regret"], "objective"), json!([65.0, 265.0, 355.0, 55.0]));
    assert_mentions(&desk.read("study/report.html"), &["In 2028", "opens East; closes West"]);
}

#[test]
fn a_total_under_other_weights_is_no_saving() {
    let desk = years();
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\ndemand = 'demand.csv'\n\
                 [scenarios.plain]\n[scenarios.discounted]\ndiscount = '100%'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let compared = desk.json(0, "run study.toml");
    assert_eq!(column(&compared["scenarios"], "objective"), json!([65.0, 33.75]));
    assert_eq!(compared["changes"][0]["objective"], json!(null));
}

#[test]
fn without_periods_the_changes_from_today_are_listed() {
    let desk = years();
    desk.write("clients", "id,x,y b,100,0");
    let problem = "--sites sites.csv --clients clients.csv";
    assert_eq!(desk.optimum(problem, 35.0)["periods"][0]["closed"], json!(["West"]));
    let summary = desk.run(0, &format!("solve {problem} --out plan")).out;
    assert_mentions(&summary, &["From today: open East; close West"]);
    assert_mentions(&desk.read("plan/report.html"), &["Changes from today", "cannot close"]);
    assert_close(&price(&desk, problem, "plan/plan.json"), 35.0);
}

#[test]
fn a_closing_is_priced_over_every_period() {
    let desk = years();
    desk.run(0, &format!("solve {YEARS} --out plan"));
    desk.run(0, &format!("solve {YEARS} --never-close --out kept"));
    // Without East, the best plan has no site left in 2029.
    assert_mentions(&desk.read("plan/report.html"), &["cannot close"]);
    // Both cost 70. West alone costs 30 + 400, and without West nothing serves 2027.
    assert_mentions(&desk.read("kept/report.html"), &["+360", "cannot close"]);
}
