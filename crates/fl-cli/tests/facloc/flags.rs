//! Each flag of the model and of the search, on problems small enough to work out by hand.

use serde_json::json;

use crate::desk::{Desk, POINTS, TABLES, draws, rows};

#[test]
fn each_rule_changes_the_optimum_as_it_should() {
    let desk = Desk::depots();
    for (flags, optimum) in [
        ("--split", 35.0),
        ("--single-source", 22.0 + 14.0),
        ("--open 1", 30.0 + 20.0),
        ("--max-open 1", 30.0 + 20.0),
        ("--min-open 3", 52.0 + 13.0),
        ("--uncapacitated", 10.0 + 18.0),
        ("--capacity 8", 22.0 + 10.0),
        ("--min-load 6", 30.0 + 20.0),
        ("--fixed-cost 20", 20.0 + 20.0),
        ("--fixed-cost -1", -3.0 + 13.0),
        ("--unit-demand", 10.0 + 18.0),
        ("--rate 2", 22.0 + 26.0),
        ("--cost-basis total", 22.0 + 4.75),
        ("--uncapacitated --max-distance 2", 22.0 + 10.0),
        ("--penalty 3.5", 10.0 + 5.0 + 17.5),
        ("--penalty 1", 10.0),
        ("--objective fewest-sites", 1.0),
        ("--objective center --open 1", 2.0),
        ("--objective coverage --open 1 --max-distance 1", 5.0),
    ] {
        let answer = desk.json(0, &format!("solve {TABLES} {flags}"));
        assert_eq!(answer["status"], "optimal", "{flags}");
        assert!(
            (answer["objective"].as_f64().unwrap() - optimum).abs() < 1e-9,
            "{flags}: {answer}"
        );
    }
}

#[test]
fn each_metric_measures_its_own_way() {
    let desk = Desk::with(&[("sites", "x,y 0,0"), ("clients", "x,y 3,4")]);
    desk.optimum(POINTS, 5.0);
    desk.optimum(&format!("{POINTS} --metric manhattan"), 7.0);
    desk.optimum(&format!("{POINTS} --metric chebyshev"), 4.0);

    let desk = Desk::with(&[("sites", "lat,lon 0,0"), ("clients", "lat,lon 90,0")]);
    desk.optimum(POINTS, 6371.0088 * std::f64::consts::FRAC_PI_2);
}

#[test]
fn prizes_are_maximised_and_bounded_from_above() {
    let flags = format!("{POINTS} --prizes costs.csv --single-source");
    let answer = Desk::depots().optimum(&flags, 10.0 + 8.0 + 2.0 - 12.0);
    assert!(answer["bound"].as_f64() >= answer["objective"].as_f64());
}

#[test]
fn columns_of_any_name_can_be_named_and_ids_stay_text() {
    let desk = Desk::with(&[
        ("sites", "Ref,Alpha 007,5 08,1"),
        ("clients", "Key,Beta 060750479.01,2"),
        ("costs", "P,Q,R 007,060750479.01,1 08,060750479.01,4"),
    ]);
    let columns = "--site-columns id=Ref,fixed_cost=Alpha --client-columns id=Key,demand=Beta \
                   --cost-columns site=P,client=Q,cost=R";
    let answer = desk.optimum(&format!("{TABLES} {columns}"), 7.0);
    assert_eq!(answer["open"], json!(["007"]));
    assert_eq!(answer["assignments"][0]["client"], "060750479.01");
}

#[test]
fn a_wide_gap_ends_the_search_without_calling_it_optimal() {
    let answer = Desk::hard().stopped(TABLES, "--gap 0.2");
    assert_eq!((&answer["status"], &answer["stopped_by"]), (&json!("feasible"), &json!("gap")));
    assert!(answer["gap"].as_f64().unwrap() <= 0.2);
}

#[test]
fn a_search_never_ends_worse_than_its_start_even_with_no_time() {
    let desk = Desk::hard();
    let first = desk.stopped(TABLES, "--gap 0.2");
    for stop in ["--gap 0.9 --seed 1", "--time-limit 0"] {
        let second = desk.json(0, &format!("solve {TABLES} --start plan.json {stop}"));
        assert!(second["objective"].as_f64().unwrap() <= first["objective"].as_f64().unwrap());
    }
}

#[test]
fn on_one_thread_a_seed_gives_the_same_answer() {
    let mut draw = draws();
    let towns = rows("x,y,demand", 60, |_| format!("{},{},{}", draw(20), draw(20), 1 + draw(9)));
    let desk = Desk::with(&[("towns", &towns)]);
    for rules in ["--split", "--single-source --gap 0.01"] {
        let problem = format!("--clients towns.csv --fixed-cost 150 --capacity 50 {rules}");
        let [first, second] = [(); 2].map(|()| {
            let mut answer = desk.json(0, &format!("solve {problem} --threads 1 --seed 7"));
            answer["seconds"].take();
            answer
        });
        assert_ne!(first["stopped_by"], "time");
        assert_eq!(first, second);
    }
}
