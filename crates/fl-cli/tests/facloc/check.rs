//! `facloc check` and `--start`.

use serde_json::json;

use crate::desk::{Desk, TABLES, assert_close, assert_mentions};

#[test]
fn a_list_of_sites_is_completed_and_compared_with_the_best() {
    let desk = Desk::depots();
    desk.write("today", "site Hub");
    let line = format!("check {TABLES} --plan today.csv");
    let answer = desk.json(0, &line);
    assert_close(&answer["objective"], 50.0);
    assert_close(&answer["best"]["objective"], 35.0);
    let words = ["better by 15 (30.00%)", "opens North, South", "closes Hub"];
    assert_mentions(&desk.run(0, &line).out, &words);
    assert!(desk.json(0, &format!("{line} --no-compare"))["best"].is_null());
}

#[test]
fn a_list_of_sites_can_break_rules() {
    let desk = Desk::depots();
    let line = format!("check {TABLES} --plan today.csv");
    desk.write("today", "site North");
    assert_mentions(&desk.run(3, &line).out, &["demand 10 exceeds capacity 5 by 5"]);
    assert_eq!(desk.json(3, &line)["status"], "infeasible");

    desk.write("today", "site Hub");
    desk.write("sites", "id,status North,required South,candidate Hub,forbidden");
    let words = ["3 rules", "North is required", "Hub is forbidden", "the least is 2"];
    assert_mentions(&desk.run(3, &format!("{line} --open 2")).out, &words);
}

#[test]
fn assignments_are_priced_as_they_stand() {
    let desk = Desk::depots();
    desk.write("edited", "site,client North,a North,b North,c South,d");
    let answer = desk.json(3, &format!("check {TABLES} --plan edited.csv"));
    assert_close(&answer["objective"], 32.0);
    let message = "site North has load 8, above its capacity 5";
    assert_eq!(
        answer["violations"],
        json!([{"message": message, "site": "North", "client": null}])
    );
}

#[test]
fn every_file_of_a_plan_reads_back() {
    let desk = Desk::depots();
    desk.run(0, &format!("solve {TABLES} --out plan"));
    for file in ["plan.json", "assignments.csv", "sites.csv"] {
        let printed = desk.run(0, &format!("check {TABLES} --plan plan/{file}"));
        assert_mentions(&printed.out, &["Total cost  35", "No plan is better"]);
        desk.optimum(&format!("{TABLES} --start plan/{file}"), 35.0);
    }
}

#[test]
fn a_version_1_plan_file_still_reads() {
    let desk = Desk::depots();
    std::fs::write(desk.path("old.json"), include_str!("version-1-plan.json")).unwrap();
    assert_close(&desk.json(0, &format!("check {TABLES} --plan old.json"))["objective"], 35.0);
}

#[test]
fn assignments_that_leave_out_an_idle_site_are_told_how_to_list_it() {
    let desk =
        Desk::with(&[("sites", "id,x,y,fixed_cost A,0,0,1 B,3,0,1"), ("clients", "id,x,y c,1,0")]);
    for rule in ["--max-distance 2.5 --sites-in-reach 2", "--open 2", "--require B"] {
        let problem = format!("--sites sites.csv --clients clients.csv {rule}");
        if rule.contains("require") {
            desk.write("sites", "id,x,y,fixed_cost A,0,0,0.5 B,3,0,1.5");
        }
        desk.optimum(&format!("{problem} --out plan"), 3.0);
        let printed = desk.run(3, &format!("check {problem} --plan plan/assignments.csv"));
        assert_mentions(&printed.err, &["serves nobody", "plan.json", "that site and no client"]);
        std::fs::write(desk.path("more.csv"), desk.read("plan/assignments.csv") + "B,,,,,\n")
            .unwrap();
        for plan in ["plan/plan.json", "more.csv"] {
            assert_eq!(desk.json(0, &format!("check {problem} --plan {plan}"))["objective"], 3.0);
        }
    }
    let line = "check --sites sites.csv --clients clients.csv --plan plan/assignments.csv";
    assert!(!desk.run(3, &format!("{line} --max-distance 0.5")).err.contains("serves nobody"));
}

#[test]
fn a_plan_that_breaks_rules_is_written_whole() {
    let desk = Desk::with(&[
        ("sites", "id,lat,lon,capacity A,50,1,3 B,50,2,3"),
        ("clients", "id,lat,lon,demand a,50,1,2 b,50,2,2 c,50,2,1"),
        ("costs", "site,client,cost A,a,1 A,b,4 B,b,1 B,c,1"),
    ]);
    // An overload and a client left out; then a pair that is not allowed.
    for (given, rows) in [("A,a A,b", "A,b,1,2,8,4"), ("B,a B,b A,c", "B,b,1,2,2,1")] {
        desk.write("given", &format!("site,client {given}"));
        let checked = desk.json(3, &format!("check {TABLES} --plan given.csv --out plan"));
        assert_mentions(&desk.read("plan/assignments.csv"), &[rows]);
        assert_eq!(desk.read("plan/clients.csv").lines().count(), 4);
        assert_mentions(&desk.read("plan/plan.geojson"), &["LineString"]);
        let written: serde_json::Value =
            serde_json::from_str(&desk.read("plan/plan.json")).unwrap();
        let again = desk.json(3, &format!("check {TABLES} --plan plan/plan.json"));
        for field in ["status", "objective", "violations", "open"] {
            assert_eq!([&written[field], &again[field]], [&checked[field]; 2], "{field}");
        }
    }
}
