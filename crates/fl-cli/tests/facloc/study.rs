//! `facloc run`.

use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, TABLES, assert_close, assert_mentions};

const TOP: &str = "sites = 'sites.csv'\nclients = 'clients.csv'\ncosts = 'costs.csv'\n";

fn depots(scenarios: &str) -> Desk {
    let desk = Desk::depots();
    desk.write("today", "site Hub");
    fs::write(desk.path("study.toml"), format!("{TOP}{scenarios}")).unwrap();
    desk
}

pub(crate) fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

/// North and South cost 35. With 10% more demand they cost 37.5, and Hub alone is too small.
const THREE: &str = "[scenarios.today]\nplan = 'today.csv'\n[scenarios.best]\n\
                     [scenarios.growth]\ndemand-factor = 1.1\n";

#[test]
fn a_study_file_of_the_first_version_still_opens() {
    let desk = Desk::depots();
    desk.write("today", "site Hub");
    fs::create_dir_all(desk.path("kept/tables")).unwrap();
    for table in ["sites.csv", "clients.csv", "costs.csv", "today.csv"] {
        fs::rename(desk.path(table), desk.path("kept/tables").join(table)).unwrap();
    }
    fs::write(desk.path("kept/old.toml"), include_str!("version-1-study.toml")).unwrap();
    let answer = desk.json(0, "run kept/old.toml");
    let of = |field| column(&answer["scenarios"], field);
    assert_eq!(answer["format"], 1);
    assert_eq!(of("name"), json!(["today", "best", "Split, with 50% less", "hub", "tight"]));
    assert_eq!(of("status"), json!(["feasible", "optimal", "optimal", "optimal", "infeasible"]));
    assert_eq!(of("objective"), json!([50.0, 36.0, 19.0, 56.0, null]));
}

#[test]
fn a_scenario_has_the_answer_that_solve_gives() {
    let desk = depots("max-open = 1\n[scenarios.one]\n[scenarios.three]\nopen = 3\nrate = 2");
    let mut study = desk.json(0, "run study.toml");
    for (position, flags) in ["--max-open 1", "--open 3 --rate 2"].iter().enumerate() {
        let (mut alone, scenario) =
            (desk.json(0, &format!("solve {TABLES} {flags}")), &mut study["scenarios"][position]);
        (alone["name"], alone["seconds"]) = (scenario["name"].clone(), scenario["seconds"].clone());
        assert_eq!(*scenario, alone);
    }
}

#[test]
fn scenarios_are_compared_with_the_first() {
    let desk = depots(THREE);
    let study = desk.json(0, "run study.toml");
    let expected = json!({
        "scenario": "best", "objective": -15.0, "opens": ["North", "South"], "closes": ["Hub"],
        "resizes": [], "clients_moved": 4, "demand_moved": 10.0,
    });
    assert_eq!(study["changes"][0], expected);
    assert_eq!(
        (&study["always_open"], &study["least_sorry"]),
        (&json!([]), &json!(["best", "growth"]))
    );
    let printed = desk.run(0, "run study.toml").out;
    assert_mentions(
        &printed,
        &["-30.00%", "best opens North, South.", "Least sorry: the sites of best"],
    );
    let kept = depots("require = ['Hub']\n[scenarios.a]\n[scenarios.b]\nopen = 3");
    assert_eq!(kept.json(0, "run study.toml")["always_open"], json!(["Hub"]));
}

#[test]
fn each_regret_is_what_check_makes_of_those_sites() {
    let desk = depots(&format!("{THREE}[scenarios.south]\nforbid = ['North']\nrate = 3"));
    let study = desk.json(0, "run study.toml");
    let flags = json!({"today": "", "best": "", "growth": "--demand-factor 1.1", "south": "--forbid North --rate 3"});
    let (scenarios, trials) =
        (study["scenarios"].as_array().unwrap(), study["regret"].as_array().unwrap());
    assert_eq!(trials.len(), 16);
    for trial in trials {
        let owner = scenarios.iter().find(|scenario| scenario["name"] == trial["sites"]).unwrap();
        let open: Vec<String> = serde_json::from_value(owner["open"].clone()).unwrap();
        desk.write("listed", &format!("site {}", open.join(" ")));
        let flags = flags[trial["conditions"].as_str().unwrap()].as_str().unwrap();
        let exit = if trial["status"] == "feasible" { 0 } else { 3 };
        let checked =
            desk.json(exit, &format!("check {TABLES} {flags} --plan listed.csv --no-compare"));
        match checked["objective"].as_f64() {
            Some(objective) => assert_close(&trial["objective"], objective),
            None => assert_eq!(trial["objective"], Value::Null),
        }
    }
    assert_eq!((&trials[1]["regret"], &trials[2]["status"]), (&json!(15.0), &json!("infeasible")));
}

