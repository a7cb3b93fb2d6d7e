//! The inputs in `tests/cases`, whose right answers are from enumeration or HiGHS.

use crate::desk::{Desk, POINTS, TABLES, assert_close, assert_mentions, workspace};

fn case(name: &str) -> Desk {
    let desk = Desk::with(&[]);
    for file in std::fs::read_dir(workspace().join("crates/fl-cli/tests/cases").join(name)).unwrap()
    {
        let file = file.unwrap();
        std::fs::copy(file.path(), desk.path(file.file_name().to_str().unwrap())).unwrap();
    }
    desk
}

fn with_costs(rules: &str) -> String {
    format!("{TABLES} --cost-basis total {rules}")
}

#[test]
fn a_start_that_splits_a_client_is_only_a_hint() {
    let answer =
        case("split-start").json(0, &format!("solve {POINTS} --single-source --start today.csv"));
    assert_close(&answer["objective"], 12.0);
}

#[test]
fn an_optimum_of_zero_is_proved() {
    case("zero-optimum").optimum(&with_costs("--min-open 18 --max-open 20"), 0.0);
}

#[test]
fn whole_clients_and_minimum_loads_are_settled() {
    case("min-loads-infeasible")
        .infeasible(&with_costs("--max-open 7 --single-source"), &["minimum loads"]);
    case("min-loads-no-plan").optimum(&with_costs("--max-open 5 --single-source"), 2_654_406_033.0);
    case("min-loads-gap").optimum(&with_costs("--open 3 --single-source"), 4_969_289_663.0);
    let coverage = with_costs("--max-open 7 --single-source --objective coverage");
    case("min-loads-coverage").optimum(&coverage, 5_392_184.0);
}

#[test]
fn tied_plans_give_way_to_the_least_travel() {
    let answer = case("ties")
        .optimum(&format!("{POINTS} --objective coverage --open 2 --max-distance 30"), 7.0);
    assert!((answer["costs"]["service"].as_f64().unwrap() - 57.735).abs() < 1e-3, "{answer}");
}

#[test]
fn separate_regions_add_up() {
    let answer = case("twelve-regions").json(0, &format!("solve {POINTS} --max-distance 200"));
    assert_eq!(answer["status"], "optimal");
    assert!((answer["objective"].as_f64().unwrap() - 550_662.604).abs() < 0.6);
}

#[test]
fn a_place_where_nobody_lives_draws_no_site() {
    let times = "site,client,minutes West,West,0 West,East,30 East,West,30 East,East,0 Park,Park,0";
    let desk = Desk::with(&[("c", "id,demand West,500 East,500 Park,0"), ("t", times)]);
    desk.optimum("--clients c.csv --costs t.csv --open 2", 0.0);
}

#[test]
fn no_site_opens_to_serve_nobody() {
    let desk = Desk::with(&[("t", "km,x,y,z A,9,3,8 B,7,1,4 C,8,5,1 D,7,7,8")]);
    let methods: &[&str] = if cfg!(feature = "cbc") { &["auto", "mip"] } else { &["auto"] };
    for method in methods {
        let answer = desk
            .optimum(&format!("--costs t.csv --sites-down --max-open 3 --method {method}"), 9.0);
        assert_eq!(answer["open"], serde_json::json!(["B", "C"]));
    }
}

#[test]
fn islands_are_named_with_the_count_that_would_do() {
    let times = "site,client,minutes West,w,0 West,e,30 East,w,30 East,e,0 Isle1,i1,0 Isle2,i2,0";
    let desk = Desk::with(&[("s", "id,status West,existing East, Isle1, Isle2,"), ("t", times)]);
    desk.infeasible("--sites s.csv --costs t.csv --add 1", &["i1 and i2", "--add 2 would do"]);
    desk.optimum("--sites s.csv --costs t.csv --add 2", 30.0);
}

#[test]
fn the_log_names_the_source_of_each_plan_and_bound() {
    let log = |flags: &str| {
        case("twelve-regions").run(0, &format!("solve {POINTS} --max-distance 200 {flags}")).err
    };
    assert_mentions(&log("-v"), &["s  plan 550662.60", "s  bound ", " from "]);
    assert!(!log("").contains("plan 5"));
}
