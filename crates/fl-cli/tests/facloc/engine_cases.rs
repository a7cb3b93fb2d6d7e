//! The inputs in `tests/cases`, whose right answers are from enumeration or HiGHS.

use crate::desk::{Desk, POINTS, TABLES, assert_close, workspace};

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
