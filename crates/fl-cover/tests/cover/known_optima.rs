//! Problems large enough for cuts, restarts and trees. Their optima are HiGHS's.

use std::collections::HashMap;

use fl_core::{
    Client, Distances, Metric, Objective, Point, Problem, ProblemBuilder, Site, Sourcing, Status,
};

use crate::solve;

type Row = HashMap<String, f64>;

fn table(case: &str, name: &str) -> Vec<Row> {
    let path = format!("{}/tests/cover/cases/{case}/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let (header, rows) = text.split_once('\n').unwrap();
    let row = |line: &str| -> Row {
        let cells = header.trim().split(',').zip(line.trim().split(','));
        cells.filter_map(|(name, cell)| Some((name.into(), cell.parse().ok()?))).collect()
    };
    rows.lines().map(row).collect()
}

fn case(name: &str, reach: Option<f64>) -> ProblemBuilder {
    let (sites, clients) = (table(name, "sites"), table(name, "clients"));
    let points = |rows: &[Row]| -> Vec<Point> {
        rows.iter().map(|row| Point::new(row["x"], row["y"])).collect()
    };
    let distances = Distances::from_points(points(&sites), points(&clients), Metric::Euclidean);
    let site = |row: &Row| {
        let figure = |name: &str| row.get(name).copied();
        Site::new(figure("fixed_cost").unwrap_or(0.0))
            .with_capacity(figure("capacity"))
            .with_min_load(figure("min_load").unwrap_or(0.0))
    };
    let client =
        |row: &Row| Client::new(row.get("demand").copied().unwrap_or(1.0)).with_max_distance(reach);
    Problem::builder(
        sites.iter().map(site).collect(),
        clients.iter().map(client).collect(),
        distances,
    )
}

/// Then it is cut short at several points, under the audit of the optimal plan.
fn assert_proves(builder: ProblemBuilder, optimum: f64) {
    let problem = builder.build().unwrap();
    let outcome = solve(&problem, None, 0, u64::MAX);
    assert_eq!(outcome.status(), Status::Optimal);
    assert!(outcome.objective().unwrap() <= optimum * (1.0 + 1.1e-6), "{:?}", outcome.objective());
    let cut_short =
        [5, 6, 7, 8].map(|power| solve(&problem, outcome.plan(), 1, 3 * 10u64.pow(power)));
    for outcome in cut_short.iter().chain([&outcome]) {
        assert!(outcome.objective().is_none_or(|found| found >= optimum * (1.0 - 1e-7)));
        assert!(outcome.bound().is_none_or(|bound| bound <= optimum * (1.0 + 1e-7)));
    }
}

#[test]
fn covering() {
    assert_proves(case("weighted-cover-600", Some(6.0)).rate(0.0), 13921.0);
    assert_proves(case("set-cover-1000", Some(6.0)).objective(Objective::FewestSites), 101.0);
}

#[test]
fn center() {
    assert_proves(case("center-500", None).objective(Objective::Center).open(30), 11.695142);
}

#[test]
fn short_reach_with_loads() {
    assert_proves(case("single-min-loads", Some(35.0)).sourcing(Sourcing::Single), 48878.6405);
    let rural = case("rural-min-loads", Some(7.0));
    assert_proves(rural.map_clients(|_, client| client.with_penalty(100.0)), 354930.522);
    assert_proves(case("twelve-regions", Some(200.0)), 550662.604);
}
