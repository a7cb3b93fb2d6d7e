//! One point at which a site might stand, with the clients that it could want.

use fl_core::{Point, Stop};
use rayon::prelude::*;

use super::knapsack::Knapsack;
use crate::model::{Model, Terms, square_chord};

/// Newton's method, kept within a bracket, needs one or two steps from the last load price.
const MOST_LOAD_STEPS: usize = 60;
const LOAD_TOLERANCE: f64 = 1e-9;

/// A client's price, with `max(gain, 0)` rounded into a parabola for gains within `width` of zero.
#[derive(Debug, Clone, Copy)]
pub(super) struct SoftPrice {
    pub(super) price: f64,
    pub(super) width: f64,
    /// `1 / (2·width)`.
    pub(super) steepness: f64,
    pub(super) demand: f64,
}

impl SoftPrice {
    /// The smoothed gain at `cost`, and its derivative: the share of the client that is taken.
    #[inline]
    fn gain_and_share(&self, cost: f64) -> (f64, f64) {
        // Plain comparisons, since `max` pays for its care over NaN.
        let at_least_zero = |value: f64| if value > 0.0 { value } else { 0.0 };
        let gain = self.price - cost;
        let beyond = at_least_zero(gain - self.width);
        let within = at_least_zero(gain + self.width) - beyond;
        let share = within * self.steepness;
        (0.5 * within * share + beyond, share)
    }
}

/// The clients that a site may want while no price exceeds its ceiling.
pub(super) struct Catchment<'a> {
    model: &'a Model<'a>,
    terms: Terms,
    prices: &'a [f64],
    ceilings: &'a [f64],
    /// Each client's point, and the square of a chord beyond which it is not wanted.
    discs: Vec<([f64; 3], f64)>,
}

impl<'a> Catchment<'a> {
    pub(super) fn new(
        model: &'a Model,
        terms: Terms,
        prices: &'a [f64],
        ceilings: &'a [f64],
    ) -> Self {
        let cheapest = terms.with_supply_at(model.supply.cost_from(0.0));
        let discs = model.clients.iter().zip(ceilings).map(|(client, ceiling)| {
            let paying = (ceiling - cheapest.cost(client, 0.0)) / client.cost_per_distance;
            let radius = if terms.min_load > 0.0 { client.reach } else { client.reach.min(paying) };
            (client.at, model.metric.chord_covering(radius.max(0.0)).powi(2))
        });
        Self { model, terms, prices, ceilings, discs: discs.collect() }
    }

    /// Leaves out the points at which a site cannot make up its minimum load.
    pub(super) fn columns(&self, points: &[Point], stop: &Stop) -> Vec<Column> {
        const PAIRS_TO_A_TASK: usize = 20_000;
        let column = |knapsack: &mut Knapsack, &point: &Point| {
            if stop.is_due() { None } else { self.column(point, knapsack) }
        };
        let points = points.par_iter().with_min_len(1 + PAIRS_TO_A_TASK / self.discs.len());
        points.map_init(Knapsack::default, column).flatten_iter().collect()
    }

    fn column(&self, point: Point, knapsack: &mut Knapsack) -> Option<Column> {
        let (model, at) = (self.model, self.model.metric.embed(point));
        let terms = self.terms.with_supply_at(model.supply.cost(model.metric, at));
        let is_supplied = !model.supply.sources.is_empty();
        let near =
            self.discs.iter().zip(0..).filter(|(disc, _)| square_chord(at, disc.0) <= disc.1);
        let costs = near.filter_map(|(_, index): (_, u32)| {
            let client = &model.clients[index as usize];
            let distance = model.metric.between(at, client.at);
            let cost = terms.cost(client, distance);
            // The discs allow for the cheapest supply anywhere, which is seldom to be had here.
            let is_dear =
                is_supplied && terms.min_load == 0.0 && cost > self.ceilings[index as usize];
            (distance <= client.reach && !is_dear).then_some((index, cost))
        });
        let mut column =
            Column { point, terms, costs: costs.collect(), load_price: 0.0, earnings: 0.0 };
        if terms.limits_load() {
            let earnings = knapsack.solve(&terms, column.offers(model, self.prices));
            column.load_price = Some(earnings.load_price).filter(|price| price.is_finite())?;
            // To make up its minimum a site takes clients at a loss. Leave room for a greater one.
            let loss = 1.5 * column.load_price.min(0.0);
            column.costs.retain(|&(client, cost)| {
                self.ceilings[client as usize] - cost
                    >= loss * model.clients[client as usize].demand
            });
            column.costs.shrink_to_fit();
        }
        Some(column)
    }
}

