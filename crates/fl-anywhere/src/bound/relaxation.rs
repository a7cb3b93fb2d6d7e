//! Column generation: find the best prices for the known points, and then the points that earn the
//! most at those prices.

use fl_core::{Error, Point, Stop};

use super::column::{Catchment, SoftPrice};
use super::knapsack::Knapsack;
use super::lbfgs::{self, Function};
use super::master::{Choice, Master, Walls};
use super::one_site;
use super::peaks::PeakSearch;
use super::pool::Pool;
use super::proof::Proof;
use super::zone::Zone;
use crate::model::{Count, Model, Target, Terms};

/// The columns hold about this many pairs at most, at 16 bytes each.
pub(crate) const MOST_PAIRS: usize = 12_000_000;
/// Each level of smoothing is this share of the last.
const SHARPENING: f64 = 0.3;
/// A level that has not settled after this many rounds is left all the same.
const MOST_ROUNDS: usize = 12;
/// A price that is near zero is smoothed and moved as if it were this share of the mean.
const LEAST_PRICE: f64 = 0.02;
/// As a share of its price, a client's width is this multiple of the smoothing, and at most this.
const WIDTH: (f64, f64) = (3.0, 0.2);
/// As a share of itself, a price moves in one round by this multiple of the smoothing, within `BOX`.
/// A wider box needs longer lists of clients, and a narrower one more rounds.
const BOX_OVER_SMOOTHING: f64 = 10.0;
const BOX: (f64, f64) = (0.1, 0.5);
const STRIDE_GROWTH: f64 = 3.0;
const LONGEST_STRIDE: f64 = 1e4;
/// The master is solved to within this share of what smoothing costs anyway.
const MASTER_TOLERANCE: f64 = 0.02;

/// What a relaxation starts from.
#[derive(Debug, Clone)]
pub(crate) struct Start {
    pub(crate) prices: Vec<f64>,
    pub(crate) points: Vec<Point>,
    /// Roughly what smoothing takes from the bound, as a share of the sum of the prices.
    pub(crate) smoothing: f64,
}

