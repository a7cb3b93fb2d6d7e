//! The comparison and the live page in Chromium. Any script error fails a test.
//!
//! `cargo test -p fl-cli --test facloc -- --ignored`
#![cfg(unix)]

use std::fs;

use serde_json::json;

use crate::chromium::Browser;
use crate::desk::{Desk, POINTS, assert_mentions};
use crate::explore::line;
use crate::explorer::Explorer;
use crate::reader::Reader;
use crate::study::column;

const MARKUP: &str = "</script><img/src=x/onerror=alert(1)>";

pub(crate) fn explored(desk: &Desk, width: u32) -> (Reader, Explorer) {
    let explorer = Explorer::start(desk.command(&format!("explore {POINTS} --metric manhattan")));
    (Reader::at(&explorer.address, width), explorer)
}

#[test]
#[ignore = "needs Chromium"]
fn a_click_selects_and_a_button_requires_forbids_or_adds() {
    let desk = line();
    let (mut reader, explorer) = explored(&desk, 1300);
    assert_eq!(reader.headline(), "Open 2 of 3 sites, at a total cost of 30");
    let (x, y) = reader.place_of(2);
    for place in [(x, y), (x - 90.0, y - 60.0), (x - 90.0, y - 60.0)] {
        reader.click(place);
    }
    reader.0.evaluate("await new Promise((done) => setTimeout(done, 500))");
    assert_eq!(explorer.ask("GET", "view", "").json()["status"]["turn"], 1);
    for (site, action, cost) in
        [(1, "require", 75), (2, "forbid", 115), (2, "free", 75), (1, "free", 30)]
    {
        let place = reader.place_of(site);
        reader.click(place);
        reader.click_on(&format!("#selection-{action}"));
        assert!(reader.headline().ends_with(&format!(" {cost}")), "site {site}: {cost}");
    }
    let (x, y) = reader.place_of(2);
    reader.click((x, y - 30.0));
    reader.click_on("#selection-add");
    reader.until("document.querySelector('.marks .added')");
    assert!(reader.headline().starts_with("Open 2 of 4 sites"));
    assert_mentions(&reader.text("#against"), &["Candidate 1", "East"]);
    reader.until("!lists.matches('[data-stale]')");
    assert_mentions(&reader.text("#open-sites"), &["Candidate 1"]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_whole_flow_works_by_keyboard_on_a_narrow_page_and_text_stays_text() {
    let desk = line();
    desk.write("sites", &format!("id,x,y,fixed_cost West,0,0,10 {MARKUP},50,0,45 East,100,0,10"));
    let (mut reader, explorer) = explored(&desk, 360);
    reader.fill("[name=max-distance]", "2");
    reader.press("Enter", 0);
    assert_eq!(reader.headline(), "No plan can meet all the rules");
    assert_mentions(&reader.text("#map #notice"), &["No plan:", "reach"]);
    reader.press("z", 2);
    assert!(reader.headline().ends_with(" 30"));
    assert_eq!(reader.0.evaluate("document.activeElement.value + notice.innerText"), "");

    reader.fill("[name=demand-factor]", "lots");
    reader.press("Enter", 0);
    reader.headline();
    assert_mentions(&reader.text("#refusal"), &["demand-factor", "lots"]);
    reader.fill("#site-form input", MARKUP);
    reader.press("Enter", 0);
    assert!(reader.headline().ends_with(" 75"));
    assert_mentions(&reader.text("#against"), &["+45", MARKUP]);
    reader.tab_to("summary");
    reader.press("Enter", 0);
    for (name, figure) in [("x", "100"), ("y", "5"), ("fixed_cost", "1")] {
        reader.fill(&format!("#candidate-form [name={name}]"), figure);
    }
    reader.press("Enter", 0);
    assert!(reader.headline().ends_with(" 61"));
    reader.fill("#keep-form input", MARKUP);
    reader.press("Enter", 0);
    reader.until("document.getElementById('regret')");
    assert_mentions(&reader.text("#side-by-side"), &[MARKUP, "+31"]);
    reader.tab_to("#show-1");
    reader.press("Enter", 0);
    assert!(reader.headline().ends_with(" 30"));
    assert_eq!(reader.0.evaluate("document.activeElement.id"), "undo");
    reader.press("Enter", 0);
    assert!(reader.headline().ends_with(" 61"));

    let page = "[document.images.length, document.documentElement.scrollWidth]";
    assert_eq!(reader.0.evaluate(page), json!([0, 360]));
    let file =
        reader.0.evaluate("await (await fetch(document.querySelector('[download]').href)).text()");
    fs::write(desk.path("kept.toml"), file.as_str().unwrap()).unwrap();
    let scenarios = &desk.json(0, "run kept.toml")["scenarios"];
    assert_eq!(column(scenarios, "objective"), json!([30.0, 61.0]));
    drop((reader, explorer));
}

#[test]
#[ignore = "needs Chromium"]
fn the_comparisons_map_switches_between_scenarios() {
    let desk = line();
    let study = format!(
        "sites = 'sites.csv'\nclients = 'clients.csv'\n[scenarios.now]\n[scenarios.'{MARKUP}']\nrequire = 'Middle'"
    );
    fs::write(desk.path("study.toml"), study).unwrap();
    desk.run(0, "run study.toml --out study");
    let mut reader = Reader(Browser::start(360, 1000, 1.0));
    reader.0.open(&desk.read("study/report.html"));
    let middle = |reader: &mut Reader| {
        let place = reader.place_of(1);
        reader.click(place);
        reader.text("#tooltip")
    };
    assert_mentions(&middle(&mut reader), &["Middle", "Closed site"]);
    reader.tab_to("#scenarios input");
    reader.press("ArrowRight", 0);
    assert_mentions(&reader.text("#caption"), &["opens Middle"]);
    assert_mentions(&middle(&mut reader), &["Middle", "Required site", "Load 0"]);
    let page = "[document.images.length, document.documentElement.scrollWidth]";
    assert_eq!(reader.0.evaluate(page), json!([0, 360]));
    assert_eq!(reader.0.requests, [""; 0]);
}