#[derive(Debug)]
pub(super) struct Column {
    pub(super) point: Point,
    terms: Terms,
    costs: Vec<(u32, f64)>,
    load_price: f64,
    /// Smoothed, at the last prices given to [`update`](Self::update).
    pub(super) earnings: f64,
}

impl Column {
    pub(super) fn len(&self) -> usize {
        self.costs.len()
    }

    fn offers(&self, model: &Model, prices: &[f64]) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.costs.iter().map(|&(client, cost)| {
            (prices[client as usize] - cost, model.clients[client as usize].demand)
        })
    }

    /// What the site earns from its listed clients, with no smoothing.
    pub(super) fn exact_earnings(
        &self,
        model: &Model,
        prices: &[f64],
        knapsack: &mut Knapsack,
    ) -> f64 {
        knapsack.solve(&self.terms, self.offers(model, prices)).value
    }

    pub(super) fn update(&mut self, prices: &[SoftPrice]) {
        let gain = |&(client, cost): &(u32, f64)| prices[client as usize].gain_and_share(cost).0;
        self.earnings = match self.terms.limits_load() {
            true => self.balance_load(prices),
            false => self.costs.iter().map(gain).sum(),
        };
    }

    /// Adds the shares that `fraction` of a site here takes.
    pub(super) fn add_shares(&self, prices: &[SoftPrice], fraction: f64, shares: &mut [f64]) {
        for &(client, cost) in &self.costs {
            let price = &prices[client as usize];
            let (_, share) = price.gain_and_share(cost + self.load_price * price.demand);
            shares[client as usize] += fraction * share;
        }
    }

    /// Finds the load price at which the load keeps its limits, and returns the earnings.
    fn balance_load(&mut self, prices: &[SoftPrice]) -> f64 {
        let Terms { min_load, capacity, .. } = self.terms;
        let mut low = if min_load > 0.0 { f64::NEG_INFINITY } else { -f64::MIN_POSITIVE };
        let (mut high, mut stride, mut earnings) = (f64::INFINITY, 0.0, 0.0);
        for _ in 0..MOST_LOAD_STEPS {
            let price = self.load_price;
            let (gains, load, slope) = self.at_load_price(prices, price);
            let limit = match price {
                0.0 => load.max(min_load).min(capacity),
                ..0.0 => min_load,
                _ => capacity,
            };
            let excess = load - limit;
            earnings = gains + price * limit;
            if excess.abs() <= LOAD_TOLERANCE * limit {
                break;
            }
            *(if excess > 0.0 { &mut low } else { &mut high }) = price;
            stride = if stride > 0.0 { 4.0 * stride } else { self.first_stride(prices) };
            let mut next = price + (excess / slope).clamp(-stride, stride);
            // The limit changes at zero, so no step passes it untried.
            if next * price < 0.0 && low < 0.0 && 0.0 < high {
                next = 0.0;
            }
            self.load_price = if low < next && next < high { next } else { low.midpoint(high) };
            if self.load_price == price || !self.load_price.is_finite() {
                self.load_price = price;
                break;
            }
        }
        earnings
    }

    /// A change of load price that takes a client several times across its parabola.
    fn first_stride(&self, prices: &[SoftPrice]) -> f64 {
        let sample = self.costs.iter().step_by(1 + self.costs.len() / 8);
        let sample = sample.map(|&(client, _)| &prices[client as usize]);
        let (width, demand) =
            sample.fold((0.0, 0.0), |sum, it| (sum.0 + it.width, sum.1 + it.demand));
        if demand > 0.0 { 8.0 * width / demand } else { self.load_price.abs().max(1.0) }
    }

    /// The gains, the load, and how fast the load falls as the load price rises.
    fn at_load_price(&self, prices: &[SoftPrice], load_price: f64) -> (f64, f64, f64) {
        let (mut gains, mut load, mut slope) = (0.0, 0.0, 0.0);
        for &(client, cost) in &self.costs {
            let price = &prices[client as usize];
            let cost = cost + load_price * price.demand;
            let (gain, share) = price.gain_and_share(cost);
            let is_partial = f64::from(u8::from((price.price - cost).abs() < price.width));
            gains += gain;
            load += share * price.demand;
            slope += is_partial * price.demand * price.demand * price.steepness;
        }
        (gains, load, slope)
    }
}
