//! The rules and objectives of access and fairness, on cases that can be worked by hand.

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, assert_close, assert_mentions};

/// Sites at 0, 4 and 10. The clients at 1, 3 and 9 weigh 10, 20 and 5.
fn line(more: &str, cells: [&str; 3]) -> Desk {
    let sites = format!("id,x,y{more} A,0,0{} B,4,0{} C,10,0{}", cells[0], cells[1], cells[2]);
    Desk::with(&[
        ("sites", &sites),
        ("clients", "id,x,y,demand,ward p,1,0,10,W q,3,0,20,W r,9,0,5,E"),
    ])
}

fn plain() -> Desk {
    line("", [""; 3])
}

/// The plan is optimal, and `check` prices it alike, with and without its assignments.
fn assert_best(desk: &Desk, flags: &str, objective: f64, open: &[&str]) -> Value {
    let answer = desk.json(0, &format!("solve {flags} --out plan"));
    assert_eq!((&answer["status"], &answer["open"]), (&json!("optimal"), &json!(open)), "{flags}");
    std::fs::write(desk.path("open.csv"), format!("site\n{}\n", open.join("\n"))).unwrap();
    for plan in ["plan/plan.json", "plan/assignments.csv", "open.csv"] {
        assert_close(
            &desk.json(0, &format!("check {flags} --plan {plan}"))["objective"],
            objective,
        );
    }
    assert_close(&answer["objective"], objective);
    answer
}

#[test]
fn distance_counts_by_its_curve() {
    assert_best(&plain(), &format!("{POINTS} --open 1 --distance-power 2"), 235.0, &["B"]);
    let attendance = format!("{POINTS} --open 1 --objective coverage --decay");
    assert_best(&plain(), &format!("{attendance} linear:1..5"), 25.0, &["B"]);
    assert_best(&plain(), &format!("{attendance} exponential:1"), 11.40625, &["B"]);
}

#[test]
fn a_site_keeps_to_its_own_radius_in_its_own_unit() {
    let desk = line(",radius_m", [",", ",2000", ","]);
    assert_best(&desk, &format!("{POINTS} --open 1 --cost-unit km"), 115.0, &["A"]);
}

#[test]
fn nobody_passes_a_nearer_site() {
    let desk = line(",capacity", [",35", ",15", ",5"]);
    let flags = format!("{POINTS} --open 2 --require B");
    assert_best(&desk, &flags, 75.0, &["A", "B"]);
    assert_mentions(
        &desk.run(3, &format!("check {flags} --nearest --plan plan/plan.json")).out,
        &["site B is open and"],
    );
    desk.infeasible(&format!("{flags} --nearest"), &["each client at its nearest site"]);
    assert_best(&desk, &format!("{POINTS} --open 2 --nearest"), 75.0, &["A", "C"]);
}

#[test]
fn sites_keep_their_spacing_unless_both_are_required() {
    let (desk, flags) = (plain(), format!("{POINTS} --open 2 --min-spacing"));
    assert_best(&desk, &format!("{flags} 7"), 75.0, &["A", "C"]);
    assert_best(&desk, &format!("{flags} 7 --require A,B"), 55.0, &["A", "B"]);
    assert_best(&desk, &format!("{flags} 7 --detour 1.5 --forbid A"), 82.5, &["B", "C"]);
    desk.infeasible(&format!("{flags} 11"), &["the least spacing"]);
    std::fs::write(desk.path("apart.csv"), "from,to,km\nA,B,2\nC,A,1\nB,C,8\n").unwrap();
    assert_best(&desk, &format!("{flags} 7 --site-distances apart.csv"), 55.0, &["B", "C"]);
    desk.write("numbered", "id,1,2,3 1,0,2,1 2,2,0,8 3,1,8,0");
    let refusal = desk.run(2, &format!("solve {flags} 7 --site-distances numbered.csv")).err;
    assert_mentions(&refusal, &["no site has the id \"1\""]);
    for (rows, cause) in [("from,to,km A,B,2", "site \"C\""), ("0,2,1 2,0,8 1,8,0", "both edges")] {
        desk.write("short", rows);
        let refusal = desk.run(2, &format!("solve {flags} 7 --site-distances short.csv")).err;
        assert_mentions(&refusal, &[cause]);
    }
}

