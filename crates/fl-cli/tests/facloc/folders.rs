//! An output folder knows which files are ours.

use std::fs;

use crate::desk::{Desk, assert_mentions, rows};

const GLOBE: &str = "--clients globe.csv --open 1";
const PLANE: &str = "--clients plane.csv --open 1";

fn desk() -> Desk {
    let desk = Desk::with(&[
        ("globe", "id,lat,lon a,40,-3 b,41,-3"),
        ("ports", "id,lat,lon U,40,-3"),
        ("plane", "id,x,y a,400,300 b,410,300"),
    ]);
    study(&desk, &["a", "b"]);
    desk
}

fn study(desk: &Desk, names: &[&str]) {
    let scenarios = String::from_iter(names.iter().map(|name| format!("[scenarios.{name}]\n")));
    fs::write(desk.path("study.toml"), format!("clients = 'plane.csv'\nopen = 1\n{scenarios}"))
        .unwrap();
}

fn listing(desk: &Desk, folder: &str) -> String {
    let files = fs::read_dir(desk.path(folder)).unwrap();
    let mut names = Vec::from_iter(files.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.retain(|name| name != ".facloc.json");
    names.sort();
    names.join(" ")
}

#[test]
fn a_file_of_the_users_is_refused_before_the_search_and_kept() {
    for (command, name) in [
        (&*format!("solve {GLOBE}"), "sites.csv"),
        (&format!("solve {GLOBE}"), "report.html"),
        (&format!("sweep {PLANE}"), "sweep.csv"),
        ("run study.toml", "comparison.csv"),
        ("run study.toml", "b/sites.csv"),
        ("generate limited-distance --points 5", "clients.csv"),
    ] {
        let desk = desk();
        fs::create_dir(desk.path("b")).unwrap();
        fs::write(desk.path(name), "mine").unwrap();
        let before = listing(&desk, "");
        let printed = desk.run(2, &format!("{command} --out ."));
        assert_mentions(&printed.err, &[name, "will not be overwritten"]);
        assert_eq!((&*printed.out, &*desk.read(name), listing(&desk, "")), ("", "mine", before));
    }
}

#[test]
fn a_file_that_was_edited_is_the_users() {
    let desk = desk();
    desk.run(0, &format!("solve {GLOBE} --suppliers ports.csv --out plan"));
    // The same length, and only one letter changed.
    let edit = |name: &str| fs::write(desk.path(name), desk.read(name).replacen("site", "Site", 1));
    edit("plan/shipments.csv").unwrap();
    desk.run(0, &format!("solve {GLOBE} --out plan"));
    assert_mentions(&desk.read("plan/shipments.csv"), &["Site"]);
    edit("plan/assignments.csv").unwrap();
    let printed = desk.run(2, &format!("solve {GLOBE} --out plan"));
    assert_mentions(&printed.err, &["assignments.csv has been changed since"]);
}

#[test]
fn nothing_is_left_of_the_run_that_is_replaced() {
    let desk = desk();
    desk.run(0, &format!("solve {GLOBE} --suppliers ports.csv --out first"));
    desk.run(0, &format!("sweep {GLOBE} --out first"));
    desk.write("first/notes", "mine");
    fs::rename(desk.path("first"), desk.path("out")).unwrap();
    desk.run(0, &format!("solve {PLANE} --out out"));
    let sweep = "sweep.csv sweep.json sweep.svg";
    let plan = "plan.gpkg plan.json plan.xlsx report.html sites.csv";
    assert_eq!(
        listing(&desk, "out"),
        format!(
            "assignments.csv clients.csv cost_to_serve.csv notes.csv {plan} {sweep} unserved.csv"
        )
    );

    desk.run(0, "run study.toml --out out");
    study(&desk, &["a"]);
    desk.run(0, "run study.toml --out out");
    let study = "report.html study.json study.xlsx";
    assert_eq!(listing(&desk, "out"), format!("a comparison.csv notes.csv {study} {sweep}"));
}

#[test]
fn an_input_is_not_removed_with_the_run_that_wrote_it() {
    let desk = desk();
    desk.run(0, "run study.toml --out out");
    desk.run(0, &format!("solve {PLANE} --start out/b/plan.json --out out"));
    assert_eq!(listing(&desk, "out/b"), "plan.json");
}

#[test]
fn a_record_reaches_nothing_outside_its_folder() {
    let desk = desk();
    desk.run(0, &format!("solve {GLOBE} --out plan"));
    fs::copy(desk.path("plan/plan.geojson"), desk.path("kept.geojson")).unwrap();
    let record = desk.read("plan/.facloc.json").replace("plan.geojson", "../kept.geojson");
    fs::write(desk.path("plan/.facloc.json"), record).unwrap();
    desk.run(0, &format!("solve {PLANE} --out plan"));
    assert!(desk.path("kept.geojson").exists());
}

#[cfg(unix)]
#[test]
fn a_full_temporary_folder_gives_one_message() {
    let desk = Desk::with(&[("towns", &rows("id,x,y", 230, |at| format!("t{at},{at},0")))]);
    let line = format!("{} matrix --clients towns.csv --to all.xlsx", env!("CARGO_BIN_EXE_facloc"));
    // A limit on a file's size fails a write as a full disk does.
    for setting in ["trap '' XFSZ; ulimit -f 64;", "TMPDIR=absent"] {
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(desk.path("")).args(["-c", &format!("{setting} {line}")]);
        let output = shell.output().unwrap();
        let printed = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{printed}");
        assert_mentions(printed.lines().last().unwrap(), &["all.xlsx", "is full", "TMPDIR"]);
        assert!(!printed.contains("panicked"), "{printed}");
        assert_eq!(listing(&desk, ""), "towns.csv");
    }
}