#[test]
fn sites_over_another_scenarios_budget_are_priced_and_marked() {
    let desk = depots("[scenarios.hub]\nopen = 1\n[scenarios.thrift]\nbudget = 25");
    let trial = &desk.json(0, "run study.toml")["regret"][1];
    assert_eq!((&trial["objective"], &trial["status"]), (&json!(50.0), &json!("infeasible")));
    assert_mentions(trial["reason"].as_str().unwrap(), &["budget"]);
}

#[test]
fn a_site_that_one_scenario_adds_is_brought_into_the_others() {
    let desk =
        Desk::with(&[("sites", "id,x,y,fixed_cost West,0,0,5"), ("clients", "x,y 8,0 10,0")]);
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\n[scenarios.now]\nrate = 2\n\
                 [scenarios.port]\ncandidate = [{ id = 'Port', x = 9, y = 0, fixed_cost = 7 }]";
    fs::write(desk.path("study.toml"), study).unwrap();
    let regret = &desk.json(0, "run study.toml")["regret"];
    assert_eq!(column(regret, "objective"), json!([5.0 + 36.0, 5.0 + 18.0, 7.0 + 4.0, 7.0 + 2.0]));
}

#[test]
fn sites_placed_anywhere_differ_by_their_places_though_they_share_an_id() {
    let desk = Desk::with(&[
        ("west", "id,x,y,demand a,0,0,3 b,10,0,1"),
        ("east", "id,x,y,demand a,0,0,1 b,10,0,3"),
    ]);
    let study = "anywhere = true\n[scenarios.west]\nclients = 'west.csv'\n\
                 [scenarios.east]\nclients = 'east.csv'";
    fs::write(desk.path("study.toml"), study).unwrap();
    let study = desk.json(0, "run study.toml");
    for (trial, objective) in
        study["regret"].as_array().unwrap().iter().zip([10.0, 30.0, 30.0, 10.0])
    {
        assert!((trial["objective"].as_f64().unwrap() - objective).abs() < 1e-3, "{trial}");
    }
    assert_eq!(
        (&study["always_open"], &study["changes"][0]["clients_moved"]),
        (&json!([]), &json!(2))
    );
}

#[test]
fn a_given_plan_that_breaks_a_rule_keeps_its_price() {
    let desk = depots(&format!("open = 2\n{THREE}"));
    let study = desk.json(0, "run study.toml");
    let today = &study["scenarios"][0];
    assert_eq!((&today["status"], &today["objective"]), (&json!("infeasible"), &json!(50.0)));
    assert_mentions(today["reason"].as_str().unwrap(), &["opens 1 site"]);
    assert_eq!(study["changes"][0]["objective"], -15.0);
}

#[test]
fn a_fault_is_refused_with_its_line_before_anything_is_solved() {
    for (scenarios, words) in [
        ("[scenarios.a]\n\ndemand-facter = 2", &["line 6", "\"demand-factor\""][..]),
        ("[scenario.a]\nopen = 2", &["line 4", "\"scenarios\""]),
        ("[scenarios.a]\nopen = 'two'", &["line 5", "whole number"]),
        ("[scenarios.a]\nmax-open = [1, 2]", &["line 5", "one value"]),
        ("max-open = 1\nmax_open = 2", &["line 5", "twice"]),
        ("[[scenarios]]\nopen = 1", &["line 4", "[scenarios.growth]"]),
        ("[scenarios.a]\n[scenarios.a]", &["line 5"]),
        ("start = \"C:\\plans\\a.csv\"", &["line 4", "single quotes"]),
        ("[scenarios.up1.5]\nopen = 1", &["line 4", "dot in quotes"]),
        ("out = 'here'", &["line 4", "command line"]),
        ("[scenarios.a]\n[scenarios.b]\nforbid = ['Nroth']", &["scenario \"b\"", "\"North\""]),
        ("[scenarios.a]\n[scenarios.b]\nplan = 'none.csv'", &["scenario \"b\"", "none.csv"]),
    ] {
        let desk = depots(scenarios);
        let printed = desk.run(2, "run study.toml --out study");
        assert_mentions(&printed.err, words);
        assert!(printed.out.is_empty() && !desk.path("study").exists());
    }
    assert_mentions(&depots("").run(2, "solve study.toml").err, &["facloc run"]);
    assert_mentions(&Desk::depots().run(2, "run none.toml").err, &["none.toml"]);
}