#[test]
fn a_power_that_prices_no_lane_is_warned_of() {
    let desk = plain();
    for (rows, is_idle) in
        [("from,to,cost,km A,c,1,5", true), ("from,to,cost,km A,c,1,5 B,c,,5", false)]
    {
        desk.write("lanes", rows);
        let notes = desk.run(0, "solve --lanes lanes.csv --open 1 --distance-power 2").err;
        assert_eq!(notes.contains("--distance-power plays no part"), is_idle, "{notes}");
    }
}

#[test]
fn dispersion_needs_no_clients() {
    let desk = plain();
    std::fs::write(desk.path("apart.csv"), "id,A,B,C\nA,,2,1\nB,,,8\nC,,,\n").unwrap();
    let flags = "--objective dispersion --open 2";
    assert_best(&desk, &format!("--sites sites.csv {flags}"), 10.0, &["A", "C"]);
    assert_best(&desk, &format!("{POINTS} {flags} --require B"), 6.0, &["B", "C"]);
    for table in [
        "--site-distances apart.csv",
        "--costs apart.csv",
        "--sites sites.csv --site-distances apart.csv",
    ] {
        assert_best(&desk, &format!("{table} {flags}"), 8.0, &["B", "C"]);
    }
}

#[test]
fn backup_serves_everyone_and_then_the_most_twice() {
    assert_best(
        &plain(),
        &format!("{POINTS} --objective backup --max-distance 5 --open 2"),
        30.0,
        &["A", "B"],
    );
    assert_best(
        &plain(),
        &format!("{POINTS} --objective backup --max-distance 3 --open 2 --require A"),
        0.0,
        &["A", "C"],
    );
}

#[test]
fn a_market_is_shared_by_attraction_and_decay() {
    let desk = line(",status,attraction", [",candidate,1", ",competitor,2", ",candidate,1"]);
    let flags = format!("{POINTS} --objective market-share --open 1 --decay");
    let captured = 10.0 * 0.6 + 20.0 / 7.0 + 5.0 * 5.0 / 23.0;
    assert_best(&desk, &format!("{flags} power:1"), captured, &["A"]);
    // Every draw underflows, and each client goes wholly to its nearest site.
    assert_best(&desk, &format!("{flags} exponential:0.0001"), 10.0, &["A"]);
    assert_best(&desk, &format!("{POINTS} --open 1"), 115.0, &["A"]);
}

#[test]
fn the_best_sets_are_listed_with_what_they_share() {
    let (desk, flags) = (plain(), format!("{POINTS} --open 2 --forbid C --best 5"));
    assert_eq!(
        desk.json(0, &format!("solve {flags}"))["alternatives"],
        json!([{"objective": 55.0, "open": ["A", "B"]}])
    );
    let flags = format!("{POINTS} --open 2 --distance-power 2 --best 2");
    let answer = assert_best(&desk, &flags, 115.0, &["B", "C"]);
    assert_eq!(answer["alternatives"][1], json!({"objective": 155.0, "open": ["A", "B"]}));
    assert_eq!(answer["shared_sites"], json!(["B"]));
    assert_mentions(
        &desk.run(0, &format!("solve {flags}")).out,
        &["155  with A; without C", "all of them: B"],
    );
}

#[test]
fn what_does_not_combine_is_refused_by_name() {
    let cases = [
        ("--decay linear:1..5", "not to the cost objective"),
        ("--objective coverage --decay power:2", "market-share only"),
        ("--objective coverage --decay linear:5..1", "must be below"),
        ("--objective center --distance-power 2", "not to the center objective"),
        ("--objective market-share --capacity 5", "does not combine with capacities"),
        ("--objective dispersion --service-level 50%@5", "does not combine with a service level"),
        ("--objective backup --sites-in-reach 2", "does not combine with more than one site"),
        ("--best 2 --method adi-sinha", "cannot take --best"),
        ("--site-distances sites.csv", "needs --min-spacing"),
    ];
    for (flags, cause) in cases {
        assert_mentions(
            &plain().run(2, &format!("solve {POINTS} --max-open 2 --min-open 2 {flags}")).err,
            &[cause],
        );
    }
    let export = format!("export {POINTS} --open 2 --objective dispersion --to model.mps");
    assert_mentions(&plain().run(2, &export).err, &["the dispersion objective"]);
}

