//! Large seeded problems from coordinates.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use fl_core::{Client, Distances, Metric, Point, Problem, Site};
use fl_testkit::Towns;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::files::write_whole;

pub(super) const SITES: usize = 1000;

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
        let towns = Towns::new(rng).clustered(self.is_clustered);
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
