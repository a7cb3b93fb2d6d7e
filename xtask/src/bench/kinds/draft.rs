//! A drawn problem, as the tables and flags that a planner would bring.

use std::f64::consts::PI;
use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use fl_core::{Client, Metric, Point, Site};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::files::write_whole;

pub(super) const SIDE: f64 = 100.0;

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub(super) sites: Vec<(Point, Site)>,
    pub(super) clients: Vec<(Point, Client)>,
    pub(super) flags: String,
    /// The count, if it is plain p-center.
    pub(super) centers: Option<usize>,
}

/// The distance within which a point has about `neighbours` of so many `sites`.
pub(super) fn reach_for(neighbours: f64, sites: usize) -> f64 {
    (100.0 * SIDE * (neighbours / (PI * sites as f64)).sqrt()).round() / 100.0
}

impl Draft {
    /// Sites that cost nothing, and clients of demand 1 with `backup` sites within `reach`. The
    /// first clients are at the sites, as far as there are more clients than sites.
    pub(super) fn scattered(
        sites: usize,
        clients: usize,
        (reach, backup): (f64, usize),
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let mut coordinate = || (rng.random_range(0.0..SIDE) * 1e3).round() / 1e3;
        let mut points = std::iter::repeat_with(|| Point::new(coordinate(), coordinate()));
        let places: Vec<Point> = points.by_ref().take(sites).collect();
        let is_reached = |&point: &Point| {
            let mut near =
                places.iter().filter(|&&site| Metric::Euclidean.distance(site, point) <= reach);
            near.nth(backup - 1).is_some()
        };
        let shared = places.iter().copied().filter(|_| clients >= sites);
        let homes = shared.chain(points.take(100 * clients)).filter(is_reached).take(clients);
        Self {
            clients: homes.map(|point| (point, Client::new(1.0))).collect(),
            sites: places.iter().map(|&point| (point, Site::new(0.0))).collect(),
            ..Self::default()
        }
    }

    pub(super) fn with_sites(mut self, mut site: impl FnMut() -> Site) -> Self {
        self.sites.iter_mut().for_each(|(_, terms)| *terms = site());
        self
    }

    pub(super) fn with_demands(mut self, least: u32, most: u32, rng: &mut ChaCha8Rng) -> Self {
        self.clients
            .iter_mut()
            .for_each(|(_, terms)| *terms = Client::new(rng.random_range(least..=most).into()));
        self
    }

    pub(super) fn with_flags(self, flags: String) -> Self {
        Self { flags, ..self }
    }

    pub(super) fn total_demand(&self) -> f64 {
        self.clients.iter().map(|(_, client)| client.demand()).sum()
    }

    /// Writes sites.csv and clients.csv.
    pub(super) fn write_tables(&self, directory: &Path) -> Result<()> {
        let mut sites = String::from("x,y,fixed_cost,capacity,min_load\n");
        for (Point { x, y }, site) in &self.sites {
            let capacity = site.capacity().map_or(String::new(), |capacity| capacity.to_string());
            writeln!(sites, "{x},{y},{},{capacity},{}", site.fixed_cost(), site.min_load())?;
        }
        let mut clients = String::from("x,y,demand\n");
        for (Point { x, y }, client) in &self.clients {
            writeln!(clients, "{x},{y},{}", client.demand())?;
        }
        write_whole(&directory.join("sites.csv"), sites.as_bytes())?;
        write_whole(&directory.join("clients.csv"), clients.as_bytes())
    }
}
