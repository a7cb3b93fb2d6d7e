//! Saved reports and comparisons say what is so, and let the reader find things.
#![cfg(unix)]

use std::fs;

use serde_json::{Value, json};

use crate::chromium::Browser;
use crate::desk::{Desk, POINTS, assert_mentions, rows};
use crate::explore::line;
use crate::reader::Reader;

pub(crate) fn opened(desk: &Desk, page: &str) -> Reader {
    let mut reader = Reader(Browser::start(1280, 800, 1.0));
    reader.0.open(&desk.read(page));
    reader
}

/// Runs a study of the desk's sites and clients, and opens its comparison.
fn compared(desk: &Desk, status: i32, study: &str) -> (Reader, Value) {
    let study = format!("sites = 'sites.csv'\nclients = 'clients.csv'\n{study}");
    fs::write(desk.path("study.toml"), study).unwrap();
    let answer = desk.json(status, "run study.toml --out out");
    (opened(desk, "out/report.html"), answer)
}

#[test]
#[ignore = "needs Chromium"]
fn sites_placed_anywhere_are_known_by_their_places() {
    // Two triangles, and two towns to the west that share a site until there are four.
    let desk = Desk::with(&[
        ("sites", "id,x,y any,0,0"),
        ("clients", "x,y,demand 0,0,3 0,30,1 200,0,1 206,1,1 203,7,1 400,0,1 407,0,1 404,5,1"),
    ]);
    let study = "anywhere = true\nadd = 3\n[scenarios.now]\n[scenarios.growth]\ndemand-factor = 1.2\n\
                 [scenarios.four]\nadd = 4";
    let (mut reader, answer) = compared(&desk, 0, study);
    let changes = |at: usize| {
        let of = &answer["changes"][at];
        json!([of["opens"].as_array().unwrap().len(), of["closes"], of["clients_moved"]])
    };
    assert_eq!([changes(0), changes(1)], [json!([0, [], 0]), json!([1, [], 1])]);
    assert_eq!(answer["always_open"].as_array().unwrap().len(), 3);
    reader.click_on("#scenarios label:nth-of-type(2)");
    assert_eq!(reader.text("#caption"), "It has the same sites as now.");
    reader.0.open(&desk.read("out/four/report.html"));
    assert_mentions(&reader.text("body"), &["Open 4 new sites", "Scenario four", "add 4", "0, 30"]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_site_that_grows_does_not_close() {
    let desk = Desk::with(&[
        (
            "sites",
            "id,size,x,y,fixed_cost,capacity A,small,0,0,1,10 A,large,0,0,5,99 \
             B,small,9,0,50,1 B,large,9,0,60,99",
        ),
        ("clients", "x,y,demand 0,1,8"),
    ]);
    let study = "[scenarios.now]\nrequire = 'B'\n[scenarios.growth]\ndemand-factor = 2";
    let (mut reader, answer) = compared(&desk, 0, study);
    let change = &answer["changes"][0];
    let expected = json!([[], ["B (small)"], ["A (small to large)"]]);
    assert_eq!(json!([change["opens"], change["closes"], change["resizes"]]), expected);
    assert_eq!(answer["always_open"], json!(["A"]));
    assert_mentions(&reader.text("header"), &["It closes B (small); it grows A (small to large)."]);
    reader.click_on("#scenarios label:nth-of-type(2)");
    let place = reader.place_of(2);
    reader.click(place);
    assert_eq!(reader.text("#tooltip"), "B\nClosed site");
}

#[test]
#[ignore = "needs Chromium"]
fn a_studys_headline_gives_its_result() {
    let desk = line();
    desk.write("today", "site Middle");
    let today = "metric = 'manhattan'\n[scenarios.today]\nplan = 'today.csv'\n";
    for (status, study, words) in [
        (
            0,
            &*format!("{today}[scenarios.best]"),
            &[
                "“best” saves 175 (85.4%) against “today”",
                "It opens West and East; it closes Middle.",
            ][..],
        ),
        (3, "max-distance = 1\n[scenarios.a]\n[scenarios.b]", &["No scenario has a plan"]),
        (0, "[scenarios.a]\nmax-distance = 1\n[scenarios.b]", &["The baseline, a, has no plan"]),
        (
            0,
            "[scenarios.a]\nopen = 1\n[scenarios.b]\nopen = 3",
            &["do best, but fail or break a rule in 1 scenario"],
        ),
    ] {
        assert_mentions(&compared(&desk, status, study).0.text("header"), words);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_study_of_coverage_speaks_of_coverage() {
    let study = "objective = 'coverage'\nmax-distance = 9\n[scenarios.a]\nopen = 1\n[scenarios.b]\nopen = 2";
    let (mut reader, _) = compared(&line(), 0, study);
    let page = reader.text("body");
    assert_mentions(
        &page,
        &["covers 1 (50.0%) more", "Not covered", "50.0% better", "max-distance 9"],
    );
    assert!(!page.contains("Serving the clients") && !page.contains("−50"), "{page}");
}

#[test]
#[ignore = "needs Chromium"]
fn a_given_plan_that_breaks_a_rule_is_still_on_its_map() {
    let desk = line();
    desk.write("today", "site Middle");
    let (mut reader, _) =
        compared(&desk, 3, "forbid = 'Middle'\n[scenarios.a]\nplan = 'today.csv'");
    for page in ["out/report.html", "out/a/report.html"] {
        reader.0.open(&desk.read(page));
        reader.fill("#find", "c");
        reader.press("Enter", 0);
        assert_mentions(&reader.text("#tooltip"), &["Served from Middle"]);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_minimum_load_that_shuts_sites_is_blamed() {
    let desk = line();
    desk.write("sites", "id,x,y,capacity West,0,0,1 Middle,50,0,2 East,100,0,1");
    desk.run(3, &format!("solve {POINTS} --min-load 2 --out out"));
    let page = opened(&desk, "out/report.html").text("body");
    assert_mentions(
        &page,
        &["minimum load is above the capacity of 2 sites", "Minimum load\n2", "East"],
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_service_level_that_is_out_of_reach_gets_one_figure_that_is_not() {
    let desk = line();
    desk.write("clients", "id,x,y,demand a,0,1,5 b,100,1,3 far,25,40,2");
    let line = format!("solve {POINTS} --max-open 1 --service-level");
    desk.run(3, &format!("{line} 95%@10 --out out"));
    let verdict = opened(&desk, "out/report.html").text(".verdict");
    assert!(verdict.contains("at most 50%") && !verdict.contains("80%"), "{verdict}");
    desk.run(0, &format!("{line} 50%@10"));
}

#[test]
#[ignore = "needs Chromium"]
fn any_client_is_found_and_the_tables_sort_and_lead_to_the_map() {
    let desk = line();
    let towns = rows("id,x,y,demand", 120, |at| format!("town{at},{at},9,{}", 1 + at % 7));
    desk.write("clients", &format!("{towns} Ávila,100,0,50"));
    desk.run(0, &format!("solve {POINTS} --open 3 --out out"));
    let mut reader = opened(&desk, "out/report.html");
    reader.fill("#find", "avila");
    reader.press("Enter", 0);
    assert_eq!(reader.text("#tooltip"), "Ávila\nDemand 50\nServed from East · distance 0");

    reader.click_on("#list-all");
    assert_mentions(&reader.text("#found-count"), &["50 of 124"]);
    (0..2).for_each(|_| reader.click_on("#found-more"));
    assert_eq!(reader.0.evaluate("found.querySelectorAll('tbody tr').length"), 124);
    (0..2).for_each(|_| reader.click_on("#found th:last-child"));
    assert_mentions(&reader.text("#found-rows tr"), &["town25", "26.57"]);

    reader.click_on("#open-sites th:nth-child(3) button");
    assert_mentions(&reader.text("#open-sites tbody tr"), &["West"]);
    reader.click_on("#open-sites tbody tr:nth-child(2) button");
    assert_mentions(&reader.text("#tooltip"), &["East", "Client here: Ávila"]);
}

#[test]
#[ignore = "needs Chromium"]
fn paper_gets_every_list_and_column() {
    let scenario = |at| format!("[scenarios.'scenario number {at}']\nopen = {}\n", 1 + at % 3);
    let (mut reader, _) = compared(&line(), 0, &String::from_iter((0..9).map(scenario)));
    let paper = json!({"width": 700, "height": 1000, "deviceScaleFactor": 1, "mobile": false});
    reader.0.call("Emulation.setDeviceMetricsOverride", paper);
    reader.0.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    reader.0.evaluate("dispatchEvent(new Event('beforeprint'))");
    let state = "[document.documentElement.scrollWidth, document.querySelectorAll('details:not([open])').length]";
    assert_eq!(reader.0.evaluate(state), json!([700, 0]));
    assert_mentions(&reader.text("details"), &["West → East"]);
}
