use std::fs;

use fl_core::{Assignment, Outcome, Plan, Problem, StoppedBy, find_obvious_infeasibility};
use fl_io::{Answer, OutputFiles, read_plan};
use serde_json::{Value, json};

use crate::support::{Files, assert_refused, clients};

pub(crate) const FORMAT_1: &str = include_str!("../fixtures/plan-format-1.json");

/// The problem and the plan of [`FORMAT_1`].
pub(crate) fn example() -> (Problem, Plan) {
    let files = clients("id,lat,lon,demand,penalty\n08302,10,179,3,\n=1+1,20,-179,4,4.5")
        .sites("id,lat,lon,fixed_cost,capacity\nNorth,10,179,10,5\nSouth,5,170,99,")
        .costs(",08302,=1+1\nNorth,1,5\nSouth,2,2");
    (files.problem(), Plan::new([0], [Assignment::whole(0, 0), Assignment::new(0, 1, 0.5)]))
}

fn written(problem: &Problem, outcome: &Outcome) -> Files {
    let (files, mut set) = (Files::new(), OutputFiles::new([""; 0]));
    Answer::new(problem, outcome, "auto", 0.25).add_files(files.folder.path(), &mut set).unwrap();
    set.commit().unwrap();
    files
}

fn text(files: &Files, name: &str) -> String {
    fs::read_to_string(files.folder.path().join(name)).unwrap()
}

fn json(files: &Files, name: &str) -> Value {
    serde_json::from_str(&text(files, name)).unwrap()
}

#[test]
fn the_files_of_a_plan() {
    let (problem, plan) = example();
    let files =
        written(&problem, &Outcome::solved(&problem, plan, Some(32.0), StoppedBy::Proof).unwrap());
    let first: Value = serde_json::from_str(FORMAT_1).unwrap();
    for (field, value) in first.as_object().unwrap() {
        let mut value = value.clone();
        if field == "costs" {
            for part in ["handling", "inbound", "opening", "closing", "transfer"] {
                value[part] = json!(0.0);
            }
        }
        assert_eq!(json(&files, "plan.json")[field], value, "{field}");
    }
    assert_eq!(
        text(&files, "sites.csv"),
        "id,open,load,capacity,fixed_cost,lon,lat\nNorth,1,5,5,10,179,10\nSouth,0,0,,99,170,5\n"
    );
    assert_eq!(
        text(&files, "assignments.csv"),
        "site,client,share,amount,cost,distance\nNorth,08302,1,3,3,1\nNorth,'=1+1,0.5,2,10,5\n"
    );
    assert_eq!(text(&files, "unserved.csv"), "client,share,amount\n'=1+1,0.5,2\n");

    let features = &json(&files, "plan.geojson")["features"];
    let cut = json!([[[179.0, 10.0], [180.0, 15.0]], [[-180.0, 15.0], [-179.0, 20.0]]]);
    assert_eq!(features[1]["geometry"], json!({"type": "MultiLineString", "coordinates": cut}));
    let client = json!({
        "type": "Feature",
        "properties": {"kind": "client", "id": "=1+1", "demand": 4.0, "site": "North", "distance": 5.0, "served": 0.5,
        "nearest_site": "North", "nearest_distance": 5.0},
        "geometry": {"type": "Point", "coordinates": [-179.0, 20.0]},
    });
    assert_eq!((&features[3], &features[5]["properties"]["open"]), (&client, &json!(false)));
}

#[test]
fn an_infeasible_answer_has_a_reason_and_no_plan() {
    let problem = example().0.to_builder().open(3).build().unwrap();
    let files =
        written(&problem, &Outcome::infeasible(find_obvious_infeasibility(&problem).unwrap()));
    let answer = json(&files, "plan.json");
    assert_eq!(
        [&answer["status"], &answer["objective"], &answer["open"]],
        [&json!("infeasible"), &json!(null), &json!([])]
    );
    assert!(answer["reason"].as_str().unwrap().contains('3'));
    assert_eq!(text(&files, "assignments.csv").lines().count(), 1);
    assert_eq!(json(&files, "plan.geojson")["features"], json!([]));
    assert_refused(read_plan(files.folder.path().join("plan.json"), &problem), &["no plan in it"]);
}

#[test]
fn awkward_ids_stay_text_and_read_back() {
    let ids = [
        "=cmd()",
        "'=cmd()",
        "''=cmd()",
        "+1",
        "-1",
        "@a",
        "'quiet",
        "<b>&",
        "a,b;c",
        "\"q\"",
        "two\nlines",
        "=\"7\"",
        "007",
        "7",
        "site",
        "Total",
        "# 1",
        "[x]",
        "日本",
    ];
    let table: String = ids.iter().map(|_| "0,0\n").collect();
    let draft = clients(format!("x,y\n{table}")).problem().to_builder();
    let problem = draft.site_ids(ids).client_ids(ids).build().unwrap();
    let plan = Plan::new(
        0..ids.len(),
        (0..ids.len()).map(|at| Assignment::whole(at, (at + 1) % ids.len())),
    );
    let files =
        written(&problem, &Outcome::solved(&problem, plan.clone(), None, StoppedBy::Time).unwrap());
    let read = |name| read_plan(files.folder.path().join(name), &problem).unwrap();
    assert_eq!([read("plan.json").plan(), read("assignments.csv").plan()], [&plan; 2]);
    assert_eq!(read("sites.csv").plan().open(), plan.open());
    for name in ["sites.csv", "assignments.csv"] {
        for row in csv::Reader::from_path(files.folder.path().join(name)).unwrap().records() {
            assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
        }
    }
}
