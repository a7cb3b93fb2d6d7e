//! `facloc explore`, through HTTP. browser.rs has the page itself.

use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, TABLES, assert_mentions};
use crate::explorer::Explorer;
use crate::study::column;

/// Three sites and three clients on a line. West and East are best, at 20 + 10.
pub(crate) fn line() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y,fixed_cost West,0,0,10 Middle,50,0,45 East,100,0,10"),
        ("clients", "id,x,y,demand a,0,2,1 b,0,-3,1 c,100,5,1"),
    ])
}

#[test]
fn each_change_is_solved_and_can_be_undone() {
    let desk = line();
    let explorer = Explorer::start(desk.command(&format!("explore {POINTS} --metric manhattan")));
    assert_mentions(&explorer.answer(1), &["total cost of 30<", "No plan is cheaper"]);
    // The tables are read once, and once more for a limit, which may choose among their columns.
    explorer.change(json!({"do": "set", "name": "max-distance", "value": "99"}));
    explorer.change(json!({"do": "undo"}));
    ["sites.csv", "clients.csv"].iter().for_each(|name| fs::remove_file(desk.path(name)).unwrap());
    for (change, words) in [
        (json!({"do": "require", "id": "Middle"}), &["total cost of 75<", "+45", "Against"][..]),
        (json!({"do": "forbid", "id": "East"}), &["total cost of 115<"]),
        (json!({"do": "free", "id": "Middle"}), &["total cost of 115<"]),
        (
            json!({"do": "add", "x": 100, "y": 5, "fixed_cost": "1"}),
            &["total cost of 16<", "Candidate 1"],
        ),
        (json!({"do": "set", "name": "demand-factor", "value": "2"}), &["total cost of 21<"]),
        (json!({"do": "set", "name": "max-distance", "value": "2"}), &["No plan:", "client b"]),
        (json!({"do": "undo"}), &["total cost of 21<"]),
        (json!({"do": "remove", "id": "Candidate 1"}), &["total cost of 175<"]),
        (json!({"do": "set", "name": "open", "value": "1"}), &["total cost of 230<"]),
        (json!({"do": "set", "name": "open", "value": ""}), &["total cost of 175<"]),
        (json!({"do": "show", "name": "baseline"}), &["total cost of 30<"]),
        (json!({"do": "set", "name": "budget", "value": "15"}), &["total cost of 120<"]),
        (json!({"do": "set", "name": "service-level", "value": "90%@10"}), &["No plan:"]),
        (json!({"do": "set", "name": "budget", "value": ""}), &["total cost of 30<"]),
    ] {
        assert_mentions(&explorer.answer(explorer.change(change)), words);
    }
}

#[test]
fn the_study_that_is_downloaded_gives_the_same_answers_from_anywhere() {
    let desk = line();
    desk.write("today", "site Middle");
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\nforbid = ['East']\nmax-open = 2\n\
                 [scenarios.today]\nplan = 'today.csv'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let explorer = Explorer::start(desk.command("explore study.toml --metric manhattan"));
    assert_mentions(&explorer.answer(1), &["total cost of 205<", "priced as given"]);
    explorer.change(json!({"do": "free", "id": "East"}));
    explorer.change(json!({"do": "keep", "name": "East \"again\""}));
    explorer.change(json!({"do": "add", "x": 0, "y": 0.5, "fixed_cost": "2.5"}));
    explorer.change(json!({"do": "set", "name": "open", "value": "3"}));
    explorer.change(json!({"do": "keep", "name": "dropped"}));
    explorer.change(json!({"do": "keep", "name": ""}));
    let last = explorer.change(json!({"do": "drop", "name": "dropped"}));
    assert_mentions(&explorer.answer(last), &["total cost of 32<"]);

    let elsewhere = Desk::with(&[]);
    for name in ["study.toml", "study.xlsx"] {
        fs::write(elsewhere.path(name), explorer.ask("GET", name, "").body).unwrap();
    }
    let scenarios = &elsewhere.json(0, "run study.toml")["scenarios"];
    assert_eq!(column(scenarios, "name"), json!(["today", "East \"again\"", "scenario 4"]));
    assert_eq!(column(scenarios, "objective"), json!([205.0, 30.0, 32.0]));
    let mut check =
        desk.command(&format!("check {POINTS} --metric manhattan --no-compare --json --plan"));
    let checked = check.arg(elsewhere.path("study.xlsx#today assignments")).output().unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&checked.stdout).unwrap()["objective"], 205.0);
}

#[test]
fn a_change_cancels_the_solve_before_it() {
    let desk = Desk::hard();
    let explorer = Explorer::start(desk.command(&format!("explore {TABLES} --time-limit inf")));
    let searching = explorer.view_once(|view| view["status"]["gap"].is_f64());
    assert_eq!(searching["status"]["is_solving"], true);
    explorer.view_once(|view| view["parts"].to_string().contains("best plan so far"));
    let turn = explorer.change(json!({"do": "set", "name": "open", "value": "150"}));
    assert_mentions(&explorer.answer(turn), &["Open 150 of 150", "Against"]);
}

