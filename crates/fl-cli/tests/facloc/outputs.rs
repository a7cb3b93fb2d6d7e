//! `--out`, `sweep`, `export` and `completions`.

use serde_json::{Value, json};

use crate::desk::{Desk, TABLES, assert_close, assert_mentions};

#[test]
fn out_writes_the_answer_that_it_prints() {
    let desk = Desk::with(&[("towns", "id,lat,lon a,40,-3 b,41,-3 c,42,-3")]);
    let printed = desk.run(0, "solve --clients towns.csv --open 1 --json --out plan");
    assert_eq!(desk.read("plan/plan.json"), printed.out);
    let files = std::fs::read_dir(desk.path("plan")).unwrap();
    let mut names: Vec<_> = files.map(|file| file.unwrap().file_name()).collect();
    names.sort();
    let expected = ".facloc.json assignments.csv clients.csv cost_to_serve.csv plan.geojson plan.gpkg plan.json plan.xlsx report.html sites.csv unserved.csv";
    assert_eq!(names.join(" ".as_ref()), expected);
}

#[test]
fn no_input_is_overwritten() {
    let desk = Desk::depots();
    let sites = desk.read("sites.csv");
    assert_mentions(&desk.run(2, &format!("solve {TABLES} --out .")).err, &["is an input"]);
    assert_eq!(desk.read("sites.csv"), sites);
    assert!(!desk.path("plan.json").exists());

    desk.run(0, &format!("solve {TABLES} --out plan"));
    desk.run(2, &format!("solve {TABLES} --start plan/plan.json --out plan"));
}

#[test]
fn a_sweep_agrees_with_solves_of_each_count() {
    let desk = Desk::depots();
    let answer = desk.json(0, &format!("sweep {TABLES} --open 0..99 --out sweep"));
    let steps = answer["sweep"].as_array().unwrap();
    assert_eq!(
        steps.iter().map(|step| step["sites"].clone()).collect::<Value>(),
        json!([0, 1, 2, 3])
    );
    assert_eq!(steps[0]["status"], "infeasible");
    for (count, optimum) in [(1, 50.0), (2, 35.0), (3, 65.0)] {
        assert_close(&steps[count]["objective"], optimum);
        desk.optimum(&format!("{TABLES} --open {count}"), optimum);
    }
    assert_mentions(&desk.read("sweep/sweep.csv"), &["\n0,infeasible,,", "\n2,optimal,35,"]);
    assert_mentions(&desk.read("sweep/sweep.svg"), &["<svg", "Total cost"]);
    assert_mentions(&desk.run(0, &format!("sweep {TABLES} --open 1..3")).out, &["-15", "opens 2"]);
}

#[test]
fn a_sweep_without_a_plan_says_why() {
    let desk = Desk::depots();
    let printed = desk.run(3, &format!("sweep {TABLES} --capacity 1 --open 1..3"));
    assert_mentions(&printed.out, &["demand 10 exceeds capacity 3"]);
    desk.run(2, &format!("sweep {TABLES} --open 3..1"));
}

#[test]
fn export_takes_the_format_from_the_name() {
    let desk = Desk::depots();
    for (name, word) in [("model.mps", "ENDATA"), ("model.lp", "Minimize")] {
        assert_eq!(desk.run(0, &format!("export {TABLES} --to {name}")).out, "");
        assert_mentions(&desk.read(name), &[word]);
    }
    assert_mentions(&desk.run(2, &format!("export {TABLES} --to model.txt")).err, &[".mps"]);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Desk::with(&[]).run(0, &format!("completions {shell}")).out;
        assert_mentions(&script, &["sweep", "single-source"]);
    }
}

#[test]
fn the_workbook_holds_the_plan_with_its_ids_as_text() {
    let desk = Desk::with(&[("towns", "id,x,y 007,0,0 =Écija,1,0 1e3,5,0")]);
    desk.run(0, "solve --clients towns.csv --open 1 --out plan");
    let line = "check --clients towns.csv --open 1 --no-compare --plan plan/plan.xlsx#assignments";
    let checked = desk.json(0, line);
    assert_eq!((&checked["open"], &checked["objective"]), (&json!(["=Écija"]), &json!(5.0)));
}

#[test]
fn a_folder_that_cannot_be_made_is_found_before_the_search() {
    let (desk, folder) = (Desk::depots(), "long".repeat(100));
    for command in ["solve", "sweep --open 1..2"] {
        let printed = desk.run(1, &format!("{command} {TABLES} --out new/{folder}"));
        assert_mentions(&printed.err, &["cannot write new/long"]);
        assert_eq!(printed.out, "");
    }
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 3);
}

#[test]
fn no_id_can_drive_or_reorder_the_terminal() {
    let id = "a\u{202e}b\u{1b}c\u{9b}d\u{2066}é";
    let desk = Desk::with(&[("towns", &format!("id,x,y {id},0,0 far,9,0"))]);
    desk.write("today", "site far");
    for (status, line) in [
        (0, "solve --open 2"),
        (0, "solve --open 2 --json"),
        (3, "check --plan today.csv --max-distance 1"),
        (3, "check --plan today.csv --max-distance 1 --json"),
    ] {
        let printed = desk.run(status, &format!("{line} --clients towns.csv"));
        let text = printed.out + &printed.err;
        assert_mentions(&text, &["202e", "é"]);
        assert!(!text.contains(['\u{202e}', '\u{1b}', '\u{9b}', '\u{2066}']), "{text}");
    }
    assert_eq!(desk.json(0, "solve --clients towns.csv --open 2")["open"][0], id);
}