#[test]
fn each_ward_gets_its_floor_or_hears_of_the_best_one() {
    let (desk, by) = (plain(), "--service-level-by ward --service-level");
    let answer = assert_best(
        &desk,
        &format!("{POINTS} --open 2 --forbid B {by} 30%@1 --best 2"),
        75.0,
        &["A", "C"],
    );
    assert_eq!(
        answer["floors"][0],
        json!({"district": "E", "within": 1.0, "least": 0.3, "share": 1.0})
    );
    let flags = format!(
        "{POINTS} --open 2 --objective coverage --max-distance 1 {by} 30%@1 --nearest --best 3"
    );
    let answer = assert_best(&desk, &flags, 25.0, &["B", "C"]);
    assert_eq!(answer["alternatives"][1], json!({"objective": 15.0, "open": ["A", "C"]}));
    assert_eq!((answer["alternatives"].get(2), &answer["shared_sites"]), (None, &json!(["C"])));
    desk.infeasible(
        &format!("{POINTS} --open 2 {by} 80%@1"),
        &["the best floor is 66.66%", "short in W"],
    );
    assert_best(
        &desk,
        &format!("{POINTS} --open 2 --service-level 85%@1 --service-level 100%@5"),
        55.0,
        &["A", "B"],
    );
    desk.infeasible(
        &format!("{POINTS} --open 2 --service-level 85%@1 --service-level 100%@3"),
        &["at most 71.42%"],
    );
}

/// Under `center` every trip costs nothing, and under a steep decay far ones cost the same.
#[test]
fn floors_with_the_nearest_site_are_solved_where_trips_tie_in_cost() {
    let desk = Desk::with(&[
        ("sites", "id,x,y A,14,9 B,26,30 C,12,12"),
        ("clients", "x,y,ward 27,9,N 3,11,N 24,14,S 1,12,E 20,7,N 6,6,N 20,29,E 14,9,S"),
    ]);
    let rules = "--sites sites.csv --clients clients.csv --open 3 --nearest --service-level 100%@15 \
                 --service-level-by ward";
    desk.optimum(&format!("{rules} --objective coverage --decay exponential:0.01"), 1.0);
    desk.optimum(&format!("{rules} --objective center --sites-in-reach 2"), 13.0);
}

#[test]
fn distances_between_sites_need_ids() {
    let desk = Desk::with(&[("towns", "id,x,y A,0,0 B,5,0"), ("between", "0,1.5 1.5,0")]);
    for tables in ["", "--sites towns.csv", "--clients towns.csv"] {
        let line =
            format!("solve {tables} --site-distances between.csv --objective dispersion --open 2");
        assert_mentions(&desk.run(2, &line).err, &["between.csv: it needs the sites' ids"]);
    }
}

#[test]
fn distances_between_sites_are_matched_and_completed_as_costs_are() {
    let desk = Desk::with(&[("sites", "id Ash Böle Cray")]);
    let line = "--sites sites.csv --site-distances between.csv --objective dispersion --open 2";
    desk.write("between", "site,ASH,Bo\u{308}le,Cray ASH,0,4,9 Bo\u{308}le,,0,6 Cray,,,0");
    assert_eq!(desk.optimum(line, 9.0)["open"], serde_json::json!(["Ash", "Cray"]));
    desk.write("between", "site,Ash,Böle,Cray Ash,0,4,9 Böle,0,0,6 Cray,0,0,0");
    for line in [line, "--costs between.csv --open 1"] {
        assert_mentions(&desk.run(2, &format!("solve {line}")).err, &["all 0", "both ways"]);
    }
}
