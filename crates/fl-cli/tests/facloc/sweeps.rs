//! The values of a sweep's range.

use crate::desk::{Desk, POINTS, assert_close, assert_mentions};

fn desk() -> Desk {
    Desk::with(&[("sites", "id,x,y,fixed_cost a,0,0,1 b,1,1,1"), ("clients", "id,x,y a,0,0 b,1,1")])
}

#[test]
fn each_value_is_tried_once() {
    for (range, expected) in [
        ("1e15..1e15", &[1e15][..]),
        ("1e15..1000000000000002:1", &[1e15, 1e15 + 1.0, 1e15 + 2.0]),
        ("1e17..100000000000000016:1", &[1e17, 1e17 + 16.0]),
        ("1.1..1.4:0.1", &[1.1, 1.2, 1.3, 1.4]),
        ("1..2.5:1", &[1.0, 2.0]),
    ] {
        let answer = desk().json(0, &format!("sweep {POINTS} --budget {range}"));
        let steps = answer["sweep"].as_array().unwrap().iter();
        assert_eq!(Vec::from_iter(steps.map(|step| step["budget"].as_f64().unwrap())), expected);
    }
}

#[test]
fn too_many_steps_are_refused() {
    for range in ["--budget 0..1e9:1", "--budget=-1e308..1e308", "--anywhere --add 1..5000"] {
        assert_mentions(&desk().run(2, &format!("sweep {POINTS} {range}")).err, &["1,000 steps"]);
    }
}

#[test]
fn the_flag_of_an_infeasible_step_can_be_run() {
    let desk = desk();
    let line = format!("{POINTS} --open 1");
    let printed = desk.run(0, &format!("sweep {line} --service-level 50%..100%:50%@0.5")).out;
    let flag = printed.split_once("Infeasible with ").unwrap().1.split_once(": ").unwrap().0;
    desk.run(3, &format!("solve {line} {flag}"));
}

#[test]
fn any_numeric_flag_is_swept_and_each_step_is_its_own_solve() {
    let desk =
        Desk::with(&[("clients", "id,lat,lon,demand a,50,0,5 b,50.1,0,3 c,50.3,0,2 d,51,0,1")]);
    for (rules, flag, range, values) in [
        ("--objective coverage --open 1", "max-distance", "5..45:20km", ["5km", "25km", "45km"]),
        ("--fixed-cost 20", "rate", "0.1..2.1:1", ["0.1", "1.1", "2.1"]),
        ("--fixed-cost 1", "max-open", "1..3", ["1", "2", "3"]),
        ("--open 3", "capacity", "4..6:1", ["4", "5", "6"]),
        ("--fixed-cost 500", "service-level", "80%@1..41:20", ["80%@1", "80%@21", "80%@41"]),
        ("--open 1", "cell-size", "1..201:100", ["1", "101", "201"]),
    ] {
        let line = format!("--clients clients.csv {rules} --{flag}");
        let swept = desk.json(0, &format!("sweep {line} {range}"));
        assert_eq!(swept["sweep"].as_array().unwrap().len(), 3);
        for (step, value) in values.into_iter().enumerate() {
            let (step, alone) =
                (&swept["sweep"][step], desk.json(0, &format!("solve {line} {value}")));
            assert_close(&step["objective"], alone["objective"].as_f64().unwrap());
            assert!(step[flag.replace('-', "_")].is_number(), "{step}");
        }
    }
    let mixed = desk.run(2, "sweep --clients clients.csv --max-distance 500m..2km");
    assert_mentions(&mixed.err, &["one unit"]);
}
