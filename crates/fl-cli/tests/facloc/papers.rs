//! `--method` and `facloc generate`: each paper's method on its own family of instances.

use serde_json::Value;

use crate::desk::{Desk, TABLES, assert_close, assert_mentions};

/// Generates an instance, and returns the flags that read it.
fn generated(desk: &Desk, family: &str) -> String {
    let printed = desk.run(0, &format!("generate {family} --out drawn"));
    printed.out.strip_prefix("facloc solve ").unwrap().trim().into()
}

/// Solves a generated instance by `method`, whose plan and bound must fit the proved optimum.
fn solve_generated(family: &str, method: &str) -> Value {
    let desk = Desk::with(&[]);
    let problem = generated(&desk, family);
    let best = desk.json(0, &format!("solve {problem}"));
    assert_eq!(best["status"], "optimal");
    let answer = desk.json(0, &format!("solve {problem} --method {method}"));
    assert_eq!(answer["method"], method);

    let sign = if problem.contains("--prizes") { -1.0 } else { 1.0 };
    let cost = |figure: &Value| figure.as_f64().map(|value| sign * value);
    let optimum = cost(&best["objective"]).unwrap();
    let slack = 1e-6 * optimum.abs();
    assert!(cost(&answer["objective"]).unwrap() >= optimum - slack);
    assert!(cost(&answer["bound"]).is_none_or(|bound| bound <= optimum + slack));
    answer
}

#[test]
fn a_seed_decides_the_instance() {
    let desk = Desk::with(&[]);
    let [first, again, other] = [1, 1, 2].map(|seed| {
        generated(&desk, &format!("limited-distance --points 5 --seed {seed}"));
        desk.read("drawn/clients.csv")
    });
    assert!(first == again && first != other);
}

#[test]
fn a_bad_recipe_writes_nothing() {
    let desk = Desk::with(&[]);
    let printed = desk.run(2, "generate limited-distance --points 0 --out drawn");
    assert_mentions(&printed.err, &["number of points"]);
    assert!(!desk.path("drawn").exists());
}

#[test]
fn the_capacitated_heuristics_take_each_of_their_kinds() {
    for (family, kinds, method) in [
        ("adi-sinha", ["1", "2", "3"], "adi-sinha"),
        ("adi-sinha", ["1", "2", "3"], "adi-sinha-1"),
        ("cflp-5approx", ["a", "B", "c"], "cflp-5approx"),
    ] {
        for kind in kinds {
            let family = format!("{family} --kind {kind} --sites 10 --clients 20");
            let answer = solve_generated(&family, method);
            assert_eq!(answer["stopped_by"], "local-optimum");
            assert!(answer["bound"].is_null());
        }
    }
}

#[test]
fn a_papers_parameters_reach_its_method_and_no_other() {
    let desk = Desk::with(&[]);
    let problem = generated(&desk, "cflp-5approx --kind b --sites 50 --clients 50 --seed 2");
    let cost = |flags: &str| {
        desk.json(0, &format!("solve {problem} --method {flags}"))["objective"].as_f64().unwrap()
    };
    let start = cost("cflp-5approx --neighbourhood none");
    assert_eq!(cost("cflp-5approx --epsilon 1000"), start);
    assert_ne!(cost("cflp-5approx --neighbourhood none --random-start"), start);
    assert!(cost("cflp-5approx") < cost("cflp-5approx --neighbourhood add,mopen,mclose,mmulti"));
    let closing = "cflp-5approx --neighbourhood mclose";
    assert!(cost(closing) < cost(&format!("{closing} --half-full-filter")));
    assert!(cost("adi-sinha") < cost("adi-sinha --neighbourhood none"));
    for (flags, words) in [
        ("--epsilon 1", "auto cannot take --epsilon"),
        ("--method adi-sinha --neighbourhood mopen", "takes add, drop, swap, none"),
        ("--method cflp-5approx --epsilon nan", "epsilon is NaN"),
    ] {
        assert_mentions(&desk.run(2, &format!("solve {problem} {flags}")).err, &[words]);
    }
}

#[test]
fn the_capacitated_heuristics_watch_the_clock() {
    let desk = Desk::with(&[]);
    let problem = generated(&desk, "cflp-5approx");
    for method in ["adi-sinha", "adi-sinha-1", "cflp-5approx"] {
        let answer = desk.json(4, &format!("solve {problem} --method {method} --time-limit 0"));
        assert_eq!(answer["stopped_by"], "time");
    }
}

