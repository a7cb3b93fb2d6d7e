//! Periods, futures, products and lanes in the saved report, the comparison and the live page.
#![cfg(unix)]

use std::fs;

use serde_json::json;

use crate::chromium::Browser;
use crate::desk::{Desk, assert_mentions};
use crate::explorer::Explorer;
use crate::network_answers::{NETWORK, YEARS, futures, network, years};
use crate::reader::Reader;

const MARKUP: &str = "</script><img/src=x/onerror=alert(1)>";

/// At the width of a phone.
fn opened(desk: &Desk, command: &str) -> Reader {
    desk.run(0, &format!("{command} --out plan"));
    let mut reader = Reader(Browser::start(360, 1000, 1.0));
    reader.0.open(&desk.read("plan/report.html"));
    let page = "[document.images.length, document.documentElement.scrollWidth]";
    assert_eq!(reader.0.evaluate(page), json!([0, 360]));
    reader
}

/// The tooltip of what the search box finds.
fn told_of(reader: &mut Reader, name: &str) -> String {
    reader.0.evaluate("(document.getElementById('find').value = '')");
    reader.fill("#find", name);
    reader.press("Enter", 0);
    reader.text("#tooltip")
}

fn choose(reader: &mut Reader, id: &str, setting: &str, event: &str) {
    let control = format!("document.getElementById('{id}')");
    reader
        .0
        .evaluate(&format!("({control}.{setting}, {control}.dispatchEvent(new Event('{event}')))"));
}

#[test]
#[ignore = "needs Chromium"]
fn the_slider_goes_through_the_periods_and_the_timeline_shows_each_site() {
    let mut reader = opened(&years(), &format!("solve {YEARS}"));
    assert_eq!(
        reader.text("h1"),
        "Open 1 of 2 sites in 2029, at a total cost of 65 over 3 periods"
    );
    assert_mentions(&told_of(&mut reader, "West"), &["Closed site"]);
    choose(&mut reader, "period", "value = 0", "input");
    assert_mentions(&reader.text("#tooltip"), &["Open site", "Load 2"]);
    reader.tab_to("#period");
    reader.press("ArrowRight", 0);
    assert_eq!(reader.text("#period-name"), "2028");
    assert_mentions(&reader.text("#tooltip"), &["Load 1"]);

    let rows = "[...timeline.querySelectorAll('[data-site]')].map((row) => [...row.cells].map((it) => it.textContent))";
    let expected = json!([["West", "2", "1", "closes "], ["East", "", "opens 1", "3"]]);
    assert_eq!(reader.0.evaluate(rows), expected);
    reader.click_on("#timeline [data-site=\"1\"] button");
    assert_mentions(&reader.text("#tooltip"), &["East", "Load 1"]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_futures_are_spread_by_cost_and_their_names_stay_text() {
    let desk = futures();
    desk.write("demand", &format!("client,future,demand a,low,2 a,{MARKUP},8"));
    let mut reader = opened(&desk, &format!("solve {YEARS} --penalty 20"));
    assert_mentions(
        &reader.text("#futures"),
        &["from 32 to 38; 35 is expected", MARKUP, "43.5", "worth 8.5"],
    );
    let places = "[...document.querySelectorAll('.spread :is(i, b)')].map((it) => it.style.left)";
    assert_eq!(reader.0.evaluate(places), json!(["0%", "100%", "50%"]));
    assert_mentions(&told_of(&mut reader, "Big"), &["Load 5 of 10"]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_map_has_lanes_a_filter_of_products_and_the_cost_to_serve() {
    let mut reader = opened(&network(), &format!("solve {NETWORK}"));
    assert_mentions(&reader.text("#keys"), &["Between sites", "Direct lane"]);
    assert_mentions(&told_of(&mut reader, "Plant"), &["Ships 5 to 1 site", "Ships 2 direct"]);
    reader.click_on("#cost-to-serve [data-find=\"b\"] button");
    assert_mentions(&reader.text("#tooltip"), &["Served from Plant, direct", "Cost to serve 8"]);
    assert_mentions(&told_of(&mut reader, "Depot"), &["Load 5", "Gets 5 from 1 site"]);
    choose(&mut reader, "product", "selectedIndex = 1", "change");
    assert_mentions(&reader.text("#tooltip"), &["Load 1", "Gets 1 from 1 site"]);
    assert!(!reader.text("#keys").contains("Direct lane"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_comparison_keeps_the_period_from_one_scenario_to_the_next() {
    let desk = years();
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\ndemand = 'demand.csv'\n\
                 [scenarios.best]\n[scenarios.early]\nrequire = 'East'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let mut reader = opened(&desk, "run study.toml");
    assert_mentions(&reader.text("#caption"), &["The baseline"]);
    choose(&mut reader, "period", "value = 0", "input");
    assert_mentions(&told_of(&mut reader, "East"), &["Closed site"]);
    reader.click_on("#scenarios label:last-child");
    assert_eq!(reader.text("#period-name"), "2027");
    assert_mentions(&reader.text("#tooltip"), &["Required site", "Load 0"]);
    assert_mentions(&reader.text("#caption"), &["It ends with the same sites"]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_live_page_solves_again_and_stays_in_its_period() {
    let desk = years();
    let explorer = Explorer::start(desk.command(&format!("explore {YEARS}")));
    let mut reader = Reader::at(&explorer.address, 1300);
    choose(&mut reader, "period", "value = 0", "input");
    reader.fill("#site-form input", "East");
    reader.press("Enter", 0);
    assert_mentions(&reader.headline(), &["total cost of 75"]);
    assert_eq!(reader.text("#period-name"), "2027");
    assert_mentions(&told_of(&mut reader, "East"), &["Required site", "Load 0"]);
    assert_eq!(reader.text("#timeline [data-site=\"1\"] td small"), "opens");
}
