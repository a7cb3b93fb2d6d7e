use fl_core::{Client, Metric, Problem, Site};

use super::dice::Dice;
use super::places::Space;

/// Sites and clients scattered over a square of side 8, with whole demands, and capacities about
/// `ratio` times the demand.
pub fn scattered(seed: u64, sites: usize, clients: usize, ratio: f64) -> Problem {
    let (mut dice, plane) = (Dice::new(seed), Space::Plane(Metric::Euclidean));
    let (from, to) = (plane.points(sites, &mut dice), plane.points(clients, &mut dice));
    let distances = plane.distances(&from, &to, &mut dice);
    let capacity = ratio * 20.0 * clients as f64 / sites as f64;
    let site = |_| {
        let capacity = (capacity * (0.5 + dice.figure(1.0))).round();
        Site::new(capacity.sqrt() * (25.0 + dice.figure(5.0))).with_capacity(capacity)
    };
    let sites = (0..sites).map(site).collect();
    let clients = (0..clients).map(|_| Client::new((5.0 + dice.figure(30.0)).round())).collect();
    Problem::builder(sites, clients, distances).build().expect("the figures are valid")
}
