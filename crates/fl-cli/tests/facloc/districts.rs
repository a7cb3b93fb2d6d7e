//! Access by band and by district, and the zones that give districts.

use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, assert_mentions};

const COVERAGE: &str = "--objective coverage --max-distance 10";

/// Old is open. North is 1 and 8 from it; South is 109 and 130 from it, and 9 and 30 from New.
fn county() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y,status Old,0,0,existing New,100,0,candidate"),
        (
            "clients",
            "id,x,y,demand,District A,1,0,10,North B,109,0,30,South C,8,0,20,north D,130,0,40,South",
        ),
    ])
}

fn bands(shares: [f64; 2]) -> Value {
    json!([{ "within": 8.0, "share": shares[0] }, { "within": 30.0, "share": shares[1] }])
}

fn by(answer: &Value, field: &str) -> Value {
    answer["access"]["by"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

fn squeezed(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn every_task_gives_the_bands_and_the_districts() {
    let (desk, asked) = (county(), format!("{POINTS} {COVERAGE} --bands 30,8 --by district"));
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\nobjective = 'coverage'\nmax-distance = 10\n\
                 bands = [8, 30]\nby = 'district'\n[scenarios.today]\nadd = 0\n[scenarios.more]\nadd = 1";
    fs::write(desk.path("study.toml"), study).unwrap();
    let run = desk.json(0, "run study.toml --out study");
    let sweep = desk.json(0, &format!("sweep {asked} --add 0..1 --out sweep"));
    let solved = desk.json(0, &format!("solve {asked} --add 1 --out plan"));
    let checked = desk.json(0, &format!("check {asked} --plan plan/plan.json"));
    for answer in [&solved, &checked, &run["scenarios"][1], &sweep["sweep"][1]] {
        assert_eq!(answer["access"]["bands"], bands([0.3, 1.0]));
        assert_eq!(by(answer, "column"), json!(["district", "district"]));
        assert_eq!(by(answer, "value"), json!(["North", "South"]));
        assert_eq!(by(answer, "served"), json!([1.0, 30.0 / 70.0]));
        assert_eq!(by(answer, "mean"), json!([170.0 / 30.0, 21.0]));
        assert_eq!(by(answer, "bands"), json!([bands([1.0, 1.0]), bands([0.0, 1.0])]));
    }
    assert_mentions(
        &desk.read("plan/access.csv"),
        &["within_8,within_30\n", "district,South,70,21,30,30,30,"],
    );
    assert_mentions(&desk.read("sweep/sweep.csv"), &["within_8,within_30\n", ",0.3,0.3\n"]);
    assert_mentions(&desk.read("sweep/sweep-access.csv"), &["0,district,South,70,121,"]);
    assert_mentions(&desk.read("study/comparison.csv"), &["within_8,within_30\n", ",0.3,1\n"]);

    let summary = squeezed(&desk.run(0, &format!("solve {asked} --add 1")).out);
    assert_mentions(
        &summary,
        &["30% within 8, 100% within 30", "Within 30 South 70 21 30 30 30 42.8% 0% 100% North"],
    );
    for line in ["run study.toml", &format!("sweep {asked} --add 0..1")] {
        assert_mentions(
            &squeezed(&desk.run(0, line).out),
            &["Served by district", "South 0% 42.8% North 100% 100%"],
        );
    }
}

#[test]
fn a_column_follows_the_clients_as_they_are_summed_or_left_out() {
    let desk = county();
    let weights = |flags: &str| {
        let answer = desk.json(0, &format!("solve {POINTS} --by District {flags}"));
        (by(&answer, "value"), by(&answer, "weight"))
    };
    assert_eq!(weights("--cell-size 1000"), (json!(["North", "South"]), json!([30.0, 70.0])));
    assert_eq!(weights("--max-distance 8 --skip-unreachable"), (json!(["North"]), json!([30.0])));
    desk.write("clients", "id,x,y,demand,District A,1,0,1,7 B,2,0,2, A,1,0,4,7 C,,,8,9");
    assert_eq!(weights("--sum-repeated --skip-unplaced"), (json!(["7", null]), json!([5.0, 2.0])));

    desk.write("clients", "id,x,y,demand,District A,1,0,1,7 A,1,0,4,8");
    let refused = desk.run(2, &format!("solve {POINTS} --by District --sum-repeated")).err;
    assert_mentions(&refused, &["line 2", r#"have "7" and "8" as their "District""#]);
    let refused = desk.run(2, &format!("solve {POINTS} --by zone --sum-repeated")).err;
    assert_mentions(&refused, &[r#"--by asks for a column "zone""#, "District", "--zones"]);
}

#[test]
fn zones_name_the_clients_and_what_is_in_doubt_is_said() {
    let desk = county();
    let write = |zones: &[(&str, [i32; 2])]| {
        let row = |(name, [west, east]): &(&str, [i32; 2])| {
            format!("Shire,{name},\"POLYGON(({west} -5,{east} -5,{east} 5,{west} 5,{west} -5))\"\n")
        };
        let rows: String = zones.iter().map(row).collect();
        fs::write(desk.path("zones.csv"), format!("NAME_1,NAME_2,wkt\n{rows}")).unwrap();
    };
    let line = format!("solve {POINTS} --zones zones.csv --by Zone");
    // C is on the border of the first two, and D on the outer edge of the last.
    write(&[("West", [0, 8]), ("Mid", [8, 20]), ("East", [100, 130])]);
    let answer = desk.json(0, &line);
    assert_eq!(by(&answer, "value"), json!(["East", "Mid", "West"]));
    assert_eq!(
        (by(&answer, "weight"), &answer["warnings"]),
        (json!([70.0, 20.0, 10.0]), &json!([]))
    );
    assert_eq!(
        by(&desk.json(0, &format!("{line} --zone-columns name=NAME_1")), "weight"),
        json!([100.0])
    );

    write(&[("West", [0, 20]), ("East", [100, 120])]);
    let answer = desk.json(0, &line);
    assert_eq!(by(&answer, "value"), json!(["East", "West", null]));
    assert_mentions(
        answer["warnings"][0].as_str().unwrap(),
        &["line 5", "none of the zones", "1 of 4"],
    );
    write(&[("West", [0, 20]), ("All", [0, 140])]);
    assert_mentions(&desk.run(2, &line).err, &["line 2", r#"both "West" and "All""#]);
    write(&[("Away", [500, 520])]);
    assert_mentions(&desk.run(2, &line).err, &["no client lies in any"]);
    assert_mentions(&desk.run(2, &format!("solve {POINTS} --zones sites.csv")).err, &["polygons"]);
}

#[test]
fn a_plan_says_how_many_it_sends_past_a_nearer_site() {
    let desk = Desk::with(&[
        ("sites", "id,x,y Town,0,0 Rural,20,0"),
        ("clients", "id,x,y,demand A,0,0,60 B,5,0,40 C,20,0,10"),
    ]);
    let line = format!("solve {POINTS} --open 2 --single-source");
    let answer = desk.json(0, &format!("{line} --min-load 50"));
    assert_eq!(answer["access"]["past_nearest"], 40.0);
    assert_mentions(answer["warnings"][0].as_str().unwrap(), &["40 of the weight of 110"]);
    let for_goods = desk.run(0, &format!("{line} --min-load 50 --fixed-cost 1"));
    assert_mentions(&for_goods.out, &["40 is sent past a nearer open site"]);
    assert_eq!(desk.json(0, &line)["warnings"], json!([]));
}