#[test]
fn a_change_that_cannot_be_made_is_refused_and_changes_nothing() {
    let desk = Desk::depots();
    let explorer = Explorer::start(desk.command(&format!("explore {TABLES}")));
    for (change, words) in [
        (json!({"do": "require", "id": "Nroth"}), "\"North\""),
        (json!({"do": "set", "name": "open", "value": "many"}), "whole number"),
        (json!({"do": "set", "name": "open", "value": "1..3"}), "range"),
        (json!({"do": "set", "name": "sites", "value": "clients.csv"}), "cannot be changed"),
        (json!({"do": "set", "name": "start", "value": "sites.csv"}), "cannot be changed"),
        (json!({"do": "add", "x": 1, "y": 1}), "no map"),
        (json!({"do": "undo"}), "nothing to undo"),
        (json!({"do": "keep", "name": "baseline"}), "already"),
        (json!({"do": "drop", "name": "baseline"}), "stays"),
    ] {
        let made = explorer.ask("POST", "change", &change.to_string()).json();
        assert_mentions(made["refusal"].as_str().unwrap(), &[words]);
    }
    for malformed in
        ["", "{\"do\": \"read\"}", "{\"do\": \"keep\", \"name\": \"a\", \"path\": \"b\"}"]
    {
        assert_eq!(explorer.ask("POST", "change", malformed).status, 400);
    }
    assert_mentions(&explorer.answer(1), &["total cost of 35<"]);
}

#[test]
fn only_this_machines_own_page_with_the_token_is_heard() {
    let desk = Desk::depots();
    let start = || Explorer::start(desk.command(&format!("explore {TABLES}")));
    let (explorer, other) = (start(), start());
    let Explorer { host, token, .. } = &explorer;
    let port = host.strip_prefix("127.0.0.1:").unwrap();
    assert!(token.len() == 32 && *token != other.token);
    let own = format!("Host: {host}\r\n");
    let status = |path: &str, headers: &str| {
        let change = r#"{"do": "require", "id": "Hub"}"#;
        let got = explorer.raw(&format!("GET {path}/study.toml"), headers, "").status;
        assert_eq!(explorer.raw(&format!("POST {path}/change"), headers, change).status, got);
        got
    };
    for path in [String::new(), format!("/{}", other.token), format!("/{}", &token[..31])] {
        assert_eq!(status(&path, &own), 403, "{path}");
    }
    for headers in [
        format!("Host: rebound.invalid:{port}\r\n"),
        format!("Host: localhost.invalid:{port}\r\n"),
        format!("Host: {}\r\n", other.host),
        format!("{own}Host: other.invalid\r\n"),
        format!("{own}Origin: http://other.invalid\r\n"),
        format!("{own}Origin: http://{}\r\n", other.host),
        format!("{own}Origin: null\r\n"),
        String::new(),
    ] {
        assert_eq!(status(&format!("/{token}"), &headers), 403, "{headers}");
    }
    assert_mentions(&explorer.answer(1), &["total cost of 35<"]);
    let by_name = format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n");
    assert_eq!(status(&format!("/{token}"), &by_name), 200);

    for name in ["sites.csv", "../sites.csv", "%2e%2e/sites.csv", "change"] {
        assert_eq!(explorer.ask("GET", name, "").status, 404, "{name}");
    }
    assert_eq!(explorer.ask("POST", "change", &" ".repeat(65 * 1024)).status, 413);
    let head = explorer.ask("GET", "", "").head;
    assert_mentions(&head, &["referrer-policy: origin", "frame-ancestors 'none'", "no-store"]);
    assert_eq!(explorer.raw(&format!("GET /{token}"), &own, "").status, 307);
}

#[test]
fn a_port_that_is_taken_is_named() {
    let (desk, taken) = (Desk::depots(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    assert_mentions(
        &desk.run(1, &format!("explore {TABLES} --port {port}")).err,
        &[&port.to_string()],
    );
}

#[test]
fn a_scenario_that_no_method_takes_is_not_kept() {
    let desk = line();
    let explorer = Explorer::start(desk.command(&format!("explore {POINTS} --method adi-sinha")));
    explorer.change(json!({"do": "set", "name": "service-level", "value": "50%@10"}));
    let made = explorer.ask("POST", "change", r#"{"do": "keep", "name": "a"}"#).json();
    assert_mentions(made["refusal"].as_str().unwrap(), &["cannot be kept", "service level"]);
    assert!(!explorer.ask("GET", "study.toml", "").text().contains("service-level"));
}