#[test]
fn limited_distance_is_exact() {
    let family = "limited-distance --points 60 --reach 0.2 --capacity 4";
    assert_eq!(solve_generated(family, "limited-distance")["status"], "optimal");
}

#[test]
fn a_method_names_the_part_that_it_cannot_take() {
    let line = format!("solve {TABLES} --method limited-distance --open 1 --objective center");
    assert_mentions(&Desk::depots().run(2, &line).err, &["cannot take the center objective"]);
}

#[test]
fn a_new_site_may_stand_anywhere() {
    let desk = Desk::with(&[("corners", "x,y 0,0 2,0 0,2 2,2")]);
    let centre = 4.0 * 2f64.sqrt();
    let answer = desk.optimum("--clients corners.csv --anywhere --out plan", centre);
    assert!((answer["locations"][0]["x"].as_f64().unwrap() - 1.0).abs() < 0.01);

    let on_grid = |cells| desk.json(0, &format!("solve --clients corners.csv --grid {cells}"));
    assert_close(&on_grid(1)["objective"], 4.0 + 8f64.sqrt());
    assert_close(&on_grid(2)["objective"], centre);
    assert_eq!(on_grid(2)["status"], "feasible");
}

#[cfg(not(feature = "cbc"))]
#[test]
fn without_cbc_its_methods_print_the_command_that_installs_it() {
    let methods = ["mip", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt"];
    let lines = methods.map(|method| format!("solve {TABLES} --method {method}"));
    let families = ["pq-active", "pcfl"].map(|family| format!("generate {family} --out drawn"));
    for line in lines.into_iter().chain(families) {
        assert_mentions(&Desk::depots().run(2, &line).err, &["cargo install", "--features cbc"]);
    }
}

#[cfg(feature = "cbc")]
mod cbc {
    use super::*;

    #[test]
    fn mip_proves_the_optimum_and_prints_nothing_else() {
        let desk = Desk::depots();
        desk.write("today", "site Hub");
        desk.optimum(&format!("{TABLES} --method mip --start today.csv"), 35.0);
        desk.infeasible(&format!("{TABLES} --method mip --capacity 1"), &["exceeds"]);
    }

    #[test]
    fn mip_cut_short_is_never_optimal() {
        let answer = Desk::hard().stopped(TABLES, "--method mip --time-limit 0.5");
        assert_eq!(answer["stopped_by"], "time");
    }

    #[test]
    fn pcfl_takes_its_classes() {
        for method in ["pcfl-heur", "pcfl-mix", "pcfl-opt"] {
            let answer = solve_generated("pcfl --class 5 --sites 6 --clients 14", method);
            assert_eq!(answer["stopped_by"], "local-optimum");
        }
    }

    #[test]
    fn pcfl_closes_more_sites_with_no_floor() {
        let desk = Desk::with(&[]);
        let line = format!("solve {} --method pcfl-heur", generated(&desk, "pcfl --class 3"));
        let profit = |flag| desk.json(0, &format!("{line} {flag}"))["objective"].as_f64().unwrap();
        assert!(profit("--window-floor 0") > profit("--window-floor 0.8"));
        assert_mentions(&desk.run(2, &format!("{line} --window-ceiling 0.5")).err, &["0.8 to 0.5"]);
    }

    /// One site holds 10 of the demands 6, 5 and 5, whose prizes are 12, 9 and 9. It opens for
    /// ξ·10·30/16 = 3, and the greedy pass takes only the first client.
    #[test]
    fn pcfl_derives_prizes_from_a_benchmark_file() {
        let desk = Desk::with(&[]);
        std::fs::write(desk.path("source"), "1 3\n10 7\n6 5 5\n12 9 9\n").unwrap();
        let problem = generated(&desk, "pcfl --from source --format holmberg --xi 0.16");
        for (method, profit) in [("pcfl-heur", 9.0), ("pcfl-opt", 15.0)] {
            let answer = desk.json(0, &format!("solve {problem} --method {method}"));
            assert_close(&answer["objective"], profit);
        }
    }

    #[test]
    fn pq_active_takes_each_of_its_kinds() {
        let size = "--sites 8 --clients 30 --open 3 --min-load 9";
        let kinds = ["standard", "norm-1", "norm-1.5", "norm-max", "weighted", "random"];
        let kinds = kinds.map(|kind| format!("--kind {kind}"));
        for kind in kinds.iter().map(String::as_str).chain(["--clusters 5", "--cost-ratio 10"]) {
            let answer = solve_generated(&format!("pq-active {size} {kind}"), "pq-active");
            assert!(answer["bound"].is_number());
        }
    }
}
