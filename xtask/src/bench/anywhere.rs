//! Several sites anywhere, against Cooper's method and against the best choice among clients.

use std::fmt::Write;

use anyhow::Result;
use fl_core::{Metric, Point};
use fl_testkit::Towns;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Bench;
use super::engine::without_reference;
use super::facloc::{Facloc, Timing};
use super::sheet::{Sheet, rounded};
use crate::files::write_whole;
use crate::table::fixed;

const COOPER_STARTS: usize = 100;
const CANDIDATES: usize = 1000;

/// A place and its demand.
type Client = (Point, f64);

/// What a plan is set against.
#[derive(Clone, Copy)]
enum Yardstick {
    Cooper,
    /// The engine's best, in as long again, among some of the clients' own places.
    Candidates,
}

struct Case {
    name: String,
    clients: usize,
    seed: u64,
    sites: usize,
    /// Each new site's, as a multiple of its even share of the demand.
    capacity: Option<f64>,
    limit: f64,
    yardstick: Yardstick,
}

fn cases() -> Vec<Case> {
    let case = |clients: usize, seed, sites, limit, yardstick| {
        let name = format!("{clients}x{sites}-{seed}");
        Case { name, clients, seed, sites, capacity: None, limit, yardstick }
    };
    let small = |seed| case(600, seed, 8, 20.0, Yardstick::Cooper);
    let capacitated = Case {
        name: "600x8-1-capacitated".into(),
        capacity: Some(1.1),
        yardstick: Yardstick::Candidates,
        ..small(1)
    };
    let large = |seed| case(100_000, seed, 20, 10.0, Yardstick::Candidates);
    vec![small(1), small(2), small(3), capacitated, large(1), large(2)]
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let columns =
        ["Instance", "Objective", "Gap %", "Seconds", "Seconds to 1%", "Against", "Better by %"];
    let mut sheet = Sheet::new("anywhere", columns);
    for case in cases() {
        if bench.selects(&case.name) {
            let row = seeded(bench, &case)?;
            sheet.push(bench, row)?;
        }
    }
    for sites in [5, 10, 15, 20, 25, 30, 35, 40, 45, 50] {
        let name = format!("u1060-{sites}");
        if bench.selects(&name) {
            let facloc = Facloc::new(bench, &bench.data()?)?;
            let arguments = format!("tsplib/u1060.tsp --rounding none --anywhere --open {sites}");
            let (_, mut row) = place(bench, &facloc, &name, arguments, 60.0)?;
            row.extend([String::new(), String::new()]);
            sheet.push(bench, row)?;
        }
    }
    sheet.print();
    Ok(())
}

/// One run to a proof or the time limit, and one to 1%.
fn place(
    bench: &mut Bench,
    facloc: &Facloc,
    name: &str,
    arguments: String,
    limit: f64,
) -> Result<(Timing, Vec<String>)> {
    let instance = without_reference(name, arguments);
    let whole = facloc.solve(bench, &instance, "", limit)?;
    let rough = facloc.solve(bench, &instance, "--gap 0.01", limit)?;
    let is_within = rough.answer.gap.is_some_and(|gap| gap <= 0.01);
    let row = vec![
        name.into(),
        whole.answer.objective.map_or("none".into(), |objective| fixed(objective, 1)),
        whole.answer.gap.map_or("none".into(), |gap| fixed(100.0 * gap, 4)),
        rounded(whole.seconds),
        if is_within { rounded(rough.seconds) } else { "missed".into() },
    ];
    Ok((whole, row))
}

