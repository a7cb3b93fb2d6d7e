//! Large seeded problems from coordinates.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use fl_core::{Client, Distances, Metric, Point, Problem, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::files::write_whole;

pub(super) const SITES: usize = 1000;
pub(super) const SIDE: f64 = 1000.0;
const TOWNS: usize = 50;

/// A square with sites and clients spread alike. The sites hold three times the demand, and cost
/// enough that a good plan opens about a quarter of them and fills those.
#[derive(Debug, Clone, Copy)]
pub(super) struct Region {
    pub(super) clients: usize,
    is_clustered: bool,
}

impl Region {
    pub(super) const ALL: [Self; 4] = [
        Self { clients: 100_000, is_clustered: false },
        Self { clients: 100_000, is_clustered: true },
        Self { clients: 1_000_000, is_clustered: false },
        Self { clients: 1_000_000, is_clustered: true },
    ];

    pub(super) fn name(self) -> String {
        let spread = if self.is_clustered { "clustered" } else { "uniform" };
        match self.clients {
            1_000_000 => format!("{spread}-1m"),
            clients => format!("{spread}-{}k", clients / 1000),
        }
    }

    pub(super) fn problem(self) -> Result<Problem> {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let towns = Towns { are_used: self.is_clustered, ..Towns::new(rng) };
        let mut points = |count| towns.points(count, rng);
        let distances =
            Distances::from_points(points(SITES), points(self.clients), Metric::Euclidean);
        let clients: Vec<Client> =
            (0..self.clients).map(|_| Client::new(rng.random_range(5..=35).into())).collect();
        let demand: f64 = clients.iter().map(Client::demand).sum();
        let site = |_| {
            let size: f64 = rng.random_range(0.4..1.6);
            let fixed_cost = 0.08 * demand * size.sqrt() * rng.random_range(0.8..1.2);
            Site::new(fixed_cost.round())
                .with_capacity((3.0 * demand / SITES as f64 * size).round())
        };
        Ok(Problem::builder((0..SITES).map(site).collect(), clients, distances).build()?)
    }

    /// Writes sites.csv and clients.csv.
    pub(super) fn write_tables(self, directory: &Path) -> Result<()> {
        let problem = self.problem()?;
        let places = problem.locations().expect("a region is made from points");
        let mut sites = String::from("x,y,fixed_cost,capacity\n");
        for (site, Point { x, y }) in places.sites.iter().enumerate() {
            writeln!(sites, "{x},{y},{},{}", problem.fixed_cost(site), problem.capacity(site))?;
        }
        let mut clients = String::from("x,y,demand\n");
        for (client, Point { x, y }) in places.clients.iter().enumerate() {
            writeln!(clients, "{x},{y},{}", problem.demand(client))?;
        }
        write_whole(&directory.join("sites.csv"), sites.as_bytes())?;
        write_whole(&directory.join("clients.csv"), clients.as_bytes())
    }
}

/// Where nine points in ten lie.
pub(super) struct Towns {
    centres_and_widths: Vec<(Point, f64)>,
    are_used: bool,
}

impl Towns {
    pub(super) fn new(rng: &mut ChaCha8Rng) -> Self {
        let town = |_| (anywhere(rng), rng.random_range(10.0..40.0));
        Self { centres_and_widths: (0..TOWNS).map(town).collect(), are_used: true }
    }

    pub(super) fn points(&self, count: usize, rng: &mut ChaCha8Rng) -> Vec<Point> {
        let place = |_| match self.are_used && rng.random_bool(0.9) {
            true => in_town(&self.centres_and_widths, rng),
            false => anywhere(rng),
        };
        let to_thousandths = |value: f64| (value * 1e3).round() / 1e3;
        let round = |point: Point| Point::new(to_thousandths(point.x), to_thousandths(point.y));
        (0..count).map(place).map(round).collect()
    }
}

pub(super) fn anywhere(rng: &mut ChaCha8Rng) -> Point {
    Point::new(rng.random_range(0.0..SIDE), rng.random_range(0.0..SIDE))
}

/// A town is a normal distribution with a centre and a width. Their sizes follow Zipf's law.
fn in_town(towns: &[(Point, f64)], rng: &mut ChaCha8Rng) -> Point {
    let rank = ((towns.len() + 1) as f64).powf(rng.random()) as usize;
    let (centre, width) = towns[rank.min(towns.len()) - 1];
    let radius = width * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
    let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
    Point::new(centre.x + radius * cos, centre.y + radius * sin)
}
