//! The best plans, floors and market share on the report.
#![cfg(unix)]

use serde_json::json;

use crate::browser_saved::opened;
use crate::desk::{Desk, POINTS, assert_mentions};

fn street() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y Hub,0,0 Near,100,0 <i>Next,104,0 Far,110,0"),
        ("clients", "id,x,y,demand,ward a,0,0,10,West b,100,0,1,East c,100,30,1,East"),
    ])
}

#[test]
#[ignore = "needs Chromium"]
fn the_best_plans_stand_side_by_side_with_what_sets_each_apart() {
    let desk = street();
    desk.run(0, &format!("solve {POINTS} --metric manhattan --open 2 --best 3 --out plan"));
    let mut reader = opened(&desk, "plan/report.html");
    assert_mentions(
        &reader.text("#alternatives"),
        &["The 3 best plans", "All of them open 1 site: Hub."],
    );
    let cards = reader.0.evaluate("[...document.querySelectorAll('.plans li')].map((it) => it.innerText.replace(/\\s+/g, ' '))");
    let expected = [
        "1 30 This report’s plan Near",
        "2 38 8 behind (27%) <i>Next in place of Near",
        "3 50 20 behind (67%) Far in place of Near",
    ];
    assert_eq!(cards, json!(expected));
}

#[test]
#[ignore = "needs Chromium"]
fn each_district_is_shown_against_its_floor() {
    let desk = street();
    desk.write("today", "site,client Hub,a Near,b Near,c");
    let rules = "--service-level 50%@5 --service-level-by ward";
    desk.run(0, &format!("check {POINTS} {rules} --plan today.csv --no-compare --out plan"));
    let mut reader = opened(&desk, "plan/report.html");
    assert_mentions(&reader.text(".figures"), &["Served within 5, in the worst ward\n50%"]);
    assert_mentions(
        &reader.text(".ranked"),
        &["(50% promised)", "East\t2\t15.00\t30.00\t50%", "\t100%"],
    );

    let bands = "--by ward --bands 1,2,3,4";
    desk.run(
        0,
        &format!("check {POINTS} {rules} {bands} --plan today.csv --no-compare --out plan"),
    );
    let mut reader = opened(&desk, "plan/report.html");
    let paper =
        serde_json::json!({"width": 700, "height": 1000, "deviceScaleFactor": 1, "mobile": false});
    reader.0.call("Emulation.setDeviceMetricsOverride", paper);
    reader.0.call("Emulation.setEmulatedMedia", serde_json::json!({"media": "print"}));
    let fits = "[...document.querySelectorAll('.pair .scroll')].map((it) => it.scrollWidth <= it.clientWidth + 1)";
    assert_eq!(reader.0.evaluate(fits), serde_json::json!([true]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_market_shows_its_competitors_and_calls_nobody_unserved() {
    let desk = street();
    desk.write("sites", "id,x,y,status,attraction Ours,50,0,candidate,1 Rival,50,40,competitor,3");
    desk.write("clients", "id,x,y,demand Mill,0,20,8 Ford,100,20,4");
    desk.run(
        0,
        &format!("solve {POINTS} --objective market-share --decay power:2 --open 1 --out plan"),
    );
    let mut reader = opened(&desk, "plan/report.html");
    let page = reader.text("body");
    assert_mentions(&page, &["Demand captured\n25%", "Competitor", "Colour by share captured"]);
    assert!(!page.contains("served") && !page.contains("nearer"), "{page}");
    for (name, told) in [("Rival", "Competitor"), ("Mill", "25% captured in all")] {
        reader.click_on(&format!("[data-find={name}]"));
        assert_mentions(&reader.text("#tooltip"), &[name, told]);
    }
    reader.click_on("#shading");
    assert_mentions(&reader.text("#bands"), &["20–40%"]);
}