fn seeded(bench: &mut Bench, case: &Case) -> Result<Vec<String>> {
    let random = &mut ChaCha8Rng::seed_from_u64(case.seed);
    let clients = draw(case.clients, case.seed.is_multiple_of(2), random);
    let folder = format!("anywhere-{}", case.name);
    for (file, rows) in
        [("clients", &clients[..]), ("sites", &clients[..CANDIDATES.min(clients.len())])]
    {
        let is_of_clients = file == "clients";
        let mut text = String::from(if is_of_clients { "x,y,demand\n" } else { "x,y\n" });
        for (Point { x, y }, demand) in rows {
            match is_of_clients {
                true => writeln!(text, "{x},{y},{demand}")?,
                false => writeln!(text, "{x},{y}")?,
            }
        }
        write_whole(&bench.out.join(format!("{folder}/{file}.csv")), text.as_bytes())?;
    }
    let share = clients.iter().map(|client| client.1).sum::<f64>() / case.sites as f64;
    let capacity =
        case.capacity.map(|multiple| format!(" --capacity {}", (multiple * share).round()));
    let shared = format!(
        "--clients {folder}/clients.csv --open {}{}",
        case.sites,
        capacity.unwrap_or_default()
    );
    let facloc = Facloc::new(bench, &bench.out)?;
    let (ours, mut row) =
        place(bench, &facloc, &case.name, format!("{shared} --anywhere"), case.limit)?;
    let (against, theirs) = match case.yardstick {
        Yardstick::Cooper => {
            let starts = (0..COOPER_STARTS).map(|_| cooper(&clients, case.sites, random));
            (format!("Cooper, {COOPER_STARTS} starts"), starts.reduce(f64::min))
        }
        Yardstick::Candidates => {
            let listed =
                without_reference(&case.name, format!("{shared} --sites {folder}/sites.csv"));
            let found = facloc.solve(bench, &listed, "", case.limit)?.answer;
            let gap = found.gap.map_or("no".into(), |gap| format!("{}%", fixed(100.0 * gap, 2)));
            (format!("{} places, {gap} gap", CANDIDATES.min(case.clients)), found.objective)
        }
    };
    if let Some((bound, theirs)) = ours.answer.bound.zip(theirs)
        && theirs < bound * (1.0 - 1e-9)
    {
        bench
            .faults
            .push(format!("{}: {against} found {theirs}, below the bound {bound}", case.name));
    }
    let lead =
        ours.answer.objective.zip(theirs).map(|(ours, theirs)| 100.0 * (1.0 - ours / theirs));
    row.extend([against, lead.map_or("none".into(), |lead| fixed(lead, 3))]);
    Ok(row)
}

/// Spread evenly over a square, or else with most of them in towns.
fn draw(count: usize, has_towns: bool, random: &mut ChaCha8Rng) -> Vec<Client> {
    let towns: Vec<Point> = (0..30).map(|_| Towns::anywhere(random)).collect();
    let client = |_| {
        let town = towns.choose(random).filter(|_| has_towns && random.random_bool(0.7));
        let mut near =
            |at: f64| at + random.random_range(-30.0..30.0) + random.random_range(-30.0..30.0);
        let place = town.map(|town| Point::new(near(town.x), near(town.y)));
        (place.unwrap_or_else(|| Towns::anywhere(random)), f64::from(random.random_range(1..=100)))
    };
    (0..count).map(client).collect()
}

/// From random clients: assign each client to its nearest site, move each site by Weiszfeld's
/// iteration, and repeat until the cost stands still.
fn cooper(clients: &[Client], sites: usize, random: &mut ChaCha8Rng) -> f64 {
    let distance = |a, b| Metric::Euclidean.distance(a, b);
    let mut points: Vec<Point> = clients.sample(random, sites).map(|client| client.0).collect();
    let mut last = f64::INFINITY;
    loop {
        let (mut parts, mut cost) = (vec![Vec::new(); sites], 0.0);
        for &(place, demand) in clients {
            let distances = points.iter().map(|&point| distance(point, place)).enumerate();
            let (site, least) =
                distances.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are sites");
            parts[site].push((place, demand));
            cost += demand * least;
        }
        if cost >= last * (1.0 - 1e-12) {
            return cost.min(last);
        }
        last = cost;
        for (point, part) in points.iter_mut().zip(&parts).filter(|(_, part)| !part.is_empty()) {
            for _ in 0..50 {
                let [x, y, sum] = part.iter().fold([0.0; 3], |[x, y, sum], &(place, demand)| {
                    let pull = demand / distance(*point, place).max(1e-6);
                    [x + pull * place.x, y + pull * place.y, sum + pull]
                });
                *point = Point::new(x / sum, y / sum);
            }
        }
    }
}
