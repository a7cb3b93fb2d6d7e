//! The points at which one site earns the most, area by area, and a ceiling on what it earns
//! anywhere.
//!
//! This is [`limited_distance`]'s branch and bound, on its cells, with changes that the paper has
//! no need of: loads weigh clients by demand, and every area yields its own best point.

use std::collections::BinaryHeap;

use fl_core::{Metric, Objective, Point, Stop};
use limited_distance::{Cell, Rectangle, Tangent};

use super::knapsack::{Knapsack, Offer};
use super::limits::{self, Corners};
use super::zone::Axis;
use crate::model::Model;
use crate::ranked::Ranked;
use crate::supply::InCell;

/// An area's radius is this share of a site's, which makes about a dozen areas to a site.
const AREA_RADIUS: f64 = 0.4;
/// A cell of this share of the region's radius is an area, whatever its clients.
const SMALLEST_AREA: f64 = 1e-7;
/// An area is given up after this many pairs of a cell and a client, within `CELLS`. Only ridges
/// of equal earnings, and limits that just touch, take so many.
const MOST_PAIRS: usize = 1_000_000;
const CELLS: (usize, usize) = (200, 10_000);
/// A peak far above the floor is found only to within this share of its height above it.
const ROUGHNESS: f64 = 0.1;

#[derive(Debug)]
pub(super) struct Peaks {
    pub(super) points: Vec<Point>,
    /// No point earns more.
    pub(super) ceiling: f64,
}

pub(super) struct PeakSearch<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) prices: &'a [f64],
    /// What some known point earns. Only points that come near it are wanted.
    pub(super) floor: f64,
    pub(super) tolerance: f64,
    pub(super) stop: &'a Stop,
}

/// What one look at a cell shows.
struct Inspection {
    rectangle: Rectangle,
    ceiling: f64,
    at_centre: f64,
    /// Those that a site in the cell might serve.
    clients: Vec<u32>,
}

/// What serving a client gains.
#[derive(Clone, Copy)]
struct Gains {
    client: u32,
    demand: f64,
    nearest: f64,
    farthest: f64,
    centre: f64,
    /// By the tangent to its distance, which is never more than the distance.
    corners: Corners,
}

fn offers(
    gains: &[Gains],
    gain: impl Fn(&Gains) -> f64 + Clone,
) -> impl Iterator<Item = Offer> + Clone {
    gains.iter().map(move |gains| (gain(gains), gains.demand))
}

/// The tangent to the distance of a client that is `distance` from the centre.
#[inline]
fn tangent(cell: &Cell, at: [f64; 3], distance: f64) -> Corners {
    let Tangent { level, tilt: [x, y], .. } = cell.tangent(at, distance);
    [x + y, x - y, y - x, -x - y].map(|tilt| level + tilt)
}

#[derive(Default)]
struct Scratch {
    gains: Vec<Gains>,
    knapsack: Knapsack,
}

