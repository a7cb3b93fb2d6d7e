//! Districts and population grids on the pages.
#![cfg(unix)]

use std::fs;

use serde_json::json;

use crate::browser_saved::opened;
use crate::desk::{Desk, assert_mentions, workspace};
use crate::explorer::Explorer;
use crate::reader::Reader;

const TOWN: &str = "--clients people.tif --cell-size 1km --sites clinics.csv --zones districts.geojson \
                    --bands 3,6 --objective coverage --max-distance 6";

fn town() -> Desk {
    let desk = Desk::with(&[]);
    for name in ["people.tif", "clinics.csv", "districts.geojson"] {
        fs::copy(workspace().join("data/town").join(name), desk.path(name)).unwrap();
    }
    desk
}

#[test]
#[ignore = "needs Chromium"]
fn districts_are_ranked_and_shaded_alike_and_their_names_stay_text() {
    let desk = town();
    let zones = desk.read("districts.geojson").replace("Eastfen", "<img src=x onerror=alert(1)>");
    fs::write(desk.path("districts.geojson"), zones).unwrap();
    let answer = desk.json(0, &format!("solve {TOWN} --add 1 --out plan"));
    let mut by = answer["access"]["by"].as_array().unwrap().clone();
    by.sort_by(|a, b| a["served"].as_f64().partial_cmp(&b["served"].as_f64()).unwrap());
    let mut reader = opened(&desk, "plan/report.html");
    let names = reader.0.evaluate(
        "[...document.querySelectorAll('.ranked tbody bdi')].map((it) => it.textContent)",
    );
    assert_eq!(names, json!(Vec::from_iter(by.iter().map(|row| &row["value"]))));
    // Each rank stands in the outline of its own district, which has the colour of its row.
    let is_alike = "[...document.querySelectorAll('.ranked tbody tr')].map((row, at) => {
        const { x, y } = document.querySelectorAll('.sketch text')[at];
        const point = new DOMPoint(x.baseVal[0].value, y.baseVal[0].value);
        const area = [...document.querySelectorAll('.area')].find((area) => area.isPointInFill(point));
        return area.textContent.startsWith(row.cells[0].textContent)
            && getComputedStyle(area).fill === row.querySelector('.swatch').style.background;
    })";
    assert_eq!(reader.0.evaluate(is_alike), json!(vec![true; 5]));
    assert_mentions(&reader.text(".ranked"), &["Within 3 km", "Everyone\t26,779"]);
    let year = reader.0.evaluate("String(new Date().getFullYear())");
    assert_mentions(&reader.text("#facts"), &["Made on", year.as_str().unwrap()]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_grid_is_drawn_as_cells_that_meet_and_can_be_pointed_at() {
    let desk = Desk::with(&[]);
    let grid = workspace().join("crates/fl-io/tests/fixtures/rasters/degrees.tif");
    fs::copy(grid, desk.path("people.tif")).unwrap();
    desk.run(
        0,
        "solve --clients people.tif --cell-size 460m --candidates-every 9km --open 1 --out plan",
    );
    let mut reader = opened(&desk, "plan/report.html");
    // Dots would leave the pale ground between them.
    let pale = "(() => {
        const { data } = canvas.getContext('2d').getImageData(canvas.width / 2 - 150, 60, 300, 120);
        return data.filter((value, at) => at % 4 === 0 && value > 205).length / (300 * 120);
    })()";
    assert_eq!(reader.0.evaluate(pale), 0);
    let corner = reader.0.evaluate("canvas.getBoundingClientRect().toJSON()");
    let at = |side: &str| corner[side].as_f64().unwrap();
    reader.click((at("left") + at("width") / 2.0 + 3.0, at("top") + 95.0));
    assert_mentions(&reader.text("#tooltip"), &["Demand", "Served from cell-"]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_study_and_the_live_page_show_the_districts() {
    let desk = town();
    let study = "clients = 'people.tif'\nsites = 'clinics.csv'\nzones = 'districts.geojson'\nbands = [3]\n\
                 objective = 'coverage'\nmax-distance = 6\n[scenarios.today]\nadd = 0\n[scenarios.all]\nadd = 16";
    fs::write(desk.path("study.toml"), study).unwrap();
    desk.run(0, "run study.toml --out out");
    let mut reader = opened(&desk, "out/report.html");
    assert_mentions(&reader.text(".by-district tbody tr"), &["0%", "100%", " km"]);
    assert_mentions(&reader.text("#side-by-side"), &["Within 3 km"]);

    let explorer = Explorer::start(desk.command(&format!("explore {TOWN} --add 0")));
    let mut reader = Reader::at(&explorer.address, 1300);
    let before = reader.text(".ranked tfoot");
    reader.fill("[name=max-distance]", "0");
    reader.press("Enter", 0);
    reader.headline();
    assert_ne!(reader.text(".ranked tfoot"), before);
}