pub(crate) struct Relaxation<'a> {
    model: &'a Model<'a>,
    zones: &'a [Zone],
    stop: &'a Stop,
    prices: Vec<f64>,
    /// For each client, a multiple of the usual box, which grows while its price presses on it.
    strides: Vec<f64>,
    pools: Vec<Pool>,
    smoothing: f64,
    /// Keeps the smoothing above zero where the best prices are all zero.
    least_scale: f64,
    rounds: usize,
    best: Option<Proof>,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(model: &'a Model, zones: &'a [Zone], start: &Start, stop: &'a Stop) -> Self {
        let scale: f64 = start.prices.iter().map(|price| price.abs()).sum();
        let mut relaxation = Self {
            model,
            zones,
            stop,
            prices: start.prices.clone(),
            strides: vec![1.0; start.prices.len()],
            pools: vec![Pool::empty(); zones.len()],
            smoothing: start.smoothing,
            least_scale: if scale > 0.0 { 0.01 * scale } else { 1.0 },
            rounds: 0,
            best: None,
        };
        relaxation.add_points(&start.points);
        relaxation
    }

    /// The best proof so far.
    pub(crate) fn proof(&self) -> Option<&Proof> {
        self.best.as_ref()
    }

    pub(crate) fn bound(&self) -> f64 {
        self.best.as_ref().map_or(f64::NEG_INFINITY, |proof| proof.bound(self.zones))
    }

    pub(crate) fn smoothing(&self) -> f64 {
        self.smoothing
    }

    /// Roughly how much more the bound may rise, once a level has settled.
    pub(crate) fn slack(&self) -> f64 {
        self.smoothing * self.scale()
    }

    /// For each zone, the points that have a part of a site.
    pub(crate) fn fractions(&self) -> impl Iterator<Item = &[(Point, f64)]> {
        self.pools.iter().map(|pool| &pool.fractions[..])
    }

    pub(crate) fn to_start(&self) -> Start {
        let points = self.pools.iter().flat_map(|pool| &pool.points).copied().collect();
        Start { prices: self.prices.clone(), points, smoothing: self.smoothing }
    }

    pub(crate) fn add_points(&mut self, points: &[Point]) {
        for (zone, pool) in self.zones.iter().zip(&mut self.pools) {
            let points = points.iter().map(|&point| self.model.normalised(point));
            pool.points.extend(points.filter(|&point| zone.holds(point)));
        }
    }

    /// Goes on to the next level of smoothing.
    pub(crate) fn sharpen(&mut self) {
        (self.smoothing, self.rounds) = (SHARPENING * self.smoothing, 0);
    }

    /// Moves the prices and finds new points. Returns whether this level has settled.
    pub(crate) fn round(&mut self) -> bool {
        let is_boxed_in = self.solve_master();
        let missed = self.price();
        self.rounds += 1;
        (!is_boxed_in && missed <= self.slack()) || self.rounds >= MOST_ROUNDS
    }

    /// Finds what the known points earn, for a [`price`](Self::price) that follows no master.
    pub(crate) fn price_known_points(&mut self) {
        let prices = self.provable_prices();
        let (model, mut knapsack) = (self.model, Knapsack::default());
        let catchment = Catchment::new(model, model.terms, &prices, &prices);
        for pool in &mut self.pools {
            let columns = catchment.columns(&pool.points, self.stop).into_iter();
            let earnings =
                columns.map(|column| column.exact_earnings(model, &prices, &mut knapsack));
            pool.earnings = earnings.fold(f64::NEG_INFINITY, f64::max);
        }
    }

    /// Proves what the prices allow, and adds the points that earn more than the known ones.
    /// Returns what the master missed by not knowing them.
    pub(crate) fn price(&mut self) -> f64 {
        let (model, stop, prices) = (self.model, self.stop, &self.provable_prices());
        let (tolerance, mut missed) = (0.5 * self.temperature(), 0.0);
        let mut ceilings = vec![f64::INFINITY; self.zones.len()];
        for ((zone, pool), ceiling) in self.zones.iter().zip(&mut self.pools).zip(&mut ceilings) {
            if zone.count.most == 0 {
                continue;
            }
            // A site that need not open is of no interest until it earns its fixed cost.
            let wanted =
                if zone.count.least == 0 { model.terms.fixed_cost } else { f64::NEG_INFINITY };
            let floor = pool.earnings.max(wanted);
            let peaks = PeakSearch { model, prices, floor, tolerance, stop }.run(zone.rectangle);
            if !peaks.points.is_empty() {
                missed += pool.sites().max(1.0) * (peaks.ceiling - floor).max(0.0);
            }
            pool.points.extend(peaks.points);
            *ceiling = peaks.ceiling;
        }
        self.offer(Proof::new(model, prices, &ceilings));
        missed
    }

    /// Prices the whole region by the paper's solver, far more finely than [`price`](Self::price).
    pub(crate) fn price_exactly(&mut self, stop: Stop) -> Result<(), Error> {
        let prices = self.provable_prices();
        if let Some(best) = one_site::solve(self.model, &prices, 0.1 * self.smoothing, stop)? {
            self.offer(Proof::new(self.model, &prices, &vec![best.ceiling; self.zones.len()]));
            self.add_points(best.point.as_slice());
        }
        Ok(())
    }

    fn provable_prices(&self) -> Vec<f64> {
        let prices = self.prices.iter().zip(&self.model.clients);
        prices.map(|(price, client)| price.min(client.fallback)).collect()
    }

    fn offer(&mut self, proof: Proof) {
        if proof.bound(self.zones) > self.bound() {
            self.best = Some(proof);
        }
    }

    fn scale(&self) -> f64 {
        self.prices.iter().map(|price| price.abs()).sum::<f64>().max(self.least_scale)
    }

    fn sites(&self) -> f64 {
        let least: usize = self.zones.iter().map(|zone| zone.count.least).sum();
        self.pools.iter().map(Pool::sites).sum::<f64>().max(least as f64).max(1.0)
    }

    /// Of the soft maximum, which costs each site about this much.
    fn temperature(&self) -> f64 {
        0.5 * self.slack() / self.sites()
    }

    /// Returns whether some price was held back by its box.
    fn solve_master(&mut self) -> bool {
        let mut master = self.master();
        let widths: Vec<f64> = master.prices.iter().map(|price| price.width).collect();
        let (start, tolerance) = (self.prices.clone(), MASTER_TOLERANCE * self.slack());
        self.prices = lbfgs::minimise(&mut master, start, &widths, tolerance, self.stop);
        // The last point that the line search tried need not be the one that it kept.
        master.evaluate(&self.prices, &mut vec![0.0; widths.len()]);

        for ((stride, &price), walls) in
            self.strides.iter_mut().zip(&self.prices).zip(&master.walls)
        {
            let presses = price < walls.low || (price > walls.high && !walls.is_fallback);
            *stride = if presses { (STRIDE_GROWTH * *stride).min(LONGEST_STRIDE) } else { 1.0 };
        }
        let (room, prices) =
            (MOST_PAIRS as f64 / master.pairs().max(1) as f64, self.provable_prices());
        for (pool, choice) in self.pools.iter_mut().zip(master.choices) {
            *pool = Pool::after(self.model, &prices, choice, room);
        }
        self.strides.iter().any(|&stride| stride > 1.0)
    }

    /// The master for the known points, in a box around the prices.
    fn master(&mut self) -> Master {
        self.pools.iter_mut().for_each(Pool::drop_repeats);
        let (model, (prices, walls)) = (self.model, self.soft_prices());
        let ceilings =
            prices.iter().zip(&walls).map(|(price, walls)| walls.high + 3.0 * price.width);
        let ceilings: Vec<f64> = ceilings.collect();
        let choice = |points: &[Point], terms: Terms, count| Choice {
            columns: Catchment::new(model, terms, &self.prices, &ceilings)
                .columns(points, self.stop),
            count,
            fixed_cost: terms.fixed_cost,
            fractions: Vec::new(),
        };
        let zones = self.zones.iter().zip(&self.pools);
        let new = zones.map(|(zone, pool)| choice(&pool.points, model.terms, zone.count));
        let required =
            model.limited.iter().map(|&(at, terms)| choice(&[at], terms, Count::exactly(1)));
        Master {
            prices,
            walls,
            choices: new.chain(required).collect(),
            temperature: self.temperature(),
        }
    }

    fn soft_prices(&self) -> (Vec<SoftPrice>, Vec<Walls>) {
        let least = LEAST_PRICE * self.scale() / self.prices.len() as f64;
        let relative_width = (WIDTH.0 * self.smoothing).min(WIDTH.1);
        let relative_box = (BOX_OVER_SMOOTHING * self.smoothing).clamp(BOX.0, BOX.1);
        let clients =
            self.provable_prices().into_iter().zip(&self.model.clients).zip(&self.strides);
        let soften = |((price, client), stride): ((f64, &Target), &f64)| {
            let size = price.abs().max(least);
            let width = relative_width * size;
            let reach = stride * relative_box * size + width;
            let (high, fallback) = (price + reach, client.fallback - width);
            let walls = Walls {
                low: price - reach,
                high: high.min(fallback),
                is_fallback: fallback <= high,
            };
            (SoftPrice { price, width, steepness: 0.5 / width, demand: client.demand }, walls)
        };
        clients.map(soften).unzip()
    }
}