#[test]
fn a_study_with_no_plan_at_all_says_so_by_its_exit_status() {
    let printed = depots("capacity = 1").run(3, "run study.toml --out study");
    assert_mentions(&printed.out, &["baseline is infeasible"]);
}

#[test]
fn out_holds_a_folder_for_each_scenario_and_the_files_for_all() {
    let desk = depots(&format!("{THREE}[scenarios.'../=<b>']\ncapacity = 1"));
    let printed = desk.run(0, "run study.toml --json --out study");
    let files = fs::read_dir(desk.path("study")).unwrap();
    let mut names: Vec<_> = files.map(|file| file.unwrap().file_name()).collect();
    names.sort();
    let expected =
        ".facloc.json ___b_ best comparison.csv growth report.html study.json study.xlsx today";
    assert_eq!(names.join(" ".as_ref()), expected);
    assert_eq!(desk.read("study/study.json"), printed.out);
    assert_mentions(
        &desk.read("study/comparison.csv"),
        &["\nbest,optimal,35,-15,", "North; South,Hub,4,"],
    );
    assert_mentions(&desk.read("study/today/report.html"), &["priced as given"]);
    let page = desk.read("study/report.html");
    assert_mentions(
        &page,
        &["“best” saves 15 (30.0%) against “today”", "cannot serve", "&lt;b&gt;"],
    );
    let line = format!("check {TABLES} --no-compare --plan");
    let mut command = desk.command(&line);
    let checked = command.args(["study/study.xlsx#best assignments", "--json"]).output().unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&checked.stdout).unwrap()["objective"], 35.0);
    // What one scenario reads, another may not replace.
    fs::write(
        desk.path("study.toml"),
        format!("{TOP}[scenarios.a]\n[scenarios.b]\nstart = 'study/a/plan.json'"),
    )
    .unwrap();
    fs::rename(desk.path("study/best"), desk.path("study/a")).unwrap();
    assert_mentions(&desk.run(2, "run study.toml --out study").err, &["is an input"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_keeps_the_scenarios_that_have_an_answer() {
    use crate::signals::{catches_interrupts, signalled};
    let desk = Desk::hard();
    desk.stopped(TABLES, "--gap 0.2");
    let scenarios = "[scenarios.given]\nplan = 'plan.json'\n[scenarios.slow]\nstart = 'plan.json'\n[scenarios.last]";
    fs::write(desk.path("study.toml"), format!("{TOP}{scenarios}")).unwrap();
    let output =
        signalled(desk.command("run study.toml --json --out study"), "INT", catches_interrupts);
    let study: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(column(&study["scenarios"], "name"), json!(["given", "slow"]));
    assert_eq!(study["scenarios"][1]["stopped_by"], "interrupt");
    assert_eq!((&study["unfinished"], output.status.code()), (&json!(["last"]), Some(0)));
    assert_mentions(&desk.read("study/report.html"), &["interrupted before", "not known"]);
}

#[test]
fn the_command_line_sets_every_scenarios_time_limit_and_threads() {
    let desk = Desk::hard();
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\ncosts = 'costs.csv'\n\
                 time-limit = inf\n[scenarios.a]\n[scenarios.b]\ntime-limit = inf";
    fs::write(desk.path("study.toml"), study).unwrap();
    let output = desk.command("run study.toml --time-limit 0 --threads 1 --json").output().unwrap();
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(column(&answer["scenarios"], "stopped_by"), json!(["time", "time"]));
    assert_mentions(&desk.run(2, "run study.toml --threads 0").err, &["threads"]);
}
