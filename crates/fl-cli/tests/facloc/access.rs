//! `access` counts everyone, in every form of an answer.

use std::collections::HashMap;
use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, assert_close, assert_mentions, draws, rows, workspace};

const COVERAGE: &str = "--objective coverage --max-distance 10";

/// A is 1 from the old site. B is 109 from it, and 9 from the new one.
fn two_towns() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y,status Old,0,0,existing New,100,0,candidate"),
        ("clients", "id,x,y,demand A,1,0,10 B,109,0,10"),
    ])
}

fn access(figures: [f64; 6]) -> Value {
    let names = ["mean", "median", "p90", "worst", "served", "unreachable"];
    names.into_iter().zip(figures).collect()
}

#[test]
fn one_more_site_brings_the_mean_and_the_worst_down() {
    let desk = two_towns();
    let expected =
        [access([55.0, 1.0, 109.0, 109.0, 0.5, 0.0]), access([5.0, 1.0, 9.0, 9.0, 1.0, 0.0])];
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\nobjective = 'coverage'\n\
                 max-distance = 10\n[scenarios.today]\nadd = 0\n[scenarios.more]\nadd = 1";
    fs::write(desk.path("study.toml"), study).unwrap();
    let run = desk.json(0, "run study.toml --out study");
    let sweep = desk.json(0, &format!("sweep {POINTS} {COVERAGE} --add 0..1 --out sweep"));
    for (added, expected) in expected.iter().enumerate() {
        let solved = desk.json(0, &format!("solve {POINTS} {COVERAGE} --add {added} --out plan"));
        let checked = desk.json(0, &format!("check {POINTS} {COVERAGE} --plan plan/plan.json"));
        for answer in [&solved, &checked, &run["scenarios"][added], &sweep["sweep"][added]] {
            assert_eq!(answer["access"], *expected);
        }
    }
    assert_mentions(&desk.read("study/comparison.csv"), &[",55,109,", ",5,9,", ",1,109,0.5,0\n"]);
    assert_mentions(&desk.read("sweep/sweep.csv"), &[",0,55,1,109,109,0.5,0\n"]);
    assert_mentions(&desk.read("study/today/report.html"), &["Average distance</dt><dd>55<"]);
    assert_mentions(&desk.read("study/report.html"), &["<bdi>55</bdi>", "<bdi>109</bdi>"]);
    let printed = |line: &str| Vec::from_iter(desk.run(0, line).out.split_whitespace()).join(" ");
    let summary = printed(&format!("solve {POINTS} {COVERAGE} --add 0"));
    assert_mentions(&summary, &["mean 55, median 1, 90% within 109, worst 109", "serves 50%"]);
    for line in ["run study.toml", &format!("sweep {POINTS} {COVERAGE} --add 0..1")] {
        assert_mentions(&printed(line), &["Mean Median 90% Worst Served", "55 1 109 109 50%"]);
    }
}

#[test]
fn trips_count_by_weight_and_those_with_no_route_stand_apart() {
    let desk = Desk::with(&[
        ("sites", "id,capacity,status Near,2,required Far,1,required Shut,1,forbidden"),
        ("clients", "id,demand,weight split,4,8 island,1,2"),
        ("costs", "site,client,cost Near,split,1 Far,split,7 Shut,island,0"),
    ]);
    let answer = desk.json(0, &format!("solve {POINTS} --costs costs.csv --objective coverage"));
    // Of the weight 8, a half goes 1, a quarter goes 7, and a quarter is left 1 from a full site.
    let mut expected = access([2.5, 1.0, 7.0, 7.0, 0.6, 2.0]);
    expected["past_nearest"] = json!(2.0);
    assert_eq!(answer["access"], expected);
    let prizes = desk.json(0, &format!("solve {POINTS} --prizes costs.csv"));
    assert_eq!(
        (&prizes["access"]["mean"], &prizes["access"]["served"]),
        (&json!(null), &json!(0.6))
    );
}

