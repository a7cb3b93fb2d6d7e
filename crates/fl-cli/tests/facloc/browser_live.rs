//! The live page says what is so, and loses none of the reader's work.
#![cfg(unix)]

use std::fs;

use serde_json::json;

use crate::browser::explored;
use crate::desk::{Desk, TABLES, assert_mentions};
use crate::explore::line;
use crate::explorer::Explorer;
use crate::reader::Reader;

fn field(reader: &mut Reader, name: &str) -> String {
    let value = reader.0.evaluate(&format!("document.querySelector('[name={name}]').value"));
    value.as_str().unwrap().into()
}

fn study(explorer: &Explorer) -> String {
    explorer.ask("GET", "study.toml", "").text()
}

#[test]
#[ignore = "needs Chromium"]
fn a_plan_that_is_being_replaced_claims_nothing_and_the_change_can_be_undone() {
    let desk = line();
    let (mut reader, _explorer) = explored(&desk, 1300);
    // The next plan is kept from the page, as a long solve would keep it.
    reader.0.evaluate(
        "void ((json) => (Response.prototype.json = async function () {
            const view = await json.call(this);
            const isHeld = view.status?.turn === 2;
            return isHeld ? { ...view, parts: [], plan_turn: 1, status: { turn: 2, is_solving: true } } : view;
        }))(Response.prototype.json)",
    );
    reader.fill("[name=budget]", "15");
    reader.press("Enter", 0);
    reader.until("undo.ariaDisabled === 'false'");
    let verdict = reader.text("#verdict");
    assert!(verdict.contains("being replaced") && !verdict.contains("cheaper"), "{verdict}");
    reader.click_on("#undo");
    assert!(reader.headline().ends_with(" 30"));
    assert_mentions(&reader.text("#verdict"), &["No plan is cheaper"]);
    assert_eq!(field(&mut reader, "budget"), "");
}

#[test]
#[ignore = "needs Chromium"]
fn a_reload_in_a_long_solve_keeps_the_fields_and_undo() {
    let desk = Desk::hard();
    let explorer = Explorer::start(desk.command(&format!("explore {TABLES} --time-limit inf")));
    explorer.change(json!({"do": "set", "name": "budget", "value": "90000"}));
    let mut reader = Reader(crate::chromium::Browser::start(1300, 1000, 1.0));
    reader.0.visit(&explorer.address);
    reader.until("undo.ariaDisabled === 'false'");
    assert_eq!(field(&mut reader, "budget"), "90000");
}

#[test]
#[ignore = "needs Chromium"]
fn a_field_follows_the_plan_after_typing_that_was_erased() {
    let desk = line();
    let (mut reader, _explorer) = explored(&desk, 1300);
    reader.fill("[name=open]", "3");
    reader.press("Enter", 0);
    assert!(reader.headline().ends_with(" 75"));
    reader.fill("[name=open]", "1");
    reader.press("Backspace", 0);
    reader.click_on("#undo");
    assert!(reader.headline().ends_with(" 30"));
    assert_eq!(field(&mut reader, "open"), "");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_reconnects() {
    let desk = line();
    let (mut reader, explorer) = explored(&desk, 1300);
    reader.0.evaluate("void ((window.sound = fetch), (window.fetch = () => Promise.reject()))");
    explorer.change(json!({"do": "require", "id": "Middle"}));
    reader.until("progress.textContent.includes('Trying again')");
    explorer.change(json!({"do": "forbid", "id": "East"}));
    reader.0.evaluate("void (window.fetch = sound)");
    reader.until("document.querySelector('h1').innerText.endsWith(' 115')");
    assert!(reader.headline().ends_with(" 115"));
}

#[test]
#[ignore = "needs Chromium"]
fn keep_takes_what_was_just_typed_or_nothing() {
    let desk = line();
    let (mut reader, explorer) = explored(&desk, 1300);
    reader.fill("[name=budget]", "lots");
    reader.click_on("#keep-form button");
    reader.until("refusal.textContent.startsWith('Nothing was kept')");
    assert!(!study(&explorer).contains("scenario 2"));
    assert_eq!(field(&mut reader, "budget"), "lots");

    reader.0.evaluate("document.querySelector('[name=budget]').value = ''");
    reader.fill("[name=budget]", "13,000,000");
    reader.press("Enter", 0);
    reader.headline();
    assert_mentions(&reader.text(".panel"), &["leave out the plan shown"]);
    reader.fill("[name=open]", "3");
    reader.click_on("#keep-form button");
    reader.until("document.getElementById('kept-note').textContent");
    assert_mentions(&study(&explorer), &["scenario 2", "budget = 13000000", "open = 3"]);
    reader.headline();
    assert!(!reader.text(".panel").contains("leave out the plan shown"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_dropped_scenario_comes_back() {
    let desk = line();
    let (mut reader, explorer) = explored(&desk, 1300);
    explorer.change(json!({"do": "require", "id": "Middle"}));
    explorer.change(json!({"do": "keep", "name": "middle"}));
    reader.until("document.querySelector('[data-do=drop]')");
    reader.click_on("[data-do=drop]");
    reader.until("!document.querySelector('[data-do=drop]')");
    assert_eq!(reader.0.evaluate("document.activeElement.id"), "undo");
    reader.press("z", 2);
    reader.until("document.querySelector('[data-do=drop]')");
    assert!(reader.headline().ends_with(" 75") && study(&explorer).contains("middle"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_given_plan_is_priced_under_new_conditions_until_the_best_is_asked_for() {
    let desk = line();
    desk.write("today", "site Middle");
    let study =
        "sites = 'sites.csv'\nclients = 'clients.csv'\n[scenarios.today]\nplan = 'today.csv'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let explorer = Explorer::start(desk.command("explore study.toml --metric manhattan"));
    let mut reader = Reader::at(&explorer.address, 1300);
    reader.fill("[name=demand-factor]", "2");
    reader.press("Enter", 0);
    assert_eq!(reader.headline(), "Open 1 of 3 sites, at a total cost of 365");
    reader.click_on("#given button");
    assert_eq!(reader.headline(), "Open 2 of 3 sites, at a total cost of 40");
}

#[test]
#[ignore = "needs Chromium"]
fn a_candidates_figures_are_read_as_a_tables_and_shown() {
    let desk = line();
    let (mut reader, explorer) = explored(&desk, 1300);
    let add = |cost: &str| json!({"do": "add", "x": 9, "y": 9, "fixed_cost": cost});
    let refused = explorer.ask("POST", "change", &add("5e").to_string()).json();
    assert_mentions(refused["refusal"].as_str().unwrap(), &["fixed_cost", "5e"]);
    reader.click_on(".panel summary");
    for (name, figure) in [("x", "9"), ("y", "9"), ("fixed_cost", "1.200.000")] {
        reader.fill(&format!("#candidate-form [name={name}]"), figure);
    }
    reader.press("Enter", 0);
    reader.headline();
    assert_mentions(&reader.text(".marks"), &["fixed cost 1,200,000, capacity no limit"]);
}