impl PeakSearch<'_> {
    pub(super) fn run(&self, rectangle: Rectangle) -> Peaks {
        let everyone: Vec<u32> = (0..self.model.clients.len() as u32).collect();
        let extent = self.model.region().radius(self.model.metric);
        self.explore(rectangle, &everyone, extent)
    }

    /// Halves `rectangle` down to areas.
    fn explore(&self, rectangle: Rectangle, clients: &[u32], extent: f64) -> Peaks {
        let mut scratch = Scratch::default();
        let cell = self.inspect(rectangle, clients, &mut scratch);
        if cell.ceiling <= self.floor || self.stop.is_due() {
            return Peaks { points: Vec::new(), ceiling: cell.ceiling };
        }
        let area = (AREA_RADIUS * self.site_radius(&cell, extent)).max(SMALLEST_AREA * extent);
        if rectangle.radius(self.model.metric) <= area {
            return self.climb(cell, &mut scratch);
        }
        drop(scratch);
        let [lower, upper] = self.halve(&cell);
        let explore = |half| self.explore(half, &cell.clients, extent);
        let (mut peaks, more) = rayon::join(|| explore(lower), || explore(upper));
        peaks.points.extend(more.points);
        Peaks { ceiling: peaks.ceiling.max(more.ceiling).min(cell.ceiling), ..peaks }
    }

    /// How far a site in the cell reaches: the mean distance at which its clients stop paying, or
    /// at which they stand if that is more.
    fn site_radius(&self, cell: &Inspection, extent: f64) -> f64 {
        let (model, centre) = (self.model, self.model.metric.embed(cell.rectangle.centre()));
        let terms = model.terms.with_supply_at(model.supply.cost(model.metric, centre));
        let sample = cell.clients.iter().step_by(1 + cell.clients.len() / 64);
        let radii = sample.clone().map(|&index| {
            let client = &model.clients[index as usize];
            let gain = self.prices[index as usize] - terms.cost(client, 0.0);
            let paying = (gain / client.cost_per_distance).min(client.reach).min(extent);
            paying.max(model.metric.between(centre, client.at))
        });
        if cell.clients.is_empty() {
            f64::INFINITY
        } else {
            radii.sum::<f64>() / sample.len() as f64
        }
    }

    /// The best point of one area, by best-first search.
    fn climb(&self, area: Inspection, scratch: &mut Scratch) -> Peaks {
        let most_cells = (MOST_PAIRS / (area.clients.len() + 1)).clamp(CELLS.0, CELLS.1);
        let mut best = (area.at_centre, area.rectangle.centre());
        let mut open = BinaryHeap::from([Ranked::new(area.ceiling, area)]);
        for _ in 0..most_cells / 2 {
            let is_known = self.floor > f64::NEG_INFINITY;
            let height = if is_known { best.0 - self.floor } else { 0.0 };
            let enough = best.0.max(self.floor) + self.tolerance.max(ROUGHNESS * height);
            if open.peek().is_none_or(|top| top.rank <= enough) || self.stop.is_due() {
                break;
            }
            let Some(Ranked { rank: ceiling, item: cell }) = open.pop() else { break };
            for half in self.halve(&cell) {
                let half = self.inspect(half, &cell.clients, scratch);
                if half.at_centre > best.0 {
                    best = (half.at_centre, half.rectangle.centre());
                }
                open.push(Ranked::new(half.ceiling.min(ceiling), half));
            }
        }
        let is_wanted = best.0 > self.floor - self.tolerance;
        Peaks {
            points: is_wanted.then_some(best.1).into_iter().collect(),
            ceiling: open.peek().map_or(f64::NEG_INFINITY, |top| top.rank),
        }
    }

    /// Cuts across the longer side. Manhattan distances bend only at the clients' coordinates, so
    /// cuts along those make the tangents exact.
    fn halve(&self, cell: &Inspection) -> [Rectangle; 2] {
        let (rectangle, metric) = (cell.rectangle, self.model.metric);
        let axis = if rectangle.is_wide(metric) { Axis::X } else { Axis::Y };
        let [low, middle, high] =
            [rectangle.low, rectangle.centre(), rectangle.high].map(|p| axis.of(p));
        let bends = cell.clients.iter().map(|&client| axis.of(self.model.places[client as usize]));
        let nearest_bend = || {
            let inside = bends.filter(|&bend| low < bend && bend < high);
            inside.min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()))
        };
        let bend = (metric == Metric::Manhattan).then(nearest_bend).flatten();
        axis.cut(rectangle, bend.unwrap_or(middle))
    }

    fn inspect(&self, rectangle: Rectangle, clients: &[u32], scratch: &mut Scratch) -> Inspection {
        let (Scratch { gains, knapsack }, terms) = (scratch, &self.model.terms);
        let cell = Cell::new(&rectangle, self.model.metric);
        gains.clear();
        let supplied =
            self.model.supply.in_cell(&cell, |at, distance| tangent(&cell, at, distance));
        gains.extend(clients.iter().filter_map(|&client| self.gains(&cell, &supplied, client)));
        if terms.limits_load() {
            // A client is never served if, at its nearest, it is outbid by others at their farthest.
            let bar = knapsack.solve(terms, offers(gains, |it| it.farthest)).load_price;
            gains.retain(|gains| match gains.demand > 0.0 {
                true => gains.nearest / gains.demand >= bar,
                false => gains.nearest > 0.0,
            });
        }
        let mut ceiling = knapsack.solve(terms, offers(gains, |it| it.nearest)).value;
        let mut at_centre = f64::NEG_INFINITY;
        if ceiling > self.floor {
            at_centre = knapsack.solve(terms, offers(gains, |it| it.centre)).value;
            ceiling = ceiling.min(self.best_corner(gains, knapsack));
        }
        if ceiling > self.floor && self.price_limits(&cell, gains, knapsack) {
            ceiling = ceiling.min(self.best_corner(gains, knapsack));
        }
        let clients = gains.iter().map(|gains| gains.client).collect();
        Inspection { rectangle, ceiling, at_centre, clients }
    }

    /// With tangents for distances the earnings are convex, and so greatest at a corner.
    fn best_corner(&self, gains: &[Gains], knapsack: &mut Knapsack) -> f64 {
        let terms = &self.model.terms;
        let at = |corner: usize| {
            knapsack.solve(terms, offers(gains, move |it| it.corners[corner])).value
        };
        (0..4).map(at).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Adds what the [`limits`] pay to the gains at the corners. Returns whether any pays.
    fn price_limits(&self, cell: &Cell, gains: &mut [Gains], knapsack: &mut Knapsack) -> bool {
        let is_cut = |it: &Gains| it.farthest == f64::NEG_INFINITY;
        if self.model.problem.objective() != Objective::Cost || !gains.iter().any(is_cut) {
            return false;
        }
        let level = |it: &Gains| it.corners[0].midpoint(it.corners[3]);
        let load_price = knapsack.solve(&self.model.terms, offers(gains, level)).load_price;
        let is_served = |it: &Gains| level(it) >= load_price * it.demand;
        let cut: Vec<usize> =
            (0..gains.len()).filter(|&at| is_cut(&gains[at]) && is_served(&gains[at])).collect();
        let room = |&at: &usize| {
            let client = &self.model.clients[gains[at].client as usize];
            let distances = tangent(cell, client.at, cell.distance_from_centre(client.at));
            distances.map(|distance| client.reach - distance)
        };
        let rooms: Vec<Corners> = cut.iter().map(room).collect();
        let prices =
            limits::prices(gains.iter().filter(|it| is_served(it)).map(|it| it.corners), &rooms);
        for ((&at, room), price) in cut.iter().zip(&rooms).zip(&prices) {
            for (gain, room) in gains[at].corners.iter_mut().zip(room) {
                *gain += price * room;
            }
        }
        prices.iter().any(|&price| price > 0.0)
    }

    /// `None` if no site in the cell would serve the client.
    #[inline]
    fn gains(&self, cell: &Cell, supplied: &InCell, index: u32) -> Option<Gains> {
        let (client, terms) = (&self.model.clients[index as usize], &self.model.terms);
        let gain = |distance, unit| {
            self.prices[index as usize] - terms.with_supply_at(unit).cost(client, distance)
        };
        let in_reach =
            |d: f64, unit| if d <= client.reach { gain(d, unit) } else { f64::NEG_INFINITY };
        let distance = cell.distance_from_centre(client.at);
        let (near, far) = cell.range(distance);
        if near > client.reach || (gain(near, supplied.least) <= 0.0 && terms.min_load == 0.0) {
            return None;
        }
        let corners = tangent(cell, client.at, distance);
        Some(Gains {
            client: index,
            demand: client.demand,
            nearest: gain(near, supplied.least),
            farthest: in_reach(far, supplied.most),
            centre: in_reach(distance, supplied.centre),
            corners: [0, 1, 2, 3].map(|corner| gain(corners[corner], supplied.corners[corner])),
        })
    }
}