/// `problem` under a limit, against the mean and worst that its whole matrix gives.
#[track_caller]
fn assert_agrees_with_the_matrix(desk: &Desk, problem: &str, rules: &str) {
    desk.run(0, &format!("matrix {problem} --to all.csv"));
    let answer = desk.json(0, &format!("solve {problem} {rules} --objective coverage"));
    assert!(answer["access"]["served"].as_f64().unwrap() < 0.9);
    let (pairs, mut nearest) = (desk.read("all.csv"), HashMap::new());
    for cells in pairs.lines().skip(1).map(|line| Vec::from_iter(line.split(','))) {
        if answer["open"].as_array().unwrap().contains(&json!(cells[0])) {
            let least = nearest.entry(cells[1]).or_insert(f64::INFINITY);
            *least = cells[2].parse::<f64>().unwrap().min(*least);
        }
    }
    let (mut travel, mut weight) = (0.0, 0.0);
    for line in desk.read("clients.csv").lines().skip(1) {
        let cells = Vec::from_iter(line.split(','));
        let demand: f64 = cells[3].parse().unwrap();
        (travel, weight) = (travel + demand * nearest[cells[0]], weight + demand);
    }
    assert_close(&answer["access"]["mean"], travel / weight);
    assert_close(&answer["access"]["worst"], nearest.into_values().fold(0.0, f64::max));
    assert_eq!(answer["access"]["unreachable"], 0.0);
}

#[test]
fn those_beyond_the_limit_are_measured_as_the_others_are() {
    let mut draw = draws();
    let mut places = |count| {
        rows("id,lat,lon,demand", count, |at| {
            format!("p{at},40.{:03},3.{:03},{}", draw(1000), draw(1000), 1 + draw(9))
        })
    };
    let desk = Desk::with(&[("sites", &places(40)), ("clients", &places(200))]);
    for measure in ["", "--detour 1.3 --speed 60", "--detour 1.5 --rounding up"] {
        let problem = format!("{POINTS} {measure}");
        assert_agrees_with_the_matrix(&desk, &problem, "--open 36 --max-distance 6");
    }
    for (from, to) in
        [("clinics.csv", "sites.csv"), ("homes.csv", "clients.csv"), ("roads.osm.pbf", "r.osm.pbf")]
    {
        fs::copy(workspace().join("data/town").join(from), desk.path(to)).unwrap();
    }
    let problem = format!("{POINTS} --roads r.osm.pbf --toward-sites");
    assert_agrees_with_the_matrix(&desk, &problem, "--add 1 --max-distance 15min");
}

#[test]
fn by_road_a_reason_names_the_limit_that_would_do() {
    let (desk, town) = (Desk::with(&[]), workspace().join("data/town"));
    for name in ["clinics.csv", "homes.csv", "roads.osm.pbf"] {
        fs::copy(town.join(name), desk.path(name)).unwrap();
    }
    for measure in ["--roads roads.osm.pbf", "--detour 1.3 --speed 30"] {
        let line =
            format!("solve --sites clinics.csv --clients homes.csv {measure} --max-distance");
        let printed = desk.run(3, &format!("{line} 2")).out;
        let limit =
            printed.split_once("a distance limit of ").unwrap().1.split(' ').next().unwrap();
        desk.run(0, &format!("{line} {limit}"));
        desk.run(3, &format!("{line} {}", limit.parse::<f64>().unwrap() - 0.02));
    }
}

#[test]
fn a_client_of_no_demand_is_listed_with_its_nearest_open_site() {
    let desk = two_towns();
    desk.write("clients", "id,x,y,demand A,1,0,10 Park,60,0,0 B,109,0,10");
    let problem = format!("{POINTS} {COVERAGE} --add 1");
    let answer = desk.optimum(&format!("{problem} --out plan"), 20.0);
    assert_eq!(answer["access"], access([5.0, 1.0, 9.0, 9.0, 1.0, 0.0]));
    let listed = "\nOld,A,1,10,10,1\nNew,Park,1,0,0,40\nNew,B,1,10,90,9\n";
    assert_mentions(&desk.read("plan/assignments.csv"), &[listed]);
    for plan in ["plan.json", "assignments.csv"] {
        desk.run(0, &format!("check {problem} --plan plan/{plan}"));
    }
    assert_eq!(answer["unserved"], json!([]));
    let answer = desk.optimum(&format!("{POINTS} --max-distance 10"), 100.0);
    assert_eq!(answer["assignments"][1]["site"], "New");
}
