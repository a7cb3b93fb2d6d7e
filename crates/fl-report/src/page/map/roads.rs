//! The roads under a plan, and the routes along them.

use std::collections::HashMap;

use fl_core::{Point, Problem};
use serde::Serialize;

use super::frame::Area;
use super::lines::Lines;

const MOST_ROAD_BYTES: usize = 600_000;
/// About two metres.
const FINEST_DEGREES: f64 = 2e-5;

/// The roads and routes that a [`Report`](crate::Report) draws.
/// Lines are of longitudes and latitudes, and are simplified as they are added.
#[derive(Debug, Clone)]
pub struct RoadMap {
    area: Area,
    tolerance: f64,
    description: String,
    /// The page credits OpenStreetMap.
    pub(super) is_credited: bool,
    roads: Vec<Lines>,
    stretches: Lines,
    /// The stretch that leads to each, or -1.
    previous: Vec<i64>,
    ends: Vec<RouteEnd>,
}

/// `(client, site, distance, last stretch)`.
type RouteEnd = (usize, usize, f32, usize);

/// What the script gets.
#[derive(Serialize)]
pub(super) struct Routes<'a> {
    stretches: &'a Lines,
    previous: &'a [i64],
    /// With each client as its row in the map's data.
    ends: Vec<RouteEnd>,
}

impl RoadMap {
    /// An empty map for `problem`; `None` unless that has latitudes. `description` says how the
    /// distances were measured, as in "by car, from site to client".
    pub fn new(problem: &Problem, description: impl Into<String>) -> Option<Self> {
        let plan = super::frame_of(problem).filter(|frame| frame.locations.is_geographic)?.area();
        let tolerance = FINEST_DEGREES.max(plan.extent() / 10_000.0);
        Some(Self {
            area: plan.widened(0.02_f64.max(0.4 * plan.extent())),
            tolerance,
            description: description.into(),
            is_credited: true,
            roads: Vec::new(),
            stretches: Lines::new(tolerance),
            previous: Vec::new(),
            ends: Vec::new(),
        })
    }

    /// Whether the page credits OpenStreetMap for the roads, as it does by default.
    #[must_use]
    pub fn with_credit(self, is_credited: bool) -> Self {
        Self { is_credited, ..self }
    }

    /// The south-western and north-eastern corners of where roads are wanted.
    pub fn corners(&self) -> [Point; 2] {
        let Area { west, south, east, north } = self.area;
        let (west, east) =
            if west < -180.0 || east > 180.0 { (-180.0, 180.0) } else { (west, east) };
        [Point::new(west, south), Point::new(east, north)]
    }

    /// Adds the next rank of roads, from motorways down. Returns false, and adds none of them, if
    /// they would make the page too large.
    pub fn add_roads(&mut self, roads: impl IntoIterator<Item = Vec<Point>>) -> bool {
        let room = MOST_ROAD_BYTES - self.roads.iter().map(Lines::bytes).sum::<usize>();
        let mut lines = Lines::new(self.tolerance);
        let fits = roads.into_iter().all(|road| {
            lines.add(&self.placed(&road));
            lines.bytes() <= room
        });
        self.roads.extend(fits.then_some(lines));
        fits
    }

    /// Adds a part of one or more routes, drawn away from their site. Stretches are numbered from
    /// 0 as they are added.
    ///
    /// # Panics
    /// If `previous`, the stretch that leads to this one, has not been added.
    pub fn add_stretch(&mut self, previous: Option<usize>, line: &[Point]) {
        assert!(previous.is_none_or(|stretch| stretch < self.previous.len()), "no such stretch");
        self.previous.push(previous.map_or(-1, |stretch| stretch as i64));
        self.stretches.add(&self.placed(line));
    }

    /// Adds the route between a client and a site that serves it. For a client that no site
    /// serves, add the route to the nearest open one.
    ///
    /// # Panics
    /// If `last_stretch` has not been added.
    pub fn add_route(&mut self, site: usize, client: usize, distance: f64, last_stretch: usize) {
        assert!(last_stretch < self.previous.len(), "no such stretch");
        self.ends.push((client, site, distance as f32, last_stretch));
    }

    fn placed(&self, line: &[Point]) -> Vec<Point> {
        line.iter().map(|&point| self.area.nearby(point)).collect()
    }

    pub(crate) fn description(&self) -> &str {
        &self.description
    }

    /// The distance of each client's first route.
    pub(crate) fn distances(&self) -> HashMap<usize, f64> {
        self.ends.iter().rev().map(|end| (end.0, end.2.into())).collect()
    }

    pub(super) fn roads(&self) -> &[Lines] {
        &self.roads
    }

    /// `shown` are the clients on the map, in order.
    pub(super) fn routes(&self, shown: &[usize]) -> Routes<'_> {
        let in_row = |&(client, site, distance, last): &RouteEnd| {
            Some((shown.binary_search(&client).ok()?, site, distance, last))
        };
        let ends = self.ends.iter().filter_map(in_row).collect();
        Routes { stretches: &self.stretches, previous: &self.previous, ends }
    }
}
